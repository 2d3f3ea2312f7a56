"""The Comoros and South Sudan studies against their reports."""

import shutil

import pandas as pd
import pytest

import demography as dg
from demography.ages.schedules import age_range
from demography.checks.printed.charges import charges
from demography.checks.printed.series import cohorts
from demography.printed.report import read_report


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
    ("place", "verdict", "words"),
    [
        (("annex-1-ages", "60-64", "2008 Total"), "erratum report", "the 10,377 people"),
        (("annex-2", "75-79", "2004 Mohéli Hommes"), "erratum report", "three times"),
        (("table-10", "2004", "Ndzuwani 1-4 ans"), "erratum report", "6,222"),
        (("table-09", "Ensemble", "2025"), "open", "no counterpart"),
        (("table-09", "Mwali", "2015"), "input", "assumption"),
        (("table-02", "Total", "2003"), "input", "fertility_pattern"),
        (("prose", "III.4.2 men 6-11 population", "Comores 2003"), "erratum copy", "54,773"),
        (("prose", "III.8 60+ share of the nation", "Mwali 2003"), "erratum copy", "4.7%"),
        (("prose", "II.1 growth rate", "Mwali"), "open", "no counterpart"),
        (("annex-1-ages", "60-64", "2006 Total"), "explained fitted", "takes that printed figure"),
        (("table-10", "2008", "Comores 0 an"), "explained independent", "our own five-year"),
        (("table-08", "Mwali", "2025"), "calibrated", "chosen"),
        (("annex-1-residence", "2025", "Population urbaine Total"), "calibrated", "read from"),
        (("annex-1-residence", "2025", "Population totale Total"), "agrees", ""),
    ],
)
def test_comoros_verdicts(comoros, place, verdict, words):
    cell = comoros.set_index(["table", "row", "column"]).sort_index().loc[place]
    assert f"{cell.status} {cell.blame}{cell.evidence}".strip() == verdict and words in cell.note


@pytest.fixture(scope="module")
def comoros_print():
    return read_report(dg.load_study("comoros").folder)


def standing(report):
    """The declared errata that hold. Only the rule on cohorts is needed to try them."""
    growing = list(cohorts(report.cells, report.select(report.declared.closed), ()))
    return {one.title: one for one in charges(report, growing)}


def test_comoros_errata_are_fair_and_lapse_when_corrected(comoros_print, tmp_path):
    found = standing(comoros_print)
    assert list(found) == [entry.title for entry in comoros_print.declared.errata]
    assert found["The totals for ages 15-49 in 2009-20 are far too large"].harm == "low"
    lost = found["Our copy of table 2 has no row for ages 15-19"]
    assert lost.blame == "copy" and not lost.notes
    gravest = {title for title, one in found.items() if one.harm == "high"}

    folder = shutil.copytree(comoros_print.path.parent, tmp_path / "printed")
    tables = {
        name: pd.read_csv(folder / f"{name}.csv", dtype=str, keep_default_na=False)
        for name in comoros_print.declared.tables
    }
    ages, targets, prose = (tables[name] for name in ("annex-1-ages", "annex-4-targets", "prose"))
    fertile = ages[ages.age.isin([f"{age}-{age + 4}" for age in range(15, 50, 5)])]
    sums = fertile.printed.astype(int).groupby(fertile.column).sum().astype(str)
    copied = (targets.age == "15-49") & (targets.year > "2020")
    targets.loc[copied, "printed"] = targets.column[copied].map(sums)
    women = (prose.age == "15-49") & (prose.year == "2025")
    prose.loc[women, "printed"] = [sums["2025 Femmes"], "50.5", "3.1", "22"]
    for at in found["Some cohorts grow, though nobody joins them"].notes:
        cell = comoros_print.cells[at]
        table, key = tables[cell.table], cell.key
        first = int(key.age[:2])
        younger = (ages.age == f"{first - 5}-{first - 1}") & (ages.sex == (key.sex or ""))
        before = ages.printed[younger & (ages.year == str(key.year - 5))].item()
        table.loc[(table.row == cell.row) & (table.column == cell.column), "printed"] = before
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    assert gravest == {"Women aged 15-49 are understated in 2021-25"}
    lapsed = set(found) - set(standing(read_report(tmp_path)))
    assert lapsed == gravest | {"Some cohorts grow, though nobody joins them"}


@pytest.mark.filterwarnings("ignore::demography.DemographyWarning")
def test_sprague_gives_the_comoros_rows_that_the_errata_take_as_right(comoros):
    annex = comoros[comoros.table == "annex-2"]
    cells = comoros[comoros.table.isin(["annex-4-targets", "table-10"])]

    def excess(cell):
        first, last = age_range(cell.age)
        table = annex[(annex.area == cell.area) & (annex.year == cell.year) & annex.age.notna()]
        table = table[table.sex.isna() if pd.isna(cell.sex) else table.sex == cell.sex]
        single = dg.split_ages(pd.Series(table.printed.values, range(0, 85, 5)), method="sprague")
        return cell.printed - single.loc[first:last].sum()

    cells = cells[cells.year.isin([2003, 2004, 2009, 2025])]
    right = cells[cells.age.isin(["0", "3-5", "6-11", "12-18", "6-14", "18+"])]
    assert right.apply(excess, axis=1).abs().max() < 1
    assert cells[(cells.age == "19-24") & (cells.year > 2008)].apply(excess, axis=1).min() > 700


def test_an_edited_study_is_not_explained_by_the_old_workings():
    cells = compared(dg.load_study("comoros", overrides={"fertility": {"tfr": 7}}))
    infants = cells[(cells.age == "0") & (cells.year > 2005) & (cells.quantity == "population")]
    assert set(infants.status) == {"open"}
