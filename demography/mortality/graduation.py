"""Abridged life tables into single years of age. Leading axes are batches."""

import numpy as np

from demography.ages.schedules import Array
from demography.mortality.old_age import from_hazards, tail_hazards


def _ages_two_to_four(lx: Array, Lx: Array) -> Array:
    """Survivors at 2, 3 and 4: the hazard is the power of age that gives the table's 4a1."""
    powers = np.linspace(-3.05, 0.95, 41)
    mean_age = powers / (powers + 1) * (5 ** (powers + 1) - 1) / (5**powers - 1) - 1
    hazard = np.log(lx[..., 1] / lx[..., 2])
    a = (Lx[..., 1] - 4 * lx[..., 2]) / np.maximum(lx[..., 1] - lx[..., 2], 1e-300)
    power = np.interp(a + hazard / 3.5, mean_age, powers)[..., None]  # the dying thin the group
    share = np.expm1(power * np.log([2, 3, 4])) / np.expm1(power * np.log(5))
    return lx[..., 1:2] * np.exp(-hazard[..., None] * share)


def _smooth_hazards(ages: Array, lx: Array, Lx: Array) -> Array:
    """Single-year hazards from a monotone cubic through the cumulative hazard H.

    From birth the cubic runs through ln H against ln age, in which both the fall of childhood
    and the rise of old age are nearly straight.
    """
    from scipy.interpolate import CubicSpline, PchipInterpolator

    if list(ages[:3]) == [0, 1, 5]:
        lx = np.concatenate([lx[..., :2], _ages_two_to_four(lx, Lx), lx[..., 2:]], axis=-1)
        ages = np.insert(ages, 2, [2, 3, 4])
    single = np.arange(ages[0], ages[-1] + 1)
    total = np.log(lx[..., :1] / lx)
    if ages[0] == 0 and ages[1] == 1 and len(ages) > 3 and (total[..., 1] > 0).all():
        knots, at = (np.log(ages[1:]), np.log(total[..., 1:])), np.log(single[1:])
        hazard = np.diff(np.exp(CubicSpline(*knots, axis=-1)(at)), prepend=0, axis=-1)
        if (rough := (hazard <= 0).any(axis=-1, keepdims=True)).any():
            safe = np.diff(np.exp(PchipInterpolator(*knots, axis=-1)(at)), prepend=0, axis=-1)
            hazard = np.where(rough, safe, hazard)
    else:
        hazard = np.diff(PchipInterpolator(ages, total, axis=-1)(single), axis=-1)
    return np.maximum(hazard, 0)


def graduate(ages: Array, lx: Array, Lx: Array, open_age: int) -> tuple[Array, Array]:
    """Survivors and person-years by single age up to `open_age`, with the same life expectancy.

    A smooth curve through the survivors implies slightly other person-years than the abridged
    table's factors. One multiplier, close to 1, on the hazards that were interpolated from age 5
    restores the life expectancy at the first age. Groups already one year wide keep their rates.
    """
    widths = np.diff(ages).astype(int)
    closed = widths.sum()
    group = np.repeat(np.arange(len(widths)), widths)
    expectancy = Lx[..., -1] / lx[..., -1]
    hazard = _smooth_hazards(ages, lx, Lx) if closed else lx[..., :0]
    rest = (1 / expectancy)[..., None]
    if open_age > ages[-1]:
        last = hazard[..., -1] if closed else rest[..., 0]
        rest = tail_hazards(last, expectancy, int(open_age - ages[-1]))
    hazard = np.concatenate([hazard, rest], axis=-1)
    kept = np.flatnonzero(widths[group] == 1)
    free = np.ones(hazard.shape[-1], dtype=bool)
    free[kept] = False
    if (adult := free & (ages[0] + np.arange(len(free)) >= 5)).any():
        free = adult

    def table(multiplier: Array) -> tuple[Array, Array]:
        scaled = hazard * np.where(free, multiplier[..., None], 1)
        alive, lived = from_hazards(scaled)
        lived[..., -1] = alive[..., -1] / scaled[..., -1]
        lived[..., kept] = alive[..., kept] * (Lx / lx)[..., group[kept]]
        return alive * lx[..., :1], lived * lx[..., :1]

    target = Lx.sum(-1)
    multiplier = np.ones(np.shape(target))
    result = table(multiplier)
    slope = (table(multiplier + 1e-4)[1].sum(-1) - result[1].sum(-1)) / 1e-4
    for _ in range(50):
        gap = result[1].sum(-1) - target
        if np.abs(gap / target).max() < 1e-12:
            break
        multiplier = multiplier * np.exp(-gap / slope)
        result = table(multiplier)
    return result


def survival_ratios(Lx: Array, groups: int) -> Array:
    """Survival over one step for a population of `groups` age groups, the last open.

    `Lx` has groups one step wide, in units of a step's births. The result has one more value than
    there are groups: from birth into the first group, into each next, and within the open one.
    Where the table ends at the same age as the population, its last two values are pooled.
    """
    beyond = Lx[..., groups - 1 :].sum(-1)
    ratios = np.empty_like(Lx, dtype=float, shape=(*Lx.shape[:-1], groups + 1))
    ratios[..., 0] = Lx[..., 0]
    np.divide(Lx[..., 1:groups], Lx[..., : groups - 1], out=ratios[..., 1:-1])
    if Lx.shape[-1] > groups:
        ratios[..., -1] = 1 - Lx[..., groups - 1] / beyond
    else:
        ratios[..., -2:] = (beyond / (beyond + (Lx[..., -2] if groups > 1 else 1)))[..., None]
    return ratios
