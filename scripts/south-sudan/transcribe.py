"""Transcribe the South Sudan projections of 2015-2020 into data/south-sudan.

Usage: python -m scripts.south-sudan.transcribe REPORT.txt

The report gives each of eleven areas a summary table and six age tables, printed two abreast.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

STUDY = Path(__file__).resolve().parents[2] / "data" / "south-sudan"
AREAS = [
    "total",
    "Upper Nile",
    "Jonglei",
    "Unity",
    "Warrap",
    "Northern Bahr el Ghazal",
    "Western Bahr el Ghazal",
    "Lakes",
    "Western Equatoria",
    "Central Equatoria",
    "Eastern Equatoria",
]
SEXES = {"Male": "male", "Female": "female", "Total": ""}
COLUMNS = ["row", "column", "printed", "quantity", "area", "year", "sex", "age"]
Cell = tuple[int, str, str, str, str, str, int, str, str]


def cells(text: str) -> Iterator[Cell]:
    """Every printed number, led by the number of its table."""
    summary = left = 0
    area = ""
    for line in text.splitlines():
        words = line.replace("|", " ").replace(",", "").split()
        if title := re.match(r"Table (\d+):", line):
            number = int(title[1])
            if number % 7 == 1:
                summary, area = number, AREAS[number // 7]
                assert area == "total" or area in line, line
            elif (number - summary) % 2:
                left = number
        elif len(words) >= 4 and re.fullmatch(r"20\d\d", words[0]):
            year = int(words[0])
            for (column, sex), printed in zip(SEXES.items(), words[1:4], strict=True):
                yield summary, words[0], column, printed, "population", area, year, sex, ""
            if year > 2015:
                yield summary, words[0], "r", words[-1], "growth_since_base", area, year, "", ""
        elif line.startswith("Average growth rate"):
            row = "Average growth rate"
            yield summary, row, "r", words[-1], "mean_growth_since_base", area, 2020, "", ""
        elif len(words) == 8 and re.fullmatch(r"\d+-\d+|95\+|Total", words[0]):
            for table, (row, *counts) in enumerate([words[:4], words[4:]], left):
                row, year = row.capitalize(), 2014 + table - summary
                age = "" if row == "Total" else row
                for (column, sex), printed in zip(SEXES.items(), counts, strict=True):
                    yield table, row, column, printed, "population", area, year, sex, age


def write(frame: pd.DataFrame, name: str) -> None:
    frame.to_csv(STUDY / name, index=False, encoding="utf-8", lineterminator="\n")


def main(report: Path) -> None:
    found = pd.DataFrame(cells(report.read_text(encoding="utf-8")), columns=["table", *COLUMNS])
    for number, table in found.groupby("table"):
        assert len(table) == (24 if number % 7 == 1 else 63), number
        write(table[COLUMNS], f"printed/table-{number:02}.csv")
    counts = found[(found.sex != "") & (found.age != "")].rename(columns={"printed": "population"})
    counts = counts.sort_values(["table", "sex"], ascending=[True, False], kind="stable")
    for year, states in {2015: "population.csv", 2020: "population_2020.csv"}.items():
        table = counts.loc[counts.year == year, ["area", "sex", "age", "population"]]
        write(table[table.area != "total"], states)
        write(table[table.area == "total"].drop(columns="area"), f"nation_{year}.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
