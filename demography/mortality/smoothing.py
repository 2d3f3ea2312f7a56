"""Graduation of death rates by a Poisson regression on age."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import number, whole_number
from demography.errors import InputError
from demography.messages import msg
from demography.mortality.gate import checked_deaths


@dataclass(frozen=True, eq=False)
class Graduation:
    """The result of `graduate_death_rates`.

    Attributes
    ----------
    table
        By age, the ``observed`` and ``graduated`` rates, and the ``lower`` and ``upper`` ends of
        a 95% interval. Groups outside the fit keep their observed rate and have no interval.
    dispersion
        Pearson's chi-squared per degree of freedom: near 1 if only chance moves the deaths.
    regression
        The statsmodels result, with its residuals and ``summary()``.
    """

    table: pd.DataFrame = field(repr=False)
    dispersion: float
    regression: Any = field(repr=False)

    def _repr_html_(self) -> str:
        return f"<p>{self!r}</p>{self.table.round(5).to_html()}"


def graduate_death_rates(
    deaths: pd.Series, exposure: pd.Series, *, from_age: int = 5, knots: int | None = None
) -> Graduation:
    r"""Smooth death rates: :math:`\ln m_x` is a natural cubic spline in age.

    The fit is a quasi-Poisson regression, so it keeps the total of deaths, and its intervals do
    not depend on whether the counts are a sample's or are weighted up to the population. It
    removes irregularity; it cannot restore deaths that were not reported.

    Parameters
    ----------
    deaths, exposure
        Deaths and person-years in groups of any width. The open group is not graduated.
    from_age
        Nor are the groups below this age, where mortality falls too steeply for the curve.
    knots
        The number of parameters: fewer is smoother. They lie evenly on the logarithm of age, so
        the curve bends in youth and is nearly Gompertz's line in old age. By default 6, or 4 where
        fewer than ten groups are fitted.

    Examples
    --------
    >>> ages = [0, 5, 15, 25, 35, 45, 55, 65]
    >>> deaths = pd.Series([600, 95, 70, 105, 125, 240, 390, 900], ages)
    >>> fit = graduate_death_rates(deaths, pd.Series(10_000, ages))
    >>> (1000 * fit.table["graduated"]).round().tolist()
    [60.0, 9.0, 8.0, 9.0, 14.0, 23.0, 39.0, 90.0]
    """
    from scipy.interpolate import CubicSpline
    from scipy.stats import t
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM
    from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

    deaths, exposure = checked_deaths(deaths, exposure)
    bounds = deaths.index[deaths.index >= number(from_age, "from_age")].to_numpy()
    ages, x = bounds[:-1], (bounds[:-1] + bounds[1:]) / 2
    if knots is None:
        knots = 6 if len(ages) >= 10 else 4
    if not 2 <= (knots := whole_number(knots, "knots")) < (deaths[ages] > 0).sum():
        raise InputError(
            msg(
                "{knots} knots do not suit {count} closed groups with deaths.",
                knots,
                (deaths[ages] > 0).sum(),
            ),
            msg("Give two knots or more, and fewer knots than groups."),
        )
    basis = CubicSpline(np.geomspace(x[0], x[-1], knots), np.eye(knots), bc_type="natural")
    design = pd.DataFrame(basis(x), ages, [f"knot {i + 1}" for i in range(knots)])
    if np.linalg.cond(design) > 1e4:
        raise InputError(
            msg("The youngest groups cannot bear {knots} knots.", knots), msg("Give fewer.")
        )
    model = GLM(deaths[ages], design, Poisson(), exposure=exposure[ages].to_numpy())
    with warnings.catch_warnings():  # rates that already lie on the curve are no fault
        warnings.simplefilter("ignore", PerfectSeparationWarning)
        dispersion = float(model.fit().pearson_chi2 / model.df_resid)
        regression = model.fit(scale=max(dispersion, 1e-12), use_t=True, tol_criterion="params")
    if not regression.converged:
        raise InputError(
            msg("The graduation does not converge."), msg("Use fewer knots or wider groups.")
        )
    log_rate = design @ regression.params
    variance = (design @ regression.cov_params() * design).sum(axis=1)
    margin = t.ppf(0.975, model.df_resid) * np.sqrt(variance)
    table = pd.DataFrame({"observed": deaths / exposure})
    table["graduated"] = np.exp(log_rate).combine_first(table["observed"])
    table["lower"], table["upper"] = np.exp(log_rate - margin), np.exp(log_rate + margin)
    return Graduation(table, dispersion, regression)
