"""What stands in for SciPy and pandas where they are slow: splines, a root, and an index."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import demography as dg
from demography.ages.schedules import by_age
from demography.ages.splines import spline, spline_slopes
from demography.mortality.models import FAMILIES


@pytest.mark.parametrize("count", [2, 3, 4, 5, 24])
def test_splines_are_scipys(count):
    random = np.random.default_rng(count)
    knots, values = random.uniform(0.05, 5, count).cumsum(), random.normal(size=(3, count))
    clamped = CubicSpline(knots, values[0], bc_type=((1, 2.0), (1, -1.0)))(knots, 1)
    assert np.allclose(
        spline_slopes(knots, clamped=True) @ [*values[0], 2, -1], clamped, 1e-11, 1e-11
    )
    if count > 2:
        at = np.linspace(knots[0], knots[-1], 50)
        theirs = CubicSpline(knots, values, axis=-1)(at)
        assert np.allclose(spline(knots, values, at), theirs, 1e-11, 1e-11)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_model_table_has_the_measure_that_was_asked_for(family):
    for e0 in np.random.default_rng(0).uniform(36, 74, 8):
        table = dg.model_life_table(family, sex="male", e0=e0)
        assert table.e0 == pytest.approx(e0, rel=1e-12)
        again = dg.model_life_table(family, sex="male", q5=1 - table.lx[5])
        assert again.lx[5] == pytest.approx(table.lx[5], rel=1e-12)


def test_schedules_on_the_same_ages_share_nothing_that_can_change():
    values, ages = np.array([1.0, 2.0]), np.array([0, 5])
    first = by_age(values, ages)
    first.index.name, first.iloc[0], ages[1] = "other", 9, 7
    expected = pd.Series([1.0, 2.0], pd.Index([0, 5], name="age"))
    pd.testing.assert_series_equal(by_age(values, [0, 5]), expected)
