"""Quantities that follow from others by definition.

The ledger applies these formulas to our results, where a result does not give the quantity itself,
and the audit applies them to the report's own figures. Each takes a function that looks up a key
(raising ``KeyError`` if it cannot), the key wanted, and the base year.
"""

from collections.abc import Callable
from math import log
from statistics import fmean
from typing import Any

from demography.messages import msg
from demography.printed.cells import Key

Lookup = Callable[[Key], float]


def _people(get: Lookup, key: Key, **other: Any) -> float:
    return get(key._replace(quantity="population", **other))


def _years(key: Key, base: int | None) -> int:
    if key.year is None or base is None or key.year <= base:
        raise KeyError(key)
    return key.year - base


def _growth(get: Lookup, key: Key, base: int | None) -> float:
    return log(_people(get, key) / _people(get, key, year=base)) / _years(key, base)


def _mean_growth(get: Lookup, key: Key, base: int | None) -> float:
    years = range(1, _years(key, base) + 1)
    return fmean(_growth(get, key._replace(year=(base or 0) + t), base) for t in years)


def _mean_area_share(get: Lookup, key: Key, base: int | None) -> float:
    years = [(base or 0) + t for t in range(_years(key, base) + 1)]
    return fmean(_people(get, key, year=y) / _people(get, key, year=y, area="total") for y in years)


def _area_share_rate(get: Lookup, key: Key, base: int | None) -> float:
    years = _years(key, base)
    now, then = (
        _people(get, key, year=year) / _people(get, key, year=year, area="total")
        for year in (key.year, base)
    )
    return float((now / then) ** (1 / years) - 1)


def _tfr(get: Lookup, key: Key, _: int | None) -> float:
    ages = (f"{age}-{age + 4}" for age in range(15, 50, 5))
    return 5 * sum(get(key._replace(quantity="asfr", age=age)) for age in ages)


# For each quantity, its definition in words and as a function.
FORMULAS: dict[str, tuple[str, Callable[[Lookup, Key, int | None], float]]] = {
    "sex_ratio": (
        msg("men per 100 women"),
        lambda get, key, _: 100 * _people(get, key, sex="male") / _people(get, key, sex="female"),
    ),
    "share": (
        msg("the group over the area's population"),
        lambda get, key, _: (
            _people(get, key) / _people(get, key, age=None, sex=None, residence=None)
        ),
    ),
    "age_share": (
        msg("the age group over all ages"),
        lambda get, key, _: _people(get, key) / _people(get, key, age=None),
    ),
    "area_share": (
        msg("the area over the nation"),
        lambda get, key, _: _people(get, key) / _people(get, key, area="total"),
    ),
    "mean_area_share": (
        msg("the mean over the years of the area over the nation"),
        _mean_area_share,
    ),
    "area_share_rate": (msg("the mean yearly growth of the area's share"), _area_share_rate),
    "growth_since_base": ("ln(P(t) / P(0)) / t", _growth),
    "mean_growth_since_base": (msg("the mean over the years of ln(P(t) / P(0)) / t"), _mean_growth),
    "doubling_since_base": (
        msg("ln 2 over the growth rate since the base year"),
        lambda get, key, base: log(2) / _growth(get, key, base),
    ),
    "increase_since_base": (
        "(P(t) - P(0)) / t",
        lambda get, key, base: (
            (_people(get, key) - _people(get, key, year=base)) / _years(key, base)
        ),
    ),
    "natural_increase": (
        msg("the birth rate less the death rate"),
        lambda get, key, _: get(key._replace(quantity="cbr")) - get(key._replace(quantity="cdr")),
    ),
    "pf_ratio": (
        msg("P over F"),
        lambda get, key, _: (
            get(key._replace(quantity="parity")) / get(key._replace(quantity="parity_equivalent"))
        ),
    ),
    "tfr": (msg("five times the sum of the rates by age"), _tfr),
}


def derive(get: Lookup, key: Key, base: int | None) -> float:
    """The value of a key by its formula; ``KeyError`` if there is none or it cannot be applied.

    >>> people = {Key("population", sex="male"): 51.0, Key("population", sex="female"): 50.0}
    >>> derive(people.__getitem__, Key("sex_ratio"), None)
    102.0
    """
    try:
        return FORMULAS[key.quantity][1](get, key, base)
    except (ZeroDivisionError, ValueError):
        raise KeyError(key) from None
