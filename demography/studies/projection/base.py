"""The base population: at mid-year, by single age, for the nation and its areas."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from demography.ages.pooling import move_to_date
from demography.ages.schedules import Array, by_age
from demography.ages.splitting import split_ages
from demography.errors import InputError
from demography.messages import msg
from demography.reading.source import TableSource
from demography.studies.projection.inputs import Counts, Inputs
from demography.studies.projection.settings import ProjectionSettings

MOST_AREAS, MOST_CELLS = 2_000, 500_000


def at_mid_year(source: TableSource, settings: ProjectionSettings, inputs: Inputs) -> Counts:
    """A table of the census, moved to 1 July of the base year if the census has a date."""
    counts = inputs.counts(source)
    if not (census := settings.census):
        return counts
    end = date(settings.base_year, 7, 1)
    factor = move_to_date(pd.Series([1.0]), census.growth_rate, start=census.date, end=end).iloc[0]
    return replace(counts, values=counts.values * factor)


def base_tables(settings: ProjectionSettings, inputs: Inputs) -> tuple[Counts, Counts | None]:
    """The nation's table and that of the areas, which is the same one unless [areas] names one."""
    nation = at_mid_year(settings.population, settings, inputs)
    source = settings.areas.population
    areas = at_mid_year(source, settings, inputs) if source else nation
    if areas.areas != ["total"]:
        return nation, areas
    if source or settings.areas.own or settings.areas.method == "ratio":
        mend = msg("Add a column of areas, or remove [areas] from the study.")
        raise InputError(msg("The table has no areas."), mend, file=areas.path)
    return nation, None


def check_size(areas: int, years: int, scenarios: int) -> None:
    """Refuse a study that would exhaust an ordinary computer."""
    if areas > MOST_AREAS:
        raise InputError(
            msg("There are {areas:,} areas.", areas),
            msg("Keep to {most_areas:,} in one study.", MOST_AREAS),
        )
    if areas * years * scenarios > MOST_CELLS:
        raise InputError(
            msg(
                "Areas × years × scenarios is {areas:,} × {years} × {scenarios}.",
                areas,
                years,
                scenarios,
            ),
            msg(
                "Keep the product to {most_cells:,}: shorten the projection, or divide the study.",
                MOST_CELLS,
            ),
        )


def single_ages(counts: Counts, method: str, inputs: Inputs) -> Array:
    """The table by area, sex and single age, up to its own open group."""

    def make() -> Array:
        if (np.diff(counts.ages) == 1).all():
            return counts.values
        single = np.empty((*counts.values.shape[:2], counts.ages[-1] + 1))
        for area, sex in np.ndindex(single.shape[:2]):
            try:
                with inputs.notes.step(counts.areas[area], msg("Splitting ages")):
                    single[area, sex] = split_ages(
                        by_age(counts.values[area, sex], counts.ages), method
                    )
            except InputError as error:
                mend = msg('Set split = "monotone" in the study.')
                raise InputError(error.problem, mend, file=counts.path) from None
        if single.min() < 0:
            area, _, age = np.unravel_index(single.argmin(), single.shape)
            raise InputError(
                msg(
                    "The {method} split gives a negative count at age {age} in {area}.",
                    method,
                    age,
                    counts.areas[area],
                ),
                msg('Use "monotone", which never does.'),
                place="split",
            )
        return single

    return inputs.once(make, "single", method, counts.ages.tobytes(), counts.values.tobytes())
