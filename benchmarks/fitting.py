"""Fit the default spreads to the errors of past forecasts.

A forecast's error is nearly a sum of the errors in its assumptions, so its variance is a weighted
sum of the squared spreads. The weights come from the package's own driver, by small nudges.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from benchmarks.forecasts import GROUPS, Case
from demography.ages.schedules import Array
from demography.projection.deviations import FREEDOM, MIGRATION_PERSISTENCE, T_SCALE, Deviations
from demography.projection.driver import Calendar, Run
from demography.projection.spreads import INDICES, Fit, Measured, indices
from demography.studies.projection.result import outcomes_of

# Where the search for each constant starts, and the indices on which the spread may depend.
FORM = {
    "base_count": (0.03, "mortality", "size"),
    "base_children": (0.05, "mortality"),
    "base_old": (0.1, "mortality", "fertility"),
    "base_tfr": (0.05,),
    "tfr_walk": (0.1,),
    "tfr_trend": (0.05,),
    "base_e0": (1, "mortality"),
    "e0_walk": (1, "mortality"),
    "e0_trend": (0.5,),
    "migration": (0.003, "size", "migration"),
}
FREE = np.array([[True, *(index in FORM[k] for index in INDICES)] for k in Measured._fields])
RULE_WEIGHT = 0.2  # of an error of our rule beside a real forecast's
_NUDGE, _SMOOTH = 1e-4, 0.1
_HELD = np.array([[0.8], [0.95]])


class Errors(NamedTuple):
    """Past errors, a row for each."""

    about: pd.DataFrame  # series, code, base, quantity, horizon, error, weight
    variances: Array  # for each spread, if it were 1
    levels: Array  # 1, and the logarithms of the indices


def _errors(case: Case) -> Errors:
    outcome, years = outcomes_of(case.result)["base"], np.arange(1, len(case.result.years))
    # The first draw has no nudge. Three have one in the base, and the rest in one year's rate.
    unit = np.eye(4 + 3 * len(years))
    nudges, yearly = _NUDGE * unit[:, None], unit[4:].reshape(3, len(years), -1)
    calendar, run, people = Calendar(outcome.plan), Run(outcome.plan, slice(len(unit))), []
    for t in (0, *years):
        fertility, e0, moved = _NUDGE * yearly[:, t - 1, None] * (t > 0)
        drawn = Deviations(nudges[1], fertility, e0, moved, 0 * moved, nudges[2], nudges[3])
        by_age = run.advance(calendar.year(t, drawn))[-1].population[0].sum(axis=1)
        people.append({k: by_age[:, a : b + 5].sum(axis=1) for k, (a, b) in GROUPS.items()})

    forecast, slopes, errors = {k: v[-1] for k, v in outcome.indicators.items()}, [], []
    for name, t, seen in case.seen.to_numpy():
        if name in GROUPS:
            slope = np.log(people[t][name] / people[t][name][0]) / _NUDGE
            error = np.log(seen / people[t][name][0])
        elif name == "migration":
            slope = yearly[2, t - 3 : t + 2].mean(axis=0)
            error = seen - forecast["net_migration"][t] / forecast["population"][t]
        elif name == "tfr":
            slope, error = yearly[0, t - 1], np.log(seen / forecast[name][t])
        else:
            slope, error = yearly[1, t - 1], seen - forecast[name][t]
        slopes.append(slope)
        errors.append(error)

    base = np.array(slopes)[:, 1:4] * (case.series != "rule")  # the rule's base has no error
    fertility, e0, moved = np.split(np.array(slopes)[:, 4:], 3, axis=1)
    level, trend = np.ones((len(years), len(years))), np.outer(years, years) / 100
    paths = level, np.minimum.outer(years, years) / 10, trend
    waves = MIGRATION_PERSISTENCE ** np.abs(years[:, None] - years)
    pairs = [*((slope, path) for slope in (fertility, e0) for path in paths), (moved, waves)]
    variances = np.column_stack([base**2, *((x @ path * x).sum(axis=1) for x, path in pairs)])
    # The sexes' errors are nearly one, and the base year is no forecast.
    weight = np.where(case.seen.quantity.str.startswith("e0"), 0.5, 1) * (case.seen.horizon > 0)
    about = case.seen.assign(
        series=case.series,
        code=case.code,
        base=case.result.years[0],
        error=errors,
        weight=weight * (RULE_WEIGHT if case.series == "rule" else 1),
    )
    levels = np.tile([1, *np.log(indices(outcome.indicators))], (len(errors), 1))
    return Errors(about, variances, levels)


def errors_of(cases: Iterable[Case]) -> Errors:
    """The errors to fit: those of the published forecasts, and of the rule's."""
    about, *arrays = zip(*(_errors(each) for each in cases if each.series != "simple"), strict=True)
    return Errors(pd.concat(about, ignore_index=True), *map(np.vstack, arrays))


def _parts(errors: Errors, free: Array) -> Array:
    table = np.zeros(FREE.shape)
    table[FREE] = free
    return errors.variances * np.exp(2 * errors.levels @ table.T)


def fitted(errors: Errors, without: Iterable[int] = ()) -> Fit:
    """The spreads whose 80% and 95% intervals best bound the errors, `without` some countries.

    The loss is the quantile loss of the logarithm of an error's size, slightly smoothed. It is a
    proper score, and no country counts for more because its errors are large.
    """
    kept = ~errors.about.code.isin(list(without)).to_numpy()
    errors = Errors(errors.about[kept], errors.variances[kept], errors.levels[kept])
    weight = (errors.about.weight / errors.about.weight.sum()).to_numpy()
    ends = T_SCALE * stats.t.ppf((1 + _HELD) / 2, FREEDOM)
    sizes = np.log(errors.about.error.abs().to_numpy() + 1e-9) - np.log(ends)

    def loss(free: Array) -> tuple[float, Array]:
        variance = (parts := _parts(errors, free)).sum(axis=1)
        over = sizes - np.log(variance) / 2
        lost = _SMOOTH * np.logaddexp(0, over / _SMOOTH) - (1 - _HELD) * over
        slope = (1 - _HELD - special.expit(over / _SMOOTH)).sum(axis=0) * weight / variance
        return lost.sum(axis=0) @ weight, (parts.T @ (slope[:, None] * errors.levels))[FREE]

    table = np.zeros(FREE.shape)
    table[:, 0] = np.log(np.array([FORM[name][0] for name in Measured._fields]))
    best = optimize.minimize(loss, table[FREE], jac=True, method="BFGS", options={"gtol": 1e-7})
    table[FREE] = best.x
    table[:, 0] = np.exp(table[:, 0])
    return dict(zip(Measured._fields, table, strict=True)) | _qualities(errors, best.x)


def _qualities(errors: Errors, free: Array) -> Fit:
    """How the later base fared where the earlier had been among the best or the worst third."""
    sizes = errors.about.error.abs() / _parts(errors, free).sum(axis=1) ** 0.5
    base = errors.about.assign(z=sizes).query("horizon <= 3 and quantity != 'migration'")
    earlier, later = (rows for _, rows in base.groupby("base"))
    third = pd.qcut((earlier.z**2).groupby(earlier.code).mean(), 3, ["good", "usual", "poor"])
    ends = later.z.groupby(later.code.map(third), observed=True).quantile(0.8)
    factors = ends / later.z.quantile(0.8)
    return {name: np.array([factors[name], *[0] * len(INDICES)]) for name in ("good", "poor")}
