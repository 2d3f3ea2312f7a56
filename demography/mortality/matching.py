"""Death rates set beside the model tables: how they depart, and what follows their last age."""

from functools import lru_cache

import numpy as np
import pandas as pd

from demography.ages.schedules import Array, by_age
from demography.mortality.models import E0_RANGE, model_columns

# Of the four families, North comes nearest to the United Nations' estimates of old age.
_OLD_AGE_FAMILY = "north"
_LAST_AGE = 100


@lru_cache(maxsize=32)
def _levels(family: str, sex: str, ages: tuple[int, ...]) -> tuple[Array, Array]:
    """Death rates and person-years by level and group; past age 100, those of 100+."""
    lx, Lx = model_columns(family, sex, np.arange(E0_RANGE[0], E0_RANGE[1] + 0.1, 0.5))
    starts = np.minimum(ages, _LAST_AGE)
    deaths, lived = (np.add.reduceat(x, starts, axis=1) for x in (-np.diff(lx, append=0), Lx))
    return deaths / lived, lived


def _west(rates: pd.Series, sex: str, end: int | None) -> tuple[Array, Array]:
    ages = rates.index.tolist()
    models, lived = _levels("west", sex, (*ages, end) if end else tuple(ages))
    return models[:, : len(ages)], lived[:, : len(ages)]


def _beside(rates: pd.Series, sex: str, end: int | None) -> tuple[Array, Array, Array]:
    """The West tables in the same groups, and how far the rates lie from each, in logarithms."""
    models, lived = _west(rates, sex, end)
    values = rates.to_numpy()
    return models, lived, np.abs(np.log(np.where(values > 0, values, models) / models))


def nearest_model(rates: pd.Series, sex: str, end: int | None = None) -> tuple[Array, Array]:
    """The death rates and person-years of the West table that lies nearest, in the same groups.

    The last group stops at `end`, or is open. One wrong rate hardly moves the choice.
    """
    models, lived, gaps = _beside(rates, sex, end)
    best = gaps.sum(axis=1).argmin()
    return models[best], lived[best]


def misfit(rates: pd.Series, sex: str, end: int | None, variants: Array) -> Array:
    """How far from every model table the rates of infancy and of old age lie, in logarithms.

    Each row of `variants` is judged in the place of the rates, and has their zeros. The ages
    between are left out, since AIDS and violence part them from any model.
    """
    ages, positive = rates.index.to_numpy(), rates.to_numpy() > 0
    old = np.flatnonzero(positive & (ages >= min(60, ages[-2])) & (ages < 100))
    if not old.size:
        return np.zeros(len(variants))
    used = np.append(0, old)
    models, values = _west(rates, sex, end)[0][:, used], variants[:, None, used]
    gaps = np.abs(np.log(np.where(values > 0, values, models) / models))
    ranked = np.sort(gaps[..., 1:])
    middle = (ranked[..., (old.size - 1) // 2] + ranked[..., old.size // 2]) / 2
    return np.asarray((gaps[..., 0] + 2 * middle).min(axis=1) / 3)


def beyond_models(rates: pd.Series, sex: str, end: int | None = None) -> Array:
    """Each rate over the nearest that any West table has in its group: 1 if it is among them."""
    models = _west(rates, sex, end)[0]
    return rates.to_numpy() / rates.to_numpy().clip(models.min(axis=0), models.max(axis=0))


def older_rates(rates: pd.Series, end: int, sex: str, open_age: int) -> pd.Series:
    """Rates from `end`, where closed groups stop, in five-year groups up to an open one.

    They are those of the model table that has the same mortality in the ten years before `end`.
    """
    older = [end, *range(end // 5 * 5 + 5, open_age + 1, 5)]
    models, _ = _levels(_OLD_AGE_FAMILY, sex, (*rates.index, *older))
    widths = np.diff([*rates.index, end])
    widths[:-1] *= rates.index[:-1] >= end - 10
    known = np.log(models[:, : len(rates)] @ widths)
    level = np.log(max(rates.to_numpy() @ widths, 1e-9))
    found = [np.interp(-level, -known, column) for column in models[:, len(rates) :].T]
    return by_age(found, older)
