"""Complete the labels at the side of a table's rows."""

from itertools import pairwise

from demography.reading.columns import Layout, Wanted
from demography.reading.headings import parse_heading
from demography.reading.sections import Line
from demography.reading.sheet import Sheet


def filled_labels(
    sheet: Sheet, layout: Layout, lines: list[Line], wanted: Wanted
) -> dict[int, list[str]]:
    """The columns of labels. One that is written once for several rows is repeated in them."""
    filled: dict[int, list[str]] = {}
    fresh = [False] * len(lines)  # a label further left has changed, so a blank means "all"
    roles = {c: role for role, found in layout.stubs.items() for c in found}
    for c, role in sorted((dict.fromkeys(layout.only, "") | roles).items()):
        cells = [sheet.rows[line.row][c] for line in lines]
        if role in wanted.text or not any(cells):
            continue
        panel = role == "age" and len(layout.stubs[role]) > 1
        if not cells[0] and role != "age" and "age" in layout.stubs:
            cells = _centred(
                cells, [sheet.rows[line.row][layout.stubs["age"][0]] for line in lines]
            )
        repeats = sum(a == b != "" for a, b in pairwise(cells))
        if not panel and cells.count("") >= 0.4 * len(cells) and repeats * 20 < len(cells):
            for i in range(1, len(cells)):
                if cells[i]:
                    fresh[i] = fresh[i] or cells[i] != cells[i - 1]
                elif not fresh[i]:
                    cells[i] = cells[i - 1]
        elif role != "age":
            changed = (a != b for a, b in pairwise([cells[0], *cells]))
            fresh = [a or b for a, b in zip(fresh, changed, strict=True)]
        filled[c] = cells
    return filled


def _centred(cells: list[str], ages: list[str]) -> list[str]:
    """Labels spread over their runs of ages, if each run has just one, at whatever height."""
    runs = list(pairwise([*(i for i, age in enumerate(ages) if age == ages[0]), len(ages)]))
    labels = [list(filter(None, cells[start:end])) for start, end in runs]
    if len(runs) < 2 or any(len(found) != 1 for found in labels):
        return cells
    return [found[0] for found, run in zip(labels, runs, strict=True) for _ in range(*run)]


def move_parts(
    sheet: Sheet, keys: list[tuple[str, ...]], texts: dict[str, list[str]], layout: Layout
) -> None:
    """Rows such as Urban or Females in the column of areas belong to the area above them.

    If they come once beside several areas, they divide the whole territory.
    """
    said = {name: parse_heading(name) for name in {key[0] for key in keys}}
    pure = {name: h for name, h in said.items() if not (h.rest or h.age) and name}
    others = [name for name in said.keys() - pure.keys() if name]
    for role in ("residence", "sex"):
        parts = {name for name, heading in pure.items() if getattr(heading, role)}
        if len(parts) < 2 or role in texts or any(getattr(c.heading, role) for c in layout.values):
            continue
        runs = sum(b in parts and a not in parts for (a, *_), (b, *_) in pairwise([("",), *keys]))
        once = role == "residence" and runs == 1
        if once and (len(others) < 2 or sheet.source.total_area):
            continue
        texts[role] = [key[0] if key[0] in parts else "" for key in keys]
        for i, key in enumerate(keys):
            if key[0] in parts:
                keys[i] = keys[i - 1] if i and not once else ("Total",)
