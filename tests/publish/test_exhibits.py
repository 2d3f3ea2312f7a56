"""Tables, charts and numbers in the house style."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from demography import publish as pub
from demography.errors import InputError
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.formats.pdf.tables import PAGE, set_table, split_columns


@pytest.fixture
def shown(monkeypatch):
    exhibits = []
    monkeypatch.setattr(Exhibit, "show", lambda self: exhibits.append(self))
    yield exhibits
    pub.set_language("en")


def rows(exhibit):
    table = BeautifulSoup(exhibit.body, "html.parser")
    return [[cell.text for cell in row.select("th, td")] for row in table.select("tr")]


def test_a_table_is_rounded_and_its_csv_is_not(shown):
    frame = pd.DataFrame(
        {"Persons": [575660.4, math.nan], "Growth": [0.02149, -0.00004]},
        index=pd.Index([2003, 2004], name="Year"),
    )
    pub.table(frame, "t", "Caption", formats={"Growth": ".1%"})
    assert rows(shown[0])[1:] == [["2003", "575,660", "2.1%"], ["2004", "–", "0.0%"]]
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(shown[0].file), index_col=0), frame)


def test_years_in_a_column_are_not_grouped_and_small_values_are_not_shown_as_zero(shown):
    frame = pd.DataFrame({"Year": [2003, 2025], "Rate": [0.6, 0.0004]})
    pub.table(frame, "t", "Caption")
    assert rows(shown[0])[1:] == [["2003", "0.6000"], ["2025", "0.0004"]]


def test_grouped_headings_stand_over_their_columns(shown):
    columns = pd.MultiIndex.from_tuples([("A", "x"), ("A", "y"), ("Total", "")])
    pub.table(pd.DataFrame([[1, 2, 3]], index=["r"], columns=columns), "t", "Caption")
    assert rows(shown[0]) == [["", "A", ""], ["", "x", "y", "Total"], ["r", "1", "2", "3"]]
    assert shown[0].file.splitlines()[0] == ",A / x,A / y,Total"


def test_a_download_that_would_lose_something_is_a_second_file(shown):
    whole = pd.DataFrame({"Ours": [1000, 2000, 3000]}, pd.Index([2001, 2002, 2003], name="Year"))
    every_year = "Year,Ours\n2001,1000\n2002,2000\n2003,3000\n"
    extract = whole.loc[[2002]]
    pub.table(extract, "t", "Caption", units={"Ours": "persons"}, download=whole)
    pub.table(extract.assign(Printed=1990), "t", "Caption", download=whole)
    pub.table(extract / 1000, "t", "Population (thousands)", download=whole)
    pub.table(extract, "t", "Caption", download=whole.loc[[2001]])
    assert [(exhibit.file, exhibit.fuller) for exhibit in shown] == [
        (every_year.replace("Ours", "Ours (persons)"), ""),
        ("Year,Ours,Printed\n2002,2000,1990\n", every_year),
        ("Year,Ours,Population (thousands)\n2002,2,\n", every_year),
        ("Year,Ours\n2002,2000\n", "Year,Ours\n2001,1000\n"),
    ]


def test_a_mistyped_format_is_an_error(shown):
    with pytest.raises(InputError, match="Did you mean 'Growth'"):
        pub.table(pd.DataFrame({"Growth": [1]}), "t", "Caption", formats={"growht": 1})


def test_french_numbers(shown):
    pub.set_language("fr")
    assert pub.number(-1234.56, 1) == "−1\u202f234,6"
    assert pub.percent(0.279).split() == ["27,9", "%"]
    assert pub.listing("abc") == "a, b et c"


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_prose_never_quotes_a_missing_number(value):
    with pytest.raises(InputError):
        pub.number(value)


def test_pyramid_areas_are_proportional_to_counts():
    counts = pd.DataFrame({"male": [2, 7, 8, 6, 9], "female": [3, 6, 7, 5, 8]}, [0, 1, 5, 10, 15])
    for patch, sex in zip(pub.pyramid(counts).patches, counts, strict=True):
        lengths, edges, _ = patch.get_data()
        np.testing.assert_allclose(abs(lengths) * np.diff(edges) / 5, counts[sex])


def test_ticks_are_written_in_full(shown):
    pub.figure(pub.lines(pd.Series({2000: 1e6, 2020: 3e6})), "f", "Caption", alt="A line.")
    assert ">2,000,000<" in shown[0].file and ">2010<" in shown[0].file


def test_a_figure_needs_alt_text(shown):
    with pytest.raises(InputError, match="alt text"):
        pub.figure(pub.lines(pd.Series([1, 2])), "f", "Caption", alt=" ")


@given(st.lists(st.floats(2, PAGE / 2), min_size=2, max_size=40), st.integers(1, 5))
def test_split_tables_fit_the_page_and_lose_no_column(widths, group):
    pieces = split_columns(widths, 1, [n // group for n in range(len(widths))])
    assert [x for piece in pieces for x in piece[1:]] == list(range(1, len(widths)))
    for piece in pieces:
        assert piece[0] == 0 and sum(widths[x] for x in piece) <= PAGE + 1e-9


def test_every_cell_of_a_wide_table_reaches_the_pdf(shown):
    frame = pd.DataFrame(1_000_000 + np.arange(69).reshape(3, 23), index=list("abc"))
    pub.table(frame, "t", "Caption")
    code = set_table(BeautifulSoup(shown[0].body, "html.parser"))
    assert code.count("#data-table") == code.count('"a"') == 3
    assert all(code.count(f'"{value:,}"') == 1 for value in frame.to_numpy().flat)
