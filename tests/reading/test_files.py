"""Kinds of file, encodings, delimiters, sheets and limits."""

import zipfile
from datetime import date
from random import Random

import pytest

from demography import InputError, tidy
from demography.reading import limits

BOOKS = ["xlsx", "xls", "ods"]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
    + ["mac_roman"],
)
def test_encodings_and_delimiters(encoding, delimiter, census, save, reads):
    rows = [["Tableau 1 ; effectifs, par âge"], ["Région", "Sexe", "Âge", "Effectif"]]
    path = save(rows + census.long()[1:], delimiter=delimiter, encoding=encoding)
    assert (encoding in reads(path, census.frame())) == (not encoding.startswith("utf"))


def test_arabic_code_page(census, save, reads):
    names = {"نواكشوط الشمالية": 0, "الحوض الشرقي": 1}
    path = save(census.long(names), encoding="cp1256")
    assert "cp1256" in reads(path, census.frame(names))
    assert not reads(path, census.frame(names), encoding="cp1256")


def test_two_encodings_in_one_file(census, save, reads, refuses):
    path = save(census.long())
    path.write_bytes(path.read_bytes().replace("ï".encode(), b"\xef", 1).replace(b"c,", b"c\0,", 1))
    assert "cp1252" in reads(path, census.frame())
    refuses(path, "line 36", "--encoding", encoding="utf-8")


@pytest.mark.parametrize("start, end", [("", "\r"), ("sep=;\n", "\n"), ("\n\n", ";;\r\n")])
def test_line_ends_and_declared_delimiter(start, end, census, save, reads):
    text = start + "".join(" ; ".join(map(str, row)) + end for row in census.simple())
    reads(save(text), census.nation())


@pytest.mark.parametrize("kind", BOOKS)
def test_workbook_with_merged_cells_dates_and_a_later_sheet(kind, census, save, reads):
    ages = [census.ages[0], date(2024, 9, 5), date(2014, 10, 1), *census.ages[3:]]
    rows = [["Tableau 3"], [], ["Région", "Âge", "Sexe", "", "Total"], ["", "", "H", "F"]]
    merges = [(0, 0, 0, 4), (2, 0, 3, 0), (2, 1, 3, 1), (2, 2, 2, 3), (2, 4, 3, 4)]
    for a, name in enumerate(census.areas):
        merges.append((len(rows), 0, len(rows) + 16, 0))
        rows += [[name * (i == 0), *row] for i, row in enumerate(census.rows(a, ages))]
    by_area = [["Région", "Hommes", "Femmes"], *([n, 4, 5] for n in census.areas)]
    notices = reads(
        save({"Lisez-moi": [["Notes"]], "Vide": [], "T3": rows}, kind, merges=merges),
        census.frame(),
    )
    assert '"T3"' in notices and "5-9" in notices and "10-14" in notices
    reads(save({"T1": by_area, "T3": rows}, kind), census.frame())


@pytest.mark.parametrize("kind", BOOKS)
def test_several_sheets_need_the_option(kind, census, save, reads, refuses):
    path = save({"2009": census.simple(), "Régions": census.long()}, kind)
    refuses(path, '"2009", "Régions"', "--sheet")
    refuses(path, "Did you mean 'Régions'", sheet="Région")
    for sheet in ("regions", 2, "2"):
        reads(path, census.frame(), sheet=sheet)
    reads(path, census.nation(), sheet=2009)


@pytest.mark.parametrize("kind", BOOKS)
def test_the_cell_named_is_the_cell_on_the_screen(kind, census, save, refuses):
    rows = [[], [], *(["", *row] for row in census.simple())]
    rows[6][3] = -4
    refuses(save(rows, kind), 'sheet "Feuil1", cell D7', "negative")


def test_contents_count_and_not_the_name(census, save, reads, tmp_path):
    reads(save(census.simple(), "xlsx").rename(tmp_path / "a.csv"), census.nation())
    reads(save(census.simple(), delimiter="\t").rename(tmp_path / "a.xls"), census.nation())


@pytest.mark.parametrize(
    "data, phrase",
    [
        (b"", "empty"),
        (b"%PDF-1.7", "not a CSV"),
        (b"<html><table>", "not a CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a CSV"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"sex,age,population\n", "no rows"),
        (b'sex,age,population\nmale,"0-4,5\nmale,5+,4\nfemale,0-4,5\n', "quotation mark"),
    ],
)
def test_what_is_no_table(data, phrase, tmp_path, refuses):
    (path := tmp_path / "a.xlsx").write_bytes(data)
    refuses(path, phrase)


def test_missing_file_and_folder(census, save, refuses, tmp_path):
    refuses(save(census.simple()).with_name("tabel.csv"), "Did you mean 'table.csv'")
    refuses(tmp_path, "folder")


@pytest.mark.parametrize("kind", ["csv", *BOOKS])
def test_damaged_bytes_never_crash(kind, census, save):
    path, random, refused = save(census.simple(), kind), Random(kind), 0
    data = path.read_bytes()
    for _ in range(40):
        at = random.randrange(len(data))
        path.write_bytes(data[:at] + random.choice([b"", random.randbytes(3) + data[at + 3 :]]))
        try:
            tidy(path)
        except InputError:
            refused += 1
    assert refused > 10


def test_limits(census, save, refuses, tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    refuses(path, "limit is 50 MB")
    refuses(save("1,2\n" * (limits.MAX_ROWS + 1)), "limit is 1,000,000")
    refuses(save("1," * 20_000 + "\n1" * 1000), "limit is 10,000,000")


def test_a_small_workbook_that_spans_a_vast_sheet(refuses, tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(path := tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Age")
        sheet.write("XFD900000", 1)
    refuses(path, "limit is 10,000,000")


@pytest.mark.parametrize("filled", [True, False])
def test_repeated_rows_of_an_ods_count_only_if_filled(filled, census, save, reads, refuses):
    from odf import opendocument, table

    book = opendocument.load(path := save(census.simple(), "ods"))
    book.spreadsheet.firstChild.addElement(row := table.TableRow(numberrowsrepeated=900_000))
    value = {"valuetype": "float", "value": 1} if filled else {}
    row.addElement(table.TableCell(numbercolumnsrepeated=1000, **value))
    book.save(path)
    if filled:
        refuses(path, "limit is 10,000,000")
    else:
        reads(path, census.nation())


def test_a_workbook_that_unpacks_too_far(census, save, refuses, monkeypatch):
    monkeypatch.setattr("demography.reading.limits.MAX_UNPACKED", 1_000_000)
    with zipfile.ZipFile(path := save(census.simple(), "xlsx"), "a", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/more.xml", bytes(1_000_000))
    refuses(path, "unpacks")
