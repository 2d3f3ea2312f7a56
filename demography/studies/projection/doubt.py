"""The spreads that a scenario's draws use, and where each comes from."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from math import hypot
from typing import TypeVar

import pandas as pd
from pydantic import BaseModel

from demography.projection.assumptions import Plan
from demography.projection.deviations import Doubt, Spreads, room_to_stray, widening
from demography.projection.outcome import Outcome
from demography.projection.spreads import OF_THE_BASE, Fit, Measured, indices, measured, shipped
from demography.studies.projection.settings import ProjectionSettings, Uncertainty
from demography.studies.study import Study

Model = TypeVar("Model", bound=BaseModel)
# The keys that have a measured default, with the measured spreads that each replaces if stated.
# A stated base_count has always been the whole error of the base, at every age alike.
PARTS = {
    "base_count": ("base_count", "base_children", "base_old"),
    "base_children": ("base_children",),
    "base_old": ("base_old",),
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
    zero |= {part for key in held for part in PARTS.get(key, ())}
    stated = Spreads(*(0 if key in zero else getattr(given, key) for key in Spreads._fields))
    usual = _measured(outcome, given, held, fit)
    return Doubt(stated, usual, room_to_stray(plan), widening(plan, given.area_correlation))


def spread_rows(outcome: Outcome, given: Uncertainty) -> dict[str, tuple[float, str]]:
    """Each spread that plays a part, with its value and its source."""
    usual, plan, rows = _measured(outcome, given), outcome.plan, {}
    for key, parts in PARTS.items():
        if key in given.model_fields_set:
            rows[key] = getattr(given, key), "stated"
            continue
        if f"{key}_walk" in parts:
            walk, trend = (getattr(usual, part) for part in parts)
            values = {key: hypot(walk, trend), parts[1]: trend}
        elif not (values := {key: getattr(usual, key)})[key]:
            continue  # another key has replaced it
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
    """The `spread_rows` as a table."""
    rows = spread_rows(outcome, given)
    return pd.DataFrame.from_dict(rows, "index", columns=["value", "source"]).rename_axis("spread")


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
        rows = spread_rows(outcome, settings.uncertainty)
        used = _with(settings.uncertainty, **{k: rows[k][0] if k in rows else 0 for k in PARTS})
        return _with(settings, uncertainty=used)

    ran = {name: filled(study.scenarios[name], outcome) for name, outcome in outcomes.items()}
    settings = filled(study.settings, next(iter(outcomes.values())))
    return replace(study, settings=settings, scenarios={**study.scenarios, **ran})
