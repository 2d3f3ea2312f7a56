"""The paragraph, chart and table of each part of a comparison with another source."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from demography.messages import get_language, t
from demography.publish.chapters.passages import in_language
from demography.publish.exhibits.charts import lines, panels, small_multiples
from demography.publish.exhibits.figures import figure
from demography.publish.exhibits.sentences import prose
from demography.publish.exhibits.tables import Format, table
from demography.publish.language import listing, number
from demography.publish.report.drawing import ends_only, over_time, ranked
from demography.publish.report.gaps import Source, gap_digits, range_of
from demography.publish.report.labels import digits, sexes, short
from demography.publish.report.view import MOST_PRINTED, extremes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["show_ages", "show_areas", "show_indicators", "show_totals"]

_LEAST_REACH = 0.5  # per cent on each side of zero, so that a chart does not magnify rounding
_MOST_PANELS = 9


def _columns(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            t("This source"): rows["theirs"],
            t("Projection"): rows["ours"],
            t("Gap (%)"): 100 * rows["gap"],
            t("Difference"): rows["ours"] - rows["theirs"],
        }
    )


def _formats(rows: pd.DataFrame) -> dict[str, Format]:
    counts: dict[str, Format] = {t("This source"): 0, t("Projection"): 0, t("Difference"): "+,.0f"}
    return counts | {t("Gap (%)"): f"+,.{gap_digits(rows['gap'])}f"}


def _bars(gaps: pd.DataFrame | pd.Series) -> Axes:
    ax = ranked(100 * gaps, t("Gap (%)"))
    ax.figure.set(figheight=min(1.1 + 0.2 * len(gaps), 8.6))
    ax.axvline(0, color="#888888", linewidth=0.8)
    low, high = ax.get_xlim()
    ax.set_xlim(min(low, -_LEAST_REACH), max(high, _LEAST_REACH))
    return ax


def _lines(gaps: pd.DataFrame | pd.Series, ax: Axes) -> Axes:
    lines(100 * gaps, y=t("Gap (%)"), points=len(gaps) < 13, ax=ax)
    ax.axhline(0, color="#888888", linewidth=0.8, zorder=1)
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, -_LEAST_REACH), max(high, _LEAST_REACH))
    return ax


def _say(source: Source, sentence: str, name: str, drawn: bool = True) -> None:
    labels = [f"fig-{name}"] * drawn + [f"tab-{name}"]
    cited = listing(f"{{numref}}`{label}`" for label in labels)
    cited = in_language(f"{cited}\n% français\n{cited}", get_language()).strip()
    prose("**", f"{source.name}.", "** ", sentence.removesuffix("."), f" ({cited}).")


def _bare(label: str) -> str:
    """An indicator's name without its unit."""
    return label.partition(" (")[0]


def _caption(source: Source, what: str) -> str:
    view = source.view
    return view.caption("Gaps from “{source}”: {what}", source=source.name, what=what)


def show_totals(source: Source, name: str) -> None:
    """The whole population, in each year and scenario."""
    view, rows, gaps = source.view, source.totals, source.scenarios
    if rows.empty:
        return
    first, last = rows.index[0], rows.index[-1]
    what = t("total population, {y}", y=last if first == last else f"{first}–{last}")
    said = t("The gap {p}.", p=range_of(rows["gap"]))
    if view.several:
        said = t(
            "Among the {v:many}, the gap in {y} {p}.",
            v=view.variant,
            y=last,
            p=range_of(gaps.iloc[-1]),
        )
    _say(source, said, name)
    people, apart = panels(2, height=3)
    both = {t("Projection"): view.series("population"), t("This source"): rows["theirs"]}
    over_time(pd.DataFrame(both), ax=people).set_title(t("Population"))
    if len(rows) <= last - first or len(rows) < 4:  # a line would be broken, or too short to see
        people.lines[1].set(marker="o", linestyle="none")
    people.lines[1].set_color("#222222")  # the other colours are the scenarios'
    gaps = gaps.rename(columns=lambda scenario: short(scenario, 18))
    _lines(gaps if view.several else gaps.iloc[:, 0], apart).set_title(t("Gap"))
    apart.set_xlim(people.get_xlim())
    figure([people, apart], name, _caption(source, what), alt=source.finding())
    whole, formats = _columns(rows), _formats(rows)
    for scenario, column in source.scenarios.iloc[:, 1:].items():
        whole[heading := t("Gap, {s} (%)", s=scenario)] = 100 * column
        formats[heading] = f"+,.{gap_digits(column)}f"
    whole = whole.rename_axis(t("Year"))
    table(whole.loc[source.years()], name, _caption(source, what), formats=formats, download=whole)


def show_areas(source: Source, name: str) -> None:
    """The population of each area, a level at a time, in the last year that the source has."""
    for each, year, rows, every in source.latest_areas():
        level, gaps, own = each.noun, rows["gap"], f"{name}-{each.kind}s"
        caption = _caption(source, t("population by {level}, {y}", level=level, y=year))
        said = t("By {level}, the gap in {y} {p}.", level=level, y=year, p=range_of(gaps))
        if gaps.count() > 2 and round(typical := 100 * gaps.abs().mean(), gap_digits(gaps)):
            mean = number(typical, gap_digits(gaps))
            said += " " + t("Without regard to sign, its mean is {p}%.", p=mean)
        shown = extremes(gaps)
        note = ends_only(len(shown) < gaps.count())
        _say(source, said, own, drawn=bool(len(shown)))
        if len(shown):
            figure(_bars(shown), own, caption, alt=said, note=note)
        rows = rows.loc[shown.index] if (cut := len(rows) > MOST_PRINTED) else rows
        table(
            _columns(rows),
            own,
            caption,
            formats=_formats(rows),
            note=ends_only(cut),
            download=_columns(every),
        )


def show_ages(source: Source, name: str) -> None:
    """The people of each age and sex, in the last year that the source has."""
    if source.ages.empty:
        return
    year, rows = source.ages["year"].iloc[0], source.ages.set_index(["age", "sex"])
    ages, order = (
        rows.index.unique("age"),
        [s for s in sexes().values() if s in rows.index.unique(1)],
    )
    gaps = rows["gap"].unstack().reindex(ages, columns=order)
    gaps = gaps.iloc[:, :2] if len(order) == 3 else gaps
    each = gaps.stack()
    each.index = [f"{sex.lower()}, {age}" for age, sex in each.index]
    said = t("By age, the gap in {y} {p}.", y=year, p=range_of(each))
    caption = _caption(source, t("population by age, {y}", y=year))
    note = t("The sum of the areas that the source gives by age ({n}).", n=number(source.pooled))
    note *= bool(source.pooled)
    _say(source, said, name)
    figure(_bars(gaps), name, caption, alt=said, note=note)
    every = _columns(rows).rename_axis([t("Age"), t("Sex")])
    by_sex = {sex: every.xs(sex, level=1).drop(columns=t("Difference")) for sex in gaps}
    formats = _formats(rows)
    del formats[t("Difference")]
    shown = pd.concat(by_sex, axis=1).reindex(ages).rename_axis(t("Age"))
    table(shown, name, caption, formats=formats, note=note, download=every)


def show_indicators(source: Source, name: str, national: bool) -> None:
    """The total's indicators in their first and last years, or the areas' in their last."""
    if (every := source.labelled_indicators(national)).empty:
        return
    years = every["year"].groupby(level=0)
    latest = every[every["year"] == years.transform("max")]
    labels = [", ".join([*where, _bare(label), str(year)]) for label, *where, year in latest.index]
    gaps = latest["gap"].set_axis(labels).dropna()
    what = (
        t("indicators")
        if national
        else t("indicators by {area:one}", area=source.view.levels[-1].noun)
    )
    said = t("The figures are compared by their differences alone.")
    if len(gaps):
        said = t("For the {what}, the latest gap {p}.", what=what, p=range_of(gaps))
    shown, caption = extremes(gaps), _caption(source, what)
    note = ends_only(cut := len(shown) < len(gaps))
    _say(source, said, name, drawn=bool(len(gaps)))
    paths = {k: x.droplevel(0) for k, x in every["gap"].dropna().groupby(level=0, sort=False)}
    if national and 0 < len(paths) <= _MOST_PANELS and min(map(len, paths.values())) > 1:
        titles = {_bare(label): path for label, path in paths.items()}
        figure(small_multiples(titles, _lines, share=False, columns=2), name, caption, alt=said)
    elif len(gaps):
        figure(_bars(shown), name, caption, alt=said, note=note)
    cut = cut and (national or latest.index.get_level_values(1).nunique() > MOST_PRINTED)
    rows = latest[pd.Index(labels).isin(shown.index)] if cut else latest
    if national and not cut:
        rows = every[(every["year"] == years.transform("min")) | every.index.isin(latest.index)]
    formats = digits(rows["indicator"]) | {t("Gap (%)"): f"+,.{gap_digits(rows['gap'])}f"}
    table(
        _columns(rows),
        name,
        caption,
        formats=formats,
        note=ends_only(cut),
        download=_columns(every),
    )
