"""What a report says of its intervals."""

import re

import demography as dg
from demography.publish.report.interval_sheets import interval_sheets
from demography.publish.report.opening import view_of


def test_intervals_are_rounded_and_come_with_their_limits(make_study, read_report):
    study = make_study('[derived.Pupils]\nages = "6-11"', end=2025)
    report = read_report(study, only=("summary", "needs", "uncertainty"), draws=50)
    result = dg.run_study(study, draws=50)
    (sheet,) = interval_sheets(view_of(result), "")
    for text in (report.page("needs"), report.page("uncertainty"), sheet.note):
        assert "By continent" in text and "births and deaths are untested" in text

    low, high = result.intervals().loc[2025, [0.1, 0.9]]
    assert 1e5 < high - low < 1e6
    ends = f"{round(low, -4):,.0f}", f"{round(high, -4):,.0f}"
    for page in ("summary", "uncertainty"):
        assert "between {} and {}".format(*ends) in report.page(page)
    assert all(end in report.exhibits["tab-intervals"].body for end in ends)
    for name in ("tab-intervals", "tab-needs-intervals"):
        table = report.exhibits[name]
        figures = re.findall(r">(\d+,[\d,]+)<", table.body)
        assert figures and all(each.endswith("00") for each in figures)
        assert "another seed" in table.note
