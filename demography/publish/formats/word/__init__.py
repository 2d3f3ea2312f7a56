"""The Word file, written from the built website as the PDF is, so that all say the same thing."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from bs4 import Tag

from demography.messages import msg, shown
from demography.publish.chapters.contents import Book, Cover
from demography.publish.formats.fonts import fonts_for, wording
from demography.publish.formats.word.blocks import Entry, Writer
from demography.publish.formats.word.design import Design
from demography.publish.formats.word.drawings import Pictures
from demography.publish.formats.word.markup import (
    TAB,
    field_ends,
    link,
    numbered,
    page_of,
    paragraph,
    run,
)
from demography.publish.formats.word.package import Document
from demography.publish.formats.word.pages import Block, Paper, laid_out
from demography.publish.formats.word.phrases import Phrases
from demography.publish.formats.word.tables import number_room


def _title_page(book: Book, pictures: Pictures, paper: Paper) -> str:
    cover, (width, height) = book.cover or Cover(), paper.room
    lines = [paragraph("CoverHead", run(head)) for head in cover.heads]
    if cover.logo:
        logo = pictures.run(cover.logo, shown(msg("Logo"), book.language), (width / 2, 1900))[0]
        lines.append(paragraph("Figure", logo))
    lines = lines or [paragraph("CoverHead")]  # a space at the very top of a page may be dropped
    gap = f'<w:spacing w:before="{height // (5 if len(book.title) < 70 else 10)}"/>'
    lines.append(paragraph("Title", run(book.title), gap))
    lines += [paragraph("Subtitle", run(book.subtitle))] * bool(book.subtitle)
    author = "" if book.author in cover.heads else book.author
    for place, text in enumerate(filter(None, (author, cover.date))):
        lines.append(paragraph("CoverText", run(text), "" if place else gap))
    return "".join(lines)


def _room(entries: Sequence[Entry], style: str, size: int) -> int:
    return number_room((number for own, number, *_ in entries if own == style), size)


def _listed(code: str, entries: Sequence[Entry], paper: Paper, design: Design) -> Iterator[Block]:
    """A field that lists headings or captions, and already holds them.

    LibreOffice keeps the page numbers in such a field as they were saved. Shown only the entries,
    it works them out.
    """
    start, end = field_ends(code, "")
    tabs = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{paper.room[0]}"/></w:tabs>'
    first, second = (_room(entries, style, design.size(style)) for style in ("TOC1", "TOC2"))
    indents = {"TOC1": (first, first), "TOC2": (first + second, second)}
    for place, (style, number, text, mark) in enumerate(entries, 1):
        runs = link(mark, (run(number) + TAB) * bool(number) + run(text) + TAB + page_of(mark))
        runs = start * (place == 1) + runs + end * (place == len(entries))
        look = tabs  # with an indent at the right, LibreOffice would hide the page's number
        if style in indents:
            left, hang = indents[style]
            look += f'<w:ind w:left="{left}" w:hanging="{hang * bool(number)}"/>'
        yield Block(paragraph(style, runs, look), 260)


def _opening(book: Book, writer: Writer, paper: Paper, design: Design) -> Iterator[Block]:
    """All that comes before the first article."""
    say = partial(shown, language=book.language)
    yield Block(_title_page(book, writer.phrases.pictures, paper), paper.room[1])
    opens = True
    if book.cover and book.cover.citation:
        runs = run(say(msg("How to cite this report:")), "bold") + run(f" {book.cover.citation}")
        yield Block(paragraph("Aside", runs), 700, opens=opens)
        opens = False
    for kind, title, code in (
        ("contents", msg("book|Contents"), r'\o "1-2"'),
        ("tables", msg("List of tables"), rf'\c "{say(msg("Table"))}"'),
        ("figures", msg("List of figures"), r'\c "Figure"'),
    ):
        if entries := writer.entries[kind]:
            heading = paragraph("TOCHeading", run(say(title)), numbered(0), keep=True)
            yield Block(heading, 1100, opens=opens)
            yield from _listed(rf"TOC {code} \h \z", entries, paper, design)
            opens = False


def build_word(book: Book, articles: Sequence[Tag], html: Path, out: Path) -> None:
    """Write as the file `out` the `articles` that `printable` made of the website in `html`."""
    document = Document(book)
    design = document.design
    with fonts_for(wording(book, html)) as fonts:
        phrases = Phrases(articles, html, Pictures(document, *fonts), document.paper)
        writer = Writer(articles, phrases, document, book.language)
        for article in articles:
            writer.write(article)
        blocks = [*_opening(book, writer, document.paper, design), *writer.blocks]
    for depth in (1, 2):
        size = design.size(f"Heading{depth}")
        design.widen_numbers(_room(writer.entries["contents"], f"TOC{depth}", size))
    body = laid_out(blocks, document.paper, document.margins())
    document.save(body, phrases.notes, out)
