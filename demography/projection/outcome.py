"""The ordinary projection of a plan, its indicators, and the components of its growth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from demography.ages.schedules import Array
from demography.projection.assumptions import Plan, Rates, model_fertility_rates
from demography.projection.coherence import Scaling, effective
from demography.projection.cohorts import Projection
from demography.projection.deviations import Deviations
from demography.projection.driver import Calendar, Run, State
from demography.projection.indicators import (
    event_indicators,
    folded,
    migration_indicators,
    population_indicators,
    rate_indicators,
)
from demography.projection.ratios import urban_population

COMPONENTS = ("momentum", "fertility", "mortality", "migration")
# The indicators that holding an area to the nation can change.
SCALED = (
    "tfr",
    "grr",
    "nrr",
    "lotka_r",
    "sex_ratio_at_birth",
    "e0_male",
    "e0_female",
    "e0",
    "infant_mortality",
    "under_five_mortality",
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A projected scenario. The last of its areas is the total."""

    plan: Plan
    areas: list[str]
    population: Array  # area, year, sex, age
    urban: Array | None  # year, sex, age
    rates: list[Rates | None]  # as assumed; None for an area of the ratio method
    indicators: dict[str, Array]  # area, year; NaN where there is none
    scaling: Scaling | None  # by year, if the areas' own assumptions were held to the nation


def _years(plan: Plan) -> Iterator[list[State]]:
    """Each year of one draw with no deviation."""
    calendar, run = Calendar(plan), Run(plan, slice(1))
    rows = len(plan.areas.names) + 1 if plan.areas else 1
    none = Deviations(*np.zeros((len(Deviations._fields), rows, 1)))
    return (run.advance(calendar.year(t, none)) for t in range(len(plan.rates.fertility)))


def project_plan(plan: Plan) -> Outcome:
    """The ordinary projection, with its indicators."""
    areas, years = plan.areas, len(plan.rates.fertility)
    names = [*(areas.names if areas else ()), "total"]
    people = np.empty((len(names), years, *plan.base.shape))
    events = np.full((4, len(names), years - 1, 2), np.nan)
    internal = np.zeros((len(names), years))
    totals: list[State] = []
    factors: list[Scaling] = []
    for t, states in enumerate(_years(plan)):
        for rows, state in zip((slice(-1, None), slice(-1)), states[::-1], strict=False):
            people[rows, t] = state.population[:, 0]
            if state.step:
                events[:, rows, t - 1] = np.array(state.step[1:])[:, :, 0]
            if state.internal is not None:
                internal[rows, t] = state.internal[:, 0]
            if state.scaling:
                factors.append(state.scaling)
        # Unless they are pooled, the total's rates are views that would keep every area's alive.
        totals.append(states[-1] if plan.summed else states[-1]._replace(rates=None))

    rates: list[Rates | None] = [*[None] * (len(names) - 1), plan.rates]
    if areas and areas.rates:
        rates = [*areas.rates, _pooled(totals, areas.rates) if plan.summed else plan.rates]
    found = population_indicators(people) | event_indicators(Projection(people, *events))
    if areas and areas.rates and areas.coherent:
        change = np.diff(found["population"], axis=1, prepend=np.nan)
        gap = change - (found["births"] - found["deaths"] + found["net_migration"])
        found["adjustment"] = np.where(np.abs(gap) < 1e-12 * plan.base.sum(), 0, gap)
        found["adjustment"][-1] = np.nan
    if areas and areas.rates:
        internal[:, 0] = np.nan
        found |= migration_indicators(found["net_migration"], internal)
    # An assumed -726.5 is given back as such, whatever the last bits of its sum over the ages.
    found |= {name: found[name].round(9) for name in found if name.startswith("net_")}
    scaling, assumed = None, _rate_indicators(rates)
    found |= assumed
    if factors and areas and (areas.migration or {*areas.rates} != {plan.rates}):
        scaling = Scaling(*map(np.concatenate, zip(*factors, strict=True)))
        used = _rate_indicators(rates[:-1], scaling)
        for name in SCALED:
            found[name] = np.vstack([used[name], assumed[name][-1]])
        found |= {f"{name}_assumed": assumed[name] for name in SCALED}
    urban = None
    if plan.urban:
        shares = np.ravel([total.urban_share for total in totals if total.urban_share is not None])
        urban = folded(urban_population(people[-1], plan.urban[0], shares), plan.open_age)
        found["urban_share"] = np.array([*np.full((len(names) - 1, years), np.nan), shares])
    return Outcome(plan, names, folded(people, plan.open_age), urban, rates, found, scaling)


def _rate_indicators(rates: list[Rates | None], scaling: Scaling | None = None) -> dict[str, Array]:
    """By area and year. Areas that share their rates share the work."""
    by_rates = {  # a copy of the rates, so that their survival ratios are not kept
        each: rate_indicators(effective(replace(each), scaling) if scaling else each)
        for each in dict.fromkeys(rates)
        if each
    }
    absent = np.nan * next(iter(by_rates.values()))["tfr"]
    return {
        name: np.array([by_rates[each].get(name, absent) if each else absent for each in rates])
        for name in dict.fromkeys(name for values in by_rates.values() for name in values)
    }


def _pooled(totals: list[State], parts: list[Rates]) -> Rates:
    """The rates of summed areas, with what they were derived from if that is the same in all."""
    fertility, boys, lx, Lx = (
        np.array([getattr(total.rates, name)[0, 0] for total in totals])
        for name in ("fertility", "sex_ratio_at_birth", "lx", "Lx")
    )
    return Rates(fertility, boys, lx, Lx, parts[0].details if len({*parts}) == 1 else {})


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
        areas = replace(areas, rates=list(map(change, areas.rates)), migration={}, internal={})
    variant = replace(plan, rates=change(plan.rates), migration=None, areas=areas, urban=None)
    rows = len(areas.names) + 1 if areas else 1
    people = np.empty((rows, len(plan.rates.fertility), *plan.base.shape))
    for t, states in enumerate(_years(variant)):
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
