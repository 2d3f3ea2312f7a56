"""Past forecasts as ordinary studies, each with what happened afterwards.

The folder holds the United Nations' forecasts (World Population Prospects 2008 and 2010) and its
later estimates (2019). `year` opens a five-year period, and net migration is over the five years.

    countries.csv                   code, region
    forecast_population.csv         revision, code, year, sex, age, population
    forecast_rates.csv              revision, code, year, tfr, srb, net_migration_male and _female
    forecast_fertility_pattern.csv  revision, code, year, age, percent
    forecast_mortality.csv          revision, code, year, sex, age, mx
    estimated_population.csv        code, year, sex, age, population
    estimated_rates.csv             code, year, tfr, e0_male, e0_female, net_migration
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import demography as dg

END, REVISIONS, ORIGINS = 2020, (2008, 2010), (1965, 1990)
SEXES = ("male", "female")
GROUPS = {"population": (0, 100), "population_0_14": (0, 10), "population_15_64": (15, 60)}
GROUPS["population_65_plus"] = (65, 100)
RATES = ("tfr", "e0_female", "e0_male")
QUANTITIES = (*GROUPS, *RATES)
Tables = dict[str, pd.DataFrame]


class Case(NamedTuple):
    """One forecast. `series` is "un" if it was published, or "rule" if it is ours."""

    series: str
    code: int
    region: str
    result: dg.ProjectionResult
    seen: pd.DataFrame  # quantity, horizon, seen; net migration is a yearly rate


def read(folder: Path) -> dict[int, Tables]:
    """Each country's rows of each table."""
    found: dict[int, Tables] = {}
    for path in sorted(folder.glob("*.csv")):
        for code, rows in pd.read_csv(path).groupby("code"):
            found.setdefault(int(str(code)), {})[path.stem] = rows
    return found


def _run(base: int, settings: dict[str, Any], **tables: pd.DataFrame) -> dg.ProjectionResult:
    whole = {"title": "Past", "base_year": base, "end_year": END, "population": "population.csv"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.toml").write_text('format = 1\nkind = "projection"\n', encoding="utf-8")
        for stem, table in tables.items():
            table.to_csv(folder / f"{stem}.csv", index=False)
        return dg.run_study(dg.load_study(folder, overrides=whole | settings))


def _middles(starts: Any, values: Any) -> dict[int, float]:
    return {int(start) + 3: float(value) for start, value in zip(starts, values, strict=True)}


def _yearly(starts: Any, totals: Any) -> dict[int, float]:
    pairs = zip(starts, totals, strict=True)
    return {int(start) + k: round(total / 5) for start, total in pairs for k in (1, 5)}


def published(country: Tables, revision: int, **changes: Any) -> dg.ProjectionResult:
    """A forecast of the United Nations, with its own death rates."""
    people, rates, pattern, deaths = (
        (table := country[f"forecast_{name}"])[table.revision == revision]
        for name in ("population", "rates", "fertility_pattern", "mortality")
    )
    net = {sex: _yearly(rates.year, rates[f"net_migration_{sex}"]) for sex in SEXES}
    settings = {
        "fertility": {
            "tfr": _middles(rates.year, rates.tfr),
            "age_pattern": "pattern.csv",
            "sex_ratio_at_birth": _middles(rates.year, 100 * rates.srb),
        },
        "mortality": {"rates": "mx.csv"},
        "migration": {"net": net},
    }
    return _run(
        int(people.year.min()),
        settings | changes,
        population=people[["sex", "age", "population"]],
        pattern=pattern.assign(year=pattern.year + 3)[["year", "age", "percent"]],
        mx=deaths.assign(year=deaths.year + 3)[["year", "sex", "age", "mx"]],
    )


def simplified(country: Tables, revision: int, full: dg.ProjectionResult) -> dg.ProjectionResult:
    """The same as many an office would write it: a model's life tables, and no migration."""
    e0 = {sex: full.indicators()[f"e0_{sex}"].to_dict() for sex in SEXES}
    return published(country, revision, mortality={"model": "west", "e0": e0}, migration=None)


def by_rule(country: Tables, origin: int) -> dg.ProjectionResult:
    """A forecast that knows nothing of the country after `origin`.

    Each five years' change is the mean of the last one and the usual one. Fertility usually closes
    an eighth of its gap to 1.8, and life expectancy gains 2.5 years up to 60, and 1 from 75. Net
    migration halves.
    """
    people, rates = country["estimated_population"], country["estimated_rates"]
    past, starts = rates[rates.year < origin], range(origin - 5, END, 5)

    def path(name: str, low: float, high: float) -> dict[int, float]:
        values = past[name].tolist()[-2:]
        for _ in starts[1:]:
            *_, before, now = values
            usual = (1.8 - now) / 8 if name == "tfr" else np.interp(now, [60, 75], [2.5, 1])
            values.append(now + (now - before + usual) / 2)
        return _middles(starts, np.clip(values[1:], low, high))

    each_sex = past.net_migration.iloc[-1] / 2 * 0.5 ** np.arange(len(starts))
    settings = {
        "fertility": {"tfr": path("tfr", 0.8, 9)},
        "mortality": {"model": "west", "e0": {sex: path(f"e0_{sex}", 20, 90) for sex in SEXES}},
        "migration": {"net": dict.fromkeys(SEXES, _yearly(starts, each_sex))},
    }
    base = people.loc[people.year == origin, ["sex", "age", "population"]]
    return _run(origin, settings, population=base)


def happened(country: Tables, base: int) -> pd.DataFrame:
    """The later estimates, by years since `base`. A period's rates stand at its third year."""
    people, rates = country["estimated_population"], country["estimated_rates"]
    by_age = people.groupby(["year", "age"]).population.sum().unstack()
    series = {name: by_age.loc[:, a:b].sum(axis=1) for name, (a, b) in GROUPS.items()}
    series |= {name: rates[name].set_axis(rates.year + 3) for name in RATES}
    total = series["population"].to_numpy()
    moved = rates.net_migration / 5 / ((total[1:] + total[:-1]) / 2)
    series["migration"] = moved.set_axis(rates.year + 3)
    rows = [
        (name, year - base, value)
        for name, values in series.items()
        for year, value in zip(values.index, values, strict=True)
        if year >= base
    ]
    return pd.DataFrame(rows, columns=["quantity", "horizon", "seen"])


def cases(countries: dict[int, Tables], simple: bool = False) -> Iterator[Case]:
    """Every forecast. With `simple`, also the first revision's as the series "simple"."""
    for code, country in countries.items():
        made = [("un", published(country, revision)) for revision in REVISIONS]
        if simple:
            made.append(("simple", simplified(country, REVISIONS[0], made[0][1])))
        made += [("rule", by_rule(country, origin)) for origin in ORIGINS]
        for series, result in made:
            seen = happened(country, result.years[0])
            if series == "rule":  # nearer than that, real forecasts are the better evidence
                seen = seen[seen.horizon > 15]
            yield Case(series, code, country["countries"].region.iloc[0], result, seen)
