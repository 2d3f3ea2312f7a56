"""Leave no process and no temporary folder behind, however a command ends.

A command clears up after itself, but one that is killed cannot. So it tells a small second process,
the keeper, what it has started and made. The system closes the pipe between them when the command
dies, and the keeper then clears up in its place.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from demography.errors import InputError
from demography.output import absent_folders, recover

SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]


class _Keeper:
    """The keeper runs for as long as anything is entrusted to it."""

    def __init__(self) -> None:
        self._items: list[list[Any]] = []
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    @contextmanager
    def entrusted(self, *item: object) -> Iterator[None]:
        try:
            with self._lock:
                self._items.append([*item])
                self._tell()
            yield
        finally:
            with self._lock:
                self._items.remove([*item])
                self._tell()

    def _tell(self) -> None:
        with suppress(OSError):  # without its keeper, a command still works
            process = self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # out of reach of what is sent to the whole terminal
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            assert process.stdin
            process.stdin.write(json.dumps(self._items).encode() + b"\n")
        if self._process and not self._items:
            with self._process as process:
                self._process = None
                process.kill()


_KEEPER = _Keeper()


def end(process: psutil.Process) -> None:
    """End a process and all that it has started. Another that has taken its number is safe."""
    with suppress(psutil.Error):
        for each in [process, *process.children(recursive=True)]:
            with suppress(psutil.Error):
                each.kill()


@contextmanager
def child(pid: int) -> Iterator[psutil.Process]:
    """A process of ours, which does not outlive this block."""
    process = psutil.Process(pid)
    with _KEEPER.entrusted("process", pid, process.create_time()):
        try:
            yield process
        finally:
            end(process)


@contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder, which does not outlive this block."""
    with (
        tempfile.TemporaryDirectory(prefix="demography-", ignore_cleanup_errors=True) as folder,
        _KEEPER.entrusted("folder", folder),
    ):
        try:
            yield Path(folder).resolve()
        finally:
            shutil.rmtree(folder, ignore_errors=True)  # while the keeper could still finish it


@contextmanager
def guarded(out: str | os.PathLike[str]) -> Iterator[None]:
    """Have a folder of results put back as it was if this process is killed while writing it."""
    path = Path(out).absolute()
    made = list(map(str, absent_folders(path)))
    with _KEEPER.entrusted("results", str(path), made):
        yield


def environment(folder: Path, **more: str) -> dict[str, str]:
    """The environment for a program that is to keep its own temporary files in `folder`."""
    return {**os.environ, **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder)), **more}


def run_program(
    command: Sequence[str], text: str = "", **more: str
) -> subprocess.CompletedProcess[str]:
    """Run a program on `text`, with `more` in its environment, and keep what it prints."""
    with (
        scratch() as folder,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env=environment(folder, **more),
        ) as process,
        child(process.pid),
    ):
        printed = process.communicate(text)
    return subprocess.CompletedProcess(command, process.returncode, *printed)


def _keep() -> None:
    """Wait for the pipe to close, then clear up what its last whole line lists."""
    for number in SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    items: list[list[Any]] = []
    for line in sys.stdin.buffer:
        with suppress(ValueError):
            items = json.loads(line)
    for _, pid, born in (item for item in items if item[0] == "process"):
        with suppress(psutil.Error):
            if (process := psutil.Process(pid)).create_time() == born:
                end(process)
    for pause in (0, 0.5, 2):  # a dying process may still hold a file, or be writing one
        time.sleep(pause)
        left = []
        for kind, path, *more in items:
            if kind == "folder":
                shutil.rmtree(path, ignore_errors=True)
                left.append(os.path.lexists(path))
            elif kind == "results":
                try:
                    recover(Path(path), map(Path, more[0]))
                except (InputError, OSError):
                    left.append(True)
        if not any(left):
            break


if __name__ == "__main__":
    _keep()
