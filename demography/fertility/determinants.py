"""Total fertility from its proximate determinants, and the contraception that a target needs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.arrays import as_array, check_year_order, in_order_of
from demography.ages.schedules import Array
from demography.errors import InputError, check_choice
from demography.messages import msg
from demography.resources import constants

_USUAL_STERILITY = 0.03
_LIMITS = {"insusceptibility": 48, "abortion": 15, "tfr": 20, "base_tfr": 20, "fecundity": 40}


def _aligned(**given: ArrayLike) -> pd.DataFrame:
    """The determinants as columns of one length, each within its range."""
    indexes = [value.index for value in given.values() if isinstance(value, pd.Series)]
    if any(not index.equals(indexes[0]) for index in indexes):
        raise InputError(
            msg("The determinants cover different years."),
            msg("Give them the same index, in the same order: sort_index() orders it."),
        )
    try:
        arrays = np.broadcast_arrays(*(np.atleast_1d(v).astype(float) for v in given.values()))
        frame = pd.DataFrame(dict(zip(given, arrays, strict=True)), indexes[0] if indexes else None)
    except (TypeError, ValueError):
        raise InputError(
            msg("The determinants do not line up."),
            msg("Give a number, or a pandas Series, for each; and the same length to all."),
        ) from None
    for name, values in zip(given, arrays, strict=True):
        limit = _LIMITS.get(name, 1)
        if len(faulty := values[~((values >= 0) & (values <= limit))]):
            hint = msg(", as a proportion and not a percentage") if limit == 1 else ""
            raise InputError(
                msg("{name} is {value:g}.", name, faulty[0]),
                msg("Give it from 0 to {limit}{hint}.", limit, hint),
            )
    return frame


def _indices(given: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The indices of insusceptibility and of sterility."""
    return 20 / (18.5 + given.insusceptibility), (1 - given.sterility) / (1 - _USUAL_STERILITY)


def _shares(mix: Mapping[str, ArrayLike] | pd.DataFrame) -> pd.DataFrame:
    """A column for each method, and a row for each year."""
    if not isinstance(mix, Mapping | pd.DataFrame | pd.Series):
        raise InputError(
            msg("The method mix does not name its methods."),
            msg('Give a pandas DataFrame with a column for each, or {{"pill": 25, "iud": 75}}.'),
        )
    years = next((v.index for _, v in mix.items() if isinstance(v, pd.Series)), pd.Index([]))
    columns = {
        str(method): as_array(in_order_of(years, shares, str(method)), str(method)).ravel()
        for method, shares in mix.items()
    }
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError(
            msg("The methods cover different years."), msg("Give each a share for every year.")
        )
    return pd.DataFrame(columns)


def method_effectiveness(
    mix: Mapping[str, ArrayLike] | pd.DataFrame, *, effectiveness: Mapping[str, float] | None = None
) -> Array:
    """The mean effectiveness of a mix of contraceptive methods.

    Parameters
    ----------
    mix
        Each method's share of users, in any unit: a number, or one a year.
    effectiveness
        Each method's effectiveness as a proportion. A method left out takes the default of
        Spectrum's FamPlan (``data/constants/contraceptive_effectiveness.csv``).

    Returns
    -------
    numpy.ndarray
        The mean weighted by users, one a year.

    Examples
    --------
    >>> method_effectiveness({"pill": 25, "herbs": 75}, effectiveness={"pill": 0.9, "herbs": 0.5})
    array([0.6])
    """
    defaults = constants("contraceptive_effectiveness").query("age_group == 'all'")
    known = dict(zip(defaults.method, defaults.effectiveness, strict=True))
    shares = _shares(mix)
    if not isinstance(effectiveness, Mapping | pd.Series | None):
        raise InputError(
            msg("effectiveness does not name its methods."), msg('Give it as {{"pill": 0.9}}.')
        )
    effectiveness = {} if effectiveness is None else dict(effectiveness)
    for method in effectiveness:
        check_choice(msg("method of the mix"), method, shares.columns)
    known |= effectiveness
    for method in shares.columns:
        check_choice(msg("contraceptive method (or give its effectiveness)"), method, known)
    usable = (shares >= 0) & (shares < np.inf)
    if shares.empty or not usable.all(axis=None) or (shares.sum(axis=1) == 0).any():
        raise InputError(
            msg("The method mix has no users, or a faulty share."), msg("Give shares above 0.")
        )
    each = _aligned(effectiveness=[known[method] for method in shares.columns]).effectiveness
    return np.minimum(shares.to_numpy() @ each.to_numpy() / shares.to_numpy().sum(axis=1), 1)


def proximate_determinants(
    *,
    union: ArrayLike,
    insusceptibility: ArrayLike,
    prevalence: ArrayLike,
    effectiveness: ArrayLike,
    abortion: ArrayLike = 0,
    sterility: ArrayLike = _USUAL_STERILITY,
    base_tfr: float | None = None,
    fecundity: float = 15.3,
) -> pd.DataFrame:
    r"""Total fertility by Bongaarts' model. Each determinant is a number, or one a year.

    .. math:: TFR = TF \, C_m C_i C_c C_a C_s, \quad C_i = \frac{20}{18.5 + i}, \quad
              C_c = 1 - 1.08\,ue, \quad C_a = \frac{TFR}{TFR + 0.4 (1 + u) A}

    Parameters
    ----------
    union
        The proportion of women aged 15-49 in a union, taken as :math:`C_m`.
    insusceptibility
        Months of postpartum insusceptibility, :math:`i`.
    prevalence, effectiveness
        The proportion :math:`u` of women in a union who use contraception, and its mean
        effectiveness :math:`e` (see `method_effectiveness`).
    abortion
        Induced abortions in a woman's life, :math:`A`.
    sterility
        The proportion :math:`s` childless at 45-49. The index :math:`C_s = (1 - s)/0.97` is this
        package's own: it removes the childless beyond a usual 3%, and lets the rest bear as before.
    base_tfr
        Total fertility in the first year. If given, it sets :math:`TF` in place of `fecundity`.
    fecundity
        Total fecundity, :math:`TF`.

    Returns
    -------
    pandas.DataFrame
        A row a year: the indices ``Cm, Ci, Cc, Ca, Cs``, ``fecundity`` and ``tfr``.

    References
    ----------
    Bongaarts (1978), "A framework for analyzing the proximate determinants of fertility",
    *Population and Development Review* 4(1); formulas read second hand.

    Examples
    --------
    >>> path = proximate_determinants(
    ...     union=0.8, insusceptibility=12, prevalence=[0, 0.5], effectiveness=0.9, base_tfr=7
    ... )
    >>> path.tfr.round(2).tolist()
    [7.0, 3.6]
    """
    given = _aligned(
        union=union,
        insusceptibility=insusceptibility,
        prevalence=prevalence,
        effectiveness=effectiveness,
        abortion=abortion,
        sterility=sterility,
        fecundity=fecundity,
        base_tfr=0 if base_tfr is None else base_tfr,
    )
    ci, cs = _indices(given)
    if base_tfr is not None:
        check_year_order(given.union, msg("the determinants"))
    cc = 1 - 1.08 * given.prevalence * given.effectiveness
    product = given.union * ci * cc * cs
    averted = 0.4 * (1 + given.prevalence) * given.abortion
    if base_tfr is not None and product.iloc[0] > 0:
        given["fecundity"] = (given.base_tfr.iloc[0] + averted.iloc[0]) / product.iloc[0]
    tfr = given.fecundity * product - averted
    if (tfr <= 0).any():
        raise InputError(
            msg("These determinants leave no births, which is outside Bongaarts' model."),
            msg("Lower contraception or abortion, or raise the proportion in a union."),
        )
    indices = {"Cm": given.union, "Ci": ci, "Cc": cc, "Ca": tfr / (tfr + averted), "Cs": cs}
    return pd.DataFrame(indices | {"fecundity": given.fecundity, "tfr": tfr})


def required_prevalence(
    tfr: ArrayLike,
    *,
    union: ArrayLike,
    insusceptibility: ArrayLike,
    effectiveness: ArrayLike,
    fecundity: float,
    abortion: ArrayLike = 0,
    sterility: ArrayLike = _USUAL_STERILITY,
) -> pd.Series:
    r"""The contraceptive prevalence that brings total fertility to `tfr`.

    This inverts `proximate_determinants`, whose result gives the `fecundity` of a population.
    With :math:`N = TF \, C_m C_i C_s`, the fertility without contraception or abortion,

    .. math:: u = \frac{N - 0.4 A - TFR}{1.08\,e N + 0.4 A}

    A target that no prevalence from 0 to 1 can give is an error.

    Examples
    --------
    >>> required_prevalence(
    ...     4, union=0.8, insusceptibility=12, effectiveness=0.9, fecundity=15.3
    ... ).round(3).tolist()
    [0.516]
    """
    given = _aligned(
        tfr=tfr,
        union=union,
        insusceptibility=insusceptibility,
        effectiveness=effectiveness,
        abortion=abortion,
        sterility=sterility,
        fecundity=fecundity,
    )
    ci, cs = _indices(given)
    natural = given.fecundity * given.union * ci * cs
    highest = natural - 0.4 * given.abortion
    reach = 1.08 * given.effectiveness * natural + 0.4 * given.abortion
    needed = (highest - given.tfr) / reach
    if (faulty := ~needed.between(-1e-9, 1 + 1e-9)).any():
        at = int(faulty.argmax())
        raise InputError(
            msg("No prevalence gives a total fertility of {tfr:g}.", given.tfr.iloc[at]),
            msg(
                "With these determinants, choose from {low:.2f} to {high:.2f}.",
                max((highest - reach).iloc[at], 0),
                highest.iloc[at],
            ),
        )
    return needed.clip(0, 1).rename("prevalence")
