"""Complete an office's styles with those of ``book/word/styles.xml`` that it lacks."""

import re
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import qn

from demography import resources
from demography.publish.formats.word.house import House
from demography.publish.formats.word.markup import NAMESPACES, part, quoted

HEADINGS, BULLETS = 1, 2  # the series of numbers; each numbered list has a later one
_ACCENT = "0B5488"
_STYLE = re.compile(
    r'(<w:(?:pStyle|rStyle|tblStyle|basedOn|next) w:val="|<w:style [^>]*w:styleId=")(\w+)'
)
_SERIES = re.compile(r'(<w:numId w:val=")([1-9]\d*)')


def _level(level: int, form: str, text: str, left: int, hang: int, style: str = "") -> str:
    style = style and f'<w:pStyle w:val="{style}"/>'
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{form}"/>{style}'
        f'<w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{left}" w:hanging="{hang}"/></w:pPr></w:lvl>'
    )


def _name(style: Any) -> tuple[str, str]:
    return style.get(qn("w:type"), "paragraph"), "".join(style.xpath("w:name/@w:val")).lower()


def indent(level: int) -> int:
    """That of the text of a list's item."""
    return 480 + 360 * level


class Design:
    """The styles and numbering of one document.

    A report is written with the ids of our styles, and `fitted` puts the office's in their place.
    Styles are matched by name, which Word keeps in English where it translates the id.
    """

    def __init__(self, house: House, language: str) -> None:
        text = (resources.ROOT / "book" / "word" / "styles.xml").read_text(encoding="utf-8")
        ours = parse_xml(text.encode())
        self.styles = ours if house.styles is None else house.styles
        self.numbering = house.numbering
        if self.numbering is None:
            self.numbering = parse_xml(part("numbering", "").encode())
        used = self.numbering.xpath("*/@w:numId | */@w:abstractNumId")
        self._shift = max((int(number) for number in used if number.isdecimal()), default=0)
        self._series = 0

        theirs = {_name(style): style.styleId for style in self.styles.style_lst}
        taken = {(style.styleId or "").lower() for style in self.styles.style_lst}
        self._ids: dict[str, str] = {}
        for style in ours.style_lst:
            free = "Report" * (style.styleId.lower() in taken) + style.styleId
            self._ids[style.styleId] = theirs.get(_name(style)) or free
        accent = self._inherited("Heading1", "w:rPr/w:color/@w:val")
        accent = accent if re.fullmatch("[0-9A-Fa-f]{6}", accent) else "000000"
        for style in parse_xml(self.fitted(text).replace(_ACCENT, accent).encode()).style_lst:
            if _name(style) not in theirs:
                self.styles.append(style)
        self._set_language(language)
        self._number_headings()
        self._add([_level(n, "bullet", "•–"[n % 2], indent(n), 300) for n in range(9)])

    def _style(self, ours: str) -> Any:
        return self._by_id(self._ids[ours])

    def _by_id(self, name: str | None) -> Any:
        return next((style for style in self.styles.style_lst if style.styleId == name), None)

    def _inherited(self, ours: str, path: str) -> str:
        style = self._style(ours)
        for _ in self.styles.style_lst:  # no further, should they be based on each other
            if style is None:
                break
            if found := style.xpath(path):
                return str(found[0])
            style = self._by_id(style.basedOn_val)
        return "".join(self.styles.xpath(f"w:docDefaults/*/{path}")[:1])

    def size(self, ours: str) -> int:
        """The size of a style's type, in twips."""
        halves = self._inherited(ours, "w:rPr/w:sz/@w:val")
        return 10 * int(halves) if halves.isdecimal() else 200

    def fitted(self, xml: str) -> str:
        """Our markup, with this document's ids of styles and series."""
        xml = _STYLE.sub(lambda found: found[1] + quoted(self._ids[found[2]]), xml)
        return _SERIES.sub(lambda found: f"{found[1]}{int(found[2]) + self._shift}", xml)

    def _set_language(self, language: str) -> None:
        holder = self.styles
        for name in ("docDefaults", "rPrDefault", "rPr"):
            if holder.find(qn(f"w:{name}")) is None:
                holder.insert(0, holder.makeelement(qn(f"w:{name}")))
            holder = holder.find(qn(f"w:{name}"))
        if not holder.xpath("w:lang"):
            later = "w:eastAsianLayout | w:specVanish | w:oMath | *[not(self::w:*)]"
            place = len(holder) - len(holder.xpath(later))
            holder.insert(place, holder.makeelement(qn("w:lang")))
        for setting in self.styles.xpath(".//w:lang"):
            setting.set(qn("w:val"), language)

    def _add(self, levels: list[str]) -> int:
        self._series += 1
        number = self._series + self._shift
        abstract = f'<w:abstractNum {NAMESPACES} w:abstractNumId="{number}">'
        abstract += f'<w:multiLevelType w:val="multilevel"/>{"".join(levels)}</w:abstractNum>'
        series = f'<w:num {NAMESPACES} w:numId="{number}"><w:abstractNumId w:val="{number}"/>'
        for xml, earlier in (
            (self.fitted(abstract), "w:numPicBullet | w:abstractNum"),
            (f"{series}</w:num>", "w:numPicBullet | w:abstractNum | w:num"),
        ):
            self.numbering.insert(len(self.numbering.xpath(earlier)), parse_xml(xml))
        return self._series

    def _number_headings(self) -> None:
        """The numbers are the website's and the PDF's, whatever the office's document has."""
        headings = [self._style(f"Heading{depth}") for depth in range(1, 5)]
        for tie in self.numbering.xpath(".//w:pStyle"):
            if tie.get(qn("w:val")) in [style.styleId for style in headings]:
                tie.getparent().remove(tie)
        first = _level(0, "decimal", "%1", 850, 850, "Heading1")
        self._add([first, _level(1, "decimal", "%1.%2", 850, 850, "Heading2")])
        for level, style in enumerate(headings):
            look = style.get_or_add_pPr()
            look.keepNext_val = True
            series = look.get_or_add_numPr()
            series.get_or_add_ilvl().val = level if level < 2 else 0
            series.get_or_add_numId().val = HEADINGS + self._shift if level < 2 else 0

    def widen_numbers(self, room: int) -> None:
        """Leave at least this `room` for the number of a heading."""
        series = f"w:abstractNum[@w:abstractNumId={HEADINGS + self._shift}]"
        for setting in self.numbering.xpath(f"{series}//w:ind"):
            for side in ("w:left", "w:hanging"):
                setting.set(qn(side), str(max(room, int(setting.get(qn(side))))))

    def new_list(self, level: int, start: int) -> int:
        """The series of a list whose items are numbered from `start`."""
        levels = [_level(n, "decimal", f"%{n + 1}.", indent(n), 360) for n in range(level + 1)]
        levels[-1] = levels[-1].replace('<w:start w:val="1"', f'<w:start w:val="{start}"')
        return self._add(levels)
