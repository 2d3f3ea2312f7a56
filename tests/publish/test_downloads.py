"""Every chapter's notebook, as a reader downloads it."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from demography.publish.chapters.contents import whole_book
from demography.publish.chapters.downloads import has_solutions
from demography.publish.chapters.execution import is_chapter, read_chapter
from demography.publish.chapters.plain import Plain, key, number_footnotes

CHAPTERS = {name: path for name, path in whole_book().sources.items() if is_chapter(path)}
WITH_SOLUTIONS = [name for name, path in CHAPTERS.items() if has_solutions(read_chapter(path, {}))]
MYST = r"\{[\w:-]+\}`|^[`:]{3,}\{|^\([\w-]+\)=$|^:[\w-]+: |\[\^\w|\$\$ *\(\w|^\+\+\+|[\ue000\ue001]"


def shown(notebook, kind):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def text_of(notebook):
    written = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return "\n\n".join(written + shown(notebook, "text/markdown"))


def computed_text(notebook):
    cells = [cell for cell in notebook.cells if cell.source.startswith("# Computed text")]
    return shown(nbformat.v4.new_notebook(cells=cells), "text/markdown")


@pytest.fixture(scope="module")
def kernel():
    """One kernel for all the notebooks, since starting one takes longer than most of them."""
    client = NotebookClient(nbformat.v4.new_notebook(), timeout=600, shutdown_kernel="immediate")
    with client.setup_kernel():
        yield client


def run_alone(kernel, notebook, folder):
    """Run a notebook in an empty folder, with nothing left of the one before."""
    helper = "__import__('importlib').import_module('demography.publish.chapters.kernel')"
    for code in ("get_ipython().reset(new_session=False)", f"{helper}.begin({str(folder)!r})"):
        kernel.nb.cells = [nbformat.v4.new_code_cell(code)]
        kernel.execute_cell(kernel.nb.cells[0], 0)
    kernel.nb.cells = notebook.cells
    for place, cell in enumerate(notebook.cells):
        kernel.execute_cell(cell, place)


@pytest.mark.parametrize("name", [*CHAPTERS, *(f"{name}-exercises" for name in WITH_SOLUTIONS)])
def test_notebook_is_plain_and_runs_alone_to_the_same_text(site, kernel, tmp_path, name):
    notebook = nbformat.read(site / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    outside_code = re.sub(r"(?ms)^(`{3,})\w+\n.*?^\1$|``.+?``", "", text_of(notebook))
    assert re.findall(f"(?:{MYST}).*", outside_code, re.MULTILINE) == []
    before = computed_text(notebook)
    run_alone(kernel, notebook, tmp_path)
    assert computed_text(notebook) == before


def test_every_methods_chapter_has_a_handout_with_exercises_and_no_solutions(site):
    methods = [name for name in CHAPTERS if name.startswith("notebooks/methods/")]
    assert len(methods) >= 10
    for name in methods:
        whole, handout = (nbformat.read(site / f"{name}{s}.ipynb", 4) for s in ("", "-exercises"))
        exercises = re.findall(r"\*\*Exercise \d+\.\d+", text_of(handout))
        assert len(exercises) == text_of(whole).count("**Solution to Exercise") >= 3
        assert "Solution to" not in text_of(handout)
        assert sum(not cell.source for cell in handout.cells) == len(exercises)


def test_prose_follows_a_changed_input(site):
    notebook = nbformat.read(site / "book/manual/example.ipynb", 4)
    assert "when it grows by\n3.0%" in text_of(notebook)
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    cell.source = cell.source.replace("0.03", "0.04")
    NotebookClient(notebook).execute()
    assert "when it grows by\n4.0%" in text_of(notebook) and "3.0%" not in text_of(notebook)
    number = re.search(r"Table \d+\.1", text_of(notebook))[0]
    assert any(f"{number}. Broad age groups" in html for html in shown(notebook, "text/html"))


@pytest.mark.parametrize(
    ("myst", "markdown"),
    [
        ("(here)=\n# Title", "# Title"),
        ("See {numref}`fig-a`.", "See Figure 2.1."),
        ("{ref}`Two\nwords <far>`, {ref}`far`", "[Two\nwords](b.html), [Far](b.html)"),
        ("[words](#far) and [out](https://a.b)", "words and [out](https://a.b)"),
        ("{func}`~demography.whipple` `` {ref}`x` ``", "`demography.whipple` `` {ref}`x` ``"),
        ("$$\nx = 1\n$$ (eq-a)", "$$\nx = 1\n\\tag{2.3}\n$$"),
        ("```{math}\n:label: eq-a\nx\n```", "$$\nx\\tag{2.3}\n$$"),
        (":::{note}\nOne.\n\nTwo.\n:::", "> **Note**\n> \n> One.\n> \n> Two."),
        ("````{exercise} Rates\n:label: ex-a\n\n```python\nx\n```\n````",
         "**Exercise 2.1. Rates**\n\n```python\nx\n```"),
        ("```{list-table}\n* - a\n  - b\n* - 1\n  - 2\n```", "| a | b |\n|---|---|\n| 1 | 2 |"),
        ("Term\n: Meaning.", "**Term**  \nMeaning."),
    ],
)  # fmt: skip
def test_myst_becomes_plain_markdown(myst, markdown):
    links = {key("numref", "fig-a"): ("Figure 2.1", ""), key("ref", "far"): ("Far", "b.html")}
    assert Plain(links, {"equation-eq-a": "2.3", "ex-a": "Exercise 2.1"})(myst) == markdown


def test_footnotes_are_numbered_across_cells():
    first, second = number_footnotes(["A[^x]", "B[^y]\n\n[^x]: Note."])
    assert first == "A<sup>1</sup>" and "B<sup>2</sup>" in second and "<sup>1</sup> Note." in second
