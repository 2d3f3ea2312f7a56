"""The columns of a table that group its areas into larger ones."""

from demography.messages import msg
from demography.reading.columns import Layout, named_column
from demography.reading.rows import Rows
from demography.reading.sheet import Sheet, quoted
from demography.reading.words import is_whole


def find_levels(sheet: Sheet, layout: Layout, parent: str) -> None:
    """Make the column `parent` the second of the areas' labels, and list the levels left unused."""
    areas, sheet.parent = layout.stubs.get("area", []), parent
    if parent:
        column = named_column(sheet, layout.columns, parent)
        if not (others := [c for c in areas if c != column.index]):
            problem = msg("The column {column} holds the areas themselves.", quoted(column.name))
            mend = msg("As areas.parent, name a column beside it that holds their regions.")
            raise sheet.error((column.top, column.index), problem, mend)
        areas = layout.stubs["area"] = [others[0], column.index, *others[1:]]
    taken = {*layout.only, *areas[: 1 + bool(parent)]}
    taken |= {c for role, found in layout.stubs.items() if role != "area" for c in found}
    spare = [c for c in layout.columns if c.index not in taken and c.name and not c.numeric]
    if not areas or not spare:
        return
    rows = Rows(sheet, layout)
    count, used = rows.count(areas), areas[1:2] if parent else []
    for column in spare:
        names = [label for label in rows.labels(column.index) if not is_whole(label)]
        nested = rows.count([*areas, column.index]) == count
        again = used and rows.count([*used, column.index]) == rows.count(
            [column.index]
        ) == rows.count(used)
        if nested and not again and 1 < len(names) < 0.7 * count:
            sheet.levels.append(column.name)
