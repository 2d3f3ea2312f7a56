"""The house style of figures."""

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


_SIZES = {
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "figure.labelsize": 9,
    "font.size": 9,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.7,
    "lines.markersize": 4,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
}

# Where the house style departs from seaborn's "ticks".
_LOOK = {
    "axes.edgecolor": "#777777",
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.labelcolor": COLOURS["black"],
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "grid.color": "#e2e2e2",
    "legend.frameon": False,
    "legend.handlelength": 2.4,
    "lines.solid_capstyle": "projecting",
    "patch.edgecolor": "black",
    "patch.force_edgecolor": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "demography",
    "text.color": COLOURS["black"],
    "text.parse_math": False,
    "xtick.color": "#444444",
    "ytick.color": "#444444",
}


def apply_style() -> None:
    """Make the house style the current theme of seaborn and matplotlib."""
    import seaborn as sns

    sns.set_theme(_SIZES, "ticks", list(COLOURS.values()), color_codes=False, rc=_LOOK)
