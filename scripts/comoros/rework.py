"""Redo the Comoros report's figures under each cause of difference that report.toml declares.

Usage: python -m scripts.comoros.rework

Writes data/comoros/printed/workings/reworked.csv. Only the ledger reads it, and accepts a cause
for a cell only if the reworked value agrees with the print. No result depends on it.
"""

import warnings

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import demography as dg
from demography.ages.schedules import SEXES, age_range
from scripts.workings import age_table, write_workings

# The year from which five years of each cohort's survival are read: neither end is a held group.
UNTOUCHED = {55: 2013, 60: 2013, 65: 2016, 70: 2016, 75: 2013}


def grouped(single: pd.DataFrame) -> pd.DataFrame:
    return single.groupby(single.index // 5 * 5).sum()


def with_printed_survival(single: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """Our projection of one sex, with six factors on survival from age 50 read from the print."""
    gap = printed / grouped(single)
    gap /= gap.loc[35:40].mean()
    factors = [gap.loc[age, year + 5] / gap.loc[age - 5, year] for age, year in UNTOUCHED.items()]
    step = np.interp(single.index, [47.5, *UNTOUCHED], [1, *factors]) ** 0.2

    def project(oldest: float) -> pd.DataFrame:
        people = single.copy()
        for year in single.columns[1:]:
            ratio = people[year - 1] / single[year - 1]
            people[year] *= ratio.shift(1, fill_value=1) * step
            kept = people.loc[79:, year - 1].sum() / single.loc[79:, year - 1].sum()
            people.loc[80, year] = single.loc[80, year] * kept * oldest
        return grouped(people)

    return project(brentq(lambda f: project(f).loc[80, 2016] - printed.loc[80, 2016], 0.9, 1.1))


def never_shrinking(projected: pd.DataFrame, printed: pd.DataFrame) -> tuple[pd.DataFrame, ...]:
    """The factor on each group if none may fall below last year's print, and those that are held.

    The print lets 80+ fall, and 75-79 from 2019. The other groups make room, to keep the total.
    """
    floor = printed.shift(1, axis=1)
    floor.loc[80] = floor.loc[75, 2019:] = np.nan
    held = floor > projected
    room = (projected.sum() - floor.where(held).sum()) / projected.where(~held).sum()
    return (floor / projected).where(held, room, axis=1), held


def counted(table: dict, cell: pd.Series, width: int) -> float:
    """A cell's people from tables by sex, or NaN if its ages cut their groups."""
    first, last = age_range(cell.age) if pd.notna(cell.age) else (0, None)
    if first % width or (last is not None and (last + 1) % width):
        return np.nan
    sexes = [cell.sex] if pd.notna(cell.sex) else SEXES
    return sum(table[sex].loc[first:last, cell.year].sum() for sex in sexes)


def measured(table: dict, cell: pd.Series, width: int) -> float:
    """What a cell measures, in its printed units: a count, a share, or growth since 2003."""
    count = counted(table, cell, width)
    if cell.quantity == "population":
        return count
    if cell.quantity == "share":
        return 100 * count / sum(table[sex][cell.year].sum() for sex in SEXES)
    growth = np.log(count / counted(table, cell.replace({cell.year: 2003}), width))
    growth /= cell.year - 2003
    return 100 * growth if cell.quantity == "growth_since_base" else np.log(2) / growth


def main() -> None:
    for_ledger = dg.ledger(dg.run_study("comoros"), keys=True)
    cells = for_ledger[for_ledger["year"].between(2003, 2025)]
    kinds = ["population", "share", "growth_since_base", "doubling_since_base"]
    people = cells[cells["quantity"].isin(kinds) & cells["age"].notna() & cells["residence"].isna()]
    annex = cells[cells["table"] == "annex-2"]
    printed = {a: {s: age_table(annex, s, a) for s in SEXES} for a in annex["area"].unique()}
    nation, national = printed["total"], people[people["area"] == "total"]

    beers = dg.run_study(dg.load_study("comoros", overrides={"split": "beers"}))
    single = {s: pd.DataFrame({y: beers.by_age(y, width=1)[s] for y in beers.years}) for s in SEXES}
    survived = {sex: with_printed_survival(single[sex], nation[sex]) for sex in SEXES}
    factor, held = never_shrinking(sum(survived.values()), sum(nation.values()))
    retouched = {sex: survived[sex] * factor for sex in SEXES}
    reworked = national.apply(lambda cell: measured(retouched, cell, 5), axis=1)
    holds = national.apply(lambda cell: counted(dict.fromkeys(SEXES, held), cell, 5), axis=1) > 0
    old = national["age"].str.extract(r"(\d+)", expand=False).astype(float) >= 50

    warnings.simplefilter("ignore", dg.DemographyWarning)  # Sprague turns negative at age 79
    sprague = {
        area: {sex: table.apply(dg.split_ages, method="sprague") for sex, table in both.items()}
        for area, both in printed.items()
    }

    def resplit(cell: pd.Series) -> float:
        whole_groups = pd.notna(counted(printed[cell.area], cell, 5))
        return np.nan if whole_groups else measured(sprague[cell.area], cell, 1)

    split = people.apply(resplit, axis=1)

    # The annex's totals by sex: the towns and the countryside, then Mwali.
    totals = cells[(cells["quantity"] == "population") & cells["age"].isna() & cells["sex"].notna()]
    towns = totals[totals["residence"].notna()]
    share = beers.population(residence="urban") / beers.population()
    by_sex = towns.apply(
        lambda cell: (
            beers.population(sex=cell.sex)[cell.year]
            * (share if cell.residence == "urban" else 1 - share)[cell.year]
        ),
        axis=1,
    )
    stated = beers.study.settings.areas.own["Mwali"].sex_ratio

    def unraked(cell: pd.Series) -> float:
        ratio = np.interp(cell.year, list(stated), list(stated.values()))
        part = ratio if cell.sex == "male" else 100
        return beers.population(area="Mwali")[cell.year] * part / (ratio + 100)

    mwali = totals[totals["area"] == "Mwali"].apply(unraked, axis=1)

    causes = {
        "Age groups are held from shrinking": reworked[holds | ~old],
        "The report's old people survive differently": reworked[old & ~holds],
        "The report splits its five-year groups afresh each year": split,
        "The report gives the towns the nation's sex ratio": by_sex,
        "The report spares Mwali the nation's rising sex ratio": mwali,
    }
    write_workings("comoros", for_ledger, causes)


if __name__ == "__main__":
    main()
