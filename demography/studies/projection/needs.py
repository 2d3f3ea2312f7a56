"""Derived quantities: people, times a rate, over a norm."""

import numpy as np

from demography.ages.schedules import SEXES, Array, age_range
from demography.errors import InputError
from demography.messages import msg
from demography.reading.source import TableSource
from demography.studies.fields import key_path, on_years
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.labelled import by_labels
from demography.studies.projection.limits import NORMS, USES
from demography.studies.projection.places import Places
from demography.studies.projection.rates import at
from demography.studies.projection.settings import Derived


def check_ages(label: str, open_age: int, place: str) -> None:
    """Refuse a range of ages that the results cannot count."""
    first, last = age_range(label)
    if (first if last is None else last + 1) > open_age:
        raise InputError(
            msg("The ages {ages} cut the population's open group, {open_age}+.", label, open_age),
            msg("Change them, or give the population to an older age."),
            place=place,
        )


def _weights(given: Derived, places: Places, inputs: Inputs, open_age: int, ages: int) -> Array:
    first, last = age_range(given.ages)
    wanted = np.zeros((2, ages), bool)
    sexes = SEXES.index(given.sex) if given.sex else slice(None)
    wanted[sexes, first : None if last is None else last + 1] = True
    parts = []
    for name, stated, limits in (("rate", given.rate, USES), ("per", given.per, NORMS)):
        if isinstance(stated, TableSource):
            parts.append(values := by_labels(stated, name, limits, places, inputs, wanted))
            if (np.ptp(values[..., open_age:] * wanted[:, open_age:], axis=-1) > 0).any():
                problem = msg("Its ages cut the population's open group, {open_age}+.", open_age)
                mend = msg("Change them, or give the population to an older age.")
                raise InputError(problem, mend, file=inputs.folder / stated.file)
        else:
            parts.append(on_years(stated, inputs.years)[None, :, None, None])
    if (most := (parts[0] * wanted)[..., 5:].max()) > 2:
        text = msg(
            "A derived quantity for ages {ages} has a rate of {rate:.3g} for each person. If that "
            "is a percentage, give it as a proportion.",
            *(given.ages, most),
        )
        inputs.notes.add("", text)
    return wanted * parts[0] / np.where(wanted, parts[1], 1)


def needs(
    derived: dict[str, Derived], places: Places, inputs: Inputs, open_age: int, ages: int
) -> dict[str, Array]:
    """What one person adds to each quantity, by area (or one for all), year, sex and age."""
    found = {}
    for name, given in derived.items():
        check_ages(given.ages, open_age, place := key_path("derived", name))
        with at(place):
            found[name] = inputs.once(
                lambda given=given: _weights(given, places, inputs, open_age, ages),  # type: ignore[misc]
                *("need", repr(given), open_age, tuple(places.areas)),
            )
    return found
