"""The tables that offices print: every region and area, in the years that they choose."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from demography.ages.schedules import Array
from demography.messages import t
from demography.projection.indicators import counted
from demography.publish.exhibits.sentences import prose
from demography.publish.exhibits.tables import table
from demography.publish.language import listing
from demography.publish.report.area_sheets import in_groups
from demography.publish.report.labels import age_labels, indicator, sexes
from demography.publish.report.levels import Level
from demography.publish.report.needs import Needs
from demography.publish.report.paging import pieces, years_in_words
from demography.publish.report.projected import Projected
from demography.publish.report.view import MOST_PRINTED, MOST_SHOWN
from demography.studies.projection.result import outcomes_of

_STATED = ("tfr", "e0_male", "e0_female", "urban_share")
_MOVES = ("net_internal_migration", "net_international_migration", "unmet_emigration", "adjustment")


class Regional:
    """Shows the tables of each level in turn, the regions first.

    Attributes
    ----------
    levels, omitted
        The levels that are printed in full, and those that have too many areas for that.
    moving
        The level between whose areas the study has flows, if it is printed.
    scaled, adjusted
        Whether some assumption is not the one in effect; and whether scaling adds or removes people.
    """

    def __init__(self, view: Projected) -> None:
        self._view, self._outcomes = view, outcomes_of(view.result)
        self._main = self._outcomes[view.scenario]
        self._rows = {name: row for row, name in enumerate(self._main.areas)}
        self.levels = [level for level in view.levels if len(level.areas) <= MOST_PRINTED]
        self.omitted = [level for level in view.levels if level not in self.levels]
        self.moving = next((level for level in self.levels if level.kind == view.flows), None)
        shown = [each for level in self.levels for each in self._assumed(level)]
        self.scaled = any(len(blocks) > 1 for _, blocks in shown)
        self.adjusted = any(key == "adjustment" for key, _ in shown)

    def _frame(self, level: Level, values: Array, years: list[int] | None = None) -> pd.DataFrame:
        """An array by area and year, as a table of one level that ends with the total."""
        rows = [self._rows[area] for area in (*level.areas, "total")]
        years = years or self._view.years
        kept = values[np.ix_(rows, np.array(years) - self._view.first)]
        return level.nested(pd.DataFrame(kept, level.people.index, years))

    def _under(self, scenario: str) -> str:
        """The end of a caption, which names the scenario if there are others."""
        view = self._view
        return t(", {v:one} “{s}”", v=view.variant, s=view.name(scenario)) * view.several

    def _show(
        self,
        level: Level,
        name: str,
        blocks: Mapping[str, pd.DataFrame],
        digits: int = 0,
        scenario: str | None = None,
        note: str = "",
    ) -> None:
        for place, piece in enumerate(pieces(blocks, digits), 1):
            caption = t(
                "{what}, by {a:one}, {years}",
                what=" ; ".join(piece.names) if level.noun.french else "; ".join(piece.names),
                a=level.noun,
                years=years_in_words(piece.years),
            )
            caption += self._under(scenario or self._view.scenario)
            table(piece.frame, f"{level.kind}-{name}-{place}", caption, formats=digits, note=note)

    def _apart(self, level: Level, scenario: str) -> str:
        """A note, if the rows do not add up to the total."""
        people = self._frame(level, self._outcomes[scenario].indicators["population"])
        if np.allclose(people.iloc[:-1].sum(), people.iloc[-1], 0, 0.5):
            return ""
        return t("The total is projected apart, and is not the sum of the {a:many}.", a=level.noun)

    def population(self) -> None:
        """Each area under each scenario; under the main one alone if its level is omitted."""
        view = self._view
        for level in view.levels:
            scenarios = {view.name(s): s for s in view.ordered}
            if level in self.omitted:
                scenarios = {view.name(view.scenario): view.scenario}
            blocks = {
                name: self._frame(level, self._outcomes[scenario].indicators["population"])
                for name, scenario in scenarios.items()
            }
            for place, (names, years, frame) in enumerate(pieces(blocks), 1):
                caption = t(
                    "Population of each {a:one}, {years}", a=level.noun, years=years_in_words(years)
                )
                several = t(", by {v:one}", v=view.variant)
                caption += several if names[1:] else self._under(scenarios[names[0]])
                note = max(self._apart(level, scenarios[name]) for name in names)
                table(frame, f"{level.kind}-population-{place}", caption, formats=0, note=note)

    def groups(self) -> None:
        """Each target group in each area."""
        view, sizes = self._view, {}
        for name, group in view.settings.target_groups.items():
            who = [
                group.ages.replace("-", "–"),
                *([sexes()[group.sex].lower()] if group.sex else []),
            ]
            label = f"{view.name(name)} ({', '.join(who)})"
            sizes[label] = counted(self._main.population, group.ages, group.sex)
        for level in self.levels:
            blocks = {name: self._frame(level, values) for name, values in sizes.items()}
            self._show(level, "groups", blocks, note=self._apart(level, view.scenario))

    def needs(self) -> None:
        """Each derived quantity in each area; with a decimal, if some area needs only a few."""
        scenario = Needs(self._view).view.scenario
        for level in self.levels:
            blocks: dict[int, dict[str, pd.DataFrame]] = {}
            for name, values in self._outcomes[scenario].derived.items():
                frame = self._frame(level, values)
                few = int(frame.max(axis=1).loc[lambda most: most > 0].min() < 10)
                blocks.setdefault(few, {})[self._view.name(name)] = frame
            for few, some in blocks.items():
                note = self._apart(level, scenario)
                self._show(level, "few-needs" if few else "needs", some, few, scenario, note)

    def _assumed(self, level: Level) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
        """Each indicator that the areas have: as assumed too, if that would print otherwise."""
        found, view = self._main.indicators, self._view
        # The base year has no migrants, so the next stands in for it.
        later = sorted({max(year, view.first + 1) for year in view.years})
        for key in (key for key in (*_STATED, *_MOVES) if key in found):
            each = indicator(key)
            used = each.scale * self._frame(level, found[key], later if key in _MOVES else None)
            if used.iloc[:-1].isna().all(axis=None):
                continue
            if key in _MOVES[2:] and not used.round().any(axis=None):
                continue
            blocks = {each.label: used}
            if (stated := found.get(f"{key}_assumed")) is not None:
                stated = each.scale * self._frame(level, stated)
                if ((stated.round(each.digits) - used.round(each.digits)).abs() > 0).any(axis=None):
                    blocks = {
                        t("{what}, as assumed", what=each.label): stated,
                        t("{what}, in effect", what=each.label): used,
                    }
            yield key, blocks

    def assumptions(self) -> None:
        """What is assumed of each area. What all have alike is given once."""
        view = self._view
        for level in self.levels:
            common: dict[str, pd.Series] = {}
            formats: dict[str, int] = {}
            if view.assumed.areas.method == "ratio":
                people = self._frame(level, self._main.indicators["population"])
                shares = {t("Share of the total (%)"): 100 * people / people.iloc[-1]}
                self._show(level, "shares", shares, 2)
            for key, blocks in self._assumed(level):
                digits, own = indicator(key).digits, {}
                for label, frame in blocks.items():
                    rounded = frame.round(digits).to_numpy()
                    if (rounded == rounded[-1]).all():
                        common[label], formats[label] = frame.iloc[-1], digits
                    else:
                        own[label] = frame
                if own:
                    gaps = any(frame.iloc[:-1].isna().any(axis=None) for frame in own.values())
                    note = t("A dash means that no value is stated, or that none can be computed.")
                    self._show(level, key.replace("_", "-"), own, digits, note=note * gaps)
            if common:
                self._common(level, pd.DataFrame(common).sort_index().T, formats)

    def _common(self, level: Level, frame: pd.DataFrame, formats: Mapping[str, int]) -> None:
        parts = pieces({"-": frame.rename_axis(t("Indicator"))}, 2)
        for place, (_, years, part) in enumerate(parts, 1):
            caption = t(
                "What {a:all} have in common, {years}", a=level.noun, years=years_in_words(years)
            )
            caption += self._under(self._view.scenario)
            table(part, f"{level.kind}-common-{place}", caption, formats=formats)

    def flows(self) -> None:
        """A year's migrants at the base: by origin and destination, or in all if there are many."""
        view, areas, level = self._view, self._main.plan.areas, self.moving
        assert areas and areas.flows and level
        people = np.zeros((areas.flows.rates.shape[-1], 2))
        np.add.at(people, areas.flows.zones, areas.base.sum(axis=-1))
        moves = np.einsum("sod,os->od", areas.flows.rates, people)
        zones = [region.name for region in areas.regions] if level.kind == "region" else areas.names
        order = pd.Index(zones).get_indexer(level.areas)
        moves, names = moves[np.ix_(order, order)], level.people.index
        leaving, arriving = (np.append(moves.sum(axis=axis), moves.sum()) for axis in (1, 0))
        if len(order) <= MOST_SHOWN:
            np.fill_diagonal(moves, np.nan)
            square = np.column_stack([np.vstack([moves, arriving[:-1]]), leaving])
            frame = pd.DataFrame(square, names.rename(t("Origin")), list(names))
            caption = t(
                "Migrants a year by origin and destination, for the population of {year}",
                year=view.first,
            )
        else:
            frame = level.nested(
                pd.DataFrame({t("Leaving"): leaving, t("Arriving"): arriving}, names)
            )
            caption = t(
                "Migrants a year by {a:one}, for the population of {year}",
                a=level.noun,
                year=view.first,
            )
        parts = list(pieces({"-": frame}))
        for place, (_, _, part) in enumerate(parts, 1):
            if len(order) <= MOST_SHOWN:
                part = pd.concat({t("Destination"): part}, axis=1)
            which = f" ({place}/{len(parts)})" * (len(parts) > 1)
            table(part, f"flows-{place}", caption + self._under(view.scenario) + which, formats=0)

    def _ages(self, area: str) -> pd.DataFrame:
        years = self._view.years
        people = in_groups(
            self._main.population[self._rows[area], np.array(years) - self._view.first]
        )
        ages = age_labels(range(0, 5 * people.shape[-1], 5))
        people = np.concatenate([people, people.sum(axis=1, keepdims=True)], axis=1)
        people = people.reshape(-1, len(ages)).T
        return pd.DataFrame(
            np.vstack([people, people.sum(axis=0)]),
            pd.Index([*ages, t("All ages")], name=ages.name),
            pd.MultiIndex.from_product([years, sexes().values()]),
        )

    def ages(self) -> None:
        """Each area by sex and age, under headings by which to find it."""
        view = self._view
        for level in self.levels:
            prose("## ", level.noun.Many)
            blocks, last = {view.name(area): self._ages(area) for area in level.areas}, None
            parents = {view.name(a): view.name(r) for a, r in view.result.parents.items()}
            for place, (names, years, frame) in enumerate(pieces(blocks), 1):
                if names != last:
                    prose("### ", listing(last := names))
                within = {parents.get(name) for name in names}
                where = listing(names)
                where += (
                    f" ({parents[names[0]]})" if len(within) == 1 and None not in within else ""
                )
                caption = t(
                    "{a}: population by sex and age, {years}", a=where, years=years_in_words(years)
                )
                table(
                    frame,
                    f"{level.kind}-ages-{place}",
                    caption + self._under(view.scenario),
                    formats=0,
                )
