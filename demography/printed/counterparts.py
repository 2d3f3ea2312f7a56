"""Our number for a printed cell: from the results, an input table or a setting of the study."""

import tomllib
from collections.abc import Callable
from functools import cache
from math import nan
from pathlib import Path
from typing import Any

import numpy as np

from demography.ages.schedules import age_range
from demography.errors import InputError
from demography.messages import msg
from demography.printed.cells import Cell, Key
from demography.printed.formulas import derive
from demography.printed.report import Input
from demography.studies.running import Result

Counterpart = Callable[[Cell], float]


def from_result(result: Result) -> Counterpart:
    """A function from a cell to our value in its printed units, or NaN where we have none."""
    base = min(getattr(result, "years", ()), default=None)

    @cache
    def get(key: Key) -> float:
        try:
            return float(result.value(**key._asdict()))
        except KeyError:
            return derive(get, key, base)

    def ours(cell: Cell) -> float:
        try:
            return get(cell.key) * cell.scale
        except KeyError:
            return nan

    return ours


def from_file(entry: Input, folder: Path) -> Counterpart:
    """The same from a CSV input table: the sum of its lines that agree with the cell's keys."""
    import pandas as pd

    path = folder / str(entry.file)
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        values = pd.to_numeric(table[str(entry.column)]).to_numpy(dtype=float)
    except (OSError, KeyError, ValueError):
        raise InputError(
            msg("There is no column of numbers {column!r} to read.", entry.column),
            msg("Correct `file` and `column` in printed/report.toml."),
            file=path,
        ) from None
    labels = {name: table[name].to_numpy(dtype=str) for name in Key._fields if name in table}

    def ours(cell: Cell) -> float:
        fits = np.ones(len(values), dtype=bool)
        for name, column in labels.items():
            label = getattr(cell.key, name)
            if label is None or (name == "area" and label == "total"):
                whole = np.isin(column, ["", "total", "both"])
                fits &= whole if whole.any() else True
            elif name == "age" and label not in column:
                fits &= column == str(age_range(label)[0])
            else:
                fits &= column == str(label)
        return values[fits].sum() * (entry.scale or 1) if fits.any() else nan

    return ours


def from_setting(entry: Input, path: Path) -> Counterpart:
    """The same from a number or a schedule of study.toml; a part ``*`` adds up its keys."""
    settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))

    def read(found: Any, names: list[str], key: Key) -> float:
        if names and not isinstance(found, dict):
            return nan
        if names and names[0] == "*":
            return sum(read(each, names[1:], key) for each in found.values()) if found else nan
        if names:
            name = names[0]
            for field, label in key._asdict().items():
                name = name.replace(f"{{{field}}}", str(label))
            return read(found.get(name), names[1:], key)
        if isinstance(found, dict) and found and key.year and all(map(str.isdecimal, found)):
            years = sorted(found, key=int)
            found = np.interp(key.year, [int(y) for y in years], [found[y] for y in years])
        return found if isinstance(found, int | float) else nan

    return lambda cell: read(settings, str(entry.setting).split("."), cell.key) * (entry.scale or 1)
