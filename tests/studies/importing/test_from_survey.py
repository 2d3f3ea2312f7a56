import re
from datetime import date

import pandas as pd
import pytest
from typer.testing import CliRunner

import demography as dg
from demography.cli import app

RATES = ["tfr", "grr", "mean_age_at_childbearing", "e0_male", "e0_female", "infant_mortality"]


def new(*arguments):
    return CliRunner().invoke(app, ["new", *map(str, arguments)], catch_exceptions=False).output


def edit(folder, old, instead=""):
    path = folder / "study.toml"
    path.write_text(re.sub(old, instead, path.read_text("utf-8"), flags=re.M), "utf-8")


def projected(survey, folder, *options):
    said = new(folder, "--from", survey, "--kind", "projection", *options)
    return dg.run_study(survey), dg.run_study(folder), said


def assert_same_rates(survey, result):
    theirs, ours = survey.indicators()["adjusted"], result.indicators()
    for year in (survey.years[0], result.years[-1]):
        assert ours.loc[year, RATES].to_dict() == pytest.approx(theirs[RATES].to_dict(), rel=1e-4)
    for name, close in {"e0": 0.001, "under_five_mortality": 0.001, "nrr": 0.005}.items():
        assert ours[name].iloc[0] == pytest.approx(theirs[name], rel=close)


@pytest.fixture
def template(tmp_path):
    new(tmp_path / "survey", "--kind", "survey")
    return tmp_path / "survey"


def test_the_bundled_survey_starts_a_projection_of_its_areas(tmp_path):
    survey, result, said = projected("cameroon", tmp_path)
    assert_same_rates(survey, result)
    assert "the future is for you to state" in said
    assert "Ebolowa, Douala, Yaoundé" in said
    assert result.areas == [*survey.surveys, *survey.groups, "total"]
    years = (date(1964, 7, 1) - date(1964, 8, 1)).days / 365.25
    for area in survey.surveys:
        theirs, ours = (
            survey.indicators(area=area)["adjusted"],
            result.indicators(area=area).iloc[0],
        )
        growth = theirs.get("growth_rate", survey.value("growth_rate", scenario="adjusted"))
        moved = theirs["population"] * (1 + growth) ** years
        assert ours["population"] == pytest.approx(moved, rel=1e-5)
        assert ours["sex_ratio"] == pytest.approx(theirs["sex_ratio"], rel=1e-4)
        for name in {"tfr", "e0_male", "e0_female"} & {*theirs.dropna().index}:
            assert ours[f"{name}_assumed"] == pytest.approx(theirs[name], rel=1e-4)
            assert ours[name] == pytest.approx(theirs[name], rel=0.01)  # held to the total's


def test_the_template_starts_a_projection_whose_future_can_be_stated(template, tmp_path):
    edit(template, "^title.*", r"""title = 'A "B" \\ {c}'""")
    survey, result, _ = projected(template, study := tmp_path / "study", "--language", "fr")
    assert_same_rates(survey, result)
    assert result.study.title == 'A "B" \\ {c}\xa0: projection à taux constants'
    theirs = survey.by_age(scenario="adjusted")
    ours = result.by_age(year=2025).apply(dg.group_ages, ages=list(theirs.index))
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), abs=0.01)
    assert CliRunner().invoke(app, ["check", str(study)]).exit_code == 0

    edit(study, "^rates.*|^# (?=model|e0)")
    edit(study, r"^(e0.male.*) \}", r"\1, 2050 = 70 }")
    assert dg.run_study(study).value("e0_male", year=2050) == pytest.approx(70)


def test_the_adjustment_of_ages_is_told_and_can_be_turned_off(template, tmp_path):
    edit(template, "^method.*")
    survey, _, said = projected(template, tmp_path / "fitted")
    old = [survey.by_age(scenario=s).loc[65:].sum().sum() for s in ("observed", "adjusted")]
    comments = (tmp_path / "fitted" / "study.toml").read_text("utf-8").replace("\n## ", " ")
    for words in ("ages 65+ from {:,.0f} to {:,.0f}".format(*old), '"stable"', 'method = "none"'):
        assert words in said
        assert words in comments
    edit(template, r"^\[structure\]", '[structure]\nmethod = "none"')
    assert "ages 65+" not in new(tmp_path / "plain", "--from", template, "--kind", "projection")


def test_an_area_without_rates_takes_its_regions_and_leaves_the_others_theirs(template, tmp_path):
    edit(template, "^(parities|child_s).*")
    edit(template, r"\Z", '[surveys]\nA.group = "East"\nB.group = "East"\nC.group = "West"\n')
    for name, scales in {
        "population": {"A": 3, "B": 1, "C": 1},
        "fertility": {"B": 0.6, "C": 1},
        "death_rates": {"B": 0.6, "C": 1},
    }.items():
        table = pd.read_csv(path := template / f"{name}.csv", comment="#")
        values = table.select_dtypes("number").drop(columns="age", errors="ignore")
        parts = [table.assign(area=area, **values * x) for area, x in scales.items()]
        pd.concat(parts).to_csv(path, index=False)
    survey, result, said = projected(template, tmp_path / "study")
    assert "their region's fertility or mortality, for want of their own: A." in said
    for area, source in {"A": "East", "B": "B", "C": "C"}.items():
        theirs = survey.indicators(area=source)["adjusted"]
        for name in ("tfr", "e0_male", "e0_female"):
            assert result.value(name, area=area, year=2026) == pytest.approx(theirs[name], rel=0.01)


def test_rates_by_age_at_the_interview_are_moved_to_the_birth(template, tmp_path):
    edit(template, "^parities.*")
    assert_same_rates(*projected(template, tmp_path / "study")[:2])


@pytest.mark.parametrize(
    ("cut", "options", "words"),
    [
        ('^rates = "death.*', ["--kind", "projection"], "mortality.rates: The survey gives no"),
        ('^(rates = "fert|parities|child_s).*', ["--kind", "projection"], "fertility.rates: The"),
        ("^##.*", [], "Add --kind projection"),
        ("^##.*", ["--kind", "survey"], "only a projection"),
    ],
)
def test_what_cannot_start_a_projection_is_refused(template, tmp_path, cut, options, words):
    edit(template, cut)
    with pytest.raises(dg.InputError, match=words):
        new(tmp_path / "study", "--from", template, *options)
    assert not (tmp_path / "study").exists()


def test_a_projection_is_no_survey(tmp_path):
    with pytest.raises(dg.InputError, match="not a survey study"):
        new(tmp_path / "study", "--from", "comoros", "--kind", "projection")
