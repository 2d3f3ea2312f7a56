"""Byll Cataria, Razafimandimby and Sidibé (1979), from the tables of their nine surveys."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest
from typer.testing import CliRunner

import demography as dg
from demography.checks.printed.charges import charges
from demography.cli import app
from demography.printed.expressions import Scope
from demography.printed.report import read_report

SIX = "Six regions"


@pytest.fixture(scope="module")
def result():
    return dg.run_study("cameroon")


@pytest.fixture(scope="module")
def cells(result):
    return dg.ledger(result, keys=True)


# The last column is what rounding to thousands allows: see the tolerances of report.toml.
@pytest.mark.parametrize(
    ("scenario", "indicator", "printed", "allowed"),
    [
        ("observed", "tfr", 5.04, 0.035),
        ("observed", "grr", 2.46, 0.017),
        ("observed", "cbr", 0.0429, 0.0002),
        ("observed", "grr_rele", 2.57, 0.015),
        ("observed", "nrr", 1.60, 0.02),
        ("observed", "nrr_approximate", 1.60, 0.02),
        ("observed", "nrr_rele", 1.57, 0.015),
        ("observed", "lotka_r", 0.018, 0.0005),
        ("observed", "lotka_r_approximate", 0.018, 0.001),
        ("adjusted", "e0_male", 36.1, 0.35),
        ("adjusted", "e0_female", 39.0, 0.35),
    ],
)
def test_headline_figures(result, scenario, indicator, printed, allowed):
    for area in (SIX, "total"):
        found = result.value(indicator, scenario=scenario, area=area)
        assert found == pytest.approx(printed, abs=allowed)


@pytest.mark.parametrize(
    ("table", "quantity", "scenario", "printed", "ours", "cause"),
    [
        ("table-48", "nrr_thomson", "observed", 1.54, 1.51, "Person-years of young children"),
        ("prose", "tfr", "adjusted", 4.92, 4.88, "Centre-Sud et Est's rate at 15-19"),
    ],
)
def test_two_headline_figures_differ_for_a_shown_cause(
    cells, table, quantity, scenario, printed, ours, cause
):
    (cell,) = cells.query(
        "table == @table and quantity == @quantity and scenario == @scenario"
    ).itertuples()
    assert (cell.printed, cell.status, cell.cause) == (printed, "explained", cause)
    assert cell.computed == pytest.approx(ours, abs=0.006)


def test_every_table_is_in_the_ledger(cells):
    dates = {1, 10}
    assert {f"table-{n}" for n in {*range(1, 49)} - dates} <= {*cells["table"]}
    assert cells.loc[cells["computed"].isna(), ["table", "row"]].values.tolist() == [
        ["annex-20", "20-24"]  # the boys' figure is lost
    ]
    assert (cells["status"] == "open").mean() < 0.02


def test_every_erratum_has_a_title_and_every_cause_a_cell(result, cells):
    declared = read_report(result.study.folder).declared
    assert (cells.loc[cells["status"] == "erratum", "cause"] != "").all()
    assert {entry.title for entry in declared.explanations} <= {*cells["cause"]}


def test_the_pooled_parities_from_the_reports_own_figures(result, cells):
    parities = [2.59, 2.07, 2.25, 3.41, 3.30, 2.90]  # table 5, at 25-29
    women = [62, 14, 62, 50, 29, 22]  # annex 10
    mean = sum(p * w for p, w in zip(parities, women, strict=True)) / sum(women)
    assert result.value("parity", area=SIX, age="25-29") == pytest.approx(mean, abs=0.01)
    cell = cells.query("table == 'table-25' and quantity == 'parity' and age == '25-29'")
    assert cell[["printed", "status"]].values.tolist() == [[2.22, "erratum"]]


def test_the_corrections_restore_the_printed_totals(cells):
    counts = cells.query("table == 'annex-9' and status != 'erratum'")
    gaps = (1000 * (counts["printed"] - counts["computed"])).round()
    assert set(counts.loc[gaps != 0, "area"]) == {"Pays Bamiléké"}
    assert gaps.abs().max() == 60


@pytest.fixture(scope="module")
def report(result):
    return read_report(result.study.folder)


def standing(report, start, mends=None):
    """The errata whose titles start so, with some cells of the print given other digits."""
    cells = list(report.cells)
    for selector, text in mends or ():
        (at,) = report.select(selector)
        cells[at] = cells[at]._replace(text=text, printed=float(text))
    errata = [entry for entry in report.declared.errata if entry.title.startswith(start)]
    assert errata
    declared = report.declared.model_copy(update={"errata": errata})
    return charges(replace(report, cells=cells, declared=declared), [])


def test_every_erratum_is_proved_and_so_is_each_listed_cell(report):
    found = {one.title: one for one in charges(report, [])}
    for entry in report.declared.errata:
        assert found[entry.title].blame in ("report", "copy")
        assert report.listed(entry).keys() <= found[entry.title].notes.keys()


@pytest.mark.parametrize(
    ("table", "row", "column", "status", "blame"),
    [
        ("table-34", "all", f"{SIX}, adjusted, grr", "open", ""),  # the text explains its choice
        ("table-15", "male 0-14", "total, adjusted, population", "explained", ""),
        ("table-42", "0", f"{SIX}, observed, mx", "explained", ""),  # only follows annex 6
        ("annex-9", "female 0-4", "Sud-Bénoué, enumerated, population", "erratum", "copy"),
        ("annex-9", "male 10-14", "Douala, enumerated, population", "erratum", "copy"),
        ("prose", "all", f"{SIX}, observed, tfr_0_4", "erratum", "copy"),
        ("table-12", "all", "Pays Bamiléké, observed, sex_ratio", "erratum", "copy"),
        # One digit out, but carried into the totals.
        ("annex-1", "male 60-64", "Pays Bamiléké, adjusted, deaths", "erratum", "report"),
        ("table-48", "all", f"{SIX}, adjusted, nrr_approximate", "erratum", "report"),
    ],
)
def test_verdicts(cells, table, row, column, status, blame):
    cell = cells.set_index(["table", "row", "column"]).loc[table, row, column]
    assert (cell.status, cell.blame) == (status, blame)


@pytest.mark.parametrize(
    ("start", "table", "quantity", "labels", "ages"),
    [
        ("The adjusted net", "table-48", "nrr_approximate", {"scenario": "adjusted"}, {"": "1.44"}),
        ("Centre-Sud et Est's", "prose", "corrected_first_rate", {"area": "Centre*"}, {"": "167"}),
        (
            "The adjusted women",
            "annex-11",
            "population",
            {"area": "Cameroun Occidental", "sex": "female"},
            {"5-9": "75", "45-49": "18"},
        ),
    ],
)
def test_an_erratum_lapses_when_corrected(report, start, table, quantity, labels, ages):
    place = {"table": table, "quantity": quantity, **labels}
    assert standing(report, start)
    assert not standing(report, start, [(place | {"age": a}, to) for a, to in ages.items()])


def test_the_parities_lapse_when_they_are_ours(result, report):
    mends = [
        ({"table": table, "quantity": "parity", "age": age}, f"{ours:.2f}")
        for age in (f"{x}-{x + 4}" for x in range(15, 50, 5))
        for ours in [result.value("parity", area=SIX, age=age)]
        for table in ("table-25", "table-33")
    ]
    assert not standing(report, "The pooled parities", mends)


def test_each_corrected_input_is_what_its_erratum_works_out(result, report):
    (entry,) = [e for e in report.declared.errata if e.title.startswith("Damaged")]
    worked = {}
    for at, line in report.listed(entry).items():
        key, right = report.cells[at].key, Scope(report, entry.let, at).number(line.should)
        worked[key.area, key.sex, key.age] = right.value
    used = pd.read_csv(result.study.folder / "corrections.csv").set_index(["area", "sex", "age"])
    assert len(worked) == len(used) - 1  # Nord-Bénoué's girls in table 7 have their own erratum
    assert worked == pytest.approx(used["corrected"][list(worked)].to_dict(), abs=0.0005)


def test_no_result_reads_the_print(result, tmp_path):
    copy = shutil.copytree(result.study.folder, tmp_path / "copy")
    shutil.rmtree(copy / "printed")
    assert dg.run_study(copy).tables()["indicators"].equals(result.tables()["indicators"])


@pytest.mark.slow
def test_the_command_writes_the_fixed_tables(tmp_path):
    assert CliRunner().invoke(app, ["run", "cameroon", "--out", str(tmp_path)]).exit_code == 0
    people, values = (pd.read_csv(tmp_path / f"{n}.csv") for n in ("population", "indicators"))
    assert list(people) == ["scenario", "area", "year", "sex", "age", "population"]
    assert list(values) == ["scenario", "area", "year", "indicator", "value"]
    total = values.query("area == 'total'").set_index(["indicator", "scenario"])["value"]
    names = "population births deaths tfr grr nrr cbr cdr e0_male e0_female lotka_r"
    for name in [*names.split(), "grr_rele", "nrr_rele", "nrr_thomson"]:
        assert sorted(total[name].index) == ["adjusted", "observed"]
    sums = people.query("area == 'total' and year == 1964").groupby("scenario")["population"].sum()
    assert sums.tolist() == pytest.approx([5_224_000] * 2, rel=0.001)
    assert len(pd.read_csv(tmp_path / "ledger.csv")) > 5800
