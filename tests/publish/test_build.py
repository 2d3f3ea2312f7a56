"""Small books built from end to end."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
import yaml

from demography import resources
from demography.errors import InputError
from demography.publish.chapters.contents import whole_book
from demography.publish.chapters.execution import execute
from demography.publish.formats.book import build

COUNTING = """# Count

```{code-cell}
from pathlib import Path

import pandas as pd
from demography import publish as pub
from rule import scale

total = scale(int(Path("input.txt").read_text()))
pub.table(pd.Series({"All": total}, name="Persons"), "total", "Total", formats=".0f")
pub.figure(pub.bars(pd.Series({f"All: {total}": total})), "total", "Total", alt="One bar.")
```

There are {eval}`total` people.
"""


def cell(code, tags=""):
    return f"# Title\n\n```{{code-cell}}\n:tags: [{tags}]\n\n{code}\n```\n"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_no_old_number_survives_and_a_failure_loses_nothing(tmp_path, booklet, pdf_pages):
    folder, out = tmp_path / "source", tmp_path / "out"
    book = booklet(folder, {"count": COUNTING})

    def where(number):
        found = {p.suffix for p, data in contents(out).items() if str(number).encode() in data}
        printed = any(str(number) in text for text in pdf_pages(out / book.pdf))
        return found | ({".pdf"} if printed else set())

    old = None
    for given, rule, total in [
        ("7123451", "n", 7123451),
        ("7123452", "n", 7123452),  # the input changes
        ("7123452", "n + 1", 7123453),  # the code changes
    ]:
        (folder / "input.txt").write_text(given)
        (folder / "rule.py").write_text(f"def scale(n):\n    return {rule}\n")
        build(book, out)
        assert where(total) >= {".html", ".csv", ".svg", ".ipynb", ".pdf"}
        assert old is None or where(old) == set()
        old = total

    before = contents(out)
    (folder / "input.txt").write_text("many")
    with pytest.raises(InputError, match=r"count\.md.*ValueError"):
        build(book, out)
    assert contents(out) == before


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


def test_no_module_is_imported_from_the_working_folder(tmp_path, booklet, monkeypatch):
    book = booklet(tmp_path / "source", {"one": cell("import pandas")})
    for module in ("ipykernel_launcher", "matplotlib", "pandas"):
        (tmp_path / f"{module}.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    assert execute({"one": book.sources["one"]}, {})["one"].cells[1].outputs == []


def test_print_keeps_empty_cells_and_the_labels_of_a_long_table(tmp_path, booklet, pdf_pages):
    code = """import pandas as pd
from demography import publish as pub
for name, rows in {"short": 25, "long": 90}.items():
    index = pd.MultiIndex.from_product([["Males", "Females", "Both"], range(rows)])
    pub.table(pd.Series(7777, index, name="N"), name, f"Groups that are {name}")"""
    text = cell(code) + "| | Right |\n|---|---|\n| Left | |\n"
    build(booklet(tmp_path, {"one": text}), tmp_path / "out")
    sheets = pdf_pages(tmp_path / "out" / "demography.pdf")
    assert sum(sheet.count("7,777") for sheet in sheets) == 3 * (25 + 90)
    for sheet in sheets:
        labels = len(re.findall("Males|Females|Both", sheet))
        assert "7,777" not in sheet or "Groups that are" in sheet
        assert sheet.count("7,777") <= 25 * labels
    assert "Left" in sheets[-1]


def test_a_broken_link_stops_the_build(tmp_path, booklet):
    book = booklet(tmp_path, {"one": "# One\n\nSee {numref}`fig-nowhere`."})
    with pytest.raises(InputError, match="fig-nowhere"):
        build(book, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_users_file_in_the_way_is_reported_before_any_work(tmp_path, booklet):
    book = booklet(tmp_path, {"one": cell("raise SystemError")})
    (tmp_path / book.pdf).write_text("mine")
    with pytest.raises(InputError, match="not made by demography"):
        build(book, tmp_path)


def test_a_repository_address_adds_launch_buttons(tmp_path, booklet):
    chapters = {"one": cell("pass") + "See {ref}`two`.", "two": "(two)=\n# Two\n"}
    build(booklet(tmp_path, chapters, repository="https://github.com/Owner/book"), tmp_path / "out")
    html = tmp_path / "out" / "html"
    text = (html / "one.html").read_text(encoding="utf-8")
    assert "colab.research.google.com/github/Owner/book/blob/gh-pages/one.ipynb" in text
    assert "mybinder.org/v2/gh/Owner/book/gh-pages?labpath=one.ipynb" in text
    notebook = (html / "one.ipynb").read_text(encoding="utf-8")
    assert "[Two](https://owner.github.io/book/two.html#two)" in notebook
    assert "git+https://github.com/Owner/book" in notebook
    assert (html / "requirements.txt").read_text() == "git+https://github.com/Owner/book\n"


def test_the_repository_address_is_checked(tmp_path):
    shutil.copy(resources.ROOT / "_toc.yml", tmp_path)
    config = yaml.safe_load((resources.ROOT / "_config.yml").read_text(encoding="utf-8"))

    def with_address(url):
        (tmp_path / "_config.yml").write_text(yaml.safe_dump(config | {"repository": {"url": url}}))
        return whole_book(tmp_path)

    assert with_address("").site == ""
    assert with_address("https://github.com/a/b.git").site == "https://a.github.io/b/"
    with pytest.raises(InputError, match="repository.url"):
        with_address("a/b")


def test_the_wheel_carries_the_book_and_builds_outside_the_checkout(tmp_path):
    def python(*arguments, **options):
        done = subprocess.run([sys.executable, *arguments], capture_output=True, **options)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    python("-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path), cwd=resources.ROOT)
    installed = tmp_path / "installed"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(installed)
    bundled = installed / "demography" / "_bundled"
    assert list(whole_book(bundled).sources) == list(whole_book().sources)
    assert (resources.ROOT / "pyproject.toml").is_file()  # an editable install reads the checkout

    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed)}}
    root = python("-c", "from demography.resources import ROOT; print(ROOT)", **outside)
    assert root.strip() == str(bundled.resolve())
    python("-m", "demography.publish", "notebooks/comoros/01", "--out", "out", **outside)
    assert (tmp_path / "out" / "demography.pdf").read_bytes().startswith(b"%PDF")
    assert list((tmp_path / "out" / "html" / "notebooks" / "comoros").glob("01*.ipynb"))
