"""Areas held to their nation, and the rates that they then have in effect.

One factor for each sex brings the areas' births to the nation's, and one for each sex and age their
deaths. The same factors on an area's assumed rates give its effective rates.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array
from demography.projection.areas import scaled_to, sizes
from demography.projection.assumptions import Rates
from demography.projection.step import Step


class Scaling(NamedTuple):
    """The factors, which all the areas share."""

    births: Array  # by sex; NaN if the nation has births and the areas' rates give none
    deaths: Array  # by sex and survival ratio


def held_to(
    nation: Step, national: Rates, areas: Step, rates: Rates, before: Array
) -> tuple[Step, Scaling]:
    """The areas' step with the nation's people, births and deaths; `before` is their people."""
    size, risk = sizes(before), 1 - rates.survival
    births, born = scaled_to(areas.births, nation.births, size[..., 0]), areas.births.sum(axis=0)
    dying = np.empty_like(before, shape=(*before.shape[:-1], risk.shape[-1]))
    dying[..., 0], dying[..., 1:] = births, before
    wanted = dying.sum(axis=0) * (1 - national.survival[0])
    dying *= risk
    # What is left of the step's deaths are those of its migrants.
    others = areas.deaths - dying.sum(axis=-1) + (births - areas.births) * risk[..., 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        found = dying.sum(axis=0)
        factors = Scaling(
            np.where(born > 0, nation.births[0] / born, np.where(nation.births[0] > 0, np.nan, 1)),
            np.where(found > 0, wanted / found, 1),
        )
    dying *= factors.deaths
    deaths = np.maximum(dying.sum(axis=-1) + others, 0)
    return areas._replace(
        population=scaled_to(areas.population, nation.population, size),
        births=births,
        deaths=scaled_to(deaths, nation.deaths, size[..., 0]),
    ), factors


def effective(rates: Rates, factors: Scaling) -> Rates:
    """The rates times the factors. Their life tables end with the population's open group."""
    boys, girls = rates.sex_ratio_at_birth * factors.births[..., 0], 100 * factors.births[..., 1]
    fertility = rates.fertility * ((boys + girls) / (100 + rates.sex_ratio_at_birth))[..., None]
    risk = (1 - rates.survival) * factors.deaths
    risk.clip(1e-12, 1 - 1e-6, out=risk)
    Lx = 1 - risk[..., :-1]
    for age in range(1, Lx.shape[-1]):  # cumprod is slow when age is outermost in memory
        Lx[..., age] *= Lx[..., age - 1]
    # Each birthday keeps its place between the person-years before and after it.
    lx = rates.lx[..., : Lx.shape[-1]]
    old, new = (
        each[..., : lx.shape[-1]]
        for each in (rates.survival[..., : lx.shape[-1]].cumprod(axis=-1), Lx)
    )
    place = ((old[..., :-1] - lx[..., 1:]) / np.maximum(-np.diff(old), 1e-300)).clip(0, 1)
    lx = np.insert(new[..., :-1] + place * np.diff(new), 0, 1, axis=-1)
    Lx[..., -1] /= risk[..., -1]
    ratio = np.where(girls > 0, 100 * boys / np.maximum(girls, 1e-300), rates.sex_ratio_at_birth)
    return replace(rates, fertility=fertility, sex_ratio_at_birth=ratio, lx=lx, Lx=Lx)


def to_old_age(lx: Array, Lx: Array, assumed_lx: Array) -> tuple[Array, Array]:
    """One effective life table, with its open group divided as in the assumed table.

    The assumed hazards of those ages are multiplied by the one number that keeps the group's years.
    """
    from scipy.optimize import brentq

    last = len(Lx) - 1
    if len(assumed_lx) == len(Lx):
        return lx, Lx
    hazard = np.maximum(-np.diff(np.log(assumed_lx[last:])), 1e-9)
    hazard = np.append(hazard, hazard[-1])

    def table(log_factor: float) -> tuple[Array, Array]:
        rates = hazard * np.exp(log_factor)
        alive = lx[-1] * np.exp(np.maximum(rates - rates.cumsum(), -600))
        return alive, alive * np.append(-np.expm1(-rates[:-1]), 1) / rates

    alive, lived = table(brentq(lambda x: table(x)[1].sum() - Lx[-1], -60, 60, xtol=1e-14))
    return np.append(lx[:-1], alive), np.append(Lx[:-1], lived)
