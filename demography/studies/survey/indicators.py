"""The computations of the estimators in `estimators`, direct and indirect."""

from collections.abc import Iterator
from itertools import takewhile
from math import log

import numpy as np

from demography.ages import age_sex_accuracy, myers, whipple
from demography.ages.schedules import SEXES, by_age, like, sum_ages
from demography.fertility import rates as measures
from demography.fertility.children import reverse_survival
from demography.mortality.models import model_level
from demography.stable.ratios import rele, thomson_index
from demography.stable.reproduction import approximate_reproduction, net_maternity, solve_lotka
from demography.studies.survey.mortality import birth_shares, single_years
from demography.studies.survey.profiles import Profile
from demography.studies.survey.settings import SurveySettings
from demography.studies.survey.structure import has_five_years

Values = Iterator[tuple[str, float]]  # those already given stand, if a method then refuses


def size(profile: Profile, _: SurveySettings) -> Values:
    """All persons, and their sex ratio."""
    male, female = (profile.population[sex].values.sum() for sex in SEXES)
    yield "population", profile.size
    yield "sex_ratio", 100 * male / female


def accuracy(profile: Profile, _: SurveySettings) -> Values:
    """The age-sex accuracy index, if there are five-year groups."""
    if has_five_years(people := profile.population):
        yield "age_sex_accuracy", age_sex_accuracy(people["male"], people["female"]).index


def heaping(profile: Profile, _: SurveySettings) -> Values:
    """Whipple's and Myers' indices, if there are single ages."""
    if set(range(64)) <= set(profile.population.index):
        people = profile.population.sum(axis=1)
        yield from {"whipple": whipple(people), "myers": myers(people)}.items()


def births(profile: Profile, settings: SurveySettings) -> Values:
    """Births, and the rates that need no life table."""
    assert profile.fertility
    rates, shift = profile.fertility.rates, profile.fertility.age_shift
    yield "population_with_fertility", profile.size
    yield "births", (count := profile.fertility.births.values.sum())
    yield "cbr", count / profile.size
    yield "tfr", (tfr := measures.total_fertility_rate(rates))
    yield "grr", tfr * birth_shares(settings)["female"]
    yield "mean_age_at_childbearing", measures.mean_age_at_childbearing(rates, age_shift=shift)


def general(profile: Profile, _: SurveySettings) -> Values:
    """Births per woman aged 15-49, and the standardised birth rate."""
    assert profile.fertility
    rates, women = profile.fertility.rates, profile.five_years["female"]
    yield "gfr", profile.fertility.births.values.sum() / sum_ages(women, "15-49", "women")
    if all(age % 5 == 0 for age in rates.index):
        yield "standardised_cbr", measures.standardised_birth_rate(rates, women)


def deaths(profile: Profile, _: SurveySettings) -> Values:
    """Deaths, and the crude death rate."""
    assert profile.mortality
    yield "population_with_mortality", profile.size
    yield "deaths", (count := profile.mortality.deaths.to_numpy().sum())
    yield "cdr", count / profile.size


def life_table(sex: str, profile: Profile, _: SurveySettings) -> Values:
    """The measures of one sex's life table, or of both sexes'."""
    mortality = profile.mortality
    assert mortality
    table, suffix = mortality.tables[sex], "" if sex == "both" else f"_{sex}"
    yield f"e0{suffix}", table.e0
    yield f"median_age_at_death{suffix}", table.median_age_at_death
    for name, age in (("infant_mortality", 1), ("under_five_mortality", 5)):
        if age in table.lx.index:
            yield f"{name}{suffix}", 1 - table.lx[age]
    if suffix:
        yield (
            f"cdr{suffix}",
            mortality.deaths[sex].values.sum() / mortality.exposure[sex].values.sum(),
        )


def level(sex: str, profile: Profile, settings: SurveySettings) -> Values:
    """The level of the model table that has one sex's life expectancy."""
    assert profile.mortality
    e0 = profile.mortality.tables[sex].e0
    yield f"model_level_{sex}", model_level(settings.mortality.model, sex=sex, e0=e0)


def by_rele(profile: Profile, settings: SurveySettings) -> Values:
    """Reproduction from the ratios of children to women."""
    assert profile.mortality
    e0, people = profile.mortality.tables["both"].e0, profile.five_years
    if settings.fertility.rele == "nearest" and 25 < e0 < 55:
        e0 = round(e0, -1)
    estimate = rele(people["male"], people["female"], e0=e0)
    yield from {"grr_rele": estimate.grr, "nrr_rele": estimate.nrr}.items()


def by_thomson(profile: Profile, settings: SurveySettings) -> Values:
    """The replacement index."""
    assert profile.mortality
    tables, people = profile.mortality.tables, profile.five_years
    index = thomson_index(
        people["male"],
        people["female"],
        male_Lx=single_years(tables["male"], settings),
        female_Lx=single_years(tables["female"], settings),
        sex_ratio_at_birth=settings.fertility.sex_ratio_at_birth,
    )
    yield "nrr_thomson", index


def growth(profile: Profile, _: SurveySettings) -> Values:
    """The stated rate of growth or else natural increase, and natural increase."""
    rates = {"growth_rate": profile.growth_rate, "natural_increase": profile.natural_increase}
    yield from ((name, rate) for name, rate in rates.items() if rate is not None)


def reproduction(profile: Profile, settings: SurveySettings) -> Values:
    """Net reproduction, exact and rough. Mothers were `shift` years younger than their group."""
    if not (profile.fertility and profile.mortality):
        return
    rates = profile.fertility.rates
    daughters = like(rates, rates.values * birth_shares(settings)["female"])
    table, shift = profile.mortality.tables["female"], profile.fertility.age_shift
    Lx = single_years(table, settings)
    earlier = like(Lx, (1 - shift) * Lx.values + shift * np.append(Lx.values[0], Lx.values[:-1]))
    maternity, ages = net_maternity(daughters, earlier)
    nrr, r = float(maternity.sum()), float(solve_lotka(maternity, ages - shift))
    length = log(nrr) / r if abs(r) > 1e-9 else float(maternity @ ages / nrr - shift)
    yield from {"nrr": nrr, "lotka_r": r, "generation_length": length}.items()
    rough = approximate_reproduction(daughters, table.lx, age_shift=shift)
    yield from {"nrr_approximate": rough.nrr, "lotka_r_approximate": rough.r}.items()


def past_fertility(profile: Profile, settings: SurveySettings) -> Values:
    """The birth rate, and fertility if it is known today, from the children under ten."""
    assert profile.mortality and profile.growth_rate is not None
    now = (
        dict(takewhile(lambda pair: pair[0] != "grr", births(profile, settings)))
        if profile.fertility
        else {}
    )
    shares, tables = birth_shares(settings), profile.mortality.tables
    male, female = (single_years(tables[sex], settings) for sex in SEXES)
    past = reverse_survival(
        by_age(profile.five_years.to_numpy().sum(axis=1), profile.five_years.index),
        growth_rate=profile.growth_rate,
        Lx=like(male, shares["male"] * male.values + shares["female"] * female.values),
        tfr=now.get("tfr"),
        birth_rate=now.get("cbr"),
    )
    spans = [span.replace("-", "_") for span in past.index.tolist()]
    for name, column in (("cbr", "birth_rate"), ("tfr", "tfr"))[: 1 + bool(now)]:
        yield from zip((f"{name}_{span}" for span in spans), past[column].values, strict=True)
