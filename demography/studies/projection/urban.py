"""The urban part of the nation and of each area: its make-up in the census, and its course."""

from dataclasses import replace

import numpy as np

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError
from demography.messages import Name, msg, term
from demography.projection.assumptions import Towns
from demography.projection.ratios import urban_shares
from demography.studies.fields import on_years
from demography.studies.projection.inputs import Counts, Inputs
from demography.studies.projection.places import Places
from demography.studies.projection.rates import needed
from demography.studies.projection.settings import ProjectionSettings, Urban


def town_table(settings: ProjectionSettings, inputs: Inputs) -> Counts | None:
    """The census's townspeople; by ten-year group if it is smoothed, lest their shares heap."""
    if not (settings.urban and settings.urban.population):
        return None
    table = inputs.counts(settings.urban.population)
    if not (settings.census and settings.census.smoothing):
        return table
    kept = np.flatnonzero((table.ages % 10 == 0) | (table.ages == table.ages[-1]))
    return replace(table, ages=table.ages[kept], values=np.add.reduceat(table.values, kept, -1))


def _pattern(towns: Array, table: Counts, counted: Array) -> Array:
    """The share of those `counted` who are in `towns`, at each single age of its groups."""
    starts = table.ages[table.ages < counted.shape[-1]]
    counts = np.add.reduceat(towns, np.arange(len(starts)), axis=-1)
    by_group = counts / np.maximum(np.add.reduceat(counted, starts, axis=-1), 1e-300)
    return by_group[..., np.searchsorted(starts, np.arange(counted.shape[-1]), "right") - 1]


def national_towns(
    given: Urban, towns: Counts | None, counted: Array, base: Array, inputs: Inputs
) -> tuple[Array, Array]:
    """The base's urban shares by sex and age, and the urban share by year.

    The census's adjustments are taken to bear on town and country alike.
    """
    stated = None if given.share is None else on_years(given.share, inputs.years)
    first = given.base_share if stated is None else stated[0]
    if towns:
        pattern = _pattern(towns.values.sum(axis=0), towns, counted)
        for sex, age in np.argwhere(pattern > 1 + 1e-9)[:1]:
            raise InputError(
                msg("The towns have more people than the whole territory."),
                msg("Correct one of the two tables."),
                file=towns.path,
                place=msg("{sex}, age {age}", term(SEXES[sex]), age),
            )
        pattern = np.minimum(pattern, 1)
        share = (pattern * base).sum() / base.sum()
        if first is not None and abs(first - share) > 0.005:
            inputs.notes.add(
                "",
                msg(
                    "The urban share is {counted:.1%} in {file} but {first:.1%} in the study for "
                    "the base year, which follows the table.",
                    share,
                    towns.path.name,
                    first,
                ),
            )
        if share > 0.999:
            text = msg(
                '{file}: everyone is urban. If it is the whole census, add residence = "urban".',
                towns.path.name,
            )
            inputs.notes.add("", text)
        first = min(share, 1)
    else:
        first = needed(first, "base_share", msg("Add it, or a table of the urban population."))
        pattern = np.full(base.shape, first)
    if stated is not None:
        return pattern, np.append(first, stated[1:])
    difference = needed(given.growth_difference, "share", msg("Add it, or growth_difference."))
    return pattern, urban_shares(first, on_years(difference, inputs.years[1:])).clip(0, 1)


def _census_split(table: Counts, counted: Array, places: Places, inputs: Inputs) -> Array:
    """Each area's urban shares by sex and age; its region's, if the table has only that."""
    pattern, seen = np.zeros(counted.shape), np.zeros(len(counted), bool)
    find = places.finder(table.areas, "", table.path.name)
    for name, towns in zip(table.areas, table.values, strict=True):
        rows = places.rows(found := find(name))
        if seen[rows].any():
            raise InputError(msg("It counts the people of {area} twice.", Name(found)))
        pattern[rows], seen[rows] = _pattern(towns, table, counted[rows].sum(axis=0)), True
        if (pattern[rows] > 1 + 1e-9).any():
            raise InputError(msg("The towns of {area} have more people than it has.", Name(found)))
        if len(rows) > 1:
            text = msg(
                "{file} has no finer areas, so they all take this one's urban shares.",
                table.path.name,
            )
            inputs.notes.add(found, text)
    for row in np.flatnonzero(~seen):
        text = msg("{file} has no row for it, so it starts with no town.", table.path.name)
        inputs.notes.add(places.areas[row], text)
    return np.minimum(pattern, 1)


def area_towns(
    table: Counts | None,
    nation: Array,
    counted: Array,
    stated: Array,
    places: Places,
    inputs: Inputs,
) -> Towns | None:
    """The areas' part, if the census's table divides them or any of them states a share."""
    asked = not np.isnan(stated).all()
    if table and table.areas != ["total"]:
        try:
            pattern = _census_split(table, counted, places, inputs)
        except InputError as error:
            if asked:
                mend = error.mend or msg("Correct one of the two tables.")
                raise InputError(error.problem, mend, file=table.path) from None
            text = msg(
                "Only the whole territory is divided into urban and rural. {file}: ",
                table.path.name,
            )
            inputs.notes.add("", text + error.problem)
            return None
        for row, name in enumerate([*places.areas, *places.regions]):
            people = counted[rows := places.rows(name)]
            share = (pattern[rows] * people).sum() / max(people.sum(), 1e-300)
            if abs(stated[row, 0] - share) > 0.005:
                text = msg(
                    "The base year's urban share follows {file}, and not the share stated.",
                    table.path.name,
                )
                inputs.notes.add(name, text)
        stated[:, 0] = np.nan
        return Towns(pattern, stated)
    if asked:
        text = msg(
            "No table divides the areas into urban and rural, so those that state no share have "
            "one in common, which makes up the nation's."
        )
        inputs.notes.add("", text)
    return Towns(np.broadcast_to(nation, counted.shape), stated) if asked else None
