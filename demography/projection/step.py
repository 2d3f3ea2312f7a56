"""One step of the cohort-component projection, on arrays with any leading axes.

The last two axes of a population are sex (male, then female) and age; the last age is open.

Time goes in passes over the arrays, so they are few and mostly in place. New arrays take the
population's layout in memory. Fortran order is the quickest for a batch, because a shift of one
age is then a shift of one unbroken block.
"""

from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array

TIMINGS = ("even", "end", "halves")


class Step(NamedTuple):
    """The population after a step, and the step's events by sex."""

    population: Array
    births: Array
    deaths: Array
    net_migration: Array
    unmet_emigration: Array


def _survivors(start: Array, survival: Array) -> Array:
    """Each cohort a step later, before any births."""
    end = np.empty_like(start)
    np.multiply(start[..., :-1], survival[..., 1:-1], out=end[..., 1:])
    end[..., -1] += start[..., -1] * survival[..., -1]
    end[..., 0] = 0
    return end


def _throughout(start: Array, survival: Array, migrants: Array) -> tuple[Array, Array | float]:
    """The same with migrants who move throughout the step, and the emigrants who did not exist.

    Half of those who move at an age are a year older by its end. Half of a cohort's migrants run
    the whole step's risk of death, and the others none.
    """
    end, half = np.empty_like(start), np.empty_like(start[..., 1:])
    np.add(migrants[..., 1:], migrants[..., :-1], out=half)
    half *= 0.25
    cohorts = np.add(start[..., :-1], half, out=end[..., 1:])
    cohorts *= survival[..., 1:-1]
    cohorts += half
    end[..., 0] = migrants[..., 0] * (1 + 2 * survival[..., 0]) / 6
    oldest = start[..., -2] + start[..., -1]
    alive = start[..., -2] * survival[..., -2] + start[..., -1] * survival[..., -1]
    pooled = np.where(oldest > 0, alive / np.maximum(oldest, 1e-300), survival[..., -1])
    end[..., -1] = alive + (half[..., -1] + migrants[..., -1] / 4) * (1 + pooled)
    lowest = cohorts.min(axis=tuple(range(cohorts.ndim - 1)), initial=0)
    if not (short := np.flatnonzero(lowest < 0)).size:
        return end, 0.0
    first = short[0]  # as a rule, only the oldest cohorts have too few people
    half[..., first:-1], half[..., -1] = survival[..., first + 1 : -2], pooled
    return end, _emptied(cohorts[..., first:], (1 + half[..., first:]) / 4)


def _born(before: Array, after: Array, fertility: Array, sex_ratio_at_birth: Array) -> Array:
    births = sum(np.einsum("...a,...a->...", x[..., 1, :], fertility) for x in (before, after))
    by_sex = np.empty_like(after[..., 0])
    by_sex[..., 1] = births * (50 / (100 + sex_ratio_at_birth))
    by_sex[..., 0] = births / 2 - by_sex[..., 1]
    return by_sex


def _emptied(people: Array, half_alive: Array | float = 0.5) -> Array | float:
    """Raise negative cohorts to zero, in place, and count the emigrants who did not exist."""
    if not people.size or people.min() >= 0:
        return 0.0
    short = np.maximum(-people, 0)
    people += short
    return (short / half_alive).sum(axis=-1) / 2


def step(
    population: Array,
    survival: Array,
    fertility: Array,
    sex_ratio_at_birth: Array,
    migrants: Array | None,
    timing: str = "even",
) -> Step:
    """Advance a population by one step. `project` describes the arguments and checks them.

    The population has every batch axis at its full length; the others broadcast to it.
    """
    start, unmet = population, np.zeros_like(population[..., 0])
    size, asked = population.sum(axis=-1), 0 if migrants is None else migrants.sum(axis=-1)
    infant_half_alive: Array | float = 0.5
    # Women who have moved by the end of the step count as mothers, unless they move at its end.
    if migrants is None or timing == "end":
        end = _survivors(start, survival)
    elif timing == "even":
        end, absent = _throughout(start, survival, migrants)
        unmet += absent
        infant_half_alive = (1 + 2 * survival[..., :1]) / 6
    else:
        start = np.add(population, half := migrants / 2, out=np.empty_like(population))
        unmet += _emptied(start)
        end = _survivors(start, survival)
        end += half
        unmet += _emptied(end[..., 1:])
    births = _born(start[..., 1:], end[..., 1:], fertility[..., 1:], sex_ratio_at_birth)
    end[..., 0] += births * survival[..., 0]
    if migrants is not None and timing == "end":
        end += migrants
        unmet += _emptied(end)
    else:
        unmet += _emptied(end[..., :1], infant_half_alive)

    net = unmet + asked
    deaths = np.maximum(size - end.sum(axis=-1) + births + net, 0)
    return Step(end, births, deaths, net, unmet)


def like_population(net: Array, population: Array) -> Array:
    """Net migrants of each sex, spread over the ages in proportion to the population."""
    size = population.sum(axis=-1, keepdims=True)
    migrants = population * (net[..., None] / np.where(size > 0, size, 1))
    if not size.all():
        migrants += (size == 0) * net[..., None] / population.shape[-1]
    return migrants
