"""The record of the intervals, for a study's own chapters that draw them and do not give it."""

from collections.abc import Mapping

from demography.messages import shown, t
from demography.publish.exhibits.sentences import as_text
from demography.studies import ProjectionResult
from demography.studies.projection.doubt import track_record
from demography.studies.running import Result


def with_record(boxes: Mapping[str, str], own: Mapping[str, str], result: Result) -> dict[str, str]:
    """The `boxes` that head each page, with one more on each such chapter."""
    found = dict(boxes)
    if not isinstance(result, ProjectionResult):
        return found
    limit = t(
        "That record does not apply to spreads that a study or a chapter states, or to areas."
    )
    text = as_text(f"{shown(track_record(len(result.years) - 1))} {limit}")
    box = f"```{{admonition}} {t('Intervals')}\n:class: note\n\n{text}\n```"
    for file, chapter in own.items():
        if ".intervals(" in chapter and ".track_record(" not in chapter:
            page = file.removesuffix(".md")
            found[page] = f"{found.get(page, '')}\n\n{box}".strip()
    return found
