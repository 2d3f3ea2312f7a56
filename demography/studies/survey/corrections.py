"""Mend damaged input cells from a table that says what was there, what should be, and why."""

from dataclasses import replace
from math import isclose
from pathlib import Path

import pandas as pd

from demography.errors import suggest
from demography.messages import msg
from demography.reading.finding import Table
from demography.reading.source import TableSource
from demography.reading.table import read_table

COLUMNS = ["file", "area", "sex", "age", "printed", "corrected", "proof"]


class Corrections:
    """A study's corrections. Each must name exactly one cell, and the value that it holds."""

    def __init__(self, source: TableSource | None, folder: Path) -> None:
        self._table: Table | None = None
        self._files: list[str] = []
        self._beside = {path.name for path in folder.iterdir()}
        self.frame = pd.DataFrame(columns=COLUMNS)
        if source:
            self._table = read_table(
                source,
                folder,
                columns=("file", "age", "printed", "corrected", "proof"),
                optional=("area", "sex"),
                text=("file", "area", "sex", "proof"),
                blank=("area", "sex"),
                age_end=True,
            )
            self.frame = self._table.frame.reindex(columns=COLUMNS, fill_value="")

    def apply(self, table: Table, source: TableSource, column: str) -> Table:
        """The table with the corrections that name its file."""
        self._files.append(source.file)
        if self._table is None:
            return table
        lines = self.frame.to_dict("index")
        lines = {row: line for row, line in lines.items() if line["file"] == source.file}
        if not lines:
            return table
        keys = {
            key: table.frame[key].to_numpy() for key in ("age", "area", "sex") if key in table.frame
        }
        values = table.frame[column].to_numpy(float, copy=True)
        for row, line in lines.items():
            chosen = keys["age"] == line["age"]
            for key in ("area", "sex"):
                if line[key] and key in keys:
                    chosen &= keys[key] == line[key]
            if chosen.sum() != 1:
                raise self._table.error(
                    row,
                    "age",
                    msg("The correction fits {count} rows of {file}.", chosen.sum(), source.file),
                    msg("Give the area, the sex (male or female) and the age of one row."),
                )
            found = values[chosen][0]
            if not isclose(found, line["printed"], rel_tol=1e-9):
                raise self._table.error(
                    row,
                    "printed",
                    msg(
                        "That cell of {file} is read as {found:.10g}, not {printed:.10g}.",
                        source.file,
                        found,
                        line["printed"],
                    ),
                    msg(
                        "Give the value as read, or drop the correction if the file has been "
                        "mended."
                    ),
                )
            values[chosen] = line["corrected"]
        return replace(table, frame=table.frame.assign(**{column: values}))

    def set_aside_unused(self) -> list[str]:
        """Drop the corrections to files that the study does not read, and name those files."""
        unused = self.frame.loc[~self.frame["file"].isin(self._files), "file"]
        for row, file in unused.items():
            if self._table and file not in self._beside:
                problem = msg("The study reads no table {file!r}.", file)
                raise self._table.error(row, "file", problem, suggest(file, self._files))
        self.frame = self.frame.drop(index=unused.index)
        return list(unused.unique())
