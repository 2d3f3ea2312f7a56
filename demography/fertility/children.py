"""Fertility from the children enumerated: child-woman ratios and reverse survival."""

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts
from demography.ages.schedules import checked, checked_growth, checked_number, sum_ages, sum_between
from demography.errors import InputError, warn
from demography.messages import msg
from demography.mortality.gate import checked_survivors, person_years

_MOST_CHILDREN = 0.45  # under age 10; the United Nations' estimates reach 0.37


def child_woman_ratio(
    male: pd.Series, female: pd.Series, *, children: str = "0-4", women: str = "15-49"
) -> float:
    """Children of both sexes per woman, in the given ranges of age.

    Examples
    --------
    >>> male = female = pd.Series({0: 180, 5: 270, 15: 450, 50: 100})
    >>> child_woman_ratio(male, female)
    0.8
    """
    male = checked_counts(male, "male", oldest=False)
    female = checked_counts(female, "female", oldest=False)
    mothers = sum_ages(female, women, "female")
    if not mothers:
        raise InputError(msg("There are no women aged {women}.", women), msg("Check the counts."))
    return (sum_ages(male, children, "male") + sum_ages(female, children, "female")) / mothers


def reverse_survival(
    population: pd.Series,
    *,
    growth_rate: float,
    Lx: pd.Series | None = None,
    lx: pd.Series | None = None,
    tfr: float | None = None,
    birth_rate: float | None = None,
) -> pd.DataFrame:
    r"""The birth rates of the last ten years, from the children who survive.

    The children of each age group came from :math:`n P_x / {}_nL_x` births. The mean population
    of a period centred *t* years ago is :math:`P (1 + r)^{-t}`. Children who were missed, or
    moved from 0-4 to 5-9, pass straight into the result; the row 0-9 is the least affected.

    Parameters
    ----------
    population
        Persons of both sexes at all ages, with a group that starts at age 10.
    growth_rate
        The annual rate of growth *r*, per person.
    Lx, lx
        One of: person-years of both sexes for a radix of 1; or survivors at exact ages 0, 1, 5
        and 10, between which deaths are then spread evenly. That overstates survival to
        ages 0-4, so `Lx` is better.
    tfr, birth_rate
        Current total fertility and crude birth rate. If given, their ratio turns each birth
        rate into total fertility.

    Returns
    -------
    pandas.DataFrame
        For the periods ``0-4``, ``5-9`` and ``0-9`` years ago (only the last, if no group starts
        at age 5): ``births``, ``mean_population``, ``birth_rate`` and perhaps ``tfr``.

    References
    ----------
    Byll Cataria, Razafimandimby and Sidibé (1979), part III, section B.

    Examples
    --------
    >>> population = pd.Series({0: 170, 5: 140, 10: 690})
    >>> Lx = pd.Series({0: 4.25, 5: 4.0})
    >>> reverse_survival(population, Lx=Lx, growth_rate=0.025)["birth_rate"].round(4).to_dict()
    {'0-4': 0.0425, '5-9': 0.0421, '0-9': 0.0424}
    """
    population = checked_counts(population, "population")
    growth = 1 + checked_growth(growth_rate, "growth_rate")
    if (Lx is None) == (lx is None):
        raise InputError(
            msg("Reverse survival needs one life table."), msg("Give either Lx or lx.")
        )
    if Lx is None:
        Lx = _trapezoids(checked_survivors(lx, "lx"))
    everyone = population.to_numpy().sum()
    if (children := sum_ages(population, "0-9", "population")) >= everyone:
        raise InputError(msg("The population has no one aged 10 or more."), msg("Give all ages."))
    if children > _MOST_CHILDREN * everyone:
        warn(
            msg(
                "{share:.0%} of the population is under age 10, so the birth rates are too high. "
                "Give all ages, the last group being open.",
                children / everyone,
            )
        )
    shared = [age for age in checked(Lx, "Lx").index if 0 < age < 10 and age in population.index]
    bounds = np.array([0.0, *shared, 10])
    starts, ends = bounds[:-1], bounds[1:]
    survival = person_years(Lx, starts, ends, "Lx") / (ends - starts)
    if not survival.all():
        raise InputError(msg("No child survives in the life table."), msg("Check it."))
    births = sum_between(population, starts, ends, "population") / survival
    rows = {}
    for start, end in [(0, 5), (5, 10), (0, 10)] if 5 in shared else [(0, 10)]:
        born = births[(starts >= start) & (ends <= end)].sum()
        mean = everyone * growth ** (-(start + end) / 2)
        rows[f"{start}-{end - 1}"] = (born, mean, born / (end - start) / mean)
    columns = ["births", "mean_population", "birth_rate"]
    table = dict(zip(columns, np.array([*rows.values()]).T, strict=True))
    if tfr is not None and birth_rate is not None:
        checked_number(tfr, "tfr", 0, 20, msg("Give children per woman."))
        checked_number(birth_rate, "birth_rate", 0.001, 0.1, msg("Give births per person."))
        table["tfr"] = table["birth_rate"] * tfr / birth_rate
    elif tfr is not None or birth_rate is not None:
        raise InputError(msg("tfr and birth_rate go together."), msg("Give both, or neither."))
    return pd.DataFrame(table, pd.Index([*rows], name="years_ago"))


def _trapezoids(lx: pd.Series) -> pd.Series:
    """Person-years under age 10, with survivors linear between the ages given."""
    if not {0, 1, 5} <= set(lx.index) or lx.index[-1] < 10:
        raise InputError(
            msg("lx needs the ages 0, 1, 5, and 10 or a later one."),
            msg("Add them, or give Lx instead."),
        )
    bounds = np.array([*lx.index[lx.index < 10], 10])
    alive = np.interp(bounds, lx.index, lx)
    return pd.Series([*(np.diff(bounds) * (alive[:-1] + alive[1:]) / 2), 0], bounds)
