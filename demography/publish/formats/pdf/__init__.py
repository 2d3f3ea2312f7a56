"""The PDF, set from the built website by pandoc and Typst, so that both say the same thing."""

import logging
import re
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import matplotlib
import pypandoc
import typst

from demography import __version__, resources
from demography.cleanup import run_program
from demography.errors import InputError
from demography.messages import msg, shown
from demography.publish.chapters.contents import Book
from demography.publish.formats.pdf.markup import marked
from demography.publish.formats.printable import openings, printable

_DESIGN = resources.ROOT / "book" / "pdf"
logging.getLogger("pikepdf").setLevel(logging.WARNING)  # the theme would show its greeting


def build_pdf(book: Book, html: Path, out: Path) -> None:
    """Set the website in `html` as the PDF file `out`."""
    command = [pypandoc.get_pandoc_path(), "--from=html", "--to=typst-smart", "--wrap=none"]
    done = run_program(
        [*command, "--fail-if-warnings", "--lua-filter", str(_DESIGN / "filter.lua")],
        "\n".join(map(marked, printable(book, html))),
    )
    if done.returncode:
        raise InputError(msg("The pages could not be converted for print:\n{log}", done.stderr))
    template = (_DESIGN / "template.typ").read_text(encoding="utf-8")
    words = msg("book|Contents"), msg("Part"), msg("continued"), msg("Solution on page")
    inputs = {str(each): shown(each, book.language) for each in words}
    inputs |= {key: getattr(book, key) for key in ("title", "subtitle", "author", "language")}
    inputs |= {"version": __version__, "parts": str(len(openings(book)))}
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
        raise InputError(msg("The PDF could not be set: {reason}", error.diagnostic)) from None
    assert isinstance(pdf, bytes)
    out.write_bytes(pdf)
    # Typst leaves the tags that screen readers use uncompressed: two thirds of the file.
    with suppress(ImportError):  # pikepdf is not installed on macOS
        import pikepdf

        with pikepdf.open(BytesIO(pdf)) as file:
            file.save(out, object_stream_mode=pikepdf.ObjectStreamMode.generate)
