"""Redo the Comoros report's figures under each cause of difference that report.toml declares.

Usage: python -m scripts.comoros.rework [FOLDER]

Writes data/comoros/printed/workings/reworked.csv. Only the ledger reads it, and accepts a cause
for a cell only if the reworked value agrees with the print. No result depends on it.
"""

import warnings
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import demography as dg
from demography.ages.schedules import SEXES, age_range
from scripts.workings import age_table, write_workings

# People by single age and year, for each place (the nation, an island, a residence) and sex.
Tables = dict[tuple[str, str], pd.DataFrame]

# The year from which five years of each cohort's survival are read: neither end is a level stretch.
UNTOUCHED = {55: 2013, 60: 2013, 65: 2016, 70: 2016, 75: 2013}
RESIDENCES = ("urban", "rural")


def tables_of(result: Any, places: list[str]) -> Tables:
    tables = {}
    for place in places:
        where = {"residence" if place in RESIDENCES else "area": place}
        years = {year: result.by_age(year, width=1, **where) for year in result.years}
        for sex in SEXES:
            tables[place, sex] = pd.DataFrame({year: one[sex] for year, one in years.items()})
    return tables


def grouped(single: pd.DataFrame) -> pd.DataFrame:
    return single.groupby(single.index // 5 * 5).sum()


def by_sprague(groups: Tables) -> Tables:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.DemographyWarning)  # Sprague turns negative at age 79
        return {key: table.apply(dg.split_ages, method="sprague") for key, table in groups.items()}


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


def levelling(projected: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """The factor on each group, if one that is below last year's printed figure takes that figure.

    The print lets 80+ fall, and 75-79 from 2019. The other groups make room, to keep the total.
    """
    floor = printed.shift(1, axis=1)
    floor.loc[80] = floor.loc[75, 2019:] = np.nan
    held = floor > projected
    room = (projected.sum() - floor.where(held).sum()) / projected.where(~held).sum()
    return (floor / projected).where(held, room, axis=1)


def under(ours: Tables, nation: dict[str, pd.DataFrame]) -> Tables:
    """Every place, as the same shares of another nation's five-year groups."""
    factors = {sex: nation[sex] / grouped(ours["total", sex]) for sex in SEXES}
    return {
        (place, sex): table * factors[sex].reindex(table.index, method="ffill")
        for (place, sex), table in ours.items()
    }


def with_male_shares(ours: Tables, shares: dict[str, pd.Series]) -> Tables:
    """Some places with another share of males in each year, and the same totals."""
    tables = dict(ours)
    for place, male in shares.items():
        people = sum(ours[place, sex].sum() for sex in SEXES)
        for sex, share in {"male": male, "female": 1 - male}.items():
            tables[place, sex] = ours[place, sex] * (share * people / ours[place, sex].sum())
    return tables


def sparing_mwali(result: Any) -> dict[str, pd.Series]:
    """The islands' shares of males, if Mwali keeps its assumed ratio and the others make it up."""
    people, men = result.by_area(), result.by_area(sex="male")
    stated = result.study.settings.areas.own["Mwali"].sex_ratio
    ratio = np.interp(people.index, list(stated), list(stated.values()))
    mwali = pd.Series(ratio / (ratio + 100), people.index)
    moved = (men["Mwali"] - mwali * people["Mwali"]) / people.drop(columns="Mwali").sum(axis=1)
    return {name: men[name] / people[name] + moved for name in people} | {"Mwali": mwali}


def measured(tables: Tables, cells: pd.DataFrame) -> pd.Series:
    """What each cell measures, in its printed units; NaN for a kind that no cause touches."""

    @cache
    def count(place: str, sex: str, ages: str) -> pd.Series:
        first, last = age_range(ages or "0+")
        return sum(tables[place, one].loc[first:last].sum() for one in ([sex] if sex else SEXES))

    def value(quantity: str, place: str, sex: str, ages: str, year: int) -> float:
        people = count(place, sex, ages)
        if quantity == "population":
            return people[year]
        if quantity in ("growth_since_base", "doubling_since_base"):
            growth = np.log(people[year] / people[2003]) / (year - 2003)
            return 100 * growth if quantity == "growth_since_base" else np.log(2) / growth
        if quantity == "increase_since_base":
            return (people[year] - people[2003]) / (year - 2003)
        if quantity == "mean_area_share":
            return 100 * (people / count("total", sex, ages)).mean()
        if quantity in ("share", "age_share", "area_share") and ages:
            whole = {"share": (place, "", ""), "age_share": (place, sex, "")}
            return 100 * (people / count(*whole.get(quantity, ("total", sex, ages))))[year]
        return np.nan

    labels = cells[["quantity", "place", "sex", "age", "year"]].itertuples(index=False)
    return pd.Series([value(*one) for one in labels], cells.index)


def main() -> None:
    result = dg.run_study("comoros")
    ledger = dg.ledger(result, keys=True)
    annex = ledger[ledger["table"] == "annex-2"]
    printed = {(a, s): age_table(annex, s, a) for a in result.areas for s in SEXES}
    cells = ledger[ledger["year"].isin(result.years)].fillna({"sex": "", "age": ""})
    cells["place"] = cells["residence"].fillna(cells["area"])
    ours = tables_of(result, [*result.areas, *RESIDENCES])

    beers = dg.run_study(dg.load_study("comoros", overrides={"split": "beers"}))
    single = tables_of(beers, ["total"])
    survived = {s: with_printed_survival(single["total", s], printed["total", s]) for s in SEXES}
    factor = levelling(sum(survived.values()), sum(printed["total", sex] for sex in SEXES))
    males = result.population(sex="male") / result.population()

    spans = [age_range(ages or "0+") for ages in cells["age"]]
    split = np.array([a % 5 > 0 or (b is not None and b % 5 < 4) for a, b in spans])
    old = np.array([first >= 50 for first, _ in spans])
    national = (cells["place"] == "total") & (cells["age"] != "") & ~split
    by_sex = (cells["age"] == "") & (cells["sex"] != "")

    def redone(tables: Tables, own: Any) -> pd.Series:
        """The cells that a cause speaks of, and those that agree, which it may spoil."""
        return measured(tables, cells[own | (cells["status"] == "agrees")])

    causes = {
        "The report splits its five-year groups afresh each year": redone(
            by_sprague({key: grouped(table) for key, table in ours.items()}), split
        ),
        "Mwali keeps its assumed sex ratio": redone(
            with_male_shares(ours, sparing_mwali(result)), by_sex & (cells["place"] == "Mwali")
        ),
        "The towns have the nation's sex ratio": redone(
            with_male_shares(ours, dict.fromkeys(RESIDENCES, males)),
            by_sex & cells["residence"].notna(),
        ),
        "The report's old people survive differently": redone(
            under(ours, survived), national & old
        ),
        "Some printed age groups stay level where ours dip": redone(
            under(ours, {sex: survived[sex] * factor for sex in SEXES}), national
        ),
        "Split ages inherit the gaps of their five-year groups": measured(
            by_sprague(printed), cells[split]
        ),
    }
    # A cell that still agrees, or that is no test of us, needs no line.
    tested = ~ledger["status"].isin(["input", "calibrated", "erratum"])
    for title, values in causes.items():
        near = (values.reindex(ledger.index) - ledger["printed"]).abs() <= ledger["tolerance"]
        causes[title] = values.reindex(ledger.index)[
            tested & ~(near & ledger["status"].eq("agrees"))
        ]
    write_workings("comoros", ledger, causes)


if __name__ == "__main__":
    main()
