"""A projection's results as long tables, in pieces that are made one at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError
from demography.messages import msg
from demography.projection.blocks import parts
from demography.projection.indicators import counted
from demography.projection.outcome import Outcome
from demography.studies.projection.settings import TargetGroup

RESIDENCES = ("urban", "rural")
PIECE_ROWS = 200_000  # at most, unless one area has more

Pieces = Iterator[pd.DataFrame]


def by_residence(outcome: Outcome, rows: slice) -> Array:
    """The urban and rural population of some rows, by row, year, residence, sex and age."""
    if outcome.urban is None:
        raise InputError(msg("The study has no urban population."), msg("Add [urban] to it."))
    if len(outcome.urban) == 1 and rows.start < len(outcome.areas) - 1:
        raise InputError(
            msg("Only the whole territory is divided into urban and rural."),
            msg("Give urban.population by area, or an area's urban share."),
        )
    urban = outcome.urban[rows] if len(outcome.urban) > 1 else outcome.urban
    return np.stack([urban, np.maximum(outcome.population[rows] - urban, 0)], axis=2)


def long_table(values: Array, name: str, **axes: Sequence[Any]) -> pd.DataFrame:
    """An array as a table with a row for each cell, and a column of labels for each axis."""
    columns, run = {}, values.size
    for axis, labels in axes.items():
        run //= len(labels)
        codes = np.tile(np.repeat(np.arange(len(labels)), run), values.size // run // len(labels))
        columns[axis] = pd.Index(labels).array.take(codes)
    return pd.DataFrame(columns | {name: values.ravel()}, copy=False)


def parents_of(outcome: Outcome) -> dict[str, str]:
    """The region of each area, if there are regions."""
    regions = outcome.plan.areas.regions if outcome.plan.areas else []
    found = {row: region.name for region in regions for row in region.rows}
    return {outcome.areas[row]: found[row] for row in sorted(found)}


def levels_table(outcome: Outcome) -> pd.DataFrame:
    """Each area's level, from 0 for the total, and what it is a part of."""
    parents = parents_of(outcome)
    rows = [
        (name, 2, parents[name]) if name in parents else (name, 1, "total")
        for name in outcome.areas[:-1]
    ]
    return pd.DataFrame([*rows, ("total", 0, "")], columns=["area", "level", "parent"])


def result_tables(
    outcomes: Mapping[str, Outcome],
    years: Sequence[int],
    groups: Mapping[str, TargetGroup],
    bases: Mapping[str, Mapping[str, Array]],
) -> dict[str, Pieces]:
    """The population and its indicators, and the other tables that the study gives rise to."""

    def stretches(
        width: Callable[[Outcome], int],
    ) -> Iterator[tuple[Outcome, slice, dict[str, Any]]]:
        """Some areas of a scenario, each with `width` rows a year, and their labels."""
        for name, outcome in outcomes.items():
            for rows in parts(len(outcome.areas), PIECE_ROWS // (len(years) * width(outcome))):
                where = {"scenario": [name], "area": outcome.areas[rows], "year": years}
                yield outcome, rows, where

    def by_age(people: Array, **where: Sequence[Any]) -> pd.DataFrame:
        return long_table(people, "population", **where, sex=SEXES, age=range(people.shape[-1]))

    def population() -> Pieces:
        for outcome, rows, where in stretches(lambda each: each.population[0, 0].size):
            yield by_age(outcome.population[rows], **where)

    def residence() -> Pieces:
        for name, outcome in outcomes.items():
            count = 0 if outcome.urban is None else len(outcome.urban)
            first = len(outcome.areas) - count
            for part in parts(count, PIECE_ROWS // (2 * outcome.population[0].size)):
                rows = slice(first + part.start, first + part.stop)
                where = {"scenario": [name], "area": outcome.areas[rows], "year": years}
                yield by_age(by_residence(outcome, rows), **where, residence=RESIDENCES)

    def areas() -> Pieces:
        yield levels_table(next(iter(outcomes.values())))

    def base() -> Pieces:
        for name, stages in bases.items():
            for rows in parts(len(outcomes[name].areas), PIECE_ROWS // (len(stages) * 202)):
                people = np.stack([each[rows] for each in stages.values()], axis=1)
                yield by_age(
                    people, scenario=[name], area=outcomes[name].areas[rows], stage=[*stages]
                )

    def needs(change: Callable[[Array], Array]) -> Pieces:
        for name, outcome in outcomes.items():
            if names := list(outcome.needs):
                values = change(np.stack(list(outcome.derived.values()), axis=-1))
                where = {
                    "scenario": [name],
                    "area": outcome.areas,
                    "year": years[-values.shape[1] :],
                }
                yield long_table(values, "value", **where, quantity=names)

    def derived() -> Pieces:
        return needs(lambda values: values)

    def derived_additions() -> Pieces:
        return needs(lambda values: np.diff(values, axis=1))

    def indicators() -> Pieces:
        for outcome, rows, where in stretches(lambda each: len(each.indicators)):
            values = np.stack([each[rows] for each in outcome.indicators.values()], axis=-1)
            table = long_table(values, "value", **where, indicator=list(outcome.indicators))
            yield table[np.isfinite(values).ravel()]

    def target_groups() -> Pieces:
        for outcome, rows, where in stretches(lambda _: len(groups)):
            sizes = [counted(outcome.population[rows], g.ages, g.sex) for g in groups.values()]
            yield long_table(np.stack(sizes, axis=-1), "population", **where, group=list(groups))

    urban = any(outcome.urban is not None for outcome in outcomes.values())
    makers = [population, *[residence] * urban, indicators, *[target_groups] * bool(groups)]
    makers += [derived, derived_additions] * any(each.needs for each in outcomes.values())
    makers += [base] * bool(bases) + [areas] * any(
        len(x.plan.levels) > 2 for x in outcomes.values()
    )
    return {make.__name__: make() for make in makers}
