"""Runs of figures repeated from a place where they measure something else."""

from collections.abc import Iterator, Sequence
from math import nan

from demography.checks.finding import Finding
from demography.checks.printed.relations import COUNTS, grouped
from demography.checks.repeats import recurring
from demography.messages import msg
from demography.printed.cells import Cell

# Three figures of four digits, or five of three digits, do not recur by chance.
RUNS = ((3, 1000), (5, 100))


def _repeats(cells: Sequence[Cell]) -> dict[tuple[int, int], None]:
    """Pairs of cells, earlier and later, in runs that recur along a row or down a column."""
    tables = grouped(cells, lambda cell: cell.table).values()
    coarse = {min(cells[at].rounding for at in table) for table in tables}
    lines = [
        *grouped(cells, lambda cell: (cell.table, cell.row)).values(),
        *grouped(cells, lambda cell: (cell.table, cell.column)).values(),
    ]
    pairs: dict[tuple[int, int], None] = {}
    for rounding in [0, *sorted(half for half in coarse if half > 0.5)]:
        digits = [round(abs(c.printed) / (2 * (rounding or min(c.rounding, 0.5)))) for c in cells]
        figures = [[digits[at] for at in line] for line in lines]
        for length, least in RUNS:
            for at, start, there, first in recurring(figures, length, least=least):
                copy, source = (
                    lines[at][start : start + length],
                    lines[there][first : first + length],
                )
                if not rounding or rounding in (cells[copy[0]].rounding, cells[source[0]].rounding):
                    both = zip(source, copy, strict=True)
                    pairs |= dict.fromkeys(p for p in both if cells[p[0]].key != cells[p[1]].key)
    return pairs


def copies(cells: Sequence[Cell], known: Sequence[Finding]) -> Iterator[Finding]:
    """Name the copy in each repeat: the cell that other rules prove wrong, or else the later one.

    Rates are often held constant and scenarios share their first years, so only a repeat of counts
    within a scenario is remarked on without such proof. The size is that found by the other rules.
    """
    faulty = {one.cells[0] for one in known if one.level == "error"}
    sizes = {one.cells[0]: one.size for one in known}
    named = set()
    for earlier, later in _repeats(cells):
        source, copy = (later, earlier) if earlier in faulty else (earlier, later)
        one, other = cells[source].key, cells[copy].key
        proved = copy in faulty and source not in faulty
        telling = one[:2] == other[:2] and one.quantity in COUNTS[:4]
        if copy not in named and (proved or telling):
            named.add(copy)
            proof = msg(
                "It reads {value}, in a run of figures that repeats {place}, where they measure "
                "something else.",
                cells[copy].show(cells[copy].value),
                cells[source].place,
            )
            level = "error" if proved else "doubt"
            yield Finding(level, "copy", proof, size=sizes.get(copy, nan), cells=(copy,))
