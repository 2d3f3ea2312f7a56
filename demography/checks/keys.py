"""What a projection's study.toml states, and under which key."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from demography.ages.schedules import SEXES
from demography.checks.finding import Finding
from demography.errors import InputError
from demography.studies.document import read_document
from demography.studies.fields import key_path
from demography.studies.projection.plan import Made
from demography.studies.projection.settings import ProjectionSettings
from demography.studies.study import Study

Key = tuple[str, ...]
_ELSEWHERE = ""  # begins a key that goes on with a file, if it is not study.toml, and a place
# The key that each of an area's paths stands in for.
_STATED = {
    "tfr": "fertility.tfr",
    "under_five": "mortality.under_five",
    "urban_share": "urban.share",
    **{f"e0_{sex}": f"mortality.e0.{sex}" for sex in SEXES},
    **{f"migrants_{sex}": "migration." for sex in SEXES},
    **{f"internal_migrants_{sex}": "internal_migration." for sex in SEXES},
}


def _leaves(table: Mapping[Any, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping) and all(isinstance(each, str) for each in value):
            yield from _leaves(value, (*above, name))
        else:
            yield (*above, name), value


class Keys:
    """The study's values by key, among them its schedules."""

    def __init__(self, study: Study[ProjectionSettings], made: Mapping[str, Made]) -> None:
        self.study, self._made = study, made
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
        made = self._made[scenario]
        for name in filter(None, [area, made.places.parents.get(area), "total"]):
            home: Key = () if name == "total" else ("areas", "own", name)
            for quantity, path in made.paths.get(name, {}).items():
                stated = _STATED.get(quantity, quantity.removesuffix("_rate"))
                if wanted[0].startswith(stated) or stated.startswith(f"{wanted[0]}."):
                    return _ELSEWHERE, path.file, path.place
            for above in (("scenarios", scenario), ()):
                for each in wanted:
                    if (key := (*above, *home, *each.split("."))) in self._tables:
                        return key
        return ("calibration",) if self.study.settings.calibration else (wanted[-1],)

    def place(self, found: Finding, key: Key) -> Finding:
        """A finding, placed at a key."""
        if key[0] == _ELSEWHERE:
            return found._replace(file=key[1] or str(self.study.path), place=key[2])
        own = key[2:] if key[0] == "scenarios" else key
        area = found.area or (own[2] if own[:2] == ("areas", "own") and own[2:] else "total")
        return found._replace(file=str(self.study.path), place=key_path(*key), area=area)
