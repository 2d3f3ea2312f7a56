"""The checks that every table passes: no number twice, none absent, and totals that agree."""

from collections.abc import Iterable, Sequence
from math import isnan, sqrt

from demography.errors import InputError
from demography.reading.facts import Fact
from demography.reading.notices import quoted
from demography.reading.sheet import Sheet, address, letters
from demography.reading.source import option


class Disagreement(InputError):
    """A total is not the sum of its parts."""


class Totals:
    """Compares totals with their parts, allowing for the rounding of each."""

    def __init__(self, sheet: Sheet, values: Iterable[float]) -> None:
        self.sheet = sheet
        tenths = [value * 10 for value in values if value % 1 > 0]
        self.unit = 0.1 if tenths and all(abs(t - round(t)) < 1e-6 for t in tenths) else 1.0
        self.ignored: list[Fact] = []
        self.rounded = False

    def allowance(self, parts: int) -> float:
        """The most that rounding can do to so many parts, or five standard deviations of it."""
        return self.unit * min((parts + 1) / 2, 1.5 * sqrt(parts)) + 1e-6

    def check(self, fact: Fact, stated: float, summed: float, parts: int, what: str) -> None:
        """Refuse a total that disagrees, unless totals are to be ignored. `what` was summed."""
        if isnan(stated) or (gap := abs(stated - summed)) < 1e-6:
            return
        if gap <= self.allowance(parts):
            self.rounded = True
        elif self.sheet.source.totals == "ignore":
            self.ignored.append(fact)
        else:
            problem = (
                f"The total is {stated:.12g}, but {what} add up to {summed:.12g} "
                f"({summed - stated:+.10g})."
            )
            mend = f"Correct the table; or, to trust the parts, set {option('totals', 'ignore')}."
            if "areas" in what and fact.area:
                mend += f" If {quoted(fact.area[0])} is no total, "
                mend += f"set {option('total_area', 'none')}."
            raise self.sheet.error(fact.cell, problem, mend, Disagreement)

    def report(self) -> None:
        """Give notice of what was let pass."""
        if self.rounded:
            self.sheet.note("rounding")
        if self.ignored:
            cells = {fact.cell for fact in self.ignored}
            self.sheet.note("ignored", len(cells), address(min(cells)))


def absent(sheet: Sheet, fact: Fact) -> InputError:
    """The error for a cell without its number."""
    text = sheet.rows[fact.row][fact.column.index]
    problem = f"{quoted(text)} is not a number." if text else "The cell is empty."
    mend = f"Give the number; or, if such cells mean zero, set {option('missing', 'zero')}."
    return sheet.error(fact.cell, problem, mend)


def check_signs(sheet: Sheet, facts: Sequence[Fact], values: Sequence[float]) -> None:
    """Refuse a negative number."""
    for fact, value in zip(facts, values, strict=True):
        if value < 0:
            problem = f"{quoted(sheet.rows[fact.row][fact.column.index])} is negative."
            raise sheet.error(fact.cell, problem, "Give a number that is zero or more.")


def repeated(sheet: Sheet, first: Fact, second: Fact) -> InputError:
    """The error for two cells that count the same people."""
    labels = (*second.area[:1], second.residence, second.year, second.sex, second.age)
    what = ", ".join(str(label) for label in labels if label and label != "both")
    problem = f"This is a second, duplicate number for {what}; the first is in cell "
    problem += f"{address(first.cell)}."
    mend = f"Remove one, or choose one table with a range such as {option('cells', 'A3:D40')}."
    if first.row == second.row:
        role = second.sex if second.sex in ("male", "female") else second.column.measure
        name = option(f"columns.{role}", letters(first.column.index))
        mend = f"Name the columns to read, as in {name}."
    pairs = enumerate(zip(sheet.rows[first.row], sheet.rows[second.row], strict=True))
    for c, (a, b) in pairs:
        unread = c < first.column.index and c not in first.column.stubs.values()
        if unread and a != b and a and b and not a.isdigit():
            mend += f" If column {letters(c)} ({quoted(a)}, {quoted(b)}) holds the areas, set "
            mend += f"{option('columns.area', letters(c))}."
            break
    return sheet.error(second.cell, problem, mend)
