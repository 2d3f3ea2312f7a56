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


def by_residence(outcome: Outcome) -> Array:
    """The total's urban and rural population, by year, sex and age."""
    if outcome.urban is None:
        raise InputError(msg("The study has no urban population."), msg("Add [urban] to it."))
    return np.stack([outcome.urban, np.maximum(outcome.population[-1] - outcome.urban, 0)])


def long_table(values: Array, name: str, **axes: Sequence[Any]) -> pd.DataFrame:
    """An array as a table with a row for each cell, and a column of labels for each axis."""
    columns, run = {}, values.size
    for axis, labels in axes.items():
        run //= len(labels)
        codes = np.tile(np.repeat(np.arange(len(labels)), run), values.size // run // len(labels))
        columns[axis] = pd.Index(labels).array.take(codes)
    return pd.DataFrame(columns | {name: values.ravel()}, copy=False)


def result_tables(
    outcomes: Mapping[str, Outcome], years: Sequence[int], groups: Mapping[str, TargetGroup]
) -> dict[str, Pieces]:
    """The population, its residence, its indicators and its target groups."""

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
            if outcome.urban is not None:
                both = by_residence(outcome).swapaxes(0, 1)
                yield by_age(
                    both, scenario=[name], area=["total"], year=years, residence=RESIDENCES
                )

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
    return {make.__name__: make() for make in makers}
