"""Read a Word file as Word would, and refuse what Word would refuse."""

import posixpath
import re
from collections import Counter
from zipfile import ZipFile

from lxml import etree

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
# The order that ECMA-376 gives to the children of each element, less some that we never write.
ORDER = {
    "p": "pPr *",
    "r": "rPr *",
    "tbl": "tblPr tblGrid tr",
    "tr": "trPr tc",
    "tc": "tcPr p",
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs spacing "
    "ind contextualSpacing jc outlineLvl rPr sectPr",
    "rPr": "rStyle rFonts b bCs i iCs caps smallCaps strike noProof color spacing kern sz szCs u "
    "vertAlign rtl lang",
    "numPr": "ilvl numId",
    "tblPr": "tblStyle tblStyleRowBandSize tblStyleColBandSize tblW tblInd tblBorders tblLayout "
    "tblCellMar tblLook tblCaption",
    "tcPr": "tcW gridSpan tcBorders shd vAlign",
    "tcBorders": "top left bottom",
    "sectPr": "Reference pgSz pgMar pgBorders titlePg",
    "settings": "mirrorMargins evenAndOddHeaders updateFields footnotePr compat themeFontLang",
    "numbering": "numPicBullet abstractNum num",
    "lvl": "start numFmt pStyle lvlText lvlJc pPr rPr",
    "styles": "docDefaults latentStyles style",
}


def find(parent, name):
    return list(parent.iter(W + name))


def values(parent, name, key="val"):
    return [each.get(W + key) for each in parent.iter(W + name)]


def text(element):
    pieces = element.iter(W + "t", W + "tab", W + "br")
    return "".join(t.text if t.tag == W + "t" else "\t" * (not t.attrib) for t in pieces)


def rows(table):
    return [[text(cell) for cell in find(row, "tc")] for row in find(table, "tr")]


class Word:
    """A document, as Word reads it or as other programs do."""

    def __init__(self, path, branch="Choice"):
        with ZipFile(path) as file:
            assert len({name.lower() for name in file.namelist()}) == len(file.namelist())
            self.files = {name: file.read(name) for name in file.namelist()}
        self.xml = {n: etree.XML(b) for n, b in self.files.items() if n.endswith(("xml", "rels"))}
        self.body = self.xml["word/document.xml"][0]
        for either in list(self.body.iter("{*}AlternateContent")):
            either.getparent()[:] = either.find("{*}" + branch)
        styles = find(self.xml["word/styles.xml"], "style")
        self.styles = {style.get(W + "styleId"): style for style in styles}
        assert len(self.styles) == len(styles)
        self._check_parts()
        self._check_body()

    def _check_parts(self):
        types = {
            each.get("PartName") or each.get("Extension")
            for each in self.xml["[Content_Types].xml"]
        }
        assert all({f"/{name}", name.rpartition(".")[2]} & types for name in self.files)
        series = {"0", *values(self.xml["word/numbering.xml"], "num", "numId")}
        for name, root in self.xml.items():
            folder, file = posixpath.split(name)
            related = self.xml.get(f"{folder}/_rels/{file}.rels", ())
            for target in (each.get("Target") for each in related):
                assert posixpath.normpath(f"{folder}/{target}") in self.files
            keys = root.xpath("//@*[contains(namespace-uri(), 'relationships')]")
            assert {*keys} <= {each.get("Id") for each in related}
            assert {*values(root, "numId")} <= series
            for kind in ("pStyle", "rStyle", "tblStyle", "basedOn", "next"):
                assert {*values(root, kind)} <= {*self.styles}
            for parent in root.iter(*(W + key for key in ORDER)):
                order = ORDER[parent.tag.removeprefix(W)].split()
                names = [re.sub(".*}((head|foot)er(?=Ref))?", "", each.tag) for each in parent]
                places = [order.index(n if n in order or "*" not in order else "*") for n in names]
                assert places == sorted(places), (name, names)
                assert (
                    not parent.tag.endswith("Pr")
                    or "Reference" in names
                    or {1} >= {*Counter(names).values()}
                )

    def _check_body(self):
        marks = values(self.body, "bookmarkStart", "name")
        assert len({*marks}) == len(marks)
        cited = [
            code.split()[1] for code, _ in self.fields() if code.startswith(("REF", "PAGEREF"))
        ]
        assert {*cited, *values(self.body, "hyperlink", "anchor")} <= {*marks}
        for table in find(self.body, "tbl"):
            assert table.getnext().tag == W + "p"  # or Word would join two tables
            for row in find(table, "tr"):
                spans = [int([*values(cell, "gridSpan"), 1][0]) for cell in find(row, "tc")]
                assert sum(spans) == len(find(table, "gridCol"))

    def fields(self, parent=None):
        """The code of each field, and the text that it holds."""
        found, started = [], []
        for each in (self.body if parent is None else parent).iter(
            W + "fldChar", W + "instrText", W + "t"
        ):
            if each.get(W + "fldCharType") == "begin":
                started.append(["", ""])
            elif each.get(W + "fldCharType") == "end":
                found.append(tuple(started.pop()))
            elif each.tag == W + "instrText":
                started[-1][0] += each.text.strip()
            for field in started if each.tag == W + "t" else ():
                field[1] += each.text
        assert not started
        return found

    def style_of(self, paragraph):
        return values(self.styles[values(paragraph, "pStyle")[0]], "name")[0].lower()

    def styled(self, name):
        return [each for each in find(self.body, "p") if self.style_of(each) == name]

    def marked(self, name):
        """The paragraph that holds a bookmark, and the text within the bookmark."""
        (start,) = (e for e in find(self.body, "bookmarkStart") if e.get(W + "name") == name)
        inside = ""
        for each in start.itersiblings():
            if each.tag == W + "bookmarkEnd" and each.get(W + "id") == start.get(W + "id"):
                return start.getparent(), inside
            inside += text(each)
        raise AssertionError(name)

    def tables(self):
        """Each table's pieces, by the caption of the first."""
        found = {}
        for table in find(self.body, "tbl"):
            if values(table, "tblStyle"):
                if not any(code.startswith("REF") for code, _ in self.fields(table.getprevious())):
                    pieces = found.setdefault(text(table.getprevious()), [])
                pieces.append(table)
        return found
