"""An office's own words for its levels and variants, its order and its years."""

import re

import pytest

from demography.errors import InputError
from demography.publish.report import open_study

SCENARIOS = """
scenarios.moyenne = {}
scenarios.haute.fertility.tfr = 6
scenarios.basse.fertility.tfr = 4
"""
AREAS = [f"Z{n}" for n in range(32)]


@pytest.mark.parametrize(
    ("term", "french", "english"),
    [
        (
            '"island"',
            ["Chaque île est projetée", "Toutes les îles", "Une île qui"],
            "An island that",
        ),
        ('"etat"', ["Chaque État est projeté ", "Tous les États", "d’un État"], "A state that"),
        (
            '{ name = "woreda", gender = "masculine" }',
            ["Chaque woreda est projeté ", "Tous les woredas"],
            "Each woreda is",
        ),
    ],
)
def test_the_prose_agrees_with_the_offices_word(read_report, make_study, term, french, english):
    study = make_study(f"report.terms.area = {term}", areas=AREAS[:3], end=2022)
    text = read_report(study, "fr", only="zones").text
    assert [each for each in french if each not in text] == []
    assert not re.search(r"\b[Zz]ones?\b", text)
    text = read_report(study, only="areas").text
    assert english in text and not re.search(r"\b[Aa]reas?\b", re.sub("`.*?`", "", text))


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("", "Il s’agit de la variante «"),
        ('report.terms.scenario = "hypothèse"', "de l’hypothèse «"),
    ],
)
def test_a_feminine_name_never_follows_scenario(read_report, make_study, more, said):
    text = read_report(make_study(SCENARIOS + more, end=2022), "fr", only="resume").text
    assert said in text and "cénario" not in text


def test_tables_follow_the_offices_order_and_years(make_study):
    more = 'report.order = ["basse", "moyenne", "haute"]\nreport.years = [2035, 2025]'
    report = open_study(make_study(SCENARIOS + more))
    table = report.by_scenario(["tfr"])
    assert table.iloc[:, 0].round(6).to_dict() == {"basse": 4, "moyenne": 5, "haute": 6}
    assert list(table.index) == ["basse", "moyenne", "haute"] and report.scenario == "moyenne"
    assert (report.years, report.milestones) == ([2025, 2035], [2020, 2025, 2035, 2050])


@pytest.mark.slow
@pytest.mark.parametrize("year", [2020, 2022])
def test_one_chosen_year_leaves_the_chapters_tables_their_ends(read_report, make_study, year):
    study = make_study(f"report.years = [{year}]", areas=AREAS[:2], end=2024)
    shown = read_report(study, draws=20).exhibits
    for name in ("tab-summary", "tab-causes"):
        assert ">2024<" in shown[name].body
    assert ">2024<" not in shown["tab-area-population-1"].body


def test_no_area_of_32_is_left_out(read_report, make_study):
    shown = read_report(make_study(areas=AREAS, end=2021), only="areas").exhibits
    for name in ("tab-areas", "tab-profiles"):
        assert [area for area in AREAS if f">{area}<" not in shown[name].body] == []


@pytest.mark.parametrize(
    ("more", "place", "mend"),
    [
        ('report.order = ["bas"]', "report.order", "basse"),
        ("report.years = [2019]", "report.years", "from 2020 to 2022"),
        ("report.years = [2060]", "report.years", "from 2020 to 2022"),
        ('report.terms.area = "woreda"', "report.terms.area", 'gender = "masculine"'),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_key(make_study, more, place, mend):
    with pytest.raises(InputError) as error:
        open_study(make_study(SCENARIOS + more, end=2022), "fr")
    assert error.value.place == place and mend in error.value.mend
