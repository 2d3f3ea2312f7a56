"""Whole studies, from study.toml to tables, once the package is imported."""

from pathlib import Path

import demography as dg
from benchmarks import common


def measure(folder: Path) -> str:
    """Time the benchmark's study and the bundled ones. Every run reads its files again."""
    studies = {"The benchmark's": common.write_study(folder)}
    names = ("comoros", "south-sudan", "chad", "cameroon")
    rows = []
    for label, study in (studies | {f"`{name}`": name for name in names}).items():
        result = dg.run_study(study)
        time = common.seconds(lambda study=study: dg.run_study(study).tables(), 7)
        areas = result.tables()["indicators"].groupby(["scenario", "area"]).ngroups
        rows.append([label, str(areas), f"{1000 * time:.0f}"])
    return common.markdown(["Study", "Areas × scenarios", "Milliseconds"], rows)
