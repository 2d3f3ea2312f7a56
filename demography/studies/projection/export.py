"""A projection's results as long tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError
from demography.messages import msg
from demography.projection.indicators import counted
from demography.projection.outcome import Outcome
from demography.studies.projection.settings import TargetGroup

RESIDENCES = ("urban", "rural")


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
) -> dict[str, pd.DataFrame]:
    """The population, its residence, its indicators and its target groups."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for name, outcome in outcomes.items():
        people = outcome.population
        where = {"scenario": [name], "area": outcome.areas, "year": years}
        cells = {"sex": SEXES, "age": range(people.shape[-1])}
        made = {"population": long_table(people, "population", **where, **cells)}
        if outcome.urban is not None:
            both = by_residence(outcome).swapaxes(0, 1)
            total = where | {"area": ["total"], "residence": RESIDENCES}
            made["residence"] = long_table(both, "population", **total, **cells)
        values = np.stack(list(outcome.indicators.values()), axis=-1)
        indicators = long_table(values, "value", **where, indicator=list(outcome.indicators))
        made["indicators"] = indicators[np.isfinite(values).ravel()]
        if groups:
            sizes = np.stack([counted(people, g.ages, g.sex) for g in groups.values()], axis=-1)
            made["target_groups"] = long_table(sizes, "population", **where, group=list(groups))
        for table, frame in made.items():
            parts.setdefault(table, []).append(frame)
    return {table: pd.concat(frames, ignore_index=True) for table, frames in parts.items()}
