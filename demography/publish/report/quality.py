"""The quality of an age-sex table, and the doubts that the audit raises, in either language."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from demography.ages import age_ratios, age_sex_accuracy, myers, whipple
from demography.ages.schedules import SEXES
from demography.checks.auditing import doubts_on
from demography.checks.finding import CHECKS, Finding
from demography.checks.plausible import accuracy_grade
from demography.checks.sources import PF_LEVEL
from demography.errors import InputError
from demography.messages import localise, shown, t
from demography.publish.exhibits.tables import table
from demography.publish.language import number
from demography.publish.report.labels import age_labels, sexes
from demography.publish.report.surveyed import in_five_years
from demography.publish.report.view import View
from demography.publish.report.words import spread
from demography.studies.running import Result

__all__ = [
    "describe",
    "doubts",
    "grade",
    "heaping",
    "indices",
    "raised",
    "ratios",
    "show_doubts",
    "worst_ratio",
]

_MOST_DOUBTS = 15
_PER_THOUSAND = ("child_deaths", "births_children")  # as the chapters give them


def indices(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The indices of age reporting that each table allows."""
    rows = []
    for counts in tables.values():
        male, female = counts["male"], counts["female"]
        row = {"sex_ratio": 100 * male.sum() / female.sum() if female.any() else np.nan}
        if {*range(0, counts.index[-1], 5)} <= {*counts.index}:
            with suppress(InputError):
                row["age_sex_accuracy"] = age_sex_accuracy(male, female).index
        if {*range(64)} <= {*counts.index} and (male + female).loc[23:62].any():
            with suppress(InputError):
                row["whipple"] = whipple(male + female)
                row["myers"] = myers(male + female)
        rows.append(row)
    return pd.DataFrame(rows, list(tables)).dropna(axis=1, how="all")


def ratios(counts: pd.DataFrame) -> pd.DataFrame:
    """By age group: the `sex_ratio`, and in five-year groups each sex's age ratio."""
    groups = in_five_years(counts)
    by_age = (100 * groups["male"] / groups["female"].where(groups["female"] > 0)).to_frame(
        "sex_ratio"
    )
    if (np.diff(groups.index) == 5).all() and len(groups) > 3:
        by_age = by_age.assign(**{sex: age_ratios(groups[sex]) for sex in ("male", "female")})
    return by_age


def worst_ratio(by_age: pd.DataFrame) -> str:
    """A sentence on the age group under 70 that stands out most from its neighbours."""
    gaps = (by_age.reindex(columns=["male", "female"]).loc[:65] - 100).stack().dropna()
    if gaps.empty:
        return ""
    age, sex = gaps.abs().idxmax()
    if (gap := abs(gaps[age, sex])) < 5:
        return t("No age group under 70 departs from the mean of its two neighbours by 5% or more.")
    return t(
        "Under age 70, the group that stands out most is that of {sex} aged {ages}, {gap}% {side} "
        "the mean of its two neighbours.",
        sex=sexes()[sex].lower(),
        ages=age_labels([age], age + 5)[0],
        gap=number(gap),
        side=t("above") if gaps[age, sex] > 0 else t("below"),
    )


def grade(index: float) -> str:
    """The United Nations' verdict on a value of the age-sex accuracy index."""
    return shown(accuracy_grade(index))


def heaping(index: float) -> str:
    """The customary verdict on a value of Whipple's index."""
    verdicts = {
        105: t("very accurate"),
        110: t("fairly accurate"),
        125: t("approximate"),
        175: t("rough"),
    }
    worst = t("very rough")
    return next((words for limit, words in verdicts.items() if round(index) < limit), worst)


def _doubt(view: View[Result], found: Finding) -> list[str]:
    _, measure, form = CHECKS.get(found.check, (None, found.check, ".3g"))
    where = [
        sexes().get(found.sex or "", "").lower(),
        t("aged {a}", a=found.ages.replace("-", "–")) if found.ages else "",
        str(found.year or ""),
    ]
    what = ", ".join(filter(None, [shown(measure), *where]))
    if found.other:
        source = sexes()[found.other] if found.other in SEXES else view.name(found.other)
        what += t(" (see {s})", s=source)
    keyed = found.file == str(view.study.path) and found.place
    source = view.name(shown(found.place) if keyed else Path(found.file).name)
    pair = found.value, found.expected
    if found.check == "pf_level":
        pair = found.value, PF_LEVEL if found.value > 1 else 1 / PF_LEVEL
    values = [localise(v, form) if np.isfinite(v) else "–" for v in pair]
    if found.check in _PER_THOUSAND:
        values = [number(1000 * v) + t("‰") for v in pair]
    return [view.name(found.area or "total"), what, source, *values]


findings = lru_cache(maxsize=1)(doubts_on)


def doubts(view: View[Result]) -> pd.DataFrame:
    """What the audit finds doubtful in the inputs, the most serious first."""
    headings = [view.any_level, t("Check"), t("File or key"), t("Found"), t("Benchmark")]
    return pd.DataFrame([_doubt(view, found) for found in findings(view.result)], columns=headings)


def raised(found: pd.DataFrame) -> str:
    """How many doubts the checks raise, as a predicate."""
    if found.empty:
        return t("raise no doubt")
    many = t("raise {n} doubts", n=number(len(found)))
    return t("raise one doubt") if len(found) == 1 else many


def show_doubts(found: pd.DataFrame) -> None:
    """Show the most serious doubts, and offer them all."""
    note = t("The benchmark is the value expected, or the limit that was crossed.")
    if len(found) > _MOST_DOUBTS:
        note += t(" These are the {n} most serious of {all}.", n=_MOST_DOUBTS, all=len(found))
    caption = t("Doubts about the inputs")
    table(found.head(_MOST_DOUBTS), "doubts", caption, note=note, download=found)


def describe(by_age: pd.DataFrame) -> str:
    """The alt text of the charts of `ratios`."""
    known = by_age["sex_ratio"].set_axis(age_labels(list(by_age.index)))
    return t(
        "By age, the number of males per 100 females {p}. {w}",
        p=spread(known, number),
        w=worst_ratio(by_age),
    )
