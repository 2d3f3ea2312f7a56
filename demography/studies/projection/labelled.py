"""A table of rates by any of area, year, sex and age, as an array."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError
from demography.messages import Name, joined, msg, term
from demography.reading.finding import Table
from demography.reading.source import TableSource
from demography.reading.words import is_whole, unit_of
from demography.studies.fields import Limits
from demography.studies.projection.inputs import Inputs, between_years
from demography.studies.projection.places import Places


def named_areas(table: Table, places: Places, wholes: Collection[str] = ()) -> list[str]:
    """The area, region or total that each row of a table means; none for `wholes`."""
    found, labels = dict.fromkeys(wholes, ""), table.area_labels()
    find = places.finder(list(labels), table.area_heading(), table.path.name)
    for row, name in table.frame["area"].drop_duplicates().items():
        own, region, *_ = *labels[name], "", ""
        try:
            if name in found:
                continue
            if region and not is_whole(region) and places.is_regions([region]):
                whole = is_whole(own or "total")
                found[name] = places.find_region(region) if whole else places.find(own, region)
            else:
                found[name] = find(name)
        except InputError as error:
            raise table.error(row, "area", error.problem, error.mend) from None
    return [found[name] for name in table.frame["area"]]


def _values(table: Table, name: str, limits: Limits) -> Array:
    """A column's numbers, without any unit that its heading or its cells give."""
    unit = unit_of(table.heading(name)) or unit_of(table.title) or 1
    marked = [text.endswith("%") for text in table.written(name)]
    values, (low, high, mend) = (
        table.frame[name].to_numpy(float) / np.where(marked, 100, unit),
        limits,
    )
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        problem = msg("{value:g}{when} is outside {low:g} to {high:g}.", values[row], "", low, high)
        raise table.error(int(row), name, problem, mend)
    return values


def _by_age(rows: pd.DataFrame, ages: int) -> Iterator[tuple[slice, float]]:
    """The ages of each row. A bare age runs up to the next, and a bare last one to the end."""
    if "age" not in rows:
        yield slice(None), rows["value"].iloc[0]
        return
    rows = rows.sort_values("age")
    starts, lasts = rows["age"].to_numpy(int), rows["age_end"].to_numpy(float)
    bare, single = (starts == lasts).all(), len(rows) > 1 and (np.diff(starts) == 1).all()
    ends = np.append(starts[1:], ages) if bare and not single else np.minimum(lasts + 1, ages)
    for start, end, value in zip(starts, ends, rows["value"], strict=True):
        yield slice(start, int(end)), value


def read_labelled(
    source: TableSource, key: str, limits: Limits, inputs: Inputs
) -> tuple[Table, pd.DataFrame]:
    """The table of this key, and its rows with their ``value`` as a proportion."""
    name = "Rate" if key == "rate" else key  # the reader's own "rate" is fertility's
    columns = {name if role == key else role: x for role, x in source.columns.items()}
    source = source.model_copy(update={"columns": columns})
    table = inputs.read(source, name, optional=["area", "year", "sex", "age"], age_end=True)
    if table.residences:
        problem = msg(
            "The table gives town and country apart, and they cannot have different {key}s.", key
        )
        mend = msg(
            "Give each area one figure, the mean of its town and country weighted by their people."
        )
        raise InputError(problem, mend, file=table.path)
    return table, table.frame.drop(columns=name).assign(value=_values(table, name, limits))


def by_labels(
    source: TableSource, name: str, limits: Limits, places: Places, inputs: Inputs, wanted: Array
) -> Array:
    """A table's numbers by area, year, sex and age; with one area if they all have the same.

    An area without rows takes its region's, or else the total's. Every sex and age that is `wanted`
    must have a number.
    """
    table, frame = read_labelled(source, name, limits, inputs)
    frame["area"] = named_areas(table, places) if "area" in frame else "total"
    frame = frame.assign(year=frame.get("year", 0), sex=frame.get("sex", "both"))
    known: dict[str, dict[int, Array]] = {}
    for (area, year, sex), rows in frame.groupby(["area", "year", "sex"], sort=False):
        values = known.setdefault(area, {}).setdefault(year, np.full(wanted.shape, np.nan))
        for ages, value in _by_age(rows, wanted.shape[-1]):
            values[SEXES.index(sex) if sex in SEXES else slice(None), ages] = value
    found = {}
    for area, years in known.items():
        for year, values in years.items():
            for sex, age in np.argwhere(np.isnan(values) & wanted)[:1]:
                where = [Name(area) * (area != "total"), str(year or ""), term(SEXES[sex])]
                problem = msg("There is no number for age {age}.", age)
                mend = msg("Add it, or leave that age or sex out of what the table is for.")
                raise InputError(problem, mend, file=table.path, place=joined(", ", where))
        found[area] = between_years({t: np.nan_to_num(x) for t, x in years.items()}, inputs.years)
    if list(found) == ["total"]:
        return found["total"][None]
    chosen = []
    for area in places.areas:
        if not (homes := [x for x in (area, places.parents.get(area), "total") if x in found]):
            mend = msg("Add a row for it, or one for the area total, which serves all the others.")
            raise InputError(
                msg("The table has nothing for {area}.", Name(area)), mend, file=table.path
            )
        chosen.append(found[homes[0]])
    return np.stack(chosen)
