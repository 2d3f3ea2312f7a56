"""Prepare a page of the website for print."""

import posixpath
import re
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup, Tag

from demography.publish.formats.pdf.markup import call, raw, string, take
from demography.publish.formats.pdf.tables import least_widths, set_table

_SCREEN_ONLY = (
    "script, style, .headerlink, details.code, .toctree-wrapper, hr.footnotes, .screen-only, "
    ".backrefs, [role=doc-biblioentry] > .label, .viewcode-link"
)
_CODE = re.compile("<pre>.*?</pre>", re.DOTALL)
_DATA_TABLE = re.compile('<div class="table-box"[^>]*>(.*?)</div><!--end-->', re.DOTALL)


def label(page: str, fragment: str = "") -> str:
    """A Typst label for a place in a page; HTML ids repeat from page to page."""
    return re.sub(r"[^A-Za-z0-9-]", lambda m: f"_{ord(m[0]):x}", f"{page}--{fragment}")


def _links(article: Tag, page: str) -> None:
    for link in article.select("a[href]"):
        href = unquote(str(link["href"]))
        if re.match(r"\w+:", href):
            link.attrs = {"href": link["href"]}
            continue
        path, _, fragment = href.partition("#")
        if path and not path.endswith(".html"):
            link.unwrap()
            continue
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), path))
        name = label(target.removesuffix(".html") if path else page, fragment)
        # On paper, words that lead to another chapter need its page; numbers need none.
        paged = bool(path and link.select_one(".std-ref, .doc") and not re.search(r"\d", link.text))
        if link.select_one(".std-numref"):
            link.string = link.text.replace(" ", "\N{NO-BREAK SPACE}")
        call(link, f"refer({string(name)}, paged: {str(paged).lower()})", block=False)


def _anchors(article: Tag, page: str) -> None:
    """Put a label beside everything that has an id, where it stays on the same sheet."""
    for tag in article.select("[id]"):
        anchor = raw(f"#anchor({string(label(page, str(tag.attrs.pop('id'))))})", block=False)
        if tag.find_parent(["table", "pre"]) or tag.find_parent(class_="math"):
            continue
        opens = tag.name == "span" and tag.parent is not None and tag.parent.name == "section"
        section = tag.parent if opens and not tag.find_previous_sibling(re.compile("^h")) else tag
        if section and section.name == "section" and (title := section.find(re.compile(r"^h\d$"))):
            anchor.name = "div"
            title.insert_after(anchor)
        elif tag.name in ("span", "a") and not opens:
            tag.insert_before(anchor)
        else:
            anchor.name = "div"
            (tag.insert(0, anchor) if tag.name in ("dt", "li") else tag.insert_before(anchor))


def _exercises(article: Tag, page: str) -> None:
    """Give an exercise and its solution a label in common, to send the reader to the back."""
    for exercise in article.select("div.exercise"):
        exercise["data-label"] = label(page, f"{exercise.get('id')}-solved")
    for link in article.select("div.solution > .admonition-title a[href]"):
        solved = label(page, f"{str(link['href']).partition('#')[2]}-solved")
        link.insert_after(raw(f"#anchor({string(solved)})", block=False))


def _footnotes(article: Tag) -> None:
    for mark in article.select("a.footnote-reference"):
        note = article.find(id=str(mark["href"]).removeprefix("#"))
        mark.clear()
        for paragraph in note.find_all("p") if isinstance(note, Tag) else ():
            mark.extend([*BeautifulSoup(paragraph.decode_contents(), "html.parser").contents, " "])
        call(mark, "footnote", block=False)
    for notes in article.select("aside.footnote-list, aside.footnote"):
        notes.extract()


def _maths(article: Tag) -> None:
    for tag in article.select(".math"):
        number, display = take(tag, ".eqno"), tag.name == "div"
        tex = re.sub(r"^\\[(\[]|\\[)\]]$", "", tag.get_text().strip()).strip()
        # Sphinx wraps anything with a line break in "split", even what has its own alignment.
        inner = re.fullmatch(r"\\begin\{split\}(.*)\\end\{split\}", tex, re.DOTALL)
        if inner and re.match(r"[^&]*\\begin\{", inner[1]):
            tex = inner[1]
        tag.clear()
        tag.name = "div" if display else "span"
        tag.attrs = {"data-math": tex, "data-number": number}


def _exhibits(article: Tag, page: str, tables: list[Tag]) -> None:
    for image in article.select("img"):
        source = posixpath.normpath(posixpath.join(posixpath.dirname(page), str(image["src"])))
        arguments = f"{string('/' + unquote(source))}, {string(str(image.get('alt', '')))}"
        image.replace_with(raw(f"#picture({arguments})", block=False))
    for tag in article.select("figure"):
        number = take(tag, ".caption-number")
        caption, note = take(tag, ".caption-text"), take(tag, ".legend")
        if box := tag.select_one("[data-table]"):
            table = tables[int(str(box["data-table"]))]
            tag.replace_with(raw(set_table(table, number, caption, note)))
        else:
            take(tag, "figcaption")
            call(tag, f"plate({string(number)}, {string(caption)}, {string(note)})")
    for box in article.select("div[data-table]"):
        box.replace_with(raw(set_table(tables[int(str(box["data-table"]))])))
    for table in article.select("table"):
        number, caption = take(table, ".caption-number"), take(table, "caption")
        whole = str(len(table.get_text()) < 1200).lower()
        arguments = f"{string(number)}, {string(caption)}, {whole}, ({least_widths(table)})"
        take(table, "colgroup")
        cells = table.select("th, td")
        table.clear()
        for cell in cells:
            right = "text-right" in cell.get_attribute_list("class")
            table.append(call(cell, "prose-cell(right)" if right else "prose-cell(left)"))
        call(table, f"prose-table({arguments})")["data-each"] = "true"


def _leads(article: Tag) -> None:
    """Keep a short paragraph on the same sheet as the code, table or list that it introduces."""
    follows = "ul, ol, table, div.math, .cell_input, .exhibit-table, [class*=-table-container]"
    for paragraph in article.select(f"section > p:has(+ :is({follows}))"):
        if len(paragraph.text) < 200:
            call(paragraph, "lead")


def _blocks(article: Tag) -> None:
    for tag in article.select("div[class*=highlight-]"):
        language = re.findall(r"highlight-(\S+)", " ".join(tag.get_attribute_list("class")))[0]
        code = string(tag.get_text().strip("\n"))
        if tag.find_parent(class_="cell_output"):
            tag.replace_with(raw(f"#output({code})"))
        else:
            language = "python" if language in ("ipython3", "default", "pycon") else language
            tag.replace_with(raw(f"#listing({code}, {string(language)})"))
    for tag in article.select("div.admonition, details"):
        if title := tag.select_one(".admonition-title, summary"):
            call(title, "aside-title")
        warns = {"warning", "caution", "danger"} & set(tag.get_attribute_list("class"))
        if "exercise" in tag.get_attribute_list("class"):
            tag.append(raw(f"#to-solution({string(str(tag['data-label']))})"))
        solution = "solution" in tag.get_attribute_list("class")
        call(tag, "solution" if solution else f"aside({'true' if warns else 'false'})")
    for tag in article.select("dt.sig"):
        call(tag, f"signature({string(' '.join(tag.get_text().split()))})")
        for child in list(tag.children):
            if not (isinstance(child, Tag) and child.has_attr("data-raw")):
                child.extract()
    for selector, function in (
        ("dt", "term"),
        ("dl.py > dd", "entry"),
        ("dd", "definition"),
        ("p.rubric", "term"),
        ("[role=doc-biblioentry]", "reference"),
    ):
        for tag in article.select(selector):
            call(tag, function)
    for tag in article.select("span.classifier"):
        tag.insert_before(": ")
    for tag in article.find_all(re.compile(r"^h[1-6]$")):
        number = take(tag, ".section-number").rstrip(".")
        call(tag, f"title-of({int(tag.name[1])}, {string(number)})")


def read_page(html: Path, page: str) -> Tag:
    """The article of a page, ready for pandoc."""
    text = (html / f"{page}.html").read_text(encoding="utf-8")
    text = text[text.index('<article class="bd-article"') : text.rindex("</article>")]
    # Code colours and table cells are most of a page's elements, and would slow every search.
    text = _CODE.sub(lambda match: re.sub("</?span[^>]*>", "", match[0]), text)
    around = _DATA_TABLE.split(text)
    tables: list[Tag] = [BeautifulSoup(table, "html.parser") for table in around[1::2]]
    around[1::2] = [f'<div data-table="{n}"></div>' for n in range(len(tables))]
    article = BeautifulSoup("".join(around), "html.parser").article
    assert article is not None and article.h1 is not None
    for tag in article.select(_SCREEN_ONLY):
        tag.extract()
    _footnotes(article)
    _exercises(article, page)
    article.h1.insert_after(raw(f"#anchor({string(label(page))})"))
    _leads(article)
    _anchors(article, page)
    _links(article, page)
    _maths(article)
    _exhibits(article, page, tables)
    _blocks(article)
    for tag in article.select("section, div, aside, dl, span"):
        if not any(key in tag.attrs for key in ("data-raw", "data-call", "data-math")):
            tag.unwrap()
    for tag in article.select("code"):
        tag.string, tag.attrs = tag.get_text(), {}
    return article
