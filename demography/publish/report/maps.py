"""The maps of a projection's report, and a finding for each."""

import numpy as np
import pandas as pd

from demography.messages import t
from demography.publish.exhibits.maps.showing import area_map
from demography.publish.language import listing, percent
from demography.publish.report.labels import Indicator, indicator
from demography.publish.report.projected import Projected
from demography.publish.report.words import spread
from demography.studies import ProjectionResult
from demography.studies.projection.boundaries import mapped_level


def mapped_areas(result: ProjectionResult) -> list[str]:
    """The areas, or else the regions, if the study's boundaries can map them; otherwise none.

    >>> import demography as dg
    >>> sorted(mapped_areas(dg.run_study("comoros")))
    ['Mwali', 'Ndzuwani', 'Ngazidja']
    """
    level = mapped_level(result.study, result.areas, result.parents)
    return list(level.sought) if level and len(level.sought) > 1 else []


class Maps:
    """Of ``size``, ``growth``, ``fertility`` and ``children``, the maps that a study can have."""

    def __init__(self, view: Projected) -> None:
        self._view, areas = view, {*mapped_areas(view.result)}
        self._level = level = next((x for x in view.levels if areas & {*x.areas}), view.levels[-1])
        self._values: dict[str, pd.Series] = {}
        if not areas:
            return
        people = level.people[view.last]
        young = [
            view.result.population(ages="0-14", scenario=view.scenario, area=area)[view.last]
            for area in (*level.areas, "total")
        ]
        values = {"size": people, "growth": level.growth}
        own = "fertility" in {*view.stated["subject"]} or len(view.result.calibrations) > 1
        if own and view.assumed.areas.method != "ratio":
            values["fertility"] = level.end["tfr"]
        values["children"] = np.array(young) / people.where(people > 0)
        self._values = {key: each for key, each in values.items() if each.iloc[:-1].notna().any()}

    def __len__(self) -> int:
        return len(self._values)

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def _indicator(self, key: str) -> Indicator:
        if key == "children":
            return Indicator(t("Children under 15"), "%", 1)
        return indicator({"size": "population", "growth": "growth_rate", "fertility": "tfr"}[key])

    def finding(self, key: str) -> str:
        """What a map shows, as a sentence without its full stop."""
        level, show = self._level, self._indicator(key).show
        each, whole = self._values[key].iloc[:-1].dropna(), self._values[key].iloc[-1]
        given = {"year": self._view.last, "area": level.noun, "all": level.count()}
        if key == "size" and each.sum() > 0 and show(each.min()) != show(each.max()):
            largest = each.nlargest(min(max(len(each) // 4, 1), 3))
            return t(
                "In {year}, {share} of the people of the {all} live in {some}: {names}",
                some=level.count(len(largest)),
                share=percent(largest.sum() / each.sum(), 0),
                names=listing(largest.index),
                **given,
            )
        if key == "growth" and pd.notna(whole):
            above = sum(rate > whole and show(rate) != show(whole) for rate in each)
            if above:
                return t(
                    "The mean annual rate of growth is above that of the total, {whole}, in "
                    "{some}, and reaches {top} ({name})",
                    whole=show(whole),
                    some=level.count(above),
                    top=show(each.max()),
                    name=each.idxmax(),
                )
        given["p"] = spread(each, show)
        return {
            "size": t("In {year}, the population of {area:a} {p}", **given),
            "growth": t("The mean annual rate of growth {p}", **given),
            "fertility": t("In {year}, the number of children per woman {p}", **given),
            "children": t("In {year}, the share of children under 15 {p}", **given),
        }[key]

    def show(self, key: str) -> None:
        """Show a map as the figure ``map-`` and its key."""
        view, level, shown = self._view, self._level, self._indicator(key)
        noun = level.noun
        caption = {
            "size": view.caption("Map of the population by {area:one} in {last}", area=noun),
            "growth": view.caption("Map of mean annual growth by {area:one}, {span}", area=noun),
            "fertility": view.caption("Map of total fertility by {area:one} in {last}", area=noun),
            "children": view.caption(
                "Map of the share of children by {area:one} in {last}", area=noun
            ),
        }[key]
        values = shown.scale * self._values[key].iloc[:-1].set_axis(level.areas)
        area_map(values, view.result, f"map-{key}", caption, label=shown.label, digits=shown.digits)
