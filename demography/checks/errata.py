"""The ledger of a report, with the cells that report.toml declares or the audit proves wrong."""

from collections.abc import Iterator
from os import PathLike

import pandas as pd

from demography.checks.printed.rules import audit_report
from demography.errors import InputError
from demography.messages import msg
from demography.printed.comparison import Mark, compare
from demography.printed.report import Report, read_report
from demography.studies.running import AnyStudy, Result, run_study
from demography.studies.study import Study


def ledger(result: Result | AnyStudy | str | PathLike[str], *, keys: bool = False) -> pd.DataFrame:
    """Set each printed cell of a study's report beside our value.

    A cell is an ``erratum`` if report.toml or the audit proves it wrong; else an ``input`` if it is
    declared one and ours equals it to the printed digits; else ``calibrated`` or ``agrees`` if ours
    is within tolerance; else ``explained`` if it passes the checks of a declared cause; and
    otherwise ``open``.

    Parameters
    ----------
    result
        What `run_study` returns, or what it takes, for a study with a folder ``printed``.
    keys
        Add what each cell measures (quantity, scenario, area, residence, year, sex, age), and
        `cause`, the title of its erratum or explanation.

    Returns
    -------
    DataFrame
        ``table, row, column, printed, computed, tolerance, status, note``, in the print's units.

    Examples
    --------
    >>> cells = ledger("comoros")
    >>> cells.loc[0, ["table", "row", "column", "status"]].tolist()
    ['table-01', 'ISF', '2003', 'input']
    """
    result = run_study(result) if isinstance(result, Study | str | PathLike) else result
    report = read_report(result.study.folder)
    return compare(result, report, list(_errata(report)), keys)


def _errata(report: Report) -> Iterator[Mark]:
    findings = audit_report(report)
    proofs = {found.cells[0]: found for found in reversed(findings) if found.level == "error"}
    marked = {
        at: ("", msg("In the copy we have: {proof}", found.message)) for at, found in proofs.items()
    }
    for entry in reversed(report.declared.errata):
        listed = report.listed(entry)
        chosen = report.select(entry.cells) | listed.keys()
        seen = {at: f for f in reversed(findings) if f.rule == entry.rule for at in f.cells}
        for at in chosen & seen.keys() if entry.rule else chosen:
            found = proofs.get(at) or seen.get(at)
            text = msg("{title}, in the copy we have. {proof}", entry.title, entry.proof)
            text += msg(" Here: {proof}", found.message) if found else ""
            right, remark = listed[at][:2] if at in listed else (entry.correct, "")
            if right is not None:
                cell = report.cells[at]
                if abs(right - cell.printed) < cell.rounding:
                    problem = msg(
                        "{title!r} would correct {place} to what it reads already.",
                        entry.title,
                        cell.place,
                    )
                    raise InputError(problem, msg("Leave that cell out."), file=report.path)
                text += f" {remark}".rstrip() + msg(
                    " It should read {right}.", cell.show(right / cell.scale)
                )
            marked[at] = entry.title, text
    remarks = {f.cells[0]: f.message for f in findings if f.level == "conflict"}
    yield from (
        (at, None, msg("Audit: {proof}", text)) for at, text in remarks.items() if at not in marked
    )
    yield from ((at, title, text) for at, (title, text) in marked.items())
