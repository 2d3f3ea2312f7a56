"""A life table moved to another life expectancy, by Brass's logit relation.

The odds of having died are multiplied by one factor at every age. This needs no model family, so a
user's own rates and tables with AIDS keep their age pattern.
"""

import numpy as np

from demography.ages.schedules import Array
from demography.projection.layout import laid_out

_LOG_FACTORS = np.arange(20, -21, -1) / 5


def shifted_survivors(lx: Array, factor: Array) -> Array:
    """Survivors by age when the odds of having died are `factor` times as great.

    The first two axes of `factor`, if it has them, are laid out as areas and draws are.
    """
    shape = (*factor.shape, lx.shape[-1])
    by_age = laid_out(*shape) if factor.ndim > 1 else np.empty(shape)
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
    tables = np.asfortranarray(Lx.reshape(-1, 1, Lx.shape[-1]))
    factors = np.broadcast_to(np.exp(_LOG_FACTORS), (len(tables), len(_LOG_FACTORS)))
    e0 = shifted_person_years(tables, factors).sum(axis=-1).reshape(*Lx.shape[:-1], -1)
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
