"""Put controls in a page, with their data, styles and scripts, so that they need no server."""

import base64
import json
import zlib
from collections.abc import Mapping
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from demography.messages import LOCALES, get_language, t

# Given to `t` as values, these leave its fields for the script to fill.
A, B, C, D = "{0}", "{1}", "{2}", "{3}"


def packed(data: bytes) -> str:
    """Bytes as short text, which `inflate` in page.js restores."""
    return base64.b64encode(zlib.compress(data, 7)).decode()


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def embed(name: str, data: Any, words: Mapping[str, Any], *helpers: str) -> None:
    """Display NAME.html, with `words` for its ``$keys``, and start NAME.js on `data`."""
    from IPython.display import HTML, display

    words = {
        "absent": t("These controls need JavaScript and a browser of 2023 or later."),
        "reset": t("Reset"),
        "unknown": t("This address asks for something that is not here ({what}).", A)
        + " "
        + t("Check what is shown in its place."),
        **words,
    }
    locale = LOCALES[get_language()].replace("_", "-")
    given = json.dumps({"data": data, "words": words, "locale": locale}, separators=(",", ":"))
    given = given.replace("<", "\\u003c")
    markup = Template(_read(f"{name}.html")).substitute(
        {key: escape(str(text)) for key, text in words.items()}
    )
    script = "".join(map(_read, ("page.js", *helpers, f"{name}.js")))
    display(
        HTML(
            f'<div class="{name} live screen-only tex2jax_ignore mathjax_ignore">'
            f'<style>{_read("page.css")}</style><p data-part="absent">{escape(words["absent"])}</p>'
            f'{markup}<script type="application/json">{given}</script>'
            f"<script>(async (root) => {{\n{script}}})(document.currentScript.parentElement);"
            "</script></div>"
        )
    )
