import os
import subprocess
import sys

import pandas as pd
import pytest

import demography as dg


def demography(*arguments, **environment):
    command = [sys.executable, "-m", "demography", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


@pytest.mark.slow
def test_run_writes_the_results_and_bad_input_leaves_them_whole(tmp_path):
    out = tmp_path / "résultats"
    assert demography("run", "comoros", "--out", out, PYTHONIOENCODING="ascii").returncode == 0
    expected = dg.run_study("comoros").tables()["population"]
    pd.testing.assert_frame_equal(pd.read_csv(out / "population.csv"), expected)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    assert "ledger.csv" in before

    (tmp_path / "study.toml").write_text("kind = 'prójection'", encoding="utf-8")
    failed = demography("run", tmp_path, "--out", out, PYTHONIOENCODING="ascii")
    assert failed.returncode == 1
    assert "study.toml, kind" in failed.stderr
    assert "Traceback" not in failed.stderr
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_help_loads_no_numerical_library():
    shown = demography("--help", PYTHONPROFILEIMPORTTIME="1")
    commands = ("build", "run", "report", "new", "check", "tidy")
    assert [name for name in commands if f"  {name} " not in shown.stdout] == []
    assert "typer" in shown.stderr
    assert "numpy" not in shown.stderr
