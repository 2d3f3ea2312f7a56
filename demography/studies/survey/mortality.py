"""A survey's mortality: observed, adjusted, pooled with others, and made into life tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from demography.ages.pooling import pool_counts
from demography.ages.schedules import SEXES, by_age, share_of_girls
from demography.ages.splitting import group_ages
from demography.errors import InputError
from demography.messages import msg, term
from demography.mortality.children import child_survival
from demography.mortality.construction import life_table
from demography.mortality.conversions import (
    probabilities_to_rates,
    rates_to_probabilities,
    trapezoid_e0,
)
from demography.mortality.smoothing import graduate_death_rates
from demography.mortality.table import LifeTable
from demography.studies.notes import Notes
from demography.studies.schedules import POSSIBLE_E0, closed_table, impossible
from demography.studies.survey.fertility import parities_from_15
from demography.studies.survey.inputs import Survey
from demography.studies.survey.settings import SurveySettings
from demography.studies.survey.structure import in_groups


@dataclass(frozen=True)
class Mortality:
    """Deaths and exposure by age and sex, the births of the same year, and the life tables."""

    deaths: pd.DataFrame
    exposure: pd.DataFrame
    births: float | None
    tables: dict[str, LifeTable]  # male, female and both


def birth_shares(settings: SurveySettings) -> dict[str, float]:
    """The part of all births that each sex makes up."""
    girls = share_of_girls(settings.fertility.sex_ratio_at_birth)
    return {"male": 1 - girls, "female": girls, "both": 1}


def single_years(table: LifeTable, settings: SurveySettings) -> pd.Series:
    """Person-years by single age under 60, interpolated as the table itself was made."""
    if settings.mortality.life_table == "standard":
        return table.single_years().Lx.loc[:59]
    ages = np.arange(min(60, table.lx.index[-1]))
    return by_age(np.interp(ages + 0.5, table.lx.index, table.lx), ages)


def survivors(qx: pd.Series) -> pd.Series:
    """Survivors at the start of each group, for a radix of 1."""
    return (1 - qx).cumprod().shift(1, fill_value=1)


def _trapezoid(qx: pd.Series, sex: str, settings: SurveySettings) -> LifeTable:
    lx = survivors(qx)
    if list(lx.index[:3]) != [0, 1, 5] or (qx.iloc[:-1] >= 1).any():
        raise InputError(
            msg("Trapezoids need the groups 0 and 1-4, and survivors at every age."),
            msg('Check the rates and the births, or use life_table = "standard".'),
        )
    closed = np.diff(lx.index) * (lx.to_numpy()[:-1] + lx.to_numpy()[1:]) / 2
    beyond = trapezoid_e0(lx, final_age=settings.mortality.final_age) - closed.sum()
    return LifeTable(lx.rename("lx"), by_age([*closed, beyond], lx.index, "Lx"), sex)


def _mortality(
    deaths: pd.DataFrame,
    exposure: pd.DataFrame,
    births: float | None,
    settings: SurveySettings,
    given: dict[str, pd.Series] | None = None,
) -> Mortality:
    """Life tables from deaths and exposure, except where probabilities are `given`."""
    if (empty := (exposure == 0).any(axis=1)).any():
        problem = msg("One sex has no one in the group from age {age}.", empty.idxmax())
        raise InputError(problem, msg("Give the death rates in wider groups."))
    shares, tables = birth_shares(settings), {}
    trapezoid = settings.mortality.life_table == "trapezoid"
    dying, living = (frame.assign(both=frame.sum(axis=1)) for frame in (deaths, exposure))
    for sex in shares if trapezoid and not given else SEXES:
        rates = dying[sex] / living[sex]
        if trapezoid:
            qx = rates_to_probabilities(rates)
            if births:
                qx.iloc[0] = dying[sex].iloc[0] / (births * shares[sex])
            qx.update((given or {}).get(sex, pd.Series(dtype=float)))
            tables[sex] = _trapezoid(qx, sex, settings)
        else:
            options = settings.mortality
            tables[sex] = closed_table(rates, sex, options.closure, options.model)
    if "both" not in tables:
        lx, Lx = (sum(shares[s] * getattr(tables[s], c) for s in SEXES) for c in ("lx", "Lx"))
        tables["both"] = LifeTable(lx, Lx, "both")
    return Mortality(deaths, exposure, births, tables)


def _exposure(
    survey: Survey, population: pd.DataFrame, settings: SurveySettings, notes: Notes
) -> pd.DataFrame:
    """People in the groups of the death rates, whose life table divides their open group."""
    ages, last = list(survey.death_rates["male"].index), int(population.index[-1])
    options = settings.mortality
    if ages[-1] <= last:
        return in_groups(population, ages, settings.structure.split)
    notes.add(
        survey.name,
        msg(
            "The death rates go past the population's open group, {age}+, which is divided among "
            "their groups as the life table divides it.",
            last,
        ),
    )
    known = in_groups(population, [*(a for a in ages if a < last), last], settings.structure.split)
    exposure = {}
    for sex in SEXES:
        table = closed_table(survey.death_rates[sex], sex, options.closure, options.model)
        lived = table.single_years(open_age=ages[-1]).Lx.loc[last:]
        people = pd.concat([known[sex].iloc[:-1], known[sex].iloc[-1] * lived / lived.sum()])
        exposure[sex] = group_ages(people, ages)
    return pd.DataFrame(exposure)


def observed_mortality(
    survey: Survey,
    population: pd.DataFrame,
    births: float | None,
    settings: SurveySettings,
    notes: Notes,
) -> Mortality | None:
    """The survey's own death rates, applied to its population."""
    if not survey.death_rates:
        return None
    rates = pd.DataFrame(survey.death_rates)[list(SEXES)]
    exposure = _exposure(survey, population, settings, notes)
    found = _mortality(rates * exposure, exposure, births, settings)
    for sex, rows in survey.written_deaths.items():
        rows.check_possible(found.tables[sex].e0)
    return found


def adjusted_mortality(
    survey: Survey,
    observed: Mortality,
    population: pd.DataFrame,
    births: float | None,
    settings: SurveySettings,
    notes: Notes,
) -> Mortality:
    """The observed rates, graduated if asked, then replaced by whatever the study supplies."""
    rates = observed.deaths / observed.exposure
    exposure = _exposure(survey, population, settings, notes)
    if settings.mortality.graduate:
        with notes.step(survey.name, msg("Graduating the death rates"), optional=True):
            fits = {
                s: graduate_death_rates(observed.deaths[s], observed.exposure[s]) for s in SEXES
            }
            rates = pd.DataFrame({sex: fit.table["graduated"] for sex, fit in fits.items()})
    elif not (survey.adjusted_rates or survey.adjusted_probabilities):
        notes.add(survey.name, msg("The adjusted death rates are the observed ones."))
    given: dict[str, pd.Series] = {}
    for sex in SEXES:
        supplied = survey.adjusted_rates.get(sex, pd.Series(dtype=float))
        qx = survey.adjusted_probabilities.get(sex, pd.Series(dtype=float))
        qx = qx.drop([*supplied.index, rates.index[-1]], errors="ignore")
        if len(qx):
            given[sex] = qx
            table = observed.tables[sex]
            rates.loc[qx.index, sex] = _rates_of(qx, table, settings)[qx.index]
            if settings.mortality.life_table == "trapezoid" and births and 0 in qx.index:
                infants = births * birth_shares(settings)[sex]
                rates.loc[0, sex] = qx[0] * infants / exposure.loc[0, sex]
        rates.loc[supplied.index, sex] = supplied
    found = _mortality(rates * exposure, exposure, births, settings, given)
    for sex in SEXES:
        if not POSSIBLE_E0[0] <= (e0 := found.tables[sex].e0) <= POSSIBLE_E0[1]:
            mend = msg("Check the unit of the adjusted rates or probabilities.")
            raise InputError(impossible(e0, sex), mend)
    return found


def _rates_of(qx: pd.Series, observed: LifeTable, settings: SurveySettings) -> pd.Series:
    complete = qx.combine_first(observed.qx)
    if settings.mortality.life_table == "trapezoid":
        return probabilities_to_rates(complete, method="linear")
    family, closure = settings.mortality.model, float(observed.ex.iloc[-1])
    return life_table(qx=complete, sex=observed.sex, family=family, closure=closure).mx


def pool_mortality(parts: Sequence[Mortality], settings: SurveySettings) -> Mortality:
    """All deaths over all exposure, in the groups that all the surveys share."""
    deaths, exposure = (
        pd.DataFrame({s: pool_counts([getattr(part, name)[s] for part in parts]) for s in SEXES})
        for name in ("deaths", "exposure")
    )
    if len(deaths) < 4:
        raise InputError(
            msg("The surveys' death rates share fewer than four age groups."),
            msg("Give them in groups that fit into one another."),
        )
    births = [part.births for part in parts if part.births]
    return _mortality(
        deaths, exposure, sum(births) if len(births) == len(parts) else None, settings
    )


def child_mortality(survey: Survey, settings: SurveySettings, notes: Notes) -> list[pd.DataFrame]:
    """For each sex given, the proportions as reported and the estimates that they allow.

    Only five-year groups of mothers from 15-19 to 45-49 have multipliers. Parities are those of
    both sexes together: only their ratios count.
    """
    frames, parities = [], parities_from_15(survey)
    date = survey.details.date or settings.reference_date
    for sex, rows in survey.surviving.items():
        frame = rows[["surviving"]]
        with notes.step(survey.name, msg("Brass's child survival method"), optional=True):
            if parities is None or list(parities.index[:4]) != [15, 20, 25, 30]:
                raise InputError(msg("It needs mean parities at 15-19, 20-24 and 25-29."))
            widths = rows["age_end"] - rows.index + 1
            if (widths == 1).all():
                widths = -rows.index.to_series().diff(-1).ffill()
            known = set(rows.index[widths == 5]) & set(parities.index[:-1])
            ages = list(takewhile(known.__contains__, range(15, 50, 5)))
            if len(ages) < 3:
                raise InputError(
                    msg("One of the groups 15-19, 20-24 and 25-29 is missing ({sex}).", term(sex))
                )
            estimates = child_survival(
                parities[ages],
                1 - rows.loc[ages, "surviving"],
                family=settings.mortality.model,
                sex=sex,
                survey_year=date.year + (date.timetuple().tm_yday - 1) / 365.25,
            )
            frame = frame.join(estimates[["x", "qx", "year", "q5", "e0"]])
        frames.append(frame.reset_index().assign(area=survey.name, sex=sex))
    return frames
