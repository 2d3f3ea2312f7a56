"""What a projection's study.toml states, and under which key."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from demography.checks.finding import Finding
from demography.errors import InputError
from demography.studies.document import read_document
from demography.studies.fields import key_path
from demography.studies.projection.settings import ProjectionSettings
from demography.studies.study import Study

Key = tuple[str, ...]


def _leaves(table: Mapping[Any, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping) and all(isinstance(each, str) for each in value):
            yield from _leaves(value, (*above, name))
        else:
            yield (*above, name), value


class Keys:
    """The study's values by key, among them its schedules."""

    def __init__(self, study: Study[ProjectionSettings]) -> None:
        self.study = study
        self.values = dict(_leaves(study.settings.model_dump(exclude_unset=True)))
        self._tables = {key[:end] for key in self.values for end in range(1, len(key) + 1)}

    @cached_property
    def _document(self) -> dict[str, Any]:
        try:
            return read_document(self.study.path, parse_float=str)
        except InputError:
            return {}

    def typed(self, key: Key) -> Any:
        """A value as it stands in the file: its years in their order, and its decimals as text."""
        found: Any = self._document
        for name in key:
            found = found.get(name) if isinstance(found, dict) else None
        return found

    def find(self, scenario: str, area: str, *wanted: str) -> Key:
        """The key that rules an area in a scenario: the first of `wanted` that is given."""
        homes: list[Key] = [("areas", "own", area)] * (area != "total") + [()]
        for home in homes:
            for above in (("scenarios", scenario), ()):
                for each in wanted:
                    if (key := (*above, *home, *each.split("."))) in self._tables:
                        return key
        return ("calibration",) if self.study.settings.calibration else (wanted[-1],)

    def place(self, found: Finding, key: Key) -> Finding:
        """A finding, placed at a key."""
        own = key[2:] if key[0] == "scenarios" else key
        area = found.area or (own[2] if own[:2] == ("areas", "own") and own[2:] else "total")
        return found._replace(file=str(self.study.path), place=key_path(*key), area=area)
