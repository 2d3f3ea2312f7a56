"""Tell a study that was imported in calendar years, whose populations are at 31 December."""

from demography.messages import LOCALES, msg, shown
from demography.studies.projection.settings import ProjectionSettings

YEAR_END = msg("populations at 31 December")


def in_calendar_years(settings: ProjectionSettings) -> bool:
    """Whether a study has either of the marks that such an import leaves.

    Migrants who arrive at the end of each step are no proof alone: a mid-year study may have them.
    """
    if any(shown(YEAR_END, language) in settings.title for language in LOCALES):
        return True
    last = settings.migration is not None and settings.migration.timing == "end"
    return last and any(name.startswith("Spectrum ") for name in settings.compare)
