"""Where pages start, and which are turned sideways, so that none is nearly empty.

Only the reader's program knows where a page ends, so all this goes by estimated heights.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

SIDES = ("top", "right", "bottom", "left", "header", "footer", "gutter")
_TAIL = 0.4  # of a page: what is kept together before a break
_LINE = 250
_STYLED = re.compile('(<w:pStyle w:val="\\w+"/>)(<w:keepNext/>)?')


@dataclass(frozen=True)
class Paper:
    """A page's size and margins, in twips. It is A4 unless an office has another."""

    width: int = 11906
    height: int = 16838
    top: int = 1304
    right: int = 1134
    bottom: int = 1191
    left: int = 1134
    header: int = 624
    footer: int = 567
    gutter: int = 0
    borders: str = ""

    @property
    def room(self) -> tuple[int, int]:
        """The width and the height of the text."""
        across = self.width - self.left - self.right - self.gutter
        return across, self.height - self.top - self.bottom

    @property
    def turned(self) -> "Paper":
        """The same page in landscape."""
        short, long = sorted((self.width, self.height))
        return replace(self, width=long, height=short)

    def section(self, margins: str, first: bool) -> str:
        """A section on this paper. `margins` name its headers; the `first` has the title page."""
        turned = ' w:orient="landscape"' * (self.width > self.height)
        lengths = " ".join(f'w:{side}="{getattr(self, side)}"' for side in SIDES)
        return (
            f'<w:sectPr>{margins}<w:pgSz w:w="{self.width}" w:h="{self.height}"{turned}/>'
            f"<w:pgMar {lengths}/>{self.borders}{'<w:titlePg/>' * first}</w:sectPr>"
        )


@dataclass(frozen=True)
class Block:
    """Paragraphs, or a table and its note. A table is written once its paper is known.

    Attributes
    ----------
    height
        A rough guess, in twips.
    wide
        Whether it is too wide for an upright page.
    leads
        Whether it stays with the next block.
    opens, chapter
        Whether it starts a page; or a chapter, which starts one unless it or the last is short.
    """

    xml: str | Callable[[Paper], str]
    height: float = 0
    wide: bool = False
    leads: bool = False
    opens: bool = False
    chapter: bool = False


def _turned(blocks: Sequence[Block], sheet: int) -> list[bool]:
    """Which blocks between two page breaks lie sideways, on pages whose text is `sheet` high.

    Turning the paper ends a page. So less than a page of upright matter is turned with the wide
    tables beside it, and tables that would not half fill a page stay upright, in pieces.
    """
    turned = [block.wide for block in blocks]
    for place in reversed(range(len(blocks) - 1)):
        turned[place] |= blocks[place].leads and turned[place + 1]
    if not any(turned):
        return turned

    def stretches() -> list[list[int]]:
        return [list(places) for _, places in groupby(range(len(blocks)), turned.__getitem__)]

    for places in stretches():
        if sum(blocks[place].height for place in places) < 0.9 * sheet:
            turned[places[0] : places[-1] + 1] = [True] * len(places)
    for places in stretches():
        if sum(blocks[place].height for place in places if blocks[place].wide) < 0.5 * sheet:
            turned[places[0] : places[-1] + 1] = [False] * len(places)
    return turned


def _starts(blocks: Sequence[Block], sheet: int) -> list[int]:
    """The places of the blocks that start a page, and the end."""
    places = [n for n, block in enumerate(blocks) if n and (block.opens or block.chapter)]
    starts, filled = [0], 0.0
    for start, end in pairwise([0, *places, len(blocks)]):
        height = sum(block.height for block in blocks[start:end])
        if start and (blocks[start].opens or min(filled, height) > 0.4 * sheet):
            starts, filled = [*starts, start], 0
        filled += height
    return [*starts, len(blocks)]


def _written(blocks: Sequence[Block], paper: Paper) -> str:
    """The blocks between two page breaks. The last paragraphs and rows share a page."""
    pieces, heights = [], []
    for block in blocks:
        xml = block.xml if isinstance(block.xml, str) else block.xml(paper)
        rows = re.split("(?=<w:tr>)", xml)
        pieces += rows
        heights += [max(block.height / len(rows), _LINE)] * len(rows)
    place, held, sheet = len(pieces), 0.0, paper.room[1]
    while place and held < _TAIL * sheet and held + heights[place - 1] < 0.8 * sheet:
        place, held = place - 1, held + heights[place - 1]
        if '<w:pStyle w:val="Heading1"/>' in pieces[place] and held > 0.6 * _TAIL * sheet:
            break  # a short chapter needs no lines of the one before
    tail = "".join(pieces[place:])
    cut = tail.rfind("<w:p>")
    return "".join([*pieces[:place], _STYLED.sub(r"\1<w:keepNext/>", tail[:cut]), tail[cut:]])


def laid_out(blocks: Sequence[Block], paper: Paper, margins: str) -> Iterator[str]:
    """The body of a document, in as few sections as its tables allow."""
    stretches = []
    for start, end in pairwise(_starts(blocks, paper.room[1])):
        turns = _turned(blocks[start:end], paper.turned.room[1])
        for turned, group in groupby(zip(turns, blocks[start:end], strict=True), lambda x: x[0]):
            stretches.append((paper.turned if turned else paper, [block for _, block in group]))
    papers, first = [None, *(own for own, _ in stretches), None], True
    for before, (own, stretch), after in zip(papers, stretches, papers[2:], strict=False):
        xml = _written(stretch, own)
        if own == before:
            xml = _STYLED.sub(r"\g<0><w:pageBreakBefore/>", xml, count=1)
        if own != after:
            # A section ends in its last paragraph: one more could have a page to itself.
            cut = xml.rindex("</w:pPr>") if after else len(xml)
            xml, first = xml[:cut] + own.section(margins, first) + xml[cut:], False
        yield xml
