"""Regions and districts in the report and its workbook."""

import csv
import io
from itertools import product

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import demography as dg
from demography.publish import percent
from demography.publish.exhibits.exploring.grid import _assumed, _overridden, _shifted, _stated
from demography.publish.report import area_sheets, levels, open_study
from demography.publish.report.building import write_results
from demography.studies.projection.size import Size

# The districts of a region are not next to each other, and one has its region's name.
PARENTS = {"Aba": "North", "Dora": "South", "Bele": "North", "Efa": "South", "Port": "Port"}
REGIONS = ["North", "South", "Port (region)"]
HEAD = """format = 1
kind = "projection"
title = "Test"
base_year = 2020
end_year = 2024
population = "population.csv"
fertility.tfr = 5
mortality = { model = "north", e0 = { male = 60, female = 63 } }
areas.parent = "region"
"""
FULL = """areas.assumptions = "sheet.csv"
areas.flows.table = "flows.csv"
areas.own.South.ratio.tfr = 0.8
areas.own.Aba.urban.share = 0.3
urban = { population = "urban.csv", growth_difference = 0.02 }
census = { coverage = 0.96, children = "reverse-survival", date = 2020-01-01, growth_rate = 0.03 }
derived.Teachers = { ages = "6-11", per = 40 }
target_groups.School = "6-11"
compare.Old = "old.csv"
scenarios.medium = {}
scenarios.low = { fertility.tfr = 4, split = "sprague" }
report.fr = { North = "Nord", Port = "Havre", region = "région" }
"""
TABLES = {
    "sheet": "area,tfr,e0,internal migration rate\nNorth,6,,\nAba,7,55,-0.01\nBele,5,62,\n",
    "flows": "origin,destination,migrants\nNorth,South,4000\n",
    "old": "area,year,population,under_five_mortality\nNorth,2022,3000000,0.1\n",
}


def write(folder, more):
    rows = [
        (region, name, sex, f"{age}-{age + 4}" if age < 80 else "80+", 1e5 * np.exp(-slope * age))
        for (name, region), slope in zip(PARENTS.items(), np.linspace(0.02, 0.04, 5), strict=True)
        for sex in ("male", "female")
        for age in range(0, 85, 5)
    ]
    people = pd.DataFrame(rows, columns=["region", "district", "sex", "age", "population"]).round()
    people.to_csv(folder / "population.csv", index=False)
    people["population"] *= np.repeat([0.3, 0, 0.2, 0.4, 0.9], 34)
    people.round().drop(columns="region").to_csv(folder / "urban.csv", index=False)
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    (folder / "study.toml").write_text(HEAD + more, "utf-8")
    return folder


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write(tmp_path_factory.mktemp("levels"), FULL)


@pytest.fixture(scope="module")
def result(study):
    return dg.run_study(study)


def rows_of(report, name):
    return list(csv.reader(io.StringIO(report.exhibits[f"tab-{name}"].file.lstrip("\ufeff"))))[1:]


def test_each_level_is_ranked_and_added_up_apart(read_report, study, result):
    report = read_report(study, only=("summary", "areas", "urban", "tables"))
    assert "has 3 regions and 5 districts" in report.page("summary")
    for regions in (True, False):
        sizes = result.by_area(regions=regions)
        growth = np.log(sizes.iloc[-1] / sizes.iloc[0]) / 4
        said = f"to {percent(growth.max(), 2)} ({growth.idxmax()})"
        assert said in report.page("summary") and said in report.page("areas")
    for name in ("regions", "region-towns", "region-population-1"):
        *parts, whole = rows = rows_of(report, name)
        assert [row[0] for row in rows] == [*REGIONS, "Total"]
        assert sum(float(row[2]) for row in parts) == pytest.approx(float(whole[2]))
    for name in ("areas", "area-towns", "district-population-1"):
        *parts, whole = rows_of(report, name)
        assert [row[:2] for row in parts[:3]] == [
            ["North", "Aba"],
            ["North", "Bele"],
            ["South", "Dora"],
        ]
        assert sum(float(row[3]) for row in parts) == pytest.approx(float(whole[3]))
    urban = result.population(area="Efa", residence="urban")[2024]
    assert float(rows_of(report, "area-towns")[3][3]) == pytest.approx(urban)
    assert rows_of(report, "stated") == [
        ["Fertility", "South", "Relative to the total", "study.toml"],
        ["Fertility", "North, Aba and Bele", "As a value", "sheet.csv"],
        ["Mortality", "Aba and Bele", "As a value", "sheet.csv"],
        ["Internal migrants", "Aba", "As a rate", "sheet.csv"],
    ]
    assert "No one is assumed" not in report.text and "the same fertility" not in report.text


@pytest.mark.parametrize(
    ("more", "said", "unsaid"),
    [
        ("", "the same fertility", "own assumptions"),
        ('areas.method = "ratio"\nareas.own.North.fertility.tfr = 6', "ratio method", "own assump"),
        ('areas.flows.table = "flows.csv"', "districts of one region", "move between districts"),
        (
            "areas.own.North.migration.net.male = 9",
            "move between districts",
            "What one place gains",
        ),
        (
            'areas.coherent = false\nareas.assumptions = "sheet.csv"',
            "is that of the region",
            "to the total,",
        ),
    ],
)
def test_the_chapter_says_only_what_the_study_does(read_report, tmp_path, more, said, unsaid):
    text = read_report(write(tmp_path, more), only="areas").text
    assert said in text and unsaid not in text


def test_long_tables_keep_the_most_populous_and_french_names_cover_regions(
    read_report, study, monkeypatch
):
    monkeypatch.setattr(levels, "MOST_PRINTED", 3)
    monkeypatch.setattr(levels, "MOST_SHOWN", 2)
    shown = read_report(study, "fr", only="zones").exhibits
    assert "Havre (région)" in shown["tab-regions"].body and "Nord" in shown["tab-areas"].body
    kept = [name for name in PARENTS if name in shown["tab-areas"].body]
    assert kept == ["Aba", "Dora"] and "Efa" in shown["tab-areas"].file


def test_the_base_is_the_census_at_mid_year_at_every_level(study, result):
    base = open_study(study).base
    for area in ("Aba", "North", "total"):
        stages = result.base_stages(area=area).sum().groupby("stage").sum()
        moved = stages["counted"] * stages["mid_year"] / stages["children"]
        assert base[area].sum().sum() == pytest.approx(moved)
        assert moved > 1.01 * stages["counted"]


def sheets_of(study, path):
    write_results(open_study(study), path / "results.xlsx")
    book = CalamineWorkbook.from_path(path / "results.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_workbook_has_every_level_and_table(study, result, tmp_path):
    book = sheets_of(study, tmp_path)

    def cell(sheet, labels, column):
        (row,) = (row for row in book[sheet][4:] if row[: len(labels)] == labels)
        return pytest.approx(row[book[sheet][3].index(column)], rel=1e-12)

    for labels in (["District", "South", "Efa"], ["Region", "North", "North"]):
        at, row = {"scenario": "low", "area": labels[-1]}, ["low", *labels]
        teachers, girls = result.derived(**at)["Teachers"], {"sex": "female", "ages": "5-9"}
        expected = {
            ("Areas",): result.population(**at),
            ("Areas by age", "Females", "5–9"): result.population(**at, **girls),
            ("Areas, indicators", "Births"): result.indicators(**at)["births"],
            ("Areas, target groups", "School"): result.population(ages="6-11", **at),
            ("Areas, urban and rural", "Rural"): result.population(residence="rural", **at),
            ("Areas by residence and age", "Urban", "Females", "5–9"): result.population(
                residence="urban", **at, **girls
            ),
            ("Areas, needs", "Teachers", "Number"): teachers,
            ("Areas, needs", "Teachers", "Yearly addition"): teachers.diff(),
        }
        for (sheet, *more), values in expected.items():
            assert cell(sheet, row + more, 2023) == values[2023]
        rebuilt = result.base_stages(**at)["children", "female"].loc[5:9].sum()
        assert (
            cell("Areas, adjusted base", [*row, "Females", "5–9"], "With children rebuilt")
            == rebuilt
        )
    low = {"scenario": "low"}
    start = result.population(**low)[2020]
    assert cell("Adjusted base", ["low", "Both sexes", "All ages"], "Moved to mid-year") == start
    assert cell("Needs", ["low", "Teachers", "Number"], 2024) == result.derived(**low).iloc[-1, 0]
    ours = 1000 * result.value("under_five_mortality", area="North", year=2022, **low)
    row = ["Old", "low", "Region", "North", "North", "Under-five mortality (‰)"]
    assert cell("Comparison", row, "Our figure") == ours
    assert cell("Comparison", row, "Gap (%)") == ours - 100


def test_sheets_that_are_too_large_say_what_they_keep(study, tmp_path, monkeypatch):
    monkeypatch.setattr(area_sheets, "MOST_CELLS", 30)
    book = sheets_of(study, tmp_path)
    for name in ("Areas by residence and age", "Areas, needs"):
        assert book[name][3][-2:] == [2020, 2024] and "Selected years" in book[name][1][0]
    assert book["Areas, adjusted base"][0][0].endswith("scenario “medium”")
    assert {row[1] for row in book["Comparison"][4:]} == {"medium"}
    assert "An extract" in book["Comparison"][1][0]


def test_the_estimate_of_size_counts_regions_and_their_tables(result):
    size, tables = Size.of(result.study, 0), result.tables()
    assert size.names == result.areas[:-1]
    for name in ("population", "residence", "base", "derived"):
        assert size.rows()[name] == len(tables[name])


def test_the_explorers_sliders_at_rest_give_the_study(study, result):
    at_rest = _shifted(_assumed(result, "low"), _stated(result, "low"), 0, 0)
    again = dg.run_study(_overridden(study, at_rest), scenarios=["low"])
    np.testing.assert_allclose(again.by_area(), result.by_area(scenario="low"), rtol=1e-6)


def test_the_workbook_has_the_intervals_of_every_area_group_and_need(study, tmp_path):
    view = open_study(study, "en", 20)
    write_results(view, tmp_path / "results.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "results.xlsx")
    whole, parts = (
        {
            tuple(row[: -len(view.result.years)]): row[-1]
            for row in book.get_sheet_by_name(name).to_python()
        }
        for name in ("Intervals, in detail", "Areas, intervals")
    )
    labels = {"population": "Population", "School": "Group: School", "Teachers": "Need: Teachers"}
    for (key, label), scenario in product(labels.items(), view.scenarios):
        for area in view.result.areas:
            expected = view.result.intervals(key, scenario=scenario, area=area).iloc[-1][0.9]
            level = "District" if area in PARENTS else "Region"
            where = () if area == "total" else (level, view.result.parents.get(area, area), area)
            found = (parts if where else whole)[scenario, *where, label, 90]
            assert found == pytest.approx(expected)
