"""Shapes laid flat, joined and thinned, for a drawing of a given size."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np

from demography.reading.shapes import Ring, surface

_MOST_POINTS = 6000  # about 90 kB of SVG


def flattening(points: Ring) -> Callable[[Ring], Ring]:
    """Lambert's azimuthal equal-area projection of degrees, about the middle of these points."""
    turn = np.angle(np.exp(1j * np.radians(points.real)).mean())
    east = np.angle(np.exp(1j * (np.radians(points.real) - turn)))
    meridian = turn + (east.min() + east.max()) / 2
    parallel = np.radians(points.imag.min() + points.imag.max()) / 2
    sine, cosine = np.sin(parallel), np.cos(parallel)

    def flat(ring: Ring) -> Ring:
        lon, lat = np.radians(ring.real) - meridian, np.radians(ring.imag)
        along = np.cos(lat) * np.cos(lon)
        scale = np.sqrt(2 / np.maximum(1 + sine * np.sin(lat) + cosine * along, 1e-3))
        return scale * (np.cos(lat) * np.sin(lon) + 1j * (cosine * np.sin(lat) - sine * along))

    return flat


def box(rings: Iterable[Ring]) -> tuple[complex, complex]:
    """The lowest corner of the rectangle that holds the rings, and its size."""
    points = np.concatenate(list(rings))
    low = complex(points.real.min(), points.imag.min())
    return low, complex(points.real.max(), points.imag.max()) - low


def snapped(ring: Ring) -> Ring:
    """To a tenth of a point, which an SVG writes in few digits. One point at least is left."""
    ring = np.round(ring, 1)
    moves = ring != np.roll(ring, -1)
    return ring[moves] if moves.any() else ring[:1]


def dissolved(rings: Sequence[Ring]) -> list[Ring]:
    """The outline of several shapes: a border that two of them share is run both ways, and goes."""
    edges = Counter(edge for ring in rings for edge in pairwise([*ring.tolist(), complex(ring[0])]))
    onward: dict[complex, list[complex]] = defaultdict(list)
    for (start, end), count in edges.items():
        onward[start] += [end] * (count - edges[end, start])
    found = []
    for start in list(onward):
        while onward[start]:
            path = [start]
            while (point := onward[path[-1]].pop()) != start:
                path.append(point)
            found.append(np.array(path))
    return found or list(rings)


def _weights(ring: Ring, least: float) -> np.ndarray:
    """The greatest tolerance at which Douglas and Peucker's rule keeps each point."""
    line = np.append(ring, ring[0])
    weights = np.zeros(len(line))
    far = int(abs(ring - ring[0]).argmax())
    weights[[0, far]] = np.inf
    stretches = [(0, far, np.inf), (far, len(ring), np.inf)]
    while stretches:
        first, last, most = stretches.pop()
        if last - first > 1:
            inner, chord = line[first + 1 : last] - line[first], line[last] - line[first]
            gaps = abs(inner - chord * np.clip((inner / chord).real, 0, 1) if chord else inner)
            at = int(gaps.argmax())
            if gaps[at] > least:
                weights[middle := first + 1 + at] = weight = min(gaps[at], most)
                stretches += [(first, middle, weight), (middle, last, weight)]
    return weights[:-1]


def thinned(shapes: Sequence[Sequence[Ring]]) -> list[list[Ring]]:
    """Shapes without the detail that no eye could see; or less still, if there is much.

    Each keeps its largest ring, however small.
    """
    weighed = []
    for rings in shapes:
        largest = max(rings, key=surface)
        seen = [ring for ring in rings if ring is largest or abs(surface(ring)) > 0.25]
        weighed.append([(ring, _weights(ring, 0.2), ring is largest) for ring in seen])
    for tolerance in (0.2, 0.3, 0.45, 0.7, 1.0):
        cut = [[(r[w > tolerance], main) for r, w, main in each] for each in weighed]
        kept = [[ring for ring, main in each if main or len(ring) > 2] for each in cut]
        if sum(len(ring) for each in kept for ring in each) <= _MOST_POINTS:
            break
    return kept
