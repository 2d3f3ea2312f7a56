"""Running chapters, and what stops a build."""

import asyncio
import re
import shutil
import sys
from threading import Semaphore
from types import SimpleNamespace

import pytest
import yaml
from psutil import Process

from demography import resources
from demography.errors import InputError
from demography.output import replacing
from demography.publish.chapters.contents import whole_book
from demography.publish.chapters.execution import execute
from demography.publish.formats.book import build


def cell(code, tags=""):
    return f"# Title\n\n```{{code-cell}}\n:tags: [{tags}]\n\n{code}\n```\n"


@pytest.mark.slow
def test_faults_of_all_chapters_are_reported_together(tmp_path, booklet):
    chapters = {
        "a-defines": cell("secret = 1") + cell("pass") * 3,
        "b-borrows": cell("secret"),
        "c-warns": cell("import warnings; warnings.warn('Take care')"),
        "d-may-warn": cell("import warnings; warnings.warn('Take care')", "warns"),
        "e-unrounded": "# Title\n\n{eval}`1 / 3`",
        "f-warns-in-prose": cell("import numpy as np") + "{eval}`str(np.log(0))`",
    }
    sources = booklet(tmp_path, chapters).sources
    with pytest.raises(InputError) as caught:
        execute({name: sources[name] for name in chapters}, {})
    failed = re.findall(r"(\w)-[\w-]+\.md: ", str(caught.value))
    assert failed == ["b", "c", "e", "f"]


@pytest.mark.slow
def test_no_module_is_imported_from_the_working_folder(tmp_path, booklet, monkeypatch):
    book = booklet(tmp_path / "source", {"one": cell("import pandas")})
    for module in ("ipykernel_launcher", "matplotlib", "pandas"):
        (tmp_path / f"{module}.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    assert execute({"one": book.sources["one"]}, {})["one"].cells[1].outputs == []


@pytest.mark.slow
def test_printed_text_is_one_output_however_it_arrives(tmp_path, booklet):
    code = "print('a', end='', flush=True); print('b', flush=True); display(1); print('c')"
    notebook = execute({"one": booklet(tmp_path, {"one": cell(code)}).sources["one"]}, {})["one"]
    assert [output.get("text") for output in notebook.cells[1].outputs] == ["ab\n", None, "c\n"]


@pytest.mark.slow
def test_other_work_goes_on_beside_the_chapters_slowest_first(tmp_path, booklet, monkeypatch):
    monkeypatch.setenv("PYTHON_CPU_COUNT", "2")
    log, done = tmp_path / "log", Semaphore(0)
    note = f"with open({str(log)!r}, 'a') as file: file.write('%s')"
    sources = booklet(tmp_path, {"a": cell(note % "a") + cell("1"), "b": cell(note % "b")}).sources

    def meanwhile():
        assert done.acquire(timeout=300) and done.acquire(timeout=300)

    execute({n: sources[n] for n in "ab"}, {}, done.release, slowest=["b"], meanwhile=meanwhile)
    assert log.read_text() == "ba"


@pytest.mark.slow
def test_a_stop_in_the_other_work_leaves_no_kernel_and_the_earlier_files(tmp_path, booklet):
    endless = cell("import time; time.sleep(600)")
    book = booklet(tmp_path / "source", {"a": endless, "b": endless})
    with replacing(out := tmp_path / "out", "build") as folder:
        (folder / "table.txt").write_text("earlier")
    before = Process().children(recursive=True)

    def stopped(path):
        path.write_text("half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(book, out, files={"table.txt": stopped})
    assert (out / "table.txt").read_text() == "earlier"
    assert all(p in before or p.status() == "zombie" for p in Process().children(recursive=True))


@pytest.mark.slow
def test_on_windows_a_kernel_gets_the_event_loop_that_pyzmq_needs(tmp_path, booklet, monkeypatch):
    loop = asyncio.SelectorEventLoop()
    policy = SimpleNamespace(new_event_loop=lambda: loop)
    windows = SimpleNamespace(platform="win32", version_info=sys.version_info)
    monkeypatch.setattr("jupyter_core.utils.sys", windows)
    monkeypatch.setattr(asyncio, "WindowsSelectorEventLoopPolicy", lambda: policy, raising=False)
    execute({"one": booklet(tmp_path, {"one": cell("pass")}).sources["one"]}, {})
    assert loop.is_closed()  # so it was this one that served


@pytest.mark.slow
def test_a_broken_link_stops_the_build(tmp_path, booklet):
    book = booklet(tmp_path, {})
    (tmp_path / "front.md").write_text("# Front\n\nSee {numref}`fig-nowhere`.")
    with pytest.raises(InputError, match="fig-nowhere"):
        build(book, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_users_file_in_the_way_is_reported_before_any_work(tmp_path, booklet):
    book = booklet(tmp_path, {"one": cell("raise SystemError")})
    (tmp_path / book.pdf).write_text("mine")
    with pytest.raises(InputError, match="not made by demography"):
        build(book, tmp_path)


def test_the_repository_address_is_checked(tmp_path):
    shutil.copy(resources.ROOT / "_toc.yml", tmp_path)
    config = yaml.safe_load((resources.ROOT / "_config.yml").read_text(encoding="utf-8"))

    def with_address(url):
        (tmp_path / "_config.yml").write_text(yaml.safe_dump(config | {"repository": {"url": url}}))
        return whole_book(tmp_path)

    assert with_address("").site == ""
    assert with_address("https://github.com/a/b.git").site == "https://a.github.io/b/"
    assert with_address("https://github.com/Ab/ab.github.io").site == "https://ab.github.io/"
    with pytest.raises(InputError, match="repository.url"):
        with_address("a/b")


def test_no_page_of_the_table_of_contents_is_passed_over(tmp_path):
    shutil.copy(resources.ROOT / "_config.yml", tmp_path)
    parts = [{"chapters": [{"file": "one", "sections": [{"file": "two"}]}]}]
    (tmp_path / "_toc.yml").write_text(yaml.safe_dump({"root": "front", "parts": parts}))
    with pytest.raises(InputError, match=r"_toc\.yml.*sections.*no other key"):
        whole_book(tmp_path)
