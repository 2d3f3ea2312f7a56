"""Any chart laid out again for a phone, where the wide one would shrink its words to nothing."""

from __future__ import annotations

import copy
import math
from typing import TYPE_CHECKING, Any, cast

from demography.publish.exhibits.wrapping import LINE, length, wrap_rows, wrapped

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.text import Text

WIDTH = 3.7  # inches; on a screen of 360 pixels, 8 points then come to nearly 10 pixels
_LEAST_POINTS = 8


def _wrap(text: Text, room: float) -> bool:
    """Break a label that is longer than `room` pixels, and say whether it was."""
    if not (words := text.get_text()):
        return False
    box = text.get_window_extent()
    extent = box.height if text.get_rotation() == 90 else box.width
    if extent > room:
        text.set_text(wrapped(words, max(int(0.95 * length(words) * room / extent), 6)))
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


def _fit_legends(canvas: Figure) -> None:
    legends, canvas.legends = canvas.legends, []  # a copy's remove() would act on the original
    for legend in legends:
        labels = [wrapped(text.get_text(), 44) for text in legend.get_texts()]
        fit = max(1, 54 // (max(map(length, labels), default=0) + 7))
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
        canvas.set_figheight(
            canvas.get_figheight() + (rows - 1 + "".join(labels).count("\n")) * LINE
        )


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
            text.set_text(wrapped(text.get_text(), max(12, len(text.get_text()) // 2 + 2)))
    if panels := [ax for ax in canvas.axes if ax.get_subplotspec()]:
        rows, columns = _stack(canvas, panels)
        wrap_rows(canvas, panels, rows, 20 // columns, 6)
    _fit_legends(canvas)
    layout = ConstrainedLayoutEngine()
    layout.execute(canvas)
    if _fit_words(canvas):
        layout.execute(canvas)
    canvas.set_layout_engine(None)  # or saving would lay it out once more
    return canvas
