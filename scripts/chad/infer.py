"""Infer the regional inputs that the Chad report used but does not print.

Usage: python -m scripts.chad.infer

This is a declared calibration: it reads the transcribed tables, writes the regions' populations of
2009 into data/chad and data/chad-regions, and prints N'Djaména's migrants for the two study.toml.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import demography as dg
from demography.ages.schedules import SEXES, Array
from demography.mortality.graduation import survival_ratios
from demography.projection.raking import rake

DATA = Path(__file__).resolve().parents[2] / "data"
GROUPS, AGES = np.arange(0, 85, 5), np.arange(81)
CAPITAL, FAULTY = "N'Djaména", "Guéra"
TARGETS = {"07": AGES < 5, "08": (AGES >= 6) & (AGES < 12), "09": (AGES >= 12) & (AGES < 19)}
KNOTS = (2010, 2020, 2030, 2040, 2050)
Bases = dict[str, Array]  # by region: sex, single age


def printed(number: str, year: int | None = 2009) -> pd.DataFrame:
    table = pd.read_csv(DATA / f"chad-regions/printed/table-2-{number}.csv").dropna(subset="area")
    return table[table.year == year] if year else table


def by_region(number: str) -> pd.Series:
    return printed(number).set_index("area").printed


def by_sex(name: str) -> Array:
    people = pd.read_csv(DATA / "chad" / name)
    return np.stack([people.population[people.sex == sex].to_numpy(float) for sex in SEXES])


def operators() -> tuple[Array, Array, float]:
    """By sex: the split into single ages, and a year's survival; and infant boys per girl.

    The split is Beers', except that ages 0 to 4 follow the life table. Beers' alone misses the
    printed ages 6-11 of a region whose first group is out of line with its second.
    """
    nation = dg.run_study(dg.load_study("chad", overrides={"areas": None}), scenarios=["medium"])
    level, *raised = (
        dg.split_ages(pd.Series(10 + one, GROUPS), "beers") for one in np.eye(18, 17, -1)
    )
    beers = np.stack([one - level for one in raised], axis=1)
    split, survive = np.stack([beers, beers]), np.zeros((2, 81, 81))
    for at, sex in enumerate(SEXES):
        lived = nation.life_table(2010, sex=sex).Lx.to_numpy()
        split[at, :5] = np.outer(lived[:5] / lived[:5].sum(), np.eye(17)[0])
        survive[at, np.minimum(AGES + 1, 80), AGES] = survival_ratios(lived, 81)[1:]
    infants = nation.by_age(2010, width=1).loc[0]
    return split, survive, infants.male / infants.female


def carried_back(split: Array, survive: Array, boys: float) -> Bases:
    """The groups of 2009 that become table 2.06's of 2010, with table 2.07's children under five.

    The printed ages 12-18 and 18+ of 2009 are not used, and so test the result.
    """
    ahead = np.add.reduceat(survive @ split, GROUPS, axis=1)
    equations = np.array([[ahead[0, 0, 0], 0, boys], [0, ahead[1, 0, 0], 1], [1, 1, 0]])
    ahead[:, 0] = np.eye(17)[0]
    children, bases = by_region("07"), {}
    for area, cells in printed("06", 2010).dropna(subset=["sex", "age"]).groupby("area"):
        known = np.stack([cells.printed[cells.sex == sex].to_numpy(float) for sex in SEXES])
        known[:, 0] = np.linalg.solve(equations, [*known[:, 0], children[area]])[:2]
        bases[str(area)] = (split @ np.linalg.solve(ahead, known[..., None]))[..., 0]
    return bases


def capital(split: Array) -> Array:
    """The urban pyramid, changed as little as will give N'Djaména its printed sexes and groups."""
    sexes = printed("11").query("scenario == 'medium'").set_index("sex").printed[list(SEXES)]
    wanted = [*sexes, *(by_region(number)[CAPITAL] for number in TARGETS)]
    counted = [np.outer(sex, np.ones(81)) for sex in np.eye(2)]
    counted += [np.stack([ages, ages]) for ages in TARGETS.values()]
    sums = np.einsum("ksa,sag->ksg", counted, split).reshape(len(wanted), -1)
    start = by_sex("urban.csv").ravel() * sexes.sum() / by_sex("urban.csv").sum()
    change = np.linalg.solve(sums * start @ sums.T, wanted - sums @ start) @ sums
    return (split @ (start * (1 + change)).reshape(2, -1, 1))[..., 0]


def repaired(bases: Bases) -> Bases:
    """Guéra's own men and women, with the ages of the twenty other regions that have a table."""
    others = np.sum([base for area, base in bases.items() if area not in (CAPITAL, FAULTY)], axis=0)
    scale = bases[FAULTY].sum(axis=1) / others.sum(axis=1)
    return bases | {FAULTY: others * scale[:, None]}


def table(bases: Bases, ages: list[str]) -> pd.DataFrame:
    """Whole people, rounded so that each region keeps its total, and that of its children."""
    people = np.stack(list(bases.values())).reshape(len(bases), 2, -1).swapaxes(1, 2)
    running = people.reshape(len(bases), -1).cumsum(axis=1).round().astype(int)
    whole = np.diff(running, prepend=0).reshape(people.shape).swapaxes(1, 2)
    index = pd.MultiIndex.from_product([list(bases), SEXES, ages], names=["area", "sex", "age"])
    return pd.DataFrame({"population": whole.ravel()}, index).reset_index()


def inferred_tables() -> dict[str, pd.DataFrame]:
    """The three tables of regions, by their paths under data/."""
    split, survive, boys = operators()
    found = carried_back(split, survive, boys) | {CAPITAL: capital(split)}
    totals, bases = by_region("04"), {}
    for area, total in totals.items():
        base = bases[str(area)] = found[str(area)].clip(0)  # Beers dips below zero in Guéra's 70s
        base[:, 5:] *= (total - base[:, :5].sum()) / base[:, 5:].sum()

    nation = by_sex("nation.csv").ravel()
    seed = np.add.reduceat(np.stack(list(repaired(bases).values())), GROUPS, axis=-1)
    rows = totals.to_numpy() * nation.sum() / totals.sum()
    raked = rake(seed.reshape(len(rows), -1), rows=rows, columns=nation)
    single = [*map(str, AGES[:-1]), "80+"]
    grouped = [*(f"{age}-{age + 4}" for age in GROUPS[:-1]), "80+"]
    return {
        "chad-regions/regions.csv": table(bases, single),
        "chad-regions/regions_repaired.csv": table(repaired(bases), single),
        "chad/regions.csv": table(dict(zip(bases, raked, strict=True)), grouped),
    }


def migrants() -> dict[int, int]:
    """Net migrants a year of each sex that bring N'Djaména nearest to its row of table 2.04."""
    wanted = printed("04", None).query("area == @CAPITAL").set_index("year").printed

    def path(net: Array) -> Array:
        schedule = dict(zip(KNOTS, net.tolist(), strict=True))
        own = {CAPITAL: {"migration": {"net": dict.fromkeys(SEXES, schedule)}}}
        study = dg.load_study("chad-regions", overrides={"areas": {"own": own}})
        people = dg.run_study(study, scenarios=["medium"]).population(area=CAPITAL)
        return (people[wanted.index] / wanted).to_numpy()

    closed = path(np.zeros(len(KNOTS)))
    effects = np.stack([path(1000 * one) - closed for one in np.eye(len(KNOTS))], axis=1)
    fitted = 1000 * np.linalg.lstsq(effects, 1 - closed)[0]
    return dict(zip(KNOTS, fitted.round(-2).astype(int).tolist(), strict=True))


if __name__ == "__main__":
    for name, frame in inferred_tables().items():
        frame.to_csv(DATA / name, index=False, encoding="utf-8", lineterminator="\n")
    print("Net migrants a year, of each sex:", migrants())
