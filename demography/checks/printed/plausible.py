"""The rules on a user's table, applied to printed cells: plausible structures and repeats."""

from collections.abc import Iterator, Sequence
from math import nan

from demography.checks.finding import OPEN, Finding, Span, span
from demography.checks.plausible import age_doubts, heaping, sex_doubts
from demography.checks.printed.relations import COUNTS, grouped
from demography.checks.repeats import recurring
from demography.messages import msg
from demography.printed.cells import Cell

Table = dict[Span, list[int]]


def structure(cells: Sequence[Cell]) -> Iterator[Finding]:
    """Doubts about each population by age and sex, from the first cell that gives each count."""

    def totals(table: Table, field: str = "value") -> dict[Span, float]:
        return {ages: sum(getattr(cells[at], field) for at in ats) for ages, ats in table.items()}

    people = (at for at, cell in enumerate(cells) if cell.key.quantity == "population")
    firsts = (same[0] for same in grouped(cells, lambda cell: cell.key, people).values())
    for group in grouped(cells, lambda cell: cell.key[:5], firsts).values():
        sexes = {
            sex: {span(cells[at].key.age): at for at in among}
            for sex, among in grouped(cells, lambda cell: cell.key.sex, group).items()
        }
        male, female = (_groups(sexes.get(sex, {})) for sex in ("male", "female"))
        paired = {ages: male[ages] + female[ages] for ages in male if ages in female}
        both = paired | _groups(sexes.get(None, {}))
        for found in age_doubts(totals(both)):
            yield found._replace(cells=tuple(both[span(found.ages)]))
        for found in sex_doubts(totals(male), totals(female), totals(paired, "slack")):
            yield found._replace(cells=tuple(paired[span(found.ages)]))
        single: Table = {}
        for sex in ("male", "female"):
            for ages, at in sexes.get(sex, {}).items():
                if ages[1] == ages[0] + 1:
                    single.setdefault(ages, []).append(at)
        for found in heaping({ages[0]: count for ages, count in totals(single).items()}):
            heaped = [at for age in range(25, 65, 5) for at in single[age, age + 1]]
            yield found._replace(size=found.value / 100 - 1, cells=tuple(heaped))


def _groups(counts: dict[Span, int]) -> Table:
    """The cells that make up each five-year group, each open group and the whole."""
    table = {ages: [at] for ages, at in counts.items() if ages[1] == OPEN}
    following = dict(sorted(counts, key=lambda ages: -ages[1]))
    for first, last in [*((age, age + 5) for age in range(0, 120, 5)), (0, OPEN)]:
        parts, age = [], first
        while age < last and age in following:
            parts.append(counts[age, following[age]])
            age = following[age]
        if (first, last) in counts:
            table[first, last] = [counts[first, last]]
        elif age == last:
            table[first, last] = parts
    return table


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
