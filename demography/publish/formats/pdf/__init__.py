"""The PDF, set from the built website by pandoc and Typst, so that both say the same thing."""

from demography.publish.formats.pdf.document import build_pdf

__all__ = ["build_pdf"]
