"""A page for each region and area: a few sentences, its pyramid and trend, and its key figures."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from demography.messages import t
from demography.publish.exhibits.charts import panels, pyramid
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.exhibits.figures import FOR_A_WEBSITE, _localise_ticks, _svg
from demography.publish.exhibits.narrow import WIDTH as NARROW
from demography.publish.exhibits.sentences import prose
from demography.publish.exhibits.style import WIDTH
from demography.publish.exhibits.tables import table
from demography.publish.language import percent
from demography.publish.report.drawing import over_time
from demography.publish.report.labels import in_units, indicator, sexes
from demography.publish.report.paging import years_in_words
from demography.publish.report.projected import Projected, milestones
from demography.publish.report.words import rounded, trend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEW_PAGE = '\n\n<div class="new-page"></div>\n\n'
_KEYS = (
    *("median_age", "dependency_ratio", "urban_share", "growth_rate", "births", "deaths"),
    *("net_migration", "tfr", "e0_male", "e0_female"),
)
_MOST_YEARS, _MOST_LINES = 5, 21  # of the table of key figures
_LETTERS = 44  # in a line of its labels
_ROOM, _LINE = 6.3, 0.175  # inches: for the chart and that table's lines together, and for a line


class _Chart:
    """A pyramid and a trend. Making and laying out a chart for each area would take most of a
    report's time, so one is drawn on again and again, within set margins."""

    def __init__(self) -> None:
        self.ages, self.course = panels(2)
        self.canvas = self.ages.get_figure(root=True)
        self.canvas.set_layout_engine(None)

    def draw(self, pyramids: dict[int, pd.DataFrame], paths: pd.DataFrame) -> None:
        """The last of the pyramids under the outline of the first, and a line for each path."""
        for ax in (self.ages, self.course):
            for artist in (*ax.lines, *ax.patches, *ax.collections):
                artist.remove()
            ax.set_prop_cycle(None)
            ax.relim()
        unit, x = in_units(max(each.to_numpy().max() for each in pyramids.values()))
        (first, before), (last, after) = pyramids.items()
        pyramid(after / unit, x=x, outline=before / unit, outline_label=str(first), ax=self.ages)
        over_time(paths, ax=self.course)
        self.course.locator_params(nbins=5)
        self.ages.locator_params("x", nbins=5)
        self._title(self.ages, t("By sex and age, {year}", year=last), 3)
        self._title(self.course, t("Population"), 2)
        _localise_ticks(self.course.xaxis)
        _localise_ticks(self.course.yaxis)

    def _title(self, ax: Axes, title: str, columns: int) -> None:
        ax.set_title(title, y=1)
        handles, labels = ax.get_legend_handles_labels()
        if labels:
            columns = 3 if sum(map(len, labels)) < 22 else columns
            ax.legend(
                handles,
                labels,
                loc="upper center",
                ncols=columns,
                fontsize=8,
                columnspacing=0.9,
                handlelength=1.7,
                handletextpad=0.4,
                borderpad=0,
            )

    def _place(self, ax: Axes, left: float, foot: float, width: float, height: float) -> None:
        """Set a panel, with its words and legend, in a box that is given in inches."""
        inches, legend = self.canvas.dpi_scale_trans, ax.get_legend()
        rows = -(-len(self.course.lines) // 2)
        below = 0.5 + 0.17 * rows
        wide, tall = self.canvas.get_size_inches()
        box = left + 0.62, foot + below, width - 0.8, height - below - 0.25
        ax.set_position((box[0] / wide, box[1] / tall, box[2] / wide, box[3] / tall))
        if legend:
            legend.set_bbox_to_anchor((left + width / 2 + 0.1, foot + below - 0.42), inches)

    def svg(self, height: float, *, narrow: bool = False) -> str:
        """The panels side by side, or for a phone one above the other."""
        self.canvas.set_size_inches(*((NARROW, 2 * height) if narrow else (WIDTH, height)))
        if narrow:
            self._place(self.ages, 0, height, NARROW, height)
            self._place(self.course, 0, 0, NARROW, height)
        else:
            self._place(self.ages, 0, 0, WIDTH / 2, height)
            self._place(self.course, WIDTH / 2, 0, WIDTH / 2, height)
        return _svg(self.canvas)


class Profiles:
    """Shows the profiles. Each region's is followed by those of its own areas."""

    def __init__(self, view: Projected) -> None:
        self._view, self._chart = view, _Chart()
        years = sorted({view.first, *view.years, view.last})
        self._years = years if len(years) <= _MOST_YEARS else milestones(years, _MOST_YEARS)
        self._whole = view.series("population")
        self._under = (
            t(", {v:one} “{s}”", v=view.variant, s=view.name(view.scenario)) * view.several
        )

    def _paths(self, area: str, scenarios: list[str]) -> pd.DataFrame:
        view = self._view
        return pd.DataFrame(
            {view.name(s): view.result.population(scenario=s, area=area) for s in scenarios}
        )

    def _sentences(self, area: str, found: pd.DataFrame) -> Iterator[str]:
        view, people = self._view, found["population"]
        if view.several:
            yield t(
                "In {v:the} “{s}”, the population {trend}.",
                v=view.variant,
                s=view.name(view.scenario),
                trend=trend(people),
            )
            ends = self._paths(area, view.scenarios).iloc[-1]
            if (low := rounded(ends.min())) != (high := rounded(ends.max())):
                yield t(
                    "In {year} it lies between {low} and {high}, according to {v:the}.",
                    year=view.last,
                    low=low,
                    high=high,
                    v=view.variant,
                )
        else:
            yield t("The population {trend}.", trend=trend(people))
        if area != "total" and (shares := (people / self._whole.where(self._whole > 0))).any():
            digits = 1 if shares.max() >= 0.01 else 2
            yield t(
                "Its share of the total {trend}.",
                trend=trend(shares, lambda share: percent(share, digits)),
            )
        if (ages := found["median_age"].dropna()).size:
            yield t(
                "The median age, in years, {trend}.",
                trend=trend(ages, indicator("median_age").show),
            )

    def _figures(
        self, area: str, found: pd.DataFrame, lines: int
    ) -> tuple[pd.DataFrame, dict[str, int]]:
        """The key figures that the area has, then as many target groups as leave it so many `lines`."""
        view, people = self._view, found["population"]
        rows = {t("Population"): (people, 0)}
        for sex in ("male", "female"):
            rows[sexes()[sex]] = (
                view.result.population(scenario=view.scenario, area=area, sex=sex),
                0,
            )
        for ages, sizes in self._broad(area).items():
            rows[t("Aged {ages} (%)", ages=ages)] = 100 * sizes / people.where(people > 0), 1
        for key in (key for key in _KEYS if key in found and found[key].fillna(0).any()):
            each = indicator(key)
            rows[each.label] = each.scale * found[key], each.digits
        groups = {
            t("Group: {name}", name=name): (sizes, 0)
            for name, sizes in view.groups(area=area).items()
        }
        if _lines([*rows, *groups]) <= lines:
            rows |= groups
        frame = pd.DataFrame({label: values for label, (values, _) in rows.items()})
        frame = frame.loc[self._years].T.rename_axis(index=t("Indicator"), columns=None)
        return frame, {label: digits for label, (_, digits) in rows.items()}

    def _broad(self, area: str) -> pd.DataFrame:
        return self._view.broad(area=area)

    def show(self, area: str = "total", name: str = "profile") -> None:
        """One profile. That of the total is shorter, to share a page with the chapter's title."""
        view, whole = self._view, area == "total"
        found = view.result.indicators(scenario=view.scenario, area=area)
        title, said = view.name(area), list(self._sentences(area, found))
        if region := view.result.parents.get(area):
            said.insert(0, t("This is {a:a} of {region}.", a=view.area, region=view.name(region)))
        elif area in view.regions:
            count = sum(parent == area for parent in view.result.parents.values())
            said.insert(0, t("{r:One} made up of {n}.", r=view.region, n=view.area.count(count)))
        prose("## ", title, "\n\n" if whole else _NEW_PAGE, " ".join(said))

        frame, formats = self._figures(area, found, 0 if whole else _MOST_LINES)
        height = 2.3 if whole else min(_ROOM - _LINE * _lines(frame.index), 4.2)
        ends = {year: view.by_age(year, area=area) for year in (view.first, view.last)}
        self._chart.draw(ends, self._paths(area, view.drawn))
        caption = t("{a}: age pyramid and population, {span}", a=title, span=view.span)
        note = t(
            "The pyramid is that of {v:the} “{s}”.", v=view.variant, s=view.name(view.scenario)
        )
        narrow = self._chart.svg(2.9, narrow=True) if FOR_A_WEBSITE.is_set() else ""
        alt = t("The population {trend}.", trend=trend(found["population"]))
        svg = self._chart.svg(height)
        body = f'<img src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}" alt="{escape(alt)}">'
        Exhibit("figure", name, caption, note * view.several, svg, body, alt, narrow).show()
        caption = t("{a}: key figures, {years}", a=title, years=years_in_words(self._years))
        table(frame, name, caption + self._under, formats=formats)

    def show_all(self) -> None:
        """The profile of every region and area."""
        view = self._view
        within: dict[str, list[str]] = {region: [region] for region in view.regions}
        for area in view.areas:
            within.setdefault(view.result.parents.get(area, area), []).append(area)
        for place, area in enumerate((area for each in within.values() for area in each), 1):
            self.show(area, f"profile-{place}")


def _lines(labels: pd.Index | list[str]) -> int:
    return sum(-(-len(label) // _LETTERS) for label in labels)
