"""Short formulas between death rates, probabilities and life expectancy.

They assume nothing about sex or model family. `life_table` is the more accurate, above all
under age five, where deaths crowd into the start of each group.
"""

import numpy as np
import pandas as pd

from demography.ages.schedules import Array, by_age, checked_number
from demography.errors import InputError, check_choice, warn
from demography.messages import msg
from demography.mortality.gate import checked_death_rates, checked_probabilities, checked_survivors

_METHODS = ("reed-merrell", "linear", "constant")
_REED_MERRELL = 0.008


def rates_to_probabilities(mx: pd.Series, *, method: str = "reed-merrell") -> pd.Series:
    r"""Probabilities of dying from central death rates; 1 in the last, open group.

    Parameters
    ----------
    mx
        Deaths per person per year, in groups of any width *n*.
    method
        ``"reed-merrell"``: :math:`q = 1 - \exp(-nm - 0.008\,n^3m^2)`, their general formula,
        used here at every age. ``"linear"``: :math:`q = 2nm/(2 + nm)`. ``"constant"``:
        :math:`q = 1 - e^{-nm}`.

    References
    ----------
    Reed and Merrell (1939).

    Examples
    --------
    >>> rates_to_probabilities(pd.Series({45: 0.022, 55: 0.041, 65: 0.1})).round(3).to_dict()
    {45: 0.201, 55: 0.345, 65: 1.0}
    """
    check_choice(msg("method"), method, _METHODS)
    mx = checked_death_rates(mx, "mx")
    n, m = np.diff(mx.index.values), mx.to_numpy()[:-1]
    if method == "linear":
        q = 2 * n * m / (2 + n * m)
    else:
        q = -np.expm1(-n * m - (method == "reed-merrell") * _REED_MERRELL * n**3 * m**2)
    if (fatal := (q >= 1) | (m > 2)).any():
        raise InputError(
            msg(
                "A rate of {value:g} at age {age} leaves no survivor.",
                m[fatal][0],
                mx.index[:-1][fatal][0],
            ),
            msg("Check that rates are per person, not per thousand; or use method='constant'."),
        )
    return by_age([*q, 1], mx.index, "qx")


def probabilities_to_rates(qx: pd.Series, *, method: str = "reed-merrell") -> pd.Series:
    """The inverse of `rates_to_probabilities`, for the closed groups.

    The last group is open, with a probability of 1, which says nothing of its rate.

    Examples
    --------
    >>> probabilities_to_rates(pd.Series({45: 0.201, 55: 0.345, 65: 1})).round(3).to_dict()
    {45: 0.022, 55: 0.041}
    """
    check_choice(msg("method"), method, _METHODS)
    ages, q = _closed(qx)
    n, hazard = np.diff(ages), -np.log1p(-q)
    if method == "linear":
        m = 2 * q / (n * (2 - q))
    else:
        curvature = (method == "reed-merrell") * _REED_MERRELL * n**3
        m = 2 * hazard / (n + np.sqrt(n**2 + 4 * curvature * hazard))
    return by_age(m, ages[:-1], "mx")


def split_probabilities(qx: pd.Series, *, keep_survivors: bool = False) -> pd.Series:
    r"""Divide ten-year probabilities of dying into five-year ones, by Henry's method.

    The middle five years of each group get :math:`{}_5q_{x+2.5} = 1 - \sqrt{1 - {}_{10}q_x}`.
    The usual groups are read off straight lines between those values; the two outermost
    continue the nearest line. A line cannot follow the dip in mortality at 10-14, so the two
    halves of 5-14 come out much too alike.

    Parameters
    ----------
    qx
        Probabilities of dying, ending with 1 in the open group. Groups that are not ten years
        wide are returned as they are. Ages 0-9 cannot be split this way.
    keep_survivors
        Rescale each pair so that survival over the ten years is unchanged. Henry's own method
        lowers it slightly.

    References
    ----------
    Louis Henry's method, as Byll Cataria, Razafimandimby and Sidibé (1979) give it.

    Examples
    --------
    >>> qx = pd.Series({35: 0.132, 45: 0.217, 55: 0.352, 65: 1})
    >>> split_probabilities(qx).round(3).loc[40:].to_dict()
    {40: 0.08, 45: 0.103, 50: 0.135, 55: 0.175, 60: 0.215, 65: 1.0}
    """
    ages, q = _closed(qx)
    wide = np.diff(ages) == 10
    if not wide.any():
        return by_age([*q, 1], ages, "qx")
    starts, middle = ages[:-1][wide], 1 - np.sqrt(1 - q[wide])
    if starts[0] < 5 or len(starts) < 2 or (np.diff(starts) != 10).any():
        raise InputError(
            msg(
                "Henry's method needs two or more successive ten-year groups, from age 5 or later."
            ),
            msg("For other groupings use life_table(...).single_years()."),
        )
    steps = np.diff(middle) / 4
    halves = np.array([middle - [steps[0], *steps], middle + [*steps, steps[-1]]])
    if (impossible := (halves < 0) | (halves >= 1)).any():
        warn(
            msg(
                "Henry's line leaves the range 0 to 1 in the ten years from age {age}; the "
                "value for their middle is used instead.",
                starts[impossible.any(axis=0)][0],
            )
        )
        halves = np.where(impossible, middle, halves)
    if keep_survivors:
        hazards = np.log1p(-halves)
        total = hazards.sum(axis=0)
        halves = -np.expm1(hazards / np.where(total < 0, total, 1) * np.log1p(-q[wide]))
    bounds = np.array([*ages[:-1][~wide], *starts, *(starts + 5), ages[-1]])
    order = bounds.argsort()
    return by_age(np.array([*q[~wide], *halves.ravel(), 1])[order], bounds[order], "qx")


def trapezoid_e0(lx: pd.Series, *, final_age: float = 75) -> float:
    r"""Life expectancy at birth with survivors taken as linear between the ages given.

    With ages 0, 1, 5, 15, ..., 65, or 0, 1, 5, 10, ..., 70, and :math:`l_0 = 1`, this is

    .. math::
        e_0 = 0.5 + 2.5\,l_1 + 7\,l_5 + 10\,(l_{15} + \dots + l_{55}) + 15\,l_{65}

        e_0 = 0.5 + 2.5\,l_1 + 4.5\,l_5 + 5\,(l_{10} + \dots + l_{65}) + 7.5\,l_{70}

    Parameters
    ----------
    lx
        Survivors from age 0, on any radix.
    final_age
        The mean age at death of those who reach the last age. 75 suits high mortality only.

    Warns
    -----
    DemographyWarning
        If over half of all births reach the last age: the result then rests on `final_age`.

    References
    ----------
    Byll Cataria, Razafimandimby and Sidibé (1979), part III, section C.

    Examples
    --------
    >>> alive = [1000, 760, 611, 544, 490, 451, 406, 333, 216]
    >>> round(trapezoid_e0(pd.Series(alive, [0, 1, *range(5, 75, 10)])), 1)
    32.2
    """
    lx = checked_survivors(lx, "lx")
    last = lx.index[-1]
    if lx.index[0] != 0:
        raise InputError(msg("lx does not start at birth."), msg("Add the survivors at age 0."))
    mend = msg("Give the mean age at death of those who reach {last}.", last)
    final_age = checked_number(final_age, "final_age", last + 0.5, max(last + 20, 110), mend)
    if lx.iloc[-1] > 0.5 and final_age == 75:
        warn(
            msg(
                "{share:.0%} of births reach age {age}, and are taken to die at 75 on average. "
                "That "
                "suits high mortality only: give final_age, or use life_table.",
                lx.iloc[-1],
                last,
            )
        )
    return float(np.trapezoid(lx.values, lx.index.values) + lx.iloc[-1] * (final_age - last))


def _closed(qx: pd.Series) -> tuple[Array, Array]:
    """All the ages, and the probabilities of the closed groups."""
    qx = checked_probabilities(qx, "qx")
    return qx.index.to_numpy(), qx.to_numpy()[:-1]
