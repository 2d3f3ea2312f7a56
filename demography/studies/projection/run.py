"""Run a projection study: its calibration, then each scenario, with notes on what needs care."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.errors import InputError
from demography.messages import msg
from demography.projection.calibration import Calibration, calibrate
from demography.projection.outcome import Outcome, project_plan
from demography.studies.fields import key_path, on_years
from demography.studies.notes import Notes
from demography.studies.projection.adjustment import date_factor
from demography.studies.projection.base import base_tables, check_size
from demography.studies.projection.cautions import interval_notes
from demography.studies.projection.compare import compared
from demography.studies.projection.doubt import with_spreads
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.needs import check_ages
from demography.studies.projection.plan import Made, make_plan
from demography.studies.projection.rates import at, needed
from demography.studies.projection.result import ProjectionResult, remark
from demography.studies.projection.settings import ProjectionSettings
from demography.studies.study import Study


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
    moved = date_factor(settings)
    pairs = {"total": (nation.frame() * moved, later.frame())}
    later = inputs.counts(given.areas) if given.areas else later
    if areas and later.areas != ["total"]:
        if odd := sorted({*areas.areas} ^ {*later.areas}):
            problem = msg(
                "The area {area!r} is in only one of this table and {file}.",
                odd[0],
                areas.path.name,
            )
            raise InputError(problem, msg("Give both the same areas."), file=later.path)
        pairs |= {area: (areas.frame(area) * moved, later.frame(area)) for area in areas.areas}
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


def _remarks(outcome: Outcome, years: Array) -> Iterator[tuple[str, str]]:
    """What needs care in a scenario, each with its area."""
    for area, unmet in zip(outcome.areas, outcome.indicators["unmet_emigration"], strict=True):
        if (short := unmet > 1e-6).any():
            yield (
                area,
                msg(
                    "Emigration empties some cohorts from {year}. The emigrants who do not "
                    "exist are left out, and counted in the indicator unmet_emigration.",
                    years[short][0],
                ),
            )
    if not (areas := outcome.plan.areas):
        return
    totals, base = outcome.indicators["population"], outcome.plan.base
    if outcome.rates != outcome.stated:
        yield (
            "",
            msg(
                "Areas are held to their region's fertility and mortality where it has its own. "
                "Their rates are shown after that, beside those assumed."
            ),
        )
    if (stated := outcome.indicators.get("urban_share_assumed")) is not None:
        for row in np.flatnonzero(
            (np.abs(stated - outcome.indicators["urban_share"]) > 0.005).any(axis=1)
        ):
            yield (
                outcome.areas[row],
                msg("The urban share that is stated is changed, so that the areas add up."),
            )
    if areas.coherent:
        if (gap := np.abs(areas.base.sum(axis=0) - base).sum() / base.sum()) > 0.001:
            yield (
                "",
                msg(
                    "The areas' table differs from the nation's by {gap:.1%} of the people, "
                    "age by age, and is scaled to it.",
                    gap,
                ),
            )
        if outcome.scaling:
            yield (
                "",
                msg(
                    "Areas with their own assumptions are scaled to the total every year, births "
                    "and deaths included. Their rates are shown after that scaling, beside those "
                    "assumed."
                ),
            )
        if areas.migration:
            yield (
                "",
                msg(
                    "The areas' migrants from abroad are shown as assumed. Their difference from "
                    "the total's is shared among all the areas, in the indicator adjustment."
                ),
            )
    elif areas.own_table and totals[-1, -1] > 0:
        yield (
            "",
            msg(
                "The areas are projected apart from the total, and do not add up to it: "
                "their sum differs by {gap:+.2%} in {year}.",
                totals[outcome.finest, -1].sum() / totals[-1, -1] - 1,
                years[-1],
            ),
        )


def history(study: Study[ProjectionSettings]) -> ProjectionSettings:
    """The study's own keys, with its first scenario's where those leave the rates unstated."""
    own, first = study.settings, next(iter(study.scenarios.values()))
    births, deaths = own.fertility, own.mortality
    tables = (deaths.model or deaths.under_five) and deaths.e0.male and deaths.e0.female
    whole = {"fertility": births.tfr or births.determinants, "mortality": deaths.rates or tables}
    return own.model_copy(
        update={k: getattr(first, k) for k, stated in whole.items() if not stated}
    )


def run_projection(
    study: Study[ProjectionSettings],
    names: Sequence[str],
    draws: int,
    seed: int,
    read: Inputs | None = None,
) -> ProjectionResult:
    """Run the named scenarios of what `load_study` returned.

    Runs of one folder that need no notes may share the tables that have been `read`.
    """
    settings, notes = study.settings, Notes()
    years: Array = np.array(range(settings.base_year, settings.end_year + 1))
    inputs = read or Inputs(study.folder, years, notes)
    outcomes: dict[str, Outcome] = {}
    made: dict[str, Made] = {}
    name = ""
    try:
        tables = [base_tables(study.scenarios[each], inputs)[1] for each in names]
        areas = [[*table.areas, *{*table.parents.values()}] if table else [] for table in tables]
        check_size(max(1, *map(len, areas)), len(years) - 1, len(names))
        if any({*each} != {*areas[0]} for each in areas):
            raise InputError(
                msg("The scenarios have different areas."), msg("Give them all the same.")
            )
        fits = calibrations(settings, inputs)
        for name in names:
            made[name] = make_plan(study.scenarios[name], inputs, fits, history(study))
            plan = made[name].plan
            for group, given in settings.target_groups.items():
                check_ages(given.ages, plan.open_age, key_path("target_groups", group))
            outcomes[name] = project_plan(plan)
    except InputError as error:
        if not error.file and name and settings.scenarios:
            error.place = (
                msg("scenario {name}, {place}", name, error.place)
                if error.place
                else msg("scenario {name}", name)
            )
        error.file = error.file or study.path
        raise
    remark({name: _remarks(outcome, years) for name, outcome in outcomes.items()}, notes)
    gaps = (
        compared(settings.compare, outcomes, made[name].places, inputs)
        if settings.compare
        else None
    )
    study = with_spreads(study, outcomes)
    result = ProjectionResult(study, outcomes, fits, notes.lines(), made=made, gaps=gaps)
    return with_draws(result, draws, seed)


def with_draws(result: ProjectionResult, draws: int, seed: int) -> ProjectionResult:
    """A result that was run without draws, with them. The two share their arrays."""
    notes = Notes()
    if draws:
        text = msg(
            "The intervals are conditional on their spreads, and on the assumptions being the "
            "middle of what may happen. They cannot be relied on in a war or a like disaster."
        )
        rule = msg("Four errors in five are less than 1.28 times their spread.")
        notes.add("", text + " " + rule)
        own = result.study.scenarios
        said = interval_notes({n: (x, own[n].uncertainty) for n, x in result._outcomes.items()})
        remark({name: [("", text) for text in its] for name, its in said.items()}, notes)
    if 0 < draws < 500:
        notes.add(
            "", msg("With fewer than 500 draws, the intervals' ends change much with the seed.")
        )
    given = result.study, result._outcomes, result.calibrations, [*result._notes, *notes.lines()]
    return ProjectionResult(*given, int(draws), int(seed), result._made, result._gaps)
