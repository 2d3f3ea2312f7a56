"""A line of the audit."""

from math import nan
from typing import NamedTuple

LEVELS = ("refused", "error", "conflict", "doubt", "note")


class Record(NamedTuple):
    """One finding; `demography.audit` describes the fields."""

    level: str
    rule: str
    check: str
    message: str
    file: str = ""
    place: str = ""
    area: str | None = None
    year: int | None = None
    sex: str | None = None
    ages: str | None = None
    value: float = nan
    expected: float = nan
    size: float = nan
    other: str | None = None
    source: str = "inputs"
