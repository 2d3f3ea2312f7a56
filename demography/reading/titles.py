"""Describe numbers by what stands over their table: its titles, and the name of its sheet."""

import re
from bisect import bisect
from dataclasses import replace
from functools import reduce
from itertools import groupby
from os.path import commonprefix

from demography.messages import msg
from demography.reading.ages import ALL
from demography.reading.facts import Fact
from demography.reading.headings import Heading, are_below, could_be_area, is_year, parse_heading
from demography.reading.sheet import Sheet, some
from demography.reading.words import ISSUED, MEASURES, NOTE, fold, is_whole, words

_NUMBER = re.compile(
    r"(?i)^(table(au)?|tabla|tabela|[cq]uadro)(\W+(n\S* ?)?[\w.-]*[0-9][\w.-]*| ?:)"
)
_BREAK = re.compile(r"[,:;()]|\s[-–—]\s|\.\s")
_ROLES = ("sex", "residence", "year")
_EVENTS = {"deaths", "deces", "births", "naissances", "defunciones", "obitos", "nacimientos"}


def stack(parts: list[tuple[Sheet, list[Fact]]]) -> tuple[Sheet, list[Fact]]:
    """Several sheets as one. Each name gives its numbers a sex, year or residence, or an area."""
    width = max(len(sheet.rows[0]) for sheet, _ in parts)
    notices = list(dict.fromkeys(notice for sheet, _ in parts for notice in sheet.notices))
    whole, facts = replace(parts[0][0], rows=[], parts={}, notices=notices), list[Fact]()
    whole.suspicions = [each for sheet, _ in parts for each in sheet.suspicions]
    for sheet, found in parts:
        start = len(whole.rows)
        whole.parts[start] = str(sheet.name)
        whole.rows += [row + [""] * (width - len(row)) for row in sheet.rows]
        for column in {fact.column for fact in found}:
            column.top += start
        facts += [fact._replace(row=fact.row + start) for fact in named(sheet, found, _ROLES)]
    whole.note(msg("These sheets are read together: {sheets}.", some(whole.parts.values())))
    facts = by_titles(whole, facts)
    return whole, _described(whole, facts, list(whole.parts), [[n] for n in whole.parts.values()])


def named(sheet: Sheet, facts: list[Fact], roles: tuple[str, ...]) -> list[Fact]:
    """The facts with what their sheet's name says, where none of them says it."""
    heading = parse_heading(sheet.name or "")
    for role in roles:
        said = getattr(heading, role)
        if said and all(getattr(fact, role) in ("", "both") for fact in facts):
            facts = [fact._replace(**{role: str(said)}) for fact in facts]  # type: ignore[arg-type]
    return facts


def by_titles(sheet: Sheet, facts: list[Fact]) -> list[Fact]:
    """Tell like tables apart by the words in which their titles and headers differ."""
    if not _repeats(facts):
        return facts
    starts, titles = list[int](), list[list[list[str]]]()
    seen, last = set[tuple[object, ...]](), -1
    pending: tuple[int, list[list[str]]] | None = None
    for row, cells in groupby(facts, lambda fact: fact.row):
        if lines := [line for line in sheet.rows[last + 1 : row] if any(line)]:
            pending = row, [phrases for line in lines if (phrases := _phrases(line))]
        keys, last = {fact[:5] for fact in cells if fact.age != ALL}, row
        if keys and pending and (not starts or keys & seen):
            starts.append(pending[0])
            titles.append(pending[1])
            seen = set()
        pending = None if keys else pending
        seen |= keys
    if len(starts) < 2 or starts[0] > facts[0].row:
        return facts
    after = next(filter(None, map(_phrases, sheet.rows[last + 1 :])), [])
    captions = [*(sum(lines[:1], []) for lines in titles[1:]), after]
    if are_below(map(" ".join, titles[0]), map(" ".join, captions)):
        return _described(sheet, facts, starts, captions)
    depth = min(map(len, titles)) or 1  # the first table also has the titles of the whole sheet
    return _described(sheet, facts, starts, [sum(lines[-depth:], []) for lines in titles])


def _repeats(facts: list[Fact]) -> int:
    keys = [fact[:5] for fact in facts if fact.age != ALL]
    return len(keys) - len(set(keys))


def _phrases(row: list[str]) -> list[str]:
    cells = [_NUMBER.sub("", cell) for cell in row if cell]
    if not cells or NOTE.match(fold(cells[0])) and len(cells) < 3:
        return []
    if len(cells) > 2:  # a header, whose known words describe single columns
        cells = [cell for cell in cells if parse_heading(cell).rest]
    return [text for cell in cells for part in _BREAK.split(cell) if (text := part.strip(" .-–"))]


def _described(
    sheet: Sheet, facts: list[Fact], starts: list[int], titles: list[list[str]]
) -> list[Fact]:
    """The facts with what is peculiar to each one's title, if that leaves fewer of them alike."""
    if not (repeats := _repeats(facts)):
        return facts
    shared = set.intersection(*map(set, titles))
    own = [[phrase for phrase in title if phrase not in shared] for title in titles]
    headings = [reduce(Heading.over, map(parse_heading, title), Heading()) for title in own]
    roles = [role for role in _ROLES if len({getattr(h, role) for h in headings}) > 1]
    names = [heading.rest for heading in headings]
    if len(set(names)) == 1:
        names = []
    elif not all(map(could_be_area, names)):
        split = [name.split() for name in names]
        start = len(commonprefix(split))
        end = len(commonprefix([each[start:][::-1] for each in split]))
        names = [" ".join(each[start : len(each) - end]) for each in split]
        names = [name or "Total" * h.total for name, h in zip(names, headings, strict=True)]
        if not all(could_be_area(name) or is_whole(name) for name in names):
            return facts
    result = []
    for fact in facts:
        i, column = bisect(starts, fact.row) - 1, fact.column
        said = {
            role: str(getattr(headings[i], role) or "both" * (role == "sex"))
            for role in roles
            if role not in column.stubs and not getattr(column.heading, role)
        }
        inner = fact.area if "area" in column.stubs or column.heading.rest else ()
        area = (*inner, names[i]) if names else fact.area
        result.append(fact._replace(area=area, **said))  # type: ignore[arg-type]
    if _repeats(result) >= repeats:
        return facts
    if names:
        sheet.note(msg("These are read as areas: {names}.", some(names)))
    return result


def dated(label: str, titles: list[str], given: int | None) -> int | None:
    """The year of the data: by their label, by the option, or by the only year in the titles."""
    if label:
        return int(label) if is_year(label) else None
    titles = [title for title in titles if not words(title) & ISSUED]
    years = {word for title in titles for word in words(title) if is_year(word)}
    spans = any(re.search(r"[0-9]{4} ?[-–/] ?[0-9]{2}\b", title) for title in titles)
    return given or (int(min(years)) if len(years) == 1 and not spans else None)


def note_events(sheet: Sheet, titles: list[str]) -> None:
    """Deaths by age and sex are laid out just as people are."""
    said = words(" ".join(titles))
    if (events := said & _EVENTS) and not said & MEASURES["population"][0] - {"number", "nombre"}:
        sheet.note(
            msg("The title speaks of {what}, but the numbers are read as people.", some(events))
        )
