"""Other projections and later censuses, set beside a study's results."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES
from demography.errors import InputError
from demography.messages import msg
from demography.projection.indicators import counted
from demography.projection.outcome import Outcome
from demography.reading.columns import Column, heading_of
from demography.reading.headings import parse_sex, same_name
from demography.reading.quantities import heading_role
from demography.reading.records import Records, read_records
from demography.reading.sheet import quoted, some
from demography.reading.source import TableSource, option
from demography.reading.table import read_table
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.labelled import named_areas
from demography.studies.projection.places import Places

LABELS = ["area", "year", "indicator", "sex", "age"]
_OURS = {"under_five": "under_five_mortality", "migrants": "net_migration"}
Figure = tuple[str, int, str, str, str, float]  # its labels and its value
_COUNTS = ("population", "births", "deaths", "net_")


def _records(source: TableSource, known: list[str], inputs: Inputs) -> Records | None:
    """The table as one of indicators, if it has any."""

    def role(column: Column) -> str:
        if own := [name for name in (*known, "indicator", "value") if same_name(column.name, name)]:
            return own[0]
        found = heading_role(column)
        heading = heading_of(column, "population")
        people = not (found or heading.rest or heading.foreign) and (heading.named or heading.sex)
        return "population" if people else _OURS.get(found, found)

    try:
        records = read_records(
            source, inputs.folder, role, [*known, *LABELS, "value"], lambda _: ""
        )
    except InputError:
        return None  # it is read again as a population, which says what is wrong
    roles = {*records.roles.values()}
    return records if roles & {*known} - {"population"} or roles >= {"indicator", "value"} else None


def _indicators(
    records: Records, known: list[str], places: Places, year: int | None
) -> Iterator[Figure]:
    count = len(records.rows)
    dates, areas, kinds, sexes = map(records.one, ("year", "area", "indicator", "sex"))
    if not dates and not year:
        raise _undated(records.sheet.path)
    years = records.years(dates) if dates else [year or 0] * count
    labels = [records.texts(c) if c else [""] * count for c in (areas, kinds, sexes)]
    find = places.finder({*labels[0]}, areas.name if areas else "", records.sheet.path.name)
    for column, role in records.roles.items():
        if role == "population" or role not in (*known, "value"):
            if column.numeric and not role:
                records.sheet.note(msg("Columns left out: {columns}.", some([column.name])))
            continue
        seen: dict[tuple[str, int, str], float] = {}
        values = records.numbers(column, counts=role.startswith(_COUNTS))
        for row, (area, kind, sex) in enumerate(zip(*labels, strict=True)):
            name = kind if role == "value" else role
            name += (
                f"_{own}" if (own := parse_sex(sex)) in SEXES and f"{name}_{own}" in known else ""
            )
            if np.isnan(values[row]) or name not in known or (year and years[row] != year):
                continue
            try:
                key = find(area), years[row], name
            except InputError as error:
                raise records.error(row, areas or column, error.problem, error.mend) from None
            if seen.setdefault(key, values[row]) != values[row]:
                problem = msg("{name} has a second value for {year}.", quoted(name), years[row])
                mend = msg(
                    "Choose the rows to read, as in {option}.", option("where.scenario", "low")
                )
                raise records.error(row, column, problem, mend)
        yield from ((*key, "", "", value) for key, value in seen.items())


def _undated(path: object) -> InputError:
    mend = msg('Add a column year, or name it in the study: {{ file = "...", year = 2030 }}.')
    return InputError(msg("The table has no year."), mend, file=str(path))


def _people(
    source: TableSource, places: Places, open_age: int, inputs: Inputs, quiet: bool
) -> Iterator[Figure]:
    """A table's counts, and their sums wherever it has all the parts."""
    labels = ["area", "year", "sex", "age"]
    own = {role: name for role, name in source.columns.items() if role in (*labels, "population")}
    source = source.model_copy(update={"columns": own}) if quiet else source
    table = read_table(
        source,
        inputs.folder,
        columns=["population"],
        optional=labels,
        blank=["population"],
        age_end=True,
    )
    if not quiet:
        inputs.keep(table.notices)
    frame = table.frame.assign(
        area=named_areas(table, places) if "area" in table.frame else "total"
    )
    if not (dated := "year" in frame or source.year):
        raise _undated(table.path)
    frame = frame.assign(year=frame.get("year", dated), sex=frame.get("sex", "both"))
    frame = frame.assign(age=frame.get("age", 0), age_end=frame.get("age_end", np.inf))
    found: dict[tuple[str, int, str, str], float] = {}
    for (area, year, sex), rows in frame.dropna().groupby(labels[:3], sort=False):
        sex, rows = sex if sex in SEXES else "", rows.sort_values("age")
        starts, lasts = rows["age"].to_numpy(), rows["age_end"].to_numpy()
        lasts = np.append(starts[1:] - 1, np.inf) if (starts == lasts).all() else lasts
        unbroken = (starts[1:] == lasts[:-1] + 1).all() and lasts[-1] == np.inf
        cut = starts[starts <= open_age].max(initial=0)  # older groups are pooled, as ours are
        for first, last, count in zip(starts, lasts, rows["population"], strict=True):
            if last < open_age or (unbroken and starts[0] <= open_age):
                age = f"{first}-{last:.0f}" if last < open_age else f"{cut}+"
                key = area, int(year), sex, f"{first}" if first == last < open_age else age
                found[key] = found.get(key, 0) + count
        if unbroken and not starts[0]:
            found.pop((area, int(year), sex, "0+"), None)
            found[area, int(year), sex, ""] = rows["population"].sum()
    for area, year, sex, age in list(found):
        if sex == "male" and (women := found.get((area, year, "female", age))) is not None:
            found.setdefault((area, year, "", age), found[area, year, sex, age] + women)
    for rest in dict.fromkeys(key[1:] for key in list(found)):
        parts = np.array([found.get((area, *rest), np.nan) for area in places.areas])
        sums = {region: parts[places.rows(region)].sum() for region in places.regions}
        sums = {region: found.get((region, *rest), count) for region, count in sums.items()}
        sums["total"] = sum(sums.values()) if sums else parts.sum()
        for whole, count in sums.items():
            if not np.isnan(count):
                found.setdefault((whole, *rest), count)
    return ((area, year, "population", sex, age, n) for (area, year, sex, age), n in found.items())


def _ours(outcome: Outcome, theirs: pd.DataFrame, first: int) -> np.ndarray:
    rows = theirs["area"].map({name: row for row, name in enumerate(outcome.areas)}).to_numpy()
    t, found = theirs["year"].to_numpy() - first, np.full(len(theirs), np.nan)
    for (name, sex, age), at in theirs.groupby(LABELS[2:]).indices.items():
        if name == "population":
            found[at] = counted(outcome.population[rows[at], t[at]], age or None, sex or None)
        elif name in outcome.indicators:
            found[at] = outcome.indicators[name][rows[at], t[at]]
    return found


def compared(
    sources: Mapping[str, TableSource],
    outcomes: Mapping[str, Outcome],
    places: Places,
    inputs: Inputs,
) -> pd.DataFrame:
    """Each source's figures beside each scenario's; ``gap`` is ours over theirs, less 1."""
    known = list(dict.fromkeys(name for each in outcomes.values() for name in each.indicators))
    open_age, tables = min(each.plan.open_age for each in outcomes.values()), []
    for name, source in sources.items():
        rows: list[Figure] = []
        if records := _records(source, known, inputs):
            rows += _indicators(records, known, places, source.year)
            inputs.keep(records.sheet.notices)
        if not records or records.of("population"):
            rows += _people(source, places, open_age, inputs, quiet=bool(records))
        theirs = pd.DataFrame(rows, columns=[*LABELS, "theirs"])
        theirs = theirs[theirs["year"].isin(inputs.years)].reset_index(drop=True)
        for scenario, outcome in outcomes.items():
            ours = _ours(outcome, theirs, int(inputs.years[0]))
            gap = ours / theirs["theirs"].where((theirs["theirs"] > 0) & (ours >= 0)) - 1
            both = theirs.assign(source=name, scenario=scenario, ours=ours, gap=gap)
            tables.append(both[np.isfinite(ours)])
        _check(tables[-1], inputs, source)
    return pd.concat(tables, ignore_index=True)[
        ["source", "scenario", *LABELS, "theirs", "ours", "gap"]
    ]


def _check(table: pd.DataFrame, inputs: Inputs, source: TableSource) -> None:
    path = inputs.folder / source.file
    if table.empty:
        mend = msg("Give figures for some years from {first} to {last}.", *inputs.years[[0, -1]])
        raise InputError(msg("Nothing in the table can be compared."), mend, file=path)
    positive = table[(table["ours"] > 0) & (table["theirs"] > 0)]
    for name, ratio in (
        (positive["ours"] / positive["theirs"]).groupby(table["indicator"]).median().items()
    ):
        if not 0.02 < ratio < 50 and not str(name).startswith(("net_", "adjustment", "unmet")):
            problem = msg("Its {name} is about {ratio:.3g} times ours.", name, 1 / ratio)
            mend = msg(
                "For counts in thousands, add scale = 1000 beside the file's name. For a rate, put "
                "its unit in the heading, as (%) or (per 1,000)."
            )
            raise InputError(problem, mend, file=path)
