"""The stages of the base, mortality from two measures, and derived quantities."""

import json

import numpy as np
import pandas as pd
import pytest

import demography as dg
from tests.studies.projection.office import AGES, LEVELS, MODEL, census, run, write


def test_coverage_by_area_sex_and_age(tmp_path):
    table = "zone;sexe;âge;couverture (%)\n" + "".join(
        f"{area};{sex};{age};{share}\n"
        for area, low in (("Nord", 80), ("Total", 90))
        for sex in "HF"
        for age, share in (("0-4", low), ("5+", 100))
    )
    result = run(tmp_path, f'{MODEL}[census]\ncoverage = "pes.csv"\n{LEVELS}', pes=table)
    for area, share in (("Aba", 0.8), ("Nord", 0.8), ("Efa", 0.9)):
        stages = result.base_stages(area=area)
        factor = stages["counted"] / stages["coverage"]
        assert np.allclose(factor.loc[:4], share) and np.allclose(factor.loc[5:], 1)
        assert np.allclose(result.by_age(2020, width=1, area=area), stages["coverage"])


@pytest.mark.parametrize("method", ["arriaga", "carrier-farrag", "karup-king-newton"])
def test_smoothing_keeps_each_decade(tmp_path, method):
    result = run(tmp_path, f'{MODEL}[census]\nsmoothing = "{method}"\n')
    stages = result.base_stages(area="Aba")
    tens = stages.groupby(stages.index // 10).sum()
    assert np.allclose(tens["counted"], tens["smoothing"])
    expected = dg.smooth_ages(dg.group_ages(stages["counted", "male"]), method)
    assert np.allclose(result.by_age(2020, area="Aba")["male"], expected)


def test_rebuilt_children_are_those_that_the_same_rates_projected(tmp_path):
    first = run(tmp_path, MODEL).by_age(2032, width=1)
    spoilt = first.copy()
    spoilt.loc[:9] *= 0.7
    spoilt.to_csv(tmp_path / "later.csv")
    changes = {"base_year": 2032, "end_year": 2033, "population": "later.csv"}
    study = dg.load_study(
        tmp_path, overrides=changes | {"census": {"children": "reverse-survival"}}
    )
    assert np.allclose(dg.run_study(study).by_age(2032, width=1), first, rtol=1e-9)


def test_the_move_to_mid_year_comes_last(tmp_path):
    text = f"{MODEL}[census]\ncoverage = 0.95\ndate = 2019-07-01\ngrowth_rate = 0.03\n"
    result = run(tmp_path, text)
    totals = result.base_stages().sum().groupby("stage", sort=False).sum()
    counted = census()["population"].sum()
    assert list(totals.index) == ["counted", "coverage", "mid_year"]
    assert np.allclose(totals, counted * np.array([1, 1 / 0.95, np.exp(0.03) / 0.95]), rtol=1e-3)
    assert result.population()[2020] == pytest.approx(totals["mid_year"])


def test_life_tables_meet_both_measures_in_every_year(tmp_path):
    own = "own.Aba.difference.e0 = -5\nown.Efa.mortality.under_five = 0.04\n"
    text = f"under_five = {{ 2020 = 0.06, 2032 = 0.04 }}\n[areas]\ncoherent = false\n{own}"
    result = run(tmp_path, text)
    gao, aba, efa = (result.indicators(area=area) for area in ("Gao", "Aba", "Efa"))
    assert np.allclose(gao.under_five_mortality, np.linspace(0.06, 0.04, 13), rtol=1e-9)
    assert np.allclose(gao.e0_female, np.linspace(61, 66, 13), rtol=1e-9)
    assert np.allclose(aba.e0_male, gao.e0_male - 5) and np.allclose(efa.e0_male, gao.e0_male)
    assert (aba.under_five_mortality > 1.2 * gao.under_five_mortality).all()
    assert np.allclose(efa.under_five_mortality, 0.04)
    table = result.life_table(2025, sex="male", area="Gao")
    exact = dg.log_quadratic(sex="male", q5=1 - table.lx[5], e0=table.e0)
    assert np.allclose(table.lx[exact.lx.index[:-2]], exact.lx[:-2], atol=0.002)


def test_a_need_is_people_times_a_rate_over_a_norm(tmp_path):
    text = f"""{MODEL}[derived.Teachers]
ages = "6-11"
rate = {{ 2020 = 0.8, 2032 = 1.0 }}
per = 40
[derived.Workers]
ages = "15-64"
rate = "active.csv"
[scenarios.same]
[scenarios.smaller]
derived.Teachers.per = 32
"""
    active = "age,male,female\n15-24,50%,40%\n25-64,90%,70%\n"
    result = run(tmp_path, text, active=active)
    pupils = result.population(ages="6-11", area="Aba") * np.linspace(0.8, 1, 13)
    assert np.allclose(result.derived(area="Aba")["Teachers"], pupils / 40)
    assert np.allclose(result.derived(area="Aba", scenario="smaller")["Teachers"], pupils / 32)
    rates = {("15-24", "male"): 0.5, ("15-24", "female"): 0.4}
    rates |= {("25-64", "male"): 0.9, ("25-64", "female"): 0.7}
    workers = sum(r * result.population(ages=a, sex=s) for (a, s), r in rates.items())
    assert np.allclose(result.derived()["Workers"], workers)
    added = result.tables()["derived_additions"]
    added = added.query("scenario == 'same' and area == 'total' and quantity == 'Workers'")
    assert np.allclose(added["value"], workers.diff()[1:]) and added["year"].min() == 2021


@pytest.mark.parametrize(
    ("text", "table", "words"),
    [
        (
            "under_five = 0.3",
            "",
            r"mortality.under_five: In 2020: The log-quadratic model has no male",
        ),
        ("under_five = 60", "", "0.055 for 55 per thousand"),
        (f"{MODEL}[census]\ncoverage = 96", "", "0.96 if 4% were missed"),
        (f"{MODEL}[census]\ngrowth_rate = 0.02", "", "date is missing"),
        (
            f'{MODEL}[census]\ncoverage = "t.csv"',
            "area,coverage\nAba,0.9\nEfa,0.8\n",
            "nothing for Bélé",
        ),
        (f'{MODEL}[census]\ncoverage = "t.csv"', "sex,coverage\nmale,0.9\nfemale,4\n", "cell B3"),
        (
            f'{MODEL}[derived.A]\nrate = "t.csv"',
            "milieu,rate\nUrbain,0.9\nRural,0.5\nEnsemble,0.7\n",
            "town and country",
        ),
        (f"{MODEL}[derived.A]\nrate = 80", "", "0.8 for 80%"),
        (f'{MODEL}[derived.A]\nages = "85+"', "", "derived.A: The ages 85. cut"),
        (
            f'{MODEL}[derived.A]\nrate = "t.csv"',
            "age,rate\n15-24,0.5\n25+,0.9\n",
            "number for age 0",
        ),
        (f'{MODEL}[areas]\nparent = "zone"', "", 'heading or letter "zone"'),
        (f"{MODEL}[areas.own.Aba]\nurban.share = 0.5", "", r"Add \[urban\]"),
        (f"{MODEL}[areas.own.Aba]\nratio.tfr = 1\nfertility.tfr = 5", "", "tfr in two ways"),
    ],
)
def test_slips_are_refused_by_name(tmp_path, text, table, words):
    with pytest.raises(dg.InputError, match=words):
        dg.run_study(write(tmp_path, text, t=table))


@pytest.mark.parametrize(
    ("table", "labels"),
    [
        ("year,population\n2010,1\n2025,{all}\n", ("total", "population", "", "")),
        ("Année;Hommes;Femmes;ISF\n2025;{male};{female};4,5\n", ("total", "population", "", "")),
        ("Année;Hommes;Femmes;ISF\n2025;{male};{female};4,5\n", ("total", "tfr", "", "")),
        ("year,indicator,value\n2025,tfr,4.5\n2025,unknown,1\n", ("total", "tfr", "", "")),
        ("area,year,population\nNord,2025,{north}\nSud,2025,1e6\n", ("Nord", "population", "", "")),
        (
            "year,age,male\n2025,0-14,{boys}\n2025,15+,1e6\n",
            ("total", "population", "male", "0-14"),
        ),
    ],
)
def test_another_source_is_set_beside_ours(tmp_path, table, labels):
    plain = run(tmp_path, MODEL + LEVELS)
    counts = {"all": {}, "male": {"sex": "male"}, "female": {"sex": "female"}}
    counts |= {"north": {"area": "Nord"}, "boys": {"sex": "male", "ages": "0-14"}}
    theirs = {name: round(plain.population(**how)[2025] / 1.05) for name, how in counts.items()}
    result = run(tmp_path, f'{MODEL}{LEVELS}[compare]\nUN = "un.csv"', un=table.format(**theirs))
    found = result.tables()["comparison"].set_index(["area", "indicator", "sex", "age"])
    assert set(found["year"]) == {2025}
    gap = plain.indicators().tfr[2025] / 4.5 - 1 if "tfr" in labels else 0.05
    assert found["gap"].to_dict()[labels] == pytest.approx(gap, abs=1e-5)


def test_a_later_census_is_compared_at_every_level(tmp_path):
    text = f'{MODEL}{LEVELS}[compare]\nCensus = {{ file = "population.csv", year = 2020 }}'
    found = run(tmp_path, text).comparison()
    assert np.allclose(found["gap"], 0) and found["area"].nunique() == 12
    assert {*found["age"]} == {"", *AGES}


@pytest.mark.parametrize(
    ("text", "table", "check", "place"),
    [
        (f"{MODEL}[census]\ncoverage = 0.7", "", "adjustment", "census.coverage"),
        ("under_five = 0.02", "", "mortality_balance", "mortality.under_five"),
        (
            f'{MODEL}[compare]\nUN = "t.csv"',
            "year,population\n2025,9000000",
            "compared",
            "compare.UN",
        ),
        (f'{MODEL}[areas]\nassumptions = "t.csv"', "area,tfr\nAba,5\nEfa,0.5", "tfr", "cell B3"),
        (f"{MODEL}[areas.own.Efa]\nratio.tfr = 0.1", "", "tfr", "areas.own.Efa.ratio.tfr"),
        (
            f'{MODEL}[urban]\nshare = 0.02\n[areas]\nassumptions = "t.csv"',
            *("area,urban share\nCapitale,0.9", "scaled_urban", "cell B2"),
        ),
        (
            f'{MODEL}[areas]\nflows.table = "t.csv"',
            *("origin,destination,n\nAba,Efa,70000", "area_migration|emptied", "areas.flows"),
        ),
    ],
)
def test_the_rules_doubt_it_at_its_place(tmp_path, text, table, check, place):
    found = dg.audit(write(tmp_path, text, t=table)).query("level == 'doubt'")
    assert found.loc[found["check"].str.fullmatch(check), "place"].str.startswith(place).any()


def test_barnets_households_by_headship(oracles, tmp_path):
    case = json.loads((oracles / "estimation" / "households_barnet.json").read_text("utf-8"))
    cells = pd.read_csv(oracles / "estimation" / case["inputs"]["file"])
    cells["rate"] = cells["headship_rate"] * (1 - cells["institutional"] / cells["population"])
    write(tmp_path, f'{MODEL}[derived.Households]\nages = "15+"\nrate = "heads.csv"')
    cells[["year", "sex", "age", "rate"]].to_csv(tmp_path / "heads.csv", index=False)
    for year, expected in zip(case["inputs"]["year"], case["expected"]["households"], strict=True):
        adults = cells.query("year == @year").pivot(index="age", columns="sex", values="population")
        adults.reindex(range(0, 90, 5), fill_value=10_000).to_csv(tmp_path / "population.csv")
        study = dg.load_study(tmp_path, overrides={"base_year": year, "end_year": year + 1})
        found = dg.run_study(study).derived()["Households"][year]
        assert found == pytest.approx(expected, abs=case["abs_tolerance"]["households"])


@pytest.mark.parametrize(
    "table",
    [
        "Region,Year,Rate (%)\nNord,2020,80\nTotal,2020,50\n",
        "Age,Males (%),Females (%)\n6-11,80,80\n",
        "Région;Taux net de scolarisation (%)\nNord;80,0\nSud;50,0\nCapitale;90,5\n",
        "Taux de scolarisation (%)\n\nRégion;2020;2032\nNord;80;80\nTotal;3,5;9\n",
        "sex,enrolment_rate\nmale,0.8\nfemale,0.8\n",
    ],
)
def test_a_table_of_rates_as_an_office_heads_it(tmp_path, table):
    text = f'{MODEL}{LEVELS}[derived.Pupils]\nages = "6-11"\nrate = "t.csv"'
    result = run(tmp_path, text, t=table)
    assert np.allclose(
        result.derived(area="Aba").Pupils, 0.8 * result.population(ages="6-11", area="Aba")
    )


def test_every_scenario_starts_from_the_same_children(tmp_path):
    text = f'{MODEL}[census]\nchildren = "reverse-survival"\n[scenarios.a]\n[scenarios.b]\n'
    write(tmp_path, text + "fertility.tfr = { 2020 = 5.2, 2032 = 5 }")
    toml = tmp_path / "study.toml"
    toml.write_text(toml.read_text("utf-8").replace("tfr = {", "tfr = { 2010 = 6.5,", 1), "utf-8")
    both, alone = dg.run_study(tmp_path), dg.run_study(tmp_path, scenarios=["b"])
    assert both.by_age(2020).equals(both.by_age(2020, scenario="b"))
    assert both.by_age(2020).equals(alone.by_age(2020))


def test_the_whole_census_given_as_the_towns_is_noted(tmp_path):
    text = f'{MODEL}[urban]\npopulation = "population.csv"\ngrowth_difference = 0.02'
    assert any("everyone is urban" in note for note in run(tmp_path, text).notes)
