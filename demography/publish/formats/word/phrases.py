"""What stands within a paragraph: words, links, footnotes, formulas and pictures."""

import re
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from urllib.parse import quote, unquote

from bs4 import Tag
from bs4.element import NavigableString, PageElement, PreformattedString

from demography.publish.formats.word import markup
from demography.publish.formats.word.drawings import Pictures, equations
from demography.publish.formats.word.markup import bookmark, field, link, mark_name, paragraph, run
from demography.publish.formats.word.pages import Paper

_LOOKS = {
    "strong": "bold",
    "b": "bold",
    "em": "italic",
    "i": "italic",
    "s": "struck",
    "del": "struck",
}
_NOTE_MARK = '<w:r><w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>{}</w:r>'


def has(tag: Tag, name: str) -> bool:
    """Whether an element is of this class."""
    return name in tag.get_attribute_list("class")


def words(tag: Tag | None) -> str:
    """An element's text, on one line."""
    return re.sub(r"[ \n\r\t]+", " ", tag.get_text()).strip() if tag else ""


class Phrases:
    """Writes the runs of a volume's paragraphs, and gathers its footnotes. It alters no article."""

    def __init__(
        self, articles: Sequence[Tag], html: Path, pictures: Pictures, paper: Paper
    ) -> None:
        tags = [tag for article in articles for tag in article.find_all(True)]
        cited = {str(tag.get("href"))[1:] for tag in tags if tag.name == "a"}
        self.new_mark = count(70001).__next__  # clear of the bookmarks in an office's headers
        self._marks = {str(tag["id"]): self.new_mark() for tag in tags if tag.get("id") in cited}
        self._numbers = {
            str(tag.get("id")): words(tag.find(class_="caption-number")).rpartition(" ")[2]
            for tag in tags
            if tag.name in ("figure", "table")
        }
        self.equations = equations(str(tag) for tag in tags if tag.name == "script")
        self.pictures, self._html, self._room = pictures, html, paper.room
        pictures.draw([*filter(None, (self._file(tag) for tag in tags if tag.name == "img"))])
        self.notes: list[str] = []
        self.height = 0.0  # of all the pictures so far
        self._placed: set[int] = set()
        self._fresh = True  # whether a space would be the line's first, or follow another

    def mark(self, tag: Tag) -> int | None:
        """The bookmark that an element needs because it is cited. It is given only once."""
        mark = self._marks.get(str(tag.get("id")))
        if mark is None or mark in self._placed:
            return None
        self._placed.add(mark)
        return mark

    def line(self, nodes: Iterable[PageElement]) -> str:
        """The runs of one paragraph."""
        self._fresh = True
        return self._runs(nodes, ())

    def _runs(self, nodes: Iterable[PageElement], looks: tuple[str, ...]) -> str:
        runs = []
        for node in nodes:
            if isinstance(node, Tag):
                runs.append(bookmark(mark) if (mark := self.mark(node)) else "")
                runs.append(self._element(node, looks))
            elif isinstance(node, NavigableString) and not isinstance(node, PreformattedString):
                text = re.sub(r"[ \n\r\t]+", " ", node)
                if text := text.lstrip(" ") if self._fresh else text:
                    self._fresh = text.endswith(" ")
                    runs.append(run(text, *looks))
        return "".join(runs)

    def _element(self, tag: Tag, looks: tuple[str, ...]) -> str:
        if tag.name == "br":
            self._fresh = True
            return "<w:r><w:br/></w:r>"
        if tag.name == "script":
            self._fresh = False
            return self.equations[str(tag)]
        if tag.name == "img":
            self._fresh = False
            return self._picture(tag, looks)
        if has(tag, "footnote"):
            text = _NOTE_MARK.format("<w:footnoteRef/>") + run(" ") + self.line(tag.children)
            self.notes.append(paragraph("FootnoteText", text))
            self._fresh = False
            return _NOTE_MARK.format(f'<w:footnoteReference w:id="{len(self.notes)}"/>')
        if tag.name == "a" and tag.has_attr("href"):
            return self._link(tag, looks)
        if has(tag, "section-number"):  # Word numbers the headings
            return ""
        return self._runs(tag.children, (*looks, _LOOKS.get(tag.name, tag.name)))

    def _file(self, image: Tag) -> Path | None:
        """That of a picture, unless its description is to stand for it."""
        file = (self._html / unquote(str(image["src"]))).resolve()
        inside = file.is_relative_to(self._html.resolve())
        return file if inside and not image.find_parent(class_="footnote") else None

    def _picture(self, tag: Tag, looks: tuple[str, ...]) -> str:
        alt = str(tag.get("alt", ""))
        if not (file := self._file(tag)):
            return run(alt, *looks)
        xml, height = self.pictures.run(file, alt, (self._room[0], 0.8 * self._room[1]))
        self.height += height
        return xml

    def _link(self, tag: Tag, looks: tuple[str, ...]) -> str:
        address = str(tag["href"])
        if re.match("(?i)(https?|mailto):", address):
            address = quote(address, safe="%/:=&?~#+!$,;'@()*[]")
            return field(f'HYPERLINK "{address}"', self._runs(tag.children, (*looks, "link")))
        if not (address.startswith("#") and (mark := self._marks.get(address[1:]))):
            return self._runs(tag.children, looks)
        if (number := self._numbers.get(address[1:])) and number in words(tag):
            # Only the number is a field, so that "le tableau 3.1" keeps its small letter.
            before, _, after = words(tag).rpartition(number)
            self._fresh = False
            cited = field(rf"REF {mark_name(mark)} \h", run(number, *looks))
            return run(before, *looks) + cited + run(after, *looks)
        runs = link(mark, self._runs(tag.children, looks))
        if has(tag, "paged"):
            runs += run(" (p.\N{NO-BREAK SPACE}") + markup.page_of(mark) + run(")")
        return runs
