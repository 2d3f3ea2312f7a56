"""A report's page of acronyms: the office's own, and those of ours that its pages use."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace

from nbformat import NotebookNode

from demography.messages import msg, shown
from demography.publish.chapters.contents import Book
from demography.publish.chapters.passages import read_page
from demography.publish.exhibits.exhibit import MIME
from demography.publish.exhibits.sentences import as_text

_KNOWN = (
    msg("AIDS = Acquired immunodeficiency syndrome"),
    msg("AIM = AIDS Impact Model, a module of Spectrum"),
    msg("DHS = Demographic and Health Survey"),
    msg("GRR = Gross reproduction rate"),
    msg("HIV = Human immunodeficiency virus"),
    msg("IUD = Intrauterine device"),
    msg("NRR = Net reproduction rate"),
    msg("P/F = Ratio of children ever born (P) to cumulated recent fertility (F)"),
    msg("SHA-256 = Secure Hash Algorithm, which gives a file a checksum of 256 bits"),
    msg("TFR = Total fertility rate"),
    msg("UN = United Nations"),
)


def _texts(book: Book, executed: Mapping[str, NotebookNode]) -> Iterator[str]:
    """What the pages say in print: their prose, tables and figures, but not their code."""
    for name, source in book.sources.items():
        if name not in executed:
            yield read_page(source, book.language)
            continue
        for cell in executed[name].cells:
            if cell.cell_type == "markdown":
                yield cell.source
            elif {"screen-only", "remove-cell", "remove-output"}.isdisjoint(
                cell.metadata.get("tags", ())
            ):
                for data in (output.get("data", {}) for output in cell.get("outputs", ())):
                    shows = data.get(MIME, {})
                    yield data.get("text/markdown", "")
                    yield from (shows.get(part, "") for part in ("caption", "note"))
                    yield shows.get("file" if shows.get("kind") == "figure" else "body", "")


def with_acronyms(book: Book, executed: Mapping[str, NotebookNode]) -> Book:
    """The report with this page first among its preliminaries, unless it would have one line."""
    if not book.cover:
        return book
    text = re.sub(r"<[^<>]*>|base64,\S+", " ", " ".join(_texts(book, executed)))
    words = {*re.findall(r"\w+", text), *re.findall(r"\w+[/-]\w+", text)}
    known = dict(shown(each, book.language).split(" = ") for each in _KNOWN)
    own = {short: full for short, full in book.acronyms.items() if short}
    meanings = {short: full for short, full in known.items() if short in words} | own
    if not own and len(meanings) < 2:
        return book
    name, title, *headings = (
        shown(each, book.language)
        for each in (msg("page|acronyms"), msg("Acronyms"), msg("Acronym"), msg("Meaning"))
    )
    rows = [
        [as_text(short), as_text(meanings[short])]
        for short in sorted(meanings, key=lambda a: unicodedata.normalize("NFD", a.casefold()))
    ]
    table = "".join(f"| {' | '.join(row)} |\n" for row in (headings, ["---"] * 2, *rows))
    name = f"0-{name}"
    while name in book.sources:
        name = f"0{name}"
    book = replace(book, preliminaries=[name, *book.preliminaries])
    book.sources[name].write_text(f"# {title}\n\n{table}", encoding="utf-8")
    return book
