"""Where the names on a map go, so that none touches another. All lengths are in points."""

import math
import textwrap
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from scipy import ndimage

from demography.reading.shapes import Ring, surface

MARKER = 3.6  # the radius of the disc that stands for a tiny area
MOST_NAMED = 60  # with more areas, only those are named that have room for it
_REACH = 30  # how far from its area a label may stand


class Label(NamedTuple):
    """A name or a number, centred `at` a point; one that is not `inside` has a line to its area."""

    text: str
    at: complex
    inside: bool
    numbered: bool


@lru_cache(maxsize=4096)
def length(text: str, size: float) -> float:
    """The width of the longest line."""
    font = FontProperties(family=["DejaVu Sans"], size=size)
    with warnings.catch_warnings(action="ignore"):  # of glyphs that the reader's fonts will supply
        return max(
            max(
                text_to_path.get_text_width_height_descent(line or " ", font, False)[0],
                size * sum(unicodedata.east_asian_width(letter) == "W" for letter in line),
            )
            for line in text.split("\n")
        )


def _forms(name: str) -> list[str]:
    """A name on one line, then on two and three."""
    widths = range(min(len(name), 24), 0, -1)
    forms = (textwrap.fill(name, width, break_long_words=False) for width in widths)
    return [form for form in dict.fromkeys(forms) if form.count("\n") < 3]


class Sheet:
    """A map as a grid of points: whose each is, and which are already written on.

    Attributes
    ----------
    centres, tiny
        The point deepest inside each shape, and whether a shape is too small to show its colour.
    """

    def __init__(self, shapes: Sequence[Sequence[Ring]], size: complex) -> None:
        self.owner = np.full((math.ceil(size.imag), math.ceil(size.real)), -1)
        self.free = np.ones(self.owner.shape, bool)
        rows, columns = np.indices(self.owner.shape)
        self.points = columns + 0.5 + 1j * (rows + 0.5)
        self.centres, self.tiny, self._windows = [], [], []
        for number, rings in enumerate(shapes):
            window = self._window(np.concatenate(rings), 1)
            for ring in sorted(rings, key=lambda ring: -abs(surface(ring))):
                part = self._window(ring, 1)
                points, owner = self.points[part], self.owner[part]
                path = Path(np.c_[ring.real, ring.imag])
                hit = path.contains_points(np.c_[points.real.flat, points.imag.flat])
                hit = hit.reshape(points.shape)
                if surface(ring) * sum(map(surface, rings)) >= 0:
                    owner[hit & (owner < 0)] = number
                else:
                    owner[hit & (owner == number)] = -1
            own = np.pad(self.owner[window] == number, 1)
            depth = ndimage.distance_transform_edt(own)[1:-1, 1:-1]
            deepest = depth.max(initial=0)
            middle = max(rings, key=lambda ring: abs(surface(ring))).mean()
            self.centres.append(self.points[window].flat[depth.argmax()] if deepest else middle)
            self.tiny.append(deepest < MARKER and own.sum() < 4 * math.pi * MARKER**2)
            self._windows.append(window)

    def _window(self, points: Ring, margin: float) -> tuple[slice, slice]:
        rows, columns = (
            slice(max(int(along.min() - margin), 0), max(math.ceil(along.max() + margin), 0))
            for along in (points.imag, points.real)
        )
        return rows, columns

    def reserve(self, at: complex, size: complex) -> None:
        """Keep later labels off a rectangle."""
        self.free[self._window(np.array([at - size / 2, at + size / 2]), 0.5)] = False

    def _put(self, shape: int, text: str, font: float, ground: str) -> complex | None:
        """The nearest free place for a text: on its `own` shape, on `blank` paper, or on `any`."""
        size = complex(length(text, font) + 2, 1.1 * font * (text.count("\n") + 1))
        centre, window = self.centres[shape], self._windows[shape]
        if ground != "own":
            window = self._window(np.array([centre - size, centre + size]), _REACH)
        owner = self.owner[window]
        room = self.free[window] & {"own": owner == shape, "blank": owner < 0, "any": True}[ground]
        if ground == "own":  # beside a disc, the name would be taken for the disc's
            discs = np.array(self.centres)[self.tiny]
            for disc in discs if len(discs) <= MOST_NAMED else ():
                room &= abs(self.points[window] - disc) > 3 * MARKER
        span = [math.ceil(size.imag) | 1, math.ceil(size.real) | 1]
        places = self.points[window][ndimage.minimum_filter(room, span, mode="constant")]
        for at in places[np.argsort(abs(places - centre), kind="stable")[:200]]:
            gap = at - centre
            edge = complex(
                max(abs(gap.real) - size.real / 2, 0), max(abs(gap.imag) - size.imag / 2, 0)
            )
            line = np.linspace(centre, at, 20)
            line = line[abs(line - centre) > MARKER + 3]
            clear = self.free[line.imag.astype(int), line.real.astype(int)].all()
            if ground == "own" or (abs(edge) <= _REACH and clear):
                self.reserve(at, size)
                for point in line if ground != "own" else ():
                    self.reserve(point, 0)
                return complex(at)
        return None

    def labels(self, names: dict[int, str], font: float) -> dict[int, Label]:
        """For each shape its name inside it, or beside the map; failing that, a number."""
        found: dict[int, Label] = {}

        def waiting() -> Iterator[int]:
            return (shape for shape in names if shape not in found)

        def place(shape: int, texts: list[str], ground: str, numbered: bool = False) -> None:
            for text in texts if ground != "own" or not self.tiny[shape] else ():
                if (at := self._put(shape, text, font, ground)) is not None:
                    found[shape] = Label(text, at, ground == "own", numbered)
                    return

        for shape in waiting():
            if self.tiny[shape]:
                self.reserve(self.centres[shape], (2 + 2j) * MARKER)
        for shape in waiting():
            place(shape, _forms(names[shape]), "own")
        if len(names) > MOST_NAMED:
            return found
        for shape in sorted(waiting(), key=lambda shape: not self.tiny[shape]):
            place(shape, _forms(names[shape]), "blank")
        # Numbers run down the map, so that one is soon found. Each is given the room of the last.
        widest = ["0" * len(str(len(names) - len(found)))]
        for ground in ("own", "blank", "any"):
            for shape in waiting():
                place(shape, widest, ground, numbered=True)
        numbered = sorted((s for s in found if found[s].numbered), key=lambda s: found[s].at.imag)
        return found | {s: found[s]._replace(text=str(n)) for n, s in enumerate(numbered, 1)}
