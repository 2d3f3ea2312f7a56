"""A run replaces its own files all at once, and no one else's."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from demography import InputError
from demography.output import RECORD, WORK, replacing

OLD = {"a.csv": "1", "gone.csv": "1", "html/index.html": "1", "html/old/page.html": "1"}
NEW = {"a.csv": "2", "b.csv": "2", "html/index.html": "2", "html/new/page.html": "2"}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def write(out, files, command="run"):
    with replacing(out, command) as staging:
        put(staging, files)


def held(out):
    files = (path for path in out.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(out).as_posix(): path.read_text(encoding="utf-8") for path in files}


@pytest.fixture
def out(tmp_path):
    write(tmp_path / "out", OLD)
    return tmp_path / "out"


def test_its_own_files_are_replaced_and_others_kept(out):
    mine = {"notes.txt": "mine", "html/mine.css": "mine"}
    put(out, mine)
    write(out, {"report.pdf": "r"}, "report")
    write(out, NEW)
    assert held(out) == NEW | mine | {"report.pdf": "r"}
    assert not (out / "html/old").exists() and not (out / WORK).exists()


@pytest.mark.parametrize("error", [InputError("No."), KeyboardInterrupt()])
def test_a_failed_run_changes_nothing(error, out, tmp_path):
    for folder in (out, tmp_path / "not" / "yet"):
        with pytest.raises(type(error)), replacing(folder) as staging:
            put(staging, NEW)
            raise error
    assert held(out) == OLD and not (tmp_path / "not").exists()


@pytest.mark.parametrize(
    "mine, phrase",
    [
        ({"b.csv": "mine"}, "not made by"),
        ({"a.csv": "edited"}, "has been changed"),
        ({"b.csv/inside.txt": "mine"}, "not made by"),
        ({"html/new": "mine"}, "cannot be written"),
    ],
)
def test_a_file_of_the_users_is_not_overwritten(mine, phrase, out):
    put(out, mine)
    with pytest.raises(InputError, match=phrase):
        write(out, NEW)
    assert held(out) == OLD | mine


def test_the_refusal_comes_before_the_work(out):
    put(out, {"b.csv": "mine"})
    with pytest.raises(InputError, match="b.csv"), replacing(out, expected=["b.csv"]):
        pytest.fail("the work began")


def test_an_edited_file_that_is_no_longer_made_is_not_deleted(out):
    put(out, {"gone.csv": "edited"})
    with replacing(out, expected=NEW) as staging:
        put(staging, NEW)
    assert held(out) == NEW | {"gone.csv": "edited"}


def test_a_record_cannot_reach_outside_its_folder(out, tmp_path):
    put(tmp_path, {"outside.csv": "1"})
    record = json.loads((out / RECORD).read_text(encoding="utf-8"))
    names = ("../outside.csv", str(tmp_path / "outside.csv"))
    put(out, {RECORD: json.dumps(record | dict.fromkeys(names, record["a.csv"]))})
    write(out, NEW)
    assert (tmp_path / "outside.csv").exists()


def test_without_a_record_every_file_is_the_users(out):
    put(out, {RECORD: "{ damaged"})
    with pytest.raises(InputError, match="not made by"):
        write(out, NEW)
    assert held(out) == OLD


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_a_link_is_not_written_through(out, tmp_path):
    put(tmp_path, {"outside.csv": "mine"})
    (out / "b.csv").symlink_to(tmp_path / "outside.csv")
    with pytest.raises(InputError, match="not made by"):
        write(out, NEW)
    assert (tmp_path / "outside.csv").read_text(encoding="utf-8") == "mine"


def test_a_file_in_place_of_the_folder(tmp_path):
    put(tmp_path, {"out": "mine"})
    with pytest.raises(InputError, match="--out"):
        write(tmp_path / "out", NEW)
    assert held(tmp_path) == {"out": "mine"}


def test_two_commands_at_once(out):
    with replacing(out) as staging:
        put(staging, NEW)
        with pytest.raises(InputError, match="Another command"):
            write(out, {"c.csv": "3"})
    assert held(out) == NEW


@pytest.mark.parametrize("error", [KeyboardInterrupt, PermissionError])
@pytest.mark.parametrize("moves", range(len(OLD) + len(NEW)))
def test_a_failure_at_any_move_is_undone(moves, error, out, monkeypatch):
    rename, calls = Path.rename, iter(range(99))

    def failing(path, target):
        if next(calls) == moves:
            raise error(13, "In use", str(path))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", failing)
    with pytest.raises(InputError if error is PermissionError else error):
        write(out, NEW)
    assert held(out) == OLD
    write(out, NEW)
    assert held(out) == NEW


_DYING = """
import os, pathlib, runpy, sys
replacing = runpy.run_path(sys.argv[1])["replacing"]
rename, calls = pathlib.Path.rename, iter(range(99))
pathlib.Path.rename = lambda *paths: os._exit(9) if next(calls) == {moves} else rename(*paths)
with replacing(sys.argv[2]) as staging:
    for name in {names}:
        (staging / name).parent.mkdir(parents=True, exist_ok=True)
        (staging / name).write_text("2")
"""


@pytest.mark.parametrize("moves", range(len(OLD) + len(NEW)))
def test_after_a_kill_the_next_command_restores_the_output(moves, out):
    script = _DYING.format(moves=moves, names=list(NEW))
    module = sys.modules[replacing.__module__].__file__
    assert subprocess.run([sys.executable, "-c", script, module, out], check=False).returncode == 9
    with pytest.raises(InputError, match="No"), replacing(out):
        raise InputError("No.")
    assert held(out) == OLD
