"""The shapes of a study's areas or regions, from the file that ``areas.boundaries`` names."""

from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np

from demography.errors import InputError, located
from demography.messages import msg
from demography.reading.gazetteer import Matched, Sought, match
from demography.reading.shapes import read_shapes
from demography.studies.notes import Notes
from demography.studies.projection.base import base_tables, places_of
from demography.studies.projection.inputs import Inputs
from demography.studies.study import Study


def boundaries_file(study: Study) -> Path | None:
    """The study's GeoJSON file, if it names one."""
    names = [each.areas.boundaries for each in study.scenarios.values()]
    if (name := next((name for name in names if name is not None), None)) is None:
        return None
    path = study.folder / name
    # The drive is tested first, since to resolve a path on a network share is to visit it.
    far = "\0" in name or "://" in name or path.drive != study.folder.drive
    if far or study.folder.resolve() not in path.resolve().parents:
        raise InputError(
            msg("{name!r} is not a file in the study's folder.", name),
            msg('Put the GeoJSON file there, and give its name: boundaries = "regions.geojson".'),
            file=study.path,
            place="areas.boundaries",
        )
    return path


def shapes_of(
    study: Study, names: Collection[str], parents: Mapping[str, str], path: Path
) -> Matched:
    """The shapes of these areas or regions, under any of the names that the study gives them."""
    settings = study.settings
    level = settings.areas.parent if parents else ""

    def spellings(name: str, suffix: str) -> list[str]:
        # Namesakes are told apart as "Centre (North)" and "Kano (state)", which no file spells out.
        own = dict.fromkeys([name.removesuffix(f" ({suffix})"), name])
        tables = (settings.report.en, settings.report.fr)
        return [*own, *(table[each] for table in tables for each in own if each in table)]

    sought = {}
    for name in names:
        region = spellings(parents[name], level) if name in parents else []
        sought[name] = Sought(spellings(name, region[0] if region else level), region)
    return match(path, read_shapes(path), sought)


def mapped_level(
    study: Study, areas: Collection[str], parents: Mapping[str, str]
) -> Matched | None:
    """The shapes of the finest level that the study's file has. It is false if there is none."""
    if not (path := boundaries_file(study)):
        return None
    levels = [[*parents], [*dict.fromkeys(parents.values())]] if parents else [[*areas]]
    tried = [shapes_of(study, [a for a in each if a != "total"], parents, path) for each in levels]
    return max(tried, key=lambda each: (bool(each), len(each.found), -len(each.sought)))


def map_notes(study: Study) -> list[str]:
    """Refuse a file of boundaries that cannot be used, or say what its maps will lack."""
    if not (path := boundaries_file(study)):
        return []
    read_shapes(path)
    settings = next(iter(study.scenarios.values()))
    years = np.array(range(settings.base_year, settings.end_year + 1))
    inputs = Inputs(study.folder, years, Notes())
    with located(study.path):
        table = base_tables(settings, inputs)[1]
    if not table or len(table.areas) < 2:
        return [msg("{file}: No map is drawn, since the study has no areas to compare.", path.name)]
    places = places_of(table, settings, inputs)
    level = mapped_level(study, places.areas, places.parents)
    return [] if level is None else level.notes()
