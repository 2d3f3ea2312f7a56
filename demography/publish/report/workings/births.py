"""How one survey's fertility rates were adjusted, and the births that follow."""

from itertools import pairwise

import numpy as np
import pandas as pd

from demography.ages.pooling import regroup
from demography.fertility.gompertz import gompertz_fertility, mean_share
from demography.fertility.pf import AGES, at_birth
from demography.messages import t
from demography.publish.language import listing, number
from demography.publish.report.labels import age_labels
from demography.resources import constants
from demography.studies.survey.fertility import parities_from_15
from demography.studies.survey.values import Case

_FIVES = (AGES, 50)


def _groups(rows: pd.DataFrame) -> pd.Index:
    return age_labels(list(rows.index), rows.index[-1] + rows["width"].iloc[-1])


def first_rate(case: Case) -> pd.DataFrame | None:
    """The births of girls under 15, where they were credited to the first group above."""
    given, rows = case.survey.fertility, case.observed.fertility
    if given is None or rows is None or not given.loc[:14].any():
        return None
    if not case.survey.details.correct_first_rate:
        return None
    own, women, used = given.loc[:15].iloc[-1], rows["women"].iloc[0], rows["asfr"].iloc[0]
    added = (used - own) * women
    if given.index[1] >= 15:
        girls = added / given.iloc[0]
    else:
        female, split = case.observed.population["female"], case.settings.structure.split
        girls = regroup(female, [0, given.index[0], 15], split=split).iloc[1]
    row = {"girls": girls, "girls_rate": added / girls, "women": women, "own_rate": own}
    return pd.DataFrame([row | {"observed_rate": used}], _groups(rows)[:1])


def pf(case: Case) -> pd.DataFrame | None:
    """From the rates to F, and to the ratios P/F."""
    if (brass := case.survey.done.brass) is None:
        return None
    rows, options = brass.table, case.settings.fertility
    f = rows["rate"]
    table = pd.DataFrame({"f": f, "cumulated": 5 * (f.cumsum() - f)})
    if options.multipliers == "brass":
        table["k"] = (rows["F"] - table["cumulated"]) / f.where(f > 0)
    else:
        known = constants("coale_trussell_pf").set_index("age")
        table[[*"abc"]] = known.loc[known["age_shift"] == case.age_shift, [*"abc"]]
    table[["F", "P", "ratio"]] = rows[["F", "parity", "ratio"]]
    return table.set_axis(age_labels(*_FIVES))


def rates(case: Case) -> pd.DataFrame | None:
    """The rates as reported, shifted and adjusted, and the births of the adjusted women."""
    before, after, brass = case.observed.fertility, case.adjusted.fertility, case.survey.done.brass
    if before is None or after is None or case.survey.done.gompertz:
        return None
    table = pd.DataFrame({"observed_rate": before["asfr"]})
    if brass and case.age_shift:
        f = before["asfr"].to_numpy()
        table["shifted_rate"] = np.append(at_birth(f[: len(AGES)], case.age_shift), f[len(AGES) :])
    return _with_births(table, after)


def _with_births(table: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The adjusted columns, and a last row in which the rates add up to total fertility."""
    table[["adjusted_rate", "women_after", "births_after"]] = after[["asfr", "women", "births"]]
    whole = table.filter(like="_after").sum().to_dict()
    whole |= (after["width"] @ table.filter(like="_rate")).to_dict()
    table = table.set_axis(_groups(after))
    table.loc[t("All ages")] = pd.Series(whole)
    return table


def gompertz_fit(case: Case) -> pd.DataFrame | None:
    """The model's rates beside those reported, and its parities beside theirs."""
    fit, parities = case.survey.done.gompertz, parities_from_15(case.survey)
    if fit is None or parities is None:
        return None
    rows = fit.table.rename(columns={"observed": "observed_rate", "fitted": "fitted_rate"})
    parts = {group: rows.loc[group[0]].to_dict() for group in pairwise(rows.index)}
    for group in case.survey.done.gompertz_groups:
        implied = fit.tfr / fit.factor * mean_share(fit.alpha, fit.beta, *group)
        own = parities[group[0]]
        parts.setdefault(group, {}).update({"F": implied, "P": own, "ratio": own / implied})
    labels = pd.Index([age_labels([a], b)[0] for a, b in sorted(parts)], name=t("Age"))
    return pd.DataFrame([parts[group] for group in sorted(parts)], labels)


def gompertz(case: Case) -> pd.DataFrame | None:
    """The share of fertility that the model reaches by the end of each group, and its rates."""
    fit, after = case.survey.done.gompertz, case.adjusted.fertility
    if fit is None or after is None:
        return None
    standard = 5 * gompertz_fertility(1).cumsum().loc[15:40]
    share = 5 * gompertz_fertility(1, alpha=fit.alpha, beta=fit.beta).cumsum().loc[15:]
    return _with_births(pd.DataFrame({"Y": -np.log(-np.log(standard)), "G": share}), after)


def factor_sum(case: Case) -> str:
    """The ages that gave the factor, and its arithmetic."""
    done = case.survey.done
    if fit := done.gompertz:
        table, factor = gompertz_fit(case), fit.factor
        assert table is not None
        ratios = table["ratio"].dropna()
    else:
        assert done.brass
        ages, factor = list(case.settings.fertility.factor_ages), done.brass.factor
        ratios = done.brass.table["ratio"][ages].rename(lambda age: age_labels([age], age + 5)[0])
    if len(ratios) == 1:
        return t("the ratio at ages {a}, which is {f}", a=ratios.index[0], f=number(factor, 3))
    return t(
        "the mean of the ratios at ages {a}: ({r}) / {n} = {f}",
        a=listing(ratios.index),
        r=" + ".join(number(each, 3) for each in ratios),
        n=len(ratios),
        f=number(factor, 3),
    )


def shift_sum(case: Case) -> str:
    """The arithmetic of the shift at ages 20-24, and any boundary where the rule is capped."""
    assert case.survey.done.brass
    f = 1000 * case.survey.done.brass.table["rate"].to_numpy()
    capped = (f[:-1] + f[1:]) / 20 > f[1:]
    shown = [number(each, 1) for each in f]
    lost, gained = (
        shown[i + 1] if capped[i] else f"({shown[i]} + {shown[i + 1]}) / 20" for i in (0, 1)
    )
    return f"{shown[1]} − {lost} + {gained} = {number(at_birth(f, case.age_shift)[1], 1)}"


def shift_is_capped(case: Case) -> bool:
    """Whether some group has less to give than the shift would take."""
    if not (case.survey.done.brass and case.age_shift):
        return False
    f = case.survey.done.brass.table["rate"].to_numpy()
    return bool(((f[:-1] + f[1:]) / 20 > f[1:]).any())


def on_observed_women(case: Case) -> float:
    """The births that the adjusted rates would give, had the age structure been left alone."""
    if (rows := case.adjusted.fertility) is None:
        return 0
    ages = [0, *rows.index, rows.index[-1] + rows["width"].iloc[-1]]
    female = case.observed.population["female"]
    women = regroup(female, ages, split=case.settings.structure.split).to_numpy()[1:-1]
    return float(rows["asfr"].to_numpy() @ women)
