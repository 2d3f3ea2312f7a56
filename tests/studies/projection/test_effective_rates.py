"""A coherent area's rates are those behind its births and deaths."""

import numpy as np
import pytest

import demography as dg

AREAS = ("North", "South", "Île")


def own(seed):
    rng = np.random.default_rng(seed)
    return {
        area: {
            "fertility": {"tfr": rng.uniform(2, 8), "sex_ratio_at_birth": rng.uniform(101, 112)},
            "mortality": {"e0": {"male": rng.uniform(40, 75), "female": rng.uniform(45, 80)}},
        }
        for area in AREAS
    }


@pytest.mark.parametrize(("seed", "open_age"), [(0, 80), (1, 100), (2, 90)])
def test_one_step_at_the_rates_shown_gives_the_births_and_deaths_shown(study, seed, open_age):
    study.census(open_age=open_age)
    result = study.run(areas={"own": own(seed)})
    for area in AREAS:
        shown, before = (
            result.indicators(area=area).loc[2026],
            result.by_age(2025, width=1, area=area),
        )
        fertility = result.fertility_rates(2026, area=area)
        tables = [result.life_table(2026, sex=sex, area=area) for sex in ("male", "female")]
        assert fertility.sum() == pytest.approx(shown["tfr"])
        assert [t.e0 for t in tables] == pytest.approx(shown[["e0_male", "e0_female"]].tolist())
        assert all((np.diff(t.lx) <= 0).all() and len(t.lx) == 101 for t in tables)
        after = result.by_age(2026, width=1, area=area)
        assert fertility @ (before + after)["female"] / 2 == pytest.approx(
            shown["births"], rel=2e-3
        )

        deaths, boys = 0, shown["sex_ratio_at_birth"] / (100 + shown["sex_ratio_at_birth"])
        for table, people, share in zip(tables, before.T.to_numpy(), (boys, 1 - boys), strict=True):
            Lx = table.Lx.to_numpy()
            risks = 1 - Lx[1 : open_age + 1] / Lx[:open_age]
            last = Lx[open_age] / Lx[open_age:].sum()
            if open_age == 100:
                risks[-1] = last = Lx[99] / Lx[99:].sum()
            deaths += people @ [*risks, last] + share * shown["births"] * (1 - Lx[0])
        # The table keeps the years lived in the open group, but not exactly those of its first age.
        assert deaths == pytest.approx(shown["deaths"], rel=1e-3)


def test_areas_that_all_assume_the_same_have_the_nations_rates(study):
    same = {"fertility": {"tfr": 7}, "mortality": {"e0": {"male": 45, "female": 50}}}
    result = study.run(areas={"own": dict.fromkeys(AREAS, same)})
    nation, north = result.indicators(), result.indicators(area="North")
    np.testing.assert_allclose(north["e0_male"], nation["e0_male"], rtol=1e-9)
    for name in ("under_five_mortality", "infant_mortality", "tfr", "nrr"):
        np.testing.assert_allclose(north[name], nation[name], rtol=0.01)
    assert set(north["tfr_assumed"].round(9)) == {7} and north["e0_male_assumed"].iloc[
        0
    ] == pytest.approx(45)
    assert result.fertility_rates(2025, area="North", assumed=True).sum() == pytest.approx(7)
    assert result.life_table(2025, sex="male", area="North", assumed=True).e0 == pytest.approx(45)


def test_other_fertility_leaves_mortality_alone_and_the_accounts_balanced(study):
    result = study.run(areas={"own": {"North": {"fertility": {"tfr": 9}}}})
    north = result.indicators(area="North")
    np.testing.assert_allclose(north["e0"], north["e0_assumed"], rtol=1e-9)
    assert north["adjustment"].abs().max() < 1e-6 and north["tfr"].max() < 7


def test_an_areas_rate_follows_the_scenario(study):
    more = "[areas.own.North]\nfertility.tfr = 7\n[scenarios.medium]\n[scenarios.low]\n"
    result = study.run(more + "fertility.tfr = { 2020 = 5.2, 2030 = 2.1 }")
    medium, low = (result.indicators(scenario=s, area="North").loc[2030] for s in result.scenarios)
    assert 2.1 < low["tfr"] < 4.2 < medium["tfr"] < 7
    assert low["tfr_assumed"] == medium["tfr_assumed"] == pytest.approx(7)
    assert sum("scaled to the total" in note for note in result.notes) == 1
    assert not any("Scenario" in note for note in result.notes)


def test_intervals_are_of_the_effective_rates(study):
    still = dict.fromkeys(["base_count", "base_tfr", "base_e0", "tfr", "e0", "migration"], 0)
    study.run(areas={"own": own(3)})
    loaded = dg.load_study(study.path, overrides={"areas": {"own": own(3)}, "uncertainty": still})
    result = dg.run_study(loaded, draws=5)
    for name in ("tfr", "grr", "nrr", "lotka_r", "e0", "infant_mortality", "under_five_mortality"):
        np.testing.assert_allclose(
            result.intervals(name, area="South")[0.9], result.indicators(area="South")[name]
        )


def test_areas_that_are_not_held_keep_their_rates(study):
    result = study.run(areas={"own": {"North": {"fertility": {"tfr": 7}}}, "coherent": False})
    north = result.indicators(area="North")
    assert "tfr_assumed" not in north and north["tfr"].tolist() == pytest.approx([7] * 11)


def test_areas_with_no_fertility_show_no_rate_for_the_births_that_they_are_given(study):
    result = study.run(areas={"own": dict.fromkeys(AREAS, {"fertility": {"tfr": 0}})})
    north = result.indicators(area="North")
    assert north["births"].min() > 0 and "tfr" not in north


@pytest.mark.parametrize("coherent", [True, False])
def test_internal_and_international_migration_are_apart(study, coherent):
    result = study.run(
        migration={"net": {"male": -50, "female": -30}},
        areas={"coherent": coherent, "own": {"Île": {"internal_migration": {"net": {"male": 40}}}}},
    )
    found = {area: result.indicators(area=area).loc[2021:] for area in result.areas}
    assert set(found["Île"]["net_internal_migration"]) == {40}
    for name, whole in (("net_internal_migration", 0), ("net_international_migration", -80)):
        np.testing.assert_allclose(sum(found[area][name] for area in AREAS), whole, atol=1e-6)
        np.testing.assert_allclose(found["total"][name], whole, atol=1e-6)
    for each in found.values():
        parts = each["net_internal_migration"] + each["net_international_migration"]
        np.testing.assert_allclose(parts, each["net_migration"], atol=1e-6)
