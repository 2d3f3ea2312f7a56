"""The built website as clean HTML for a printed book, in whatever format.

Nothing for the screen is left, and the solutions are at the back. Ids are unique in the book, and
images are named from the top of the site. Beside ordinary HTML, a writer meets:

- ``div.part``, the title of a part, and ``.section-number`` in a heading;
- ``a.paged``, a link whose words need the number of the page that they lead to;
- ``span.footnote``, a note's text in the place of its mark;
- ``.math``, a formula's TeX in the script that pandoc reads, with its number in ``data-number``;
- ``figure``, with ``.caption-number``, ``.caption-text`` and ``.legend``;
- ``div.table-box``, a table of plain text, held as one string;
- ``.new-page``, a section that starts a page, or something in one;
- ``h1[data-opens]``, the title of a foreword, which starts a page however short it is;
- ``pre``, code whose class is its language, or ``output``;
- ``div.admonition``, such as an exercise, whose ``data-solution`` is the id of its answer.
"""

import posixpath
import re
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup, Tag
from bs4.element import PreformattedString

from demography.messages import msg, shown
from demography.publish.chapters.contents import BIBLIOGRAPHY, Book
from demography.reading.words import fold

_SCREEN_ONLY = (
    "script, style, .headerlink, details.code, .toctree-wrapper, hr.footnotes, .screen-only, "
    ".backrefs, [role=doc-biblioentry] > .label, .viewcode-link, picture > source"
)
_CODE = re.compile("<pre>.*?</pre>", re.DOTALL)
_DATA_TABLE = re.compile('<div class="table-box"[^>]*>(.*?)</div><!--end-->', re.DOTALL)
_MAKER = BeautifulSoup("", "html.parser")


def element(name: str, text: str = "", /, **attributes: str) -> Tag:
    """A new element."""
    return _MAKER.new_tag(name, attrs=attributes, string=text or None)


def take(parent: Tag, selector: str) -> str:
    """Remove the first element that matches, and return its text."""
    found = parent.select_one(selector)
    return found.extract().get_text().strip() if found else ""


def _id(page: str, fragment: str = "") -> str:
    """The id of a place in a page; those of the website repeat from page to page."""
    return re.sub(r"[^A-Za-z0-9-]", lambda m: f"_{ord(m[0]):x}", f"{page}--{fragment}")


def _from_the_top(page: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), path))


def _footnotes(article: Tag) -> None:
    for mark in article.select("a.footnote-reference"):
        note = article.find(id=str(mark["href"]).removeprefix("#"))
        mark.clear()
        for paragraph in note.find_all("p") if isinstance(note, Tag) else ():
            mark.extend([*BeautifulSoup(paragraph.decode_contents(), "html.parser").contents, " "])
        mark.name, mark.attrs = "span", {"class": "footnote"}
    for notes in article.select("aside.footnote-list, aside.footnote"):
        notes.extract()


def _links(article: Tag, page: str) -> None:
    for exercise in article.select("div.exercise"):
        exercise["data-solution"] = _id(page, f"{exercise.get('id')}-solved")
    for link in article.select("div.solution > .admonition-title a[href]"):
        link.insert_after(element("span", id=f"{str(link['href']).partition('#')[2]}-solved"))
    for tag in article.select("[id]"):
        tag["id"] = _id(page, str(tag["id"]))
    for image in article.select("img"):
        image["src"] = _from_the_top(page, str(image["src"]).partition("?")[0])
    for link in article.select("a[href]"):
        path, _, fragment = unquote(str(link["href"])).partition("#")
        link.attrs = {key: link[key] for key in ("href", "id") if key in link.attrs}
        if re.match(r"\w+:", path):
            continue
        if path and not path.endswith(".html"):  # a file to download
            link.unwrap()
            continue
        target = _from_the_top(page, path).removesuffix(".html") if path else page
        link["href"] = f"#{_id(target, fragment)}"
        if path and link.select_one(".std-ref, .doc") and not re.search(r"\d", link.text):
            link["class"] = "paged"
        if link.select_one(".std-numref"):
            link.string = link.text.replace(" ", "\N{NO-BREAK SPACE}")


def _maths_and_code(article: Tag) -> None:
    for tag in article.select(".math"):
        tag["data-number"] = take(tag, ".eqno")
        tex = re.sub(r"^\\[(\[]|\\[)\]]$", "", tag.get_text().strip()).strip()
        # Sphinx wraps anything with a line break in "split", even what has its own alignment.
        inner = re.fullmatch(r"\\begin\{split\}(.*)\\end\{split\}", tex, re.DOTALL)
        if inner and re.match(r"[^&]*\\begin\{", inner[1]):
            tex = inner[1]
        tag.clear()
        mode = "; mode=display" if tag.name == "div" else ""
        tag.append(element("script", re.sub("(?i)<(?=/script)", "< ", tex), type=f"math/tex{mode}"))
    for tag in article.select("div[class*=highlight-]"):
        language = re.findall(r"highlight-(\S+)", " ".join(tag.get_attribute_list("class")))[0]
        language = "python" if language in ("ipython3", "default", "pycon") else language
        tag.string = tag.get_text().strip("\n")
        tag.name, tag["class"] = (
            "pre",
            "output" if tag.find_parent(class_="cell_output") else language,
        )
    for tag in article.select("code"):
        tag.string, tag.attrs = tag.get_text(), {}
    for tag in article.select("span.classifier"):
        tag.insert_before(": ")


def _clean(html: Path, page: str) -> Tag:
    text = (html / f"{page}.html").read_text(encoding="utf-8")
    text = text[text.index('<article class="bd-article"') : text.rindex("</article>")]
    # Code colours and table cells are most of a page's elements, and would slow every search.
    around = _DATA_TABLE.split(_CODE.sub(lambda code: re.sub("</?span[^>]*>", "", code[0]), text))
    article = BeautifulSoup(
        '<div class="table-box"></div>'.join(around[::2]), "html.parser"
    ).article
    assert article is not None and article.h1 is not None
    for box, table in zip(article.select("div.table-box:empty"), around[1::2], strict=True):
        box.append(PreformattedString(re.sub(r"(?s)<style.*?</style>", "", table)))
    for tag in article.select(_SCREEN_ONLY):
        tag.extract()
    for tag in article.select("picture"):
        tag.unwrap()
    _footnotes(article)
    article.h1["id"] = ""
    _links(article, page)
    _maths_and_code(article)
    return article


def openings(book: Book) -> dict[str, str]:
    """The title of each part, by the page that opens it."""
    return {pages[0]: t for t, pages in book.parts.items() if t and pages[0] != BIBLIOGRAPHY}


def printable(book: Book, html: Path) -> list[Tag]:
    """An ``article`` for each page of the website in `html`, and one for the solutions."""
    articles, back = [], element("article")
    for page in dict.fromkeys([*book.preliminaries, *book.sources]):
        if page in book.on_screen:
            continue
        articles.append(article := _clean(html, page))
        if book.cover and page == "index":  # the title page has given the title
            assert article.h1 is not None
            article.h1.string = shown(msg("About this report"), book.language)
        if page in book.preliminaries and page == fold(shown(msg("Foreword"), book.language)):
            assert article.h1 is not None
            article.h1["data-opens"] = ""
        if solutions := article.select("div.solution"):
            assert article.h1 is not None
            number = article.h1.select_one(".section-number")
            back.append(element("h2", article.h1.text.removeprefix(number.text if number else "")))
            back.extend(solutions)
        if title := openings(book).get(page):
            article.insert(0, element("div", title, **{"class": "part"}))
    if back.contents:
        back.insert(0, element("h1", shown(msg("Solutions to the exercises"), book.language)))
        articles.insert(len(articles) - (BIBLIOGRAPHY in book.sources), back)
    return articles
