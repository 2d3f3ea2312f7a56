"""The rules of plausible age structures and sex ratios, applied to printed cells."""

from collections.abc import Iterator, Sequence

from demography.checks.finding import OPEN, Finding, Span, span
from demography.checks.plausible import age_doubts, heaping, sex_doubts
from demography.checks.printed.relations import grouped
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
