"""The one driver of a plan: any number of draws at once, a year at a time.

The ordinary projection is one draw with no deviation. Arrays are by area, draw, sex and age, and
lie in memory as `layout` says.
"""

from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array
from demography.projection.areas import (
    Moves,
    flow_between,
    move_between,
    moves_in,
    scaled_to,
    sizes,
    step_areas,
)
from demography.projection.assumptions import AreaPlan, Plan, Rates, Region
from demography.projection.coherence import Scaling, held_to
from demography.projection.deviations import Deviations, miscounted
from demography.projection.indicators import EARLY_AGES
from demography.projection.layout import arranged, laid_out
from demography.projection.odds import (
    gains,
    odds_factor,
    shifted_person_years,
    shifted_survivors,
)
from demography.projection.ratios import share_out
from demography.projection.regions import added, pooled
from demography.projection.step import Step, step
from demography.projection.towns import with_common_odds

HIGHEST_TFR = 12  # no deviation takes fertility beyond it


class State(NamedTuple):
    """Some areas in one year. The base year has no step, and the ratio method no rates either."""

    population: Array
    step: Step | None = None
    rates: Rates | None = None  # as assumed
    urban_share: Array | None = None
    internal: Array | None = None  # the part of net migration that is from other areas
    scaling: Scaling | None = None  # what held these areas to the nation


class Year(NamedTuple):
    """What year number `t` holds for the nation and then each area, in every draw."""

    t: int
    drawn: Deviations
    assumed: Rates
    births: Array  # the factor on fertility
    odds: Array | None  # the factor on each sex's odds of death, unless it is 1 throughout
    migration: Moves | None  # the whole territory's
    own_migration: Moves | None
    internal: Moves | None


class Calendar:
    """A plan's rates, year by year. Areas that share their rates share the work."""

    def __init__(self, plan: Plan) -> None:
        self._rates = [plan.rates, *(plan.areas.rates if plan.areas else ())]
        self._gains: dict[Rates, Array] = {}
        self._ages = plan.base.shape[-1]
        own = (plan.areas.migration, plan.areas.internal) if plan.areas else ({}, {})
        self._migration = [{0: plan.migration} if plan.migration else {}, *own]

    def year(self, t: int, drawn: Deviations) -> Year:
        """Year number `t`, under these deviations."""
        fertility, boys, lx, Lx = (
            np.array([getattr(each, name)[t] for each in self._rates], order="F")[:, None]
            for name in ("fertility", "sex_ratio_at_birth", "lx", "Lx")
        )
        most = HIGHEST_TFR / np.maximum(fertility.sum(axis=-1), 1e-9)
        births, odds = np.minimum(np.exp(drawn.fertility[: len(most)]), np.maximum(most, 1)), None
        if drawn.e0.any():
            odds = np.empty((2, *births.shape)).transpose(1, 2, 0)
            for area, rates in enumerate(self._rates):
                if rates not in self._gains:
                    self._gains[rates] = gains(rates.Lx)
                for sex, ladder in enumerate(self._gains[rates][t]):
                    odds[area, :, sex] = odds_factor(ladder, drawn.e0[area])
        moves = (moves_in(t, each, self._ages) for each in self._migration)
        return Year(t, drawn, Rates(fertility, boys, lx, Lx), births, odds, *moves)


class Run:
    """Some of the draws of a plan. Call `advance` for each year in turn, from the base year."""

    def __init__(self, plan: Plan, draws: slice) -> None:
        self.plan, self.draws = plan, draws
        self.people: list[Array] = []
        self._alike = bool(plan.areas and len({*plan.areas.rates}) == 1)

    def advance(self, year: Year, nation: State | None = None) -> list[State]:
        """The areas and the regions, if there are any, and then the total.

        Runs that share out the draws can be given the `nation`, in every draw, to save its step.
        """
        plan, areas = self.plan, self.plan.areas
        year = year._replace(drawn=Deviations(*(each[:, self.draws] for each in year.drawn)))
        if areas and plan.summed:
            states = [parts := self._by_components(year, areas, None), _summed(parts)]
        else:
            states = [total := _some_draws(nation, self.draws) if nation else self._nation(year)]
            if areas and areas.rates:
                states.insert(
                    0, self._by_components(year, areas, total if areas.coherent else None)
                )
            elif areas:
                states.insert(0, _by_ratio(year, areas, total))
        if plan.urban:
            share = plan.urban[1][year.t]
            urban = share * np.exp(year.drawn.share[:1])
            states[-1] = states[-1]._replace(urban_share=urban / (urban + (1 - share)))
            if areas and areas.towns and areas.towns.shares is not None:
                size, seed = states[0].population.sum(axis=(-2, -1)), areas.towns.shares[:, year.t]
                wanted = size.sum(axis=0) * (urban / (urban + (1 - share)))[0]
                shares = with_common_odds(seed[:, None], size, wanted)
                states[0] = states[0]._replace(urban_share=shares)
        if areas and areas.regions:
            before = self.people[0] if year.t else states[0].population
            states.insert(1, _by_region(areas.regions, states[0], before))
        self.people = [state.population for state in states]
        return states

    def _rates(self, year: Year, rows: slice) -> Rates:
        assumed, births = year.assumed, arranged(year.births[rows, self.draws])
        fertility = laid_out(*births.shape, assumed.fertility.shape[-1])
        # One row for areas that share their rates is quicker to spread over them.
        own = slice(1, 2) if rows.start and self._alike else rows
        np.multiply(assumed.fertility[own], births[..., None], out=fertility)
        # Survivors at every age are needed only if the areas' tables are to be pooled.
        whole = rows.start and self.plan.areas and (self.plan.summed or self.plan.areas.regions)
        lx, Lx = assumed.lx[rows, ..., : None if whole else EARLY_AGES], assumed.Lx[rows]
        if year.odds is not None:
            odds = arranged(year.odds[rows, self.draws])
            lx, Lx = shifted_survivors(lx, odds), shifted_person_years(assumed.Lx[own], odds)
        return Rates(fertility, assumed.sex_ratio_at_birth[rows], lx, Lx)

    def _nation(self, year: Year) -> State:
        plan, drawn, rates = self.plan, year.drawn, self._rates(year, slice(1))
        if year.t == 0:
            return State(miscounted(plan.base[None], drawn, slice(1)), None, rates)
        now = step_areas(
            self.people[-1],
            rates,
            year.migration,
            timing=plan.timing,
            unforeseen=drawn.migration[:1],
        )
        return State(now.population, now, rates)

    def _by_components(self, year: Year, areas: AreaPlan, nation: State | None) -> State:
        """The areas under their own rates, and scaled to the `nation` if that is given."""
        plan, rates, scaling = self.plan, self._rates(year, slice(1, None)), None
        if year.t == 0:
            base = miscounted(areas.base, year.drawn, slice(1, None))
            if nation and nation.rates:
                base = scaled_to(base, nation.population[0], sizes(base))
                # The base year has no step, so its rates are scaled as a trial step would be.
                whole = _trial(nation.population, nation.rates)
                _, scaling = held_to(whole, nation.rates, _trial(base, rates), rates, base)
            return State(base, None, rates, scaling=scaling)
        abroad = step_areas(
            self.people[0],
            rates,
            year.migration,
            timing=plan.timing,
            own_migration=year.own_migration,
            unforeseen=arranged(year.drawn.migration[1:]),
        )
        now = flow_between(abroad, year.t, areas.flows, self.people[0]) if areas.flows else abroad
        now = move_between(now, year.internal, self.people[0]) if year.internal else now
        internal = (now.net_migration - abroad.net_migration).sum(axis=-1)
        if nation and nation.step and nation.rates:
            now, scaling = held_to(nation.step, nation.rates, now, rates, self.people[0])
        return State(now.population, now, rates, None, internal, scaling)


def _some_draws(nation: State, draws: slice) -> State:
    def cut(*arrays: Array) -> list[Array]:
        return [each[:, draws] if each.shape[1] > 1 else each for each in arrays]

    step, rates = nation.step, nation.rates
    assert rates
    fertility, boys, lx, Lx = cut(rates.fertility, rates.sex_ratio_at_birth, rates.lx, rates.Lx)
    [people] = cut(nation.population)
    return State(people, step and Step(*cut(*step)), Rates(fertility, boys, lx, Lx))


def _trial(people: Array, rates: Rates) -> Step:
    return step(people, rates.survival, rates.fertility, rates.sex_ratio_at_birth, None)


def _by_ratio(year: Year, areas: AreaPlan, total: State) -> State:
    assert areas.shares is not None and areas.sex_ratios is not None
    shares = areas.shares[year.t] * np.exp(year.drawn.base[1:] + year.drawn.share[1:]).T
    shares /= shares.sum(axis=1, keepdims=True)
    ratios = np.broadcast_to(areas.sex_ratios[year.t], shares.shape)
    people = laid_out(len(areas.names), *total.population.shape[1:])
    people[...] = share_out(total.population[0], areas.base, shares, ratios)
    return State(people)


def _by_region(regions: list[Region], areas: State, before: Array) -> State:
    people, urban = added(regions, areas.population), None
    if areas.urban_share is not None:
        urban = added(regions, areas.urban_share * areas.population.sum(axis=(-2, -1)))
        urban /= np.maximum(people.sum(axis=(-2, -1)), 1e-300)
    return State(
        people,
        areas.step and Step(people, *(added(regions, each) for each in areas.step[1:])),
        areas.rates and pooled([region.rows for region in regions], before, areas.rates),
        urban,
        None if areas.internal is None else added(regions, areas.internal),
        areas.scaling,
    )


def _summed(areas: State) -> State:
    assert areas.rates
    return State(
        areas.population.sum(axis=0, keepdims=True),
        areas.step and Step(*(each.sum(axis=0, keepdims=True) for each in areas.step)),
        pooled([np.arange(len(areas.population))], areas.population, areas.rates),
    )
