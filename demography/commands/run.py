"""``demography run``."""

from typing import Annotated

import typer

from demography.commands.common import OutOption, StudyArgument, tell, working
from demography.messages import msg


def run(
    study: StudyArgument,
    out: OutOption,
    draws: Annotated[
        int,
        typer.Option(metavar="N", help="Add intervals from so many random futures, such as 1000."),
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="K", help="The same seed gives the same draws.")] = 0,
) -> None:
    """Run a study, and write its result tables as CSV."""
    with working(msg("Running the study")):
        from demography.checks import ledger
        from demography.commands.writing import write_tables
        from demography.printed.report import has_report
        from demography.studies import run_study

        result = run_study(study, draws=draws, seed=seed)
        tables = result.tables()
        if has_report(result.study.folder):
            tables["ledger"] = ledger(result)
    notes = write_tables(tables, result.notes, out)
    tell(notes)
    typer.echo(msg("Wrote {files} in {out}", ", ".join(f"{name}.csv" for name in tables), out))
