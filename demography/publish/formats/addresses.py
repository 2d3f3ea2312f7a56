"""Give each file that a page uses an address that changes with it, so no cache serves the old."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache, partial
from html import unescape
from os.path import normpath
from pathlib import Path
from urllib.parse import unquote

from demography import __version__, resources

_TAG = re.compile(r"<[a-z]+\s[^<>]*\b(?:href|src|srcset)=[^<>]*>")
_ADDRESS = re.compile(r'(\b(?:href|src|srcset)=")([^":?#]+)(?:\?[^"#]*)?(?=["#])')


def _digest(files: Iterable[Path], text: str = "") -> str:
    digest = hashlib.sha256(text.encode())
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()[:10]


def add_versions(html: Path, pdf: Path) -> None:
    """Add ``?v=`` and a digest of the file to every address in the pages but a page's own."""
    html, pdf = html.resolve(), pdf.resolve()
    pages = sorted(html.rglob("*.html"))
    # The PDF holds the time of its making, so it is known by what it was made from.
    design = [*resources.ROOT.glob("book/pdf/*.*"), *Path(__file__).parent.rglob("*.py")]
    versions = {file: _digest([file]) for file in html.rglob("*") if file.is_file()}
    versions[pdf] = _digest([*pages, *sorted(html.glob("_images/*")), *sorted(design)], __version__)

    @cache
    def version(folder: Path, address: str) -> str | None:
        path = unquote(unescape(address))
        return None if path.endswith(".html") else versions.get(Path(normpath(folder / path)))

    def address(folder: Path, found: re.Match[str]) -> str:
        digest = version(folder, found[2])
        return f"{found[1]}{found[2]}?v={digest}" if digest else found[0]

    def tag(folder: Path, found: re.Match[str]) -> str:
        return _ADDRESS.sub(partial(address, folder), found[0])

    for page in pages:
        text = _TAG.sub(partial(tag, page.parent), page.read_text(encoding="utf-8"))
        page.write_text(text, encoding="utf-8")
