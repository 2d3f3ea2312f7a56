"""Write the workbooks of ``demography new --kind office``, in English and in French.

The imaginary country is a stable population in 1995, projected to 2025 with falling rates and
migration between its regions. Its census then misses people, young children most, and rounds ages.
Every rate here is invented.
"""

import datetime
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import xlsxwriter

import demography as dg
from demography.studies.starting import TEMPLATES

SEED, OPEN = 2025, 80
# Each district's region, thousands of people in 1995, urban share and fertility over the nation's.
DISTRICTS = {
    "Abela": ("North", 120, 0.22, 1.12),
    "Bokori": ("North", 85, 0.10, 1.18),
    "Cassimo": ("North", 70, 0.08, 1.18),
    "Dalou": ("North", 45, 0.00, 1.28),
    "Elima": ("Centre", 150, 0.38, 0.92),
    "Fassa": ("Centre", 110, 0.18, 1.05),
    "Gondi": ("Centre", 95, 0.15, 1.05),
    "Hamalé": ("Centre", 75, 0.12, 1.05),
    "Iloba": ("Coast", 90, 0.30, 0.95),
    "Jemba": ("Coast", 80, 0.24, 0.95),
    "Kessou": ("Coast", 60, 0.16, 0.95),
    "Port-Lumo": ("Coast", 160, 1.00, 0.72),
}
REGIONS = ["North", "Centre", "Coast"]
LONGER_LIFE = {"North": -3, "Centre": 0, "Coast": 2.5}
MOVING = [[0, 0.010, 0.016], [0.003, 0, 0.014], [0.002, 0.005, 0]]  # in five years
MISSED = {"North": 1.4, "Centre": 0.8, "Coast": 1.0}  # beside the rates below
OMISSION = {"0-4": (0.07, 0.07), "5-14": (0.03, 0.03), "15-34": (0.06, 0.03), "35+": (0.03, 0.025)}
UNSEEN = 0.06  # of children under five, whom the post-enumeration survey misses too
ADULTS = ["15-19", "20-24", "25-34", "35-44", "45-54", "55-64", "65+"]
ACTIVE = [[38, 72, 92, 95, 93, 82, 48], [32, 55, 68, 74, 72, 60, 28]]
HEADS = [[2, 19, 62, 84, 90, 91, 85], [1, 5, 11, 18, 26, 34, 40]]
ENROLLED = {"North": [0.64, 0.55], "Centre": [0.8, 0.76], "Coast": [0.89, 0.88]}
PAST = """format = 1
kind = "projection"
title = "The past"
base_year = 1995
end_year = 2040
population = "people.csv"
fertility.tfr = { 1995 = 6.0, 2015 = 5.4, 2025 = 4.8 }
mortality.e0.male = { 1995 = 50, 2015 = 57, 2025 = 60 }
mortality.e0.female = { 1995 = 53, 2015 = 60, 2025 = 64 }
mortality.under_five = { 1995 = 0.15, 2015 = 0.088, 2025 = 0.065 }
areas.parent = "region"
areas.assumptions = "areas.csv"
areas.flows = { table = "flows.csv", years = 5, age_pattern = "rogers-castro" }
scenarios.true = {}
scenarios.foreseen.fertility.tfr = { 1995 = 6.0, 2015 = 5.4, 2025 = 4.3, 2040 = 3.2 }
"""
FRENCH = {
    "census": "recensement",
    "coverage": "couverture",
    "areas": "zones",
    "enrolment": "scolarisation",
    "activity": "activite",
    "headship": "chefs-de-menage",
    "earlier": "projection-2015",
    "North": "Nord",
    "Coast": "Littoral",
    "Region": "Région",
    "Age": "Âge",
    "Year": "Année",
    "Urban": "Urbain",
    "Males": "Hommes",
    "Females": "Femmes",
    "Origin": "Origine",
    "Coverage": "Couverture",
    "Rate": "Taux",
    "TFR ratio": "Rapport ISF",
    "e0 difference": "Écart e0",
    "Urban share (%)": "Taux d'urbanisation (%)",
    "Imaginary figures": "Chiffres imaginaires",
    "Population counted on 15 March 2025": "Population dénombrée le 15 mars 2025",
    "Post-enumeration survey": "Enquête post-censitaire",
    "Assumptions of the regions and districts": "Hypothèses des régions et des districts",
    "Migrants of the last five years": "Migrants des cinq dernières années",
    "Primary enrolment": "Scolarisation au primaire",
    "Economic activity": "Activité économique",
    "Heads of household": "Chefs de ménage",
    "The earlier projection": "La projection précédente",
}
Rows = list[list[object]]


def history() -> dg.ProjectionResult:
    """What really happened, and what was foreseen in 2015."""
    people, sizes = [], dict.fromkeys(REGIONS, 0.0)
    for sex, e0, born in (("male", 50, 105), ("female", 53, 100)):
        lived = dg.model_life_table("north", sex=sex, e0=e0).single_years().Lx
        for name, (region, size, _, ratio) in DISTRICTS.items():
            stable = born * lived * np.exp(-(0.027 + np.log(ratio) / 28) * (lived.index + 0.5))
            stable = stable.groupby(np.minimum(stable.index, OPEN)).sum()
            people += [
                (region, name, sex, *x) for x in (500 * size * stable / stable.sum()).items()
            ]
            sizes[region] += 500 * size
    own = [(name, ratio, LONGER_LIFE[region]) for name, (region, *_, ratio) in DISTRICTS.items()]
    flows = [(a, *np.multiply(row, sizes[a])) for a, row in zip(REGIONS, MOVING, strict=True)]
    tables = {
        "people": pd.DataFrame(people, columns=["region", "district", "sex", "age", "population"]),
        "areas": pd.DataFrame(own, columns=["district", "tfr ratio", "e0 difference"]),
        "flows": pd.DataFrame(flows, columns=["origin", *REGIONS]),
    }
    with TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        Path(folder, "study.toml").write_text(PAST, "utf-8")
        result = dg.run_study(folder)
    assert isinstance(result, dg.ProjectionResult)
    return result


def heaped(people: np.ndarray, strength: float) -> np.ndarray:
    """Some give the nearest age that ends in 0 or 5, and some the nearest that ends in 0."""
    ages = np.arange(OPEN + 1)
    rounding = strength * np.interp(ages, [7, 30, 60], [0, 0.25, 0.4])[:, None] * people
    stated = people - rounding
    for step, share in ((5, 0.7), (10, 0.3)):
        np.add.at(stated, (ages + (step - 1) // 2) // step * step, share * rounding)
    return stated


def census(past: dg.ProjectionResult) -> Iterator[list[object]]:
    rng, ages = np.random.default_rng(SEED), np.arange(OPEN + 1)
    omitted = np.array([*OMISSION.values()])[np.digitize(ages, [5, 15, 35])]
    townward = np.exp(0.4 * np.exp(-(((ages - 26) / 12) ** 2)) - 0.3 * (ages / OPEN) ** 2 - 0.1)
    for name, (region, _, share, _) in DISTRICTS.items():
        true = past.by_age(2025, width=1, area=name).to_numpy() * np.exp(-0.027 * 108 / 365)
        counted = true * (1 - MISSED[region] * omitted) * (1 - UNSEEN * (ages < 5))[:, None]
        urban = (share * townward / (share * townward + (1 - share)))[:, None]
        parts = np.hstack([heaped(counted * urban, 0.6), heaped(counted * (1 - urban), 1)])
        for age, counts in enumerate(rng.poisson(parts).tolist()):
            yield [region, name, age if age < OPEN else f"{OPEN}+", *counts]


def headed(labels: list[str], *over: str) -> Rows:
    """Two rows of headings, with the sexes under each of `over`."""
    upper = [cell for name in over for cell in (name, None)]
    return [[*labels, *upper], [*[None] * len(labels), *["Males", "Females"] * len(over)]]


def by_age(rates: list[list[int]]) -> Rows:
    return [*headed(["Age"], "Rate"), *map(list, zip(ADULTS, *np.divide(rates, 100), strict=True))]


def tables(past: dg.ProjectionResult) -> Iterator[tuple[str, str, Rows]]:
    """Each workbook's name, title and rows."""
    rows = headed(["Region", "District", "Age"], "Urban", "Rural")
    yield "census", "Population counted on 15 March 2025", [*rows, *census(past)]

    rows = headed(["Region", "Age"], "Coverage")
    for region, worse in MISSED.items():
        for ages, rates in OMISSION.items():
            rows.append([region, ages, *(round(1 - worse * x, 3) for x in rates)])
    yield "coverage", "Post-enumeration survey", rows

    rows = [
        ["Region", "District", "Year", "TFR ratio", "e0 difference", "Urban share (%)"],
        ["North", None, 2025, 1.18, -3, None],
        ["North", None, 2050, 1.1, -1.5, None],
        ["North", "Dalou", 2025, 1.28, None, None],
        ["North", "Dalou", 2050, 1.15, None, None],
        ["Centre", "Elima", 2025, 0.92, None, 38],
        ["Centre", "Elima", 2050, 0.95, None, 60],
        ["Coast", None, 2025, 0.85, 2.5, None],
        ["Coast", None, 2050, 0.92, 1, None],
        ["Coast", "Port-Lumo", 2025, 0.72, None, None],
        ["Coast", "Port-Lumo", 2050, 0.85, None, None],
    ]
    yield "areas", "Assumptions of the regions and districts", rows

    regions = past.by_area(regions=True)
    rows = [["Origin", *REGIONS]]
    for origin, rates in zip(REGIONS, MOVING, strict=True):
        rows.append([origin, *(round(x * regions[origin][2023]) or None for x in rates)])
    yield "migrants", "Migrants of the last five years", rows

    rows = headed(["Region", "Year"], "Rate")
    for region, rates in ENROLLED.items():
        rows += [[region, 2025, *rates], [region, 2050, 0.98, 0.98]]
    yield "enrolment", "Primary enrolment", rows
    yield "activity", "Economic activity", by_age(ACTIVE)
    yield "headship", "Heads of household", by_age(HEADS)

    foreseen = past.by_area(regions=True, scenario="foreseen").loc[2025::5].round(-3).astype(int)
    rows = [["Region", *foreseen.index], *([name, *foreseen[name]] for name in REGIONS)]
    yield "earlier", "The earlier projection", rows


def write(folder: Path, name: str, title: str, rows: Rows, words: dict[str, str]) -> None:
    def said(cell: object) -> object:
        return words.get(cell, cell) if isinstance(cell, str) else cell

    with xlsxwriter.Workbook(folder / f"{said(name)}.xlsx") as book:
        book.set_properties({"created": datetime.datetime(2025, 1, 1)})  # the same bytes each time
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        sheet.set_column(0, len(rows[0]) - 1, 20 if name == "areas" else 12)
        if shares := [at for at, cell in enumerate(rows[0]) if cell in ("Rate", "Coverage")]:
            sheet.set_column(shares[0], shares[0] + 1, 12, book.add_format({"num_format": "0.0%"}))
        sheet.write(0, 0, f"{said(title)}. {said('Imaginary figures')}", bold)
        for at, row in enumerate(rows):
            heading = at == 0 or row[0] is None
            sheet.write_row(at + 2, 0, [*map(said, row)], bold if heading else None)


if __name__ == "__main__":
    for table in tables(history()):
        for language, words in (("en", {}), ("fr", FRENCH)):
            write(TEMPLATES / "office" / language, *table, words)
