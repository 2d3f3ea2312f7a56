"""The Comoros and South Sudan studies against their reports."""

import shutil

import pytest

import demography as dg


def compared(study):
    cells = dg.ledger(dg.run_study(study), keys=True)
    return cells.assign(gap=(cells.computed / cells.printed - 1).abs())


@pytest.fixture(scope="module")
def comoros():
    return compared("comoros")


@pytest.fixture(scope="module")
def south_sudan():
    return compared("south-sudan")


@pytest.mark.slow
def test_a_ledger_runs_the_study_that_it_is_given(comoros):
    for study in ("comoros", dg.load_study("comoros")):
        assert dg.ledger(study, keys=True).equals(comoros.drop(columns="gap"))


def totals(cells):
    return cells[(cells.quantity == "population") & cells.age.isna() & cells.sex.isna()]


def test_comoros_totals_in_every_year(comoros):
    cells = totals(comoros[comoros.table.isin(["annex-1-residence", "annex-1-islands"])])
    gaps = cells.fillna({"residence": ""}).groupby(["area", "residence"]).gap.agg(["count", "max"])
    assert len(gaps) == 6 and set(gaps["count"]) == {23}
    assert gaps["max"]["total", ""] < 0.005 and gaps["max"].max() < 0.0075


def test_south_sudan_totals_in_every_year(south_sudan):
    gaps = totals(south_sudan).groupby(["area", "year"]).gap.max(skipna=False)
    assert len(gaps) == 11 * 6 and (gaps < 0.01).all()


@pytest.mark.parametrize("name", ["comoros", "south-sudan"])
def test_no_result_reads_the_print(name, tmp_path):
    folder = dg.load_study(name).folder
    copy = shutil.copytree(folder, tmp_path / name, ignore=shutil.ignore_patterns("printed"))
    assert dg.run_study(copy).by_area().equals(dg.run_study(name).by_area())


def test_only_2020_counts_as_fitted(south_sudan):
    assert set(south_sudan.year[south_sudan.status == "calibrated"]) == {2020}


def test_few_cells_are_open_and_every_erratum_is_named(comoros, south_sudan):
    for cells in (comoros, south_sudan):
        assert (cells.status == "open").mean() < 0.01
        assert cells.cause[cells.status == "erratum"].all()


@pytest.mark.parametrize(
    ("table", "row", "column", "words"),
    [
        ("annex-1-ages", "60-64", "2008 Total", "10,377"),
        ("annex-2", "75-79", "2004 Mohéli Hommes", "three times"),
        ("table-10", "2004", "Ndzuwani 1-4 ans", "6,222"),
    ],
)
def test_comoros_errata_carry_their_proof(comoros, table, row, column, words):
    cell = comoros.set_index(["table", "row", "column"]).sort_index().loc[table, row, column]
    assert cell.status == "erratum" and words in cell.note


def test_an_edited_study_is_not_explained_by_the_old_workings():
    cells = compared(dg.load_study("comoros", overrides={"fertility": {"tfr": 7}}))
    infants = cells[(cells.age == "0") & (cells.year > 2005) & (cells.quantity == "population")]
    assert set(infants.status) == {"open"}
