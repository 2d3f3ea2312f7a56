"""The default spreads, from a population's own levels.

Each is a constant times powers of four indices. ``python -m benchmarks.spreads`` fits them to the
errors of past forecasts.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from demography import resources
from demography.ages.schedules import Array

SMALLEST = 1_000_000  # people; the forecasts were of countries above it, but for one
INDICES = ("mortality", "fertility", "size", "migration")
OF_THE_BASE = ("base_count", "base_children", "base_old", "base_tfr", "base_e0")
Fit = Mapping[str, Array]  # for each spread, its constant and then the power of each index


class Measured(NamedTuple):
    """Each is the standard deviation of a normal error that has the same 80% interval."""

    base_count: float = 0
    base_children: float = 0
    base_old: float = 0
    base_tfr: float = 0
    tfr_walk: float = 0
    tfr_trend: float = 0
    base_e0: float = 0
    e0_walk: float = 0
    e0_trend: float = 0
    migration: float = 0


@cache
def shipped() -> Fit:
    """The fit that comes with the package."""
    table = resources.constants("spreads").set_index("spread")
    return dict(zip(table.index, table[["constant", *INDICES]].to_numpy(float), strict=True))


def migration_level(indicators: Mapping[str, Array]) -> float:
    """The mean size of the total's rate of net migration, in the ten years that have most."""
    people, moved = indicators["population"][-1, 1:], indicators["net_migration"][-1, 1:]
    rates, span = np.abs(moved) / np.maximum(people, 1), min(len(moved), 10)
    return float(np.convolve(rates, np.ones(span) / span, "valid").max())


def indices(indicators: Mapping[str, Array]) -> Array:
    """The `INDICES` of a projection's total, which stop where the past forecasts' levels did."""
    e0 = (indicators["e0_male"][-1, 0] + indicators["e0_female"][-1, 0]) / 2
    return np.array(
        [
            (85 - np.clip(e0, 45, 80)) / 15,
            np.clip(indicators["tfr"][-1, 0], 1.2, 7) / 3,
            np.clip(indicators["population"][-1, 0], SMALLEST, 1e8) / 1e7,
            1 + min(migration_level(indicators), 0.05) / 0.002,
        ]
    )


def measured(levels: Array, fit: Fit, quality: str = "usual") -> Measured:
    """The spreads at these `indices`, for data of this quality."""
    found = {name: float(row[0] * np.prod(levels ** row[1:])) for name, row in fit.items()}
    factor = found[quality] if quality != "usual" else 1
    return Measured(*(found[k] * (factor if k in OF_THE_BASE else 1) for k in Measured._fields))
