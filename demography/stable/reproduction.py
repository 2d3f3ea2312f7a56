"""Net reproduction, the length of a generation and the intrinsic rate of growth."""

from dataclasses import dataclass
from math import log

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.gate import checked_fertility
from demography.ages.schedules import Array, closed_widths, midpoints
from demography.errors import InputError
from demography.fertility.rates import mean_age_at_childbearing, total_fertility_rate
from demography.messages import msg
from demography.mortality.gate import checked_survivors, person_years


def _discounts(r: Array, ages: Array, out: Array) -> Array:
    """exp(-r a) by age. For many rates and single ages, products are far quicker than `exp`."""
    if r.size < 100 or (np.diff(ages) != 1).any():
        return np.exp(np.multiply(-r[..., None], ages, out=out), out=out)
    out[..., 0], factor, known = np.exp(-r * ages[0]), np.exp(-r)[..., None], 1
    while known < len(ages):
        later = out[..., known : 2 * known]
        np.multiply(out[..., : later.shape[-1]], factor, out=later)
        factor, known = factor * factor, 2 * known
    return out


def solve_lotka(maternity: ArrayLike, ages: ArrayLike) -> Array:
    r"""The root of :math:`\sum_a \phi_a e^{-ra} = 1` along the last axis, for any leading axes.

    `maternity` is daughters per woman-year times person-years (radix 1), and `ages` the central
    exact ages. The logarithm of the sum is convex in r, and Halley's method finds its root from 0.
    Where there are no births there is no root, and the result is NaN.

    >>> solve_lotka([[1.0, 1.0], [0.5, 0.5], [0.0, 0.0]], [25, 35]).round(4).tolist()
    [0.0233, 0.0, nan]
    """
    phi, centres = np.asarray(maternity, dtype=float), np.asarray(ages, dtype=float)
    if (fertile := np.flatnonzero(phi.sum(axis=tuple(range(phi.ndim - 1))))).size:
        phi, centres = (each[..., fertile[0] : fertile[-1] + 1] for each in (phi, centres))
    terms, r = phi, np.zeros_like(phi[..., 0])
    for _ in range(50):
        total = terms.sum(axis=-1)
        total = np.where(total > 0, total, np.nan)
        mean, square = (np.einsum("...a,a->...", terms, centres**k) / total for k in (1, 2))
        step = np.log(total) / mean
        step = step / np.maximum(1 - step * (square / mean - mean) / 2, 0.7)
        r = r + step
        if not (np.abs(step) > 5e-5).any():  # the error left is of the order of its cube
            break
        terms = _discounts(r, centres, np.empty_like(phi))
        terms *= phi
    return np.asarray(r)


def _daughters(rates: pd.Series) -> pd.Series:
    return checked_fertility(rates, "daughter_rates", daughters=True)


def net_maternity(daughter_rates: pd.Series, Lx: pd.Series) -> tuple[Array, Array]:
    """Daughters per newborn girl in each fertile age group, and those groups' central ages."""
    rates = _daughters(daughter_rates)
    fertile = rates.to_numpy() > 0
    starts = rates.index.to_numpy(dtype=float)[fertile]
    lived = person_years(Lx, starts, starts + closed_widths(rates)[fertile], "Lx")
    return rates.to_numpy()[fertile] * lived, midpoints(rates)[fertile]


def net_reproduction_rate(daughter_rates: pd.Series, Lx: pd.Series) -> float:
    r"""The daughters that a newborn girl can expect: :math:`R_0 = \sum_x m_x \, {}_nL_x`.

    Parameters
    ----------
    daughter_rates
        Female births per woman per year. The last group is as wide as the one before it.
    Lx
        Women's person-years for a radix of 1, in the same age groups or in finer ones.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography*, chapters 5 and 7.

    Examples
    --------
    >>> rates, Lx = pd.Series({20: 0.12, 30: 0.08}), pd.Series({20: 8.0, 30: 7.5})
    >>> round(net_reproduction_rate(rates, Lx), 2)
    1.56
    """
    return float(net_maternity(daughter_rates, Lx)[0].sum())


def lotka_r(daughter_rates: pd.Series, Lx: pd.Series) -> float:
    r"""The intrinsic rate of growth: the root of :math:`\sum_x e^{-r(x + n/2)} m_x \, {}_nL_x = 1`.

    The arguments are those of `net_reproduction_rate`.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography*, box 7.1.

    Examples
    --------
    >>> rates, Lx = pd.Series({20: 0.12, 30: 0.08}), pd.Series({20: 8.0, 30: 7.5})
    >>> round(lotka_r(rates, Lx), 4)
    0.0155
    """
    maternity, ages = net_maternity(daughter_rates, Lx)
    if not maternity.sum():
        raise InputError(
            msg("No daughters are born, so there is no growth rate."), msg("Check the rates.")
        )
    return float(solve_lotka(maternity, ages))


@dataclass(frozen=True)
class Reproduction:
    """The result of `reproduction_summary`.

    Attributes
    ----------
    grr, nrr, r
        The gross and net reproduction rates, and the intrinsic rate of growth.
    generation_length
        The years in which the stable population multiplies by `nrr`: ln(nrr) / r.
    mean_age, mean_age_stationary, mean_age_stable
        The mean age of mothers at a birth: without mortality, in a cohort that dies as the life
        table does, and in the stable population.
    """

    grr: float
    nrr: float
    r: float
    generation_length: float
    mean_age: float
    mean_age_stationary: float
    mean_age_stable: float


def reproduction_summary(daughter_rates: pd.Series, Lx: pd.Series) -> Reproduction:
    """Reproduction rates, Lotka's r and the mean length of a generation, together.

    The arguments are those of `net_reproduction_rate`.

    Examples
    --------
    >>> rates, Lx = pd.Series({20: 0.12, 30: 0.08}), pd.Series({20: 8.0, 30: 7.5})
    >>> round(reproduction_summary(rates, Lx).generation_length, 1)
    28.7
    """
    r = lotka_r(daughter_rates, Lx)
    maternity, ages = net_maternity(daughter_rates, Lx)
    nrr, stationary = float(maternity.sum()), float(np.average(ages, weights=maternity))
    return Reproduction(
        grr=total_fertility_rate(daughter_rates),
        nrr=nrr,
        r=r,
        generation_length=log(nrr) / r if abs(r) > 1e-9 else stationary,
        mean_age=mean_age_at_childbearing(daughter_rates),
        mean_age_stationary=stationary,
        mean_age_stable=float(np.average(ages, weights=maternity * np.exp(-r * ages))),
    )


@dataclass(frozen=True)
class ApproximateReproduction:
    """The result of `approximate_reproduction`; `survival` is from birth to `mean_age`."""

    grr: float
    mean_age: float
    survival: float
    nrr: float
    r: float


def approximate_reproduction(
    daughter_rates: pd.Series, lx: pd.Series, *, age_shift: float = 0
) -> ApproximateReproduction:
    r"""Net reproduction and Lotka's r as if every birth came at the mean age of childbearing.

    .. math:: R_0 \approx \mathrm{GRR} \cdot l(\bar m), \qquad r \approx \ln R_0 / \bar m

    Parameters
    ----------
    daughter_rates
        Female births per woman per year.
    lx
        Women's survivors in groups of any width, taken as linear between their ages.
    age_shift
        As for `mean_age_at_childbearing`.

    References
    ----------
    Byll Cataria, Razafimandimby and Sidibé (1979), part III, section D.

    Examples
    --------
    >>> lx = pd.Series({0: 1000, 25: 800, 35: 750})
    >>> result = approximate_reproduction(pd.Series({20: 0.12, 30: 0.08}), lx)
    >>> round(result.nrr, 2), round(result.r, 4)
    (1.56, 0.0153)
    """
    daughter_rates, lx = _daughters(daughter_rates), checked_survivors(lx, "lx")
    mean_age = mean_age_at_childbearing(daughter_rates, age_shift=age_shift)
    survival = float(np.interp(mean_age, lx.index.values, lx.values, 0, 0))
    if not survival:
        raise InputError(
            msg("lx has no survivors around age {mean_age:.1f}.", mean_age),
            msg("Give ages on either side of it."),
        )
    grr = total_fertility_rate(daughter_rates)
    nrr = grr * survival
    return ApproximateReproduction(grr, mean_age, survival, nrr, log(nrr) / mean_age)
