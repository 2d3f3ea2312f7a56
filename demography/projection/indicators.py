"""Indicators of a projection, as arrays whose last axis is the year. NaN means there is none."""

import numpy as np

from demography.ages.schedules import SEXES, Array, age_range
from demography.errors import InputError, check_choice
from demography.messages import msg
from demography.projection.assumptions import Rates
from demography.projection.cohorts import Projection
from demography.projection.layout import running
from demography.projection.step import Step
from demography.stable.reproduction import solve_lotka

EARLY_AGES = 6  # indicators need survivors only to age 5


def _over(top: Array | float, bottom: Array) -> Array:
    return top / (bottom if bottom.min() > 0 else np.where(bottom > 0, bottom, np.nan))


def _from_second_year(values: Array) -> Array:
    return np.concatenate([np.full((*values.shape[:-1], 1), np.nan), values], axis=-1)


def folded(population: Array, open_age: int) -> Array:
    """A population by single age, with everyone from `open_age` in the last group."""
    if population.shape[-1] == open_age + 1:
        return population
    return np.add.reduceat(population, np.arange(open_age + 1), axis=-1)


def counted(population: Array, ages: str | None, sex: str | None) -> Array:
    """The people of a range of ages and a sex, from an array that ends in sex and single age."""
    first, last = (0, None) if ages is None else age_range(ages)
    open_age = population.shape[-1] - 1
    if (first if last is None else last + 1) > open_age:
        raise InputError(
            msg("The ages {ages} cut the open group, {open_age}+.", ages, open_age),
            msg("Choose others."),
        )
    if sex is not None:
        check_choice(msg("sex"), sex, SEXES)
        return population[..., SEXES.index(sex), first : None if last is None else last + 1].sum(-1)
    return population[..., first : None if last is None else last + 1].sum(axis=(-2, -1))


def median_age(by_age: Array) -> Array:
    """The median of counts by single age on the last axis; none if it is in the open group."""
    half = by_age.sum(axis=-1) / 2
    left, first, closed = half, 0, by_age.shape[-1] - 1
    while first < closed - 5:  # pass quickly over ages that are below every median
        if (rest := left - by_age[..., first : first + 5].sum(axis=-1)).min() <= 0:
            break
        left, first = rest, first + 5
    median = np.full_like(half, first)
    for age in range(first, closed, 10):  # and then add the part of each age that is below it
        people = by_age[..., age : min(age + 10, closed)] + 1e-100
        short = np.empty_like(people)
        short[..., 0], short[..., 1:] = left, people[..., :-1]
        left = running(np.subtract, short)[..., -1] - people[..., -1]
        median += np.divide(short, people, out=short).clip(0, 1, out=short).sum(axis=-1)
        if left.max() <= 0:
            break
    return np.where((left <= 0) & (half > 0), median, np.nan)


def structure_indicators(by_age: Array, by_sex: Array) -> dict[str, Array]:
    """Size and structure, from a population by single age and the same by sex."""
    young, working, old = (
        by_age[..., a:b].sum(axis=-1) for a, b in ((0, 15), (15, 65), (65, None))
    )
    return {
        "population": by_sex.sum(axis=-1),
        "sex_ratio": 100 * _over(by_sex[..., 0], by_sex[..., 1]),
        "median_age": median_age(by_age),
        "dependency_ratio": _over(young + old, working),
        "child_dependency_ratio": _over(young, working),
        "old_age_dependency_ratio": _over(old, working),
    }


def growth_rate(before: Array, after: Array) -> Array:
    """The exponential growth between two totals a year apart."""
    return np.log(_over(np.where(after > 0, after, np.nan), before))


def population_indicators(population: Array) -> dict[str, Array]:
    """Size, growth and age structure, from a population by year, sex and single age."""
    found = structure_indicators(population.sum(axis=-2), population.sum(axis=-1))
    total = found["population"]
    growth = _from_second_year(growth_rate(total[..., :-1], total[..., 1:]))
    first = {"population": total, "growth_rate": growth, "doubling_time": _over(np.log(2), growth)}
    return first | found


def step_indicators(events: Step | Projection, lived: Array) -> dict[str, Array]:
    """Events, and their rates for so many person-years."""
    births, deaths = events.births.sum(axis=-1), events.deaths.sum(axis=-1)
    return {
        "births": births,
        "deaths": deaths,
        "net_migration": events.net_migration.sum(axis=-1),
        "net_migration_male": events.net_migration[..., 0],
        "net_migration_female": events.net_migration[..., 1],
        "unmet_emigration": events.unmet_emigration.sum(axis=-1),
        "cbr": _over(births, lived),
        "cdr": _over(deaths, lived),
        "natural_increase": _over(births - deaths, lived),
    }


def event_indicators(projection: Projection) -> dict[str, Array]:
    """The events of the twelve months before each mid-year, and their rates per person-year."""
    total = projection.population.sum(axis=(-2, -1))
    events = step_indicators(projection, (total[..., 1:] + total[..., :-1]) / 2)
    return {name: _from_second_year(values) for name, values in events.items()}


def migration_indicators(net: Array, internal: Array) -> dict[str, Array]:
    """An area's net migration in its two parts."""
    return {"net_internal_migration": internal, "net_international_migration": net - internal}


def rate_indicators(rates: Rates) -> dict[str, Array]:
    """Fertility, reproduction and mortality as these rates give them."""
    fertile = slice(10, 60)
    ages, fertility = np.arange(10.5, 60), rates.fertility[..., fertile]
    girls = 100 / (100 + rates.sex_ratio_at_birth)

    def both(by_sex: Array) -> Array:
        return by_sex[..., 0] * (1 - girls) + by_sex[..., 1] * girls

    tfr, e0 = fertility.sum(axis=-1), rates.Lx.sum(axis=-1)
    maternity = fertility * rates.Lx[..., 1, fertile]
    maternity *= girls[..., None]
    return {
        "tfr": tfr,
        "grr": tfr * girls,
        "nrr": maternity.sum(axis=-1),
        "lotka_r": solve_lotka(maternity, ages),
        "mean_age_at_childbearing": _over(np.einsum("...a,a->...", fertility, ages), tfr),
        "sex_ratio_at_birth": rates.sex_ratio_at_birth,
        "e0_male": e0[..., 0],
        "e0_female": e0[..., 1],
        "e0": both(e0),
        "infant_mortality": 1 - both(rates.lx[..., 1]),
        "under_five_mortality": 1 - both(rates.lx[..., 5]),
        **rates.details,
    }
