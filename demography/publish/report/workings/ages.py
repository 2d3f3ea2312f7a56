"""How one survey's age structure was adjusted."""

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, sum_between
from demography.ages.smoothing import older_halves
from demography.ages.splitting import add_up
from demography.messages import t
from demography.publish.language import number
from demography.publish.report.labels import age_labels, sexes
from demography.publish.report.surveyed import in_five_years
from demography.stable.structure import model_for, stable_population
from demography.studies.survey.values import Case


def stable(case: Case) -> pd.DataFrame | None:
    """By sex and age: the model's years lived, their weight, and the people that they give."""
    done, parts = case.survey.done, {}
    if done.stable_growth is None:
        return None
    counts = in_five_years(case.adjusted.population)
    spans = counts.index, [*counts.index[1:], np.inf]
    for sex in SEXES:
        ages, family = case.observed.population.index, case.settings.mortality.model
        model = model_for(ages, family, sex, done.e0[sex])
        fitted = stable_population(model, done.stable_growth)
        lived = sum_between(model.Lx, *spans, "Lx")
        product = sum_between(fitted.age_distribution, *spans, "shares") / fitted.birth_rate
        columns = {"Lx": lived, "weight": product / lived, "product": product}
        part = pd.DataFrame(columns | {"people_after": counts[sex].to_numpy()})
        part = part.set_axis(age_labels(list(counts.index)))
        part.loc[t("All ages")] = part.drop(columns="weight").sum()
        parts[sexes()[sex]] = part
    return pd.concat(parts, names=[t("Sex")])


def smoothing_sum(case: Case) -> str:
    """The arithmetic for the first inner ten-year group of males that the formula divided."""
    method, after = case.survey.done.structure, case.adjusted.population["male"]
    tens = add_up(case.observed.population["male"], 10).iloc[:-1]
    halves = older_halves(tens.to_numpy(), method)
    at = next((i for i in range(1, len(tens) - 1) if 0 <= halves[i] <= tens.iloc[i]), None)
    if at is None:
        return ""
    age, (a, b, c) = tens.index[at], map(number, tens.iloc[at - 1 : at + 2])
    formula = {
        "arriaga": f"(−{a} + 11 × {b} + 2 × {c}) / 24",
        "carrier-farrag": f"{b} / (1 + √√({a} / {c}))",
        "karup-king-newton": f"{b} / 2 − ({a} − {c}) / 16",
    }[method]
    younger, older = age_labels([age, age + 5], age + 10)
    return t(
        "Males aged {older} thus number {formula} = {half}, which leaves {rest} aged {younger}.",
        older=older,
        formula=formula,
        half=number(after[age + 5]),
        rest=number(after[age]),
        younger=younger,
    )


def untouched(case: Case) -> list[str]:
    """The age groups that hold as many people of each sex as before."""
    after = case.adjusted.population
    before = case.observed.population
    same = [
        age in before.index and np.allclose(before.loc[age : end - 1].sum(), after.loc[age])
        for age, end in zip(after.index, [*after.index[1:], 999], strict=True)
    ]
    return list(age_labels(list(after.index))[same])
