"""The summary measures of a profile, direct and indirect."""

from math import log

import pandas as pd

from demography.ages import age_sex_accuracy, myers, whipple
from demography.ages.schedules import SEXES, sum_ages
from demography.fertility import rates as measures
from demography.fertility.children import reverse_survival
from demography.messages import msg
from demography.mortality.models import model_level
from demography.stable.ratios import rele, thomson_index
from demography.stable.reproduction import approximate_reproduction, net_maternity, solve_lotka
from demography.studies.notes import Notes
from demography.studies.survey.mortality import birth_shares, single_years
from demography.studies.survey.profiles import Profile
from demography.studies.survey.settings import SurveySettings
from demography.studies.survey.structure import has_five_years

Values = dict[str, float]


def of_structure(area: str, profile: Profile, notes: Notes) -> Values:
    """Size, sex ratio and the indices of age reporting that the grouping allows."""
    male, female = (profile.population[sex] for sex in SEXES)
    values = {"population": profile.size, "sex_ratio": float(100 * male.sum() / female.sum())}
    if has_five_years(profile.population):
        with notes.step(area, msg("The age-sex accuracy index"), optional=True):
            values["age_sex_accuracy"] = age_sex_accuracy(male, female).index
    if set(range(64)) <= set(male.index):
        with notes.step(area, msg("Measuring age heaping"), optional=True):
            values |= {"whipple": whipple(male + female), "myers": myers(male + female)}
    return values


def of_fertility(area: str, profile: Profile, settings: SurveySettings, notes: Notes) -> Values:
    """Births, and the rates that need no life table."""
    assert profile.fertility
    rates, births = profile.fertility.rates, float(profile.fertility.births.sum())
    tfr, shift = measures.total_fertility_rate(rates), profile.fertility.age_shift
    values = {
        "population_with_fertility": profile.size,
        "births": births,
        "cbr": births / profile.size,
        "tfr": tfr,
        "grr": tfr * birth_shares(settings)["female"],
        "mean_age_at_childbearing": measures.mean_age_at_childbearing(rates, age_shift=shift),
    }
    women = profile.five_years["female"]
    with notes.step(area, msg("The general fertility rate"), optional=True):
        values["gfr"] = births / sum_ages(women, "15-49", "women")
        if all(age % 5 == 0 for age in rates.index):
            values["standardised_cbr"] = measures.standardised_birth_rate(rates, women)
    return values


def of_mortality(area: str, profile: Profile, settings: SurveySettings, notes: Notes) -> Values:
    """Deaths and life-table measures; and reproduction from the age structure alone."""
    assert profile.mortality
    deaths, exposure = profile.mortality.deaths.sum(), profile.mortality.exposure.sum()
    tables = profile.mortality.tables
    values = {"population_with_mortality": profile.size, "deaths": float(deaths.sum())}
    values["cdr"] = values["deaths"] / profile.size
    for sex, table in tables.items():
        suffix = "" if sex == "both" else f"_{sex}"
        values[f"e0{suffix}"] = table.e0
        values[f"median_age_at_death{suffix}"] = table.median_age_at_death
        for name, age in (("infant_mortality", 1), ("under_five_mortality", 5)):
            if age in table.lx.index:
                values[f"{name}{suffix}"] = float(1 - table.lx[age])
        if suffix:
            values[f"cdr{suffix}"] = float(deaths[sex] / exposure[sex])
            with notes.step(area, msg("The model level"), optional=True):
                level = model_level(settings.mortality.model, sex=sex, e0=table.e0)
                values[f"model_level{suffix}"] = level
    male, female = (profile.five_years[sex] for sex in SEXES)
    with notes.step(area, "Rele's method", optional=True):
        e0 = values["e0"]
        if settings.fertility.rele == "nearest" and 25 < e0 < 55:
            e0 = round(e0, -1)
        estimate = rele(male, female, e0=e0)
        values |= {"grr_rele": estimate.grr, "nrr_rele": estimate.nrr}
    with notes.step(area, "Thomson's index", optional=True):
        values["nrr_thomson"] = thomson_index(
            male,
            female,
            male_Lx=single_years(tables["male"], settings),
            female_Lx=single_years(tables["female"], settings),
            sex_ratio_at_birth=settings.fertility.sex_ratio_at_birth,
        )
    return values


def _reproduction(daughters: pd.Series, Lx: pd.Series, shift: float) -> Values:
    """Exact net reproduction, for mothers who were `shift` years younger than their group."""
    earlier = (1 - shift) * Lx + shift * Lx.shift(1, fill_value=Lx.iloc[0])
    maternity, ages = net_maternity(daughters, earlier)
    nrr, r = float(maternity.sum()), float(solve_lotka(maternity, ages - shift))
    length = log(nrr) / r if abs(r) > 1e-9 else float(maternity @ ages / nrr - shift)
    return {"nrr": nrr, "lotka_r": r, "generation_length": length}


def of_growth(area: str, profile: Profile, settings: SurveySettings, notes: Notes) -> Values:
    """What needs a life table and either fertility or a stated rate of growth."""
    assert profile.mortality and profile.growth_rate is not None
    fertility, tables = profile.fertility, profile.mortality.tables
    shares, values = birth_shares(settings), {"growth_rate": profile.growth_rate}
    years = {sex: single_years(tables[sex], settings) for sex in SEXES}
    tfr = cbr = None
    if fertility and profile.natural_increase is not None:
        values["natural_increase"] = profile.natural_increase
        tfr = measures.total_fertility_rate(fertility.rates)
        cbr = float(fertility.births.sum()) / profile.size
        daughters = fertility.rates * shares["female"]
        with notes.step(area, msg("Net reproduction"), optional=True):
            values |= _reproduction(daughters, years["female"], fertility.age_shift)
            rough = approximate_reproduction(
                daughters, tables["female"].lx, age_shift=fertility.age_shift
            )
            values |= {"nrr_approximate": rough.nrr, "lotka_r_approximate": rough.r}
    with notes.step(area, msg("Reverse survival"), optional=True):
        past = reverse_survival(
            profile.five_years.sum(axis=1),
            growth_rate=profile.growth_rate,
            Lx=sum(shares[sex] * years[sex] for sex in SEXES),
            tfr=tfr,
            birth_rate=cbr,
        ).rename(columns={"birth_rate": "cbr"})
        for name in past.columns.intersection(["cbr", "tfr"]):
            values |= {f"{name}_{span.replace('-', '_')}": x for span, x in past[name].items()}
    return values
