"""A census's adjustment, stage by stage, labelled for the reader."""

import numpy as np
import pandas as pd

from demography.messages import t
from demography.publish.language import number, percent
from demography.publish.report import quality
from demography.publish.report.labels import sexes
from demography.publish.report.levels import Level
from demography.publish.report.projected import Projected


def stage_names() -> dict[str, str]:
    """What a reader is told for each stage."""
    return {
        "counted": t("As counted"),
        "coverage": t("Corrected for coverage"),
        "smoothing": t("Smoothed"),
        "children": t("With children rebuilt"),
        "mid_year": t("Moved to mid-year"),
    }


class Stages:
    """The census as ``counted`` and after each adjustment, in the main scenario.

    Attributes
    ----------
    tables
        The total by single age and sex, at each stage.
    before, after
        The first and last of them, in the age groups in which the census came.
    """

    def __init__(self, view: Projected) -> None:
        self.view = view
        self.tables = self._tables("total")
        self._given = view.base["total"]
        first, *_, last = self.tables.values()
        self.before, self.after = self._grouped(first), self._grouped(last)
        self.names = stage_names()

    def _tables(self, area: str) -> dict[str, pd.DataFrame]:
        found = self.view.result.base_stages(scenario=self.view.scenario, area=area)
        return {stage: found[stage] for stage in found.columns.unique("stage")}

    def _grouped(self, people: pd.DataFrame) -> pd.DataFrame:
        starts = [age for age in self._given.index if age <= people.index[-1]]
        return pd.DataFrame(np.add.reduceat(people.to_numpy(), starts), starts, people.columns)

    def _around(self, stage: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        order = list(self.tables)
        return self.tables[order[order.index(stage) - 1]], self.tables[stage]

    def people(self, stage: str, under: int | None = None) -> tuple[float, float]:
        """All the people, or those `under` an age, before a stage and after it."""
        before, after = (table.iloc[:under].to_numpy().sum() for table in self._around(stage))
        return before, after

    def effect(self, stage: str, under: int | None = None) -> str:
        """What a stage does to their number, as a predicate."""
        before, after = self.people(stage, under)
        if (gap := round(after) - round(before)) == 0:
            return t("leaves the total unchanged")
        size = t("one person") if abs(gap) == 1 else t("{n} people", n=number(abs(gap)))
        size += f" ({percent(after / before - 1, sign=True)})" if before else ""
        return f"{t('adds') if gap > 0 else t('takes away')} {size}"

    @property
    def moved(self) -> float:
        """The share of people whom the smoothing puts in another five-year group."""
        before, after = self._around("smoothing")
        gaps = (after - before).groupby(before.index // 5).sum()
        return gaps.abs().to_numpy().sum() / 2 / before.to_numpy().sum()

    def totals(self) -> pd.DataFrame:
        """The people of each sex at each stage, and the change that the stage makes."""
        table = pd.DataFrame({self.names[k]: each.sum() for k, each in self.tables.items()}).T
        table["both"] = both = table.sum(axis=1)
        table[t("Aged {a}", a="0–9")] = [x.iloc[:10].to_numpy().sum() for x in self.tables.values()]
        table[t("Change in the total")] = both.diff()
        return table.rename(columns=sexes()).rename_axis(index=t("Stage"), columns=None)

    def indices(self) -> pd.DataFrame:
        """The indices that the census's own age groups allow, at each stage that may move them."""
        allowed = quality.indices({"": self._given}).columns
        tables = {self.names[k]: each for k, each in self.tables.items() if k != "mid_year"}
        found = quality.indices(tables).reindex(columns=allowed).dropna(axis=1, how="all")
        return found.rename_axis(t("Stage"))

    def by_area(self, level: Level) -> pd.DataFrame:
        """The people of each area and of the total at each stage, and the whole change."""
        names = [*level.areas, "total"]
        rows = [{k: x.to_numpy().sum() for k, x in self._tables(a).items()} for a in names]
        table = pd.DataFrame(rows, level.people.index)
        change = table.iloc[:, -1] / table["counted"].where(table["counted"] > 0) - 1
        return table.rename(columns=self.names).assign(**{t("Change (%)"): 100 * change})
