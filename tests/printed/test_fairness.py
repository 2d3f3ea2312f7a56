"""What the book says of the four reports is proved, and its headlines follow its results."""

import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import demography as dg
from demography.printed.report import read_report
from demography.publish import Comparison

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reports")]
ROOT = Path(__file__).parents[2]
PARTS = {
    "Cameroon": ["cameroon"],
    "Comoros": ["comoros"],
    "Chad": ["chad-regions", "chad"],
    "South Sudan": ["south-sudan"],
}
STUDIES = [study for studies in PARTS.values() for study in studies]


@cache
def compared(part):
    variants = ["medium", "low", "high"] if part == "Chad" else None
    return Comparison([dg.run_study(one, scenarios=variants) for one in PARTS[part]], "x")


def declared(study):
    return read_report(ROOT / "data" / study).declared


@pytest.mark.parametrize("part", PARTS)
def test_every_erratum_is_verified_and_stands(part):
    errata, cells = compared(part).errata, compared(part).cells
    titles = [entry.title for study in PARTS[part] for entry in declared(study).errata]
    assert sorted(errata["title"]) == sorted(titles)
    assert set(errata["blame"]) <= {"report", "copy"} and errata["tables"].all()
    assert (cells["blame"] != "").equals(cells["status"] == "erratum")
    assert (cells["evidence"] != "").equals(cells["status"] == "explained")


@pytest.mark.parametrize("study", STUDIES)
def test_no_erratum_types_a_figure(study):
    names = r"\{[^{}]*\}|per 1,?000?|\b[12]\.\d\d\b(?!%)"  # expressions, units and tables' numbers
    typed = r"\d[.,]\d|\d ?%|\d{5}|\b(?!19|20)\d{3,4}\b"
    texts = [text for e in declared(study).errata for text in (e.title, e.proof, e.effect)]
    assert [text for text in texts if re.search(typed, re.sub(names, "", text))] == []


@pytest.mark.parametrize("part", PARTS)
def test_a_wrong_assumption_does_worse_than_ours(part):
    ours, *wrong = compared(part).spread["tolerance"]
    assert wrong and max(wrong) < ours


@pytest.mark.parametrize(
    "script", sorted(ROOT.glob("scripts/*/rework.py")), ids=lambda p: p.parent.name
)
def test_a_script_gives_the_committed_workings(script, tmp_path):
    study = script.parent.name
    subprocess.run(
        [sys.executable, "-m", f"scripts.{study}.rework", tmp_path], cwd=ROOT, check=True
    )
    committed = ROOT / "data" / study / "printed" / "workings"
    needed = {Path(entry.file).name for entry in declared(study).explanations if entry.file}
    assert needed and needed <= {path.name for path in tmp_path.iterdir()}
    for path in tmp_path.iterdir():
        pd.testing.assert_frame_equal(
            pd.read_csv(path), pd.read_csv(committed / path.name), rtol=1e-4
        )


def readme():
    return " ".join((ROOT / "README.md").read_text("utf-8").split())


@pytest.mark.parametrize("part", PARTS)
def test_the_readme_gives_the_median_gaps(part):
    ours, wrong, *_ = compared(part).spread["median"]
    assert f"| {part} | {ours:.1%} | {wrong:.1%} with " in readme()


def test_the_readme_gives_the_worst_totals_and_the_number_of_errata():
    worst = []
    for part in ("Comoros", "Chad", "South Sudan"):
        cells = compared(part).cells.query("quantity == 'population' and area == 'total'")
        whole = cells[cells[["age", "sex", "residence"]].isna().all(axis=1)]
        worst.append(np.ceil(1000 * whole.query("status != 'erratum'")["gap"].abs().max()) / 1000)
    said = "within {:.1%} for the Comoros, {:.1%} for Chad and {:.1%} for South Sudan".format(
        *worst
    )
    assert said in readme()
    blames = pd.concat(compared(part).errata for part in PARTS)["blame"].value_counts()
    assert f"lists {blames['report']} errata" in readme()
    assert f"; {blames['copy']} more may be" in readme()
