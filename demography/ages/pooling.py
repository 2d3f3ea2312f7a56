"""Bring surveys of different dates, coverage and age groups together.

The steps are those of Byll Cataria, Razafimandimby and Sidibé (1979), part II. Counts are a Series
by age, or a DataFrame with a column for each sex.
"""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

import numpy as np
import pandas as pd

from demography.ages.schedules import by_age, checked
from demography.ages.splitting import group_ages, split_ages
from demography.errors import InputError
from demography.messages import msg

Counts = TypeVar("Counts", pd.Series, pd.DataFrame)
DAYS_A_YEAR = 365.25


def _total(counts: Counts) -> float:
    columns = [counts] if isinstance(counts, pd.Series) else [counts[name] for name in counts]
    return float(sum(checked(column, "counts").sum() for column in columns))


def scale_counts(counts: Counts, *, total: float | None = None, extra: float = 0) -> Counts:
    r"""Scale counts to another total, keeping their structure: :math:`P'_x = P_x (T + E) / P`.

    One proportion does three jobs. It spreads people of unknown age over the known ages (`extra`,
    one sex at a time), gives residents the structure of everyone enumerated (`total`), and adds
    people whom a survey did not cover (`extra`).

    Parameters
    ----------
    counts
        Persons by age.
    total
        The number of persons whom the counts should add up to. By default, their own sum.
    extra
        Persons to add to that total.

    Examples
    --------
    >>> counts = pd.Series({0: 400, 15: 500, 60: 100})
    >>> scale_counts(counts, extra=50).tolist()
    [420.0, 525.0, 105.0]
    >>> scale_counts(counts, total=900).tolist()
    [360.0, 450.0, 90.0]
    """
    known = _total(counts)
    total = known if total is None else total
    if not (0 <= total < np.inf and 0 <= extra < np.inf):
        raise InputError(msg("total and extra are numbers of persons."), msg("Give zero or more."))
    if not known:
        raise InputError(
            msg("The counts are all zero, so they have no structure."), msg("Check them.")
        )
    return counts * (total + extra) / known


def move_to_date(counts: Counts, growth_rate: float, *, start: date, end: date) -> Counts:
    r"""Carry counts forwards or back in time with their structure fixed: :math:`P (1 + r)^t`.

    Parameters
    ----------
    counts
        Persons at `start`, which for a survey is the middle of its fieldwork.
    growth_rate
        Growth per person per year, compounded yearly.
    start, end
        The two dates.

    Examples
    --------
    >>> counts = pd.Series({0: 1000, 15: 2000})
    >>> move_to_date(counts, 0.02, start=date(1960, 8, 1), end=date(1964, 8, 1)).round().tolist()
    [1082.0, 2165.0]
    """
    _total(counts)
    if not abs(growth_rate) <= 0.2:
        raise InputError(
            msg("The growth rate is {growth_rate:g} a year.", growth_rate),
            msg("Give a proportion: 0.02 for 2%."),
        )
    return counts * (1 + growth_rate) ** ((end - start).days / DAYS_A_YEAR)


def regroup(counts: pd.Series, ages: Sequence[int], *, split: str = "monotone") -> pd.Series:
    """Counts in other age groups, by way of single years if a group has to be cut.

    >>> regroup(pd.Series({0: 200, 10: 200, 20: 90}), [0, 5, 20]).round(6).tolist()
    [100.0, 300.0, 90.0]
    """
    counts = checked(counts, "counts")
    if max(ages) > counts.index[-1]:
        raise InputError(
            msg(
                "The population's last group, {age}+, cannot be cut at {other}.",
                counts.index[-1],
                max(ages),
            ),
            msg("Give the population to a higher age, or end the other table at the same one."),
        )
    return group_ages(counts if {*ages} <= {*counts.index} else split_ages(counts, split), ages)


def pool_counts(counts: Sequence[pd.Series]) -> pd.Series:
    """Add up several surveys' counts in the finest age groups that they all share.

    Examples
    --------
    >>> five, ten = pd.Series({0: 5, 5: 4, 10: 3, 15: 9}), pd.Series({0: 20, 10: 30})
    >>> pool_counts([five, ten]).to_dict()
    {0: 29.0, 10: 42.0}
    """
    parts = [checked(part, "counts") for part in counts]
    if len({part.index[0] for part in parts}) != 1:
        raise InputError(
            msg("The surveys do not start at one age."),
            msg("Give one or more, all from the same age."),
        )
    shared = sorted(set.intersection(*({*part.index} for part in parts)))
    return by_age(np.sum([group_ages(part, shared) for part in parts], axis=0), shared)


def pool_rates(rates: Sequence[pd.Series], exposures: Sequence[pd.Series]) -> pd.Series:
    r"""Several surveys' rates as one: :math:`m_x = \sum_i E^i_x m^i_x / \sum_i E^i_x`.

    Events and exposures are added in the finest age groups that all the surveys share, so no
    survey is credited with more detail than it has. Mean parities pool in the same way.

    Parameters
    ----------
    rates
        Each survey's rates by age. The last group ends where the exposures do.
    exposures
        Each survey's persons at risk, in the groups of its rates or in finer ones.

    Examples
    --------
    >>> rates = [pd.Series({5: 0.01, 10: 0.02}), pd.Series({5: 0.03})]
    >>> exposures = [pd.Series({5: 100, 10: 100}), pd.Series({5: 200})]
    >>> pool_rates(rates, exposures).to_dict()
    {5: 0.0225}
    """
    if len(rates) != len(exposures):
        raise InputError(
            msg("rates and exposures differ in number."), msg("Give one of each per survey.")
        )
    schedules = [checked(schedule, "rates") for schedule in rates]
    weights = [group_ages(e, list(m.index)) for m, e in zip(schedules, exposures, strict=True)]
    exposed = pool_counts(weights)
    if not exposed.all():
        raise InputError(
            msg("No one is exposed at age {age}.", exposed.idxmin()), msg("Use wider age groups.")
        )
    return pool_counts([m * e for m, e in zip(schedules, weights, strict=True)]) / exposed
