"""The gate for the columns of a life table, which are easily given for one another."""

import numpy as np
import pandas as pd

from demography.ages.gaps import check_lost, lost_age, only_infants
from demography.ages.gate import checked_counts
from demography.ages.labels import check_codes, check_rows, same_ages
from demography.ages.schedules import Array, by_age, checked, closed_widths, like, sum_between
from demography.errors import InputError, warn
from demography.messages import msg
from demography.mortality.matching import beyond_models


def checked_death_rates(mx: pd.Series, name: str) -> pd.Series:
    """Deaths per person per year."""
    result = checked(mx, name)
    check_codes(result.index, name)
    ages, m = result.index.to_numpy(), result.to_numpy()
    mend = msg("Give deaths per person per year: not per thousand, per cent or counts.")
    _check_unit(result, name, mend)
    if m[-1] > 2 * m.min():  # children's rates by single age do not rise so
        check_rows(mx.index, name)
    column = None
    if len(m) > 4 and m[-1] == 1:
        column = "qx"
    elif len(m) > 4 and ages[0] == 0:
        column = "lx" if m[0] == 1 else "dx" if abs(m.sum() - 1) < 1e-9 else None
    if column:
        warn(
            msg(
                "{name} looks like the column {column} of a life table. Give deaths per person "
                "per year.",
                name,
                column,
            )
        )
    else:
        check_lost(1 if only_infants(result) else lost_age(ages), name)
    return result


def checked_deaths(deaths: pd.Series, exposure: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Deaths, and the person-years in which they occurred."""
    exposure = checked_counts(exposure, "exposure")
    deaths, exposure = same_ages(deaths=deaths, exposure=exposure)
    if (empty := exposure == 0).any():
        raise InputError(
            msg("There is no exposure at age {age}.", empty.idxmax()),
            msg("Join that group to a neighbour."),
        )
    mend = msg("Give both as counts, in the same unit.")
    _check_unit(deaths / exposure, "deaths / exposure", mend)
    if exposure.index[:3].tolist() == [0, 5, 10] and exposure[0] < 0.35 * exposure[5]:
        check_lost(1, "exposure")
    return deaths, exposure


def _check_unit(mx: pd.Series, name: str, mend: str) -> None:
    """Refuse death rates that are per thousand or per cent, and warn of ones far too small."""
    ages, m = mx.index.to_numpy(), mx.to_numpy()
    # Among a few people, chance alone takes a rate or two above 1.
    high = (m > np.where(ages < 80, 1, 3))[ages < 90]
    if high.any() and high.sum() >= min(3, len(high)):
        raise InputError(
            msg("{name} is {value:g} at age {age}.", name, m[high.argmax()], ages[high.argmax()]),
            mend,
        )
    if ages[-1] >= 60 and m.min() > 1e-12 and m.max() < 1e-3:
        warn(
            msg("{name} stays below 1 per 1,000 even in old age. Check the units.", name),
        )
    elif _beyond_belief(mx):
        warn(
            msg(
                "{name} lies far beyond every model life table at old age, as if ten times off. "
                "Check the unit, and that deaths and exposure cover the same people and years.",
                name,
            )
        )


def _beyond_belief(mx: pd.Series) -> bool:
    """Whether an extreme life expectancy comes with old-age rates that no model table nears.

    Neither sign is enough: overstated ages alone take real rates at old age as low.
    """
    ages, m = mx.index.to_numpy(), mx.to_numpy()
    if ages[0] or ages[-1] < 75 or len(ages) < 9 or not m[-1] > m[len(m) // 2] or m[-1] == 1:
        return False
    alive = np.exp(-np.append(0, m[:-1] * np.diff(ages)).cumsum())
    e0 = np.diff(ages) @ (alive[:-1] + alive[1:]) / 2 + alive[-1] * min(1 / m[-1], 10)
    if 45 < e0 < 80:
        return False
    oldest = beyond_models(mx, "female" if e0 >= 80 else "male")[(ages <= 100) & (m > 0)][-4:]
    least = 0.5 if m[0] > 0.003 else 0.3  # tables for an e0 of 100 go lower, but lose few infants
    return len(oldest) == 4 and bool(oldest[-2:].max() < least if e0 >= 80 else oldest.min() > 1.8)


def checked_probabilities(qx: pd.Series, name: str) -> pd.Series:
    """Probabilities of dying, ending with 1 in the open group."""
    q = checked(qx, name)
    check_codes(q.index, name)
    values = q.to_numpy()
    if (faulty := values[:-1] >= 1).any():
        at = faulty.argmax()
        raise InputError(
            msg("{name} is {value:g} at age {age}.", name, values[at], q.index[at]),
            msg("Give probabilities per person, below 1 in every closed group."),
        )
    if abs(values[-1] - 1) > 1e-9:
        raise InputError(
            msg(
                "{name} is {value:g} at age {age}, but the last group is open.",
                name,
                values[-1],
                q.index[-1],
            ),
            msg(
                "If these are death rates, rates_to_probabilities converts them. Otherwise add "
                "the open group, with qx = 1, at the age where the closed groups end."
            ),
        )
    if len(q) > 1 and values[-2] > 2 * values.min():
        check_rows(qx.index, name)
    check_lost(lost_age(q.index), name)
    return q


def checked_survivors(lx: pd.Series, name: str, *, any_radix: bool = False) -> pd.Series:
    """Survivors as proportions of births: divided by those at age 0, where that age is given."""
    alive = checked(lx, name)
    check_codes(alive.index, name)
    ages, values = alive.index.to_numpy(), alive.to_numpy()
    deaths = -np.diff(values)
    if (deaths < 0).any():
        raise InputError(
            msg("{name} rises at age {age}.", name, ages[1:][deaths < 0][0]),
            msg("Survivors can only fall. Give the column lx, those alive at each exact age."),
        )
    if len(deaths) > 2 and deaths[2:].max() > deaths[1]:  # children's deaths fall with age
        check_rows(lx.index, name)
    if ages[0] == 0 and len(ages) > 1 and values[0] % 1:
        for column, lived in (("Lx", values[0]), ("Tx", deaths[0])):
            if 0.6 < lived / ages[1] < 1 - 1e-9:
                warn(
                    msg(
                        "{name} starts at {value:.4g}, like the column {column} of a life table. "
                        "Give the survivors at each exact age.",
                        name,
                        values[0],
                        column,
                    )
                )
    if any_radix:
        return alive
    radix = values[0] if ages[0] == 0 else 1
    if not 0 < values[0] <= radix:
        raise InputError(
            msg("The radix of {name} is unknown.", name),
            msg("Start at age 0, or give proportions of births."),
        )
    return like(alive, values / radix, alive.name)


def person_years(Lx: pd.Series, starts: Array, ends: Array, name: str) -> Array:
    """Person-years between ages, refusing another column, or a table whose radix is not 1."""
    given, Lx = Lx, checked(Lx, name)
    ages, values, widths = Lx.index.to_numpy(), Lx.to_numpy(), closed_widths(Lx)
    if values.max() > 1.5:
        check_rows(given.index, name)
    closed = by_age(np.append(values, 0), np.append(ages, ages[-1] + int(widths[-1])))
    if len(ends) and ends.max() > closed.index[-1]:
        raise InputError(
            msg("{name} ends before age {age:g}.", name, ends.max()),
            msg("Give the life table to that age."),
        )
    lived = sum_between(closed, starts, ends, name)
    if (excess := lived > (ends - starts) * (1 + 1e-9)).any():
        raise InputError(
            msg(
                "{name} is {lived:g} from age {start:g} to {end:g}, which is more than one "
                "person can live.",
                name,
                lived[excess][0],
                starts[excess][0],
                ends[excess][0],
            ),
            msg(
                "Give the column Lx for a radix of 1, in closed groups at these ages: divide it "
                "by l0, which is often 100,000."
            ),
        )
    # Only the groups that the method uses are judged: the others may be gaps, or open.
    used = ((ages[:, None] >= starts) & (ages[:, None] < ends)).any(axis=1) & (values > 0)
    used[0] |= widths[0] == 1 and values[0] > 0
    alive = (values / widths)[used]
    few = (ages[used] <= 30) & ((widths[used] >= 4) | (alive < 0.1))
    if (few.any() and values[used].max() <= 1) or (
        alive > np.minimum.accumulate(alive) + 0.05
    ).any():
        raise InputError(
            msg("{name} cannot be the person-years of a life table.", name),
            msg(
                "Give the column Lx, not lx or another: it is near 5 in a five-year group of "
                "the young, for a radix of 1."
            ),
        )
    # If no infant dies L0 is 1 as well, but then the second fall is the steeper.
    if (
        ages[0] == 0
        and len(ages) > 2
        and values[0] == 1
        and 1 - values[1] > values[1] - values[2] > 0
    ):
        warn(msg("{name} starts at exactly 1, as survivors do. Give the column Lx, not lx.", name))
    return lived
