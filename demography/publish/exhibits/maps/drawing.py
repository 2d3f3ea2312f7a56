"""Draw a map at any width. Lengths are in points, from the top left corner."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path

from demography.messages import t
from demography.publish.exhibits.maps.classes import Class
from demography.publish.exhibits.maps.lettering import MARKER, MOST_NAMED, Sheet, length
from demography.publish.exhibits.maps.outlines import box, dissolved, flattening, snapped, thinned
from demography.publish.exhibits.style import COLOURS, apply_style
from demography.reading.gazetteer import Matched
from demography.reading.shapes import Ring, surface

_INK, _SIDE, _TYPE, _LINE = COLOURS["black"], 128, 8, 10
_NO_DATA = Class([], "", "#ffffff", "////")
Entry = tuple[Class | str, str]  # a swatch or a number, and what it stands for


def _path(rings: Sequence[Ring]) -> Path:
    closed = (np.append(ring, ring[0]) for ring in rings)
    return Path.make_compound_path(*(Path(np.c_[r.real, r.imag], closed=True) for r in closed))


def _dark(colour: str) -> bool:
    return np.dot(np.power(to_rgb(colour), 2.2), (0.21, 0.72, 0.07)) < 0.2


def _look(kind: Class) -> dict[str, Any]:
    lines = {
        "edgecolor": "#cccccc" if _dark(kind.colour) else "#333333",
        "lw": 0.4,
        "hatch_linewidth": 0.3,
    }
    return {"facecolor": kind.colour, "hatch": kind.hatch, **lines}


def _wrapped(text: str, room: float, size: float = _TYPE) -> str:
    letters = min(len(text), int(room / 2))
    while length(lines := textwrap.fill(text, max(letters, 1)), size) > room and letters > 1:
        letters -= 1
    return lines


def _list(ax: Axes, entries: Sequence[Entry], corner: complex, width: float) -> float:
    """Set a legend or a key in as many columns as fit, and say where it ends."""
    if not entries:
        return corner.imag
    texts = [_wrapped(text, width - 20) for _, text in entries]
    pitch = max(length(text, _TYPE) for text in texts) + 26
    columns = max((width + 6) // pitch, 1) if width > _SIDE else 1
    rows, foot = math.ceil(len(texts) / columns), 0.0
    for place, ((sign, _), text) in enumerate(zip(entries, texts, strict=True)):
        if place % rows == 0:
            x, y = corner.real + place // rows * pitch, corner.imag
        if isinstance(sign, Class):
            ax.add_artist(Rectangle((x, y), 14, 10, **_look(sign)))
        else:
            ax.text(x + 14, y + 8, sign, size=_TYPE, ha="right")
        for line in text.split("\n"):
            ax.text(x + 18, y + 8, line, size=_TYPE)
            y += _LINE
        foot = max(foot, y := y + 3 * isinstance(sign, Class))
    return foot


@dataclass(frozen=True)
class Map:
    """The `matched` areas under their `names`, with the class of each that has a value."""

    matched: Matched
    names: Mapping[str, str]
    kinds: Mapping[str, Class]
    legend: Sequence[Class]
    label: str

    def _outlines(self, room: complex) -> tuple[list[list[Ring]], list[list[Ring]], complex]:
        """The areas and then any other shapes; any regions; and the size of the whole."""
        layer, found = self.matched.layer, self.matched.found
        groups = [*found.values(), *([row] for row in self.matched.spare)]
        shapes = [[ring for row in rows for ring in layer.shapes[row].rings] for rows in groups]
        if layer.degrees:
            flat = flattening(np.concatenate([r for each in shapes[: len(found)] for r in each]))
            shapes = [[*map(flat, each)] for each in shapes]
        # In a file of far more than the study, only the study's surroundings are kept.
        low, size = box(ring for each in shapes[: len(found)] for ring in each)
        spans = [box(each) for each in shapes]
        if abs(box(ring for each in shapes for ring in each)[1]) > 2.5 * abs(size):
            near = [abs(a + s / 2 - low - size / 2) + abs(s) / 2 < abs(size) for a, s in spans]
            groups = [rows for rows, kept in zip(groups, near, strict=True) if kept]
            shapes = [each for each, kept in zip(shapes, near, strict=True) if kept]
        low, size = box(ring for each in shapes for ring in each)
        scale = 1 / max(size.real / (room.real - 12), size.imag / (room.imag - 12))
        corner = complex((room.real - scale * size.real) / 2, 6 + scale * size.imag)
        shapes = [[snapped(corner + scale * (r - low).conj())[::-1] for r in s] for s in shapes]
        within: dict[tuple[str, ...], list[Ring]] = {}
        for area, rings in zip(found, shapes, strict=False):
            within.setdefault(tuple(self.matched.sought[area].region), []).extend(rings)
        regions = [dissolved(rings) for rings in within.values()] if len(within) > 1 else []
        shapes = [dissolved(s) if rows[1:] else s for s, rows in zip(shapes, groups, strict=True)]
        return thinned(shapes), thinned(regions), complex(room.real, math.ceil(corner.imag + 6))

    def _territory(self, ax: Axes, room: complex, font: float) -> tuple[float, list[Entry], bool]:
        """Draw and name the shapes. Gives their foot, the key, and whether any has no value."""
        shapes, regions, size = self._outlines(room)
        areas = list(self.matched.found)
        kinds = [self.kinds.get(area, _NO_DATA) for area in areas]
        kinds += [_NO_DATA] * (len(shapes) - len(areas))
        # The small ones come first on the sheet and last in the drawing: a town may lack its hole.
        order = sorted(range(len(shapes)), key=lambda at: sum(map(surface, shapes[at])))
        sheet = Sheet([shapes[at] for at in order], size)
        for at in reversed(order):
            ax.add_artist(PathPatch(_path(shapes[at]), **_look(kinds[at]), joinstyle="round"))
        for rings in regions:
            ax.add_artist(PathPatch(_path(rings), fill=False, ec=_INK, lw=1.4, joinstyle="round"))
        names = {turn: self.names[areas[at]] for turn, at in enumerate(order) if at < len(areas)}
        radius = MARKER if len(names) <= MOST_NAMED else MARKER / 2
        for turn in names:
            centre, at = sheet.centres[turn], order[turn]
            small = len(names) <= MOST_NAMED or sum(map(surface, shapes[at])) < radius**2
            if sheet.tiny[turn] and small:
                look = _look(kinds[at]) | {"edgecolor": _INK, "lw": radius / 5, "zorder": 3}
                ax.add_artist(Circle((centre.real, centre.imag), radius, **look))
        key: list[Entry] = []
        for turn, (text, spot, inside, numbered) in sheet.labels(names, font).items():
            kind, centre = kinds[order[turn]], sheet.centres[turn]
            ground = kind.colour if inside else "white"
            dark = _dark(ground)
            pad = {"fc": ground, "ec": "none", "pad": 0.6} if kind.hatch or not inside else None
            if not inside:
                ends = [centre.real, spot.real], [centre.imag, spot.imag]
                dot: dict[str, Any] = {"marker": "o", "ms": 2.4, "mec": "white", "mew": 0.4}
                dot["markevery"] = [] if sheet.tiny[turn] else [0]
                ax.plot(*ends, color="white", lw=1.2, alpha=0.7, zorder=2)
                ax.plot(*ends, color=_INK, lw=0.5, zorder=2, **dot)
            style: dict[str, Any] = {"c": "white" if dark else "black", "bbox": pad, "zorder": 4}
            ax.text(
                spot.real,
                spot.imag,
                text,
                size=font,
                ha="center",
                va="center",
                linespacing=1.05,
                **style,
            )
            key += [(text, names[turn])] * numbered
        return size.imag, sorted(key, key=lambda entry: int(str(entry[0]))), _NO_DATA in kinds

    def draw(self, inches: float) -> Figure:
        """The legend stands beside the map on a page, and under it on a phone."""
        apply_style()
        width = math.floor(72 * inches)
        beside = inches > 5
        canvas = Figure()
        ax = canvas.add_subplot()
        ax.set_position((0, 0, 1, 1))
        ax.set_axis_off()
        room = complex(width - _SIDE - 4, 285) if beside else complex(width, 400)
        foot, key, gaps = self._territory(ax, room, 7 if beside else _TYPE)

        corner, span = (
            (complex(width - _SIDE, 6), _SIDE) if beside else (complex(2, foot + 4), width - 4)
        )
        heading = _wrapped(self.label, span / 1.15)  # which is in bold
        if "\n" in heading:
            parts = self.label.replace(" (", "\n(").splitlines()
            heading = "\n".join(_wrapped(part, span / 1.15) for part in parts)
        for line in heading.splitlines():
            ax.text(corner.real, corner.imag + 8, line, size=_TYPE, weight="bold")
            corner += _LINE * 1j
        entries: list[Entry] = [(kind, kind.label) for kind in reversed(self.legend)]
        entries += [(_NO_DATA, t("No data"))] * gaps
        end = _list(ax, entries, corner + 4j, span) + 6
        lines = sum(_wrapped(name, span - 20).count("\n") + 1 for _, name in key)
        if beside and end + _LINE * lines <= room.imag:
            end = _list(ax, key, complex(corner.real, end), span)
        else:
            end = _list(ax, key, complex(2, max(end, foot)), width - 4)
        height = math.ceil(max(end, foot)) + 2
        canvas.set_size_inches(width / 72, height / 72)
        ax.set(xlim=(0, width), ylim=(height, 0))
        for artist in ax.get_children():
            artist.set_clip_on(False)
        return canvas
