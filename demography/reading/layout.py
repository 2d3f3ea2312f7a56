"""Decide what each column of a table holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from demography.errors import suggest
from demography.messages import msg
from demography.reading import words as known
from demography.reading.ages import ALL, parse_age
from demography.reading.blocks import Block
from demography.reading.headings import (
    dimension,
    is_year,
    parse_heading,
    parse_sex,
    same_name,
)
from demography.reading.numbers import looks_numeric
from demography.reading.sheet import NoTable, Sheet, column_number, letters, quoted, some
from demography.reading.source import option
from demography.reading.values import Column, Wanted, choose_values, heading_of

_SEX_ROLES = ("male", "female")


@dataclass
class Layout:
    """A block's columns of labels, by what they list, and its columns of numbers."""

    block: Block
    stubs: dict[str, list[int]]
    values: list[Column]
    sexes: dict[str, str] = field(default_factory=dict)  # labels that the option columns explains


def lay_out(sheet: Sheet, block: Block, wanted: Wanted) -> Layout:
    """Give columns their roles: by option, then by heading, then by what they hold."""
    step = len(block.body) // 400 * 2 + 1
    sample = [sheet.rows[r] for r in block.body[:100] + block.body[100::step]]
    sample = [row for row in sample if sum(map(bool, row)) > 1]
    top = (block.header or block.body or [0])[-1 if block.header else 0]
    columns = [
        Column(c, top, _with_tag(sheet, block, c, labels), [row[c] for row in sample if row[c]])
        for c, labels in enumerate(block.labels(sheet.rows))
    ]
    columns = [column for column in columns if column.labels or column.sample]
    layout = Layout(block, {}, [])
    if not sample:
        raise sheet.error((top, 0), msg("There are no rows of numbers."), msg("Add them."), NoTable)
    given = _given(sheet, columns, wanted, layout)
    free = [column for column in columns if column not in given.values()]
    for column in free:
        if (role := _role(column, wanted)) and role not in given:
            layout.stubs.setdefault(role, []).append(column.index)
    layout.stubs |= {role: [given[role].index] for role in given if role in wanted.labels}
    _by_content(free, layout, wanted)
    used = {c for found in layout.stubs.values() for c in found}
    free = [column for column in free if column.index not in used]
    numbers = {role: column for role, column in given.items() if role not in wanted.labels}
    layout.values = choose_values(sheet, free, numbers, layout.stubs, wanted)
    _one_of_each(sheet, {column.index: column for column in columns}, layout)
    _check(sheet, columns, layout, wanted)
    if "area" in wanted.names and "area" not in layout.stubs:
        _unnamed_areas(sheet, free, layout)
    return layout


def _with_tag(sheet: Sheet, block: Block, c: int, labels: tuple[str, ...]) -> tuple[str, ...]:
    """A column's HXL tag stands in for a heading that is not understood."""
    tag = "" if block.tags is None else sheet.rows[block.tags][c]
    if not tag or (labels and (dimension(labels[-1]) or not parse_heading(labels[-1]).rest)):
        return labels
    return (tag,) if dimension(tag) or not parse_heading(tag).rest or not labels else labels


def _given(
    sheet: Sheet, columns: list[Column], wanted: Wanted, layout: Layout
) -> dict[str, Column]:
    found = {}
    roles = list(dict.fromkeys([*wanted.names, *wanted.labels, *_SEX_ROLES]))
    for role, name in sheet.source.columns.items():
        if role not in roles:
            raise sheet.error(
                None, msg("The option columns has no {role!r}.", role), suggest(role, roles)
            )
        if role in _SEX_ROLES and any(
            name in column.sample and dimension(column.name) == "sex" for column in columns
        ):
            layout.sexes[name] = role
            continue
        same = [c for c in columns if same_name(c.name, name) or name in c.labels[-1:]]
        if not same and re.fullmatch("[A-Za-z]{1,3}", name):
            same = [c for c in columns if c.index == column_number(name.upper())]
        if len(same) != 1:
            problem = msg(
                "{count} columns have the heading or letter {name}.",
                len(same) or "No",
                quoted(name),
            )
            mend = msg("Give a letter, or one of {headings}.", some((c.name for c in columns), 12))
            raise sheet.error((columns[0].top, columns[0].index), problem, mend, NoTable)
        found[role] = same[0]
    return found


def _role(column: Column, wanted: Wanted) -> str:
    label = column.labels[-1] if column.labels else ""
    if name := next((name for name in wanted.names if same_name(label, name)), ""):
        return name if name in wanted.labels else ""
    if not column.numeric:
        return next(filter(None, map(dimension, reversed(column.labels))), "")
    heading = heading_of(column, "population")
    role = dimension(label) or (dimension(column.name) if label.startswith("(") else "")
    if role == "area":  # numbers under "Region 1" are counts; under "Region code" they are not
        said = known.words(label)
        return role if said & known.CODES or said <= known.DIMENSIONS["area"] else ""
    counted = heading.age or heading.sex or heading.total or heading.residence or heading.named
    return "" if counted or (heading.year and role != "age") else role


def _by_content(columns: list[Column], layout: Layout, wanted: Wanted) -> None:
    """Find by their labels the ages and sexes that no heading announces."""

    def is_age(cell: str) -> bool:
        reading = parse_age(cell)
        return bool(reading and reading.age != ALL and reading.form != "date")

    tests: dict[str, tuple[Callable[[str], object], float]] = {
        "age": (is_age, 0.5),
        "sex": (parse_sex, 0.9),
        "residence": (lambda cell: known.words(cell) <= {*known.RESIDENCES, *known.TOTALS}, 0.95),
    }
    if not columns:
        return
    across = sum(bool(heading_of(column, "population").age) for column in columns) > 2
    for role, (test, share) in tests.items():
        if role in wanted.text or (role in layout.stubs and not (role == "age" and across)):
            continue
        if role == "age" and across:  # a corner such as "Region / Age" heads the regions
            layout.stubs.pop(role, None)
            continue
        for column in columns:
            owner = next((name for name, cs in layout.stubs.items() if column.index in cs), "")
            spare = owner == "area" and len(layout.stubs[owner]) > 1
            if owner in (*wanted.text, "age") or (role == "residence" and owner and not spare):
                continue
            counts_up = column is columns[0] and column.sample[:2] in (["0", "1"], ["0", "5"])
            if column.numeric and not (role == "age" and counts_up):
                continue
            if len(set(column.sample)) > 1 and column.share(test) > share:
                if owner:
                    layout.stubs[owner].remove(column.index)
                layout.stubs.setdefault(role, []).append(column.index)
    if across and columns[0].share(is_year) == 1 and not heading_of(columns[0], "year").specific:
        layout.stubs.setdefault("year", [columns[0].index])
    layout.stubs = {role: found for role, found in layout.stubs.items() if found}


def _one_of_each(sheet: Sheet, columns: dict[int, Column], layout: Layout) -> None:
    """Of a code and a label for one thing keep the label. Panels side by side keep their ages."""
    first = min((column.index for column in layout.values), default=0)
    last = max((column.index for column in layout.values), default=0)
    for role, found in layout.stubs.items():
        if role == "area":
            found[:] = _finest_first([columns[c] for c in found])
        if len(found) > 1 and any(found[0] < first < c < last for c in found):
            if role != "age":
                mend = msg("Choose one with a range such as {option}.", option("cells", "A3:D40"))
                cell = (columns[found[-1]].top, max(found))
                raise sheet.error(cell, msg("Two tables stand side by side."), mend)
        elif role != "area":
            detail = [(len(set(columns[c].sample)), not columns[c].numeric, -c) for c in found]
            found[:] = [-max(detail)[2]]


def _finest_first(columns: list[Column]) -> list[int]:
    """Columns of areas: the names of the smallest, then those of larger ones, then codes."""

    def rank(column: Column) -> tuple[bool, int, int]:
        said = known.words(column.name)
        level = next((int(word) for word in said if word.isdecimal() and len(word) == 1), None)
        named = not (said & (known.CODES | {"alt", "ref"}) or column.numeric)
        if level is not None:
            return named, level, -column.index
        finer = column.sample and len(column.sample) > len(set(column.sample)) == 1
        whole = said & {"country", "pays"}
        return named, -2 if whole else -1 if finer else len(set(column.sample)), column.index

    return [column.index for column in sorted(columns, key=rank, reverse=True)]


def _check(sheet: Sheet, columns: list[Column], layout: Layout, wanted: Wanted) -> None:
    """Refuse a table that lacks something which is required."""
    found = {*layout.stubs, *(column.measure for column in layout.values)}
    for role in ("sex", "age", "year", "residence", "area"):
        if any(getattr(c.heading, "rest" if role == "area" else role) for c in layout.values):
            found.add(role)
    for role in ("sex", "year", "residence"):
        if role not in found and role in wanted.required:
            rows = (sheet.rows[r] for r in layout.block.titles + layout.block.body)
            labels = (parse_heading(next(filter(None, row))) for row in rows)
            if getattr(sheet.source, role) or any(getattr(h, role) and not h.rest for h in labels):
                found.add(role)
    if lacking := [name for name in wanted.required if name not in found]:
        name = "age" if "age" in lacking else lacking[0]
        headed = some((column.name for column in columns if column.labels), 12)
        problem = msg(
            "No column or heading gives the {name}. The headings are: {headed}.",
            name,
            headed or "none",
        )
        mend = msg(
            "Name its column by heading or letter, as in {option}.", option(f"columns.{name}", "B")
        )
        if name == "sex":
            mend = msg(
                "Name the column of each sex, as in {option}; or, for a table of one sex, set "
                "{other}.",
                option("columns.male", "B"),
                option("sex", "female"),
            )
        raise sheet.error((columns[0].top, columns[0].index), problem, mend, NoTable)


def _unnamed_areas(sheet: Sheet, columns: list[Column], layout: Layout) -> None:
    """A column of text that alone tells the rows apart holds the areas, whatever its heading."""
    if any(column.heading.rest for column in layout.values):
        return
    columns = [c for c in columns if not c.numeric and not known.words(c.name) & known.VERSIONS]
    if not columns:
        return
    stubs = [c for found in layout.stubs.values() for c in found]
    rows = [sheet.rows[r] for r in layout.block.body]
    rows = [row for row in rows if any(looks_numeric(row[c.index]) for c in layout.values)]
    if len({tuple(row[c] for c in stubs) for row in rows}) * 1.5 > len(rows):
        return
    columns = [c for c in columns if len({row[c.index] for row in rows} - {""}) > 1]
    columns = [c for c in columns if c.index < layout.values[0].index] or columns
    coded = [c for c in columns if c.share(lambda cell: re.fullmatch(r"[A-Z]*[0-9]+", cell)) > 0.9]
    if found := _finest_first([c for c in columns if c not in coded]) + [c.index for c in coded]:
        layout.stubs["area"] = found
        sheet.note(msg("The column {column} is read as {role}.", letters(found[0]), "area"))
