import csv
import io
from datetime import date

import numpy as np
import pandas as pd
import pytest

from demography import InputError, tidy


class Census:
    """Invented counts of four areas, whose age structures differ as real ones do."""

    areas = ["Bénoué", "Ouaddaï", "N'Djaména", "Lac"]
    starts = list(range(0, 85, 5))
    ages = [f"{a}-{a + 4}" for a in starts[:-1]] + ["80+"]

    def __init__(self):
        noise = np.random.default_rng(1).uniform(0.8, 1.2, (4, 2, 17))
        size = np.array([90_000, 52_000, 71_000, 23_000])[:, None, None]
        self.counts = (size * 0.76 ** np.arange(17) * noise).astype(int)

    def three(self, areas=(0, 1, 2, 3), ages=slice(None)):
        """Males, females and their total."""
        part = self.counts[np.atleast_1d(areas)][:, :, ages]
        males, females = int(part[:, 0].sum()), int(part[:, 1].sum())
        return [males, females, males + females]

    def rows(self, areas=(0, 1, 2, 3), labels=None):
        return [[label, *self.three(areas, i)] for i, label in enumerate(labels or self.ages)]

    def simple(self, labels=None):
        return [["Age", "Male", "Female"], *(row[:3] for row in self.rows(labels=labels))]

    def long(self, names=None):
        return [["area", "sex", "age", "population"]] + [
            [name, sex, age, self.three(a, i)[s]]
            for name, a in (names or dict(zip(self.areas, range(4), strict=True))).items()
            for s, sex in enumerate(["male", "female"])
            for i, age in enumerate(self.ages)
        ]

    def frame(self, names=None):
        frame = pd.DataFrame(self.long(names)[1:], columns=self.long()[0])
        starts = dict(zip(self.ages, self.starts, strict=True))
        return frame.assign(age=frame["age"].map(starts), population=frame["population"] * 1.0)

    def nation(self):
        return self.frame({"total": range(4)})


@pytest.fixture(scope="session")
def census():
    return Census()


def _xlsx(path, sheets, merges):
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(*merge, "")
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)


def _xls(path, sheets, merges):
    import xlwt

    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="D-MMM")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *([day] if isinstance(cell, date) else []))
    book.save(str(path))


def _ods(path, sheets, merges):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    spans = {(top, left): (bottom - top, right - left) for top, left, bottom, right in merges}
    covered = {(r, c) for t, a, b, z in merges for r in range(t, b + 1) for c in range(a, z + 1)}
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for r, row in enumerate(rows):
            sheet.addElement(line := table.TableRow())
            for c, value in enumerate(row or [""]):
                if (r, c) in covered - spans.keys():
                    cell = table.CoveredTableCell()
                elif isinstance(value, date):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, str):
                    cell = table.TableCell(valuetype="string") if value else table.TableCell()
                    cell.addElement(text.P(text=value))
                else:
                    cell = table.TableCell(valuetype="float", value=value)
                if (r, c) in spans:
                    cell.setAttribute("numberrowsspanned", spans[r, c][0] + 1)
                    cell.setAttribute("numbercolumnsspanned", spans[r, c][1] + 1)
                line.addElement(cell)
    book.save(str(path))


@pytest.fixture
def save(tmp_path):
    """Write rows, or a workbook's rows by sheet, or plain text, as a file of some kind."""

    def save(rows, kind="csv", *, delimiter=",", encoding="utf-8", merges=()):
        path = tmp_path / f"table.{kind}"
        if kind in (books := {"xlsx": _xlsx, "xls": _xls, "ods": _ods}):
            books[kind](path, rows if isinstance(rows, dict) else {"Feuil1": rows}, merges)
            return path
        if not isinstance(rows, str):
            csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
            rows = text.getvalue()
        path.write_bytes(rows.encode(encoding))
        return path

    return save


@pytest.fixture
def reads():
    """Assert that a file is read as a frame, and give the notices."""

    def reads(path, expected, **options):
        frame = tidy(path, **options)
        pd.testing.assert_frame_equal(frame, expected, rtol=1e-12)
        return " ".join(frame.attrs["notices"])

    return reads


@pytest.fixture
def refuses():
    """Assert that a file is refused, with a message that holds each of some phrases."""

    def refuses(path, *phrases, **options):
        with pytest.raises(InputError) as caught:
            tidy(path, **options)
        for phrase in (path.name, *phrases):
            assert phrase in str(caught.value)

    return refuses
