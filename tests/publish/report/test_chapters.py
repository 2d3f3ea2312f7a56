"""The general chapters say what the numbers say, whatever the study."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demography as dg
from demography.publish import number, set_language
from demography.publish.report import change, directions, open_study, rounded, trend
from demography.publish.report.projected import milestones

EVERYTHING = """
migration.net = { male = -50, female = -40 }
urban.share = { 2020 = 0.3, 2050 = 0.2 }
target_groups = { Pupils = "6-11", Mothers = { ages = "15-49", sex = "female" } }
"""


def test_a_falling_population_is_never_said_to_rise(make_study, read_report):
    study = make_study(EVERYTHING, tfr=1.1, slope=0, areas=["North", "South"])
    report, people = read_report(study), dg.run_study(study).population()
    assert people.is_monotonic_decreasing
    said = f"falls from {rounded(people[2020])} in 2020 to {rounded(people[2050])} in 2050"
    assert f"The population {said}" in report.page("summary")
    assert f"a fall of {1 - people[2050] / people[2020]:.1%}" in report.page("results")
    assert "Deaths outnumber births in every year from 2021 to 2050" in report.page("results")
    assert "the population falls in every area" in report.page("areas")
    assert "The urban share falls from 30.0% in 2020 to 20.0% in 2050" in report.page("urban")
    assert re.search(r"replacement takes away [\d,]+ people", report.page("uncertainty"))
    assert not re.search("population (rises|grows)|a rise of|-fold", report.text)


def test_a_stationary_population_is_said_to_stay(make_study, read_report):
    study = make_study(end=2030, open_age=100, width=1)
    result = dg.run_study(study)
    lived = {sex: result.life_table(2020, sex=sex).Lx.loc[:100] for sex in ("male", "female")}
    table = pd.DataFrame(lived) * [5250, 5000]
    table.rename(index={100: "100+"}).to_csv(study / "population.csv", index_label="age")
    toml = study / "study.toml"
    for _ in range(3):  # the age pattern, and so replacement, moves with the level
        tfr, nrr = dg.run_study(study).indicators().loc[2020, ["tfr", "nrr"]]
        toml.write_text(re.sub("tfr = .*", f"tfr = {tfr / nrr}", toml.read_text()))
    report = read_report(study, only=("summary", "results", "data"))
    assert "The population stays at 630,000" in report.page("summary")
    assert "almost no change" in report.page("summary")
    assert "Births and deaths are about equal" in report.page("results")
    assert "the reported ages are very accurate" in report.page("data")


def test_what_a_study_lacks_is_left_out(make_study, read_report):
    report = read_report(make_study(end=2021, open_age=60, size=3))
    pages = [name.partition("-")[2] for name in report.prose]
    assert pages == ["", "summary", "data", "assumptions", "results", "uncertainty", "annex"]
    assert not re.search("[Ss]cenario|[Uu]rban|65\\+|[Tt]arget", report.text)
    assert re.search(r"number of births is \d+ in 2021", report.page("results"))
    assert "The open group, 60+, is projected" in report.page("annex")


def test_a_population_that_dies_out(make_study, read_report):
    more = EVERYTHING.replace("-50", "-5000").replace("-40", "-5000")
    report = read_report(make_study(more, tfr=0, size=100, areas=["A", "B"]), "fr")
    assert "à 0 en 2050" in report.page("resume")
    assert "L’émigration vide certaines générations" in report.page("annexe")


def test_many_areas_and_scenarios_are_shown_in_part_and_offered_whole(make_study, read_report):
    levels = {f"s{n}": 2 + n / 2 for n in range(8)}
    more = "".join(f"scenarios.{name}.fertility.tfr = {tfr}\n" for name, tfr in levels.items())
    areas = [f"District {n}" for n in range(220)]
    study = make_study(more + 'report.scenario = "s3"', end=2025, areas=areas)
    report = read_report(study, only=("summary", "areas", "tables"))
    ends = {name: dg.run_study(study, scenarios=name).population()[2025] for name in ("s0", "s3")}
    assert f"to {rounded(ends['s3'])} in 2025**" in report.page("summary")
    assert f"ranges from {rounded(ends['s0'])} (s0) to" in report.page("summary")
    assert report.exhibits["tab-areas"].body.count("District") == 30
    assert report.exhibits["tab-areas"].file.count("District") == 220
    assert report.exhibits["tab-area-population-1"].body.count("District") == 220
    drawn = re.findall(r">(s\d)<", report.exhibits["fig-summary"].file)
    assert len(drawn) == 6 and {"s0", "s3", "s7"} <= {*drawn}


def test_the_tables_hold_the_results(read_report):
    report, result = (
        read_report("comoros", only=("annex", "ages", "groups")),
        dg.run_study("comoros"),
    )
    assert (
        f">{number(result.by_area().loc[2003, 'Mwali'])}<"
        in report.exhibits["tab-area-ages-1"].body
    )
    girls = result.population(ages="5-9", sex="female")[2010]
    assert f">{number(girls)}<" in report.exhibits["tab-ages-female"].body
    assert f">{number(girls)}<" not in report.exhibits["tab-ages-male"].body
    voters = number(result.population(ages="18+")[2025])
    assert re.search(
        rf"Voters \(18\+\)(?:(?!<tr).)*>{voters}</td></tr>", report.exhibits["tab-groups"].body
    )


def test_an_edited_table_is_never_answered_from_memory(make_study):
    study = make_study()
    before = open_study(study).series("population")[2020]
    table = study / "population.csv"
    table.write_text(table.read_text().replace("0-4,100000", "0-4,200000"))
    assert open_study(study).series("population")[2020] == pytest.approx(before + 100_000)


@pytest.mark.parametrize(
    ("without", "pages"),
    [
        ((), ["fertility", "mortality", "growth"]),
        (("death_rates",), ["fertility", "mortality"]),
        (("fertility", "parities", "child_survival"), ["mortality", "growth"]),
        (("fertility", "parities", "child_survival", "death_rates"), []),
    ],
)
def test_a_survey_has_the_chapters_that_its_tables_allow(starter, read_report, without, pages):
    report = read_report(starter("survey", without=without))
    assert [name.partition("-")[2] for name in report.prose][4:-1] == pages
    assert ("Life expectancy at birth is" in report.text) == ("death_rates" not in without)
    assert ("Total fertility is" in report.text) == ("fertility" not in without)


@pytest.mark.parametrize("table", [{"width": 10, "open_age": 70}, {"open_age": 60, "size": 40}])
def test_a_survey_with_coarse_ages_or_few_people(make_study, starter, read_report, table):
    study = starter("survey", without=["death_rates"])
    (study / "population.csv").write_bytes((make_study(**table) / "population.csv").read_bytes())
    report = read_report(study, only=("data", "structure"))
    assert ("accuracy index, which" in report.page("data")) == ("width" not in table)
    assert f">{table['open_age']}+<" in report.exhibits["tab-structure"].body


def test_the_imaginary_survey_recovers_the_fertility_it_was_made_with(starter):
    tfr = dg.run_study(starter("survey")).indicators().loc["tfr"]
    assert tfr["observed"] == pytest.approx(0.9 * 5.5, abs=0.03)
    assert tfr["adjusted"] == pytest.approx(5.5, abs=0.1)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('report.scenario = "mean"', "There is no scenario 'mean'"),
        ('report.en = { North = "South" }', "the same name"),
        ('report.fr = { North = "Nord", South = "Nord" }', "given twice"),
    ],
)
def test_faults_in_the_report_table_are_named(make_study, more, message):
    with pytest.raises(dg.InputError, match=message):
        open_study(make_study(more, areas=["North", "South"]))


@given(st.lists(st.integers(0, 5000), min_size=2, max_size=12), st.sampled_from(["en", "fr"]))
def test_each_verb_of_a_trend_agrees_with_the_numbers_that_it_quotes(values, language):
    set_language(language)
    path = pd.Series(values, range(2000, 2000 + len(values)))
    said = re.sub(r"(?<=\d)[,\u202f](?=\d)", "", trend(path))
    points = [(int(n), int(year)) for n, year in re.findall(r"(\d+) [ie]n (\d+)", said)]
    verbs = re.findall("rises|falls|augmente|diminue", said)
    assert all(path[year] == value for value, year in points)
    assert verbs or (values[0] == values[-1] and np.ptp(values) <= 0.01 * values[0])
    assert len({*values}) > 1 or not verbs
    for verb, (before, _), (after, _) in zip(verbs, points, points[1:], strict=False):
        assert after > before if verb in ("rises", "augmente") else after < before


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ([14.7, 14.5, 18.1], "rises from 14.7 in 0 to 18.1 in 2"),
        ([29.0, 29.1, 28.2], "falls from 29.0 in 0 to 28.2 in 2"),
        ([29.0, 29.1, 29.0], "stays close to 29.0"),
        ([60.0, 61.0, 60.1], "rises from 60.0 in 0 to 61.0 in 1, then falls to 60.1 in 2"),
        ([3.1, 2.2, 2.8], "falls from 3.1 in 0 to 2.2 in 1, then rises to 2.8 in 2"),
    ],
)
def test_a_trend_names_only_the_turns_that_matter(values, said):
    assert trend(pd.Series(values), "{:.1f}".format) == said


@given(st.integers(1, 300), st.integers(1900, 2100))
def test_tables_show_both_ends_and_few_years_between(length, first):
    years = milestones(range(first, first + length + 1))
    assert years == sorted({*years}) and len(years) <= 7
    assert (years[0], years[-1]) == (first, first + length)


def test_changes_from_nothing_and_among_areas():
    assert trend(pd.Series([630_499, 630_501])) == "stays close to 630,000"
    assert (change(0, 5), change(0, 0)) == ("a rise from zero", "almost no change")
    assert directions(pd.Series([0, 9, 9]), pd.Series([0, 9, 3])).endswith(
        "falls in 1 area and is steady in 2 areas."
    )
