"""The audit of a user's inputs finds planted faults, and leaves sound data alone."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import demography as dg

AGES = np.arange(0, 85, 5)
STUDY = """format = 1
kind = "projection"
title = "Example"
base_year = 2020
end_year = 2030
population = "population.csv"
[fertility]
tfr = 5
[mortality]
model = "north"
e0 = { male = 58, female = 61 }
"""


def census(areas=("North", "Sud-Bénoué"), ages=AGES, seed=0):
    rng = np.random.default_rng(seed)
    index = pd.MultiIndex.from_product([areas, ["male", "female"], ages])
    shape = np.exp(-0.03 * ages - (ages / 75) ** 5)
    sizes = np.repeat(rng.uniform(2e4, 9e4, len(areas)), 2)
    counts = pd.Series(rng.poisson(np.outer(sizes, shape)).ravel(), index, name="population")
    return counts.rename_axis(["area", "sex", "age"]).sort_index()


def saved(counts, folder, name="population.csv"):
    counts.to_csv(folder / name, encoding="utf-8")
    return folder / name


def doubts(subject, **options):
    found = dg.audit(subject, **options)
    return found[found.level != "note"]


def study(folder, text=STUDY, **overrides):
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return dg.load_study(folder, overrides=overrides)


def command(*arguments):
    line = [sys.executable, "-m", "demography", "check", *map(str, arguments)]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    return subprocess.run(line, capture_output=True, text=True, env=environment)


@pytest.mark.parametrize("ages", [AGES, np.arange(91)], ids=["groups", "single"])
@pytest.mark.slow
def test_774_sound_areas_raise_no_doubt(tmp_path, ages):
    assert doubts(saved(census([f"District {n}" for n in range(774)], ages), tmp_path)).empty


def test_un_estimates_raise_no_doubt(tmp_path, oracles):
    table = pd.read_csv(oracles / "wpp" / "population_estimates.csv")
    table["area"] = table.iso3 + " in " + table.year.astype(str)
    found = doubts(saved(table.set_index(["area", "sex", "age"]).population, tmp_path))
    assert table.area.nunique() > 30 and found.area.nunique() <= 0.05 * table.area.nunique()


@pytest.mark.parametrize(
    ("sex", "age", "times", "check"),
    [
        (slice(None), 0, 4, "under_five"),
        (slice(None), 0, 0.3, "first_groups"),
        ("male", 30, 10, "age_ratio"),
        ("female", 20, 0.1, "sex_ratio"),
        ("female", 75, 10, "old_age"),
        (slice(None), 40, 0, "age_ratio"),
    ],
)
def test_a_slip_is_found_at_its_cell(tmp_path, sex, age, times, check):
    counts = census().astype(float)
    counts.loc["North", sex, age] = (
        (counts.loc[["North"], sex, [age]] * times).round().to_numpy()[0]
    )
    found = doubts(path := saved(counts, tmp_path))
    hit = found[(found.check == check) & (found.ages == f"{age}-{age + 4}")].iloc[0]
    assert set(found.area) == {"North"} and hit.file == str(path)
    line = path.read_text("utf-8").splitlines()[int(hit.place.split()[1][1:]) - 1]
    assert line.startswith("North,") and line.split(",")[2] == str(age)


def test_heaping_has_whipples_index(tmp_path):
    counts = census(["North"], np.arange(81))
    counts[counts.index.get_level_values("age") % 5 == 0] *= 2
    found = doubts(saved(counts, tmp_path)).set_index("check")
    assert found.value["heaping"] == pytest.approx(dg.whipple(counts.groupby("age").sum()))


@pytest.mark.parametrize(("source", "other"), [("North", "North"), ("Sud-Bénoué", "female")])
def test_a_repeated_run_names_its_source(tmp_path, source, other):
    counts = census()
    copied = counts.loc[source, "female"].loc[20:45].to_numpy()
    counts.loc["Sud-Bénoué", "male", 20:45] = copied
    found = doubts(saved(counts, tmp_path)).set_index("check").loc["copy"]
    assert (found.area, found.ages, found.value) == ("Sud-Bénoué", "20-49", 6)
    assert found.other in (other, "male")


def test_a_wrong_total_is_refused_and_the_doubt_points_to_the_cell(tmp_path):
    table = census(["North"]).loc["North"].unstack("sex")
    table.index = [f"{age}-{age + 4}" for age in AGES[:-1]] + ["80+"]
    table.loc["Total"] = table.sum()
    table.loc["30-34", "male"] *= 10
    found = doubts(saved(table.rename_axis("age"), tmp_path))
    assert found.level[0] == "refused" and "30-34" in set(found.ages)


def test_the_readers_options_reach_a_lone_table(tmp_path):
    women = census(["North"]).loc["North", "female"]
    assert doubts(path := saved(women, tmp_path)).level.tolist() == ["refused"]
    assert doubts(path, sex="female").empty
    with pytest.raises(dg.InputError, match="lone table"):
        dg.audit("comoros", sex="female")


def test_a_sound_study_without_a_print_is_clean(tmp_path):
    saved(census(), tmp_path)
    assert doubts(study(tmp_path)).empty
    assert set(doubts("comoros", printed=False).check) == {"accuracy"}


@pytest.mark.parametrize(
    ("overrides", "check"),
    [
        ({"fertility": {"tfr": {2020: 5, 2022: 9.4, 2030: 4.6}}}, "pace_tfr"),
        ({"fertility": {"tfr": 1.5}}, "base_children"),
        ({"fertility": {"sex_ratio_at_birth": 95}}, "birth_sex_ratio"),
        ({"mortality": {"e0": {"male": {2020: 38, 2025: 58}}}}, "pace_e0"),
        ({"mortality": {"e0": {"male": 66}}}, "e0_gap"),
        ({"migration": {"net": {"male": -90_000}}}, "migration"),
    ],
)
def test_unlikely_assumptions(tmp_path, overrides, check):
    saved(census(), tmp_path)
    found = doubts(dg.run_study(study(tmp_path, **overrides)))
    assert check in set(found.check) and set(found.level) == {"doubt"}


def test_areas_against_the_nation_and_cohorts_that_grow(tmp_path):
    counts = census()
    nation = counts.groupby(["sex", "age"]).sum()
    saved(counts, tmp_path, "areas.csv")
    saved(nation, tmp_path)
    assert doubts(study(tmp_path, areas={"population": "areas.csv"})).empty
    saved(nation * 2, tmp_path)
    found = doubts(study(tmp_path, areas={"population": "areas.csv"})).iloc[0]
    assert (found.level, found.value, found.expected) == (
        "conflict",
        counts.sum(),
        2 * counts.sum(),
    )
    later = 2 * nation
    later.loc[:, 30] = later.loc[:, 25].to_numpy() * 11 // 10
    saved(later, tmp_path, "later.csv")
    found = doubts(study(tmp_path, calibration={"year": 2025, "population": "later.csv"}))
    assert found.ages[found.check == "cohort"].tolist() == ["30-34"]


def test_a_survey_is_audited_after_its_corrections(tmp_path):
    folder = shutil.copytree(dg.load_study("cameroon").folder, tmp_path / "survey")
    assert len(doubts(folder, printed=False)) <= 3
    parities = pd.read_csv(folder / "parities.csv")
    parities.loc[4, "parity"] /= 3
    parities.to_csv(folder / "parities.csv", index=False)
    found = doubts(folder, printed=False).set_index("check").loc["parity"]
    assert (found.area, found.ages) == (parities.area[4], parities.age[4])


def test_the_command_passes_doubts_and_fails_bad_input(tmp_path):
    counts = census()
    counts.loc["Sud-Bénoué", "male", 30] *= 10
    saved(counts, tmp_path)
    done = command(study(tmp_path).folder)
    assert done.returncode == 0 and "population.csv, cell D" in done.stdout
    counts.loc["North", "male", 5] = -4
    done = command(saved(counts, tmp_path), "--decimal", "point")
    assert done.returncode == 1 and "Cannot be used" in done.stdout
    assert "population.csv, cell D" in done.stdout and "Traceback" not in done.stderr
    assert doubts(tmp_path).level.tolist() == ["refused"]


def test_a_borrowed_pyramid_is_found_but_areas_shared_out_are_not(tmp_path):
    counts = census()
    counts.loc["Sud-Bénoué"] = (2.57 * counts.loc["North"]).round().astype(int).to_numpy()
    assert doubts(saved(counts, tmp_path)).empty
    counts.loc["Sud-Bénoué", :, 0] *= 3
    found = doubts(saved(counts, tmp_path)).set_index("check").loc["scaled_copy"]
    assert (found.area, found.other, found.ages) == ("Sud-Bénoué", "North", "5+")
