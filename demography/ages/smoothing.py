"""Smoothing five-year counts by dividing each ten-year group afresh."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts
from demography.ages.schedules import Array, by_age
from demography.ages.splitting import add_up
from demography.errors import InputError, check_choice, warn
from demography.messages import msg

SMOOTHING_METHODS = ("arriaga", "carrier-farrag", "karup-king-newton")


def smooth_ages(counts: pd.Series, method: str = "arriaga") -> pd.Series:
    r"""Smooth an age distribution, keeping the total of every ten-year group.

    With :math:`A, B, C` three successive ten-year groups, the older half of :math:`B` is

    - ``"arriaga"``: :math:`(-A + 11B + 2C)/24`, with one-sided forms at the two ends;
    - ``"carrier-farrag"``: :math:`B / (1 + (A/C)^{1/4})`;
    - ``"karup-king-newton"``: :math:`B/2 - (A - C)/16`.

    Parameters
    ----------
    counts
        Persons in ten-year or finer groups, the last being open.
    method
        One of the three above.

    Returns
    -------
    pandas.Series
        Persons in five-year groups. What a method cannot reach is returned unsmoothed: the
        open group, an odd group before it and, except with Arriaga's formulas, the first and
        last ten years. So is, with a warning, a decade where a half would be negative.

    References
    ----------
    The conventions are those of the US Census Bureau's spreadsheet AGESMTH.

    Examples
    --------
    >>> counts = pd.Series({0: 50, 5: 70, 10: 40, 15: 56, 20: 45, 25: 27, 30: 99})
    >>> smooth_ages(counts).round().tolist()
    [63.0, 57.0, 51.0, 45.0, 39.0, 33.0, 99.0]
    """
    check_choice(msg("smoothing method"), method, SMOOTHING_METHODS)
    counts = checked_counts(counts, "counts")
    tens = add_up(counts, 10).iloc[:-1]
    if len(tens) < 3:
        raise InputError(
            msg("Smoothing needs thirty years of closed age groups."), msg("Give more ages.")
        )
    older = by_age(older_halves(tens.to_numpy(), method), tens.index)
    if (impossible := (older < 0) | (older > tens)).any():
        warn(left_unsmoothed(method, tens.index[impossible]))
    ages = counts.index
    kept = ages[((ages - ages[0]) % 5 == 0) | (ages == ages[-1])]
    result = add_up(counts, kept).to_dict()
    for age, half in older[~impossible].dropna().items():
        result[age], result[age + 5] = tens[age] - half, half
    return by_age([result[age] for age in sorted(result)], sorted(result), counts.name)


def left_unsmoothed(method: str, ages: Iterable[int]) -> str:
    """The remark on decades in which a half would be negative."""
    return msg(
        "The {method} formula gives a negative count in the ten years from age {ages}, "
        "which are left unsmoothed.",
        method,
        ", ".join(map(str, ages)),
    )


def older_halves(tens: Array, method: str) -> Array:
    """The older half of each ten-year group, on the first axis; NaN where the method gives none."""
    before, this, after = tens[:-2], tens[1:-1], tens[2:]
    older = np.full(tens.shape, np.nan)
    if method == "arriaga":
        older[1:-1] = (-before + 11 * this + 2 * after) / 24
        older[0] = (8 * tens[0] + 5 * tens[1] - tens[2]) / 24
        older[-1] = tens[-1] - (8 * tens[-1] + 5 * tens[-2] - tens[-3]) / 24
    elif method == "carrier-farrag":
        both = before**0.25 + after**0.25
        older[1:-1] = this * (after**0.25 / np.where(both > 0, both, np.nan))
    else:
        older[1:-1] = this / 2 - (before - after) / 16
    return older
