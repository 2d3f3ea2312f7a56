"""Tell rows of data from notes and section headings, and find the section of each."""

import re
from bisect import bisect_left
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from demography.messages import msg
from demography.reading.ages import ALL, NOT_STATED, parse_age
from demography.reading.columns import Layout
from demography.reading.headings import Heading, are_below, could_be_area, dimension, parse_heading
from demography.reading.numbers import MISSING, looks_numeric
from demography.reading.sheet import Sheet, some
from demography.reading.words import NOTE, PART, SUMMARY, fold, is_whole

_AGE_LIKE = re.compile(r"\W*[0-9]|.{1,2}[-–+] ?[0-9]{0,2}$")
_EVERYONE = {"persons", "personnes", "personas", "pessoas"}  # as a section after those of the sexes


class Line(NamedTuple):
    """A row of data, with what the sections that it lies in say of it."""

    row: int
    section: dict[str, str]
    heads: bool = False  # it has a label in place of an age, and holds that section's total


class _Row(NamedTuple):
    row: int
    label: str | None
    numbers: bool
    first_age: int | None = None


def data_lines(sheet: Sheet, layout: Layout) -> list[Line]:
    """The rows that hold data."""
    rows = _classify(sheet, layout)
    if all(row.label is None for row in rows):
        return [Line(row.row, {}) for row in rows]
    closing = _closing(layout, rows)
    rows = [row._replace(label=None) if row.row in closing else row for row in rows]
    meanings = _meanings(sheet, layout, rows)
    seen = Counter(pair for meaning in meanings.values() for pair in meaning.items() if pair[1])
    order = list(dict.fromkeys(role for role, _ in seen))
    cycles = {role for (role, _), count in seen.items() if count > 1}
    lines, section = [], dict[str, str]()
    for row in rows:
        if meaning := meanings.get(row.row):
            if "total" in meaning:
                section = dict(list(section.items())[:-1])
            elif "" not in meaning:
                rank = min(map(order.index, meaning)) if meaning.keys() <= cycles else -1
                outer = [r for r in section if rank >= 0 and (r not in cycles or r in order[:rank])]
                section = {role: section[role] for role in outer} | meaning
        if row.numbers:
            lines.append(Line(row.row, section, row.label is not None and bool(meaning)))
    if names := [meaning["area"] for meaning in closing.values() if "area" in meaning]:
        sheet.note(msg("These are read as areas: {names}.", some(names)))
    ends = sorted(closing)
    for i, line in enumerate(lines if closing else []):
        if (k := bisect_left(ends, line.row)) < len(ends):
            heads = line.heads or line.row in closing
            lines[i] = Line(line.row, line.section | closing[ends[k]], heads)
    return lines


def _closing(layout: Layout, rows: list[_Row]) -> dict[int, dict[str, str]]:
    """What labels say of the ages above them, if a named total or a caption ends every run."""
    ages = [row.first_age for row in rows if row.first_age is not None]
    top = next((i for i, row in enumerate(rows) if row.numbers), 0)
    if not ages or rows[top].label is not None:
        return {}
    sums = [b for a, b in pairwise(rows) if a.label is None and b.label and b.numbers]
    texts = [row for row in rows[top:] if not row.numbers]
    runs = ages.count(min(ages))
    if len(texts) == runs > 1 and texts[-1].row > max(r.row for r in rows if r.label is None):
        titles = [str(row.label) for row in rows[:top]]
        ends = texts if are_below(titles, (str(row.label) for row in texts)) else []
    else:
        ends = sums if len(sums) == runs > 1 and all(t.row > sums[-1].row for t in texts) else []
    has_areas = "area" in layout.stubs or any(column.heading.rest for column in layout.values)
    found = {}
    for row in ends:
        heading = parse_heading(label := str(row.label))
        name = heading.rest if is_whole(label) else label
        if heading.specific and not heading.rest:
            found[row.row] = _said(heading)
        elif could_be_area(name) and not has_areas:
            found[row.row] = {"area": name}
    return found if len(found) == len(ends) and all(found.values()) else {}


def _said(heading: Heading) -> dict[str, str]:
    said = {"sex": heading.sex, "residence": heading.residence, "year": heading.year}
    return {role: str(value) for role, value in said.items() if value}


def _classify(sheet: Sheet, layout: Layout) -> list[_Row]:
    ages, values = layout.stubs.get("age", []), [column.index for column in layout.values]
    titles = [(r, " ".join(filter(None, sheet.rows[r]))) for r in layout.block.titles[-3:]]
    rows = [_Row(r, label, False) for r, label in titles]
    left_out = []
    for r in layout.block.body:
        row = sheet.rows[r]
        label = row[ages[0]] if ages else ""
        if layout.mixed is not None and _is_other(row, layout):
            left_out.append(row[layout.mixed])
            continue
        if ages and ages[0] == layout.mixed and any(row[c] for c in values):
            label = layout.part("age", ages[0], label)
        reading = parse_age(label) if label else None
        if reading and reading.age != ALL and reading.age != NOT_STATED:
            rows.append(_Row(r, None, True, reading.age.first))
            continue
        cells = list(filter(None, row))
        count = sum(looks_numeric(row[c]) for c in values)
        is_note = NOTE.match(fold(cells[0])) or len(cells[0].split()) > 8
        if any(parse_age(row[c]) for c in ages[1:]) and not label:
            rows.append(_Row(r, None, True))
        elif is_note and (count * 2 <= len(values) or (ages and row[0] == cells[0] == label)):
            continue
        elif not count and len(cells) > 1 and _is_empty_data(row, layout, bool(reading)):
            rows.append(_Row(r, None, True))
        elif not count or len(cells) == 1:
            rows.append(_Row(r, " ".join(cells), False))
        elif not reading and ages and _is_aside(label or cells[0]):
            left_out.append(label or cells[0])
        else:
            opens = label and (not reading or reading.age == ALL) and not _AGE_LIKE.match(label)
            rows.append(_Row(r, label if opens else None, True))
    if left_out:
        sheet.note(msg("Rows left out: {rows}.", some(left_out)))
    return rows


def _is_other(row: list[str], layout: Layout) -> bool:
    """Whether, among labels such as "Women aged 0-4", this one is of something else."""
    if layout.mixed is None or not any(row[column.index] for column in layout.values):
        return False
    heading, mine = parse_heading(row[layout.mixed]), [layout.mixed]
    ageless = layout.stubs.get("age") == mine != layout.stubs.get("area") and not heading.age
    unlike = heading.subject and layout.subject not in (None, heading.subject)
    return heading.foreign or bool(unlike or (ageless and heading.subject))


def _is_aside(label: str) -> bool:
    return bool(SUMMARY.search(fold(label)) or PART.match(fold(label)))


def _is_empty_data(row: list[str], layout: Layout, is_total: bool) -> bool:
    """Whether a row with no number is labelled as data, so that its numbers are missing."""
    if "age" in layout.stubs:
        return not is_total and row[layout.stubs["age"][0]][:1].isdigit()
    labels = sum(bool(row[c]) for found in layout.stubs.values() for c in found)
    marks = any(row[c.index] and MISSING.fullmatch(row[c.index]) for c in layout.values)
    return marks or labels > 1 or (labels == 1 and all(row[c.index] for c in layout.values))


def _meanings(sheet: Sheet, layout: Layout, rows: list[_Row]) -> dict[int, dict[str, str]]:
    """What each label sets. A name is an area's only if the ages start afresh beneath it."""
    youngest = min((row.first_age for row in rows if row.first_age is not None), default=None)
    has_areas = any(column.heading.rest for column in layout.values) or any(
        sheet.rows[row.row][c] for c in layout.stubs.get("area", []) for row in rows if row.numbers
        if row.label is None
    )  # fmt: skip
    meanings: dict[int, dict[str, str]] = {}
    names: dict[int, str] = {}
    after = {row.row for above, row in pairwise(rows) if above.numbers}
    stray, afresh, named_below = [], youngest is None, False
    for row, below in zip(rows[::-1], [rows[-1], *rows[::-1]], strict=False):
        if row.label is None:
            afresh = row.first_age == youngest if row.first_age is not None else afresh
            named_below = False
            continue
        prefix, _, name = row.label.rpartition(":")
        name = name.strip() if dimension(prefix) else row.label
        heading = parse_heading(name)
        if heading.specific and not (heading.rest or heading.age or heading.foreign):
            meanings[row.row] = _said(heading)
        elif (heading.total and not heading.rest) or (row.row in after and fold(name) in _EVERYONE):
            if not row.numbers or (afresh and below.label is None):
                meanings[row.row] = {"total": ""}
        elif not has_areas and afresh and (dimension(prefix) == "area" or could_be_area(name)):
            if row.numbers or not named_below:
                names[row.row] = name
            named_below = True
        elif row.numbers and is_whole(name):
            meanings[row.row] = {"": ""}
        elif not row.numbers and youngest is None and row.row not in layout.block.titles:
            stray.append(row.label)
    if stray := [label for label in stray[::-1] if not re.search("[:.]", label)]:
        sheet.note(
            msg(
                "Rows left out: {rows}.",
                some(label for label in stray if not PART.match(fold(label))),
            )
        )
    first_data = next((row.row for row in rows if row.label is None), 0)
    if any(r > first_data for r in names):
        sheet.note(msg("These are read as areas: {names}.", some(reversed(names.values()))))
    else:  # a lone name above the table is its title
        meanings |= {r: {"": ""} for r in names}
        names = {}
    return dict(sorted((meanings | {r: {"area": name} for r, name in names.items()}).items()))


def check_lengths(sheet: Sheet, layout: Layout, lines: list[Line]) -> None:
    """Refuse a row that an unquoted comma has lengthened: its numbers would shift or be cut."""
    if sheet.delimiter not in (",", " ") or not lines:
        return
    lengths = [sheet.lengths[line.row] for line in lines]
    width = max((sheet.lengths[r] for r in layout.block.header), default=min(lengths))
    if sheet.delimiter == " ":
        filled = [sum(map(bool, sheet.rows[line.row])) for line in lines]
        if (most := max(filled)) > max(
            sum(map(bool, sheet.rows[r])) for r in layout.block.header or [lines[0].row]
        ):
            problem = msg("The row has more cells than the header: a space may have split one.")
            mend = msg("Put two spaces or more between cells, or save the table as CSV.")
            raise sheet.error((lines[filled.index(most)].row, 0), problem, mend)
        return
    first = layout.values[0].index if layout.values else 0
    for line, length in zip(lines, lengths, strict=True):
        if length > width:
            row = sheet.rows[line.row]
            split = any(a[-1:].isdigit() and b.isdigit() for a, b in pairwise(row[first:]))
            if split and (any(map(looks_numeric, row[width:])) or len(set(lengths)) > 1):
                problem = msg(
                    "The row has {length} cells and the header {width}: a comma within a number "
                    "may have split it.",
                    length,
                    width,
                )
                mend = msg("Put such numbers in quotes or remove their commas; head every column.")
                raise sheet.error((line.row, min(width, len(row) - 1)), problem, mend)
