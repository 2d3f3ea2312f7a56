"""The cores, and the way that the draws are shared among them, change no result."""

import os
import subprocess
import sys

import numpy as np
import pytest

import demography as dg
from demography.projection import blocks, intervals
from tests.studies.projection import office

STUDY = """
[migration]
net = { male = -300, female = 200 }
age_pattern = "rogers-castro"
[urban]
population = "urban.csv"
growth_difference = 0.02
[derived.Teachers]
ages = "6-11"
per = 40
[target_groups]
Women = { ages = "15-49", sex = "female" }
[areas]
parent = "region"
flows.table = "flows.csv"
own.Nord.fertility.tfr = 6
own.Aba.mortality.e0.male = 50
own.Efa.migration.net.male = 40
own.Gao.internal_migration.rate = 0.01
"""
FLOWS = "origin,destination,migrants\nNord,Sud,900\nSud,Capitale,2000\nCapitale,Nord,300\n"


@pytest.mark.parametrize("coherent", [True, False])
def test_areas_and_regions_in_several_batches(tmp_path, monkeypatch, coherent):
    office.write(tmp_path, office.MODEL + STUDY, flows=FLOWS)
    study = dg.load_study(tmp_path, overrides={"end_year": 2023, "areas": {"coherent": coherent}})
    monkeypatch.setattr(intervals, "BATCH", 20)
    monkeypatch.setattr(intervals, "PIECE_AREAS", 3)

    def drawn(threads, block):
        monkeypatch.setattr(blocks, "threads", lambda: threads)
        monkeypatch.setattr(intervals, "_block", lambda _: block)
        result = dg.run_study(study, draws=50, seed=4)
        [uncertain] = result._uncertain.values()
        return np.concatenate([[*uncertain.quantiles(area).values()] for area in result.areas])

    # A batch in one block has its draws innermost in memory, and a block of five its areas.
    whole, cut = drawn(1, 20), drawn(1, 5)
    assert (np.diff(whole[0]) > 0).all()
    np.testing.assert_array_equal(drawn(2, 20), whole)
    np.testing.assert_array_equal(drawn(4, 5), cut)
    np.testing.assert_allclose(cut, whole, rtol=1e-10, atol=1e-9)


MANY_FLOWS = """
import hashlib
import numpy as np
from demography.projection.areas import flow_between
from demography.projection.assumptions import Flows
from demography.projection.layout import arranged
from demography.projection.step import Step

random, zones = np.random.default_rng(0), 774
flows = Flows(random.uniform(0, 1e-3, (2, zones, zones)), np.arange(zones), None)
for draws in (1, 4):
    people = arranged(random.uniform(1, 9, (zones, draws, 2, 3)))
    now = flow_between(Step(people, *np.zeros((4, zones, draws, 2))), 1, flows, people)
    print(hashlib.sha256(now.population.tobytes()).hexdigest())
"""


def test_flows_among_many_areas_on_any_threads_of_blas():
    def digest(threads):
        limits = {f"{name}_NUM_THREADS": threads for name in ("OPENBLAS", "OMP", "MKL")}
        command = [sys.executable, "-c", MANY_FLOWS]
        return subprocess.check_output(command, env=os.environ | limits)

    assert digest("1") == digest("4")


def test_the_measures_keep_their_order_whichever_thread_is_first():
    def order(*names):
        found = intervals.Quantiles(store := {}, areas=1, years=1)
        found.names = dict(names)
        store[found.key, 0, 1] = np.zeros((2, 1, 5))
        return list(found.of(-1))

    areas, total = ((0, False), ["population", "tfr"]), ((0, True), ["urban_share", "population"])
    assert order(areas, total) == order(total, areas) == ["population", "tfr", "urban_share"]
