"""Districts within regions within the nation: every level and residence adds up."""

import numpy as np
import pandas as pd
import pytest

import demography as dg
from tests.studies.projection.office import AGES, LEVELS, MODEL, census, run, write

SHEET = """region,district,year,tfr,e0,internal migrants,urban share
Nord,,2020,6.0,56,-900,
Nord,,2032,4.9,61,-500,
Nord,Aba,2020,6.8,53,-600,
Nord,Aba,2032,5.9,58,-400,
Sud,Efa,2020,4.4,,,0.3
Sud,Efa,2032,3.5,,,0.5
"""
EVERYTHING = f"""under_five = {{ 2020 = 0.08, 2032 = 0.055 }}
[census]
coverage = 0.96
smoothing = "arriaga"
children = "reverse-survival"
date = 2020-03-01
growth_rate = 0.03
[migration]
net = {{ male = -500, female = -300 }}
[urban]
population = "urban.csv"
growth_difference = 0.02
{LEVELS}assumptions = "sheet.csv"
flows.table = "flows.csv"
own."Capitale".ratio.tfr = 0.7
own."Capitale".internal_migration.rate = 0.004
[derived.Teachers]
ages = "6-11"
rate = "enrolled.csv"
per = 40
"""
TABLES = {
    "sheet": SHEET,
    "flows": "origin,destination,migrants\nAba,Capitale,700\nDora,Aba,300\nGao,Efa,200\n",
    "enrolled": "area,year,rate\nNord,2020,0.5\nNord,2032,0.8\nEfa,2020,0.95\ntotal,2020,0.7\n",
}


@pytest.fixture(scope="module", params=[(0, ""), (1, "coherent = false\n")], ids=["held", "summed"])
def result(request, tmp_path_factory):
    seed, more = request.param
    text = EVERYTHING.replace(LEVELS, LEVELS + more)
    # The measured spreads of so small a population are wide enough to hide a wrong sum.
    text += "[uncertainty]\nbase_count = 0.03\nbase_tfr = 0.05\ntfr = 0.11\nmigration = 0.003\n"
    return run(tmp_path_factory.mktemp("office"), text, seed, draws=40, **TABLES)


def sums(table, value, areas):
    """Each whole's values, and the sums of its parts'."""
    labels = [name for name in table if name not in (value, "area")]
    parent = table["area"].map(areas.set_index("area")["parent"])
    parts = table[parent != ""].assign(area=parent).groupby(["area", *labels])[value].sum()
    return table.set_index(["area", *labels])[value].loc[parts.index], parts


def test_the_levels_are_listed(result):
    assert result.areas[-4:] == ["Nord", "Sud", "Capitale (region)", "total"]
    assert result.parents["Capitale"] == "Capitale (region)" and len(result.parents) == 8
    assert list(result.by_area(regions=True)) == result.areas[-4:-1]
    assert np.allclose(result.by_area().sum(axis=1), result.population())


def test_every_table_adds_up_at_every_level(result):
    tables = result.tables()
    events = tables["indicators"].query(
        "indicator in ['births', 'deaths', 'net_migration', 'net_internal_migration']"
    )
    found = [
        (events, "value"),
        (tables["derived"], "value"),
        (tables["derived_additions"], "value"),
    ]
    found += [(tables[name], "population") for name in ("population", "residence", "base")]
    for table, value in found:
        wholes, parts = sums(table, value, tables["areas"])
        assert wholes.index.get_level_values("area").nunique() == 4
        assert np.allclose(wholes, parts, rtol=1e-8, atol=1e-5)
    both = tables["residence"].groupby(["area", "year", "sex", "age"])["population"]
    people = tables["population"].set_index(["area", "year", "sex", "age"])["population"]
    assert np.allclose(both.sum(), people.sort_index()) and both.min().min() >= 0


def test_births_deaths_and_migrants_balance(result):
    for area in result.areas:
        found = result.indicators(area=area)
        left = found.population.diff() - found.births + found.deaths - found.net_migration
        assert np.allclose(left[1:], found.get("adjustment", 0 * left).fillna(0)[1:], atol=1e-5)
    adjusted = (result.indicators(area=area).get("adjustment", 0) for area in result.parents)
    assert np.allclose(np.nan_to_num(sum(adjusted)), 0, atol=1e-5)


def test_a_region_has_every_indicator_and_interval_that_its_districts_have(result):
    assert {*result.indicators(area="Aba")} <= {*result.indicators(area="Nord")}
    for area in ("Aba", "Nord", "total"):
        for name, values in (
            ("population", result.population(area=area)),
            ("Teachers", result.derived(area=area)["Teachers"]),
            ("urban_share", result.indicators(area=area)["urban_share"]),
            ("tfr", result.indicators(area=area)["tfr"]),
        ):
            low, high = result.intervals(name, area=area).loc[2032, [0.025, 0.975]]
            assert 0.6 * values[2032] < low < values[2032] < high < 1.6 * values[2032]


def test_draws_without_spread_are_the_ordinary_run(tmp_path):
    keys = [
        "base_count",
        "base_tfr",
        "base_e0",
        "tfr",
        "e0",
        "migration",
        "area_share",
        "urban_share",
    ]
    still = "[uncertainty]\n" + "".join(f"{key} = 0\n" for key in keys)
    result = run(tmp_path, EVERYTHING + still, draws=2, **TABLES)
    for area in ("Aba", "Efa", "Nord", "total"):
        found = result.indicators(area=area).join(result.derived(area=area))
        for name in ("population", "births", "tfr", "e0", "urban_share", "Teachers"):
            assert np.allclose(
                result.intervals(name, area=area)[0.5][1:], found[name][1:], rtol=1e-7
            )


def test_districts_are_held_to_their_region(tmp_path):
    text = f'{MODEL}{LEVELS}coherent = false\nassumptions = "sheet.csv"\n'
    result = run(tmp_path, text, sheet=SHEET.replace(",0.3", ",").replace(",0.5", ","))
    north, aba, bele = (result.indicators(area=area) for area in ("Nord", "Aba", "Bélé"))
    assert np.allclose(north.tfr, np.linspace(6, 4.9, 13))
    assert np.allclose(north.e0, np.linspace(56, 61, 13), atol=0.01)
    assert np.allclose(north.net_internal_migration[1:], np.linspace(-900, -500, 13)[1:])
    assert np.allclose(aba.net_internal_migration[1:], np.linspace(-600, -400, 13)[1:])
    assert aba.tfr_assumed[2020] == pytest.approx(6.8) and aba.tfr[2020] < 6.8
    assert aba.tfr[2020] / bele.tfr[2020] == pytest.approx(6.8 / 6)
    assert aba.e0[2020] < 56 < bele.e0[2020]
    assert result.fertility_rates(2020, area="Aba", assumed=True).sum() == pytest.approx(6.8)


@pytest.mark.parametrize("more", ["", 'method = "ratio"\nown.Aba.share_growth = 0.01\n'])
def test_regions_that_assume_nothing_change_nothing(tmp_path, more):
    own = "own.Aba.fertility.tfr = 7\n" * (not more)
    flat, levels = (run(tmp_path, MODEL + top + more + own) for top in ("[areas]\n", LEVELS))
    assert np.allclose(flat.by_area(), levels.by_area(), rtol=1e-12)
    assert np.allclose(levels.population(area="Nord"), flat.by_area().iloc[:, :3].sum(axis=1))
    assert any('areas.parent = "region"' in note for note in flat.notes)
    assert not any("areas.parent" in note for note in levels.notes)


def test_towns_start_from_the_census_and_follow_what_is_stated(tmp_path):
    urban = '[urban]\npopulation = "urban.csv"\ngrowth_difference = 0.02\n'
    own = "own.Efa.urban.share = { 2020 = 0.3, 2032 = 0.5 }\nown.Nord.urban.share = 0.35\n"
    result = run(tmp_path, MODEL + urban + LEVELS + own)
    counted = census().groupby("district")[["urban", "population"]].sum()
    shares = pd.DataFrame({a: result.indicators(area=a).urban_share for a in result.areas})
    assert np.allclose(shares.loc[2020, counted.index], counted.urban / counted.population)
    assert np.allclose(shares.loc[2032, ["Efa", "Nord", "Gao", "Capitale"]], [0.5, 0.35, 0, 1])
    alone = run(tmp_path, MODEL + urban.replace("urban.csv", "all.csv"), all=_national_towns())
    assert np.allclose(
        alone.by_age(2032, residence="urban"), result.by_age(2032, residence="urban")
    )
    with pytest.raises(dg.InputError, match="Only the whole territory"):
        alone.population(area="Aba", residence="urban")


def _national_towns():
    towns = census().groupby(["sex", "age"], sort=False)["urban"].sum()
    return towns.rename("population").to_csv()


def test_an_area_may_state_its_urban_share_without_a_table(tmp_path):
    text = f"{MODEL}[urban]\nshare = {{ 2020 = 0.3, 2032 = 0.4 }}\n"
    text += "[areas.own.Capitale]\nurban.share = 0.9"
    result = run(tmp_path, text)
    assert np.allclose(result.indicators(area="Capitale").urban_share, 0.9)
    towns = sum(result.population(area=area, residence="urban") for area in result.areas[:-1])
    assert np.allclose(towns / result.population(), np.linspace(0.3, 0.4, 13))


def test_two_margins_are_raked(tmp_path):
    people = census()
    tables = {
        "ages": people.pivot_table("population", ["region", "district"], "age", "sum")[
            AGES
        ].to_csv(),
        "sexes": people.pivot_table("population", "district", "sex", "sum", margins=True).to_csv(),
    }
    text = f'{MODEL}{LEVELS}by_age = "ages.csv"\nby_sex = "sexes.csv"\n'
    write(tmp_path, text, **tables)
    people.groupby(["sex", "age"], sort=False)["population"].sum().to_csv(
        tmp_path / "population.csv"
    )
    result = dg.run_study(tmp_path)
    for district, own in people.groupby("district"):
        found = result.by_age(2020, area=district)
        assert np.allclose(found.sum(axis=1), own.groupby("age").population.sum()[AGES], rtol=1e-4)
        assert found["male"].sum() == pytest.approx(
            own.query("sex == 'male'").population.sum(), 1e-4
        )
    assert result.parents["Aba"] == "Nord"


@pytest.mark.parametrize(
    ("table", "years"),
    [
        ("origin,destination,migrants\nAba,Efa,1000\nEfa,Aba,200\n", 1),
        ("Destination / Origine;Aba;Efa;Étranger\nAba;-;200;50\nEfa;1000;-;9\n", 1),
        ("Origine;Aba;Efa;Total\nAba;90 000;5 000;95 000\nEfa;1 000;70 000;71 000\n", 5),
        (
            "from,to,sex,n\nAba,Efa,m,600\nAba,Efa,f,400\nEfa,Aba,m,100\nEfa,Aba,f,100",
            1,
        ),
    ],
)
def test_flows_move_people_at_the_rates_of_the_base(tmp_path, table, years):
    text = f'{MODEL}{LEVELS}flows = {{ table = "flows.csv", years = {years} }}\n'
    result = run(tmp_path, text, flows=table)
    net = {
        a: result.indicators(area=a).net_internal_migration for a in ("Aba", "Efa", "Nord", "Gao")
    }
    assert [net[a][2021] for a in net] == pytest.approx([-800, 800, -800, 0])
    assert net["Aba"][2032] < -1000


def test_flows_between_regions_are_shared_among_their_districts(tmp_path):
    text = f'{MODEL}{LEVELS}flows.table = "flows.csv"\n'
    result = run(tmp_path, text, flows="origin,destination,migrants\nNord,Capitale,900\n")
    net = pd.Series({a: result.indicators(area=a).net_migration[2021] for a in result.areas})
    assert net[["Nord", "Sud", "Capitale", "total"]].tolist() == pytest.approx([-900, 0, 900, 0])
    assert (net[["Aba", "Bélé", "Caro"]] < -100).all()
