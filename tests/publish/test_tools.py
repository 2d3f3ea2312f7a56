"""The book's sources as other tools read them: Jupyter Book, Jupytext and the Pages workflow."""

import os
import subprocess
import sys

import jupytext
import pytest
import yaml
from jupytext.config import load_jupytext_config
from sphinx_external_toc.api import GlobItem
from sphinx_external_toc.parsing import parse_toc_yaml

from demography.publish.chapters.contents import whole_book
from demography.publish.chapters.execution import is_chapter, read_chapter
from demography.resources import ROOT


def test_jupyter_book_reads_the_same_pages_in_the_table_of_contents():
    toc = parse_toc_yaml(ROOT / "_toc.yml")
    files = [ROOT / f"{toc.root.docname}.md"]
    for item in (item for part in toc.root.subtrees for item in part.items):
        glob = isinstance(item, GlobItem)
        files += sorted(ROOT.glob(f"{item}.md")) if glob else [ROOT / f"{item}.md"]
    assert files == list(whole_book().sources.values())


@pytest.mark.slow
def test_saving_a_chapter_in_jupyterlab_changes_none_of_its_cells(tmp_path):
    def cells(path):
        return [(c.cell_type, c.source, c.metadata) for c in read_chapter(path, {}).cells]

    for path in filter(is_chapter, whole_book().sources.values()):
        config = load_jupytext_config(str(path))
        notebook = jupytext.read(path, config=config)
        for cell in notebook.cells:
            if "{eval}" in cell.source:  # as jupyterlab-myst keeps what it has computed
                cell.metadata["user_expressions"] = [{"expression": "1", "result": "1"}]
        jupytext.write(notebook, saved := tmp_path / path.name, config=config)
        assert is_chapter(saved) and cells(saved) == cells(path), path


@pytest.mark.skipif(sys.platform == "win32", reason="the workflow runs on Linux")
def test_the_workflow_puts_the_notebooks_where_the_launch_buttons_look(tmp_path):
    workflow = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text(encoding="utf-8"))
    script = f"""
        git init --bare hub && git clone hub clone && cd clone && echo _build/ > .gitignore
        mkdir -p _build/html/notebooks && echo cells > _build/html/notebooks/one.ipynb
        {workflow["jobs"]["build"]["steps"][-1]["run"]}
        git -C ../hub show gh-pages:notebooks/one.ipynb
    """
    given = os.environ | {"RUNNER_TEMP": str(tmp_path), "GITHUB_ACTOR": "a", "GITHUB_SHA": "0"}
    said = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=given, text=True)
    assert said.splitlines()[-1] == "cells"
