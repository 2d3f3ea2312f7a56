"""One scenario as arrays: everything that the projection needs, and nothing left to read."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from demography.ages.schedules import Array
from demography.errors import InputError
from demography.messages import msg, term
from demography.projection.assumptions import PROJECTED_AGES, AreaPlan, Plan, Region, open_up
from demography.projection.calibration import Calibration
from demography.projection.children import REBUILT
from demography.projection.ratios import area_shares, sex_ratio_trend
from demography.projection.regions import added
from demography.studies.fields import key_path, on_years
from demography.studies.notes import Notes
from demography.studies.projection.adjustment import stages
from demography.studies.projection.base import base_tables, places_of
from demography.studies.projection.flows import flows
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.needs import needs
from demography.studies.projection.own import Own, paths_of
from demography.studies.projection.places import Places
from demography.studies.projection.rates import assumed_migration, at
from demography.studies.projection.settings import Areas, ProjectionSettings
from demography.studies.projection.sheet import Paths
from demography.studies.projection.urban import area_towns, national_towns, town_table

_RATIO_KEYS = {"share_growth", "sex_ratio", "past_sex_ratios"}


def _by_ratio(plan: AreaPlan, given: Areas, years: Array) -> AreaPlan:
    by_sex = plan.base.sum(axis=-1)
    stated = {name: own for name, own in given.own.items() if name in plan.names}
    growth = {name: own.share_growth or 0 for name, own in stated.items()}
    shares = area_shares(
        pd.Series(by_sex.sum(axis=1), index=plan.names),
        pd.Series(growth, dtype=float),
        years=len(years) - 1,
        horizon=given.horizon,
        formula=given.formula,
        remainder=given.remainder,
    )
    ratios = np.tile(100 * by_sex[:, 0] / np.maximum(by_sex[:, 1], 1e-9), (len(years), 1))
    for name, own in stated.items():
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


def _unused(own: Own) -> None:
    """Note what an area states that its method does not use."""
    given = own.settings.areas
    for name, paths in own.paths.items():
        keys = given.own[name].model_fields_set if name in given.own else set()
        if given.method == "ratio":
            idle = (keys - {"urban", "ratio", "difference"}) | (paths.keys() - {"urban_share"})
            idle -= _RATIO_KEYS if name in own.places.areas else set()
        else:
            idle = keys & _RATIO_KEYS
        for key in sorted(idle):
            text = msg("{key} is not used by the {method} method.", key, term(given.method))
            own.inputs.notes.add(name, text)
    if given.flows and given.method == "ratio":
        text = msg("{key} is not used by the {method} method.", "flows", term(given.method))
        own.inputs.notes.add("", text)


def _by_components(parts: AreaPlan, own: Own) -> AreaPlan:
    given, places = own.settings.areas, own.places
    by_sex = parts.base.sum(axis=-1) / np.maximum(parts.base.sum(axis=(0, 2)), 1e-300)
    keys = {"migration": parts.migration, "internal_migration": parts.internal}
    for row, name in enumerate(parts.names):
        above = places.parents.get(name, "total")
        parts.rates.append(own.rates(name if any(own.states(name)) else above))
        for key, found in keys.items():
            if moves := own.moves(name, key, by_sex[row]):
                found[row] = moves
    regions = []
    for region in parts.regions:
        # Areas that all take their region's rates are already held to them.
        differ = np.any([own.states(parts.names[row]) for row in region.rows], axis=0)
        births, deaths = (
            own.rates(region.name) if x else None for x in differ & own.states(region.name)
        )
        share = by_sex[region.rows].sum(axis=0)
        abroad, within = (own.moves(region.name, key, share) for key in keys)
        regions.append(Region(region.name, region.rows, births, deaths, abroad, within))
    parts = replace(parts, coherent=given.coherent, regions=regions)
    _check_balance(parts, own)
    if given.flows:
        with at("areas.flows"):
            parts = replace(parts, flows=flows(given.flows, parts.base, places, own.inputs))
    return parts


def _check_balance(parts: AreaPlan, own: Own) -> None:
    """If no area is left to take the balance of internal migrants, there must be little."""
    stated = [(each.internal, each.rows) for each in parts.regions if each.internal]
    within = {row for _, rows in stated for row in rows}
    stated += [(x, np.array([row])) for row, x in parts.internal.items() if row not in within]
    if sum(len(rows) for _, rows in stated) < len(parts.names):
        return
    years = range(1, len(own.inputs.years))
    sizes = parts.base.sum(axis=-1)
    net = np.array([[x.persons(t, sizes[rows].sum(axis=0)) for t in years] for x, rows in stated])
    gap = np.abs(net.sum(axis=0)) / np.maximum(np.abs(net).sum(axis=0) / 2, 1e-300)
    rates = any(x.rate is not None for x, _ in stated)
    if gap.max() > 0.02 and not rates:
        t, sex = np.unravel_index(gap.argmax(), gap.shape)
        raise InputError(
            msg("Every area has internal migration, and it does not net to zero.")
            + msg(
                " In {year} it comes to {net:+,.0f} for the {sex} sex.",
                own.inputs.years[t + 1],
                net[:, t, sex].sum(),
                term(("male", "female")[sex]),
            ),
            msg("Make it do so for each sex and year, or leave an area out to take the balance."),
            place="areas.assumptions" if own.settings.areas.assumptions else "areas.own",
        )
    if gap.max() > 2e-6 or rates:
        text = msg(
            "Every area has internal migration. Where those who leave and those who arrive are not "
            "as many, the greater side is cut down to the other."
        )
        own.inputs.notes.add("", text)


class Made(NamedTuple):
    """A scenario's plan, and how it was come by."""

    plan: Plan
    stages: dict[str, Array]  # of its base, by row, sex and age
    places: Places
    paths: dict[str, Paths]


def make_plan(
    settings: ProjectionSettings,
    inputs: Inputs,
    fits: Mapping[str, Calibration],
    history: ProjectionSettings,
) -> Made:
    """The arrays of a scenario.

    `fits` has the rates that a calibrated study leaves out, and `history` those before the base.
    """
    nation, areas = base_tables(settings, inputs)
    places, given = places_of(areas or nation, settings, inputs), settings.areas
    open_age = int(min(table.ages[-1] for table in (nation, areas) if table))
    ages = max(open_age + 1, PROJECTED_AGES)
    paths = paths_of(settings, places, inputs) if areas else {}
    own = Own(settings, places, paths, inputs, fits, ages)
    rates = own.rates("total")
    before: Array = np.array(range(1 - REBUILT, 1)) + settings.base_year
    earlier = inputs.once(lambda: Inputs(inputs.folder, before, Notes()), "past")
    # The past is the same in every scenario.
    stated_areas = {key: getattr(history.areas, key) for key in ("own", "assumptions")}
    keys = {"fertility": history.fertility, "mortality": history.mortality}
    history = settings.model_copy(update=keys | {"areas": given.model_copy(update=stated_areas)})

    @cache
    def past() -> Own:
        own = paths_of(history, places, inputs) if areas and given.method != "ratio" else {}
        return Own(history, places, own, earlier, fits, ages)

    with at("census"):
        make = partial(
            stages, (nation, areas or nation), settings, places, inputs, lambda x: past().rates(x)
        )
        steps = inputs.once(
            make, "stages", *map(repr, (history.population, history.split, history.areas))
        )
    counted, base = (
        [open_up(table, rates.Lx[0], ages) for table in stage]
        for stage in (steps["counted"], [*steps.values()][-1])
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
    plan = Plan(open_age, base[0].sum(axis=0), rates, migration, moves.timing if moves else "even")
    plan = replace(plan, needs=needs(settings.derived, places, inputs, open_age, ages))
    if settings.urban:
        with at("urban"):
            urban = town_table(settings, inputs)
            towns = national_towns(settings.urban, urban, counted[0].sum(axis=0), plan.base, inputs)
            plan = replace(plan, urban=towns)
    regions = [Region(name, places.rows(name)) for name in places.regions]
    kept = {
        name: np.concatenate(
            [
                *[parts] * bool(areas),
                added(regions, parts),
                whole.sum(axis=0)[None],
            ]
        )
        for name, (whole, parts) in steps.items()
    }
    if not areas:
        return Made(plan, kept, places, paths)

    parts = AreaPlan(areas.areas, base[1], areas is not nation, regions=regions)
    _unused(own)
    share = plan.urban[1] if plan.urban else np.full(len(inputs.years), 0.5)
    stated = np.array([own.urban_share(name, share) for name in (*places.areas, *places.regions)])
    if settings.urban and plan.urban:
        split = area_towns(urban, plan.urban[0], counted[1], stated, places, inputs)
        parts = replace(parts, towns=split)
    elif not np.isnan(stated).all():
        mend = msg("Add [urban] with the nation's share, to which the areas' add up.")
        raise InputError(
            msg("An area has an urban share, but the nation has none."), mend, place="areas"
        )
    if given.method == "ratio":
        with at("areas"):
            parts = _by_ratio(parts, given, inputs.years)
    else:
        parts = _by_components(parts, own)
    return Made(replace(plan, areas=parts), kept, places, paths)
