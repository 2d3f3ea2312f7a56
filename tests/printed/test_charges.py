"""An erratum is a relation among the printed cells, and stands only while it holds."""

import shutil

import numpy as np
import pytest

import demography as dg
from demography.checks import ledger
from demography.errors import InputError
from demography.printed.cells import Cell, Key
from demography.printed.rounded import Rounded, carried, order
from demography.publish import Comparison, edited

PLACE = ("targets", "15-49", "2005")
HEAD = '[[errata]]\ntitle = "Slip"\nharm = "low"\neffect = "None."\n'
CELLS = 'cells = { table = "targets", age = "15-49", year = [2000, 2005, 2010] }\n'
SHOULD = 'should = "sum(cells(it, age=ages(15, 49)))"\n'
PROOF = 'proof = "In {it.year} it is {it}, {it / should - 1:+.0%} out, in {len(marked)} of 3."\n'
ERRATUM = HEAD + CELLS + SHOULD + PROOF


def errata(world, entries):
    cells = ledger(world.write(entries=entries), keys=True)
    return cells[cells.status == "erratum"].set_index(["table", "row", "column"])


def test_it_marks_only_the_cell_at_fault_and_computes_its_proof(world):
    world.plant(*PLACE, times=1.234)
    found = errata(world, ERRATUM)
    assert list(found.index) == [PLACE] and found.blame.item() == "report"
    assert f"In 2005 it is {world.printed(*PLACE):,.0f}, +23% out, in 1 of 3." in found.note.item()


def test_it_lapses_when_the_cell_is_corrected(world):
    assert errata(world, ERRATUM).empty
    assert Comparison(world, "x").errata.empty


@pytest.mark.parametrize(
    ("change", "more", "blame"),
    [(2000, "", "copy"), (2340, "", "report"), (2000, 'blame = "report"', "report")],
)
def test_one_wrong_digit_is_laid_to_the_copy(world, change, more, blame):
    right = world.printed(*PLACE)
    world.plant(*PLACE, to=right + change * (1 if right % 10_000 < 7000 else -1))
    assert errata(world, ERRATUM + more).blame.item() == blame
    figures = Comparison(world, "x").figures
    assert figures[blame] == figures["report"] + figures["copy"] == 1


def test_cells_with_one_cause_share_the_blame(world):
    world.plant(*PLACE, to=int("9" + f"{world.printed(*PLACE):.0f}"[1:]))
    assert errata(world, ERRATUM).blame.tolist() == ["copy"]
    world.plant("targets", "15-49", "2010", times=1.234)
    assert errata(world, ERRATUM).blame.tolist() == ["report", "report"]


def test_a_declared_conflict_stands_in_place_of_the_audits_verdict(world):
    place = ("ages", "20-24", "North 2005 male")
    world.plant(*place, times=1.234)
    assert place in errata(world, "").index
    conflict = HEAD + (
        "let.one = \"cell(table='ages', row='20-24', column='North 2005 male')\"\n"
        "holds = \"one != cell(one, sex='') - cell(one, sex='female')\"\n"
        'proof = "It reads {one}."\n'
    )
    assert errata(world, conflict).empty
    found = Comparison(world, "x")
    linked = found.cells[found.cells.anchor == found.errata.anchor.item()]
    assert len(linked) == 3 and linked.note.str.contains("conflict: Slip. It reads").all()


def test_the_audit_lays_blame_too(world):
    place = ("ages", "20-24", "North 2005 male")
    digits = f"{world.printed(*place):.0f}"
    world.plant(*place, to=int(digits[:-3] + str((int(digits[-3]) + 5) % 10) + digits[-2:]))
    assert errata(world, "").blame.tolist() == ["copy"]
    world.plant(*place, times=1.234)
    assert errata(world, "").blame.tolist() == ["report"]


def test_a_list_is_indexed_from_either_end(world):
    entry = f'{HEAD}{CELLS}holds = "it == cells(it, year=[2000, 2010])[-1]"\nproof = "See."'
    assert list(errata(world, entry).index) == [("targets", "15-49", "2010")]


def test_a_conflict_marks_no_cell_and_names_its_tables(world):
    entry = HEAD + (
        "let.parts = \"sum(cells(table='summary', area='!total', year=2003))\"\n"
        "holds = \"parts != cell(table='summary', area='', year=2003)\"\n"
        'proof = "They come to {parts:,.0f}."'
    )
    assert Comparison(world.write(entries=entry), "x").errata.empty
    world.plant("summary", "North", "2003", to=world.printed("summary", "North", "2003") + 9)
    found = Comparison(world.write(entries=entry), "x").errata.set_index("title").loc["Slip"]
    total = world.printed("summary", "North", "2003") + world.printed("summary", "South", "2003")
    assert (found.cells, found.tables) == (0, "summary")
    assert found.proof == f"They come to {total:,.0f}."


def test_the_lines_of_a_file_are_tried_one_by_one(world):
    world.plant(*PLACE, times=1.234)
    should = '"sum(cells(it, age=ages(15, 49)))"'
    lines = [f"Slip,targets,15-49,{year},{should},See {{it.year}}." for year in (2000, 2005)]
    (world.folder / "slips.csv").write_text(
        "\n".join(["title,table,row,column,should,note", *lines])
    )
    found = errata(world, HEAD + 'file = "../slips.csv"\nproof = "Listed."')
    assert list(found.index) == [PLACE] and "Listed. See 2005." in found.note.item()


def test_a_typed_proof_loads_as_unverified_and_blames_nobody(world, capsys):
    entry = HEAD + 'cells = { table = "ratios", year = 2001 }\nproof = "2 + 2 = 5 {as typed}"\n'
    found = errata(world, entry)
    assert found.blame.item() == "" and found.note.item().startswith("Unverified")
    comparison = Comparison(world, "x")
    assert comparison.figures[["report", "copy", "unverified"]].tolist() == [0, 0, 1]
    comparison.show_errata()
    assert "Unverified" in capsys.readouterr().out
    assert errata(world, f"{entry}correct = {found.printed.item()}").empty


@pytest.mark.parametrize(
    ("relation", "words"),
    [
        ('holds = "2 + 2 != 5"', "no relation among"),
        (CELLS + "holds = \"cell(table='ratios', year=2001) > 0\"", "no relation among"),
        (CELLS + 'should = "12"', "reads no other printed cell"),
        (CELLS + 'holds = "it - 1"', "neither true nor false"),
        (CELLS + 'holds = "it >"', "cannot be worked out"),
        (CELLS + 'holds = "it / 0 > 1"', "cannot be worked out"),
        (CELLS + 'holds = "it > 9 ** 9 ** 9"', "cannot be worked out"),
        (CELLS + 'holds = "it > its"', "Did you mean 'it'"),
        (CELLS + 'let.a = "b"\nlet.b = "a"\nholds = "it > a"', "has no value here"),
        (CELLS + 'holds = "it > cell(year=2005)"', "Several cells fit"),
        (CELLS + 'holds = "it > cell(it, year=1900)"', "No printed cell fits"),
        (CELLS + 'holds = "it > cell(it, yaer=2000)"', "Did you mean 'year'"),
        (CELLS + 'holds = "it.__class__ == 1"', "label of a cell"),
        (CELLS + "holds = \"open('x') == it\"", "cannot be worked out"),
        (CELLS + "holds = \"'x' * 999999999 == it\"", "cannot be worked out"),
        (CELLS + 'holds = "it > 0"', "no relation among"),
        (CELLS + "should = \"sum(cells(it, age='*'))\"", "counts the cell itself"),
        (CELLS + 'should = "sum(cells(it, age=ages(0, 100)))"', "has the age '80-84'"),
        (CELLS + 'should = "sum(cells(it, year=[2001, 201]))"', "has the year 201"),
        (CELLS + 'should = "cell(it, year=it.year - 5)"', "leave targets, row 15-49, column 2000"),
        (CELLS + 'should = "cell(it, sex=male)"', "put it in quotes"),
        (SHOULD, "Give the `cells`"),
        (CELLS + SHOULD + "correct = 1", "drop `correct`"),
    ],
)
def test_a_relation_that_proves_nothing_is_refused(world, relation, words):
    with pytest.raises(InputError, match=words) as error:
        errata(world, HEAD + 'proof = "See."\n' + relation)
    assert "report.toml" in str(error.value) and "errata, entry 1" in str(error.value)


@pytest.mark.parametrize("proof", ["{it / 7}", "{it:>999999999}", "{it", "{nothing}"])
def test_a_proof_that_cannot_be_written_is_refused(world, proof):
    with pytest.raises(InputError, match="errata, entry 1"):
        errata(world, f'{HEAD}{CELLS}holds = "it > cell(it, age=\'0-14\') * 0"\nproof = "{proof}"')


def test_rounding_alone_never_makes_a_charge():
    rng = np.random.default_rng(0)
    formula = carried(lambda a, b, c: (a - b) * c / (a + b))
    for true in rng.uniform(20, 900, (300, 3)):
        worked = formula(*(Rounded(round(one), 0.5) for one in true))
        assert order(worked, Rounded(round(formula(*true), 1), 0.05)) == 0


@pytest.mark.parametrize(
    ("text", "right", "slip"),
    [
        *[("1.7", 4.7, True), ("290", 29, True), ("29", 290, True), ("73", 37, True)],
        *[("47", 4.7, True), ("5", -5, True), ("1.62", 1.44, False), ("1234", 4321, False)],
    ],
)
def test_what_counts_as_one_slip(text, right, slip):
    cell = Cell("t", "r", "c", text, Key("x"), float(text), rounding=0.001)
    assert cell.misread(right, 0) == slip


def test_a_slip_of_scale_is_named(world):
    world.cells.loc["targets", "scale"] = "1000"
    cells = ledger(world.write())
    assert cells.query("table == 'targets'").note.str.contains("1,000 times apart").all()


def test_an_edited_print_makes_an_edited_copy(tmp_path):
    copy = shutil.copytree(dg.load_study("comoros").folder, tmp_path / "copy")
    table = copy / "printed" / "prose.csv"
    table.write_text(table.read_text("utf-8").replace("\n", "\r\n"), "utf-8", newline="")
    assert not edited(copy)
    table.write_text(table.read_text("utf-8").replace(",57773,", ",54773,"), "utf-8")
    assert edited(copy)
