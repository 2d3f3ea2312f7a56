"""Pieces of WordprocessingML. They are strings, because a volume may have a million cells.

Word refuses properties that are out of the schema's order, so each function here keeps to it.
Lengths are in twips, 20 to the point.
"""

import re
from html import escape

NAMESPACES = " ".join(
    f'xmlns:{prefix}="http://schemas.{address}"'
    for prefix, address in {
        "w": "openxmlformats.org/wordprocessingml/2006/main",
        "r": "openxmlformats.org/officeDocument/2006/relationships",
        "m": "openxmlformats.org/officeDocument/2006/math",
        "a": "openxmlformats.org/drawingml/2006/main",
        "pic": "openxmlformats.org/drawingml/2006/picture",
        "wp": "openxmlformats.org/drawingml/2006/wordprocessingDrawing",
        "mc": "openxmlformats.org/markup-compatibility/2006",
        "wp14": "microsoft.com/office/word/2010/wordprocessingDrawing",
    }.items()
)
TAB = "<w:r><w:tab/></w:r>"
NO_PAGE = "\N{HORIZONTAL ELLIPSIS}"  # only the program that lays out the pages knows their numbers
LOOKS = {
    "code": '<w:rStyle w:val="Code"/>',
    "link": '<w:rStyle w:val="Hyperlink"/>',
    "repeat": '<w:rStyle w:val="RepeatedLabel"/>',
    "bold": "<w:b/><w:bCs/>",
    "italic": "<w:i/><w:iCs/>",
    "struck": "<w:strike/>",
    "sup": '<w:vertAlign w:val="superscript"/>',
    "sub": '<w:vertAlign w:val="subscript"/>',
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LEFTWARD = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]+"
_LEFTWARD_WORDS = re.compile(f"({_LEFTWARD}(?: {_LEFTWARD})*)")


def legal(text: str) -> str:
    """Text that XML can hold. Many of Word's fonts lack the narrow space of French numbers."""
    return _NOT_XML.sub(" ", text).replace("\N{NARROW NO-BREAK SPACE}", "\N{NO-BREAK SPACE}")


def quoted(text: str) -> str:
    """Text for an element or an attribute."""
    return escape(legal(text))


def run(text: str, *looks: str) -> str:
    """Words, in some of the `LOOKS`."""
    # A run has one style, and one height above the line.
    chosen = {xml.split()[0]: xml for look, xml in LOOKS.items() if look in looks} if looks else {}
    runs = []
    for place, piece in enumerate(_LEFTWARD_WORDS.split(text)):
        if place and piece.startswith(" ("):  # or the bracket would go before the name
            piece = f"\N{LEFT-TO-RIGHT MARK}{piece}"
        if piece:
            look = "".join(chosen.values()) + "<w:rtl/>" * (place % 2)
            look = look and f"<w:rPr>{look}</w:rPr>"
            runs.append(f'<w:r>{look}<w:t xml:space="preserve">{quoted(piece)}</w:t></w:r>')
    return "".join(runs)


def paragraph(style: str, runs: str = "", more: str = "", *, keep: bool = False) -> str:
    """A paragraph, which may `keep` with the next. `more` are its later properties."""
    more = "<w:keepNext/>" * keep + more
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{more}</w:pPr>{runs}</w:p>'


def numbered(series: int, level: int = 0) -> str:
    """The property that puts a paragraph in a numbered series, or with 0 takes it out."""
    return f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{series}"/></w:numPr>'


def _either(in_word: str, elsewhere: str) -> str:
    """A run that only Word reads, and what others read in its stead."""
    if in_word == elsewhere:
        return f"<w:r>{in_word}</w:r>"
    choice = f'<mc:Choice Requires="wp14">{in_word}</mc:Choice>'
    fallback = f"<mc:Fallback>{elsewhere}</mc:Fallback>"
    return f"<w:r><mc:AlternateContent>{choice}{fallback}</mc:AlternateContent></w:r>"


def field_ends(code: str, elsewhere: str | None = None) -> tuple[str, str]:
    """What stands before and after a field's result.

    `elsewhere` is the code for LibreOffice, if it needs another; with "" it sees only the result.
    """

    def pieces(code: str) -> list[str]:
        marks = [f'<w:fldChar w:fldCharType="{mark}"/>' for mark in ("begin", "separate", "end")]
        marks.insert(1, f'<w:instrText xml:space="preserve"> {quoted(code)} </w:instrText>')
        return marks if code else [""] * 4

    *before, after = map(_either, pieces(code), pieces(code if elsewhere is None else elsewhere))
    return "".join(before), after


def field(code: str, result: str, elsewhere: str | None = None) -> str:
    """A field, and the runs that it shows until it is updated."""
    return result.join(field_ends(code, elsewhere))


def mark_name(number: int) -> str:
    """A bookmark's name. The underscore hides it from the reader's own."""
    return f"_Ref9{number:08}"


def bookmark(number: int, runs: str = "") -> str:
    """A place that links and fields can name."""
    start = f'<w:bookmarkStart w:id="{number}" w:name="{mark_name(number)}"/>'
    return f'{start}{runs}<w:bookmarkEnd w:id="{number}"/>'


def link(number: int, runs: str) -> str:
    """Runs that lead to a bookmark."""
    return f'<w:hyperlink w:anchor="{mark_name(number)}">{runs}</w:hyperlink>'


def page_of(number: int) -> str:
    """The number of a bookmark's page."""
    return field(rf"PAGEREF {mark_name(number)} \h", run(NO_PAGE))


def part(name: str, content: str) -> str:
    """A whole file of XML."""
    head = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    return f"{head}<w:{name} {NAMESPACES}>{content}</w:{name}>"
