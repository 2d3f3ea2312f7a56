"""Mortality at the oldest ages: closing a table, and opening up its last group."""

import numpy as np

from demography.ages.schedules import Array
from demography.errors import InputError
from demography.messages import msg
from demography.mortality.separation import constant_hazard

LAWS = ("kannisto", "gompertz")
_YEARS: Array = np.arange(0.5, 100, dtype=float)  # the middle of each year past the open age


def from_hazards(hazard: Array, n: float = 1) -> tuple[Array, Array]:
    """Survivors from 1 and person-years, given the cumulative hazard of each step of `n` years."""
    lx = np.ones(hazard.shape)
    lx[..., 1:] = np.exp(-np.cumsum(hazard[..., :-1], axis=-1))
    return lx, n * lx * (1 + (1 - constant_hazard(hazard)) * np.expm1(-hazard))


def gompertz_hazards(level: Array, slope: Array, years: Array) -> Array:
    """The hazard level exp(slope t) at each of `years`, on a new last axis."""
    return np.asarray(level)[..., None] * np.exp(np.asarray(slope)[..., None] * years)


def closing_expectancy(law: str, ages: Array, hazard: Array) -> float:
    """Life expectancy at the open age, from a law fitted to the closed groups just below it.

    Gompertz's law is a line in the log of the hazard, Kannisto's a line in its logit. The line is
    fitted by least squares to the last 15 years of age, and to at least two groups.
    """
    middle = (ages[:-1] + ages[1:]) / 2
    used = (ages[:-1] >= ages[-1] - 15) | (np.arange(len(middle)) >= len(middle) - 2)
    h = hazard[used]
    if ages[-1] >= 55 and len(h) >= 2 and h.min() > 0 and (law == "gompertz" or h.max() < 1):
        link = np.log(h) if law == "gompertz" else np.log(h / (1 - h))
        slope, intercept = np.polyfit(middle[used] - ages[-1], link, 1)
        if slope > 0.01:
            odds = gompertz_hazards(np.exp(intercept), slope, _YEARS)
            fitted = np.minimum(odds, 30) if law == "gompertz" else odds / (1 + odds)
            return float(from_hazards(fitted)[1].sum())
    raise InputError(
        msg(
            "The table cannot be closed at age {age:g} by {law}'s law, which needs mortality that "
            "rises with age up to an open age of 55 or more.",
            ages[-1],
            law.title(),
        ),
        msg("Give the life expectancy at that age as closure=."),
    )


def tail_hazards(last: Array, expectancy: Array, years: int) -> Array:
    """Hazards for `years` single ages of an open group, then the open rate that remains.

    They rise exponentially from `last`, the hazard of the age below, at the pace that keeps the
    group's life `expectancy`. They are constant where it is too long for any rise.
    """
    level = np.clip(last, 0.05 / expectancy, 1 / expectancy)
    slope = np.full(np.shape(level), 0.05)
    for _ in range(12):  # Newton's method; the expectancy falls, convexly, as the slope rises
        hazard = np.minimum(gompertz_hazards(level, slope, _YEARS + 0.5), 30)
        lived = from_hazards(hazard)[1]
        exposure = np.cumsum(hazard * (_YEARS + 0.5), axis=-1) - hazard * (_YEARS + 0.5) / 2
        step = (lived.sum(-1) - expectancy) / (lived * exposure).sum(-1)
        slope = np.maximum(slope + step, slope / 4)
        if np.abs(step).max() < 1e-6:
            break
    hazard = np.minimum(gompertz_hazards(level, slope, _YEARS + 0.5), 5)
    hazard[..., years] = 1 / from_hazards(hazard[..., years:])[1].sum(-1)
    return hazard[..., : years + 1]
