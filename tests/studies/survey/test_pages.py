"""The manual and the Cameroon part cover what they promise."""

import re
from pathlib import Path

import demography as dg

ROOT = Path(__file__).parents[3]


def test_the_manual_names_every_table_and_indicator(truth, run):
    text = (ROOT / "book" / "manual" / "survey.md").read_text(encoding="utf-8")
    names = set()
    for result in (dg.run_study("cameroon"), run(truth().survey(ages=tuple(range(91))))):
        tables = result.tables()
        names |= {f"{name}.csv" for name in tables}
        names |= {re.sub("_(fe)?male$", "", name) for name in tables["indicators"]["indicator"]}
    assert not {name for name in names if f"`{name}`" not in text}, (
        "Add them to book/manual/survey.md"
    )


def test_a_table_per_thousand_is_read_as_the_manual_says(truth, run):
    survey = truth().survey()
    exact = run(survey).value("tfr")
    survey["rate"]["rate"] *= 1000
    found = run(survey, fertility={"rates": {"file": "rate.csv", "scale": 0.001}}).value("tfr")
    assert abs(found - exact) < 1e-9


def test_the_concordance_has_all_48_tables_and_24_charts():
    text = (ROOT / "notebooks" / "cameroon" / "09-ledger.md").read_text(encoding="utf-8")
    for kind, prefix, last in (("table", "tab", 48), ("chart", "fig", 24)):
        block = text.partition(f"| The report's {kind} |")[2].partition("\n\n")[0]
        rows = re.findall(rf"^\| ([\d, ]+) \|.*\{{numref\}}`{prefix}-", block, re.MULTILINE)
        assert {int(n) for row in rows for n in row.split(",")} == {*range(1, last + 1)}
