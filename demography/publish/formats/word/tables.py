"""Tables whose columns are wide enough that no number wraps. Type is never shrunk."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby, pairwise

from lxml import html

from demography.publish.formats.pdf.tables import PAGE, split_columns
from demography.publish.formats.word.markup import legal, paragraph, quoted, run
from demography.publish.formats.word.pages import Paper

_PADDING = 140  # the margins of a cell in book/word/styles.xml, and a little to spare
_WRAP_FROM, _LONGEST_WORD = 10, 20  # ems
_BOLD = 1.14
_HELD = 3  # the last rows of a table, which are not left alone on a page
_SHORT_GROUP, _SHORT_TABLE = 8, 22  # rows, which share a page
_NUMBER = re.compile(r"[-−+–\d\s,.%∞e]*|NaN")
_BREAK = re.compile(r" |(?<=[^\W\d]{3}-)")


@dataclass(frozen=True, slots=True, eq=False)
class _Cell:
    """A cell that spans columns is in each of them. It has `runs` unless it is plain text."""

    text: str
    label: bool = False
    classes: str = ""
    runs: str = ""


@cache
def _letter(letter: str) -> float:
    if letter in " ,.:;'’ijl\xa0":
        return 0.33
    if letter in "()ftrI-/":
        return 0.42
    if letter in "mwMW%‰+−∞@" or letter > "\u08ff" and letter.isalpha():
        return 1.0
    return 0.76 if letter.isupper() else 0.64


def _ems(text: str) -> float:
    """The width of a line in a font as wide as Verdana: the reader's may not be the writer's."""
    return sum(map(_letter, text))


def number_room(numbers: Iterable[str], size: int) -> int:
    """What the widest of some headings' numbers needs before their words, in bold of this size."""
    return round((_BOLD * max(map(_ems, numbers), default=0) + 0.5) * size)


def _rules(**sides: bool) -> str:
    line = 'w:val="single" w:sz="4" w:space="0" w:color="808080"'
    rules = "".join(f"<w:{side} {line}/>" for side, wanted in sides.items() if wanted)
    return rules and f"<w:tcBorders>{rules}</w:tcBorders>"


class Table:
    """A table of HTML in type of a given `size`. `runs` has the content of cells that are prose."""

    def __init__(self, source: str, size: int, runs: Sequence[str] = ()) -> None:
        rows = html.fromstring(f"<div>{legal(source)}</div>").xpath(".//tr")
        grid: list[dict[int, _Cell]] = [{} for _ in rows]
        contents = iter(runs)
        for y, row in enumerate(rows):
            x = 0
            for tag in row.iterchildren("th", "td"):
                while x in grid[y]:
                    x += 1
                text = re.sub(r"[ \n\r\t]+", " ", "".join(tag.itertext())).strip()
                cell = _Cell(text, tag.tag == "th", tag.get("class", ""), next(contents, ""))
                for _ in range(int(tag.get("colspan", 1))):
                    grid[y][x] = cell
                    for below in grid[y + 1 : y + int(tag.get("rowspan", 1))]:
                        below[x] = _Cell("", cell.label)
                    x += 1
        count = max(map(len, grid), default=0)
        self.rows = [[row.get(x) or _Cell("") for x in range(count)] for row in grid if count]
        self.size, self.prose = size, bool(runs)
        self.head = sum(row.getparent().tag == "thead" for row in rows)
        self.opens = {y for y, row in enumerate(rows) if "opens" in row.get("class", "")}
        body = self.rows[self.head :] or self.rows
        self.stub = next((x for x in range(count) if not body[0][x].label), 0)
        self._joined = {  # the rows that stay with the one above
            y
            for start, end in pairwise([self.head, *sorted(self.opens), len(rows)])
            for y in range(start + 1, end)
            if end - start <= _SHORT_GROUP
        }
        # Each column's least width, the one that is safe in any font, and one where nothing wraps.
        self._needs: list[list[float]] = []
        self.right: list[bool] = []
        for x in range(count):
            self._measure(x, [row[x] for row in body])

    def _measure(self, x: int, cells: list[_Cell]) -> None:
        texts = {cell.text for cell in cells}
        title = self.rows[self.head - 1][x].text if self.head else ""
        figures = not self.prose and all(map(_NUMBER.fullmatch, texts))
        marked = not {"number", "text-right"}.isdisjoint(cells[0].classes.split())
        self.right.append(x >= self.stub and (marked or figures))
        longest = max(map(_ems, texts))
        if figures or self.right[x] and longest < _LONGEST_WORD:
            least = safe = longest
        else:
            words = max(_ems(word) for text in texts for word in _BREAK.split(text))
            least = max(min(words, _LONGEST_WORD), min(longest, 0.8 * _WRAP_FROM))
            safe = max(least, min(longest, _WRAP_FROM))
        shares = (  # of the longest word of each heading above this column
            max(map(_ems, _BREAK.split(row[x].text))) / row.count(row[x])
            for row in self.rows[: self.head]
        )
        word = min(max(shares, default=0), _LONGEST_WORD)
        needs = (
            max(least, 0.93 * word),
            max(safe, _BOLD * word),
            max(longest, _BOLD * word, min(_BOLD * _ems(title), _WRAP_FROM)),
        )
        self._needs.append([ems * self.size + _PADDING for ems in needs])

    @cached_property
    def height(self) -> float:
        """A guess at that of its rows, in a font of common width."""
        room = max(Paper().room[0], sum(least for least, *_ in self._needs))
        widths = self._widths([*range(len(self._needs))], int(room) + 1)
        worded = [(x, width / self.size) for x, width in enumerate(widths) if not self.right[x]]
        lines = self.head + sum(
            math.ceil(max([1, *(0.8 * _ems(row[x].text) / ems for x, ems in worded)]))
            for row in self.rows[self.head :]
        )
        return lines * 1.17 * self.size + len(self.rows) * 55

    def is_wide(self, paper: Paper) -> bool:
        """Whether it would have to be cut in pieces."""
        return sum(least for least, *_ in self._needs) > paper.room[0]

    def _widths(self, columns: list[int], room: int) -> list[int]:
        """The spare room goes to the columns that would wrap, and then to all."""
        widths = [self._needs[x][0] for x in columns]
        for step in (1, 2):
            wants = [self._needs[x][step] - width for x, width in zip(columns, widths, strict=True)]
            share = min(1, max(0, room - sum(widths)) / max(sum(wants), 1))
            widths = [width + share * want for width, want in zip(widths, wants, strict=True)]
        if (spare := room - sum(widths)) < 0:
            return [int(width * room / sum(widths)) for width in widths]
        return [int(width + min(spare / len(widths), 7 * self.size)) for width in widths]

    def _row(self, y: int, columns: list[int], widths: list[int], keep: bool, whole: bool) -> str:
        cells, heads = [], y < self.head
        for cell, group in groupby(zip(columns, widths, strict=True), lambda c: self.rows[y][c[0]]):
            (x, *others), spanned = zip(*group, strict=True)
            look = f'<w:tcW w:w="{sum(spanned)}" w:type="dxa"/>'
            look += f'<w:gridSpan w:val="{len(spanned)}"/>' if others else ""
            style, side = "TableNumber" if self.right[x] else "TableText", ""
            if heads:
                above = y < self.head - 1
                side = "center" if above else "right" if self.right[x] else "left"
                style, side = "TableHeading", f'<w:jc w:val="{side}"/>'
                parts = self.head > 1 and x > self.stub and self.rows[0][x] != self.rows[0][x - 1]
                look += _rules(left=parts, bottom=bool(cell.text) or not above)
                look += '<w:vAlign w:val="bottom"/>'
            elif y in self.opens:
                look += _rules(top=True)
            runs = cell.runs or run(cell.text)
            if "repeat" in cell.classes:
                runs = "" if whole else run(cell.text, "repeat")
            content = paragraph(style, runs, side, keep=keep)
            cells.append(f"<w:tc><w:tcPr>{look}</w:tcPr>{content}</w:tc>")
        look = "<w:cantSplit/>" + "<w:tblHeader/>" * heads
        return f"<w:tr><w:trPr>{look}</w:trPr>{''.join(cells)}</w:tr>"

    def pieces(self, paper: Paper, title: str) -> list[str]:
        """The table, or its pieces if it is too wide, each with the labels of the rows.

        A short piece is kept on one page, and the last with its note. In a longer one the first
        row is kept with no other: if such rows just fill a page, LibreOffice loses all the rest.
        """
        (room, sheet), count = paper.room, len(self._needs)
        groups = [id(cell) for cell in self.rows[0]] if self.head else list(range(count))
        scaled = [least * PAGE / room for least, *_ in self._needs]
        sets = split_columns(scaled, min(self.stub or 1, count - 1), groups)
        last = len(self.rows) - 1
        whole = last < _SHORT_TABLE and self.height < 0.45 * sheet
        ends = (*range(self.head + 1), *range(last - _HELD + 2, last + 1))
        held, pieces = {*self._joined, *ends} - {self.head + 1}, []
        for columns in sets:
            widths = self._widths(columns, room)
            keeps = [whole or y + 1 in held for y in range(last)]
            keeps.append(columns is sets[-1])
            rows = (self._row(y, columns, widths, keep, whole) for y, keep in enumerate(keeps))
            pieces.append(framed(widths, "".join(rows), "ReportTable", title))
        return pieces


def framed(widths: Sequence[int], rows: str, style: str = "", title: str = "") -> str:
    """A table of these rows. Its `title` is for screen readers."""
    style = style and f'<w:tblStyle w:val="{style}"/>'
    title = title and f'<w:tblCaption w:val="{quoted(title[:250])}"/>'
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="0420"/>{title}</w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )
