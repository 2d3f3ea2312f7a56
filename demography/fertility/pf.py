"""Brass's P/F method: the shape of current fertility, at the level that parities show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from demography.ages.gate import checked_fertility, checked_parities
from demography.ages.labels import same_ages
from demography.ages.schedules import Array, checked_number, number
from demography.errors import InputError, check_choice, warn
from demography.fertility.rates import mean_age_at_childbearing
from demography.messages import msg
from demography.resources import constants

AGES = list(range(15, 50, 5))


@dataclass(frozen=True, eq=False)
class PFRatio:
    """The result of `pf_ratio`.

    Attributes
    ----------
    table
        By age: the reported ``rate`` and ``parity``; ``F``, the parity that the rates imply;
        their ``ratio`` P/F; the rates ``scaled`` by the factor; and those rates ``adjusted`` to
        the mother's age at the birth.
    factor
        What the rates were multiplied by.
    tfr_reported, tfr
        Total fertility before and after.
    """

    table: pd.DataFrame = field(repr=False)
    factor: float
    tfr_reported: float
    tfr: float

    @property
    def rates(self) -> pd.Series:
        """The adjusted rates, by the mother's age at the birth."""
        return self.table["adjusted"]

    def _repr_html_(self) -> str:
        return f"<p>{self!r}</p>{self.table.round(4).to_html()}"


def pf_ratio(
    rates: pd.Series,
    parities: pd.Series,
    *,
    multipliers: str | pd.Series = "coale-trussell",
    age_shift: float = 0.5,
    factor_ages: Sequence[int] = (20, 25),
    factor: float | None = None,
) -> PFRatio:
    r"""Compare mean parities P with cumulated current fertility F, and adjust the rates.

    :math:`F_i = 5 \sum_{j<i} f_j + k_i f_i` with Brass's multipliers; Coale and Trussell's last
    term is :math:`a_i f_i + b_i f_{i+1} + c_i \mathrm{TFR}`. The method assumes that fertility
    has been constant, and that births are misreported alike at all ages.

    Parameters
    ----------
    rates, parities
        Births per woman per year, and children ever born per woman, at 15-19 to 45-49.
    multipliers
        ``"coale-trussell"``, ``"brass"``, or your own :math:`k_i`. Brass's are interpolated on
        :math:`f_1/f_2` up to age 29 and on the mean age after; outside his table its nearest
        column is used, with a warning. His table for an `age_shift` of 0 is derived from his
        fertility polynomial, not read from print.
    age_shift
        0.5 if last year's births are classed by the mother's age at the interview, 0 if by her
        age at the birth. With 0.5 the adjusted rates are moved to the usual groups: half a
        year of fertility, at the mean of the two rates, passes down across each boundary.
    factor_ages
        The groups whose mean P/F is the adjustment factor.
    factor
        A factor of your own instead.

    References
    ----------
    Brass and others (1968), *The Demography of Tropical Africa*; United Nations (1983),
    *Manual X*, chapter II.

    Examples
    --------
    >>> ages = range(15, 50, 5)
    >>> rates = pd.Series([0.10, 0.22, 0.22, 0.18, 0.13, 0.06, 0.02], ages)
    >>> parities = pd.Series([0.27, 1.39, 2.75, 3.9, 4.8, 5.2, 5.3], ages)
    >>> result = pf_ratio(rates, parities)
    >>> round(result.factor, 2), round(result.tfr_reported, 2), round(result.tfr, 2)
    (1.21, 4.65, 5.65)
    """
    rates, parities = same_ages(
        rates=checked_fertility(rates, "rates"), parities=checked_parities(parities, "parities")
    )
    if rates.index.tolist() != AGES:
        raise InputError(
            msg("The P/F multipliers are for the seven groups 15-19 to 45-49."),
            msg("Use fertility_from_15 for a group 14-19, and fit_gompertz for other groupings."),
        )
    if number(age_shift, "age_shift") not in (0, 0.5):
        raise InputError(
            msg("There are no multipliers for a shift of {age_shift}.", age_shift),
            msg("Give 0.5 or 0."),
        )
    if not rates[20]:
        raise InputError(
            msg("The rate at 20-24 is zero."), msg("The method needs births at that age.")
        )
    f = rates.to_numpy()
    implied = 5 * (f.cumsum() - f) + _within_group(rates, multipliers, age_shift)
    ratio = parities.to_numpy() / np.where(implied > 0, implied, np.nan)
    if factor is None:
        known = dict(zip(AGES, ratio, strict=True))
        ratios = np.array([known.get(age, np.nan) for age in np.atleast_1d(factor_ages)])
        if not ratios.size or not (ratios > 0).all():
            raise InputError(
                msg("There is no P/F ratio at some of the ages {factor_ages}.", factor_ages),
                msg("Give the lower bounds of groups with births and parities, such as (20, 25)."),
            )
        factor = float(ratios.mean())
    else:
        factor = checked_number(factor, "factor", 0.1, 10, msg("Give a ratio, such as 1.2."))
    scaled = f * factor
    adjusted = at_birth(scaled, age_shift)
    columns = {"rate": f, "parity": parities.to_numpy(), "F": implied, "ratio": ratio}
    table = pd.DataFrame(columns | {"scaled": scaled, "adjusted": adjusted}, rates.index)
    return PFRatio(table, factor, float(5 * f.sum()), float(5 * scaled.sum()))


def at_birth(rates: Array, age_shift: float) -> Array:
    """Five-year rates by the mother's age at the interview, moved to her age at the birth."""
    passed = np.minimum(age_shift * (rates[:-1] + rates[1:]) / 10, rates[1:])
    return rates - np.append(0, passed) + np.append(passed, 0)


def _within_group(rates: pd.Series, multipliers: str | pd.Series, age_shift: float) -> Array:
    """The children that a group's women have had, on average, since they entered it."""
    f = rates.to_numpy()
    if not isinstance(multipliers, str):
        return f * same_ages(rates=rates, multipliers=multipliers)[1].to_numpy()
    check_choice(msg("multipliers"), multipliers, ["coale-trussell", "brass"])
    if multipliers == "brass":
        return f * _brass(rates, age_shift)
    table = constants("coale_trussell_pf")
    a, b, c = table.loc[table["age_shift"] == age_shift, ["a", "b", "c"]].to_numpy().T
    if f[0] > f[1]:
        warn(
            msg(
                "f1/f2 is {ratio:.3f}: fertility peaks before age 20, unlike the schedules behind "
                "the Coale-Trussell coefficients. F is doubtful at the youngest ages.",
                f[0] / f[1],
            ),
        )
    return a * f + b * np.append(f[1:], f[-2]) + c * 5 * f.sum()


@cache
def _brass_table(key: str, age_shift: float) -> tuple[Array, Array]:
    """The values of one of Brass's two keys, and for each the multipliers of the seven groups."""
    table = constants("brass_pf_multipliers")
    grid = table[table["age_shift"] == age_shift].pivot(index=key, columns="age", values="k")
    return grid.index.to_numpy(), grid[AGES].to_numpy()


def _brass(rates: pd.Series, age_shift: float) -> Array:
    multipliers = []
    for key, name, value, ages in (
        ("f1_f2", "f1/f2", rates[15] / rates[20], AGES[:3]),
        ("mean_age", msg("The mean age"), mean_age_at_childbearing(rates) - age_shift, AGES[3:]),
    ):
        keys, grid = _brass_table(key, age_shift)
        if not keys[0] <= value <= keys[-1]:
            warn(
                msg(
                    "{name} is {value:.3f}, outside Brass's table ({low:g} to {high:g}). Its "
                    "nearest column is used.",
                    name,
                    value,
                    keys[0],
                    keys[-1],
                ),
            )
        multipliers += [np.interp(value, keys, grid[:, AGES.index(age)]) for age in ages]
    return np.array(multipliers)
