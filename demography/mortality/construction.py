"""A life table from rates, probabilities, survivors, or deaths and exposure."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from demography.ages.labels import unlike_ages
from demography.ages.schedules import SEXES, Array, checked, number
from demography.errors import InputError, check_choice, warn
from demography.messages import msg
from demography.mortality import separation
from demography.mortality.coale_demeny import AGES, FAMILIES, childhood_shape
from demography.mortality.gate import (
    checked_death_rates,
    checked_deaths,
    checked_probabilities,
    checked_survivors,
)
from demography.mortality.old_age import LAWS, closing_expectancy
from demography.mortality.table import LifeTable, from_columns


def life_table(
    *,
    sex: str,
    mx: pd.Series | None = None,
    qx: pd.Series | None = None,
    lx: pd.Series | None = None,
    deaths: pd.Series | None = None,
    exposure: pd.Series | None = None,
    ax: str | pd.Series = "greville",
    child_ax: str = "coale-demeny",
    family: str = "west",
    closure: str | float | None = None,
    radix: float = 1,
) -> LifeTable:
    r"""Build a life table in any age groups, from any starting age. The last group is open.

    Rates and probabilities are linked by :math:`q = n m / (1 + (n - a) m)`.

    Parameters
    ----------
    sex
        ``"male"`` or ``"female"``.
    mx, qx, lx, deaths, exposure
        One age schedule: central death rates, probabilities of dying (1 in the open group) or
        survivors; or else both deaths and person-years of exposure.
    ax
        The years lived in a group by those who die in it: ``"greville"`` (half the width below
        age 15, Greville's formula above), ``"midpoint"``, ``"constant"`` (hazard) or
        ``"reed-merrell"``. A schedule gives them outright; the defaults fill its gaps.
    child_ax
        The rule for ages 0 and 1-4: ``"coale-demeny"``, ``"preston"`` (the West factors restated
        on the infant rate) or ``"andreev-kingkade"``. A wider first group, such as 0-4, takes the
        factor of the Coale-Demeny table with the same mortality.
    family
        The Coale-Demeny family for those factors.
    closure
        Life expectancy at the open age: a number, or ``"kannisto"`` or ``"gompertz"`` to
        extrapolate the closed groups. By default it is 1/m, or Kannisto's where there is no rate.
    radix
        The survivors at the first age.

    Warns
    -----
    DemographyWarning
        If the table is closed by 1/m, which holds only in a stationary population, at an age
        under 60, or under 75 with over half surviving to it; or if 1/m is beyond belief.

    Examples
    --------
    >>> rates = pd.Series({0: 0.08, 1: 0.01, 5: 0.003, 15: 0.005, 45: 0.02, 65: 0.09})
    >>> round(life_table(mx=rates, sex="female").e0, 1)
    55.6
    """
    check_choice(msg("sex"), sex, SEXES)
    check_choice(msg("family"), family, FAMILIES)
    check_choice(msg("rule for ages under five"), child_ax, separation.CHILD_RULES)
    if not 0 < (radix := number(radix, "radix")) < np.inf:
        raise InputError(msg("The radix is {radix}.", radix), msg("Give a positive number."))
    if sum(column is not None for column in (mx, qx, lx, deaths)) != 1 or (deaths is None) != (
        exposure is None
    ):
        raise InputError(
            msg("A life table has one source."), msg("Give mx, qx, lx, or deaths and exposure.")
        )
    if deaths is not None:
        deaths, exposure = checked_deaths(deaths, exposure)
        given = mx = deaths / exposure
    elif mx is not None:
        given = checked_death_rates(mx, "mx")
    else:
        given = _probabilities(lx) if qx is None else checked_probabilities(qx, "qx")
    ages, values = given.index.to_numpy(dtype=float), given.to_numpy()[:-1]
    n = np.diff(ages)
    factors = _factors(ages, ax, child_ax, sex, family)

    def both(a: Array) -> tuple[Array, Array]:
        if mx is not None:
            return values, separation.probability(values, a, n)
        return separation.rate(values, a, n), values

    a = separation.settle(lambda a: factors(*both(a)), n / 2)
    q = both(a)[1]
    if (impossible := (q >= 1) | (a < 0) | (a > n)).any():
        raise InputError(
            msg(
                "At age {age:g} the rate and its factor ax leave no survivor.",
                ages[:-1][impossible][0],
            ),
            msg("Check that rates are per person, not per thousand; or use ax='constant'."),
        )
    alive, lived = separation.survivors(q, a, n)
    open_rate = float(given.iloc[-1]) if mx is not None else None
    remaining = _open_expectancy(closure, open_rate, ages, q)
    if closure is None and mx is not None:
        _doubt_open_rate(given, alive[-1])
    lived = np.append(lived, alive[-1] * remaining)
    return from_columns(ages, radix * alive, radix * lived, sex)


def _probabilities(lx: pd.Series) -> pd.Series:
    alive = checked_survivors(lx, "lx", any_radix=True)
    if (faulty := alive == 0).any():
        raise InputError(
            msg("lx is zero at age {age}.", faulty.idxmax()),
            msg("End the table at the last age that has survivors."),
        )
    return 1 - alive.shift(-1, fill_value=0) / alive


def _factors(
    ages: Array, ax: str | pd.Series, child_ax: str, sex: str, family: str
) -> Callable[[Array, Array], Array]:
    """The separation factors of the closed groups as a function of their m and q."""
    rule, stated = ax, np.full(len(ages) - 1, np.nan)
    if not isinstance(ax, str):
        if not isinstance(ax, pd.Series):
            raise InputError(
                msg("ax is neither the name of a rule nor an age schedule."),
                msg('Give "midpoint" for half of each group, or a pandas Series indexed by age.'),
            )
        rule, known = "greville", checked(ax.dropna(), "ax")
        if not known.index.isin(ages).all():
            raise InputError(msg("ax has ages that the table lacks."), unlike_ages(ax.index))
        stated = known.reindex(ages[:-1].astype(int)).to_numpy()
        wide = stated[(np.diff(ages) >= 5) & ~np.isnan(stated)]
        if len(wide) > 2 and wide.max() <= 1:
            warn(msg("ax is at most 1 in every wide group. Give years, not shares of a group."))
    check_choice(msg("rule for ax"), rule, separation.ADULT_RULES)
    young = [(i, int(ages[i]), int(ages[i + 1])) for i in np.flatnonzero(ages[:-1] <= 1)]
    if young and young[0][1] == 0 and young[0][2] not in AGES and np.isnan(stated[0]):
        raise InputError(
            msg("No rule gives ax for ages 0-{age}.", young[0][2] - 1),
            msg("Give it in a schedule, as ax=."),
        )

    def factors(m: Array, q: Array) -> Array:
        a = separation.adult_factors(rule, m, ages)
        for i, start, end in young:
            if ages[0] == 0 and (start, end) in ((0, 1), (1, 5)):
                a[i] = separation.child_factors(child_ax, m[0], q[0], sex, family)[i]
            elif end in AGES:
                a[i] = childhood_shape(start, end, q[i], family, sex)[0]
        return np.where(np.isnan(stated), a, stated)

    return factors


def opens_early(age: float, reaching: float) -> bool:
    """Whether much of life expectancy rests on an open group from `age`, which so many reach."""
    return bool(age < 60 or (age < 75 and reaching > 0.5))


def _doubt_open_rate(mx: pd.Series, reaching: float) -> None:
    """Warn where 1/m is no credible life expectancy, or where much of the table rests on it."""
    age, remaining = mx.index[-1], 1 / mx.iloc[-1]
    if remaining > max(110 - age, 15):
        warn(
            msg(
                "The death rate of the open group, {age:g}+, leaves {years:.0f} years to live at "
                "that age, which is not credible. Check that the rate covers all older ages, or "
                "give a closure.",
                age,
                remaining,
            )
        )
    # Under one hazard at all ages, 1/m is exact however the population grows.
    elif opens_early(age, reaching) and np.ptp(mx.to_numpy()):
        warn(
            msg(
                "The open group starts at {age:g}, an age that {share:.0%} reach. Its life "
                "expectancy is taken as 1/m, which is too high in a growing population. Give "
                "rates to an older age, or the life expectancy at this one as the closure.",
                age,
                reaching,
            )
        )


def _open_expectancy(closure: str | float | None, m: float | None, ages: Array, q: Array) -> float:
    if closure is None and m is not None:
        if m == 0:
            raise InputError(
                msg(
                    "The death rate of the open group, {age:g}+, is zero: nobody would ever die.",
                    ages[-1],
                ),
                msg("Join it to the group below, or give closure=."),
            )
        return 1 / m
    if closure is None or isinstance(closure, str):
        if closure and closure[0].isdigit():
            number(closure, "closure")
        check_choice(msg("closure"), closure or LAWS[0], LAWS)
        return closing_expectancy(closure or LAWS[0], ages, -np.log1p(-q) / np.diff(ages))
    if not 0 < (closure := number(closure, "closure")) < 120:
        raise InputError(
            msg("closure is {closure}.", closure),
            msg("Give the years left to live at the open age."),
        )
    return closure
