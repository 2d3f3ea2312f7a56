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
CHANCE = (2, 2.5)  # standard errors allowed on each rate; more among single ages, which are many


def _at(limits: Limits, ages: Array) -> Array:
    return np.array(list(limits.values()))[np.searchsorted(list(limits), ages, "right") - 1].T


def _rounding(values: Array) -> float:
    """Half a unit of the last decimal that the values have."""
    units = (10.0**-digits for digits in range(9))
    return next((u / 2 for u in units if np.allclose(values / u, np.rint(values / u), 0, 1e-6)), 0)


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
    last, found = len(values) - 1, []
    for i in range(1, last):
        sides = [i - 1, i + 1]
        if low[i] > peaks[1, i] * high[sides].max() or high[i] < peaks[0, i] * low[sides].min():
            found.append(i)
    logs = np.log(np.maximum(values / typical, 1e-9))
    apart = np.abs(logs - np.median(logs))
    # A hollow makes a peak of the sound value beside it, and a peak a hollow.
    found = [i for i in found if not any(apart[j] > apart[i] for j in found if abs(i - j) == 1)]
    for i in range(1, last + 1):
        jumps = low[i] / steps[1, i] > high[i - 1] or high[i] < steps[0, i] * low[i - 1]
        if jumps and not {i - 1, i} & {*found}:
            found.append(_culprit(logs, i))
    if last - 1 in found and apart[last] > apart[last - 1]:
        found[found.index(last - 1)] = last
    for i in sorted(found):
        yield i, model[i] * ratios[[j for j in (i - 1, i + 1) if 0 <= j <= last]].mean()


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
    return {int(ages[i]): expected if i else model[0] for i, expected in strays}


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


def common_slip(
    rates: pd.Series, sex: str, end: int | None, strays: Mapping[int, float]
) -> str | None:
    """Which of `GAINS` has befallen all the death rates, if one seems to have."""
    if len(strays) == 1:  # it is put right first, unless it is an open group's, left low among qx
        ((age, expected),) = strays.items()
        if age < rates.index[-1] or rates[age] > expected:
            rates = rates.where(rates.index != age, expected)
    undone = {"tenth": 10 * rates, "tenfold": rates / 10}
    if rates.max() <= 1:
        widths = np.diff(rates.index, append=end or np.nan)
        undone["qx"] = (-np.log1p(-rates.clip(upper=0.999)) / widths).fillna(rates)
    as_given = misfit(rates, sex, end)
    gains = {slip: as_given - misfit(each, sex, end) for slip, each in undone.items()}
    if likely := [slip for slip, gain in gains.items() if gain > GAINS[slip]]:
        return max(likely, key=gains.__getitem__)
    oldest = beyond_models(rates, sex, end)[rates.index <= 100][-2:]
    if not oldest.all():  # nobody died there, by chance
        return None
    return "tenth" if oldest.max() < OLDEST[0] else "tenfold" if oldest.min() > OLDEST[1] else None
