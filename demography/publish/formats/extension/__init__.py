"""The Sphinx extension that sets executed cells, figures, tables and the API reference."""

from sphinx.application import Sphinx

from demography.publish.formats.extension import cells, links, reference, search, theme


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    for part in (cells, links, reference, search, theme):
        part.setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
