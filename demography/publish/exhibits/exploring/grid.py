"""Run a study at every position of the explorer's sliders, and pack the results small."""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from os import PathLike
from typing import Any, cast

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array, age_labels
from demography.errors import InputError
from demography.messages import msg
from demography.projection.indicators import counted
from demography.publish.exhibits.exploring.page import packed
from demography.studies import ProjectionResult, load_study
from demography.studies.notes import Notes
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.result import outcomes_of
from demography.studies.projection.run import history, run_projection
from demography.studies.projection.settings import ProjectionSettings
from demography.studies.projection.sources import sources
from demography.studies.running import AnyStudy
from demography.studies.study import Study

TFR_STEPS = (-1, -0.5, 0, 0.5, 1)
E0_STEPS = (-6, -3, 0, 3, 6)
STILL = (0,)
Steps = tuple[tuple[float, ...], tuple[float, ...]]  # of fertility, and of life expectancy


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
    if (plan := outcomes_of(result)[scenario].plan).summed:  # its indicators are the areas', pooled
        own, lives = plan.rates, plan.rates.Lx.sum(axis=-1).T
        e0 = {s: own.details.get(f"e0_without_aids_{s}", lives[k]) for k, s in enumerate(SEXES)}
        boys = own.sex_ratio_at_birth
        paths["total"] = paths["total"].assign(
            tfr=own.fertility.sum(axis=-1), sex_ratio_at_birth=boys, **e0
        )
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


def _cells(result: ProjectionResult, scenario: str) -> Array:
    """By area and year: males and females in five-year groups, the total, the target groups."""
    people = outcomes_of(result)[scenario].population
    groups = result.study.settings.target_groups.values()
    parts = [np.add.reduceat(people, np.arange(0, people.shape[-1], 5), axis=-1)]
    parts += [people.sum(axis=(2, 3)), *(counted(people, g.ages, g.sex) for g in groups)]
    return np.concatenate([part.reshape(*people.shape[:2], -1) for part in parts], axis=-1)


def _effective(result: ProjectionResult, scenario: str) -> Array:
    """By area, the last year's fertility and life expectancies; the total's if it has none."""
    found = outcomes_of(result)[scenario].indicators
    last = np.stack([found[name][:, -1] for name in ("tfr", "e0_male", "e0_female")], axis=-1)
    return np.where(np.isnan(last), last[-1], last)


def _packed(counts: Array) -> str:
    """Whole numbers by fertility, e0, area, cell and year, as differences along the smooth axes."""
    values = counts.astype(np.int32)
    for axis in (0, 1, 4):
        values = np.diff(values, axis=axis, prepend=0)
    unsigned = np.where(values < 0, -2 * values - 1, 2 * values).astype("<u4")
    planes = unsigned.reshape(-1, 1).view(np.uint8).T
    return packed(planes.tobytes())


def _runs(result: ProjectionResult, steps: Steps) -> dict[str, list[tuple[Array, Array]]]:
    """Each scenario's cells and effective rates, at every position."""
    found: dict[str, list[tuple[Array, Array]]] = {}
    read = Inputs(result.study.folder, np.array(result.years), Notes())
    for name in result.scenarios:
        paths, stated, found[name] = _assumed(result, name), _stated(result, name), []
        if not any(steps[1]):
            stated = {each for each in stated if each[1] != "mortality" or result.calibrations}
        for position in product(*steps):
            run = result
            if any(map(any, steps)):
                moved = _overridden(result.study.path, _shifted(paths, stated, *position))
                run = run_projection(cast(Study[ProjectionSettings], moved), [name], 0, 0, read)
            found[name].append((cells := _cells(run, name), _effective(run, name)))
            if not any(position) and not np.allclose(cells, _cells(result, name), 1e-4, 0.5):
                raise InputError(msg("The sliders cannot move this study."), file=result.study.path)
    return found


def _movable(result: ProjectionResult, steps: Steps) -> tuple[Steps, dict[str, Any]]:
    """As many of the steps as the study can take, and its runs.

    A position may be beyond the model tables, and a study's own death rates have no e0 to move.
    """
    tfr, e0 = steps
    if any(settings.mortality.rates for settings in result.study.scenarios.values()):
        e0 = STILL
    half = tuple(tuple(each[1:-1] or STILL) for each in (tfr, e0))
    for tried in dict.fromkeys([(tfr, e0), (half[0], half[1]), (half[0], STILL)]):
        with suppress(InputError):
            return tried, _runs(result, tried)
    return (STILL, STILL), _runs(result, (STILL, STILL))


def study_grid(
    result: ProjectionResult, steps: Steps = (TFR_STEPS, E0_STEPS), first: int = 0
) -> dict[str, Any]:
    """All that the explorer shows of the areas from row `first`, rounded to each one's `units`."""
    areas = result.areas[first:]
    sizes = [max(result.population(area=area).iloc[0], 1) for area in areas]
    digits = [4] * (len(sizes) - 1) + [5]  # kept of each area's base population, and the total's
    units = 10 ** np.maximum(np.floor(np.log10(sizes)) + 1 - digits, 0)
    (tfr, e0), runs = _movable(result, steps)
    scenarios = []
    for name, made in runs.items():
        paths, cells = _assumed(result, name), np.array([each[first:] for each, _ in made])
        counts = cells.reshape(len(tfr), len(e0), *cells.shape[1:]).swapaxes(-1, -2)
        last = [paths.get(area, paths["total"]).iloc[-1] for area in areas]
        scenarios.append(
            {
                "name": name,
                "final": [each[["tfr", *SEXES]].round(4).to_list() for each in last],
                "effective": [rates[first:].round(4).tolist() for _, rates in made],
                "counts": _packed(np.round(counts / units[:, None, None])),
            }
        )
    groups = result.study.settings.target_groups
    return {
        "areas": areas,
        "units": units.astype(int).tolist(),
        "years": result.years,
        "ages": age_labels(result.by_age(result.years[0]).index),
        "groups": [[name, group.ages] for name, group in groups.items()],
        "steps": {"tfr": tfr, "e0": e0},
        "scenarios": scenarios,
    }
