"""Which areas and regions state assumptions of their own, where, and in what form."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from demography.studies.projection.result import ProjectionResult
from demography.studies.projection.settings import Area
from demography.studies.projection.sheet import Paths

_SUBJECTS = {
    "tfr": "fertility",
    "e0": "mortality",
    "under_five": "mortality",
    "migra": "migration",
    "internal": "internal_migration",
    "urban": "urban",
}
_FORMS = {"value": "value", "both": "value", "ratio": "relative", "difference": "relative"}


def _of_area(keys: Area, paths: Paths) -> Iterator[tuple[str, str, str]]:
    for subject in dict.fromkeys(_SUBJECTS.values()):
        if (given := getattr(keys, subject)) and (subject != "urban" or given.share is not None):
            yield subject, "", "value" if getattr(given, "rate", None) is None else "rate"
    for name, path in paths.items():
        subject = next(each for stem, each in _SUBJECTS.items() if name.startswith(stem))
        for kind in sorted({anchor.kind for anchor in path.anchors.values()} & _FORMS.keys()):
            yield subject, Path(path.file).name, "rate" if name.endswith("_rate") else _FORMS[kind]


def sources(result: ProjectionResult, scenario: str) -> pd.DataFrame:
    """What the areas state and their method uses, in the columns ``area, subject, file, form``.

    A subject is one of an area's keys, such as ``fertility``. The file is empty for study.toml,
    and the form is ``value``, ``rate`` or ``relative`` to the nation.
    """
    given, paths = result.study.scenarios[scenario].areas, result._made[scenario].paths
    rows = [
        (area, *found)
        for area in result.areas
        if area in paths
        for found in dict.fromkeys(_of_area(given.own.get(area) or Area(), paths[area]))
        if given.method != "ratio" or found[0] == "urban"
    ]
    return pd.DataFrame(rows, columns=["area", "subject", "file", "form"])
