"""An office's words for its areas and its scenarios, with the grammar that a sentence needs."""

import csv
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from demography.errors import InputError
from demography.messages import catalogue_path, get_language, msg
from demography.publish.language import number
from demography.studies.options import Term

_FORMS = ("one", "many", "a", "the", "of", "its", "no", "all", "e")
FORMS = (*_FORMS, *map(str.capitalize, _FORMS))
# Names of scenarios that cannot follow "scénario".
_FEMININE = {"moyenne", "basse", "haute", "forte", "constante", "centrale", "tendancielle"}
_FEMININE |= {"mediane", "moderee", "elevee", "lente", "principale"}


def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.strip().casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


@dataclass(frozen=True)
class Noun:
    """A noun in one language. In a template, name the form: ``t("Each {area:one}", area=noun)``.

    A form whose name has a capital, such as ``Many``, begins with one.

    >>> island = Noun("île", "îles", feminine=True, french=True)
    >>> f"{island:Many}, {island:of}, {island:all}, projeté{island:e}"
    'Îles, de l’île, toutes les îles, projetée'
    >>> Noun("area", "areas").a, Noun("county", "counties").count(2)
    ('an area', '2 counties')
    """

    one: str
    many: str
    feminine: bool = False
    french: bool = False

    def __format__(self, form: str) -> str:
        return getattr(self, form or "one")

    @property
    def _vowel(self) -> bool:
        start = _bare(self.one)
        if self.french:
            return start.startswith((*"aeiou", "hypo", "hop"))
        return start.startswith(tuple("aeiou")) and not start.startswith("uni")

    def pick(self, masculine: str, feminine: str) -> str:
        """Whichever of two French words agrees with it."""
        return feminine if self.feminine else masculine

    def count(self, n: int) -> str:
        """So many of them."""
        return f"{number(n)} {self.one if n == 1 or (self.french and n == 0) else self.many}"

    def __getattr__(self, form: str) -> str:
        if form not in FORMS:
            raise AttributeError(form)
        text: str = object.__getattribute__(self, form.lower())
        return text[:1].upper() + text[1:]

    @property
    def e(self) -> str:
        """The ending of a French participle."""
        return self.pick("", "e") * self.french

    @property
    def a(self) -> str:
        """With the indefinite article."""
        return f"un{self.e} {self.one}" if self.french else f"a{'n' * self._vowel} {self.one}"

    @property
    def the(self) -> str:
        """With the definite article."""
        if not self.french:
            return f"the {self.one}"
        return ("l’" if self._vowel else self.pick("le ", "la ")) + self.one

    @property
    def of(self) -> str:
        """Of the one in question."""
        if not self.french:
            return f"of {self.the}"
        return f"de {self.the}" if self._vowel or self.feminine else f"du {self.one}"

    @property
    def its(self) -> str:
        """The one to which something belongs."""
        if not self.french:
            return f"its {self.one}"
        return f"{'son' if self._vowel else self.pick('son', 'sa')} {self.one}"

    @property
    def no(self) -> str:
        """Not one."""
        return f"aucun{self.e} {self.one}" if self.french else f"no {self.one}"

    @property
    def all(self) -> str:
        """Every one."""
        lead = self.pick("tous les", "toutes les") if self.french else "all the"
        return f"{lead} {self.many}"


@cache
def _known() -> dict[str, dict[str, str]]:
    """The common words, under each of their forms in either language."""
    with (catalogue_path("fr").parents[2] / "terms.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    forms = ("fr_plural", "en_plural", "fr", "en")
    return {_bare(row[form]): row for form in forms for row in rows}


def common(word: str) -> Noun:
    """One of the common words, in the current language."""
    row, language = _known()[_bare(word)], get_language()
    feminine = row["gender"] == "feminine"
    return Noun(row[language], row[f"{language}_plural"], feminine, language == "fr")


def noun(term: Term | str, naming: Callable[[str], str], file: Path, key: str) -> Noun:
    """A word of ``report.terms`` in the current language; `naming` is the study's translation."""
    term = Term(name=term) if isinstance(term, str) else term
    language, name = get_language(), naming(term.name)
    known = _known().get(_bare(name))
    if known and not term.plural and term.gender in (None, known["gender"]):
        return common(name)
    gender = term.gender or (known and known["gender"])
    if language == "fr" and not gender:
        raise InputError(
            msg("French needs the gender of {name!r}.", name),
            msg(
                'Write {key} = {{ name = "{name}", gender = "masculine" }}, or "feminine".',
                key,
                name,
            ),
            file=file,
            place=f"report.terms.{key}",
        )
    plural = naming(term.plural) if term.plural else name + "s" * (name[-1] not in "sxz")
    return Noun(name, plural, gender == "feminine", language == "fr")


def word_for(scenarios: Iterable[str]) -> str:
    """The word that these names of scenarios can follow."""
    feminine = any(_FEMININE.intersection(_bare(name).split()[:2]) for name in scenarios)
    return "variant" if feminine and get_language() == "fr" else "scenario"
