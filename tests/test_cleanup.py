"""A command that is stopped leaves no process, no temporary folder, and earlier output whole."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from demography.cleanup import run_program
from demography.output import WORK, replacing

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")
CHAPTER = """---
kernelspec: {name: python3, display_name: Python 3}
---
# Slow
```{code-cell}
import subprocess, sys, tempfile
tempfile.mkdtemp(prefix="begun")
subprocess.run([sys.executable, "-c", "import time; time.sleep(300)"])
```
"""


def alive(processes):
    found = []
    for each in processes:
        with suppress(psutil.Error):
            found += [each] * (each.is_running() and each.status() != psutil.STATUS_ZOMBIE)
    return found


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stopped(tmp_path, command, name, begun):
    """Stop a command once its work has `begun`, and see that nothing is left."""
    out, temporary = tmp_path / "out", tmp_path / "tmp"
    temporary.mkdir()
    with replacing(out, command[0]) as folder:
        (folder / "old.txt").write_text("old")
    before = {path: path.read_bytes() for path in out.iterdir()}
    process = psutil.Popen(
        [sys.executable, "-m", "demography", *map(str, command), "--out", str(out)],
        env=os.environ | {"TMPDIR": str(temporary)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: [signal.signal(n, signal.SIG_DFL) for n in (1, 2)],  # as at a terminal
    )
    started = []
    try:
        until(lambda: process.poll() is not None or begun(process))
        started = process.children(recursive=True)
        process.send_signal(number := getattr(signal, name))
        assert b"Traceback" not in process.communicate(timeout=60)[1]
        assert started and process.returncode == (-number if name == "SIGKILL" else 128 + number)
        until(lambda: not alive(started))
    finally:
        for each in alive([process, *started]):
            each.kill()
    assert [*temporary.iterdir()] == [] and sorted(out.iterdir()) == sorted(before)
    assert {path: path.read_bytes() for path in before} == before


def running(process, word):
    with suppress(psutil.Error):
        return any(word in " ".join(c.cmdline()) for c in process.children(recursive=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_stopped_run(tmp_path, name):
    command = ["run", "chad", "--draws", 5000, "--excel"]  # its areas take a minute
    stopped(
        tmp_path, command, name, lambda _: (tmp_path / "out" / WORK / "new/intervals.csv").exists()
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
@pytest.mark.parametrize("stage", ["ipykernel", "time.sleep", "jupyter_book"])
def test_a_stopped_report(tmp_path, name, stage):
    study = tmp_path / "study"
    subprocess.run([sys.executable, "-m", "demography", "new", study], check=True)
    (study / "chapters").mkdir()
    text = CHAPTER if stage != "jupyter_book" else "# Quick\n"
    (study / "chapters" / "one.md").write_text(text, encoding="utf-8")
    stopped(tmp_path, ["report", study, "--trust-chapters"], name, lambda p: running(p, stage))


def test_a_program_leaves_neither_its_files_nor_the_keeper():
    before = psutil.Process().children()
    code = "import tempfile; print(tempfile.mkdtemp(), input())"
    folder, word = run_program([sys.executable, "-c", code], "é", PYTHONUTF8="1").stdout.rsplit(
        " ", 1
    )
    assert word == "é\n" and not os.path.lexists(folder)
    assert {*psutil.Process().children()} <= {*before}
