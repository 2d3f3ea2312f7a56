"""A life table from rates, probabilities, survivors, or deaths and exposure."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array, checked
from demography.errors import InputError, check_choice
from demography.messages import msg
from demography.mortality import separation
from demography.mortality.coale_demeny import AGES, FAMILIES, childhood_shape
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

    Examples
    --------
    >>> rates = pd.Series({0: 0.08, 1: 0.01, 5: 0.003, 15: 0.005, 45: 0.02, 65: 0.09})
    >>> round(life_table(mx=rates, sex="female").e0, 1)
    55.6
    """
    check_choice(msg("sex"), sex, SEXES)
    check_choice(msg("family"), family, FAMILIES)
    check_choice(msg("rule for ages under five"), child_ax, separation.CHILD_RULES)
    if not 0 < radix < np.inf:
        raise InputError(msg("The radix is {radix}.", radix), msg("Give a positive number."))
    if sum(column is not None for column in (mx, qx, lx, deaths)) != 1 or (deaths is None) != (
        exposure is None
    ):
        raise InputError(
            msg("A life table has one source."), msg("Give mx, qx, lx, or deaths and exposure.")
        )
    if deaths is not None:
        mx = _rates(checked(deaths, "deaths"), checked(exposure, "exposure"))
    given = checked(mx, "mx") if mx is not None else _probabilities(qx, lx)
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
    lived = np.append(lived, alive[-1] * _open_expectancy(closure, open_rate, ages, q))
    return from_columns(ages, radix * alive, radix * lived, sex)


def _rates(deaths: pd.Series, exposure: pd.Series) -> pd.Series:
    if not deaths.index.equals(exposure.index):
        raise InputError(
            msg("deaths and exposure have different age groups."), msg("Give both the same.")
        )
    if (exposure == 0).any():
        raise InputError(
            msg("There is no exposure at age {age}.", exposure.idxmin()),
            msg("Join that group to a neighbour."),
        )
    return deaths / exposure


def _probabilities(qx: pd.Series | None, lx: pd.Series | None) -> pd.Series:
    if qx is None:
        alive = checked(lx, "lx")
        if (faulty := (alive.diff() > 0) | (alive == 0)).any():
            raise InputError(
                msg("lx rises, or is zero, at age {age}.", faulty.idxmax()),
                msg("Survivors can only fall; end the table at the last age that has any."),
            )
        return 1 - alive.shift(-1, fill_value=0) / alive
    q = checked(qx, "qx")
    if (faulty := q.iloc[:-1] >= 1).any():
        raise InputError(
            msg("qx is {value:g} at age {age}.", q[faulty.idxmax()], faulty.idxmax()),
            msg("Give probabilities per person, below 1 in every closed group."),
        )
    if abs(q.iloc[-1] - 1) > 1e-9:
        raise InputError(
            msg(
                "qx is {value:g} at age {age}, but the last group is open.", q.iloc[-1], q.index[-1]
            ),
            msg("Add the open group, with qx = 1, at the age where the closed groups end."),
        )
    return q


def _factors(
    ages: Array, ax: str | pd.Series, child_ax: str, sex: str, family: str
) -> Callable[[Array, Array], Array]:
    """The separation factors of the closed groups as a function of their m and q."""
    rule, stated = ax, np.full(len(ages) - 1, np.nan)
    if not isinstance(ax, str):
        rule, known = "greville", checked(ax.dropna(), "ax")
        if not known.index.isin(ages).all():
            raise InputError(
                msg("ax has ages that the table lacks."), msg("Give both the same age groups.")
            )
        stated = known.reindex(ages[:-1].astype(int)).to_numpy()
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
        check_choice(msg("closure"), closure or LAWS[0], LAWS)
        return closing_expectancy(closure or LAWS[0], ages, -np.log1p(-q) / np.diff(ages))
    if not 0 < closure < 120:
        raise InputError(
            msg("closure is {closure}.", closure),
            msg("Give the years left to live at the open age."),
        )
    return closure
