"""``demography new``."""

from pathlib import Path
from typing import Annotated

import typer

from demography.commands.common import LanguageOption
from demography.errors import InputError
from demography.messages import msg


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the new study.")],
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="NAME", help="Copy this bundled study, with its chapters."),
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            metavar="projection|office|survey",
            help="The example: a plain projection (default), one with districts, or a survey.",
        ),
    ] = None,
    language: LanguageOption = "en",
) -> None:
    """Start a study: a commented example, or a copy of a bundled one."""
    from demography.publish.report.copies import copied
    from demography.studies.starting import example, write_study

    if source is not None and kind is not None:
        raise InputError(
            msg("A copy has the kind of its original."), msg("Give --from or --kind, not both.")
        )
    files = example(kind or "projection", language) if source is None else copied(source, language)
    write_study(folder, files)
    place = f'"{folder}"' if " " in str(folder) else folder
    option = f" --language {language}" * (language != "en")
    typer.echo(
        msg(
            "Wrote {file} and {count} more. Edit the study, then run:",
            folder / "study.toml",
            len(files) - 1,
        )
    )
    typer.echo(f"  demography check {place}\n  demography report {place} --out report{option}")
