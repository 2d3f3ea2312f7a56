"""``demography tidy``, and the options that every command which reads a table shares."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from demography.commands.common import tell
from demography.messages import msg

# The fields of TableSource, which is too slow to import for --help.
_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "sheet": (str, "NAME", msg("The sheet's name, or its number from 1.")),
    "cells": (str, "RANGE", msg("The cells that hold the table, such as A3:D40.")),
    "columns": (
        list[str],
        "ROLE=COLUMN",
        msg("What a column holds, by heading or letter: area=B."),
    ),
    "encoding": (str, "NAME", msg("The encoding of a text file, such as cp1252.")),
    "delimiter": (str, "MARK", msg("What separates cells: a character, or tab.")),
    "decimal": (str, "point|comma", msg("The decimal mark.")),
    "scale": (float, "N", msg("Multiply the numbers: 1000 if in thousands.")),
    "sex": (str, "male|female", msg("The sex of a one-sex table.")),
    "year": (int, "YEAR", msg("The year to take from a table of several.")),
    "residence": (
        str,
        "urban|rural",
        msg("The place of residence to take from a table of several."),
    ),
    "ages": (str, "lower-bounds", msg("Each age group runs up to the next, and the last is open.")),
    "missing": (str, "refuse|zero", msg("What to make of empty cells and absent rows.")),
    "totals": (str, "check|ignore", msg("Whether totals must agree with their parts.")),
    "total_area": (list[str], "NAME", msg("The areas that are totals of others, or none.")),
}


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options for reading a table. Its ``**options`` gets those typed."""

    def with_options(*arguments: Any, **given: Any) -> None:
        typed = {k: v for k, v in given.items() if k not in _OPTIONS or v not in (None, [])}
        command(*arguments, **typed)

    own = [p for p in inspect.signature(command).parameters.values() if p.kind != p.VAR_KEYWORD]
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None,
                typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text),
            ],
        )
        for name, (kind, metavar, text) in _OPTIONS.items()
    ]
    with_options.__name__, with_options.__doc__ = command.__name__, command.__doc__
    with_options.__annotations__ = {p.name: p.annotation for p in own + added}
    with_options.__dict__["__signature__"] = inspect.Signature(own + added)
    return with_options


@table_options
def tidy(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx, xls or ods file.")
    ],
    **options: Any,
) -> None:
    """Print a table of people by age and sex as area,sex,age,population."""
    from demography import reading

    frame = reading.tidy(file, **options)
    text = frame.to_csv(index=False, lineterminator="\n", float_format="%.15g")
    typer.echo(text.encode("utf-8"), nl=False)
    tell(frame.attrs["notices"])
