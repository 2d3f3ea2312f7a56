"""One scenario as arrays: everything that the projection needs, and nothing left to read."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError, check_choice
from demography.messages import msg, term
from demography.projection.assumptions import (
    PROJECTED_AGES,
    AreaPlan,
    Plan,
    Rates,
    open_up,
)
from demography.projection.calibration import Calibration
from demography.projection.indicators import folded
from demography.projection.ratios import area_shares, sex_ratio_trend, urban_shares
from demography.studies.fields import Section, key_path, on_years, overlaid
from demography.studies.projection.base import at_mid_year, base_tables, single_ages
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.rates import assumed_migration, assumed_rates, at, needed
from demography.studies.projection.settings import (
    Area,
    Areas,
    Fertility,
    Mortality,
    ProjectionSettings,
    Urban,
)

Part = TypeVar("Part", bound=Section)
_RATIO_KEYS = {"share_growth", "sex_ratio", "past_sex_ratios"}


def _with_own(shared: Part, own: Part | None) -> Part:
    if own is None:
        return shared
    under, over = (each.model_dump(exclude_unset=True) for each in (shared, own))
    return type(shared).model_validate(overlaid(type(shared), under, over))


def _filled(
    fertility: Fertility, mortality: Mortality, fit: Calibration, year: int
) -> tuple[Fertility, Mortality]:
    """The settings, with the fitted values wherever they give none."""
    found = fit.estimates.to_dict()
    missing = ["sex_ratio_at_birth"] + ([] if fertility.determinants else ["tfr"])
    births = {name: found[name] for name in missing if getattr(fertility, name) is None}
    e0 = {sex: {year: found[f"e0_{sex}"]} for sex, stated in mortality.e0 if stated is None}
    return (
        fertility.model_copy(update=births),
        mortality.model_copy(update={"e0": mortality.e0.model_copy(update=e0)}),
    )


def _by_ratio(plan: AreaPlan, given: Areas, years: Array) -> AreaPlan:
    by_sex = plan.base.sum(axis=-1)
    growth = {name: own.share_growth or 0 for name, own in given.own.items()}
    shares = area_shares(
        pd.Series(by_sex.sum(axis=1), index=plan.names),
        pd.Series(growth, dtype=float),
        years=len(years) - 1,
        horizon=given.horizon,
        formula=given.formula,
        remainder=given.remainder,
    )
    ratios = np.tile(100 * by_sex[:, 0] / np.maximum(by_sex[:, 1], 1e-9), (len(years), 1))
    for name, own in given.own.items():
        path, past = ratios[:, plan.names.index(name)], own.past_sex_ratios
        if own.sex_ratio is not None:
            path[1:] = on_years(own.sex_ratio, years[1:])
        elif past is not None:
            place = key_path("own", name, "past_sex_ratios")
            if not isinstance(past, dict) or len(past) != 2 or max(past) >= years[0]:
                mend = msg("Give two, both before the base year: {{ 1980 = 103, 1991 = 101 }}.")
                raise InputError(msg("The rule needs earlier censuses."), mend, place=place)
            trend = sex_ratio_trend(pd.Series(past | {int(years[0]): path[0]}))
            path += trend * np.minimum(years - years[0], given.horizon)
            if path.min() < 20:
                raise InputError(
                    msg("The trend leaves hardly any men."), msg("Use sex_ratio."), place=place
                )
    return replace(plan, shares=shares.to_numpy(), sex_ratios=ratios)


def _urban(
    given: Urban, base: Array, settings: ProjectionSettings, inputs: Inputs
) -> tuple[Array, Array]:
    stated = None if given.share is None else on_years(given.share, inputs.years)
    first = given.base_share if stated is None else stated[0]
    if given.population:
        towns = at_mid_year(given.population, settings, inputs)
        starts = towns.ages[towns.ages < base.shape[-1]]
        counts = np.add.reduceat(towns.values.sum(axis=0), np.arange(len(starts)), axis=-1)
        everyone = np.add.reduceat(base, starts, axis=-1)
        if (excess := counts > everyone * (1 + 1e-9)).any():
            sex, group = np.argwhere(excess)[0]
            raise InputError(
                msg("The towns have more people than the whole territory."),
                msg("Correct one of the two tables."),
                file=towns.path,
                place=msg("{sex}, age {age}", term(SEXES[sex]), starts[group]),
            )
        by_group = np.minimum(counts / np.maximum(everyone, 1e-300), 1)
        pattern = by_group[:, np.searchsorted(starts, np.arange(base.shape[-1]), "right") - 1]
        counted = counts.sum() / base.sum()
        if first is not None and abs(first - counted) > 0.005:
            inputs.notes.add(
                "",
                msg(
                    "The urban share is {counted:.1%} in {file} but {first:.1%} in the study for "
                    "the base year, which follows the table.",
                    counted,
                    towns.path.name,
                    first,
                ),
            )
        first = min(counted, 1)
    else:
        first = needed(first, "base_share", msg("Add it, or a table of the urban population."))
        pattern = np.full(base.shape, first)
    if stated is not None:
        return pattern, np.append(first, stated[1:])
    difference = needed(given.growth_difference, "share", msg("Add it, or growth_difference."))
    return pattern, urban_shares(first, on_years(difference, inputs.years[1:]))


def make_plan(
    settings: ProjectionSettings, inputs: Inputs, fits: Mapping[str, Calibration]
) -> Plan:
    """The arrays of a scenario. `fits` supplies the rates that a calibrated study leaves out."""
    nation, areas = base_tables(settings, inputs)
    open_age = int(min(table.ages[-1] for table in (nation, areas) if table))
    ages, given = max(open_age + 1, PROJECTED_AGES), settings.areas

    def rates_of(area: str, own: Area) -> Rates:
        fertility = _with_own(settings.fertility, own.fertility)
        mortality = _with_own(settings.mortality, own.mortality)
        if settings.calibration:
            fit = fits.get(area, fits["total"])
            fertility, mortality = _filled(fertility, mortality, fit, settings.calibration.year)
        return assumed_rates(fertility, mortality, inputs, ages, area)

    rates = rates_of("total", Area())
    national, regional = (
        open_up(folded(single_ages(table, settings.split, inputs), open_age), rates.Lx[0], ages)
        for table in (nation, areas or nation)
    )
    if open_age < ages - 1:
        inputs.notes.add(
            "",
            msg(
                "The open group, {open_age}+, is projected with a modelled make-up by age. "
                "Indicators that divide it, such as old-age dependency, rest on that model.",
                open_age,
            ),
        )
    with at("migration"):
        moves = settings.migration
        migration = assumed_migration(moves, inputs, ages) if moves else None
    plan = Plan(open_age, national.sum(axis=0), rates, migration, moves.timing if moves else "even")
    if settings.urban:
        with at("urban"):
            plan = replace(plan, urban=_urban(settings.urban, plan.base, settings, inputs))
    if not areas:
        return plan

    parts = AreaPlan(areas.areas, regional, areas is not nation)
    for name, own in given.own.items():
        with at(key_path("areas", "own", name)):
            check_choice(msg("area"), name, parts.names)
        keys = own.model_fields_set
        for key in sorted(keys - _RATIO_KEYS if given.method == "ratio" else keys & _RATIO_KEYS):
            inputs.notes.add(
                name, msg("{key} is not used by the {method} method.", key, term(given.method))
            )
    if given.method == "ratio":
        with at("areas"):
            return replace(plan, areas=_by_ratio(parts, given, inputs.years))
    parts = replace(parts, coherent=given.coherent)
    for number, name in enumerate(parts.names):
        own = given.own.get(name) or Area()
        with at(key_path("areas", "own", name)):
            differs = own.fertility or own.mortality or name in fits
            parts.rates.append(rates_of(name, own) if differs else rates)
            for key, found in (
                ("migration", parts.migration),
                ("internal_migration", parts.internal),
            ):
                if stated := getattr(own, key):
                    with at(key):
                        found[number] = assumed_migration(stated, inputs, ages)
    if len(parts.internal) == len(parts.names):
        net = np.stack([each.net[1:] for each in parts.internal.values()])
        if (np.abs(net.sum(axis=0)) > 1e-6 * np.abs(net).sum(axis=0)).any():
            raise InputError(
                msg("Every area has internal migration, and it does not net to zero."),
                msg(
                    "Make it do so for each sex and year, or leave an area out to take the balance."
                ),
                place="areas.own",
            )
    return replace(plan, areas=parts)
