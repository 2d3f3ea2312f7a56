"""Preference for certain final digits in reported ages."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts
from demography.ages.labels import OLDEST
from demography.ages.schedules import age_range, checked
from demography.errors import InputError, check_choice
from demography.messages import msg


def whipple(counts: pd.Series, *, ages: str = "23-62", digits: Sequence[int] = (0, 5)) -> float:
    r"""Whipple's index: 100 without heaping, 500 if every age ends in 0 or 5.

    .. math:: 100 \, (P_{25} + P_{30} + \dots + P_{60}) \big/ \tfrac15 \sum_{23}^{62} P_x

    Parameters
    ----------
    counts
        Persons by single year of age; the last group is open.
    ages
        The range of ages to examine.
    digits
        The final digits whose attraction is measured.

    References
    ----------
    Siegel and Swanson (2004), *The Methods and Materials of Demography*, chapter 7.

    Examples
    --------
    >>> counts = pd.Series([160 if age % 5 == 0 else 85 for age in range(81)])
    >>> round(whipple(counts))
    160
    """
    single = _single_years(counts, ages)
    chosen = np.isin(single.index.to_numpy() % 10, digits)
    if not chosen.any() or not set(np.ravel(digits)) <= set(range(10)):
        raise InputError(
            msg("Ages {ages} do not end in {digits}.", ages, digits),
            msg("Give digits from 0 to 9."),
        )
    return float(100 * single[chosen].mean() / single.mean())


def digit_preference(
    counts: pd.Series, *, ages: str | None = None, spans: str = "equal"
) -> pd.DataFrame:
    """Myers' blended population by final digit of age.

    Digit *d* gets *d* + 1 times its count from the first decade on, plus 9 - *d* times its
    count from the second decade on. This cancels the advantage that low digits have in a
    population that shrinks with age.

    Parameters
    ----------
    counts
        Persons by single year of age; the last group is open.
    ages
        Two or more whole decades. By default 10-89, or as many of those decades as are closed.
    spans
        ``"equal"`` blends 10-79 with 20-89. ``"unequal"`` blends 10-89 with 20-89, as the US
        Census Bureau's spreadsheet SINGAGE does.

    Returns
    -------
    pandas.DataFrame
        By digit: the ``blended`` count, its ``percent`` and that percentage's ``excess`` over 10.

    Examples
    --------
    >>> counts = pd.Series([160 if age % 5 == 0 else 85 for age in range(81)])
    >>> digit_preference(counts)["percent"].round(1).tolist()[:3]
    [16.0, 8.5, 8.5]
    """
    check_choice(msg("spans"), spans, ["equal", "unequal"])
    if ages is None:
        last = checked(counts, "counts").loc[:OLDEST].index.to_numpy().max(initial=0)
        ages = f"10-{np.clip(last // 10 * 10, 30, 90) - 1}"
    single = _single_years(counts, ages)
    if single.index[0] % 10 or len(single) % 10 or len(single) < 20:
        raise InputError(
            msg("Ages {ages} are not two or more whole decades.", ages), msg('Try "10-69".')
        )
    decades, digit = single.to_numpy().reshape(-1, 10), np.arange(10)
    first = decades[:-1] if spans == "equal" else decades
    blended = (digit + 1) * first.sum(axis=0) + (9 - digit) * decades[1:].sum(axis=0)
    percent = 100 * blended / blended.sum()
    return pd.DataFrame(
        {"blended": blended, "percent": percent, "excess": percent - 10},
        index=pd.Index(digit, name="digit"),
    )


def myers(counts: pd.Series, *, ages: str | None = None, spans: str = "equal") -> float:
    """Myers' index: 0 without heaping, 90 if every age ends in the same digit.

    It is half the sum of the absolute excesses of `digit_preference`, which describes the
    arguments. Some sources, SINGAGE among them, print the whole sum, which is twice this.

    References
    ----------
    Siegel and Swanson (2004), *The Methods and Materials of Demography*, chapter 7.

    Examples
    --------
    >>> counts = pd.Series([160 if age % 5 == 0 else 85 for age in range(81)])
    >>> round(myers(counts), 1)
    12.0
    """
    return float(digit_preference(counts, ages=ages, spans=spans)["excess"].abs().sum() / 2)


def _single_years(counts: pd.Series, ages: str) -> pd.Series:
    counts = checked_counts(counts, "counts", oldest=False)
    first, last = age_range(ages)
    if last is None or not set(range(first, last + 2)) <= set(counts.index):
        raise InputError(
            msg(
                "The counts do not give every single year of ages {ages} below their open group.",
                ages,
            ),
            msg("Heaping shows only in single years as reported; give those, or narrow `ages`."),
        )
    single = counts.loc[first:last]
    if not single.sum():
        raise InputError(msg("No one is aged {ages}.", ages), msg("Check the counts."))
    return single
