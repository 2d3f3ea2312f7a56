"""The parts of a chapter that sets a study's results beside its printed report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from demography.messages import localise, msg
from demography.publish.exhibits.sentences import prose
from demography.publish.exhibits.tables import table
from demography.publish.language import number, percent

if TYPE_CHECKING:
    from demography.printed.report import Tolerance
    from demography.studies.running import Result

_HARMS = ("high", "medium", "low")
_OTHERS = {
    "title": msg("Other cells that contradict the tables around them"),
    "harm": "low",
    "effect": msg("The audit proves each wrong; they have not been traced to a common cause."),
    "proof": msg("The ledger gives the proof for each cell."),
}


def _cells(count: int) -> str:
    return f"{number(count)} cell{'' if count == 1 else 's'}"


def _allowance(entry: Tolerance) -> str:
    parts = [f"{localise(100 * entry.relative, '.10g')}%"] * bool(entry.relative)
    parts += [localise(entry.absolute, ",.10f").rstrip("0").rstrip(".,")] * bool(entry.absolute)
    return " or ".join(parts) or "None"


class Comparison:
    """A study's ledger, and the tables and paragraphs that present it.

    Parameters
    ----------
    result
        What `run_study` returns, for a study with a folder ``printed``.
    name
        The tables are labelled ``tab-NAME-summary``, ``tab-NAME-tolerances`` and ``tab-NAME-open``.

    Attributes
    ----------
    cells
        The ledger, with what each cell measures and ``gap``, ours over the print less 1.
    counts
        The number of cells of each status, and of all ``cells``.
    errata
        The ``title, harm, effect, proof`` and number of ``cells`` of each, the most harmful first.

    Examples
    --------
    >>> import demography as dg
    >>> Comparison(dg.run_study("south-sudan"), "example").show_tolerances()
    Table: How far our figure may lie from the print and still agree
    """

    def __init__(self, result: Result, name: str) -> None:
        from demography.checks import ledger
        from demography.printed import ledger_summary
        from demography.printed.report import read_report

        self._name, self._declared = name, read_report(result.study.folder).declared
        cells = ledger(result, keys=True)
        printed = cells["printed"].where(cells["printed"] != 0)
        self.cells = cells.assign(gap=cells["computed"] / printed - 1)
        self._summary = ledger_summary(cells).rename_axis(index=None)
        self.counts: pd.Series = self._summary.loc["all"]

        wrong = cells.loc[cells["status"] == "erratum", "cause"].value_counts()
        errata = [
            entry.model_dump(include={*_OTHERS}) | {"cells": wrong.get(entry.title, 0)}
            for entry in self._declared.errata
        ]
        errata += [_OTHERS | {"cells": wrong[""]}] if "" in wrong else []
        errata.sort(key=lambda entry: _HARMS.index(entry["harm"]))
        self.errata = pd.DataFrame(errata, columns=[*_OTHERS, "cells"])

    def show_summary(
        self, groups: dict[str, Sequence[str]] | None = None, *, caption: str = ""
    ) -> None:
        """The cells by status: for each printed table, or for named `groups` of tables."""
        counts = self._summary.drop(index="all")
        if groups:
            names = {one: name for name, tables in groups.items() for one in tables}
        else:
            names = {one: f"{one}: {title}" for one, title in self._declared.tables.items()}
        counts = counts.groupby(lambda one: names.get(one, msg("Other tables")), sort=False).sum()
        counts.loc["All"] = self.counts
        table(
            counts.loc[:, counts.any()]
            .rename(columns=str.capitalize)
            .rename_axis(msg("Printed table")),
            f"{self._name}-summary",
            caption or msg("The report's cells, by their status in the ledger"),
            note=msg("The command demography run writes the ledger itself, a line for each cell."),
            download=self._summary.rename_axis("table"),
        )

    def show_errata(self, harm: str | None = None) -> None:
        """A paragraph for each erratum, with its proof: all, or those of one `harm`."""
        for entry in self.errata.itertuples():
            if harm in (None, entry.harm):
                extent = msg("{harm} harm", entry.harm.capitalize())
                extent += f"; {_cells(entry.cells)}" if entry.cells else ""
                pieces = entry.title, ".** ", entry.proof, " ", entry.effect, " *(", extent
                prose("**", *pieces, ".)*")

    def show_explanations(self) -> None:
        """A paragraph for each cause of differences, with the number and size of its gaps."""
        explained = self.cells[self.cells["status"] == "explained"]
        for title, cause in {e.title: e.cause for e in self._declared.explanations}.items():
            gaps = explained.loc[explained["cause"] == title, "gap"]
            if len(gaps):
                size = _cells(len(gaps))
                if gaps.notna().any():
                    ends = dict.fromkeys(percent(g, sign=True) for g in (gaps.min(), gaps.max()))
                    size += msg(", where ours differs by {ends}", " to ".join(ends))
                prose("**", title, ".** ", cause, " *(", size, ".)*")

    def show_open(self, most: int = 10) -> None:
        """The open cells that lie furthest outside their tolerance; the download has them all."""
        left = self.cells[self.cells["status"] == "open"]
        if left.empty:
            return prose(msg("No cell is open."))
        excess = (left["computed"] - left["printed"]).abs() / left["tolerance"]
        left = left.loc[excess.sort_values(ascending=False).index]
        shown = left[["table", "row", "column", "printed", "computed", "gap"]].head(most)
        shown = shown.set_axis(["Table", "Row", "Column", "Printed", "Ours", "Gap"], axis=1)

        def figure(value: float) -> str:
            return localise(value, ",.0f" if abs(value) >= 1000 else ".4g")

        return table(
            shown.reset_index(drop=True),
            f"{self._name}-open",
            msg("Open cells, from the furthest outside its tolerance"),
            formats={"Printed": figure, "Ours": figure, "Gap": "+.1%"},
            note=msg("{count} of {cells}.", len(shown), _cells(len(left)))
            if len(left) > most
            else "",
            download=left.loc[:, "table":"note"].reset_index(drop=True),
        )

    def show_tolerances(self) -> None:
        """Each kind of quantity, with its tolerance and the reason for it."""
        rows = [(e.kind, _allowance(e), e.reason) for e in self._declared.tolerances]
        table(
            pd.DataFrame(rows, columns=["Quantity", "Tolerance", "Reason"]),
            f"{self._name}-tolerances",
            msg("How far our figure may lie from the print and still agree"),
            note=msg(
                "Of two limits the larger applies, and half a unit of the last printed digit is "
                "added. A bare number is in the quantity's own unit, with rates per person."
            ),
        )
