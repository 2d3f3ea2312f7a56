"""Model age patterns of fertility that change with its level."""

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.schedules import Array, by_age, checked_number, number
from demography.errors import InputError, check_choice
from demography.messages import msg
from demography.resources import constants

PATTERNS = ("sub-Saharan Africa", "Arab", "Asia", "average")
AGES = np.arange(15, 50, 5)


@cache
def _tabulated(pattern: str) -> tuple[Array, Array]:
    """The levels of total fertility that a pattern has, and each group's share at each."""
    table = constants("un_fertility_age_patterns")
    table = table[table.pattern == pattern].pivot(index="tfr", columns="age", values="percent")
    return table.index.to_numpy(float), table.div(table.sum(axis=1), axis=0)[AGES].to_numpy().T


def pattern_shares(pattern: str, tfr: ArrayLike) -> Array:
    """The share of total fertility in each group 15-19 to 45-49, on a new last axis of `tfr`.

    >>> pattern_shares("average", [[7, 6, 5]]).shape
    (1, 3, 7)
    """
    check_choice(msg("fertility pattern"), pattern, PATTERNS)
    levels = np.asarray(tfr, dtype=float)
    if not (np.isfinite(levels) & (levels >= 0)).all():
        raise InputError(
            msg("Total fertility is negative or missing."), msg("Give children per woman.")
        )
    known, shares = _tabulated(pattern)
    return np.stack([np.interp(levels, known, group) for group in shares], axis=-1)


def model_fertility(pattern: str, *, tfr: float) -> pd.Series:
    """Fertility rates at 15-19 to 45-49 from a United Nations model pattern.

    As fertility falls, births gather in the twenties. The shares are tabulated at total
    fertilities of 2 to 7; they are linear between those levels and constant outside them.

    Parameters
    ----------
    pattern
        ``"sub-Saharan Africa"``, ``"Arab"``, ``"Asia"``, or their ``"average"``.
    tfr
        Children per woman.

    Returns
    -------
    pandas.Series
        Births per woman per year; five times their sum is `tfr`.

    References
    ----------
    The United Nations patterns as shipped in Spectrum's DemProj (Avenir Health); one source,
    not checked against print.

    Examples
    --------
    >>> model_fertility("average", tfr=5).round(3).tolist()
    [0.101, 0.233, 0.245, 0.204, 0.137, 0.066, 0.013]
    """
    shares = pattern_shares(pattern, number(tfr, "tfr"))
    tfr = checked_number(tfr, "tfr", 0, 20, msg("Give children per woman."))
    return by_age(shares * tfr / 5, AGES, "fertility")
