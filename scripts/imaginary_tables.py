"""Write the tables of the imaginary projection and survey that ``demography new`` starts from.

Both are stable populations of a million people, on the North model life tables. The survey's
answers are then spoilt: ages are misplaced, and a tenth of the recent births are left out.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import demography as dg

FOLDER = Path(__file__).resolve().parents[1] / "demography" / "studies" / "templates"
GIRLS = 100 / 205
SHAPE = np.array([0.12, 0.23, 0.23, 0.19, 0.13, 0.07, 0.03])  # shares of fertility from 15-19
MOTHERS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]


def stable(e0: dict[str, float], tfr: float) -> tuple[pd.DataFrame, dict[str, dg.LifeTable]]:
    """People by five-year group to 80+, and the life tables."""
    tables = {sex: dg.model_life_table("north", sex=sex, e0=years) for sex, years in e0.items()}
    lived = {sex: table.single_years().Lx for sex, table in tables.items()}
    daughters = pd.Series(np.repeat(GIRLS * tfr * SHAPE / 5, 5), range(15, 50))
    r = dg.lotka_r(daughters, lived["female"])
    people = pd.DataFrame(lived) * [1 - GIRLS, GIRLS]
    people = people.mul(np.exp(-r * (people.index + 0.5)), axis=0)
    return people.groupby(np.minimum(people.index // 5 * 5, 80)).sum(), tables


def write_population(people: pd.DataFrame, kind: str) -> None:
    counts = (1e6 * people / people.to_numpy().sum()).round(-1).astype(int)
    counts.iloc[0, 0] += 1_000_000 - counts.to_numpy().sum()
    counts.index = [f"{age}-{age + 4}" if age < 80 else "80+" for age in counts.index]
    counts.to_csv(FOLDER / kind / "population.csv", index_label="age", lineterminator="\n")


def write(name: str, **columns: object) -> None:
    path = FOLDER / "survey" / f"{name}.csv"
    pd.DataFrame(columns).to_csv(path, index=False, lineterminator="\n")


write_population(stable({"male": 60, "female": 63}, 4.8)[0], "projection")
earlier = pd.Series({year: 98e4 * 1.025 ** (year - 2025) for year in range(2025, 2045, 5)})
earlier = earlier.round(-3).astype(int).rename("population")
earlier.to_csv(FOLDER / "projection" / "earlier.csv", index_label="year", lineterminator="\n")

tfr = 5.5
people, tables = stable({"male": 48, "female": 51}, tfr)
moved = 0.05 * people.loc[[15, 35, 55]].to_numpy()
people.loc[[15, 35, 55]] -= moved
people.loc[[10, 30, 50]] += moved
write_population(people, "survey")

# Births by the mother's age at the birth, in tenths of a year; interviews come half a year later.
ages = np.arange(100, 550) / 10 + 0.05
rates = np.interp(ages, [14, *np.arange(17.5, 50, 5), 50], [0, *SHAPE, 0])
rates *= tfr / (rates.sum() / 10)
groups = [(ages > age) & (ages < age + 5) for age in range(15, 50, 5)]
recent = np.interp(ages - 0.5, ages, rates)
born = np.cumsum(rates) / 10
lx = sum(
    share * tables[sex].single_years().lx for sex, share in (("male", 1 - GIRLS), ("female", GIRLS))
)
alive = np.array(
    [(rates * np.interp(age - ages, lx.index, lx))[ages <= age].sum() / 10 for age in ages]
)
write("fertility", age=MOTHERS, rate=[round(0.9 * recent[g].mean(), 3) for g in groups])
write("parities", age=MOTHERS, parity=[round(born[g].mean(), 2) for g in groups])
write(
    "child_survival",
    age=MOTHERS,
    surviving=[round(alive[g].sum() / born[g].sum(), 3) for g in groups],
)

labels = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 80, 5)), "80+"]
mx = [[*table.mx.loc[:75], 1 / table.ex[80]] for table in tables.values()]
write(
    "death_rates",
    sex=np.repeat(list(tables), len(labels)),
    age=labels * 2,
    mx=np.ravel(mx).round(4),
)
