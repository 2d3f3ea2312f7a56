"""Typst inside HTML. ``book/pdf/filter.lua`` lets it through pandoc."""

import re

from bs4 import BeautifulSoup, Tag

_MAKER = BeautifulSoup("", "html.parser")


def string(text: str) -> str:
    """A Typst string that holds `text` and nothing else."""
    return '"' + re.sub(r'[\\"\x00-\x1f]', lambda m: f"\\u{{{ord(m[0]):x}}}", text) + '"'


def raw(code: str, *, block: bool = True) -> Tag:
    """An element that becomes this Typst code."""
    return _MAKER.new_tag("div" if block else "span", attrs={"data-raw": code})


def call(tag: Tag, function: str, *, block: bool = True) -> Tag:
    """Make an element the last argument of a function of the template."""
    tag.name, tag.attrs = "div" if block else "span", {"data-call": function}
    return tag


def take(parent: Tag, selector: str) -> str:
    """Remove the first element that matches, and return its text."""
    found = parent.select_one(selector)
    return found.extract().get_text().strip() if found else ""
