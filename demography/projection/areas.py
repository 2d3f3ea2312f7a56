"""Areas projected by components: their own rates and migrants, and moves between them."""

from collections.abc import Mapping

import numpy as np

from demography.ages.schedules import Array
from demography.projection.assumptions import Flows, Migration, Rates
from demography.projection.step import Step, like_population, step


def scaled_to(parts: Array, whole: Array, fallback: Array) -> Array:
    """Parts, on the first axis, scaled to add up to `whole`; `fallback` where all are empty."""
    if (total := parts.sum(axis=0)).min() > 1e-100:
        return parts * (whole / total)
    weights = np.where(total > 0, parts, fallback)
    return whole * weights / np.maximum(weights.sum(axis=0), 1e-300)


def sizes(population: Array) -> Array:
    """Each area's total, shaped to broadcast against sex and age."""
    return population.sum(axis=(-2, -1), keepdims=True)


def move_between(now: Step, t: int, internal: Mapping[int, Migration], before: Array) -> Step:
    """Move people between areas at the end of a step, so that every age and sex nets to zero.

    Areas not named in `internal` give or take the balance in proportion to their people. Rates are
    of the people `before` the step.
    """
    people = now.population
    everyone = people.sum(axis=0)
    wanted = {area: moves.by_age(t, everyone, before[area]) for area, moves in internal.items()}
    others = ~np.isin(np.arange(len(people)), list(wanted))
    balance, pool = -sum(wanted.values()), np.einsum("a...,a->...", people, 1.0 * others)
    enough = pool.min() > 1e-100
    moves = people * (balance / pool) if enough else np.zeros_like(people)
    for area, migrants in wanted.items():
        moves[area] = migrants
    if enough and (after := people + moves).min() >= 0:
        return now._replace(population=after, net_migration=now.net_migration + moves.sum(axis=-1))

    # Some cohort has fewer people than are asked of it.
    if others.any():
        moves[others] = scaled_to(people[others], np.asarray(balance), sizes(people)[others])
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
    leavers = before.sum(axis=-1) * out.T[zones, None]
    if flows.shares is None:
        asked = like_population(leavers, people)
    else:
        asked = leavers[..., None] * flows.shares[t]
    leaving = np.minimum(asked, people)
    gone, size = leaving, sizes(people) + 1e-9
    whole, every = size, np.arange(out.shape[-1])
    if not np.array_equal(zones, every):
        gone, whole = (np.tensordot(1.0 * (zones == every[:, None]), x, 1) for x in (gone, size))
    bound = flows.rates / np.maximum(out, 1e-300)[..., None]
    come = np.stack([np.tensordot(bound[sex].T, gone[:, :, sex], 1) for sex in (0, 1)], axis=2)
    moves = come[zones] * (size / whole[zones]) - leaving
    return now._replace(
        population=np.add(people, moves, out=np.empty_like(people)),
        net_migration=now.net_migration + moves.sum(axis=-1),
        unmet_emigration=now.unmet_emigration + (asked - leaving).sum(axis=-1),
    )


def step_areas(
    people: Array,
    t: int,
    rates: Rates,
    migration: Migration | None,
    *,
    timing: str,
    own_migration: Mapping[int, Migration] | None = None,
    unforeseen: Array,
) -> Step:
    """Step number `t` of areas side by side; a nation alone is a single area.

    Parameters
    ----------
    people, rates
        By area and draw, then as `step` takes them.
    migration
        The whole territory's, shared out in proportion to the areas' people of each sex and age.
    own_migration
        By area number: migration that replaces the area's share.
    unforeseen
        Further net migrants per person, of every age alike, by area and draw.
    """
    migrants = people * unforeseen[..., None, None] if unforeseen.any() else None
    if migration and not migration.moves(t):
        migration = None
    if migration and migrants is not None and len(people) == 1 and not own_migration:
        migrants += migration.by_age(t, people[0])
    elif migration or own_migration:
        planned = np.empty_like(people)
        if not migration:
            planned[...] = 0
        elif len(people) == 1:
            planned[0] = migration.by_age(t, people[0])
        else:
            whole = migration.by_age(t, people.sum(axis=0))
            planned[...] = scaled_to(people, whole, sizes(people) + 1e-9)
        for area, own in (own_migration or {}).items():
            planned[area] = own.by_age(t, people[area])
        migrants = planned if migrants is None else np.add(planned, migrants, out=planned)
    return step(people, rates.survival, rates.fertility, rates.sex_ratio_at_birth, migrants, timing)


def pooled_rates(population: Array, rates: Rates) -> Rates:
    """The rates of the areas on the first axis as one area's, weighted by the people at risk."""

    def total(values: Array) -> Array:
        return values.sum(axis=0, keepdims=True)

    ages = np.minimum(np.arange(rates.lx.shape[-1]), population.shape[-1] - 1)
    shares = scaled_to(population, np.array(1.0), np.ones(population.shape))
    births = (population[..., 1, :] * rates.fertility).sum(axis=-1) + 1e-300
    alive = total(shares[..., ages[:-1]] * rates.lx[..., 1:] / rates.lx[..., :-1])
    lx: Array = np.insert(np.cumprod(alive, axis=-1), 0, 1, axis=-1)
    return Rates(
        total(shares[..., 1, :] * rates.fertility),
        total(births * rates.sex_ratio_at_birth) / total(births),
        lx,
        lx * total(shares[..., ages] * rates.Lx / rates.lx),
    )
