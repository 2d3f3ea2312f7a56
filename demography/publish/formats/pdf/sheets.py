"""Where a report's sheets break, so that none is nearly empty.

A chapter opens a sheet unless the last is half empty, or has room for the whole chapter. Before a
break that must be made, the last blocks stay together. All this goes by estimated heights, in
points: asking Typst where things fell would have it set the volume again for each answer.
"""

import math
import re
from collections.abc import Iterator
from itertools import count

from bs4 import Tag

from demography.publish.formats.printable import element

SHEET = 689
_ROOM_FOR_A_CHAPTER, _TAIL = 0.5 * SHEET, 0.3 * SHEET
_WHOLE_ROWS = 22  # with the headings, so that a table by five-year ages is never cut
_FEW_ENTRIES = 8
_LINE, _ROW, _LETTERS = 14, 12.5, 90


def raw(code: str, name: str = "div") -> Tag:
    """An element that becomes this Typst code."""
    return element(name, **{"data-raw": code})


def _blocks(parent: Tag, whole: set[int]) -> Iterator[Tag]:
    """The blocks in reading order. A section whose id is in `whole` counts as one."""
    for child in parent.find_all(recursive=False):
        if child.name == "section" and id(child) not in whole:
            yield from _blocks(child, whole)
        else:
            yield child


def _height(block: Tag) -> float:
    if re.fullmatch(r"h\d", block.name):
        return 35 if block.name != "h1" else 125 if block.select_one(".section-number") else 70
    pixels = [str(image.get("height")) for image in block.select("img")]
    height = sum([20 + 0.61 * (int(each) if each.isdecimal() else 300) for each in pixels], 0.0)
    height += sum(40 + _ROW * box.decode().count("<tr") for box in block.select(".table-box"))
    texts = [part.text for part in block.select("p:not(tr p), tr, li:not(:has(p))")]
    texts = texts or [block.text]
    return height + sum(_LINE * math.ceil(len(text) / _LETTERS) + 5 for text in texts if text)


def _hold_tail(blocks: list[Tag]) -> None:
    """Keep the last of these blocks on one sheet."""
    first, height = len(blocks), 0.0
    while first and height < _TAIL:
        last = blocks[first - 1]
        if (size := _height(last)) > _TAIL:
            if box := last.select_one(".table-box"):  # its last rows leave room for what follows
                rows = int(str(box.get("data-tail", "0")).split()[0]) or (_TAIL - height) / _ROW
                box["data-tail"] = f"{math.ceil(rows)} {height and 1.2 * height + 40:.0f}"
                break
            if size + height > 0.8 * SHEET:
                break
        first, height = first - 1, height + size
    while 0 < first < len(blocks) and re.fullmatch(r"h\d|span", blocks[first - 1].name):
        first -= 1
    if held := blocks[first:]:
        held[0].insert_before(raw("#place.flush()\n#together["))
        held[-1].insert_after(raw("]"))
        for block in held:
            block["data-held"] = ""


def _clear_tables(blocks: list[Tag]) -> None:
    """Let no figure float into a table that is cut between sheets, nor past its author's words.

    A table that is shorter than the figure stays whole, and a longer one waits for the figure:
    whichever leaves the smaller gap.
    """
    tallest = reach = 0.0  # of the figures that may be afloat, and how far on they may land
    for block in blocks:
        box = block.select_one(".table-box")
        if block.name == "figure" and not box:
            if "--fig-text-" in str(block.get("id")):
                block["data-held"] = ""
            elif not block.has_attr("data-held"):
                tallest = max(tallest, _height(block))
                reach = max(reach, 0) + _height(block)
            continue
        if reach <= 0:
            tallest = 0
            continue
        rows = block.decode().count("<tr")
        if box and _height(block) < tallest:
            box["data-tail"] = f"{max(_WHOLE_ROWS, math.ceil(tallest / _ROW), 3 * rows // 2)} 0"
        elif rows > _WHOLE_ROWS or (rows and not box):
            block.insert_before(raw("#place.flush()"))
            reach = 0
        reach -= 0.7 * _height(block)  # the estimate may be too high


def _entries(articles: list[Tag]) -> int:
    return sum(len(article.find_all(["h1", "h2", "figure"])) for article in articles)


def held_entries(first: Tag) -> int:
    """How many of the lists' last entries share a sheet, with the `first` article if it runs on."""
    follows = 0 if first.select_one("[data-opens]") else sum(map(_height, _blocks(first, set())))
    return round((0.45 * SHEET - follows) / _LINE)


def break_sheets(articles: list[Tag], opening: Tag) -> None:
    """Mark the articles of a report, whose numbered pages begin with the article `opening`."""
    marks = [mark for article in articles for mark in article.select(".new-page")]
    pages = {id(page): page for mark in marks if (page := mark.css.closest("section"))}
    run: list[Tag] = []
    numbers = count()
    for article in articles:
        blocks = list(_blocks(article, {*pages}))
        assert article.h1 is not None
        for box in article.select(".table-box"):
            if box.decode().count("<tr") <= _WHOLE_ROWS:
                box["data-tail"] = f"{_WHOLE_ROWS} 0"
        if article is opening:
            _hold_tail(run)
            run = []
        # After contents of a few lines, even a foreword runs on.
        if article.h1.has_attr("data-opens") and _entries(articles) > _FEW_ENTRIES:
            _hold_tail(run)
            run = []
            article.insert(0, raw("#pagebreak(weak: true)"))
        height = 0.0
        for block in blocks:
            if id(block) in pages:
                _hold_tail(run)
                run = []
                block.insert(0, raw(f'#own-sheet("{next(numbers)}")['))
                block.append(raw("]"))
                block["data-held"] = ""
            else:
                run.append(block)
                # Afloat on the chapter's first sheet, a figure would rise above the title.
                if height < SHEET and (height := height + _height(block)) < SHEET:
                    block["data-held"] = ""
        _clear_tables([block for block in blocks if id(block) not in pages])
        article.h1["data-room"] = f"{min(height, _ROOM_FOR_A_CHAPTER):.0f}pt"
    _hold_tail(run)
