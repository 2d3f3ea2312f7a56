"""Regions: the sums of their areas, which are held to whatever a region assumes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from demography.ages.schedules import Array
from demography.projection.assumptions import AreaPlan, Migration, Rates, Region
from demography.projection.layout import Rows, laid_out, running, totals


def added(regions: list[Region], values: Array) -> Array:
    """The sum over each region's areas, which are on the first axis."""
    return totals([region.rows for region in regions], values) if regions else values[:0]


def pooled(groups: Sequence[Rows], people: Array, rates: Rates) -> Rates:
    """The rates of each group of areas: those of its areas, weighted by the people at risk.

    Where a group has nobody of some age, its areas count alike.
    """
    mothers = people[..., 1, :] * rates.fertility
    births = mothers.sum(axis=-1) + 1e-300
    if people.min() <= 0:
        people = people + 1e-200
        mothers = people[..., 1, :] * rates.fertility
    whole, last = totals(groups, people), people.shape[-1] - 1
    # The births that each cohort stands for. The open group's people weigh every older age.
    born = laid_out(*people.shape[:-1], rates.lx.shape[-1])
    np.divide(people[..., :last], rates.lx[..., :last], out=born[..., :last])
    np.divide(people[..., last:], rates.lx[..., last:], out=born[..., last:])
    lived = totals(groups, born * rates.Lx)
    born[..., :-1] *= rates.lx[..., 1:]
    alive = totals(groups, born)
    for each in (lived, alive):
        each[..., :last] /= whole[..., :last]
        each[..., last:] /= whole[..., last:]
    lx = np.empty_like(alive)
    lx[..., 0], lx[..., 1:] = 1, alive[..., :-1]
    lived *= running(np.multiply, lx)
    boys = totals(groups, births * rates.sex_ratio_at_birth) / totals(groups, births)
    return Rates(totals(groups, mothers) / whole[..., 1, :], boys, lx, lived)


def loosened(areas: AreaPlan) -> AreaPlan:
    """A plan with its own copy of all that `hold` writes to."""
    rates, moves = list(areas.rates), [dict(areas.migration), dict(areas.internal)]
    for region in areas.regions:
        for row in region.rows if region.fertility or region.mortality else ():
            own = rates[row]
            rates[row] = replace(own, fertility=own.fertility.copy())
            if region.mortality:
                rates[row] = replace(rates[row], lx=own.lx.copy(), Lx=own.Lx.copy())
        for stated, whole in zip(moves, (region.migration, region.internal), strict=True):
            for row in region.rows if whole else ():
                assert whole
                given = stated.get(row, replace(whole, net=0 * whole.net, rate=None))
                stated[row] = replace(given, net=given.net.copy())
    return replace(areas, rates=rates, migration=moves[0], internal=moves[1])


def hold(areas: AreaPlan, stated: AreaPlan, t: int, people: Array) -> None:
    """Bring the areas' assumptions for year number `t` to their regions', in place.

    `areas` is what `loosened` made of `stated`, and `people` are those who start the year.
    """
    for region in areas.regions:
        own, here = [areas.rates[row] for row in region.rows], people[region.rows]
        total = here.sum(axis=0)
        shares = np.where(total > 0, here / np.maximum(total, 1e-300), 1 / len(here))
        if region.fertility:
            _hold_births(own, region.fertility, t, shares[:, 1])
        if region.mortality:
            _hold_deaths(own, region.mortality, t, shares)
        for key in ("migration", "internal"):
            if whole := getattr(region, key):
                moves = [getattr(areas, key)[row] for row in region.rows]
                free = np.array([row not in getattr(stated, key) for row in region.rows])
                _hold_moves(moves, whole, t, here.sum(axis=-1), free)


def _hold_births(own: list[Rates], whole: Rates, t: int, women: Array) -> None:
    """One factor gives the areas, pooled, the region's total fertility."""
    if found := (women * [each.fertility[t] for each in own]).sum():
        for each in own:
            each.fertility[t] *= whole.fertility[t].sum() / found


def _hold_deaths(own: list[Rates], whole: Rates, t: int, shares: Array) -> None:
    """A factor for each sex and age gives the areas, pooled, the region's life table."""
    lx, Lx = (np.array([getattr(each, n)[t] for each in (*own, whole)]) for n in ("lx", "Lx"))
    shares = shares[..., np.minimum(np.arange(lx.shape[-1]), shares.shape[-1] - 1)]

    def held(values: Array) -> Array:
        found = (shares[..., : values.shape[-1]] * values[:-1]).sum(axis=0)
        return values[:-1] * np.divide(values[-1], found, np.ones_like(found), where=found > 0)

    dying = held(1 - lx[..., 1:] / lx[..., :-1]).clip(0, 1 - 1e-6)
    lost = np.minimum(held(1 - Lx[..., :-1] / lx[..., :-1]), dying)
    lived = np.concatenate([1 - lost, held(Lx / lx)[..., -1:]], axis=-1)
    alive = np.insert(np.cumprod(1 - dying, axis=-1), 0, 1, axis=-1)
    for each, survivors, years in zip(own, alive, lived, strict=True):
        each.lx[t], each.Lx[t] = survivors, survivors * years


def _hold_moves(
    moves: list[Migration], whole: Migration, t: int, sizes: Array, free: NDArray[np.bool]
) -> None:
    """The region's migrants who are not stated for an area go to those that state none, or all."""
    stated = sum(each.persons(t, size) for each, size in zip(moves, sizes, strict=True))
    weights = (sizes + 1e-9) * (free if free.any() else ~free)[:, None]
    left = (whole.persons(t, sizes.sum(axis=0)) - stated) * weights / weights.sum(axis=0)
    for each, share in zip(moves, left, strict=True):
        each.net[t] += share
