import numpy as np
import pandas as pd
import pytest

import demography as dg

MIGRATION = "[migration]\nnet.male = -50\nnet.female = { 2020 = 0, 2030 = 80 }\n"
OWN = "[areas.own.South]\nfertility.tfr = 7\nmortality.e0.male = 50\n"


def cube(result):
    """The population by area, the total last, then year, sex and age."""
    table = result.tables()["population"]
    return table.population.to_numpy().reshape(len(result.areas), len(result.years), 2, -1)


def assert_balanced(result, area):
    found = result.indicators(area=area)
    events = found.births - found.deaths + found.net_migration + found.get("adjustment", 0)
    if area == "total":
        events = found.births - found.deaths + found.net_migration
    np.testing.assert_allclose(found.population.diff()[1:], events[1:], atol=1e-7)


def test_the_tables_have_the_fixed_columns_and_the_census_as_their_base(study):
    census = study.census()
    tables = study.run("[urban]\nshare = 0.3\n[target_groups]\nSchool = '6-11'").tables()
    assert {name: " ".join(table) for name, table in tables.items()} == {
        "population": "scenario area year sex age population",
        "residence": "scenario area year residence sex age population",
        "indicators": "scenario area year indicator value",
        "target_groups": "scenario area year group population",
    }
    people = tables["population"].query("year == 2020 and area != 'total'")
    grouped = people.groupby(["area", "sex", people.age // 5 * 5]).population.sum()
    expected = census.groupby(["area", "sex", "age"]).population.sum()
    np.testing.assert_allclose(grouped, expected)
    school = tables["population"].query("6 <= age <= 11").groupby(["area", "year"]).population.sum()
    found = tables["target_groups"].groupby(["area", "year"]).population.sum()
    np.testing.assert_allclose(found, school)
    assert tables["indicators"].value.notna().all()


def test_a_value_governs_the_step_that_ends_in_its_year(study):
    found = study.run(fertility={"tfr": {2022: 0, 2023: 5, 2024: 0}}).indicators()
    assert found.births[found.births > 0].index.to_list() == [2023]
    assert found.e0_male[2025] == pytest.approx(59.5)


@pytest.mark.parametrize(
    "more",
    [
        "",
        MIGRATION + OWN,
        MIGRATION + "age_pattern = 'rogers-castro'\ntiming = 'halves'\n" + OWN,
        MIGRATION + "[areas]\ncoherent = false\n" + OWN + "migration.net.male = 9",
        "[areas.own.North]\ninternal_migration.net = { male = 90, female = 70 }",
        MIGRATION + "[areas]\nmethod = 'ratio'\nown.North.share_growth = 0.01",
    ],
)
@pytest.mark.parametrize("open_age", [60, 80, 100])
def test_areas_add_up_in_every_year_age_and_sex(study, more, open_age):
    study.census(open_age=open_age)
    result = study.run(more)
    people = cube(result)
    assert people.shape[-1] == open_age + 1
    assert people.min() >= 0
    np.testing.assert_allclose(people[:-1].sum(axis=0), people[-1], rtol=1e-9)
    for area in ["total"] if "ratio" in more else result.areas:
        assert_balanced(result, area)


def test_an_area_apart_is_the_projection_of_that_area_alone(study):
    apart = study.run("[areas]\ncoherent = false\n[areas.own.North]\nfertility.tfr = 7")
    study.census(areas=["North"])
    np.testing.assert_allclose(cube(apart)[0], cube(study.run(fertility={"tfr": 7}))[0])
    assert 4.2 < apart.value("tfr", year=2030) < 7


def test_coherence_keeps_the_nation_and_says_what_it_moved(study):
    plain, own = study.run(), study.run(OWN)
    np.testing.assert_allclose(cube(own)[-1], cube(plain)[-1])
    assert own.population(area="South")[2030] > plain.population(area="South")[2030]
    assert plain.notes == []
    assert "scaled to the total" in own.notes[0]
    births = [own.value("births", year=2030, area=area) for area in own.areas]
    assert sum(births[:-1]) == pytest.approx(births[-1])


def test_a_nation_with_its_own_table(study):
    study.census("nation.csv", areas=["all"], size=2)
    more = "[areas]\npopulation = 'population.csv'\n"
    scaled = study.run(more, population="nation.csv")
    apart = study.run(more + "coherent = false", population="nation.csv")
    np.testing.assert_allclose(cube(scaled)[:-1].sum(axis=0), cube(apart)[-1])
    assert "scaled" in scaled.notes[0]
    gap = apart.by_area().loc[2030].sum() / apart.population()[2030] - 1
    assert f"{gap:+.2%} in 2030" in apart.notes[0]


def test_internal_migration_nets_to_zero(study):
    result = study.run("[areas.own.'Île']\ninternal_migration.net = { male = 90, female = 70 }")
    moves = [result.value("net_migration", year=2025, area=area) for area in result.areas]
    assert moves[2:] == pytest.approx([160, 0])
    assert moves[0] < moves[1] < 0
    assert sum(moves) == pytest.approx(0, abs=1e-9)
    every = {name: {"internal_migration": {"net": {"male": 5}}} for name in result.areas[:-1]}
    assert "net to zero" in study.error(areas={"own": every})


def test_the_ratio_method_follows_the_trend_of_a_sex_ratio(study):
    plain = study.run("[areas]\nmethod = 'ratio'")
    now = plain.value("sex_ratio", year=2020, area="South")
    past = {"own": {"South": {"past_sex_ratios": {2000: now - 4, 2010: now - 1}}}}
    trended = study.run("[areas]\nmethod = 'ratio'", areas=past)

    def odds(result):
        south, north = (result.value("sex_ratio", year=2030, area=a) for a in ("South", "North"))
        return south / north

    assert odds(trended) / odds(plain) == pytest.approx((now + 2) / now)


def test_emigration_that_empties_cohorts_is_noted(study):
    result = study.run("[migration]\nnet.male = -20000")
    assert cube(result).min() >= 0
    assert "empties" in result.notes[0]
    assert result.indicators().unmet_emigration.sum() > 0
    assert_balanced(result, "total")


def test_a_young_open_group_barely_changes_the_total(study):
    census = dg.run_study("comoros").tables()["population"].query("year == 2025")
    census = census.query("area == 'total'")[["sex", "age", "population"]]
    census.to_csv(study.path / "population.csv", index=False)
    whole = study.run(end_year=2060)
    short = census.groupby(["sex", census.age.clip(upper=60)]).population.sum()
    short.to_csv(study.path / "population.csv")
    np.testing.assert_allclose(study.run(end_year=2060).population(), whole.population(), 0.002)


def test_a_census_is_moved_to_mid_year(study):
    moved = study.run("[census]\ndate = 2019-07-01\ngrowth_rate = 0.03")
    np.testing.assert_allclose(cube(moved), 1.03 * cube(study.run()), rtol=1e-4)


def test_urban_and_rural_sum_back_and_start_from_the_table(study):
    towns = study.census("towns.csv", areas=["all"], open_age=60, size=0.4)
    result = study.run("[urban]\npopulation = 'towns.csv'\ngrowth_difference = 0.02")
    urban, rural = (result.population(residence=each) for each in ("urban", "rural"))
    np.testing.assert_allclose(urban + rural, result.population())
    np.testing.assert_allclose(np.log(urban / rural).diff()[1:], 0.02)
    base = result.by_age(2020, residence="urban").male.loc[:55]
    np.testing.assert_allclose(base, towns.query("sex == 'male' and age < 60").population)
    study.census("towns.csv", areas=["all"], size=3)
    assert "towns.csv, male, age 0" in study.error("[urban]\npopulation = 'towns.csv'\nshare = 0.5")


def test_gains_begin_where_the_schedule_ends(study):
    found = study.run("gains = 2.5", end_year=2034).indicators()
    assert found.e0_male[[2030, 2034]].to_list() == pytest.approx([61, 63])
    assert found.e0_female[2034] == pytest.approx(70)
    assert "mortality.gains" in study.error("gains = 2.5", end_year=2120)


def test_hiv_lowers_the_life_expectancy_that_is_given(study):
    found = study.run("hiv.prevalence = { 2020 = 0, 2030 = 0.1 }").indicators()
    assert found.e0_female[2020] == pytest.approx(63)
    assert found.e0_without_aids_female[2030] == pytest.approx(63)
    assert found.e0_female[2030] < 60


def test_rates_of_a_model_table_give_the_models_projection(study):
    levels = {"male": 58, "female": 63}
    tables = {sex: dg.model_life_table("north", sex=sex, e0=e0).mx for sex, e0 in levels.items()}
    rates = pd.concat(tables, names=["sex"])
    rates.to_csv(study.path / "mx.csv")
    given, model = study.run(mortality={"rates": "mx.csv"}), study.run(mortality={"e0": levels})
    np.testing.assert_allclose(given.population(), model.population(), rtol=5e-4)
    (1000 * rates).to_csv(study.path / "mx.csv")
    assert "not per thousand" in study.error(mortality={"rates": "mx.csv"})


def test_a_fertility_pattern_is_interpolated_by_year(study):
    rows = "2022,20,100\n2022,25,0\n2026,20,0\n2026,25,100\n"
    study.write("pattern.csv", "year,age,percent\n" + rows)
    result = study.run(fertility={"age_pattern": "pattern.csv"})
    ages = result.indicators().mean_age_at_childbearing
    assert ages[[2020, 2023, 2030]].to_list() == pytest.approx([22.5, 23.75, 27.5])
    study.write("pattern.csv", "age,percent\n20-24,0.6\n25-29,0.4\n")
    assert "not proportions" in study.error(fertility={"age_pattern": "pattern.csv"})
    study.write("pattern.csv", "age,percent\n20-24,60\n30-34,40\n")
    assert "pattern.csv" in study.error(fertility={"age_pattern": "pattern.csv"})


def test_calibration_recovers_known_rates_area_by_area(study):
    truth = study.run(
        "[areas]\ncoherent = false\n" + OWN,
        fertility={"tfr": 5, "sex_ratio_at_birth": 103},
        mortality={"e0": {"male": 57}},
    )
    later = truth.tables()["population"].query("year == 2030 and area != 'total'")
    later[["area", "sex", "age", "population"]].to_csv(study.path / "later.csv", index=False)
    free = {"fertility": {"tfr": None}, "mortality": {"e0": None}}
    more = "[calibration]\nyear = 2030\npopulation = 'later.csv'\n[areas]\ncoherent = false\n"
    fitted = study.run(more, **free)
    for area, expected in ("North", [5, 57, 63, 103]), ("South", [7, 50, 63, 103]):
        assert fitted.calibrations[area].estimates.to_list() == pytest.approx(expected, abs=0.01)
    np.testing.assert_allclose(fitted.by_area(), truth.by_area(), rtol=1e-5)
    assert "bends the others" not in " ".join(fitted.notes)
    assert "bends the others" in " ".join(study.run(more, mortality={"e0": None}).notes)
    assert "counted twice" in study.error(more + MIGRATION, **free)


def test_indicators_agree_with_the_methods_and_the_counts(study):
    result = study.run()
    found, people = result.indicators().loc[2030], result.by_age(2030, width=1).sum(axis=1)
    table, daughters = result.life_table(2030, sex="female"), result.fertility_rates(2030) / 2.05
    assert found.nrr == pytest.approx(dg.net_reproduction_rate(daughters, table.Lx))
    assert found.lotka_r == pytest.approx(dg.lotka_r(daughters, table.Lx))
    assert found.grr == pytest.approx(4.2 / 2.05)
    assert found.dependency_ratio == pytest.approx(people.sum() / people.loc[15:64].sum() - 1)
    assert found.cbr == pytest.approx(found.births / result.population().loc[2029:].mean())
    with pytest.raises(KeyError):
        result.value("births", year=2020)
    with pytest.raises(dg.InputError, match="open group"):
        result.population(ages="75-84")


def test_the_assumed_migrants_are_given_back_exactly():
    assert dg.run_study("comoros").indicators().loc[2004, "net_migration"] == -(346 + 380.5)
