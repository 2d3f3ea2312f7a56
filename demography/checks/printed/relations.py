"""What the rules of the audit produce."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple, TypeVar

from demography.ages.schedules import age_range
from demography.checks.plausible import OPEN as OPEN
from demography.checks.plausible import Span as Span
from demography.printed.cells import Cell
from demography.printed.report import Rule

Level = Literal["error", "conflict", "doubt"]
COUNTS = ("population", "exposure", "births", "deaths", "net_migration")
Label = TypeVar("Label", bound=Hashable)


@dataclass(frozen=True)
class Finding:
    """A fault or a doubt.

    An ``error`` is proved and lies in the one cell named; in a ``conflict`` the cells contradict
    each other and any of them may be at fault; a ``doubt`` is possible but unlikely. `size` is the
    departure as a proportion of what was expected.
    """

    rule: Rule
    level: Level
    cells: tuple[int, ...]
    proof: str
    size: float


class Relation(NamedTuple):
    """That the first cell should be `expected`, which moves with each other cell by its weight."""

    rule: Rule
    words: str
    cell: int
    weights: dict[int, float]
    expected: float
    residual: float
    slack: float

    @property
    def members(self) -> tuple[int, ...]:
        """All the cells that it involves."""
        return self.cell, *self.weights

    @property
    def fails(self) -> bool:
        """Whether the gap is more than rounding can make."""
        return abs(self.residual) > self.slack


def relation(
    cells: Sequence[Cell],
    rule: Rule,
    words: str,
    at: int,
    weights: dict[int, float],
    expected: float | None = None,
) -> Relation:
    """A relation with the slack of its cells' rounding; by default, a weighted sum."""
    if expected is None:
        expected = sum(weight * cells[part].value for part, weight in weights.items())
    slack = cells[at].slack + sum(abs(w) * cells[part].slack for part, w in weights.items())
    if cells[at].value == 1 and cells[at].key.quantity.endswith(("share", "_total")):
        slack -= cells[at].slack  # a printed 100% is exact
    return Relation(
        rule, words, at, weights, expected, cells[at].value - expected, slack * 1.000001
    )


def departure(value: float, expected: float) -> float:
    """How far a value lies from what was expected, as a proportion (1 if that was zero)."""
    return (value - expected) / abs(expected) if expected else 1.0


@cache
def span(age: str | None) -> Span:
    """The exact ages between which a group lies.

    >>> span("5-9"), span(None) == span("0+")
    ((5, 10), True)
    """
    first, last = age_range(age or "0+")
    return first, OPEN if last is None else last + 1


def grouped(
    cells: Sequence[Cell], label: Callable[[Cell], Label], among: Iterable[int] | None = None
) -> dict[Label, list[int]]:
    """The positions of the cells that share each label."""
    groups: dict[Label, list[int]] = defaultdict(list)
    for at in range(len(cells)) if among is None else among:
        groups[label(cells[at])].append(at)
    return dict(groups)
