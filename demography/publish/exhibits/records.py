"""A table's rows as CSV. The first row has the headings."""

import csv
import io
import re
from numbers import Real
from typing import Any

import pandas as pd

from demography.messages import localise

Records = list[list[Any]]
_UNIT = re.compile(r" \([^()]+\)|\b(per|pour|thousands|milliers|millions)\b|‰")


def _cell(value: Any, mark: str = ".") -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"{value:.12g}".replace(".", mark)
    formula = str(value).lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else str(value)


def as_csv(records: Records, caption: str = "") -> str:
    """The rows as a spreadsheet in the current language reads them.

    A caption that gives a unit heads a last, empty column: on a line of its own it would keep
    programs from reading the file.
    """
    if _UNIT.search(caption):
        records = [[*records[0], caption], *([*row, ""] for row in records[1:])]
    mark, text = localise(0.5, ".1f")[1], io.StringIO()
    writer = csv.writer(text, delimiter="," if mark == "." else ";", lineterminator="\n")
    writer.writerows([_cell(value, mark) for value in row] for row in records)
    return text.getvalue()


def holds(whole: Records, extract: Records) -> bool:
    """Whether every row of an extract is in the whole, with the same values and headings."""
    headings, wanted = ([_cell(name) for name in records[0]] for records in (whole, extract))
    if not set(wanted) <= set(headings) or len(set(wanted)) < len(wanted):
        return False
    places = [headings.index(name) for name in wanted]
    rows = {tuple(_cell(row[place]) for place in places) for row in whole[1:]}
    return all(tuple(map(_cell, row)) in rows for row in extract[1:])
