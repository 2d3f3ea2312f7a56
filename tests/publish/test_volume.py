"""A report's PDF: its front matter, its full sheets, and names of any script and length."""

import re
import warnings
from types import SimpleNamespace

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given
from hypothesis import strategies as st
from pypdfium2 import PdfDocument

from demography import publish as pub
from demography.publish.chapters.contents import Book, Cover
from demography.publish.formats import fonts
from demography.publish.formats.pdf import build_pdf
from demography.publish.formats.pdf.tables import set_table
from demography.publish.formats.pdf.text import settable
from tests.publish.test_pdf import gaps

LONG = "Wxyz" * 60
ADDRESS = f"https://a.example/downloads?folder=Standard%20Projections&key={'abc123' * 20}"


def prose(lines):
    return "<p>A line of the text, which is nearly as long as the sheet is wide.</p>" * lines


def caption(number, words):
    return f'<span class="caption-number">{number} </span><span class="caption-text">{words}</span>'


def table(number, rows, name="row"):
    body = "".join(f"<tr><th>{name}{n}</th><td>{n}</td></tr>" for n in range(rows))
    return (
        f'<figure class="exhibit-table">{caption(f"Table {number}", "Counts")}'
        f'<div class="table-box"><table><thead><tr><th>Name</th><th>{name}</th></tr></thead>'
        f"<tbody>{body}</tbody></table></div><!--end--></figure>"
    )


def figure(number):
    words = caption(f"Figure {number}", "Chart")
    return (
        f'<figure><img src="_images/a.svg" height="450"><figcaption>{words}</figcaption></figure>'
    )


def profile(name, lines):
    return f'<section><h2>{name}</h2><div class="new-page"></div>{prose(lines)}</section>'


def volume(folder, chapters, title="Volume", label="", cover=None):
    """Set these chapters, after a short foreword, and give the book."""
    (folder / "_images").mkdir()
    (folder / "_images" / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="400pt" height="300pt">'
        f'<text y="20" font-family="DejaVu Sans">{label}</text></svg>',
        encoding="utf-8",
    )
    pages = {"index": f"<h1>Volume</h1>{prose(9)}", "foreword": f"<h1>Foreword</h1>{prose(2)}"}
    for place, body in enumerate(chapters, 1):
        pages[f"c{place}"] = f'<h1><span class="section-number">{place}. </span>Chapter</h1>{body}'
    for name, body in pages.items():
        page = f'<article class="bd-article"><section>{body}</section></article>'
        (folder / f"{name}.html").write_text(page, encoding="utf-8")
    cover = cover or Cover(["Republic", "Office"], None, "May 2030", "Office (2030). Volume.")
    parts = {"": list(pages)[2:]}
    book = Book(title, "index", parts, folder, cover=cover, preliminaries=["foreword"])
    build_pdf(book, folder, folder / "out.pdf")
    return book


@pytest.fixture(scope="module")
def specimen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("volume")
    chapters = [
        prose(33),  # a few lines more than a sheet
        prose(1) + figure("2.1") + table("2.1", 18) + table("2.2", 70),
        prose(2) + profile("North", 20) + profile("South", 37),
        table("4.1", 40) + prose(1),
    ]
    volume(folder, chapters)
    return folder / "out.pdf"


def test_the_front_matter_is_in_order(specimen, pdf_pages):
    title, *rest = pdf_pages(specimen)
    assert title.split() == ["Republic", "Office", "Volume", "May", "2030"]
    order = "Contents", "List of tables", "List of figures", "Foreword", "About this report"
    assert rest[0].startswith("How to cite this report: Office (2030). Volume.")
    assert tuple(re.findall(f"(?m)^({'|'.join(order)})$", "\n".join(rest))) == order


def test_the_lists_give_the_page_on_which_each_exhibit_begins(specimen, pdf_pages):
    sheets = pdf_pages(specimen)
    listed = re.findall(r"(?m)^(\w+ \d\.\d) (\w+)[ .]+(\d+)$", "\n".join(sheets[:3]))
    assert [entry[0] for entry in listed] == ["Table 2.1", "Table 2.2", "Table 4.1", "Figure 2.1"]
    for number, words, page in listed:
        sheet = next(text for text in sheets if re.search(f"(?m)^{number} {words}$", text))
        assert sheet.split()[-1] == page


def test_a_figure_stays_below_its_chapters_title(specimen, pdf_pages):
    text = "\n".join(pdf_pages(specimen))
    assert text.index("\n2\nChapter") < text.index("Figure 2.1 Chart\n")


def test_each_profile_has_one_sheet_even_if_a_little_too_long(specimen, pdf_pages):
    sheets = {text.split("\n")[1]: text.count("A line") for text in pdf_pages(specimen)}
    assert (sheets["North"], sheets["South"]) == (20, 37)
    assert max(gaps(specimen)[1:]) < 0.75


@pytest.mark.parametrize("ending", [prose(33), table("1.1", 45)], ids=["prose", "table"])
def test_a_volume_does_not_end_on_a_nearly_empty_sheet(tmp_path, ending):
    volume(tmp_path, [ending])
    assert max(gaps(tmp_path / "out.pdf")[1:]) < 0.75


@pytest.fixture(scope="module")
def crowded(tmp_path_factory, pdf_pages):
    """The sheets of chapters whose figure does not fit where it is written."""
    folder = tmp_path_factory.mktemp("crowded")
    own = figure("3.1").replace("<figure>", '<figure id="fig-text-data-1">')
    chapters = [
        prose(22) + figure("1.1") + table("1.1", 60),
        prose(22) + figure("2.1").replace("450", "600") + table("2.1", 24),
        prose(22) + own + f"<p>After the picture: {ADDRESS}</p>",
        prose(40),
    ]
    volume(folder, [chapter + profile("North", 1) for chapter in chapters])
    return pdf_pages(folder / "out.pdf")


def test_no_figure_stands_between_the_pieces_of_a_table(crowded):
    cut = [sheet for sheet in crowded if "(continued)" in sheet]
    assert cut and not any("Figure" in sheet for sheet in cut)


def test_an_authors_picture_keeps_its_place_and_an_address_its_letters(crowded):
    sheet = next(sheet for sheet in crowded if "After the picture" in sheet)
    assert "Figure 3.1" in sheet.partition("After the picture")[0]
    assert ADDRESS in "".join(sheet.split())


@pytest.mark.parametrize("address", [ADDRESS, "first.surname@statistics.example", "10.1234/" * 4])
def test_an_address_has_no_marks(address):
    assert settable(f"({address}) {LONG}") == f"({address}) {settable(LONG)}"


def test_the_foreword_opens_a_sheet(specimen, pdf_pages):
    sheet = next(sheet for sheet in pdf_pages(specimen) if sheet.startswith("Foreword\n"))
    assert "About this report" in sheet


def test_labels_are_repeated_in_every_group_or_none_and_a_short_one_has_room():
    cells = [("Amhara North", 12), ("South", 3)]
    rows = "".join(
        f'<tr class="{"opens" * (not n)}"><th class="{"repeat" * bool(n)}">{name}</th>'
        f"<th>{'Long name ' * 9}</th>{'<td>1,000,000</td>' * 4}</tr>"
        for name, count in cells
        for n in range(count)
    )
    code = set_table(BeautifulSoup(f"<table><tbody>{rows}</tbody></table>", "html.parser"))
    assert [code.count(f'again("{name}")') for name, _ in cells] == [11, 2]
    assert float(re.findall(r"widths: \(([\d.]+)", code)[0]) > 7.1  # the name and its margins


def test_nothing_runs_into_the_margins(tmp_path):
    body = f"<p>{LONG}</p>{table('1.1', 9, LONG)}{profile(LONG, 3)}"
    volume(tmp_path, [body], LONG, cover=Cover([LONG] * 3, None, LONG, LONG))
    with PdfDocument(tmp_path / "out.pdf") as sheets:
        texts = [sheet.get_textpage() for sheet in sheets]
        boxes = [text.get_rect(n) for text in texts for n in range(text.count_rects())]
        assert re.sub(r"\W", "", texts[0].get_text_range()) == LONG * 5
    left, foot, right, top = zip(*boxes, strict=True)
    assert min(left) > 72 and max(right) < 524 and min(foot) > 30 and max(top) < 825


@pytest.mark.parametrize(
    ("chart", "name"),
    [(pub.bars, "北京" * 40), (lambda frame: pub.lines(frame.T), LONG), (pub.strips, "Long " * 40)],
    ids=["bars", "legend", "strips"],
)
def test_a_long_name_leaves_a_chart_its_room(chart, name):
    ax = chart(pd.DataFrame({0: [1, 2], 1: [2, 4]}, [name, "Short"]))
    pub.figure(ax, "long", "Long", alt="Long")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        ax.figure.draw_without_rendering()
        words = ax.figure.get_tightbbox()
    assert words.x0 > -0.1 and words.x1 < 6.1 and ax.get_position().width > 0.25


@given(st.text("aW -.1شمَߞमध्北", max_size=60))
def test_only_invisible_marks_are_added(text):
    assert re.sub("[\u200b\u200e]", "", settable(text)) == text
    assert not re.search("[\u200b\u200e][\u064e\u094d]", settable(f"a{text}".replace(" ", "")))


def test_without_a_font_a_note_names_the_words_and_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    ours = "شمال ⵜⴰⵎⴰⵣⵉⵖⵜ ߒߞߏ Ɓaŋɗi Ọ̀ṣun"
    book = volume(tmp_path, [f"<p>{ours} (ኦሮሚያ), मध्य</p>{figure('1.1')}"], label="北京")
    (note,) = fonts.font_notes(book, tmp_path)
    assert "of ኦሮሚያ, मध्य, 北京, so" in note
    assert "Install Noto Sans CJK, Noto Sans Devanagari, Noto Sans Ethiopic (" in note


def test_a_font_of_the_system_is_chosen_by_its_glyphs(tmp_path, monkeypatch):
    installed = []
    for family, letters in {"Other": "北", "Fitting": "ኦሮ", "Last Resort": "ኦሮ北"}.items():
        maker, pen = FontBuilder(1000), TTGlyphPen(None)
        pen.moveTo((0, 0)), pen.lineTo((300, 600)), pen.lineTo((600, 0)), pen.closePath()
        maker.setupGlyphOrder(names := [".notdef", *(f"g{ord(letter)}" for letter in letters)])
        maker.setupCharacterMap({int(name[1:]): name for name in names[1:]})
        maker.setupGlyf(dict.fromkeys(names, pen.glyph()))
        maker.setupHorizontalMetrics(dict.fromkeys(names, (600, 0)))
        maker.setupHorizontalHeader(ascent=800, descent=-200)
        maker.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
        maker.setupOS2(), maker.setupPost(), maker.save(path := tmp_path / f"{family}.ttf")
        info = {"family": family, "path": path, "index": 0, "style": "normal", "weight": 400}
        installed.append(SimpleNamespace(**info))
    monkeypatch.setattr(fonts, "_installed", lambda: installed)
    book = volume(tmp_path, [figure("1.1")], label="In ኦሮ")
    assert fonts.font_notes(book, tmp_path) == []
    pdf = (tmp_path / "out.pdf").read_bytes()
    with PdfDocument(pdf) as sheets:
        assert "ኦሮ" in sheets[len(sheets) - 1].get_textpage().get_text_range()
    assert fonts._choice("In ኦሮ")[0] == {"Fitting": "ሮኦ"}
