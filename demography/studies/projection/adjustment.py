"""The stages from a census as counted to the base of a projection."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from demography.ages.pooling import move_to_date
from demography.ages.schedules import Array
from demography.ages.smoothing import left_unsmoothed, older_halves
from demography.projection.areas import scaled_to, sizes
from demography.projection.assumptions import PROJECTED_AGES, Rates, open_up
from demography.projection.children import REBUILT, rebuilt_children
from demography.projection.indicators import folded
from demography.reading.source import TableSource
from demography.studies.projection.base import single_ages
from demography.studies.projection.inputs import Counts, Inputs
from demography.studies.projection.labelled import by_labels
from demography.studies.projection.limits import COVERAGE
from demography.studies.projection.places import Places
from demography.studies.projection.settings import ProjectionSettings

Stage = tuple[Array, Array]  # the nation's table and the areas', each by area, sex and single age


def date_factor(settings: ProjectionSettings) -> float:
    """What moves the census's counts to 1 July of the base year."""
    if not (census := settings.census) or not census.date or census.growth_rate is None:
        return 1.0
    end = date(settings.base_year, 7, 1)
    return move_to_date(pd.Series([1.0]), census.growth_rate, start=census.date, end=end).iloc[0]


def _covered(stage: Stage, given: float | TableSource, places: Places, inputs: Inputs) -> Stage:
    nation, areas = stage
    if not isinstance(given, TableSource):
        return nation / given, areas / given
    wanted = np.ones(areas.shape[1:], bool)
    counted = by_labels(given, "coverage", COVERAGE, places, inputs, wanted)[:, 0]
    raised = areas / counted
    if nation is areas:
        return raised, raised
    # A nation with its own table is raised as the sum of its areas is.
    factor = scaled_to(areas, np.array(1.0), np.ones(areas.shape)) / counted
    return nation * factor.sum(axis=0), raised


def _smoothed(people: Array, table: Counts, settings: ProjectionSettings, inputs: Inputs) -> Array:
    assert settings.census and settings.census.smoothing
    method, last = settings.census.smoothing, people.shape[-1] - 1
    starts = np.array([*range(0, last, 5), last])

    def make() -> Counts:
        groups = np.add.reduceat(people, starts, axis=-1)
        young, old = (groups[..., k : last // 10 * 2 : 2] for k in (0, 1))
        tens = young + old
        halves = older_halves(tens.T, method).T
        impossible = (halves < 0) | (halves > tens)
        for area in np.flatnonzero(impossible.any(axis=(1, 2))):
            ages = 10 * np.flatnonzero(impossible[area].any(axis=0))
            inputs.notes.add(table.areas[area], left_unsmoothed(method, ages))
        old[...] = np.where(impossible | np.isnan(halves), old, halves)
        young[...] = tens - old
        return replace(table, ages=starts, values=groups)

    groups = inputs.once(make, "smooth", method, people.tobytes())
    return single_ages(groups, settings.split, inputs, gate=False)


def _with_children(people: Array, past: list[Rates]) -> Array:
    rebuilt, ages = people.copy(), max(people.shape[-1], PROJECTED_AGES)
    for own, rates in zip(rebuilt, past, strict=True):
        own[:, :REBUILT] = rebuilt_children(open_up(own, rates.Lx[-1], ages), rates)
    return rebuilt


def stages(
    tables: tuple[Counts, Counts],
    settings: ProjectionSettings,
    places: Places,
    inputs: Inputs,
    past: Callable[[str], Rates],
) -> dict[str, Stage]:
    """The population as ``counted``, and after each adjustment that the study asks for.

    `past` gives the total's or an area's rates in the ten years to the base year.
    """
    census, shared = settings.census, tables[0] is tables[1]
    open_age = int(min(table.ages[-1] for table in tables))

    def each(change: Callable[[int], Array]) -> Stage:
        return (areas := change(1), areas) if shared else (change(0), change(1))

    now = each(lambda k: folded(single_ages(tables[k], settings.split, inputs), open_age))
    found = {"counted": now}
    if census and census.coverage is not None:
        now = _covered(now, census.coverage, places, inputs)
        found["coverage"] = now
    if census and census.smoothing:
        found["smoothing"] = now = each(lambda k: _smoothed(now[k], tables[k], settings, inputs))
    if census and census.children:
        nation = _with_children(now[0].sum(axis=0)[None], [past("total")])
        areas = _with_children(now[1], [past(area) for area in tables[1].areas])
        if settings.areas.coherent or settings.areas.method == "ratio":
            young = areas[..., :REBUILT]
            young[...] = scaled_to(young, nation[..., :REBUILT], sizes(areas))
        found["children"] = now = (areas if shared else nation), areas
    if census and census.date:
        found["mid_year"] = each(lambda k: now[k] * date_factor(settings))
    return found
