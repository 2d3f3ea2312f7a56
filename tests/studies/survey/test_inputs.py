"""Absent inputs are skipped with a note, and wrong ones refused by their place."""

from datetime import date
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import demography as dg

OPTIONAL = ("rate", "parity", "mx", "surviving")


def noted(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize("kept", [c for n in range(4) for c in combinations(OPTIONAL, n)], ids=str)
def test_any_table_may_be_absent(truth, run, kept):
    survey = truth().survey()
    result = run({name: survey[name] for name in ("population", *kept)})
    found = result.tables()["indicators"]
    names = set(found["indicator"])
    assert np.isfinite(found["value"]).all()
    assert ("tfr" in names) == ("rate" in kept) != noted(result, "no fertility rates")
    assert ("nrr_rele" in names) == ("mx" in kept) != noted(result, "no death rates")
    assert ("lotka_r" in names) == ({"rate", "mx"} <= {*kept})
    assert ("pf_factor" in names) == ({"rate", "parity"} <= {*kept})
    assert noted(result, "age structure is skipped") != ({"rate", "mx"} <= {*kept})
    assert noted(result, "child survival method is skipped") == (
        "surviving" in kept and "parity" not in kept
    )


def test_a_pooled_rate_leaves_out_the_surveys_that_lack_it(truth, run):
    town = {"population": truth(3, 68).survey(25e4)["population"]}
    result = run({"Country": truth().survey(75e4), "Town": town})
    assert result.value("population") == pytest.approx(1e6)
    assert result.value("cbr") == result.value("cbr", area="Country")
    assert noted(result, "1 of the 2 surveys, which hold 75%")
    with pytest.raises(KeyError):
        result.value("tfr", area="Town")


def test_residents_uncovered_people_and_the_date(truth, run):
    details = {"date": date(2016, 7, 1), "growth_rate": 0.02, "residents": 9e5, "uncovered": 5e4}
    result = run(truth().survey(), surveys={"total": details})
    assert result.value("population") == pytest.approx(95e4 * 1.02**4)
    assert result.value("population", scenario="enumerated") == pytest.approx(1e6)


def test_people_of_unknown_age_are_spread(truth, run):
    counts = truth().survey()["population"]
    exact = run({"population": counts}).by_age()
    unknown = pd.DataFrame({"sex": ["male", "female"], "age": "unknown", "population": [1e4, 0]})
    found = run({"population": pd.concat([counts, unknown])}).by_age()
    assert np.allclose(found, exact * [1 + 1e4 / exact["male"].sum(), 1])


def test_a_first_group_from_age_14(truth, run):
    survey = truth().survey(ages=tuple(range(91)))
    exact, women = run(survey).value("asfr", age="15-19"), run(survey).by_age()["female"]
    survey["rate"].loc[0] = "14-19", exact * women.loc[15:19].sum() / women.loc[14:19].sum()
    assert run(survey).value("asfr", age="15-19") == pytest.approx(exact)


def test_results_beyond_a_methods_range_are_noted(truth, run):
    survey = truth(3, 68).survey()
    survey["rate"].loc[0, "rate"] = 1.1 * survey["rate"].loc[1, "rate"]
    result = run(survey, fertility={"multipliers": "brass"})
    assert noted(result, "outside Brass's table")
    assert noted(result, "cover life expectancies of 30 to 50 years")


def scaled(column, factor):
    return lambda frame: frame.assign(**{column: frame[column] * factor})


@pytest.mark.parametrize(
    ("table", "damage", "words"),
    [
        ("rate", scaled("rate", 1000), "per thousand"),
        ("rate", scaled("rate", 2.2), "per woman per year"),
        ("rate", scaled("rate", 0), "all zero"),
        ("rate", scaled("rate", -1), "negative"),
        ("rate", lambda frame: frame.drop(index=2), "age"),
        ("rate", lambda frame: frame[:5], "stop at age 39"),
        ("rate", lambda frame: frame[1:], "15"),
        ("parity", scaled("parity", 1000), "mean number"),
        ("mx", scaled("mx", 1000), "per thousand"),
        ("mx", lambda frame: frame.query("sex == 'male'"), "sex"),
        ("mx", lambda frame: frame.drop(index=range(11, 18)), "open group"),
        ("mx", lambda frame: frame.drop(index=[0, 1]), "birth"),
        ("surviving", scaled("surviving", 100), "proportion"),
        ("surviving", lambda f: f.assign(surviving=1 - f["surviving"]), "not the proportion dead"),
        ("population", lambda frame: frame.query("sex == 'male'"), "(?i)sex|female"),
    ],
)
def test_bad_tables_are_refused(truth, run, table, damage, words):
    survey = truth().survey()
    with pytest.raises(dg.InputError, match=words) as refusal:
        run(survey | {table: damage(survey[table])})
    assert refusal.value.file.name == f"{table}.csv"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"surveys": {"Nort": {}}}, "Did you mean 'North'"),
        ({"surveys": {"North": {"growth_rate": 2.5}}}, "0.025 for 2.5%"),
        ({"surveys": {"North": {"residents": 1000}}}, "not in thousands"),
        ({"surveys": {"North": {"residents": 0}}}, "residents"),
        ({"surveys": {"North": {"group": "North"}}}, "name of an area"),
        ({"surveys": {"North": {"date": date(1920, 7, 1)}}}, "over 25 years"),
        ({"surveys": {"North": {"date": "2019"}}}, "not a date"),
        ({"surveys": {"North": {"date": date(2019, 1, 1)}}, "mortality": None}, "rate of growth"),
        ({"fertility": {"sex_ratio_at_birth": 1.05}}, "105"),
        ({"fertility": {"factor_ages": [22]}}, "factor_ages"),
        ({"mortality": {"modle": "north"}}, "Did you mean 'model'"),
    ],
)
def test_bad_settings_are_refused(truth, run, settings, words):
    with pytest.raises(dg.InputError, match=words) as refusal:
        run({"North": truth().survey()}, **settings)
    assert refusal.value.file.name == "study.toml"


def test_a_table_of_an_unknown_survey_is_refused(truth, run):
    survey = truth().survey()
    with pytest.raises(dg.InputError, match="rate.csv.*Did you mean 'North'"):
        run({"North": {"population": survey["population"]}, "Nort": {"rate": survey["rate"]}})


def correction(**changes):
    line = {"file": "rate.csv", "age": "20-24", "printed": 0.03, "corrected": 0.3, "proof": "Sum."}
    return pd.DataFrame([line | changes])


def test_a_correction_is_applied_and_shown(truth, run):
    survey = truth().survey()
    survey["rate"].loc[1, "rate"] = 0.03
    result = run(survey | {"corrections": correction()})
    assert result.value("asfr", age="20-24") == result.inputs["fertility.rates"]["rate"][1] == 0.3
    assert result.tables()["corrections"]["proof"].tolist() == ["Sum."]
    assert noted(result, "corrections: 1")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "is read as"),
        ({"age": "60-64"}, "fits 0 rows"),
        ({"file": "population.csv"}, "fits 2 rows"),
        ({"file": "rates.csv"}, "Did you mean 'rate.csv'"),
    ],
)
def test_a_correction_must_fit_one_cell(truth, run, changes, words):
    with pytest.raises(dg.InputError, match=f"corrections.csv.*{words}"):
        run(truth().survey() | {"corrections": correction(**changes)})


def test_an_unknown_area_or_scenario_is_suggested(truth, run):
    result = run({"North": truth().survey()})
    with pytest.raises(dg.InputError, match="'North'"):
        result.indicators(area="north")
    with pytest.raises(dg.InputError, match="'adjusted'"):
        result.by_age(scenario="adjust")


def test_a_table_can_be_left_out_although_it_has_corrections(truth, run):
    result = run(truth().survey() | {"corrections": correction()}, fertility=None)
    assert noted(result, "does not read rate.csv")
    assert "corrections" not in result.tables()
