"""Heat maps, distributions and strips, and the theme that seaborn sets."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from demography import publish as pub
from demography.errors import InputError
from demography.publish.exhibits.exhibit import Exhibit

pytestmark = pytest.mark.filterwarnings("error")

AGES, YEARS = np.arange(81), np.arange(2009, 2051)
SURFACE = pd.DataFrame(np.add.outer(AGES, YEARS - 2009) / 100, AGES, YEARS)
CHARTS = {
    "heat map": lambda data: pub.heat_map(data, label="$5 to $6"),
    "distribution": lambda data: pub.distribution(data.iloc[:, :3], x="$5 to $6"),
    "strips": lambda data: pub.strips(data.iloc[:22, :4], x="$5 to $6"),
}


@pytest.fixture
def svg(monkeypatch):
    files = []
    monkeypatch.setattr(Exhibit, "show", lambda self: files.append(self.file))
    yield lambda chart: pub.figure(chart, "f", "Caption", alt="A chart.") or files[-1]
    pub.set_language("en")


@pytest.mark.parametrize("kind", CHARTS)
def test_a_chart_is_a_small_repeatable_vector_in_the_readers_language(svg, kind):
    pub.set_language("fr")
    file = svg(CHARTS[kind](SURFACE))
    assert file == svg(CHARTS[kind](SURFACE))
    assert "<image" not in file and len(file) < 60_000
    assert ">$5 to $6<" in file and ">0,2" in file and ">0.2" not in file


@pytest.mark.parametrize("kind", CHARTS)
def test_one_value_is_drawn_and_none_is_refused(svg, kind):
    assert svg(CHARTS[kind](SURFACE.iloc[:1, :1]))
    with pytest.raises(InputError, match="no values"):
        CHARTS[kind](SURFACE * np.nan)


def test_a_heat_map_is_darker_where_higher_and_white_where_missing():
    data = pd.DataFrame({2001: [9, np.nan, 0], 2000: [4, 6, 2]}, index=[10, 5, 0])
    ax = pub.heat_map(data, label="Rate")

    def lightness(column, row):
        cell = (column + 0.5, row + 0.5)
        found = [p.get_facecolor() for p in ax.patches if p.get_path().contains_point(cell)]
        return sum(np.dot(c[:3], [0.3, 0.59, 0.11]) * c[3] + 1 - c[3] for c in found)

    rising = [lightness(*cell) for cell in [(1, 1), (1, 0), (0, 0), (0, 2), (0, 1), (1, 2)]]
    assert rising[0] == 1 and all(np.diff(rising) < -0.05)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["0", "5", "10"]
    assert not ax.yaxis_inverted()


def test_histograms_are_shares_of_each_column():
    ax = pub.distribution(pd.DataFrame({"A": [1, 1, 1, 9], "B": [1, 9, np.nan, np.nan]}))
    assert [shape.get_paths()[0].vertices[:, 1].max() for shape in ax.collections] == [75, 50]


def test_strips_put_each_value_on_its_line_and_name_the_extremes():
    data = pd.DataFrame({"Then": [2, 1, 3], "Now": [6, np.nan, 5]}, index=["a", "b", "c"])
    ax = pub.strips(data)
    dots = np.vstack([strip.get_offsets() for strip in ax.collections]).tolist()
    assert sorted(dots) == [[1, 0], [2, 0], [3, 0], [5, 1], [6, 1]]
    assert [name.get_text() for name in ax.texts] == ["b", "c", "c", "a"]


def test_seaborn_draws_in_the_house_colours():
    import seaborn as sns

    pub.panels()
    assert sns.color_palette().as_hex() == [colour.lower() for colour in pub.COLOURS.values()]


def test_seaborn_is_not_loaded_until_a_chart_is_drawn():
    code = "import sys, demography.publish; sys.exit('seaborn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("ages", [["0-4", "5+"], pd.MultiIndex.from_product([["male"], [0, 5]])])
def test_a_heat_map_refuses_labels_that_are_not_numbers(ages):
    for frame in (table := pd.DataFrame({2020: [1, 2], 2021: [2, 3]}, ages), table.T):
        with pytest.raises(InputError, match="lower bound of each age group"):
            pub.heat_map(frame, label="x")


def test_whole_numbers_have_a_bar_each_and_counts_no_negative_tick():
    (shape,) = pub.distribution(pd.Series([2, 3, 3, 4])).collections
    assert {*shape.get_paths()[0].vertices[:, 1]} == {0, 25, 50}
    assert pub.strips(pd.Series({"A very long name indeed": 10, "B": 2e6})).get_xticks().min() == 0
