"""Error values and formulas saved without a result are never read as zero."""

import zipfile

import pytest

from demography import InputError
from demography.reading.table import read_table

FORMULA, ERROR = "formula .* without its result", "error value .#DIV/0!"
XLSX = {
    '<c r="B2"><f>1+2</f><v>0</v></c>': FORMULA,
    '<c r="B2"><f>1+2</f><v/></c>': FORMULA,
    '<c r="B2"><f t="shared" si="0"/></c>': FORMULA,
    '<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>': ERROR,
}
ODS = {
    '<table:table-cell table:formula="of:=1+2"/>': FORMULA,
    '<table:table-cell table:formula="of:=1/0" office:value-type="float" office:value="0">'
    "<text:p>#DIV/0!</text:p></table:table-cell>": ERROR,
}
ROWS = [["Age", "Male", "Female"], ["0-4", 777, 5], ["5+", 6, 7]]


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(old in text for text in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text.replace(old, new))
    return path


@pytest.mark.parametrize("measure", ["population", "mx"])
@pytest.mark.parametrize("cell", [*XLSX, *ODS, "#DIV/0!"])
def test_refused_by_name_in_any_table(cell, measure, save):
    if cell in XLSX:
        path = rewritten(save(ROWS, "xlsx"), '<c r="B2"><v>777</v></c>', cell)
    elif cell in ODS:
        old = '<table:table-cell office:value-type="float" office:value="777"/>'
        path = rewritten(save(ROWS, "ods"), old, cell)
    else:
        path = save([ROWS[0], ["0-4", cell, 5], ROWS[2]])
    with pytest.raises(InputError, match="B2.*" + (XLSX | ODS).get(cell, ERROR)):
        read_table({"file": str(path), "missing": "zero"}, columns=("sex", "age", measure))


def test_a_calculated_zero_is_a_number(save):
    path = save([ROWS[0], ["0-4", "=1-1", 5], ROWS[2]], "xlsx")
    rewritten(path, ' fullCalcOnLoad="1"', "")
    assert read_table(path, columns=("sex", "age", "mx")).frame["mx"].tolist() == [0, 6, 5, 7]


def test_uncalculated_totals_are_not_needed(census, save, reads):
    rows = [["Age", "Male", "Female", "Total"], *([*row[:3], "=1+1"] for row in census.rows())]
    reads(save([*rows, ["Total", *["=1+1"] * 3]], "xlsx"), census.nation())


def test_among_unknown_ages_and_labels(census, save, refuses):
    refuses(save([*census.simple(), ["Unknown", "#N/A", 4]]), "cell B19", "#N/A")
    refuses(save(census.long({"North": 0, "#REF!": 1})), "cell A36", "#REF!")
    refuses(save([["Age", "=A9", "=A8"], *census.simple()[1:]], "xlsx"), "cell B1", "=A9")
