"""The survey report says what was done to these data, and its printed figures let one redo it."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import demography as dg
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.report import drawing, open_study
from demography.publish.report.sheets import survey_sheets
from tests.publish.report.varied_surveys import CASES, areas, edit, made, parities, single_ages

SIGNS = {"−": "-", "×": "*", ",": "", "–": "nan"}


@pytest.fixture
def read(read_report, tmp_path, monkeypatch):
    """Some chapters on one of `CASES`. Charts are most of their time, and are tested elsewhere."""

    def blank(_, name, caption, **__):
        plt.close("all")
        Exhibit("figure", name, caption, "", "", "").show()

    monkeypatch.setattr("demography.publish.figure", blank)
    monkeypatch.setattr(drawing, "figure", blank)

    def run(case, *chapters, language="en"):
        folder = made(tmp_path / language, CASES[case] if isinstance(case, str) else case)
        return read_report(folder, language, only=chapters)

    return run


def figures(text):
    return "".join(SIGNS.get(each, each) for each in text)


def printed(report, name):
    """A table's numbers as the reader sees them, by the last label of each row."""
    rows = BeautifulSoup(report.exhibits[f"tab-{name}"].body, "html.parser")
    head = [cell.get_text() for cell in rows.select("thead tr")[-1].select("th.number")]
    body = rows.select("tbody tr")
    values = [[float(figures(cell.get_text())) for cell in row.select("td.number")] for row in body]
    return pd.DataFrame(values, [row.select("th")[-1].get_text() for row in body], head)


def sums_hold(text):
    """Every sum that the prose works out, to the rounding of its terms."""
    found = re.findall(r"(?:number|:|rate is) ([-−(\d][-−+×/()√\d,. ]+) = ([\d,.]*\d)", text)
    for formula, result in found:
        value = eval(re.sub(r"√√(\([^)]*\))", r"\1**0.25", figures(formula)))
        last = 10 ** -len(result.partition(".")[2])
        assert value == pytest.approx(float(figures(result)), abs=1.1 * last)
    return len(found)


@pytest.mark.parametrize(
    ("case", "used", "said"),
    [
        ("template", ["20–24", "25–29"], "rates are raised"),
        ("falling", ["20–24", "25–29", "30–34"], "rates are raised"),
        ("under-one", ["25–29"], "rates are lowered"),
    ],
)
def test_the_adjusted_rates_follow_from_the_printed_figures(read, case, used, said):
    report = read(case, "fertility")
    pf, rates = printed(report, "worked-pf"), printed(report, "worked-rates").iloc[:-1]
    f = pf["Observed rate, f"].to_numpy()
    if "k" in pf:
        within = pf["k"] * f
    else:
        within = pf["a"] * f + pf["b"] * np.append(f[1:], f[-2]) + pf["c"] * 5 * f.sum()
    implied = 5 * (f.cumsum() - f) + within
    assert np.allclose(implied, pf["F"], atol=1e-4)
    passed = (f[:-1] + f[1:]) / 20 * (case != "under-one")
    shifted = 1000 * (f - np.append(0, passed) + np.append(passed, 0))
    factor = (pf["P"] / implied)[used].mean()
    assert np.allclose(factor * shifted, rates["Adjusted rate (‰)"], atol=0.06)
    assert np.allclose(shifted, rates.get("Shifted rate (‰)", 1000 * f), atol=0.06)
    text = report.page("fertility")
    assert re.findall(r"\d\d–\d\d", re.search(r"adjustment is the .*?[:,] [(w]", text)[0]) == used
    assert said in text and ("half" in text) == (case != "under-one")
    assert sums_hold(text) == 2 * (case != "under-one")


def test_the_gompertz_rates_follow_from_the_printed_parameters(read):
    report = read("gompertz", "structure", "fertility")
    alpha, beta, fitted, factor, _ = printed(report, "gompertz").iloc[0]
    rows = printed(report, "worked-gompertz").iloc[:-1]
    share = np.exp(-np.exp(-alpha - beta * rows["Y"])).fillna(1)
    rates = 1000 * fitted * factor * np.diff(share, prepend=0) / 5
    assert np.allclose(rates, rows["Adjusted rate (‰)"], atol=0.2)
    assert printed(report, "worked-gompertz-fit")["P/F"].mean() == factor
    assert sums_hold(report.page("structure")) == 1
    assert "half-year shift" not in report.text


def test_a_stable_population_and_its_deaths_follow_from_the_printed_figures(read):
    report = read("falling", "structure", "mortality")
    males = printed(report, "worked-stable").iloc[:18]
    lived, weight, _, people = (males.iloc[:-1, at] for at in range(4))
    growth = printed(report, "stable").iloc[0, -1] / 100
    assert weight["20–24"] == pytest.approx(np.exp(-22.5 * growth), rel=2e-3)
    assert np.allclose(lived * weight / (lived @ weight) * people.sum(), people, atol=6)
    rows = printed(report, "worked-deaths").drop("All ages")
    dying = rows["Adjusted rate (‰)"] / 1000 * rows["Adjusted people"]
    assert np.allclose(dying, rows["Adjusted deaths"], atol=1)
    assert dying.sum() == pytest.approx(
        printed(report, "mortality").at["Deaths", "Adjusted"], abs=3
    )
    assert "Life expectancy rests on the rates alone" not in report.text
    assert "mothers aged 15–19 is above" not in report.text


def test_smoothing_explains_the_change_in_deaths_and_the_life_table_can_be_redone(read):
    report = read("template", "structure", "mortality", "annex")
    before, after = printed(report, "mortality").loc["Deaths"]
    assert f"number of deaths**, from {before:,.0f} to {after:,.0f}" in report.text
    assert sums_hold(report.page("structure")) == 1
    m, q, *_, a = (column for _, column in printed(report, "life-observed-male").iloc[:-1].items())
    n = np.array([1, 4, *[5] * (len(m) - 2)])
    assert np.allclose(n * m / (1 + (n - a) * m / 1000), q, rtol=2e-3)


@pytest.mark.parametrize(
    ("case", "present", "absent"),
    [
        ("refused", ["is not adjusted"], ["*stable population*", "smoothed", "number of deaths"]),
        ("no-parities", ["cannot be checked"], ["factor", "half-year shift", "P/F"]),
        ("rising", ["no marked preference", "climbs with age"], ["left out some"]),
        ("under-one", ["Supplied q"], ["Adjusting the age", "No correction", "graduated"]),
    ],
)
def test_a_step_is_told_only_if_it_was_taken(read, case, present, absent):
    text = read(case, "structure", "fertility", "mortality").text
    assert [each for each in present if each not in text] == []
    assert [each for each in absent if each in text] == []


def test_each_step_names_the_surveys_that_took_it(read):
    report = read("areas", "data", "structure", "fertility", "growth")
    assert "halves. This applies everywhere but in Site 4." in report.text
    assert "the observed ones. This applies to Site 2." in report.text
    assert list(printed(report, "factors").index) == ["Site 1", "Site 3", "Site 4", "Site 5"]
    assert "P/F changes by less than 0.05 in 4 surveys." in report.text
    assert "differs from the gap" in report.page("growth")
    counted, missed, growth, years, moved = printed(report, "surveys").loc["Site 1"]
    assert (counted + missed) * (1 + growth / 100) ** years == pytest.approx(moved, rel=3e-4)


def many_infants(at):
    single_ages(at)
    edit("population.csv", lambda rows: rows.replace({20_000: 25_000}))(at)


def regions(at):
    with (at / "study.toml").open("a", encoding="utf-8") as toml:
        toml.write('\n[report]\nterms.area = "district"\n')


HALF_THE_DEATHS = edit("death_rates.csv", lambda rows: rows.assign(mx=rows["mx"] / 2.5))


def test_smoothing_keeps_the_counted_share_of_infants(tmp_path):
    result = dg.run_study(made(tmp_path / "s", [many_infants]))
    counted, smooth = (result.by_age(scenario=stage)["male"] for stage in result.scenarios)
    exposure = result.schedules("exposure")["adjusted", "total"]["male"]
    assert exposure[0] == pytest.approx(25_000 * smooth[0] / counted.loc[:4].sum())
    assert exposure.to_numpy()[:2].sum() == pytest.approx(smooth[0])
    assert smooth[0] != pytest.approx(counted.loc[:4].sum(), rel=1e-3)


def test_the_infants_and_their_part_in_the_change_of_deaths_can_be_redone(read):
    report = read([many_infants], "mortality")
    text, rows = report.page("mortality"), printed(report, "worked-deaths")
    a, b, c, d = map(
        float, map(figures, re.search(r"is (\S+) × (\S+) / (\S+) = ([\d,]+)", text).groups())
    )
    assert a * b / c == pytest.approx(d, abs=1) and d == rows.loc["0", "Adjusted people"].iloc[0]
    change = rows["Change in deaths"]
    assert np.allclose(rows["Adjusted deaths"] - rows["Observed deaths"], change, atol=1)
    parts = re.search(r"age 0 accounts for (\S+) and all other ages for (\S+)\.", text).groups()
    infants, others = (float(figures(each)) for each in parts)
    assert infants == pytest.approx(change["0"].sum(), abs=1)
    assert infants + others == pytest.approx(change.iloc[-1], abs=1)
    assert rows["Adjusted deaths"].iloc[-1] == printed(report, "mortality").at["Deaths", "Adjusted"]
    assert "interpolat" not in text


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([], "Infants were not counted apart"),
        ([many_infants, *CASES["falling"]], "infants is that of the adjusted age structure"),
    ],
)
def test_the_report_says_where_the_number_of_infants_comes_from(read, changes, said):
    text = read(changes, "mortality").text
    assert said in text and "counted share" not in text


def test_a_factor_past_its_limit_is_remarked_on_even_if_chance_may_explain_it(read, tmp_path):
    factor = dg.run_study(made(tmp_path / "s", [])).value("pf_factor")
    report = read([parities(*[1.255 / factor] * 7)], "data", "fertility")
    assert "expected to lie between 0.80 and 1.25" in report.text
    assert "past the limit, but by no more than chance" in report.text
    assert "Parities over recent fertility" not in report.text


def test_a_conclusion_is_given_once_and_its_terms_and_units_are_the_readers(read):
    changes = [HALF_THE_DEATHS, parities(*[1.4] * 7), areas(4)]
    report = read(changes, "summary", "data", "mortality")
    summary, data, mortality = map(report.page, ("summary", "data", "mortality"))
    assert report.text.count("Mortality seldom falls so fast") == 1
    assert re.search(r"The same holds for Site 4 \(\d+ and \d+\)", mortality)
    assert "Site 1 and Site 4: The recent deaths are too few" in summary
    assert not re.search("parit|P/F", summary) and not re.search(r"\be0\b", report.text)
    assert data.count("published relations") == 1
    assert data.index("Rele’s method estimates") < data.index("published relations")
    assert "parity is the number" in report.exhibits["tab-methods"].note
    assert re.search(r"child survival \| death_rates.csv \| \d+‰ \| \d+‰", report.text)
    assert re.search(r"\(P/F\) \| parities.csv \| [\d.]+ \| 1.25", report.text)
    assert "<report-child-survival>" in mortality and "(report-child-survival)=" in mortality


def test_an_example_is_named_before_its_table_and_has_its_own_figures(read):
    report = read("areas", "fertility", "mortality")
    before, after = printed(report, "worked-deaths").filter(like="d deaths").iloc[-1]
    assert f"is Site 1. Deaths go from {before:,.0f} as observed to {after:,.0f}" in report.text
    assert "in all the surveys together, because" in report.text
    text = report.page("fertility")
    assert text.index("The example here is Site 1.") < text.index("Here $F")


@pytest.mark.parametrize(
    ("language", "said", "general"),
    [
        ("en", "Differences between districts", r"\b[Aa]reas?\b|(each|every|the \d+) survey"),
        ("fr", "Cela concerne le district «\xa0Site 2\xa0»", r"\b[Zz]ones?\b|(chaque|des) enquête"),
    ],
)
def test_the_office_names_the_surveyed_areas(read, language, said, general):
    report = read([areas(3), regions], language=language)
    assert said in report.text
    # Labels are not read, and the run's notes keep the general word.
    text = re.sub(r"`.*?`|(Pooled|Pour l).*?population\.", "", report.text)
    assert not re.search(general, text)
    assert not re.search(r"last section|next chapter|dernière section|ci-dessous", report.text)


def test_no_survey_is_left_out_of_the_annex(read_report, tmp_path):
    study = made(tmp_path / "s", [areas(32)])
    for name in ("child_survival", "death_rates"):
        toml = study / "study.toml"
        toml.write_text(
            re.sub(rf'.*"{name}.csv".*|date = 2023.*', "", toml.read_text("utf-8")), "utf-8"
        )
    report = read_report(study, only="annex")
    assert "Site 32" in report.exhibits["tab-area-32"].caption
    assert sum(name.endswith("-rates") for name in report.exhibits) == 32


def test_the_workbook_has_each_surveys_adjusted_rates():
    view = open_study("cameroon")
    sheet = next(each for each in survey_sheets(view) if each.name == "Adjusted fertility rates")
    rates = view.result.schedules("asfr")
    for area in view.result.surveys[:6]:
        for stage, name in view.stages.items():
            own = sheet.frame.loc[area, f"{name} rate (‰)"].iloc[:-1]
            assert np.allclose(own, 1000 * rates[stage, area].dropna())
