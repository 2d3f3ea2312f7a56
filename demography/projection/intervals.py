"""Quantiles of a plan's draws, in a time that is linear and a memory that is constant in them.

Draws are made in batches of up to 2,500, each with its own random numbers. A quantile is the mean
of the batches' quantiles, so no draw need be kept. Threads and blocks only share out the work.
"""

from collections.abc import Mapping, Sequence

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

Quantiles = dict[str, Array]  # by area (the total last), year and quantile; NaN if there is none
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


def measures(now: State, before: Array | None, open_age: int, groups: Groups) -> dict[str, Array]:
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
    return found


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


def drawn_quantiles(
    plan: Plan,
    spreads: Spreads,
    drifting: Sequence[bool],
    groups: Groups,
    *,
    draws: int,
    seed: int,
) -> Quantiles:
    """The quantiles of every measure. `drifting` says in which years the assumptions stray."""
    areas, calendar = len(plan.areas.names) if plan.areas else 0, Calendar(plan)
    most = _block(plan.base.size * max(areas, 1))
    sizes = [part.stop - part.start for part in blocks.parts(draws, BATCH)]

    def batch(number: int) -> Quantiles:
        size, found = sizes[number], {}
        team = [Run(plan, part) for part in blocks.parts(size, most)]
        totals: dict[Run, Sequence[Array | None]] = {}
        paths = deviations(spreads, drifting, areas=areas, draws=size, seed=(seed, number))
        for t, drawn in enumerate(paths):
            year = calendar.year(t, drawn)

            def work(block: Run, year: Year = year) -> list[dict[str, Array]]:
                parts = zip(block.advance(year), totals.get(block, [None, None]), strict=False)
                made = [measures(*part, plan.open_age, groups) for part in parts]
                totals[block] = [each["population"] for each in made]
                return made

            done = zip(*blocks.side_by_side(work, team), strict=True)
            for rows, pieces in zip(
                [slice(-1)] * bool(areas) + [slice(-1, None)], done, strict=True
            ):
                values = np.empty((len(pieces[0]), len(pieces[0]["population"]), size))
                for block, piece in zip(team, pieces, strict=True):
                    for row, value in zip(values[..., block.draws], piece.values(), strict=True):
                        row[...] = value
                for name, value in zip(pieces[0], quantiles(values), strict=True):
                    if name not in found:
                        found[name] = np.full((areas + 1, len(drifting), len(QUANTILES)), np.nan)
                    found[name][rows, t] = value
        return found

    # Threads take a batch each, unless a batch has several blocks for them to share.
    batches = blocks.side_by_side(batch, range(len(sizes)), most=int(sizes[-1] > most))
    mean: Quantiles = {}
    for size, found in zip(sizes, batches, strict=True):
        for name, value in found.items():
            mean[name] = mean.get(name, 0) + value * (size / draws)
    return mean
