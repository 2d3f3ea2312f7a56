"""The tables of a study's workbook."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES
from demography.messages import t
from demography.publish.formats.workbook import Sheet
from demography.publish.report.labels import age_labels, digits, labelled, sexes
from demography.publish.report.projected import Projected, milestones
from demography.publish.report.schedules import (
    child_table,
    column_digits,
    fertility_table,
    life_table,
)
from demography.publish.report.surveyed import Surveyed

MOST_CELLS = 1_000_000  # beyond these, a sheet of the areas' detail keeps round years only


def stacked(parts: Mapping[str, pd.DataFrame], heading: str) -> pd.DataFrame:
    """Tables one under another, with their names as a further label of the rows."""
    return pd.concat(parts, names=[heading], sort=False)


def _by_scenario(view: Projected, make: Callable[[str], pd.DataFrame | None]) -> pd.DataFrame:
    if not view.several:
        return make(view.scenario)
    made = {view.name(name): make(name) for name in view.scenarios}
    return stacked({n: f for n, f in made.items() if f is not None}, t("Scenario"))


def _ages(view: Projected, scenario: str, width: int = 5, **where: Any) -> pd.DataFrame:
    years = view.result.years
    tables = [view.by_age(year, scenario=scenario, width=width, **where) for year in years]
    labels = age_labels(list(tables[0].index))
    values: dict[str, Any] = {sex: np.column_stack([each[sex] for each in tables]) for sex in SEXES}
    values["both"] = values["male"] + values["female"]
    parts = {sexes()[sex]: pd.DataFrame(each, labels, years) for sex, each in values.items()}
    for part in parts.values():
        part.loc[t("All ages")] = part.sum()
    return stacked(parts, t("Sex"))


def _areas(
    view: Projected, scenario: str, years: list[int], cells: Any, names: Any
) -> pd.DataFrame:
    """A row for each area and each of the `cells`, which are labels with their ages and sex."""
    counts = [
        view.result.by_area(scenario=scenario, ages=ages, sex=sex).loc[years, view.areas].T
        for _, ages, sex in cells
    ]
    rows = [(view.name(area), *labels) for area in view.areas for labels, *_ in cells]
    index = pd.MultiIndex.from_tuples(rows, names=[t("Area"), *names])
    return pd.DataFrame(np.stack(counts, axis=1).reshape(len(rows), -1), index, years)


def indicator_sheet(name: str, title: str, frame: pd.DataFrame, keys: Any, note: str) -> Sheet:
    """A sheet whose last label of each row is one of the indicators `keys`."""
    decimals = digits(keys)
    rows = [decimals[label] for label in frame.index.get_level_values(-1)]
    return Sheet(name, title, frame, note, row_digits=rows)


def _of_areas(view: Projected, keys: list[str]) -> Iterator[Sheet]:
    result, zone = view.result, t("Area")
    bounds = age_labels(list(view.by_age(view.first).index))
    cells = [((sexes()[s], ages), ages.replace("–", "-"), s) for s in SEXES for ages in bounds]
    most = MOST_CELLS // (len(view.areas) * len(cells) * len(view.scenarios))
    years, note = result.years, ""
    if len(years) > most:
        years = milestones(years, max(most, 2))
        note = t("Selected years. The command “demography run” writes every year, by single age.")

    def totals(scenario: str) -> pd.DataFrame:
        sizes = result.by_area(scenario=scenario)[view.areas].T
        sizes.loc["total"] = result.population(scenario=scenario)
        return sizes.set_axis(view.named(sizes.index, zone))

    def measures(scenario: str) -> pd.DataFrame:
        frames = {view.name(a): result.indicators(scenario=scenario, area=a) for a in view.areas}
        shown = {name: labelled(frame.loc[years]).T for name, frame in frames.items()}
        return stacked(shown, zone).rename_axis([zone, t("Indicator")])

    title = t("Population of each area")
    yield Sheet(t("Areas"), title, _by_scenario(view, totals))
    names = [t("Sex"), bounds.name]
    frame = _by_scenario(view, lambda scenario: _areas(view, scenario, years, cells, names))
    title = t("Population of each area by sex and age")
    yield Sheet(t("Areas by age"), title, frame, note)
    title = t("Indicators of each area")
    name = t("Areas, indicators")
    yield indicator_sheet(name, title, _by_scenario(view, measures), keys, note)
    if groups := view.settings.target_groups:
        sets = [((view.name(key),), group.ages, group.sex) for key, group in groups.items()]
        names = [t("Group")]
        frame = _by_scenario(view, lambda scenario: _areas(view, scenario, years, sets, names))
        title = t("Target groups in each area")
        yield Sheet(t("Areas, target groups"), title, frame, note)


def projection_sheets(view: Projected) -> Iterator[Sheet]:
    """The tables, made one at a time."""
    result = view.result
    keys = [*dict.fromkeys(k for name in view.scenarios for k in result.indicators(scenario=name))]
    frame = _by_scenario(view, lambda scenario: view.table(keys, scenario))
    note = t("Populations are at mid-year; events are those of the twelve months before.")
    title = t("Indicators of the whole population")
    yield indicator_sheet(t("Indicators"), title, frame, keys, note)
    title = t("Population by sex and age group")
    frame = _by_scenario(view, lambda scenario: _ages(view, scenario))
    yield Sheet(t("Age groups"), title, frame)
    title = t("Population by sex and single year of age")
    frame = _by_scenario(view, lambda scenario: _ages(view, scenario, 1))
    yield Sheet(t("Single ages"), title, frame)
    if view.settings.target_groups:
        frame = _by_scenario(view, lambda scenario: view.groups(scenario=scenario).T)
        title = t("Size of each target group")
        yield Sheet(t("Target groups"), title, frame)

    def residence(scenario: str) -> pd.DataFrame | None:
        if not view.study.scenarios[scenario].urban:
            return None
        names = {"urban": t("Urban"), "rural": t("Rural")}
        parts = {name: _ages(view, scenario, residence=key) for key, name in names.items()}
        return stacked(parts, t("Residence"))

    if any(settings.urban for settings in view.study.scenarios.values()):
        title = t("Urban and rural population")
        yield Sheet(t("Urban and rural"), title, _by_scenario(view, residence))
    if view.areas:
        yield from _of_areas(view, keys)
    if result.draws:
        heading = t("Quantile (%)")
        frame = _by_scenario(
            view,
            lambda s: result.intervals(scenario=s).T.rename(lambda q: 100 * q).rename_axis(heading),
        )
        title = t("Quantiles of the total population")
        note = t("From {n} simulations.", n=result.draws)
        yield Sheet(t("Intervals"), title, frame, note)


def survey_sheets(view: Surveyed) -> Iterator[Sheet]:
    """The tables, made one at a time."""
    zone, stage = t("Area"), t("Estimate")

    def everywhere(make: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
        made = {view.name(area): make(area) for area in view.places}
        return stacked({name: frame for name, frame in made.items() if len(frame)}, zone)

    def twice(make: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
        return stacked({name: make(key) for key, name in view.stages.items()}, stage)

    def measures(area: str) -> pd.DataFrame:
        frame = labelled(view.result.indicators(area=area).T).T.rename(columns=view.stages)
        return frame.rename_axis(t("Indicator"))

    keys = view.tables["indicators"]["indicator"].unique()
    title = t("Indicators at {d}", d=view.date)
    yield indicator_sheet(t("Indicators"), title, everywhere(measures), keys, "")
    title = t("Population by sex and age at {d}", d=view.date)
    frame = everywhere(lambda area: twice(lambda key: view.age_table(area)[view.stages[key]]))
    yield Sheet("Population", title, frame)
    if "fertility" in view.tables:
        frame = everywhere(lambda area: twice(lambda key: fertility_table(view, key, area)))
        title = t("Fertility by age of mother")
        yield Sheet(t("Fertility"), title, frame, digits=column_digits())
    if "life_tables" in view.tables:

        def tables(area: str, key: str) -> pd.DataFrame:
            parts = {name: life_table(view, key, sex, area) for sex, name in sexes().items()}
            return stacked(parts, t("Sex"))

        frame = everywhere(lambda area: twice(lambda key: tables(area, key)))
        title = t("Life tables")
        yield Sheet(title, title, frame, digits=column_digits())
    if len(frame := child_table(view)):
        title = t("Child mortality from children surviving")
        yield Sheet(t("Child survival"), title, frame, digits=column_digits())
