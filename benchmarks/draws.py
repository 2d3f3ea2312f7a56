"""The whole uncertain run against leapfrog's bare run, by number of draws and of areas."""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import demography as dg
from benchmarks import common
from demography.projection.deviations import Spreads
from demography.studies import starting

# Draws, areas, and whether to keep to one core.
CASES = [(1000, 1, False), (10_000, 1, False), (10_000, 1, True), (100_000, 1, False)]
CASES += [(1000, 22, False), (1000, 22, True), (1000, 220, False)]
# The sexes and ages of the measures that are checked.
PARTS = {
    "population": np.s_[:, :, :],
    "population_female": np.s_[:, 1:, :],
    "population_0_4": np.s_[:, :, :5],
    "population_15_64": np.s_[:, :, 15:65],
    "population_80_plus": np.s_[:, :, 80:],
}


def _alone(work: Callable[..., Any], *arguments: Any) -> Any:
    """The result of some work in a new process, which inherits no memory."""
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(work, *arguments).result()


def check(folder: Path) -> Any:
    """Draws without spreads equal leapfrog's run of each area. Returns its inputs for the total."""
    still = {"uncertainty": dict.fromkeys(Spreads._fields, 0)}
    result: Any = dg.run_study(dg.load_study(folder, overrides=still), draws=30)
    nation = common.arrays(result)
    for area in result.areas:
        people = result.by_age(common.BASE_YEAR, width=1, area=area).to_numpy().T
        migrants = nation["migrants"] * people.sum() / nation["population"].sum()
        given = common.for_leapfrog(**nation | {"population": people, "migrants": migrants})
        theirs = common.leapfrog(given)
        for name, cells in PARTS.items():
            wanted = np.outer(theirs[cells].sum(axis=(1, 2)), np.ones(5))
            np.testing.assert_allclose(result.intervals(name, area=area), wanted, rtol=1e-10)
    return common.for_leapfrog(**nation)


def _run(study: Path | str, draws: int, single: bool, repeats: int) -> tuple[float, float]:
    """Seconds from study.toml to quantiles, and this process's peak memory in megabytes."""
    import resource

    def work() -> None:
        result: Any = dg.run_study(study, draws=draws, seed=1)
        for scenario in result.scenarios:
            result.intervals(area=result.areas[0], scenario=scenario)

    dg.run_study(study)
    with common.one_core() if single else nullcontext():
        time = common.seconds(work, repeats)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def _against_leapfrog(folder: Path) -> str:
    rows, checked = [], {}
    for draws, areas, single in CASES:
        common.write_study(folder, areas)
        if areas not in checked:
            checked[areas] = _alone(check, folder)
        repeats = 7 if draws * areas <= 1000 else 3 if draws * areas <= 25_000 else 1
        before = common.leapfrog_seconds([checked[1]] * 1000)
        time, peak = _alone(_run, folder, draws, single, repeats)
        theirs = min(before, common.leapfrog_seconds([checked[1]] * 1000))
        each = time / draws / areas
        label = f"{draws:,}" + f" × {areas} areas" * (areas > 1) + ", one core" * single
        times = [f"{time:.2f}", f"{1e6 * each:.0f}", f"{1e6 * theirs:.0f}", f"{each / theirs:.2f}"]
        rows.append([label, *times, f"{peak:.0f}"])
    header = ["Seconds", "µs a draw and area", "Leapfrog's µs", "Cost, leapfrog = 1", "Peak MB"]
    return common.markdown(["Draws", *header], rows)


def _of_studies(folder: Path) -> str:
    starting.write_study(office := folder / "office", starting.example("office", "en"))
    rows = []
    for label, study in [("`chad`", "chad"), ("`new --kind office`", str(office))]:
        result = dg.run_study(study)
        time, peak = _alone(_run, study, 1000, False, 1)
        counts = (len(result.areas) - 1, len(result.years) - 1, len(result.scenarios))
        rows.append([label, *map(str, counts), f"{time:.1f}", f"{peak:.0f}"])
    header = ["1,000 draws of", "Areas and regions", "Years", "Scenarios", "Seconds", "Peak MB"]
    return common.markdown(header, rows)


def measure(folder: Path) -> str:
    """Check each study against leapfrog, then time each case by itself, on the default spreads."""
    return f"{_against_leapfrog(folder)}\n\n{_of_studies(folder)}"
