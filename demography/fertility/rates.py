"""Summary measures of a schedule of fertility rates.

Rates are births per woman per year in groups of any width. The last group is as wide as the
one before it; a zero at the next age ends it elsewhere. Women are given at all ages, the last
group being open, in the groups of the rates or in finer ones.
"""

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts, checked_fertility
from demography.ages.schedules import (
    by_age,
    checked_number,
    closed_widths,
    like,
    midpoints,
    share_of_girls,
    sum_ages,
    sum_between,
)
from demography.ages.splitting import add_up, split_ages
from demography.errors import InputError, warn
from demography.messages import msg
from demography.resources import constants


def checked_shift(age_shift: float) -> float:
    """The years by which mothers were younger at the birth than when they were classed."""
    return checked_number(age_shift, "age_shift", 0, 2.5, msg("Give 0.5 for last year's births."))


def cumulated_fertility(rates: pd.Series, *, age_shift: float = 0) -> pd.Series:
    r"""Children per woman by the exact age that ends each group: :math:`\sum n \, {}_nf_x`.

    Parameters
    ----------
    rates
        Births per woman per year. The last group is as wide as the one before it.
    age_shift
        0.5 if last year's births are classed by the mother's age at the interview: she was
        half a year younger at the birth, so the groups end at 19.5, 24.5 and so on.

    Examples
    --------
    >>> cumulated_fertility(pd.Series({15: 0.1, 20: 0.3}), age_shift=0.5).to_dict()
    {19.5: 0.5, 24.5: 2.0}
    """
    rates = checked_fertility(rates, "rates")
    widths = closed_widths(rates)
    ends = rates.index + widths - checked_shift(age_shift)
    return by_age((rates.to_numpy() * widths).cumsum(), ends, "cumulated_fertility")


def total_fertility_rate(rates: pd.Series) -> float:
    r"""Children per woman over all ages: :math:`\sum n \, {}_nf_x`.

    The last group is as wide as the one before it; a zero at the next age ends it elsewhere.

    Examples
    --------
    >>> total_fertility_rate(pd.Series({15: 0.2, 25: 0.25, 35: 0.1, 45: 0.02, 50: 0}))
    5.6
    """
    rates = checked_fertility(rates, "rates")
    return float((rates.values * closed_widths(rates)).cumsum()[-1])


def gross_reproduction_rate(rates: pd.Series, *, sex_ratio_at_birth: float = 105) -> float:
    """Daughters per woman without mortality: total fertility times the share of girls.

    Examples
    --------
    >>> round(gross_reproduction_rate(pd.Series({20: 0.25, 30: 0.16})), 2)
    2.0
    """
    return total_fertility_rate(rates) * share_of_girls(sex_ratio_at_birth)


def mean_age_at_childbearing(rates: pd.Series, *, age_shift: float = 0) -> float:
    """The mean of the groups' central ages, weighted by their fertility, less `age_shift`.

    Examples
    --------
    >>> mean_age_at_childbearing(pd.Series({20: 0.3, 30: 0.1}))
    27.5
    """
    rates = checked_fertility(rates, "rates")
    if not rates.values.any():
        raise InputError(
            msg("Every rate is zero, so there is no mean age."), msg("Check the rates.")
        )
    weights = rates.to_numpy(dtype=float) * closed_widths(rates)
    return float(np.average(midpoints(rates), weights=weights) - checked_shift(age_shift))


def births_by_age(rates: pd.Series, women: pd.Series) -> pd.Series:
    """Births a year in each age group of the rates.

    Parameters
    ----------
    rates
        Births per woman per year.
    women
        Women by age, in the groups of the rates or in finer ones. The last group is open.

    Examples
    --------
    >>> women = pd.Series({0: 900, 20: 300, 30: 200, 40: 400})
    >>> births_by_age(pd.Series({20: 0.3, 30: 0.1}), women).to_dict()
    {20: 90.0, 30: 20.0}
    """
    rates, women = checked_fertility(rates, "rates"), _women(women)
    fertile = rates.to_numpy() > 0
    starts, exposed = rates.index.to_numpy()[fertile], np.zeros(len(rates))
    exposed[fertile] = sum_between(women, starts, starts + closed_widths(rates)[fertile], "women")
    return like(rates, rates.values * exposed, "births")


def crude_birth_rate(rates: pd.Series, women: pd.Series, population: float) -> float:
    """Births a year per person, in a `population` of both sexes and all ages.

    Given the women and the total of a standard population, this is the directly standardised
    birth rate.

    Examples
    --------
    >>> women = pd.Series({0: 900, 20: 300, 30: 200, 40: 400})
    >>> crude_birth_rate(pd.Series({20: 0.3, 30: 0.1}), women, 4000)
    0.0275
    """
    rates, women = checked_fertility(rates, "rates"), _women(women)
    births = births_by_age(rates, women).sum()
    least = max(women.sum() * (1 - 1e-9), 1e-300)
    mend = msg("Give the total of both sexes.")
    population = checked_number(population, "population", least, np.inf, mend)
    if population < 1.2 * women.sum() and not _only_girls(births, women):
        warn(msg("population is hardly more than the women. Give the total of both sexes."))
    return float(births / population)


def _only_girls(births: float, women: pd.Series) -> bool:
    """Whether the births are about as many as a year's girls, as in a model of one sex."""
    return len(women) > 1 and women.index[0] == 0 and births < 1.6 * women.iloc[0] / women.index[1]


def general_fertility_rate(rates: pd.Series, women: pd.Series, *, ages: str = "15-49") -> float:
    """All births of a year per woman of childbearing `ages`.

    Examples
    --------
    >>> women = pd.Series({0: 700, 15: 200, 20: 300, 30: 200, 40: 100, 50: 300})
    >>> general_fertility_rate(pd.Series({20: 0.3, 30: 0.1}), women)
    0.1375
    """
    rates, women = checked_fertility(rates, "rates"), _women(women)
    return _births_per(rates, women, sum_ages(women, ages, "women"))


def standardised_birth_rate(rates: pd.Series, women: pd.Series) -> float:
    """The United Nations' sex-age adjusted birth rate, per person.

    Births are divided by a weighted sum of the women aged 15-19 to 40-44, with weights 1, 7, 7,
    6, 4 and 1. It is of the size of a crude birth rate, but nearly free of the age structure.
    For direct standardisation, give `crude_birth_rate` the standard population.

    Examples
    --------
    >>> women = pd.Series(100, index=range(0, 55, 5))
    >>> round(standardised_birth_rate(pd.Series({20: 0.32, 30: 0.2}), women), 3)
    0.04
    """
    rates, women = checked_fertility(rates, "rates"), _women(women)
    table = constants("un_birth_rate_weights")
    ages = table["age"].to_numpy()
    groups = sum_between(women, ages, ages + 5, "women")
    return _births_per(rates, women, groups @ table["weight"].to_numpy())


def fertility_from_15(rates: pd.Series, women: pd.Series, *, method: str = "sprague") -> pd.Series:
    r"""Restate a first group that starts before 15, such as 14-19, as starting at 15.

    All its births are credited to the women aged 15 and over:
    :math:`f_{15-19} = f_{14-19} \, W_{14-19} / W_{15-19}`.

    Parameters
    ----------
    rates
        Births per woman per year. Rates that start at 15 or later are returned as they are.
    women
        Women by age, from age 0.
    method
        How `split_ages` finds the girls under 15 in the group. Ten-year groups of women need
        ``"monotone"``.

    References
    ----------
    Byll Cataria, Razafimandimby and Sidibé (1979), part III, section B.

    Examples
    --------
    >>> women = pd.Series(500, index=range(0, 55, 5))
    >>> fertility_from_15(pd.Series({14: 0.15, 20: 0.3, 25: 0.25}), women).round(3).to_dict()
    {15: 0.18, 20: 0.3, 25: 0.25}
    """
    rates, women = checked_fertility(rates, "rates"), _women(women)
    start = rates.index[0]
    if start >= 15:
        return rates
    end = start + closed_widths(rates)[0]
    if end <= 15:
        raise InputError(
            msg("The first group of the rates lies wholly below age 15."),
            msg("Add its births to those of the next group, or keep it as it is."),
        )
    # The oldest groups have no bearing on age 14, and may be irregular.
    single = split_ages(add_up(women, women.index[women.index <= 50]), method)
    everyone, older = sum_between(single, [start, 15], [end, end], "women")
    if not older:
        raise InputError(
            msg("There are no women aged 15-{end:g}.", end - 1), msg("Check the counts.")
        )
    first = rates.iloc[0] * everyone / older
    return by_age([first, *rates.iloc[1:]], [15, *rates.index[1:]], rates.name)


def _women(women: pd.Series) -> pd.Series:
    return checked_counts(women, "women", oldest=False)


def _births_per(rates: pd.Series, women: pd.Series, denominator: float) -> float:
    if not denominator:
        raise InputError(msg("There are no women of childbearing age."), msg("Check the counts."))
    return float(births_by_age(rates, women).values.sum() / denominator)
