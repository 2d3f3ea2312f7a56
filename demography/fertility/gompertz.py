"""Brass's relational Gompertz model of fertility, on Booth's standard."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from demography.ages.arrays import as_array
from demography.ages.gate import checked_fertility, checked_parities
from demography.ages.schedules import Array, by_age, checked_number, closed_widths, number
from demography.errors import InputError, warn
from demography.fertility.rates import checked_shift, total_fertility_rate
from demography.messages import msg
from demography.resources import constants

ALPHA_RANGE, BETA_RANGE = (-0.3, 0.3), (0.8, 1.25)


@dataclass(frozen=True, eq=False)
class GompertzFit:
    """The result of `fit_gompertz`.

    Attributes
    ----------
    tfr, alpha, beta
        The level, the location (higher is earlier) and the concentration of the schedule.
    factor
        The P/F ratio that set the level; 1 without parities.
    rates
        The model's rates at 10-14 to 45-49, by the mother's age at the birth.
    table
        The ``observed`` rates beside those ``fitted`` to them, before any change of level.
    """

    tfr: float
    alpha: float
    beta: float
    factor: float
    rates: pd.Series = field(repr=False)
    table: pd.DataFrame = field(repr=False)


def gompertz_fertility(
    tfr: float, *, alpha: float = 0, beta: float = 1, width: int = 5
) -> pd.Series:
    r"""Fertility rates from age 10 to 49, in groups of `width` 1, 5 or 10 years.

    The share of `tfr` reached by exact age *x* is :math:`\exp(-\exp(-\alpha - \beta Y_x))`,
    where :math:`Y_x` is the standard for high fertility of Booth (1984).

    Examples
    --------
    >>> gompertz_fertility(6, width=10).round(3).to_dict()
    {10: 0.082, 20: 0.284, 30: 0.193, 40: 0.042}
    """
    checked_number(tfr, "tfr", 0, 20, msg("Give children per woman."))
    checked_number(alpha, "alpha", -3, 3, msg("The standard itself has 0."))
    checked_number(beta, "beta", 0.2, 5, msg("The standard itself has 1."))
    if number(width, "width") not in (1, 5, 10):
        raise InputError(
            msg("The groups cannot be {width} years wide.", width), msg("Give 1, 5 or 10.")
        )
    bounds = np.arange(10, 51, width)
    shares = _shares(_standard(), alpha, beta)(bounds.astype(float))
    return by_age(tfr * np.diff(shares) / width, bounds[:-1], "rate")


def fit_gompertz(
    rates: pd.Series,
    *,
    age_shift: float,
    parities: pd.Series | None = None,
    factor_ages: Sequence[int] = (20, 25),
) -> GompertzFit:
    """Fit the model of `gompertz_fertility` to reported rates, by least squares on the rates.

    Parameters
    ----------
    rates
        Births per woman per year, in three or more groups of any width.
    age_shift
        0.5 if last year's births are classed by the mother's age at the interview, 0 if by her
        age at the birth. With parities, the wrong one moves the level by several per cent.
    parities
        Children ever born per woman. If given, they set the level: the fitted schedule is
        multiplied by the mean ratio of these parities to its own at `factor_ages`.
    factor_ages
        Lower bounds of the groups of `parities` to trust.

    Warns
    -----
    DemographyWarning
        If alpha is outside -0.3 to 0.3 or beta outside 0.8 to 1.25: the standard fits poorly.

    References
    ----------
    Booth (1984), *Population Studies* 38(3); Moultrie and others (2013), *Tools for Demographic
    Estimation*, which fits by Zaba's ratio method and chooses the points by eye.

    Examples
    --------
    >>> fit = fit_gompertz(gompertz_fertility(6, alpha=-0.1, beta=1.1).loc[15:], age_shift=0)
    >>> round(fit.tfr, 2), round(fit.alpha, 2), round(fit.beta, 2)
    (6.0, -0.1, 1.1)
    """
    from scipy.optimize import least_squares

    rates = checked_fertility(rates, "rates")
    if (rates > 0).sum() < 3:
        raise InputError(
            msg("The model has three parameters."), msg("Give three or more rates above zero.")
        )
    starts, widths = rates.index.to_numpy() - checked_shift(age_shift), closed_widths(rates)
    standard = _standard()

    def model(parameters: Array) -> Array:
        share = _shares(standard, *parameters[1:])
        return parameters[0] * (share(starts + widths) - share(starts)) / widths

    fit = least_squares(
        lambda parameters: model(parameters) - rates.to_numpy(),
        [total_fertility_rate(rates), 0, 1],
        bounds=([0, -3, 0.2], [np.inf, 3, 5]),
        gtol=1e-13,
    )
    tfr, alpha, beta = map(float, fit.x)
    if not fit.success or fit.active_mask.any():
        raise InputError(
            msg("The Gompertz model does not fit these rates."), msg("Check their ages.")
        )
    if not (ALPHA_RANGE[0] <= alpha <= ALPHA_RANGE[1] and BETA_RANGE[0] <= beta <= BETA_RANGE[1]):
        warn(
            msg(
                "alpha is {alpha:.2f} and beta {beta:.2f}; the standard is trusted for alpha from "
                "{alpha_low} to {alpha_high} and beta from {beta_low} to {beta_high}.",
                alpha,
                beta,
                ALPHA_RANGE[0],
                ALPHA_RANGE[1],
                BETA_RANGE[0],
                BETA_RANGE[1],
            )
        )
    factor = 1.0
    if parities is not None:
        factor = _level(parities, factor_ages, alpha, beta) / tfr
    table = pd.DataFrame({"observed": rates, "fitted": model(fit.x)})
    schedule = gompertz_fertility(tfr * factor, alpha=alpha, beta=beta)
    return GompertzFit(tfr * factor, alpha, beta, factor, schedule, table)


def _standard() -> Array:
    return constants("gompertz_fertility_standard")["booth_1984"].to_numpy()


def _shares(standard: Array, alpha: float, beta: float) -> Callable[[Array], Array]:
    """The share of total fertility reached by any exact age."""
    from scipy.interpolate import PchipInterpolator

    shares = [0, *np.exp(-np.exp(-alpha - beta * standard)), 1]
    with np.errstate(over="ignore"):  # the reciprocal of a vanishing share
        curve = PchipInterpolator(np.arange(10, 51), shares)
    return lambda ages: curve(np.clip(ages, 10, 50))


def mean_share(alpha: float, beta: float, start: float, end: float) -> float:
    """The share of total fertility that women between two ages have reached, on average."""
    inside = (np.arange(100) + 0.5) / 100
    return float(_shares(_standard(), alpha, beta)(start + (end - start) * inside).mean())


def _level(parities: pd.Series, ages: Sequence[int], alpha: float, beta: float) -> float:
    """The mean of the total fertility rates that the chosen groups' parities imply."""
    parities, chosen = checked_parities(parities, "parities"), as_array(ages, "factor_ages").ravel()
    if not chosen.size or chosen.min() < 14 or not (parities.reindex(chosen) > 0).all():
        raise InputError(
            msg("There is no usable parity at some of the ages {ages}.", ages),
            msg("Give factor_ages as lower bounds of the groups of parities."),
        )
    widths = by_age(closed_widths(parities), parities.index)
    return float(np.mean([parities[a] / mean_share(alpha, beta, a, a + widths[a]) for a in chosen]))
