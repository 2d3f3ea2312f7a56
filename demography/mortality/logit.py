"""Brass's relational model of survivorship."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import by_age
from demography.errors import InputError, warn
from demography.messages import msg
from demography.mortality.gate import checked_survivors
from demography.resources import constants

BETA_RANGE = (0.6, 1.4)


@dataclass(frozen=True, eq=False)
class LogitFit:
    """The result of `fit_brass_logit`.

    Attributes
    ----------
    alpha, beta
        The level of mortality, and its tilt towards adult ages, relative to the standard.
    lx
        Fitted survivors, for a radix of 1, at every age of the standard.
    regression
        The statsmodels result, with its residuals and ``summary()``. Survivors at successive
        ages are not independent, so its standard errors are too small.
    """

    alpha: float
    beta: float
    lx: pd.Series = field(repr=False)
    regression: Any = field(repr=False)


def fit_brass_logit(lx: pd.Series, standard: pd.Series | None = None) -> LogitFit:
    r"""Fit :math:`Y_x = \alpha + \beta Y^s_x`, with :math:`Y = \frac12 \ln((1 - l)/l)`.

    The fit is by ordinary least squares on every age at which `lx` lies between 0 and 1.

    Parameters
    ----------
    lx
        Survivors at exact ages: from age 0 on any radix, or else as proportions of births.
    standard
        Survivors of the standard at those ages at least, such as the ``lx`` of a model life
        table. By default Brass's general standard, which has every age to 100.

    Warns
    -----
    DemographyWarning
        If beta is outside 0.6 to 1.4: another standard would serve better.

    References
    ----------
    Brass (1971), "On the scale of mortality".

    Examples
    --------
    >>> fit = fit_brass_logit(pd.Series({1: 0.90, 5: 0.845, 20: 0.80, 50: 0.63, 70: 0.34}))
    >>> round(fit.alpha, 2), round(fit.beta, 2)
    (-0.25, 0.99)
    """
    from statsmodels.regression.linear_model import OLS

    if standard is None:
        table = constants("brass_general_standard")
        reference = by_age(table["logit"].to_numpy(), table["age"])
    else:
        reference = _logits(checked_survivors(standard, "standard"))
    observed = _logits(checked_survivors(lx, "lx"))
    if absent := sorted({*observed.index} - {*reference.index}):
        raise InputError(
            msg("The standard has no survivors at age {age}.", absent[0]),
            msg("Leave that age out, or use a standard that has it."),
        )
    design = pd.DataFrame({"alpha": 1.0, "beta": reference.loc[observed.index]})
    if design["beta"].nunique() < 2:
        raise InputError(
            msg("The model has two parameters."), msg("Give survivors at two ages past 0.")
        )
    regression = OLS(observed, design).fit()
    alpha, beta = map(float, regression.params)
    if not BETA_RANGE[0] <= beta <= BETA_RANGE[1]:
        warn(
            msg(
                "beta is {beta:.2f}, outside {low} to {high}: the age pattern is far "
                "from the standard's, and the fitted survivors are doubtful.",
                beta,
                BETA_RANGE[0],
                BETA_RANGE[1],
            )
        )
    fitted = 1 / (1 + np.exp(2 * (alpha + beta * reference)))
    return LogitFit(alpha, beta, by_age([1, *fitted], [0, *fitted.index], "lx"), regression)


def _logits(lx: pd.Series) -> pd.Series:
    inside = lx[(lx > 0) & (lx < 1)]
    return (np.log((1 - inside) / inside) / 2).rename("logit")
