"""Long names in a chart, broken into lines so that they leave it room."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LINE = 0.16  # inches
_LONGEST_WORD = 24


def length(words: str) -> int:
    """The longest line's, in letters of the usual width."""
    return max(
        sum(1 + (letter in "MW" or unicodedata.east_asian_width(letter) in "WF") for letter in line)
        for line in words.split("\n")
    )


def wrapped(words: str, letters: int, most: int | None = None) -> str:
    """The words in lines of so many `letters`; cut short, if they would need more than `most`.

    >>> wrapped("Northern Highlands", 6), wrapped("x" * 40, 8, 2)
    ('Northern\\nHighlands', 'xxxxxxxx\\nxxxxxxxx…')
    """
    lines: list[str] = []
    for line in words.split("\n"):
        width = max(letters * len(line) // max(length(line), 1), 1)
        endless = any(length(word) > _LONGEST_WORD for word in re.split(r"[\s-]", line))
        lines += textwrap.wrap(line, width, break_long_words=endless) or [""]
    return "\n".join(lines[:most]) + "…" * (lines[:most] != lines)


def wrap_rows(canvas: Figure, panels: list[Axes], rows: int, letters: int, most: int) -> None:
    """Break the long names of bars, and make the chart tall enough for them."""
    for ax in panels:
        names = [label.get_text() for label in ax.get_yticklabels()]
        broken = [wrapped(name, letters, most) for name in names]
        if broken != names:
            ax.set_yticks(ax.get_yticks(), broken)
            lines = [name.count("\n") + 1 for name in broken]
            pitch = max(map(sum, pairwise([0, *lines]))) / 2 * LINE + 0.04
            canvas.set_figheight(max(canvas.get_figheight(), rows * (1.4 + len(names) * pitch)))


def wrap_names(canvas: Figure) -> None:
    """Break whatever is too long for a chart of the full width. Its legend is yet to come."""
    from matplotlib.ticker import FuncFormatter

    for ax in canvas.axes:
        place = ax.get_subplotspec()
        rows, columns = place.get_gridspec().get_geometry() if place else (1, 1)
        across = 72 * (len(place.colspan) if place else 1) // columns
        if isinstance(ax.yaxis.get_major_formatter(), FuncFormatter):  # as set_yticks leaves it
            wrap_rows(canvas, [ax], rows, 40 if columns == 1 else 32, 2)
        titles = (ax.title, ax._left_title, ax._right_title)  # type: ignore[attr-defined]
        limits = [(text, across) for text in titles] + [(text, 48) for text in ax.texts]
        limits += [(ax.xaxis.label, across + 20), (ax.yaxis.label, 60)]
        limits += [(text, across - 6) for text in ax.legend_.get_texts()] if ax.legend_ else []
        for text, letters in limits:
            if length(text.get_text()) > letters:
                text.set_text(wrapped(text.get_text(), letters, 3))
