"""Migrants' ages that do not suit their number."""

import shutil
from pathlib import Path

import pytest

import demography as dg

SOUND = Path(__file__).with_name("cases") / "sound"


def doubts(folder, share, percents):
    """Those of a study whose net male migrants are this share of its men."""
    shutil.copytree(SOUND, folder, dirs_exist_ok=True)
    net = round(share * dg.run_study(SOUND).by_age(year=2025)["male"].sum())
    groups = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
    rows = "".join(f"{group},{percents.get(group, 0)}\n" for group in groups)
    (folder / "ages.csv").write_text(f"age,percent\n{rows}")
    with (folder / "study.toml").open("a") as file:
        file.write(f'\n[migration]\nnet.male = {net}\nage_pattern = "ages.csv"\n')
    return net, dg.audit(folder).query("level != 'note'").set_index("check")


@pytest.mark.parametrize("sign", [1, -1])
def test_percentages_of_a_small_net_are_doubted_with_a_large_one(tmp_path, sign):
    percents = {"20-24": 2100, "25-29": -2000}
    assert "migrants_ages" not in doubts(tmp_path, sign * 0.0001, percents)[1].index
    net, found = doubts(tmp_path, sign * 0.002, percents)
    arrivals, departures = (21 * net, 20 * net) if net > 0 else (-20 * net, -21 * net)
    one = found.loc["migrants_ages"]
    assert (one["place"], one["sex"]) == ("migration.age_pattern", "male")
    assert f"{arrivals:,} arrivals at some ages and {departures:,} departures" in one["message"]


def test_emptied_cohorts_are_not_an_emptied_territory(tmp_path):
    found = doubts(tmp_path, -0.01, {"75-79": 100})[1]
    assert "emptied" not in found.index
    unmet = dg.run_study(tmp_path).indicators()["unmet_emigration"].sum()
    assert f"{unmet:,.0f} of the emigrants do not exist" in found.loc["cohorts_emptied", "message"]
