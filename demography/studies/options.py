"""The table [report] of a study: who signs the volume, and how it is laid out."""

import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from demography.errors import InputError
from demography.messages import msg
from demography.studies.fields import Flag, Section, Year


def _distinct(names: dict[str, str]) -> dict[str, str]:
    shown = [name.strip() for name in names.values()]
    if "" in shown or len({*shown}) < len(shown):
        raise InputError(msg("A name is empty, or is given twice."), msg("Give each its own."))
    return names


def _date_or_words(given: object) -> object:
    if isinstance(given, int) and not isinstance(given, bool):
        return str(given)
    if type(given) not in (str, datetime.date):
        mend = msg('Write a day, as 2026-12-24, or words in quotes, as "December 2026".')
        raise InputError(msg("{input!r} is not a date.", given), mend)
    return given


Names = Annotated[dict[str, str], AfterValidator(_distinct)]
Word = Annotated[str, Field(pattern=r"\S")]


class Term(Section):
    """What an office calls something. A common word needs neither a plural nor a gender."""

    name: Word
    plural: Word | None = None
    gender: Literal["masculine", "feminine"] | None = None


_Term = Annotated[Term | None, BeforeValidator(lambda x: {"name": x} if isinstance(x, str) else x)]


class AreaTerms(Section):
    """The word for the finest areas."""

    area: _Term = None


class Terms(AreaTerms):
    """And those for the regions that group them, and for the scenarios."""

    region: _Term = None
    scenario: _Term = None


class ReportOptions(Section):
    """What any report may be given. `en` and `fr` have the study's names in each language."""

    author: str = ""
    country: str = ""
    ministry: str = ""
    office: str = ""
    logo: str | None = None
    date: Annotated[str | datetime.date, BeforeValidator(_date_or_words)] = ""
    acronyms: dict[str, str] = {}
    styles: str | None = None
    scenario: str | None = None
    terms: AreaTerms = Field(default_factory=AreaTerms)
    en: Names = {}
    fr: Names = {}


class ProjectionReport(ReportOptions):
    """And that of a projection."""

    terms: Terms = Field(default_factory=Terms)
    order: list[str] = []
    years: list[Year] = []
    profiles: Flag = False
