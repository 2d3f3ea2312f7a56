"""A statistical office's study at the size of a large federation."""

import resource
import time
from pathlib import Path

import numpy as np
import pandas as pd

import demography as dg
from benchmarks import common

DISTRICTS, REGIONS = 774, 37
_STUDY = """
format = 1
kind = "projection"
title = "Districts"
base_year = 2020
end_year = 2050
population = "census.csv"
fertility.tfr = { 2020 = 5.2, 2050 = 3.2 }
mortality.e0 = { male = { 2020 = 56, 2050 = 66 }, female = { 2020 = 59, 2050 = 70 } }
mortality.under_five = { 2020 = 0.1, 2050 = 0.04 }
migration.net = { male = -20000, female = -15000 }
census = { coverage = 0.96, smoothing = "arriaga", children = "reverse-survival" }
areas = { parent = "region", assumptions = "assumptions.csv", flows.table = "flows.csv" }
urban = { population = "urban.csv", growth_difference = 0.02 }
derived.Teachers = { ages = "6-11", rate = "enrolment.csv", per = 40 }
derived.Clinics.per = 10000
scenarios.medium = {}
scenarios.low.fertility.tfr = { 2020 = 5.2, 2050 = 2.7 }
scenarios.high.fertility.tfr = { 2020 = 5.2, 2050 = 3.7 }
"""


def write_study(folder: Path) -> Path:
    """Every district and region has its own fertility and life expectancy, beside the nation's."""
    rng, ages = np.random.default_rng(0), np.arange(0, 85, 5)
    regions = [f"Region {k}" for k in range(REGIONS)]
    places = [(regions[k % REGIONS], f"District {k}") for k in range(DISTRICTS)]
    rows = []
    for place in places:
        counts = rng.uniform(8e3, 4e4) * np.exp(-rng.uniform(0.03, 0.04) * ages - (ages / 80) ** 4)
        town = rng.uniform(0.05, 0.7)
        for sex in ("male", "female"):
            for age, count in zip(ages, counts * rng.uniform(0.97, 1.03, len(ages)), strict=True):
                rows.append((*place, sex, age, round(count), round(count * town)))
    people = pd.DataFrame(rows, columns=["region", "district", "sex", "age", "population", "urban"])
    stated = [
        (name, year, 1 + fading * ratio, fading * years)
        for name in (*regions, *(district for _, district in places))
        for ratio, years in [rng.uniform([-0.2, -3], [0.2, 3]).round(3)]
        for year, fading in ((2020, 1), (2050, 0.5))
    ]
    moves = [(a, b, rng.integers(100, 900)) for a in regions for b in regions if a != b]
    enrolled = rng.uniform(0.5, 0.95, REGIONS).round(2)
    tables = {
        "census": people.drop(columns="urban"),
        "urban": people.assign(population=people["urban"]).drop(columns=["urban", "region"]),
        "assumptions": pd.DataFrame(stated, columns=["area", "year", "tfr ratio", "e0 difference"]),
        "flows": pd.DataFrame(moves, columns=["origin", "destination", "migrants"]),
        "enrolment": pd.DataFrame({"area": regions, "rate": enrolled}),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "study.toml").write_text(_STUDY, encoding="utf-8")
    return folder


def measure(folder: Path) -> str:
    """Run it once, from its files, in a process that has run nothing."""
    write_study(folder)
    start = time.perf_counter()
    result = dg.run_study(folder)
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    counts = (DISTRICTS, REGIONS, len(result.years) - 1, len(result.scenarios))
    row = [*map(str, counts), f"{seconds:.1f}", f"{peak / 1e6:.2f}"]
    return common.markdown(["Districts", "Regions", "Years", "Scenarios", "Seconds", "GB"], [row])
