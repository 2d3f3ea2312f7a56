"""The files inside a Word document."""

import re
from collections.abc import Iterable, Sequence
from copy import deepcopy
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from docx.opc.constants import CONTENT_TYPE as CT
from docx.opc.constants import RELATIONSHIP_TYPE as RT
from docx.opc.oxml import serialize_part_xml
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.package import Package

from demography.publish.chapters.contents import Book
from demography.publish.formats.word.design import Design
from demography.publish.formats.word.house import read_house
from demography.publish.formats.word.markup import field, legal, paragraph, part, run

_PROOFING = {"en": "en-GB", "fr": "fr-FR"}
_ROOTS = {"header": "hdr", "footer": "ftr"}
_PAGE_NUMBER = paragraph("Footer", field("PAGE", run("1")), '<w:jc w:val="center"/>')
_RULES = {-1: "separator", 0: "continuationSeparator"}  # the notes that are lines above the others


class _Part(Part):
    """A part that is filled after others have been related to it."""

    content = b""

    @property
    def blob(self) -> bytes:
        return self.content


class Document:
    """A new document, which takes from an office's only the parts that `read_house` chose."""

    def __init__(self, book: Book) -> None:
        self._book, self._house = book, read_house(book.styles)
        self._language = _PROOFING[book.language]
        self.paper, self.design = self._house.paper, Design(self._house, self._language)
        self._package = Package()
        name = PackURI("/word/document.xml")
        self._main = _Part(name, CT.WML_DOCUMENT_MAIN, package=self._package)
        self._package.relate_to(self._main, RT.OFFICE_DOCUMENT)
        for relation, lent in self._house.lent.items():
            self._main.relate_to(lent, relation)

    def _add(self, name: str, kind: str, relation: str, content: bytes) -> str:
        added = Part(PackURI(f"/word/{name}"), kind, content, self._package)
        self._main.load_rel(relation, added, key := f"own{len(self._main.rels)}")
        return key

    def _add_xml(self, kind: str, xml: Any, name: str = "") -> str:
        content = self.design.fitted(xml).encode() if type(xml) is str else serialize_part_xml(xml)
        types = getattr(CT, f"WML_{kind.upper()}"), getattr(RT, kind.upper())
        return self._add(f"{kind}{name}.xml", *types, content)

    def add_image(self, content: bytes, extension: str) -> str:
        """Keep a picture, and give the key by which the body shows it."""
        name = f"media/report{len(self._main.rels)}.{extension}"
        return self._add(name, f"image/{extension}", RT.IMAGE, content)

    def margins(self) -> str:
        """Add the headers and footers, and give a section's references to them.

        They are the office's, with a page number if they have none; or else the title and that.
        """
        theirs, references = self._house.margins, []
        title = paragraph("Header", run(self._book.title), '<w:jc w:val="right"/>')
        for pages in (
            "default",
            "first",
            *["even"] * ("evenAndOddHeaders" in self._house.settings),
        ):
            own = [theirs[kind, pages].element for kind in _ROOTS if (kind, pages) in theirs]
            codes = [c for root in own for c in root.xpath(".//w:instrText/text() | .//@w:instr")]
            counts = pages == "first" or any(re.match(r"(?i)\s*PAGE\b", code) for code in codes)
            for kind, root in _ROOTS.items():
                if kind == "footer":
                    ours = "" if counts else _PAGE_NUMBER
                else:
                    ours = "" if theirs or pages == "first" else title
                if lent := theirs.get((kind, pages)):
                    added = parse_xml(self.design.fitted(part(root, ours)).encode())
                    lent.element.extend(map(deepcopy, added))
                    key = self._main.relate_to(lent, getattr(RT, kind.upper()))
                else:
                    key = self._add_xml(kind, part(root, ours or paragraph(kind.title())), pages)
                references.append(f'<w:{kind}Reference w:type="{pages}" r:id="{key}"/>')
        return "".join(references)

    def _settings(self) -> str:
        flags = "".join(f"<w:{name}/>" for name in self._house.settings)
        rules = "".join(f'<w:footnote w:id="{number}"/>' for number in _RULES)
        return (
            f'{flags}<w:updateFields w:val="true"/><w:footnotePr>{rules}</w:footnotePr>'
            '<w:compat><w:compatSetting w:name="compatibilityMode" '
            'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
            f'<w:themeFontLang w:val="{self._language}"/>'
        )

    def save(self, body: Iterable[str], notes: Sequence[str], out: Path) -> None:
        """Write the document, with the paragraphs of each footnote in `notes`."""
        before, after = (half.encode() for half in part("document", "\0").split("\0"))
        pieces = (self.design.fitted(xml).encode() for xml in body)
        self._main.content = b"".join([before, b"<w:body>", *pieces, b"</w:body>", after])
        feet = [
            f'<w:footnote w:type="{rule}" w:id="{n}"><w:p><w:r><w:{rule}/></w:r></w:p></w:footnote>'
            for n, rule in _RULES.items()
        ]
        feet += [f'<w:footnote w:id="{n}">{xml}</w:footnote>' for n, xml in enumerate(notes, 1)]
        self._add_xml("footnotes", part("footnotes", "".join(feet)))
        self._add_xml("settings", part("settings", self._settings()))
        self._add_xml("styles", self.design.styles)
        if RT.NUMBERING not in self._house.lent:
            self._add_xml("numbering", self.design.numbering)
        # An office's document may be an earlier report, whose parts have the names of ours.
        names: set[str] = set()
        for each in self._package.parts:
            while each.partname.lower() in names:
                each.partname = PackURI(re.sub(r"(\.\w+)?$", r"0\1", each.partname, count=1))
            names.add(each.partname.lower())

        about, book = self._package.core_properties, self._book
        heads = book.cover.heads if book.cover else ()
        about.title, about.subject = legal(book.title)[:255], legal(book.subtitle)[:255]
        about.author = about.last_modified_by = legal(book.author or "".join(heads[-1:]))[:255]
        about.language, about.created = self._language, datetime.now(UTC)
        with out.open("wb") as file:
            self._package.save(file)
