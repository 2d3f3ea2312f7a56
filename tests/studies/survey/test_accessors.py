"""A survey result's wide tables hold the cells of the long ones that `demography run` writes."""

import pytest

import demography as dg


@pytest.fixture(scope="module")
def result():
    return dg.run_study("cameroon")


@pytest.mark.parametrize("scenario", ["observed", "adjusted"])
def test_indicators_by_area(result, scenario):
    rows = result.tables()["indicators"].query("scenario == @scenario").dropna()
    table = result.by_area(scenario=scenario)
    assert list(table) == result.areas
    assert table.stack().dropna().to_dict() == dict(rows.set_index(["indicator", "area"])["value"])


@pytest.mark.parametrize(
    ("quantity", "name"),
    [
        ("population", "population"),
        ("asfr", "fertility"),
        ("pf_ratio", "fertility"),
        ("mx", "life_tables"),
        ("lx", "life_tables"),
        ("five_year_lx", "five_year_life_tables"),
    ],
)
def test_schedules(result, quantity, name):
    cells = result.schedules(quantity).stack(["scenario", "area"]).dropna()
    rows = result.tables()[name].set_index(cells.index.names)
    assert cells.to_dict() == rows[quantity.removeprefix("five_year_")].dropna().to_dict()


def test_chosen_areas_keep_their_order_and_only_their_ages(result):
    areas = ["Sud-Bénoué", "Nord-Bénoué"]
    table = result.schedules("mx", areas=areas)
    assert list(table["adjusted"]) == areas and table.notna().all(axis=None)
    assert list(table.index.unique("sex")) == ["male", "female", "both"]
    assert result.schedules("mx").loc["male"].index.is_monotonic_increasing


def test_a_mistake_is_told_with_its_mend(result):
    with pytest.raises(dg.InputError, match="Did you mean 'asfr'"):
        result.schedules("asfrs")
    with pytest.raises(dg.InputError, match="Did you mean 'Douala'"):
        result.schedules("population", areas=["Duala"])
    with pytest.raises(dg.InputError, match="no mx.*Use one of: population[.]"):
        result.schedules("mx", areas=["Douala"])
    with pytest.raises(dg.InputError, match="Did you mean 'adjusted'"):
        result.by_area(scenario="ajusted")
