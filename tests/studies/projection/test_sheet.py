"""Areas' assumptions from one spreadsheet, and beside the nation's."""

import numpy as np
import pytest

import demography as dg
from demography.reading.columns import Column
from demography.reading.quantities import heading_role
from tests.studies.projection.office import LEVELS, MODEL, run, write

APART = f'{MODEL}{LEVELS}coherent = false\nassumptions = "sheet.csv"\n'
SCENARIOS = "[scenarios.medium]\n[scenarios.low]\nfertility.tfr = { 2020 = 5.2, 2032 = 3 }\n"


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        *[(name, "tfr") for name in ("TFR", "ISF", "Indice synthétique de fécondité")],
        *[(name, "tfr") for name in ("Total fertility rate", "Enfants par femme")],
        *[(name, "e0_male") for name in ("e0_male", "e0 H", "Male life expectancy (years)")],
        *[(name, "e0_female") for name in ("e0.female", "Espérance de vie à la naissance F")],
        *[(name, "under_five") for name in ("U5MR", "5q0 (‰)", "Mortalité infanto-juvénile")],
        *[(name, "migrants") for name in ("Net migrants", "Solde migratoire", "migration")],
        ("Migration interne nette, femmes", "internal_migrants_female"),
        ("net_migration_male", "migrants_male"),
        ("Taux de migration nette (‰)", "migration_rate"),
        *[(name, "urban_share") for name in ("urban_share", "Taux d'urbanisation (%)", "% urban")],
        ("Écart e0", "e0_difference"),
        *[(name, "") for name in ("Infant deaths", "Urban population growth", "TFR low", "Note")],
    ],
)
def test_headings(heading, role):
    assert heading_role(Column(0, 0, (heading,), [])) == role


def test_the_sheet_gives_what_the_same_keys_give(tmp_path):
    sheet = (
        "Hypothèses par district\n\n"
        "District;Année;ISF;Espérance de vie hommes;Espérance de vie femmes;Migrants internes H;"
        "Migrants internes F\nBELE;2020;6,5;55;58;-1 200;-900\n;2032;5,1;60;63;-800;-700\n"
    )
    keys = """[areas.own."Bélé"]
fertility.tfr = { 2020 = 6.5, 2032 = 5.1 }
mortality.e0 = { male = { 2020 = 55, 2032 = 60 }, female = { 2020 = 58, 2032 = 63 } }
internal_migration.net.male = { 2020 = -1200, 2032 = -800 }
internal_migration.net.female = { 2020 = -900, 2032 = -700 }
"""
    from_sheet = run(tmp_path, f'{MODEL}[areas]\nassumptions = "sheet.csv"\n', sheet=sheet)
    assert np.allclose(from_sheet.by_area(), run(tmp_path, MODEL + keys).by_area(), rtol=1e-12)


def test_an_area_beside_the_nation_follows_each_scenario(tmp_path):
    sheet = "area,year,tfr,tfr ratio,e0 difference\nAba,2020,,1.2,-3\nEfa,2020,6.2,,\nEfa,2028,,,\n"
    own = "own.Gao.difference.tfr = { 2020 = 1, 2032 = 0 }\n"
    result = run(tmp_path, APART + own + SCENARIOS, sheet=sheet)
    for scenario, last in (("medium", 4.2), ("low", 3)):
        nation = np.linspace(5.2, last, 13)
        aba, efa, gao = (
            result.indicators(scenario=scenario, area=a) for a in ("Aba", "Efa", "Gao")
        )
        assert np.allclose(aba.tfr, 1.2 * nation) and aba.e0_female[2032] == pytest.approx(63)
        assert np.allclose(gao.tfr, nation + np.linspace(1, 0, 13))
        assert efa.tfr[2020] == pytest.approx(6.2) and np.allclose(efa.tfr[8:], nation[8:])
    assert any("leaves it empty" in note and "Efa" in note for note in result.notes)


def test_a_key_prevails_over_the_sheet(tmp_path):
    result = run(tmp_path, APART + "own.Aba.fertility.tfr = 3\n", sheet="area,tfr,e0\nAba,7,50\n")
    assert result.indicators(area="Aba").loc[2025, ["tfr", "e0"]].tolist() == pytest.approx([3, 50])


def test_a_rate_of_migration_is_of_those_who_start_the_year(tmp_path):
    sheet = "area,internal migration rate (per 1000),migration rate\nAba,12,\nEfa,,-0.01\n"
    result = run(tmp_path, APART, sheet=sheet)
    aba, efa = (result.indicators(area=area) for area in ("Aba", "Efa"))
    assert np.allclose(aba.net_internal_migration[1:], 0.012 * aba.population[:-1])
    assert np.allclose(efa.net_international_migration[1:], -0.01 * efa.population[:-1])


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("area,tfr\nAbba,5\n", "cell A2.*Did you mean 'Aba'"),
        ("area,tfr,literacy\nAba,5,0.4\n", 'cell C1.*"literacy" is not understood'),
        ("area,year,tfr\nAba,2020,5\nAba,2020,4\n", "cell B3.*second row for 2020"),
        ("area,year,tfr\nAba,2020-25,5\n", "cell B2.*not a year"),
        ("area,tfr\nAba,5\nEfa,52\n", "cell B3.*52 is outside 0 to 12"),
        ("area,tfr\nAba,5\nEfa,five\nGao,4\n", "cell B3"),
        ("area,under five\nAba,85\n", "cell B2.*per 1,000"),
        ("area,migrants\nAba,0.01\n", "looks like a rate"),
        ("area,tfr,tfr ratio\nAba,5,1.1\n", "cell C2.*gives tfr twice"),
        ("area,tfr ratio\nAba,4\n", "cell B2.*tfr = 20.8 in 2020"),
        ("area,tfr\nTotal,5\n", "whole territory"),
        ("region,district,tfr\nSud,Aba,5\n", "Aba is not in Sud"),
        ("area,e0,under five\nAba,85,0.2\n", "Aba: In 2020: The log-quadratic model has no male"),
        ("area,tfr difference (%)\nAba,20\n", "cannot be a percentage"),
        ("Taux en %\n\narea,migration rate\nAba,0.1\n", "title gives a unit"),
        ("year,tfr\n2020,5\n", "Add a column headed area"),
    ],
)
def test_a_faulty_sheet_is_refused_at_its_cell(tmp_path, sheet, words):
    with pytest.raises(dg.InputError, match=f"sheet.csv.*{words}"):
        run(tmp_path, APART, sheet=sheet)


def test_a_row_that_holds_only_its_year_is_the_nations(tmp_path):
    result = run(tmp_path, APART, sheet="region;district;year;tfr\nNord;Aba;2020;6,5\n;;2032;\n")
    assert result.indicators(area="Aba").tfr[[2020, 2032]].tolist() == pytest.approx([6.5, 4.2])


@pytest.mark.parametrize(
    ("rows", "whole"),
    [
        ("region,{}\nAba,{}\n", True),
        ("area,{}\nAba,{}\nSud,{}\n", True),
        ("area,{}\nAba,{}\n", False),
    ],
)
def test_a_region_named_like_one_of_its_districts(tmp_path, rows, whole):
    rates = rows.format("rate", 0.5, 0.5) + "Total,1\n"
    write(tmp_path, f'{APART}[derived.A]\nrate = "r.csv"', sheet=rows.format("tfr", 3, 3), r=rates)
    census = tmp_path / "population.csv"
    census.write_text(census.read_text("utf-8").replace("Nord", "Aba"), "utf-8")
    result = dg.run_study(tmp_path)
    assert result.indicators(area="Caro").tfr[2020] == pytest.approx(3 if whole else 5.2)
    share = result.derived(area="Caro").A / result.population(area="Caro")
    assert np.allclose(share, 0.5 if whole else 1)
    assert any("write Aba (region)" in note for note in result.notes) != whole
