"""How arrays by area, draw, sex and age lie in memory, and sums that keep them so.

NumPy is quick on long unbroken rows, and several times slower on arrays whose layouts disagree. So
age is always outermost and then sex, and the innermost is the longer of the areas and the draws.
No result depends on this beyond rounding.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from demography.ages.schedules import Array

Rows = NDArray[np.intp]
_WIDE = 400  # cells, from which a loop over rows is quicker than NumPy's own way across them


def laid_out(areas: int, draws: int, *more: int) -> Array:
    """An empty array by area, draw and any more axes."""
    if areas > draws:
        return np.empty((areas, draws, *more), order="F")
    return np.empty((draws, areas, *more), order="F").swapaxes(0, 1)


def arranged(values: Array) -> Array:
    """A copy in that layout."""
    copy = laid_out(*values.shape)
    copy[...] = values
    return copy


def taken(values: Array, rows: Rows) -> Array:
    """``values[rows]``, in the layout of `values`."""
    axes = np.argsort(np.negative(values.strides), kind="stable").tolist()
    return values.transpose(axes).take(rows, axes.index(0)).transpose(np.argsort(axes))


def over_areas(values: Array) -> Array:
    """The sum along the first axis, which this finds sooner than `sum` does."""
    return np.asarray(np.einsum("a...->...", values))


def totals(groups: Sequence[Rows], values: Array) -> Array:
    """The sum over each group of rows of the first axis. No group is empty.

    >>> totals([np.array([0, 2]), np.array([1])], np.array([1.0, 2, 4]))
    array([5., 2.])
    """
    order, ends = np.concatenate(groups), [0, *accumulate(map(len, groups))]
    if not np.array_equal(order, np.arange(len(values))):
        values = taken(values, order)
    sums = np.empty_like(values, shape=(len(groups), *values.shape[1:]))
    if values[0].size < _WIDE:
        return np.add.reduceat(values, ends[:-1], axis=0, out=sums)
    for k, (start, stop) in enumerate(pairwise(ends)):
        sums[k] = over_areas(values[start:stop])
    return sums


def running(operation: np.ufunc, values: Array) -> Array:
    """Running differences or products along the last axis, in place."""
    if values[..., 0].size < _WIDE:
        return operation.accumulate(values, axis=-1, out=values)
    for younger, older in pairwise(values.T):
        operation(younger, older, out=older)
    return values
