"""``demography report``, in a new process and an empty folder, for more and more areas."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from pypdfium2 import PdfDocument

from benchmarks import common

# Areas, years, whether it is a full volume (three variants, needs, maps and profiles), and draws.
SIZES = (
    (1, 41, False, 0),
    (22, 41, True, 0),
    (22, 41, True, 1000),
    (100, 41, True, 0),
    (220, 41, True, 0),
    (774, 100, False, 0),
)
_VOLUME = """
[derived]
Teachers = { ages = "6-11", per = 40 }
Clinics = { per = 10000 }

[areas]
assumptions = "areas.csv"
boundaries = "areas.geojson"

[scenarios]
medium = {}
low.fertility.tfr = { 2009 = 7.1, 2050 = 3.8 }
high.fertility.tfr = { 2009 = 7.1, 2050 = 5.8 }

[report]
profiles = true
"""


def write_study(folder: Path, areas: int, years: int, volume: bool) -> None:
    """The common study. In a volume each area has its own rates, and a square on the map."""
    toml = common.write_study(folder, areas) / "study.toml"
    ends = (f"end_year = {common.BASE_YEAR + count}" for count in (common.STEPS, years))
    toml.write_text(toml.read_text("utf-8").replace(*ends) + _VOLUME * volume, "utf-8")
    rows, features = ["area,tfr ratio,e0 difference"], []
    for k in range(areas * volume):
        rows.append(f"A{k},{0.8 + 0.4 * k / areas},{2 - 4 * k / areas}")
        x, y = divmod(k, round(areas**0.5))
        square = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]]
        shape = {"type": "Polygon", "coordinates": [square]}
        features.append({"type": "Feature", "properties": {"name": f"A{k}"}, "geometry": shape})
    if volume:
        (folder / "areas.csv").write_text("\n".join(rows), "utf-8")
        shapes = {"type": "FeatureCollection", "features": features}
        (folder / "areas.geojson").write_text(json.dumps(shapes), "utf-8")


def watched(command: list[str]) -> tuple[float, float, float]:
    """Seconds by the clock, CPU seconds and peak bytes, for a command and all that it starts."""
    start, used, peak = time.perf_counter(), {}, 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        held = 0
        with suppress(psutil.Error):
            for each in (process, *process.children(recursive=True)):
                with suppress(psutil.Error):
                    used[each.pid] = sum(each.cpu_times()[:2])
                    held += each.memory_info().rss
        peak = max(peak, held)
        time.sleep(0.1 if time.perf_counter() - start < 60 else 1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, sum(used.values()), peak


def measure(folder: Path) -> str:
    """Make each report once."""
    rows = []
    for areas, years, volume, draws in SIZES:
        (study := folder / f"{areas}-{draws}").mkdir()
        write_study(study, areas, years, volume)
        out = study / "report"
        command = [sys.executable, "-m", "demography", "report", str(study), "--out", str(out)]
        clock, cpu, peak = watched(command + ["--draws", str(draws)] * bool(draws))
        pages, workbook = len(PdfDocument(out / "report.pdf")), (out / "results.xlsx").stat()
        rows.append(
            [
                f"{areas}" + ", full volume" * volume + f", {draws:,} draws" * bool(draws),
                *(f"{x:,.{int(x < 10)}f}" for x in (years, pages, workbook.st_size / 1e6, clock)),
                f"{clock / pages:.2f}",
                *(f"{x:,.0f}" for x in (cpu, peak / 1e6)),
            ]
        )
    header = ["Areas", "Years", "Pages", "Workbook, MB", "Seconds", "Seconds a page"]
    return common.markdown([*header, "CPU seconds", "Peak memory, MB"], rows)
