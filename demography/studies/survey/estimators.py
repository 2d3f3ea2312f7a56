"""The estimators of a survey study. A new method is a function, and a line of `ESTIMATORS`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from demography.messages import Message, msg
from demography.studies.survey import indicators as of
from demography.studies.survey.profiles import Profile
from demography.studies.survey.settings import SurveySettings


class Need(NamedTuple):
    """Some inputs. An area pools its surveys that pass the first of the `tests` that any passes."""

    subject: Message
    tests: tuple[Callable[[Profile], object], ...]


STRUCTURE = Need(msg("size and structure"), (bool,))
FERTILITY = Need(msg("births and fertility"), (lambda part: part.fertility,))
MORTALITY = Need(msg("deaths and mortality"), (lambda part: part.mortality,))
GROWTH = Need(
    msg("growth and net reproduction"),
    (
        lambda part: part.mortality and part.fertility,
        lambda part: part.mortality and part.growth_rate is not None,
    ),
)


class Estimator(NamedTuple):
    """A method. If it refuses its inputs, it is skipped with a note, unless it is `required`.

    `indicators` names, with spaces between them, those of its values that go into the results.
    """

    name: Message
    needs: Need
    computation: Callable[[Profile, SurveySettings], of.Values]
    indicators: str
    required: bool = False


def _life_table(sex: str) -> Iterator[Estimator]:
    measures = ("e0", "median_age_at_death", "infant_mortality", "under_five_mortality")
    names = " ".join(measures if sex == "both" else (f"{m}_{sex}" for m in (*measures, "cdr")))
    yield Estimator(msg("The life table"), MORTALITY, partial(of.life_table, sex), names, True)
    if sex != "both":
        yield Estimator(
            msg("The model level"), MORTALITY, partial(of.level, sex), f"model_level_{sex}"
        )


_BIRTHS = "population_with_fertility births cbr tfr grr mean_age_at_childbearing"
_NET = "nrr lotka_r generation_length nrr_approximate lotka_r_approximate"
_PAST = "cbr_0_4 cbr_5_9 cbr_0_9 tfr_0_4 tfr_5_9 tfr_0_9"

ESTIMATORS = [
    Estimator(msg("Population"), STRUCTURE, of.size, "population sex_ratio", True),
    Estimator(msg("The age-sex accuracy index"), STRUCTURE, of.accuracy, "age_sex_accuracy"),
    Estimator(msg("Measuring age heaping"), STRUCTURE, of.heaping, "whipple myers"),
    Estimator(msg("Fertility"), FERTILITY, of.births, _BIRTHS, True),
    Estimator(msg("The general fertility rate"), FERTILITY, of.general, "gfr standardised_cbr"),
    Estimator(msg("Deaths"), MORTALITY, of.deaths, "population_with_mortality deaths cdr", True),
    *(each for sex in ("male", "female", "both") for each in _life_table(sex)),
    Estimator(msg("Rele's method"), MORTALITY, of.by_rele, "grr_rele nrr_rele"),
    Estimator(msg("Thomson's index"), MORTALITY, of.by_thomson, "nrr_thomson"),
    Estimator(msg("Growth rate"), GROWTH, of.growth, "growth_rate natural_increase", True),
    Estimator(msg("Net reproduction"), GROWTH, of.reproduction, _NET),
    Estimator(msg("Reverse survival"), GROWTH, of.past_fertility, _PAST),
]
