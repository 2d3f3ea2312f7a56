"""A study's areas and regions, and the names by which other tables may call them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from demography.errors import InputError, suggest
from demography.messages import msg
from demography.reading.headings import same_name
from demography.reading.words import is_whole, tokens
from demography.studies.notes import Notes


def _plain(name: str) -> tuple[str, ...]:
    return tuple(word for word, _ in tokens(name) if word.isalnum())


class Places:
    """The `areas`, and the `regions` that the column `level` groups them in.

    A region that has an area's name is told from it by that heading: "Kano (State)".
    """

    def __init__(
        self,
        areas: Sequence[str],
        parents: Mapping[str, str],
        level: str = "",
        notes: Notes | None = None,
    ) -> None:
        self.areas, self.level, self.notes = list(areas), level, notes
        self._as_written = dict(parents)
        taken = {*map(_plain, areas)}
        self._named = {p: f"{p} ({level})" if _plain(p) in taken else p for p in parents.values()}
        self.parents = {area: self._named[parent] for area, parent in parents.items()}
        self.regions = list(self._named.values())

    def rows(self, name: str) -> NDArray[np.intp]:
        """The places of the areas that an area, a region or the total covers."""
        return self._rows[name]

    @cached_property
    def _rows(self) -> dict[str, NDArray[np.intp]]:
        found: dict[str, list[int]] = defaultdict(list)
        for row, area in enumerate(self.areas):
            for name in {area, self.parents.get(area, area), "total"}:
                found[name].append(row)
        return {name: np.array(rows) for name, rows in found.items()}

    @cached_property
    def _spelt(self) -> dict[tuple[str, ...], list[str]]:
        """The areas and regions that go by each spelling; namesakes go by their bare name too."""
        found: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name in (*self.areas, *self.regions):
            bare = name.removesuffix(f" ({self._as_written.get(name)})")
            for key in {_plain(name), _plain(bare)}:
                found[key].append(name)
        return found

    def is_parent(self, heading: str) -> bool:
        """Whether a column of this heading holds the regions."""
        return same_name(heading, self.level)

    def is_regions(self, names: Iterable[str]) -> bool:
        """Whether these are all the names of regions, or of the total."""
        known = {_plain(name) for pair in self._named.items() for name in pair}
        return bool(known) and all(_plain(name) in known or is_whole(name) for name in names)

    def has_namesakes(self, name: str) -> bool:
        """Whether several areas go by this name."""
        return len(self._spelt.get(_plain(name), [])) > 1

    def finder(self, names: Collection[str], heading: str, file: str) -> Callable[[str], str]:
        """What each name means in a table's one column of `names`, under this heading.

        One that is both a district's and a region's is the region's if the heading or all the other
        names say so. Otherwise it is the district's, with a note unless the table names both.
        """
        shared = {
            n: r for n in names for w, r in self._named.items() if r != w and _plain(n) == _plain(w)
        }
        others = [name for name in names if name not in shared and not is_whole(name or "total")]
        if self.is_regions(names) and (others or self.is_parent(heading)):
            return lambda name: self.find_region(name or "total")
        for name, region in shared.items():
            both = _plain(region) in map(_plain, names)
            if (
                len(self.rows(region)) > 1
                and not both
                and not {*self.areas} <= {*names}
                and self.notes
            ):
                text = msg(
                    "{file}: {name} is taken for the district of that name. For the region, write "
                    "{region}.",
                    *(file, name, region),
                )
                self.notes.add("", text)
        return lambda name: self.find(name or "total")

    def find(self, name: str, region: str = "") -> str:
        """The area, region or total that is meant, whatever its case, accents and hyphens."""
        found = self._spelt.get(_plain(name), [])
        if region and found:
            within = self.find_region(region)
            if not (inside := [each for each in found if self.parents.get(each, each) == within]):
                problem = msg("{area} is not in {region} in the population table.", name, region)
                raise InputError(problem, msg("Correct one of the two tables."))
            found = inside
        if name in found or len(found) == 1:
            return name if name in found else found[0]
        if found:
            problem = msg("Several areas are called {name!r}.", name)
            raise InputError(problem, msg("Use one of: {names}.", ", ".join(found)))
        if is_whole(name):
            return "total"
        mend = suggest(name, [*self.areas, *self.regions])
        if len(self.areas) > 12 and not mend.startswith("Did"):
            mend = msg("Write it as in the population table.")
            mend += "" if self.level else msg(" If it is a region, set areas.parent.")
        raise InputError(msg("The population has no area {name!r}.", name), mend)

    def find_region(self, name: str) -> str:
        """The same, for a name that is known to be a region's."""
        for written, named in self._named.items():
            if _plain(name) in (_plain(written), _plain(named)):
                return named
        if is_whole(name):
            return "total"
        if not name:
            raise InputError(msg("The {role} is missing.", "area"), msg("Write it in this cell."))
        raise InputError(
            msg("The population has no region {name!r}.", name), suggest(name, self.regions)
        )
