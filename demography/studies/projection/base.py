"""The census as counted, by single age, for the nation and its areas."""

import numpy as np

from demography.ages.schedules import Array, by_age
from demography.ages.splitting import split_ages, split_array
from demography.errors import InputError
from demography.messages import msg
from demography.studies.projection.inputs import Counts, Inputs
from demography.studies.projection.margins import raked_areas
from demography.studies.projection.places import Places
from demography.studies.projection.settings import ProjectionSettings

MOST_AREAS, MOST_CELLS = 2_000, 500_000


def base_tables(settings: ProjectionSettings, inputs: Inputs) -> tuple[Counts, Counts | None]:
    """The nation's table and that of the areas, which is the same one unless [areas] names one."""
    given = settings.areas
    apart = bool(given.population or given.by_age or given.by_sex)
    areas = nation = inputs.counts(settings.population, None if apart else given.parent)
    if given.population:
        areas = inputs.counts(given.population, given.parent)
    elif apart:
        key = "raked", *map(repr, (settings.population, given.by_age, given.by_sex, given.parent))
        areas = inputs.once(lambda: raked_areas(given, nation, inputs), *key)
    if areas.areas != ["total"]:
        return nation, areas
    if apart or given.own or given.assumptions or given.flows or given.method == "ratio":
        mend = msg("Add a column of areas, or remove [areas] from the study.")
        raise InputError(msg("The table has no areas."), mend, file=areas.path)
    return nation, None


def places_of(table: Counts, settings: ProjectionSettings, inputs: Inputs) -> Places:
    """The table's areas and regions, with a note on any level that is left unused."""
    for heading in table.levels:
        text = msg(
            '{file}: the column "{heading}" seems to group the areas, but is not used. For results '
            'at that level, set areas.parent = "{heading}".',
            table.path.name,
            heading,
        )
        inputs.notes.add("", text)
    return Places(table.areas, table.parents, settings.areas.parent or "", inputs.notes)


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


def single_ages(counts: Counts, method: str, inputs: Inputs, *, gate: bool = True) -> Array:
    """The table by area, sex and single age, up to its own open group.

    Counts that we have made ourselves need not pass the `gate`.
    """

    def make() -> Array:
        if (np.diff(counts.ages) == 1).all():
            return counts.values
        single = np.empty((*counts.values.shape[:2], counts.ages[-1] + 1))
        for area, sex in np.ndindex(single.shape[:2]):
            try:
                with inputs.notes.step(counts.areas[area], msg("Splitting ages")):
                    values = counts.values[area, sex]
                    single[area, sex] = (
                        split_ages(by_age(values, counts.ages), method)
                        if gate
                        else split_array(counts.ages.astype(float), values, method)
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
