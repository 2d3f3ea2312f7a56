"""The largest studies, each under a cap of 6 GB of address space. Linux only.

They take many minutes and 5 GB of disk. ``python -m benchmarks.limits N`` runs case N alone.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import common
from benchmarks.report import watched

CAP = 6_000_000_000


class Case(NamedTuple):
    """A command, and its study. With `own`, every area has its own rates, and ages go to 100."""

    command: str
    areas: int
    years: int
    scenarios: int = 1
    draws: int = 0
    own: bool = False
    groups: int = 3


CASES = [
    Case("run", 1000, 100, scenarios=5),
    Case("run", 774, 20, draws=2500),
    Case("run", 2000, 1, draws=2500, own=True, groups=50),
    Case("report", 2000, 250, own=True),
    Case("report", 1000, 100, scenarios=5),
]


def write_study(folder: Path, case: Case) -> None:
    """A made-up country with so many areas."""
    ages = np.arange(101 if case.own else 81)
    rows = [
        f"A{area},{sex},{age},{people:.0f}"
        for area in range(case.areas)
        for sex in ("male", "female")
        for age, people in enumerate((3000 + area) * np.exp(-(0.025 + area % 7 / 900) * ages))
    ]
    (folder / "population.csv").write_text("\n".join(["area,sex,age,population", *rows]), "utf-8")
    lines = [
        'format = 1\nkind = "projection"\ntitle = "Limits"\npopulation = "population.csv"',
        f"base_year = 2020\nend_year = {2020 + case.years}",
        "fertility.tfr = { 2020 = 4, 2060 = 2.2 }",
        'mortality = { model = "north", e0 = { male = 60, female = 63 } }',
        "migration.net = { male = -5000, female = -5000 }",
        *(f'target_groups.G{k} = "{k}-{k + 5}"' for k in range(case.groups)),
        *(
            f"scenarios.s{k}.fertility.tfr = {{ 2020 = 4, 2060 = {2 + k / 10} }}"
            for k in range(case.scenarios)
        ),
        *(
            f"areas.own.A{k}.fertility.tfr = {2 + k / 1000}\n"
            f"areas.own.A{k}.mortality.e0.male = {57 + k / 400}"
            for k in range(case.areas * case.own)
        ),
    ]
    (folder / "study.toml").write_text("\n".join(lines), "utf-8")


def _row(case: Case, folder: Path) -> list[str]:
    write_study(folder, case)
    out = folder / "out"
    command = ["prlimit", f"--as={CAP}", sys.executable, "-m", "demography", case.command, folder]
    command += ["--out", out] * (case.command != "check")
    command += ["--draws", case.draws] * bool(case.draws)
    clock, cpu, peak = watched([*map(str, command)])
    disk = sum(path.stat().st_size for path in out.rglob("*"))
    shutil.rmtree(out, ignore_errors=True)
    label = f"`{case.command}`" + ", own rates" * case.own
    figures = (*case[1:5], case.groups, clock, cpu, peak / 1e6, disk / 1e6)
    return [label, *(f"{figure:,.0f}" for figure in figures)]


def measure(folder: Path, cases: list[Case] = CASES) -> str:
    """Run each case once."""
    header = ["Command", "Areas", "Years", "Scenarios", "Draws", "Groups", "Seconds"]
    header += ["CPU seconds", "Peak MB", "Disk MB"]
    return common.markdown(header, [_row(case, folder) for case in cases])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(measure(Path(scratch), [CASES[int(number) - 1] for number in sys.argv[1:]] or CASES))
