"""Put the pages together as a book, and typeset it."""

import re
import subprocess
from io import BytesIO
from pathlib import Path

import matplotlib
import pikepdf
import pypandoc
import typst

from demography import __version__, resources
from demography.errors import InputError
from demography.messages import msg, shown
from demography.publish.chapters.contents import BIBLIOGRAPHY, Book
from demography.publish.formats.pdf.markup import raw, string
from demography.publish.formats.pdf.page import read_page

_DESIGN = resources.ROOT / "book" / "pdf"


def _openings(book: Book) -> dict[str, str]:
    """The title of each part, by the page that opens it."""
    return {pages[0]: t for t, pages in book.parts.items() if t and pages[0] != BIBLIOGRAPHY}


def _body(book: Book, html: Path) -> str:
    """All pages as one HTML text, with the solutions to exercises moved to the back."""
    openings = _openings(book)
    pieces, solutions = [], []
    for page in book.sources:
        article = read_page(html, page)
        if page in openings:
            pieces.append(str(raw(f"#part({string(openings[page])})")))
        for place, solution in enumerate(article.select('div[data-call="solution"]')):
            if place == 0:
                heading = article.select_one('[data-call^="title-of"]')
                assert heading is not None
                solutions.append(str(raw(f'#title-of(2, "", {string(heading.get_text())})')))
            anchor = solution.find_previous_sibling()
            if anchor and str(anchor.get("data-raw", "")).startswith("#anchor"):
                solutions.append(str(anchor.extract()))
            solutions.append(str(solution.extract()))
        pieces.append(article.decode_contents())
    if solutions:
        title = string(shown(msg("Solutions to the exercises"), book.language))
        place = len(pieces) - (list(book.sources)[-1] == BIBLIOGRAPHY)
        pieces[place:place] = [str(raw(f'#title-of(1, "", {title})')), *solutions]
    return "\n".join(pieces)


def build_pdf(book: Book, html: Path, out: Path) -> None:
    """Set the website in `html` as the PDF file `out`."""
    command = [pypandoc.get_pandoc_path(), "--from=html", "--to=typst-smart", "--wrap=none"]
    done = subprocess.run(
        [*command, "--fail-if-warnings", "--lua-filter", str(_DESIGN / "filter.lua")],
        input=_body(book, html),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        raise InputError(f"The pages could not be converted for print:\n{done.stderr}")
    template = (_DESIGN / "template.typ").read_text(encoding="utf-8")
    words = msg("book|Contents"), msg("Part"), msg("continued"), msg("Solution on page")
    inputs = {str(each): shown(each, book.language) for each in words}
    inputs |= {key: getattr(book, key) for key in ("title", "subtitle", "author", "language")}
    inputs |= {"version": __version__, "parts": str(len(_openings(book)))}
    inputs["pages"] = str(len(book.sources))
    try:
        pdf = typst.compile(  # type: ignore[misc]  # its stubs want one type for all paths
            (template + done.stdout).encode(),
            root=str(html),
            font_paths=[str(Path(matplotlib.get_data_path(), "fonts", "ttf"))],
            ignore_system_fonts=not re.search(r"[\u0900-\u1cff\u2e80-\ud7ff]", done.stdout),
            sys_inputs=inputs,
        )
    except typst.TypstError as error:
        raise InputError(f"The PDF could not be set: {error.diagnostic}") from None
    assert isinstance(pdf, bytes)
    # Typst leaves the tags that screen readers use uncompressed: two thirds of the file.
    with pikepdf.open(BytesIO(pdf)) as file:
        file.save(out, object_stream_mode=pikepdf.ObjectStreamMode.generate)
