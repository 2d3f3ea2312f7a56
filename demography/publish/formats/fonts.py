"""The fonts of a printed book: those that come with the package, and the system's for the rest.

The system's are used only for letters that ours lack, so most books are the same on any computer.
"""

import re
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from html import unescape
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from demography.cleanup import scratch
from demography.messages import msg
from demography.publish.chapters.contents import Book

_OURS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_BOXES = re.compile(r"last ?resort|blank|unifont.*sample", re.I)  # they claim every letter
_MOST_NAMED = 5
_HAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH")


def _installed() -> list[typst.FontInfo]:
    return typst.Fonts(include_embedded_fonts=False).fonts()


def _glyphs(path: str | Path, index: int, letters: set[str]) -> set[str]:
    """Those of the letters that a font has."""
    with suppress(OSError, RuntimeError):  # a damaged font has none
        face = FT2Font(str(path), **({"face_index": index} if index else {}))  # type: ignore[arg-type]
        return {letter for letter in letters if face.get_char_index(ord(letter))}
    return set()


def _in_typst(letters: set[str]) -> set[str]:
    """Those that Typst's own fonts have. They are in no file, but PDF/A refuses a missing glyph."""
    compiler, found = typst.Compiler(ignore_system_fonts=True), set()
    for letter in letters:
        source = f'#set document(date: datetime.today())\n#"\\u{{{ord(letter):x}}}"'
        with suppress(typst.TypstError):
            compiler.compile(source.encode(), pdf_standards="a-2b")
            found.add(letter)
    return found


def _our_files() -> list[Path]:
    return [path for path in sorted(_OURS.glob("*.ttf")) if not _BOXES.search(path.name)]


def _choice(text: str) -> tuple[dict[str, set[str]], set[str]]:
    """The files of each family of the system's that the text needs; and the letters still lacking."""
    lacking = {letter for letter in {*text} if unicodedata.category(letter)[0] not in "CZ"}
    lacking -= {
        letter for letter in lacking if "VARIATION SELECTOR" in unicodedata.name(letter, "")
    }
    for path in _our_files():
        if lacking and re.match("DejaVuSans.ttf|DejaVuSerif.ttf|STIXGeneral.ttf", path.name):
            lacking -= _glyphs(path, 0, lacking)
    if not (lacking := lacking - _in_typst(lacking) if lacking else lacking):
        return {}, set()
    fonts = [font for font in _installed() if font.path and not _BOXES.search(font.family)]
    fonts.sort(key=lambda font: (font.style != "normal", abs(font.weight - 400), font.family))
    has = [(font.family, _glyphs(str(font.path), font.index, lacking)) for font in fonts]
    chosen = {}
    while any(letters & lacking for _, letters in has):
        family, letters = max(has, key=lambda each: len(each[1] & lacking))
        chosen[family] = {str(font.path) for font in fonts if font.family == family}
        lacking -= letters
    return chosen, lacking


@contextmanager
def fonts_for(text: str) -> Iterator[tuple[Path, list[str]]]:
    """A folder of all the fonts for Typst to set a text with, and the families from the system."""
    chosen, _ = _choice(text)
    with scratch() as folder:
        for place, path in enumerate(
            [*_our_files(), *map(Path, sorted(set().union(*chosen.values())))]
        ):
            shutil.copyfile(path, folder / f"{place}{path.suffix}")
        yield folder, list(chosen)


def wording(book: Book, html: Path) -> str:
    """The words of a built website's title, pages and figures, an element on each line."""
    pages = [(html / f"{name}.html").read_text(encoding="utf-8") for name in book.sources]
    texts = [page[page.index("<article") : page.rindex("</article>")] for page in pages]
    texts += [file.read_text("utf-8", "replace") for file in sorted(html.glob("_images/*.svg"))]
    words = re.sub(r"(?s)<(script|style)\b.*?</\1>|<[^<>]*>", "\n", "\n".join(texts))
    return "\n".join([book.title, book.subtitle, book.author, unescape(words)])


def _script(letter: str) -> str:
    """The Noto font for a letter. Their names follow Unicode's names of the scripts."""
    from fontTools.unicodedata import script, script_name  # type: ignore[import-untyped]

    if unicodedata.name(letter, "").startswith(_HAN):
        return "Noto Sans CJK"
    name = script_name(script(letter))
    if name == "Common" and unicodedata.category(letter) == "So":
        return "Noto Sans Symbols 2"
    return "Noto Sans" + f" {name}" * (name not in ("Common", "Inherited", "Latin", "Unknown"))


def font_notes(book: Book, html: Path) -> list[str]:
    """A note on the words of a built website that no font of this computer can print."""
    text = wording(book, html)
    if not (lacking := _choice(text)[1]):
        return []
    words = [*dict.fromkeys(word[:40] for word in text.split() if not lacking.isdisjoint(word))]
    bare = [*dict.fromkeys(word.strip(",.;:()“”«»") for word in words)]
    return [
        msg(
            "No font on this computer has all the letters of {words}, so the PDF shows boxes for "
            "them. Install {fonts} (free, from fonts.google.com/noto), and make the report again.",
            ", ".join(bare[:_MOST_NAMED]) + "…" * (len(bare) > _MOST_NAMED),
            ", ".join(sorted({*map(_script, lacking)})),
        )
    ]
