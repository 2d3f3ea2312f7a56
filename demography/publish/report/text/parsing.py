"""Read an author's Markdown: CommonMark with pipe tables and placeholders, and without HTML."""

import re
from functools import cache
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from markdown_it.rules_inline import StateInline, emphasis, image, link
from markdown_it.tree import SyntaxTreeNode

_PLACEHOLDER = re.compile(r"\{\{(?:([^{}]*)\}\}(\s?[%‰])?)?")
_PICTURE = r"\.(?:png|jpe?g|svg)"
_SPACED_NAME = re.compile(rf'(!\[[^\]\n]*\]\()([^<>"\[\]\n]+?{_PICTURE})(?=\)| +")', re.I)
_DEFINITION = re.compile(rf"\[[^^].*\]:\s*<?(https?:|mailto:|\S+{_PICTURE})", re.I)
_FRONT_MATTER = re.compile(r"\A---\n(\w+:.*\n(?:.+\n)*?)---$", re.M)
# A fenced block, which is left alone; or a bullet as Word's are pasted, of which "o" is the inner.
_BULLET = re.compile(
    r"(?ms)^(```|~~~).*?^\1|^([ \t]*)(?:[•●▪■‣\uf0b7\uf0a7][ \t]*|·[ \t]+|(o\t|◦ ?))"
)
_UNSUPPORTED = re.compile(r"(?<![\w{}^])\{[^{}\n]+\}(?![`{])|\[\^[^\]\s]+\](?!:)")
_NARROWEST, _WIDEST = 55, 120  # the columns at which an editor may wrap


def _is_long(line: str) -> bool:
    return len(re.sub(r"\S{30,}|!\[.*\)|\|.*", "", line)) > _WIDEST


def _is_unwrapped(text: str) -> bool:
    """Whether a text has a paragraph on one line, and no sign that an editor wrapped another."""
    lines = text.split("\n")
    return any(map(_is_long, lines)) and not any(
        _NARROWEST < len(line) <= _WIDEST and after.lstrip()[:1].islower()
        for line, after in pairwise(lines)
    )


def _is_meant(line: str, after: str, unwrapped: bool) -> bool:
    """Whether the author ended a line on purpose, and not for want of room."""
    word = "".join(after.split()[:1])
    short = len(f"{line} {word}") <= _NARROWEST
    return not word[:1].islower() and (unwrapped or short or _is_long(line))


def _new_paragraph(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Word's paragraphs are pasted with no blank line between them, or after a list."""
    line, after = (state.src[state.bMarks[n] : state.eMarks[n]] for n in (start - 1, start))
    apart = _is_long(line) or state.sCount[start] < state.blkIndent
    return silent and apart and _is_meant(line, after, state.env.get("unwrapped", False))


def _line_end(state: StateInline, silent: bool) -> bool:
    if silent or state.src[state.pos] != "\n":
        return False
    line = state.src[state.src.rfind("\n", 0, state.pos) + 1 : state.pos]
    if _is_meant(line, state.src[state.pos :][:_WIDEST], state.env.get("unwrapped", False)):
        state.pending += "  "  # as Markdown asks for a break
    return False


def _asterisk(state: StateInline, silent: bool) -> bool:
    """Asterisks between numbers are no emphasis, and one at the end of a word begins none."""
    found = re.compile(r"(?<=[\d)}])(\*+)(?=[\d({])|(?<=[^\W_])\*(?!\*)").match(
        state.src, state.pos
    )
    if silent or not found:
        return False
    emphasis.tokenize(state, silent)
    for mark in state.delimiters[-len(found[0]) :]:
        mark.open = False
        mark.close &= not (found[1] and state.src[found.end()].isdigit())
    return True


def _unsupported(state: StateInline, silent: bool) -> bool:
    """The first sign of single braces or of a footnote's mark, which the writer tells of."""
    if silent or not (found := _UNSUPPORTED.match(state.src, state.pos, state.posMax)):
        return False
    token = state.push("unsupported", "", 0)
    token.content = found[0][0]
    token.meta = {"as": found[0], "line": state.src.count("\n", 0, state.pos)}
    state.pos += 1
    return True


def _placeholder(state: StateInline, silent: bool) -> bool:
    if not (found := _PLACEHOLDER.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        line = state.src.count("\n", 0, state.pos)
        state.push("placeholder", "", 0).meta = {"words": found[1], "sign": found[2], "line": line}
    state.pos = found.end()
    return True


def _addressed(state: StateInline, silent: bool) -> bool:
    """A link or a picture, which keeps its line and how it was written."""
    start, count = state.pos, len(state.tokens)
    if not (link(state, silent) or image(state, silent)):
        return False
    for token in [each for each in state.tokens[count:] if each.type != "text"][:1]:
        token.meta |= {"line": state.src.count("\n", 0, start), "as": state.src[start : state.pos]}
    return True


def _definition(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Only an address defines a link: CommonMark would swallow "[1]: Census" too."""
    line = state.src[state.bMarks[start] + state.tShift[start] : state.eMarks[start]]
    return bool(_DEFINITION.match(line)) and reference(state, start, end, silent)


@cache
def _parser() -> MarkdownIt:
    # An indented paragraph is a typist's habit far more often than it is code.
    parser = MarkdownIt("js-default").disable(["code", "strikethrough", "image"])
    parser.validateLink = lambda url: True  # type: ignore[method-assign]  # the writer judges them
    parser.inline.ruler.before("escape", "placeholder", _placeholder)
    parser.inline.ruler.at("link", _addressed)
    parser.inline.ruler.after("link", "unsupported", _unsupported)
    parser.inline.ruler.before("newline", "line_end", _line_end)
    parser.inline.ruler.before("emphasis", "asterisk", _asterisk)
    parser.block.ruler.at("reference", _definition)
    parser.block.ruler.before("paragraph", "new_paragraph", _new_paragraph, {"alt": ["paragraph"]})
    return parser


def parse(text: str) -> SyntaxTreeNode:
    """The blocks of a text. Each keeps the numbers of its lines."""
    text = _FRONT_MATTER.sub(r"~~~\n\1~~~", text)
    text = _SPACED_NAME.sub(lambda m: f"{m[1]}<{m[2]}>" if " " in m[2] else m[0], text)
    text = _BULLET.sub(lambda m: m[0] if m[1] else f"{m[2] or '  ' * bool(m[3])}- ", text)
    return SyntaxTreeNode(_parser().parse(text, {"unwrapped": _is_unwrapped(text)}))


def parse_line(text: str) -> SyntaxTreeNode:
    """The words of a caption."""
    return SyntaxTreeNode(_parser().parseInline(text)).children[0]
