"""Read an author's Markdown: CommonMark with pipe tables and placeholders, and without HTML."""

import re
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from markdown_it.rules_inline import StateInline, image, link
from markdown_it.tree import SyntaxTreeNode

_PLACEHOLDER = re.compile(r"\{\{(?:([^{}]*)\}\}(\s?[%‰])?)?")
_PICTURE = r"\.(?:png|jpe?g|svg)"
_SPACED_NAME = re.compile(rf'(!\[[^\]\n]*\]\()([^<>"\[\]\n]+?{_PICTURE})(?=\)| +")', re.I)
_DEFINITION = re.compile(rf"\[[^^].*\]:\s*<?(https?:|mailto:|\S+{_PICTURE})", re.I)
_FRONT_MATTER = re.compile(r"\A---\n(\w+:.*\n(?:.+\n)*?)---$", re.M)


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
    parser.block.ruler.at("reference", _definition)
    return parser


def parse(text: str) -> SyntaxTreeNode:
    """The blocks of a text. Each keeps the numbers of its lines."""
    text = _FRONT_MATTER.sub(r"~~~\n\1~~~", text)
    text = _SPACED_NAME.sub(lambda m: f"{m[1]}<{m[2]}>" if " " in m[2] else m[0], text)
    return SyntaxTreeNode(_parser().parse(text))


def parse_line(text: str) -> SyntaxTreeNode:
    """The words of a caption."""
    return SyntaxTreeNode(_parser().parseInline(text)).children[0]
