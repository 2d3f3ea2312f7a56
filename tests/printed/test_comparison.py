"""No declaration can make a cell look better than it is."""

import pytest

from demography.checks import ledger
from demography.errors import InputError
from demography.printed import ledger_summary
from demography.publish import Comparison

AGES = [f"{age}-{age + 4}" for age in range(0, 80, 5)] + ["80+"]
PLACE = ("targets", "6-11", "2010")
CELLS = 'cells = { table = "targets", age = "6-11" }\n'
TOLERANCE = '[[tolerances]]\nkind = "k"\ncells = { age = "?*" }\nrelative = 0.02\nreason = "r"\n'
EXPLANATION = f'[[explanations]]\ntitle = "Cause"\ncause = "Why."\n{CELLS}'
ERRATUM = '[[errata]]\ntitle = "Slip"\nproof = "See."\nharm = "low"\neffect = "None."\n'


def line(world, entries="", place=PLACE):
    cells = ledger(world.write(entries=entries))
    return cells[(cells[["table", "row", "column"]] == list(place)).all(axis=1)].iloc[0]


def test_a_faithful_print_agrees_to_its_rounding(world):
    cells = ledger(world.write())
    assert (
        " ".join(cells) == "table row column printed computed tolerance status note evidence blame"
    )
    assert set(cells.status) == {"agrees"}
    assert set(cells.tolerance[cells.printed % 100 > 0]) == {0.5, 0.05}
    summary = ledger_summary(cells)
    assert summary.loc["all", "agrees"] == summary.loc["all", "cells"] == len(world.cells)
    assert summary.loc["ratios", "agrees"] == 11


@pytest.mark.parametrize(
    ("kind", "times", "status"),
    [
        ("inputs", 1, "input"),
        ("inputs", 1.01, "agrees"),
        ("inputs", 1.03, "open"),
        ("calibrated", 1.01, "calibrated"),
        ("calibrated", 1.03, "open"),
    ],
)
def test_declared_cells_are_still_compared(world, kind, times, status):
    world.plant(*PLACE, times=times)
    assert line(world, f'{TOLERANCE}[[{kind}]]\n{CELLS}note = "n"').status == status


@pytest.mark.parametrize(
    "entries",
    [
        "",
        f'[[inputs]]\n{CELLS}note = "n"',
        f'[[calibrated]]\n{CELLS}note = "n"',
        f"{EXPLANATION}within = [-1, 9]",
    ],
)
def test_a_cell_without_a_counterpart_stays_open(world, entries):
    world.cells.loc["targets", "quantity"] = "pupils"
    found = line(world, TOLERANCE + entries)
    assert found.status == "open" and "no counterpart" in found.note


def test_inputs_are_looked_up_in_a_table_or_a_setting(world):
    world.cells.loc["targets", "quantity"] = "pupils"
    count = world.printed(*PLACE)
    (world.folder / "p.csv").write_text(f"year,sex,n\n2010,male,{count - 7}\n2010,female,7\n")
    (world.folder / "study.toml").write_text(f"total = {{ 2000 = 0, 2020 = {2 * count} }}")
    for source in ('file = "p.csv"\ncolumn = "n"', 'setting = "{area}"'):
        entry = f'[[inputs]]\n{CELLS}note = "n"\n{source}'
        assert line(world, entry).status == "input"
        assert line(world, entry, ("targets", "6-11", "2009")).status == "open"


@pytest.mark.parametrize(
    ("check", "status"),
    [
        ("within = [0, 0.2]", "explained"),
        ("within = [-0.2, 0]", "open"),
        ("instead = { year = 2008 }", "explained"),
        ("instead = { year = 2007 }", "open"),
        ("instead = { year = 2008 }\nwithin = [0.2, 0.3]", "open"),
    ],
)
def test_an_explanation_holds_only_where_its_checks_do(world, check, status):
    world.plant(*PLACE, to=world.printed("targets", "6-11", "2008"))
    assert line(world, EXPLANATION + check).status == status


@pytest.mark.parametrize(("miss", "status"), [(0, "explained"), (5, "open")])
def test_an_explanation_by_reworked_values(world, miss, status):
    world.plant(*PLACE, times=1.03)
    value = world.printed(*PLACE) + miss
    lines = f"title,table,row,column,value\nCause,{','.join(PLACE)},{value}\n"
    (world.folder / "reworked.csv").write_text(lines)
    assert line(world, f'{EXPLANATION}file = "../reworked.csv"').status == status


def test_the_audit_enters_a_proved_fault_and_an_erratum_names_it(world):
    place = ("ages", "20-24", "North 2005 male")
    world.plant(*place, times=1.1)
    assert "In the copy we have" in line(world, place=place).note
    cells = ledger(
        world.write(entries=f'{ERRATUM}cells = {{ year = 2005 }}\nrule = "totals"'), keys=True
    )
    assert cells.loc[cells.status != "agrees", ["row", "cause"]].values.tolist() == [
        ["20-24", "Slip"]
    ]


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        (TOLERANCE.replace("age =", "row ="), "never by cell"),
        (TOLERANCE.replace("relative", "relativ"), "Did you mean 'relative'"),
        (TOLERANCE.replace('reason = "r"', ""), "reason"),
        (TOLERANCE.replace("age =", "ages ="), "Did you mean 'age'"),
        (EXPLANATION, "Give a check"),
        (f'{ERRATUM}cells = {{ area = "East" }}', "errata, entry 1: No printed cell"),
        (f'{ERRATUM}cells = {{ table = "ratios" }}\nfile = "absent.csv"', "cannot be read"),
        ('extra = "A table"', "extra.csv does not exist"),
        ("= 1", "not TOML"),
    ],
)
def test_bad_declarations_are_refused(world, entries, words):
    with pytest.raises(InputError, match=words):
        ledger(world.write(entries=entries))


@pytest.mark.parametrize(
    ("check", "evidence"),
    [
        ("within = [0, 0.2]", "fitted"),
        ('within = [0, 0.2]\nevidence = "independent"', "independent"),
        ("instead = { year = 2008 }", "independent"),
        ('instead = { year = 2008 }\nevidence = "fitted"', "fitted"),
    ],
)
def test_only_independent_evidence_counts_as_explained(world, check, evidence):
    world.plant(*PLACE, to=world.printed("targets", "6-11", "2008"))
    assert line(world, EXPLANATION + check).evidence == evidence
    figures = Comparison(world, "x").figures
    assert figures["explained"] == (evidence == "independent") == 1 - figures["fitted"]


@pytest.mark.parametrize(("complete", "said"), [("true", True), ("false", False)])
def test_a_working_says_how_many_agreeing_cells_it_spoils(world, complete, said):
    world.plant(*PLACE, times=1.03)
    lines = [f"Cause,{','.join(PLACE)},{world.printed(*PLACE)}"]
    lines += [f"Cause,targets,6-11,{year},{world.printed(*PLACE[:2], year)}" for year in ("2001",)]
    lines += [f"Cause,targets,6-11,{year},1" for year in (2002, 2003)]
    (world.folder / "r.csv").write_text("\n".join(["title,table,row,column,value", *lines]))
    note = line(world, f'{EXPLANATION}file = "../r.csv"\ncomplete = {complete}').note
    assert note.endswith("would spoil: 2.") == said


def test_a_figure_printed_twice_is_counted_once(world):
    comparison = Comparison(world.write(), "x")
    again = 3 * 3  # each area's total in each year of the table by age
    assert comparison.cells["reprint"].sum() == again
    assert comparison.figures["all"] == len(comparison.gaps) == len(world.cells) - again
    assert comparison.figures.drop("all").sum() == comparison.figures["all"]
    assert Comparison([world, world], "x").figures.equals(comparison.figures)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("row,column,printed,quantity\na,b,1 200,tfr", "line 2: '1 200' is not a number"),
        ("row,column,printed,quantity\na,b,1,2,tfr", "line 2: The line has 5 fields"),
        ("row,column,printed,quantity\na,b,1,tfr\na,b,2,tfr", "line 3: .* given twice"),
        ("row,column,printed,quantity,sex\na,b,1,tfr,femal", "Did you mean 'female'"),
        ("row,column,printed,quantity,age\na,b,1,tfr,9-5", "not a range"),
        ("row,column,printed,quantity,scale\na,b,1,tfr,0", "scale"),
        ("row,column,printed,quantity,yaer\na,b,1,tfr,1", "Did you mean 'year'"),
        ("row,column,printed\na,b,1", "no column 'quantity'"),
        ("row,column,printed,quantity\n", "no cells"),
    ],
)
def test_bad_tables_are_refused(world, text, words):
    (world.write().folder / "printed" / "ratios.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        ledger(world)


def test_a_table_printed_in_hundreds_is_allowed_its_rounding(world):
    counts = world.cells.loc["summary", "printed"].astype(int)
    world.cells.loc["summary", "printed"] = counts.round(-2).astype(str).to_numpy()
    assert set(ledger(world.write()).status) == {"agrees"}


@pytest.mark.parametrize(("allowed", "status"), [(0.06, "explained"), (0.001, "open")])
def test_a_gap_is_inherited_only_from_a_settled_cell(world, allowed, status):
    for area in ("North", "South", "total"):
        for sex in ("male", "female", "both"):
            for row in (*AGES, "all"):
                world.plant("ages", row, f"{area} 2005 {sex}", times=1.05)
    world.cells = world.cells.loc[["ages"]]
    entries = (
        f'[[tolerances]]\nkind = "k"\ncells = {{ area = "total" }}\nrelative = {allowed}\n'
        'reason = "r"\n[[tolerances]]\nkind = "k"\ncells = { area = "North" }\nrelative = 0.001\n'
        'reason = "r"\n[[explanations]]\ntitle = "Cause"\ncause = "Why."\n'
        'cells = { area = "North" }\ninherits = { area = "total" }\n'
    )
    found = line(world, entries + 'evidence = "independent"', ("ages", "20-24", "North 2005 male"))
    assert (found.status, found.evidence) == (status, "inherited" * (status == "explained"))


def test_a_setting_adds_up_over_a_star(world):
    (world.folder / "study.toml").write_text(
        "[mix]\na.share = 40\nb.share = { 2000 = 0, 2010 = 7 }"
    )
    world.plant(*PLACE, to=47)
    found = line(world, f'[[inputs]]\n{CELLS}note = "n"\nsetting = "mix.*.share"')
    assert found.computed == 47
