"""What the scripts that rework a report's figures share: its tables, and a file of workings."""

import sys
from pathlib import Path

import pandas as pd

DATA = Path(__file__).resolve().parents[1] / "data"


def age_table(cells: pd.DataFrame, sex: str, area: str = "total") -> pd.DataFrame:
    """The printed counts of one sex and area, by five-year group and year."""
    rows = cells[(cells["sex"] == sex) & (cells["area"] == area) & cells["age"].notna()]
    rows = rows.assign(first=rows["age"].str.extract(r"(\d+)", expand=False).astype(int))
    rows = rows.astype({"year": int})
    return rows.pivot_table(index="first", columns="year", values="printed", aggfunc="first")


def folder_of(study: str) -> Path:
    """Where a script writes: the study's own workings, or the folder given as its argument."""
    folder = Path(sys.argv[1]) if sys.argv[1:] else DATA / study / "printed" / "workings"
    folder.mkdir(exist_ok=True)
    return folder


def write_workings(study: str, cells: pd.DataFrame, values: dict[str, pd.Series]) -> None:
    """Write each cause's values, where it or ours is at least 80% of a tolerance from the print.

    So the file holds the cells that a cause spoils, as well as those that it mends.
    """

    def far(value: pd.Series) -> pd.Series:
        return (value - cells["printed"]).abs() > 0.8 * cells["tolerance"]

    tried = [cells.assign(title=t, value=v, ours=cells["computed"]) for t, v in values.items()]
    lines = pd.concat(one[far(one["ours"]) | far(one["value"])] for one in tried)
    lines = lines.dropna(subset="value")
    folder = folder_of(study)
    lines[["title", "table", "row", "column", "value", "ours"]].to_csv(
        folder / "reworked.csv", index=False, float_format="%.6g", lineterminator="\n"
    )
