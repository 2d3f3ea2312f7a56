"""How far the future may stray from what a projection assumes, drawn year by year.

A life table strays by Brass's logit relation: the odds of having died are multiplied by one factor
at every age. This needs no model family, so a user's own rates and tables with AIDS keep their
age pattern.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array

_LOG_FACTORS = np.arange(20, -21, -1) / 5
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


def shifted_survivors(lx: Array, factor: Array) -> Array:
    """Survivors by age when the odds of having died are `factor` times as great.

    The result has the layout in memory of `factor`, with age outermost.
    """
    by_age = np.empty((lx.shape[-1], *factor.shape[::-1])).T
    odds_alive = lx / np.maximum(1 - lx, 1e-100)
    np.add(odds_alive, factor[..., None], out=by_age)
    return np.divide(odds_alive, by_age, out=by_age)


def shifted_person_years(Lx: Array, factor: Array) -> Array:
    """The same for single-year person-years. The open group changes as the age below it does."""
    lived = shifted_survivors(np.minimum(Lx, 1), factor)
    lived[..., -1] = lived[..., -2] * (Lx[..., -1] / Lx[..., -2])
    return lived


def gains(Lx: Array) -> Array:
    """The years of life that each of a ladder of factors adds, on the last axis in place of age."""
    factors = np.broadcast_to(np.exp(_LOG_FACTORS), (*Lx.shape[:-1], len(_LOG_FACTORS)))
    e0 = shifted_person_years(Lx[..., None, :], factors).sum(axis=-1)
    return e0 - e0[..., len(_LOG_FACTORS) // 2, None]


def odds_factor(ladder: Array, years: Array) -> Array:
    """The factor that adds `years` to the life expectancy of a table with these `gains`.

    It is right to about a hundredth of a year. It stops at the ends of the ladder, which are
    factors of 1/55 and 55.

    >>> Lx = np.exp(-np.arange(0.5, 101) ** 2 / 5000)
    >>> lived = shifted_person_years(Lx, odds_factor(gains(Lx), np.array([-3.0, 0, 3])))
    >>> (lived.sum(axis=-1) - Lx.sum()).round(1).tolist()[::2]
    [-3.0, 3.0]
    """
    return np.exp(np.interp(years, ladder, _LOG_FACTORS))
