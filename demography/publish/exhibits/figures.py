"""Numbered, captioned vector figures."""

from __future__ import annotations

import io
import sys
import warnings
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from threading import Event
from typing import TYPE_CHECKING, Any

import numpy as np

from demography.errors import InputError
from demography.messages import localise, msg
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.exhibits.narrow import narrowed
from demography.publish.exhibits.wrapping import LINE, length, wrap_names, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Set while a book is built: a notebook has no use for a second, narrow drawing of each chart.
FOR_A_WEBSITE = Event()
# Labels stay text in the SVG, so the reader's fonts supply what matplotlib's lack.
_NO_GLYPH = "Glyph .* missing from"


def _localise_ticks(axis: Axis) -> None:
    """Write default ticks in full, in the current language. Years get no separator."""
    from matplotlib import ticker

    class Ticks(ticker.Formatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return localise(x, ",.10g")

        def format_ticks(self, values: list[float]) -> list[str]:
            if axis.get_scale() != "linear" or len(values) < 2:
                return [self(value) for value in values]
            error = np.ptp(values) * 1e-6
            exact = (n for n in range(12) if np.allclose(np.round(values, n), values, 0, error))
            years = min(values) > 1500 and max(values) < 2500
            spec = f"{'' if years else ','}.{next(exact, 3)}f"
            return [localise(value, spec) for value in values]

    if isinstance(axis.get_major_formatter(), ticker.ScalarFormatter | ticker.LogFormatter):
        axis.set_major_formatter(Ticks())
        axis.set_minor_formatter(ticker.NullFormatter())
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high < 200 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))


def _add_legend(canvas: Figure) -> None:
    """One legend above panels that show the same series, or else one in each panel."""
    if canvas.legends or any(ax.get_legend() for ax in canvas.axes):
        return
    entries = {ax: ax.get_legend_handles_labels() for ax in canvas.axes}
    entries = {ax: entry for ax, entry in entries.items() if entry[1]}
    if len({tuple(labels) for _, labels in entries.values()}) > 1:
        for ax, (handles, labels) in entries.items():
            letters = max(int(60 * ax.get_position().width), 30)
            ax.legend(handles, [wrapped(label, letters, 3) for label in labels], fontsize=8)
    elif entries:
        handles, labels = next(iter(entries.values()))
        labels = [wrapped(label, 72, 3) for label in labels]
        canvas.set_figheight(canvas.get_figheight() + LINE * "".join(labels).count("\n"))
        fit = max(1, 80 // (max(map(length, labels)) + 8))
        rows = -(-len(labels) // fit)
        canvas.legend(handles, labels, loc="outside upper center", ncols=-(-len(labels) // rows))


def _svg(canvas: Figure) -> str:
    svg = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _NO_GLYPH)
        canvas.savefig(svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Type"]))
    return svg.getvalue()


def _for_a_phone(canvas: Figure) -> str:
    """The narrow drawing; none if the chart cannot be copied, or its words leave it no room."""
    with warnings.catch_warnings(action="error", category=UserWarning):
        warnings.filterwarnings("ignore", _NO_GLYPH)
        try:
            return _svg(narrowed(canvas))
        except Exception:  # a chapter may draw anything, and its wide drawing is still good
            return ""


def figure(
    chart: Axes | Sequence[Axes] | Figure, name: str, caption: str, *, alt: str, note: str = ""
) -> None:
    """Show a chart as a figure, which the book numbers. A legend is added if it has none.

    Parameters
    ----------
    chart
        What `lines`, `bars`, `pyramid`, `small_multiples` or `panels` returned.
    name
        A name that is unique in the book; the figure's label is ``fig-`` and this name.
    caption
        Plain text: what is shown, where and when.
    alt
        What the figure says, for a reader who cannot see it.
    note
        Plain text set under the caption, such as the source.

    Examples
    --------
    >>> import pandas as pd
    >>> from demography.publish import lines
    >>> chart = lines(pd.Series({2000: 6.1, 2020: 7.8}), y="Billions")
    >>> figure(chart, "world", "World population", alt="A rising line.")
    Figure: World population
    """
    if not alt.strip():
        raise InputError(
            msg("The figure {name!r} has no alt text.", name), msg("Say in `alt` what it shows.")
        )
    first: Any = np.ravel(np.asarray(chart, dtype=object))[0]
    canvas = first.figure
    canvas.set_layout_engine("constrained")
    for ax in canvas.axes:
        _localise_ticks(ax.xaxis)
        _localise_ticks(ax.yaxis)
    wrap_names(canvas)
    _add_legend(canvas)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(canvas)
    narrow = _for_a_phone(canvas) if FOR_A_WEBSITE.is_set() else ""
    svg = _svg(canvas)
    source = "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
    body = f'<img src="{source}" alt="{escape(alt)}">'
    Exhibit("figure", name, caption, note, svg, body, alt, narrow).show()
