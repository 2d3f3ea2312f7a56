"""Cubic splines as matrices, which serve any data on the same knots.

SciPy has these curves, but importing it takes longer than most studies do.
"""

import numpy as np
from numpy.typing import ArrayLike

from demography.ages.schedules import Array


def spline_slopes(knots: ArrayLike, *, clamped: bool = False) -> Array:
    """The matrix that takes the values at the knots to a cubic spline's slopes there.

    If `clamped`, the first and last slopes are given after the values. Otherwise the two pieces
    at each end are one cubic ("not a knot"), which needs three knots; three give a parabola.

    >>> (spline_slopes([0, 1, 2, 4]) @ [0, 1, 8, 64]).round(9).tolist()[1:]
    [3.0, 12.0, 48.0]
    """
    h = np.diff(np.asarray(knots, dtype=float))[:, None]
    unit = np.eye(len(h) + 1)
    chords = np.diff(unit, axis=0) / h
    # A row for each inner knot, where the two pieces have the same curvature.
    left = h[1:] * unit[:-2] + 2 * (h[:-1] + h[1:]) * unit[1:-1] + h[:-1] * unit[2:]
    right = 3 * (h[1:] * chords[:-1] + h[:-1] * chords[1:])
    if clamped:
        ends = unit[[0, -1]], np.eye(2, len(unit) + 2, len(unit))
        right = np.pad(right, ((0, 0), (0, 2)))
    else:
        cubic = (unit[:-1] + unit[1:]) / h**2, 2 * chords / h**2  # each piece's term in x³
        ends = cubic if len(h) == 2 else (cubic[0][[0, -1]], cubic[1][[0, -1]])
        if len(h) > 2:
            ends = ends[0] - cubic[0][[1, -2]], ends[1] - cubic[1][[1, -2]]
    return np.linalg.solve(np.vstack([left, ends[0]]), np.vstack([right, ends[1]]))


def hermite(knots: ArrayLike, points: ArrayLike) -> Array:
    """The matrix that takes the values and then the slopes at the knots to the curve's points."""
    x, at = np.asarray(knots, dtype=float), np.asarray(points, dtype=float)
    piece = np.clip(np.searchsorted(x, at, side="right") - 1, 0, len(x) - 2)
    h = np.diff(x)[piece]
    u, rows, matrix = (at - x[piece]) / h, np.arange(len(at)), np.zeros((len(at), 2 * len(x)))
    matrix[rows, piece] = (1 + 2 * u) * (1 - u) ** 2
    matrix[rows, piece + 1] = u**2 * (3 - 2 * u)
    matrix[rows, len(x) + piece] = h * u * (1 - u) ** 2
    matrix[rows, len(x) + piece + 1] = h * u**2 * (u - 1)
    return matrix


def spline(knots: ArrayLike, values: Array, points: ArrayLike) -> Array:
    """The "not a knot" spline through `values`, on their last axis, at `points`."""
    slopes = values @ spline_slopes(knots).T
    return np.concatenate([values, slopes], axis=-1) @ hermite(knots, points).T
