"""The keys of a survey study's study.toml."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from demography.errors import InputError
from demography.messages import msg
from demography.reading.source import TableSource
from demography.studies.fields import PER_100_GIRLS, Flag, Growth, Section, within
from demography.studies.options import ReportOptions
from demography.studies.schedules import Closure

Date = Annotated[datetime.date, Field(strict=True)]
Years = Annotated[float, within(20, 80, msg("Give life expectancy at birth, in years."))]
Persons = Annotated[float, within(0, 1e10, msg("Give a number of persons."))]


class LifeExpectancies(Section):
    """Life expectancy at birth, in years."""

    male: Years
    female: Years


class SurveyDetails(Section):
    """What is known of one survey besides its tables."""

    date: Date | None = None
    growth_rate: Growth | None = None
    residents: Persons | None = None
    uncovered: Persons = 0
    e0: LifeExpectancies | None = None
    group: str | None = Field(default=None, min_length=1)
    adjust_structure: Flag = True
    correct_first_rate: Flag = True


class Structure(Section):
    """How the age structure is adjusted."""

    method: Literal["stable", "arriaga", "carrier-farrag", "karup-king-newton", "none"] = "stable"
    adjusted: TableSource | None = None
    split: Literal["monotone", "sprague", "beers", "karup-king"] = "monotone"


class FertilitySettings(Section):
    """The fertility tables, and the choices of the P/F and Rele methods."""

    rates: TableSource | None = None
    parities: TableSource | None = None
    sex_ratio_at_birth: Annotated[float, within(80, 130, PER_100_GIRLS)] = 105
    age_at: Literal["interview", "birth"] = "interview"
    multipliers: Literal["coale-trussell", "brass"] = "coale-trussell"
    factor_ages: tuple[Literal[15, 20, 25, 30, 35, 40, 45], ...] = Field(
        default=(20, 25), min_length=1
    )
    rele: Literal["interpolated", "nearest"] = "interpolated"


class MortalitySettings(Section):
    """The mortality tables, and how life tables are made of them."""

    rates: TableSource | None = None
    adjusted_rates: TableSource | None = None
    adjusted_probabilities: TableSource | None = None
    child_survival: TableSource | None = None
    graduate: Flag = False
    model: Literal["west", "north", "east", "south"] = "west"
    life_table: Literal["standard", "trapezoid"] = "standard"
    final_age: Annotated[
        float, within(60, 110, msg("Give the mean age at death in the open group."))
    ] = 75
    closure: Closure | None = None

    @model_validator(mode="after")
    def _one_closure(self) -> Self:
        if self.closure and self.life_table == "trapezoid":
            problem = msg("Trapezoids are closed by final_age, not by closure.")
            raise InputError(problem, msg('Remove closure, or use life_table = "standard".'))
        return self


class SurveySettings(Section):
    """A survey study. The manual's page on survey studies describes each key.

    Examples
    --------
    >>> settings = SurveySettings(
    ...     format=1, kind="survey", title="A survey", population="population.csv",
    ...     reference_date=datetime.date(2020, 7, 1),
    ... )
    >>> settings.structure.method
    'stable'
    """

    format: Literal[1]
    kind: Literal["survey"]
    title: str = Field(min_length=1)
    reference_date: Date
    population: TableSource
    corrections: TableSource | None = None
    surveys: dict[str, SurveyDetails] = {}
    structure: Structure = Field(default_factory=Structure)
    fertility: FertilitySettings = Field(default_factory=FertilitySettings)
    mortality: MortalitySettings = Field(default_factory=MortalitySettings)
    report: ReportOptions = Field(default_factory=ReportOptions)

    @model_validator(mode="after")
    def _dates_near(self) -> Self:
        for name, survey in self.surveys.items():
            if survey.date and abs(survey.date.year - self.reference_date.year) > 25:
                raise ValueError(
                    msg(
                        "the survey {name!r} is over 25 years from reference_date, too far to be "
                        "moved with its structure fixed: check the two dates",
                        name,
                    )
                )
        return self
