"""Read numbers, deciding from the whole table what its points and commas mean."""

import re
from collections.abc import Sequence
from math import isfinite, nan

from demography.errors import InputError
from demography.messages import msg
from demography.reading.sheet import Broken, Cell, Exact, Sheet, quoted, some
from demography.reading.source import option
from demography.reading.words import fold

DASHES = frozenset(["-", "--", "‐", "‑", "‒", "–", "—", "―", "−"])
MISSING = re.compile(r"(?i)|\.{1,3}|…|:|x|\?+|n[./]? ?[ad]\.?|nan|null|none|#\w+")
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#N[/.]?[AD]|#{3,}|Err ?: ?5[0-9]{2}")
_SPACES = str.maketrans("\xa0\u202f\u2009\u2007’−–", "    '--")
_SHAPE = re.compile(r"[-+−–]? ?[.,]?[0-9][0-9.,'’\s]*([eE][-+]?[0-9]+)?\s?%?")
_FOOTNOTED = re.compile(r"(.*[0-9])\s?(?:[¹²³⁴-⁹]|\*{1,3}|[†‡]|[(\[][1-9a-z][)\]]|⁽.⁾)")
_IN_PERSONS = re.compile(r"(unites?|units?|unidad(es?)?) ?: ?(person(ne|a)?s?|pessoas)\.?")


def _grammar(decimal: str, other: str) -> re.Pattern[str]:
    whole = (
        rf"[0-9]+|[1-9][0-9]{{0,2}}(?P<mark>[ '{other}])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
        rf"|(?=[{decimal}][0-9])"
    )
    if other == ",":
        whole += "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # lakhs and crores
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?P<whole>{whole})(?:[{decimal}](?P<part>[0-9]+))?"
        r"(?P<power>[eE][-+]?[0-9]{1,3})?"
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class UnclearMark(InputError):
    """Nothing in the numbers themselves shows which mark is decimal."""


def bare(text: str) -> str:
    """A cell without the ``'`` or ``="..."`` that keeps a spreadsheet from converting it."""
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.strip("'")


def is_broken(text: str) -> bool:
    """Whether a cell is a spreadsheet's error value, or a formula without its result."""
    return isinstance(text, Broken) or (text[:1] in "#E" and bool(_ERROR.fullmatch(text)))


def broken_cell(sheet: Sheet, cell: Cell, kind: type[InputError] = InputError) -> InputError:
    """The error for such a cell, which no option reads as zero."""
    text = sheet.rows[cell[0]][cell[1]]
    if text.startswith("="):
        problem = msg("The formula {text} was saved without its result.", quoted(text))
        mend = msg("Open the file in a spreadsheet, recalculate it all, and save it.")
        return sheet.error(cell, problem, mend, kind)
    problem = msg("The cell holds the error value {text}.", quoted(text))
    return sheet.error(cell, problem, msg("Correct its formula, or type its value."), kind)


def looks_numeric(text: str) -> bool:
    """Whether a cell is meant as a number, even if a faulty one."""
    if text.isdigit() and text.isascii():
        return True
    return text in DASHES or bool(_SHAPE.fullmatch(bare(text))) or is_broken(text)


def parse_number(text: str, decimal: str) -> float | None:
    """The value of a cell under one decimal mark, or None if it has none.

    >>> parse_number("1 234,5", ","), parse_number("1.234", ","), parse_number("12,34", ".")
    (1234.5, 1234.0, None)
    """
    if text in DASHES:
        return 0.0
    match = _GRAMMARS[decimal].fullmatch(bare(text).translate(_SPACES))
    if not match:
        return None
    whole = re.sub("[^0-9]", "", match["whole"])
    value = float(f"{match['sign']}{whole or 0}.{match['part'] or 0}{match['power'] or ''}")
    return value + 0.0 if isfinite(value) else None


def read_numbers(
    sheet: Sheet, cells: Sequence[Cell], *, counts: bool, percent: bool = False
) -> list[float]:
    """The cells' values, NaN where one is empty or marked as missing.

    Only `counts` can have a mark between thousands without a number that proves it.
    """
    values: list[float] = []
    unclear: dict[int, dict[str, float]] = {}
    proofs: dict[str, Cell] = {}
    given, noted = sheet.source.decimal, []
    for cell in cells:
        text = sheet.rows[cell[0]][cell[1]]
        if (text.isdigit() and text.isascii() and len(text) < 16) or isinstance(text, Exact):
            values.append(float(text))
            continue
        number = text.removesuffix("%").rstrip() if percent else text
        if marked := _FOOTNOTED.fullmatch(number):
            number = marked[1]
            noted.append(text)
        readings = {
            mark: value
            for mark in given or ".,"
            if (value := parse_number(number, mark)) is not None and abs(value) < 1e15
        }
        if not readings and not MISSING.fullmatch(text) and not is_broken(text):
            raise _not_a_number(sheet, cell, [row for row, _ in cells])
        if len(readings) == 1:
            proofs.setdefault(next(iter(readings)), cell)
        elif len(set(readings.values())) == 2:
            unclear[len(values)] = readings
        values.append(next(iter(readings.values()), nan))
    if noted:
        sheet.note(msg("Footnote marks are passed over: {cells}.", some(noted)))
    if len(proofs) == 2:
        first, second = sorted(proofs.values())
        problem = msg(
            "{one} and {other} in cell {cell} use points and commas in opposite ways.",
            quoted(sheet.rows[second[0]][second[1]]),
            quoted(sheet.rows[first[0]][first[1]]),
            sheet.address(first),
        )
        raise sheet.error(second, problem, msg("Write all the numbers with one decimal mark."))
    if unclear:
        mark = next(iter(proofs), None) or _likely_mark(sheet, cells, values, unclear, counts)
        for i, readings in unclear.items():
            values[i] = readings[mark]
    return values


def _likely_mark(
    sheet: Sheet,
    cells: Sequence[Cell],
    values: list[float],
    unclear: dict[int, dict[str, float]],
    counts: bool,
) -> str:
    """The decimal mark of a table whose only marked numbers are like 1.234 or 1,234."""
    texts = [sheet.rows[cells[i][0]][cells[i][1]] for i in unclear]
    first, readings = next(iter(unclear.items()))
    seen, other = (".", ",") if "." in texts[0] else (",", ".")
    if all(seen in text for text in texts):
        if not counts:
            return seen
        # With three decimals a count would read 850.000 or 0.850, never a plain 850.
        plain = [value for i, value in enumerate(values) if i not in unclear and value > 0]
        small = len(texts) >= 4 and plain and all(v < 1000 and v.is_integer() for v in plain)
        whole = any(_IN_PERSONS.fullmatch(fold(row[0])) for row in sheet.rows[: cells[0][0]])
        if small or whole or seen == sheet.delimiter:
            sheet.note(
                msg(
                    "Numbers such as {text} are read as {number}.",
                    quoted(texts[0]),
                    f"{readings[other]:.0f}",
                )
            )
            return other
    problem = msg(
        "{text} is ambiguous: the {mark} may separate thousands ({whole:.0f}) or be the "
        "decimal mark ({fraction:g}).",
        quoted(texts[0]),
        msg("point") if seen == "." else msg("comma"),
        readings[other],
        readings[seen],
    )
    mend = msg(
        'If the number is {whole:.0f}, set {option}; if it has decimals, give "{seen}" instead.',
        readings[other],
        option("decimal", other),
        seen,
    )
    raise sheet.error(cells[first], problem, mend, UnclearMark)


def _not_a_number(sheet: Sheet, cell: Cell, rows: list[int]) -> InputError:
    text, given = sheet.rows[cell[0]][cell[1]], sheet.source.decimal
    if given and any(parse_number(text, mark) is not None for mark in ".,"):
        problem = msg(
            '{text} is not a number when the decimal mark is "{given}".', quoted(text), given
        )
        return sheet.error(cell, problem, msg("Correct the cell or the option decimal."))
    mend = msg("Write the number alone, or a dash for zero.") + sheet.without(cell[0], rows)
    return sheet.error(cell, msg("{text} is not a number.", quoted(text)), mend)
