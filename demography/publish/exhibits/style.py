"""The house style of figures."""

from typing import Any

#: Colours that stay distinct under the common kinds of colour blindness (after Okabe and Ito),
#: by name and in the order in which charts use them.
COLOURS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "black": "#222222",
    "grey": "#888888",
}

# Lines differ by dash as well as colour, so that they can be told apart on a monochrome print.
DASHES = ["-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.2, 1.2, 1.2)), (0, (2.5, 1.5))]

WIDTH = 6.0  # inches


def apply_style() -> None:
    """Make the house style matplotlib's current one."""
    import matplotlib
    from cycler import cycler

    ink = COLOURS["black"]
    settings: dict[Any, Any] = {
        "axes.axisbelow": True,
        "axes.edgecolor": "#777777",
        "axes.facecolor": "white",
        "axes.grid": True,
        "axes.grid.axis": "y",
        "axes.labelcolor": ink,
        "axes.linewidth": 0.6,
        "axes.prop_cycle": cycler(color=list(COLOURS.values())),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 9,
        "axes.titleweight": "bold",
        "figure.facecolor": "white",
        "figure.labelsize": 9,
        "font.family": ["DejaVu Sans", "sans-serif"],
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": 9,
        "grid.color": "#e2e2e2",
        "grid.linewidth": 0.6,
        "legend.frameon": False,
        "legend.handlelength": 2.4,
        "lines.linewidth": 1.7,
        "lines.markersize": 4,
        "svg.fonttype": "none",
        "svg.hashsalt": "demography",
        "text.color": ink,
        "text.parse_math": False,
        "xtick.color": "#444444",
        "xtick.labelsize": 8.5,
        "ytick.color": "#444444",
        "ytick.labelsize": 8.5,
    }
    matplotlib.rcParams.update(settings)
