"""Rows lost from a schedule. A bare lower bound then stretches the group before the gap."""

import traceback
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.schedules import Array
from demography.errors import warn
from demography.messages import msg


def lost_age(ages: ArrayLike, *, ends: bool = False) -> int | None:
    """The age that is missing where one or two groups break a run of equal ones.

    Real tables often widen their first or last group, so those are judged only with `ends`.

    >>> lost_age([15, 20, 25, 35, 40, 45]), lost_age([0, 1, 5, 15, 25, 35, 45])
    (30, None)
    """
    bounds = ages.values if isinstance(ages, pd.Index) else np.asarray(ages)
    return _lost_age(tuple(bounds.tolist()), ends)


@lru_cache(maxsize=256)
def _lost_age(ages: tuple[float, ...], ends: bool) -> int | None:
    bounds = np.array(ages)
    if infants := len(bounds) > 2 and bounds[1] == 1 and bounds[2] >= 5:
        bounds = np.append(0, bounds[2:])
    widths = np.diff(bounds)
    if len(widths) < 5:
        return None
    usual = np.sort(widths)[len(widths) // 2]
    wide = np.flatnonzero((widths == 2 * usual) | (widths == 3 * usual))
    if usual not in (1, 5) or len(wide) > 1 + (len(widths) > 12):
        return None
    for at in wide:
        beside = np.append(widths[:at][-1:], widths[at + 1 : at + 2])
        inside = len(beside) == 2 and bounds[at] != 5  # 5-14 is a usual group
        if (beside == usual).all() and (inside or ends or (infants and not at)):
            return int(bounds[at] + usual)
    return None


def lost_from_births(rates: pd.Series) -> int | None:
    """`lost_age` for fertility, whose last group is closed unless a zero ends it."""
    ages, values = rates.index.values, rates.values
    if ages[0] == 14 and 15 not in ages:  # 14-19 stands for 15-19
        ages = np.append(15, ages[1:])
    return lost_age(ages, ends=bool(values[0] and values[-1]))


def only_infants(mx: pd.Series, people: Array | None = None) -> bool:
    """Whether the death rate at 0-4 is as high as only infants' are, as if 1-4 had been lost.

    The limit follows the rate at 5-19, and lies just above the United Nations' estimates and the
    nine families of model tables. `people` at risk, if known, widen it by two standard errors.
    """
    m = mx.to_numpy()
    if mx.index.to_numpy()[:5].tolist() != [0, 5, 10, 15, 20] or not m[1:4].all():
        return False
    later = m[1:4].mean()
    if people is not None:
        later = (later**0.5 + max(people[1:4].sum(), 1) ** -0.5) ** 2
    return bool(1 > m[0] > max(0.02, 3.9 * later**0.7, 116 * later**1.3))


def lost_from_counts(counts: pd.Series) -> int | None:
    """`lost_age` for counts, unless the wide group holds as many as its width should."""
    if (age := lost_age(counts.index)) is None or (at := counts.index.searchsorted(age) - 1) < 2:
        return None
    before, wide, after = counts.iloc[at - 1 : at + 2]
    return age if 0 < wide < 0.7 * (before + after) else None


def check_lost(age: int | None, name: str) -> None:
    """Warn of a lost row. Not in a study, whose reader has seen the groups' full labels."""
    if age is None or any(
        frame.f_globals.get("__name__", "").startswith("demography.studies.")
        for frame, _ in traceback.walk_stack(None)
    ):
        return
    warn(
        msg(
            "{name} seems to lack the row for age {age}, so the group before it is taken to cover "
            "that age too. Put the row back. If the group is really so wide, the result stands.",
            name,
            age,
        )
    )
