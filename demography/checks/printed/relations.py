"""Relations that printed cells should satisfy."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from demography.printed.cells import Cell
from demography.printed.report import Rule

COUNTS = ("population", "exposure", "births", "deaths", "net_migration")
Label = TypeVar("Label", bound=Hashable)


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


def grouped(
    cells: Sequence[Cell], label: Callable[[Cell], Label], among: Iterable[int] | None = None
) -> dict[Label, list[int]]:
    """The positions of the cells that share each label."""
    groups: dict[Label, list[int]] = defaultdict(list)
    for at in range(len(cells)) if among is None else among:
        groups[label(cells[at])].append(at)
    return dict(groups)
