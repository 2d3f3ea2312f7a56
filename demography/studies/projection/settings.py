"""The keys of a projection's study.toml, which the manual describes.

Most are optional here because a scenario or an area may supply them; a run says what is missing.
"""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, model_validator

from demography.errors import InputError
from demography.fertility.patterns import PATTERNS
from demography.messages import msg
from demography.mortality.models import family_name
from demography.reading.source import TableSource
from demography.studies.fields import (
    AS_PROPORTION,
    AS_RATE,
    PER_100_GIRLS,
    Flag,
    Growth,
    Proportions,
    Schedule,
    Section,
    Year,
    within,
)
from demography.studies.options import ProjectionReport
from demography.studies.projection.limits import (
    CHILDREN,
    COVERAGE,
    E0,
    NORMS,
    USES,
    MigrantAges,
    People,
    Relative,
    SexRatio,
    Tfr,
    UnderFive,
    name_or_table,
    number_or_table,
    range_of_ages,
    rule_of_gains,
    yearly,
)
from demography.studies.schedules import Closure

MOST_YEARS, MOST_SCENARIOS = 300, 50


class Method(Section):
    share: Proportions | None = None
    effectiveness: Annotated[float, within(0, 1, AS_PROPORTION)] | None = None


class Determinants(Section):
    alternatives = (({"effectiveness"}, {"methods"}),)
    base_tfr: Annotated[float, within(0.1, 12, CHILDREN)] | None = None
    union: Proportions | None = None
    insusceptibility: Annotated[Schedule, yearly(0, 48, msg("Give months."))] | None = None
    prevalence: Proportions | None = None
    effectiveness: Proportions | None = None
    methods: dict[str, Method] = {}
    abortion: Annotated[Schedule, yearly(0, 10, msg("Give abortions per woman in a lifetime."))] = 0
    sterility: Annotated[Schedule, yearly(0, 0.5, AS_PROPORTION)] = 0.03


class Fertility(Section):
    alternatives = (({"tfr"}, {"determinants"}),)
    tfr: Tfr | None = None
    determinants: Determinants | None = None
    age_pattern: Annotated[str | TableSource, name_or_table(*PATTERNS)] = "average"
    sex_ratio_at_birth: Annotated[Schedule, yearly(80, 130, PER_100_GIRLS)] | None = None


class LifeExpectancy(Section):
    male: E0 | None = None
    female: E0 | None = None


class Hiv(Section):
    prevalence: Annotated[Schedule, yearly(0, 0.3, AS_PROPORTION)] | None = None
    treated: Proportions = 0


class Mortality(Section):
    alternatives = (({"rates", "closure"}, {"model", "e0", "gains", "under_five"}),)
    model: Annotated[str, AfterValidator(family_name)] | None = None
    e0: LifeExpectancy = LifeExpectancy()
    under_five: UnderFive | None = None
    gains: Annotated[float | dict[float, float] | str, WrapValidator(rule_of_gains)] | None = None
    rates: TableSource | None = None
    closure: Closure | None = None
    hiv: Hiv | None = None


class NetMigrants(Section):
    male: People = 0
    female: People = 0


class Moves(Section):
    alternatives = (({"net"}, {"rate"}),)
    net: NetMigrants = NetMigrants()
    rate: Annotated[Schedule, yearly(-0.1, 0.1, AS_RATE)] | None = None
    age_pattern: MigrantAges = "population"


class NationalMigration(Moves):
    timing: Literal["even", "end", "halves"] = "even"


class Beside(Section):
    """An area's ratios to the nation, or its differences from it."""

    alternatives = (({"e0"}, {"e0_male", "e0_female"}),)
    tfr: Relative | None = None
    e0: Relative | None = None
    e0_male: Relative | None = None
    e0_female: Relative | None = None
    under_five: Relative | None = None
    urban_share: Relative | None = None


class AreaUrban(Section):
    share: Proportions | None = None


class FlowTable(Section):
    table: TableSource
    years: Annotated[float, within(1, 20, msg("Give the years that the table covers."))] = 1
    age_pattern: MigrantAges = "population"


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
    sex_ratio: SexRatio | None = None
    past_sex_ratios: SexRatio | None = None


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
    boundaries: str | None = None
    own: dict[str, Area] = {}


class Urban(Section):
    alternatives = (({"share"}, {"growth_difference"}),)
    population: TableSource | None = None
    base_share: Annotated[float, within(0, 1, AS_PROPORTION)] | None = None
    share: Proportions | None = None
    growth_difference: Annotated[Schedule, yearly(-0.2, 0.2, AS_RATE)] | None = None


_SPREAD = msg("Give a standard deviation as a proportion, not a percentage: 0.05 for 5%.")
_Spread = Annotated[float, within(0, 0.5, _SPREAD)]
_Years = Annotated[float, within(0, 15, msg("Give a standard deviation in years of life."))]


class Uncertainty(Section):
    """Unless they are stated, the first eight are measured from the study's levels when it is run.

    Until then they hold numbers that no draw uses, because released programs read numbers here.
    """

    base_count: _Spread = 0.03
    base_children: Annotated[float, within(0, 1, _SPREAD)] = 0
    base_old: Annotated[float, within(0, 1, _SPREAD)] = 0
    base_tfr: _Spread = 0.05
    base_e0: _Years = 2
    tfr: _Spread = 0.11
    e0: _Years = 3.8
    migration: Annotated[float, within(0, 0.1, AS_RATE)] = 0.003
    area_share: _Spread = 0.05
    urban_share: _Spread = 0.1
    area_correlation: Annotated[float, within(0, 1, AS_PROPORTION)] = 0.7
    start_year: Year | None = None
    data_quality: Literal["good", "usual", "poor"] = "usual"


class Census(Section):
    date: Annotated[datetime.date, Field(strict=True)] | None = None
    growth_rate: Growth | None = None
    coverage: Annotated[float | TableSource, number_or_table(COVERAGE, False)] | None = None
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
    ages: Annotated[str, AfterValidator(range_of_ages)]
    sex: Literal["male", "female"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_ages(cls, given: Any) -> Any:
        return {"ages": str(given)} if isinstance(given, str | int) else given


class Derived(Section):
    ages: Annotated[str, BeforeValidator(str), AfterValidator(range_of_ages)] = "0+"
    sex: Literal["male", "female"] | None = None
    rate: Annotated[Schedule | TableSource, number_or_table(USES)] = 1
    per: Annotated[Schedule | TableSource, number_or_table(NORMS)] = 1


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
    report: ProjectionReport = Field(default_factory=ProjectionReport)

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
