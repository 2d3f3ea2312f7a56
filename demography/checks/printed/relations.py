"""Relations among printed cells, and the way from those that fail to the cells at fault.

A cell is suspected in so far as one correction to it would mend the relations that fail, and
cleared in so far as that correction would break those that hold. The corrections are then tried,
which uncovers the cells that were worked out from faulty ones.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from demography.checks.finding import Finding, departure
from demography.messages import joined, msg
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


Proofs = dict[int, list[Relation]]


def blame(
    cells: Sequence[Cell], relations: list[Relation], odd: Collection[int] = ()
) -> Iterator[Finding]:
    """A finding for each faulty cell, or for each relation whose faulty cell cannot be told.

    `odd` holds cells that other rules find suspect, which counts against them as one relation.
    """
    counts = Counter((cells[r.cell].key[:2], r.fails) for r in relations if r.rule == "areas")
    apart = {kind for kind, _ in counts if counts[kind, True] > max(2, counts[kind, False])}
    evidence = []
    for one in relations:
        if one.rule != "areas" or cells[one.cell].key[:2] not in apart:
            evidence.append(one)
        elif one.fails:
            remark = msg("Most of the nation's figures differ likewise from the sum of the areas.")
            yield _conflict(cells, one, (one.cell,), remark)

    proofs, unplaced = _place(cells, evidence, odd, ())
    for suspects, one in unplaced.items():
        if proofs.keys().isdisjoint(one.members):
            yield _conflict(
                cells, one, suspects, msg("The other figures do not show which is wrong.")
            )
    mended = [_mended(one, proofs) for one in evidence if not one.fails] if proofs else []
    later = _place(cells, mended, odd, proofs)[0]
    # A figure that others were worked out from was wrong before anyone read the page.
    used = {at for broken in later.values() for one in broken for at in one.members}
    for at, broken in proofs.items():
        yield from _errors(cells, at, broken, "", at in used)
    for at, broken in later.items():
        remark = msg(" That is with the other faulty cells corrected.")
        yield from _errors(cells, at, broken, remark, True)


def _place(
    cells: Sequence[Cell], relations: list[Relation], odd: Collection[int], settled: Collection[int]
) -> tuple[Proofs, dict[tuple[int, ...], Relation]]:
    """The relations that convict each cell, and those that leave several suspects."""
    touching: Proofs = defaultdict(list)
    for one in relations:
        for at in one.members:
            touching[at].append(one)
    proofs: Proofs = defaultdict(list)
    unplaced: dict[tuple[int, ...], Relation] = {}
    for one in relations:
        if not one.fails or not (left := [at for at in one.members if at not in settled]):
            continue
        scores = {at: _score(cells, at, one, touching[at]) + (at in odd) for at in left}
        first, *others = sorted(scores, key=lambda at: -scores[at])
        lead = scores[first] - (scores[others[0]] if others else -1)
        if lead >= 2 or (lead == 1 and scores[first] >= 1):
            proofs[first].append(one)
        else:
            suspects = tuple(sorted(at for at in left if scores[at] >= scores[first] - 1))
            unplaced.setdefault(suspects, one)
    for suspects, one in list(unplaced.items()):
        rivals = [
            at for at in suspects if at in proofs and not _mended(one, {at: proofs[at]}).fails
        ]
        for at in rivals if len(rivals) > 1 else ():  # either would mend it, so neither is proved
            unplaced.setdefault((at,), proofs.pop(at)[0])
    for at, broken in proofs.items():  # the best proof leans on no other faulty cell
        proofs[at] = [one for one in broken if proofs.keys() & one.members == {at}] or broken
    return proofs, unplaced


def _weight(at: int, one: Relation) -> float:
    return 1.0 if at == one.cell else -one.weights[at]


def _correction(at: int, one: Relation) -> tuple[float, float]:
    """The change to a cell that would mend a relation, and how far rounding leaves it in doubt."""
    return -one.residual / _weight(at, one), one.slack / abs(_weight(at, one))


def _score(cells: Sequence[Cell], at: int, failed: Relation, touching: list[Relation]) -> int:
    change, doubt = _correction(at, failed)
    score = 0
    for one in touching:
        gap = abs(one.residual + _weight(at, one) * change)
        if one.fails:
            score += gap <= one.slack + abs(_weight(at, one)) * doubt
        elif one.rule != "formula" or cells[at].key.quantity not in COUNTS:
            # A ratio worked out from a count would agree with it even if the count were wrong.
            score -= gap > one.slack
    return score


def _ranked(at: int, broken: list[Relation]) -> list[Relation]:
    """The relations that convict a cell, the most direct and exact first."""
    return sorted(broken, key=lambda r: (r.cell != at, r.rule == "formula", _correction(at, r)[1]))


def _mended(one: Relation, proofs: Proofs) -> Relation:
    for at in one.members:
        if at in proofs:
            change, doubt = _correction(at, _ranked(at, proofs[at])[0])
            shift = _weight(at, one) * change
            one = one._replace(
                residual=one.residual + shift,
                expected=one.expected - (0 if at == one.cell else shift),
                slack=one.slack + abs(_weight(at, one)) * doubt,
            )
    return one


def _statement(cells: Sequence[Cell], one: Relation, at: int) -> str:
    """The failure of a relation, told from one of its cells."""
    cell = cells[one.cell]
    value = cell.show(one.expected + one.residual)
    subject = msg("It reads") if at == one.cell else msg("In {place} stands", cell.place)
    return msg(
        "{subject} {value}, but {words} {expected}.",
        subject,
        value,
        one.words,
        cell.show(one.expected),
    )


def _conflict(
    cells: Sequence[Cell], one: Relation, suspects: tuple[int, ...], remark: str
) -> Finding:
    suspects = tuple(sorted(suspects, key=lambda at: at != one.cell))
    proof = joined(" ", [_statement(cells, one, suspects[0]), remark])
    size = departure(cells[one.cell].value, one.expected)
    return Finding("conflict", one.rule, proof, size=size, cells=suspects)


def _errors(
    cells: Sequence[Cell], at: int, broken: list[Relation], remark: str, used: bool
) -> Iterator[Finding]:
    """One finding for each rule that the cell breaks, proved by its most direct relation."""
    cell = cells[at]
    ranked = _ranked(at, broken)
    for rule in dict.fromkeys(one.rule for one in ranked):
        one = next(one for one in ranked if one.rule == rule)
        change, doubt = _correction(at, one)
        right = cell.value + change
        slip = not used and cell.misread(right, doubt - cell.slack)
        proof, reads = _statement(cells, one, at), msg("It reads {value}", cell.show(cell.value))
        if one.cell != at and rule == "twice":
            proof = msg(
                "{reads}, but {place} has {right}.", reads, cells[one.cell].place, cell.show(right)
            )
        elif one.cell != at:
            proof = msg(
                "{reads} where about {right} is needed. {proof}", reads, cell.show(right), proof
            )
        yield Finding(
            "error", rule, proof + remark, size=departure(cell.value, right), cells=(at,), slip=slip
        )
