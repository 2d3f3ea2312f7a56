"""Raking: fitting a table to both of its margins."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.arrays import as_array, in_order_of
from demography.ages.schedules import Array
from demography.errors import InputError
from demography.messages import msg


def _ratio(wanted: Array, found: Array) -> Array:
    return wanted / (found if found.all() else np.where(found > 0, found, 1))


def rake(table: ArrayLike, *, rows: ArrayLike, columns: ArrayLike) -> Array:
    """Scale a table's rows and columns in turn until they add up to the given totals.

    This is iterative proportional fitting. It keeps the table's odds ratios and its zeros.

    Parameters
    ----------
    table
        The starting table, on the last two axes. Leading axes are batches.
    rows, columns
        What each row and each column must add up to. The two must have the same sum. A Series is
        matched to the labels of a DataFrame.

    Examples
    --------
    >>> rake([[1, 1], [1, 1]], rows=[30, 10], columns=[20, 20]).tolist()
    [[15.0, 15.0], [5.0, 5.0]]
    """
    if isinstance(table, pd.DataFrame):
        rows = in_order_of(table.index, rows, "rows")
        columns = in_order_of(table.columns, columns, "columns")
    seed = as_array(table, "table")
    across, down = as_array(rows, "rows"), as_array(columns, "columns")
    if seed.ndim < 2 or seed.shape[-2:] != (*across.shape[-1:], *down.shape[-1:]):
        raise InputError(
            msg("The totals do not fit the table."), msg("Give one for each row and column.")
        )
    if not all((np.isfinite(each) & (each >= 0)).all() for each in (seed, across, down)):
        raise InputError(
            msg("A cell or a total is negative or missing."), msg("Give zero or more.")
        )
    if not np.allclose(across.sum(axis=-1), down.sum(axis=-1), rtol=1e-11, atol=0):
        raise InputError(
            msg("The rows and the columns add up to different totals."),
            msg("Scale one set to the sum of the other, in 64-bit floats."),
        )
    by_row = _ratio(across, seed.sum(axis=-1))
    by_row = np.asfortranarray(by_row * np.ones((*down.shape[:-1], 1)))  # batches innermost
    for _ in range(5000):
        by_column = _ratio(down, np.einsum("...ij,...i->...j", seed, by_row, order="F"))
        found = np.einsum("...ij,...j->...i", seed, by_column, order="F")
        # A table that has settled is left alone, so that it does not depend on its batch.
        settled = (np.abs(found * by_row - across) <= 1e-10 * across).all(axis=-1, keepdims=True)
        if settled.all():
            fitted = np.multiply(seed, by_row[..., None], order="F")
            fitted *= by_column[..., None, :]
            return fitted
        by_row = np.where(settled, by_row, _ratio(across, found))
        if by_row.max() > 1e100 or by_column.max() > 1e100:
            break
    raise InputError(
        msg("No table with these empty cells has these totals."),
        msg("Fill the cells or change the totals."),
    )
