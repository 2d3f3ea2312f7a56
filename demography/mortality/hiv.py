"""Extra deaths from AIDS by age, from adult HIV prevalence. This is not Spectrum's AIM."""

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.arrays import as_array
from demography.ages.schedules import SEXES, Array, Sex, by_age, number
from demography.errors import InputError, check_choice
from demography.messages import msg

_AGES = np.arange(132)
_MEAN_AGE_AT_INFECTION = {"female": 28.0, "male": 33.0}
_FALL_WITH_AGE = 0.03
_TRANSMISSION = 1 / 3
_HIGHEST = 0.30


@cache
def _adults(sex: Sex) -> tuple[Array, Array, Array]:
    """The share dead of AIDS by each exact age among those ever infected; and a grid of lifetime
    risks of infection with the prevalence at 15-49 that each gives."""
    infected_at = np.arange(15.125, 75, 0.25)
    since = infected_at - 15
    density = since * np.exp(-2 * since / (_MEAN_AGE_AT_INFECTION[sex] - 15))
    density /= density.sum()
    scale = 21.182 - 0.2717 * np.minimum(infected_at, 50)
    duration = _AGES[:, None] - infected_at
    surviving = np.exp(-((duration.clip(0) / scale) ** 2))
    dead, living = (1 - surviving) @ density, (surviving * (duration > 0)) @ density
    weight = np.exp(-_FALL_WITH_AGE * _AGES) * np.interp(_AGES, [14, 16, 49, 51], [0, 1, 1, 0])
    risk = np.linspace(0, 0.99, 400)
    return dead, risk, risk * (weight @ living) / (weight.sum() - risk * (weight @ dead))


def aids_rates(
    prevalence: ArrayLike, *, sex: Sex, treated: ArrayLike = 0, ages: int = 101
) -> Array:
    """`aids_mortality` for an array of prevalences, with ages 0 to `ages` - 1 on a new last axis.

    >>> aids_rates([0.01, 0.02], sex="male", ages=81).shape
    (2, 81)
    """
    check_choice(msg("sex"), sex, SEXES)
    level, cover = np.asarray(prevalence, dtype=float), np.asarray(treated, dtype=float)
    if not ((level >= 0) & (level <= _HIGHEST)).all():
        raise InputError(
            msg("HIV prevalence is outside 0 to {highest}.", _HIGHEST),
            msg("Give a proportion: 0.034 for 3.4%."),
        )
    if not ((cover >= 0) & (cover <= 1)).all():
        raise InputError(msg("The share treated is outside 0 to 1."), msg("Give a proportion."))
    dead, risks, prevalences = _adults(sex)
    dead_children = 1 - 0.57 * np.exp(-1.52 * _AGES) - 0.43 * 2 ** -((_AGES / 16) ** 2.7)
    adults = 1 - np.interp(level, prevalences, risks)[..., None] * dead
    children = 1 - _TRANSMISSION * level[..., None] * dead_children
    rates = np.diff(-np.log(adults * children)).clip(0)
    return (1 - cover[..., None]) * rates[..., np.minimum(np.arange(ages), rates.shape[-1] - 1)]


def _share(value: float, name: str) -> float:
    return number(as_array(value, name), name)


def aids_mortality(prevalence: float, *, sex: Sex, treated: float = 0) -> pd.Series:
    r"""Death rates from AIDS at ages 0 to 100, to add to those of a life table without AIDS.

    The model is a steady epidemic, with no lag between prevalence and deaths: it overstates deaths
    while prevalence rises and understates them while it falls. It is not Spectrum's AIM.

    - Adults are infected after 15 at ages that follow a gamma curve of shape 2, with a mean of 28
      for women and 33 for men. The lifetime risk is the one that gives `prevalence` at 15-49 in a
      population that shrinks by 3% with each year of age. These are this package's assumptions.
    - Of those infected at age :math:`x`, :math:`\exp(-(t/\lambda)^2)` survive :math:`t` years,
      with :math:`\lambda = 21.182 - 0.2717 \min(x, 50)`.
    - A third of `prevalence` is the share of children infected at birth. Of them,
      :math:`0.57 e^{-1.52 t} + 0.43 \cdot 2^{-(t/16)^{2.7}}` survive :math:`t` years.

    Parameters
    ----------
    prevalence
        The proportion of adults aged 15-49 who live with HIV, up to 0.3.
    sex
        ``"male"`` or ``"female"``.
    treated
        The share of the infected whom treatment keeps from dying of AIDS or infecting a child.

    References
    ----------
    Ferrand and others (2009), *AIDS* 23(15), for transmission and children's survival. The
    parameters of both survival curves were read in the Institute for Disease Modeling's EMOD.

    Examples
    --------
    >>> rates = aids_mortality(0.05, sex="female")
    >>> int(rates.loc[15:].idxmax())
    38
    """
    prevalence, treated = _share(prevalence, "prevalence"), _share(treated, "treated")
    return by_age(aids_rates(prevalence, sex=sex, treated=treated), np.arange(101), "mx")
