"""Surveys unlike the template's, each made from it by a few changes."""

import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import demography as dg

TEMPLATE = Path(dg.__file__).parent / "studies" / "templates" / "survey"
Change = Callable[[Path], object]


def edit(file: str, change: Callable[[pd.DataFrame], pd.DataFrame]) -> Change:
    return lambda at: change(pd.read_csv(at / file, dtype={"age": str})).to_csv(
        at / file, index=False
    )


def setting(old: str, new: str) -> Change:
    def change(at: Path) -> None:
        text = (at / "study.toml").read_text("utf-8")
        assert old in text
        (at / "study.toml").write_text(text.replace(old, new, 1), "utf-8")

    return change


def write(file: str, text: str) -> Change:
    return lambda at: (at / file).write_text(text, "utf-8")


def without(*keys: str) -> list[Change]:
    return [setting(f"\n{key}", f"\n# {key}") for key in keys]


def parities(*factors: float) -> Change:
    return edit("parities.csv", lambda rows: rows.assign(parity=rows["parity"] * np.array(factors)))


def single_ages(at: Path) -> None:
    ages = np.arange(81)
    people = (20_000 * np.exp(-0.03 * ages - (ages / 70) ** 4)).round()
    people[-1] *= 4
    pd.DataFrame({"age": ages, "male": people, "female": people}).to_csv(
        at / "population.csv", index=False
    )


def areas(count: int) -> Change:
    """So many areas in two groups. The second lacks parities, and the third deaths."""

    def change(at: Path) -> None:
        names, random = [f"Site {n + 1}" for n in range(count)], np.random.default_rng(1)
        lacking = {"parities": names[1], "death_rates": names[2]}
        for file in sorted(at.glob("*.csv")):
            rows, parts = pd.read_csv(file, dtype={"age": str}), []
            for name in (name for name in names if name != lacking.get(file.stem)):
                scale = random.uniform(*((0.97, 1.02) if "surviving" in rows else (0.8, 1.2)))
                numbers = (rows.select_dtypes("number") * scale).round(5)
                parts.append(rows.assign(**numbers, area=name))
            pd.concat(parts).to_csv(file, index=False)
        with (at / "study.toml").open("a", encoding="utf-8") as toml:
            for n, name in enumerate(names):
                toml.write(f'\n[surveys."{name}"]\ngroup = "{("North", "South")[n % 2]}"\n')
                toml.write("adjust_structure = false\n" * (n == 3))
                toml.write("date = 2023-01-15\nuncovered = 9000\n" * (n == 0))

    return change


ARRIAGA, DEATHS, BIRTHS = 'method = "arriaga"', 'rates = "death_rates', 'rates = "fertility'
TEN_YEARS = "age,{}\n15-19,{}\n20-29,{}\n30-39,{}\n40-49,{}\n"
CASES: dict[str, list[Change]] = {
    "template": [],
    "rising": [parities(0.9, 0.95, 1.05, 1.15, 1.25, 1.35, 1.45), single_ages],
    "falling": [
        parities(1, 1, 0.95, 0.85, 0.76, 0.7, 0.68),
        setting(ARRIAGA, 'method = "stable"'),
        setting("age_at =", 'multipliers = "brass"\nfactor_ages = [20, 25, 30]\nage_at ='),
        setting("\nmodel =", "\ngraduate = true\nmodel ="),
        edit(
            "child_survival.csv", lambda rows: rows.assign(surviving=[0.95, *rows["surviving"][1:]])
        ),
    ],
    "under-one": [
        parities(*[0.7] * 7),
        setting('age_at = "interview"', 'factor_ages = [25]\nage_at = "birth"'),
        setting(ARRIAGA, 'method = "none"'),
        write("qx.csv", "sex,age,qx\nmale,0,0.15\nmale,1-4,0.1\n"),
        write("mx.csv", "sex,age,mx\nfemale,5-9,0.01\n"),
        setting(
            "\nmodel =", '\nadjusted_probabilities = "qx.csv"\nadjusted_rates = "mx.csv"\nmodel ='
        ),
    ],
    "gompertz": [
        write("fertility.csv", TEN_YEARS.format("rate", 0.1, 0.222, 0.17, 0.05)),
        write("parities.csv", TEN_YEARS.format("parity", 0.28, 1.9, 4.2, 5.5)),
        setting(ARRIAGA, 'method = "carrier-farrag"'),
    ],
    "no-parities": [*without("parities"), setting(ARRIAGA, 'method = "karup-king-newton"')],
    "refused": [*without(DEATHS), setting(ARRIAGA, 'method = "stable"')],
    "people-only": without(DEATHS, BIRTHS, "parities", "child_survival"),
    "areas": [areas(5)],
}


def made(folder: Path, changes: list[Change]) -> Path:
    shutil.copytree(TEMPLATE, folder)
    for change in changes:
        change(folder)
    return folder
