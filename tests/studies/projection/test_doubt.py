"""The default spreads of a study, and what it is told of them."""

import numpy as np
import pandas as pd
import pytest

import demography as dg
from demography import resources
from demography.publish import edited
from demography.publish.report import open_study
from demography.publish.report.record import with_record
from demography.studies.projection.doubt import PARTS

NONE = dict.fromkeys(PARTS, 0)


@pytest.fixture
def run(study):
    study.census("large.csv", size=30)

    def run(draws=0, **overrides):
        loaded = dg.load_study(study.path, overrides={"population": "large.csv"} | overrides)
        return dg.run_study(loaded, draws=draws, seed=1)

    return run


def only(key):
    return {other: 0 for other in PARTS if other != key}


def margin(result, name="population", year=2030, **where):
    low, high = result.intervals(name, **where).loc[year, [0.1, 0.9]]
    return np.log(high / low) / 2


def test_the_spreads_are_the_manuals_formula(run):
    result = run(migration={"rate": 0.004})
    people, fit = result.population()[2020], resources.constants("spreads").set_index("spread")
    assert 1e6 < people < 1e8
    levels = np.array([(85 - 60.5) / 15, 5.2 / 3, people / 1e7, 1 + 0.004 / 0.002])
    wanted = fit.constant * (levels ** fit.iloc[:, 1:]).prod(axis=1)
    wanted["tfr"] = np.hypot(wanted.tfr_walk, wanted.tfr_trend)
    wanted["e0"] = np.hypot(wanted.e0_walk, wanted.e0_trend)
    found = result.spreads().query("source == 'measured'").value
    assert len(found) == 10
    assert found.to_dict() == pytest.approx(wanted[found.index].to_dict(), rel=0.03)


def test_death_rates_give_the_spreads_of_their_model(run, study):
    model = run()
    tables = {sex: model.life_table(2020, sex=sex).mx for sex in ("male", "female")}
    pd.concat(tables, names=["sex"]).rename("mx").to_csv(study.path / "mx.csv")
    own = run(mortality={"rates": "mx.csv"}).spreads().value
    assert own.to_dict() == pytest.approx(model.spreads().value.to_dict(), rel=0.01)


def test_the_draws_have_the_spreads_that_are_reported(run):
    result = run(5000, uncertainty={"base_tfr": 0})
    spreads = result.spreads().value
    assert margin(result, year=2020) == pytest.approx(1.28 * spreads.base_count, rel=0.06)
    assert margin(result, "tfr") == pytest.approx(1.28 * spreads.tfr, rel=0.06)
    assert margin(result, "population_65_plus", 2020) > 3 * margin(result, year=2020)


def test_a_stated_spread_keeps_its_meaning_beside_measured_ones(run):
    stated = {"base_count": 0.02, "base_tfr": 0, "tfr": 0.11}
    mixed, alone = run(50, uncertainty=stated), run(50, uncertainty=NONE | stated)
    pd.testing.assert_frame_equal(mixed.intervals("tfr"), alone.intervals("tfr"))
    for name in ("population_0_4", "population_65_plus"):
        assert margin(mixed, name, 2020) == pytest.approx(margin(alone, year=2020))
    sources = mixed.spreads().source
    assert sources[["tfr", "e0", "area_correlation"]].tolist() == [
        "stated",
        "measured",
        "judgement",
    ]
    assert not {"tfr_trend", "base_old", "urban_share"} & {*sources.index}


def test_quality_scales_only_the_unstated_spreads_of_the_base(run):
    usual = run(uncertainty={"base_e0": 1}).spreads()
    poor = run(uncertainty={"base_e0": 1, "data_quality": "poor"}).spreads()
    good = run(uncertainty={"base_e0": 1, "data_quality": "good"}).spreads()
    scaled = ["base_count", "base_children", "base_old", "base_tfr"]
    assert (good.value < usual.value)[scaled].all() and (usual.value < poor.value)[scaled].all()
    assert (poor.source[scaled] == "judgement").all()
    pd.testing.assert_frame_equal(poor.drop(scaled), usual.drop(scaled))


def test_a_sum_of_areas_is_as_unsure_as_the_nation(run, study):
    study.census("many.csv", [f"A{n}" for n in range(12)], size=30)
    given = {"population": "many.csv", "end_year": 2023}
    whole, summed = run(2500, **given), run(2500, areas={"coherent": False}, **given)
    assert margin(summed, year=2023) == pytest.approx(margin(whole, year=2023), rel=0.06)
    assert margin(summed, year=2023, area="A3") > 1.05 * margin(summed, year=2023)


def test_a_century_of_a_small_and_restless_population_stays_possible(run):
    e0 = {sex: {2020: 45, 2120: 88} for sex in ("male", "female")}
    given = {"population": "population.csv", "migration": {"rate": -0.02}, "mortality": {"e0": e0}}
    result = run(400, end_year=2120, uncertainty={"data_quality": "poor"}, **given)
    limits = {"e0_female": (15, 100), "tfr": (0.5, 10), "population_80_plus": (0, np.inf)}
    for name, (low, high) in limits.items():
        ends = result.intervals(name).to_numpy()
        assert low < ends.min() and ends.max() < high + 0.05


def test_settings_give_the_spreads_that_were_used_and_do_not_state_them(run):
    result = run(5, uncertainty={"tfr": 0.2})
    for settings in (result.study.settings, result.study.scenarios["base"]):
        read = {key: getattr(settings.uncertainty, key) for key in PARTS}
        assert read == result.spreads().value[list(PARTS)].to_dict()
    pd.testing.assert_frame_equal(dg.run_study(result.study).spreads(), result.spreads())
    report = open_study("comoros", draws=5)
    assert report.assumed.uncertainty.e0 == report.result.spreads().value.e0
    assert not edited(report.result)


def test_coverage_is_claimed_only_where_it_was_measured(run):
    held = dg.datasets.load_interval_coverage().in_80["un", "All", "measured", "population"]
    limits = ["does not apply", "simple rule", "Beyond that", "under a million", "judgement"]

    def said(**overrides):
        result = run(1, **overrides)
        assert f"{held:.0%} of cases" in (text := result.track_record()) and text in result.notes
        return [limit for limit in limits[:-1] if limit in text]

    assert said() == []
    assert said(end_year=2050) == ["simple rule"]
    assert said(end_year=2080) == ["simple rule", "Beyond that"]
    assert said(population="population.csv") == ["under a million"]
    for own in ({"tfr": 0.11}, {"data_quality": "good"}, {"start_year": 2025}):
        assert said(uncertainty=own) == ["does not apply"]
    assert limits[-1] in run().track_record()
    assert "no net migration" in run().track_record()
    assert "no net migration" not in run(migration={"rate": 0.001}).track_record()


def test_the_notes_give_each_scenarios_spreads(run):
    notes = run(1, scenarios={"a": {}, "b": {"uncertainty": {"tfr": 0.3}}}).notes
    a, b = (next(note for note in notes if note.startswith(f"Scenario {n}: Spreads")) for n in "ab")
    assert "states: tfr = 0.3." in b and "states" not in a and "area_correlation = 0.7" in a


def test_an_old_chapter_with_intervals_is_given_their_record(run):
    own = {"a.md": "result.intervals()", "b.md": "x.intervals(); x.track_record()", "c.md": ""}
    boxes = with_record({"a": "Edited."}, own, run())
    assert list(boxes) == ["a"] and boxes["a"].startswith("Edited.") and "of cases" in boxes["a"]
