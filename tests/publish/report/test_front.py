"""A report's cover, logo and acronyms, and the day to which its populations refer."""

from io import BytesIO

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from typer.testing import CliRunner

from demography import InputError, load_study
from demography.cli import app
from demography.publish import set_language
from demography.publish.chapters.acronyms import with_acronyms
from demography.publish.chapters.contents import Book, Cover
from demography.publish.report.front import cover, logo, with_front_matter

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 10">{}</svg>'


@pytest.mark.parametrize(
    ("keys", "citation"),
    [
        ("", "Title. Projections."),
        ("date = 2030", "Title. Projections. 2030."),
        ('office = "NBS"\ncountry = "Land"', "NBS. Title. Projections. Land."),
        (
            'author = "Ali, B."\noffice = "NBS"\ncountry = "Land"\ndate = 2030-05-01',
            "Ali, B. (2030). Title. Projections. NBS, Land.",
        ),
    ],
)
def test_a_citation_has_only_what_the_study_gives(make_study, keys, citation):
    study = load_study(make_study(f"[report]\n{keys}"))
    assert cover(study, "Title", "Projections").citation == citation


def test_the_cover_is_in_the_reports_language_and_stays_text(make_study, tmp_path):
    keys = 'country = "Land"\noffice = "<b>NBS"\ndate = 2030-05-01\nfr.Land = "Pays"'
    study = load_study(make_study(f"[report]\n{keys}"))
    set_language("fr")
    book = with_front_matter(Book("Titre", "index", {}, author="<b>NBS"), study, tmp_path)
    assert (book.cover.heads, book.cover.date) == (["Pays", "<b>NBS"], "1er mai 2030")
    assert book.author == ""
    assert "Pays<br>&#60;b&#62;NBS<br>1er mai 2030" in book.notices["index"]
    assert "&#60;b&#62;NBS (2030). Titre. Pays." in book.notices["index"]


@pytest.mark.parametrize(("name", "kind"), [("a.png", "png"), ("a.JPG", "jpeg"), ("b.png", "jpeg")])
def test_a_logo_keeps_its_shape_whatever_its_format(make_study, name, kind):
    folder = make_study(f'report.logo = "{name}"')
    Image.new("RGB", (30, 60), "red").save(folder / name, kind)
    drawn = Image.open(BytesIO(logo(load_study(folder))))
    assert (drawn.format, drawn.size) == ("PNG", (300, 600))
    assert drawn.getpixel((150, 300))[0] > 250


def test_a_logo_is_an_input(make_study, tmp_path):
    folder = make_study('report.logo = "a.svg"')
    (folder / "a.svg").write_text(SVG.format('<rect width="40" height="10"/>'))
    book = with_front_matter(Book("Title", "index", {}), load_study(folder), tmp_path)
    assert Image.open(book.cover.logo).size == (1200, 300)
    assert book.inputs == [folder / "a.svg"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("none.png", "no file"),
        ("../a.png", "outside"),
        ("population.csv", "not a PNG"),
        ("damaged.png", "cannot be drawn"),
        ("linked.svg", "cannot be drawn"),
    ],
)
def test_a_faulty_logo_is_refused(make_study, tmp_path, name, words):
    folder = make_study(f'report.logo = "{name}"')
    Image.new("RGB", (9, 9)).save(other := tmp_path / "other.png")
    (folder / "damaged.png").write_bytes(other.read_bytes()[:40])
    (folder / "linked.svg").write_text(SVG.format(f'<image href="{other.as_posix()}"/>'))
    with pytest.raises(InputError, match=words) as refusal:
        logo(load_study(folder))
    assert refusal.value.place == "report.logo"


def test_check_refuses_a_missing_logo(make_study):
    done = CliRunner().invoke(app, ["check", str(make_study('report.logo = "none.png"'))])
    assert done.exit_code == 1 and "can be used" not in done.output


@pytest.mark.parametrize(
    ("text", "language", "own", "listed"),
    [
        ("HIV/AIDS and UNICEF ![](data:image/png;base64,a/UN+b)", "en", {}, ["AIDS", "HIV"]),
        ("The P/F ratio", "en", {"NBS": "a | b", "P/F": "Ours"}, ["NBS", "P/F"]),
        ("Le VIH et UN cas", "fr", {"ÉDS": "Enquête"}, ["ÉDS", "VIH"]),
        ("SHA-256", "en", {}, []),
    ],
)
def test_only_the_acronyms_that_are_used_are_added(tmp_path, text, language, own, listed):
    pages = {"index": new_notebook(cells=[new_markdown_cell(text), new_code_cell("TFR = 1")])}
    book = Book("Title", "index", {}, tmp_path, language=language, cover=Cover(), acronyms=own)
    book = with_acronyms(book, pages)
    rows = [row for page in book.preliminaries for row in book.sources[page].open(encoding="utf-8")]
    assert [row.split(" | ")[0][2:] for row in rows[4:]] == listed
    assert all(row.count("|") == 3 for row in rows[2:])


@pytest.mark.parametrize(
    ("title", "compared", "day"),
    [
        ("Land (from Spectrum, populations at 31 December)", False, "31 December"),
        ("Renamed", True, "31 December"),
        ("Migrants come last", False, "1 July"),
    ],
)
def test_an_import_in_calendar_years_has_its_own_day(make_study, read_report, title, compared, day):
    more = 'migration = { net.male = 5, net.female = 5, timing = "end" }\n'
    more += 'compare."Spectrum 6.2, as saved" = "s.csv"' * compared
    folder = make_study(more, title=title, end=2022)
    (folder / "s.csv").write_text("year,population\n2020,1300000\n2022,1400000")
    assert f"Populations are those of {day}." in read_report(folder, only="index").text


@pytest.mark.parametrize(
    ("title", "subtitle", "left"),
    [
        ("Population projections for a land, 2025-2050", "Population projections", ""),
        ("Population Projections for a land", "Population projections, 2025-2050", "2025-2050"),
        ("Population projections", "Population projections. Edited copy.", "Edited copy."),
        ("A land", "Population projections, 2025-2050", "Population projections, 2025-2050"),
    ],
)
def test_the_subtitle_does_not_repeat_the_title(make_study, tmp_path, title, subtitle, left):
    book = Book(title, "index", {}, subtitle=subtitle)
    book = with_front_matter(book, load_study(make_study("")), tmp_path)
    assert book.subtitle == left and "Edited" not in book.cover.citation
