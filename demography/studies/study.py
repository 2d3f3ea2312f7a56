"""A study: its file, and the settings that it holds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from pydantic import BaseModel

from demography.reading.source import TableSource

if TYPE_CHECKING:
    from demography.studies.projection.settings import ProjectionSettings
    from demography.studies.survey.settings import SurveySettings

Kind = TypeVar("Kind", bound="ProjectionSettings | SurveySettings", covariant=True)


@dataclass(frozen=True, eq=False, repr=False)
class Study(Generic[Kind]):
    """A study whose settings have been checked. Make one with `load_study`.

    Attributes
    ----------
    path
        Its study.toml.
    settings
        The file's keys, as attributes: ``study.settings.fertility.age_pattern``.
    scenarios
        For a projection, the complete settings of each scenario, by name.
    """

    path: Path
    settings: Kind
    scenarios: Mapping[str, ProjectionSettings]

    @property
    def folder(self) -> Path:
        """The folder that holds its tables."""
        return self.path.parent

    @property
    def title(self) -> str:
        """Its title."""
        return self.settings.title

    @property
    def kind(self) -> str:
        """``"projection"`` or ``"survey"``."""
        return self.settings.kind

    def __repr__(self) -> str:
        return f"<Study {self.title!r}, a {self.kind}>"


def _sources(settings: object) -> Iterator[TableSource]:
    if isinstance(settings, TableSource):
        yield settings
    elif isinstance(settings, BaseModel | Mapping):
        for value in dict(settings).values():
            yield from _sources(value)


def input_files(study: Study[Kind], *folders: str) -> list[Path]:
    """Its study.toml, each table that it names, and whatever is in these of its `folders`."""
    tables = [study.folder / source.file for source in _sources(study.settings)]
    shapes = (each.areas.boundaries for each in study.scenarios.values())
    tables += [study.folder / name for name in shapes if name]
    others = [path for name in folders for path in sorted((study.folder / name).glob("*"))]
    return [*filter(Path.is_file, dict.fromkeys([study.path, *tables, *others]))]
