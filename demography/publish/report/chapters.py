"""The general chapters, in notebooks/report/, that a study calls for."""

from collections.abc import Callable
from typing import Any

from demography import resources
from demography.messages import msg, shown
from demography.publish.chapters.passages import read_page
from demography.publish.report.schedules import child_table

FOLDER = resources.ROOT / "notebooks" / "report"

# Each chapter's file, which names its page, and whether a study has matter for it.
CHAPTERS: dict[str, list[tuple[str, Callable[[Any], object]]]] = {
    "projection": [
        (msg("page|summary"), bool),
        (msg("page|data"), bool),
        (msg("page|assumptions"), bool),
        (msg("page|results"), bool),
        (msg("page|areas"), lambda view: len(view.areas) > 1),
        (msg("page|urban"), lambda view: view.assumed.urban),
        (msg("page|groups"), lambda view: view.settings.target_groups),
        (msg("page|uncertainty"), bool),
        (msg("page|annex"), bool),
    ],
    "survey": [
        (msg("page|summary"), bool),
        (msg("page|data"), bool),
        (msg("page|structure"), bool),
        (msg("page|fertility"), lambda view: view.has("tfr")),
        (msg("page|mortality"), lambda view: view.has("e0") or len(child_table(view))),
        (msg("page|growth"), lambda view: view.has("nrr") or view.has("nrr_rele")),
        (msg("page|annex"), bool),
    ],
}


def page(name: str, language: str) -> str:
    """One of the pages in notebooks/report/, in one language."""
    return read_page(FOLDER / f"{name}.md", language)


def general_chapters(view: Any, language: str) -> dict[str, str]:
    """The text of each general chapter for which the study has matter, by the name of its page."""
    kind = view.study.kind
    wanted = [name for name, needed in CHAPTERS[kind] if needed(view)]
    return {
        f"{place}-{shown(name, language)}": page(f"{kind}/{name}", language)
        for place, name in enumerate(wanted, 1)
    }
