"""Urban and rural in every area, adding up to the nation's."""

import numpy as np
from numpy.typing import NDArray

from demography.ages.schedules import Array
from demography.projection.assumptions import Region, Towns

_TRACE = 1e-12  # lets an area that had no town, or no countryside, gain one if it must


def _odds(shares: Array) -> Array:
    shares = shares.clip(_TRACE, 1 - _TRACE)
    return shares / (1 - shares)


def with_common_odds(shares: Array, people: Array, urban: Array) -> Array:
    """Shares whose odds are all multiplied by the one factor that gives so many `urban` people.

    The parts are on the first axis, and each place on the other axes has its own factor.

    >>> with_common_odds(np.array([0.2, 0.5]), np.array([10.0, 10]), np.array(10.0)).round(3)
    array([0.333, 0.667])
    """
    odds, allowed = _odds(shares), 1e-13 * people.sum(axis=0)
    x, low, high = (np.full(np.shape(urban), start) for start in (0.0, -70.0, 70.0))
    for _ in range(100):  # Newton's steps on the logarithm, or halving where they overshoot
        found = odds * np.exp(x)
        found /= 1 + found
        gap = (people * found).sum(axis=0) - urban
        if (done := np.abs(gap) <= allowed).all():
            break
        low, high = np.where(gap < 0, x, low), np.where(gap > 0, x, high)
        step = x - gap / np.maximum((people * found * (1 - found)).sum(axis=0), 1e-200)
        x = np.where(done, x, np.where((low < step) & (step < high), step, (low + high) / 2))
    return found


def _fitted(shares: Array, fixed: NDArray[np.bool], people: Array, share: Array) -> Array:
    """Shares by area and year that make up this one. The `fixed` move only if the rest cannot."""
    wanted, free = share * people.sum(axis=0), ~fixed & (shares > 1e-9) & (shares < 1 - 1e-9)
    left = wanted - (people * shares * ~free).sum(axis=0)
    free |= ~((left > 0) & (left < (people * free).sum(axis=0)))
    left = wanted - (people * shares * ~free).sum(axis=0)
    return np.where(free, with_common_odds(shares, people * free, left), shares)


def area_shares(towns: Towns, regions: list[Region], people: Array, nation: Array) -> Array:
    """Each area's urban share by year, from its `people` by year, sex and age.

    An area that states none keeps its base year's odds of living in a town, times the factor that
    brings the areas to their region's share, if it states one, or else to the nation's.
    """
    sizes, count = people.sum(axis=(-2, -1)), len(people)
    first = (towns.pattern * people[:, 0]).sum(axis=(-2, -1)) / np.maximum(sizes[:, 0], 1e-300)
    fixed = ~np.isnan(towns.stated[:count])
    shares = np.where(fixed, towns.stated[:count], first[:, None])
    for region, stated in zip(regions, towns.stated[count:], strict=True):
        if (given := ~np.isnan(stated)).any():
            cells = np.ix_(region.rows, np.flatnonzero(given))
            shares[cells] = _fitted(shares[cells], fixed[cells], sizes[cells], stated[given])
            fixed[cells] = True
    return _fitted(shares, fixed, sizes, nation)


def townspeople(pattern: Array, people: Array, shares: Array, nation: Array) -> Array:
    """The urban population by area, year, sex and age.

    The base year's odds are multiplied by a factor for each area, which gives it its `shares`, and
    one for each sex and age, which gives the `nation` its own by year, sex and age. If no factors
    can do both, the second prevails.
    """
    urban, odds = np.empty_like(people), _odds(pattern).reshape(len(people), -1)
    for t, cells in enumerate(people.swapaxes(0, 1).reshape(-1, *odds.shape)):
        wanted = shares[:, t] * cells.sum(axis=1), nation[t].ravel() * cells.sum(axis=0)
        for _ in range(200):
            worst = 0.0
            for axis, target in zip((1, 0), wanted, strict=True):
                rural = 1 / (1 + odds)
                found = cells * odds * rural
                gap = target - found.sum(axis=axis)
                step = gap / np.maximum((found * rural).sum(axis=axis), 1e-200)
                odds *= np.expand_dims(np.exp(step.clip(-1, 1)), axis)
                odds.clip(_TRACE**2, _TRACE**-2, out=odds)
                worst = max(worst, (np.abs(gap) / np.maximum(cells.sum(axis=axis), 1)).max())
            if worst < 1e-10:
                break
        found = with_common_odds(odds / (1 + odds), cells, wanted[1])
        found = np.where(found < 1e-9, 0, np.where(found > 1 - 1e-9, 1, found))
        urban[:, t] = (cells * found).reshape(pattern.shape)
    return urban
