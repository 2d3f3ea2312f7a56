"""Each rule finds a planted fault, on the right cell, and is silent on clean tables."""

import numpy as np
import pytest

from demography.checks.printed.rules import audit_cells, audit_report
from demography.printed.cells import Cell, Key
from demography.printed.report import read_report

CLOSED = 'closed = { quantity = "population" }'


def found(world, top="", entries=""):
    report = read_report(world.write(top, entries).folder)
    return {(f.level, f.rule, *report.cells[f.cells[0]][:3]) for f in audit_report(report)}


def errors(world, top="", entries=""):
    return {one[2:] for one in found(world, top, entries) if one[0] == "error"}


def cell(text, quantity="population", table="t", scale=1, **keys):
    key = Key(quantity, **keys)
    rounding = 0.5 / 10 ** len(text.partition(".")[2])
    return Cell(
        table, str(key.age), f"{quantity} {key.sex}", text, key, float(text), scale, rounding
    )


def verdicts(cells):
    return [(f.level, f.rule, f.cells) for f in audit_cells(cells)]


@pytest.mark.parametrize("world", range(8), indirect=True)
def test_clean_tables_raise_nothing(world):
    assert found(world, CLOSED) == set()


@pytest.mark.parametrize("world", range(12), indirect=True)
def test_any_slip_in_an_age_table_is_put_on_that_cell_alone(world):
    rng = np.random.default_rng(int(world.printed("summary", "total", "2000")))
    place = ("ages", *rng.choice(world.cells.loc["ages"].index))
    world.plant(*place, to=world.printed(*place) + rng.choice([-90, 270, 4000]))
    assert errors(world) == {place}


def test_two_slips_in_one_column_of_different_tables_are_both_placed(world):
    places = {("ages", "20-24", "North 2005 male"), ("summary", "South", "2005")}
    for place in places:
        world.plant(*place, times=1.07)
    assert errors(world) == places


def test_a_quantity_printed_twice(world):
    world.plant("summary", "North", "2005", times=1.001)
    assert ("error", "twice", "summary", "North", "2005") in found(world)


def test_a_lone_total_against_its_parts_convicts_nobody():
    cells = [cell("1000"), cell("400", sex="male"), cell("402", sex="female")]
    assert verdicts(cells) == [("conflict", "totals", (0, 1, 2))]
    assert audit_cells(cells)[0].size == pytest.approx(1000 / 802 - 1)


def test_two_cells_that_would_each_mend_a_row_are_not_both_convicted():
    counts = {"0-14": (400, 410, 870), "15+": (620, 630, 1250), None: (1080, 1100, 2120)}
    cells = [
        cell(str(n), sex=sex, age=age)
        for age, row in counts.items()
        for sex, n in zip(("male", "female", None), row, strict=True)
    ]
    assert {level for level, _, _ in verdicts(cells)} == {"conflict"}


def test_rounding_is_not_a_fault():
    assert verdicts([cell("801"), cell("400", sex="male"), cell("400", sex="female")]) == []


def test_town_and_country_add_up():
    cells = [cell("1000"), cell("400", residence="urban"), cell("500", residence="rural")]
    assert verdicts(cells) == [("conflict", "totals", (0, 1, 2))]


def test_one_area_that_misses_the_nation(world):
    world.plant("summary", "North", "2003", times=1.2)
    assert ("error", "areas", "summary", "North", "2003") in found(world)


def test_areas_projected_apart_convict_no_cell():
    cells = [
        cell(str(count + year), area=area, year=year)
        for year in range(2000, 2004)
        for area, count in {"total": 9000, "A": 3000, "B": 5000}.items()
    ]
    assert verdicts(cells) == [("conflict", "areas", (at,)) for at in (0, 3, 6, 9)]


def test_a_range_is_checked_against_the_groups_of_another_table(world):
    world.plant("targets", "15-49", "2005", times=1.01)
    assert found(world) == {("error", "totals", "targets", "15-49", "2005")}


def test_a_range_that_cuts_groups_cannot_exceed_those_that_cover_it(world):
    world.plant("targets", "6-11", "2010", times=2)
    assert errors(world) == {("targets", "6-11", "2010")}


def test_overlapping_ranges_must_agree():
    counts = {"6-11": "600", "12-18": "700", "6-14": "900", "15-18": "450"}
    assert verdicts([cell(n, age=age) for age, n in counts.items()])[0][:2] == (
        "conflict",
        "totals",
    )


def test_percentages_add_up_to_an_exact_hundred():
    shares = {"0-14": "48.3", "15-59": "46.7", "60+": "5.4", None: "100"}
    (one,) = audit_cells([cell(n, "share", age=age, scale=100) for age, n in shares.items()])
    assert "100.4" in one.message


def test_a_named_total():
    cells = [cell("30.0", "mix_a"), cell("60.0", "mix_b"), cell("100.0", "mix_total")]
    assert verdicts(cells) == [("conflict", "totals", (2, 0, 1))]


def test_a_row_copied_from_another(world):
    for year in map(str, range(2005, 2011)):
        world.plant("targets", "15-49", year, to=world.printed("targets", "0-14", year))
    copies = {one for one in found(world) if one[1] == "copy"}
    assert {one[3:] for one in copies} == {("15-49", str(year)) for year in range(2005, 2011)}
    assert ("error", "copy", "targets", "15-49", "2010") in copies


def test_a_ratio_against_its_definition(world):
    world.plant("ratios", "men", "2005", to=90.1)
    assert errors(world) == {("ratios", "men", "2005")}


def test_a_figure_worked_out_from_a_faulty_one_falls_with_it():
    cells = [cell("10000", year=2000), cell("11500", year=2001)]
    cells += [cell("5500", year=2001, sex="male"), cell("5501", year=2001, sex="female")]
    cells += [c._replace(table="u") for c in (cell("11001", year=2001), *cells[2:])]
    cells += [cell("0.1398", "growth_since_base", year=2001)]
    cells += [cell("5000", year=2000, sex=sex) for sex in ("male", "female")]
    assert {at for level, _, (at, *_) in verdicts(cells) if level == "error"} == {1, 7}


@pytest.mark.parametrize(("rate", "count"), [("0.0693", 0), ("0.0718", 0), ("0.0650", 1)])
def test_growth_may_be_continuous_or_compounded(rate, count):
    cells = [cell("10000", year=2000), cell("20000", year=2010)]
    assert len(verdicts([*cells, cell(rate, "growth_since_base", year=2010)])) == count


def test_survivors_follow_from_the_probabilities_of_dying():
    qx = [
        cell(q, "qx", age=age, scale=1000)
        for age, q in {"0": "100", "1-4": "50", "5-9": "20"}.items()
    ]

    def table(l5):
        lx = {"0": "1000", "1": "900", "5": l5, "10": "838"}
        return qx + [cell(n, "lx", age=age, scale=1000) for age, n in lx.items()]

    assert verdicts(table("855")) == []
    assert verdicts(table("885")) == [("error", "formula", (5,))]


def test_both_sexes_lie_between_the_two():
    sexes = [cell("54.4", "e0", sex="male"), cell("56.9", "e0", sex="female")]
    assert verdicts([cell("55.2", "e0"), *sexes]) == []
    assert verdicts([cell("46.2", "e0"), *sexes]) == [("conflict", "formula", (0, 1))]


def test_a_spike_in_a_smooth_series(world):
    world.plant("targets", "6-11", "2003", times=0.95)
    assert found(world) == {("doubt", "series", "targets", "6-11", "2003")}


def test_a_series_that_breaks_its_stated_rule(world):
    for year in range(2000, 2011):
        world.plant("ratios", "men", str(year), to=77.3 - 0.2 * (year - 2000))
    world.cells.loc["ratios", "quantity"] = "union"
    rule = '[[rules]]\ncells = { table = "ratios" }\nchange = -0.2\nstatement = "It falls."'
    assert found(world, entries=rule) == set()
    world.plant("ratios", "men", "2001", to=77)  # one coarse cell does not excuse the others
    world.plant("ratios", "men", "2000", to=77.6)
    assert found(world, entries=rule) == {("error", "series", "ratios", "men", "2000")}


@pytest.mark.parametrize(
    ("later", "closed", "levels"),
    [("990", True, []), ("1030", True, ["error"]), ("1030", False, []), ("1300", False, ["doubt"])],
)
def test_a_cohort_that_grows(later, closed, levels):
    cells = [cell("1000", year=2000, age="55-59"), cell(later, year=2005, age="60-64")]
    findings = audit_cells(cells, closed={0, 1} if closed else ())
    assert [(f.level, f.rule, f.cells) for f in findings] == [(n, "cohort", (1,)) for n in levels]


@pytest.mark.parametrize(
    ("age", "male", "female", "rule", "words"),
    [
        (0, 4, 4, "ages", "under five"),
        (5, 0.7, 0.7, "ages", "0-4 is"),
        (30, 2, 2, "ages", "30-34"),
        (80, 9, 9, "ages", "80+"),
        (0, 1.2, 0.9, "sexes", "ages 0-4"),
        (25, 0.6, 1.4, "sexes", "ages 25-29"),
    ],
)
def test_implausible_structures(age, male, female, rule, words):
    def table(factors):
        return [
            cell(
                f"{size * np.exp(-0.025 * x) * (factor if x == age else 1):.0f}",
                sex=sex,
                age="80+" if x == 80 else f"{x}-{x + 4}",
            )
            for sex, size, factor in zip(("male", "female"), (51000, 50000), factors, strict=True)
            for x in range(0, 85, 5)
        ]

    assert audit_cells(table((1, 1))) == []
    assert any(f.rule == rule and words in f.message for f in audit_cells(table((male, female))))


def test_heaping_of_single_ages():
    def table(heap):
        counts = {x: 5000 * np.exp(-0.02 * x) * (heap if x % 5 == 0 else 1) for x in range(80)}
        return [cell(f"{n:.0f}", sex="female", age=str(x)) for x, n in counts.items()]

    assert audit_cells(table(1)) == []
    assert "Whipple" in audit_cells(table(2))[0].message


@pytest.mark.parametrize(("both", "found"), [(167, 0), (168, 1)])
def test_a_share_may_be_the_sum_of_its_rounded_parts(both, found):
    def cell(quantity, printed, scale=1, **key):
        key = Key(quantity, **key)
        return Cell("t", str(key), "c", str(printed), key, printed, scale)

    cells = [cell("population", 522_400), cell("share", both, 1000, age="0-4")]
    for sex, count, share in (("male", 43_150, 83), ("female", 43_700, 84)):
        cells += [cell("population", count, sex=sex, age="0-4")]
        cells += [cell("share", share, 1000, sex=sex, age="0-4")]
    cells += [cell("population", 86_850, age="0-4")]
    assert min(1, sum(one.level != "doubt" for one in audit_cells(cells))) == found
