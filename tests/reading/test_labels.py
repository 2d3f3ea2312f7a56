"""Labels under or amid their rows, units, categories, and marks on numbers."""

import pytest
import xlsxwriter

from demography import InputError, tidy

HEAD = ["Âge", "Hommes", "Femmes"]
AREAS = {"Nord": 0, "Sud": 1, "Est": 2}


def body(census, area=(0, 1, 2, 3)):
    return [row[:3] for row in census.rows(area)]


def across(census, headings):
    top = ["Âge", *(cell for name in headings for cell in (name, ""))]
    parts = [body(census, area) for area in headings.values()]
    rows = [[age, *(n for part in parts for n in part[i][1:])] for i, age in enumerate(census.ages)]
    return [top, ["", *"HF" * len(headings)], *rows]


@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize(
    "text, scale",
    [
        *(
            (text, 1000)
            for text in (
                "Unité : milliers", "Unité : millier", "Unit: thousands",
                "Unidades: Miles Personas",
                "Unidade: milhares", "Mil pessoas", "População (Mil pessoas)", "Population (1 000)",
                "Unit: 1000 persons", "Milliers d'habitants", "Thousands of persons",
            )
        ),
        ("Unidad: millones", 1_000_000),
    ],
)  # fmt: skip
def test_a_declared_unit(text, scale, above, census, save, reads, refuses):
    path = save([[text], *census.simple()] if above else [*census.simple(), [text]])
    refuses(path, f"--scale {scale} ")
    frame = census.nation()
    reads(path, frame.assign(population=frame["population"] * scale), scale=scale)


@pytest.mark.parametrize(
    "text",
    [
        "Note : municípios de mais de 20 mil habitantes",
        "Note : taux pour 1 000 habitants",
        "Note : des milliers de personnes ont été omises",
        "Note : échantillon (1 000 000)",
    ],
)
def test_words_that_declare_no_unit(text, census, save, reads):
    reads(save([*census.simple(), [text]]), census.nation())


@pytest.mark.parametrize("title, base", [("Pour 10 000 habitants", 10_000), ("Per mille", 1000)])
def test_whole_numbers_that_are_shares(title, base, census, save, refuses):
    size = census.three()[2] / base
    rows = [HEAD, *([a, round(m / size), round(f / size)] for a, m, f in body(census))]
    refuses(save([[title], *rows]), f"add up to {base}")
    assert tidy(save(rows))["population"].sum() == sum(m + f for _, m, f in rows[1:])


@pytest.mark.parametrize("title", [[], ["Cameroun"]])
@pytest.mark.parametrize("label", ["Total {}", "{}"])
@pytest.mark.parametrize("headers", [True, False])
def test_named_totals_under_their_tables(headers, label, title, census, save, reads):
    rows = [title, HEAD]
    for name, area in AREAS.items():
        rows += [*body(census, area), [label.format(name), *census.three(area)[:2]]]
        rows += [[], HEAD] if headers and name != "Est" else []
    reads(save([*rows, ["Total", *census.three([0, 1, 2])[:2]]]), census.frame(AREAS))


@pytest.mark.parametrize("title", [[], ["Cameroun"]])
@pytest.mark.parametrize(
    "caption, named", [("Tableau {} : Population de la région {}", "{}"), ("Zone {1}", "Zone {}")]
)
def test_captions_under_their_tables(caption, named, title, census, save, reads):
    rows = [title]
    for name, area in AREAS.items():
        rows += [HEAD, *body(census, area), [caption.format(area + 1, name)], []]
    reads(save(rows), census.frame({named.format(name): a for name, a in AREAS.items()}))


def test_a_closing_remark_is_no_caption(census, save, reads):
    areas, rows = {"Capitale": 0, "Zone Nord": 1, "Zone Sud": 2}, []
    for name, area in areas.items():
        rows += [[name], HEAD, *body(census, area)]
    reads(save([*rows, ["Zone Sud hors nomades"]]), census.frame(areas))


def test_the_towns_of_one_area_in_a_table_of_their_own(census, save, reads):
    rows = []
    for name, area in {"Nord": 0, "Sud": [1, 3], "Sud, milieu urbain": 3}.items():
        rows += [[f"Tableau : {name}"], HEAD, *body(census, area)]
    reads(save(rows), census.frame({"Nord": 0, "Sud": [1, 3]}))


def test_no_range_is_offered_that_keeps_one_region(census, save):
    rows = [["Par région"], HEAD, *body(census, 0), ["Par région"], HEAD]
    with pytest.raises(InputError, match="write each one's name") as caught:
        tidy(save(rows + body(census, 1)))
    assert "--cells" not in str(caught.value)


@pytest.mark.parametrize("height", [1, 8, 16])
def test_a_label_at_any_height_beside_its_ages(height, census, save, reads):
    rows = [
        [name * (i == height), *row]
        for name, area in AREAS.items()
        for i, row in enumerate(body(census, area))
    ]
    reads(save([["Région", *HEAD], *rows]), census.frame(AREAS))


@pytest.mark.parametrize(
    "one, other", [("Célibataires", "Marié(e)s"), ("Cabecera", "Centros poblados y rural disperso")]
)
def test_categories_are_not_areas(one, other, census, save, reads, refuses):
    parts = {one: [0, 1], other: [2, 3]}
    reads(save(across(census, {"Total": range(4)} | parts)), census.nation())
    refuses(path := save(across(census, parts)), "kinds of people", "--totals")
    reads(path, census.nation(), totals="ignore")


def test_categories_down_a_column(census, save, reads, refuses):
    parts = {"Célibataire": [0, 1], "Marié": [2, 3]}
    rows = [[name, *row] for name, part in parts.items() for row in body(census, part)]
    refuses(path := save([["État matrimonial", *HEAD], *rows]), "residence=A")
    reads(path, census.nation(), columns={"residence": "A"})


def test_rural_in_the_name_of_an_area(census, save, reads):
    areas = {"Butare": 0, "Kigali Rural": 1, "Gitarama": 2}
    assert "sum" not in reads(save(across(census, areas)), census.frame(areas))


def test_every_variant_is_named_and_the_middle_one_offered(census, save, refuses):
    variants = {"Hypothèse basse": 3, "Hypothèse moyenne": 1, "Hypothèse haute": 0}
    refuses(save(across(census, variants)), *variants, "population=Hypothèse moyenne")


@pytest.mark.parametrize("mark", ["¹", " (2)", "*", " [a]"])
def test_a_footnote_mark_on_a_number(mark, census, save, reads):
    rows = census.simple()
    rows[4][1] = f"{rows[4][1]}{mark}"
    assert rows[4][1] in reads(save(rows), census.nation())


def test_males_negative_for_a_pyramid(census, save, reads, refuses):
    rows = [HEAD, *([age, -m, f] for age, m, f in body(census))]
    assert "pyramid" in reads(save(rows), census.nation())
    rows[3][2] *= -1
    refuses(save(rows), "is negative")


def test_counts_rounded_to_hundreds(census, save, refuses):
    rows = [[age, *(round(n, -2) for n in counts)] for age, *counts in census.rows()]
    assert any(m + f != total for _, m, f, total in rows)
    frame = tidy(save([[*HEAD, "Total"], *rows]))
    assert list(frame["population"]) == [row[s] for s in (1, 2) for row in rows]
    rows[0][3] += 300
    refuses(save([[*HEAD, "Total"], *rows]), "cell D2")


def test_points_in_a_table_of_persons(census, save, reads, refuses):
    rows = [[age, f"{m / 1000:.3f}", f"{f / 1000:.3f}"] for age, m, f in body(census)]
    refuses(save([HEAD, *rows]), "is ambiguous")
    reads(save([["Unidades: Personas"], HEAD, *rows]), census.nation())


def test_m_beside_h_in_portuguese(census, save, reads):
    reads(save([["Grupo etário", "H", "M"], *body(census)]), census.nation())


def test_ages_indented_by_dots(census, save):
    plain = [HEAD, *body(census)]
    dotted = [HEAD, *([f".{age}", *counts] for age, *counts in plain[1:])]
    assert tidy(save(dotted)).equals(tidy(save(plain)))


def test_a_section_of_persons_after_those_of_the_sexes(census, save):
    rows, sections = body(census), {"MALES": [1], "FEMALES": [2], "PERSONS": [1, 2]}
    stacked = [["Age", "Population"]]
    for name, sexes in sections.items():
        stacked += [[name, ""], *([row[0], sum(row[k] for k in sexes)] for row in rows)]
    assert tidy(save(stacked)).equals(tidy(save([HEAD, *rows])))


def test_areas_that_go_by_codes_are_offered_their_names(census, save):
    rows = [[n + 1, name, *row] for name, n in AREAS.items() for row in body(census, n)]
    path = save([["State", "Name", *HEAD], *rows])
    assert 'columns.area = "B"' in " ".join(tidy(path).attrs["notices"])
    assert list(tidy(path, columns={"area": "B"}).area.unique()) == [*AREAS]


def test_the_uns_files_are_in_thousands(census, save, reads, refuses):
    rows = [[age, men / 1000, women / 1000] for age, men, women in body(census)]
    path = save([["AgeGrp", "PopMale", "PopFemale"], *rows])
    refuses(path, "in thousands", "--scale 1000")
    reads(path, census.nation(), scale=1000)


def test_a_unit_that_only_the_second_sheet_declares(census, tmp_path):
    path = tmp_path / "sexes.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for k, (name, title) in enumerate(
            {"Males": "Census", "Females": "Unit: thousands"}.items()
        ):
            sheet = book.add_worksheet(name)
            rows = [[title], ["Age", "Population"], *([row[0], row[1 + k]] for row in body(census))]
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    with pytest.raises(InputError, match='"Females".*not single persons'):
        tidy(path)
