"""Charts of many values at once, drawn by seaborn. Each returns axes, to be passed to `figure`."""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from demography.ages.labels import check_codes, check_rows
from demography.errors import InputError
from demography.messages import msg, t
from demography.publish.exhibits.charts import legend_label, numbers, panels
from demography.publish.exhibits.style import COLOURS, DASHES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import Collection


def _numbers(data: pd.DataFrame | pd.Series) -> pd.DataFrame:
    frame = numbers(data)
    if not frame.notna().any(axis=None):
        raise InputError(msg("The chart has no values."), msg("Give it at least one number."))
    return frame


def _merge_cells(ax: Axes, mesh: Collection, values: np.ndarray) -> None:
    """Redraw a mesh as one shape for each colour, which is far smaller and prints without seams."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    shapes = defaultdict(list)
    for row, colours in enumerate(mesh.to_rgba(np.ma.masked_invalid(values))):
        left = 0
        for colour, run in groupby(map(tuple, colours)):
            right = left + len(list(run))
            corners = [(left, row), (right, row), (right, row + 1), (left, row + 1), (left, row)]
            shapes[colour].append(Path(corners, closed=True))
            left = right
    mesh.set_visible(False)
    for colour, paths in shapes.items():
        ax.add_patch(PathPatch(Path.make_compound_path(*paths), fc=colour, ec=colour, lw=0.2))


def heat_map(data: pd.DataFrame, *, label: str, ax: Axes | None = None) -> Axes:
    """A surface by age and year, on which a cohort runs up a diagonal. Higher values are darker.

    Parameters
    ----------
    data
        A row for each age group, by its lower bound, and a column for each year. Cells are all
        of one size, and a missing value is left white.
    label
        What the colours measure, with its unit.
    ax
        Axes from `panels` to draw on.

    Examples
    --------
    >>> rates = pd.DataFrame({2020: [40, 4, 2], 2021: [38, 3, 2]}, index=[0, 5, 10])
    >>> heat_map(rates, label="Deaths per 1,000").get_ylabel()
    'Age'
    """
    import seaborn as sns
    from matplotlib.colors import BoundaryNorm
    from matplotlib.ticker import MaxNLocator, ScalarFormatter

    if not isinstance(data, pd.DataFrame):
        raise InputError(
            msg("A heat map needs ages and years."),
            msg("Give a pandas DataFrame, with ages down and years across."),
        )
    try:
        frame = data.set_axis(pd.to_numeric(data.index)).set_axis(
            pd.to_numeric(data.columns), axis=1
        )
    except (TypeError, ValueError):
        mend = msg("Label the rows by the lower bound of each age group, and the columns by year.")
        raise InputError(msg("A heat map's rows and columns must be numbers."), mend) from None
    frame = _numbers(frame).sort_index().sort_index(axis=1)
    check_codes(frame.index, "data")
    check_rows(frame.index, "data")
    ax = ax or panels(height=3.6)[0]
    low, high = frame.min(axis=None), frame.max(axis=None)
    levels = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, high if high > low else low + 1)
    # A few steps of falling lightness can be told apart in grey, and by every reader.
    colours = sns.color_palette("mako_r", len(levels) - 1)
    norm = BoundaryNorm(levels, len(colours), clip=True)
    sns.heatmap(frame, cmap=colours, norm=norm, cbar=False, xticklabels=[], yticklabels=[], ax=ax)
    mesh = ax.collections[-1]
    bar = ax.figure.colorbar(mesh, ax=ax, label=label, format=ScalarFormatter())
    bar.outline.set_linewidth(0)
    _merge_cells(ax, mesh, frame.to_numpy())
    for axis, names, offset in ((ax.xaxis, frame.columns, 0.5), (ax.yaxis, frame.index, 0)):
        round_ones = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(names[0], names[-1])
        places = np.flatnonzero(names.isin(round_ones))
        if len(names) <= 10 or len(places) < 2:
            places = np.arange(0, len(names), -(-len(names) // 10))
        axis.set_ticks(places + offset, [str(name) for name in names[places]])
    ax.set(xlabel=t("Year"), ylabel=t("Age"), ylim=(0, len(frame)))
    ax.grid(False)
    return ax


def distribution(data: pd.DataFrame | pd.Series, *, x: str = "", ax: Axes | None = None) -> Axes:
    """A histogram of each column, such as simulated totals, in bins that they all share.

    Heights are shares of each column's values. The other arguments are those of `lines`.

    Examples
    --------
    >>> draws = pd.DataFrame({"Low": [1, 2, 2, 3], "High": [2, 3, 3, 4]})
    >>> distribution(draws, x="Millions").get_legend_handles_labels()[1]
    ['Low', 'High']
    """
    import seaborn as sns

    frame = _numbers(data)
    ax = ax or panels()[0]
    values = frame.to_numpy()[frame.notna()]
    bins = np.histogram_bin_edges(values, min(int(np.sqrt(len(values))) + 1, 40))
    if not (values % 1).any() and np.ptp(values) < 40:  # a bar for each whole number
        bins = np.arange(values.min() - 0.5, values.max() + 1)
    palette = sns.color_palette(n_colors=frame.shape[1])
    for turn, (name, column) in enumerate(frame.items()):
        sns.histplot(
            x=column.dropna().to_numpy(),
            bins=list(bins),
            stat="percent",
            element="step",
            color=palette[turn],
            alpha=0.15,
            linewidth=1.4,
            linestyle=DASHES[turn % len(DASHES)],
            label=legend_label(name) if isinstance(data, pd.DataFrame) else None,
            ax=ax,
        )
    ax.set(xlabel=x, ylabel=t("Per cent of the values"))
    return ax


def strips(data: pd.DataFrame | pd.Series, *, x: str = "", ax: Axes | None = None) -> Axes:
    """A strip for each column, with a dot for each row, such as an area. The extremes are named.

    Dots are translucent, so those that overlap are darker. The other arguments are those of `bars`.

    Examples
    --------
    >>> growth = pd.DataFrame({"2020": [2.1, 3.3, 2.6]}, index=["North", "South", "East"])
    >>> [name.get_text() for name in strips(growth, x="Growth (% a year)").texts]
    ['North', 'South']
    """
    import seaborn as sns

    frame = _numbers(data)
    count = frame.shape[1]
    ax = ax or panels(height=min(0.9 + 0.45 * count, 8.6))[0]
    sns.stripplot(
        x=frame.to_numpy().ravel(),
        y=np.tile(np.arange(count), len(frame)),
        orient="y",
        jitter=False,
        color=COLOURS["blue"],
        alpha=0.55,
        size=6,
        ax=ax,
    )
    for place, (_, column) in enumerate(frame.items()):
        ranked = column.dropna().sort_values(kind="stable")
        for end, side in ((0, -1), (-1, 1))[: len(ranked)]:
            ax.annotate(
                legend_label(ranked.index[end]),
                (ranked.iloc[end], place),
                xytext=(6 * side, 0),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="center",
                fontsize=8,
            )
    named = isinstance(data, pd.DataFrame)
    ax.set_yticks(range(count), [legend_label(name) if named else "" for name in frame])
    longest = max((len(name.get_text()) for name in ax.texts), default=0)
    ax.margins(x=min(0.06 + 0.022 * longest, 1))
    ax.set(xlabel=x, ylim=(count - 0.5, -0.5))
    low, high = ax.get_xlim()  # the margins make room for names, and need no negative ticks
    least = max(low, 0) if frame.min(axis=None) >= 0 else low
    ax.set_xticks([tick for tick in ax.get_xticks() if least <= tick <= high])
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.grid(True, axis="x")
    return ax
