"""A run's notes in French.

A run writes whole English sentences. notebooks/report/notes.toml gives the French of each, with
``{}`` for whatever varies. In the French, ``{0}`` is the first such part as a name, ``{0:n}`` as
numbers, ``{0:t}`` translated in turn, and ``{0:r}`` a reason: translated, or else put generally.
"""

import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from demography import resources
from demography.publish.language import get_language
from demography.publish.report.words import spaced
from demography.reading.notices import TEXTS

CATALOGUE = resources.ROOT / "notebooks" / "report" / "notes.toml"
UNTRANSLATED = " [en anglais]"

_MARKS = {".": ",", ",": "\u202f", "%": "\xa0%", "-": "\N{MINUS SIGN}"}
_ANY_REASON = "Les données ne remplissent pas les conditions de la méthode."
Naming = Callable[[str], str]


@cache
def catalogue() -> dict[str, str]:
    """The French of each English template, those with most words of their own first."""
    entries = {
        re.sub(r"\{\d\}", "{}", english): french.replace("'", "’")
        for english, french in TEXTS.values()
    }
    entries |= tomllib.loads(CATALOGUE.read_text(encoding="utf-8"))
    return dict(sorted(entries.items(), key=lambda pair: -len(pair[0].replace("{}", ""))))


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    return [
        (re.compile("(.*?)".join(map(re.escape, english.split("{}"))), re.DOTALL), spaced(french))
        for english, french in catalogue().items()
    ]


@dataclass(frozen=True)
class _Part:
    text: str
    name: Naming

    def __format__(self, how: str) -> str:
        if how == "n":
            return re.sub(r"(?<=\d)[.,](?=\d)|%|(?<!\w)-(?=\d)", lambda m: _MARKS[m[0]], self.text)
        if not how:
            return ", ".join(map(self.name, self.text.split(", ")))
        for pattern, french in _patterns():
            if match := pattern.fullmatch(self.text):
                with suppress(KeyError):
                    return french.format(*(_Part(each, self.name) for each in match.groups()))
        if how == "r":
            return _ANY_REASON
        raise KeyError(self.text)

    def heading(self) -> str:
        """A method or a scenario in French, or else the names of areas or of a file."""
        if " " in self.text:
            with suppress(KeyError):
                return f"{self:t}"
        return f"{self}"


def translated(note: str, name: Naming = str) -> str:
    """A note in the current language. One that has no French yet is kept, and says so."""
    if get_language() == "en":
        return note
    # Before the sentence may stand its areas, file, scenario or method, each with a colon.
    parts = note.split(": ", 40)
    for start in reversed(range(len(parts))):
        with suppress(KeyError):
            sentence = f"{_Part(': '.join(parts[start:]), name):t}"
            return "\xa0: ".join([*(_Part(p, name).heading() for p in parts[:start]), sentence])
    return note + UNTRANSLATED
