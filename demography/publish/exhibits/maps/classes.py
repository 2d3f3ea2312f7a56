"""The classes of a map, between round limits."""

from collections import Counter
from collections.abc import Sequence
from itertools import count as counting
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from demography.messages import localise, t

_MOST = 5


class Class(NamedTuple):
    """The places of its values, its words in the legend, and its look."""

    members: list[int]
    label: str
    colour: str
    hatch: str


def _roundest(low: int, high: int) -> int:
    """The roundest whole number above `low`, and at most `high`.

    >>> _roundest(312, 371), _roundest(800, 1400), _roundest(-8, -7)
    (350, 1000, -7)
    """
    powers = range(len(str(max(abs(low), abs(high)))), -1, -1)
    steps = (step * 10**power for power in powers for step in (5, 1))
    step = next(step for step in steps if high // step * step > low)
    return max(round((low + high) / 2 / step), low // step + 1) * step


def _limits(values: list[int], count: int) -> list[int]:
    """Where each class after the first begins, given distinct values in order.

    The steps are equal, unless that would leave a class empty or put most values in one. A value
    far beyond all the others, as a capital's may be, has a class to itself.
    """
    if count > 2 and len(values) > 2 and values[-1] - values[-2] > values[-2] - values[0]:
        return [*_limits(values[:-1], count - 1), _roundest(values[-2], values[-1])]
    for outliers in (0, len(values) // 10, len(values) // 5):  # which join the outer classes
        inner = [min(max(value, values[outliers]), values[-1 - outliers]) for value in values]
        sizes = (each * 10**power for power in counting() for each in (1, 2, 5))
        step = next(size for size in sizes if inner[-1] // size - inner[0] // size < count)
        steps = Counter(value // step for value in inner)
        filled = len(steps) == max(steps) - min(steps) + 1 > count / 2
        if filled and 2 * max(steps.values()) <= len(values) + 1:
            return [step * each for each in sorted(steps)[1:]]
    limits: list[int] = []
    size = len(values) / count
    for turn in range(1, count):
        # Each is sought among the values near its quantile, and leaves no class empty.
        low = values[max(round((turn - 0.35) * size) - 1, 0)]
        low = max(low, next(value for value in values if not limits or value >= limits[-1]))
        if (high := values[min(round((turn + 0.35) * size), len(values) - 1)]) > low:
            limits.append(_roundest(low, high))
    return limits


def _shades(name: str, count: int) -> list[str]:
    """From light to dark in one hue, so that the order shows in grey and to any eye."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    ends = {1: (0.3, 0.3), 2: (0.2, 0.65), 3: (0.15, 0.8)}.get(count, (0.08, 0.88))
    return [to_hex(colormaps[name](at)) for at in np.linspace(*ends, count)]


def classes(values: Sequence[float], digits: int) -> list[Class]:
    """Class values as a table rounds them. Those below zero are orange, and ruled for grey print.

    >>> [each.label for each in classes([1.21, 1.38, 1.96, 1.7, 2.2, 2.9, 3.3, 4.1, 6.4], 1)]
    ['1.2 to 1.9', '2.0 to 3.9', '4.0 to 5.9', '6.0 to 6.4']
    """
    units = [int(f"{round(value, digits):.{max(digits, 0)}f}".replace(".", "")) for value in values]
    step = 10 ** max(-digits, 0)
    units = [unit // step for unit in units]
    distinct = sorted({*units})
    below, above = [v for v in distinct if v < 0], [v for v in distinct if v >= 0]
    falls = min(max(round(_MOST * len(below) / len(distinct)), 1), _MOST - bool(above))
    falls *= bool(below)

    def show(unit: int) -> str:
        return localise(unit * 10.0**-digits, f",.{max(digits, 0)}f")

    found = []
    for side, count in ((below, falls), (above, _MOST - falls)):
        if len(distinct) <= _MOST or not side:
            spans = [(value, value) for value in side]
        else:
            start = 0 if below and side is above else side[0]
            end = 0 if above and side is below else side[-1] + 1
            limits = [start, *_limits(side, min(count, len(side))), end]
            spans = [(low, high - 1) for low, high in pairwise(limits)]
        falling = side is below
        shades = _shades("Oranges" if falling else "Blues", len(spans))[:: -1 if falling else 1]
        for (low, high), shade in zip(spans, shades, strict=True):
            members = [at for at, unit in enumerate(units) if low <= unit <= high]
            label = show(low) if low == high else t("class|{a} to {b}", a=show(low), b=show(high))
            found.append(Class(members, label, shade, "---" * falling))
    return found
