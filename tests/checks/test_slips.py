"""Slips in a projection's study.toml and base are doubted, at their key."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import demography as dg
from demography.cli import app
from demography.publish import build_report
from demography.publish.report import open_study

CASES = Path(__file__).with_name("cases")
AREAS = "no-central-scenario"  # three areas and three scenarios, all sound


def doubts(study):
    return dg.audit(study).query("level != 'note'")


def edited(tmp_path, case, old="", new="", more=""):
    shutil.copytree(CASES / case, tmp_path, dirs_exist_ok=True)
    text = (tmp_path / "study.toml").read_text("utf-8")
    assert old in text
    (tmp_path / "study.toml").write_text(text.replace(old, new, 1) + "\n" + more, "utf-8")
    return tmp_path


def said(study, check):
    return [
        f"{row.place}: {row.message}" for row in doubts(study).itertuples() if row.check == check
    ]


@pytest.mark.parametrize("case", ["sound", AREAS])
def test_sound_studies_raise_no_doubt(case):
    assert doubts(CASES / case).empty


@pytest.mark.parametrize(
    ("case", "check", "words"),
    [
        ("regional-fertility", "scaled_tfr", ["own.Nord.fertility.tfr:", "4.06, where 7.00"]),
        ("regional-tfr-0.35", "tfr", ["areas.own.Capitale.fertility.tfr:", "0.35"]),
        ("emptied-regions", "emptied", ["Capitale.internal_migration.net:", "empty Île-Verte"]),
        ("mistyped-year", "year", ["fertility.tfr:", "2505", "Did you mean 2055?"]),
        ("year-before-base", "year", ["fertility.tfr:", "2005", "Did you mean 2050?"]),
        ("mistyped-base-year", "late_start", ["base_year:", "2005", "2025"]),
        ("scenario-end-only", "scenario_start", ["scenarios.low.fertility.tfr:", "2.7", "4.8"]),
        ("scenarios-alike", "scenarios_alike", ["scenarios.low:", "medium"]),
    ],
)
def test_the_sample_slips(case, check, words):
    first = said(CASES / case, check)[0]
    assert [each for each in words if each not in first] == []


@pytest.mark.parametrize(
    ("old", "new", "check", "words"),
    [
        (
            "2055 = 2.6",
            "2055 = 0.26",
            "tfr",
            "scenarios.basse.fertility.tfr: Total fertility is 0.26",
        ),
        ("2055 = 70", "2055 = 86", "e0_gap", "mortality.e0: Women's life expectancy less men's"),
        ("2055 = 66", "2550 = 66", "year", "mortality.e0.male: The year 2550"),
        ("2025 = 58", "1025 = 58", "year", "Did you mean 2025?"),
        ("2025 = 58,", "2025 = 58, 2004 = 62,", "year", "Did you mean 2040?"),
        ("2055 = 0.5", "2255 = 0.5", "year", "urban.share: The year 2255"),
        ("2055 = 2.2", "2505 = 2.2", "year", "areas.own.Capitale.fertility.tfr: The year"),
        (
            "2025 = 62",
            "2052 = 62",
            "late_start",
            "mortality.e0.female: The first year is 2052",
        ),
        ("male = 900", "male = 1.500", "thousands_point", "net.male: 1.500 is read as 1.5"),
        ("male = 900", "male = { 2030 = -12.000 }", "thousands_point", "write -12000"),
        ("male = 900", "male = -30000", "cohorts_emptied", "whole cohorts of Capitale"),
        ("male = 900", "male = 9000", "migrants_sexes", "average 9,000 males and 800 females"),
        ("male = 900", "male = { 2035 = 900 }", "late_start", "net.male: The first year is 2035"),
        ("2055 = 2.6", "2055 = 7.2", "course_tfr", "scenarios.basse.fertility.tfr:"),
        ("2025 = 58, 2055 = 66", "2025 = 66, 2055 = 58", "course_e0", "changed by -8.0 years"),
        ("2055 = 0.5", "2055 = 0.05", "pace_urban", "urban.share:"),
        ("2055 = 3.8", "2055 = 2.3", "scenario_order", "basse ends with more people than haute"),
        ("internal_migration", "migration", "areas_migrants", "add up to 1,700"),
        (
            "fertility.tfr = { 2025 = 3.5",
            "mortality.e0.male = 75\nfertility.tfr = { 2025 = 3.5",
            "scaled_e0",
            "Capitale.mortality.e0.male:",
        ),
        (
            "fertility.tfr = { 2025 = 3.5",
            "mortality.e0.male = 35\nfertility.tfr = { 2025 = 3.5",
            "e0_gap",
            "Capitale.mortality.e0:",
        ),
        ("2025 = 3.5,", "2025 = 3.5, 2026 = 5.5,", "pace_tfr", "Capitale.fertility.tfr:"),
        (
            "[scenarios.tendancielle]",
            "[scenarios.tendancielle]\n[scenarios.x]\nurban.share = 0.5",
            "scenario_start",
            "urban share",
        ),
    ],
)
def test_a_slip_is_doubted_once_at_its_key(tmp_path, old, new, check, words):
    found = said(edited(tmp_path, AREAS, old, new), check)
    assert len(found) == 1 and words in found[0], found


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2050 = 3.2", "2100 = 2.1"),
        ("[mortality]", "[migration]\nnet.male = { 2035 = 0, 2050 = -500 }\n[mortality]"),
        ("2025 = 4.8", "1990 = 6.5, 2010 = 5.6, 2025 = 4.8"),
        ("2025 = 4.8, 2050 = 3.2", "2050 = 3.2, 2025 = 4.8"),
        ("e0.male = { 2025 = 60, 2050 = 68 }", "gains = 1\ne0.male = { 2010 = 57, 2020 = 60 }"),
        ("[mortality]", "[migration]\nnet = { male = -726.5, female = 1500 }\n[mortality]"),
        ("[mortality]", "[scenarios.a]\n[scenarios.b]\nuncertainty.tfr = 0.2\n[mortality]"),
    ],
)
def test_what_only_looks_like_a_slip_passes(tmp_path, old, new):
    assert doubts(edited(tmp_path, "sound", old, new)).empty


@pytest.mark.parametrize(
    ("years", "words"),
    [((2025, 2150), "Did you mean 2050?"), ((2045, 2050), "holds from 2025"), ((2025, 2050), None)],
)
def test_the_years_of_a_table_of_rates(tmp_path, years, words):
    rates = [
        dg.model_life_table("north", sex=sex, e0=e0).to_frame().assign(sex=sex, year=year)
        for year, e0 in zip(years, (60, 65), strict=True)
        for sex in ("male", "female")
    ]
    study = edited(tmp_path, "sound")
    pd.concat(rates)[["year", "sex", "mx"]].to_csv(study / "mx.csv")
    found = doubts(dg.load_study(study, overrides={"mortality": {"rates": "mx.csv"}}))
    assert [words in row.message and row.file.endswith("mx.csv") for row in found.itertuples()] == (
        [True] if words else []
    )


def with_base(tmp_path, change):
    path = edited(tmp_path, "sound") / "population.csv"
    table = pd.read_csv(path, index_col="age").astype(float)
    change(table)
    table.round().to_csv(path)
    return tmp_path


def times(ages, factor):
    def change(table):
        table.loc[ages] *= factor

    return change


@pytest.mark.parametrize(
    ("change", "check", "words"),
    [
        (times(["0-4"], 0.72), "base_children", "children under 5"),
        (times(["80+"], 3), "very_old", "are 80 or more"),
        (
            times(["10-14", "20-24", "30-34", "40-44", "50-54", "60-64"], 1.3),
            "accuracy",
            "highly inaccurate",
        ),
    ],
)
def test_a_poor_base(tmp_path, change, check, words):
    assert words in said(with_base(tmp_path, change), check)[0]


@pytest.mark.parametrize(("name", "alike"), [("ILE VERTE", True), ("Île-Verte 2", False)])
def test_areas_that_differ_only_in_case_or_accents(tmp_path, name, alike):
    path = edited(tmp_path, "regional-fertility") / "population.csv"
    path.write_text(path.read_text("utf-8").replace("Nord", name), "utf-8")
    assert bool(said(path, "area_names")) == alike


@pytest.mark.parametrize(("name", "doubted"), [("Tchad", True), ("Capitale", False)])
def test_a_nation_beside_some_of_its_regions(tmp_path, name, doubted):
    rows = [f"{age}-{age + 4},{900 - 9 * age},{910 - 9 * age}" for age in range(0, 100, 5)]
    rows = [f"Nord,{row}" for row in rows] + [f"{name},{row.replace(',', ',1')}" for row in rows]
    (path := tmp_path / "people.csv").write_text("\n".join(["area,age,male,female", *rows]))
    path.write_text(path.read_text().replace("95-99", "95+"))
    assert bool(said(path, "area_total")) == doubted


@pytest.mark.parametrize(
    ("year", "more", "doubted"),
    [
        (2019, "", True),
        (2025, "", False),
        (2024, "[census]\ndate = 2024-11-01\ngrowth_rate = 0.02", False),
    ],
)
def test_a_table_dated_otherwise(tmp_path, year, more, doubted):
    path = edited(tmp_path, "sound", more=more) / "population.csv"
    pd.read_csv(path).assign(year=year).to_csv(path, index=False)
    assert bool(said(tmp_path, "table_year")) == doubted


def test_with_no_main_scenario_the_report_takes_the_middle_one(tmp_path):
    report = open_study(CASES / AREAS)
    assert report.scenario == "tendancielle" and "middle" in report.choice
    named = edited(tmp_path, AREAS, "[report]", '[report]\nscenario = "haute"')
    assert open_study(named).scenario == "haute"


def test_the_advice_for_a_misplaced_key_works(tmp_path):
    study = edited(tmp_path, AREAS, "fertility.tfr = { 2025 = 3.5", "tfr = { 2025 = 3.5")
    assert "under [areas.own.Capitale.fertility]" in said(study, "input")[0]
    study = edited(tmp_path, AREAS, "internal_", "split = 'beers'\ninternal_")
    assert "an area cannot have its own. Remove it here." in said(study, "input")[0]


@pytest.mark.parametrize("case", ["sound", "mistyped-year", "extra-zero"])
def test_run_says_how_many_doubts_there_are(tmp_path, case):
    done = CliRunner().invoke(app, ["run", str(CASES / case), "--out", str(tmp_path)])
    counted = re.findall(r"raise (\d+) doubts?\. Read \w+ with: demography check", done.output)
    count = len(doubts(CASES / case))
    assert done.exit_code == 0 and counted == [str(count)] * (case != "sound")


@pytest.mark.slow
def test_report_says_so_too(tmp_path):
    notes = build_report(CASES / "year-before-base", tmp_path, language="fr")
    assert notes[-1].startswith("Les contrôles soulèvent 1 doute")


@pytest.mark.parametrize(
    ("unit", "level"), [("Unité : milliers", "doubt"), ("En milliers", "refused")]
)
def test_a_study_still_runs_on_a_table_that_is_only_suspect(tmp_path, unit, level):
    path = edited(tmp_path, "sound") / "population.csv"
    path.write_text(f"{unit}\n{path.read_text('utf-8')}", "utf-8")
    found = doubts(tmp_path).iloc[0]
    assert found.level == level and "scale = 1000" in found.message and "A1" in found.place
    assert doubts(path).level.tolist() == ["refused"]
