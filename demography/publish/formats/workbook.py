"""Write a study's results as a formatted workbook. Text is never taken for a formula or a link."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from demography import __version__
from demography.cleanup import scratch
from demography.messages import t

MOST_ROWS = 1_048_576 - 4  # what a sheet holds under its headings
_BLUE, _PALE = "#0B5488", "#EAF2F8"


@dataclass(frozen=True)
class Sheet:
    """A table whose index labels its rows. Decimals are given by column, or else by row."""

    name: str
    title: str
    frame: pd.DataFrame
    note: str = ""
    digits: Mapping[Any, int] = field(default_factory=dict)
    row_digits: Sequence[int] = ()


def sheet_name(name: str, before: int) -> str:
    """The name of a table's sheet, when it has filled so many `before` this one."""
    return f"{name} ({before + 1})" if before else name


def put(page: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """Write a number, or text that stays text."""
    if isinstance(value, str) or not isinstance(value, float | int | Real):
        page.write_string(row, column, str(value), style)
    elif isinstance(value, bool):
        page.write_boolean(row, column, value, style)
    elif isfinite(value):
        page.write_number(row, column, value, style)


def _pieces(sheet: Sheet) -> Iterator[Sheet]:
    """A table on as many sheets as its rows need."""
    for count, start in enumerate(range(0, len(sheet.frame), MOST_ROWS)):
        rows, by_row = slice(start, start + MOST_ROWS), sheet.row_digits
        name = sheet_name(sheet.name, count)
        yield replace(sheet, name=name, frame=sheet.frame.iloc[rows], row_digits=by_row[rows])


class Writer:
    """A workbook with its styles, and the name and subject of each of its `tables`."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.tables: list[tuple[str, str]] = []
        self.title = book.add_format({"bold": True, "font_size": 14, "font_color": _BLUE})
        self.note = book.add_format({"italic": True, "font_color": "#555555"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.bold, self.label = (
            book.add_format({"bold": True}),
            book.add_format({"bg_color": _PALE}),
        )
        head = {"bold": True, "font_color": "white", "bg_color": _BLUE, "text_wrap": True}
        self.heads = [book.add_format(head | {"align": side}) for side in ("left", "center")]
        self.number = cache(
            lambda digits: book.add_format({"num_format": f"#,##0.{'0' * digits}".rstrip(".")})
        )

    def table(self, sheet: Sheet) -> None:
        page, frame = self.book.add_worksheet(sheet.name), sheet.frame
        stub = frame.index.nlevels
        self.tables.append((sheet.name, sheet.title))

        for level, name in enumerate(frame.index.names):
            labels = frame.index.get_level_values(level).unique()
            longest = max(len(name) + 3, *(len(str(label)) for label in labels))
            page.set_column(level, level, min(longest + 3, 75))
        page.set_column(stub, stub + frame.shape[1] - 1, 15)
        page.set_row(0, 21)
        page.write_string(0, 0, sheet.title, self.title)
        if len(sheet.note) > 250:  # on one line it would run off the screen and the paper
            page.set_row(1, 15 * (1 + len(sheet.note) // 140))
            page.merge_range(1, 0, 1, stub + 5, "", self.wrapped)
        page.write_string(1, 0, sheet.note, self.wrapped if len(sheet.note) > 250 else self.note)
        page.set_row(3, 15 * (1 + max(len(str(name)) for name in frame.columns) // 13))
        for column, name in enumerate([*frame.index.names, *frame.columns]):
            put(page, 3, column, name, self.heads[column >= stub])
        styles = [
            self.number(sheet.digits[n]) if n in sheet.digits else None for n in frame.columns
        ]
        for at, (labels, values) in enumerate(zip(frame.index, frame.to_numpy(float), strict=True)):
            for column, label in enumerate(labels if stub > 1 else [labels]):
                put(page, 4 + at, column, label, self.label)
            own = self.number(sheet.row_digits[at] if sheet.row_digits else 0)
            for column, value in enumerate(values.tolist()):
                if isfinite(value):
                    page.write_number(4 + at, stub + column, value, styles[column] or own)
        page.freeze_panes(4, stub)
        page.autofilter(3, 0, 3 + len(frame), stub - 1)
        page.set_landscape()
        page.set_paper(9)
        page.repeat_rows(3)
        page.repeat_columns(0, stub - 1)

    def contents(self, page: Any, title: str, author: str, notes: Sequence[str]) -> None:
        page.hide_gridlines(2)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.set_row(0, 21)
        page.set_column(0, 0, 28)
        page.set_column(1, 1, 110)
        page.write_string(0, 0, title, self.title)
        page.write_string(1, 0, author, self.bold)
        made = t(
            "Computed with demography {v}. Cells hold the unrounded values.",
            v=__version__,
        )
        page.write_string(2, 0, made, self.note)
        page.write_row(4, 0, [t("Sheet"), t("heading|Contents")], self.heads[0])
        for row, (name, subject) in enumerate(self.tables, 5):
            page.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            page.write_string(row, 1, subject)
        for row, note in enumerate(notes, len(self.tables) + 6):
            page.set_row(row, 15 * (1 + len(note) // 110))
            page.write_string(row, 0, t("Note"), self.wrapped)
            page.write_string(row, 1, note, self.wrapped)


@contextmanager
def opened(path: Path, title: str, author: str, notes: Sequence[str]) -> Iterator[Writer]:
    """A workbook that will begin with a list of its sheets and the notes, in the current language.

    Its rows wait in temporary files, and not in memory.
    """
    options = {"constant_memory": True, "strings_to_formulas": False, "use_zip64": True}
    with scratch() as folder:
        book = xlsxwriter.Workbook(path, options | {"tmpdir": str(folder)})
        try:
            book.set_properties({"title": title, "author": author})
            writer, first = Writer(book), book.add_worksheet(t("Contents"))
            yield writer
            writer.contents(first, title, author, notes)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for page in book.worksheets():  # Windows cannot remove a file that is open
                page.row_data_fh.close()


def write_workbook(
    path: Path, sheets: Iterable[Sheet], title: str, author: str, notes: Sequence[str]
) -> None:
    """Write the sheets after a list of them and the notes."""
    with opened(path, title, author, notes) as writer:
        for whole in sheets:
            for sheet in _pieces(whole):
                writer.table(sheet)
