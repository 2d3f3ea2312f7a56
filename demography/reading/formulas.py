"""Find a workbook's error values and uncalculated formulas, which calamine gives as empty or 0."""

import re
from collections.abc import Iterable
from html import unescape
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from demography.reading.limits import MAX_CELLS
from demography.reading.numbers import is_broken
from demography.reading.sheet import Broken, Cell, column_number

_CELL = re.compile(rb"<(?:\w+:)?c( [^<>]*)(?<!/)>(.{0,9000}?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f(?: [^<>]*)?/?>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^<>]*)?>([^<]*)")


def xlsx_parts(archive: ZipFile) -> tuple[dict[str, str], bool]:
    """Where each sheet is stored, and whether the writer left the formulas to be calculated."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}, False
    book = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    stored = {name.lower(): name for name in archive.namelist()}
    parts = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = "xl/" + targets.get(key, "").lstrip("/").removeprefix("xl/")
        if target.lower() in stored:
            parts[sheet.get("name", "")] = stored[target.lower()]
    return parts, any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iterfind("{*}calcPr"))


def broken_in_xlsx(xml: bytes, stale: bool) -> dict[Cell, Broken]:
    """A sheet's such cells. A writer that cannot calculate saves no result, or else a 0."""
    found: dict[Cell, Broken] = {}
    if not re.search(rb"""t=["']e["']|[<:]f[ >/]""", xml):
        return found
    for match in _CELL.finditer(xml):
        kind = re.search(rb"""\bt=["'](\w+)""", match[1])
        formula, error = _FORMULA.search(match[2]), kind and kind[1] == b"e"
        if (formula or error) and (at := re.search(rb"""\br=["']([A-Z]{1,3})(\d+)""", match[1])):
            cell = int(at[2]) - 1, column_number(at[1].decode())
            value = saved[1] if (saved := _VALUE.search(match[2])) else b""
            is_text = kind and kind[1] in (b"str", b"inlineStr")
            if error:
                found[cell] = Broken(value.decode() or "#N/A")
            elif formula and ((stale and value == b"0") or not (value or is_text)):
                found[cell] = Broken("=" + unescape(formula[1].decode()))
    return found


def broken_in_ods(archive: ZipFile) -> dict[str, dict[Cell, Broken]]:
    """Such cells of each sheet."""
    found: dict[str, dict[Cell, Broken]] = {}
    xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if not re.search(rb":formula=|value-type=.error", xml):
        return found
    for table in fromstring(xml).iterfind(".//{*}table"):
        cells = found.setdefault(_attributes(table.items()).get("name", ""), {})
        r = 0
        for row in table.iterfind(".//{*}table-row"):
            c, height = 0, int(_attributes(row.items()).get("number-rows-repeated", 1))
            for cell in row:
                said, text = _attributes(cell.items()), "".join(cell.itertext()).strip()
                width, formula = int(said.get("number-columns-repeated", 1)), said.get("formula")
                error = said.get("value-type") == "error" or (formula and is_broken(text))
                empty = said.get("value-type", "float") == "float" and "value" not in said
                if (error or (formula and empty)) and len(cells) + height * width <= MAX_CELLS:
                    shown = (text or "#N/A") if error else "=" + str(formula).partition("=")[2]
                    for i in range(r, r + height):
                        cells |= {(i, k): Broken(shown) for k in range(c, c + width)}
                c += width
            r += height
    return found


def _attributes(items: Iterable[tuple[str, str]]) -> dict[str, str]:
    """By their names alone; of two alike, that which says "error"."""
    ranked = sorted(items, key=lambda item: item[1] == "error")
    return {name.rpartition("}")[2]: value for name, value in ranked}
