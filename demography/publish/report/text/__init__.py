"""The author's own words, from a study's folder ``text``. They are read, and never run."""

from demography.publish.report.text.quoting import placeholders

__all__ = ["placeholders"]  # a chapter with commentary imports it
