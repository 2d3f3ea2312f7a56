"""The chain recovers the rates of a population whose truth is known."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

TEN_FROM_0 = {"ages": tuple(range(0, 80, 10)), "mothers": (15, 20, 30, 40, 50)}
TEN_FROM_5 = {"ages": (0, 1, *range(5, 75, 10)), "mothers": (15, 25, 35, 45, 50)}
SINGLE = {"ages": tuple(range(91))}
NO_INFANTS = {"ages": tuple(range(0, 70, 5))}


@pytest.mark.parametrize("level", [(7, 34), (6, 45), (3, 68)])
@pytest.mark.parametrize(
    ("groups", "error", "years"),
    [
        ({}, 0.01, 0.1),
        (SINGLE, 0.01, 0.1),
        (NO_INFANTS, 0.015, 0.6),
        (TEN_FROM_5, 0.04, 0.6),
        (TEN_FROM_0, 0.06, 1),
    ],
)
def test_direct_measures_in_any_grouping(truth, run, level, groups, error, years):
    known = truth(*level)
    for _, found in run(known.survey(**groups)).indicators().items():
        assert found["population"] == pytest.approx(1e6)
        assert found["tfr"] == pytest.approx(known.tfr, rel=error)
        assert found["nrr"] == pytest.approx(known.nrr, rel=error)
        assert found["lotka_r"] == pytest.approx(known.r, abs=error / 25)
        assert found["e0_male"] == pytest.approx(known.e0["male"], abs=years)
        assert found["e0_female"] == pytest.approx(known.e0["female"], abs=years)
        # Last year's births are over this year's population, which costs half a year's growth.
        assert found["cbr"] == pytest.approx(known.cbr, rel=error + known.r / 2)


def test_indirect_measures(truth, run):
    known = truth()
    result = run(known.survey())
    found = result.indicators()["observed"]
    assert found["grr_rele"] == pytest.approx(6 / 2.05, rel=0.01)
    assert found[["nrr_rele", "nrr_thomson"]].tolist() == pytest.approx([known.nrr] * 2, rel=0.035)
    assert found[["cbr_0_4", "cbr_5_9"]].tolist() == pytest.approx([known.cbr] * 2, rel=0.01)
    q5 = 1 - sum(known.births[sex] * table.lx[5] for sex, table in known.tables.items())
    assert result.tables()["child_survival"]["q5"][1:].tolist() == pytest.approx([q5] * 6, rel=0.02)


def test_exact_reproduction_allows_for_the_age_at_interview(truth, run):
    known = truth()
    assert run(known.survey(**SINGLE)).value("lotka_r") == pytest.approx(known.r, abs=1e-4)


@pytest.mark.parametrize("groups", [{}, TEN_FROM_5])
def test_parities_restore_births_that_were_not_reported(truth, run, groups):
    found = run(truth().survey(reported=0.75, **groups)).indicators()
    assert found.loc["tfr"].tolist() == pytest.approx([4.5, 6], rel=0.035)
    assert found.at["pf_factor", "observed"] == pytest.approx(1 / 0.75, rel=0.035)


def test_the_stable_fit_undoes_misreported_ages(truth, run):
    known = truth()
    exact, survey = run(known.survey()).by_age(), known.survey()
    counts = survey["population"]
    counts.loc[counts["age"] == "10-14", "population"] -= 15_000
    counts.loc[counts["age"] == "25-29", "population"] += 15_000
    result = run(survey, surveys={"total": {"growth_rate": known.r}})
    assert result.by_age().at[10, "male"] == pytest.approx(exact.at[10, "male"] - 15_000)
    assert np.abs(result.by_age(scenario="adjusted") / exact - 1).loc[:70].max(axis=None) < 0.01


@pytest.mark.parametrize("method", ["arriaga", "carrier-farrag", "karup-king-newton", "none"])
def test_other_adjustments_keep_the_totals(truth, run, method):
    result = run(truth().survey(), structure={"method": method})
    assert np.allclose(result.by_age(scenario="adjusted").sum(), result.by_age().sum())
    assert result.value("e0", scenario="adjusted") == pytest.approx(result.value("e0"))


def test_graduation_removes_a_sawtooth(truth, run):
    survey = truth().survey()
    exact = run(survey).tables()["life_tables"].query("scenario == 'observed' and 10 < age < 75")
    survey["mx"]["mx"] *= np.tile([1, 1, *[1.25, 0.75] * 7, 1, 1], 2)
    tables = run(survey, mortality={"graduate": True}).tables()["life_tables"]
    errors = {
        scenario: np.abs(rows["mx"].to_numpy() / exact["mx"].to_numpy() - 1).mean()
        for scenario, rows in tables.query("10 < age < 75").groupby("scenario")
    }
    assert errors["adjusted"] < errors["observed"] / 3


@pytest.mark.parametrize("recipe", ["standard", "trapezoid"])
def test_supplied_mortality_replaces_only_its_own_groups(truth, run, recipe):
    survey = truth().survey(deaths=(0, 1, *range(5, 75, 5)))
    survey["adjusted_qx"] = pd.DataFrame({"sex": ["male"], "age": "1-4", "qx": 0.2})
    survey["adjusted_mx"] = pd.DataFrame({"sex": ["female"], "age": "20-24", "mx": 0.03})
    result = run(survey, mortality={"life_table": recipe})

    def both(quantity, sex, age):
        return [result.value(quantity, scenario=s, sex=sex, age=age) for s in result.scenarios]

    assert both("qx", "male", "1-4")[1] == pytest.approx(0.2, rel=1e-4)
    assert both("mx", "female", "20-24")[1] == pytest.approx(0.03)
    assert len(set(np.round(both("mx", "male", "20-24"), 12))) == 1


@pytest.mark.slow
def test_twenty_surveys_of_different_dates_and_groups(truth, run):
    known, surveys, details = truth(), {}, {}
    for n in range(20):
        years = n % 5 - 2
        groups = [{}, TEN_FROM_5, NO_INFANTS][n % 3]
        surveys[f"S{n}"] = known.survey(1e5 * np.exp(known.r * years), **groups)
        details[f"S{n}"] = {"date": date(2020 + years, 7, 1), "group": "AB"[n % 2]}
    result = run(surveys, surveys=details)
    assert result.groups == ["A", "B"]
    assert result.value("population") == pytest.approx(2e6, rel=1e-3)
    assert result.by_age().index.tolist() == [0, *range(5, 75, 10)]
    for scenario in result.scenarios:
        assert result.value("tfr", scenario=scenario) == pytest.approx(6, rel=0.025)
        assert result.value("e0_female", scenario=scenario) == pytest.approx(45, abs=0.3)
        for name in ("population", "births", "deaths"):
            sums = [
                sum(result.value(name, scenario=scenario, area=area) for area in areas)
                for areas in (result.surveys, result.groups, ["total"])
            ]
            assert sums == pytest.approx([sums[0]] * 3)


def test_pooled_rates_are_weighted_by_the_women_of_each_age(truth, run):
    result = run({"High": truth(7, 34).survey(3e5), "Low": truth(3, 68).survey(1e5)})
    for quantity in ("asfr", "parity"):
        values, weights = (
            [result.value(name, area=area, age="25-29") for area in result.surveys]
            for name in (quantity, "women")
        )
        assert result.value(quantity, age="25-29") == pytest.approx(np.average(values, 0, weights))


def test_populations_whose_groups_interlock_are_pooled_in_five_years(truth, run):
    known = truth()
    parts = {"A": known.survey(**TEN_FROM_0), "B": known.survey(**TEN_FROM_5)}
    pooled = run({name: {"population": part["population"]} for name, part in parts.items()})
    exact = run({"population": known.survey(2e6, **NO_INFANTS)["population"]})
    assert np.allclose(pooled.by_age(), exact.by_age(), rtol=0.05)
