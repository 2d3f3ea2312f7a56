"""The gate for methods that go by position: labels, where given, must agree with the positions."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.labels import OLDEST, check_codes
from demography.ages.schedules import Array
from demography.errors import InputError, warn
from demography.messages import msg

_FEMALE = re.compile(r"f[eé]m|wom[ae]n|girl|fille|mujer|mulher|^[fw]$", re.IGNORECASE)
_MALE = re.compile(r"male|masc|men|boy|gar[cç]on|hom|^[mh]$", re.IGNORECASE)


def as_array(values: ArrayLike, name: str) -> Array:
    """The values as floats, missing ones being NaN."""
    try:
        if isinstance(values, pd.Series | pd.DataFrame):
            return values.to_numpy(dtype=float, na_value=np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(
            msg("{name} is not an array of numbers.", name),
            msg("Give numbers without text or gaps, as a Series or in rows of equal length."),
        ) from None


def _labelled(values: object) -> Iterator[pd.Series | pd.DataFrame]:
    """The pandas objects among values that may be nested in lists."""
    if isinstance(values, pd.Series | pd.DataFrame):
        yield values
    elif isinstance(values, list | tuple) and values and not np.isscalar(values[0]):
        for part in values:
            yield from _labelled(part)


def _check_sex_order(values: object, name: str) -> None:
    """Refuse rows whose labels put females before males.

    They are not swapped, since another argument, without labels, may be in the same order.
    """
    labels: list[object] = []
    if isinstance(values, pd.DataFrame):
        labels = list(values.index)
    elif isinstance(values, list | tuple) and values and not np.isscalar(values[0]):
        labels = [getattr(part, "name", None) for part in values]
        for part in values:
            _check_sex_order(part, name)
    if len(labels) == 2:
        first, second = map(str, labels)
        if _FEMALE.search(first) and _MALE.search(second) and not _FEMALE.search(second):
            raise InputError(
                msg("{name} has females before males.", name),
                msg('Put males first in every argument, as .loc[["male", "female"]] does.'),
            )


def _label_ages(values: pd.Series | pd.DataFrame) -> Array:
    """The ages that the labels of the last axis begin with; none unless all have one.

    >>> _label_ages(pd.Series(0, ["under 5", "5-9", "10+"])).tolist()
    [0.0, 5.0, 10.0]
    """
    labels = values.axes[-1]
    if pd.api.types.is_numeric_dtype(labels):
        return labels.to_numpy(dtype=float, na_value=np.nan)
    found = [re.search(r"\d+", str(label)) for label in labels]
    ages = np.array([float(each[0]) for each in found if each] if all(found) else [])
    if len(ages) > 1 and ages[0] == ages[1]:
        ages[0] = 0
    return ages


def check_labels(**given: ArrayLike) -> None:
    """Refuse a projection's arguments whose labels are not the same sexes and even age groups."""
    known: tuple[str, Array] | None = None
    for name, values in given.items():
        if name != "fertility":
            _check_sex_order(values, name)
        for part in _labelled(values):
            if len(ages := _label_ages(part)) < 3:
                continue
            widths = np.diff(ages)
            if (widths < 0).any():
                raise InputError(
                    msg("The ages of {name} are not in rising order.", name),
                    msg("Label each group by its lower bound, as a number, and sort them."),
                )
            if ages[0] <= OLDEST:
                check_codes(pd.Index(ages), name)
            if name == "survival":  # a ratio may be labelled by the age before or after it
                widths = widths[1:-1]
            if not (ages % 1).any() and len({*widths}) > 1:
                raise InputError(
                    msg("The age groups of {name} are not all of one width.", name),
                    msg("Drop any row of unknown age, and join 0 and 1-4 with group_ages."),
                )
            if name == "survival" or widths[0] <= 3:  # row numbers say nothing of the ages
                continue
            known = known or (name, ages)
            if len(ages) == len(known[1]) and (np.abs(ages - known[1])[:-1] >= widths[0]).any():
                raise InputError(
                    msg("{first} and {name} differ in their age groups.", known[0], name),
                    msg("Give all of them in the same groups."),
                )


def check_survival(given: ArrayLike, ratios: Array) -> None:
    """Warn where most of the young die at each step, or of lx. A batch is judged by its first."""
    if not ratios.size or not ratios.ndim or ratios.shape[-1] < 4:
        return
    first = ratios[(0,) * (ratios.ndim - 1)]
    named = (part.name for part in _labelled(given) if isinstance(part, pd.Series))
    if 0 < first[: len(first) // 2].max() < 0.4 or (first[0] == 1 and "lx" in named):
        warn(
            msg(
                "survival looks like the chances of dying, or another column of a life table. "
                "Give its survival_ratios()."
            )
        )


def in_order_of(labels: pd.Index, values: ArrayLike, name: str) -> ArrayLike:
    """A Series in the order of `labels`, where it has the same ones; other values as they are."""
    if not isinstance(values, pd.Series) or not (labels.is_unique and values.index.is_unique):
        return values
    own, wanted = (pd.Index([str(each) for each in axis]) for axis in (values.index, labels))
    places = own.get_indexer_for(wanted)
    if len(own) != len(wanted) or len(places) != len(wanted):
        return values
    if (places >= 0).all():
        return values.iloc[places]
    numbered = any(axis.equals(pd.RangeIndex(len(axis))) for axis in (labels, values.index))
    if not numbered and ((places >= 0) & (places != np.arange(len(places)))).any():
        raise InputError(
            msg("{name} has no value for {label}.", name, wanted[places < 0][0]),
            msg("Give both the same labels."),
        )
    return values


def check_year_order(values: object, name: str) -> None:
    """Refuse values by year unless they run from the first year, as the method does."""
    if not isinstance(values, pd.Series | pd.DataFrame):
        return
    years = _label_ages(values.index.to_series())
    if len(years) < 2 or not ((years > 1500) & (years < 2500)).all():
        return
    if values.shape[1:] == (1,):
        raise InputError(
            msg("{name} is a table of one column.", name), msg("Give a pandas Series by year.")
        )
    if (np.diff(years) < 0).any():
        raise InputError(
            msg("The years of {name} are not in rising order.", name),
            msg("Sort them, with sort_index()."),
        )
