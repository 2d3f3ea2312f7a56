"""All the rules of the audit, applied to a set of cells."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from demography.checks.finding import LEVELS, Finding
from demography.checks.printed import definitions, plausible, series, sums
from demography.checks.printed.relations import Relation, blame
from demography.printed.cells import Cell
from demography.printed.report import Report


def _allow_summed_shares(
    cells: Sequence[Cell], formulas: Iterable[Relation], totals: list[Relation]
) -> list[Relation]:
    """A share that is exactly the sum of two rounded shares carries the rounding of both."""
    summed = {
        one.cell
        for one in totals
        if len(one.weights) == 2 and abs(one.residual) < 1e-12
        if cells[one.cell].key.quantity.endswith("share")
    }
    return [
        one._replace(slack=one.slack + cells[one.cell].slack) if one.cell in summed else one
        for one in formulas
    ]


def audit_cells(
    cells: Sequence[Cell],
    *,
    closed: Collection[int] = (),
    areas: Mapping[str, Sequence[str]] | None = None,
    known: Sequence[Finding] = (),
) -> list[Finding]:
    """The findings on some cells, added to those `known`; proved errors come first."""
    relations = [
        *sums.margins(cells, areas or {}),
        *sums.ages(cells),
        *sums.named_totals(cells),
        *sums.twice(cells),
    ]
    relations += _allow_summed_shares(cells, definitions.formulas(cells), relations)
    found = [*known, *series.spikes(cells)]
    odd = {one.cells[0] for one in found}
    found += blame(cells, relations, odd)
    found += list(plausible.copies(cells, found))
    faulty = {one.cells[0] for one in found if one.level == "error"}
    found += [*series.cohorts(cells, closed, faulty), *plausible.structure(cells)]
    return sorted(found, key=lambda one: (LEVELS.index(one.level), one.cells[0]))


def audit_report(report: Report) -> list[Finding]:
    """The findings on a report's printed tables, under what its report.toml says it states."""
    cells, declared = report.cells, report.declared
    broken = [
        finding
        for rule in declared.rules
        for finding in series.stated(cells, rule, report.select(rule.cells))
    ]
    return audit_cells(
        cells, closed=report.select(declared.closed), areas=declared.areas, known=broken
    )
