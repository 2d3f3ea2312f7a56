"""Build some pages of the book while writing them: ``python -m demography.publish PATH...``."""

from pathlib import Path
from typing import Annotated

import typer

from demography.errors import InputError
from demography.messages import msg
from demography.publish.chapters.contents import whole_book
from demography.publish.formats.book import build


def preview(
    pages: Annotated[list[str], typer.Argument(help="Pages, folders, or beginnings of paths.")],
    out: Annotated[Path, typer.Option(help="The folder to write.")] = Path("_build/preview"),
) -> None:
    """Build only these pages, as HTML and PDF."""
    try:
        left_out = build(whole_book().only(pages), out)
    except InputError as error:
        typer.echo(error, err=True)
        raise typer.Exit(1) from None
    if left_out:
        typer.echo(msg("Links that lead out of these pages, or are mistyped:"))
        typer.echo("\n".join(line for line in left_out if not line.startswith("index.md")))
    typer.echo(msg("Wrote {site} and {pdf}", out / "html" / "index.html", out / "demography.pdf"))


if __name__ == "__main__":
    typer.run(preview)
