"""Find the keys under [report.en] and [report.fr] that translate nothing."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from demography.messages import LOCALES, joined, msg
from demography.reading.gazetteer import plain
from demography.reading.shapes import read_shapes
from demography.studies import ProjectionResult
from demography.studies.projection.boundaries import boundaries_file
from demography.studies.running import Result
from demography.studies.study import input_files


def _words(result: Result) -> Iterator[str]:
    """The study's words that a report may show."""
    given = result.study.settings.report
    yield from (result.study.title, given.author, given.country, given.ministry, given.office)
    yield from (str(given.date), *given.acronyms, *given.acronyms.values(), *result.scenarios)
    yield from (path.name for path in input_files(result.study))
    for area in result.areas:
        namesake = re.fullmatch(r"(.+) \((.+)\)", area)
        yield from (area, *(namesake.groups() if namesake else ()))
    if isinstance(result, ProjectionResult):
        study = result.study
        for settings in (study.settings, *study.scenarios.values()):
            yield from (*settings.target_groups, *settings.derived, *settings.compare)
        for _, term in study.settings.report.terms:
            yield from (term.name, term.plural or "") if term else ()
        if path := boundaries_file(study):
            yield read_shapes(path).credit or ""


def unmatched(result: Result) -> list[str]:
    """A note on each key that is none of the study's words."""
    given = result.study.settings.report
    notes: list[str] = []
    words = dict.fromkeys(_words(result) if given.en or given.fr else ())
    spelt = {plain(word): word for word in words if word}
    for language in LOCALES:
        for key, value in getattr(given, language).items():
            if key in words:
                continue
            if key in type(given).model_fields:
                mend = msg("If it is a setting of [report], move it up, under that heading.")
            elif value in words:
                mend = msg("Put the study's word, {name!r}, on the left.", value)
            elif near := get_close_matches(plain(key), spelt, 1):
                mend = msg("Did you mean {name!r}?", spelt[near[0]])
            else:
                mend = msg("Write it as the study does, or remove it.")
            problem = msg(
                "Under [report.{language}], {key!r} is none of the study's words.", language, key
            )
            notes.append(joined(" ", [problem, mend]))
    return notes
