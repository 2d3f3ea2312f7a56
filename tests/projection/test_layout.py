import numpy as np
import pytest

from demography.projection.indicators import median_age
from demography.projection.layout import arranged, running, taken, totals


@pytest.mark.parametrize("shape", [(7, 1, 2, 5), (7, 3, 2, 90), (7, 80, 2, 5), (7, 250, 2)])
def test_each_way_of_summing_gives_numpys_answer(shape):
    plain = np.random.default_rng(0).uniform(0.5, 1.5, shape)
    values, groups = arranged(plain), [np.array(rows) for rows in ([5, 0], [1], [2, 3, 6, 4])]
    np.testing.assert_array_equal(taken(values, groups[2]), plain[groups[2]])
    np.testing.assert_allclose(totals(groups, values), [plain[rows].sum(0) for rows in groups])
    np.testing.assert_array_equal(running(np.multiply, values), plain.cumprod(axis=-1))


def test_the_medians_of_young_and_old_populations_side_by_side():
    random = np.random.default_rng(0)
    people = random.uniform(0.1, 1, (500, 81)) * np.exp(
        random.uniform(-0.2, 0.08, (500, 1)) * np.arange(81)
    )
    wanted = [np.interp(x.sum() / 2, np.append(0, x.cumsum()), np.arange(82)) for x in people]
    np.testing.assert_allclose(median_age(np.asfortranarray(people)), wanted, rtol=1e-12)
