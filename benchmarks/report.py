"""``demography report``, in a new process and an empty folder, for more and more areas."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from pypdfium2 import PdfDocument

from benchmarks import common

SIZES = ((1, 41), (22, 41), (220, 41), (774, 100))  # areas, years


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
    for areas, years in SIZES:
        (study := folder / f"{areas}").mkdir()
        toml, out = common.write_study(study, areas) / "study.toml", study / "report"
        ends = (f"end_year = {common.BASE_YEAR + count}" for count in (common.STEPS, years))
        toml.write_text(toml.read_text("utf-8").replace(*ends), "utf-8")
        command = [sys.executable, "-m", "demography", "report", str(study), "--out", str(out)]
        clock, cpu, peak = watched(command)
        pages = len(PdfDocument(out / "report.pdf"))
        figures = (
            years,
            pages,
            (out / "results.xlsx").stat().st_size / 1e6,
            clock,
            cpu,
            peak / 1e6,
        )
        rows.append([f"{areas}", *(f"{x:,.{int(x < 10)}f}" for x in figures)])
    header = [
        "Areas",
        "Years",
        "Pages",
        "Workbook, MB",
        "Seconds",
        "CPU seconds",
        "Peak memory, MB",
    ]
    return common.markdown(header, rows)
