"""Areas held to their nation, and the rates that they then have in effect.

One factor for each sex brings the areas' births to the nation's, and one for each sex and age their
deaths. The same factors on an area's assumed rates give its effective rates.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from demography.ages.schedules import Array
from demography.projection.areas import scaled_to, sizes
from demography.projection.assumptions import Rates
from demography.projection.layout import over_areas, running
from demography.projection.step import Step


class Scaling(NamedTuple):
    """The factors, which all the areas share."""

    births: Array  # by sex; NaN if the nation has births and the areas' rates give none
    deaths: Array  # by sex and survival ratio


def held_to(
    nation: Step, national: Rates, areas: Step, rates: Rates, before: Array
) -> tuple[Step, Scaling]:
    """The areas' step with the nation's people, births and deaths; `before` is their people.

    The population of `areas` is scaled in place.
    """
    size = cache(lambda: sizes(before))
    people = scaled_to(areas.population, nation.population, size, out=areas.population)
    risk = 1 - rates.survival
    births = scaled_to(areas.births, nation.births, lambda: size()[..., 0])
    born, infants = areas.births.sum(axis=0), risk[..., 0].copy("K")
    wanted = 1 - national.survival[0]
    exposed = np.empty_like(before[0], shape=(*before.shape[1:-1], risk.shape[-1]))
    exposed[..., 0], exposed[..., 1:] = over_areas(births), over_areas(before)
    # The risks have one draw for all if no draw varies them.
    same = risk.shape[:-1] == before.shape[:-1]
    dying = risk if same else np.empty_like(before, shape=(*before.shape[:-1], risk.shape[-1]))
    np.multiply(births, infants, out=dying[..., 0])
    np.multiply(before, risk[..., 1:], out=dying[..., 1:])
    with np.errstate(divide="ignore", invalid="ignore"):
        found = over_areas(dying)
        factors = Scaling(
            np.where(born > 0, nation.births[0] / born, np.where(nation.births[0] > 0, np.nan, 1)),
            np.where(found > 0, exposed * wanted / found, 1),
        )
    # The deaths of the step's migrants stay as they are.
    deaths = areas.deaths + (births - areas.births) * infants
    deaths += np.einsum("...a,...a->...", dying, factors.deaths - 1)
    return areas._replace(
        population=people,
        births=births,
        deaths=scaled_to(np.maximum(deaths, 0), nation.deaths, lambda: size()[..., 0]),
    ), factors


def effective(rates: Rates, factors: Scaling, birthdays: int | None = None) -> Rates:
    """The rates times the factors. Their life tables end with the population's open group.

    Survivors are worked out for only the first `birthdays`, if that is given.
    """
    boys, girls = rates.sex_ratio_at_birth * factors.births[..., 0], 100 * factors.births[..., 1]
    more = np.empty_like(rates.fertility[..., :1])
    more[..., 0] = (boys + girls) / (100 + rates.sex_ratio_at_birth)
    # 1 - factor * (1 - survival), in two passes
    Lx = rates.survival[..., :-1] * factors.deaths[..., :-1]
    Lx += 1 - factors.deaths[..., :-1]
    running(np.multiply, Lx.clip(1e-6, 1 - 1e-12, out=Lx))
    # Each birthday keeps its place between the person-years before and after it.
    ages = min(birthdays or rates.lx.shape[-1], Lx.shape[-1])
    old, new = running(np.multiply, rates.survival[..., :ages].copy("K")), Lx[..., :ages]
    place = (old[..., :-1] - rates.lx[..., 1:ages]) / np.maximum(-np.diff(old), 1e-300)
    lx = np.ones_like(new)
    np.add(new[..., :-1], place.clip(0, 1) * np.diff(new), out=lx[..., 1:])
    Lx[..., -1] /= ((1 - rates.survival[..., -1]) * factors.deaths[..., -1]).clip(1e-12, 1 - 1e-6)
    ratio = np.where(girls > 0, 100 * boys / np.maximum(girls, 1e-300), rates.sex_ratio_at_birth)
    return replace(rates, fertility=rates.fertility * more, sex_ratio_at_birth=ratio, lx=lx, Lx=Lx)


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
