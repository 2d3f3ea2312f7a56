"""Markdown with computed values in it, which stay text whatever characters they hold."""

import re
from collections.abc import Sequence
from numbers import Integral, Real

from demography.errors import InputError
from demography.messages import msg

# What shows its content as it is: a fenced block that is no directive, and a code span.
LITERAL = (
    r"(?P<literal>^[ ]*(?P<fence>`{3,})[\w-]+\n(?s:.*?)\n[ ]*(?P=fence)$"
    r"|(?<!`)``(?!`).+?``|(?<!`)`[^`\n]+`)"
)
_EVAL = re.compile(r"\{eval\}`(?P<code>[^`]+)`|\{[\w:-]+\}`[^`]+`|" + LITERAL, re.MULTILINE)
_DOLLAR = re.compile(LITERAL + r"|\\\$|(?P<dollar>\$\$?)", re.MULTILINE)
_TEX = {",": "{,}", "%": r"\%", "\N{MINUS SIGN}": "-", "\u202f": r"\,", "\xa0": r"\,"}


def split(markdown: str) -> tuple[list[str], list[str]]:
    """The pieces of text around the ``eval`` roles, and the expressions in them.

    Examples
    --------
    >>> split("There are {eval}`len(areas)` areas.")
    (['There are ', ' areas.'], ['len(areas)'])
    """
    texts, expressions, start = [], [], 0
    for match in _EVAL.finditer(markdown):
        if match["code"]:
            texts.append(markdown[start : match.start()])
            expressions.append(" ".join(match["code"].splitlines()))
            start = match.end()
    return [*texts, markdown[start:]], expressions


def as_text(value: str, *, starts_line: bool = False) -> str:
    """Markdown that shows `value` as it is, whatever characters it holds.

    Examples
    --------
    >>> as_text("*1,024* <b>")
    '&#42;1,024&#42; &#60;b&#62;'
    """
    value = re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]", " ", value)
    special = r"[\\`*_{}\[\]<>#|$&~^!]" + (r"|^[\x20-\x40]" if starts_line else "")
    return re.sub(special, lambda match: f"&#{ord(match[0])};", value)


def _as_tex(value: str) -> str:
    if not re.fullmatch(r"[-+−\d.,%\u202f\xa0]+", value):
        raise InputError(
            msg("A formula would quote {value!r}.", value), msg("Only numbers can stand in one.")
        )
    return "".join(_TEX.get(character, character) for character in value)


def fill(texts: Sequence[str], values: Sequence[str]) -> str:
    """Join the pieces of text with the values between them.

    Examples
    --------
    >>> print(fill(["It is ", ", so $r = ", "$."], ["*high*", "2.5%"]))
    It is &#42;high&#42;, so $r = 2.5\\%$.
    """
    result = texts[0]
    for value, text in zip(values, texts[1:], strict=True):
        if sum(bool(match["dollar"]) for match in _DOLLAR.finditer(result)) % 2:
            result += _as_tex(value) + text
        else:
            line = result.rpartition("\n")[2]
            first = not line.strip(" ->*.0123456789")
            marker = re.match(r"\W|\d+[.)](\s|$)", value + text)  # as of a list or a comment
            result += as_text(value, starts_line=first and bool(marker)) + text
    return result


def quotable(value: object) -> str:
    """A value for a sentence. Only text and whole numbers read well unformatted."""
    if not isinstance(value, str | Integral):
        mend = (
            msg("Use number() or percent().") if isinstance(value, Real) else msg("Make it text.")
        )
        raise InputError(msg("The prose would quote {value!r} unformatted.", value), mend)
    return str(value)


def prose(*pieces: object) -> None:
    """Show Markdown with computed values in a notebook, so that the text follows the numbers.

    Parameters
    ----------
    *pieces
        Markdown and values in turn, beginning with Markdown. A value is text or a whole number.

    Examples
    --------
    >>> from demography.publish import percent
    >>> prose("Children are ", percent(0.44, 0), " of the population.")
    Children are 44% of the population.
    """
    from IPython.display import display

    texts = [*map(str, pieces[::2]), *([""] if len(pieces) % 2 == 0 else [])]
    display(_Markdown(fill(texts, [quotable(value) for value in pieces[1::2]])))


class _Markdown:
    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text
