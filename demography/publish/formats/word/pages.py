"""The page, and which stretches of a volume are turned sideways for their tables."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby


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
        sides = ("top", "right", "bottom", "left", "header", "footer", "gutter")
        lengths = " ".join(f'w:{side}="{getattr(self, side)}"' for side in sides)
        borders = self.borders and f'<w:pgBorders w:offsetFrom="page">{self.borders}</w:pgBorders>'
        return (
            f'<w:sectPr>{margins}<w:pgSz w:w="{self.width}" w:h="{self.height}"{turned}/>'
            f"<w:pgMar {lengths}/>{borders}{'<w:titlePg/>' * first}</w:sectPr>"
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
    leads, opens
        Whether it stays with the next block, and whether it starts a page.
    """

    xml: str | Callable[[Paper], str]
    height: float = 0
    wide: bool = False
    leads: bool = False
    opens: bool = False


def _turned(blocks: Sequence[Block], sheet: int) -> list[bool]:
    """Which blocks of a chapter lie sideways, on pages whose text is `sheet` high.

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


def laid_out(blocks: Sequence[Block], paper: Paper, margins: str) -> Iterator[str]:
    """The body of a document, in as few sections as its tables allow."""
    starts = [place for place, block in enumerate(blocks) if block.opens or not place]
    papers = [
        paper.turned if turned else paper
        for start, end in zip(starts, [*starts[1:], len(blocks)], strict=True)
        for turned in _turned(blocks[start:end], paper.turned.room[1])
    ]
    first = True
    for block, own, after in zip(blocks, papers, [*papers[1:], None], strict=True):
        xml = block.xml if isinstance(block.xml, str) else block.xml(own)
        if own != after:
            # A section ends in its last paragraph: one more could have a page to itself.
            cut = xml.rindex("</w:pPr>") if after else len(xml)
            xml, first = xml[:cut] + own.section(margins, first) + xml[cut:], False
        yield xml
