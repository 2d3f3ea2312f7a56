"""What a ledger comes to: each figure counted once, and the size of the gaps."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from demography.printed.cells import Cell, Key

VERDICTS = [
    *("input", "calibrated", "agrees", "explained", "inherited", "fitted"),
    *("report", "copy", "unverified", "open"),
]
LIMITS = (0.001, 0.005, 0.01, 0.02, 0.05)


def verdicts(ledger: pd.DataFrame) -> pd.Series:
    """The status, with an explanation's evidence or an erratum's blame in its place."""
    evidence = ledger["evidence"].replace("independent", "explained")
    blame = ledger["blame"].replace("", "unverified")
    status = ledger["status"]
    return status.mask(status == "explained", evidence).mask(status == "erratum", blame)


def reprints(cells: Sequence[Cell], wrong: Sequence[bool]) -> list[bool]:
    """Which cells repeat, to their rounding, an earlier one that measures the same thing."""
    seen: dict[tuple[Key, bool], list[Cell]] = defaultdict(list)
    found = []
    for cell, fault in zip(cells, wrong, strict=True):
        earlier = seen[cell.key, fault] if cell.key.quantity else []
        found.append(any(abs(cell.value - o.value) <= cell.slack + o.slack for o in earlier))
        earlier.append(cell)
    return found


def spread(gaps: pd.DataFrame, allowed: pd.Series) -> pd.DataFrame:
    """For each column of gaps: their ``median``, and the share within each limit and `allowed`."""
    sizes = gaps.abs()
    rows = {"median": sizes.median()} | {limit: (sizes <= limit).mean() for limit in LIMITS}
    return pd.DataFrame(rows | {"tolerance": sizes.le(allowed * (1 + 1e-9), axis=0).mean()})
