"""Build a book: run its chapters, make the website, and set the PDF from the website."""

import json
import shutil
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from demography.errors import InputError, check_choice
from demography.messages import LOCALES, msg
from demography.publish.chapters.contents import Book, whole_book


def build(
    book: Book,
    out: str | PathLike[str],
    *,
    command: str = "build",
    files: Mapping[str, Callable[[Path], object]] | None = None,
    notebooks: str | None = None,
) -> list[str]:
    """Write ``html/`` and the PDF of any set of pages in `out`, or leave `out` as it was.

    Nothing is kept from one build to the next, so no number can be out of date.

    Parameters
    ----------
    command
        Whose output this is, as in `replacing`.
    files
        Further files, by name, each with the function that writes it.
    notebooks
        A folder of `out` in which to put a second copy of the chapters' notebooks.

    Returns
    -------
    The links that lead out of an extract.
    """
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from demography.output import replacing
    from demography.publish.chapters.downloads import write_notebooks
    from demography.publish.chapters.execution import execute, is_chapter
    from demography.publish.formats.pdf import build_pdf
    from demography.publish.formats.website import build_html, stage

    check_choice("language", book.language, LOCALES)
    for source in book.sources.values():
        if not source.is_file():
            raise InputError(msg("The page is missing."), msg("Restore it."), file=source)
    chapters = {name: source for name, source in book.sources.items() if is_chapter(source)}
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    expected = ["html/index.html", book.pdf, *(files or {})]
    with (
        replacing(out, command, expected=expected) as result,
        TemporaryDirectory(prefix="demography-", ignore_cleanup_errors=True) as scratch,
        Progress(*columns, console=Console(stderr=True)) as progress,
    ):
        folder = Path(scratch).resolve()
        for name, write in (files or {}).items():
            write(result / name)
        running = progress.add_task(msg("Running the chapters"), total=len(chapters))
        executed = execute(
            chapters, book.parameters, lambda: progress.advance(running), book.language
        )

        task = progress.add_task(msg("Making the website"), total=1)
        stage(book, executed, folder)
        left_out = build_html(book, folder)
        html, links = folder / "_build" / "html", folder / "_links"
        pages = {name: json.loads((links / f"{name}.json").read_bytes()) for name in executed}
        write_notebooks(book, executed, pages, html)
        if notebooks:
            (result / notebooks).mkdir(parents=True, exist_ok=True)
            for name in executed:
                shutil.copy(html / f"{name}.ipynb", result / notebooks)
        progress.advance(task)

        task = progress.add_task(msg("Setting the PDF"), total=1)
        build_pdf(book, html, result / book.pdf)
        shutil.copyfile(result / book.pdf, html / book.pdf)
        shutil.move(html, result / "html")
        progress.advance(task)
    return left_out


def build_book(out: str | PathLike[str] = "_build") -> None:
    """Run every chapter afresh, and write ``html/index.html`` and ``demography.pdf`` in `out`.

    A warning from a chapter or a page is an error, and a build that fails leaves the earlier
    one whole.
    """
    build(whole_book(), out)
