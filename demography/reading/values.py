"""Choose, among a table's columns of numbers, those that hold what is wanted."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce

from demography.messages import msg
from demography.reading.ages import NOT_STATED
from demography.reading.headings import (
    Heading,
    could_be_area,
    dimension,
    parse_heading,
    parse_sex,
    same_name,
)
from demography.reading.numbers import looks_numeric
from demography.reading.sheet import Sheet, letters, quoted, some
from demography.reading.source import option
from demography.reading.words import DIMENSIONS, words


@dataclass(frozen=True)
class Wanted:
    """The columns that a table must and may have, and which of them are plain text."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    text: tuple[str, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every column asked for."""
        return self.required + self.optional

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What a column of labels may list."""
        return (*DIMENSIONS, *self.text)

    @cached_property
    def measures(self) -> tuple[str, ...]:
        """The quantities asked for."""
        return tuple(name for name in self.names if name not in self.labels)


@dataclass(eq=False)
class Column:
    """A column with its headings and some of its cells; if of numbers, with what they are."""

    index: int
    top: int  # the row of its lowest heading
    labels: tuple[str, ...]
    sample: list[str]
    measure: str = ""
    heading: Heading = Heading()
    stubs: dict[str, int] = field(default_factory=dict)  # where its rows' labels are

    @property
    def name(self) -> str:
        """Its headings on one line."""
        return " ".join(self.labels)

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds mostly numbers."""
        return self.share(looks_numeric) > 0.6

    def share(self, test: Callable[[str], object]) -> float:
        """The proportion of its cells that pass a test."""
        cells = self.sample[:: len(self.sample) // 60 * 2 + 1]
        return sum(map(bool, map(test, cells))) / max(len(cells), 1)


def heading_of(column: Column, measure: str) -> Heading:
    """What a column's headings say together. One such as "Region", above others, adds nothing."""
    spans = [label for label in column.labels[:-1] if not words(label) <= DIMENSIONS["area"]]
    headings = (parse_heading(label, measure) for label in (*spans, *column.labels[-1:]))
    return reduce(Heading.over, headings, Heading())


def choose_values(
    sheet: Sheet,
    columns: list[Column],
    given: dict[str, Column],
    stubs: dict[str, list[int]],
    wanted: Wanted,
) -> list[Column]:
    """The columns to read, each with its measure and heading set."""
    if len(wanted.measures) != 1:
        return _by_name(columns, given, wanted)
    (measure,) = wanted.measures
    for column in (*columns, *given.values()):
        column.measure, column.heading = measure, heading_of(column, measure)
        if "age" in stubs and column.heading.age and column.heading.age.age == NOT_STATED:
            column.heading = column.heading._replace(age=None, sex="other")
    for role, column in given.items():
        sex = role if role != measure else "" if "sex" in stubs else column.heading.sex
        column.heading = Heading(sex=sex, year=column.heading.year)
    if given and (measure in given or len(given) == 2 or sheet.source.sex):
        return list(given.values())
    usable = [c for c in columns if _is_usable(c, stubs)] + list(given.values())
    if any(column.numeric for column in usable):  # "Population group" lists no people
        usable = [c for c in usable if c.heading.specific or c.share(looks_numeric)]
    chosen = _one_population(sheet, usable, "area" in wanted.names and "area" not in stubs, stubs)
    if left := [c.name for c in columns if c not in chosen and c.labels and c.numeric]:
        sheet.note(msg("Columns left out: {columns}.", some(left)))
    return sorted(chosen, key=lambda column: column.index)


def _by_name(columns: list[Column], given: dict[str, Column], wanted: Wanted) -> list[Column]:
    """In a table of several quantities, each has one column."""
    chosen = []
    for measure in wanted.measures:
        same = [c for c in columns if same_name(c.name, measure)] or [
            c
            for c in columns
            if heading_of(c, measure) == Heading(named=True)
            or parse_sex(c.name) == measure
            or parse_heading(c.name) == Heading(residence=measure)
        ]
        for column in [given[measure]] if measure in given else same:
            column.measure = measure
            chosen.append(column)
    return chosen


def _is_usable(column: Column, stubs: dict[str, list[int]]) -> bool:
    heading = column.heading
    if heading.foreign or any(getattr(heading, role) for role in ("sex", "age") if role in stubs):
        return False
    understood = not heading.rest and (heading.specific or heading.named)
    return understood or column.numeric or (heading.specific and not column.sample)


def _one_population(
    sheet: Sheet, columns: list[Column], areas: bool, stubs: dict[str, list[int]]
) -> list[Column]:
    """Group columns by the words that are not understood, which may name areas or other things."""
    groups: dict[str, list[Column]] = {}
    for column in columns:
        heading = column.heading
        vague = not (heading.specific or heading.named or heading.total or heading.rest)
        rest = (column.name or letters(column.index)) if vague else heading.rest
        groups.setdefault(rest, []).append(column)
    across = [role for role in ("age", "sex") if any(getattr(c.heading, role) for c in columns)]
    if "age" in stubs and "sex" in across and not any(c.heading.sex for c in groups.get("", [])):
        sexes = {c.heading.sex for c in columns} - {"", "both"}
        across = across if len(sexes) > 1 or "" not in groups else []
    whole = {
        rest: group
        for rest, group in groups.items()
        if all(any(getattr(c.heading, role) for c in group) for role in across)
    }
    plain = whole.pop("", [])
    names = [rest for rest, group in whole.items() if group[0].heading.rest and could_be_area(rest)]
    summed = all(c.heading.total and (across or not c.heading.named) for c in plain)
    if areas and len(names) > 1 and summed:
        for rest, (first, *_) in whole.items():
            if across and rest not in names:
                problem = msg(
                    "{rest} stands among areas, but does not seem to be one.", quoted(rest)
                )
                mend = msg(
                    "Rename it, or leave it out with a range such as {option}.",
                    option("cells", "A3:G40"),
                )
                raise sheet.error((first.top, first.index), problem, mend)
        sheet.note(msg("These are read as areas: {names}.", some(names)))
        return groups.get("", []) + [column for name in names for column in whole[name]]
    if plain and "sex" in across and all(c.heading.residence for c in plain):
        for rest, (first, *_) in whole.items():
            problem = msg(
                "{rest} is no known place of residence, and there is no total.", quoted(rest)
            )
            mend = msg(
                "Rename it urban or rural; or set a range such as {option}.",
                option("cells", "A3:G40"),
            )
            raise sheet.error((first.top, first.index), problem, mend)
    if plain:
        named = {c.heading[:4] for c in plain if c.heading.named}
        if named and plain[0].measure != "population":  # "Women" beside "Rate" counts them
            sexes = {c.heading.sex for c in plain if not c.heading.named} - {"", "both"}
            plain = plain if len(sexes) > 1 else [c for c in plain if c.heading.named]
        return [c for c in plain if c.heading.named or c.heading[:4] not in named]
    if len(whole) > 1:
        whole = {
            rest: g for rest, g in whole.items() if g[0].labels and not dimension(rest)
        } or whole
    if len(whole) > 1:
        first, second = (group[0] for group in list(whole.values())[:2])
        role = "male" if "sex" in across else first.measure
        problem = msg(
            "The columns {one} and {other} could each hold the {measure}.",
            quoted(first.name or letters(first.index)),
            quoted(second.name or letters(second.index)),
            first.measure,
        )
        mend = msg(
            "Name the columns to read, as in {option}.",
            option(f"columns.{role}", letters(first.index)),
        )
        raise sheet.error((second.top, second.index), problem, mend)
    chosen = next(iter(whole.values()), [])
    for column in chosen:
        column.heading = column.heading._replace(rest="")
    if chosen:
        sheet.note(
            msg(
                "The column {column} is read as {role}.",
                quoted(chosen[0].name or letters(chosen[0].index)),
                chosen[0].measure,
            )
        )
    return chosen
