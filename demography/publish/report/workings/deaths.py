"""How one survey's death rates were adjusted, and the deaths that follow."""

import pandas as pd

from demography.ages.schedules import SEXES
from demography.messages import t
from demography.publish.language import number
from demography.publish.report.labels import age_labels, sexes
from demography.publish.report.surveyed import aged
from demography.publish.report.workings.births import on_observed_women
from demography.studies.survey.values import Case


def _rows(case: Case, sex: str) -> pd.DataFrame:
    before, after = case.observed.life_tables[sex], case.adjusted.life_tables[sex]
    columns = {"people": "exposure", "mx": "mx", "deaths": "deaths"}
    table = pd.DataFrame({f"{key}_before": before[name] for key, name in columns.items()})
    table = table.assign(**{f"{key}_after": after[name] for key, name in columns.items()})
    return table.set_axis(age_labels(list(table.index)))


def _added(rows: pd.DataFrame) -> pd.Series:
    whole = rows.sum()
    for stage in ("before", "after"):
        whole[f"mx_{stage}"] = whole[f"deaths_{stage}"] / whole[f"people_{stage}"]
    return whole


def deaths(case: Case) -> pd.DataFrame | None:
    """People, rates and deaths, observed and adjusted, and whatever the study supplied."""
    if not case.observed.life_tables:
        return None
    done, supplied, parts = case.survey.done, case.survey.adjusted_rates, {}
    for sex in SEXES:
        table, ages = _rows(case, sex), case.observed.life_tables[sex].index
        table.loc[t("All ages")] = _added(table)
        for key, given in (("given_q", done.probabilities), ("given_m", supplied)):
            if sex in given:
                table[key] = [*given[sex].reindex(ages), float("nan")]
        parts[sexes()[sex]] = table
    both = _added(pd.concat(_rows(case, sex) for sex in SEXES))
    parts[sexes()["both"]] = pd.DataFrame([both], table.index[-1:])
    rows = pd.concat(parts, names=[t("Sex")])
    return rows.assign(deaths_change=rows["deaths_after"] - rows["deaths_before"])


def follows_births(case: Case, sex: str) -> bool:
    """Whether infant deaths are a supplied share of the births, whatever the number of infants."""
    by_births = (
        case.settings.mortality.life_table == "trapezoid" and "births" in case.adjusted.indicators
    )
    return by_births and 0 in case.survey.done.probabilities.get(sex, ())


def _on_observed_people(case: Case, sex: str) -> pd.Series:
    rows = _rows(case, sex)
    dying = rows["mx_after"] * rows["people_before"]
    if follows_births(case, sex):
        fewer = on_observed_women(case) / case.adjusted.indicators["births"]
        dying.iloc[0] = rows["deaths_after"].iloc[0] * fewer
    return dying


def on_observed_people(case: Case) -> float:
    """The deaths that the adjusted rates would give, had the age structure been left alone."""
    return sum(_on_observed_people(case, sex).sum() for sex in SEXES if case.observed.life_tables)


def infants_change(case: Case) -> float:
    """By how much the adjusted ages alone change the deaths at age 0, if that is a group."""
    return sum(
        (_rows(case, sex)["deaths_after"] - _on_observed_people(case, sex)).get("0", 0)
        for sex in SEXES
        if case.observed.life_tables
    )


def infants_sum(case: Case) -> str:
    """The arithmetic of the adjusted number of boys under age 1."""
    before, after = (s.life_tables["male"]["exposure"] for s in (case.observed, case.adjusted))
    a, b, c, d = map(number, (before[0], after.loc[:4].sum(), before.loc[:4].sum(), after[0]))
    return f"{a} × {b} / {c} = {d}"


def changes(case: Case) -> str:
    """Sentences on one survey's deaths, and on the group whose new size changes them most."""
    a, b = (number(stage.indicators["deaths"]) for stage in (case.observed, case.adjusted))
    whole = t("Deaths go from {a} as observed to {b} after adjustment.", a=a, b=b)
    rows = pd.concat(
        {sex: _rows(case, sex).iloc[int(follows_births(case, sex)) :] for sex in SEXES}
    )
    moved = ((rows["people_after"] - rows["people_before"]) * rows["mx_after"]).abs()
    if moved.max() < 0.5:
        return whole
    sex, ages = at = moved.idxmax()
    infants = {"male": t("boys under age 1"), "female": t("girls under age 1")}
    row = rows.loc[at]
    largest = t(
        "The adjusted ages matter most for {who}, whose number goes from {a} to {b}: at a rate of "
        "{m}, they have {d} deaths instead of {c}.",
        who=infants[sex] if ages == "0" else f"{sexes()[sex].lower()} {aged(ages)}",
        a=number(row["people_before"]),
        b=number(row["people_after"]),
        m=number(1000 * row["mx_after"], 2) + t("‰"),
        d=number(row["deaths_after"]),
        c=number(row["people_before"] * row["mx_after"]),
    )
    return f"{whole} {largest}"
