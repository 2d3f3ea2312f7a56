"""The path to stability: the growth left in an age structure, and the Leslie matrix."""

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts, checked_fertility
from demography.ages.schedules import Array, checked, checked_number, closed_widths, sum_between
from demography.errors import InputError
from demography.messages import msg
from demography.mortality.gate import person_years


def population_momentum(
    women: pd.Series, daughter_rates: pd.Series, Lx: pd.Series, *, e0: float
) -> float:
    r"""The final size of the female population over its size today, at replacement from now on.

    .. math:: M = \frac{e_0}{N} \sum_x \frac{{}_nN_x}{{}_nL_x} \, n \, w_x

    Fertility is scaled to a net reproduction rate of 1; :math:`w_x` is the share of a cohort's
    daughters born after the middle of the group, over the mean age at their births. Mortality
    stays as it is, and there is no migration.

    Parameters
    ----------
    women
        Women at all ages, in the groups of the rates or in finer ones. The last group is open.
    daughter_rates, Lx
        As for `net_reproduction_rate`, with `Lx` from age 0.
    e0
        Women's life expectancy at birth.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography*, box 7.3.

    Examples
    --------
    >>> Lx = pd.Series({0: 19.0, 20: 18.0, 40: 23.0})
    >>> rates = pd.Series({20: 0.1, 40: 0})
    >>> round(population_momentum(pd.Series({0: 50, 20: 30, 40: 20}), rates, Lx, e0=60), 2)
    1.39
    """
    women = checked_counts(women, "women")
    rates = checked_fertility(daughter_rates, "daughter_rates")  # their level cancels out
    checked_number(e0, "e0", 10, 110, msg("Give women's life expectancy at birth."))
    if not rates.any() or not women.any():
        raise InputError(
            msg("There are no births, or no women."), msg("Check the rates and the counts.")
        )
    limits = np.append(rates.index, rates.index[-1] + closed_widths(rates)[-1])
    fertile = np.flatnonzero(rates)
    limits = limits[fertile[0] : fertile[-1] + 2]
    shared = women.index.intersection(checked(Lx, "Lx").index)
    bounds = np.union1d([0, *shared[shared < limits[-1]]], limits)
    starts, ends = bounds[:-1], bounds[1:]
    lived = person_years(Lx, starts, ends, "Lx")
    if not lived.all():
        raise InputError(msg("Lx is zero before childbearing ends."), msg("Check the life table."))
    maternity = _rates_at(rates, starts) * lived
    maternity /= maternity.sum()
    later = (1 - maternity.cumsum() + maternity / 2) / (maternity @ (starts + ends) / 2)
    births = sum_between(women, starts, ends, "women") / lived * (ends - starts) @ later
    return float(births * e0 / women.sum())


def leslie_matrix(daughter_rates: pd.Series, Lx: pd.Series) -> pd.DataFrame:
    r"""The matrix that projects women by one step, as long as their age groups are wide.

    Its first row is :math:`\frac12 \, {}_nL_0 \, (m_x + m_{x+n} \, {}_nL_{x+n} / {}_nL_x)`, and
    survival ratios lie under the diagonal; the last two groups survive together. Its leading
    eigenvalue is :math:`e^{nr}`, and the eigenvector is the stable age distribution.

    Parameters
    ----------
    daughter_rates
        Female births per woman per year, in the groups of `Lx` or in wider ones.
    Lx
        Women's person-years for a radix of 1, from age 0 in groups of one width. The last is open.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography*, box 6.1.

    Examples
    --------
    >>> Lx = pd.Series({0: 19.0, 20: 18.0, 40: 15.0, 60: 10.0})
    >>> matrix = leslie_matrix(pd.Series({20: 0.1, 40: 0}), Lx)
    >>> (matrix @ pd.Series({0: 190, 20: 180, 40: 150, 60: 100})).round().tolist()
    [342.0, 180.0, 150.0, 100.0]
    """
    rates = checked_fertility(daughter_rates, "daughter_rates", daughters=True)
    given, Lx = Lx, checked(Lx, "Lx")
    ages, lived = Lx.index.to_numpy(dtype=float), Lx.to_numpy()
    person_years(given, ages[:-1], ages[1:], "Lx")
    if ages[0] != 0 or len({*np.diff(ages)}) != 1 or not lived.all():
        raise InputError(
            msg("Lx is not a life table from age 0 in groups of one width."),
            msg("Use group_ages to join ages 0 and 1-4, and end where there are still survivors."),
        )
    starts = rates.index.to_numpy(dtype=float)[rates > 0]
    sum_between(Lx, starts, starts + closed_widths(rates)[rates > 0], "Lx")
    survival = lived[1:] / lived[:-1]
    survival[-1] = lived[-1] / lived[-2:].sum()
    matrix, m = np.diag(survival, k=-1), _rates_at(rates, ages)
    matrix[-1, -1] = survival[-1]
    matrix[0, :-1] = lived[0] / 2 * (m[:-1] + m[1:] * survival)
    return pd.DataFrame(matrix, Lx.index, Lx.index)


def _rates_at(rates: pd.Series, ages: Array) -> Array:
    """The rate of the group in which each age falls; zero outside them."""
    limits = np.append(rates.index, rates.index[-1] + closed_widths(rates)[-1])
    return np.array([0, *rates, 0])[np.searchsorted(limits, ages, side="right")]
