"""The tables that offices print: every region and area, in the years that they choose."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from demography.ages.schedules import Array
from demography.messages import t
from demography.projection.indicators import counted
from demography.publish.exhibits.sentences import prose
from demography.publish.exhibits.tables import table
from demography.publish.language import listing
from demography.publish.report.area_sheets import in_groups
from demography.publish.report.labels import age_labels, sexes
from demography.publish.report.levels import Level
from demography.publish.report.needs import Needs, decimals
from demography.publish.report.paging import pieces, slices, years_in_words
from demography.publish.report.projected import Projected
from demography.publish.report.view import MOST_PRINTED
from demography.publish.report.words import quoted
from demography.studies.projection.result import outcomes_of


def group_labels(view: Projected) -> list[str]:
    """The name of each target group, with its ages and any sex."""
    labels = []
    for name, group in view.settings.target_groups.items():
        sex = f", {sexes()[group.sex].lower()}" if group.sex else ""
        labels.append(f"{view.name(name)} ({group.ages.replace('-', '–')}{sex})")
    return labels


class Regional:
    """Shows the tables of each level in turn, the regions first.

    Attributes
    ----------
    levels, omitted
        The levels that are printed in full, and those that have too many areas for that.
    """

    def __init__(self, view: Projected) -> None:
        self._view, self._outcomes = view, outcomes_of(view.result)
        self._main = self._outcomes[view.scenario]
        self._rows = {name: row for row, name in enumerate(self._main.areas)}
        self.levels = [level for level in view.levels if len(level.areas) <= MOST_PRINTED]
        self.omitted = [level for level in view.levels if level not in self.levels]

    def _frame(self, level: Level, values: Array, years: list[int] | None = None) -> pd.DataFrame:
        """An array by area and year, as a table of one level that ends with the total."""
        rows = [self._rows[area] for area in (*level.areas, "total")]
        years = years or self._view.years
        kept = values[np.ix_(rows, np.array(years) - self._view.first)]
        return level.nested(pd.DataFrame(kept, level.people.index, years))

    def _people(self, level: Level, scenario: str) -> pd.DataFrame:
        return self._frame(level, self._outcomes[scenario].indicators["population"])

    def _when(self, years: list[int], scenario: str | None = None) -> str:
        """The end of a caption: its years, and its scenario if there are others."""
        view = self._view
        under = f", {view.variant.one} {quoted(view.name(scenario or view.scenario))}"
        return f", {years_in_words(years)}" + under * view.several

    def _apart(self, level: Level, scenario: str) -> str:
        """A note, if the rows do not add up to the total."""
        people = self._people(level, scenario)
        if np.allclose(people.iloc[:-1].sum(), people.iloc[-1], 0, 0.5):
            return ""
        return t("The total is projected apart, and is not the sum of the {a:many}.", a=level.noun)

    def _show(
        self,
        level: Level,
        name: str,
        blocks: Mapping[str, pd.DataFrame],
        digits: int = 0,
        note: str = "",
        scenario: str | None = None,
        together: str = "",
    ) -> None:
        """Show blocks under their names; or, where several share a table, as `together`."""
        for place, (names, years, frame) in enumerate(pieces(blocks, digits), 1):
            what = together if names[1:] else names[0]
            caption = t("{what}, by {a:one}", what=what, a=level.noun) + self._when(years, scenario)
            table(frame, f"{level.kind}-{name}-{place}", caption, formats=digits, note=note)

    def population(self) -> None:
        """Each area under each scenario; under the main one alone if its level is omitted."""
        view = self._view
        for level in view.levels:
            wanted = view.ordered if level in self.levels else [view.scenario]
            scenarios = {view.name(each): each for each in wanted}
            blocks = {name: self._people(level, each) for name, each in scenarios.items()}
            for place, (names, years, frame) in enumerate(pieces(blocks), 1):
                caption = t("Population of each {a:one}", a=level.noun)
                if names[1:]:
                    caption += t(", by {v:one}", v=view.variant) + f", {years_in_words(years)}"
                else:
                    caption += self._when(years, scenarios[names[0]])
                note = max(self._apart(level, scenarios[name]) for name in names)
                table(frame, f"{level.kind}-population-{place}", caption, formats=0, note=note)

    def groups(self) -> None:
        """Each target group in each area."""
        view = self._view
        groups = zip(group_labels(view), view.settings.target_groups.values(), strict=True)
        sizes = {name: counted(self._main.population, g.ages, g.sex) for name, g in groups}
        for level in self.levels:
            blocks = {name: self._frame(level, values) for name, values in sizes.items()}
            note = self._apart(level, view.scenario)
            self._show(level, "groups", blocks, 0, note, together=t("Target groups"))

    def needs(self) -> None:
        """Each derived quantity in each area."""
        scenario = Needs(self._view).view.scenario
        for level in self.levels:
            blocks: dict[int, dict[str, pd.DataFrame]] = {}
            for name, values in self._outcomes[scenario].derived.items():
                frame = self._frame(level, values)
                digits = min(decimals(frame.iloc[:-1]).values())
                blocks.setdefault(digits, {})[self._view.name(name)] = frame
            for digits, some in blocks.items():
                name, note = "small-needs" if digits else "needs", self._apart(level, scenario)
                self._show(level, name, some, digits, note, scenario, t("Needs"))

    def _ages(self, area: str) -> pd.DataFrame:
        years = self._view.years
        people = self._main.population[self._rows[area], np.array(years) - self._view.first]
        people = in_groups(np.concatenate([people, people.sum(axis=1, keepdims=True)], axis=1))
        ages = age_labels(range(0, 5 * people.shape[-1], 5))
        people = people.reshape(-1, len(ages)).T
        return pd.DataFrame(
            np.vstack([people, people.sum(axis=0)]),
            pd.Index([*ages, t("All ages")], name=ages.name),
            pd.MultiIndex.from_product([years, sexes().values()]),
        )

    def total_ages(self) -> None:
        """The total by age, with a table for each sex and for both."""
        ages = self._ages("total")
        for key, sex in sexes().items():
            for place, part in enumerate(slices(ages.xs(sex, axis=1, level=1)), 1):
                caption = t("Population by age group: {s}", s=sex.lower()) + self._when(list(part))
                table(part, f"ages-{key}" + f"-{place}" * (place > 1), caption, formats=0)

    def ages(self) -> None:
        """Each area by sex and age, under headings by which to find it."""
        view = self._view
        parents = {view.name(a): view.name(region) for a, region in view.result.parents.items()}
        for level in self.levels:
            prose("## ", level.noun.Many)
            blocks, before = {view.name(area): self._ages(area) for area in level.areas}, None
            for place, (names, years, frame) in enumerate(pieces(blocks), 1):
                where = listing(names)
                if names != before:
                    prose("### ", where)
                if level.kind == "district":
                    within = f" ({', '.join(dict.fromkeys(parents[name] for name in names))})"
                    where = where.removesuffix(within) + within  # a namesake's has it already
                caption = t("{a}: population by sex and age", a=where) + self._when(years)
                table(frame, f"{level.kind}-ages-{place}", caption, formats=0)
                before = names
