"""The keys of a projection's study.toml, which the manual describes.

Most are optional here because a scenario or an area may supply them; a run says what is missing.
"""

import datetime
import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, model_validator

from demography.ages.schedules import age_range
from demography.errors import InputError, check_choice, suggest
from demography.fertility.patterns import PATTERNS
from demography.messages import msg
from demography.mortality.models import E0_RANGE, family_name
from demography.reading.source import TableSource
from demography.studies.fields import (
    AS_PROPORTION,
    AS_RATE,
    PER_100_GIRLS,
    Flag,
    Growth,
    Limits,
    Proportions,
    ReportOptions,
    Schedule,
    Section,
    Year,
    within,
)
from demography.studies.schedules import Closure

MOST_YEARS, MOST_SCENARIOS = 300, 50


def _by_year(low: float, high: float, mend: str) -> WrapValidator:
    return within(low, high, mend, by_year=True)


def _name_or_table(*names: str) -> WrapValidator:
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


def _number_or_table(limits: Limits, by_year: bool = True) -> WrapValidator:
    number = within(*limits, by_year=by_year).func

    def check(given: Any, _: Any) -> Schedule | TableSource:
        named = isinstance(given, str) and not re.fullmatch(r"[\d\s.,%]*", given)
        if named or (isinstance(given, dict) and "file" in given):
            return TableSource.model_validate(given)
        return number(given, None)  # type: ignore[call-arg,arg-type]

    return WrapValidator(check)


def _gains(given: Any, handler: Callable[[Any], Any]) -> Any:
    if isinstance(given, str):
        check_choice(msg("rule of gains"), given, ["double-logistic"])
    try:
        return handler(given)
    except ValueError:
        mend = msg(
            "Give the years gained in five years, alone or by level: {{ 0 = 2.5, 65 = 1.5 }}."
        )
        raise InputError(msg("This is not a rule of gains."), mend) from None


def _ages(label: str) -> str:
    age_range(label)
    return label


_CHILDREN = msg("Give children per woman, not per thousand women.")
_PER_BIRTH = msg("Give it per birth: 0.055 for 55 per thousand.")
# What an area may state outright, as a ratio to the nation's, or as a difference from it.
LIMITS: dict[str, Limits] = {
    "tfr": (0, 12, _CHILDREN),
    "e0": (*E0_RANGE, msg("Give years, within the model tables' range.")),
    "under_five": (0.002, 0.45, _PER_BIRTH),
    "urban_share": (0, 1, AS_PROPORTION),
}
RATIOS: dict[str, Limits] = dict.fromkeys(
    LIMITS, (0, 10, msg("Give a ratio, not a percentage: 1.2 for a fifth more than the nation."))
)
DIFFERENCES = {name: (low - high, high - low, mend) for name, (low, high, mend) in LIMITS.items()}
COVERAGE: Limits = 0.5, 1.2, msg("Give the share that was counted: 0.96 if 4% were missed.")
USES: Limits = 0, 20, msg("Give it per person, not as a percentage: 0.8 for 80%.")
NORMS: Limits = 1e-3, 1e8, msg("Give how many one unit serves: 40 for 40 pupils to a teacher.")
_Tfr = Annotated[Schedule, _by_year(*LIMITS["tfr"])]
_E0 = Annotated[Schedule, _by_year(*LIMITS["e0"])]
_UnderFive = Annotated[Schedule, _by_year(*LIMITS["under_five"])]
_Beside = Annotated[Schedule, _by_year(-70, 70, msg("Give a ratio such as 1.2, or a difference."))]
_Pattern = Annotated[str | TableSource, _name_or_table("population", "rogers-castro")]
_People = Annotated[Schedule, _by_year(-1e8, 1e8, msg("Give persons a year."))]
_SexRatio = Annotated[Schedule, _by_year(20, 500, msg("Give men per 100 women: 98, not 0.98."))]


class Method(Section):
    share: Proportions | None = None
    effectiveness: Annotated[float, within(0, 1, AS_PROPORTION)] | None = None


class Determinants(Section):
    alternatives = (({"effectiveness"}, {"methods"}),)
    base_tfr: Annotated[float, within(0.1, 12, _CHILDREN)] | None = None
    union: Proportions | None = None
    insusceptibility: Annotated[Schedule, _by_year(0, 48, msg("Give months."))] | None = None
    prevalence: Proportions | None = None
    effectiveness: Proportions | None = None
    methods: dict[str, Method] = {}
    abortion: Annotated[
        Schedule, _by_year(0, 10, msg("Give abortions per woman in a lifetime."))
    ] = 0
    sterility: Annotated[Schedule, _by_year(0, 0.5, AS_PROPORTION)] = 0.03


class Fertility(Section):
    alternatives = (({"tfr"}, {"determinants"}),)
    tfr: _Tfr | None = None
    determinants: Determinants | None = None
    age_pattern: Annotated[str | TableSource, _name_or_table(*PATTERNS)] = "average"
    sex_ratio_at_birth: Annotated[Schedule, _by_year(80, 130, PER_100_GIRLS)] | None = None


class LifeExpectancy(Section):
    male: _E0 | None = None
    female: _E0 | None = None


class Hiv(Section):
    prevalence: Annotated[Schedule, _by_year(0, 0.3, AS_PROPORTION)] | None = None
    treated: Proportions = 0


class Mortality(Section):
    alternatives = (({"rates", "closure"}, {"model", "e0", "gains", "under_five"}),)
    model: Annotated[str, AfterValidator(family_name)] | None = None
    e0: LifeExpectancy = LifeExpectancy()
    under_five: _UnderFive | None = None
    gains: Annotated[float | dict[float, float] | str, WrapValidator(_gains)] | None = None
    rates: TableSource | None = None
    closure: Closure | None = None
    hiv: Hiv | None = None


class NetMigrants(Section):
    male: _People = 0
    female: _People = 0


class Moves(Section):
    alternatives = (({"net"}, {"rate"}),)
    net: NetMigrants = NetMigrants()
    rate: Annotated[Schedule, _by_year(-0.1, 0.1, AS_RATE)] | None = None
    age_pattern: _Pattern = "population"


class NationalMigration(Moves):
    timing: Literal["even", "end", "halves"] = "even"


class Beside(Section):
    """An area's ratios to the nation, or its differences from it."""

    alternatives = (({"e0"}, {"e0_male", "e0_female"}),)
    tfr: _Beside | None = None
    e0: _Beside | None = None
    e0_male: _Beside | None = None
    e0_female: _Beside | None = None
    under_five: _Beside | None = None
    urban_share: _Beside | None = None


class AreaUrban(Section):
    share: Proportions | None = None


class FlowTable(Section):
    table: TableSource
    years: Annotated[float, within(1, 20, msg("Give the years that the table covers."))] = 1
    age_pattern: _Pattern = "population"


class Area(Section):
    alternatives = (({"sex_ratio"}, {"past_sex_ratios"}),)
    fertility: Fertility | None = None
    mortality: Mortality | None = None
    migration: Moves | None = None
    internal_migration: Moves | None = None
    urban: AreaUrban | None = None
    ratio: Beside | None = None
    difference: Beside | None = None
    share_growth: Growth | None = None
    sex_ratio: _SexRatio | None = None
    past_sex_ratios: _SexRatio | None = None


class Areas(Section):
    alternatives = (({"population"}, {"by_age", "by_sex"}),)
    population: TableSource | None = None
    by_age: TableSource | None = None
    by_sex: TableSource | None = None
    parent: Annotated[str, Field(min_length=1)] | None = None
    assumptions: TableSource | None = None
    flows: FlowTable | None = None
    method: Literal["components", "ratio"] = "components"
    coherent: Flag = True
    formula: Literal["stepwise", "compound"] = "stepwise"
    horizon: Annotated[
        float, within(1, 1000, msg("Give years from the base year, such as 30."))
    ] = 30
    remainder: str | None = None
    own: dict[str, Area] = {}


class Urban(Section):
    alternatives = (({"share"}, {"growth_difference"}),)
    population: TableSource | None = None
    base_share: Annotated[float, within(0, 1, AS_PROPORTION)] | None = None
    share: Proportions | None = None
    growth_difference: Annotated[Schedule, _by_year(-0.2, 0.2, AS_RATE)] | None = None


_SPREAD = msg("Give a standard deviation as a proportion, not a percentage: 0.05 for 5%.")
_Spread = Annotated[float, within(0, 0.5, _SPREAD)]
_Years = Annotated[float, within(0, 15, msg("Give a standard deviation in years of life."))]


class Uncertainty(Section):
    """The manual's page on uncertainty says where each default comes from."""

    base_count: _Spread = 0.03
    base_tfr: _Spread = 0.05
    base_e0: _Years = 2
    tfr: _Spread = 0.11
    e0: _Years = 3.8
    migration: Annotated[float, within(0, 0.05, AS_RATE)] = 0.003
    area_share: _Spread = 0.05
    urban_share: _Spread = 0.1
    area_correlation: Annotated[float, within(0, 1, AS_PROPORTION)] = 0.7
    start_year: Year | None = None


class Census(Section):
    date: Annotated[datetime.date, Field(strict=True)] | None = None
    growth_rate: Growth | None = None
    coverage: Annotated[float | TableSource, _number_or_table(COVERAGE, False)] | None = None
    smoothing: Literal["arriaga", "carrier-farrag", "karup-king-newton"] | None = None
    children: Literal["reverse-survival"] | None = None

    @property
    def adjusts(self) -> bool:
        """Whether it does more than move the counts to mid-year."""
        return bool(self.coverage or self.smoothing or self.children)

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if (self.date is None) != (self.growth_rate is None):
            key = "date" if self.date is None else "growth_rate"
            mend = msg("Give both date and growth_rate, which move the counts to mid-year.")
            raise InputError(msg("The key {key} is missing.", key), mend)
        return self


class CalibrationTables(Section):
    year: Year
    population: TableSource
    areas: TableSource | None = None


class TargetGroup(Section):
    ages: Annotated[str, AfterValidator(_ages)]
    sex: Literal["male", "female"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_ages(cls, given: Any) -> Any:
        return {"ages": str(given)} if isinstance(given, str | int) else given


class Derived(Section):
    ages: Annotated[str, BeforeValidator(str), AfterValidator(_ages)] = "0+"
    sex: Literal["male", "female"] | None = None
    rate: Annotated[Schedule | TableSource, _number_or_table(USES)] = 1
    per: Annotated[Schedule | TableSource, _number_or_table(NORMS)] = 1


def _names(given: Any) -> Any:
    if isinstance(given, dict) and not all(str(name).strip() for name in given):
        raise InputError(msg("A name is empty."), msg("Give each a name."))
    return given


class Scenario(Section):
    """What a scenario may change."""

    population: TableSource | None = None
    split: Literal["monotone", "sprague", "beers", "karup-king"] = "monotone"
    fertility: Fertility = Fertility()
    mortality: Mortality = Mortality()
    migration: NationalMigration | None = None
    areas: Areas = Areas()
    urban: Urban | None = None
    derived: Annotated[dict[str, Derived], BeforeValidator(_names)] = {}
    uncertainty: Uncertainty = Uncertainty()


class ProjectionSettings(Scenario):
    """A projection study."""

    format: Literal[1]
    kind: Literal["projection"]
    title: str = Field(min_length=1)
    base_year: Year
    end_year: Year
    population: TableSource
    census: Census | None = None
    calibration: CalibrationTables | None = None
    target_groups: Annotated[dict[str, TargetGroup], BeforeValidator(_names)] = {}
    compare: Annotated[dict[str, TableSource], BeforeValidator(_names)] = {}
    scenarios: Annotated[dict[str, Scenario], BeforeValidator(_names)] = {}
    report: ReportOptions = Field(default_factory=ReportOptions)

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if not 0 < self.end_year - self.base_year <= MOST_YEARS:
            mend = msg(
                "Put it 1 to {most_years} years after base_year, which is {base_year}.",
                MOST_YEARS,
                self.base_year,
            )
            raise InputError(msg("end_year is {end_year}.", self.end_year), mend)
        if (self.uncertainty.start_year or 0) >= self.end_year:
            mend = msg("Put it before end_year, or leave it out.")
            raise InputError(
                msg("uncertainty.start_year is {start_year}.", self.uncertainty.start_year), mend
            )
        if len(self.scenarios) > MOST_SCENARIOS:
            mend = msg("Keep to {most_scenarios}, or divide the study.", MOST_SCENARIOS)
            raise InputError(msg("There are {count} scenarios.", len(self.scenarios)), mend)
        if self.census and self.census.date and abs(self.census.date.year - self.base_year) > 3:
            mend = msg("Make base_year the year of the census, and project from there.")
            raise InputError(msg("census.date is over three years from base_year."), mend)
        if self.calibration and (self.census and self.census.adjusts or self.mortality.under_five):
            problem = msg("A calibration fits a model's tables to two censuses as they stand.")
            mend = msg("Remove it, or under_five and the adjustments under [census].")
            raise InputError(problem, mend)
        if self.calibration and not 0 < self.calibration.year - self.base_year <= 100:
            mend = msg("Put it 1 to 100 years after base_year.")
            raise InputError(msg("calibration.year is {year}.", self.calibration.year), mend)
        return self
