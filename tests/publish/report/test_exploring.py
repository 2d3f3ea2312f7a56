"""The explorer of a report's own study."""

import numpy as np
import pytest

import demography as dg
from demography import resources
from demography.publish.exhibits.exploring import grid
from demography.publish.report import exploring, open_study


def test_a_total_that_sums_its_areas_is_bent_from_what_it_assumes(make_study):
    more = "areas.coherent = false\nareas.own.A.fertility.tfr = 7"
    result = dg.run_study(make_study(more, areas="AB", end=2022))
    lower, usual = grid._runs(result, ((-1, 0), grid.STILL))["base"]
    assert usual[1][:2, 0] == pytest.approx([7, 5]) and lower[1][:2, 0] == pytest.approx([6, 4])


def test_sliders_that_would_not_give_the_studys_own_result_stay_still(make_study, monkeypatch):
    view, shifted = open_study(make_study(end=2022)), grid._shifted
    monkeypatch.setattr(grid, "_shifted", lambda a, b, tfr, e0: shifted(a, b, tfr + 0.1, e0))
    assert not exploring.Explorer(view).moves


def test_a_slider_keeps_to_what_the_study_can_take(make_study):
    steps = grid.study_grid(dg.run_study(make_study(tfr=0.9, end=2022)))["steps"]
    assert steps["tfr"] == (-0.5, 0, 0.5)


def test_a_large_study_has_fewer_positions_and_then_only_its_upper_levels(monkeypatch):
    view = open_study(resources.ROOT / "demography/studies/templates/office/en")
    monkeypatch.setattr(exploring, "MOST_VIEWS", 100)
    made = exploring.Explorer(view)
    assert not made.moves and not made.whole
    assert np.array_equal(sorted(made._grid["areas"]), sorted([*view.regions, "total"]))
