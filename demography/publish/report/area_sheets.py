"""The workbook's sheets on regions and areas, and what they share with the others."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.messages import t
from demography.projection.indicators import counted
from demography.publish.formats.workbook import Sheet
from demography.publish.report.labels import age_labels, digits, labelled, sexes
from demography.publish.report.projected import Projected, milestones
from demography.studies.projection.export import by_residence
from demography.studies.projection.result import outcomes_of

MOST_CELLS = 1_000_000  # beyond these, a sheet of the areas' detail keeps round years only


def stacked(parts: Mapping[str, pd.DataFrame], heading: str) -> pd.DataFrame:
    """Tables one under another, with their names as a further label of the rows."""
    return pd.concat(parts, names=[heading], sort=False)


def by_scenario(view: Projected, make: Callable[[str], pd.DataFrame | None]) -> pd.DataFrame:
    """The table of each scenario that has one."""
    if not view.several:
        return make(view.scenario)
    made = {view.name(name): make(name) for name in view.ordered}
    return stacked({n: f for n, f in made.items() if f is not None}, view.variant.One)


def indicator_sheet(name: str, title: str, frame: pd.DataFrame, keys: Any, note: str) -> Sheet:
    """A sheet whose last label of each row is one of the indicators `keys`."""
    decimals = digits(keys)
    rows = [decimals[label] for label in frame.index.get_level_values(-1)]
    return Sheet(name, title, frame, note, row_digits=rows)


def in_groups(people: Array) -> Array:
    """Single ages, on the last axis, as five-year groups."""
    return np.add.reduceat(people, np.arange(0, people.shape[-1], 5), axis=-1)


class Rows:
    """The rows of the sheets by area: any regions, then the finest areas, each with its level."""

    def __init__(self, view: Projected) -> None:
        self.view, self.areas = view, [*view.regions, *view.areas]
        self.headings = [t("Level"), view.region.One] * bool(view.regions) + [view.any_level]
        self.labels = {area: self._labels(area) for area in (*self.areas, "total")}
        self.note = t(
            "Each {region:one} is the sum of its {area:many}: add up the rows of one level only.",
            region=view.region,
            area=view.area,
        )
        self.note *= bool(view.regions)

    def _labels(self, area: str) -> tuple[str, ...]:
        name, parents = self.view.name(area), self.view.result.parents
        if not parents:
            return (name,)
        if area in parents:
            return self.view.area.One, self.view.name(parents[area]), name
        return (name, "", name) if area == "total" else (self.view.region.One, name, name)

    def index(self, areas: Sequence[str]) -> pd.MultiIndex:
        """The labels of these areas."""
        return pd.MultiIndex.from_tuples([self.labels[a] for a in areas], names=self.headings)

    def frame(
        self, scenario: str, values: Array, columns: Any, *axes: pd.Index, total: bool = False
    ) -> pd.DataFrame:
        """An array as a table. Its axes are a scenario's areas, `axes` and last the `columns`."""
        areas = [*self.areas, *["total"] * total]
        places = pd.Index(outcomes_of(self.view.result)[scenario].areas).get_indexer(areas)
        cells = pd.MultiIndex.from_product([range(len(areas)), *axes])
        outer = self.index(areas)[cells.codes[0]]
        index = pd.MultiIndex(
            [*outer.levels, *cells.levels[1:]],
            [*outer.codes, *cells.codes[1:]],
            names=[*self.headings, *cells.names[1:]],
        )
        index = index if index.nlevels > 1 else index.get_level_values(0)
        return pd.DataFrame(values[places].reshape(len(index), -1), index, columns)

    def room(self, each: int) -> int:
        """How many columns a sheet may have, with so many rows for `each` area and scenario."""
        return MOST_CELLS // (len(self.areas) * each * len(self.view.scenarios))

    def years(self, each: int) -> tuple[list[int], str]:
        """The years that such a sheet has room for, and its note."""
        if len(years := self.view.result.years) <= self.room(each):
            return years, self.note
        note = t("Selected years. The command “demography run” writes every year, by single age.")
        return milestones(years, max(self.room(each), 2)), f"{self.note} {note}".strip()

    def by_year(
        self, make: Callable[[str], Array | None], years: list[int], *axes: pd.Index
    ) -> pd.DataFrame:
        """For each scenario, the table of an array by area, year and `axes`."""

        def one(scenario: str) -> pd.DataFrame | None:
            if (values := make(scenario)) is None:
                return None
            kept = np.moveaxis(values[:, np.array(years) - self.view.first], 1, -1)
            return self.frame(scenario, kept, years, *axes)

        return by_scenario(self.view, one)

    @property
    def sex_and_age(self) -> tuple[pd.Index, pd.Index]:
        """The labels of the two sexes and of the five-year groups."""
        bounds = age_labels(list(self.view.by_age(self.view.first).index))
        return pd.Index([sexes()[sex] for sex in SEXES], name=t("Sex")), bounds


def _residence(rows: Rows) -> Iterator[Sheet]:
    view, outcomes = rows.view, outcomes_of(rows.view.result)
    residences, axes = pd.Index([t("Urban"), t("Rural")], name=t("Residence")), rows.sex_and_age

    def people(reduce: Callable[[Array], Array], scenario: str) -> Array | None:
        if not view.divided(scenario):
            return None
        each = (by_residence(outcomes[scenario], slice(k, k + 1)) for k in range(len(rows.areas)))
        return np.concatenate([reduce(part) for part in each])

    years, note = rows.years(2)
    frame = rows.by_year(lambda s: people(lambda x: x.sum(axis=(3, 4)), s), years, residences)
    title = t("Urban and rural population of each area")
    yield Sheet(t("Areas, urban and rural"), title, frame, note)
    years, note = rows.years(4 * len(axes[1]))
    frame = rows.by_year(lambda s: people(in_groups, s), years, residences, *axes)
    title = t("Urban and rural population of each area by sex and age")
    yield Sheet(t("Areas by residence and age"), title, frame, note)


def area_sheets(view: Projected, keys: list[str]) -> Iterator[Sheet]:
    """The people and the indicators `keys` of every region and area."""
    result, rows, outcomes = view.result, Rows(view), outcomes_of(view.result)
    years, note = rows.years(2 * len(rows.sex_and_age[1]))

    def totals(scenario: str) -> pd.DataFrame:
        sizes = outcomes[scenario].population.sum(axis=(2, 3))
        return rows.frame(scenario, sizes, result.years, total=True)

    def measures(scenario: str) -> pd.DataFrame:
        frames = {rows.labels[a]: result.indicators(scenario=scenario, area=a) for a in rows.areas}
        shown = {labels: labelled(frame.loc[years]).T for labels, frame in frames.items()}
        return pd.concat(shown, sort=False).rename_axis([*rows.headings, t("Indicator")])

    yield Sheet(t("Areas"), t("Population of each area"), by_scenario(view, totals), rows.note)
    frame = rows.by_year(lambda s: in_groups(outcomes[s].population), years, *rows.sex_and_age)
    yield Sheet(t("Areas by age"), t("Population of each area by sex and age"), frame, note)
    name, title = t("Areas, indicators"), t("Indicators of each area")
    yield indicator_sheet(name, title, by_scenario(view, measures), keys, note)
    if groups := view.settings.target_groups:

        def sizes(scenario: str) -> Array:
            people = outcomes[scenario].population
            return np.stack([counted(people, g.ages, g.sex) for g in groups.values()], axis=-1)

        frame = rows.by_year(sizes, years, view.named(groups, t("Group")))
        yield Sheet(t("Areas, target groups"), t("Target groups in each area"), frame, note)
    if any(map(view.divided, view.scenarios)):
        yield from _residence(rows)
