"""What an editor and a type checker see of the package."""

import subprocess
import sys

import pytest

import demography as dg
from demography import resources


def test_a_subpackage_is_there_the_first_time_and_the_import_is_light():
    code = "import sys, demography as dg; assert 'pandas' not in sys.modules; dg.ages.whipple"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(dg, "lif_table") and not hasattr(dg, "a.b")


@pytest.mark.slow
def test_mypy_knows_every_public_name_and_no_other(tmp_path):
    lines = ["import demography as dg", "dg.lif_table", "dg.run_study('a').study.settings.titel"]
    lines += ["r = dg.run_study('a')", "assert isinstance(r, dg.ProjectionResult)", "r.intervals()"]
    lines += [f"reveal_type(dg.{name})" for name in dg.__all__]
    (tmp_path / "use.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", str(tmp_path / "use.py")]
    said = subprocess.run(command, cwd=resources.ROOT, capture_output=True, text=True).stdout
    errors = [line for line in said.splitlines() if ": error:" in line]
    assert {line.split("use.py:")[1][:2] for line in errors} == {"2:", "3:"}
    assert said.count("Revealed type is") == len(dg.__all__) and 'type is "Any"' not in said
