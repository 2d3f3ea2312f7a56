"""The explorer: a page's own controls over projections that the package has already run."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path


def explorer(studies: Mapping[str, str | PathLike[str]]) -> None:
    """Show projections with controls for area, scenario, year, fertility and life expectancy.

    Every position of the sliders is run now and packed into the page, which needs no server.

    Parameters
    ----------
    studies
        Projection studies that use model life tables, by the name to show.
    """
    from IPython.display import HTML, display

    from demography.publish.exhibits.exploring.grid import study_grid

    grids = [{"name": name} | study_grid(study) for name, study in studies.items()]
    data = json.dumps(grids, separators=(",", ":")).replace("<", "\\u003c")
    markup, script = (
        Path(__file__).with_name(name).read_text(encoding="utf-8")
        for name in ("explorer.html", "explorer.js")
    )
    display(
        HTML(
            f'<div class="explorer tex2jax_ignore mathjax_ignore">{markup}'
            f'<script type="application/json">{data}</script><script>{script}</script></div>'
        )
    )
