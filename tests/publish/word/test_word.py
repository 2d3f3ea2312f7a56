"""The Word file as a document that can be edited: its styles, fields, tables and pages."""

import io
import re
from html import escape
from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from matplotlib.font_manager import findfont
from PIL import Image, ImageFont

from demography.publish.chapters.contents import Book
from demography.publish.exhibits.tables import _html
from demography.publish.formats.printable import printable
from demography.publish.formats.word import build_word
from demography.publish.formats.word.markup import paragraph, part, run
from demography.publish.formats.word.pages import Block, Paper, laid_out
from tests.publish.word.reading import W, Word, find, rows, text, values

ODD = '<w:p/> & "q" \\ {PAGE} \x0b\x1f ሰላም 北京 شمال دارفور'


def heading(number, words, depth=1):
    return f'<h{depth}><span class="section-number">{number}. </span>{words}</h{depth}>'


def caption(number, words):
    number = f'<span class="caption-number">{number} </span>'
    return f'<figcaption><p>{number}<span class="caption-text">{words}</span></p>'


def table(number, frame):
    box = f'<div class="table-box">{_html(frame, 0, {})}</div><!--end-->'
    return (
        f'<figure id="t{number}">{caption(f"Table {number}", "People")}</figcaption>{box}'
        '<div class="legend"><p>Source</p></div></figure>'
    )


def people(length, years):
    columns = pd.MultiIndex.from_product([range(2020, 2020 + years), ["Males", "Females"]])
    counts = np.random.default_rng(length).integers(1e6, 1e8, (length, 2 * years))
    return pd.DataFrame(counts, pd.Index([f"Area {n}" for n in range(length)], name="A"), columns)


PROSE = rf"""
<p>See <a href="page2.html#t2.1"><span class="std-numref">table 2.1</span></a>,
<a href="page2.html"><span class="doc">the next</span></a> and <a href='https://a.example/"x'>this</a>
<a href="file:secret.html">not that</a>.<a class="footnote-reference" href="#n">1</a>
<strong>Bold <em>both</em></strong> <span class="math">\(e_0\)</span></p>
<aside class="footnote" id="n"><p>A <em>note</em>.</p></aside>
<div class="math" id="eq"><span class="eqno">(1.1)</span>\[\frac{{a}}{{b}}\]</div>
<ol start="3"><li><p>Third</p><ul><li>Inner</li></ul></li></ol><ol><li>First</li></ol>
<div class="admonition"><p class="admonition-title">Note</p><p>{escape(ODD)}</p></div>
<figure id="f"><img src="chart.svg" alt="It &quot;rises&quot;.">{caption("Figure 1.1", "Chart")}
<div class="legend"><p>Drawn</p></div></figcaption></figure>
<table><thead><tr><th><p>Term</p></th></tr></thead><tbody><tr><td><p><em>x</em></p></td></tr></tbody>
</table>"""


@pytest.fixture(scope="module")
def word(written):
    profile = f'<section>{heading("3.1", "North", 2)}<div class="new-page"></div></section>'
    return written(
        "<h1>Front</h1><p>Short.</p>",
        heading(1, "One") + PROSE + table("1.1", people(3, 2)) + table("1.2", people(4, 6)),
        heading(2, "Two")
        + "".join(table(f"2.{n}", people(30, 5)) + "<p>Between</p>" for n in (1, 2))
        + table("2.3", people(30, 12)),
        heading(3, "Three") + table("3.1", people(40, 2)) + profile,
        title=ODD,
    )


def test_the_contents_and_lists_hold_their_entries_and_no_page_number(word):
    lists = {code: held for code, held in word.fields() if code.startswith("TOC")}
    assert lists[r'TOC \o "1-2" \h \z'].endswith("…1One…2Two…3Three…3.1North…")
    assert lists[r'TOC \c "Figure" \h \z'] == "Figure\xa01.1. Chart…"
    assert lists[r'TOC \c "Table" \h \z'].count("People") == 6
    for entry in (*word.styled("toc 1"), *word.styled("toc 2"), *word.styled("table of figures")):
        target, _ = word.marked(*values(entry, "hyperlink", "anchor"))
        assert text(target) == text(entry).split("\t")[-2]
    assert values(word.xml["word/settings.xml"], "updateFields") == ["true"]


@pytest.mark.parametrize("reader", ["Choice", "Fallback"])
def test_updating_the_fields_changes_no_number(word, reader):
    word, chapter, counts, seen = Word(word.path, reader), 0, {}, []
    for each in word.body.findall(W + "p"):
        if word.style_of(each) == "heading 1" and values(each, "numId") != ["0"]:
            chapter += 1
            counts = {} if reader == "Choice" else counts  # only Word obeys \s
        for code, held in (
            [] if re.match("toc|table of", word.style_of(each)) else word.fields(each)
        ):
            kind, name, *flags = code.split()
            if kind == "SEQ":
                counts[name] = int(flags[-1]) if r"\r" in flags else counts.get(name, 0) + 1
                assert held == str(counts[name]) and (r"\s" in flags) == (reader == "Choice")
            elif kind in ("STYLEREF", "REF"):
                assert held == (word.marked(name)[1] if kind == "REF" else str(chapter))
            seen.append(kind)
    assert seen.count("SEQ") == 7 and "REF" in seen and ("STYLEREF" in seen) == (reader == "Choice")
    (series,) = {values(word.styles[f"Heading{n}"], "numId")[0] for n in (1, 2)}
    (levels,) = word.xml["word/numbering.xml"].iterfind(f"*[@{W}abstractNumId='{series}']")
    assert values(levels, "lvlText") == ["%1", "%1.%2"]


def test_prose_keeps_its_links_notes_formulas_and_lists(word):
    (line,) = (each for each in word.styled("body text") if text(each).startswith("See"))
    assert text(line) == "See table\xa02.1, the next (p.\xa0…) and this not that. Bold both "
    codes = [code for code, _ in word.fields(line)]
    assert [code.split()[0] for code in codes] == ["REF", "PAGEREF", "HYPERLINK"]
    assert codes[-1] == 'HYPERLINK "https://a.example/%22x"'
    (key,) = values(line, "footnoteReference", "id")
    assert text(word.xml["word/footnotes.xml"].find(f"*[@{W}id='{key}']")).strip() == "A note."
    assert "".join(line.find(".//{*}oMath/{*}sSub").itertext()) == "e0"
    display = word.body.find(".//{*}oMathPara/{*}oMath/{*}f")
    assert (
        "".join(display.itertext()) == "ab"
        and text(next(display.iterancestors(W + "tr"))) == "(1.1)"
    )
    starts = []
    for item in word.styled("list paragraph"):
        (series,), (level,) = values(item, "numId"), values(item, "ilvl")
        found = word.xml["word/numbering.xml"].find(
            f"*[@{W}abstractNumId='{series}']/*[@{W}ilvl='{level}']"
        )
        starts.append((text(item), level, *values(found, "numFmt"), *values(found, "start")))
    assert starts == [
        ("Third", "0", "decimal", "3"),
        ("Inner", "1", "bullet", "1"),
        ("First", "0", "decimal", "1"),
    ]


def test_equations_keep_to_the_schema_and_to_what_libreoffice_reads(written):
    word = written(r'<h1>A</h1><div class="math">\[{}_n\bar q (1 + r)^t \text{a}\]</div>')
    looks = {
        run.findtext("{*}t"): [etree.QName(each).localname for each in run.iterfind("{*}rPr/*")]
        for run in word.body.iterfind(".//{*}oMath//{*}r")
    }
    assert looks["a"] == ["nor"] and looks[")"] == looks["\u200b"] == ["lit", "sty"]
    assert word.body.find(".//{*}accPr/{*}chr").values() == ["\N{COMBINING OVERLINE}"]


def test_a_figure_is_sharp_described_and_kept_with_its_caption(word):
    logo, chart = word.styled("figure")
    assert chart.find(".//{*}docPr").get("descr") == 'It "rises".' and find(chart, "keepNext")
    assert [text(each) for each in chart.itersiblings()][:2] == ["Figure\xa01.1. Chart", "Drawn"]
    (png,) = (Image.open(io.BytesIO(b)) for name, b in word.files.items() if name.endswith("png"))
    assert png.width / (int(chart.find(".//{*}extent").get("cx")) / 914400) >= 300
    assert png.convert("L").getextrema()[0] < 50  # its label was drawn
    size = logo.find(".//{*}extent")
    assert int(size.get("cx")) == pytest.approx(4 * int(size.get("cy")), rel=1e-4)


def test_the_title_page_and_the_properties(word):
    shown = ODD.replace("\x0b\x1f", "  ")
    assert [text(each) for each in word.body][:5] == ["Country", "Office", "", shown, "May 2030"]
    assert text(word.body[5]).endswith("Office (2030).") and find(word.body[5], "pageBreakBefore")
    assert [text(run.getparent().getparent()) for run in find(word.body, "rtl")] == [
        "شمال دارفور"
    ] * 2
    about = {etree.QName(each).localname: each.text for each in word.xml["docProps/core.xml"]}
    assert (about["title"], about["creator"], about["language"]) == (shown, "Office", "en-GB")
    assert values(word.xml["word/styles.xml"], "lang") == ["en-GB"]
    assert not any(word.path.parent.name.encode() in content for content in word.files.values())


def test_tables_repeat_their_headings_and_lose_no_cell_when_cut(word):
    tables = word.tables()
    for number, shape, count in (("1.1", (3, 2), 1), ("1.2", (4, 6), 2), ("2.3", (30, 12), 2)):
        pieces, frame = tables[f"Table\xa0{number}. People"], people(*shape)
        assert len(pieces) == count
        cells = np.hstack([np.array(rows(piece)[2:])[:, 1:] for piece in pieces])
        assert cells.tolist() == frame.map("{:,}".format).to_numpy().tolist()
        for piece in pieces:
            lines = find(piece, "tr")
            assert [row[0] for row in rows(piece)[2:]] == list(frame.index)
            assert [bool(find(row, "tblHeader")) for row in lines[:3]] == [True, True, False]
            assert {*values(lines[0], "gridSpan")} == {"2"}
            parted = [bool(find(cell, "left")) for cell in find(lines[1], "tc")]
            assert parted[2:] == [label == "Males" for label in rows(piece)[1][2:]]
            assert len(find(piece, "cantSplit")) == len(lines)
            assert find(piece.getprevious(), "keepNext")
            assert word.style_of(find(lines[-1], "p")[-1]) == "table number"
    assert text(pieces[1].getprevious()) == "Table\xa02.3. People (continued)"


def test_every_table_fits_its_page_and_every_number_its_cell_in_a_wide_font(word):
    font = ImageFont.truetype(findfont("DejaVu Sans"), 170)  # in twips
    for each in (piece for pieces in word.tables().values() for piece in pieces):
        widths = [*map(int, values(each, "gridCol", "w"))]
        section = each.xpath("following::*[local-name()='sectPr']")[0]
        assert sum(widths) <= int(*values(section, "pgSz", "w")) - 2 * 1134
        for row in rows(each)[2:]:
            assert all(font.getlength(c) + 120 < w for c, w in zip(row, widths, strict=True))


def test_a_run_of_wide_tables_shares_one_landscape_section_with_its_heading(word):
    sections = find(word.body, "sectPr")
    sizes = [(*values(each, "pgSz", "w"), *values(each, "pgSz", "orient")) for each in sections]
    assert sizes == [("11906", None), ("16838", "landscape"), ("11906", None)]
    after = [text(each.getparent().getparent().getnext()) for each in sections[:2]]
    assert after == ["Two", "Three"]
    assert [len(find(each, "titlePg")) for each in sections] == [1, 0, 0]
    (profile,) = word.styled("heading 2")
    assert find(profile, "pageBreakBefore")


BLOCKS = st.tuples(st.sampled_from([300, 2000, 6000, 20000]), st.booleans(), st.booleans())


@given(st.lists(BLOCKS, min_size=1, max_size=25))
@settings(max_examples=60)
def test_paper_is_turned_only_for_half_a_page_of_wide_tables(given):
    blocks = [
        Block(lambda paper, n=n: paragraph("A", run(f"{n} {paper.width}")), height, wide, chapter=c)
        for n, (height, wide, c) in enumerate(given)
    ]
    body = etree.XML(part("body", "".join(laid_out(blocks, Paper(), ""))).encode())
    placed = [[*map(int, text(each).split())] for each in find(body, "p")]
    assert [n for n, _ in placed] == list(range(len(blocks)))
    runs = [(width, [blocks[n] for n, _ in run]) for width, run in groupby(placed, lambda x: x[1])]
    assert values(body, "pgSz", "w") == [str(width) for width, _ in runs]
    for width, members in runs:
        wide = [block.height for block in members if block.wide]
        assert sum(wide) > 4500 if width == 16838 else max(wide, default=0) < 4800


@given(st.text(st.characters() | st.sampled_from("\x00\x0c\ud800\uffff<&ش")))
@settings(max_examples=60)
def test_any_text_stays_text(words):
    shown = text(etree.XML(part("p", run(words)).encode()))
    assert [c for c in shown if c.isprintable() and c != " "] == [
        c for c in words if c.isprintable() and c != " "
    ]


@pytest.mark.parametrize("length", [3, 12, 23, 30, 70])
def test_the_first_row_is_kept_with_the_next_only_in_a_table_that_is_kept_whole(written, length):
    """LibreOffice drops the rest of a table whose first rows, kept together, just fill a page."""
    frame = people(length, 2)
    frame.index = pd.MultiIndex.from_tuples([(f"Region {n // 4}", n) for n in range(length)])
    word = written(heading(1, "One") + table("1.1", frame) + "<p>After</p>" * 30)
    body = [row for row in find(word.body, "tr") if not find(row, "tblHeader")]
    kept = [bool(find(row, "keepNext")) for row in body]
    assert kept[0] == all(kept) == (length < 20)
    labelled = [bool(text(find(row, "tc")[0])) for row in body]
    assert labelled == [length > 20 or n % 4 == 0 for n in range(length)]


def test_long_numbers_have_room_in_the_headings_and_the_contents(written):
    word = written(heading(15, "Profiles") + heading("15.100", "North", 2))
    (entry,) = word.styled("toc 2")
    levels = [each for each in find(word.xml["word/numbering.xml"], "lvl") if find(each, "pStyle")]
    font = ImageFont.truetype(findfont("DejaVu Sans:bold"), 100)
    for holder, points in ((entry, 10), (levels[1], 13)):
        assert int(*values(holder, "ind", "hanging")) > font.getlength("15.100") * points / 5


def test_the_foreword_opens_a_page_and_what_is_short_runs_on(tmp_path):
    names = ["0-sigles", "avant-propos", "remerciements", "index"]
    for name in names:
        page = f'<article class="bd-article"><h1>{name}</h1><p>Court.</p></article>'
        (tmp_path / f"{name}.html").write_text(page)
    book = Book("Titre", "index", {}, language="fr", preliminaries=names[:3])
    build_word(book, printable(book, tmp_path), tmp_path, tmp_path / "out.docx")
    titles = Word(tmp_path / "out.docx").styled("heading 1")
    assert [text(each) for each in titles if find(each, "pageBreakBefore")] == ["avant-propos"]


def test_a_bracket_stays_after_a_name_that_is_read_from_the_right():
    assert re.sub("<[^>]*>", "", run("كسلا (الشرقية): a (b)")) == "كسلا\u200e (الشرقية): a (b)"
