"""The values that a projection's keys may take, and the mend for each likely slip."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import WrapValidator

from demography.ages.schedules import age_range
from demography.errors import InputError, check_choice, suggest
from demography.messages import msg
from demography.mortality.models import E0_RANGE
from demography.mortality.quadratic import PER_BIRTH
from demography.reading.source import TableSource
from demography.studies.fields import (
    AS_PROPORTION,
    Limits,
    Schedule,
    within,
)


def yearly(low: float, high: float, mend: str) -> WrapValidator:
    return within(low, high, mend, by_year=True)


def name_or_table(*names: str) -> WrapValidator:
    def check(given: Any, _: Callable[[Any], Any]) -> str | TableSource:
        if isinstance(given, str) and "." not in given:
            for name in names:
                if name.lower().replace("-", " ") == given.lower().replace("-", " "):
                    return name
            raise InputError(
                msg("{given!r} is neither a model nor a file.", given), suggest(given, names)
            )
        return TableSource.model_validate(given)

    return WrapValidator(check)


def number_or_table(limits: Limits, by_year: bool = True) -> WrapValidator:
    number = within(*limits, by_year=by_year).func

    def check(given: Any, _: Any) -> Schedule | TableSource:
        named = isinstance(given, str) and not re.fullmatch(r"[\d\s.,%]*", given)
        if named or (isinstance(given, dict) and "file" in given):
            return TableSource.model_validate(given)
        return number(given, None)  # type: ignore[call-arg,arg-type]

    return WrapValidator(check)


def rule_of_gains(given: Any, handler: Callable[[Any], Any]) -> Any:
    if isinstance(given, str):
        check_choice(msg("rule of gains"), given, ["double-logistic"])
    try:
        return handler(given)
    except ValueError:
        mend = msg(
            "Give the years gained in five years, alone or by level: {{ 0 = 2.5, 65 = 1.5 }}."
        )
        raise InputError(msg("This is not a rule of gains."), mend) from None


def range_of_ages(label: str) -> str:
    age_range(label)
    return label


CHILDREN = msg("Give children per woman, not per thousand women.")
# What an area may state outright, as a ratio to the nation's, or as a difference from it.
LIMITS: dict[str, Limits] = {
    "tfr": (0, 12, CHILDREN),
    "e0": (*E0_RANGE, msg("Give years, within the model tables' range.")),
    "under_five": (0.002, 0.45, PER_BIRTH),
    "urban_share": (0, 1, AS_PROPORTION),
}
RATIOS: dict[str, Limits] = dict.fromkeys(
    LIMITS, (0, 10, msg("Give a ratio, not a percentage: 1.2 for a fifth more than the nation."))
)
DIFFERENCES = {name: (low - high, high - low, mend) for name, (low, high, mend) in LIMITS.items()}
COVERAGE: Limits = 0.5, 1.2, msg("Give the share that was counted: 0.96 if 4% were missed.")
USES: Limits = 0, 20, msg("Give it per person, not as a percentage: 0.8 for 80%.")
NORMS: Limits = 1e-3, 1e8, msg("Give how many one unit serves: 40 for 40 pupils to a teacher.")
Tfr = Annotated[Schedule, yearly(*LIMITS["tfr"])]
E0 = Annotated[Schedule, yearly(*LIMITS["e0"])]
UnderFive = Annotated[Schedule, yearly(*LIMITS["under_five"])]
Relative = Annotated[Schedule, yearly(-70, 70, msg("Give a ratio such as 1.2, or a difference."))]
MigrantAges = Annotated[str | TableSource, name_or_table("population", "rogers-castro")]
People = Annotated[Schedule, yearly(-1e8, 1e8, msg("Give persons a year."))]
SexRatio = Annotated[Schedule, yearly(20, 500, msg("Give men per 100 women: 98, not 0.98."))]
