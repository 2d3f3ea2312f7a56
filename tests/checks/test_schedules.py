"""Tables of rates meet the same rules, and are closed alike, in both kinds of study."""

from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
import pytest

import demography as dg
from demography.ages.gaps import only_infants
from demography.checks.patterns import common_slip, misplaced_births, stray_births, stray_deaths
from demography.mortality.matching import older_rates
from demography.mortality.models import FAMILIES
from demography.studies.schedules import closed_table

SEXES = ("male", "female")
FIVE = [0, 1, *range(5, 85, 5)]
PATTERN = pd.Series([11.0, 24, 24, 19, 13, 7, 2], range(15, 50, 5))
KEYS = {
    "projection": "base_year = 2020\nend_year = 2025\nfertility.tfr = 4.6\n",
    "survey": "reference_date = 2020-07-01\n",
}
both_kinds = pytest.mark.parametrize("kind", KEYS)


@cache
def model(sex="female", e0=60):
    return dg.model_life_table("north", sex=sex, e0=e0).single_years()


def rates(ages=FIVE):
    return model().regroup(ages).mx


def labelled(values, last="+"):
    """`last` ends the last label; None leaves every age a bare lower bound."""
    ages = list(values.index)
    if last is None:
        return values
    names = [f"{a}-{b - 1}" if b > a + 1 else f"{a}" for a, b in zip(ages, ages[1:], strict=False)]
    return values.set_axis(pd.Index([*names, f"{ages[-1]}{last}"], name="age"))


def times(values, age, factor):
    factors = np.where(values.index == age, factor, 1)
    return pd.Series(values.to_numpy() * factors, values.index, name=values.name)


def saved(folder, values, name="mx.csv"):
    pd.concat(dict.fromkeys(SEXES, values), names=["sex"]).rename("mx").to_csv(folder / name)


@pytest.fixture
def study(tmp_path):
    def write(kind, mx, more="", size=1e6):
        people = size * dg.stable_population(model(), 0.025).age_distribution
        groups = labelled(dg.group_ages(people, range(0, 85, 5)))
        table = pd.DataFrame({"male": 1.01 * groups, "female": groups})
        table.round().to_csv(tmp_path / "people.csv")
        saved(tmp_path, mx)
        head = f'format = 1\nkind = "{kind}"\ntitle = "T"\npopulation = "people.csv"\n'
        text = f'{head}{KEYS[kind]}mortality.rates = "mx.csv"\n{more}'
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return tmp_path

    return write


def e0(folder):
    return dg.run_study(folder).value("e0_female", year=2020)


def doubts(folder, file="mx.csv"):
    found = dg.audit(folder)
    return found[(found.level != "note") & found.file.str.endswith(file) & (found.place != "")]


@both_kinds
@pytest.mark.parametrize("ages", [FIVE, [*FIVE, 85, 90], range(101)], ids=["80", "90", "single"])
@pytest.mark.parametrize("last", ["+", None])
def test_sound_rates_pass_even_past_the_populations_open_group(study, kind, ages, last):
    folder = study(kind, labelled(rates(ages), last))
    assert e0(folder) == pytest.approx(60, abs=0.1)
    assert doubts(folder).empty


@both_kinds
@pytest.mark.parametrize(
    ("age", "factor", "group"),
    [(0, 0.1, "0"), (1, 10, "1-4"), (30, 10, "30-34"), (55, 0.1, "55-59"), (80, 0.2, "80+")],
)
def test_a_stray_rate_is_found_at_its_cell(study, kind, age, factor, group):
    found = doubts(study(kind, labelled(times(rates(), age, factor))))
    assert set(found.check) == {"mortality_peak" if factor > 1 else "mortality_dip"}
    assert found.ages.tolist() == [group] * 2
    male = found.set_index("sex").loc["male"]
    assert male.place.startswith(f"cell C{FIVE.index(age) + 2} ")
    assert male.expected == pytest.approx(rates()[age], rel=0.6)


@both_kinds
@pytest.mark.parametrize("last", [1, 0.6, rates().iloc[-1]])
def test_probabilities_are_named_once(study, kind, last):
    qx = model().regroup(FIVE).qx
    found = doubts(study(kind, labelled(times(qx, 80, last))))
    assert found.check.tolist() == ["mortality_qx"] and "(qx)" in found.message.iloc[0]


@both_kinds
def test_a_tenth_is_refused_and_its_cause_named(study, kind):
    folder = study(kind, labelled(rates() / 10))
    with pytest.raises(dg.InputError, match="life expectancy of 1[12]") as refusal:
        dg.run_study(folder)
    assert refusal.value.file.name == "mx.csv" and refusal.value.place.startswith("cell")
    assert doubts(folder).check.tolist() == ["input", "mortality_unit"]


@both_kinds
def test_tenfold_rates_that_can_be_run_are_doubted(study, kind):
    folder = study(kind, labelled(10 * model(e0=80).regroup(FIVE[:-1]).mx))
    assert doubts(folder).check.tolist() == ["mortality_unit"]


@both_kinds
@pytest.mark.parametrize(
    ("ages", "last"),
    [(FIVE[:-3], "-64"), (FIVE[:-5], "-54"), ([*FIVE, 85], "-84"), (range(66), None)],
)
def test_a_closed_last_group_is_extended(study, kind, ages, last):
    folder = study(kind, labelled(rates(ages).iloc[:-1], last))
    assert e0(folder) == pytest.approx(60, abs=0.15)
    assert doubts(folder).check.tolist() == ["mortality_end"]


@both_kinds
def test_a_bare_last_bound_is_open_and_the_advice_mends_it(study, kind):
    closed = rates(FIVE[:-3]).iloc[:-1]
    folder = study(kind, closed)
    assert e0(folder) > 70 and "as in 60-64" in doubts(folder).message.iloc[0]
    assert e0(study(kind, closed.rename({60: "60-64"}))) == pytest.approx(60, abs=0.15)
    assert doubts(study(kind, closed, 'mortality.closure = "kannisto"')).empty


@both_kinds
def test_single_ages_that_end_in_a_bare_open_group_stay_open(study, kind):
    folder = study(kind, rates(range(81)))
    assert e0(folder) == pytest.approx(60, abs=0.05) and doubts(folder).empty


@both_kinds
@pytest.mark.parametrize("closure", ["kannisto", "gompertz", 12.5])
def test_a_low_open_age_is_noted_until_a_closure_is_chosen(study, kind, closure):
    mx = rates(FIVE[:-4])
    notes = [note for note in dg.run_study(study(kind, labelled(mx))).notes if "closure" in note]
    assert len(notes) == 1 and "mortality.closure" in notes[0]
    folder = study(kind, labelled(mx), f"mortality.closure = {closure!r}")
    assert e0(folder) == pytest.approx(dg.life_table(mx=mx, sex="female", closure=closure).e0)
    assert not any("closure" in note for note in dg.run_study(folder).notes)


@both_kinds
def test_a_closure_starts_where_closed_groups_stop(study, kind):
    closure = f"mortality.closure = {model().ex[65]}"
    folder = study(kind, labelled(rates(FIVE[:-3]).iloc[:-1], "-64"), closure)
    assert e0(folder) == pytest.approx(60, abs=0.05)


@both_kinds
@pytest.mark.parametrize(
    ("mx", "more"),
    [
        (times(rates(), 80, 0), ""),
        (times(rates(), 80, 0.01), ""),
        (rates(FIVE[:-6]), 'mortality.closure = "kannisto"'),
        (rates(), "mortality.closure = 0"),
        (rates(), 'mortality.closure = "makeham"'),
    ],
)
def test_advice_on_the_open_group_names_the_studys_key(study, kind, mx, more):
    with pytest.raises(dg.InputError, match=r"mortality\.closure"):
        dg.run_study(study(kind, labelled(mx), more))
    assert 55 < e0(study(kind, labelled(mx), "mortality.closure = 20")) < 65


def test_every_scenario_area_and_year_is_checked_once(study):
    more = """[areas.own.North]
mortality.rates = "north.csv"
[scenarios.low]
fertility.tfr = 4
[scenarios.high]
fertility.age_pattern = "pattern.csv"
"""
    folder = study("projection", labelled(times(rates(), 40, 10)), more)
    people = pd.read_csv(folder / "people.csv")
    pd.concat(people.assign(area=a) for a in ("North", "South")).to_csv(
        folder / "people.csv", index=False
    )
    years = {2020: rates(), 2025: times(rates(), 20, 10), 2030: times(rates(), 20, 10)}
    years[2100] = rates() / 10  # never reached, so no ground for a refusal
    saved(
        folder, pd.concat({y: labelled(m) for y, m in years.items()}, names=["year"]), "north.csv"
    )
    swapped = PATTERN.rename({25: 45, 45: 25}).sort_index()
    labelled(swapped, "-49").rename("percent").to_csv(folder / "pattern.csv")
    assert doubts(folder).ages.tolist() == ["40-44"] * 2
    north = doubts(folder, "north.csv")
    assert sorted(north.check) == ["mortality_peak"] * 2 + ["mortality_unit"]
    assert north.message.str.contains("See also cell").all()
    assert set(doubts(folder, "pattern.csv").ages) == {"25-29", "45-49"}


def test_a_surveys_fertility_and_adjusted_rates_are_checked(study):
    more = 'fertility.rates = "births.csv"\nmortality.adjusted_rates = "own.csv"'
    folder = study("survey", labelled(rates()), more)
    labelled(times(PATTERN / 100, 30, 0.1), "-49").rename("rate").to_csv(folder / "births.csv")
    saved(folder, labelled(times(rates(), 35, 10)).iloc[5:10], "own.csv")
    assert doubts(folder, "births.csv").ages.tolist() == ["30-34"]
    assert doubts(folder, "own.csv").ages.tolist() == ["35-39"] * 2


@both_kinds
@pytest.mark.parametrize("age", [1, 40])
def test_a_row_lost_among_bare_ages_is_found_unless_labels_vouch_for_it(study, kind, age):
    mx = dg.model_life_table("west", sex="female", e0=60).regroup(FIVE).mx.drop(age)
    assert set(dg.audit(study(kind, mx)).check) & {"lost_row" if age == 1 else "input"}
    folder = study(kind, labelled(mx))
    assert "lost_row" not in doubts(folder).check.tolist()
    assert not any("row" in note.split() for note in dg.run_study(folder).notes)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (PATTERN, []),
        (PATTERN.set_axis(PATTERN.index + 5), ["fertility_span"]),
        (PATTERN.set_axis(PATTERN.index - 5), ["fertility_span"]),
        (PATTERN[::-1].set_axis(PATTERN.index), ["fertility_span"]),
    ],
    ids=["sound", "down", "up", "reversed"],
)
def test_a_pattern_of_fertility_must_stand_beside_its_ages(study, pattern, expected):
    folder = study("projection", labelled(rates()), 'fertility.age_pattern = "pattern.csv"')
    pattern.rename_axis("age").rename("percent").to_csv(folder / "pattern.csv")
    assert doubts(folder, "pattern.csv").check.tolist() == expected


def doubted(mx, sex, people=None):
    strays = stray_deaths(mx, sex, None, people)
    return common_slip(mx, sex, None, strays) or list(strays)


@pytest.mark.parametrize("ages", [FIVE, range(81)], ids=["groups", "single"])
@pytest.mark.parametrize(("size", "weight"), [(5000, 1), (50_000, 1), (20_000, 100)])
def test_chance_in_a_small_survey_seldom_raises_a_doubt(ages, size, weight):
    rng, mx = np.random.default_rng(1), rates(ages)
    people = size * dg.group_ages(dg.stable_population(model(), 0.025).age_distribution, ages)
    draws = (rng.poisson(mx * people) / people for _ in range(100))
    raised = sum(bool(doubted(each, "female", weight * people.to_numpy())) for each in draws)
    assert raised <= 5


def test_no_deaths_among_the_oldest_is_no_slip_of_unit():
    mx = rates(range(101))
    assert common_slip(mx.where(mx.index < 98, 0), "female", None, {}) is None


@pytest.mark.filterwarnings("ignore::demography.DemographyWarning")
@pytest.mark.parametrize("family", FAMILIES)
def test_the_model_tables_raise_no_doubt(family):
    for sex in SEXES:
        for level in (25, 45, 65, 80):
            assert not doubted(dg.model_life_table(family, sex=sex, e0=level).mx, sex)


def united_nations(oracles, name, files):
    for file in files:
        table = pd.read_csv(oracles / file).rename(columns={"percent_asfr": "percent"})
        keys = [column for column in table if column not in ("age", name)]
        values = table.set_index("age")[name]
        for rows in table.groupby(keys).indices.values():
            yield table["sex"][rows[0]] if "sex" in keys else None, values.iloc[rows]


@pytest.fixture(scope="module")
def un_tables(oracles):
    files = ["wpp/mortality.csv", "forecasts/forecast_mortality.csv"]
    return [dg.life_table(mx=mx, sex=sex) for sex, mx in united_nations(oracles, "mx", files)]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:mx lies far beyond")
@pytest.mark.parametrize(
    "ages",
    [[*FIVE, 85, 90, 95, 100], FIVE, range(0, 70, 5), [0, 1, *range(5, 70, 10)]],
    ids=["100+", "80+", "0-4 to 65+", "tens"],
)
def test_un_death_rates_pass_and_their_slips_are_found(un_tables, ages):
    rng, found = np.random.default_rng(0), Counter()
    assert len(un_tables) > 900
    tables = [(table, table.mx) for table in (each.regroup(ages) for each in un_tables)]
    assert not any(doubted(mx, table.sex) or only_infants(mx) for table, mx in tables)
    for table, mx in (sample := tables[::3]):
        sex, age = table.sex, rng.choice(ages)
        for factor in (10, 0.1, 3):
            found[factor] += doubted(times(mx, age, factor), sex) == [age]
        qx = doubted(times(table.qx, ages[-1], mx.iloc[-1]), sex)
        found["qx named"] += qx == "qx"
        found["qx"] += bool(qx)
        found["tenfold"] += bool(doubted(10 * mx, sex))
        found["tenth"] += bool(doubted(mx / 10, sex)) or closed_table(mx / 10, sex, None).e0 > 100
    shares = {key: count / len(sample) for key, count in found.items()}
    print(shares)
    assert min(shares[key] for key in (10, "qx", "tenfold", "tenth")) > 0.93
    assert shares[0.1] > 0.85 and shares["qx named"] > 0.7


@pytest.mark.slow
@pytest.mark.parametrize(("end", "usual", "rare"), [(55, 0.9, 2.7), (65, 0.4, 2), (75, 0.2, 1.2)])
def test_the_model_of_old_age_comes_near_the_uns_life_expectancy(un_tables, end, usual, rare):
    errors = []
    for table in un_tables[::3]:
        given = table.mx.loc[: end - 1]
        whole = pd.concat([given, older_rates(given, end, table.sex, 85)])
        errors.append(abs(dg.life_table(mx=whole, sex=table.sex).e0 - table.e0))
    print(np.quantile(errors, [0.5, 0.95]))
    assert np.median(errors) < usual and np.quantile(errors, 0.95) < rare


@pytest.mark.slow
def test_un_fertility_patterns_pass_and_their_slips_are_found(oracles):
    files = ["wpp/fertility_pattern.csv", "forecasts/forecast_fertility_pattern.csv"]
    patterns = [each for _, each in united_nations(oracles, "percent", files)]
    assert len(patterns) > 450 and not any(map(stray_births, patterns))
    found = [
        age in stray_births(times(each, age, factor))
        for each in patterns[::5]
        for age in range(20, 45, 5)
        for factor in (10, 0.1)
    ]
    print(np.mean(found))
    assert np.mean(found) > 0.9
    assert not any(misplaced_births(each, 50) for each in patterns)
    down = [bool(misplaced_births(each.set_axis(each.index + 5), 55)) for each in patterns]
    turned = [bool(misplaced_births(each[::-1].set_axis(each.index), 50)) for each in patterns]
    print(np.mean(down), np.mean(turned))
    assert np.mean(down) > 0.9 and np.mean(turned) > 0.85


@pytest.mark.slow
def test_the_loss_of_ages_1_to_4_is_found_where_it_matters_most(un_tables):
    high = [mx for mx in (table.mx for table in un_tables) if mx[0] > 0.04]
    found = np.mean([only_infants(mx.drop(1)) for mx in high])
    print(found)
    assert found > 0.6


def test_a_rate_that_is_close_to_what_is_expected_is_never_the_one_doubted():
    chance, sound, raised = np.random.default_rng(0), rates(list(range(81))), 0
    for _ in range(30):
        values = sound.copy()
        start = chance.integers(20, 40)
        values.iloc[start : start + 8] *= chance.choice([0, 0.1, 0.5, 1], 8)
        for age, expected in stray_deaths(values, "female").items():
            raised += 1
            assert not expected / 1.4 < values[age] < expected * 1.4
    assert raised > 30
