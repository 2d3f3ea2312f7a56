"""How far a report's intervals can be trusted: their digits, and their record."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from demography.messages import shown, t
from demography.publish.exhibits.sentences import as_text
from demography.studies import ProjectionResult
from demography.studies.projection.cautions import track_record
from demography.studies.running import Result


def round_quantiles(bands: pd.DataFrame) -> pd.DataFrame:
    """Each row of quantiles, to the second digit of the width of its 80% interval.

    Further digits would only be those of the seed. Every figure keeps two, so none becomes zero.

    >>> round_quantiles(pd.DataFrame({0.1: [48_321, 432], 0.9: [61_789] * 2})).to_numpy().tolist()
    [[48000.0, 62000.0], [430.0, 62000.0]]
    """
    scale = bands.abs().clip(upper=bands[0.9] - bands[0.1], axis=0)
    unit = 10 ** (np.floor(np.log10(scale.where(scale > 0))) - 1)
    return (bands / unit).round().mul(unit).fillna(bands)


def record(result: ProjectionResult) -> str:
    """What holds of the default intervals, whatever the scenario."""
    limit = t(
        "That record does not apply to spreads that a study or a chapter states, or to areas."
    )
    return f"{shown(track_record(len(result.years) - 1))} {limit}"


def with_record(boxes: Mapping[str, str], own: Mapping[str, str], result: Result) -> dict[str, str]:
    """The `boxes` that head each page, and one on each chapter with intervals but no record."""
    found = dict(boxes)
    if not isinstance(result, ProjectionResult):
        return found
    text = as_text(record(result))
    box = f"```{{admonition}} {t('Intervals')}\n:class: note\n\n{text}\n```"
    for file, chapter in own.items():
        if ".intervals(" in chapter and ".track_record(" not in chapter:
            page = file.removesuffix(".md")
            found[page] = f"{found.get(page, '')}\n\n{box}".strip()
    return found
