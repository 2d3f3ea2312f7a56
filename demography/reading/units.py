"""Refuse a population whose numbers may not be single persons."""

import re
from collections.abc import Sequence

from demography.messages import msg
from demography.reading.columns import Layout
from demography.reading.counts import Series
from demography.reading.facts import Fact
from demography.reading.sheet import Sheet, quoted
from demography.reading.source import option
from demography.reading.words import fold

_UNITS = {
    1000: re.compile(
        r"\b(in|e[nm]) (thousands?|milliers?|miles|milhares|'?000s?|1[ ,.]?000s?)\b"
        r"|^(thousands|milliers)$|(?<![0-9])'000|_(thousands|000s)"
        r"|[(\[] ?(thousands?|milliers?|milhares|'?000'?s?|x ?1[ ,.]?000)\b"
    ),
    1_000_000: re.compile(r"\b(in|en) millions?\b|\(millions?\)"),
}


def check_stated_unit(sheet: Sheet, layouts: Sequence[Layout], facts: list[Fact]) -> None:
    """Refuse counts that a title, heading or note says are in thousands."""
    data = {fact.row for fact in facts}
    stubs = layouts[0].stubs.get("area", [])
    unread = set(range(len(sheet.rows[0])))
    unread -= {column.index for layout in layouts for column in layout.values}
    headers = {r for layout in layouts for r in layout.block.header[-1:]}
    first = min(data)
    for r, row in enumerate(sheet.rows):
        if r in data and r != first:
            continue
        for c, text in enumerate(row):
            if len(text) < 4 or (r in headers and c in unread) or (r == first and c in stubs):
                continue
            for scale, pattern in _UNITS.items():
                if pattern.search(fold(text[:300])):
                    problem = msg(
                        "{text} says that the numbers are not single persons.", quoted(text)
                    )
                    mend = msg("Set {option}; or give 1 if they are.", option("scale", scale))
                    raise sheet.error((r, c), problem, mend)


def check_counts(sheet: Sheet, series: Sequence[Series]) -> None:
    """Refuse percentages, and counts such as 1.234 that a spreadsheet took for fractions."""
    values = [value for each in series for value in each.values]
    fractions = [value for value in values if value % 1]
    if not fractions or sheet.source.scale is not None:
        return
    thousandths = [round(value * 1000, 6) for value in fractions]
    exact = all(n % 1 == 0 for n in thousandths) and any(n % 10 for n in thousandths)
    if (largest := max(fractions)) >= 1000:
        if exact and len(fractions) > 0.9 * len(values) > 9 and any(n % 125 for n in thousandths):
            sheet.note(
                msg(
                    "Counts such as {count:.3f} have three decimals. If they are thousands, set "
                    "the option scale.",
                    fractions[0],
                )
            )
        return
    cell = next(f.cell for s in series for f, v in zip(s.facts, s.values, strict=True) if v % 1)
    sums = [sum(each.values) for each in series]
    for whole in (1, 100):
        if any(abs(s / whole - 1) < 0.01 for s in (sum(sums), sum(sums[:2]), max(sums[:2]))):
            problem = msg(
                "The numbers add up to {whole}: they are percentages or shares, not people.", whole
            )
            mend = msg(
                "Give counts, or the people that 1 stands for, as in {option}.",
                option("scale", 5000),
            )
            raise sheet.error(cell, problem, mend)
    larger = sum(value > largest for value in values)
    grouped = exact and min(thousandths) > 1000
    if grouped and larger >= 3 and not sheet.source.decimal:
        problem = msg(
            "{count:g} is ambiguous: among larger whole numbers, it may be {whole:.0f} "
            "with a mark between thousands.",
            fractions[0],
            fractions[0] * 1000,
        )
        mend = msg(
            "Correct such cells; or, if they are fractions, set {option}.", option("decimal", ".")
        )
        raise sheet.error(cell, problem, mend)
    sheet.note(
        msg(
            "Counts such as {count:g} are small and not whole. If they are thousands, set the "
            "option scale.",
            fractions[0],
        )
    )
