"""Guard against people counted twice, where a whole stands among areas that are not its parts."""

from collections.abc import Sequence
from functools import cache

from demography.ages.schedules import Array
from demography.messages import joined, msg
from demography.reading.checks import Totals
from demography.reading.counts import Counts
from demography.reading.sheet import Sheet, letters, quoted, some
from demography.reading.source import option, options
from demography.reading.words import FILLERS, TOTALS, fold, is_whole, words

_STYLES = {"republic", "republique", "republica", "kingdom", "royaume", "reino", "commonwealth"}
_REST = {"rest", "reste", "resto", "other", "others", "autres", "otros", "otras", "outros"}
_NATION = {"pays", "pais", "country", "nation", "national", "nacional", "entier", "whole"}


@cache
def _countries() -> tuple[str, ...]:
    from babel import Locale

    codes = ("en", "fr", "es", "pt")
    return tuple(_spaced(name) for code in codes for name in Locale(code).territories.values())


def _spaced(name: str) -> str:
    return f" {fold(name)}".replace("'", "' ").replace("-", " ")


def ends_as_country(name: str) -> bool:
    """Whether a name ends with a country's, as that of a part of the country also may."""
    return _spaced(name).endswith(_countries())


def _is_country(name: str) -> bool:
    styled = is_whole(name) or words(name) & _STYLES
    return ends_as_country(name) if styled else _spaced(name) in _countries()


def check_outside(sheet: Sheet, dropped: Sequence[Counts], outside: Sequence[Counts]) -> None:
    """Areas that no total includes may lie within others. Beside a nation's, they must."""

    def is_nation(counts: Counts) -> bool:
        said = words(" ".join(counts.area[:1]))
        bare = said <= (TOTALS | FILLERS | _NATION) - {"sous", "sub", "subtotal"}
        return _is_country(counts.name) or (bare and all(map(is_whole, counts.area[1:])))

    names, nations = [counts.name for counts in outside], list(filter(is_nation, dropped))
    if len(nations) != 1 or sheet.source.totals == "ignore" or all(map(_is_country, names)):
        sheet.note(
            msg(
                "No total includes these areas, so check that they do not lie within others: "
                "{areas}.",
                some(names),
            )
        )
        return
    problem = msg(
        "The areas add up to {total} without {areas}.", quoted(nations[0].name), some(names)
    )
    left_out = [counts.name for counts in (*dropped, *outside) if any(counts.area)]
    mend = msg(
        "If these lie within other areas, set {option}.",
        options({"total_area": list(dict.fromkeys(left_out)), "totals": "ignore"}),
    )
    mend += msg(" If they are other people, set {option}.", option("totals", "ignore"))
    sheet.suspect(outside[0].entries[0][0].label("area"), problem, mend)


def check_dominant(sheet: Sheet, areas: Sequence[Counts], table: Array, totals: Totals) -> None:
    """Doubt an area that could hold all the others, if something besides its size sets it apart.

    It is not refused: numbers cannot prove it, and a capital may bear its country's name.
    """
    i = int(table.sum(axis=1).argmax())
    rest = table.sum(axis=0) - table[i]
    if (table[i] + totals.allowance(len(areas)) * totals.step < rest).any() or not rest.any():
        return
    name, fact = areas[i].name, areas[i].entries[0][0]
    others = [counts.name for counts in areas if counts is not areas[i]]
    country = _is_country(name) and 2 * sum(map(_is_country, others)) <= len(others)
    above = sheet.rows[: min(counts.entries[0][0].row for counts in areas)]
    lone = [cells[0] for row in above if len(cells := list(filter(None, row))) == 1]
    title = words(" ".join(lone)) if "area" in fact.column.stubs or fact.column.heading.rest else ()
    titled = [bool(words(each)) and words(each) <= set(title) for each in (name, *others)]
    capitals = name.isupper() and not any(map(str.isupper, others))
    last = i == len(others) > 2 and [*others, name] != sorted([*others, name], key=fold)
    if words(name) & _REST:
        return
    if not (country or last or (capitals and len(others) > 1) or (titled[0] and sum(titled) == 1)):
        return
    problem = msg(
        "{area} has as many people as all the other areas together, or more, at every age: it may "
        "be a total that includes them.",
        quoted(name),
    )
    alone = option("columns.population", name) if fact.column.heading.rest else ""
    if (c := fact.column.stubs.get("area")) is not None and sheet.rows[fact.row][c] == name:
        alone = option(f"where.{letters(c)}", name)
    mend = msg("If so, add the areas that are absent.")
    if alone:
        mend += msg(" Or, to read it alone, set {option}.", alone)
    mend += msg(" If they are other people, set {option}.", option("total_area", "none"))
    sheet.doubted[name] = doubt = joined(" ", [problem, mend])
    sheet.note(doubt)
