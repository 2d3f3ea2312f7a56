"""From age groups to single years of age, and back."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from demography.ages.arrays import as_array
from demography.ages.gate import check_addable, checked_counts
from demography.ages.labels import OLDEST
from demography.ages.schedules import Array, by_age, checked, whole_number
from demography.errors import InputError, check_choice, warn
from demography.messages import msg
from demography.resources import constants

_TABLES = {
    "sprague": "sprague",
    "beers": "beers_ordinary",
    "beers-modified": "beers_modified",
    "karup-king": "karup_king",
}
SPLIT_METHODS = ("monotone", *_TABLES)


def split_ages(counts: pd.Series, method: str = "monotone") -> pd.Series:
    """Split counts by age group into single years of age.

    Parameters
    ----------
    counts
        Persons by age group. The last group is open, and is returned as it is.
    method
        ``"monotone"`` differences a cubic spline through the cumulated counts, whose slopes are
        limited so that it never falls (Hyman's filter). It takes any grouping, keeps every group's
        total and is never negative. ``"sprague"``, ``"beers"`` and ``"karup-king"`` apply the
        published multipliers (Siegel and Swanson, 2004, appendix C) to five-year groups, of which
        the first may come as 0 and 1-4. They keep the totals too, but can go below zero, with a
        warning. ``"beers-modified"`` also smooths, and so keeps only the grand total.

    Returns
    -------
    pandas.Series
        Persons by single year of age. Counts that are already single are unchanged.

    Examples
    --------
    >>> single = split_ages(pd.Series({0: 500, 5: 400, 10: 300, 15: 900}))
    >>> single.round().loc[[0, 1, 2, 3, 4, 15]].tolist()
    [108.0, 104.0, 100.0, 96.0, 92.0, 900.0]
    """
    check_choice(msg("splitting method"), method, SPLIT_METHODS)
    counts = checked_counts(counts, "counts")
    ages, values = counts.index.to_numpy(), counts.to_numpy()
    if (np.diff(ages) == 1).all():
        return counts
    return by_age(split_array(ages, values, method), np.arange(ages[0], ages[-1] + 1), counts.name)


def split_array(ages: Array, values: Array, method: str) -> Array:
    """`split_ages` for counts that have passed the gate."""
    if method == "monotone":
        return np.append(_monotone(ages, values[:-1]), values[-1])
    return np.append(_osculatory(ages, values[:-1], method), values[-1])


def group_ages(counts: pd.Series, ages: int | Sequence[int] = 5) -> pd.Series:
    """Add counts up into wider age groups, the last of which is open.

    Parameters
    ----------
    counts
        Persons, births, deaths or person-years by age. Rates cannot be added up.
    ages
        The width of the new groups, or their lower bounds. No group is ever cut in two, and no
        one is left out: the bounds are among those of `counts`, and start where they do.

    Examples
    --------
    >>> counts = pd.Series({0: 20, 1: 70, 5: 80, 10: 60, 15: 200})
    >>> group_ages(counts).to_dict()
    {0: 90.0, 5: 80.0, 10: 60.0, 15: 200.0}
    >>> group_ages(counts, [0, 10]).to_dict()
    {0: 170.0, 10: 260.0}
    """
    periods = checked(counts, "counts", signed=True).index[0] > OLDEST  # years add up as well
    counts = checked_counts(counts, "counts", signed=True, oldest=not periods)
    grouped = add_up(counts, ages)
    if len(grouped) < len(counts):
        check_addable(counts, "counts")
    return grouped


def add_up(counts: pd.Series, ages: int | Sequence[int]) -> pd.Series:
    """`group_ages` for counts that have passed the gate."""
    old = counts.index.values
    if np.isscalar(ages):
        ages = whole_number(ages, "ages", -np.inf)
        if ages < 1:
            raise InputError(
                msg("An age group cannot be {ages} years wide.", ages), msg("Give 1 or more.")
            )
        new = np.arange(old[0], old[-1] + 1, ages)
    else:
        new = as_array(ages, "ages")
    if new.ndim != 1 or not new.size or new[0] != old[0] or not (new[1:] > new[:-1]).all():
        raise InputError(
            msg("The new age groups do not rise from age {age}, where the counts start.", old[0]),
            msg("Give a width, or every lower bound in order."),
        )
    if cut := sorted({*new.tolist()} - {*old.tolist()}):
        raise InputError(
            msg("No group of the counts starts at age {age:g}.", cut[0]),
            msg("Choose bounds that the counts have, or use split_ages first."),
        )
    totals = np.add.reduceat(counts.values, np.searchsorted(old, new))
    return by_age(totals, new.astype(int), counts.name)


@cache
def _splines(ages: tuple[int, ...]) -> tuple[Array, Array]:
    """Two matrices for cubics with knots at these ages, which are linear in their data.

    The first takes the values and the two end slopes to a spline's slopes at the knots. The second
    takes values and slopes to the cubic at every single age.
    """
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    *values, first, last = np.eye(len(ages) + 2)
    slopes = CubicSpline(ages, values, bc_type=((1, first), (1, last)))(ages, 1)
    curve = CubicHermiteSpline(ages, *np.split(np.eye(2 * len(ages)), 2))
    return slopes, curve(np.arange(ages[0], ages[-1] + 1))


def _monotone(ages: Array, closed: Array) -> Array:
    to_slopes, to_curve = _splines(tuple(map(int, ages)))
    cumulated, widths = np.append(0.0, closed.cumsum()), np.diff(ages)
    mean, width = (
        each[[1 % len(each), *range(len(each)), -2 % len(each)]]
        for each in (closed / widths, widths)
    )
    # A free spline swings wildly at its ends when ages are heaped. Each end instead continues the
    # line through its two nearest groups, down to a third of the outer one's mean at least.
    outer, inner = [1, -2], [0, -1]
    ends = mean[outer] + (mean[outer] - mean[inner]) * width[outer] / (width[outer] + width[inner])
    first, last = np.maximum(ends, mean[outer] / 3)
    slopes = to_slopes @ np.append(cumulated, [first, last])
    # A cubic cannot fall if its slopes at both ends are from 0 to 3 times its mean slope.
    mean[inner] = mean[outer]
    slopes = slopes.clip(0, 3 * np.minimum(mean[:-1], mean[1:]))
    single = np.diff(to_curve @ np.append(cumulated, slopes)).clip(min=0)
    # Differencing loses the digits of a small group that follows large ones: restore its total.
    group = np.repeat(np.arange(len(closed)), np.diff(ages).astype(int))
    single[np.bincount(group, single)[group] == 0] = 1
    return single / np.bincount(group, single)[group] * closed[group]


def _osculatory(ages: Array, closed: Array, method: str) -> Array:
    infants = None
    if ages[:3].tolist() == [0, 1, 5]:
        infants = closed[0]
        ages, closed = np.delete(ages, 1), np.append(closed[:2].sum(), closed[2:])
    least = 3 if method == "karup-king" else 5
    if (np.diff(ages) != 5).any() or len(closed) < least:
        raise InputError(
            msg(
                "The {method} multipliers need at least {least} closed groups, all of five years.",
                method,
                least,
            ),
            msg('Use method="monotone", which takes any grouping.'),
        )
    single = _multipliers(method, len(closed)) @ closed
    if infants is not None:
        children = single[1:5].sum()
        single[1:5] = (closed[0] - infants) * (single[1:5] / children if children else 0.25)
        single[0] = infants
    if (negative := single < -1e-12 * closed.max()).any():
        warn(
            msg(
                'The {method} multipliers give a negative count at age {age}. The "monotone" '
                "method never does.",
                method,
                ages[0] + negative.argmax(),
            ),
        )
    return single


@cache
def _multipliers(method: str, groups: int) -> Array:
    """The matrix that takes so many closed five-year groups to single years."""
    table = constants("graduation_multipliers")
    rows = table[table["method"] == _TABLES[method]].to_records()
    panels = {name: rows[rows["panel"] == name] for name in {*rows["panel"]}}
    ends = {0: "first", 1: "second", groups - 2: "next_to_last", groups - 1: "last"}
    matrix = np.zeros((5 * groups, groups))
    for group in range(groups):
        panel = panels.get(ends.get(group, "middle"), panels["middle"])
        matrix[5 * group + panel["year_in_group"], group + panel["group_offset"]] = panel["weight"]
    return matrix
