"""The gate: what a schedule of each kind must look like before a method takes it.

`checked` sees to the form. These functions, and those of `mortality.gate`, add the meaning: they
refuse what cannot be of the kind, and warn of what is far more likely a slip than data. The limits
are this package's own, set outside the United Nations' model life tables and its estimates.
"""

import pandas as pd

from demography.ages.gaps import check_lost, lost_age, lost_from_births, lost_from_counts
from demography.ages.labels import check_codes, check_rows
from demography.ages.schedules import checked, closed_widths
from demography.errors import InputError, warn
from demography.messages import msg

_MOST_CHILDREN, _MOST_DAUGHTERS = 13, 4.5


def checked_counts(
    counts: pd.Series, name: str, *, signed: bool = False, oldest: bool = True
) -> pd.Series:
    """Persons or events by age. `oldest` is false for a method that leaves the old aside."""
    result = checked(counts, name, signed=signed)
    if oldest and len(result) > 1 and result.index.values[-1] == 999 and not result.iloc[-1]:
        result = result.iloc[:-1]  # nobody is of unknown age
    if oldest:
        check_codes(result.index, name)
    closed, last = result.values[:-1], result.values[-1]
    # Single cohorts are much alike in size, and an open group after them holds everyone else.
    if closed.size and last <= 3 * closed.max() and closed.min() < 0.75 * max(closed.max(), last):
        check_rows(counts.index, name)
    ages = result.index.values
    judged = ages if oldest else ages[ages <= max(60, ages[0])]
    if lost_age(judged) is not None:
        check_lost(lost_from_counts(result.iloc[: len(judged)]), name)
    return result


def check_addable(counts: pd.Series, name: str) -> None:
    """Warn of rates among things to be added up. Those of single ages add up to a cumulated one."""
    ages, values = counts.index.values, counts.values
    if len(ages) < 6 or ages[-1] - ages[-2] == 1 or values.max() > 2 or values.min() < 0:
        return
    if counts.name == "dx" or abs(values.sum() - 1) < 0.002:  # shares of a whole
        return
    deaths = ages[-1] >= 60 and values[-1] > 0.04 and (values[-4:] > 1.15 * values[-5:-1]).all()
    mothers = ages[0] in range(10, 16) and ages[-1] in range(40, 51) and 0.03 < values.max() < 0.5
    if deaths or (mothers and values.max() > max(values[0], 3 * values[-1])):
        warn(
            msg(
                "{name} looks like rates, which cannot be added up. Add up the events and the "
                "people at risk, and divide; pool_rates and LifeTable.regroup do so.",
                name,
            )
        )


def checked_pattern(pattern: pd.Series, name: str, *, summed: bool = True) -> pd.Series:
    """Births by the mother's age, in any unit. `summed` is false if no width multiplies them."""
    result = checked(pattern, name)
    values = result.values
    # A fitted curve leaves a trace of births at every age.
    if values[:-1][result.index.values[1:] <= 10].sum() > 0.005 * values.sum():
        raise InputError(
            msg("{name} has births under age 10.", name),
            msg('Index it by the mother\'s age, not by row number: set_index("age").'),
        )
    check_codes(result.index, name)
    check_rows(pattern.index, name)
    check_lost(lost_from_births(result) if summed else lost_age(result.index), name)
    return result


def checked_fertility(rates: pd.Series, name: str, *, daughters: bool = False) -> pd.Series:
    """Births, or only `daughters`, per woman per year."""
    rates = checked_pattern(rates, name)
    values = rates.values
    if values.max() > 1:
        raise InputError(
            msg("{name} is {value:g} at age {age}.", name, rates.max(), rates.idxmax()),
            msg(
                "Give births per woman per year: not per thousand women, nor counts of births, "
                "nor children ever born."
            ),
        )
    total = values @ closed_widths(rates) if len(rates) > 1 else 0
    if daughters and total > _MOST_DAUGHTERS:
        warn(
            msg(
                "{name} adds up to {total:.1f} daughters per woman. If it counts the births of "
                "both sexes, divide it by 2.05.",
                name,
                total,
            )
        )
    elif total > _MOST_CHILDREN:
        warn(
            msg(
                "{name} adds up to {total:.1f} children per woman. Give births per woman in one "
                "year, not over the whole age group.",
                name,
                total,
            )
        )
    elif len(rates) > 5 and (values[2:] > values[1:-1]).all() and rates.index[-1] >= 45:
        warn(msg("{name} rises up to the oldest age. Check that it holds fertility rates.", name))
    return rates


def checked_parities(parities: pd.Series, name: str) -> pd.Series:
    """Children ever born per woman."""
    parities = checked_pattern(parities, name, summed=False)
    values = parities.to_numpy()
    if values.max() > 20:
        raise InputError(
            msg("The highest parity is {value:g}.", values.max()), msg("Give children per woman.")
        )
    if values.max() < 1 and parities.index[-1] >= 35 and 0 < values[-1] < 0.8 * values.max():
        warn(
            msg("{name} falls with age, as yearly rates do. Give children ever born.", name),
        )
    return parities
