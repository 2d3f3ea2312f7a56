"""The default spreads against the United Nations' past forecasts."""

import pandas as pd
import pytest

from benchmarks import fitting, forecasts, spreads
from demography import resources
from demography.studies.projection.result import outcomes_of

FIT, FIGURES = map(resources.constants, ("spreads", "spreads_coverage"))


def test_the_manual_has_the_tables_of_the_shipped_figures():
    manual = (resources.ROOT / "book" / "manual" / "uncertainty.md").read_text("utf-8")
    assert [table for table in spreads.tables(FIT, FIGURES) if table not in manual] == []


def meets_the_goals(figures, group):
    ours, fixed = figures.loc[group, "measured"], figures.loc[group, "fixed"]
    assert len(ours) == 7 and ours.in_80.between(0.75, 0.85).all() and (ours.in_95 >= 0.9).all()
    # At fifteen years fertility scores no better than with fixed spreads, as the manual says.
    worse = [*ours.index[ours.score_80 >= fixed.score_80]]
    assert worse == ([] if group == "All" else ["tfr"])
    africa = "Africa" if group == "All" else f"Africa, {group}"
    assert figures.in_80[africa, "measured", "population_65_plus"] >= 0.65
    low_mortality = figures.margin[f"e₀ over 75, {spreads.HEADLINE}", "measured"]
    assert low_mortality[["e0_female", "e0_male"]].max() < 0.03


@pytest.mark.parametrize("group", ["All", spreads.HEADLINE])
def test_the_shipped_figures_meet_the_goals(group):
    keys = ["series", "group", "spreads", "quantity"]
    meets_the_goals(FIGURES.set_index(keys).sort_index().loc["un"], group)


def test_nothing_after_its_origin_reaches_a_forecast_by_the_rule(oracles):
    country = forecasts.read(oracles / "forecasts")[120]
    people, rates = country["estimated_population"].copy(), country["estimated_rates"].copy()
    people.loc[people.year > 1990, "population"] *= 2
    rates.loc[rates.year >= 1990, "tfr":] *= 2
    other = country | {"estimated_population": people, "estimated_rates": rates}
    made = (outcomes_of(forecasts.by_rule(each, 1990))["base"] for each in (country, other))
    assert (next(made).population == next(made).population).all()


@pytest.mark.slow
def test_the_shipped_spreads_are_the_fit_and_hold_on_countries_left_out(oracles):
    """With five folds and fewer draws than the shipped figures, and on the real forecasts alone."""
    cases = list(forecasts.cases(forecasts.read(oracles / "forecasts")))
    errors = fitting.errors_of(cases)
    pd.testing.assert_frame_equal(spreads.coefficients(fitting.fitted(errors)), FIT, rtol=0.04)

    real = [case for case in cases if case.series == "un"]
    found = spreads.summary(spreads.judged(real, spreads.left_out(errors, 5), 400))
    keys = ["series", "group", "spreads", "quantity"]
    found, shipped = (each.set_index(keys).sort_index().loc["un"] for each in (found, FIGURES))
    assert (found.in_80["All"] - shipped.in_80["All"]).abs().max() < 0.03
    meets_the_goals(found, "All")
