"""Tolerances are the largest differences that the sources of the constants report."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import demography as dg
from demography.mortality.models import FAMILIES, model_columns
from demography.resources import constants

pytestmark = pytest.mark.filterwarnings("ignore:A .* table with e0")
SEXES = ["male", "female"]
MISTYPED = {
    ("West", "female", 1, 20),
    ("South", "female", 7, 15),
    ("South", "male", 14, 5),
    ("South", "male", 14, 20),
}


def within(ours, published, tolerance, digits):
    """The sources state each largest difference rounded to `digits` decimals."""
    assert round(float(np.abs(np.asarray(ours) - np.asarray(published)).max()), digits) <= tolerance


@pytest.mark.parametrize("edition", [1966, 1983])
def test_un_1990_child_mortality(oracles, edition):
    for row in pd.read_csv(oracles / "coale_demeny_child_mortality_un1990.csv").itertuples():
        if edition == 1966 and row.level == 25:
            continue
        table = dg.model_life_table(row.family, sex=row.sex, level=row.level, edition=edition)
        ages = [x for x in (1, 5, 10, 15, 20) if (*row[1:4], x) not in MISTYPED]
        published = [getattr(row, f"q{x}") for x in ages]
        if edition == 1966:
            within(1 - table.lx[ages], published, 1e-5 if row.sex == "female" else 8e-5, 5)
        else:
            within(1 - table.lx[ages], published, *((2e-5, 5) if row.level == 25 else (0.0017, 4)))
        within(table.e0, row.e0, 0.06 if edition == 1966 else 0.12, 2)


def test_single_years_follow_un_1990_at_ages_two_and_three(oracles):
    """The interpolation is ours; it stays within 2.5% of the published probabilities."""
    published = pd.read_csv(oracles / "coale_demeny_child_mortality_un1990.csv")
    for row in published[published.level.isin([3, 9, 15, 21])].itertuples():
        table = dg.model_life_table(row.family, sex=row.sex, level=row.level, edition=1966)
        assert_allclose(1 - table.single_years().lx[[2, 3]], [row.q2, row.q3], rtol=0.025)


@pytest.mark.slow
def test_un_extended_tables(oracles):
    published = pd.read_csv(oracles / "un_extended_model_life_tables.csv").query("age <= 80")
    for (family, sex, e0), rows in published.groupby(["family", "sex", "e0"]):
        if family in ("North", "South", "East", "West"):
            limit = (
                (0.0022, 4) if e0 <= 65 else {70: (0.004, 3), 75: (0.018, 3), 80: (0.04, 2)}.get(e0)
            )
            if limit:
                table = dg.model_life_table(family, sex=sex, e0=e0)
                within(table.lx[rows.age], rows.lx / 100_000, *limit)
        elif 35 <= e0 <= 70:
            # The sources compare these with the component fitted, here to survival to 65: at
            # equal e0 the answer also depends on mortality past 85, which is not published.
            near = [dg.model_life_table(family, sex=sex, e0=e0 + d).lx for d in (-0.1, 0.1)]
            lx = rows.set_index("age").lx / 100_000
            weight = (lx[65] - near[0][65]) / (near[1][65] - near[0][65])
            assert 0 < weight < 1
            within((near[0] + weight * (near[1] - near[0]))[lx.index], lx, 0.0007, 4)


def test_levels_give_the_tabulated_life_expectancies():
    for row in constants("coale_demeny_levels").iloc[::3].itertuples():
        table = dg.model_life_table(row.family, sex=row.sex, level=row.level)
        assert table.e0 == pytest.approx(row.e0_a, abs=0.005)


@pytest.mark.parametrize("sex", SEXES)
@pytest.mark.parametrize("level", [1, 7.3, 24.9, 25.1, 28])
def test_every_measure_leads_back_to_the_level(sex, level):
    table = dg.model_life_table("south", sex=sex, level=level)
    for measure in ({"e0": table.e0}, {"q1": table.qx[0]}, {"q5": 1 - table.lx[5]}):
        assert dg.model_level("south", sex=sex, **measure) == pytest.approx(level, abs=1e-7)


@pytest.mark.parametrize("sex", SEXES)
@pytest.mark.parametrize("family", FAMILIES)
def test_tables_are_continuous_and_ordered_from_20_to_90(family, sex):
    e0 = np.linspace(20, 90, 701)
    lx, Lx = model_columns(family, sex, e0)
    assert_allclose(Lx.sum(axis=1), e0, atol=1e-8)
    assert (np.diff(lx, axis=1) < 0).all() and (np.diff(Lx[:, :-1], axis=1) < 0).all()
    assert (np.diff(lx[:, :91], axis=0) >= 0).all() and np.diff(lx, axis=0).max() < 0.006
    for row in (0, 333, 700):
        abridged = dg.model_life_table(family, sex=sex, e0=e0[row])
        single = abridged.single_years()
        assert single.e0 == pytest.approx(e0[row], abs=1e-8)
        assert_allclose(single.lx[[1, 5]], abridged.lx[[1, 5]], atol=1e-12)
        assert_allclose(single.lx[abridged.lx.index], abridged.lx, atol=0.003)
        assert_allclose(single.lx, lx[row], atol=1e-4)
        assert (np.diff(single.mx.loc[45:98]) > 0).all() and (np.diff(single.mx.loc[:4]) < 0).all()


def test_an_extension_says_so():
    with pytest.warns(dg.DemographyWarning, match="past the last published level"):
        dg.model_life_table("west", sex="female", e0=85)


@pytest.mark.parametrize(
    ("family", "choice", "message"),
    [
        ("west", {"e0": 95}, "to 90 years"),
        ("west", {"e0": float("nan")}, "no male table"),
        ("west", {"q5": 150}, "per person"),
        ("west", {"level": 0}, "from 1 to 29"),
        ("west", {"e0": 50, "level": 13}, "Give one of"),
        ("general", {"level": 13}, "no levels"),
        ("nord", {"e0": 50}, "Did you mean 'north'"),
    ],
)
def test_bad_choices_are_named(family, choice, message):
    with pytest.raises(dg.InputError, match=message):
        dg.model_life_table(family, sex="male", **choice)
