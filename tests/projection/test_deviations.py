import numpy as np
import pytest
from scipy import stats

from demography.projection.deviations import Deviations, Doubt, Spreads, deviations
from demography.projection.spreads import Measured

SPREADS = Spreads(0.03, 0.05, 2, 0.1, 4, 0.003, 0.06, 0.2, 0.6)


def drawn(stated, measured, widening=1):
    doubt = Doubt(stated, measured, np.full((21, 2, 2, 3), 1e3), widening)
    years = deviations(doubt, [False] + [True] * 20, areas=2, draws=20_000, seed=[1])
    return Deviations(*map(np.array, zip(*years, strict=True)))


@pytest.fixture(scope="module")
def paths():
    return drawn(SPREADS, Measured())


def correlation(one, other):
    return np.corrcoef(one, other)[0, 1]


def test_each_spread_is_the_standard_deviation_that_the_manual_says(paths):
    wanted = [
        (paths.base[20], 0.03),
        (paths.fertility[0], 0.05),
        (paths.e0[0], 2),
        (paths.fertility[10] - paths.fertility[0], 0.1),
        (paths.e0[20] - paths.e0[0], 4 * 2**0.5),
        (paths.migration[[1, 20]], 0.003),
        (paths.share[10, 0], 0.2),
        (paths.share[10, 1:], 0.06),
    ]
    for values, spread in wanted:
        assert values.std(axis=-1) == pytest.approx(spread, rel=0.02)
    assert not paths.migration[0].any()


def test_paths_are_correlated_over_time_and_between_areas_but_not_with_each_other(paths):
    walk = paths.fertility - paths.fertility[0]
    assert correlation(walk[5, 0], walk[20, 0]) == pytest.approx(0.5, abs=0.02)
    assert correlation(*paths.migration[7:9, 0]) == pytest.approx(0.8, abs=0.02)
    for path in paths[:4]:
        assert correlation(*path[15, 1:]) == pytest.approx(0.6, abs=0.02)
    assert np.corrcoef([path[15, 0] for path in paths[:5]]) == pytest.approx(np.eye(5), abs=0.03)


def test_measured_errors_are_students_with_the_80_per_cent_interval_of_their_spreads():
    measured = Measured(0.03, 0.04, 0.05, 0.06, 0.1, 0.07, 2, 1, 0.5, 0.003)
    paths = drawn(Spreads(*[0] * 8, 0.6), measured, widening=1.2)
    wanted = [
        (paths.base[20], 0.03),
        (paths.children[0], 0.04),
        (paths.old[0], 0.05),
        (paths.fertility[0], 0.06),
        (paths.fertility[20], (0.06**2 + 2 * 0.1**2 + 4 * 0.07**2) ** 0.5),
        (paths.e0[20], (2**2 + 2 * 1**2 + 4 * 0.5**2) ** 0.5),
        (paths.migration[9], 0.003),
    ]
    ends = stats.t.ppf([0.9, 0.975], 3) * stats.norm.ppf(0.9) / stats.t.ppf(0.9, 3)
    for values, spread in wanted:
        found = np.quantile(np.abs(values[:2]), [0.8, 0.95], axis=-1)
        assert found == pytest.approx(spread * np.outer(ends, [1, 1.2]), rel=0.04)
