"""The tables of every area, and the profiles, cell by cell against what `demography run` writes."""

import html
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_notebook, new_output

import demography as dg
from demography.publish import number
from demography.publish.chapters.pages import page_text
from demography.publish.exhibits import figures
from demography.publish.report import indicator, open_study, regional
from demography.publish.report.paging import pieces
from demography.publish.report.portrait import Portrait
from tests.publish.report.test_french import assert_french
from tests.publish.report.test_two_levels import FULL, REGIONS, write

MORE = """
target_groups = { Pupils = "6-11", Mothers = { ages = "15-49", sex = "female" } }
derived = { Teachers = { ages = "6-11", per = 40 }, Hospitals = { per = 1e6 } }
scenarios = { medium = {}, high.fertility.tfr = 6, low.fertility.tfr = 4 }
report.order = ["low", "medium", "high"]
"""
SEXES = {"male": "Males", "female": "Females"}


def texts(markup):
    """A row's cells, each as often as the columns that it spans."""
    found = re.findall(r'<t[hd](?:[^>]*colspan="(\d+)")?[^>]*>(.*?)</t[hd]>', markup)
    return [html.unescape(text) for span, text in found for _ in range(int(span or 1))]


def cells(report, prefix):
    """Each printed number of a family of tables, with its caption, row label and headings."""
    for name, table in report.exhibits.items():
        if re.fullmatch(rf"tab-{prefix}(-\d+)?", name):
            head, body = (re.findall("<tr.*?</tr>", part) for part in table.body.split("</thead>"))
            headings = list(zip(*map(texts, head), strict=True))
            for row in body:
                stub, values = row.count("<th"), texts(row)
                label = next(filter(None, values[stub - 1 :: -1]))
                for above, value in zip(headings[stub:], values[stub:], strict=True):
                    yield table.caption, label, above, value


def printed(report, prefix, *choices):
    """Those numbers by row, year and each of the `choices` that their headings or caption name."""
    found = {}
    for caption, label, above, value in cells(report, prefix):
        year = next(x for text in (*above, caption) for x in re.findall(r"\b20\d\d\b", text))
        named = (
            next(x for text in (*above, caption) for x in each if re.search(rf"\b{x}\b", text))
            for each in choices
        )
        assert (key := (label, int(year), *named)) not in found
        found[key] = value
    return found


def written(table, areas, years, *by, digits=0, scale=1):
    """The same of one of the run's tables, whose last column is summed."""
    table = table[table["area"].isin([*areas, "total"]) & table["year"].isin(years)]
    table = table.assign(area=table["area"].replace("total", "Total"))
    sums = table.groupby(["area", "year", *by])[table.columns[-1]].sum()
    return {key: number(scale * value, digits) for key, value in sums.items()}


def main(table):
    return table[table["scenario"] == "medium"]


def check_level(report, tables, kind, areas, years, scenarios):
    people = tables["population"]
    found = printed(report, f"{kind}-population", scenarios)
    assert found == written(people, areas, years, "scenario")
    groups = main(tables["target_groups"])
    found = printed(report, f"{kind}-groups", {*groups["group"]})
    assert found == written(groups, areas, years, "group")
    needs = main(tables["derived"])
    found = printed(report, f"{kind}-(small-)?needs", {*needs["quantity"]})
    small = needs["quantity"] == "Hospitals"
    assert found == written(needs[~small], areas, years, "quantity") | written(
        needs[small], areas, years, "quantity", digits=1
    )

    people = main(people)[lambda table: table["area"] != "total"]
    start = people["age"] // 5 * 5
    people = people.assign(age=start.map(lambda age: f"{age}–{age + 4}" if age < 80 else "80+"))
    people = pd.concat([people, people.assign(age="All ages")])
    people = pd.concat([people.replace({"sex": SEXES}), people.assign(sex="Both sexes")])
    wanted = written(people, areas, years, "sex", "age")
    found = {}
    named = cache(lambda caption: [area for area in areas if caption.startswith(area)])
    for caption, age, above, value in cells(report, f"{kind}-ages"):
        area = above[0] if above[0] in areas else max(named(caption), key=len)
        year = next((int(x) for x in above if x.isdigit()), years[0])
        found[area, year, above[-1], age] = value
    assert found == wanted


@pytest.mark.parametrize(
    ("count", "years"), [(32, [2020, 2023]), (100, [2022]), (3, [*range(2020, 2036)])]
)
def test_every_area_is_printed_in_the_chosen_years(make_study, read_report, count, years):
    areas = [f"Place {n}" for n in range(count)]
    study = make_study(f"{MORE}report.years = {years}", end=max(years), areas=areas)
    report, tables = read_report(study, only=("tables", "ages")), dg.run_study(study).tables()
    check_level(report, tables, "area", areas, years, ["low", "medium", "high"])
    assert [
        *dict.fromkeys(
            key[2] for key in printed(report, "area-population", ["low", "medium", "high"])
        )
    ] == ["low", "medium", "high"]
    # No area has rates of its own, so they are given once.
    assert (
        printed(report, "area-common")["Total fertility (children per woman)", years[-1]] == "5.00"
    )
    assert "tab-area-tfr-1" not in report.exhibits and "in effect" not in report.text
    assert "projected apart" not in report.text and "too many" not in report.text


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    more = "report.years = [2020, 2021, 2024]\nreport.profiles = true\n"
    more += 'report.terms.region = "province"'
    return write(tmp_path_factory.mktemp("regional"), FULL + more)


@pytest.fixture(scope="module")
def tables(study):
    return dg.run_study(study).tables()


def test_both_levels_have_their_tables_and_assumptions(read_report, study, tables):
    report, years = read_report(study, only=("tables", "ages")), [2020, 2021, 2024]
    found = main(tables["indicators"])
    for kind, areas in (("region", REGIONS), ("district", [*dg.run_study(study).parents])):
        check_level(report, tables, kind, areas, years, ["medium", "low"])
        for key in ("tfr", "e0_male", "e0_female", "urban_share", "net_internal_migration"):
            each = indicator(key)
            shown = printed(report, f"{kind}-{key.replace('_', '-')}", ["assumed", "by"])
            for which, name in (("by", key), ("assumed", f"{key}_assumed")):
                own = {k[:2]: v for k, v in shown.items() if k[2] == which and v != "–"}
                rows = found[found["indicator"] == name]
                wanted = written(rows, areas, years, digits=each.digits, scale=each.scale)
                assert own == wanted or (which != "by" and key != "tfr" and not own)
    assert "Population of each province, 2020–2024, scenario “low”" in report.text
    assert "must not be added together" in report.page("tables")
    flows = {(origin, above[-1]): value for _, origin, above, value in cells(report, "flows")}
    assert flows["North", "South"] == flows["Total", "South"] == flows["North", "Total"] == "4,000"
    assert flows["South", "North"] == "0" and flows["North", "North"] == "–"


def test_many_flows_are_given_as_departures_and_arrivals(make_study, read_report):
    more = 'areas.flows = { table = "flows.csv", years = 5 }'
    study = make_study(more, end=2021, areas=[f"P{n}" for n in range(31)])
    (study / "flows.csv").write_text("origin,destination,migrants\nP3,P9,500\nP3,P1,50\nP9,P3,5")
    report = read_report(study, only="tables")
    flows = {(area, *above): value for _, area, above, value in cells(report, "flows")}
    assert [flows["P3", "Leaving"], flows["P3", "Arriving"], flows["P9", "Arriving"]] == [
        "110",
        "1",
        "100",
    ]


def test_the_ratio_method_is_given_no_rates(make_study, read_report):
    study = make_study('areas.method = "ratio"\nreport.profiles = true', end=2022, areas="AB")
    report, sizes = read_report(study, only=("tables", "profiles")), dg.run_study(study).by_area()
    share = 100 * sizes.loc[2022, "B"] / sizes.loc[2022].sum()
    assert printed(report, "area-shares")["B", 2022] == number(share, 2)
    assert "no fertility, mortality or migration of its own" in report.page("tables")
    rated = [
        name for name, each in report.exhibits.items() if "fertility" in each.body + each.caption
    ]
    assert rated == ["tab-profile-total"]


def test_a_total_that_is_not_the_sum_says_so(read_report):
    report = read_report("chad-regions", only="tables")
    assert "not the sum of the" in report.exhibits["tab-area-population-1"].note


def test_a_level_of_too_many_areas_keeps_its_population(read_report, study, monkeypatch):
    monkeypatch.setattr(regional, "MOST_PRINTED", 4)
    report = read_report(study, only=("tables", "ages"))
    assert [name for name in report.exhibits if "district" in name] == ["tab-district-population-1"]
    assert len(printed(report, "district-population")) == 6 * 3
    assert "tab-region-ages-1" in report.exhibits
    assert all("5 districts" in text and "workbook" in text for text in report.prose.values())


def test_each_profile_has_its_own_figures(read_report, study, tables):
    report = read_report(study, only="profiles")
    titles = re.findall(r'## ([^#]*?) <div class="new-page">', report.page("profiles"))
    assert titles[:6] == ["North", "Aba", "Bele", "South", "Dora", "Efa"] and len(titles) == 8
    assert "The province has 2 districts" in report.text
    assert "This district is in the province of South" in report.text
    for place, area in enumerate(titles, 1):
        shown = printed(report, f"profile-{place}")
        for key in ("population", "median_age", "urban_share", "births", "tfr", "e0_female"):
            each, rows = indicator(key), main(tables["indicators"]).query("indicator == @key")
            wanted = written(rows, [area], [2024], digits=each.digits, scale=each.scale)
            assert shown[each.label, 2024] == wanted[area, 2024]
        pupils = written(main(tables["target_groups"]), [area], [2021])
        assert shown["School (6–11)", 2021] == pupils[area, 2021]


def test_a_chart_keeps_nothing_of_the_one_before(monkeypatch):
    report, shown = open_study("comoros"), []
    monkeypatch.setattr("IPython.display.display", shown.append)
    monkeypatch.setattr(figures.FOR_A_WEBSITE, "is_set", lambda: True)
    for areas in (["total", "Mwali"], ["Mwali"]):
        chart = Portrait()
        for area in areas:
            ages = {year: report.by_age(year, area=area) for year in (report.first, report.last)}
            chart.draw(ages, report.series("population", area=area).to_frame())
            chart.show(3, "chart", "Caption", "Alt", "")
    assert shown[0].file != shown[1].file == shown[2].file
    assert shown[1].narrow == shown[2].narrow != ""


def test_they_are_all_in_french(read_report, study):
    report = read_report(study, "fr", only=("annexe", "tableaux", "ages", "profils"))
    assert_french(re.sub("medium|low", "", report.text))  # the study gives these no French
    assert "Le district fait partie de la province «\xa0Nord\xa0»" in report.text


def test_the_profile_of_an_area_that_empties(make_study, read_report):
    more = "report.profiles = true\nmigration.net = { male = -5000, female = -5000 }"
    report = read_report(make_study(more, tfr=0, size=100, end=2023, areas="AB"), only="profiles")
    assert "to 0 in 2023" in report.page("profiles")
    assert printed(report, "profile-1")["Aged 0–14 (%)", 2023] == "–"


def test_a_computed_heading_opens_a_section_of_the_page(tmp_path):
    shown = ("## North", "Some words", "## South")
    outputs = [new_output("display_data", {"text/markdown": text}) for text in shown]
    page = page_text(new_notebook(cells=[new_code_cell("show()", outputs=outputs)]), "a", tmp_path)
    assert re.findall("^## .*", page, re.M) == ["## North", "## South"]
    assert sum('"hide"' in file.read_text() for file in tmp_path.iterdir()) == 1


@given(st.integers(1, 7), st.integers(1, 45), st.integers(0, 9), st.integers(1, 60))
def test_pieces_hold_every_column_once_and_fit_the_page(count, years, power, letters):
    frame = pd.DataFrame(np.full((1, years), 10.0**power), ["n" * letters], range(years))
    made = list(pieces({f"B{n}": frame for n in range(count)}))
    held = [(name, year) for each in made for name in each.names for year in each.years]
    assert held == [(f"B{n}", year) for n in range(count) for year in range(years)]
    assert sum(each.frame.shape[1] for each in made) == count * years
    assert max(each.frame.shape[1] for each in made) * (1.5 + power / 2) + min(letters / 2, 10) < 49
