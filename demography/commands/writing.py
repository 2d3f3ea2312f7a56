"""Write result tables as CSV, all or none."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from demography.messages import msg
from demography.output import replacing

_ROWS = 200_000
_NAMES = ("scenario", "area", "group", "indicator")


def _formula_notes(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    columns = (frame[key] for frame in tables.values() for key in _NAMES if key in frame)
    names = sorted({str(name) for column in columns for name in column.unique()})
    return [
        msg(
            "A spreadsheet would take the name {name!r} in these CSV files for a formula. Import "
            "the column as text, or use the workbook that `demography report` writes.",
            name,
        )
        for name in names
        if name.lstrip().startswith(("=", "+", "-", "@"))
    ]


def write_tables(tables: Mapping[str, pd.DataFrame], notes: Sequence[str], out: Path) -> list[str]:
    """Write each table, and the notes if there are any; return all the notes."""
    from rich.console import Console
    from rich.progress import Progress

    notes = [*notes, *_formula_notes(tables)]
    rows, files = sum(map(len, tables.values())), [f"{name}.csv" for name in tables]
    with (
        replacing(out, "run", expected=files) as folder,
        Progress(console=Console(stderr=True), disable=rows < 5 * _ROWS) as progress,
    ):
        task = progress.add_task(msg("Writing the tables"), total=rows)
        for name, frame in zip(files, tables.values(), strict=True):
            with (folder / name).open("w", encoding="utf-8", newline="") as file:
                for start in range(0, len(frame) or 1, _ROWS):
                    part = frame.iloc[start : start + _ROWS]
                    part.to_csv(file, index=False, header=not start, lineterminator="\n")
                    progress.advance(task, len(part))
        if notes:
            (folder / "notes.txt").write_text("\n".join([*notes, ""]), encoding="utf-8")
    return notes
