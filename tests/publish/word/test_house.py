"""An office's own document as the source of styles."""

import io
from zipfile import ZipFile

import docx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE as RT
from docx.oxml import parse_xml
from docx.shared import Cm, Pt, RGBColor
from PIL import Image

import demography as dg
from demography.publish import build_report
from demography.publish.formats.word.markup import field, paragraph, part
from demography.publish.report import building
from demography.publish.report.editable import styles_file
from demography.studies.starting import example, write_study
from tests.publish.word.reading import W, find, text, values

PAGES = (
    "<h1>Front</h1><ol><li>Item</li></ol>",
    '<h1><span class="section-number">1. </span>One</h1><h2>Part</h2><p>Text</p>',
)


def picture(colour):
    Image.new("RGB", (40, 20), colour).save(file := io.BytesIO(), "png")
    return file


def house(path, change=lambda document: None):
    """A document as a French Word saves it, with only the styles that it uses."""
    document = docx.Document()
    document.add_heading("Confidential")
    document.add_picture(picture("red"))
    document.core_properties.author = "Confidential"
    page = document.sections[0]
    page.left_margin = Cm(4)
    page.header.paragraphs[0].add_run("The Office").add_picture(picture("blue"))
    for style in list(document.styles):
        if style.name not in ("Normal", "Heading 1", "Header", "Footer", "List Number"):
            style.delete()
    for tie in document.part.numbering_part.element.xpath(".//w:pStyle"):
        tie.set(W + "val", "Heading1")
    font = document.styles["Heading 1"].font
    font.size, font.color.rgb = Pt(21), RGBColor(0x80, 0, 0)
    document.styles.add_style("Mine", 1).element.styleId = "Caption"
    change(document)
    document.save(saved := io.BytesIO())
    with ZipFile(saved) as source, ZipFile(path, "w") as file:
        for name in source.namelist():
            content = source.read(name).replace(b'"Heading1"', b'"Titre1"')
            if path.suffix == ".dotx":
                content = content.replace(b"document.main+xml", b"template.main+xml")
            file.writestr(name, content)
    return path


@pytest.mark.parametrize("name", ["house.docx", "house.dotx"])
def test_it_gives_styles_page_and_headers_and_none_of_its_body(written, tmp_path, name):
    word = written(*PAGES, styles=house(tmp_path / name), language="fr")
    assert {values(each, "pStyle")[0] for each in word.styled("heading 1")} == {"Titre1"}
    assert values(word.styles["Titre1"], "sz") == ["42"] and "Heading1" not in word.styles
    assert values(word.styles["Heading2"], "color") == ["800000"]
    assert values(word.styles["Caption"], "name") == ["Mine"]
    assert values(word.styles["ReportCaption"], "name") == ["caption"]
    assert {*values(word.xml["word/styles.xml"], "lang")} == {"fr-FR"}
    numbering = word.xml["word/numbering.xml"]
    assert values(numbering, "pStyle") == ["Titre1", "Heading2"]
    assert len({*(series := values(numbering, "num", "numId"))}) == len(series) > 10
    assert values(word.body, "pgMar", "left") == ["2268"]
    assert text(word.xml["word/header1.xml"]) == "The Office"
    assert word.fields(word.xml["word/footerdefault.xml"]) == [("PAGE", "1")]
    assert picture("blue").getvalue() in word.files.values()
    assert picture("red").getvalue() not in word.files.values()
    assert not any(
        b"Confidential" in each or b"template.main" in each for each in word.files.values()
    )


def test_an_earlier_report_serves_and_its_pages_are_not_numbered_twice(written):
    word = written(*PAGES, styles=written(*PAGES, title="Earlier").path)
    margins = [root for root in word.xml.values() if root.tag in (W + "hdr", W + "ftr")]
    assert [code for root in margins for code, _ in word.fields(root)] == ["PAGE"]
    assert len(find(word.body, "headerReference")) == 2


def linked(document):
    document.sections[0].header.part.relate_to("logo.png", RT.IMAGE, is_external=True)


def included(document):
    xml = part("hdr", paragraph("Header", field('INCLUDETEXT "other.docx"', "")))
    document.sections[0].header.part.element.extend(parse_xml(xml.encode()))


def narrow(document):
    document.sections[0].right_margin = Cm(12)


@pytest.mark.parametrize(
    ("name", "make", "said"),
    [
        ("hose.docx", house, r"study.toml, report.styles: .*no file.*Did you mean 'house.docx'"),
        ("../house.docx", house, "report.styles: .*outside the study's folder"),
        ("house.docx", lambda path: path.write_bytes(b""), "house.docx: This is not a Word.*save"),
        ("house.docx", lambda path: ZipFile(path, "w").close(), "house.docx: This is not a Word"),
        ("house.docx", lambda path: house(path, linked), "house.docx, headers.*linked"),
        ("house.docx", lambda path: house(path, included), "house.docx, headers.*linked"),
        ("house.docx", lambda path: house(path, narrow), "house.docx, page setup: .*margins"),
    ],
)
def test_a_bad_file_is_refused_before_the_study_is_run(tmp_path, monkeypatch, name, make, said):
    monkeypatch.setattr(building, "run_study", None)
    study = with_styles(tmp_path / "study", name)
    make(study / "house.docx")
    with pytest.raises(dg.InputError, match=said):
        build_report(study, tmp_path / "out")


def with_styles(folder, name):
    write_study(folder, example("survey", "en"))
    with (folder / "study.toml").open("a") as file:
        file.write(f"[report]\nstyles = {name!r}\n")
    return folder


def test_the_report_does_not_replace_the_document_that_gives_its_styles(tmp_path):
    study = with_styles(tmp_path, "report.docx")
    before = house(study / "report.docx").read_bytes()
    assert styles_file(dg.load_study(study)) == study / "report.docx"
    with pytest.raises(dg.InputError, match="report.docx: The study reads this file"):
        build_report(study, study)
    assert (study / "report.docx").read_bytes() == before
