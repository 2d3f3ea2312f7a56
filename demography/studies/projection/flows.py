"""A table of migrants by origin and destination, as rates."""

import re

import numpy as np

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError
from demography.messages import Name, msg
from demography.projection.assumptions import Flows
from demography.reading.columns import Column
from demography.reading.headings import dimension, parse_sex
from demography.reading.records import Records, read_records
from demography.reading.sheet import quoted, some
from demography.reading.words import UNKNOWN, fold, tokens
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.places import Places
from demography.studies.projection.rates import migrants_ages
from demography.studies.projection.settings import FlowTable

_ENDS = {
    "origin": {"origin", "origine", "from", "depart", "provenance", "previous", "anterieure"},
    "destination": {"destination", "to", "arrivee", "accueil", "current", "actuelle"},
}
_ROLES = ("origin", "destination", "sex", "migrants", "male", "female")
Move = tuple[int, Column, str, str, str, float]  # its row and column, two ends, sex and number


def _role(column: Column) -> str:
    if column.numeric:
        sex = parse_sex(column.name)
        return dimension(column.name) == "year" and "year" or (sex if sex in SEXES else "migrants")
    # In the corner of a square table, "Destination / Origin", the first names the rows.
    ends = [end for word, _ in tokens(column.name) for end, own in _ENDS.items() if word in own]
    return ends[0] if ends else dimension(column.name)


def _is_outside(name: str) -> bool:
    """Whether it is abroad, whose migrants are [migration]'s, or is not stated."""
    abroad = r"(l'|pays )?(etrangers?|exterieur)|abroad|foreign( countr(y|ies))?|outside"
    return bool(re.fullmatch(abroad, fold(name)) or UNKNOWN.fullmatch(fold(name)))


def _needs(roles: set[str]) -> str:
    mend = msg(
        "Head two columns origin and destination. In a square table, head the first column by "
        "whichever of the two its rows are."
    )
    return "" if roles & _ENDS.keys() else mend


def _moves(records: Records) -> list[Move]:
    if dated := records.one("year"):
        mend = msg("Remove it, or choose one year with the option where.")
        raise records.error(None, dated, msg("The flows cannot change by year."), mend)
    start, end, by_sex = (records.one(role) for role in _ROLES[:3])
    turned = not start  # a square table whose rows are the destinations
    start, end = (end, None) if turned else (start, end)
    assert start
    count = len(records.rows)
    sexes = [parse_sex(x) for x in records.texts(by_sex)] if by_sex else [""] * count
    if by_sex and "" in sexes:
        problem = msg("{text} is not a sex.", quoted(records.texts(by_sex)[sexes.index("")]))
        raise records.error(sexes.index(""), by_sex, problem, msg("Write male, female or total."))
    sexes = ["male" if sex == "m" else sex for sex in sexes]
    columns = [c for c, role in records.roles.items() if role in _ROLES[3:]]
    if end and not (columns := [c for sex in SEXES if (c := records.one(sex))]):
        columns = list(filter(None, [records.one("migrants")]))
    origins, found = records.texts(start), []
    for column in columns:
        own = records.roles[column] if end else ""
        ends = records.texts(end) if end else [column.labels[-1] if column.labels else ""] * count
        for row, number in enumerate(records.numbers(column, counts=True)):
            origins[row] = origins[row] or origins[row - 1] * bool(row)
            if number < 0:
                mend = msg("Give the people who move, not a balance.")
                raise records.error(row, column, msg("The count is negative."), mend)
            if number > 0:
                sex = own if own in SEXES else sexes[row]
                one, other = (ends[row], origins[row]) if turned else (origins[row], ends[row])
                found.append((row, column, one, other, sex, number))
    if not found:
        raise records.error(None, start, msg("There are no migrants."), msg("Add them."))
    sexed = [move for move in found if move[4] in SEXES]
    if len({move[4] for move in sexed}) == 1:
        raise records.error(
            sexed[0][0],
            by_sex or sexed[0][1],
            msg("There is only one sex."),
            msg("Give both sexes."),
        )
    return sexed or found


def flows(given: FlowTable, base: Array, places: Places, inputs: Inputs) -> Flows:
    """The rates that the table's migrants are of the `base` population of their origins."""
    records = read_records(given.table, inputs.folder, _role, _ROLES, _needs)
    moves, names = _moves(records), dict[str, str]()
    outside = {name for move in moves for name in move[2:4] if _is_outside(name)}
    if outside:
        records.sheet.note(msg("Rows left out: {rows}.", some(sorted(outside))))
        moves = [move for move in moves if outside.isdisjoint(move[2:4])]
    written = {name for move in moves for name in move[2:4]}
    by_region = places.is_regions(written)
    for row, column, *ends, _, _ in moves:
        try:
            find = places.find_region if by_region else places.find
            names |= {name: find(name) for name in ends if name not in names}
        except InputError as error:
            raise records.error(row, column, error.problem, error.mend) from None
    zones = places.regions if by_region else places.areas
    at = {name: k for k, name in enumerate(zones)}
    people = np.array([base[places.rows(name)].sum(axis=(0, 2)) for name in zones]) + 1e-300
    counts, seen = np.zeros((2, len(zones), len(zones))), set()
    for row, column, origin, destination, sex, number in moves:
        ends = [names[origin], names[destination]]
        if "total" in ends or ends[0] == ends[1]:
            continue
        if not {*ends} <= at.keys():
            mend = msg("Give the flows between regions, or those between their areas.")
            raise records.error(row, column, msg("The table mixes two levels."), mend)
        if (key := (*ends, sex)) in seen:
            raise records.error(row, column, msg("This flow is given twice."), msg("Remove one."))
        seen.add(key)
        i, j = (at[end] for end in ends)
        share = np.array(SEXES) == sex if sex in SEXES else people[i] / people[i].sum()
        counts[:, i, j] += number * share
    rates = counts / given.years / people.T[..., None]
    if (leaving := rates.sum(axis=-1).max(axis=0)).max() > 0.2:
        problem = msg(
            "{share:.0%} of the people of {area} would leave it each year.",
            leaving.max(),
            Name(zones[leaving.argmax()]),
        )
        mend = msg("Check the counts, and give areas.flows.years, the years that they cover.")
        raise InputError(problem, mend, file=records.sheet.path)
    inputs.keep(records.sheet.notices)
    of_area = [at[places.parents[area] if by_region else area] for area in places.areas]
    return Flows(rates, np.array(of_area), migrants_ages(given.age_pattern, inputs, base.shape[-1]))
