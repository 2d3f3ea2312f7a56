"""Areas by sex and age, from a table of them by age and another by sex."""

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES
from demography.errors import InputError
from demography.messages import Name, msg
from demography.projection.raking import rake
from demography.reading.finding import Table
from demography.studies.projection.inputs import Counts, Inputs
from demography.studies.projection.labelled import named_areas
from demography.studies.projection.places import Places
from demography.studies.projection.rates import needed
from demography.studies.projection.settings import Areas

APART = 0.02  # the most that an area's two totals may differ, as by people of unknown age


def _wide(table: Table, areas: list[str], label: str, names: list[str]) -> pd.DataFrame:
    frame = table.frame.assign(area=areas).query("area in @names")
    wide = frame.pivot(index="area", columns=label, values="population").reindex(names)
    for area in wide.index[wide.isna().any(axis=1)][:1]:
        problem = msg("Some counts of {area} are missing.", Name(area))
        mend = msg("Give every area, in both tables, the same age groups and both sexes.")
        raise InputError(problem, mend, file=table.path)
    return wide


def raked_areas(given: Areas, nation: Counts, inputs: Inputs) -> Counts:
    """The table that has both margins, and as nearly as it can the nation's sexes at each age."""
    mend = msg("Give both by_age and by_sex, or population instead.")
    ages, sexes = (
        needed(getattr(given, key), f"areas.{key}", mend) for key in ("by_age", "by_sex")
    )
    first = inputs.read(ages, "area", "age", "population", parent=given.parent or "")
    second = inputs.read(sexes, "area", "sex", "population")
    names = [name for name in first.frame["area"].unique() if name not in first.wholes()]
    parents = {area: region for area, region in first.parents().items() if area in names}
    places = Places(names, parents, given.parent or "")
    by_age = _wide(first, list(first.frame["area"]), "age", names)
    named = named_areas(second, places, second.wholes())
    by_sex = _wide(second, named, "sex", names)[list(SEXES)].to_numpy()
    starts, columns = by_age.columns.to_numpy(int), by_age.to_numpy()
    if starts[0] or starts[-1] < 50 or not {*starts} <= {*nation.ages}:
        mend = msg("Give groups from 0 to 60+ or older, on boundaries that the nation's table has.")
        raise InputError(msg("The age groups do not suit the nation's."), mend, file=first.path)
    totals = by_sex.sum(axis=1)
    gaps = np.abs(columns.sum(axis=1) - totals) / np.maximum(totals, 1)
    if gaps[row := gaps.argmax()] > APART:
        problem = msg(
            "{area} has {one:,.0f} people here and {other:,.0f} in {file}.",
            *(Name(names[row]), columns[row].sum(), totals[row], second.path.name),
        )
        raise InputError(problem, msg("Correct one of the two tables."), file=first.path)
    if gaps.max() > 1e-9:
        text = msg(
            "{one}: the areas' ages are scaled, by up to {gap:.2%}, to their totals in {other}.",
            first.path.name,
            gaps.max(),
            second.path.name,
        )
        inputs.notes.add("", text)
    columns = columns * (totals / np.maximum(columns.sum(axis=1), 1e-300))[:, None]
    whole = np.add.reduceat(
        nation.values.sum(axis=0), np.searchsorted(nation.ages, starts), axis=-1
    )
    seed = whole + 1e-9
    target = seed / seed.sum(axis=0) * columns.sum(axis=0)
    for _ in range(20):
        values = rake(seed, rows=by_sex, columns=columns)
        seed = seed * (target + 1e-9) / (values.sum(axis=0) + 1e-9)
    text = msg(
        "The areas' people by sex and age are estimated, by raking to {one} and {other}.",
        first.path.name,
        second.path.name,
    )
    inputs.notes.add("", text)
    return Counts(names, starts, np.ascontiguousarray(values), first.path, parents, first.levels)
