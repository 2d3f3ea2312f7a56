"""Fit single ages and life tables to the South Sudan report, which prints neither.

Usage: python -m scripts.south-sudan.rework [FOLDER]

Writes data/south-sudan/printed/workings/, or FOLDER. This uses the tables of every year, so it can
suggest why our test misses, and cannot be part of the test: no result reads the files.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import demography as dg
from demography.ages.schedules import SEXES, age_range
from demography.printed.cells import Key
from demography.printed.formulas import derive
from scripts.workings import age_table, folder_of, write_workings

AGES = np.arange(96)  # the report's 95+ seems to hold age 95 alone
GROUP = AGES // 5
ALIKE = 0.9  # the least correlation of a state's heaping with the nation's


def shares(weights: np.ndarray) -> np.ndarray:
    """Each age's share of its five-year group. Here and below, each row is one trial."""
    sizes = np.exp(np.pad(weights, [(0, 0), (0, 1)]))
    return sizes / np.add.reduceat(sizes, AGES[::5], axis=1)[:, GROUP]


def project(base: np.ndarray, law: np.ndarray, infants: np.ndarray) -> np.ndarray:
    """Five years by group, under a hazard with a child's, a constant and an old-age term."""
    old = law[:, 2:] @ np.vander((AGES - 60) / 10, 3).T
    survival = np.exp(-np.exp(law[:, :1] - 0.6 * AGES) - np.exp(law[:, 1:2]) - np.exp(old))
    years = [np.broadcast_to(base, survival.shape)]
    for born in infants.T:
        years.append(np.column_stack([born, (years[-1] * survival)[:, :-1]]))
    return np.add.reduceat(np.stack(years, axis=2), AGES[::5], axis=1)


def fit(table: np.ndarray, nation: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The law, the infants and the single ages behind one sex's tables; and the tables they give.

    Given the `nation`'s fit, its single ages and trend in infants are kept, and only 2020 is read.
    """

    def model(values: np.ndarray) -> np.ndarray:
        weights = (values if nation is None else nation)[:, 10:]
        return project(shares(weights) * table[GROUP, 0], values[:, :5], np.exp(values[:, 5:10]))

    def gaps(values: np.ndarray) -> np.ndarray:
        gap = (model(values) - table) / (table + 50)
        if nation is None:
            return np.hstack([gap[..., 1:].reshape(len(gap), -1), 1e-3 * values[:, 10:]])
        return np.hstack([gap[..., -1], np.diff(values[:, 5:10] - nation[:, 5:10])])

    def slopes(values: np.ndarray) -> np.ndarray:
        """By a complex step, which is exact: differences leave noise in the digits written."""
        return gaps(values + 1e-20j * np.eye(len(values))).imag.T / 1e-20

    start = [-3, -6, 0, 0.8, -3.5, *[np.log(table[0, 0] / 4.5)] * 5, *[0] * 95 * (nation is None)]
    found = least_squares(lambda x: gaps(x[None])[0], start, slopes, method="lm", x_scale=1.0)
    return found.x[None], model(found.x[None])[0]


def read(tables: dict[tuple[str, str], np.ndarray], ledger: pd.DataFrame) -> pd.Series:
    """What fitted tables, by area and sex, give for every printed cell."""

    def value(key: Key) -> float:
        if key.quantity != "population":
            return derive(value, key, 2015)
        rows = age_range(key.age)[0] // 5 if key.age else slice(None)
        sexes = [key.sex] if key.sex else SEXES
        return sum(tables[key.area, sex][rows, key.year - 2015].sum() for sex in sexes)

    keys = ledger[list(Key._fields)].astype(object)
    return pd.Series([value(Key(*key)) for key in keys.where(keys.notna(), None).to_numpy()])


def main() -> None:
    ledger = dg.ledger(dg.run_study("south-sudan"), keys=True)
    cells = ledger[(ledger["quantity"] == "population") & ledger["age"].notna()]
    borrowed, own, single = {}, {}, {}
    for sex in SEXES:
        table = age_table(cells, sex).to_numpy()
        nation, _ = fit(table)
        heaps = shares(nation[:, 10:])[0]
        single[sex] = heaps * table[GROUP, 0]
        for area in cells["area"].unique():
            table = age_table(cells, sex, area).to_numpy()
            borrowed[area, sex] = fit(table, nation)[1]
            values, tables = fit(table)
            alike = np.corrcoef(shares(values[:, 10:])[0, 10:80], heaps[10:80])[0, 1]
            own[area, sex] = tables if alike > ALIKE else np.nan * tables
            print(f"{area}, {sex}: its heaping has a correlation of {alike:.2f} with the nation's")

    shared, last = read(borrowed, ledger), ledger["year"] == 2020
    oldest = ledger["age"] == "95+"
    causes = {
        "The report's 95+ seems to hold age 95 alone": shared[oldest],
        "The report's life tables seem not to be West": shared[last & ~oldest],
        "The base seems to heap within its age groups": shared[~last & ~oldest],
        "A state may heap more or less than the nation": read(own, ledger)[~last],
    }
    write_workings("south-sudan", ledger, causes)
    path = folder_of("south-sudan") / "single_ages.csv"
    pd.DataFrame(single).round().astype(int).to_csv(path, index_label="age", lineterminator="\n")


if __name__ == "__main__":
    main()
