"""Assumptions and rates that can be run, but that a real population is unlikely to have."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from demography.checks.finding import OPEN, Finding, doubt, label
from demography.checks.plausible import SMALL
from demography.messages import joined, msg
from demography.studies import ProjectionResult, SurveyResult

# For each check: the key of study.toml, and the plausible limits.
_LIMITS = {
    "pace_tfr": ("fertility", -0.4, 0.2),
    "pace_e0": ("mortality", -1.5, 1.5),
    "e0_gap": ("mortality", -2, 14),
    "birth_sex_ratio": ("fertility", 100, 120),
    "migration": ("migration", -0.03, 0.05),
}
CHILDREN = (0.6, 1.6)  # the base's children for each that the assumed rates would have given
TFR = (0.7, 9)
PARITY_FALL = 0.8  # the least that women's mean parity is, for 1 in the group before
MORTALITY_DIP = 0.5  # and an adult death rate


def _limits(rates: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    yield "pace_tfr", rates["tfr"].diff()
    yield "pace_e0", pd.concat([rates["e0_male"].diff(), rates["e0_female"].diff()])
    yield "e0_gap", rates["e0_female"] - rates["e0_male"]
    yield "birth_sex_ratio", rates["sex_ratio_at_birth"]
    yield "migration", rates["net_migration"] / rates["population"]


def _words(check: str, value: float) -> str:
    return {
        "pace_tfr": msg("Total fertility changes by {change:+.2f} in one year", value),
        "pace_e0": msg("Life expectancy changes by {change:+.1f} years in one year", value),
        "e0_gap": msg("Women's life expectancy less men's is {gap:+.1f} years", value),
        "birth_sex_ratio": msg("There are {boys:.1f} boys for 100 girls born", value),
        "migration": msg("Net migration is {rate:+.3f} of the population a year", value),
    }[check]


def projection(result: ProjectionResult) -> Iterator[Finding]:
    """For the whole territory, the worst year of each doubt, in the first scenario that has it."""
    said, file = set(), str(result.study.path)
    for scenario in result.scenarios:
        rates = result.indicators(scenario=scenario)
        name = msg("scenario {name}", scenario) if len(result.scenarios) > 1 else ""
        for check, values in _limits(rates):
            key, low, high = _LIMITS[check]
            beyond = np.maximum(low - values, values - high).fillna(-1).to_numpy()
            if beyond.max() > 1e-9 and check not in said:
                said.add(check)
                year, value = int(values.index[beyond.argmax()]), values.iloc[beyond.argmax()]
                text = msg(
                    "{words} ({year}); {low:g} to {high:g} is plausible.",
                    _words(check, value),
                    year,
                    low,
                    high,
                )
                figures = value, low if value < low else high, beyond.max() / (high - low)
                yield Finding(
                    "doubt", check, text, *figures, file, joined(", ", [name, key]), "total", year
                )
    yield from _children(result)


def _children(result: ProjectionResult) -> Iterator[Finding]:
    """The base's children under five, against those that its women bear at the assumed rates."""
    year = result.years[0]
    people = result.by_age(year, width=1)
    fertility = result.fertility_rates(year).reindex(people.index, fill_value=0).to_numpy()
    table = result.life_table(year, sex="female")
    women, alive = people["female"].to_numpy(), table.Lx.to_numpy() / table.lx.iloc[0]
    implied = sum(alive[age] * women[age + 1 :] @ fertility[: -age - 1] for age in range(5))
    counted = people.iloc[:5].to_numpy().sum()
    if min(implied, counted) >= SMALL and not CHILDREN[0] <= counted / implied <= CHILDREN[1]:
        text = msg(
            "The base has {counted:,.0f} children under five, where its women would have about "
            "{implied:,.0f} at the assumed rates. Check the fertility and the count of children.",
            counted,
            implied,
        )
        found = doubt("base_children", text, counted / implied, 1, (0, 5))
        yield found._replace(
            file=str(result.study.path), place="fertility", area="total", year=year
        )


def survey(result: SurveyResult) -> Iterator[Finding]:
    """Each survey's total fertility, parities that fall with age, and dips in adult mortality."""
    study, settings = result.study, result.study.settings
    rules = [
        ("fertility.rates", settings.fertility.rates, "rate"),
        ("fertility.parities", settings.fertility.parities, "parity"),
        ("mortality.rates", settings.mortality.rates, "mx"),
    ]
    for key, source, column in rules:
        if not source:
            continue
        frame = result.inputs[key].sort_values("age")
        frame = frame.assign(area=frame.get("area", "total"), sex=frame.get("sex", ""))
        for (area, sex), rows in frame.groupby(["area", "sex"], sort=False):
            for found in _schedule(rows.set_index("age")[column]):
                place = joined(", ", [sex, msg("age {age}", found.ages) if found.ages else ""])
                file = str(study.folder / source.file)
                yield found._replace(file=file, place=place, area=area, sex=sex or None)


def _schedule(values: pd.Series) -> Iterator[Finding]:
    ages = values.index.to_numpy(int)
    widths = np.diff(ages, append=2 * ages[-1] - ages[-2])
    if values.name == "rate":
        if not TFR[0] <= (tfr := float(values @ widths)) <= TFR[1]:
            text = msg(
                "Total fertility is {tfr:.1f}; {low} to {high} is plausible.", tfr, TFR[0], TFR[1]
            )
            yield doubt("tfr", text, tfr, TFR[tfr > TFR[1]])
        return
    check, least, first, what = (
        ("parity", PARITY_FALL, 0, msg("Mean parity"))
        if values.name == "parity"
        else ("mortality_dip", MORTALITY_DIP, 35, msg("The death rate"))
    )
    for age, width, value, before in zip(ages, widths, values, values.shift(), strict=True):
        if age >= first and value < least * before:
            is_open = check == "mortality_dip" and age == ages[-1]
            group = age, OPEN if is_open else age + width
            text = msg(
                "{what} falls to {value:.3g} at ages {group}, from {before:.3g} before them.",
                what,
                value,
                label(group),
                before,
            )
            yield doubt(check, text, value, before, group)
