"""Tables of rates by age, as both kinds of study read them and close them at old age."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import WrapValidator

from demography.ages.schedules import by_age
from demography.errors import InputError, check_choice
from demography.messages import joined, msg, term
from demography.mortality.construction import life_table, opens_early
from demography.mortality.matching import older_rates
from demography.mortality.old_age import LAWS
from demography.mortality.table import LifeTable, from_columns
from demography.reading.finding import Table
from demography.studies.notes import Notes

POSSIBLE_E0 = (10, 100)  # wider than the model tables, to admit a famine or a far future
_MODELLED_TO = 85


def _closure(given: Any, _: Any) -> str | float:
    if isinstance(given, str):
        check_choice(msg("closure"), given, LAWS)
        return given
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0.5 <= given <= 50:
        raise InputError(
            msg("{given!r} is not a closure.", given),
            msg('Give "kannisto", "gompertz", or the years left to live at the open age, to 50.'),
        )
    return float(given)


Closure = Annotated[str | float, WrapValidator(_closure)]


@dataclass(frozen=True, eq=False)
class Rows:
    """One series of a table in order of age, with the way back to its cells."""

    table: Table
    frame: pd.DataFrame
    column: str
    sex: str | None = None
    year: int | None = None
    area: str | None = None

    @property
    def values(self) -> pd.Series:
        """The numbers, by the first age of each group."""
        return by_age(self.frame[self.column].to_numpy(float), self.frame["age"])

    def place(self, age: int) -> str:
        """The cell of a group's number."""
        return self.table.place(self.frame.index[self.frame["age"] == age][0], self.column)

    def check_run(self) -> None:
        """Refuse labelled groups that overlap or leave a gap. Bare lower bounds always meet."""
        first, last = self.frame["age"], self.frame["age_end"]
        broken = first.iloc[1:] != last.iloc[:-1].to_numpy() + 1
        if broken.any() and (first != last).iloc[:-1].any():
            problem = msg("This age group does not start where the one before it ends.")
            mend = msg("Give every age once, with no gap.")
            raise self.table.error(broken.idxmax(), "age", problem, mend)


class DeathRates(Rows):
    """One sex's death rates, from birth."""

    @property
    def end(self) -> int | None:
        """The age at which the last group stops, if it is closed and leaves out ages under 100.

        A bare last age is open. But single ages have no label for a closed one, so there the rate
        decides: it is either like that of the years before it, or like that of all older ages.
        """
        rates = self.values
        first, last = int(rates.index[-1]), self.frame["age_end"].iloc[-1]
        if last >= 99:
            return None
        if last > first:
            return int(last) + 1
        if not (50 <= first < 90 and len(rates) > 10 and rates.index[-11] == first - 10):
            return None
        as_open = older_rates(rates.iloc[:-1], first, str(self.sex), first).iloc[0]
        as_closed = 1.2 * rates.iloc[-4:-1].mean()  # two years on, at about 10% a year
        return first + 1 if rates.iloc[-1] ** 2 < as_open * as_closed else None

    def completed(self, closure: str | float | None, notes: Notes) -> pd.Series:
        """The rates up to an open group, which a model or the `closure` gives if they lack one."""
        rates, end, sex = self.values, self.end, str(self.sex)
        file, area = self.table.path.name, self.area or ""
        if end is None:
            reaching = np.exp(-rates.to_numpy()[:-1] @ np.diff(rates.index))
            if closure is None and opens_early(rates.index[-1], reaching):
                notes.add(
                    area,
                    msg(
                        "{file}: the open group, {age}+, begins early. If its rate comes from a "
                        "growing population, life expectancy is too high, perhaps by years. Give "
                        "rates to an older age, or set mortality.closure to the years left to "
                        "live at that age.",
                        file,
                        rates.index[-1],
                    ),
                )
            return rates
        if closure is None:
            older = older_rates(rates, end, sex, _MODELLED_TO)
            origin: str = msg("the model life table with the same mortality just below that age")
        else:
            table = closed_table(pd.concat([rates, by_age([0], [end])]), sex, closure)
            older, origin = table.mx.iloc[-1:], "mortality.closure"
        notes.add(
            area, msg("{file}: death rates from age {age} follow {origin}.", file, end, origin)
        )
        return pd.concat([rates, older])

    def check_possible(self, e0: float) -> None:
        """Refuse rates that give a life expectancy which no population could have."""
        if POSSIBLE_E0[0] <= e0 <= POSSIBLE_E0[1]:
            return
        rates = self.values
        age, mend = 0, msg("Give deaths per person and year: 0.012 for 12 per 1,000.")
        if e0 > POSSIBLE_E0[1]:
            mend = msg("Check the unit and any scale: 12 per 1,000 is 0.012, not 0.0012.")
            rise = 1.7 if rates.index[-1] <= 70 else 1  # the least for an open group
            if not self.end and rates.iloc[-1] < rise * rates.iloc[-2]:
                age = rates.index[-1]
                mend = joined(" ", [open_group_advice(rates), mend])
        raise InputError(
            impossible(e0, str(self.sex)), mend, file=self.table.path, place=self.place(age)
        )


def impossible(e0: float, sex: str) -> str:
    """The sentence that refuses a life expectancy."""
    return msg(
        "The death rates give a life expectancy of {e0:.0f} years ({sex}), outside {low} to "
        "{high}.",
        e0,
        term(sex),
        *POSSIBLE_E0,
    )


def open_group_advice(rates: pd.Series) -> str:
    """What to do about a last rate that is too low for an open group."""
    before, age = rates.index[-2:]
    return msg(
        "The last rate is taken as that of all ages from {age}. If it is that of a closed group, "
        "label it so, as in {age}-{last}; if it is unreliable, set mortality.closure.",
        age,
        age + max(age - before, 5) - 1,
    )


def closed_table(
    rates: pd.Series, sex: str, closure: str | float | None, family: str = "west"
) -> LifeTable:
    """`life_table`, whose advice on the open group here names a study's key."""
    years_left = msg("Set mortality.closure to the years left to live at that age.")
    age, rate = rates.index[-1], rates.iloc[-1]
    if closure is None and not rate:
        problem = msg(
            "The death rate of the open group, {age:g}+, is zero: nobody would ever die.", age
        )
        raise InputError(problem, joined(" ", [msg("Correct the rate."), years_left]))
    table = life_table(mx=rates, sex=sex, family=family, closure=1)
    if isinstance(closure, str):
        try:
            return life_table(mx=rates, sex=sex, family=family, closure=closure)
        except InputError as error:
            raise InputError(error.problem, years_left) from None
    lived = table.Lx.to_numpy().copy()
    lived[-1] *= closure or 1 / rate
    return from_columns(np.asarray(rates.index), table.lx.to_numpy(), lived, sex)
