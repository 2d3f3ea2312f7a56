"""An imaginary census of three regions and eight districts, and a way to write studies of it."""

import numpy as np
import pandas as pd

import demography as dg

REGIONS = {
    "Nord": ["Aba", "Bélé", "Caro"],
    "Sud": ["Dora", "Efa", "Fada", "Gao"],
    "Capitale": ["Capitale"],
}
AGES = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
HEAD = """format = 1
kind = "projection"
title = "Office"
base_year = 2020
end_year = 2032
population = "population.csv"
[fertility]
tfr = { 2020 = 5.2, 2032 = 4.2 }
[mortality]
e0.male = { 2020 = 58, 2032 = 62 }
e0.female = { 2020 = 61, 2032 = 66 }
"""
MODEL = 'model = "north"\n'
LEVELS = '[areas]\nparent = "region"\n'


def census(seed=0):
    """People and townspeople by region, district, sex and age."""
    rng, rows = np.random.default_rng(seed), []
    for region, districts in REGIONS.items():
        for district in districts:
            size, slope = rng.uniform(2e4, 9e4), rng.uniform(0.028, 0.038)
            town = {"Capitale": 1, "Gao": 0}.get(district, rng.uniform(0.1, 0.4))
            for sex in ("male", "female"):
                for k, age in enumerate(AGES):
                    count = round(
                        size * np.exp(-5 * k * slope - (k / 16) ** 4) * rng.uniform(0.95, 1.05)
                    )
                    urban = round(count * town ** rng.uniform(0.9, 1.1))
                    rows.append((region, district, sex, age, count, urban))
    return pd.DataFrame(rows, columns=["region", "district", "sex", "age", "population", "urban"])


def write(folder, text, seed=0, **tables):
    """A study of the census, with more of study.toml after its life expectancies."""
    people = census(seed)
    people.drop(columns="urban").to_csv(folder / "population.csv", index=False)
    towns = people.assign(population=people["urban"]).drop(columns=["urban", "region"])
    towns.to_csv(folder / "urban.csv", index=False)
    for name, table in tables.items():
        (folder / f"{name}.csv").write_text(table, encoding="utf-8")
    (folder / "study.toml").write_text(HEAD + text, encoding="utf-8")
    return folder


def run(folder, text, seed=0, draws=0, **tables):
    return dg.run_study(write(folder, text, seed, **tables), draws=draws)
