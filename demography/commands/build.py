"""``demography build``."""

from pathlib import Path

import typer

from demography.commands.common import OutOption
from demography.messages import msg


def build(out: OutOption = Path("_build")) -> None:
    """Build the book, as a website and a PDF, computing every result afresh."""
    from demography.publish import build_book

    build_book(out)
    typer.echo(msg("Wrote {site} and {pdf}", out / "html" / "index.html", out / "demography.pdf"))
