"""Read what a heading says of the numbers under it, or a label of those beside it."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from demography.reading import words as known
from demography.reading.ages import ALL, MONTHS, NOT_STATED, Reading, is_usual, parse_age
from demography.reading.words import fold, tokens, words

_MONTHS = "|".join(MONTHS) + "|enero|julio|junio|diciembre|janeiro|julho|junho|dezembro"
_DAY = re.compile(
    rf"\b([0-9]{{1,2}}(st|er|o)? (de )?)?({_MONTHS})\.?( [0-9]{{1,2}}(st)?,)? (de )?(?=[0-9]{{4}})"
    r"|\b([0-9]{1,2}[-/.]){2}(?=[0-9]{4}\b)|(?<=[0-9]{4})(([-/.][0-9]{2}){2}\b| ?-?[qst][1-4]\b)"
    r"|\b(cy|yr)(?=[0-9]{4})",
    re.IGNORECASE,
)
_AGE_WORDS = known.DIMENSIONS["age"] - {"x"} | {"aged", "year", "years", "an", "ans", "ano", "anos"}


class Heading(NamedTuple):
    """The parts of a heading such as ``F_00_04`` or ``Population urbaine 2009``."""

    sex: str = ""
    age: Reading | None = None
    year: int | None = None
    residence: str = ""
    total: bool = False
    named: bool = False  # it names the quantity wanted
    foreign: bool = False  # it names another quantity
    rest: str = ""  # what is left, which may be the name of an area

    @property
    def specific(self) -> bool:
        """Whether it gives a sex, an age, a year or a place of residence."""
        return bool(self.sex or self.age or self.year or self.residence)

    @property
    def subject(self) -> frozenset[str]:
        """The words that are not understood."""
        own, beside = known.MEASURES["population"]
        return frozenset(words(self.rest) - own - beside - known.FILLERS)

    def over(self, lower: "Heading") -> "Heading":
        """This heading together with the one beneath it."""
        return Heading(
            lower.sex or self.sex,
            lower.age or self.age,
            lower.year or self.year,
            lower.residence or self.residence,
            lower.total or self.total,
            lower.named or self.named,
            lower.foreign or self.foreign,
            " ".join(filter(None, (self.rest, lower.rest))),
        )


def is_year(text: str) -> bool:
    """Whether these are the four digits of a year."""
    return len(text) == 4 and text.isascii() and text.isdigit() and "1800" <= text <= "2300"


def year_of(label: str) -> int | None:
    """The year of a label that is only a year or a date.

    >>> [year_of(label) for label in ("CY2021Q2", "31.12.2020", "July 1, 2019", "2020-25")]
    [2021, 2020, 2019, None]
    """
    if label.isdigit() or not 4 < len(label) < 40 or not re.search("[12][0-9]{3}", label):
        return int(label) if is_year(label) else None
    heading = parse_heading(label)
    return heading.year if heading == Heading(year=heading.year) else None


def same_name(heading: str, name: str) -> bool:
    """Whether they differ only in case, accents and what lies between their words."""
    return [word for word, _ in tokens(heading)] == [word for word, _ in tokens(name)] != []


@lru_cache(maxsize=8192)
def parse_heading(label: str, measure: str = "population") -> Heading:
    """Take a heading apart, for a table of this quantity.

    >>> heading = parse_heading("M_80Plus")
    >>> heading.sex, str(heading.age.age), parse_heading("% Femmes").foreign
    ('m', '80+', True)
    """
    if same_name(label, measure):
        return Heading(named=True)
    reading = parse_age(label)
    if reading and (reading.form != "date" or is_usual(reading.age) or not _DAY.search(label)):
        return Heading(total=True) if reading.age == ALL else Heading(age=reading)
    own, beside = known.MEASURES.get(measure, (frozenset(words(measure)), frozenset()))
    own |= known.VALUES
    text = _DAY.sub(" ", label[:200].removesuffix("!!Estimate"))
    parts = tokens(text.replace("+", " ") if label.startswith("#") else text)
    said = {word for word, _ in parts}
    sexes = {known.SEXES[word].replace("male", "m") for word in said & known.SEXES.keys()}
    sex = "both" if len(sexes) > 1 else next((known.SEXES[w] for w in said if w in known.SEXES), "")
    places = {known.RESIDENCES[word] for word in said & known.RESIDENCES.keys()}
    years = set(filter(is_year, said))
    taken = {*known.SEXES, *known.RESIDENCES, *known.TOTALS, *(years if len(years) == 1 else ())}
    left = [(word, written) for word, written in parts if word not in taken]
    unsaid = [word for word, _ in left if word not in own and (word not in beside or word == "1")]
    age, span = (None, []) if said & {"per", "pour", "sexes"} else _find_age(unsaid)
    left = [] if age and span == unsaid else [pair for pair in left if pair[0] not in span]
    unknown = {word for word, _ in left} - own - beside - known.FILLERS
    if unknown == {"x"} and len(said) > 2:  # as in "Year x Sex x Age"
        unknown = set()
    if "sexes" in said:
        unknown, sex = unknown - {"2"}, sex or ("both" if "2" in said else "")
    rest = " ".join(written for _, written in left).replace(" - ", "-").strip("-/ ")
    if not unknown <= known.IN_NAMES:
        unknown -= known.IN_NAMES
    ratio = len(sexes) > 1 and said & {"/", "per"}
    return Heading(
        sex=sex,
        age=age,
        year=int(min(years)) if len(years) == 1 else None,
        residence="-".join(sorted(said & {"semi", "peri"}) + [*places]) if len(places) == 1 else "",
        total=bool(said & known.TOTALS) or len(places) > 1,
        named=bool(said & own),
        foreign=bool(unknown & known.QUANTITIES or said == {"no"} or ratio),
        rest=""
        if unknown <= ({"semi", "peri"} if places else set())
        else " ".join(text.split())
        if len(left) == len(parts)
        else rest,
    )


def _find_age(said: list[str]) -> tuple[Reading | None, list[str]]:
    """The longest run of words that is an age. Among other words, a bare number is none."""
    digits = [i for i, word in enumerate(said) if word.isdigit()]
    runs = [said]
    if digits and len(said) < 16:  # a run holds every number, so that none is misread
        starts, ends = range(digits[0] + 1), range(digits[-1] + 1, len(said) + 1)
        runs = sorted((said[i:j] for i in starts for j in ends), key=len, reverse=True)
    for run in runs:
        reading = parse_age(re.sub(r"(?<=\d) (?=\d)", "-", " ".join(run)).strip("-/ "))
        if reading and run == said:
            return reading, run
        if not reading or reading.form == "date" or reading.age in (ALL, NOT_STATED):
            continue
        if reading.age.first != reading.age.last or _AGE_WORDS.intersection(run):
            return reading, run
    return None, []


@lru_cache(maxsize=8192)
def dimension(label: str) -> str:
    """Which of age, sex, year, residence and area a column of this heading lists, if any.

    >>> [dimension(label) for label in ("Groupe d'âges", "ADM1_FR", "Sex ratio", "Area (km2)")]
    ['age', 'area', '', '']
    """
    said = words(label[:200])
    others = known.QUANTITIES - known.CODES - {"min", "lower"}
    others |= {"sq", "sqkm", "ha", "shape", "type", "level", "civil", "forma"}
    others |= {"matrimonial", "conyugal", "conjugal"}
    if len(label) > 60 or said & others:
        return ""
    if said >= {"urban", "rural"} or said >= {"urbain", "rural"}:
        return "residence"
    if said & known.SEXES.keys() and any(word.isdigit() for word in said):
        return ""
    if "residence" in said and said & known.DIMENSIONS["area"] - {"area", "zone"}:
        return "area"
    if "x" in said and len(said) > 1:
        said = said - {"x"}
    role = next((name for name, names in known.DIMENSIONS.items() if said & names), "")
    return "" if role == "year" and said & (known.BIRTH | known.ISSUED) else role


@lru_cache(maxsize=8192)
def parse_sex(label: str) -> str:
    """One of male, female, both, other and a bare m; or nothing if the label is no sex."""
    if known.UNKNOWN.fullmatch(fold(label)) or fold(label) in ("other", "autre", "autres"):
        return "other"
    label = re.sub(
        r"^([0-9][ .:-]+|\w{1,2}: )(?=\w{3})(?!sex)", "", label
    )  # a code before the word
    heading = parse_heading(label.rstrip(".'").lstrip("'"))
    if heading.rest or heading.age or heading.year or heading.residence or heading.foreign:
        return ""
    return heading.sex or ("both" if heading.total or heading.named else "")


def are_below(titles: Iterable[str], captions: Iterable[str]) -> bool:
    """Whether the lines that follow each table, the last too, are its own and not the next's.

    They are if they are worded alike, and no title over the first table could be one of them.
    """
    *others, last = (words(caption) - known.FILLERS for caption in captions)
    shared = last.intersection(*others)
    remark = any(each <= last for each in others) or len(last) > max(map(len, others)) + 2
    named = any(shared <= words(title) or known.is_whole(title) for title in titles)
    return bool(shared) and not (remark or named)


def is_category(label: str) -> bool:
    """Whether a label names a kind of people.

    >>> is_category("Marié(e)s"), is_category("Sainte-Marie")
    (True, False)
    """
    said = words(label) - known.FILLERS - {"s", "a", "ve", "non", "not", "rural"}
    return bool(said) and said <= known.CATEGORIES


def could_be_area(label: str) -> bool:
    """Whether a label of unknown meaning says nothing that the name of an area would not."""
    said = words(label) - known.IN_NAMES
    unlike = known.QUANTITIES | known.VERSIONS | known.DIMENSIONS["age"] | known.VALUES
    return (
        0 < len(said) <= 8
        and not said & (unlike - {"x"})
        and not any(map(is_year, said))
        and not is_category(label)
        and not known.NOTE.match(fold(label))
        and not known.PART.match(fold(label))
    )
