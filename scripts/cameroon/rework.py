"""Test the causes of our gaps from the Cameroon report: ``python -m scripts.cameroon.rework``.

Each function below redoes part of the calculation with one thing changed. A cell that our own
result misses is written to ``printed/workings/reworked.csv`` under the first cause that reproduces
it, and so is each agreeing cell that a cause declared `complete` would spoil. The titles are those
of the explanations in ``printed/report.toml``.
"""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import demography as dg
from demography.ages.schedules import SEXES, age_range
from demography.fertility import pf_ratio
from demography.mortality import rates_to_probabilities, split_probabilities, trapezoid_e0
from demography.printed.comparison import NOISE
from demography.printed.expressions import Scope
from demography.printed.report import read_report
from demography.stable import fit_stable_population, rele, thomson_index
from scripts.workings import DATA, folder_of

FOLDER = DATA / "cameroon"
SIX, SOUTH, CENTRE, WEST = "Six regions", "Sud-Bénoué", "Centre-Sud et Est", "Cameroun Occidental"
Rework = Callable[[Any], float]


class Workings:
    """Our results and the report's figures, in a scratch copy of the study."""

    def __init__(self, scratch: Path) -> None:
        self.folder = shutil.copytree(FOLDER, scratch / "study")
        report = self.folder / "printed" / "report.toml"
        text = report.read_text(encoding="utf-8").partition("[[explanations]]")[0]
        report.write_text(text, encoding="utf-8")
        self.result: Any = dg.run_study(self.folder)
        self.regions = self.result.surveys[:6]
        cells = dg.ledger(self.result, keys=True).fillna({"sex": "", "age": "", "scenario": ""})
        read = read_report(self.folder)
        cells["scale"] = [cell.scale for cell in read.cells]
        cells["right"] = pd.Series(
            {
                at: Scope(read, entry.let, at).number(line.should).value
                for entry in read.declared.errata
                for at, line in read.listed(entry).items()
            }
        )
        value = cells["printed"] / cells["scale"]
        self.cells = cells.assign(used=cells["right"].where(cells["blame"] == "copy").fillna(value))
        slips = cells.assign(excess=value - cells["right"]).query("blame == 'report'")
        self.slips = list(slips.dropna(subset="excess").itertuples())
        self._qx: dict[tuple[str, str, str], pd.Series] = {}
        self._by = dict(list(self.cells.groupby(["quantity", "scenario", "area", "sex"])))

    def printed(self, quantity: str, scenario: str, area: str, sex: str = "") -> pd.Series:
        """A column of the report by age, with our copy's slips mended; a single figure is at -1."""
        rows = self._by[quantity, scenario, area, sex].drop_duplicates("age")
        ages = [age_range(age)[0] if age else -1 for age in rows["age"]]
        return pd.Series(rows["used"].to_numpy(), ages).sort_index()

    def ours(self, cell: Any, result: Any = None, **changes: Any) -> float:
        keys = {name: getattr(cell, name) or None for name in ("scenario", "area", "sex", "age")}
        return (result or self.result).value(
            changes.pop("quantity", cell.quantity), **keys | changes
        )

    def thousands(self, scenario: str, area: str) -> pd.DataFrame:
        """A region as the report has it in 1964, with the infants of annex 2 if need be."""
        columns = {sex: self.printed("population", scenario, area, sex).loc[0:] for sex in SEXES}
        counts = pd.DataFrame(columns)
        for age in () if 1 in counts.index else (0, 1):
            counts.loc[age] = [self.printed("exposure", scenario, area, s)[age] for s in SEXES]
        return counts.sort_index()

    def rerun(
        self, observed: dict, adjusted: dict, *, low_rate: bool = False, printed: bool = True
    ) -> Rework:
        """The whole study again, with some regions' populations or one fertility rate replaced."""
        over: dict[str, Any] = {"surveys": {}, "structure": {"adjusted": "adjusted.csv"}}
        for name, scenario, given in (
            ("now", "observed", observed),
            ("adjusted",) * 2 + (adjusted,),
        ):
            frames = {a: self.result.by_age(scenario=scenario, area=a) for a in self.result.surveys}
            long = pd.concat(frames | given, names=["area", "age"]).rename_axis(columns="sex")
            long.stack().rename("population").to_csv(self.folder / f"{name}.csv")
        over["population"], over["corrections"] = "now.csv", "others.csv"
        over["surveys"] = {a: {"date": None, "uncovered": 0} for a in self.result.surveys}
        corrections = pd.read_csv(self.folder / "corrections.csv").query("file != 'population.csv'")
        if low_rate:
            over["surveys"][CENTRE]["correct_first_rate"] = False
            rate = self.printed("corrected_first_rate", "observed", CENTRE)[-1]
            row = ["fertility.csv", CENTRE, "", "14-19", 0.14, rate, "As the report has it."]
            corrections = pd.concat([corrections, pd.DataFrame([row], columns=corrections.columns)])
        corrections.to_csv(self.folder / "others.csv", index=False)
        result = dg.run_study(dg.load_study(self.folder, overrides=over))

        def value(cell: Any) -> float:
            if cell.scenario == "enumerated":
                raise KeyError(cell)  # the rerun starts from 1964, so it has no such counts
            given = observed if cell.scenario == "observed" else adjusted
            if printed and cell.quantity in ("population", "exposure") and cell.area in given:
                raise KeyError(cell)  # it would only be set against itself
            return self.ours(cell, result)

        return value

    def qx(self, cell: Any, sex: str | None = None) -> pd.Series:
        """Our own probabilities of dying, for the cell's area and scenario."""
        sex = cell.sex if sex is None else sex
        if (key := (cell.scenario, cell.area, sex)) not in self._qx:
            ages = self.printed("lx", *key).index
            lx = pd.Series(
                {x: self.ours(cell, quantity="lx", sex=sex or None, age=str(x)) for x in ages}
            )
            self._qx[key] = 1 - lx.shift(-1, fill_value=0) / lx
        return self._qx[key]


def life_table(
    w: Workings, probabilities: Callable[[Any, str], pd.Series], *, by_age: bool = False
) -> Rework:
    """What follows from a column of probabilities; with `by_age`, those after infancy too."""

    def value(cell: Any) -> float:
        name = cell.quantity.removeprefix("five_year_")
        qx = probabilities(cell, "female" if name == "nrr_approximate" else cell.sex)
        qx = split_probabilities(qx) if name != cell.quantity else qx
        lx = (1 - qx).cumprod().shift(1, fill_value=1)
        if name == "e0":
            return trapezoid_e0(lx)
        if name == "median_age_at_death":
            return float(np.interp(-0.5, -lx, lx.index))
        if name == "nrr_approximate":
            mean_age = w.ours(cell, quantity="mean_age_at_childbearing")
            return w.ours(cell, quantity="grr") * float(np.interp(mean_age, lx.index, lx))
        columns = {"lx": lx, "qx": qx, "dx": lx * qx}
        if name not in columns or (name == "qx" and (cell.age == "0" or not by_age)):
            raise KeyError(cell)  # it would only be set against itself
        return columns[name][age_range(cell.age)[0]]

    return value


def causes(w: Workings) -> Iterator[tuple[str, Rework]]:
    """Each cause, and what a cell would be under it; a KeyError if it has no bearing."""
    observed, adjusted = ({a: w.thousands(s, a) for a in w.regions} for s in w.result.scenarios)
    ours = {area: w.result.by_age(scenario="adjusted", area=area) for area in (WEST, CENTRE)}
    sound = {area: adjusted[area].assign(female=ours[area]["female"]) for area in ours}
    women = fit_stable_population(
        ours[WEST]["female"], family="north", sex="female", e0=36, r=0.019
    )
    rounded = (
        {a: w.result.by_age(scenario=s, area=a).round(-3) for a in w.regions}
        for s in w.result.scenarios
    )
    yield "Populations rounded to thousands", w.rerun(*rounded, printed=False)
    yield "The report's own populations", w.rerun(observed, adjusted | sound)
    yield "Centre-Sud et Est's rate at 15-19", w.rerun({}, {}, low_rate=True)
    yield (
        "Cameroun Occidental's women",
        w.rerun({}, {WEST: ours[WEST].assign(female=women)}, printed=False),
    )
    together = w.rerun(observed, adjusted, low_rate=True)
    yield "The report's populations and rate together", together

    def carried(cell: Any) -> float:
        first, last = age_range(cell.age or "0+")
        excess = sum(
            slip.excess
            for slip in w.slips
            if slip.quantity == cell.quantity.replace("exposure", "population")
            and slip.scenario == cell.scenario
            and cell.area in (slip.area, SIX)
            and cell.sex in (slip.sex, "")
            and first <= age_range(slip.age or "0+")[0] <= (np.inf if last is None else last)
        )
        if not excess:
            raise KeyError(cell)
        return (together if cell.quantity == "deaths" else w.ours)(cell) + excess

    def repeated(cell: Any, sex: str) -> pd.Series:
        if (key := (cell.scenario, cell.area, sex)) != ("observed", SOUTH, ""):
            raise KeyError(cell)
        rates = rates_to_probabilities(w.printed("mx", *key))
        return w.printed("qx", *key)[[0]].combine_first(rates)

    def infants(cell: Any, sex: str) -> pd.Series:
        first = w.printed("qx", cell.scenario, cell.area, sex)[[0]]
        if cell.area == SIX:
            raise KeyError(cell)
        return first.combine_first(w.qx(cell, sex))

    def pooled(cell: Any, sex: str) -> pd.Series:
        rates = rates_to_probabilities(w.printed("mx", cell.scenario, SIX, sex))
        rates[0] = w.printed("qx", cell.scenario, {SIX: SIX}[cell.area], sex)[0]
        return rates

    def survivors(cell: Any, sex: str) -> pd.Series:
        if cell.table in ("table-37", "annex-19", "table-43"):
            raise KeyError(cell)
        lx = w.printed("lx", cell.scenario, cell.area, sex)
        return 1 - lx.shift(-1, fill_value=0) / lx

    def chained(cell: Any) -> float:
        prefix = {"lx": "", "supplied_lx": "supplied_", "five_year_lx": "five_year_"}[cell.quantity]
        lx, qx = (w.printed(prefix + c, cell.scenario, cell.area, cell.sex) for c in ("lx", "qx"))
        before = lx.index[lx.index.get_loc(age_range(cell.age)[0]) - 1]
        return lx[before] * (1 - (qx[before] if before in qx else w.qx(cell)[before]))

    def from_shares(cell: Any) -> float:
        keys = {"table-13": (cell.scenario, cell.area, cell.sex)}[cell.table]
        share = {"population": w.printed("share", *keys)}[cell.quantity][age_range(cell.age)[0]]
        return share * w.printed("population", "observed", "total")[-1]

    def ebolowa(cell: Any) -> float:
        area = {("annex-12a", a): a for a in ("Ebolowa", "Three towns")}[cell.table, cell.area]
        extra = 9 * w.result.value("population", area="Ebolowa", sex="male", age="60+")
        own = 0.0
        if cell.sex != "female" and age_range(cell.age or "60+")[0] >= 60:
            own = 9 * w.result.value(
                "population", area="Ebolowa", sex="male", age=cell.age or "60+"
            )
        size = w.result.value("population", area=area)
        return (w.ours(cell, quantity="population") + own) / (size + extra)

    def from_rates(cell: Any) -> float:
        age = age_range({"annex-4": cell.age}[cell.table] or "99")[0]
        keys = [("adjusted", cell.area, sex) for sex in ([cell.sex] if cell.sex else SEXES)]
        return sum(w.printed("mx", *k)[age] * w.printed("exposure", *k)[age] for k in keys)

    def from_annex_6(cell: Any) -> float:
        keys = {"table-42": (cell.scenario, SIX, cell.sex)}[cell.table]
        return (w.printed("deaths", *keys) / w.printed("exposure", *keys))[age_range(cell.age)[0]]

    def young_children(cell: Any) -> float:
        age, qx = {("ex", "2"): 2, ("ex", "3"): 3}[cell.quantity, cell.age], w.qx(cell)
        closure = 75.0 - qx.index[-1]
        table = dg.life_table(qx=qx, sex=cell.sex or "both", family="north", closure=closure)
        return table.single_years().ex[age]

    def high_first_rate(cell: Any) -> float:
        keys = {("table-19", SOUTH): {"scenario": "observed", "area": SOUTH}}[cell.table, cell.area]
        corrected = w.result.value("corrected_first_rate", **keys)
        return w.ours(cell) + 5 * (corrected - w.result.value("asfr", age="15-19", **keys))

    def rele_row(cell: Any) -> float:
        counts = {WEST: w.thousands(cell.scenario, WEST)}[cell.area]
        found = rele(counts["male"], counts["female"], e0=30)
        return {"grr_rele": found.grr, "nrr_rele": found.nrr}[cell.quantity]

    def shifted_twice(cell: Any) -> float:
        rates = {"table-33": w.printed("asfr", "adjusted", SIX)}[cell.table]
        table = pf_ratio(rates, w.printed("parity", "adjusted", SIX), multipliers="brass").table
        column = {"parity_equivalent": "F", "pf_ratio": "ratio"}[cell.quantity]
        return table.at[age_range(cell.age)[0], column]

    def thomson(cell: Any) -> float:
        by_age = {"nrr_thomson": w.result.by_age}[cell.quantity]
        counts, years = by_age(scenario=cell.scenario, area=cell.area), {}
        for sex in SEXES:
            qx = w.qx(cell, sex)
            table = dg.life_table(qx=qx, sex=sex, family="north", closure=75.0 - qx.index[-1])
            years[f"{sex}_Lx"] = table.Lx
        return thomson_index(counts["male"], counts["female"], **years)

    def past_fertility(cell: Any) -> float:
        span = {"tfr_0_4": "0_4", "tfr_5_9": "5_9", "tfr_0_9": "0_9"}[cell.quantity]
        keys = cell.scenario, cell.area
        ratio = w.printed("cumulated_fertility", *keys)[45] / w.printed("cbr", *keys)[-1]
        return w.ours(cell, quantity=f"cbr_{span}") * ratio

    yield "A slip carried into a total", carried
    yield "Sud-Bénoué's repeated death rates", life_table(w, repeated, by_age=True)
    yield "Another infant mortality", life_table(w, infants)
    yield "The pooled rates of table 42", life_table(w, pooled, by_age=True)
    yield "Survivors carried from an earlier age", chained
    yield "Worked from the report's own survivors", life_table(w, survivors)
    yield "Rates rounded before deaths are counted", from_rates
    yield "The deaths and infants of annex 6", from_annex_6
    yield "Deaths spread evenly over ages 1-4", young_children
    yield "Counts worked back from rounded shares", from_shares
    yield "Ebolowa's inflated total", ebolowa
    yield "Sud-Bénoué's corrected first rate", high_first_rate
    yield "Rele's row for Cameroun Occidental", rele_row
    yield "The half-year shift made twice", shifted_twice
    yield "Person-years of young children", thomson
    yield "The survey's own birth rate", past_fertility


def reworked() -> pd.DataFrame:
    """The lines of reworked.csv."""
    complete = {e.title for e in read_report(FOLDER).declared.explanations if e.complete}
    with tempfile.TemporaryDirectory() as scratch:
        w = Workings(Path(scratch))
        left, agreeing = (
            {cell.Index: cell for cell in w.cells[w.cells["status"] == status].itertuples()}
            for status in ("open", "agrees")
        )
        lines = []
        for title, rework in causes(w):
            for at, cell in (left | (agreeing if title in complete else {})).items():
                try:
                    value = float(f"{rework(cell) * cell.scale:.6g}")
                except (KeyError, dg.InputError):
                    continue
                if (abs(value - cell.printed) <= cell.tolerance * NOISE) == (at in left):
                    ours = float(f"{cell.computed:.7g}")
                    lines.append((title, cell.table, cell.row, cell.column, value, ours))
                    left.pop(at, None)
    return pd.DataFrame(lines, columns=["title", "table", "row", "column", "value", "ours"])


if __name__ == "__main__":
    path = folder_of("cameroon") / "reworked.csv"
    reworked().to_csv(path, index=False, encoding="utf-8", lineterminator="\n")
