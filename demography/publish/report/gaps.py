"""A projection's gaps from other sources, arranged and put into words."""

import math
from collections.abc import Iterator

import pandas as pd

from demography.ages.schedules import age_range
from demography.messages import t
from demography.publish.language import number, percent
from demography.publish.report.labels import indicator, sexes
from demography.publish.report.levels import Level
from demography.publish.report.projected import Projected, milestones
from demography.publish.report.words import rounded, spread

_FINEST = 3  # decimals of a gap in per cent
_MOST_AGES, _MOST_YEARS = 25, 15


def gap_digits(gaps: pd.Series) -> int:
    """The decimals of a percentage that give the widest of these gaps two figures."""
    widest = 100 * gaps.abs().max()
    return min(max(1 - math.floor(math.log10(widest)), 1), _FINEST) if widest > 0 else _FINEST


def agree(gaps: pd.Series) -> bool:
    """Whether no gap would show."""
    return bool(round(100 * gaps.abs().max(), _FINEST) == 0)


def range_of(gaps: pd.Series) -> str:
    """How gaps differ among the things that index them, as a singular predicate."""
    if agree(gaps):
        return t("is under {p} in every case", p=percent(10.0 ** (-2 - _FINEST), _FINEST))
    digits = gap_digits(gaps)
    return spread(gaps, lambda gap: percent(gap, digits, sign=True))


def _latest(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["year"] == rows["year"].max()]


def _with_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """A ratio to a negative number, such as net emigration, would have a misleading sign."""
    theirs = rows["theirs"].where((rows["theirs"] > 0) & (rows["ours"] >= 0))
    return rows.assign(gap=rows["ours"] / theirs - 1)


def _in_fives(rows: pd.DataFrame) -> pd.Series:
    """The rows' age groups; five-year ones, if they are a long unbroken run of single ages."""
    single = rows["age"].str.isdigit()
    low, high = rows.loc[single, "first"].agg(["min", "max"])
    counts = rows[single].groupby("sex").size()
    if counts.empty or high - low < _MOST_AGES or (counts != high - low + 1).any():
        return rows["age"]
    starts = rows["first"] // 5 * 5
    ends = zip(starts.clip(lower=low), (starts + 4).clip(upper=high), strict=True)
    return rows["age"].mask(single, [f"{a:.0f}-{b:.0f}" if a < b else f"{a:.0f}" for a, b in ends])


class Source:
    """One source beside the main scenario. Each frame has ``theirs``, ``ours`` and ``gap``.

    Attributes
    ----------
    totals
        The whole population, by year.
    scenarios
        The gaps in it by year, with a column for each scenario that is drawn.
    areas
        For each level that the source has, the population by area and year.
    ages
        The people by year, age and sex. If it has no total, `pooled` areas are added up.
    indicators
        All else, by indicator, area and year.
    """

    def __init__(self, view: Projected, name: str, rows: pd.DataFrame) -> None:
        self.view, self.name = view, view.name(name)
        rows = _with_gaps(rows).sort_values("year", kind="stable")
        people = (rows["indicator"] == "population") & (rows["age"] == "")
        whole, main = people & (rows["sex"] == ""), rows["scenario"] == view.scenario
        national = rows["area"] == "total"
        self.totals = rows[whole & national & main].set_index("year")
        paths = rows[whole & national].pivot(index="year", columns="scenario", values="gap")
        self.scenarios = paths.reindex(columns=view.drawn).rename(columns=view.name)
        levels = {x: rows[whole & main & rows["area"].isin(x.areas)] for x in view.levels}
        self.areas = {level: found for level, found in levels.items() if len(found)}
        self.pooled = 0
        self.ages = self._ages(rows[main & (rows["age"] != "")])
        # A sex's total is worth a row for an area only if nothing else is said of its people.
        by_sex = people & ~whole & (national | ~rows["area"].isin(rows.loc[whole, "area"]))
        rest = rows[main & (by_sex | (rows["indicator"] != "population"))]
        keys = rest["indicator"].where(rest["sex"] == "", "population_" + rest["sex"])
        self.indicators = rest.assign(indicator=keys)

    def _ages(self, rows: pd.DataFrame) -> pd.DataFrame:
        if rows.empty:
            return rows
        levels = [["total"], *(level.areas for level in self.view.levels)]
        rows = next(found for level in levels if len(found := rows[rows["area"].isin(level)]))
        rows = _latest(rows)
        self.pooled = rows.loc[rows["area"] != "total", "area"].nunique()
        rows = rows.groupby(["year", "age", "sex"], as_index=False)[["theirs", "ours"]].sum()
        rows["first"] = [age_range(age)[0] for age in rows["age"]]
        rows = rows.assign(age=_in_fives(rows)).sort_values("first", kind="stable")
        groups = rows.groupby(["year", "age", "sex"], as_index=False, sort=False)
        rows = groups[["theirs", "ours"]].sum()
        named = rows["sex"].replace("", "both").map(sexes())
        return _with_gaps(rows.assign(age=rows["age"].str.replace("-", "–"), sex=named))

    def years(self) -> list[int]:
        """The years of `totals` that a table shows: all, or round ones and the widest gap's."""
        years, gaps = list(self.totals.index), self.totals["gap"].abs().fillna(0)
        if len(years) <= _MOST_YEARS:
            return years
        return sorted({*milestones(years, _MOST_YEARS - 1), *[gaps.idxmax()] * (not agree(gaps))})

    def finding(self) -> str:
        """A sentence or two on the total population."""
        gaps = self.totals["gap"].dropna()
        if gaps.empty:
            return t("It has no total for the territory; its other figures are compared below.")
        first, last, digits = gaps.index[0], gaps.index[-1], gap_digits(gaps)
        when = t("In {y}", y=last)
        if len(gaps) > 1:
            count = number(len(gaps))
            when = t("In all {n} years compared, from {a} to {b}", n=count, a=first, b=last)
        if agree(gaps):
            least = percent(10.0 ** (-2 - _FINEST), _FINEST)
            return t("{when}, the two totals agree to within {p}.", when=when, p=least)
        row, widest = self.totals.loc[last], gaps.abs().idxmax()
        show = number if abs(row["gap"]) < 0.005 else rounded
        said = t(
            "In {y} the projection has {ours} people and this source {theirs}, a gap of {gap}.",
            y=last,
            ours=show(row["ours"]),
            theirs=show(row["theirs"]),
            gap=percent(row["gap"], digits, sign=True),
        )
        if len(gaps) == 1:
            return said
        span = t("the {n} years compared, from {a} to {b}", n=number(len(gaps)), a=first, b=last)
        if widest == last:
            return f"{said} " + t("That is the widest gap in {span}.", span=span)
        return f"{said} " + t(
            "In {span}, the widest gap is that of {y} ({gap}).",
            span=span,
            y=widest,
            gap=percent(gaps[widest], digits, sign=True),
        )

    def latest_areas(self) -> Iterator[tuple[Level, int, pd.DataFrame, pd.DataFrame]]:
        """Each level, its last year, its areas in that year, and its areas in every year."""
        for level, rows in self.areas.items():
            rows = rows.assign(area=pd.Categorical(rows["area"], level.areas))
            rows = rows.sort_values(["area", "year"])
            names = self.view.named(rows["area"], level.people.index.name)
            labels = [names, rows["year"].rename(t("Year"))]
            rows, year = rows.set_index(labels), int(rows["year"].max())
            yield level, year, rows.xs(year, level=1), rows

    def labelled_indicators(self, national: bool) -> pd.DataFrame:
        """The total's `indicators`, or the areas', in the reader's names and units."""
        rows = self.indicators[(self.indicators["area"] == "total") == national]
        rows = rows.iloc[pd.factorize(rows["indicator"])[0].argsort(kind="stable")]
        known = [indicator(key) for key in rows["indicator"]]
        labels = [pd.Index([each.label for each in known], name=t("Indicator"))]
        labels += [self.view.named(rows["area"], self.view.any_level)] * (not national)
        scale = [each.scale for each in known]
        rows = rows.assign(theirs=rows["theirs"] * scale, ours=rows["ours"] * scale)
        return rows.set_index([*labels, rows["year"].rename(t("Year"))])


def sources(view: Projected) -> dict[int, Source]:
    """The study's sources, by their place in it from 1."""
    groups = view.result.comparison().groupby("source", sort=False)
    return {place: Source(view, name, rows) for place, (name, rows) in enumerate(groups, 1)}
