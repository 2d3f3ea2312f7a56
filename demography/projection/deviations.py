"""How far the future may stray from what a projection assumes, drawn year by year.

An error is the sum of two parts, made from the same random numbers. That of the spreads which a
study states is normal. That of the measured spreads has long tails, and is kept within bounds.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array
from demography.projection.assumptions import Plan
from demography.projection.layout import laid_out
from demography.projection.spreads import Measured

MIGRATION_PERSISTENCE = 0.8  # the correlation of one year's migration with the next year's
FREEDOM = 3  # of Student's t
T_SCALE = 1.281552 / 1.637744  # gives that t the 80% interval of the standard normal
TFR_BOUNDS, E0_BOUNDS = (0.5, 10), (15, 100)
MOST_MIGRATION, MOST_MISCOUNT = 0.15, 1.5  # a rate, and a logarithm
MOST_WIDENING = 2
TREND_YEARS = 55  # an error of trend grows no further than it could be measured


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
    base_children: float = 0
    base_old: float = 0


class Doubt(NamedTuple):
    """A plan's spreads. Each source of error is zero in one of the two sets."""

    stated: Spreads
    measured: Measured
    room: Array  # as `room_to_stray` gives it
    widening: float  # of the areas' measured spreads beside the nation's


class Deviations(NamedTuple):
    """One year's departures from the assumptions, by area and draw. The first area is the nation.

    All are zero in the ordinary projection.
    """

    base: Array  # the logarithm of a factor on the base population
    fertility: Array  # the logarithm of a factor on every rate
    e0: Array  # years, for both sexes
    migration: Array  # net migrants per person
    share: Array  # the nation's: log odds of living in a town; an area's: log share of the nation
    children: Array  # the logarithm of a further factor on the base, at birth
    old: Array  # likewise, from age 60


def miscounted(base: Array, drawn: Deviations, rows: slice) -> Array:
    """The `base` of some areas, by area and draw.

    The errors of children and the old move people between ages, and leave the total as it is.
    """
    factor, children, old = np.exp(drawn.base[rows]), drawn.children[rows], drawn.old[rows]
    people = laid_out(*factor.shape, *base.shape[1:])
    people[...] = base[:, None]
    if children.any() or old.any():
        age, shape = np.arange(base.shape[-1]) + 0.5, laid_out(*factor.shape, base.shape[-1])
        np.multiply(children[..., None], np.interp(age, [0, 20], [1, 0]), out=shape)
        shape += old[..., None] * np.interp(age, [40, 60], [0, 1])
        people *= np.exp(shape, out=shape)[..., None, :]
        factor *= base.sum(axis=(1, 2))[:, None] / np.maximum(people.sum(axis=(2, 3)), 1e-300)
    people *= factor[..., None, None]
    return people


def room_to_stray(plan: Plan) -> Array:
    """How far log fertility and e0 are from their bounds: by year, these two, side and area."""
    own = plan.areas.rates if plan.areas else []
    rates = [plan.rates, *(own or [plan.rates] * len(plan.areas.names if plan.areas else ()))]
    found = {}
    for each in dict.fromkeys(rates):
        tfr, e0 = np.log(np.maximum(each.fertility.sum(axis=-1), 1e-9)), each.Lx.sum(axis=-1)
        found[each] = [
            [tfr - np.log(TFR_BOUNDS[0]), np.log(TFR_BOUNDS[1]) - tfr],
            [e0.min(axis=-1) - E0_BOUNDS[0], E0_BOUNDS[1] - e0.max(axis=-1)],
        ]
    return np.maximum(np.array([found[each] for each in rates]).transpose(3, 1, 2, 0), 1e-9)


def widening(plan: Plan, correlation: float) -> float:
    """The factor on the areas' spreads that gives their sum the nation's, though they offset."""
    if not plan.areas:
        return 1
    sizes = plan.areas.base.sum(axis=(1, 2))
    alike = correlation + (1 - correlation) * (sizes**2).sum() / max(sizes.sum() ** 2, 1e-300)
    return float(max(alike, MOST_WIDENING**-2) ** -0.5)


def _bent(error: Array, room: Array | float) -> Array:
    """Small errors as they are, and great ones short of the `room`: one, or by side and area."""
    if isinstance(room, np.ndarray):
        room = np.where(error < 0, room[0, :, None], room[1, :, None])
    bent = error / room
    np.tanh(bent, out=bent)
    bent *= room
    return bent


def deviations(
    spreads: Doubt, drifting: Sequence[bool], *, areas: int, draws: int, seed: Sequence[int]
) -> Iterator[Deviations]:
    """The deviations of each year, which take a step in the years that are `drifting`.

    Fertility, life expectancy and shares follow random walks, and migration an autoregression.
    The nation has its own streams of random numbers, so its draws do not depend on its areas; and
    every number is drawn whatever the spreads, so that runs with other spreads can be compared.
    """
    national, local, *more = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(4))
    stated, usual, common = spreads.stated, spreads.measured, spreads.stated.area_correlation

    def shocks(kinds: int, streams: Sequence[np.random.Generator] = (national, local)) -> Array:
        shared = streams[0].standard_normal((kinds, 1, draws))
        if not areas:
            return shared
        own = streams[1].standard_normal((kinds, areas, draws))
        own *= (1 - common) ** 0.5
        own += common**0.5 * shared
        return np.concatenate([shared, own], axis=1)

    # One factor on all the measured errors of a draw makes each of them, and any sum, Student's t.
    tails = T_SCALE * (FREEDOM / more[0].chisquare(FREEDOM, draws)) ** 0.5
    tails = tails * np.array([1, *[spreads.widening] * areas])[:, None]

    def pair(fertility: float, e0: float) -> Array:
        return np.array([fertility, e0])[:, None, None]

    start, once = shocks(4), shocks(4, more)
    count, flow = start[0], start[3]
    base = stated.base_count * count + _bent(usual.base_count * tails * count, MOST_MISCOUNT)
    children, old = pair(stated.base_children, stated.base_old) * once[:2] + _bent(
        pair(usual.base_children, usual.base_old) * tails * once[:2], MOST_MISCOUNT
    )
    # The errors of fertility and e0 go side by side.
    normal = pair(stated.base_tfr, stated.base_e0) * start[1:3]
    long_tailed = pair(usual.base_tfr, usual.base_e0) * tails * start[1:3]
    trend = pair(usual.tfr_trend, usual.e0_trend) / 10 * tails * once[2:]
    walk = pair(usual.tfr_walk, usual.e0_walk) / 10**0.5 * tails
    share = np.array([stated.urban_share, *[stated.area_share] * areas])[:, None] / 10**0.5
    migration = shares = np.zeros(tails.shape)
    for room, drifts, years in zip(spreads.room, drifting, np.cumsum(drifting), strict=True):
        if drifts:
            steps = shocks(3)
            if stated.tfr or stated.e0:
                normal += pair(stated.tfr, stated.e0) / 10**0.5 * steps[:2]
            long_tailed += np.multiply(steps[:2], walk, out=steps[:2])
            if years <= TREND_YEARS:
                long_tailed += trend
            flow = MIGRATION_PERSISTENCE * flow + (1 - MIGRATION_PERSISTENCE**2) ** 0.5 * steps[2]
            migration = stated.migration * flow
            migration += _bent(usual.migration * tails * flow, MOST_MIGRATION)
            apart = [national.standard_normal((1, draws)), local.standard_normal((areas, draws))]
            shares = shares + share * np.concatenate(apart)
        fertility, e0 = (normal[k] + _bent(long_tailed[k], room[k]) for k in range(2))
        yield Deviations(base, fertility, e0, migration, shares, children, old)
