"""The chapters on an adjusted census, on needs and on comparisons say what the results say."""

import re

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import demography as dg
from demography.messages import Message
from demography.publish import number, percent
from demography.publish.report import indicator, rounded
from tests.publish.report.test_french import assert_french
from tests.studies.projection import office

STUDY = """under_five = { 2020 = 0.09, 2032 = 0.06 }
[census]
coverage = "couverture.csv"
smoothing = "arriaga"
children = "reverse-survival"
date = 2020-03-01
growth_rate = 0.03
[migration]
rate = { 2021 = -0.002, 2032 = -0.001 }
[areas]
parent = "region"
own.Aba.urban.share = { 2021 = 0.3 }
[urban]
population = "urban.csv"
growth_difference = 0.02
[target_groups]
"Élèves" = "6-11"
[derived]
"Élèves" = { ages = "6-11", rate = { 2020 = 0.8, 2032 = 1.0 } }
"*Maîtres* <b>" = { ages = "6-11", rate = { 2020 = 0.8, 2032 = 1.0 }, per = 40 }
Actifs = { ages = "15-64", rate = "activite.csv" }
Centres = { per = 50000 }
[compare]
"Recensement `2030`" = { file = "recensement.csv", year = 2030 }
ONU = "onu.csv"
[scenarios.moyen]
[scenarios.bas]
fertility.tfr = { 2020 = 5.2, 2032 = 3 }
derived.Centres.per = 40000
"""


def write_office(folder):
    later = office.census().drop(columns=["urban", "region"])
    tables = {
        "couverture": "area,coverage\nNord,0.9\ntotal,0.96\n",
        "activite": "sex,age,rate\nM,15-24,55%\nM,25-64,90%\nF,15-24,40%\nF,25-64,70%",
        "recensement": later.assign(population=later["population"] * 1.35).to_csv(index=False),
        "onu": "year,population,tfr,net_migration\n"
        + "".join(f"{2020 + k},{6e6 * 1.027**k:.0f},{5 - k / 20},-9000\n" for k in range(13)),
    }
    return office.write(folder, STUDY, **tables)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_office(tmp_path_factory.mktemp("office"))


@pytest.fixture(scope="module")
def result(study):
    return dg.run_study(study, draws=20)


def rows(report, name):
    body = BeautifulSoup(report.exhibits[f"tab-{name}"].body, "html.parser")
    return [[cell.get_text() for cell in row] for row in body.select("tbody tr")]


def test_the_base_is_the_adjusted_census(study, result, read_report):
    report, census = read_report(study, only=("data", "assumptions")), office.census()
    said, counted = report.page("data"), census["population"].sum()
    covered = (census["population"] / np.where(census["region"] == "Nord", 0.9, 0.96)).sum()
    assert f"starts from a population of {number(result.population()[2020])} on" in said
    assert f"It counted {number(counted)} people" in said
    assert f"to have counted {percent(counted / covered)} of" in said
    assert f"adds {number(round(covered) - counted)} people" in said
    assert "as they stand" not in said and "structure unchanged" not in said
    totals = [counted, covered, covered]
    assert [row[3] for row in rows(report, "stages")[:3]] == [*map(number, totals)]
    north = census.loc[census["region"] == "Nord", "population"].sum()
    assert rows(report, "stages-regions")[0][:3] == ["Nord", number(north), number(north / 0.9)]
    assert [len(rows(report, name)) for name in ("stages-regions", "indices")] == [4, 9]
    assert "Whipple" not in report.text  # single ages that were split from groups have no heaping
    assert float(rows(report, "stage-indices")[2][2]) < float(rows(report, "stage-indices")[0][2])

    said = report.page("assumptions")
    assert "log-quadratic" in said and "family" not in said and "to 60.0‰ in 2032" in said
    assert "this rate rises from −2.0‰ in 2021 to −1.0‰ in 2032" in said
    assert rows(report, "migration")[-1][-1] == "−1.0"


@pytest.mark.parametrize("census", ["coverage = 0.8", "date = 2019-07-01\ngrowth_rate = 0.1"])
def test_a_census_with_no_date_or_nothing_else(make_study, read_report, census):
    study = make_study(f"[census]\n{census}", end=2021)
    said, people = read_report(study, only="data").page("data"), dg.run_study(study).population()
    assert f"starts from a population of {number(people[2020])} on" in said
    assert ("The count was taken" in said) == ("date" in census) != ("adjustment" in said)


def test_raked_areas_are_called_estimates(tmp_path, read_report):
    people = office.census()

    def margin(*keys):
        return people.groupby([*keys], sort=False)["population"].sum().to_csv()

    more = office.MODEL + '[areas]\nby_age = "ages.csv"\nby_sex = "sexes.csv"'
    tables = {"ages": margin("district", "age"), "sexes": margin("district", "sex")}
    study = office.write(tmp_path, more, population=margin("sex", "age"), **tables)
    report = read_report(study, only="data")
    assert "by sex and age are estimates" in report.page("data")
    assert "tab-indices" not in report.exhibits


def test_needs(study, result, read_report):
    report = read_report(study, only=("needs", "uncertainty"), draws=20)
    pupils = result.population(ages="6-11")[[2020, 2032]] * [0.8, 1]
    first, last = pupils / 40
    assert f"from {rounded(first)} in 2020 to {rounded(last)} in 2032" in report.page("needs")
    assert f"that is {rounded((last - first) / 12)} more each year" in report.page("needs")
    assert "*Maîtres*" not in report.page("needs").partition("By scenario")[0].partition("- ")[2]
    north = result.population(area="Nord")[2032] / 50_000
    assert rows(report, "needs-regions")[0][::4] == ["Nord", number(north, 1)]
    assert len(rows(report, "needs-districts")) == 9
    assert ["Centres", "bas", "All ages", "1", "40,000"] in rows(report, "needs-assumed")
    assert rows(report, "needs-rates-1")[1] == ["25–64", "0.900", "0.700"]
    # The target group of the same name has no rate, which shows in the base year.
    bands = report.exhibits["tab-needs-intervals"]
    start = re.search(r"Élèves,2020,[^,]*,[^,]*,([^,]*)", bands.file + bands.fuller)
    assert float(start[1]) == pytest.approx(pupils[2020], rel=0.04)
    assert len(rows(report, "needs-sources")) == 4


def test_needs_that_only_another_scenario_has(make_study, read_report):
    study = make_study("scenarios.medium = {}\nscenarios.plan.derived.Beds.per = 500", end=2021)
    report = read_report(study, only="needs")
    beds = dg.run_study(study).population()[2021] / 500
    assert "scenario “plan”" in report.page("needs")
    assert rows(report, "needs-scenarios") == [["medium", "–"], ["plan", number(beds)]]


def test_a_later_census_and_a_series(study, result, read_report):
    report, census = read_report(study, only="comparisons"), office.census()
    ours, theirs = result.population()[2030], 1.35 * census["population"].sum()
    assert f"a gap of {ours / theirs - 1:+.1%}".replace("-", "−") in report.page("comparisons")
    assert [row[0] for row in rows(report, "gaps-1-regions")] == [
        *dict.fromkeys(result.parents.values())
    ]
    boys = census.query("sex == 'male' and age == '0-4'")["population"].sum() * 1.35
    young = result.population(ages="0-4", sex="male")[2030]
    assert rows(report, "gaps-1-ages")[0][:3] == ["0–4", number(boys), number(young)]
    found = {(row[0], row[1]): row[2:] for row in rows(report, "gaps-2-indicators")}
    assert found["Total fertility (children per woman)", "2032"] == [
        "4.40",
        "4.20",
        "−4.5",
        "−0.20",
    ]
    assert found["Net migration", "2032"][2] == "–"


@pytest.mark.parametrize(
    ("gap", "said"),
    [(0, "agree to within 0.001%"), (0.00042, "widest gap is that of 2047 (+0.042%)")],
)
def test_a_long_series_with_gaps_near_zero(make_study, read_report, gap, said):
    study = make_study(end=2080)
    people = dg.run_study(study).population()
    (people / (1 + gap * pd.Series(people.index == 2047, people.index))).rename(
        "population"
    ).to_csv(study / "saved.csv")
    with (study / "study.toml").open("a") as file:
        file.write('compare.Saved = "saved.csv"')
    report = read_report(study, only="comparisons")
    years = [row[0] for row in rows(report, "gaps-1")]
    assert said in report.page("comparisons") and "##" not in report.page("comparisons")[-80:]
    assert len(years) <= 15 and ("2047" in years) == bool(gap)


def test_it_is_all_in_french(study, result, read_report):
    pages = ("resume", "hypotheses", "besoins", "incertitude", "comparaisons", "donnees")
    assert_french(read_report(study, "fr", pages, draws=20).text)
    keys = {key for area in result.areas for key in result.indicators(area=area)}
    assert "urban_share_assumed" in keys
    stems = {key.removesuffix("_assumed") for key in keys}
    assert [key for key in stems if not isinstance(indicator(key).title, Message)] == []
