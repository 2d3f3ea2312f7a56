"""Slips that gave a wrong number: each is caught, and its mend gives the right one."""

import warnings
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import demography as dg
from demography.publish import pyramid
from tests.gate.calls import ASFR, BOTH, FIVE, GIRLS, MX, PEOPLE, STEP_BIRTHS, TABLE
from tests.gate.slips import text_labels

SINGLE = TABLE.single_years()


def e0(**source):
    return dg.life_table(sex="female", **source).e0


def step(**changes):
    given = {
        "population": [PEOPLE, PEOPLE],
        "survival": FIVE.survival_ratios(),
        "fertility": STEP_BIRTHS,
    }
    return dg.project(steps=1, **given | changes)


def growing_rates(open_age):
    """The table's own rates, as a perfect census of a population growing by 3% shows them."""
    single = TABLE.single_years(open_age=110)
    exposure = dg.stable_population(single, 0.03).age_distribution
    ages = MX.loc[:open_age].index
    return dg.group_ages(exposure * single.mx, ages) / dg.group_ages(exposure, ages)


def test_an_open_rate_that_leaves_an_incredible_life_is_doubted():
    with pytest.warns(dg.DemographyWarning, match=r"45\+, leaves 161 years"):
        e0(mx=MX.loc[:45])
    exposure = pd.Series(120.0, MX.index)
    deaths = (MX * exposure).mask(MX.index == 85, 1)
    with pytest.warns(dg.DemographyWarning, match=r"85\+, leaves 120 years"):
        e0(deaths=deaths, exposure=exposure)
    assert e0(deaths=deaths, exposure=exposure, closure="kannisto") == approx(65.3, abs=0.1)


@pytest.mark.parametrize("age", [60, 65, 70])
def test_a_low_open_age_is_doubted_until_a_closure_is_given(age):
    with pytest.warns(dg.DemographyWarning, match=f"starts at {age}.*growing"):
        assert e0(mx=growing_rates(age)) > TABLE.e0 + 0.6
    assert e0(mx=growing_rates(age), closure=TABLE.ex[age]) == approx(65.3, abs=0.1)


def test_a_high_open_age_needs_no_closure():
    assert e0(mx=growing_rates(85)) == approx(65.3, abs=0.1)


def test_small_integers_do_not_overflow():
    scaled = dg.scale_counts((100 * PEOPLE).astype("int32"), total=6_000_000)
    assert scaled.tolist() == approx((6e6 * PEOPLE / PEOPLE.sum()).tolist())


@pytest.mark.parametrize(
    ("call", "rates", "right"),
    [
        (dg.total_fertility_rate, ASFR, 4.65),
        (lambda f: dg.cumulated_fertility(f).iloc[-1], ASFR, 4.65),
        (lambda f: dg.births_by_age(f, PEOPLE).sum(), ASFR, 4157),
        (lambda f: dg.crude_birth_rate(f, PEOPLE, 2 * PEOPLE.sum()), ASFR, 0.0355),
        (lambda f: dg.general_fertility_rate(f, dg.split_ages(PEOPLE)), ASFR, 0.147),
        (lambda f: dg.standardised_birth_rate(f, PEOPLE), ASFR, 0.036),
        (lambda f: dg.fit_gompertz(f, age_shift=0).tfr, ASFR, 4.60),
        (lambda f: dg.net_reproduction_rate(f, SINGLE.Lx), GIRLS, 2.02),
        (lambda f: dg.lotka_r(f, SINGLE.Lx), GIRLS, 0.025),
        (lambda f: dg.reproduction_summary(f, SINGLE.Lx).nrr, GIRLS, 2.02),
        (lambda f: dg.approximate_reproduction(f, TABLE.lx).nrr, GIRLS, 2.02),
    ],
)
def test_fertility_on_row_numbers_is_refused(call, rates, right):
    with pytest.raises(dg.InputError, match="births under age 10"):
        call(rates.reset_index(drop=True))
    assert call(rates) == approx(right, rel=0.02)


@pytest.mark.parametrize(
    ("call", "schedule", "right"),
    [
        (lambda m: e0(mx=m), MX, 65.3),
        (lambda lx: dg.trapezoid_e0(lx, final_age=89), TABLE.lx, 65.2),
        (lambda m: dg.rates_to_probabilities(m).sum(), MX, 2.59),
        (lambda c: len(dg.split_ages(c)), PEOPLE, 81),
        (lambda c: len(dg.split_ages(dg.pool_counts([c, c]))), PEOPLE, 81),
        (lambda c: dg.age_sex_accuracy(c, c).index, PEOPLE, 2.2),
        (
            lambda c: dg.fit_stable_population(c, family="west", sex="female", e0=60, r=0.02)[0],
            PEOPLE,
            7959,
        ),
    ],
)
def test_row_numbers_are_doubted_at_the_callers_line(call, schedule, right):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(schedule.reset_index(drop=True))
    assert "look like row numbers" in str(caught[0].message) and caught[0].filename == __file__
    assert call(schedule) == approx(right, rel=0.02)


def test_short_single_ages_pass_once_their_index_is_named():
    counts = PEOPLE.reset_index(drop=True).rename_axis("age")
    assert dg.group_ages(counts)[0] == PEOPLE.iloc[:5].sum()


def test_codes_for_an_unknown_age_are_not_ages():
    with pytest.raises(dg.InputError, match="999, which nobody reaches"):
        dg.split_ages(pd.concat([PEOPLE, pd.Series({999: 400})]))
    with pytest.warns(dg.DemographyWarning, match="jump to 99"):
        dg.split_ages(pd.concat([PEOPLE, pd.Series({99: 400})]))


@pytest.mark.parametrize(
    ("call", "right"),
    [
        (lambda L: dg.net_reproduction_rate(GIRLS, L), 2.02),
        (lambda L: dg.lotka_r(GIRLS, L), 0.025),
        (lambda L: dg.population_momentum(PEOPLE, GIRLS, L, e0=TABLE.e0), 1.61),
        (
            lambda L: abs(np.linalg.eigvals(dg.leslie_matrix(GIRLS, getattr(FIVE, L.name)))).max(),
            1.13,
        ),
        (lambda L: dg.stable_population(L, 0.02, open_expectancy=4.3).birth_rate, 0.029),
        (lambda L: dg.reverse_survival(PEOPLE, growth_rate=0.02, Lx=L).birth_rate["0-9"], 0.034),
        (lambda L: dg.thomson_index(PEOPLE, PEOPLE, male_Lx=L, female_Lx=L), 1.90),
    ],
)
def test_survivors_are_not_person_years(call, right):
    with pytest.raises(dg.InputError, match="Lx, not lx"):
        call(TABLE.lx)
    assert call(TABLE.Lx) == approx(right, rel=0.02)


def test_other_columns_are_told_by_single_age_too():
    with pytest.warns(dg.DemographyWarning, match="Lx, not lx"):
        dg.net_reproduction_rate(GIRLS, SINGLE.lx)
    with pytest.raises(dg.InputError, match="cannot be the person-years"):
        dg.net_reproduction_rate(GIRLS, SINGLE.mx)
    for table in (SINGLE, FIVE):
        with pytest.warns(dg.DemographyWarning, match="like the column Lx"):
            e0(lx=table.Lx.iloc[:-1])


def test_probabilities_are_not_rates():
    with pytest.warns(dg.DemographyWarning, match="column qx"):
        e0(mx=TABLE.qx)


def test_a_projection_heeds_labels():
    people = pd.DataFrame({"female": PEOPLE, "male": 1.3 * PEOPLE}).T
    for turned in (people, people.set_axis(["Femmes", "Hommes"]), [*map(people.T.get, people.T)]):
        with pytest.raises(dg.InputError, match="females before males"):
            step(population=turned)
    assert step(population=people.loc[["male", "female"]]).births.sum() == approx(22_373, abs=1)
    named = text_labels(PEOPLE)
    with pytest.raises(dg.InputError, match="rising order"):
        step(population=[named.sort_index()] * 2)
    assert step(population=[named] * 2).births.sum() == approx(22_373, abs=1)
    with pytest.raises(dg.InputError, match="one width"):
        step(population=[PEOPLE.set_axis(MX.index[:17])] * 2)


def test_a_total_of_migrants_is_not_added_to_every_cell():
    with pytest.raises(dg.InputError, match="Spread it"):
        step(migrants=1000)
    people = BOTH.T.to_numpy()
    assert step(migrants=1000 * people / people.sum()).net_migration.sum() == approx(1000)


def test_totals_are_raked_by_label():
    seed = pd.DataFrame(1.0, ["north", "south"], ["town", "country"])
    rows, columns = pd.Series({"south": 10, "north": 30}), pd.Series({"country": 30, "town": 10})
    assert dg.rake(seed, rows=rows, columns=columns).tolist() == [[7.5, 22.5], [2.5, 7.5]]
    with pytest.raises(dg.InputError, match="no value for north"):
        dg.rake(seed, rows=rows.rename({"north": "nord"}), columns=columns)


def test_a_column_of_totals_is_not_scaled_with_the_sexes():
    with pytest.warns(dg.DemographyWarning, match="counted twice"):
        dg.scale_counts(BOTH.assign(both=BOTH.sum(axis=1)), total=1e6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: dg.scale_counts([400, 500], total=1000),
        lambda: dg.move_to_date([400, 500], 0.02, start=date(2000, 1, 1), end=date(2001, 1, 1)),
        lambda: dg.move_to_date(PEOPLE, 0.02, start="2000-01-01", end="2001-01-01"),
        lambda: e0(mx=MX, ax=0.5),
        lambda: e0(mx=MX, ax=TABLE.ax.tolist()),
        lambda: pyramid(text_labels(BOTH)),
        lambda: dg.area_shares({"a": 10, "b": 90}, {"a": 0.01}, years=2),
        lambda: step(population=[PEOPLE, PEOPLE.iloc[:-1]]),
        lambda: dg.pool_counts(BOTH),
        lambda: TABLE.regroup(5),
        lambda: TABLE.single_years(open_age="100"),
    ],
)
def test_the_wrong_type_is_refused_with_a_mend(call):
    with pytest.raises(dg.InputError) as refusal:
        call()
    assert refusal.value.mend


def test_digits_as_text_are_numbers():
    assert dg.sex_ratio_trend(pd.Series({"1990": 104, "2000": 103, "2010": 100})) == approx(-0.2)
    assert dg.crude_birth_rate(ASFR, PEOPLE.astype(str), 120_000) == approx(4157 / 120_000)


def test_women_who_end_at_49_are_told_to_add_a_zero():
    women = PEOPLE.loc[15:45]
    with pytest.raises(dg.InputError, match="add a zero at age 50"):
        dg.general_fertility_rate(ASFR, women)
    closed = pd.concat([women, pd.Series({50: 0})])
    assert dg.general_fertility_rate(ASFR, closed) == approx(0.147, abs=5e-4)


def test_exposures_of_all_ages_are_told_to_be_cut():
    with pytest.raises(dg.InputError, match=r"\.loc\[15:49\]"):
        dg.pool_rates([ASFR, 1.5 * ASFR], [PEOPLE, PEOPLE])
    pooled = dg.pool_rates([ASFR, 1.5 * ASFR], [PEOPLE.loc[15:49]] * 2)
    assert pooled.tolist() == approx((1.25 * ASFR).tolist())


@pytest.mark.parametrize("rates", [ASFR, 1000 * ASFR, MX.drop(1).loc[5:80]])
def test_rates_and_exposures_swapped(rates):
    people = PEOPLE[rates.index]
    for unit in (1, 1e4):  # persons, or millions of a larger population
        pooled = dg.pool_rates([rates, rates], [people / unit] * 2)
        assert pooled.tolist() == approx(rates.tolist())
    if rates.max() < 1:
        with pytest.warns(dg.DemographyWarning, match="Give the rates first"):
            dg.pool_rates([people, people], [rates, rates])


def test_a_row_lost_from_both_deaths_and_exposure():
    exposure = 1e5 * TABLE.Lx
    for age in (1, 30):
        with pytest.warns(dg.DemographyWarning, match=f"row for age {age},"):
            e0(deaths=(MX * exposure).drop(age), exposure=exposure.drop(age))


def test_a_timestamp_and_a_date_go_together():
    moved = dg.move_to_date(PEOPLE, 0.02, start=pd.Timestamp("2000-01-01"), end=date(2004, 1, 1))
    assert moved.sum() == approx(PEOPLE.sum() * 1.02**4)
