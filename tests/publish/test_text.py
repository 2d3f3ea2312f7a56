"""Whatever a user writes in a title, caption, label or cell stays text everywhere."""

import csv
import re
from xml.etree import ElementTree

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from nbclient import NotebookClient

from demography.errors import InputError
from demography.publish.exhibits.sentences import fill, split
from demography.publish.formats.book import build

TEXTS = [
    "<script>alert(1)</script><b id=x>",
    'x=" onload=alert(2) </title>',
    "#panic() ] \\ // @a <b> /* = -- ~",
    "$x^2$ \\(y\\) *a* _b_ `c` {eval}`1`",
    "{{ 7*7 }} [a](b) &amp; | [^1]",
    "=1+2",
    "_N’Djaména, Guéra, Sila & <b>",
]
CHAPTER = """
```{code-cell}
:tags: [parameters]

texts = []
```

# About {eval}`texts[0]`

```{code-cell}
:tags: [remove-input]

import pandas as pd
from demography import publish as pub

pub.set_language("fr")
for n, text in enumerate(texts):
    pub.table(pd.DataFrame({text: [text], "N": [1234.5]}, index=pd.Index([text], name=text)),
              f"t{n}", text, note=text, formats=1)
    chart = pub.lines(pd.DataFrame({text: [1, 2]}), x=text)
    pub.figure(chart, f"f{n}", text, alt=text, note=text)
```

Formula: $x = {eval}`pub.percent(0.125)` + z$.

""" + "\n\n".join(
    f"## Area {{eval}}`texts[{n}]`\n\n{{eval}}`texts[{n}]` ends." for n in range(len(TEXTS))
)
TITLE = f"{TEXTS[0]} {TEXTS[1]} {TEXTS[4]}"


@pytest.fixture(scope="module")
def out(tmp_path_factory, booklet):
    folder = tmp_path_factory.mktemp("texts") / "un été"
    settings = {"title": TITLE, "subtitle": TEXTS[2], "author": TEXTS[0], "language": "fr"}
    book = booklet(folder, {"one": CHAPTER}, parameters={"texts": TEXTS}, **settings)
    build(book, folder / "out", notebooks="notebooks")
    return folder / "out"


def straight(texts):
    """Quotation marks are curled in prose, as in any book."""
    return [re.sub("«\\s?|\\s?»", '"', text) for text in texts]


@pytest.mark.slow
@pytest.mark.browser
def test_in_the_website(out, page):
    for name in ("search", "index", "one"):
        page.goto((out / "html" / f"{name}.html").as_uri())
        assert page.title().endswith(TITLE)
        assert page.locator("#x, [onload]").count() == 0
    page.evaluate("MathJax.startup.promise")
    assert page.locator("mjx-container").count() == 1
    assert "12,5%+z" in re.sub(r"\s", "", page.locator("mjx-assistive-mml").text_content())
    assert page.locator("article h1").text_content().removesuffix("#") == f"1. About {TEXTS[0]}"
    paragraphs = straight(page.locator("article section > p").all_text_contents())
    for n, text in enumerate(TEXTS):
        assert f"{text} ends." in paragraphs
        assert page.locator(f"#fig-f{n} img").get_attribute("alt") == text
        for label in (f"#fig-f{n}", f"#tab-t{n}"):
            shown = page.locator(f"{label} :is(.caption-text, .exhibit-note)").all_text_contents()
            assert straight(shown) == [text, text]
        cells = page.locator(f"#tab-t{n} :is(th, td)").all_text_contents()
        assert cells == [text, text, "N", text, text, "1\u202f234,5"]
    assert page.locator("#tab-t0 .caption-number").text_content().strip() == "Tableau 1.1"


@pytest.mark.slow
@pytest.mark.browser
def test_in_search_results(out, page):
    page.goto((out / "html" / "search.html").as_uri() + "?q=Area _N’Djaména, Guéra, Sila")
    page.locator("#search-results li").first.wait_for()
    page.wait_for_function("document.querySelector('.search-summary').textContent")
    assert page.locator("#search-results :is(#x, b, script)").count() == 0
    assert f"Area {TEXTS[-1]}" in page.locator(".search-place").text_content()


@pytest.mark.slow
def test_in_the_pdf(out, pdf_pages):
    printed = re.sub(r"[\s\u200b\xad]", "", "".join(straight(pdf_pages(out / "demography.pdf"))))
    assert "Tabledesmatières" in printed
    for text in TEXTS:
        assert text.replace(" ", "") + "ends." in printed
        assert printed.count(text.replace(" ", "")) >= 8


@pytest.mark.slow
def test_in_figures_and_spreadsheets(out):
    for n, text in enumerate(TEXTS):
        drawing = ElementTree.parse(out / "html" / "_images" / f"f{n}.svg")
        labels = [tag.text.strip("\u200b") for tag in drawing.iterfind(".//{*}text")]
        assert labels.count(text) == 2
        (file,) = (out / "html").rglob(f"t{n}.csv")
        rows = list(csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=";"))
        safe = f"'{text}" if text.startswith("=") else text
        assert rows == [[safe, safe, "N"], [safe, safe, "1234,5"]]


@pytest.mark.slow
def test_in_the_notebook_before_and_after_it_is_run(out):
    notebook = nbformat.read(out / "notebooks" / "one.ipynb", 4)
    for run in (False, True):
        if run:
            NotebookClient(notebook).execute()
        data = [o.data for cell in notebook.cells for o in cell.get("outputs", ())]
        html = "".join(
            MarkdownIt().render(d.get("text/markdown", "")) + d.get("text/html", "") for d in data
        )
        assert "&lt;script&gt;" in html and not re.search("<(script|b|em|a|code)[ >]", html)


@given(st.text(st.sampled_from("\\`*_{}[]<>#|$&~^!-+=:.1)a é"), min_size=1).filter(str.strip))
def test_any_value_is_one_piece_of_text(value):
    for before in ("", "Text "):
        _, inline, _ = MarkdownIt().parse(fill([before, " end"], [value]))
        assert [(t.type, t.content) for t in inline.children] == [("text", f"{before}{value} end")]


def test_a_number_that_opens_a_line_opens_no_list():
    assert MarkdownIt().render(fill(["", ". Then"], ["2025"])) == "<p>2025. Then</p>\n"


def test_only_numbers_stand_in_a_formula():
    assert fill(["$$a = ", "$$ and `$` ", ""], ["−1,024", "_"]) == "$$a = -1{,}024$$ and `$` &#95;"
    with pytest.raises(InputError, match="Only numbers"):
        fill(["$", "$"], ["text"])


def test_an_example_of_the_role_is_not_evaluated():
    assert split("Write `` {eval}`x` `` for {eval}`y`.")[1] == ["y"]
