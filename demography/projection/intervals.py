"""Quantiles of a plan's draws, in a time that is linear and a memory that is constant in them.

Draws are made in batches of up to 2,500, each with its own random numbers. A quantile is the mean
of the batches' quantiles, so no draw need be kept. Threads and blocks only share out the work.
Whatever grows with the areas is put away in pieces, in a store that need not be in memory.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Protocol

import numpy as np

from demography.ages.schedules import Array
from demography.projection import blocks
from demography.projection.assumptions import Plan
from demography.projection.deviations import Spreads, deviations
from demography.projection.driver import Calendar, Run, Year
from demography.projection.measures import Groups, Need, measures, need_of, stacked

QUANTILES = (0.025, 0.1, 0.5, 0.9, 0.975)
BATCH = 2500
PIECE_AREAS = 32
_BLOCK_CELLS = 450_000
_THREADS_BYTES = 1.2e9  # for all the blocks that are being stepped at one time
_BLOCK_ARRAYS, _DRAWN_ARRAYS = 16, 24  # alive at once: of a block's size, and by area and draw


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
    return max(_BLOCK_CELLS // cells, 1)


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
    # Threads take a batch each, unless there is only one or it has several blocks to share.
    shared = len(sizes) == 1 or sizes[-1] > most
    pieces = mean.pieces

    def batch(number: int) -> dict[tuple[int, bool], list[str]]:
        size = sizes[number]
        names: dict[tuple[int, bool], list[str]] = {}
        store = working(threads * stepping + 8 * _DRAWN_ARRAYS * areas * size)
        team = [Run(plan, part) for part in blocks.parts(size, most)]
        totals: dict[Run, Sequence[Array | None]] = {}
        paths = deviations(spreads, drifting, areas=areas, draws=size, seed=(seed, number))

        def prepare(t: int) -> tuple[Year, list[dict[str, Need]]]:
            weights = [{name: need_of(x[k][:, t]) for name, x in needs.items()} for k in levels]
            return calendar.year(t, next(paths)), weights

        def step(block: Run, year: Year, weights: list[dict[str, Need]]) -> None:
            """Take a block through a year, and put its people and its measures away."""
            before = totals.get(block, [None] * len(levels))
            if year.t:
                block.people = [store.pop((block, "people", k)) for k in range(len(before))]
            parts = zip(block.advance(year), before, weights, strict=True)
            made = [measures(*part, plan.open_age, groups) for part in parts]
            totals[block] = [each["population"] for each in made]
            for k in range(len(made)):
                store[block, "people", k] = block.people.pop(0)
            names[year.t, False], names[year.t, True] = list(made[0]), list(made[-1])
            store[block, year.t, rows_above] = stacked(made[-1:])
            table = stacked(made[:-1]) if areas else np.empty(0)
            for piece in pieces[:-1]:
                store[block, year.t, piece.start] = table[:, piece]

        def summarise(t: int, piece: slice) -> None:
            drawn = [store.pop((block, t, piece.start)) for block in team]
            found = quantiles(np.concatenate(drawn, axis=-1) if drawn[1:] else drawn[0])
            kept[mean.key, number, t, piece.start] = found * (size / draws)

        # While a year is stepped, the last is summarised and the next prepared.
        with blocks.crew(threads if shared else 1) as share:
            ready = prepare(0)
            for t in range(mean.years + 1):
                past = [partial(summarise, t - 1, piece) for piece in pieces if t]
                present = [partial(step, block, *ready) for block in team if t < mean.years]
                future = [partial(prepare, t + 1)] if t + 1 < mean.years else []
                done = list(share([*future, *present[:1], *past, *present[1:]]))
                ready = done[0] if future else ready
        return names

    with blocks.crew(1 if shared else threads) as share:
        for number, names in enumerate(share(partial(batch, k) for k in range(len(sizes)))):
            mean.names = names
            for t, piece in product(range(mean.years), (each.start for each in pieces)):
                so_far = kept.pop((mean.key, t, piece)) if number else 0
                kept[mean.key, t, piece] = so_far + kept.pop((mean.key, number, t, piece))
    return mean
