"""The log-quadratic model: life tables chosen by child mortality and one more measure."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from demography.ages.schedules import SEXES, Array, checked_number
from demography.errors import InputError, check_choice, warn
from demography.messages import msg, term
from demography.mortality.gate import checked_death_rates
from demography.mortality.graduation import graduate
from demography.mortality.models import model_life_table
from demography.mortality.separation import child_factors, greville, probability, survivors
from demography.mortality.table import LifeTable, from_columns
from demography.resources import constants

AGES = np.array([0, 1, *range(5, 115, 5)])
# These limits are ours.
Q5_RANGE, K_USUAL, K_WIDEST = (0.001, 0.5), 4, 8
_Q5, _K = np.geomspace(*Q5_RANGE, 80), np.linspace(-K_WIDEST, K_WIDEST, 33)
PER_BIRTH = msg("Give it per birth: 0.055 for 55 per thousand.")


@cache
def _coefficients(sex: str) -> Array:
    table = constants("log_quadratic").query("sex == @sex").set_index("age")
    return table[["a", "b", "c", "v"]].reindex(AGES, fill_value=0).to_numpy().T


def _columns(sex: str, q5: float, k: ArrayLike) -> tuple[Array, Array]:
    """Survivors and person-years at `AGES`, with the shape of `k` in front."""
    a, b, c, v = _coefficients(sex)
    k = np.asarray(k)[..., None]
    m = np.exp(a + b * np.log(q5) + c * np.log(q5) ** 2 + v * np.maximum(k, -K_USUAL))
    # The model's k hardly reaches old age, so it cannot give the longest lives on record.
    old = np.interp(AGES, [50, 70], [0, 1])
    m *= 0.5 ** (old * np.maximum(-K_USUAL - k, 0) / (K_WIDEST - K_USUAL))
    widths, m0 = np.diff(AGES), float(m[..., 0].flat[0])  # k leaves childhood alone
    lived = np.empty_like(m[..., :-1])
    lived[..., :2] = child_factors("preston", m0, m0, sex, "west")
    lived[..., 2:] = greville(m[..., 2:-1], AGES[2:])
    q = probability(m[..., :-1], lived, widths)
    q[..., 1] = 1 - (1 - q5) / (1 - q[..., 0])
    lx, Lx = survivors(q, lived, widths)
    return lx, np.concatenate([Lx, lx[..., -1:] / m[..., -1:]], axis=-1)


def impossible(sex: str, q5: float, e0: float, low: float, high: float) -> InputError:
    """The error for a pair that no table has."""
    return InputError(
        msg(
            "The log-quadratic model has no {sex} table with both under-five mortality of {q5:.1f} "
            "per 1,000, for that sex, and a life expectancy of {e0:.1f}.",
            term(sex),
            1000 * q5,
            e0,
        ),
        msg(
            "With that under-five mortality, give {low:.1f} to {high:.1f} years.",
            low + 0.05,
            high - 0.05,
        ),
    )


def unusual(k: float) -> str | None:
    """A sentence saying that adults' mortality is far from what the children's suggests."""
    if abs(k) <= K_USUAL:
        return None
    if k < 0:
        return msg(
            "Life expectancy is longer than the log-quadratic model gives with this under-five "
            "mortality, so its death rates at old age are scaled down, and those of younger adults "
            "are probably too low. Unless the population is among the longest-lived, check both."
        )
    return msg(
        "Life expectancy and under-five mortality together make adult mortality unusually high "
        "for the children's (k = {k:.1f} in the log-quadratic model). Check both.",
        k,
    )


def log_quadratic(
    *, sex: str, q5: float, e0: float | None = None, k: float | None = None
) -> LifeTable:
    r"""A life table of the log-quadratic model, with a radix of 1, in groups 0, 1-4, ..., 110+.

    With :math:`h = \ln {}_5q_0`, the death rates are
    :math:`\ln m_x = a_x + b_x h + c_x h^2 + v_x k`. Ages 1-4 take what infants leave of `q5`.

    Parameters
    ----------
    sex
        ``"male"`` or ``"female"``.
    q5
        The probability of dying before age 5, from 0.001 to 0.5.
    e0, k
        Life expectancy at birth, for which k is solved; or k itself, from -8 to 8, which raises
        adult mortality above what is usual for this `q5`. With neither, k is 0. Below -4
        the model is extended: k stays at -4, and the rates of old age are scaled down, by half at
        -8.

    Warns
    -----
    DemographyWarning
        If `e0` needs a k beyond 4 either way.

    References
    ----------
    Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012), *Population Studies*.

    Examples
    --------
    >>> table = log_quadratic(sex="female", q5=0.055, e0=62)
    >>> round(table.e0, 6), round(float(1 - table.lx[5]), 6)
    (62.0, 0.055)
    """
    from scipy.optimize import brentq

    check_choice(msg("sex"), sex, SEXES)
    q5 = checked_number(q5, "q5", *Q5_RANGE, PER_BIRTH)
    if e0 is not None:
        if k is not None:
            raise InputError(msg("It gives both {one} and {other}.", "e0", "k"), msg("Remove one."))
        e0 = checked_number(e0, "e0", 1, 120, msg("Give it in years."))
        high, low = _columns(sex, q5, _K[[0, -1]])[1].sum(axis=-1)
        if not low <= e0 <= high:
            raise impossible(sex, q5, e0, low, high)
        k = brentq(lambda x: _columns(sex, q5, x)[1].sum() - e0, *_K[[0, -1]], xtol=1e-12)
        if remark := unusual(k):
            warn(remark)
    k = checked_number(0 if k is None else k, "k", -K_WIDEST, K_WIDEST)
    return from_columns(AGES, *_columns(sex, q5, k), sex)


@dataclass(frozen=True, eq=False)
class QuadraticFit:
    """The result of `fit_log_quadratic`.

    Attributes
    ----------
    q5, k
        The model's two parameters.
    residuals
        The logarithm of each observed rate, less that of the fitted one.
    table
        The fitted life table.
    """

    q5: float
    k: float
    residuals: pd.Series = field(repr=False)
    table: LifeTable = field(repr=False)


def fit_log_quadratic(mx: pd.Series, *, sex: str) -> QuadraticFit:
    """The log-quadratic table nearest to some death rates, by least squares on their logarithms.

    Parameters
    ----------
    mx
        Deaths per person-year in the groups 0, 1-4, 5-9 and so on. The last is open, and is left
        out of the fit, as is a rate of zero.
    sex
        ``"male"`` or ``"female"``.

    Examples
    --------
    >>> rates = log_quadratic(sex="male", q5=0.08, k=1.5).mx
    >>> fit = fit_log_quadratic(rates, sex="male")
    >>> round(fit.q5, 4), round(fit.k, 2)
    (0.08, 1.5)
    """
    from scipy.optimize import least_squares

    check_choice(msg("sex"), sex, SEXES)
    mx = checked_death_rates(mx, "mx").iloc[:-1]
    if list(mx.index) != list(AGES[: len(mx)]) or (mx > 0).sum() < 5:
        mend = msg("Give rates for 0, 1-4, 5-9 and so on, to 25+ at least.")
        raise InputError(msg("The rates are not in the model's age groups."), mend)
    observed = np.log(mx[mx > 0])

    def table(h: float, k: float) -> LifeTable:
        return from_columns(AGES, *_columns(sex, np.exp(h), k), sex)

    def residuals(x: Array) -> pd.Series:
        return observed - np.log(table(*x).mx.loc[observed.index])

    bounds = np.transpose([np.log(Q5_RANGE), _K[[0, -1]]])
    fit = least_squares(residuals, [-3, 0], bounds=bounds)
    if fit.active_mask.any():
        warn(msg("The fit stops at a limit of the model, which does not suit these rates."))
    h, k = map(float, fit.x)
    return QuadraticFit(float(np.exp(h)), k, residuals(fit.x).rename("residual"), table(h, k))


@cache
def _grid(sex: str) -> tuple[Array, Array]:
    """Life expectancies, and single-year survivors and person-years, by `_Q5` and `_K`."""
    lx, Lx = map(np.array, zip(*(_columns(sex, q5, _K) for q5 in _Q5), strict=True))
    lx, Lx = lx[..., :-2], np.add.reduceat(Lx, np.arange(len(AGES) - 2), axis=-1)
    return Lx.sum(axis=-1), np.stack(graduate(AGES[:-2], lx, Lx, 100), axis=2)


def _between(known: Array, wanted: Array) -> tuple[NDArray[np.intp], Array]:
    """For each wanted value, the place before it in a rising row, and its share of the step."""
    at = (known[..., 1:-1] <= wanted[:, None]).sum(axis=-1)
    rows = (np.arange(len(wanted)),) * (known.ndim - 1)
    below, above = known[*rows, at], known[*rows, at + 1]
    return at, (wanted - below) / (above - below)


def quadratic_columns(
    sex: str, years: Array, e0: Array, *, q5: Array | None = None, k: Array | None = None
) -> tuple[Array, Array, Array]:
    """Single-year survivors and person-years, and k, for each year's `e0` with its `q5` or `k`.

    Each is a mixture of the four nearest stored tables, which keeps both measures exactly.
    """
    expectancies, tables = _grid(sex)
    if q5 is not None:
        i, u = _between(_Q5, q5)
        ladder = expectancies[i] + u[:, None] * (expectancies[i + 1] - expectancies[i])
        j, v = _between(-ladder, -e0)
    else:
        j, v = _between(_K, np.asarray(k))
        ladder = (expectancies[:, j] + v * (expectancies[:, j + 1] - expectancies[:, j])).T
        i, u = _between(-ladder, -e0)
    if (beyond := np.flatnonzero((e0 > ladder[:, 0]) | (e0 < ladder[:, -1]))).size:
        t = beyond[0]
        error = impossible(sex, q5[t], e0[t], *ladder[t, [-1, 0]]) if q5 is not None else None
        error = error or InputError(
            msg("A life expectancy of {e0:.1f} is beyond the log-quadratic model.", e0[t]),
            msg("Give its under-five mortality too."),
        )
        raise InputError(msg("In {year}: {problem}", int(years[t]), error.problem), error.mend)
    weights = np.stack([(1 - u) * (1 - v), (1 - u) * v, u * (1 - v), u * v], axis=-1)
    corners = tables[np.add.outer(i, [0, 0, 1, 1]), np.add.outer(j, [0, 1, 0, 1])]
    mixed = (weights[:, None] @ corners.reshape(len(e0), 4, -1)).reshape(len(e0), 2, -1)
    return mixed[:, 0], mixed[:, 1], _K[j] + v * (_K[1] - _K[0])


@cache
def _west_children() -> tuple[Array, Array]:
    """Under-five mortality, rising, and boys' over girls', in the West tables."""
    pairs = [
        [1 - model_life_table("west", sex=sex, level=level).lx[5] for sex in SEXES]
        for level in range(24, 0, -2)
    ]
    boys, girls = np.transpose(pairs)
    return (boys + girls) / 2, boys / girls


def by_sex(q5: Array, sex_ratio_at_birth: Array) -> tuple[Array, Array]:
    """Boys' and girls' under-five mortality, in the ratio of the West tables at that level."""
    ratio, boys = np.interp(q5, *_west_children()), sex_ratio_at_birth / (100 + sex_ratio_at_birth)
    girls = q5 / (boys * ratio + 1 - boys)
    return ratio * girls, girls
