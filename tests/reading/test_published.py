"""Tables laid out as offices and data banks publish them. All the numbers are made up."""

import csv
import tomllib
from pathlib import Path

import pytest

from demography import InputError, run_study, tidy

FOLDER = Path(__file__).with_name("published")
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines()))
STUDY = """format = 1
kind = "projection"
title = "Example"
base_year = 2021
end_year = 2022
population = {{ file = '{file}'{options} }}
fertility.tfr = 5
mortality = {{ model = "north", e0.male = 55, e0.female = 58 }}"""
SEXES = (("Total", 2), ("Homens", 0), ("Mulheres", 1))
NATIONS, AREAS = {}, {}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_alone_and_in_a_study(case, tmp_path):
    path, options = FOLDER / case["file"], case["options"] and ", " + case["options"]
    (tmp_path / "study.toml").write_text(text := STUDY.format(file=path, options=options), "utf-8")
    given = tomllib.loads(text)["population"]
    if case["refusal"]:
        for read in (lambda: tidy(**given, missing="zero"), lambda: run_study(tmp_path)):
            with pytest.raises(InputError) as caught:
                read()
            assert case["refusal"] in str(caught.value) and "--" not in str(caught.value)
        return
    frame, males, females = tidy(**given), int(case["males"]), int(case["females"])
    assert frame.groupby("sex")["population"].sum().to_dict() == {"male": males, "female": females}
    assert frame["area"].nunique() == int(case["areas"])
    if case["areas"] == "3":
        assert frame["area"][0].startswith("Korvale")
    assert run_study(tmp_path).population()[2021] == pytest.approx(males + females)


def nation(make):
    NATIONS[make.__name__] = make


def areas(make):
    AREAS[make.__name__] = make


def each(c):
    """Each area's name, age label, and males, females and total."""
    return [(name, *row) for a, name in enumerate(c.areas) for row in c.rows(a)]


@nation
def indicators_among_others(c):
    rows = [["Last Updated Date", "2024-06-28"], [], ["Indicator Name", "Code", 2020, 2021]]
    for age, m, f, _ in c.rows():
        rows += [[f"Population ages {age}, male", "A", 1, m]]
        rows += [[f"Population ages {age}, female", "B", 1, f]]
        rows += [[f"Population ages {age}, female (% of female population)", "C", 1.5, 2.5]]
    rows += [["Population, total", "D", 34, c.three()[2]], ["Labor force, female", "E", 7, 8]]
    return [*rows, ["Adults (ages 15+) living with HIV", "F", 3, 4]]


@nation
def a_date_beside_the_title(c):
    return [["Census", "2021-03-01"], *c.simple()]


@nation
def dates_in_words(c):
    labels = [f"De {a} a {a + 4} años" for a in c.starts[:-1]] + ["80 y más años"]
    return [["Edad", "Sexo", "Periodo", "Total"]] + [
        [row[0], sex, f"1 de enero de {year}", row[1 + s] - 2021 + year]
        for row in c.rows(labels=labels)
        for s, sex in enumerate(["Hombres", "Mujeres"])
        for year in (2021, 2020)
    ]


@nation
def dates_across(c):
    head = ["Sex", "Age", "2020-07-01", "2021-07-01"]
    return [head, *([sex, age, 5, count] for _, sex, age, count in c.long({"": range(4)})[1:])]


@nation
def h_and_m_under_a_spanish_heading(c):
    return [["Edad", "H", "M"], *c.simple()[1:]]


@nation
def open_group_in_any_language(c):
    return c.simple([*c.ages[:-1], "80 Jahre und älter"])


@nation
def a_code_for_all_ages(c):
    head = ["SEX", "AGE", "CENSUS2010POP", "POPESTIMATE2020", "POPESTIMATE2021"]
    rows = [*c.rows(labels=c.starts), [999, *c.three()]]
    return [head, *([sex, r[0], 1, 2, r[1 + s]] for s, sex in enumerate("MF") for r in rows)]


@nation
def a_code_for_all_residences(c):
    return [["Milieu", "Sexe", "Age", "Effectif"], *c.long({0: range(4), 1: 0, 2: [1, 2, 3]})[1:]]


@nation
def the_year_of_the_source_beside_that_of_the_count(c):
    return [["Year", "Source Year", "Age", "Male", "Female"]] + [
        [year, 2022 + i % 3, age, m + year - 2021, f]
        for year in (2020, 2021)
        for i, (age, m, f, _) in enumerate(c.rows())
    ]


@nation
def sexes_in_long_titles(c):
    rows = [["Census office"]]
    for s, sex in enumerate(["Male", "Female"]):
        rows += [[f"Table 2.{s}: {sex} resident population of the country by age, 2021"]]
        rows += [["Age", "Number"], *([r[0], r[1 + s]] for r in c.rows()), ["Source: census"]]
    return rows


@nation
def the_country_by_name_beside_urban_and_rural(c):
    parts = zip(c.rows(), c.rows(0), c.rows([1, 2, 3]), strict=True)
    head = [["Age", "Utopia", "", "Urban", "", "Rural"], ["", *"MFMFMF"]]
    return head + [[*t[:3], *u[1:3], *r[1:3]] for t, u, r in parts]


@nation
def residence_and_sex_in_one_label(c):
    return [["Group", "Age", "Population"]] + [
        [f"{place} {sex}s", age, count]
        for place, sex, age, count in c.long({"Urban": 0, "Rural": [1, 2, 3]})[1:]
    ]


@areas
def a_further_dimension_with_its_total(c):
    return [["Provincias", "Nacionalidad", "Sexo", "Edad", "Total"]] + [
        [area, kind, sex, age, part]
        for area, sex, age, count in c.long()[1:]
        for kind, part in (("Extranjeros", 9), ("% Extranjeros", 2), ("TOTAL", count))
    ]


@areas
def a_column_called_area_that_divides_the_areas(c):
    return [["DP", "DPNOM", "Área", "Edad", "Hombres", "Mujeres"]] + [
        [c.areas.index(name), name, place, age, *counts]
        for name, age, m, f, _ in each(c)
        for place, counts in (("Cabecera", (9, 9)), ("Resto", (m - 9, f - 9)), ("Total", (m, f)))
    ]


@areas
def people_among_other_quantities(c):
    return [["Region", "Indicator", "Sex", "Age", "Value"]] + [
        [area, kind, sex, age, value]
        for area, sex, age, count in c.long()[1:]
        for kind, value in (("Deaths", 9), ("Population", count))
    ]


@areas
def labels_repeated_down_the_header(c):
    ages = [f"{a} a {a + 4} anos" for a in c.starts[:-1]] + ["80 anos ou mais"]
    left = ["Unidade da Federação", "Forma de declaração da idade"]
    rows = [["Tabela 1 - População residente"], [*left, "Ano x Sexo x Idade"], [*left, 2021]]
    rows += [[*left, *(x for sex, _ in SEXES for x in [sex, *[""] * 16])], [*left, *ages * 3]]
    for a, name in enumerate(c.areas):
        rows.append([name, "Total", *(c.three(a, i)[s] for _, s in SEXES for i in range(17))])
    return [*rows, ["Fonte: censo"], ["Símbolo", "Significado"], ["-", "Zero absoluto"]]


@areas
def estimates_beside_their_margins(c):
    labels = [f"Total:!!{sex}:!!{age} years" for sex in ("Male", "Female") for age in c.ages]
    head = [f"{kind}!!{label}" for label in labels for kind in ("Estimate", "Margin of Error")]
    return [["Geographic Area Name", *head]] + [
        [name, *(x for count in c.counts[a].ravel().tolist() for x in (count, 57))]
        for a, name in enumerate(c.areas)
    ]


@areas
def areas_in_long_titles(c):
    rows = []
    for a, name in enumerate(c.areas):
        rows += [[f"Cuadro 2.{a}. Población por sexo y grupos de edad de {name} en 2021"]]
        rows += [["Edad", "Varones", "Mujeres", "Ambos sexos"], *c.rows(a), ["Fuente: censo"]]
    return rows


@areas
def levels_in_any_order(c):
    a, b, d, e = c.areas
    rows = [(a, "District", 0), ("West", "Region", [0, 2]), (b, "District", 1), (d, "District", 2)]
    rows += [("East", "Region", [1, 3]), (e, "District", 3)]
    return [["Name", "Geography", "Age", "Male", "Female", "Total"]] + [
        [name, level, *row] for name, level, k in rows for row in c.rows(k)
    ]


@areas
def area_and_sex_in_one_label(c):
    return [["Group", "Age", "Population"]] + [
        [f"{area}, {sex}", age, count] for area, sex, age, count in c.long()[1:]
    ]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("name", NATIONS | AREAS)
def test_layouts(name, kind, census, save, reads):
    expected = census.nation() if name in NATIONS else census.frame()
    reads(save((NATIONS | AREAS)[name](census), kind), expected, year=2021)


def test_labels_packed_in_one_cell(census, save, reads):
    codes = ["Y_LT5", *(f"Y{age}" for age in census.ages[1:-1]), "Y_OPEN"]
    lines = [
        f"A,{sex},{row[0]},UT\t: \t{row[1 + s]} p"
        for s, sex in enumerate("MF")
        for row in census.rows(labels=codes)
    ]
    path = save("\n".join(["freq,sex,age,geo\\TIME_PERIOD\t2020 \t2021 ", *lines]))
    reads(path, census.frame({"UT": range(4)}), year=2021)


@pytest.mark.parametrize("options", [{}, {"delimiter": "space"}])
def test_text_aligned_by_spaces(options, census, save, reads, refuses):
    labels = [f"{a} à {a + 4} ans" for a in census.starts[:-1]] + ["80 ans et plus"]
    lines = ["Tableau 3 : Population, par âge", "Groupe d'âges       Hommes    Femmes", "-" * 36]
    lines += [f"{a:<16}{m:>10_}{f:>10_}".replace("_", " ") for a, m, f in census.simple(labels)[1:]]
    reads(save("\n".join(lines)), census.nation(), **options)
    plain = "\n".join(" ".join(map(str, row)) for row in census.simple())
    reads(save(plain), census.nation(), **options)
    refuses(save("Age Male Female\n0-4 1 200 1 150\n5+ 2 900 2 950"), "space", **options)


def test_a_space_after_each_comma(census, save, reads):
    reads(save("\n".join(", ".join(map(str, row)) for row in census.long())), census.frame())


def one_sex(c, s, a=range(4)):
    return [["Age", "Number"], *([row[0], row[1 + s]] for row in c.rows(a))]


@pytest.mark.parametrize("options", [{}, {"sheet": "T1 - Femmes"}, {"sheet": [2, 3]}])
def test_a_sheet_for_each_sex(options, census, save, reads, refuses):
    book = {"Notes": [["Read me"]], "T1 - Hommes": one_sex(census, 0)}
    book["T1 - Femmes"] = one_sex(census, 1)
    assert "read together" in reads(save(book, "xlsx"), census.nation(), **options)
    reads(save(book, "xlsx"), census.nation()[:17], sheet=2, sex="male")
    refuses(save(book, "xlsx"), "no females", sheet=2, sex="female")
    book["T1 - Femmes"][3][1] = -4
    refuses(save(book, "xlsx"), 'sheet "T1 - Femmes", cell B4', **options)


def test_a_sheet_for_each_year_or_area(census, save, reads, refuses):
    head = ["Age", "Male", "Female", "Total"]
    path = save({"2009": [head, *census.rows(0)], "2021": [head, *census.rows()]}, "xlsx")
    refuses(path, "--year 2021")
    reads(path, census.nation(), year=2021)
    path = save({name: [head, *census.rows(a)] for a, name in enumerate(census.areas)}, "xlsx")
    refuses(path, "Several sheets")
    reads(path, census.frame(), sheet=census.areas)


def test_columns_of_numbers_are_never_guessed_between(census, save, refuses):
    rows = [[sex, age, n, n // 50] for _, sex, age, n in census.long({"": range(4)})[1:]]
    for headings in (["pop2", "morts"], ["pop1", "pop2"], ["Count A", "Count B"]):
        refuses(save([["Sex", "Age", *headings], *rows]), "could each")
    wider = [[*row, 7 + i] for i, row in enumerate(rows)]
    refuses(save([["Sex", "Age", "exposed", "moved", "deaths"], *wider]), "could each")


def test_areas_across_are_told_from_quantities_and_sexes(census, save, reads, refuses):
    rows = [[sex, age, n, n // 50] for _, sex, age, n in census.long({"": range(4)})[1:]]
    refuses(save([["Sex", "Age", "expo", "dth"], *rows]), "could each", "write Area")
    frame = tidy(save([["", "", "Area"], ["Sex", "Age", "Big", "Small"], *rows]))
    assert list(frame["area"].unique()) == ["Big", "Small"]
    rows = [[*a[:3], *b[1:3]] for a, b in zip(census.rows(0), census.rows(1), strict=True)]
    path = save([["Age", "Man", "", "Port"], ["", *"MFMF"], *rows])
    reads(path, census.frame({"Man": 0, "Port": 1}))
    refuses(save([["Age", "North", "", "Mean Valley"], ["", *"MFMF"], *rows]), "could each")


def test_stacked_tables_whose_headers_differ(census, save, reads):
    rows = [["North"], ["Age", "Male", "Female", "Total"], *census.rows(0), ["South"]]
    rows += [["Age group", "Males", "Females", "Both sexes"], *census.rows(1)]
    reads(save(rows), census.frame({"North": 0, "South": 1}))


def test_parts_with_no_total_are_added_on_request(census, save, reads, refuses):
    rows = [["Region", "Marital", "Sex", "Age", "Population"]] + [
        [area, kind, sex, age, part]
        for area, sex, age, count in census.long()[1:]
        for kind, part in (("single", 9), ("married", count - 9))
    ]
    refuses(save(rows), '--columns "residence=B"')
    reads(save(rows), census.frame(), columns={"residence": "B"})


def test_one_area_of_several_keeps_its_name(census, save, reads):
    rows = [[*a[:3], *b[1:3]] for a, b in zip(census.rows(0), census.rows(1), strict=True)]
    path = save([["Age", "North", "", "South"], ["", *"MFMF"], *rows])
    reads(path, census.frame({"South": 1}), columns={"male": "D", "female": "E"})
    reads(path, census.frame({"South": 1}), columns={"population": "South"})
    reads(save(census.long()), census.frame({"Lac": 3}), where={"area": "lac"})


def test_a_lone_age_is_no_population(save, refuses):
    refuses(save("Age,Male,Female\n0,910,890"), "only at age 0")
    refuses(save("Year,Age,M,F\n2020,0,9,8\n2019,1,7,6"), "only at age 0", year=2020)


def test_years_of_birth_under_any_heading(census, save, reads):
    rows = [[2020 - row[0], *row] for row in census.simple(census.starts)[1:]]
    reads(save([["Year", "Age", "Male", "Female"], *rows]), census.nation(), year=2020)


def test_notices_of_what_may_not_be_people(census, save, reads):
    assert "deaths" in reads(save([["Deaths by age"], *census.simple()]), census.nation())
    rows = [[age, m / 100 + 0.003, f / 100 + 0.007] for age, m, f, _ in census.rows()]
    assert "thousands" in tidy(save([["Age", "M", "F"], *rows])).attrs["notices"][0]
