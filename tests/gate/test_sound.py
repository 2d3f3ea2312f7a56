"""Sound data raise no alarm, however high or low their rates. Any warning fails these tests."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import demography as dg
from demography.ages.gate import checked_counts, checked_fertility
from demography.mortality import gate
from demography.mortality.models import FAMILIES
from tests.gate.calls import ASFR, GIRLS, MEN, MX, PEOPLE, TABLE


def unnamed(schedule):
    return schedule.rename(None).rename_axis(None)


def use_columns(table):
    """Give each column of a life table, stripped of its names, to a method that takes it."""
    mx, qx, lx, Lx = (unnamed(getattr(table, name)) for name in ("mx", "qx", "lx", "Lx"))
    for source in ({"mx": mx}, {"qx": qx}, {"lx": 1e5 * lx}):
        closure = None if "mx" in source else table.ex.iloc[-1]
        found = dg.life_table(sex=table.sex, closure=closure, ax=table.ax, **source)
        assert found.e0 == approx(table.e0)
    rough = dg.approximate_reproduction(GIRLS, lx).nrr
    assert dg.net_reproduction_rate(GIRLS, Lx) == approx(rough, rel=0.03)
    stationary = dg.stable_population(Lx, 0, open_expectancy=table.ex.iloc[-1])
    assert stationary.birth_rate == approx(1 / table.e0)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("sex", "e0"), [("male", 20), ("female", 50), ("female", 90)])
def test_model_tables(family, sex, e0):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # beyond the published levels
        table = dg.model_life_table(family, sex=sex, e0=e0)
    for each in (table, table.single_years(), table.regroup(range(0, 80, 5))):
        use_columns(each)


def test_single_ages_numbered_from_zero_are_ages():
    single = dg.split_ages(PEOPLE).reset_index(drop=True)
    assert dg.group_ages(single).tolist() == approx(PEOPLE.tolist())
    children = dg.group_ages(single, range(11)).reset_index(drop=True)
    lx = TABLE.single_years().lx.loc[:10].reset_index(drop=True)
    found = dg.reverse_survival(children, growth_rate=0.02, lx=lx).birth_rate["0-9"]
    assert found == approx(0.034, abs=5e-4)
    assert dg.group_ages(single.loc[15:29]).tolist() == approx(PEOPLE.loc[15:25].tolist())


def test_ages_that_play_no_part_are_not_judged():
    people, men = (each.reset_index(drop=True) for each in (PEOPLE, MEN))
    assert dg.scale_counts(people, total=1).sum() == approx(1)
    assert dg.sex_ratios(men, people).iloc[0] == approx(105)
    assert dg.pool_counts([men, people]).tolist() == (MEN + PEOPLE).tolist()
    coded = pd.concat([PEOPLE, pd.Series({999: 400})])
    assert dg.general_fertility_rate(ASFR, coded) == dg.general_fertility_rate(ASFR, PEOPLE)
    gappy = TABLE.Lx.drop(10)
    assert dg.thomson_index(PEOPLE, PEOPLE, male_Lx=gappy, female_Lx=gappy) == approx(1.9, abs=0.01)


def test_groups_of_unequal_widths_are_no_lost_rows():
    for ages in ([0, 1, 5, *range(15, 85, 10)], [0, 1, 5, *range(15, 90, 5)], [*MX.index[:-2], 85]):
        assert dg.life_table(mx=TABLE.regroup(ages).mx, sex="female").e0 == approx(65.3, abs=0.4)
    joined = dg.group_ages(PEOPLE, PEOPLE.index.drop(30))
    assert dg.scale_counts(joined, total=1).sum() == approx(1)
    closed = pd.concat([ASFR.loc[:35], pd.Series({40: 0.04, 50: 0})])
    assert dg.total_fertility_rate(closed) == approx(4.65)


def test_shares_and_the_rates_of_single_ages_add_up():
    for shares in (unnamed(TABLE.dx), TABLE.dx.loc[15:], ASFR / ASFR.sum()):
        assert dg.group_ages(shares, 10).sum() == approx(shares.sum())
    assert dg.group_ages(dg.gompertz_fertility(5, width=1)).sum() == approx(5)


def test_a_model_of_one_sex_has_its_own_birth_rate():
    girls = GIRLS @ PEOPLE[GIRLS.index]
    assert dg.crude_birth_rate(GIRLS, PEOPLE, PEOPLE.sum()) == approx(girls / PEOPLE.sum())


def test_formulas_may_run_over_all_ages():
    ages = np.arange(151)
    curve = pd.Series(np.exp(-(((ages - 28) / 6.5) ** 2) / 2))
    assert dg.total_fertility_rate(4 * curve / curve.sum()) == approx(4)
    assert dg.rates_to_probabilities(pd.Series(0.02, ages), method="constant")[149] < 0.02


def test_a_few_people_may_lose_no_infant():
    table = dg.life_table(mx=MX.mask(MX.index == 0, 0), sex="female").single_years()
    assert table.Lx[0] == approx(1) and dg.net_reproduction_rate(GIRLS, unnamed(table.Lx)) > 2.02


def test_a_few_people_may_have_a_rate_above_one():
    exposure = pd.Series(50.0, MX.index).mask(MX.index >= 80, 0.5)
    deaths = (MX * exposure).mask(MX.index >= 80, 1)
    assert dg.life_table(deaths=deaths, exposure=exposure, sex="male").ex[85] == approx(0.5)


@pytest.mark.slow
def test_the_united_nations_rates(oracles):
    def read(name, *keys):
        return [rows for _, rows in pd.read_csv(oracles / name, index_col="age").groupby([*keys])]

    tables = read("un_extended_model_life_tables.csv", "family", "sex", "e0")
    for rows in tables:
        gate.checked_survivors(rows.lx, "lx")
        Lx = rows.Lx / 1e5
        gate.person_years(Lx, Lx.index[:-1].to_numpy(), Lx.index[1:].to_numpy(), "Lx")
    tables += read("wpp/mortality.csv", "iso3", "period_start", "sex")
    tables += read("forecasts/forecast_mortality.csv", "revision", "code", "year", "sex")
    for rows in tables:
        assert 19 < dg.life_table(mx=unnamed(rows.mx), sex=rows.sex.iloc[0]).e0 < 101
    for rows in read("forecasts/estimated_population.csv", "code", "year", "sex"):
        checked_counts(unnamed(rows.population), "population")
    highest = pd.read_csv(oracles / "forecasts/estimated_rates.csv").tfr.max()
    for rows in read("forecasts/forecast_fertility_pattern.csv", "revision", "code", "year"):
        checked_fertility(highest * rows.percent / 500 / 2.05, "rates", daughters=True)
