"""An area's population, fertility and mortality under one scenario, and how areas pool."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from demography.studies.survey.fertility import Fertility, pool_fertility
from demography.studies.survey.mortality import Mortality, pool_mortality
from demography.studies.survey.settings import SurveySettings
from demography.studies.survey.structure import five_years, pool_populations


@dataclass(frozen=True)
class Profile:
    """A population and its rates. `stated_growth` is a rate that the study gives for it."""

    population: pd.DataFrame
    five_years: pd.DataFrame
    fertility: Fertility | None
    mortality: Mortality | None
    stated_growth: float | None = None

    @cached_property
    def size(self) -> float:
        """All persons."""
        return float(self.population.to_numpy().sum())

    @property
    def natural_increase(self) -> float | None:
        """Births less deaths, per person."""
        if not (self.fertility and self.mortality):
            return None
        deaths = self.mortality.deaths.to_numpy().sum()
        return float(self.fertility.births.values.sum() - deaths) / self.size

    @property
    def growth_rate(self) -> float | None:
        """The stated rate, or else natural increase."""
        return self.natural_increase if self.stated_growth is None else self.stated_growth


def profile(
    population: pd.DataFrame,
    fertility: Fertility | None,
    mortality: Mortality | None,
    settings: SurveySettings,
    stated_growth: float | None = None,
) -> Profile:
    """The profile of one survey."""
    groups = five_years(population, settings.structure.split)
    return Profile(population, groups, fertility, mortality, stated_growth)


def pool(parts: Sequence[Profile], settings: SurveySettings) -> Profile:
    """Several surveys as one. It has fertility, mortality or growth only if each of them has."""
    if len(parts) == 1:
        return parts[0]
    split = settings.structure.split
    births = [part.fertility for part in parts if part.fertility]
    deaths = [part.mortality for part in parts if part.mortality]
    rates = [part.growth_rate for part in parts if part.growth_rate is not None]
    sizes = [part.size for part in parts]
    females = [part.population["female"] for part in parts]
    return Profile(
        pool_populations([part.population for part in parts], split),
        pool_populations([part.five_years for part in parts], split),
        pool_fertility(births, females) if len(births) == len(parts) else None,
        pool_mortality(deaths, settings) if len(deaths) == len(parts) else None,
        float(np.average(rates, weights=sizes)) if len(rates) == len(parts) else None,
    )
