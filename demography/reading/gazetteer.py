"""Find each area's shapes by its name. A name that is only near is suggested, and never taken."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from demography.errors import InputError
from demography.messages import Name, joined, msg
from demography.reading.shapes import Layer

_ACCENTS = re.compile("[\u0300-\u036f\u064b-\u0655\u0640\u02b9-\u02bf]")
_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "đ": "d", "ł": "l", "ı": "i"})
_ROW_NUMBER = re.compile(r"(?i)(object|f|g|ogc_f|cartodb_)?id(_\d+)?")
_MOST_NOTES = 12


class Sought(NamedTuple):
    """The names that an area goes by; and those of its region, if it is in one."""

    names: Collection[str]
    region: Collection[str] = ()


@lru_cache(maxsize=65536)
def plain(name: str) -> str:
    """A name without its case, accents, spaces, apostrophes and hyphens.

    >>> plain("N’Djaména") == plain("NDJAMENA"), plain("Ward 1-01"), plain("Ward 11")
    (True, 'ward1.1', 'ward11')
    """
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", name.casefold())).translate(_LETTERS)
    text = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text)
    text = re.sub(r"(?<=\d) +(?=\d)", ".", re.sub(r"(?<!\d)0+(?=\d)", "", text))
    return text.replace(" ", "")


def _keys(names: Collection[str]) -> set[str]:
    return {*map(plain, names)} - {""}


@dataclass(frozen=True, eq=False)
class Matched:
    """The areas `sought` in a `layer`: the property `key` names them, and `found` has their rows.

    Those that are `unsure` have a name that is in the file, on a shape that may be another's.
    """

    path: Path
    layer: Layer
    sought: Mapping[str, Sought]
    key: str
    found: dict[str, list[int]]
    unsure: set[str]

    def __bool__(self) -> bool:
        """Whether there is a map to draw: a few names may be met in any country."""
        return 2 * len(self.found) >= len(self.sought) > 0

    def _name(self, row: int) -> str:
        return self.layer.shapes[row].properties.get(self.key, "")

    @property
    def spare(self) -> list[int]:
        """The rows that are no area's."""
        return sorted({*range(len(self.layer.shapes))}.difference(*self.found.values()))

    def _suggestion(self, area: str) -> str:
        names = {plain(self._name(row)): self._name(row) for row in self.spare if self._name(row)}
        own = _keys(self.sought[area].names)
        near = [
            plain(self._name(row))
            for row in self.spare
            if self._name(row) and own & _keys(self.layer.shapes[row].properties.values())
        ]
        near += get_close_matches(plain(area), names, n=1)
        near += [key for key in names if len(plain(area)) > 2 and plain(area) in key]
        if near or len(names) == 1:
            return msg("Is it {name!r}?", names[(near or [*names])[0]])
        if not names:
            return msg("Add its shape to the file.")
        some = joined(", ", [*[*names.values()][:6], "…" * (len(names) > 6)])
        return msg("The shapes left over are: {names}.", some)

    def notes(self) -> list[str]:
        """What is missing from the maps or doubtful in them, with the mend."""
        missing = [area for area in self.sought if area not in self.found]
        lines = list(self._remarks(missing))
        if not self:
            lead = msg(
                "No map is drawn, since the file has the names of {found} of the {all} areas. Name "
                "a file that has these areas, or remove areas.boundaries.",
                len(self.found),
                len(self.sought),
            )
            lines.insert(0, lead)
        if len(missing) > _MOST_NOTES:
            rest = joined(", ", map(Name, missing[_MOST_NOTES:][:100]))
            rest += ", …" * (len(missing) > _MOST_NOTES + 100)
            lines.append(msg("These have no shape either: {names}.", rest))
        if {*missing} - self.unsure and self.key:
            mend = msg(
                "Names are read from the property {key!r}. Write each there as in the population "
                "table, or as under [report.en] or [report.fr].",
                self.key,
            )
            lines.append(mend)
        return [joined(": ", [self.path.name, line]) for line in lines]

    def _remarks(self, missing: list[str]) -> Iterator[str]:
        for area in missing[:_MOST_NOTES]:
            if area in self.unsure:
                yield msg(
                    "{area} is left off the maps, since the shape of that name may be a "
                    "namesake’s. Give each shape its region in another property, as the study "
                    "has it, or a name of its own.",
                    Name(area),
                )
            else:
                problem = msg("No shape is named {area}, which is left off the maps.", Name(area))
                yield joined(" ", [problem, self._suggestion(area)])
        several = [area for area, rows in self.found.items() if len(rows) > 1]
        shapes = self.layer.shapes
        for area in several[:_MOST_NOTES] if 2 * len(several) < len(self.found) else ():
            if len({repr(shapes[row].properties | {"id": ""}) for row in self.found[area]}) > 1:
                yield msg(
                    "{count} shapes are drawn as {area}. If one is a namesake’s, rename it.",
                    len(self.found[area]),
                    Name(area),
                )


def _regions(layer: Layer, key: str, sought: Mapping[str, Sought]) -> list[str]:
    """Each shape's region, by the other property that most often gives an area its own."""
    pairs = {
        (a, r) for each in sought.values() for a in _keys(each.names) for r in _keys(each.region)
    }
    votes = Counter(
        other
        for texts, _ in (layer.shapes if pairs else ())
        for other, text in texts.items()
        if (plain(texts.get(key, "")), plain(text)) in pairs
        and plain(text) != plain(texts.get(key, ""))
    )
    best = max(votes, key=votes.__getitem__, default="")
    return [plain(shape.properties.get(best, "")) for shape in layer.shapes]


def _by(path: Path, layer: Layer, sought: Mapping[str, Sought], key: str) -> Matched:
    texts = [shape.properties.get(key, "") for shape in layer.shapes]
    regions = _regions(layer, key, sought)
    known = _keys({name for each in sought.values() for name in each.region})
    present = {*regions}
    called: dict[str, list[str]] = defaultdict(list)
    for area, each in sought.items():
        for name in _keys(each.names):
            called[name].append(area)

    found: dict[str, list[int]] = defaultdict(list)
    unsure = set()
    for row, (text, region) in enumerate(zip(texts, regions, strict=True)):
        named = called.get(plain(text), [])
        areas = [area for area in named if region in _keys(sought[area].region)]
        if not areas and region not in known:  # unless the file has the area's region elsewhere
            areas = [
                area for area in named if not region or not _keys(sought[area].region) & present
            ]
            areas = areas if len(areas) == len(named) else []
        if len(areas) > 1:  # names that differ by an accent alone
            areas = [a for a in areas if text.casefold() in map(str.casefold, sought[a].names)]
        if len(areas) == 1:
            found[areas[0]].append(row)
        else:
            unsure.update(named)
    for area in [a for a, rows in found.items() if len({regions[r] for r in rows} - {""}) > 1]:
        if not _keys(sought[area].region) & present:
            del found[area]
            unsure.add(area)
    ordered = {area: found[area] for area in sought if area in found}
    return Matched(path, layer, sought, key, ordered, unsure - {*found})


def match(path: Path, layer: Layer, sought: Mapping[str, Sought]) -> Matched:
    """Match by the property that leaves the fewest areas and shapes over."""
    columns: dict[str, set[str]] = defaultdict(set)
    for shape in layer.shapes:
        for key, text in shape.properties.items():
            if not (text.isdigit() and _ROW_NUMBER.fullmatch(key)):
                columns[key].add(plain(text))
    names = _keys({name for each in sought.values() for name in each.names})
    tried = [_by(path, layer, sought, key) for key, texts in columns.items() if texts & names]
    if not tried:

        def likeness(key: str) -> int:
            some = sorted(columns[key])[:500]
            return sum(bool(get_close_matches(name, some, 1)) for name in sorted(names)[:10])

        return Matched(path, layer, sought, max(columns, key=likeness, default=""), {}, set())

    def merit(each: Matched) -> tuple[bool, int]:
        # Shapes count too, or a region would be drawn as the one district that has its name.
        return bool(each), len(each.found) * len(layer.shapes) - len(each.spare) * len(sought)

    best = max(tried, key=merit)
    for other in tried:
        shared = best.found.keys() & other.found.keys()
        unlike = [area for area in shared if best.found[area] != other.found[area]]
        if best and merit(other) == merit(best) and unlike:
            raise InputError(
                msg(
                    "The properties {one!r} and {other!r} both hold the areas' names, and give "
                    "{area} different shapes.",
                    *(best.key, other.key, Name(min(unlike))),
                ),
                msg("Remove the wrong one from the file."),
                file=path,
            )
    return best
