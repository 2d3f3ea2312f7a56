"""Any chart laid out again for a phone, where the wide one would shrink its words to nothing."""

from __future__ import annotations

import copy
import math
import textwrap
from itertools import pairwise
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.text import Text

WIDTH = 3.7  # inches; on a screen of 360 pixels, 8 points then come to nearly 10 pixels
_LEAST_POINTS = 8
_LINE = 0.16  # inches


def _wrapped(words: str, letters: int) -> str:
    lines = (textwrap.fill(line, letters, break_long_words=False) for line in words.split("\n"))
    return "\n".join(lines)


def _wrap(text: Text, room: float) -> bool:
    """Break a label that is longer than `room` pixels, and say whether it was."""
    if not (words := text.get_text()):
        return False
    box = text.get_window_extent()
    length = box.height if text.get_rotation() == 90 else box.width
    if length > room:
        text.set_text(_wrapped(words, max(int(0.95 * len(words) * room / length), 6)))
    return text.get_text() != words


def _stack(canvas: Figure, panels: list[Axes]) -> tuple[int, int]:
    """Set a plain grid of panels in one column, or in two if many. Gives the rows and columns."""
    places: list[Any] = [ax.get_subplotspec() for ax in panels]
    cells = list(dict.fromkeys(places))  # twin axes have one place
    rows, columns = cells[0].get_gridspec().get_geometry()
    plain = len({id(cell.get_gridspec()) for cell in cells}) == 1
    if columns == 1 or not plain or any(cell.num1 != cell.num2 for cell in cells):
        return rows, columns
    columns = 1 if len(cells) < 4 else 2
    grid = canvas.add_gridspec(math.ceil(len(cells) / columns), columns)
    height = (canvas.get_figheight() - 0.6) / rows
    canvas.set_figheight(0.6 + grid.nrows * (height if columns == 1 else min(height, 1.9)))
    for ax, place in zip(panels, places, strict=True):
        ax.set_subplotspec(grid[turn := cells.index(place)])
        if ax.get_shared_y_axes().joined(ax, panels[0]):
            ax.tick_params(labelleft=turn % columns == 0)
            ax.set_ylabel(ax.get_ylabel() or ("" if turn % columns else panels[0].get_ylabel()))
        ax.tick_params(labelbottom=True)
    return grid.nrows, columns


def _wrap_names(canvas: Figure, panels: list[Axes], rows: int, columns: int) -> None:
    """Break the long names of bars, and make the chart tall enough for them."""
    for ax in panels:
        names = [label.get_text() for label in ax.get_yticklabels()]
        broken = [_wrapped(name, 20 // columns) for name in names]
        if broken != names:
            ax.set_yticks(ax.get_yticks(), broken)
            lines = [name.count("\n") + 1 for name in broken]
            pitch = max(map(sum, pairwise([0, *lines]))) / 2 * _LINE + 0.04
            canvas.set_figheight(max(canvas.get_figheight(), rows * (1.4 + len(names) * pitch)))


def _fit_legends(canvas: Figure) -> None:
    legends, canvas.legends = canvas.legends, []  # a copy's remove() would act on the original
    for legend in legends:
        labels = [_wrapped(text.get_text(), 44) for text in legend.get_texts()]
        fit = max(1, 54 // (max(map(len, labels), default=0) + 7))
        rows = math.ceil(len(labels) / fit) or 1
        canvas.legend(
            cast("list[Artist]", legend.legend_handles),
            labels,
            title=legend.get_title().get_text() or None,
            loc="outside upper center",
            ncols=math.ceil(len(labels) / rows) or 1,
            fontsize=_LEAST_POINTS,
            columnspacing=1.2,
        )
        canvas.set_figheight(canvas.get_figheight() + (rows - 1) * _LINE)


def _thin_ticks(ax: Axes) -> bool:
    """Leave out numbers that would touch along the foot; names are all kept, and are turned."""
    low, high = sorted(ax.get_xlim())
    ticks = zip(ax.get_xticks(), ax.get_xticklabels(), strict=False)
    shown = [(at, label) for at, label in ticks if low <= at <= high and label.get_text()]
    boxes = sorted((label.get_window_extent().padded(3) for _, label in shown), key=lambda b: b.x0)
    fitting = (
        step
        for step in range(1, len(boxes))
        if all(left.x1 <= right.x0 for left, right in zip(boxes, boxes[step:], strict=False))
    )
    if (step := next(fitting, max(len(boxes), 1))) == 1:
        return False
    if any(letter.isalpha() for _, label in shown for letter in label.get_text()):
        ax.tick_params(axis="x", labelrotation=90)
        return True
    zero = next((turn for turn, (at, _) in enumerate(shown) if at == 0), 0)
    kept = shown[zero % step :: step]
    ax.set_xticks([at for at, _ in kept], [label.get_text() for _, label in kept])
    return False


def _fit_words(canvas: Figure) -> bool:
    """Fit the words to the panels as they are laid out, and say whether they need more room."""
    whole, changed = canvas.bbox, []
    for ax in canvas.axes:
        box = ax.bbox
        centre = min(box.x0 + box.x1, 2 * whole.width - box.x0 - box.x1)
        changed += [_thin_ticks(ax), _wrap(ax.yaxis.label, box.height + 30)]
        changed.append(_wrap(ax.xaxis.label, min(centre - 4, box.width * 1.3)))
        titles = (ax.title, ax._left_title, ax._right_title)  # type: ignore[attr-defined]
        changed += [_wrap(title, box.width + 2) for title in titles]
    for text in canvas.texts:
        changed.append(_wrap(text, (whole.height if text.get_rotation() else whole.width) - 8))
    return any(changed)


def narrowed(chart: Figure) -> Figure:
    """A narrow copy of a chart: panels stacked, long words on several lines, fewer ticks."""
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    if redrawn := getattr(chart, "redrawn", None):  # a map, whose names must be placed afresh
        return redrawn(WIDTH)
    canvas = copy.deepcopy(chart)
    canvas.set_figwidth(WIDTH)
    for ax in canvas.axes:
        legend = ax.get_legend()
        for text in (*ax.texts, *(legend.get_texts() if legend else ())):
            text.set_fontsize(max(float(text.get_fontsize()), _LEAST_POINTS))
        for text in ax.texts:
            text.set_text(_wrapped(text.get_text(), max(12, len(text.get_text()) // 2 + 2)))
    if panels := [ax for ax in canvas.axes if ax.get_subplotspec()]:
        _wrap_names(canvas, panels, *_stack(canvas, panels))
    _fit_legends(canvas)
    layout = ConstrainedLayoutEngine()
    layout.execute(canvas)
    if _fit_words(canvas):
        layout.execute(canvas)
    canvas.set_layout_engine(None)  # or saving would lay it out once more
    return canvas
