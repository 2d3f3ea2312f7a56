"""The ordinary projection of a plan, and its indicators."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from demography.ages.schedules import Array
from demography.projection.assumptions import Plan, Rates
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
from demography.projection.regions import added, hold, loosened
from demography.projection.towns import area_shares, townspeople

# The indicators that holding an area to its region or to the nation can change.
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
    """A projected scenario. Its rows are the areas, then any regions, and last the total.

    Its `plan` holds what the projection settled, which the draws then take as given: the areas'
    assumptions as held to their regions, and their urban shares.
    """

    plan: Plan
    areas: list[str]
    population: Array  # row, year, sex, age
    urban: Array | None  # the same, for every row or for the total alone
    rates: list[Rates | None]  # before any scaling to the nation; None under the ratio method
    stated: list[Rates | None]  # and before any holding to a region
    indicators: dict[str, Array]  # row, year; NaN where there is none
    scaling: Scaling | None  # by year, if the areas' own assumptions were held to the nation
    derived: dict[str, Array]  # row, year
    needs: dict[str, list[Array]]  # what one person adds to each, by level, row, year, sex and age

    @property
    def finest(self) -> slice:
        """The rows of the areas, which count everyone once."""
        return slice(len(self.plan.areas.names) if self.plan.areas else 0)


def years_of(plan: Plan, stated: Plan | None = None) -> Iterator[list[State]]:
    """Each year of one draw with no deviation; with `stated`, holding the areas as it goes."""
    calendar, run = Calendar(plan), Run(plan, slice(1))
    rows = len(plan.areas.names) + 1 if plan.areas else 1
    none = Deviations(*np.zeros((len(Deviations._fields), rows, 1)))
    for t in range(len(plan.rates.fertility)):
        if stated and stated.areas and plan.areas and plan.areas.rates:
            hold(plan.areas, stated.areas, t, run.people[0][:, 0] if t else plan.areas.base)
        yield run.advance(calendar.year(t, none))


def project_plan(stated: Plan) -> Outcome:
    """The ordinary projection, with its indicators."""
    plan = replace(stated, areas=loosened(stated.areas)) if stated.areas else stated
    areas, years, names = plan.areas, len(plan.rates.fertility), plan.names
    people = np.empty((len(names), years, *plan.base.shape))
    events = np.full((4, len(names), years - 1, 2), np.nan)
    internal = np.zeros((len(names), years))
    pooled: list[list[Rates | None]] = []
    factors: list[Scaling] = []
    for t, states in enumerate(years_of(plan, stated)):
        for rows, state in zip(plan.levels, states, strict=True):
            people[rows, t] = state.population[:, 0]
            if state.step:
                events[:, rows, t - 1] = np.array(state.step[1:])[:, :, 0]
            if state.internal is not None:
                internal[rows, t] = state.internal[:, 0]
        factors += [states[0].scaling] if states[0].scaling else []
        # Unless they are pooled, the total's rates are views that would keep every area's alive.
        pooled.append([state.rates for state in states[1 : None if plan.summed else -1]])

    rates: list[Rates | None] = [*[None] * (len(names) - 1), plan.rates]
    given = rates
    if areas and areas.rates and stated.areas:
        upper = [*_pooled(pooled, areas.rates), *[plan.rates] * (not plan.summed)]
        rates, given = [*areas.rates, *upper], [*stated.areas.rates, *upper]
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
    scaling, assumed = None, _rate_indicators(given)
    found |= assumed
    if factors and areas and (areas.migration or {*areas.rates} != {plan.rates}):
        scaling = Scaling(*map(np.concatenate, zip(*factors, strict=True)))
    if scaling or rates != given:
        used = _rate_indicators(rates[:-1], scaling)
        for name in SCALED:
            found[name] = np.vstack([used[name], assumed[name][-1]])
        found |= {f"{name}_assumed": assumed[name] for name in SCALED}
    urban = None
    if plan.urban:
        plan, urban = _with_towns(plan, people, found)
        urban = folded(urban, plan.open_age)
    needs = {name: _by_level(plan, people, weights) for name, weights in plan.needs.items()}
    derived = {name: _counted(plan, people, weights) for name, weights in needs.items()}
    people = folded(people, plan.open_age)
    return Outcome(plan, names, people, urban, rates, given, found, scaling, derived, needs)


def _with_towns(plan: Plan, people: Array, found: dict[str, Array]) -> tuple[Plan, Array]:
    """The urban population, and the plan with the areas' shares. Those are added to `found`."""
    assert plan.urban
    areas, (pattern, shares) = plan.areas, plan.urban
    urban = urban_population(people[-1], pattern, shares)[None]
    found["urban_share"] = np.vstack([np.full((len(people) - 1, len(shares)), np.nan), shares])
    if not areas or not (towns := areas.towns):
        return plan, urban
    own, by_age = people[plan.levels[0]], urban[0] / np.maximum(people[-1], 1e-300)
    whole = (by_age * own.sum(axis=0)).sum(axis=(1, 2)) / own.sum(axis=(0, 2, 3))
    parts = townspeople(towns.pattern, own, area_shares(towns, areas.regions, own, whole), by_age)
    urban = np.concatenate([parts, added(areas.regions, parts), urban])
    sizes = found["population"][:-1]
    found["urban_share"][:-1] = urban[:-1].sum(axis=(2, 3)) / np.where(sizes > 0, sizes, np.nan)
    if not np.isnan(towns.stated).all():
        found["urban_share_assumed"] = np.vstack([towns.stated, shares])
    towns = replace(towns, shares=np.nan_to_num(found["urban_share"][plan.levels[0]]))
    return replace(plan, areas=replace(areas, towns=towns)), urban


def _by_level(plan: Plan, people: Array, weights: Array) -> list[Array]:
    """A need's weights for each level. A whole has the mean of its areas', so that they add up."""
    if not plan.areas or len(weights) == 1:
        return [weights] * len(plan.levels)
    own, regions = people[plan.levels[0]], plan.areas.regions
    wholes = [lambda x: added(regions, x)] * bool(regions) + [lambda x: x.sum(axis=0)[None]]
    return [weights, *(add(own * weights) / np.maximum(add(own), 1e-300) for add in wholes)]


def _counted(plan: Plan, people: Array, weights: list[Array]) -> Array:
    levels = zip(plan.levels, weights, strict=True)
    return np.concatenate([np.einsum("...sa,...sa->...", people[rows], w) for rows, w in levels])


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


def _pooled(by_year: list[list[Rates | None]], parts: list[Rates]) -> Iterator[Rates]:
    """The rates of each sum of areas, with what they were derived from if all share that."""
    details = parts[0].details if len({*parts}) == 1 else {}
    for level in zip(*by_year, strict=True):
        columns = (
            np.stack([getattr(year, name)[:, 0] for year in level], axis=1)
            for name in ("fertility", "sex_ratio_at_birth", "lx", "Lx")
        )
        for fertility, boys, lx, Lx in zip(*columns, strict=True):
            yield Rates(fertility, boys, lx, Lx, details)
