"""Split text whose columns are aligned by spaces, though its labels and numbers may hold some."""

import re
from bisect import bisect
from pathlib import Path

from demography.reading.limits import check_size

_CHUNK = re.compile(r"\S+(?: \S+)*")


def aligned_rows(text: str, path: Path) -> list[list[str]]:
    """The cells between the gutters that run down all rows of numbers.

    There are none if every space separates two cells, or if nothing is aligned.
    """
    lines = text.expandtabs().split("\n")
    data = [line for line in lines if re.search(r"\S {2,}[0-9][0-9.,' ]*$", line)]
    counts = {len(line.split()) for line in data}
    grouped = any(re.search(r"(^|  )[0-9]{1,3}( [0-9]{3})+(  |$)", line) for line in data)
    if not data or '"' in data[0] or (len(counts) == 1 and not grouped and _headed(lines, data)):
        return []
    most = max(len(_CHUNK.findall(line)) for line in data)
    full = [chunks for line in data if len(chunks := list(_CHUNK.finditer(line))) == most]
    spans = [(min(c[k].start() for c in full), max(c[k].end() for c in full)) for k in range(most)]
    edges = [(spans[k][1] + spans[k + 1][0]) / 2 for k in range(most - 1)]
    check_size(len(lines), len(lines) * most, path)
    rows = []
    for line in lines:
        chunks = list(_CHUNK.finditer(line))
        if len(chunks) == most:
            rows.append([chunk[0] for chunk in chunks])
            continue
        rows.append(row := [""] * most)
        for chunk in chunks if re.search(r"\w", line) else ():
            k = bisect(edges, (chunk.start() + chunk.end()) / 2)
            k = 0 if len(chunks) == 1 and chunk.start() < spans[0][1] else k
            row[k] = f"{row[k]}  {chunk[0]}".strip()  # two spaces, so that no numbers are joined
    return rows


def _headed(lines: list[str], data: list[str]) -> bool:
    """Whether a line above the numbers has one word for each of their columns."""
    above = lines[: lines.index(data[0])]
    return any(len(line.split()) == len(data[0].split()) for line in above[-3:])
