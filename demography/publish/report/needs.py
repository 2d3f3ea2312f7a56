"""A projection's derived quantities, and the rates and norms behind them, for the reader."""

from collections.abc import Iterator
from copy import copy
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from demography.errors import InputError
from demography.messages import localise, t
from demography.publish.exhibits.tables import table
from demography.publish.language import listing, number, percent
from demography.publish.report.labels import age_labels, sexes
from demography.publish.report.levels import Level
from demography.publish.report.projected import Projected
from demography.publish.report.view import MOST_SHOWN
from demography.publish.report.words import rounded, spread, trend
from demography.reading.source import TableSource
from demography.studies.fields import Schedule
from demography.studies.notes import Notes
from demography.studies.projection.inputs import Inputs
from demography.studies.projection.labelled import read_labelled
from demography.studies.projection.limits import NORMS, USES
from demography.studies.projection.settings import Derived

_FEW = 100  # below this, a quantity is shown with a decimal


def decimals(values: pd.DataFrame) -> dict[str, int]:
    """Those of each column: one if its numbers are small, as a district's new clinics are."""
    return {name: int(column.abs().max() < _FEW) for name, column in values.items()}


def _exact(value: float) -> str:
    return localise(value, ",.6g" if value < 1e6 else ",.0f")


class Needs:
    """The derived quantities of the main scenario or, if it has none, of the first that has.

    Attributes
    ----------
    view
        The projection, with that scenario as its main one.
    values
        The total's quantities, with a row for each year.
    """

    def __init__(self, view: Projected) -> None:
        self.view = view = copy(view)
        self._given = {name: view.study.scenarios[name].derived for name in view.scenarios}
        view.scenario = next(name for name, given in self._given.items() if given)
        self.values = self.of()

    def of(self, scenario: str | None = None, area: str = "total") -> pd.DataFrame:
        """The quantities in each year, under the reader's names."""
        found = self.view.result.derived(scenario=scenario or self.view.scenario, area=area)
        return found.set_axis(self.view.named(found.columns, t("Quantity")), axis=1)

    def paths(self) -> dict[str, pd.DataFrame]:
        """Each quantity by year, with a column for each scenario that is drawn."""
        found = {self.view.name(name): self.of(name) for name in self.view.drawn}
        both = pd.concat(found, axis=1)
        return {name: both.xs(name, axis=1, level=1) for name in both.columns.unique(1)}

    def growth(self) -> str:
        """How much the quantities change over the period, as a predicate."""
        first, last = self.values.iloc[0], self.values.iloc[-1]
        return spread(last / first.where(first > 0) - 1, partial(percent, digits=0, sign=True))

    def findings(self) -> Iterator[str]:
        """A sentence on each quantity."""
        for name, path in self.values.items():
            mean = path.diff().mean()
            show = rounded if path.max() >= _FEW else partial(number, digits=1)
            size = rounded(abs(mean)) if abs(mean) >= _FEW else number(abs(mean), 1)
            said = t("{name}: the number {trend}.", name=name, trend=trend(path, show))
            if round(mean, 1) > 0:
                said += " " + t("On average, that is {n} more each year.", n=size)
            elif round(mean, 1) < 0:
                said += " " + t("On average, that is {n} fewer each year.", n=size)
            yield said

    def additions(self) -> pd.DataFrame:
        """The mean yearly addition in each period between the years that tables show."""
        years = self.view.milestones
        means = self.values.loc[years].diff().iloc[1:].div(np.diff(years), axis=0)
        return means.set_axis([f"{a}–{b}" for a, b in zip(years, years[1:], strict=False)])

    def by_scenario(self) -> pd.DataFrame:
        """The quantities of the last year, with a row for each scenario."""
        rows = [self.of(name).iloc[-1] for name in self.view.ordered]
        return pd.DataFrame(rows, self.view.named(self.view.ordered, self.view.variant.One))

    def by_area(self, level: Level) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The quantities of each area and of the total, in the first year and in the last."""
        found = [self.of(area=area).rename_axis(columns=None) for area in (*level.areas, "total")]
        start, end = (
            pd.DataFrame([x.iloc[at] for x in found], level.people.index) for at in (0, -1)
        )
        return start, end

    def key(self, name: str) -> str:
        """What the results call a quantity's intervals, which a group's name may have taken."""
        try:
            self.view.result.intervals(key := f"derived {name}", scenario=self.view.scenario)
        except InputError:
            return name
        return key

    def intervals(self) -> pd.DataFrame:
        """The quantiles, by quantity and year."""
        view, main = self.view, self.view.scenario
        found = {
            view.name(name): view.result.intervals(self.key(name), scenario=main)
            for name in self._given[main]
        }
        return pd.concat(found, names=[t("Quantity"), t("Year")]).rename_axis(columns=None)

    def sources(self) -> pd.DataFrame:
        """Each source of error's share of the variance in the last year, by quantity."""
        view, main = self.view, self.view.scenario
        rows = [view.result.sensitivity(self.key(n), scenario=main) for n in self._given[main]]
        found = pd.DataFrame([row["share"] for row in rows], self.values.columns)
        return found.drop(columns="shares", errors="ignore").rename_axis(columns=None)

    def _stated(self) -> Iterator[tuple[str, str, Derived]]:
        """Each quantity, scenario and definition; another scenario's only if it differs."""
        main = self.view.scenario
        for name in dict.fromkeys(name for given in self._given.values() for name in given):
            usual = self._given[main].get(name)
            for scenario, given in self._given.items():
                if name in given and (scenario == main or given[name] != usual):
                    yield name, scenario, given[name]

    def _in_words(self, stated: Schedule | TableSource) -> str:
        if isinstance(stated, TableSource):
            return t("see {file}", file=self.view.name(Path(stated.file).name))
        if not isinstance(stated, dict):
            return _exact(stated)
        points = (t("{v} in {y}", v=_exact(v), y=year) for year, v in sorted(stated.items()))
        return listing(points)

    def assumed(self) -> pd.DataFrame:
        """The people, the rate and the norm of each quantity, as the study states them."""
        rows = []
        for name, scenario, given in self._stated():
            ages = t("All ages") if given.ages == "0+" else given.ages.replace("-", "–")
            who = ", ".join([ages, *([sexes()[given.sex].lower()] if given.sex else [])])
            names = map(self.view.name, (name, scenario))
            rows.append([*names, who, self._in_words(given.rate), self._in_words(given.per)])
        columns = [t("Quantity"), self.view.variant.One, t("Age"), t("Rate"), t("Norm")]
        found = pd.DataFrame(rows, columns=columns).set_index(columns[:2])
        return found if len(found) > self.values.shape[1] else found.droplevel(1)

    def show_tables(self) -> None:
        """Show each table of rates or norms that the study names."""
        sources = {
            (key, repr(source)): source
            for _, _, given in self._stated()
            for key, source in (("rate", given.rate), ("per", given.per))
            if isinstance(source, TableSource)
        }
        for place, ((key, _), source) in enumerate(sources.items(), 1):
            whole, file = self._read(source, key), self.view.name(Path(source.file).name)
            rates, norms = t("Rates in {file}", file=file), t("Norms in {file}", file=file)
            cut = t("The first {n} rows of {all}.", n=MOST_SHOWN, all=number(len(whole)))
            table(
                whole.head(MOST_SHOWN),
                f"needs-rates-{place}",
                rates if key == "rate" else norms,
                note=cut * (len(whole) > MOST_SHOWN),
                download=whole,
            )

    def _read(self, source: TableSource, key: str) -> pd.DataFrame:
        inputs = Inputs(self.view.study.folder, np.array(self.view.result.years), Notes())
        labels = {"area": self.view.any_level, "year": t("Year"), "age": t("Age"), "sex": t("Sex")}
        rows = read_labelled(source, key, USES if key == "rate" else NORMS, inputs)[1]
        rows = rows.rename(
            columns={"value": (heading := t("Rate") if key == "rate" else t("Norm"))}
        )
        if "age" in rows:
            rows["age"] = [
                age_labels([int(age)], None if end == np.inf else int(end) + 1)[0]
                for age, end in zip(rows["age"], rows["age_end"], strict=True)
            ]
        for name, show in (("area", self.view.name), ("sex", sexes().get)):
            if name in rows:
                rows[name] = rows[name].map(show)
        if not (known := [name for name in labels if name in rows]):
            return rows[[heading]]
        found = rows.set_index(known)[[heading]].rename_axis([labels[name] for name in known])
        if "sex" in known[1:]:  # side by side, in the table's own order
            order = found.index.droplevel(-1).unique()
            found = found[heading].groupby(level=found.index.names).last().unstack()
            found = found.reindex(order, columns=[s for s in sexes().values() if s in found])
        return found.rename_axis(columns=None)
