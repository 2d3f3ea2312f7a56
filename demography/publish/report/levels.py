"""One level of a projection's areas at a time, so that no one is ranked or counted twice."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from demography.messages import t
from demography.publish.exhibits.tables import table
from demography.publish.language import listing, number
from demography.publish.report.nouns import Noun
from demography.publish.report.view import MOST_PRINTED, MOST_SHOWN

if TYPE_CHECKING:
    from demography.publish.report.projected import Projected

MOST_LISTED = 60  # regions that a chart of their districts can hold


class Level:
    """The regions, their districts, or the areas of a study that has no regions.

    Attributes
    ----------
    kind
        ``region``, ``district`` or ``area``.
    areas
        Their names in the results. Every table here has a row for each, and then the total.
    """

    def __init__(self, view: Projected, kind: str, areas: list[str]) -> None:
        self._view, self.kind, self.areas = view, kind, areas

    @property
    def noun(self) -> Noun:
        """What the study calls one of them."""
        return self._view.region if self.kind == "region" else self._view.area

    @cached_property
    def _indicators(self) -> list[pd.DataFrame]:
        result, scenario = self._view.result, self._view.scenario
        return [result.indicators(scenario=scenario, area=a) for a in (*self.areas, "total")]

    def at(self, year: int) -> pd.DataFrame:
        """A year's indicators, in the results' units."""
        names = self._view.named([*self.areas, "total"], self.noun.One)
        return pd.DataFrame([frame.loc[year] for frame in self._indicators], names)

    @cached_property
    def start(self) -> pd.DataFrame:
        """The indicators of the base year."""
        return self.at(self._view.first)

    @cached_property
    def end(self) -> pd.DataFrame:
        """The indicators of the last year."""
        return self.at(self._view.last)

    @cached_property
    def people(self) -> pd.DataFrame:
        """The population, with a column for each year."""
        view = self._view
        sizes = view.result.by_area(scenario=view.scenario, regions=self.kind == "region")
        sizes = sizes[self.areas].assign(total=view.series("population")).T
        names = view.named(sizes.index, self.noun.One)
        return sizes.set_axis(names).rename_axis(columns=None)

    @property
    def growth(self) -> pd.Series:
        """The mean annual rate of growth over the whole period."""
        sizes, view = self.people.where(self.people > 0), self._view
        return np.log(sizes[view.last] / sizes[view.first]) / (view.last - view.first)

    @property
    def regions(self) -> pd.Index:
        """The region of each district, as the reader sees it."""
        view = self._view
        return view.named([view.result.parents[area] for area in self.areas], view.region.One)

    def count(self, n: int | None = None) -> str:
        """So many of them in words; by default, all."""
        return self.noun.count(len(self.areas) if n is None else n)

    def some(self, names: Collection[str], most: int = 8) -> list[str]:
        """Those of these names that are of this level, or their number if they are many."""
        found = [self._view.name(area) for area in self.areas if area in names]
        return [self.count(len(found))] if len(found) > most else found

    def growing(self) -> str:
        """Where the population rises, as a predicate."""
        before, after = (self.people.iloc[:-1, at] for at in (0, -1))
        if (n := int((after > 1.0005 * before).sum())) == len(self.areas):
            return t("rises in every {area:one}", area=self.noun)
        if not n:
            return t("rises in {area:no}", area=self.noun)
        return t("rises in {n} of the {all}", n=number(n), all=self.count())

    def nested(self, frame: pd.DataFrame) -> pd.DataFrame:
        """A table of this level; districts are labelled by their regions too."""
        if self.kind != "district":
            return frame
        labels = [[*self.regions, frame.index[-1]], [*frame.index[:-1], ""]]
        return frame.set_axis(
            pd.MultiIndex.from_arrays(labels, names=[self._view.region.One, self.noun.One])
        )

    def table(
        self,
        frame: pd.DataFrame,
        name: str,
        caption: str,
        formats: Mapping[Any, int],
        note: str = "",
    ) -> None:
        """Show a table of this level, cut to the most populous if it is long."""
        whole, by = self.nested(frame), self.people.iloc[:, -1].rename("population")
        part, cut = whole, ""
        if len(self.areas) > MOST_PRINTED:
            largest = by.iloc[:-1].reset_index(drop=True).nlargest(MOST_SHOWN).index
            part = whole.iloc[[*sorted(largest), -1]]
            cut = t(
                "The {n} most populous of the {all} in {year}. The workbook has them all.",
                n=MOST_SHOWN,
                all=self.count(),
                year=self._view.last,
            )
        table(part, name, caption, formats=formats, note=f"{cut} {note}".strip(), download=whole)


def stated_table(view: Projected, stated: pd.DataFrame) -> pd.DataFrame:
    """Rows of `Projected.stated` for a reader: each assumption, its source, and who states it."""
    subjects = {
        "fertility": t("Fertility"),
        "mortality": t("Mortality"),
        "migration": t("Migrants from abroad"),
        "internal_migration": t("Internal migrants"),
        "urban": t("Urban share"),
    }
    forms = {
        "value": t("As a value"),
        "relative": t("Relative to the total"),
        "rate": t("As a rate"),
    }
    rows = []
    for subject, label in subjects.items():
        for (file, form), own in stated[stated["subject"] == subject].groupby(["file", "form"]):
            who = [name for level in view.levels for name in level.some({*own["area"]}, 3)]
            rows.append((label, listing(who), forms[form], view.name(file or view.study.path.name)))
    headings = [t("Assumption"), t("Stated for"), t("Form"), t("File")]
    return pd.DataFrame(rows, columns=headings).set_index(headings[0])
