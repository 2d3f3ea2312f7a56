"""Write an author's Markdown again, in a form that means nothing more to MyST or to Jupyter.

Every sign of the author's becomes a character reference, so the only markup is what is made here.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from markdown_it.rules_block.table import escapedSplit
from markdown_it.tree import SyntaxTreeNode as Node

from demography.errors import InputError
from demography.messages import get_language, msg, spaced
from demography.publish.report.text.files import TEXT, read_text
from demography.publish.report.text.parsing import parse, parse_line
from demography.publish.report.text.pictures import Picture, picture

LOOK_UP = "placeholder"  # the function, in a chapter, that gives a placeholder's text
_CONTROL = re.compile("[\0-\b\v-\x1f\x7f-\x9f\ue000\ue001\ufffe\uffff]")
_ADDRESS = re.compile(r"(?i)(https?://[^\s/]|mailto:\S|www\.\w)\S{0,2000}")
_BARE = re.compile(
    r"(?i)\b((?:https?://|www\.)\w(?:[^\s<>()«»“”\"]|\([^\s()]*\))*(?<![.,;:!?'’*\]])"
    r"|(?<![.+-])[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+)"
)
_RULES = {"": "---", "text-align:left": ":--", "text-align:right": "--:"}
_DEEPEST = 12


def escaped(text: str) -> str:
    """Text that is only text, wherever it stands in a line.

    >>> escaped("1. *Not* a list: 5 %")
    '&#49;&#46; &#42;Not&#42; a list: 5 %'
    """
    signs = r"[\\`*_{}\[\]<>#|$&~^!\n\t]|^\s*[-+=%:(]|^\s*\d*[.)](?!\S)"
    return re.sub(signs, lambda m: "".join(f"&#{ord(c)};" for c in m[0]), _CONTROL.sub("", text))


class Writer:
    """The writer of one file.

    Attributes
    ----------
    faults, notes, pictures
        What it met on its way.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._text = path, read_text(path)
        try:
            self.blocks = parse(self._text).children
        except RecursionError:
            raise self._too_deep() from None
        self.faults: list[InputError] = []
        self.notes: list[str] = []
        self.pictures: dict[str, Picture] = {}
        self._line, self._levels, self._figures = 1, [0], 0
        self._look_up: Callable[[str], str] = str
        self._live, self._label = False, ""

    def _too_deep(self) -> InputError:
        problem = msg("Lists, quotations or emphasis lie too deep within one another.")
        return InputError(problem, msg("Use fewer levels."), file=self.path)

    def write(self, look_up: Callable[[str], str], title: str, live: bool, label: str) -> str:
        """The safe text.

        It is a page if it is given a `title`, which yields to a heading that begins the file and
        outranks the others. If it is `live`, its numbers follow the study in a notebook too. Its
        figures are numbered if there is a `label` to name them by.
        """
        self._look_up, self._live, self._label = look_up, live, label
        self._levels, self._figures, self.faults, self.notes = [0], 0, [], []
        blocks, ranks = self.blocks, [b.tag for b in self.blocks if b.type == "heading"]
        title = escaped(title)
        leads = blocks[0].type == "heading" and (
            ranks[0] == "h1" or ranks[0] < min(ranks[1:], default="h7")
        )
        if title and leads:
            title, blocks = self._heading(blocks[0]) or title, blocks[1:]
        return f"# {title}\n\n" * bool(title) + self._blocks(blocks, 0) + "\n"

    @contextmanager
    def _at(self, node: Node, what: str = "") -> Iterator[None]:
        """Keep a fault, with its line, and go on."""
        try:
            yield
        except InputError as error:
            place = msg("line {line}", self._line + node.meta.get("line", 0))
            place += f", {what}" * bool(what)
            self.faults.append(InputError(error.problem, error.mend, file=self.path, place=place))

    def _blocks(self, nodes: Sequence[Node], depth: int) -> str:
        if depth > _DEEPEST:
            raise self._too_deep()
        return "\n\n".join(filter(None, (self._block(node, depth) for node in nodes)))

    def _block(self, node: Node, depth: int) -> str:
        self._line = node.map[0] + 1 if node.map else self._line
        match node.type:
            case "heading":
                if not (words := self._heading(node)) or depth:
                    return words and f"<strong>{words}</strong>"
                level = int(node.tag[1])
                self._levels = [*(each for each in self._levels if each < level), level]
                return f"{'#' * min(len(self._levels), 6)} {words}"
            case "paragraph":
                parts = [each for each in node.children[0].children if "break" not in each.type]
                if not depth and parts and all(each.type == "image" for each in parts):
                    return "\n\n".join(map(self._figure, parts))
                return self._inline(node.children[0])
            case "blockquote":
                inner = self._blocks(node.children, depth + 1)
                return inner and re.sub("(?m)^", "> ", inner)
            case "bullet_list" | "ordered_list":
                return self._list(node, depth)
            case "table":
                return self._table(node)
            case "fence":
                shows = not re.fullmatch("[a-z]*", node.info.strip())  # more than a language
                code = f"{node.info}\n" * shows + node.content.rstrip("\n")
                return f'<div class="highlight-none"><pre>{escaped(code)}</pre></div>'
        return "<hr>"

    def _heading(self, node: Node) -> str:
        self._line = node.map[0] + 1 if node.map else self._line
        return escaped(self._words(node.children[0]).strip())

    def _list(self, node: Node, depth: int) -> str:
        start, items = min(int(node.attrs.get("start", 1)), 10**8), []
        for place, item in enumerate(node.children, start):
            mark = f"{place}{node.markup} " if node.type == "ordered_list" else f"{node.markup} "
            text = self._blocks(item.children, depth + 1) or "&#160;"
            items.append(mark + text.replace("\n", "\n" + " " * len(mark)))
        return "\n".join(items)

    def _table(self, node: Node) -> str:
        rows, lines = [row for part in node.children for row in part.children], []
        source, heads = self._text.split("\n"), rows[0].children
        for row in rows:
            self._line = row.map[0] + 1 if row.map else self._line
            cells = escapedSplit(source[self._line - 1].lstrip("> \t").removeprefix("|"))
            with self._at(row):
                if row is not rows[0] and "".join(cells[len(heads) :]).strip():
                    mend = msg("Add a heading, or write \\| for a bar within a cell.")
                    raise InputError(msg("This row has more cells than the table's head."), mend)
            lines.append([self._inline(cell.children[0]) for cell in row.children])
        lines.insert(1, [_RULES.get(str(head.attrs.get("style", "")), ":-:") for head in heads])
        lines += [["&#160;"] * len(heads)] * (len(rows) == 1)
        return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)

    def _picture(self, node: Node) -> Picture:
        address = str(node.attrs["src"])
        with self._at(node):
            if address not in self.pictures:
                self.pictures[address] = picture(address, self.path.parent.parent)
        return self.pictures.get(address, Picture(self.path, "", 0))

    def _figure(self, node: Node) -> str:
        found, alt = self._picture(node), self._words(node).strip()
        title = str(node.attrs.get("title", "")).strip()
        caption = self._inline(parse_line(title) if title else node)
        quoted = re.sub(r"[^\w ]", lambda m: f"\\U{ord(m[0]):08x}", _CONTROL.sub("", alt or title))
        options = f'{found.address}\n:alt: "{quoted}"\n:width: {found.width}px\n'
        if not (caption and self._label):
            below = f"\n\n<em>{caption}</em>" * bool(caption)
            return f"<p>\n\n```{{image}} {options}:align: center\n```\n\n</p>{below}"
        self._figures += 1
        options += f":figclass: exhibit exhibit-figure\n:name: fig-{self._label}-{self._figures}\n"
        return f"```{{figure}} {options}\n{caption}\n```"

    def _value(self, node: Node) -> tuple[str, str]:
        """A placeholder's text, and any % or ‰ after it that the text does not have already."""
        words, sign, value = node.meta["words"], node.meta["sign"] or "", ""
        with self._at(node, "{{" + " ".join(words.split())[:80] + "}}" if words else ""):
            if words is None:
                mend = msg("End it with }}}}. To show the braces themselves, put \\ before them.")
                raise InputError(msg("A placeholder is not closed."), mend)
            value = self._look_up(words)
        return value, "" if value[-1:] == sign[-1:] else sign

    def _words(self, node: Node) -> str:
        """The words of a heading or a picture, without markup."""
        if node.type == "placeholder":
            return "".join(self._value(node))
        if node.type.endswith("break"):
            return " "
        if node.type == "image":
            self._picture(node)
        if node.type == "unsupported":
            self._note(node, node.meta["as"])
        if node.children:
            return "".join(map(self._words, node.children))
        return _typeset(node.content)

    def _inline(self, parent: Node, depth: int = 0) -> str:
        if depth > _DEEPEST:
            raise self._too_deep()
        text = "".join(self._span(node, depth) for node in parent.children)
        return text if depth else re.sub(r"^(\s|<br>)+", "", text).rstrip()

    def _span(self, node: Node, depth: int) -> str:
        match node.type:
            case "softbreak":
                return " "
            case "hardbreak":
                return "<br>"
            case "em" | "strong":
                return f"<{node.tag}>{self._inline(node, depth + 1)}</{node.tag}>"
            case "code_inline":
                plain = re.fullmatch(r"""[\w"'=.,/()-][\w "'=.,/()-]*""", node.content)
                return f"`{node.content}`" if plain else f"<code>{escaped(node.content)}</code>"
            case "image":
                return f"![{escaped(self._words(node))}]({self._picture(node).address})"
            case "link":
                return self._link(node, depth)
            case "placeholder":
                value, sign = self._value(node)
                words = ascii(" ".join(str(node.meta["words"]).split())).replace("`", r"\x60")
                live = f"{{eval}}`{LOOK_UP}({words})`"
                return (live if self._live else escaped(value)) + escaped(_typeset(f"0{sign}")[1:])
            case "text" if not _in_link(node):
                pieces = enumerate(_BARE.split(node.content))
                return "".join(
                    _anchor(each, _inert(each)) if n % 2 else _inert(_typeset(each))
                    for n, each in pieces
                )
        return _inert(self._words(node))

    def _note(self, node: Node, written: str) -> None:
        """Say why something that looks like markup is printed as it was typed."""
        file, line = f"{TEXT}/{self.path.name}", str(self._line + node.meta.get("line", 0))
        link = " ".join(_CONTROL.sub("", written).split())[:80]
        if node.type == "link":
            note = msg(
                "{file}, line {line}: {link} stays text, as only links to the web and to e-mail "
                "work.",
                file,
                line,
                link,
            )
        elif node.content == "{":
            note = msg(
                "{file}, line {line}: {words} stays text. To quote a result, double its braces.",
                file,
                line,
                link,
            )
        else:
            note = msg(
                "{file}, line {line}: {words} stays text, as your text cannot have footnotes.",
                file,
                line,
                link,
            )
        self.notes.append(note)

    def _link(self, node: Node, depth: int) -> str:
        address = str(node.attrs["href"])
        if _ADDRESS.fullmatch(address):
            return _anchor(address, self._inline(node, depth + 1))
        written = node.meta.get("as") or f"<{self._words(node)}>"
        self._note(node, written)
        if "](" not in written:
            return _inert(written)
        return f"&#91;{self._inline(node, depth + 1)}{_inert(written[written.rindex('](') :])}"


def _in_link(node: Node | None) -> bool:
    return node is not None and (node.type == "link" or _in_link(node.parent))


def _anchor(address: str, words: str) -> str:
    address = re.sub(r"(?i)^www\.(?![^/]*@)", r"https://\g<0>", address)
    address = address if ":" in address else f"mailto:{address}"
    return f'<a href="{escaped(address)}">{words}</a>'


def _inert(text: str) -> str:
    """Jupyter looks for formulas in the finished page too, but not across the end of a tag."""
    return re.sub("&#(36|92);", r"<span>\g<0></span>", escaped(text))


def _typeset(text: str) -> str:
    return spaced(text) if get_language() == "fr" else text
