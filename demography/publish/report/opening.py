"""Run a study for a chapter."""

from functools import lru_cache
from os import PathLike
from pathlib import Path

from demography.publish.language import set_language
from demography.publish.report.projected import Projected
from demography.publish.report.surveyed import Surveyed
from demography.publish.report.view import checksums
from demography.studies import ProjectionResult, SurveyResult, load_study, run_study
from demography.studies.projection.run import with_draws
from demography.studies.projection.uncertain import check_draws
from demography.studies.running import Result


@lru_cache(maxsize=2)
def _run(path: Path, _contents: tuple[str, ...], draws: int, seed: int) -> Result:
    check_draws(draws, seed)
    if (draws or seed) and isinstance(plain := _run(path, _contents, 0, 0), ProjectionResult):
        return with_draws(plain, draws, seed)  # a large study is held once
    return run_study(path, draws=draws, seed=seed)


def view_of(result: Result) -> Projected | Surveyed:
    """The view that suits a result."""
    return Surveyed(result) if isinstance(result, SurveyResult) else Projected(result)


def open_study(
    study: str | PathLike[str], language: str = "en", draws: int = 0, seed: int = 0
) -> Projected | Surveyed:
    """Set the language, and return the study's results as `Projected` or `Surveyed`.

    The chapters that share a kernel share one run, for as long as no byte of the inputs changes.

    >>> open_study("comoros").trend("tfr")
    'falls from 5.30 in 2003 to 4.00 in 2025'
    """
    set_language(language)
    loaded = load_study(study)
    return view_of(_run(loaded.path, tuple(checksums(loaded).values()), draws, seed))
