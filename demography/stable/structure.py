"""The age structure and vital rates of a stable population."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts
from demography.ages.labels import check_codes
from demography.ages.schedules import (
    by_age,
    checked,
    checked_growth,
    checked_number,
    like,
    sum_between,
)
from demography.errors import InputError
from demography.messages import msg
from demography.mortality.gate import person_years
from demography.mortality.models import model_life_table
from demography.mortality.table import LifeTable


@dataclass(frozen=True, eq=False)
class StablePopulation:
    """The result of `stable_population`; `age_distribution` holds shares that sum to 1."""

    r: float
    birth_rate: float
    death_rate: float
    mean_age: float
    age_distribution: pd.Series = field(repr=False)


def stable_population(
    table: LifeTable | pd.Series, r: float, *, open_expectancy: float | None = None
) -> StablePopulation:
    r"""The one-sex population that a life table and a constant rate of growth lead to.

    .. math:: {}_nc_x = b \, e^{-r(x + n/2)} \, {}_nL_x

    The birth rate *b* makes the shares sum to 1. The open group sits at its lower bound plus
    its life expectancy.

    Parameters
    ----------
    table
        A life table from birth, or only its person-years ``Lx`` for a radix of 1.
    r
        The rate of growth per person, such as `lotka_r` gives.
    open_expectancy
        Life expectancy at the open age, needed only with bare person-years.

    References
    ----------
    Preston, Heuveline and Guillot (2001), *Demography*, box 7.2.

    Examples
    --------
    >>> table = model_life_table("west", sex="female", e0=50)
    >>> round(stable_population(table, 0).birth_rate, 4)
    0.02
    >>> round(stable_population(table, 0.02).birth_rate, 4)
    0.0361
    """
    r = checked_growth(r, "r")
    if isinstance(table, LifeTable):
        Lx = like(table.Lx, table.Lx.to_numpy() / table.lx.iloc[0])
        remaining = table.ex.iloc[-1] if open_expectancy is None else open_expectancy
    else:
        Lx, remaining = checked(table, "Lx"), open_expectancy
        check_codes(Lx.index, "Lx")
        person_years(table, Lx.index[:-1].to_numpy(), Lx.index[1:].to_numpy(), "Lx")
    remaining = checked_number(
        remaining, "open_expectancy", 0, 100, msg("Give life expectancy at the open age.")
    )
    ages = Lx.index.to_numpy(dtype=float)
    if ages[0] != 0 or not Lx.values.sum():
        raise InputError(msg("The life table does not start at birth."), msg("Give it from age 0."))
    centres = np.append((ages[:-1] + ages[1:]) / 2, ages[-1] + remaining)
    persons = Lx.to_numpy() * np.exp(-r * centres)
    birth_rate = float(1 / persons.sum())
    shares = like(Lx, persons * birth_rate, "share")
    return StablePopulation(r, birth_rate, birth_rate - r, float(shares.values @ centres), shares)


def fit_stable_population(
    counts: pd.Series, *, family: str, sex: str, e0: float, r: float, edition: int = 1983
) -> pd.Series:
    """Spread the counts of one sex over their age groups as a model stable population is spread.

    The total is kept, and the reported age structure is replaced altogether. That is sound only
    where fertility and mortality have long been constant and migration is slight: not in towns.

    Parameters
    ----------
    counts
        Persons from age 0 in any groups, the last being open.
    family, sex, e0, edition
        As for `model_life_table`.
    r
        The rate of natural increase, per person.

    References
    ----------
    Coale and Demeny (1966), *Regional Model Life Tables and Stable Populations*.

    Examples
    --------
    >>> counts = pd.Series({0: 380, 15: 590, 65: 30})
    >>> fit_stable_population(counts, family="north", sex="female", e0=40, r=0.02).round().tolist()
    [412.0, 554.0, 34.0]
    """
    counts = checked_counts(counts, "counts")
    if counts.index[0] != 0:
        raise InputError(msg("The counts do not start at age 0."), msg("Give every age."))
    table = model_for(counts.index, family, sex, e0, edition)
    shares = stable_population(table, r).age_distribution
    grouped = sum_between(shares, counts.index, [*counts.index[1:], np.inf], msg("the model"))
    return by_age(counts.sum() * grouped, counts.index, counts.name)


def model_for(ages: pd.Index, family: str, sex: str, e0: float, edition: int = 1983) -> LifeTable:
    """A model life table whose groups add up to those that start at `ages`."""
    table = model_life_table(family, sex=sex, e0=e0, edition=edition)
    if ages.isin(table.Lx.index).all():
        return table
    return table.single_years(open_age=max(100, ages[-1]))
