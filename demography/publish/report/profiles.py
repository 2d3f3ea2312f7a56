"""A page for each region and area: a few sentences, its pyramid and trend, and its key figures."""

from collections.abc import Iterable, Iterator
from functools import partial

import pandas as pd

from demography.messages import t
from demography.publish.exhibits.sentences import prose
from demography.publish.exhibits.tables import table
from demography.publish.language import percent
from demography.publish.report.labels import indicator, sexes
from demography.publish.report.paging import years_in_words
from demography.publish.report.portrait import Portrait
from demography.publish.report.projected import Projected, milestones
from demography.publish.report.regional import group_labels
from demography.publish.report.words import quoted, rounded, trend

_NEW_PAGE = '\n\n<div class="new-page"></div>\n\n'
_KEYS = (
    *("median_age", "dependency_ratio", "urban_share", "growth_rate", "births", "deaths"),
    *("net_migration", "tfr", "e0_male", "e0_female"),
)
_MOST_YEARS = 5
# Inches of a page: what the sentences, the chart and the table's rows share; a line of the
# sentences and of the table; and the least and the greatest height of the chart.
_ROOM, _TEXT, _ROW, _LEAST, _MOST = 7.4, 0.2, 0.175, 2.3, 4.4


def _lines(texts: Iterable[str], letters: int) -> int:
    return sum(-(-len(text) // letters) for text in texts)


class Profiles:
    """Shows the profiles, in the main scenario."""

    def __init__(self, view: Projected) -> None:
        self._view, self._chart = view, Portrait()
        years = view.milestones
        self._years = years if len(years) <= _MOST_YEARS else milestones(years, _MOST_YEARS)
        self._whole = view.series("population").where(lambda people: people > 0)
        self._within: dict[str, list[str]] = {}
        for area in view.areas:
            self._within.setdefault(view.result.parents.get(area, "total"), []).append(area)
        self._main = {"v": view.variant, "s": quoted(view.name(view.scenario))}

    def _paths(self, area: str, scenarios: list[str]) -> pd.DataFrame:
        people = partial(self._view.result.population, area=area)
        return pd.DataFrame({self._view.name(each): people(scenario=each) for each in scenarios})

    def _sentences(self, area: str, found: pd.DataFrame) -> Iterator[str]:
        view, people = self._view, found["population"]
        if region := view.result.parents.get(area):
            given = {"a": view.area, "r": view.region, "name": view.name(region)}
            yield t("This {a:one} is in {r:the} of {name}.", **given)
        elif area in view.regions:
            count = view.area.count(len(self._within[area]))
            yield t("{r:The} has {count}.", r=view.region, count=count)
        if view.several:
            yield t("In {v:the} {s}, the population {trend}.", trend=trend(people), **self._main)
            ends = self._paths(area, view.scenarios).iloc[-1]
            if (low := rounded(ends.min())) != (high := rounded(ends.max())):
                yield t(
                    "Depending on {v:the}, it is between {low} and {high} in {year}.",
                    v=view.variant,
                    low=low,
                    high=high,
                    year=view.last,
                )
        else:
            yield t("The population {trend}.", trend=trend(people))
        if area != "total" and (shares := people / self._whole).any():
            show = partial(percent, digits=1 if shares.max() >= 0.01 else 2)
            yield t("Its share of the total {trend}.", trend=trend(shares, show))
        if (ages := found.get("median_age")) is not None and ages.any():
            course = trend(ages, indicator("median_age").show)
            yield t("The median age, in years, {trend}.", trend=course)

    def _rows(self, area: str, found: pd.DataFrame) -> Iterator[tuple[str, pd.Series, int]]:
        """The label, the values and the decimals of each key figure, the most needed first."""
        view, people = self._view, found["population"]
        yield t("Population"), people, 0
        brief = area == "total"  # it shares its page with the title, and the annex has its counts
        for sex in () if brief else ("male", "female"):
            sizes = view.result.population(scenario=view.scenario, area=area, sex=sex)
            yield sexes()[sex], sizes, 0
        for ages, sizes in view.broad(area=area).items():
            yield t("Aged {ages} (%)", ages=ages), 100 * sizes / people.where(people > 0), 1
        for key in _KEYS:
            each = indicator(key)
            if key in found and found[key].notna().any() and not (brief and each.unit == "count"):
                yield each.label, each.scale * found[key], each.digits
        if not brief:
            groups = view.groups(area=area)
            for label, name in zip(group_labels(view), groups, strict=True):
                yield label, groups[name], 0

    def _show(self, area: str, name: str) -> None:
        view, title = self._view, self._view.name(area)
        found = view.result.indicators(scenario=view.scenario, area=area)
        said = " ".join(self._sentences(area, found))
        prose("## ", title, "\n\n" if area == "total" else _NEW_PAGE, said)

        # A long name takes further lines in the heading and in both captions.
        room = _ROOM - _TEXT * (_lines([said], 90) + 3 * (len(title) // 40))
        # Its labels have what the columns of numbers leave of the page's width.
        letters = 92 - len(self._years) * (2 + len(f"{found['population'].max():,.0f}"))
        values, formats = {}, {}
        for label, row, digits in self._rows(area, found):
            if room - (needed := _ROW * _lines([label], letters)) < _LEAST:
                break
            room, values[label], formats[label] = room - needed, row, digits

        ends = {year: view.by_age(year, area=area) for year in (view.first, view.last)}
        self._chart.draw(ends, self._paths(area, view.drawn))
        self._chart.show(
            _LEAST if area == "total" else min(room, _MOST),
            name,
            t("{a}: age pyramid and population, {span}", a=title, span=view.span),
            t("The population {trend}.", trend=trend(found["population"])),
            t("The pyramid is that of {v:the} {s}.", **self._main) * view.several,
        )
        frame = pd.DataFrame(values).loc[self._years].T
        caption = view.caption(
            "{a}: key figures, {years}", a=title, years=years_in_words(self._years)
        )
        table(frame.rename_axis(index=t("Indicator"), columns=None), name, caption, formats=formats)

    def show(self) -> None:
        """The total, on the page of the chapter's title; then each region and its areas."""
        self._show("total", "profile-total")
        areas = [area for whole, parts in self._within.items() for area in (whole, *parts)]
        for place, area in enumerate((area for area in areas if area != "total"), 1):
            self._show(area, f"profile-{place}")
