"""Run a study at every position of the explorer's sliders, and pack the results small."""

from dataclasses import replace
from itertools import product
from os import PathLike
from typing import Any, cast

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array, age_labels
from demography.errors import InputError
from demography.messages import msg
from demography.publish.exhibits.exploring.page import packed
from demography.studies import ProjectionResult, load_study, run_study
from demography.studies.projection.run import history
from demography.studies.projection.settings import ProjectionSettings
from demography.studies.projection.sources import sources
from demography.studies.running import AnyStudy
from demography.studies.study import Study

TFR_STEPS = (-1, -0.5, 0, 0.5, 1)
E0_STEPS = (-6, -3, 0, 3, 6)


def _assumed(result: ProjectionResult, scenario: str) -> dict[str, pd.DataFrame]:
    """The paths of the total, and of each area that has rates."""
    paths: dict[str, pd.DataFrame] = {}
    for area in result.areas[::-1]:
        found = result.indicators(scenario=scenario, area=area)
        found = found.assign(
            **{
                key.removesuffix("_assumed"): found[key]
                for key in found
                if key.endswith("_assumed")
            }
        )
        if "tfr" in found:
            e0 = {sex: found.get(f"e0_without_aids_{sex}", found[f"e0_{sex}"]) for sex in SEXES}
            paths[area] = found[["tfr", "sex_ratio_at_birth"]].assign(**e0)
    return paths


def _stated(result: ProjectionResult, scenario: str) -> set[tuple[str, str]]:
    """Each area with what it has of its own, such as ``fertility``."""
    own = sources(result, scenario)[["area", "subject"]].itertuples(index=False, name=None)
    return {*own, *product(["total", *result.calibrations], ("fertility", "mortality"))}


def _shifted(
    paths: dict[str, pd.DataFrame], stated: set[tuple[str, str]], tfr: float, e0: float
) -> dict[str, Any]:
    """Overrides that bend every path by an amount that grows evenly to the last year.

    Only what is `stated` is given anew: a region that stated more would hold its districts to it.
    """
    own = {}
    for area, path in paths.items():
        ramp = np.linspace(0, 1, len(path))
        moved = {
            "fertility": {
                "tfr": (path.tfr + tfr * ramp).to_dict(),
                "sex_ratio_at_birth": path.sex_ratio_at_birth.to_dict(),
            },
            "mortality": {"e0": {sex: (path[sex] + e0 * ramp).to_dict() for sex in SEXES}},
        }
        own[area] = {key: each for key, each in moved.items() if (area, key) in stated}
        if area != "total":
            relative = dict.fromkeys(("tfr", "e0", "e0_male", "e0_female"))
            own[area] |= {"ratio": relative, "difference": relative}
    return own.pop("total") | {"calibration": None, "areas": {"own": own}}


def _overridden(study: str | PathLike[str], overrides: dict[str, Any]) -> AnyStudy:
    """The study with another future. Its past, from which children are rebuilt, is kept."""
    before = cast(Study[ProjectionSettings], load_study(study))
    after, census = load_study(study, overrides=overrides), before.settings.census
    return replace(after, settings=history(before)) if census and census.children else after


def _cells(result: ProjectionResult, tables: dict[str, pd.DataFrame]) -> Array:
    """By area and year: males and females in five-year groups, the total, the target groups."""
    shape = len(result.areas), len(result.years)
    people = tables["population"].population.to_numpy().reshape(*shape, 2, -1)
    pyramid = np.add.reduceat(people, np.arange(0, people.shape[-1], 5), axis=-1)
    parts = [pyramid, people.sum(axis=(2, 3))]
    if "target_groups" in tables:
        parts.append(tables["target_groups"].population.to_numpy())
    return np.concatenate([part.reshape(*shape, -1) for part in parts], axis=-1)


def _effective(result: ProjectionResult, indicators: pd.DataFrame) -> Array:
    """By area, the last year's fertility and life expectancies; the total's if it has none."""
    names = ["tfr", *(f"e0_{sex}" for sex in SEXES)]
    last = indicators[indicators["year"] == result.years[-1]]
    found = last.pivot(index="area", columns="indicator", values="value").reindex(result.areas)
    return found[names].fillna(found.loc["total", names]).to_numpy(float)


def _packed(counts: Array) -> str:
    """Whole numbers by fertility, e0, area, cell and year, as differences along the smooth axes."""
    values = counts.astype(np.int32)
    for axis in (0, 1, 4):
        values = np.diff(values, axis=axis, prepend=0)
    unsigned = np.where(values < 0, -2 * values - 1, 2 * values).astype("<u4")
    planes = unsigned.reshape(-1, 1).view(np.uint8).T
    return packed(planes.tobytes())


def study_grid(study: str | PathLike[str]) -> dict[str, Any]:
    """All that the explorer shows of a study. Counts are rounded to each area's `units`."""
    result = run_study(study)
    if not isinstance(result, ProjectionResult) or any(
        settings.mortality.rates for settings in result.study.scenarios.values()
    ):
        mend = msg("Give a projection whose mortality is a model and e0.")
        raise InputError(msg("The sliders cannot move this study."), mend, file=result.study.path)
    sizes = [max(result.population(area=area).iloc[0], 1) for area in result.areas]
    digits = [4] * (len(sizes) - 1) + [5]  # kept of each area's base population, and the total's
    units = 10 ** np.maximum(np.floor(np.log10(sizes)) + 1 - digits, 0)
    scenarios = []
    for name in result.scenarios:
        paths, runs, effective = _assumed(result, name), [], []
        stated = _stated(result, name)
        for steps in product(TFR_STEPS, E0_STEPS):
            moved = _overridden(study, _shifted(paths, stated, *steps))
            run = cast(ProjectionResult, run_study(moved, scenarios=[name]))
            tables = run.tables()
            runs.append(_cells(run, tables))
            effective.append(_effective(run, tables["indicators"]).round(4).tolist())
        counts = np.reshape(runs, (len(TFR_STEPS), len(E0_STEPS), *runs[0].shape)).swapaxes(-1, -2)
        last = [paths.get(area, paths["total"]).iloc[-1] for area in result.areas]
        scenarios.append(
            {
                "name": name,
                "final": [each[["tfr", *SEXES]].round(4).to_list() for each in last],
                "effective": effective,
                "counts": _packed(np.round(counts / units[:, None, None])),
            }
        )
    groups = result.study.settings.target_groups
    return {
        "areas": result.areas,
        "units": units.astype(int).tolist(),
        "years": result.years,
        "ages": age_labels(result.by_age(result.years[0]).index),
        "groups": [[name, group.ages] for name, group in groups.items()],
        "steps": {"tfr": TFR_STEPS, "e0": E0_STEPS},
        "scenarios": scenarios,
    }
