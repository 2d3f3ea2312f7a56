"""Share blocks of columns among tables that fit the width of an upright page."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from demography.publish.language import listing

_PAGE, _LONGEST_LINE = 48, 11  # in ems; a longer label wraps
_MOST_COLUMNS = 12


class Piece(NamedTuple):
    """One table, with the names of the blocks and the years that it holds."""

    names: list[str]
    years: list[int]
    frame: pd.DataFrame


def years_in_words(years: Sequence[int]) -> str:
    """The years of a table, for its caption.

    >>> years_in_words([2020]), years_in_words([2020, 2030]), years_in_words([2020, 2030, 2040])
    ('2020', '2020 and 2030', '2020–2040')
    """
    return listing(map(str, years)) if len(years) < 3 else f"{years[0]}–{years[-1]}"


def _longest_word(labels: Iterable[object]) -> int:
    return max(len(word) for label in labels for word in str(label).split())


def _room(frames: Sequence[pd.DataFrame], digits: int, heading: int) -> int:
    """How many columns fit beside the row labels, if a `heading` has so many letters."""
    index = frames[0].index
    stubs = (index.get_level_values(level) for level in range(index.nlevels))
    stub = sum(min(1 + 0.5 * max(map(len, each)), _LONGEST_LINE) for each in stubs)
    largest = max(frame.abs().fillna(0).to_numpy().max() for frame in frames)
    text = f"{largest:,.{digits}f}"
    width = 1 + max(0.5 * len(text) - 0.2 * text.count(","), 0.55 * heading)
    return min(max(int((_PAGE - stub) / width), 1), _MOST_COLUMNS)


def _evenly(items: Sequence, most: int) -> list[list]:
    """As few runs as hold the items, of about the same length."""
    count = math.ceil(len(items) / max(most, 1))
    ends = [math.ceil(len(items) * k / count) for k in range(count + 1)]
    return [list(items[a:b]) for a, b in zip(ends, ends[1:], strict=False)]


def slices(frame: pd.DataFrame, digits: int = 0) -> list[pd.DataFrame]:
    """A table in parts that fit. Columns under one heading stay together."""
    headings = list(frame.columns.unique(0))
    room = _room([frame], digits, _longest_word(frame.columns.get_level_values(-1)))
    return [frame[some] for some in _evenly(headings, room * len(headings) // frame.shape[1])]


def pieces(blocks: Mapping[str, pd.DataFrame], digits: int = 0) -> Iterator[Piece]:
    """Tables of named blocks, which have the same rows, and columns that begin with the year.

    Blocks of a year or two stand side by side. Others have a table each, or several if need be.

    >>> block = pd.DataFrame(1e6, ["North"], range(2020, 2030))
    >>> [(piece.names, piece.years[0]) for piece in pieces({"Low": block, "High": block})]
    [(['Low'], 2020), (['Low'], 2025), (['High'], 2020), (['High'], 2025)]
    >>> [list(piece.frame) for piece in pieces({"Low": block[[2025]], "High": block[[2025]]})]
    [['Low', 'High']]
    """
    frames = list(blocks.values())
    columns = frames[0].columns
    years = list(columns.unique(0))
    own, words = _longest_word(columns.get_level_values(-1)), _longest_word(blocks)
    beside = _room(frames, digits, max(own, math.ceil(words / len(columns)))) // len(columns)
    if len(years) <= 2 and min(beside, len(blocks)) > 1:
        for names in _evenly(list(blocks), beside):
            frame = pd.concat({name: blocks[name] for name in names}, axis=1)
            yield Piece(names, years, frame if years[1:] else frame.droplevel(1, axis=1))
        return
    for name, frame in blocks.items():
        for part in slices(frame, digits):
            yield Piece([name], list(part.columns.unique(0)), part)
