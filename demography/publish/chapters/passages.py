"""Pages in two languages.

A passage of prose is written in English and then, after a line ``% français``, in French; the code
is common to both, so a chapter has one structure. A passage with no French stays English.
"""

import re
from pathlib import Path

from demography.messages import spaced
from demography.publish.exhibits.sentences import LITERAL

FRENCH = r"(?i:%[ ]*fran(?:ç|c\u0327?)ais[ ]*\n)"  # however a keyboard gives it
_MARK = re.compile(f"{LITERAL}|^(?P<mark>{FRENCH})", re.M)  # not where code only shows it
_BETWEEN = re.compile(r"(\A---\n.*?^---\n|^\+\+\+[^\n]*\n|^```\{code-cell\}.*?^```\n)", re.M | re.S)


def passages(text: str) -> list[str]:
    """A chapter's prose at the even places, and whatever parts it at the odd ones."""
    return _BETWEEN.split(text)


def _in_lower_case(label: re.Match[str]) -> str:
    return f"{'tableau' if label[0].startswith('tab') else 'figure'}\xa0%s <{label[0]}>"


def _french(text: str) -> str:
    text = re.sub(r"(?<=\{numref\}`)(?:tab|fig)-[\w-]+", _in_lower_case, text)
    words = re.split(r"(`[^`]*`|\$[^$]*\$)", text)
    words[::2] = (spaced(f"`{part}`")[1:-1] for part in words[::2])
    return "".join(words)


def in_language(text: str, language: str) -> str:
    """A chapter with the prose of one language.

    >>> in_language("Births: {eval}`b`\\n% français\\nNaissances : {eval}`b`\\n", "fr")
    '\\nNaissances\\xa0: {eval}`b`\\n\\n'
    """
    pieces = passages(text)
    for place in range(0, len(pieces), 2):
        text = pieces[place]
        if mark := next((found for found in _MARK.finditer(text) if found["mark"]), None):
            chosen = text[: mark.start()] if language == "en" else _french(text[mark.end() :])
            pieces[place] = f"\n{chosen.strip()}\n\n"
    return "".join(pieces)


def has_french(text: str) -> bool:
    """Whether any passage of a page is given in French."""
    return in_language(text, "fr") != text


def read_page(path: Path, language: str) -> str:
    """The text of a page, in one language."""
    return in_language(path.read_text(encoding="utf-8-sig"), language)
