"""The rates of one schedule that are out of pattern, and slips that affect all of them.

The limits were measured on the United Nations' death rates and fertility patterns for some 80
countries, AIDS and war included, and on the nine families of model life tables. Each lies just
outside what those reach; tests/checks/test_schedules.py measures them again.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from demography.ages.schedules import Array
from demography.mortality.matching import beyond_models, misfit, nearest_model
from demography.projection.assumptions import model_fertility_rates

Limits = Mapping[int, tuple[float, float]]  # each holds from its age on

# A rate over the one before it, and over both its neighbours. Death rates are first divided by
# those of the nearest model table.
DEATH_STEPS: Limits = {0: (0.18, 6), 5: (0.1, 5), 10: (0.25, 6), 15: (0.4, 4.5), 35: (0.35, 2.5)}
DEATH_PEAKS: Limits = {0: (0.25, 4), 10: (0.5, 2)}
OPEN_STEP = (0.55, 3)
BIRTH_STEPS: Limits = {
    0: (0.6, np.inf),
    21: (0.4, 5),
    30: (0.3, 2.5),
    35: (0.08, 1.5),
    45: (0, 1.5),
}
BIRTH_PEAKS: Limits = {0: (0.6, 2.3)}
OLDEST = (0.5, 1.8)  # the last death rates, over the lowest and the highest of the model tables
GAINS = {"qx": 0.25, "tenth": 0.6, "tenfold": 0.3}  # the `misfit` that undoing a slip must remove
# The most of total fertility that falls in a span of ages; the UN's patterns reach 15.3% and 5.8%.
BIRTH_TAILS = {(0, 15): 0.04, (40, 999): 0.17, (45, 999): 0.075}
CLOSE = 1.5  # a value within this factor of what is expected of it is not the one at fault
CHANCE = (2, 2.5)  # standard errors allowed on each rate; more among single ages, which are many


def _at(limits: Limits, ages: Array) -> Array:
    return np.array(list(limits.values()))[np.searchsorted(list(limits), ages, "right") - 1].T


def _rounding(values: Array) -> float:
    """Half a unit of the last decimal that the values have."""
    units = 10.0 ** -np.arange(9)
    steps = values / units[:, None]
    return float(units[(np.abs(steps - np.rint(steps)) <= 1e-6).all(axis=1)].max(initial=0) / 2)


def _scatter(ratios: Array, events: Array) -> float:
    """How many times rougher the ratios are than chance would make them with so many events.

    A weighted sample is rougher than its counts say, and a projection's table has no counts.
    """
    if len(ratios) < 10:
        return 0
    bends = np.diff(2 * np.sqrt(ratios), 2) / np.sqrt(np.convolve(1 / events, [1, 4, 1], "valid"))
    return float(np.median(np.abs(bends))) / 0.6745


def _strays(
    values: Array, model: Array, typical: Array, errors: Array, steps: Array, peaks: Array
) -> Iterator[tuple[int, float]]:
    """The position of each value out of pattern, and what its neighbours would have it be.

    `errors` are those of the square root of the ratio to the model, which suits small counts.
    Where two values disagree, the one that is less like the `typical` schedule is blamed.
    """
    ratios, blur = values / model, _rounding(values)
    errors = errors * CHANCE[len(values) > 30]
    low = np.maximum(np.sqrt(np.maximum(values - blur, 0) / model) - errors, 0) ** 2
    high = (np.sqrt((values + blur) / model) + errors) ** 2
    above = low[1:-1] > peaks[1, 1:-1] * np.maximum(high[:-2], high[2:])
    below = high[1:-1] < peaks[0, 1:-1] * np.minimum(low[:-2], low[2:])
    last, found = len(values) - 1, (np.flatnonzero(above | below) + 1).tolist()
    logs = np.log(np.maximum(values / typical, 1e-9))
    apart = np.abs(logs - np.median(logs))
    # A hollow makes a peak of the sound value beside it, and a peak a hollow.
    found = [i for i in found if not any(apart[j] > apart[i] for j in found if abs(i - j) == 1)]

    def expected(i: int) -> float:
        return float(model[i] * ratios[[j for j in (i - 1, i + 1) if 0 <= j <= last]].mean())

    jumps = (low[1:] / steps[1, 1:] > high[:-1]) | (high[1:] < steps[0, 1:] * low[:-1])
    for i in (np.flatnonzero(jumps) + 1).tolist():
        if not {i - 1, i} & {*found}:
            j = _culprit(logs, i)
            found.append(2 * i - 1 - j if _close(values[j], expected(j)) else j)
    if last - 1 in found and apart[last] > apart[last - 1]:
        found[found.index(last - 1)] = last
    yield from ((i, expected(i)) for i in sorted(found) if not _close(values[i], expected(i)))


def _close(value: float, expected: float) -> bool:
    return bool(expected / CLOSE <= value <= expected * CLOSE)


def _culprit(logs: Array, i: int) -> int:
    """Of the two values across a step, the one that is farther from those around them."""
    around = np.median([*logs[max(i - 3, 0) : i - 1], *logs[i + 1 : i + 3]])
    return i - 1 if abs(logs[i - 1] - around) > abs(logs[i] - around) else i


def stray_deaths(
    rates: pd.Series, sex: str, end: int | None = None, people: Array | None = None
) -> dict[int, float]:
    """The ages whose death rate is out of pattern, each with the rate that would fit.

    The last group stops at `end`, or is open. `people` are those at risk, if they are known.
    """
    if rates.index[-1] > 100:
        rates, end = rates.loc[:99], int(rates.loc[100:].index[0])
    ages, values, count = rates.index.to_numpy(), rates.to_numpy(), len(rates)
    model, lived = (column[:count] for column in nearest_model(rates, sex, end))
    events = model * (lived if people is None else np.maximum(people[:count], 1))
    adult = (ages >= 5) & (ages < 75)
    scatter = max(_scatter((values / model)[adult], events[adult]), people is not None)
    wider = np.sqrt(np.diff(ages, append=end or 0).clip(5) / 5)
    steps, peaks = _at(DEATH_STEPS, ages) ** wider, _at(DEATH_PEAKS, ages) ** wider
    steps[:, 1] = DEATH_STEPS[0]  # from the group that holds infancy, whatever its width
    if end is None:
        steps[:, -1] = OPEN_STEP
    strays = _strays(values, model, model, scatter / np.sqrt(4 * events), steps, peaks)
    # The ages after infancy are a poorer guide to it than the whole table is.
    return {
        int(ages[i]): expected if i or _close(values[0], model[0]) else model[0]
        for i, expected in strays
    }


def stray_births(rates: pd.Series, women: Array | None = None) -> dict[int, float]:
    """The ages at which fertility does not rise to one peak and fall, and its neighbours' mean."""
    ages, values = rates.index.to_numpy(), rates.to_numpy()
    if len(values) < 3:
        return {}
    exposed = np.ones(len(values)) if women is None else np.maximum(women, 1)
    errors = max(_scatter(values, exposed), women is not None) / np.sqrt(4 * exposed)
    steps, peaks = _at(BIRTH_STEPS, ages), _at(BIRTH_PEAKS, ages)
    middles = ages + np.diff(ages, append=2 * ages[-1] - ages[-2]) // 2
    typical = model_fertility_rates("average", np.array([4.0]), 60)[0, middles.clip(15, 47)]
    strays = _strays(values, np.ones(len(values)), typical, errors, steps, peaks)
    return {int(ages[i]): expected for i, expected in strays}


def misplaced_births(
    shares: pd.Series, end: int, births: float = np.inf
) -> tuple[tuple[int, int], float, float] | None:
    """A span of ages with more of the fertility than any population has, its share and the limit.

    `shares` are those of each group in any unit, and rest on so many `births`.
    """
    if not shares.any():
        return None
    starts, parts = shares.index.to_numpy(), shares.to_numpy() / shares.sum()
    ends, tails = np.append(starts[1:], end), dict(BIRTH_TAILS)
    if not parts[starts < 20].any():  # overstated ages put births past 50, but take none from 15-19
        tails[50, 999] = 0
    for (first, last), most in tails.items():
        share = parts[(starts >= first) & (ends <= last)].sum()
        # A birth to an older woman weighs about twice, since those women are fewer.
        if share > most + CHANCE[0] * np.sqrt(2 * most / max(births, 1)):
            return (first, last), float(share), most
    return None


def common_slip(
    rates: pd.Series, sex: str, end: int | None, strays: Mapping[int, float]
) -> str | None:
    """Which of `GAINS` has befallen all the death rates, if one seems to have."""
    if len(strays) == 1:  # it is put right first, unless it is an open group's, left low among qx
        ((age, expected),) = strays.items()
        if age < rates.index[-1] or rates[age] > expected:
            rates = pd.Series(np.where(rates.index == age, expected, rates.to_numpy()), rates.index)
    ages, values = rates.index.to_numpy(), rates.to_numpy()
    undone = {"tenth": 10 * values, "tenfold": values / 10}
    if values.max() <= 1:
        hazards = -np.log1p(-values.clip(max=0.999)) / np.diff(ages, append=end or np.nan)
        undone["qx"] = np.where(np.isnan(hazards), values, hazards)
    as_given, *others = misfit(rates, sex, end, np.array([values, *undone.values()]))
    gains = {slip: as_given - each for slip, each in zip(undone, others, strict=True)}
    if likely := [slip for slip, gain in gains.items() if gain > GAINS[slip]]:
        return max(likely, key=gains.__getitem__)
    oldest = beyond_models(rates, sex, end)[ages <= 100][-2:]
    if not oldest.all():  # nobody died there, by chance
        return None
    return "tenth" if oldest.max() < OLDEST[0] else "tenfold" if oldest.min() > OLDEST[1] else None
