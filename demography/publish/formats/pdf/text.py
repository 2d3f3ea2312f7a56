"""Any text, made ready for Typst."""

import re
import unicodedata
from itertools import groupby, takewhile

BREAK = "\N{ZERO WIDTH SPACE}"
_LONG_WORD = re.compile(r"[^\s\u200b-]{25,}")
# Typst breaks a web address by itself, and the others are short enough for a line.
_ADDRESS = re.compile(
    r"((?:\b(?:https?|ftp)://|\bwww\.)[\w!#$%&*+,./:;=?@~'-]+"
    r"|\b[\w.+-]{1,40}@[\w.-]{1,40}|\b10\.\d{4,9}/[!-~]{1,50})",
    re.ASCII,
)
_LEFT_TO_RIGHT = "\N{LEFT-TO-RIGHT MARK}"


def string(text: str) -> str:
    """A Typst string that holds `text` and nothing else."""
    return '"' + re.sub(r'[\\"\x00-\x1f]', lambda m: f"\\u{{{ord(m[0]):x}}}", text) + '"'


def _breakable(word: re.Match[str]) -> str:
    def may_open_a_line(place: int, letter: str) -> bool:
        kind = unicodedata.category(letter)[0]
        return place > 0 and kind in "LNS" and not unicodedata.combining(word[0][place - 1])

    return "".join(BREAK * may_open_a_line(*each) + each[1] for each in enumerate(word[0]))


def _from_the_right(letter: str) -> bool:
    return letter > "\u058f" and unicodedata.bidirectional(letter) in ("R", "AL")


def settable(text: str) -> str:
    """The text with invisible marks, by which a word too long for a column may break anywhere.

    An address has none, so that it can be copied. A name that is read from the right is closed,
    or it would turn the numbers after it.

    >>> settable("دارفور, 2025-2040")
    'دارفور\\u200e, 2025-2040'
    """
    if not text.isascii() and any(map(_from_the_right, text)):
        runs = ["".join(run) for _, run in groupby(text, _from_the_right)]
        for place, run in enumerate(runs):
            if place and not _from_the_right(run[0]):
                cut = len([*takewhile(unicodedata.combining, run)])  # the last letter's vowels
                within = place + 1 < len(runs) and re.fullmatch(r"[\d \u200c\u200d-]*", run[cut:])
                runs[place] = run[:cut] + _LEFT_TO_RIGHT * (not within) + run[cut:]
        text = "".join(runs) + _LEFT_TO_RIGHT * _from_the_right(text[-1])
    if not _LONG_WORD.search(text):
        return text
    pieces = _ADDRESS.split(text)
    pieces[::2] = [_LONG_WORD.sub(_breakable, piece) for piece in pieces[::2]]
    return "".join(pieces)
