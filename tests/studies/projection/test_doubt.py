"""The default spreads of a study, and what it is told of them."""

import itertools
import re
import tomllib

import numpy as np
import pandas as pd
import pytest

import demography as dg
from demography import resources
from demography.messages import shown
from demography.projection.spreads import measured, shipped
from demography.publish import edited
from demography.publish.report import open_study
from demography.publish.report.record import round_quantiles, with_record
from demography.studies.projection.doubt import PARTS
from demography.studies.projection.settings import Uncertainty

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
        assert f"{held:.0%} of cases" in (text := result.track_record())
        assert text in " ".join(result.notes)
        return [limit for limit in limits[:-1] if limit in text]

    assert said() == []
    assert said(end_year=2050) == ["simple rule"]
    assert said(end_year=2080) == ["simple rule", "Beyond that"]
    assert said(population="population.csv") == ["under a million"]
    for own in ({"tfr": 0.11}, {"data_quality": "good"}, {"start_year": 2025}):
        assert said(uncertainty=own) == ["does not apply"]
    assert limits[-1] in run().track_record()
    assert "no net migration" in run().track_record()
    assert "no net migration" in run(migration={"net": {"male": 1, "female": 0}}).track_record()
    assert "no net migration" not in run(migration={"rate": 0.001}).track_record()


def test_the_record_has_its_failures_and_its_horizon(run):
    held = dg.datasets.load_interval_coverage().in_80.xs("measured", level=2)
    text, total = run().track_record(), held.xs("population", level=2)
    assert f"{total['un', 'Asia, Oceania']:.0%} to {total['un', 'Latin America']:.0%}" in text
    assert f"in {held['un', 'Asia, Oceania', 'population_0_14']:.0%} to" in text
    assert f"only {total['simple', '2005 to 2020']:.0%} of cases after 15 years" in text
    assert "needs, births and deaths are untested" in text


def test_the_notes_give_shared_spreads_once_and_in_words(run):
    notes = run(1, scenarios={"a": {}, "b": {"uncertainty": {"tfr": 0.3}}}).notes
    a, b = (next(note for note in notes if note.startswith(f"Scenario {n}: Spreads")) for n in "ab")
    assert b.endswith("states: drift of fertility in ten years 30.0%.")
    assert a.endswith("% (trend included).") and "base population" not in a
    text = " ".join(notes)
    assert text.count("correlation between areas 0.70") == text.count("By continent") == 1
    assert "Scenario b: A stated spread replaces" in text and "no error of trend" in text
    assert " = " not in text


def test_the_errors_by_age_that_base_count_removes_can_be_put_back(run):
    usual = run(2500, end_year=2021)
    count = {"base_count": float(usual.spreads().value.base_count)}
    (note,) = (each for each in run(1, uncertainty=count).notes if " = " in each)
    typed = re.findall(r"\w+ = [\d.]+", note)
    assert typed == re.findall(r"\w+ = [\d.]+", shown(note, "fr")) and len(typed) == 2
    back = run(2500, end_year=2021, uncertainty=count | tomllib.loads("\n".join(typed)))
    assert not any(" = " in each for each in back.notes)
    for name in ("population", "population_0_4", "population_65_plus"):
        assert margin(back, name, 2020) == pytest.approx(margin(usual, name, 2020), rel=0.12)


def test_a_stated_error_of_the_old_is_normal_and_belongs_to_the_base(run):
    result = run(2500, end_year=2021, uncertainty=NONE | {"base_old": 0.05})
    ends = np.log(result.intervals("population_65_plus").loc[2020].to_numpy())
    people = result.by_age(2020, width=1).sum(axis=1)
    taken_back = np.average(np.clip((people.index - 39.5) / 20, 0, 1), weights=people)
    assert ends[3] - ends[1] == pytest.approx(2 * 1.28 * 0.05 * (1 - taken_back), rel=0.06)
    assert (ends[4] - ends[0]) / (ends[3] - ends[1]) == pytest.approx(1.96 / 1.28, rel=0.06)
    assert result.sensitivity("population_65_plus").share.base_count == 1
    sources = run(uncertainty={"base_old": 0.05}).spreads().source
    assert sources[["base_count", "base_children"]].eq("measured").all()


def test_any_measured_spread_may_be_stated():
    for levels in itertools.product((5 / 15, 40 / 15), (0.4, 7 / 3), (0.1, 10), (1, 26)):
        found = measured(np.array(levels), shipped(), "poor")._asdict()
        found |= {
            key: np.hypot(found[f"{key}_walk"], found[f"{key}_trend"]) for key in ("tfr", "e0")
        }
        stated = {key: float(found[key]) for key in PARTS}
        assert Uncertainty(**stated).model_dump(exclude_unset=True) == stated


def test_late_migration_has_the_spread_of_early_migration(run):
    late, early = (
        run(end_year=2050, migration={"rate": rate}).spreads().value.migration
        for rate in ({2035: 0, 2036: 0.02}, {2035: 0.02, 2036: 0})
    )
    assert late == pytest.approx(early, rel=0.01) and late > 3 * run().spreads().value.migration


def test_the_notes_say_when_the_draws_empty_a_place(run):
    phrases = ["too wide to plan on", "all but empty", "have no interval from"]
    assert not any(phrase in " ".join(run(200).notes) for phrase in phrases)
    leaving = -run().population()[2020] / 30
    result = run(200, end_year=2050, migration={"net": {"male": leaving, "female": leaving}})
    for text in (" ".join(result.notes), result.track_record()):
        assert all(phrase in text for phrase in phrases)
    year = int(re.search(r"no interval from (\d+)", text)[1])
    table = result.tables()["intervals"].query("area == 'total'").groupby("year").size()
    assert table[year] < table[year - 1] == table[2021]


def test_quantiles_are_rounded_by_the_width_of_their_interval():
    rows = [[570, 8_549, 61_215], [9_876_543, 9_912_345, 9_954_321], [1234.5] * 3, [0, 0.123, 4.56]]
    found = round_quantiles(pd.DataFrame(rows, columns=[0.025, 0.1, 0.9]))
    wanted = [[570, 8_500, 61_000], [9_877_000, 9_912_000, 9_954_000], [1234.5] * 3, [0, 0.12, 4.6]]
    np.testing.assert_allclose(found, wanted)


def test_an_old_chapter_with_intervals_is_given_their_record(run):
    own = {"a.md": "result.intervals()", "b.md": "x.intervals(); x.track_record()", "c.md": ""}
    boxes = with_record({"a": "Edited."}, own, run())
    assert list(boxes) == ["a"] and boxes["a"].startswith("Edited.") and "of cases" in boxes["a"]
