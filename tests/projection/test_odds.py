import numpy as np
import pytest

import demography as dg
from demography.projection.odds import (
    gains,
    odds_factor,
    shifted_person_years,
    shifted_survivors,
)


@pytest.mark.parametrize("e0", [35, 55, 75])
def test_a_shifted_table_gains_the_years_asked_and_is_a_life_table(e0):
    table = dg.model_life_table("north", sex="female", e0=e0, single_years=True)
    lx, Lx, years = table.lx.to_numpy(), table.Lx.to_numpy(), np.array([-12, -0.5, 0, 3, 9])
    factor = odds_factor(gains(Lx), years)
    lived, alive = shifted_person_years(Lx, factor), shifted_survivors(lx, factor)
    assert lived.sum(axis=1) - e0 == pytest.approx(years, abs=0.02)
    assert lived[2] == pytest.approx(Lx, rel=1e-13)
    assert (alive[:, 1:] < lived[:, :-1]).all() and (lived[:, :-1] < alive[:, :-1]).all()
    odds = (1 / alive[:, 1:] - 1) / (1 / lx[1:] - 1)
    assert odds == pytest.approx(factor[:, None] * np.ones(odds.shape))
