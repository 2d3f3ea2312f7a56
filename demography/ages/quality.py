"""Sex ratios, age ratios and the United Nations index of age-sex accuracy."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from demography.ages.gate import checked_counts
from demography.ages.labels import OLDEST, same_ages
from demography.ages.schedules import Array, by_age, checked_number, number, whole_number
from demography.ages.splitting import add_up
from demography.errors import InputError
from demography.messages import msg

_THREE_GROUPS = msg("Age ratios need three closed age groups.")


@dataclass(frozen=True)
class AgeSexAccuracy:
    """The age-sex accuracy `index` and the three scores that make it up."""

    index: float
    sex_ratio_score: float
    male_age_ratio_score: float
    female_age_ratio_score: float


def sex_ratios(male: pd.Series, female: pd.Series) -> pd.Series:
    """Men per 100 women in each age group; missing where there are no women.

    Examples
    --------
    >>> sex_ratios(pd.Series({0: 515, 5: 380}), pd.Series({0: 500, 5: 400})).to_dict()
    {0: 103.0, 5: 95.0}
    """
    male, female = same_ages(male=male, female=female)
    return (100 * male / female.where(female > 0)).rename("sex_ratio")


def age_ratios(counts: pd.Series, *, width: int = 5) -> pd.Series:
    r"""Each age group as a percentage of the mean of its two neighbours.

    .. math:: 100 \, P_x \big/ \tfrac12 (P_{x-n} + P_{x+n})

    Parameters
    ----------
    counts
        Persons by age. The last group is open, and is not used.
    width
        The width *n* of the groups compared; finer groups are added up.

    Examples
    --------
    >>> age_ratios(pd.Series({0: 500, 5: 440, 10: 300, 15: 900})).to_dict()
    {5: 110.0}
    """
    closed = add_up(checked_counts(counts, "counts"), whole_number(width, "width", 1)).iloc[:-1]
    if len(closed) < 3:
        raise InputError(_THREE_GROUPS, msg("Give more age groups."))
    return by_age(_ratios(closed.to_numpy()), closed.index[1:-1], "age_ratio")


def _ratios(closed: Array) -> Array:
    neighbours = (closed[..., :-2] + closed[..., 2:]) / 2
    return 100 * closed[..., 1:-1] / np.where(neighbours > 0, neighbours, np.nan)


def age_sex_accuracy(male: pd.Series, female: pd.Series, *, below: int = 75) -> AgeSexAccuracy:
    """The United Nations index of the irregularity of a five-year age-sex table.

    The index is three times the mean absolute change in the sex ratio from one group to the
    next, plus, for each sex, the mean absolute distance of the age ratios from 100. Migration,
    past crises and small numbers raise it just as misreporting does.

    Parameters
    ----------
    male, female
        Persons in five-year or finer groups; the last is open, and is not used.
    below
        Only the groups under this age count.

    References
    ----------
    The conventions are those of the US Census Bureau's spreadsheet AGESEX.

    Examples
    --------
    >>> male = pd.Series({0: 500, 5: 440, 10: 300, 15: 900})
    >>> female = pd.Series({0: 500, 5: 400, 10: 300, 15: 950})
    >>> age_sex_accuracy(male, female).index
    40.0
    """
    male, female = same_ages(
        male=checked_counts(male, "male", oldest=False),
        female=checked_counts(female, "female", oldest=False),
    )
    below = int(checked_number(min(number(below, "below"), OLDEST), "below", 0, OLDEST))
    bounds = range(male.index[0], max(male.index[0], min(below, male.index[-1])) + 1, 5)
    male, female = add_up(male, bounds), add_up(female, bounds)
    if (empty := (male.values * female.values == 0)[:-1]).any():
        raise InputError(
            msg("One sex has no one in the group from age {age}.", male.index[empty.argmax()]),
            msg("Stop short of it with `below`, or use a larger population."),
        )
    if len(male) < 4:
        raise InputError(_THREE_GROUPS, msg("Give more age groups."))
    return accuracy_of(np.array([male.values, female.values])[:, :-1])


def accuracy_of(closed: Array) -> AgeSexAccuracy:
    """The index of closed five-year groups, by sex and age, none of which is empty."""
    men, women = np.abs(_ratios(closed) - 100).mean(axis=1).tolist()
    sex = float(np.abs(np.diff(100 * closed[0] / closed[1])).mean())
    return AgeSexAccuracy(3 * sex + men + women, sex, men, women)
