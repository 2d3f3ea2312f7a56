"""The gate on a schedule's labels: row numbers and codes taken for ages, and unlike ages."""

import numpy as np
import pandas as pd

from demography.ages.schedules import checked
from demography.errors import InputError, warn
from demography.messages import msg

OLDEST = 130
_MOST_GROUPS = 28  # 0, 1-4, 5-9, ..., 130+


def are_row_numbers(index: pd.Index) -> bool:
    """Whether an index numbers the rows of a table of groups, or those of one sex in a long one.

    >>> [are_row_numbers(pd.RangeIndex(*rows)) for rows in [(17,), (17, 34), (101,), (15, 30)]]
    [True, True, False, False]
    """
    if index.name not in (None, "index", "Unnamed: 0") or len(index) < 6:
        return False
    if not pd.api.types.is_integer_dtype(index):
        return False
    first, steps = int(index[0]), {*np.diff(index.to_numpy(dtype=int))}
    if steps in ({2}, {3}):  # the sexes, and perhaps their total, take turns
        return first <= min(steps)
    if steps != {1}:
        return False
    if first <= 1:
        return len(index) <= _MOST_GROUPS
    return first % len(index) == 0 and bool(first % 5 or OLDEST < index[-1] < 1000)


def check_rows(index: pd.Index, name: str) -> None:
    """Warn of row numbers in the place of ages."""
    if are_row_numbers(index):
        warn(
            msg(
                "The ages of {name} run from {first} to {last}, and look like row numbers. Index "
                'it by age, with set_index("age"). If they are ages, say so with '
                'rename_axis("age").',
                name,
                index[0],
                index[-1],
            )
        )


def check_codes(index: pd.Index, name: str) -> None:
    """Refuse a year or a code, such as 999, among rising ages; warn of a stray 98 or 99."""
    ages = index.values
    if ages[-1] > OLDEST:
        at = int(np.argmax(ages > OLDEST))
        if at == 0 or ages[at] - ages[at - 1] > 30:  # a formula may well be run past any life
            raise InputError(
                msg("{name} has the age {age:g}, which nobody reaches.", name, ages[at]),
                msg(
                    "Index it by age. If this is the code for an unknown age, drop that row; "
                    "scale_counts(extra=) spreads such people over the known ages."
                ),
            )
    elif ages[-1] in (98, 99) and len(ages) > 6 and ages[ages < 98].max() <= 90:
        warn(
            msg(
                "The ages of {name} jump to {age:g}. If that is the code for an unknown age, drop "
                "the row.",
                name,
                ages[ages >= 98][0],
            )
        )


def same_ages(**schedules: pd.Series) -> list[pd.Series]:
    """The named schedules, checked, or an error if their age groups differ."""
    (first, model), *others = ((name, checked(s, name)) for name, s in schedules.items())
    for name, other in others:
        if not other.index.equals(model.index):
            check_codes(model.index, first)
            check_codes(other.index, name)
            raise InputError(
                msg(
                    "{first} and {name} differ in their age groups, from age {age}.",
                    first,
                    name,
                    model.index.symmetric_difference(other.index).min(),
                ),
                unlike_ages(schedules[first].index, schedules[name].index),
            )
    return [model, *(other for _, other in others)]


def unlike_ages(*indexes: pd.Index) -> str:
    """The mend for two schedules that should have had the same ages."""
    if any(map(are_row_numbers, indexes)):
        return msg('Index both by age, not by row number: set_index("age").')
    return msg("Give both in the same groups.")
