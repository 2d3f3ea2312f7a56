"""Schedules share their index of ages, for speed."""

import numpy as np
import pandas as pd

from demography.ages.schedules import by_age


def test_schedules_on_the_same_ages_share_nothing_that_can_change():
    values, ages = np.array([1.0, 2.0]), np.array([0, 5])
    first = by_age(values, ages)
    first.index.name, first.iloc[0], ages[1] = "other", 9, 7
    expected = pd.Series([1.0, 2.0], pd.Index([0, 5], name="age"))
    pd.testing.assert_series_equal(by_age(values, [0, 5]), expected)
