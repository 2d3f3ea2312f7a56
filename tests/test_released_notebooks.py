"""People have downloaded each release's chapters. Those that have changed since must still run."""

import io
import subprocess
import zipfile

import pytest

from demography import resources
from demography.publish.chapters.execution import execute, is_chapter

RELEASES = ["3fb45fd57c5432a3c2ec424ec1869b64f1209b8f"]
SAVED = resources.ROOT / "tests" / "studies" / "saved" / "format-1"


@pytest.fixture(scope="module", params=RELEASES, ids=lambda commit: commit[:7])
def changed(request, tmp_path_factory):
    command = ["git", "archive", "--format=zip", request.param, "notebooks", "book"]
    done = subprocess.run(command, cwd=resources.ROOT, capture_output=True)
    if done.returncode:
        pytest.skip("This copy lacks the history of the project")
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder := tmp_path_factory.mktemp("old"))
    pages = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.md")}
    return {
        name: path
        for name, path in pages.items()
        if is_chapter(path)
        if not (now := resources.ROOT / name).exists() or now.read_bytes() != path.read_bytes()
    }


@pytest.mark.slow
def test_the_books_chapters_still_run(changed):
    chapters = {name: path for name, path in changed.items() if "/report/" not in name}
    assert execute(chapters, {}).keys() == chapters.keys()


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "study"), [("projection", "areas"), ("survey", "survey")])
def test_a_reports_chapters_still_run_and_speak_french(changed, kind, study):
    chapters = {name: path for name, path in changed.items() if f"/report/{kind}/" in name}
    given = {"study": str(SAVED / study), "language": "fr", "draws": 30}
    notebooks = execute(chapters, given, language="fr")
    assert "Principaux indicateurs" in str(notebooks[f"notebooks/report/{kind}/summary.md"])
