import zipfile

import pytest
from python_calamine import CalamineWorkbook

import demography as dg
from demography.publish.formats import workbook
from demography.publish.report import area_sheets, open_study
from demography.publish.report.building import write_results


def written(path, *arguments):
    write_results(open_study(*arguments), path / "results.xlsx")
    book = CalamineWorkbook.from_path(path / "results.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def cell(rows, labels, column):
    (row,) = (row for row in rows[4:] if row[: len(labels)] == labels)
    return row[rows[3].index(column)]


@pytest.mark.slow
def test_a_projections_cells_are_its_unrounded_results(tmp_path):
    book, result = written(tmp_path, "chad", "fr"), dg.run_study("chad")
    low = {"scenario": "low"}
    expected = {
        ("Indicateurs", "Taux de natalité (‰)"): 1000 * result.indicators(**low)["cbr"],
        ("Groupes d’âge", "Ensemble", "80+"): result.population(ages="80+", **low),
        ("Groupes d’âge", "Femmes", "Tous âges"): result.population(sex="female", **low),
        ("Années d’âge", "Hommes", "7"): result.population(ages="7", sex="male", **low),
        ("Groupes cibles", "Électeurs"): result.population(ages="18+", **low),
        ("Urbain et rural", "Rural", "Femmes", "5–9"): result.population(
            ages="5-9", sex="female", residence="rural", **low
        ),
        ("Zones", "Lac"): result.population(area="Lac", **low),
        ("Zones", "Ensemble"): result.population(**low),
        ("Zones par âge", "Sila", "Femmes", "20–24"): result.population(
            ages="20-24", sex="female", area="Sila", **low
        ),
        ("Zones, indicateurs", "Kanem", "Décès"): result.indicators(area="Kanem", **low)["deaths"],
        ("Zones, groupes cibles", "Lac", "Personnes âgées"): result.population(
            ages="60+", area="Lac", **low
        ),
    }
    for (sheet, *labels), values in expected.items():
        assert cell(book[sheet], ["bas", *labels], 2033) == pytest.approx(values[2033], rel=1e-12)
    assert [row[0] for row in book["Sommaire"][5 : 4 + len(book)]] == list(book)[1:]


@pytest.mark.slow
def test_a_surveys_cells_are_its_results(tmp_path):
    book, result = written(tmp_path, "cameroon"), dg.run_study("cameroon")
    north = {"area": "Nord-Bénoué", "scenario": "adjusted"}
    tfr = ["Nord-Bénoué", "Total fertility (children per woman)"]
    assert cell(book["Indicators"], tfr, "Adjusted") == pytest.approx(result.value("tfr", **north))
    row = ["Nord-Bénoué", "Adjusted", "Females", "0"]
    e0 = result.value("e0_female", **north)
    assert cell(book["Life tables"], row, "Life expectancy (years)") == pytest.approx(e0)
    rate = cell(book["Fertility"], ["Nord-Bénoué", "Observed", "20–24"], "Fertility rate (‰)")
    assert rate == pytest.approx(237)  # as in fertility.csv
    men = result.value("population", sex="male", age="5-9", **north)
    assert cell(book["Population"], [*row[:2], "5–9"], "Males") == pytest.approx(men)


def test_names_are_text_and_never_formulas_or_links(tmp_path, make_study):
    areas = ["=1+1", "@SUM(A1)", "{=A1}", "mailto:a", "<r>x</r>"]
    more = 'target_groups."+A1" = "0-4"\nscenarios."-1+2" = {}\nscenarios.b = {}'
    book = written(tmp_path, make_study(more, title="=2*3", areas=areas, end=2022))
    assert book["Contents"][0][0] == "=2*3"
    assert [row[:2] for row in book["Areas"][4:9]] == [["-1+2", area] for area in areas]
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        parts = [archive.read(name) for name in archive.namelist()]
    assert not any(b"<f>" in part or b"<f " in part or b'"External"' in part for part in parts)


def test_a_table_too_long_for_a_sheet_goes_on_to_others(tmp_path, make_study, monkeypatch):
    study = make_study(areas=["A", "B", "C"], end=2040)
    whole = written(tmp_path, study)["Areas by age"]
    monkeypatch.setattr(workbook, "MOST_ROWS", 40)
    monkeypatch.setattr(area_sheets, "MOST_CELLS", 600)
    book = written(tmp_path, study)
    pieces = [rows for name, rows in book.items() if name.startswith("Areas by age")]
    assert len(pieces) == 3 and pieces[0][1][0].startswith("Selected years")
    assert pieces[0][3][3:] == [2020, 2025, 2030, 2035, 2040]
    assert [row for rows in pieces for row in rows[4:]] == [r[:3] + r[3::5] for r in whole[4:]]
