"""Hold a built report's PDF, Word file and workbook to the numbers of its website."""

import re
from collections import defaultdict

from bs4 import BeautifulSoup
from python_calamine import CalamineWorkbook

from tests.publish.word.reading import Word, find, rows, text

# Tables by year whose rows are also the workbook's, under the same label.
IN_THE_WORKBOOK = r"tab-(summary|growth|ages-\w+|groups|all-areas|area-population-\d+)"


def flat(words):
    return re.sub(r"[\s\xad\u200b]", "", words)


def articles(out):
    """Those of the pages that are printed, less what is for the screen."""
    for path in [out / "html" / "index.html", *sorted((out / "html").glob("[0-9]*.html"))]:
        article = BeautifulSoup(path.read_text("utf-8"), "html.parser").article
        for hidden in article.select(".screen-only, details, .headerlink"):
            hidden.extract()
        yield article


def tables(pages):
    """Each table's id, number, headings, and rows as their labels and their cells."""
    for figure in (each for page in pages for each in page.select("figure.exhibit-table")):
        headings = [th.text for th in figure.select("thead tr:last-child th")]
        body = [(row.select("th"), row.select("td")) for row in figure.select("tbody tr")]
        yield figure["id"], flat(figure.select_one(".caption-number").text), headings, body


def prose(pages):
    """The stretches of text that hold a number, between one link and the next."""
    for line in (line for page in pages for line in page.select("p")):
        yield from (flat(part) for part in line.strings if re.search(r"\d", part))


def check_word(out, pages):
    word = Word(out / "report.docx")
    theirs = {
        re.match(r"\D+\d+\.\d+", flat(c))[0]: t for c, t in word.tables().items() if "\xa0" in c
    }
    for _, number, _, body in tables(pages):
        pieces = [rows(piece)[len(find(piece, "tblHeader")) :] for piece in theirs.pop(number)]
        for (labels, cells), *parts in zip(body, *pieces, strict=True):
            first, *rest = parts
            found = first[len(labels) :] + [c for part in rest for c in part[len(labels) or 1 :]]
            assert [*map(flat, found)] == [flat(cell.text) for cell in cells], number
            assert not labels or flat(first[len(labels) - 1]) == flat(labels[-1].text)
    assert not theirs
    whole = flat(text(word.body))
    assert [part for part in prose(pages) if part not in whole] == []


def check_pdf(pages, sheets):
    whole = flat("".join(sheets))
    for _, number, _, body in tables(pages):
        for _, cells in body:
            row = [flat(cell.text) for cell in cells if "number" in cell["class"]]
            # A wide table is cut in two, and a column of words may stand among the numbers.
            cuts = (("".join(row[:cut]), "".join(row[cut:])) for cut in range(len(row) + 1))
            assert any(left in whole and right in whole for left, right in cuts), (number, row)
    numbers = (n for part in prose(pages) for n in re.findall(r"\d[\d,.]*\d", part))
    assert [number for number in numbers if number not in whole] == []


def check_workbook(out, pages, point):
    """`point` is the decimal mark. Gives the number of cells compared."""
    book, series, count = CalamineWorkbook.from_path(out / "results.xlsx"), defaultdict(list), 0
    for sheet in (book.get_sheet_by_name(name).to_python() for name in book.sheet_names):
        headings = sheet[3] if sheet[3:] else []
        years = {f"{h:.0f}": x for x, h in enumerate(headings) if isinstance(h, int | float)}
        for row in sheet[4:] if years else ():
            label = row[min(years.values()) - 1]
            series[label].append({year: row[x] for year, x in years.items()})

    def rounds_to(value, shown):
        if shown == "–" or not isinstance(value, int | float):
            return shown == "–" and not value
        whole, _, decimals = re.sub(rf"[^\d{point}−]", "", shown).partition(point)
        return f"{value:z.{len(decimals)}f}" == f"{whole}.{decimals}".rstrip(".").replace("−", "-")

    for name, number, headings, body in tables(pages):
        for labels, cells in body if re.fullmatch(IN_THE_WORKBOOK, name) else ():
            shown = dict(zip(headings[len(labels) :], (cell.text for cell in cells), strict=True))
            label = labels[-1].text  # to which a chapter adds a group's ages
            assert any(
                all(rounds_to(row.get(year), cell) for year, cell in shown.items())
                for row in series[label] or series[label.rpartition(" (")[0]]
            ), (number, labels, shown)
            count += len(cells)
    return count
