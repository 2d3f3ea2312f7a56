"""Reproduction rates from child-woman ratios: the methods of Rele and of Thomson."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array, checked_number, share_of_girls
from demography.errors import InputError, check_choice, warn
from demography.fertility.children import child_woman_ratio
from demography.fertility.gompertz import gompertz_fertility
from demography.messages import msg
from demography.mortality.gate import person_years
from demography.mortality.models import model_columns
from demography.resources import constants
from demography.stable.reproduction import solve_lotka

E0_RANGE, GRR_RANGE = (20, 80), (1, 4)


@dataclass(frozen=True)
class ReleEstimate:
    """The result of `rele`: the child-woman `ratio`, the rates, and which `relations` served."""

    ratio: float
    grr: float
    nrr: float
    relations: str


def rele(male: pd.Series, female: pd.Series, *, e0: float, relations: str = "auto") -> ReleEstimate:
    """Gross and net reproduction rates from children aged 5-9 per woman aged 20-54.

    In stable populations of one life expectancy, each rate is close to a straight line in that
    ratio. The estimates refer to the time when the children were born, five to ten years ago.

    Parameters
    ----------
    male, female
        Persons by age, with groups that start at 5 and 10 and, for women, at 20 and 55.
    e0
        Life expectancy at birth of both sexes.
    relations
        ``"published"`` are Rele's lines for an e0 of 30, 40 and 50, interpolated in between.
        ``"derived"`` are those of `rele_relations`, for 20 to 80. ``"auto"`` takes the
        published ones where they reach, and otherwise the derived ones, with a warning.

    Warns
    -----
    DemographyWarning
        Also if the gross rate falls outside 1 to 4, over which the lines have been checked.

    References
    ----------
    Rele (1967), as given by Byll Cataria, Razafimandimby and Sidibé (1979).

    Examples
    --------
    >>> people = pd.Series({0: 170, 5: 130, 10: 200, 20: 420, 55: 80})
    >>> estimate = rele(people, people, e0=40)
    >>> round(estimate.ratio, 3), round(estimate.grr, 2), round(estimate.nrr, 2)
    (0.619, 2.62, 1.6)
    """
    check_choice(msg("relations"), relations, ["auto", "published", "derived"])
    ratio = child_woman_ratio(male, female, children="5-9", women="20-54")
    checked_number(e0, "e0", *E0_RANGE, msg("There are no relations beyond it."))
    table = _published()
    low, high = table["e0"][[0, -1]]
    if relations == "auto":
        relations = "published" if low <= e0 <= high else "derived"
        if relations == "derived":
            warn(
                msg(
                    "Rele's published relations cover life expectancies of {low} to {high} "
                    "years. Beyond these, relations derived from model stable populations are "
                    "used.",
                    low,
                    high,
                )
            )
    if relations == "published":
        checked_number(e0, "e0", low, high, msg('Beyond the published relations, use "derived".'))
        line = {name: np.interp(e0, table["e0"], column) for name, column in table.items()}
    else:
        line = rele_relations(e0).to_dict()
    grr, nrr = (float(line[f"{x}_intercept"] + line[f"{x}_slope"] * ratio) for x in ("grr", "nrr"))
    if min(grr, nrr) <= 0:
        raise InputError(
            msg("A ratio of {ratio:.3f} is too low for the method.", ratio), msg("Check ages 5-9.")
        )
    if not GRR_RANGE[0] <= grr <= GRR_RANGE[1]:
        warn(
            msg(
                "A gross rate of reproduction is outside {low} to {high}, over which "
                "Rele's lines have been checked. They are extrapolated.",
                GRR_RANGE[0],
                GRR_RANGE[1],
            )
        )
    return ReleEstimate(ratio, grr, nrr, relations)


@cache
def _published() -> dict[str, Array]:
    return {str(name): column.to_numpy() for name, column in constants("rele_relations").items()}


def rele_relations(e0: float) -> pd.Series:
    """Lines like Rele's, derived from model stable populations, for an e0 from 20 to 80.

    The populations have West mortality at that e0 for each sex, the fertility pattern of Booth's
    standard, 105 boys born per 100 girls, and gross reproduction rates from 1 to 4. The lines
    are fitted by least squares on the ratio of children aged 5-9 to women aged 20-54.

    Returns
    -------
    pandas.Series
        ``grr_intercept``, ``grr_slope``, ``nrr_intercept`` and ``nrr_slope``.

    Examples
    --------
    >>> round(float(rele_relations(40)["grr_slope"]), 1)
    4.2
    """
    checked_number(e0, "e0", *E0_RANGE, msg("There are no relations beyond it."))
    names = ["grr_intercept", "grr_slope", "nrr_intercept", "nrr_slope"]
    return pd.Series(_lines(float(e0)), names, name=e0)


@cache
def _lines(e0: float) -> tuple[float, ...]:
    from statsmodels.regression.linear_model import OLS

    men, women = (model_columns("west", sex, e0)[1] for sex in SEXES)
    centres, grr = np.arange(len(women)) + 0.5, np.linspace(*GRR_RANGE, 13)
    maternity = np.outer(grr, gompertz_fertility(1, width=1).to_numpy() * women[10:50])
    cohorts = np.exp(-np.outer(solve_lotka(maternity, centres[10:50]), centres))
    children = (cohorts * (women + 1.05 * men))[:, 5:10].sum(axis=1)
    design = np.vander(children / (cohorts * women)[:, 20:55].sum(axis=1), 2, increasing=True)
    return tuple(p for y in (grr, maternity.sum(axis=1)) for p in OLS(y, design).fit().params)


def thomson_index(
    male: pd.Series,
    female: pd.Series,
    *,
    male_Lx: pd.Series,
    female_Lx: pd.Series,
    sex_ratio_at_birth: float = 105,
) -> float:
    r"""The net reproduction rate, as the child-woman ratio over that of the life table.

    .. math:: \frac{P_{0-4} / W_{15-44}}{(L^f_{0-4} + s \, L^m_{0-4}) / L^f_{15-44}}

    Here *s* is boys born per girl. It is also known as Thompson's replacement index. Any
    undercount of young children lowers it in proportion.

    Parameters
    ----------
    male, female
        Persons by age, with groups that start at 5 and, for women, at 15 and 45.
    male_Lx, female_Lx
        Person-years for a radix of 1, with the same boundaries.
    sex_ratio_at_birth
        Boys born per 100 girls.

    References
    ----------
    Byll Cataria, Razafimandimby and Sidibé (1979), part III, section D.

    Examples
    --------
    >>> people = pd.Series({0: 170, 5: 250, 15: 430, 45: 150})
    >>> Lx = pd.Series({0: 4.0, 5: 7.0, 15: 18.0, 45: 11.0})
    >>> round(thomson_index(people, people, male_Lx=Lx, female_Lx=Lx), 2)
    1.74
    """
    ratio = child_woman_ratio(male, female, children="0-4", women="15-44")
    starts: Array = np.array([0.0, 15])
    ends: Array = np.array([5.0, 45])
    girls, mothers = person_years(female_Lx, starts, ends, "female_Lx")
    (boys,) = person_years(male_Lx, starts[:1], ends[:1], "male_Lx")
    if not girls * boys * mothers:
        raise InputError(msg("No one survives in the life table."), msg("Check it."))
    return float(ratio * mothers / (girls + boys * (1 / share_of_girls(sex_ratio_at_birth) - 1)))
