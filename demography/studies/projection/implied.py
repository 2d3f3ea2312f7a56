"""A study's calibration: the rates that it leaves out, fitted to a later age-sex table."""

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES
from demography.errors import InputError
from demography.messages import msg
from demography.projection.calibration import Calibration, calibrate
from demography.studies.fields import on_years
from demography.studies.projection.base import base_tables
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.rates import at, needed
from demography.studies.projection.settings import Fertility, Mortality, ProjectionSettings


def calibrations(settings: ProjectionSettings, inputs: Inputs) -> dict[str, Calibration]:
    """The fit of the total, and of each area if the later table has areas."""
    if not (given := settings.calibration):
        return {}
    fertility, mortality = settings.fertility, settings.mortality
    if settings.migration or fertility.determinants or mortality.rates or mortality.hiv:
        raise InputError(
            msg(
                "The fitted rates already hold the effects of migration, determinants, death rates "
                "and HIV, which would be counted twice."
            ),
            msg("Remove those, or move them into a scenario."),
            place="calibration",
        )
    model = needed(mortality.model, "mortality.model", msg("Name the family to fit."))
    steps = np.arange(settings.base_year, given.year) + 1
    stated = {"tfr": fertility.tfr, "sex_ratio_at_birth": fertility.sex_ratio_at_birth}
    stated |= {f"e0_{sex}": getattr(mortality.e0, sex) for sex in SEXES}
    fixed = {k: float(on_years(v, steps).mean()) for k, v in stated.items() if v is not None}
    if fixed.keys() - {"sex_ratio_at_birth"}:
        inputs.notes.add(
            "",
            msg(
                "The fit holds the rates that the study gives, and bends the others to make up for "
                "them. To try another future on the same fit, give those rates in a scenario."
            ),
        )
    pattern: str | pd.Series = fertility.age_pattern
    if not isinstance(pattern, str):
        pattern = pd.Series(inputs.fertility_shares(pattern, 81)[1 : len(steps) + 1].mean(axis=0))

    nation, areas = base_tables(settings, inputs)
    later = inputs.counts(given.population)
    pairs = {"total": (nation.frame(), later.frame())}
    later = inputs.counts(given.areas) if given.areas else later
    if areas and later.areas != ["total"]:
        if odd := sorted({*areas.areas} ^ {*later.areas}):
            problem = msg(
                "The area {area!r} is in only one of this table and {file}.",
                odd[0],
                areas.path.name,
            )
            raise InputError(problem, msg("Give both the same areas."), file=later.path)
        pairs |= {area: (areas.frame(area), later.frame(area)) for area in areas.areas}
    fits = {}
    for area, tables in pairs.items():
        with at("calibration" if area == "total" else f"calibration, {area}"):
            fits[area] = calibrate(
                *tables,
                years=len(steps),
                model=model,
                age_pattern=pattern,
                fixed=fixed,
                split=settings.split,
            )
        for caution in fits[area].cautions:
            inputs.notes.add("" if caution in fits["total"].cautions else area, caution)
    return fits


def filled(
    fertility: Fertility, mortality: Mortality, fit: Calibration, year: int
) -> tuple[Fertility, Mortality]:
    """The settings, with the fitted values wherever they give none."""
    found = fit.estimates.to_dict()
    missing = ["sex_ratio_at_birth"] + ([] if fertility.determinants else ["tfr"])
    births = {name: found[name] for name in missing if getattr(fertility, name) is None}
    e0 = {sex: {year: found[f"e0_{sex}"]} for sex, stated in mortality.e0 if stated is None}
    return (
        fertility.model_copy(update=births),
        mortality.model_copy(update={"e0": mortality.e0.model_copy(update=e0)}),
    )
