"""The articles of `printable` as paragraphs and tables, and the entries that they add to lists."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from bs4 import Tag
from bs4.element import PageElement

from demography.messages import msg, shown
from demography.publish.formats.word.design import BULLETS, indent
from demography.publish.formats.word.markup import (
    bookmark,
    field,
    mark_name,
    numbered,
    paragraph,
    run,
)
from demography.publish.formats.word.package import Document
from demography.publish.formats.word.pages import Block, Paper
from demography.publish.formats.word.phrases import Phrases, has, words
from demography.publish.formats.word.tables import Table, framed

Entry = tuple[str, str, str, int]  # of a list: its style, number, words and bookmark

_HEADINGS = {f"h{depth}": min(depth, 4) for depth in range(1, 7)}
_BLOCKS = {"p", "div", "section", "aside", "figure", "table", "pre", "blockquote", "hr", "nav"}
_BLOCKS |= {"ul", "ol", "li", "dl", "dt", "dd", "details", "summary", *_HEADINGS}
_STYLES = {
    "admonition-title": "AsideTitle",
    "summary": "AsideTitle",
    "admonition": "Aside",
    "details": "Aside",
    "blockquote": "Quote",
    "dt": "Term",
    "rubric": "Term",
    "dd": "Definition",
    "doc-biblioentry": "Bibliography",
}
_LED = ("ul", "ol", "table", "figure")  # a short paragraph stays with one of these
_GAP = paragraph("ExhibitNote", "", '<w:spacing w:before="0" w:after="0"/>')


def _is_block(node: PageElement) -> bool:
    return isinstance(node, Tag) and node.name in _BLOCKS


class Writer:
    """Fills `blocks`, and `entries` for the contents and for each kind of exhibit."""

    def __init__(
        self, articles: Sequence[Tag], phrases: Phrases, document: Document, language: str
    ):
        self.phrases, self._language = phrases, language
        self._design, self._paper = document.design, document.paper
        self.blocks: list[Block] = []
        self.entries: dict[str, list[Entry]] = defaultdict(list)
        self._counts: dict[str, int] = defaultdict(int)
        marks = (mark for article in articles for mark in article.find_all(class_="new-page"))
        self._new_pages = {id(mark.css.closest("section")) for mark in marks}
        # What the next paragraph takes: bookmarks, a list's number, and a new page.
        self._marks, self._bullet, self._opens = "", "", False
        self._level = -1

    def _paragraph(self, style: str, runs: str, more: str = "", keep: bool = False) -> str:
        marks, self._marks = self._marks, ""
        return paragraph(style, marks + runs, more, keep=keep)

    def _append(self, block: Block) -> None:
        self.blocks.append(replace(block, opens=self._opens))
        self._opens = False

    def _add(
        self, style: str, runs: str, height: float, more: str = "", keep: bool = False
    ) -> None:
        xml = self._paragraph(style, runs, more, keep)
        self._append(Block(xml, height, leads=keep, chapter=style == "Heading1"))

    def write(self, parent: Tag, style: str = "BodyText") -> None:
        """Add what an element holds."""
        for is_block, group in groupby(parent.children, _is_block):
            if is_block:
                for tag in group:
                    assert isinstance(tag, Tag)
                    self._block(tag, style)
            else:
                self._text(list(group), parent, style)

    def _text(self, nodes: list[PageElement], parent: Tag, style: str) -> None:
        before, letters = self.phrases.height, sum(len(node.get_text().strip()) for node in nodes)
        runs = self.phrases.line(nodes)
        if "<w:r>" not in runs and "<m:oMath>" not in runs:
            self._marks += runs
            return
        more, self._bullet = self._bullet, ""
        if self._level >= 0 and not more:
            more = f'<w:ind w:left="{indent(self._level)}" w:firstLine="0"/>'
        after = parent.find_next_sibling() if parent.name == "p" and letters < 200 else None
        leads = after is not None and (after.name in _LED or has(after, "math"))
        height = 270 + 2.5 * letters + self.phrases.height - before
        if not letters and self.phrases.height > before:
            style, leads = "Figure", parent.css.closest("figure:has(figcaption)") is not None
        self._add(style, runs, height, more, leads)

    def _block(self, tag: Tag, style: str) -> None:
        self._opens |= id(tag) in self._new_pages or tag.has_attr("data-opens")
        if tag.name in ("figure", "table") or has(tag, "table-box"):
            return self._exhibit(tag)
        if mark := self.phrases.mark(tag):
            self._marks += bookmark(mark)
        if tag.name in _HEADINGS:
            self._heading(tag, _HEADINGS[tag.name])
        elif tag.name in ("ul", "ol"):
            self._list(tag, "ListParagraph" if style == "BodyText" else style)
        elif tag.name == "hr":
            self._add("Figure", run("* * *"), 400)
        elif tag.name == "pre":
            lines = tag.get_text().expandtabs().split("\n")
            runs = "<w:r><w:br/></w:r>".join(map(run, lines))
            self._add("SourceCode", runs, 200 * len(lines))
        elif has(tag, "math") and tag.script:
            self._formula(self.phrases.equations[str(tag.script)], str(tag.get("data-number", "")))
        else:
            kinds = (*tag.get_attribute_list("class"), tag.get("role"), tag.name)
            self.write(tag, next((_STYLES[str(k)] for k in kinds if k in _STYLES), style))
        return None

    def _heading(self, tag: Tag, depth: int) -> None:
        number, runs = words(tag.find(class_="section-number")), self.phrases.line(tag.children)
        if depth < 3:
            mark = self.phrases.new_mark()
            title = words(tag).removeprefix(number).strip()
            self.entries["contents"].append((f"TOC{depth}", number.rstrip("."), title, mark))
            runs = bookmark(mark, runs)
        more = "" if number or depth > 2 else numbered(0)
        self._add(f"Heading{depth}", runs, 1100 if depth == 1 else 700, more, keep=True)

    def _list(self, tag: Tag, style: str) -> None:
        self._level += 1
        level, start = min(self._level, 8), int(str(tag.get("start", "1")))
        series = self._design.new_list(level, start) if tag.name == "ol" else BULLETS
        for item in tag.find_all("li", recursive=False):
            self._bullet = numbered(series, level)
            self._block(item, style)
        self._level, self._bullet = self._level - 1, ""

    def _formula(self, equation: str, number: str) -> None:
        display = f"<m:oMathPara>{equation}</m:oMathPara>"
        if not number:
            return self._add("Formula", display, 700)
        # In one paragraph with its number, Word would set the formula small, as in a sentence.
        widths = [self._paper.room[0] - 900, 900]
        right = paragraph("Formula", run(number), '<w:jc w:val="right"/>')
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>'
            f"{content}</w:tc>"
            for width, content in zip(
                widths, (self._paragraph("Formula", display), right), strict=True
            )
        )
        return self._append(Block(framed(widths, f"<w:tr>{cells}</w:tr>") + _GAP, 900))

    def _caption(self, tag: Tag, kind: str) -> tuple[str, str]:
        """The runs of an exhibit's caption, and those that head its further pieces."""
        text = tag.find(class_="caption-text") or tag.find(["figcaption", "caption"])
        mark = self.phrases.mark(tag) or self.phrases.new_mark()
        label, _, number = words(tag.find(class_="caption-number")).rpartition(" ")
        chapter, _, own = number.rpartition(".")
        if not own.isdecimal():
            self._marks += bookmark(mark)
            return self.phrases.line(text.children) if text else "", ""
        # LibreOffice does not count anew in each chapter, nor show a heading's number, unless told.
        code = rf"SEQ {label} \* ARABIC"
        told = code if int(own) == self._counts[label] + 1 else rf"{code} \r {own}"
        self._counts[label] = int(own)
        runs = field(rf"{code} \s 1" if chapter else told, run(own), told)
        if chapter:
            runs = field(r"STYLEREF 1 \s", run(chapter), "") + run(".") + runs
        label += "\N{NO-BREAK SPACE}"
        self.entries[kind].append(("TableofFigures", "", f"{label}{number}. {words(text)}", mark))
        after = run(". ") + self.phrases.line(text.children if text else ())
        again = run(label) + field(rf"REF {mark_name(mark)} \h", run(number))
        again += run(f". {words(text)} ({shown(msg('continued'), self._language)})")
        return run(label) + bookmark(mark, runs) + after, again

    def _exhibit(self, tag: Tag) -> None:
        box = tag if has(tag, "table-box") else tag.find(class_="table-box")
        legend = tag.find(class_="legend")
        note = self.phrases.line(legend.children) if legend and words(legend) else ""
        caption, again = self._caption(tag, "tables" if box or tag.name == "table" else "figures")
        if not box and tag.name == "figure":
            self._text(
                [node for node in tag.children if node is not tag.figcaption], tag, "BodyText"
            )
            if caption:
                more = "" if note else '<w:spacing w:after="280"/>'
                self._add("Caption", caption, 500, more, keep=bool(note))
            return self._add("ExhibitNote", note, 400) if note else None

        size = self._design.size("TableText")
        if box:
            table = Table(box.decode_contents(), size)
        else:
            cells = [self.phrases.line(cell.children) for cell in tag.find_all(["th", "td"])]
            table = Table(str(tag), size, cells)
        title = words(tag.find(class_="caption-text"))
        head = self._paragraph("Caption", caption, keep=True) if caption or self._opens else ""
        foot = self._paragraph("ExhibitNote", note) if note or self._marks else _GAP
        between = paragraph("Caption", again, keep=True)

        def xml(paper: Paper) -> str:
            pieces = table.pieces(paper, title) if table.rows else []
            return head + between.join(pieces) + foot

        wide = table.is_wide(self._paper)
        return self._append(Block(xml, table.height + 700, wide))
