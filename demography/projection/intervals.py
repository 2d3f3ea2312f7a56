"""Quantiles of a plan's draws, in a time that is linear and a memory that is constant in them.

Draws are made in batches of up to 2,500, each with its own random numbers. A quantile is the mean
of the batches' quantiles, so no draw need be kept. Threads and blocks only share out the work.
Whatever grows with the areas is put away in pieces, in a store that need not be in memory.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import product
from typing import Protocol

import numpy as np

from demography.ages.schedules import Array
from demography.projection import blocks
from demography.projection.assumptions import Plan
from demography.projection.coherence import effective
from demography.projection.deviations import Spreads, deviations
from demography.projection.driver import Calendar, Run, State, Year
from demography.projection.indicators import (
    counted,
    growth_rate,
    migration_indicators,
    rate_indicators,
    step_indicators,
    structure_indicators,
)

QUANTILES = (0.025, 0.1, 0.5, 0.9, 0.975)
BATCH = 2500
PIECE_AREAS = 32
_THREADS_BYTES = 1.2e9  # for all the blocks that are being stepped at one time
_BLOCK_ARRAYS, _DRAWN_ARRAYS = 16, 24  # alive at once: of a block's size, and by area and draw

Groups = Mapping[str, tuple[str, str | None]]  # the ages and the sex of each target group
# No draw varies the first two, so an interval of no width would claim that they are certain.
_LEFT_OUT = {"mean_age_at_childbearing", "sex_ratio_at_birth", "unmet_emigration"}


def _by_age(by_age: Array, open_age: int) -> dict[str, Array]:
    """The broad groups and the five-year ones that do not cut the study's open group."""
    last = min(open_age - open_age % 5, 80)
    fives = by_age[..., :last].reshape(*by_age.shape[:-1], -1, 5).sum(axis=-1)
    oldest = by_age[..., last:].sum(axis=-1)
    found = {"population_0_14": fives[..., :3].sum(axis=-1)}
    if last >= 65:
        found["population_15_64"] = fives[..., 3:13].sum(axis=-1)
        found["population_65_plus"] = fives[..., 13:].sum(axis=-1) + oldest
    found |= {f"population_{age}_{age + 4}": fives[..., age // 5] for age in range(0, last, 5)}
    return found | {f"population_{last}_plus": oldest}


def measures(
    now: State, before: Array | None, needs: Mapping[str, Array], open_age: int, groups: Groups
) -> dict[str, Array]:
    """Each quantity by area and draw. `before` is the total a year earlier."""
    by_age = now.population[..., 0, :] + now.population[..., 1, :]
    by_sex = now.population.sum(axis=-1)
    found = structure_indicators(by_age, by_sex)
    total = found["population"]
    found |= {"population_male": by_sex[..., 0], "population_female": by_sex[..., 1]}
    if before is not None:
        found["growth_rate"] = growth_rate(before, total)
        if now.step:
            found |= step_indicators(now.step, (before + total) / 2)
    if now.internal is not None:
        found |= migration_indicators(found["net_migration"], now.internal)
    if now.rates:
        found |= rate_indicators(effective(now.rates, now.scaling) if now.scaling else now.rates)
    if now.urban_share is not None:
        found["urban_share"] = now.urban_share
        found["population_urban"] = total * now.urban_share
        found["population_rural"] = total * (1 - now.urban_share)
    found = {name: found[name] for name in found if name not in _LEFT_OUT}
    found |= _by_age(by_age, open_age)
    for name, (ages, sex) in groups.items():
        found[f"group {name}"] = counted(now.population if sex else by_age[..., None, :], ages, sex)
    for name, weights in needs.items():
        found[f"derived {name}"] = np.einsum("...dsa,...sa->...d", now.population, weights)
    return found


def _stacked(levels: list[dict[str, Array]]) -> dict[str, Array]:
    """The measures of several levels, one under the other."""
    if len(levels) == 1:
        return levels[0]
    return {
        name: np.concatenate([np.broadcast_to(x[name], x["population"].shape) for x in levels])
        for name in levels[0]
    }


def quantiles(values: Array) -> Array:
    """`QUANTILES` along the last axis, which is sorted in place; NaN if any value is.

    Blom's positions make them nearly unbiased for normal values, so that their mean over batches
    loses nothing. This is NumPy's method "normal_unbiased", several times as quickly.
    """
    values.sort(axis=-1)
    count = values.shape[-1]
    position = np.clip((count + 0.25) * np.array(QUANTILES) - 0.625, 0, count - 1)
    below, above = (values[..., side(position).astype(int)] for side in (np.floor, np.ceil))
    return below + position % 1 * (above - below) + 0 * values[..., -1:]


def _block(cells: int) -> int:
    """How many draws of so many cells to step at once.

    A year of draws makes far more calls than a bare step, so its blocks are larger.
    """
    return max(410_000 // cells, min(125, 2_000_000 // cells), 16)


class Store(Protocol):
    """As much of a dict as the draws need."""

    def __setitem__(self, key: Hashable, values: Array, /) -> None: ...
    def __getitem__(self, key: Hashable, /) -> Array: ...
    def pop(self, key: Hashable, /) -> Array: ...


class Quantiles:
    """Every measure's quantiles, stored by year for a few areas at a time. The total is last."""

    def __init__(self, store: Store, areas: int, years: int) -> None:
        self.store, self.years, self.rows = store, years, areas + 1
        self.key = object()  # the store may hold others
        self.pieces = [*blocks.parts(areas, PIECE_AREAS), slice(areas, areas + 1)]
        self.names: dict[tuple[int, bool], list[str]] = {}  # by year, and whether of the total

    def of(self, row: int) -> dict[str, Array]:
        """One area's measures by year and quantile; NaN if there is none."""
        row %= self.rows
        piece = next(each.start for each in self.pieces if row < each.stop)
        every = dict.fromkeys(name for names in self.names.values() for name in names)
        places = {name: place for place, name in enumerate(every)}
        found = np.full((len(places), self.years, len(QUANTILES)), np.nan)
        for t in range(self.years):
            known = [places[name] for name in self.names[t, row == self.rows - 1]]
            found[known, t] = self.store[self.key, t, piece][:, row - piece]
        return dict(zip(places, found, strict=True))


def drawn_quantiles(
    plan: Plan,
    spreads: Spreads,
    drifting: Sequence[bool],
    groups: Groups,
    needs: Mapping[str, Sequence[Array]],
    *,
    draws: int,
    seed: int,
    kept: Store,
    working: Callable[[float], Store],
) -> Quantiles:
    """The quantiles of every measure. `drifting` says in which years the assumptions stray.

    `needs` has each derived quantity's weights by level, the total's last.
    The quantiles are put in `kept`. `working` makes a store for a batch, given the bytes of memory
    that the batch needs beside it.
    """
    areas, calendar = len(plan.areas.names) if plan.areas else 0, Calendar(plan)
    most = _block(cells := plan.base.size * max(areas, 1))
    sizes = [part.stop - part.start for part in blocks.parts(draws, BATCH)]
    rows_above, levels = len(plan.names) - 1, [*range(len(plan.levels) - 1), -1]
    mean = Quantiles(kept, rows_above, len(drifting))
    stepping = 8 * most * (_BLOCK_ARRAYS * cells + 2 * (len(groups) + len(needs)) * areas)
    threads = max(min(int(_THREADS_BYTES // stepping), blocks.threads()), 1)
    # Threads take a batch each, unless a batch has several blocks for them to share.
    shared = sizes[-1] > most

    def batch(number: int) -> dict[tuple[int, bool], list[str]]:
        size = sizes[number]
        names: dict[tuple[int, bool], list[str]] = {}
        store = working(threads * stepping + 8 * _DRAWN_ARRAYS * areas * size)
        team = [Run(plan, part) for part in blocks.parts(size, most)]
        totals: dict[Run, Sequence[Array | None]] = {}

        def step(block: Run, year: Year) -> list[list[str]]:
            """Take a block through a year, put its measures away, and give their names."""
            before = totals.get(block, [None] * len(levels))
            if year.t:
                block.people = [store.pop((block, "people", k)) for k in range(len(before))]
            weights = [{name: x[k][:, year.t] for name, x in needs.items()} for k in levels]
            parts = zip(block.advance(year), before, weights, strict=True)
            made = [measures(*part, plan.open_age, groups) for part in parts]
            totals[block] = [each["population"] for each in made]
            for k in range(len(made)):
                store[block, "people", k] = block.people.pop(0)
            made = [_stacked(made[:-1]), made[-1]] if areas else made
            for piece in mean.pieces:
                part, rows = (made[0], piece) if piece.start < rows_above else (made[-1], slice(1))
                values = np.empty((len(part), *part["population"][rows].shape))
                for row, value in zip(values, part.values(), strict=True):
                    row[...] = value[rows] if len(value) > 1 else value
                store[block, piece.start] = values
            return [list(each) for each in made]

        def summary(piece: slice) -> Array:
            drawn = [store.pop((block, piece.start)) for block in team]
            return quantiles(np.concatenate(drawn, axis=-1)) * (size / draws)

        paths = deviations(spreads, drifting, areas=areas, draws=size, seed=(seed, number))
        for t, drawn in enumerate(paths):
            work = partial(step, year=calendar.year(t, drawn))
            made, *_ = blocks.side_by_side(work, team, threads)
            names |= {(t, False): made[0], (t, True): made[-1]}
            done = blocks.side_by_side(summary, mean.pieces, threads if shared else 1)
            for piece, values in zip(mean.pieces, done, strict=True):
                kept[mean.key, number, t, piece.start] = values
        return names

    with closing(blocks.side_by_side(batch, range(len(sizes)), 1 if shared else threads)) as done:
        for number, names in enumerate(done):
            mean.names = names
            for t, piece in product(range(mean.years), (each.start for each in mean.pieces)):
                so_far = kept.pop((mean.key, t, piece)) if number else 0
                kept[mean.key, t, piece] = so_far + kept.pop((mean.key, number, t, piece))
    return mean
