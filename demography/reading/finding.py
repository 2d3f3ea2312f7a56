"""Find the one table that is wanted in a file, read its cells, and keep the way back to them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from demography.errors import InputError
from demography.messages import msg
from demography.reading.blocks import find_blocks
from demography.reading.facts import Fact, read_facts
from demography.reading.files import open_sheets
from demography.reading.headings import is_year
from demography.reading.layout import Layout, lay_out
from demography.reading.sheet import NoTable, Sheet, quoted, some
from demography.reading.source import TableSource, option
from demography.reading.units import check_stated_unit
from demography.reading.values import Wanted
from demography.reading.words import ISSUED, words

Record = tuple[Fact, ...]  # the cells of one row of the result, one for each quantity


@dataclass(frozen=True)
class Table:
    """A table that has been read, with the notices of how, and the cell of each of its numbers."""

    frame: pd.DataFrame
    notices: list[str]
    path: Path
    _sheet: Sheet = field(repr=False)
    _records: Sequence[Record] = field(repr=False)
    year: int | None = None  # of a population, if the table or the option says it

    def place(self, row: int, column: str | None = None) -> str:
        """The cell that gave this column of the row with this index label."""
        facts = self._records[row]
        fact = next((fact for fact in facts if fact.column.measure == column), facts[0])
        return self._sheet.place(fact.label((column or "").replace("age_end", "age")))

    def error(self, row: int, column: str | None, problem: str, mend: str = "") -> InputError:
        """An error that names the file and the cell."""
        return InputError(problem, mend, file=self.path, place=self.place(row, column))


def find_facts(path: Path, source: TableSource, wanted: Wanted) -> tuple[Sheet, list[Fact]]:
    """The sheet that holds the table, and its facts, with the sexes settled."""
    sheet, layouts = _only_sheet(path, source, wanted)
    facts = [fact for layout in layouts for fact in read_facts(sheet, layout, wanted)]
    if not facts:
        raise sheet.error(None, msg("There are no rows of numbers."), msg("Add them."))
    if "population" in wanted.measures and source.scale is None:
        check_stated_unit(sheet, layouts, facts)
    if "sex" not in wanted.text:
        facts = _settle_sexes(sheet, facts)
    if source.residence and "residence" not in wanted.names:
        places = sorted({fact.residence for fact in facts} - {""})
        facts = [f._replace(residence="") for f in facts if f.residence == source.residence]
        if not facts:
            problem = msg(
                "The table has no {residence} part; it has {places}.",
                source.residence,
                some(places) or "none",
            )
            raise sheet.error(None, problem, msg("Correct or remove the option residence."))
    if "year" not in wanted.names or source.year is not None:
        facts = _one_year(sheet, facts, "year" in wanted.required)
        titles = [" ".join(sheet.rows[r]) for layout in layouts for r in layout.block.titles]
        sheet.year = _dated(facts[0].year, titles, source.year)
    return sheet, facts


def _dated(label: str, titles: list[str], given: int | None) -> int | None:
    """The year of the data: by their label, by the option, or by the only year in the titles."""
    if label:
        return int(label) if is_year(label) else None
    titles = [title for title in titles if not words(title) & ISSUED]
    years = {word for title in titles for word in words(title) if is_year(word)}
    spans = any(re.search(r"[0-9]{4} ?[-–/] ?[0-9]{2}\b", title) for title in titles)
    return given or (int(min(years)) if len(years) == 1 and not spans else None)


def _only_sheet(path: Path, source: TableSource, wanted: Wanted) -> tuple[Sheet, list[Layout]]:
    found: list[tuple[Sheet, list[Layout] | InputError]] = []
    failures: list[tuple[int, InputError]] = []
    for sheet in open_sheets(path, source):
        try:
            found.append((sheet, _layouts(sheet, wanted)))
        except NoTable as error:
            size = sum(sum(map(bool, row)) for row in sheet.rows)
            failures.append((size, error))
        except InputError as error:
            found.append((sheet, error))
        if found and sheet.name is None:
            break
    found = [pair for pair in found if not pair[0].hidden] or found
    if len(found) > 1:
        names = [str(sheet.name) for sheet, _ in found]
        problem = msg("Several sheets hold such a table: {names}.", some(names, 12))
        raise InputError(
            problem, msg("Choose one: {option}.", option("sheet", names[0])), file=path
        )
    if not found:
        if not failures:
            raise InputError(
                msg("The workbook has no sheet of cells."), msg("Save the table."), file=path
            )
        raise max(failures, key=lambda failure: failure[0])[1]
    ((sheet, layouts),) = found
    if isinstance(layouts, InputError):
        raise layouts
    if sheet.name is not None and failures:
        sheet.note(msg("The table is on the sheet {sheet}.", quoted(sheet.name)))
    return sheet, layouts


def _layouts(sheet: Sheet, wanted: Wanted) -> list[Layout]:
    layouts, failures = [], []
    for block in find_blocks(sheet.rows, (*wanted.names, *sheet.source.columns.values())):
        before = len(sheet.notices)
        try:
            layouts.append(lay_out(sheet, block, wanted))
        except NoTable as error:
            failures.append((block, error))
            del sheet.notices[before:]
    if not layouts:
        if not failures:
            raise sheet.error(
                None, msg("There is no table here."), msg("Save one in the file."), NoTable
            )
        raise max(failures, key=lambda failure: len(failure[0].body))[1]
    for block, _ in failures:
        if block.header and len(block.body) > 1:
            sheet.note(
                msg(
                    "Rows {first} to {last} hold another kind of table, which is left out.",
                    block.header[0] + 1,
                    block.body[-1] + 1,
                )
            )
    return layouts


def _settle_sexes(sheet: Sheet, facts: list[Fact]) -> list[Fact]:
    """M is male beside F. Alone or beside H, it may be mujeres, mères or milliers."""
    sexes, given = {fact.sex for fact in facts}, sheet.source.sex
    meanings = {}
    if "m" in sexes:
        if "female" not in sexes and ("male" in sexes or not given):
            cell = next(fact for fact in facts if fact.sex == "m").label("sex")
            problem = msg('"M" is ambiguous: with no F or Female beside it, it may not mean male.')
            mend = msg(
                "Add the other sex; or, for a table of one sex, set {option}.",
                option("sex", "male"),
            )
            if "male" in sexes:
                mend = msg(
                    "Write the sexes in full, or set {option}.", option("columns.female", "M")
                )
            raise sheet.error(cell, problem, mend)
        meanings = {"m": "male" if "female" in sexes else str(given)}
    elif given and sexes == {"both"}:
        meanings = {"both": given}
    if meanings:
        facts = [
            Fact(*fact[:3], meanings[fact.sex], *fact[4:]) if fact.sex in meanings else fact
            for fact in facts
        ]
    if given and not (facts := [fact for fact in facts if fact.sex == given]):
        problem = msg("The table has no {given}s.", given)
        raise sheet.error(None, problem, msg("Correct or remove the option sex."))
    return facts


def _one_year(sheet: Sheet, facts: list[Fact], required: bool) -> list[Fact]:
    """The facts of the only year, or of the one chosen."""
    if len(stated := {fact.year for fact in facts}) == 2 and "" in stated:
        year = max(stated)  # a row of totals need not repeat it
        facts = [f._replace(year=year) if "year" in f.column.stubs else f for f in facts]
    detailed = [fact for fact in facts if fact.sex != "both"] or facts
    years, given = list(dict.fromkeys(fact.year for fact in detailed)), sheet.source.year
    if years == [""]:
        facts = [fact for fact in facts if not fact.year]
        return [fact._replace(year=str(given)) for fact in facts] if required else facts
    if given is None and len(years) > 1:
        other = next(fact for fact in detailed if fact.year != years[0])
        problem = msg("The table has several years: {years}.", some(years))
        example = max((int(year) for year in years if year.isdecimal()), default=2020)
        raise sheet.error(
            other.label("year"), problem, msg("Choose one: {option}.", option("year", example))
        )
    if given is not None and str(given) not in years:
        problem = msg("The table has no year {given}; it has {years}.", given, some(years))
        raise sheet.error(detailed[0].label("year"), problem, msg("Correct the option year."))
    chosen = years[0] if given is None else str(given)
    return [fact for fact in facts if fact.year == chosen]
