"""What the methods chapters and the glossary promise a teacher."""

import re
from pathlib import Path

import pytest

import demography as dg
from demography import publish

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted((ROOT / "notebooks" / "methods").glob("*.md"))


@pytest.fixture(params=CHAPTERS, ids=lambda path: path.stem)
def chapter(request):
    return request.param.read_text("utf-8")


def test_a_chapter_uses_only_public_names(chapter):
    assert set(re.findall(r"\bdg\.(\w+)", chapter)) <= set(dg.__all__)
    assert set(re.findall(r"\bdg\.datasets\.(\w+)", chapter)) <= set(dg.datasets.__all__)
    assert set(re.findall(r"\bpub\.(\w+)", chapter)) <= set(publish.__all__)
    assert set(re.findall(r"(?:from|import) demography\.([\w.]+)", chapter)) <= {"publish"}


def test_a_chapter_leaves_reading_files_to_the_package(chapter):
    assert "read_csv" not in chapter


def test_a_chapter_has_three_exercises_each_with_its_solution(chapter):
    exercises = re.findall(r"```\{exercise\}.*\n:label: (\S+)", chapter)
    assert len(exercises) >= 3
    assert re.findall(r"```\{solution-start\} (\S+)", chapter) == exercises


@pytest.mark.parametrize("page", ["glossary", "teaching"])
def test_the_page_leads_to_every_chapter(chapter, page):
    label = re.search(r"^\((methods-[\w-]+)\)=", chapter, re.MULTILINE)[1]
    assert f"<{label}>" in (ROOT / "book" / f"{page}.md").read_text("utf-8")
