"""The checks that every table passes: no number twice, none absent, and totals that agree."""

from collections.abc import Iterable, Sequence
from math import isnan, sqrt

from demography.errors import InputError
from demography.messages import msg
from demography.reading.facts import Fact
from demography.reading.sheet import Sheet, address, letters, quoted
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
            problem = msg(
                "The total is {stated:.12g}, but {what} add up to {summed:.12g} ({gap:+.10g}).",
                stated,
                what,
                summed,
                summed - stated,
            )
            mend = msg(
                "Correct the table; or, to trust the parts, set {option}.",
                option("totals", "ignore"),
            )
            if "areas" in what and fact.area:
                mend += msg(" If {area} is no total, ", quoted(fact.area[0]))
                mend += msg("set {option}.", option("total_area", "none"))
            raise self.sheet.error(fact.cell, problem, mend, Disagreement)

    def report(self) -> None:
        """Give notice of what was let pass."""
        if self.rounded:
            self.sheet.note(
                msg("Some totals differ from their parts by rounding; the parts are used.")
            )
        if self.ignored:
            cells = {fact.cell for fact in self.ignored}
            self.sheet.note(
                msg(
                    "Totals that disagree with their parts, and are ignored: {count}, the first in "
                    "{cell}.",
                    len(cells),
                    address(min(cells)),
                )
            )


def absent(sheet: Sheet, fact: Fact) -> InputError:
    """The error for a cell without its number."""
    text = sheet.rows[fact.row][fact.column.index]
    problem = msg("{text} is not a number.", quoted(text)) if text else msg("The cell is empty.")
    mend = msg(
        "Give the number; or, if such cells mean zero, set {option}.", option("missing", "zero")
    )
    return sheet.error(fact.cell, problem, mend)


def check_signs(sheet: Sheet, facts: Sequence[Fact], values: Sequence[float]) -> None:
    """Refuse a negative number."""
    for fact, value in zip(facts, values, strict=True):
        if value < 0:
            problem = msg("{text} is negative.", quoted(sheet.rows[fact.row][fact.column.index]))
            raise sheet.error(fact.cell, problem, msg("Give a number that is zero or more."))


def repeated(sheet: Sheet, first: Fact, second: Fact) -> InputError:
    """The error for two cells that count the same people."""
    labels = (*second.area[:1], second.residence, second.year, second.sex, second.age)
    what = ", ".join(str(label) for label in labels if label and label != "both")
    problem = msg("This is a second, duplicate number for {what}; the first is in cell ", what)
    problem += f"{address(first.cell)}."
    mend = msg(
        "Remove one, or choose one table with a range such as {option}.", option("cells", "A3:D40")
    )
    if first.row == second.row:
        role = second.sex if second.sex in ("male", "female") else second.column.measure
        name = option(f"columns.{role}", letters(first.column.index))
        mend = msg("Name the columns to read, as in {name}.", name)
    pairs = enumerate(zip(sheet.rows[first.row], sheet.rows[second.row], strict=True))
    for c, (a, b) in pairs:
        unread = c < first.column.index and c not in first.column.stubs.values()
        if unread and a != b and a and b and not a.isdigit():
            mend += msg(
                " If column {column} ({one}, {other}) holds the areas, set ",
                letters(c),
                quoted(a),
                quoted(b),
            )
            mend += option("columns.area", letters(c)) + "."
            break
    return sheet.error(second.cell, problem, mend)
