"""The workbook's sheets on the stages of the base, on derived quantities and on comparisons."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.messages import t
from demography.publish.formats.workbook import Sheet
from demography.publish.report import area_sheets
from demography.publish.report.area_sheets import Rows, by_scenario, in_groups, stacked
from demography.publish.report.labels import age_labels, indicator, sexes
from demography.publish.report.projected import Projected
from demography.publish.report.stages import stage_names
from demography.studies.projection.result import outcomes_of


def base_sheets(view: Projected) -> Iterator[Sheet]:
    """The census after each adjustment. Scenarios are given only if they differ and fit."""
    stages = {name: view.result._made[name].stages for name in view.scenarios}
    names = stage_names()
    main, rows = stages[view.scenario], Rows(view)
    columns = [names[stage] for stage in main]
    differ = any(not np.array_equal(own[k], main[k]) for own in stages.values() for k in main)
    note = t("Each stage includes those before it.")

    def whole(scenario: str) -> pd.DataFrame:
        counts = view.result.base_stages(scenario=scenario)
        parts = {sexes()[sex]: counts.xs(sex, axis=1, level="sex") for sex in SEXES}
        parts[sexes()["both"]] = sum(parts.values())
        for sex, part in parts.items():
            parts[sex] = part.set_axis(age_labels(list(counts.index))).set_axis(columns, axis=1)
            parts[sex].loc[t("All ages")] = part.sum().to_numpy()
        return stacked(parts, t("Sex"))

    def areas(scenario: str) -> pd.DataFrame:
        counts = np.stack([in_groups(each) for each in stages[scenario].values()], axis=-1)
        return rows.frame(scenario, counts, columns, *rows.sex_and_age)

    title = t("The base population at each stage of its adjustment")
    frame = by_scenario(view, whole) if differ else whole(view.scenario)
    yield Sheet(t("Adjusted base"), title, frame, note)
    if view.areas:
        fits = rows.room(2 * len(rows.sex_and_age[1])) >= len(columns)
        frame = by_scenario(view, areas) if differ and fits else areas(view.scenario)
        title = t("The base population of each area at each stage of its adjustment")
        title += view.of_scenario * (differ and not fits)
        yield Sheet(t("Areas, adjusted base"), title, frame, f"{note} {rows.note}".strip())


def derived_sheets(view: Projected) -> Iterator[Sheet]:
    """The derived quantities and their yearly additions, for the total and by area."""
    outcomes, rows = outcomes_of(view.result), Rows(view)
    names = [*dict.fromkeys(name for each in outcomes.values() for name in each.derived)]
    quantities = view.named(names, t("Quantity"))
    measures = pd.Index([t("Number"), t("Yearly addition")], name=t("Measure"))
    caution = t("The yearly addition is the change since the year before, without replacements.")

    def values(scenario: str) -> Array | None:
        """By area, year, quantity and measure; empty where the scenario lacks the quantity."""
        if not (own := outcomes[scenario].derived):
            return None
        absent = np.nan * next(iter(own.values()))
        counts = np.stack([own.get(name, absent) for name in names], axis=-1)
        return np.stack([counts, np.diff(counts, axis=1, prepend=np.nan)], axis=-1)

    def whole(scenario: str) -> pd.DataFrame | None:
        if (found := values(scenario)) is None:
            return None
        index = pd.MultiIndex.from_product([quantities, measures])
        return pd.DataFrame(found[-1].reshape(-1, len(index)).T, index, view.result.years)

    def sheet(name: str, title: str, frame: pd.DataFrame, note: str) -> Sheet:
        frame = frame.dropna(how="all")
        small = (frame.abs().max(axis=1) < 100).astype(int).tolist()  # such as 0.4 clinic a year
        return Sheet(name, title, frame, f"{caution} {note}".strip(), row_digits=small)

    title = t("Derived quantities and their yearly additions")
    yield sheet(t("Needs"), title, by_scenario(view, whole), "")
    if view.areas:
        years, note = rows.years(2 * len(names))
        title = t("Derived quantities in each area and their yearly additions")
        yield sheet(
            t("Areas, needs"), title, rows.by_year(values, years, quantities, measures), note
        )


def comparison_sheet(view: Projected) -> Sheet:
    """Other figures beside ours. If they are too many, those by age go, then other scenarios."""
    gaps, rows, most = view.result.comparison(), Rows(view), area_sheets.MOST_CELLS // 10
    notes, count = [t("The gap is our figure over theirs, less 1."), rows.note], len(gaps)
    if len(gaps) > most and (gaps["age"] == "").any():
        gaps = gaps[gaps["age"] == ""]
    if len(gaps) > most:
        gaps = gaps[gaps["scenario"] == view.scenario]
    if len(gaps) < count:
        notes.append(t("An extract. The command “demography run” writes every comparison."))
    known = {key: indicator(key) for key in gaps["indicator"].unique()}

    def labels(column: str, name: Callable[[str], str]) -> pd.Series:
        return gaps[column].map({each: name(each) for each in gaps[column].unique()})

    places = rows.index(list(gaps["area"])).to_frame().set_axis(gaps.index)
    index = {
        t("Source"): labels("source", view.name),
        **({view.variant.One: labels("scenario", view.name)} if view.several else {}),
        **places,
        t("Indicator"): labels("indicator", lambda key: known[key].label),
        t("Sex"): labels("sex", lambda sex: sexes().get(sex, "")),
        t("Age"): labels("age", lambda ages: ages.replace("-", "–")),
        t("Year"): gaps["year"],
    }
    scale, gap = gaps["indicator"].map({k: each.scale for k, each in known.items()}), t("Gap (%)")
    values = {t("Their figure"): scale * gaps["theirs"], t("Our figure"): scale * gaps["ours"]}
    # A ratio to a negative number, such as net emigration, would have a misleading sign.
    signed = (gaps["theirs"] > 0) & (gaps["ours"] >= 0)
    frame = pd.DataFrame(values | {gap: 100 * gaps["gap"].where(signed)})
    return Sheet(
        t("Comparison"),
        t("Other figures beside ours"),
        frame.set_axis(pd.MultiIndex.from_frame(pd.DataFrame(index))),
        " ".join(filter(None, notes)),
        {gap: 1},
        [known[key].digits for key in gaps["indicator"]],
    )
