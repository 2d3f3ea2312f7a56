"""The spreads that a scenario's draws use, where each comes from, and how they have fared."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from math import hypot
from typing import Any, TypeVar

import pandas as pd
from pydantic import BaseModel

from demography import resources
from demography.messages import joined, msg
from demography.projection.assumptions import Plan
from demography.projection.deviations import Doubt, Spreads, room_to_stray, widening
from demography.projection.outcome import Outcome
from demography.projection.spreads import (
    OF_THE_BASE,
    SMALLEST,
    Fit,
    Measured,
    indices,
    measured,
    shipped,
)
from demography.studies.projection.settings import ProjectionSettings, Uncertainty
from demography.studies.study import Study

Model = TypeVar("Model", bound=BaseModel)
# The keys that have a measured default, with the measured spreads that each replaces if stated.
PARTS = {
    "base_count": ("base_count", "base_children", "base_old"),
    "base_tfr": ("base_tfr",),
    "base_e0": ("base_e0",),
    "tfr": ("tfr_walk", "tfr_trend"),
    "e0": ("e0_walk", "e0_trend"),
    "migration": ("migration",),
}


def _measured(
    outcome: Outcome, given: Uncertainty, held: Collection[str] = (), fit: Fit | None = None
) -> Measured:
    found = measured(indices(outcome.indicators), fit or shipped(), given.data_quality)
    gone = PARTS.keys() & {*given.model_fields_set, *held}
    return found._replace(**{part: 0 for key in gone for part in PARTS[key]})


def doubt(
    outcome: Outcome, plan: Plan, given: Uncertainty, held: Collection[str], fit: Fit | None = None
) -> Doubt:
    """The spreads of an outcome's `plan`, perhaps without its areas. Those `held` are zero."""
    zero = {*held, *PARTS.keys() - given.model_fields_set}
    stated = Spreads(*(0 if key in zero else getattr(given, key) for key in Spreads._fields))
    usual = _measured(outcome, given, held, fit)
    return Doubt(stated, usual, room_to_stray(plan), widening(plan, given.area_correlation))


def _rows(outcome: Outcome, given: Uncertainty) -> dict[str, tuple[float, str]]:
    usual, plan, rows = _measured(outcome, given), outcome.plan, {}
    for key, parts in PARTS.items():
        if key in given.model_fields_set:
            rows[key] = getattr(given, key), "stated"
            continue
        values = {part: getattr(usual, part) for part in parts}
        if f"{key}_walk" in values:
            values = {key: hypot(*values.values()), parts[1]: values[parts[1]]}
        source = "judgement" if key in OF_THE_BASE and given.data_quality != "usual" else "measured"
        rows |= {name: (value, source) for name, value in values.items()}
    others = {
        "area_correlation": plan.areas,
        "area_share": plan.areas and not plan.areas.rates,
        "urban_share": plan.urban,
    }
    return rows | {
        key: (getattr(given, key), "stated" if key in given.model_fields_set else "judgement")
        for key in others
        if others[key]
    }


def spreads_used(outcome: Outcome, given: Uncertainty) -> pd.DataFrame:
    """Each spread that plays a part, with its value and its source."""
    table = pd.DataFrame.from_dict(_rows(outcome, given), "index", columns=["value", "source"])
    return table.rename_axis("spread")


def _with(model: Model, **values: object) -> Model:
    """A copy with other values, which does not count them as stated."""
    copy = model.model_copy()
    vars(copy).update(values)
    return copy


def with_spreads(
    study: Study[ProjectionSettings], outcomes: Mapping[str, Outcome]
) -> Study[ProjectionSettings]:
    """The study with the spreads that are used, for whoever reads them from its settings."""

    def filled(settings: ProjectionSettings, outcome: Outcome) -> ProjectionSettings:
        rows = _rows(outcome, settings.uncertainty)
        used = _with(settings.uncertainty, **{key: rows[key][0] for key in PARTS})
        return _with(settings, uncertainty=used)

    ran = {name: filled(study.scenarios[name], outcome) for name, outcome in outcomes.items()}
    settings = filled(study.settings, next(iter(outcomes.values())))
    return replace(study, settings=settings, scenarios={**study.scenarios, **ran})


def spreads_note(outcome: Outcome, given: Uncertainty) -> str:
    """A sentence that lists the spreads by their source."""
    rows = _rows(outcome, given).items()
    sentences = []
    for source, say in {
        "stated": msg("Spreads that the study states"),
        "measured": msg("Spreads measured on past forecasts, at this study's levels"),
        "judgement": msg("Spreads that rest on judgement"),
    }.items():
        named = [
            msg("{key} = {value:g}", key, float(f"{value:.3g}"))
            for key, (value, its) in rows
            if its == source
        ]
        sentences += [msg("{kind}: {spreads}.", say, joined("; ", named))] * bool(named)
    return joined(" ", sentences)


def _record(series: str) -> dict[Hashable, Any]:
    table = resources.constants("spreads_coverage").set_index("series")
    table = table.query("group == 'All' and quantity == 'population' and spreads == 'measured'")
    return table.loc[series].to_dict()


def track_record(years: int) -> str:
    """How the default intervals of the total have fared, for a projection of so many years."""
    near, far = _record("un"), _record("rule")
    text = msg(
        "With the default spreads, on the United Nations' past forecasts for {countries} countries "
        "and up to {years} years ahead, the 80% interval held the total population in {held:.0%} "
        "of cases and the 95% interval in {wider:.0%}.",
        *(near[key] for key in ("countries", "years", "in_80", "in_95")),
    )
    if years > near["years"]:
        text += msg(
            " Further ahead, to {years} years, the only test is on forecasts made by a simple "
            "rule, where they held it in {held:.0%} and {wider:.0%}.",
            *(far[key] for key in ("years", "in_80", "in_95")),
        )
    if years > far["years"]:
        text += msg(" Beyond that they are untested.")
    return text


def coverage(outcome: Outcome, given: Uncertainty) -> str:
    """What has been measured of a scenario's intervals, and what has not."""
    own = given.model_fields_set & PARTS.keys() or given.start_year or given.data_quality != "usual"
    people = outcome.indicators["population"][-1]
    sentences = {
        track_record(len(people) - 1): True,
        msg(
            "This study has its own settings of uncertainty, so that record does not "
            "apply to its intervals, whose coverage has not been measured."
        ): own,
        msg(
            "This projection has no net migration. When that of the United Nations' forecasts is "
            "left out, the 80% interval holds the total in only {held:.0%} of cases.",
            _record("simple")["in_80"],
        ): not own and abs(outcome.indicators["net_migration"][-1, 1:]).max() < 0.5,
        msg("The test had hardly any population under a million, as this one is."): (
            not own and people[0] < SMALLEST
        ),
        msg(
            "For parts of the territory, the spreads are judgement and the intervals are untested."
        ): outcome.plan.areas or outcome.plan.urban,
    }
    return joined(" ", (text for text, holds in sentences.items() if holds))
