"""How far the future may stray from what a projection assumes, drawn year by year."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array

MIGRATION_PERSISTENCE = 0.8  # the correlation of one year's migration with the next year's


class Spreads(NamedTuple):
    """Standard deviations, named as in the [uncertainty] table of a study."""

    base_count: float
    base_tfr: float
    base_e0: float
    tfr: float
    e0: float
    migration: float
    area_share: float
    urban_share: float
    area_correlation: float


class Deviations(NamedTuple):
    """One year's departures from the assumptions, by area and draw. The first area is the nation.

    All are zero in the ordinary projection.
    """

    base: Array  # the logarithm of a factor on the base population
    fertility: Array  # the logarithm of a factor on every rate
    e0: Array  # years, for both sexes
    migration: Array  # net migrants per person
    share: Array  # the nation's: log odds of living in a town; an area's: log share of the nation


def deviations(
    spreads: Spreads, drifting: Sequence[bool], *, areas: int, draws: int, seed: Sequence[int]
) -> Iterator[Deviations]:
    """The deviations of each year, which take a step in the years that are `drifting`.

    Fertility, life expectancy and shares follow random walks, and migration an autoregression.
    The nation has its own stream of random numbers, so its draws do not depend on its areas; and
    every number is drawn whatever the spreads, so that runs with other spreads can be compared.
    """
    national, local = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(2))
    common = spreads.area_correlation

    def shocks(kinds: int) -> Array:
        shared = national.standard_normal((kinds, 1, draws))
        if not areas:
            return shared
        own = local.standard_normal((kinds, areas, draws))
        return np.concatenate([shared, common**0.5 * shared + (1 - common) ** 0.5 * own], axis=1)

    count, fertility, e0, flow = shocks(4)
    still = np.zeros(count.shape)
    now = Deviations(
        spreads.base_count * count, spreads.base_tfr * fertility, spreads.base_e0 * e0, still, still
    )
    share = np.array([spreads.urban_share, *[spreads.area_share] * areas])[:, None]
    for drifts in drifting:
        if drifts:
            fertility, e0, wave = shocks(3)
            flow = MIGRATION_PERSISTENCE * flow + (1 - MIGRATION_PERSISTENCE**2) ** 0.5 * wave
            apart = [national.standard_normal((1, draws)), local.standard_normal((areas, draws))]
            now = Deviations(
                now.base,
                now.fertility + spreads.tfr / 10**0.5 * fertility,
                now.e0 + spreads.e0 / 10**0.5 * e0,
                spreads.migration * flow,
                now.share + share / 10**0.5 * np.concatenate(apart),
            )
        yield now
