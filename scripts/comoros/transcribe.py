"""Transcribe the tables of the Comoros projections of 2003-2025 into data/comoros.

Usage: python -m scripts.comoros.transcribe REPORT.txt

Digits that the text splits (``11005 2``, or a last digit wrapped to a later line) are joined.
No value is mended. The figures of the report's prose are in printed/prose.csv, which this script
does not write but checks: each must stand in the text.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

STUDY = Path(__file__).resolve().parents[2] / "data" / "comoros"
ISLANDS = ["Mwali", "Ndzuwani", "Ngazidja"]
SEXES = {"Total": "", "Hommes": "male", "Femmes": "female"}
KEYS = ["quantity", "area", "residence", "year", "sex", "age", "scale"]
Rows = list[list[str]]
Cells = Iterator[dict[str, Any]]


def section(text: str, start: str, end: str) -> Rows:
    """The tab-separated lines between two headings, with wrapped digits put back."""
    first = text.index(start)
    rows: Rows = []
    for line in text[first : text.index(end, first + len(start)) if end else None].splitlines():
        row = [cell.strip() for cell in line.split("\t")]
        if len(row) < 2 or row[0] == "--":
            continue
        if not row[0] and all(re.fullmatch(r"\d?", cell) for cell in row):
            for place, digit in enumerate(row):
                if digit:
                    rows[-1][place] += digit
        else:
            rows.append(row)
    return rows


def cell(row: str, column: str, text: str, quantity: str, **keys: Any) -> dict[str, Any]:
    printed = text.replace(" ", "").replace(",", ".")
    assert re.fullmatch(r"-?\d+(\.\d+)?", printed), (row, column, text)
    return {"row": row, "column": column, "printed": printed, "quantity": quantity, **keys}


def age_of(label: str) -> str:
    """The report's label for a range of ages, as the package writes it."""
    if under := re.fullmatch(r"<(\d+) ?ans", label):
        return f"0-{int(under[1]) - 1}"
    return "" if label == "Total" else label.replace(" et ", "").replace(" ", "")


def assumptions(rows: Rows, number: int) -> Cells:
    """Tables 1 to 9, which have a column for each year."""
    for label, *values in rows[1:]:
        sex = {"H": "male", "F": "female"}.get(label[0], "")
        area = label if label in ISLANDS else ""
        percent = {"age": age_of(label), "scale": 100}
        quantity, keys = {
            1: ("tfr", {}),
            2: ("fertility_share", percent),
            3: ("e0", {"sex": sex}),
            4: ("net_migration", {"sex": sex}),
            5: ("migration_share", {"sex": "male", **percent}),
            6: ("migration_share", {"sex": "female", **percent}),
            7: ("area_share_rate", {"area": area}),
            8: ("area_share", {"area": area}),
            9: ("assumed_sex_ratio", {"area": area}),
        }[number]
        for year, text in zip(rows[0][1:], values, strict=True):
            yield cell(label, year, text, quantity, year=year, **keys)


def by_year(rows: Rows, columns: dict[str, dict[str, str]]) -> Cells:
    """A table with a row for each year."""
    for year, *values in (row for row in rows if row[0].isdigit()):
        for (column, keys), text in zip(columns.items(), values, strict=True):
            yield cell(year, column, text, "population", year=year, **keys)


def by_sex(groups: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    return {
        f"{group} {label}": {**keys, "sex": sex}
        for group, keys in groups.items()
        for label, sex in SEXES.items()
    }


def by_age(rows: Rows, **fixed: str) -> Cells:
    """A table with a row for each range of ages, and three columns for each year or island."""
    columns: dict[str, dict[str, str]] = {}
    heading = ""
    for label, *values in rows:
        if label.startswith("Année"):
            year = label.split()[1]
            areas = zip(
                ["Mohéli", "Anjouan", "Grande Comore", "Comores"], [*ISLANDS, ""], strict=True
            )
            columns = by_sex(
                {f"{year} {name}": {"year": year, "area": area} for name, area in areas}
            )
        elif label.startswith(("Groupe", "Ages")):
            columns = by_sex({year: {"year": year} for year in values if year.isdigit()}) or columns
        elif label and not any(values):
            heading = re.sub("</?i>", "", label) + ": "
        elif label:
            for (column, keys), text in zip(columns.items(), values, strict=True):
                if text:
                    age = age_of(label)
                    yield cell(
                        heading + label, column, text, "population", age=age, **keys, **fixed
                    )


def tables(text: str) -> Iterator[tuple[str, Cells]]:
    for number in range(1, 10):
        rows = section(text, f"Tableau {number} :", f"Tableau {number + 1} :")
        yield f"table-{number:02}", assumptions(rows, number)
    children = {
        f"{name} {label}": {"area": name if name in ISLANDS else "", "age": age}
        for name in ["Comores", *ISLANDS]
        for label, age in {"0 an": "0", "1-4 ans": "1-4"}.items()
    }
    yield "table-10", by_year(section(text, "Tableau 10 :", "ANNEXE 1"), children)

    places = {"totale": {}, "urbaine": {"residence": "urban"}, "rurale": {"residence": "rural"}}
    columns = by_sex({f"Population {name}": keys for name, keys in places.items()})
    islands, ages = "selon le sexe et l'île", "Répartition par sexe et âge de la population"
    yield "annex-1-residence", by_year(section(text, "ANNEXE 1", islands), columns)
    names = zip(["Mohéli", "Anjouan", "Grande Comore"], ISLANDS, strict=True)
    columns = by_sex({name: {"area": area} for name, area in names})
    yield "annex-1-islands", by_year(section(text, islands, ages), columns)
    yield "annex-1-ages", by_age(section(text, ages, "ANNEXE 2"))
    yield "annex-2", by_age(section(text, "ANNEXE 2", "ANNEXE 3"))
    yield "annex-3-urban", by_age(section(text, "ANNEXE 3", "MILIEU RURAL"), residence="urban")
    yield "annex-3-rural", by_age(section(text, "MILIEU RURAL", "ANNEXE 4"), residence="rural")
    last = text[text.index("ANNEXE 4") :]
    yield "annex-4-targets", by_age(section(last, "ANNEXE 4", "MILIEU URBAIN"))
    yield "annex-4-urban", by_age(section(last, "MILIEU URBAIN", "MILIEU RURAL"), residence="urban")
    yield "annex-4-rural", by_age(section(last, "MILIEU RURAL", ""), residence="rural")


def write(frame: pd.DataFrame, name: str) -> None:
    frame.to_csv(STUDY / name, index=False, encoding="utf-8", lineterminator="\n")


def write_inputs(found: dict[str, pd.DataFrame]) -> None:
    for source, name, keys in [
        ("annex-2", "population.csv", ["area", "sex", "age"]),
        ("annex-3-urban", "urban.csv", ["sex", "age"]),
    ]:
        table = found[source].rename(columns={"printed": "population"})
        table = table[(table.year == "2003") & (table[keys] != "").all(axis=1)]
        table = table.sort_values(
            keys[:-1], key=lambda s: s.replace("female", "women"), kind="stable"
        )
        write(table[[*keys, "population"]], name)

    pattern = found["table-02"].query("age != ''").rename(columns={"printed": "percent"})
    rest = 100 - pattern.percent.astype(float).groupby(pattern.year).sum()
    missing = rest.map("{:.2f}".format).reset_index().assign(age="15-19")
    pattern = pd.concat([missing, pattern]).sort_values(["year", "age"])
    write(pattern[["year", "age", "percent"]], "fertility_pattern.csv")

    migrants = pd.concat([found["table-05"], found["table-06"]]).query("age != ''")
    migrants = migrants.rename(columns={"printed": "percent"})[["sex", "age", "percent"]]
    assert len(migrants.drop_duplicates()) == 2 * 17, "the pattern is the same in every year"
    write(migrants.drop_duplicates(), "migration_pattern.csv")


def check_prose(text: str) -> None:
    prose = text[: text.index("ANNEXE 1")]
    numbers = re.findall(r"\d+(?:[.,]\d+)*", prose)
    quoted = {number.replace(".", "").replace(",", ".") for number in numbers}
    for path in STUDY.glob("printed/prose.csv"):
        missing = set(pd.read_csv(path, dtype=str, encoding="utf-8").printed) - quoted
        assert not missing, f"not in the text: {missing}"


def main(report: Path) -> None:
    text = report.read_text(encoding="utf-8")
    found = {name: pd.DataFrame(cells) for name, cells in tables(text)}
    for name, table in found.items():
        assert not table.duplicated(["row", "column"]).any(), name
        used = [key for key in KEYS if key in table]
        write(table[["row", "column", "printed", *used]], f"printed/{name}.csv")
    write_inputs(found)
    check_prose(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
