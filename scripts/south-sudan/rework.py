"""Recover the single ages and the life tables behind the South Sudan report, which prints neither.

Usage: python -m scripts.south-sudan.rework

Writes data/south-sudan/printed/workings/. This uses the tables of every year, so it can say why
our test misses, and cannot be part of the test: only the ledger and its chapter read the files.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import demography as dg
from demography.ages.schedules import SEXES, age_range
from scripts.workings import DATA, age_table, write_workings

AGES = np.arange(96)  # the report's 95+ holds age 95 alone
GROUP = AGES // 5
ALIKE = 0.9  # the least correlation of a state's heaping with the nation's


def shares(weights: np.ndarray) -> np.ndarray:
    """Each age's share of its five-year group."""
    sizes = np.exp(np.append(weights, 0))
    return sizes / np.bincount(GROUP, sizes)[GROUP]


def project(base: np.ndarray, law: np.ndarray, infants: np.ndarray) -> np.ndarray:
    """Five years by group, under a hazard with a child's, a constant and an old-age term."""
    age = (AGES - 60) / 10
    hazard = np.exp(law[0] - 0.6 * AGES) + np.exp(law[1]) + np.exp(np.polyval(law[2:], age))
    years = [base]
    for born in infants:
        years.append(np.append(born, (years[-1] * np.exp(-hazard))[:-1]))
    return np.add.reduceat(years, AGES[::5], axis=1).T


def fit(table: np.ndarray, nation: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The law, the infants and the single ages behind one sex's tables; and the tables they give.

    Given the `nation`'s fit, its single ages and trend in infants are kept, and only 2020 is read.
    """

    def model(values: np.ndarray) -> np.ndarray:
        weights = (values if nation is None else nation)[10:]
        return project(shares(weights) * table[GROUP, 0], values[:5], np.exp(values[5:10]))

    def gaps(values: np.ndarray) -> np.ndarray:
        gap = (model(values) - table) / (table + 50)
        if nation is None:
            return np.append(gap[:, 1:], 1e-3 * values[10:])
        return np.append(gap[:, -1], np.diff(values[5:10] - nation[5:10]))

    start = [-3, -6, 0, 0.8, -3.5, *[np.log(table[0, 0] / 4.5)] * 5, *[0] * 95 * (nation is None)]
    values = least_squares(gaps, start).x
    return values, model(values)


def main() -> None:
    ledger = dg.ledger(dg.run_study("south-sudan"), keys=True)
    cells = ledger[(ledger["quantity"] == "population") & ledger["age"].notna()]
    borrowed, own, single = {}, {}, {}
    for sex in SEXES:
        table = age_table(cells, sex).to_numpy()
        nation, _ = fit(table)
        single[sex] = shares(nation[10:]) * table[GROUP, 0]
        for area in cells["area"].unique():
            table = age_table(cells, sex, area).to_numpy()
            borrowed[area, sex] = fit(table, nation)[1]
            values, tables = fit(table)
            alike = np.corrcoef(shares(values[10:])[10:80], shares(nation[10:])[10:80])[0, 1]
            own[area, sex] = tables if alike > ALIKE else np.nan * tables
            print(f"{area}, {sex}: its heaping has a correlation of {alike:.2f} with the nation's")

    def read(tables: dict) -> pd.Series:
        def value(cell: pd.Series) -> float:
            place = age_range(cell.age)[0] // 5, cell.year - 2015
            return sum(tables[cell.area, s][place] for s in SEXES if cell.sex not in {*SEXES} - {s})

        return cells.apply(value, axis=1)

    shared, last, oldest = read(borrowed), cells["year"] == 2020, cells["age"] == "95+"
    missed = (shared - cells["printed"]).abs() > cells["tolerance"]
    causes = {
        "The report's 95+ is age 95 alone": shared[oldest],
        "The report's life tables are not West": shared[last & ~oldest],
        "The base heaps within its age groups": shared[~last & ~oldest & ~missed],
        "A state heaps more or less than the nation": read(own)[~last & missed],
    }
    write_workings("south-sudan", ledger, causes)
    path = DATA / "south-sudan" / "printed" / "workings" / "single_ages.csv"
    pd.DataFrame(single).round().astype(int).to_csv(path, index_label="age", lineterminator="\n")


if __name__ == "__main__":
    main()
