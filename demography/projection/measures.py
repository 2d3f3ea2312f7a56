"""What is recorded of each draw: the quantities that get an interval."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array
from demography.projection.coherence import effective
from demography.projection.driver import State
from demography.projection.indicators import (
    EARLY_AGES,
    counted,
    growth_rate,
    migration_indicators,
    rate_indicators,
    step_indicators,
    structure_indicators,
)

Groups = Mapping[str, tuple[str, str | None]]  # the ages and the sex of each target group
# No draw varies the first two, so an interval of no width would claim that they are certain.
_LEFT_OUT = {"mean_age_at_childbearing", "sex_ratio_at_birth", "unmet_emigration"}


class Need(NamedTuple):
    """What one person adds to a derived quantity in some year, at the ages that add anything."""

    ages: slice
    weights: Array  # area (or one for all), sex, age


def need_of(weights: Array) -> Need:
    """That of weights for every age."""
    used = np.flatnonzero(weights.any(axis=(0, 1)))
    ages = slice(used[0], used[-1] + 1) if used.size else slice(1)
    return Need(ages, np.asfortranarray(weights[..., ages]))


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
    now: State, before: Array | None, needs: Mapping[str, Need], open_age: int, groups: Groups
) -> dict[str, Array]:
    """Each quantity by area and draw. `before` is the total a year earlier."""
    by_age = now.population[..., 0, :] + now.population[..., 1, :]
    by_sex = now.population.sum(axis=-1)
    found = structure_indicators(by_age, by_sex)
    parts = _by_age(by_age, open_age)
    for name, (ages, sex) in groups.items():
        parts[f"group {name}"] = counted(now.population if sex else by_age[..., None, :], ages, sex)
    for name, (span, weights) in needs.items():
        parts[f"derived {name}"] = np.einsum(
            "...dsa,...sa->...d", now.population[..., span], weights
        )
    total = found["population"]
    found |= {"population_male": by_sex[..., 0], "population_female": by_sex[..., 1]}
    if before is not None:
        found["growth_rate"] = growth_rate(before, total)
        if now.step:
            found |= step_indicators(now.step, (before + total) / 2)
    if now.internal is not None:
        found |= migration_indicators(found["net_migration"], now.internal)
    if now.rates and now.scaling:
        found |= rate_indicators(effective(now.rates, now.scaling, birthdays=EARLY_AGES))
    elif now.rates:
        found |= rate_indicators(now.rates)
    if now.urban_share is not None:
        found["urban_share"] = now.urban_share
        found["population_urban"] = total * now.urban_share
        found["population_rural"] = total * (1 - now.urban_share)
    return {name: found[name] for name in found if name not in _LEFT_OUT} | parts


def stacked(levels: list[dict[str, Array]]) -> Array:
    """The measures of several levels as one array by measure, area and draw."""
    table = np.empty((len(levels[0]), *np.concatenate([x["population"] for x in levels]).shape))
    start = 0
    for level in levels:
        stop = start + len(level["population"])
        for row, name in zip(table[:, start:stop], levels[0], strict=True):
            row[...] = level[name]
        start = stop
    return table
