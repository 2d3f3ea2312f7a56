"""What the book says against South Sudan's report, and of its own agreement with it."""

import shutil

import pandas as pd
import pytest

import demography as dg
from demography import resources
from demography.checks.printed.charges import charges
from demography.printed.report import read_report
from demography.publish import Comparison

STATES = "The states do not add up to the nation"
UNITY = "Unity's total for 2017 is misprinted"
GIRLS = "Our copy has too few girls aged 10-14 in Upper Nile in 2017"


@pytest.fixture(scope="module")
def comparison():
    return Comparison(dg.run_study("south-sudan"), "south-sudan-ledger")


@pytest.fixture(scope="module")
def cells(comparison):
    return comparison.cells.set_index(["table", "row", "column"]).sort_index()


def test_the_authors_are_charged_with_two_errata(comparison):
    errata = comparison.errata
    assert list(errata.title[errata.blame == "report"]) == [STATES, UNITY]
    assert list(errata.blame) == ["report"] * 2 + ["copy"] * 3


def test_one_digit_that_no_other_figure_follows_is_the_copys(cells):
    assert cells.verdict["table-11", "10-14", "Female"] == "copy"
    assert cells.verdict["table-08", "Average growth rate", "r"] == "copy"
    assert cells.verdict["table-45", "Total", "Total"] == "copy"


def test_one_digit_that_other_figures_were_worked_from_is_the_reports(cells):
    assert list(cells.index[cells.verdict == "report"]) == [
        ("table-22", "2017", "Total"),
        ("table-22", "2017", "r"),
        ("table-22", "Average growth rate", "r"),
    ]


def test_the_states_gap_marks_no_total_of_the_nation(comparison, cells):
    assert "erratum" not in set(cells.status[cells.area == "total"])
    found = comparison.errata.set_index("title").loc[STATES]
    assert found.cells == 0 and "10,979,030" in found.proof and "13,197,686" in found.proof


def test_errata_lapse_when_the_print_is_corrected(cells, tmp_path):
    folder = shutil.copytree(dg.load_study("south-sudan").folder, tmp_path / "copy")

    def correct(table, row, column, value):
        path = folder / "printed" / f"{table}.csv"
        frame = pd.read_csv(path, dtype=str)
        frame.loc[(frame.row == row) & (frame.column == column), "printed"] = f"{value:.0f}"
        frame.to_csv(path, index=False)

    correct("table-11", "10-14", "Female", 66_826)
    correct("table-22", "2017", "Total", 875_313)
    states = cells[(cells.area != "total") & (cells.quantity == "population")]
    for year in map(str, range(2015, 2021)):
        total = states.printed.xs((year, "Total"), level=["row", "column"]).sum()
        correct("table-01", year, "Total", total - 2000 * (year == "2017"))
    standing = {one.title for one in charges(read_report(folder), [])}
    assert len(standing) == 2 and not standing & {STATES, UNITY, GIRLS}


def test_no_cause_that_was_fitted_to_the_print_counts_as_explained(comparison, cells):
    assert set(cells.evidence[cells.status == "explained"]) == {"fitted"}
    assert comparison.figures["explained"] == 0
    assert cells.spoils[cells.cause.str.startswith("The base seems to heap")].min() > 0


def test_the_fit_does_not_undo_the_controls(comparison):
    totals = comparison.cells.query("quantity == 'population' and age.isna() and year > 2015")
    ours, *controls = comparison.gaps.reindex(totals.index).abs().max()
    assert len(controls) == 2 and ours < 0.01 < min(controls)


def first_cells(chapter, count):
    """The names that a chapter's first cells define."""
    text, names = (resources.ROOT / "notebooks" / chapter).read_text(encoding="utf-8"), {}
    for cell in text.split("```{code-cell} ipython3\n")[1 : count + 1]:
        lines = cell.split("```")[0].splitlines()
        exec("\n".join(line for line in lines if not line.startswith(":")), names)
    return names


def test_the_accuracy_index_has_one_value_in_the_book():
    taught = first_cells("methods/02-ages.md", 2)["populations"]
    compared = first_cells("synthesis/02-four-countries.md", 1)
    for name, label in {"Chad": "Chad, 2009", "South Sudan": "South Sudan, 2015"}.items():
        index = dg.age_sex_accuracy(taught[label].male, taught[label].female).index
        assert compared["accuracy"][name] == pytest.approx(index)
    regions = compared["survey"].indicators(area="Six regions")["observed"]
    assert compared["accuracy"]["Cameroon"] == pytest.approx(regions["age_sex_accuracy"])
