"""The components of a projection's growth: momentum, fertility, mortality and migration."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from demography.ages.schedules import Array
from demography.projection.assumptions import Plan, Rates, model_fertility_rates
from demography.projection.indicators import folded
from demography.projection.outcome import years_of

COMPONENTS = ("momentum", "fertility", "mortality", "migration")


def _at_replacement(rates: Rates) -> Rates:
    """Each year's fertility scaled to a net reproduction rate of 1 under that year's mortality."""
    ages = rates.fertility.shape[-1]
    pattern = np.where(
        rates.fertility.any(axis=-1, keepdims=True),
        rates.fertility,
        model_fertility_rates("average", np.array(2.0), ages),
    )
    nrr = (pattern * rates.Lx[:, 1, :ages]).sum(axis=-1) * 100 / (100 + rates.sex_ratio_at_birth)
    return replace(rates, fertility=pattern / nrr[:, None])


def _at_base_mortality(rates: Rates) -> Rates:
    lx, Lx = (np.broadcast_to(each[0], each.shape) for each in (rates.lx, rates.Lx))
    return _at_replacement(replace(rates, lx=lx, Lx=Lx))


def _closed(plan: Plan, change: Callable[[Rates], Rates]) -> Array:
    """The population of the plan without migration, and with its rates changed."""
    change, areas = cache(change), plan.areas
    if areas:
        rates = list(map(change, areas.rates))
        areas = replace(areas, rates=rates, migration={}, internal={}, flows=None, towns=None)
    variant = replace(plan, rates=change(plan.rates), migration=None, areas=areas, urban=None)
    people = np.empty((len(plan.names), len(plan.rates.fertility), *plan.base.shape))
    for t, states in enumerate(years_of(variant)):
        people[:, t] = np.concatenate([state.population[:, 0] for state in states])
    return folded(people, plan.open_age)


def variants(plan: Plan) -> Iterator[Array]:
    """The populations, by area, of the three projections that `components` compares."""
    return (_closed(plan, change) for change in (_at_base_mortality, _at_replacement, lambda r: r))


def components(people: Array, steps: list[Array]) -> Array:
    """An area's change since the base year by component, year, sex and age, from its `variants`.

    Each is the difference between two successive projections: the base population held still;
    replacement fertility and the base year's mortality; the same with the assumed mortality; the
    assumed fertility too; and migration too.
    """
    base = np.broadcast_to(people[:1], people.shape)
    momentum, mortality, fertility, migration = np.diff([base, *steps, people], axis=0)
    return np.stack([momentum, fertility, mortality, migration])
