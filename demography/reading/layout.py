"""Decide what each column of a table holds."""

import re
from collections.abc import Callable

from demography.errors import suggest
from demography.messages import msg
from demography.reading import words as known
from demography.reading.ages import ALL, parse_age
from demography.reading.blocks import Block
from demography.reading.columns import Column, Layout, Wanted, heading_of, named_column
from demography.reading.headings import dimension, is_year, parse_heading, parse_sex, same_name
from demography.reading.lacking import check_present
from demography.reading.levels import find_levels
from demography.reading.numbers import broken_cell, is_broken
from demography.reading.rows import chosen_rows, finest_first, mixed_labels, offer_names, tell_apart
from demography.reading.sheet import NoTable, Sheet, some
from demography.reading.values import choose_values

_SEX_ROLES = {"male": "male", "female": "female", "total": "both"}


def lay_out(sheet: Sheet, block: Block, wanted: Wanted) -> Layout:
    """Give columns their roles: by option, then by heading, then by what they hold."""
    layout = Layout(block, columns_of(sheet, block))
    chosen_rows(sheet, layout)
    given, under = _given(sheet, wanted, layout)
    free = [column for column in layout.columns if column not in given.values()]
    for column in free:
        if (role := _role(column, wanted)) and role not in given:
            layout.stubs.setdefault(role, []).append(column.index)
    if "area" in given:  # the codes of other areas are no counts
        free = [c for c in free if not (c.numeric and _role(c, wanted) == "area")]
    layout.stubs |= {role: [given[role].index] for role in given if role in wanted.labels}
    _by_content(free, layout, wanted, "age" in given)
    if not wanted.text:
        mixed_labels(sheet, [*free, *(given[r] for r in ("age", "sex") if r in given)], layout)
    used = {*layout.only, *(c for found in layout.stubs.values() for c in found)}
    free = [column for column in free if column.index not in used]
    if "year" not in given and "year" not in wanted.names:
        _true_years(sheet, layout)
    sheet.understood = layout.understood()
    numbers = {role: column for role, column in given.items() if role not in wanted.labels}
    check_present(sheet, layout, wanted, free, ("age",))
    layout.values = choose_values(sheet, free, numbers, layout.stubs, wanted, under)
    _one_of_each(sheet, layout)
    check_present(sheet, layout, wanted, free, wanted.required)
    tell_apart(sheet, free, layout, wanted)
    if "population" in wanted.measures:
        find_levels(sheet, layout, wanted.parent)
    if "area" not in given:
        offer_names(sheet, free, layout)
    sheet.understood = layout.understood()
    used = {*layout.only, *(c for found in layout.stubs.values() for c in found)}
    left = [c.name for c in free if c.numeric and c not in layout.values and c.index not in used]
    if any(left) and len(wanted.measures) == 1 and not numbers:
        sheet.note(msg("Columns left out: {columns}.", some(filter(None, left))))
    return layout


def columns_of(sheet: Sheet, block: Block) -> list[Column]:
    """A block's columns, with their headings and a sample of their cells."""
    step = len(block.body) // 400 * 2 + 1
    sample = [sheet.rows[r] for r in block.body[:100] + block.body[100::step]]
    sample = [row for row in sample if sum(map(bool, row)) > 1]
    top = (block.header or block.body or [0])[-1 if block.header else 0]
    if not sample:
        raise sheet.error((top, 0), msg("There are no rows of numbers."), msg("Add them."), NoTable)
    for c, text in enumerate([] if block.header else sheet.rows[top]):
        if is_broken(text):  # which has made a header look like numbers
            raise broken_cell(sheet, (top, c), NoTable)
    stacks = block.labels(sheet.rows)
    if {"1014", "1519"} <= known.words(" ".join(" ".join(stack) for stack in stacks)):
        stacks = [tuple(map(_unpacked, stack)) for stack in stacks]
    columns = [
        Column(c, top, _with_tag(sheet, block, c, labels), [row[c] for row in sample if row[c]])
        for c, labels in enumerate(stacks)
    ]
    over_women = {
        label
        for *spans, last in filter(None, stacks)
        if parse_sex(last) == "female"
        for label in spans
    }
    places = {label for label in over_women if parse_sex(label) == "male"}
    for column in columns:
        column.place = next((label for label in column.labels[:-1] if label in places), "")
    return [column for column in columns if column.labels or column.sample]


def _unpacked(label: str) -> str:
    """Beside 1014 and 1519, the 2024 of a heading is an age group."""

    def apart(match: re.Match[str]) -> str:
        first, last = int(match[1]), int(match[2])
        return f"{match[1]}-{match[2]}" if first < last and last % 5 == 4 else match[0]

    return re.sub(r"(?<![0-9])([0-9]{2})([0-9]{2})(?![0-9])", apart, label, count=1)


def _with_tag(sheet: Sheet, block: Block, c: int, labels: tuple[str, ...]) -> tuple[str, ...]:
    """A column's HXL tag stands in for a heading that is not understood."""
    tag = "" if block.tags is None else sheet.rows[block.tags][c]
    if not tag or (labels and (dimension(labels[-1]) or not parse_heading(labels[-1]).rest)):
        return labels
    return (tag,) if dimension(tag) or not parse_heading(tag).rest or not labels else labels


def _given(sheet: Sheet, wanted: Wanted, layout: Layout) -> tuple[dict[str, Column], str]:
    """The columns that the option names, and the heading that it gives for several together."""
    found, under, names = {}, "", sheet.source.columns
    roles = list(dict.fromkeys([*wanted.names, *wanted.labels, *_SEX_ROLES]))
    sexes = [column for column in layout.columns if dimension(column.name) == "sex"]
    sexes = [named_column(sheet, layout.columns, names["sex"])] if "sex" in names else sexes
    codes = {sheet.rows[r][c.index] for c in sexes for r in layout.block.body} if names else set()
    for role, name in names.items():
        if role not in roles:
            raise sheet.error(
                None, msg("The option columns has no {role!r}.", role), suggest(role, roles)
            )
        spanned = (c for c in layout.columns if same_name(heading_of(c, role).rest, name))
        if role in _SEX_ROLES and role not in wanted.names and name in codes:
            layout.sexes[name] = _SEX_ROLES[role]
        elif wanted.measures == (role,) and len(list(spanned)) > 1:
            under = name
        elif role != "total":
            found[role] = named_column(sheet, layout.columns, name)
    return found, under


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


def _by_content(columns: list[Column], layout: Layout, wanted: Wanted, told: bool) -> None:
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
    down = (c for c in columns if c.index in layout.stubs.get("age", []))
    across &= not (told or any(len(set(c.sample)) > 5 and c.share(is_age) > 0.8 for c in down))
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


def _true_years(sheet: Sheet, layout: Layout) -> None:
    """Years do not date a table if they go with the age, or if two columns give two of them."""
    rows = [sheet.rows[r] for r in layout.block.body[:2000]]
    found = layout.stubs.pop("year", [])
    for c in list(found) if "age" in layout.stubs else ():
        cells = ((row[c], parse_age(row[layout.stubs["age"][0]])) for row in rows)
        pairs = {(int(year), read.age.first) for year, read in cells if is_year(year) and read}
        dates, births = {year + age for year, age in pairs}, {year for year, _ in pairs}
        if 2 * len(dates) < len(pairs) <= 2 * len(births):
            found.remove(c)
    years = [{row[c] for row in rows if is_year(row[c])} for c in found]
    if found and not (all(len(each) == 1 for each in years) and len(set().union(*years)) > 1):
        layout.stubs["year"] = found


def _one_of_each(sheet: Sheet, layout: Layout) -> None:
    """Of a code and a label for one thing keep the label. Panels side by side keep their ages."""
    columns = {column.index: column for column in layout.columns}
    first = min((column.index for column in layout.values), default=0)
    last = max((column.index for column in layout.values), default=0)
    for role, found in layout.stubs.items():
        if role == "area":
            found[:] = finest_first([columns[c] for c in found])
        if len(found) > 1 and any(found[0] < first < c < last for c in found):
            if role != "age":
                left = range(min(c for c in found if c > first))
                mend = msg(
                    "Put them one under the other; or, for the first alone, set {option}.",
                    sheet.range(0, len(sheet.rows) - 1, left),
                )
                cell = (columns[found[-1]].top, max(found))
                raise sheet.error(cell, msg("Two tables stand side by side."), mend)
        elif role != "area":
            same = [columns[c] for c in found]
            if role in ("age", "sex"):  # a code may be finer than its label, but is no age
                test = parse_age if role == "age" else parse_sex
                same = [column for column in same if column.share(test) > 0.5] or same
            best = max(same, key=lambda c: (len(set(c.sample)), not c.numeric, -c.index))
            found[:] = [best.index]
