"""How one survey's death rates were adjusted, and the deaths that follow."""

import pandas as pd

from demography.ages.schedules import SEXES
from demography.messages import t
from demography.publish.language import number
from demography.publish.report.labels import age_labels, sexes
from demography.publish.report.workings.births import on_observed_women
from demography.studies.survey.values import Case


def _rows(case: Case, sex: str) -> pd.DataFrame:
    before, after = case.observed.life_tables[sex], case.adjusted.life_tables[sex]
    columns = {"people": "exposure", "mx": "mx", "deaths": "deaths"}
    table = pd.DataFrame({f"{key}_before": before[name] for key, name in columns.items()})
    table = table.assign(**{f"{key}_after": after[name] for key, name in columns.items()})
    return table.set_axis(age_labels(list(table.index)))


def deaths(case: Case) -> pd.DataFrame | None:
    """People, rates and deaths, observed and adjusted, and whatever the study supplied."""
    if not case.observed.life_tables:
        return None
    done, supplied, parts = case.survey.done, case.survey.adjusted_rates, {}
    for sex in SEXES:
        table, ages = _rows(case, sex), case.observed.life_tables[sex].index
        whole = table.sum()
        for stage in ("before", "after"):
            whole[f"mx_{stage}"] = whole[f"deaths_{stage}"] / whole[f"people_{stage}"]
        table.loc[t("All ages")] = whole
        for key, given in (("given_q", done.probabilities), ("given_m", supplied)):
            if sex in given:
                table[key] = [*given[sex].reindex(ages), float("nan")]
        parts[sexes()[sex]] = table
    return pd.concat(parts, names=[t("Sex")])


def follows_births(case: Case, sex: str) -> bool:
    """Whether infant deaths are a supplied share of the births, whatever the number of infants."""
    by_births = (
        case.settings.mortality.life_table == "trapezoid" and "births" in case.adjusted.indicators
    )
    return by_births and 0 in case.survey.done.probabilities.get(sex, ())


def on_observed_people(case: Case) -> float:
    """The deaths that the adjusted rates would give, had the age structure been left alone."""
    count = 0.0
    for sex in SEXES if case.observed.life_tables else ():
        rows = _rows(case, sex)
        dying = rows["mx_after"] * rows["people_before"]
        if follows_births(case, sex):
            fewer = on_observed_women(case) / case.adjusted.indicators["births"]
            dying.iloc[0] = rows["deaths_after"].iloc[0] * fewer
        count += dying.sum()
    return count


def largest_change(case: Case) -> str:
    """A sentence on the group in which the people who were moved change the deaths most."""
    rows = pd.concat(
        {sex: _rows(case, sex).iloc[int(follows_births(case, sex)) :] for sex in SEXES}
    )
    moved = rows["people_after"] - rows["people_before"]
    sex, ages = at = (moved * rows["mx_after"]).abs().idxmax()
    return t(
        "For instance, the number of {sex} aged {ages} goes from {a} to {b}: at a "
        "rate of {m}, that makes a difference of {d} in their deaths.",
        sex=sexes()[sex].lower(),
        ages=ages,
        a=number(rows.at[at, "people_before"]),
        b=number(rows.at[at, "people_after"]),
        m=number(1000 * rows.at[at, "mx_after"], 2) + t("‰"),
        d=number(moved[at] * rows.at[at, "mx_after"], sign=True),
    )
