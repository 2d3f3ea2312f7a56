"""Read a table with a row for each thing and a column for each quantity, any of them empty."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from demography.ages.schedules import Array
from demography.errors import InputError
from demography.messages import msg
from demography.reading.blocks import find_blocks
from demography.reading.columns import Column, Layout, named_column
from demography.reading.files import open_sheets
from demography.reading.headings import year_of
from demography.reading.layout import columns_of
from demography.reading.numbers import DASHES, broken_cell, is_broken, looks_numeric, read_numbers
from demography.reading.rows import chosen_rows
from demography.reading.sheet import NoTable, Sheet, quoted, some
from demography.reading.source import TableSource, option
from demography.reading.words import fold, unit_of


@dataclass(frozen=True)
class Records:
    """The `rows` of a sheet under its headings, and what each of its columns holds."""

    sheet: Sheet
    rows: list[int]
    roles: dict[Column, str]  # empty where the heading is not understood

    def of(self, role: str) -> list[Column]:
        """The columns with this role."""
        return [column for column, own in self.roles.items() if own == role]

    def one(self, role: str) -> Column | None:
        """The column with this role, of which there may not be two."""
        if len(found := self.of(role)) > 1:
            first, second = found[:2]
            problem = msg(
                "The columns {one} and {other} could each hold the {measure}.",
                quoted(first.name),
                quoted(second.name),
                role,
            )
            raise self.error(None, second, problem, msg("Remove one, or make its heading clearer."))
        return found[0] if found else None

    def texts(self, column: Column) -> list[str]:
        """A column's labels."""
        for r in self.rows:
            if is_broken(self.sheet.rows[r][column.index]):
                raise broken_cell(self.sheet, (r, column.index))
        return [" ".join(self.sheet.rows[r][column.index].split()) for r in self.rows]

    def years(self, column: Column) -> list[int]:
        """A column's years."""
        found = [year_of(text) for text in self.texts(column)]
        if None in found:
            problem = msg("This is not a year.")
            raise self.error(
                found.index(None), column, problem, msg("Give one year, such as 2020.")
            )
        return [year or 0 for year in found]

    def numbers(self, column: Column, *, counts: bool = False) -> Array:
        """A column's numbers, NaN where it has none; as proportions if it says % or per 1,000.

        A dash is zero among `counts`, and elsewhere no number.
        """
        texts, cells = self.texts(column), [(r, column.index) for r in self.rows]
        values = np.array(read_numbers(self.sheet, cells, counts=counts, percent=not counts))
        if counts:
            return values * (self.sheet.source.scale or 1)
        unit = unit_of(column.name) or 1
        units = [np.nan if x in DASHES else 100 if x.endswith("%") else unit for x in texts]
        return values / units

    def place(self, row: int | None, column: Column) -> str:
        """Where the cell of the row with this number is, or the column's heading."""
        return self.sheet.place((column.top if row is None else self.rows[row], column.index))

    def error(self, row: int | None, column: Column, problem: str, mend: str) -> InputError:
        """An error that names the file and that cell."""
        cell = (column.top if row is None else self.rows[row], column.index)
        return self.sheet.error(cell, problem, mend)


def read_records(
    source: TableSource,
    folder: str | PathLike[str],
    meaning: Callable[[Column], str],
    roles: Collection[str],
    needs: Callable[[set[str]], str],
) -> Records:
    """The one table of a file that will serve.

    `meaning` gives a column's role from its headings, unless the option `columns` gives it one of
    the `roles`. `needs` says how to mend a table with these roles, or nothing if they are enough.
    """
    found: list[Records] = []
    failures: list[tuple[int, InputError]] = []
    for sheet in open_sheets(path := Path(folder, source.file), source):
        for block in find_blocks(sheet.rows, (*roles, *source.columns.values())):
            try:
                records = _records(sheet, Layout(block, columns_of(sheet, block)), meaning, roles)
                if mend := needs({*records.roles.values()}):
                    headings = some((column.name for column in records.roles), 12)
                    problem = msg("A column is missing among {headings}.", headings)
                    raise sheet.error(((block.header or block.body)[0], 0), problem, mend, NoTable)
                found.append(records)
            except NoTable as error:
                failures.append((len(block.body), error))
        if found and (sheet.name is None or source.sheet is not None):
            break
    if not found:
        none = InputError(msg("There is no table here."), msg("Save one in the file."), file=path)
        raise max(failures, key=lambda failure: failure[0], default=(0, none))[1]
    first, *others = [each for each in found if not each.sheet.hidden] or found
    if others:
        same, rows = others[0].sheet is first.sheet, others[0].rows
        choice = option("sheet", first.sheet.name or "")
        mend = msg("Put all the rows under one row of headings.")
        mend = mend if same else msg("Choose one: {option}.", choice)
        raise others[0].sheet.error((rows[0], 0), msg("The file holds two such tables."), mend)
    return first


def _records(
    sheet: Sheet, layout: Layout, meaning: Callable[[Column], str], roles: Collection[str]
) -> Records:
    chosen_rows(sheet, layout)
    given = {}
    for role, name in sheet.source.columns.items():
        if role not in roles:
            problem = msg("The option columns has no {role!r}.", role)
            raise sheet.error(None, problem, msg("Use one of: {names}.", ", ".join(roles)))
        given[named_column(sheet, layout.columns, name)] = role
    found = {c: given.get(c) or meaning(c) for c in layout.columns if c.index not in layout.only}
    found = {c: "" if c not in given and r in given.values() else r for c, r in found.items()}
    rows = [  # a lone cell of text is a heading or a note
        r
        for r in layout.block.body
        if sum(map(bool, sheet.rows[r])) > 1 or any(map(looks_numeric, sheet.rows[r]))
        if all(fold(sheet.rows[r][c]) == label for c, label in layout.only.items())
    ]
    sheet.title = " ".join(" ".join(sheet.rows[r]) for r in layout.block.titles)
    return Records(sheet, rows, found)
