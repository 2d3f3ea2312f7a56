"""Areas projected by components: their own rates and migrants, and moves between them."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demography.ages.schedules import Array
from demography.projection import blocks
from demography.projection.assumptions import Flows, Migration, Rates
from demography.projection.layout import Rows, laid_out, over_areas, taken, totals
from demography.projection.step import Step, like_population, step

# BLAS shares a larger product of matrices among the cores, and its last digits then depend on them.
_ONE_THREAD = 200_000


class Moves(NamedTuple):
    """One year of the `Migration` of some places, by place, a single draw, sex and age."""

    rows: Rows
    net: Array
    rate: Array
    shares: Array
    unshared: NDArray[np.bool]  # where the migrants have the ages of the population instead

    def by_age(self, population: Array, places: Array) -> Array:
        """The migrants by place, draw, sex and age. The rates are of the people of `places`."""
        net = self.net + self.rate * places.sum(axis=-1) if self.rate.any() else self.net
        if self.unshared.all():
            return like_population(net, population)
        migrants = laid_out(*net.shape, self.shares.shape[-1])
        np.multiply(net[..., None], self.shares, out=migrants)
        if self.unshared.any():
            return like_population(net * self.unshared, population) + migrants
        return migrants


def moves_in(t: int, migration: Mapping[int, Migration], ages: int) -> Moves | None:
    """Year number `t` of these places' migration, if any has one."""
    if not (each := list(migration.values())):
        return None
    columns = (
        [x.net[t] for x in each],
        [[0.0 if x.rate is None else x.rate[t]] for x in each],
        [np.zeros((2, ages)) if x.shares is None else x.shares[t] for x in each],
        [[x.shares is None] for x in each],
    )
    return Moves(np.array(list(migration)), *(np.array(x, order="F")[:, None] for x in columns))


def scaled_to(
    parts: Array, whole: Array, fallback: Array | Callable[[], Array], out: Array | None = None
) -> Array:
    """Parts, on the first axis, scaled to add up to `whole`; `fallback` where all are empty."""
    if (total := over_areas(parts)).min() > 1e-100:
        return np.multiply(parts, whole / total, out=out)
    weights = np.where(total > 0, parts, fallback() if callable(fallback) else fallback)
    return np.divide(whole * weights, np.maximum(weights.sum(axis=0), 1e-300), out=out)


def sizes(population: Array) -> Array:
    """Each area's total, shaped to broadcast against sex and age."""
    return population.sum(axis=(-2, -1), keepdims=True)


def move_between(now: Step, internal: Moves, before: Array) -> Step:
    """Move people between areas at the end of a step, so that every age and sex nets to zero.

    Areas not named in `internal` give or take the balance in proportion to their people. Rates are
    of the people `before` the step. The array of the people `now` may be written to.
    """
    people, rows, others = now.population, internal.rows, np.ones(len(now.population), bool)
    others[rows] = False
    named, pool = taken(people, rows), np.einsum("a...,a->...", people, 1.0 * others)
    wanted = internal.by_age((pool + named.sum(axis=0))[None], taken(before, rows))
    balance = -wanted.sum(axis=0)
    named += wanted
    if pool.min() > 1e-100 and named.min() >= 0 and (rate := balance / pool).min() >= -1:
        net = np.einsum("...a,...a->...", people, rate)
        net[rows] = wanted.sum(axis=-1)
        people *= 1 + rate
        people[rows] = named
        return now._replace(net_migration=now.net_migration + net)

    # Some cohort has fewer people than are asked of it, or no area is left to take the balance.
    moves = np.zeros_like(people)
    if others.any():
        moves[...] = scaled_to(
            people * (only := others[:, None, None, None]), balance, lambda: sizes(people) * only
        )
    moves[rows] = wanted
    asked, coming = np.maximum(-moves, 0), np.maximum(moves, 0)
    possible = np.minimum(asked, people)
    matched = np.minimum(possible.sum(axis=0), coming.sum(axis=0))
    leaving = np.minimum(scaled_to(possible, matched, possible), people)
    moves = scaled_to(coming, matched, coming) - leaving
    return now._replace(
        population=people + moves,
        net_migration=now.net_migration + moves.sum(axis=-1),
        unmet_emigration=now.unmet_emigration + (asked - possible).sum(axis=-1),
    )


def flow_between(now: Step, t: int, flows: Flows, before: Array) -> Step:
    """Move people from zone to zone at the end of a step, at rates of the people `before` it.

    Those who reach a zone of several areas are shared among them in proportion to their people.
    """
    people, zones, out = now.population, flows.zones, flows.rates.sum(axis=-1)
    leavers, unmet = before.sum(axis=-1), now.unmet_emigration
    leavers *= np.asfortranarray(out.T[zones])[:, None]
    if flows.shares is None:
        leaving = like_population(leavers, people)
    else:
        shares = np.asfortranarray(flows.shares[t])
        leaving = np.multiply(leavers[..., None], shares, out=np.empty_like(people))
    if (leaving > people).any():
        unmet = unmet + np.maximum(leaving - people, 0).sum(axis=-1)
        np.minimum(leaving, people, out=leaving)
    bound = flows.rates / np.maximum(out, 1e-300)[..., None]
    if np.array_equal(zones, every := np.arange(out.shape[-1])):
        moves = _arrivals(leaving, bound)
    else:
        members = np.split(np.argsort(zones, kind="stable"), np.searchsorted(np.sort(zones), every))
        moves, size = _arrivals(totals(members[1:], leaving), bound), sizes(people) + 1e-9
        moves = taken(moves, zones)
        moves *= size / taken(totals(members[1:], size), zones)
    moves -= leaving
    net = now.net_migration + moves.sum(axis=-1)
    return Step(np.add(people, moves, out=leaving), now.births, now.deaths, net, unmet)


def _arrivals(gone: Array, bound: Array) -> Array:
    """Those who reach each zone, from the shares `bound` by sex, origin and destination."""
    come = np.empty_like(gone)
    for some in blocks.parts(len(gone), _ONE_THREAD // gone[..., 0, 0].size):
        np.matmul(gone.T, bound[..., some], out=come[some].T)
    return come


def step_areas(
    people: Array,
    rates: Rates,
    migration: Moves | None,
    *,
    timing: str,
    own_migration: Moves | None = None,
    unforeseen: Array,
) -> Step:
    """A step of areas side by side; a nation alone is a single area.

    Parameters
    ----------
    people, rates
        By area and draw, then as `step` takes them.
    migration
        The whole territory's, shared out in proportion to the areas' people of each sex and age.
    own_migration
        Migration that replaces some areas' share.
    unforeseen
        Further net migrants per person, of every age alike, by area and draw.
    """
    survival, further, migrants = rates.survival, unforeseen[..., None, None], None
    if migration and (migration.net.any() or migration.rate.any()):
        migrants = _shared(migration, people, further)
    elif own_migration or unforeseen.any():
        migrants = people * further
    if own_migration and migrants is not None:
        own = taken(people, rows := own_migration.rows)
        migrants[rows] = own * taken(further, rows) + own_migration.by_age(own, own)
    return step(people, survival, rates.fertility, rates.sex_ratio_at_birth, migrants, timing)


def _shared(migration: Moves, people: Array, further: Array) -> Array:
    """Each area's share of the territory's migrants, with so many `further` for each person."""
    everyone = people if len(people) == 1 else over_areas(people)[None]
    whole = migration.by_age(everyone, everyone)
    if len(people) > 1 and everyone.min() > 1e-100:
        migrants = np.add(whole / everyone, further, out=np.empty_like(people))
        migrants *= people
    else:
        migrants = people * further
        migrants += whole if len(people) == 1 else scaled_to(people, whole, sizes(people) + 1e-9)
    return migrants
