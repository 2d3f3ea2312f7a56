"""The chart of an area's profile: its pyramid beside the course of its population."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from demography.messages import t
from demography.publish.exhibits import figures, narrow, style
from demography.publish.exhibits.charts import panels, pyramid
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.report.drawing import over_time
from demography.publish.report.labels import in_units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIGHT = {"columnspacing": 0.9, "handlelength": 1.7, "handletextpad": 0.4, "borderpad": 0}
_LETTERS = 36  # in a line of a legend, where a sample counts as five


class Portrait:
    """One canvas with set margins, drawn on again for each area.

    To make and lay out a chart for each would take most of a report's time.
    """

    def __init__(self) -> None:
        self._panels = panels(2)
        self._canvas = self._panels[0].figure.figure
        self._canvas.set_layout_engine(None)
        self._legend_lines = 1

    def draw(self, pyramids: dict[int, pd.DataFrame], paths: pd.DataFrame) -> None:
        """The second of the pyramids under the outline of the first, and a line for each path."""
        ages, course = self._panels
        for ax in self._panels:
            for artist in (*ax.lines, *ax.patches, *ax.collections):
                artist.remove()
            ax.set_prop_cycle(None)
            ax.relim()
        unit, x = in_units(max(each.to_numpy().max() for each in pyramids.values()))
        (first, before), (last, after) = pyramids.items()
        pyramid(after / unit, x=x, outline=before / unit, outline_label=str(first), ax=ages)
        over_time(paths, ax=course)
        ages.locator_params("x", nbins=5)
        course.locator_params(nbins=5)
        figures._localise_ticks(course.xaxis)
        figures._localise_ticks(course.yaxis)
        # With a place given, matplotlib does not measure every label to find one.
        ages.set_title(t("By sex and age, {year}", year=last), y=1)
        course.set_title(t("Population"), y=1)
        self._legend_lines = max(map(self._legend, self._panels))

    def _legend(self, ax: Axes) -> int:
        """Give a panel its legend, and say how many lines that has."""
        if not (labels := ax.get_legend_handles_labels()[1]):
            return 1
        columns = max(_LETTERS // (max(map(len, labels)) + 5), 1)
        columns = len(labels) if sum(len(label) + 5 for label in labels) <= _LETTERS else columns
        ax.legend(loc="upper center", ncols=columns, fontsize=8, **_TIGHT)
        return -(-len(labels) // columns) + "".join(labels).count("\n")

    def _svg(self, width: float, height: float, *, stacked: bool) -> str:
        """The drawing, with each panel and its words in a box of so many inches."""
        below = 0.48 + 0.16 * self._legend_lines
        height = max(height, below + 1.5)
        wide, tall = (width, 2 * height) if stacked else (2 * width, height)
        self._canvas.set_size_inches(wide, tall)
        corners = [(0, height), (0, 0)] if stacked else [(0, 0), (width, 0)]
        for ax, (x, y) in zip(self._panels, corners, strict=True):
            size = (width - 0.82) / wide, (height - below - 0.25) / tall
            ax.set_position(((x + 0.64) / wide, (y + below) / tall, *size))
            ax.xaxis.set_label_coords(0.5, -0.25 / (size[1] * tall))
            ax.yaxis.set_label_coords(-0.47 / (size[0] * wide), 0.5)
            if legend := ax.get_legend():
                place = x + width / 2 + 0.1, y + below - 0.4
                legend.set_bbox_to_anchor(place, self._canvas.dpi_scale_trans)
        return figures._svg(self._canvas)

    def show(self, height: float, name: str, caption: str, alt: str, note: str) -> None:
        """Show it as `figure` would, so many inches high."""
        phone = self._svg(narrow.WIDTH, 2.9, stacked=True) if figures.FOR_A_WEBSITE.is_set() else ""
        svg = self._svg(style.WIDTH / 2, height, stacked=False)
        source = "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
        body = f'<img src="{source}" alt="{escape(alt)}">'
        Exhibit("figure", name, caption, note, svg, body, alt, phone).show()
