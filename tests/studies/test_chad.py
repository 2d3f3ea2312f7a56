"""The two Chad studies against INSEED (2014), and the proofs of the errata declared for it."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import demography as dg
from demography.checks.printed.charges import charges
from demography.printed.report import read_report
from demography.resources import DATA

CAPITAL = "N'Djaména"
VARIANTS = {"low": "01", "medium": "04", "high": "03"}


@pytest.fixture(scope="module")
def chad():
    return dg.run_study("chad")


@pytest.fixture(scope="module")
def alone():
    return dg.run_study("chad-regions")


@pytest.fixture(scope="module")
def ledgers(chad, alone):
    return dg.ledger(chad, keys=True), dg.ledger(alone, keys=True)


def cells(number):
    return pd.read_csv(DATA / f"chad-regions/printed/table-2-{number}.csv").fillna(
        {"area": "total"}
    )


def printed(number):
    return cells(number).pivot(index="year", columns="area", values="printed")


def rerun(study, scenario="medium", **overrides):
    return dg.run_study(dg.load_study(study, overrides=overrides), scenarios=[scenario])


def people(result, scenario):
    """By area (the total last), year, sex and single age."""
    table = result.tables()["population"].query("scenario == @scenario")
    return table["population"].to_numpy().reshape(len(result.areas), len(result.years), 2, -1)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_nation_is_within_two_percent_in_every_printed_year(chad, variant):
    totals = printed(VARIANTS[variant])["total"]
    assert_allclose(chad.population(scenario=variant)[totals.index], totals, rtol=0.02)


@pytest.mark.parametrize(
    ("variant", "strays"), [("low", set()), ("medium", {"Mandoul", "Tibesti"}), ("high", set())]
)
def test_regions_run_alone_are_within_two_percent(alone, variant, strays):
    totals = printed(VARIANTS[variant]).drop(columns=["total", CAPITAL])
    gaps = (alone.by_area(scenario=variant) / totals - 1).loc[totals.index, totals.columns]
    assert gaps.notna().all(axis=None) and gaps.shape[1] == 21
    assert set(gaps.columns[gaps.abs().max() > 0.02]) == strays


def test_the_capitals_migrants_fitted_to_the_medium_variant_serve_the_others(alone):
    for variant, row in cells("11").query("sex.isna()").groupby("scenario"):
        ours = alone.population(area=CAPITAL, scenario=variant)[row["year"]]
        assert_allclose(ours, row["printed"], rtol=0.025)


def test_the_determinants_give_fertility_worked_out_from_the_formula(chad):
    # Table 1.11, medium variant: unions, months insusceptible, prevalence, mean effectiveness.
    def product(union, months, users, effectiveness):
        return union * 20 / (18.5 + months) * (1 - 1.08 * users * effectiveness)

    ratio = product(0.6695, 9.5, 0.416, 0.84727) / product(0.772, 15.7, 0.048, 0.65417)
    assert chad.indicators(scenario="medium")["tfr"][2050] == pytest.approx(7.1 * ratio, abs=1e-3)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_regions_add_up_in_every_year_age_and_sex(chad, variant):
    everyone = people(chad, variant)
    assert everyone.shape == (23, 42, 2, 81) and everyone.min() > 0
    assert_allclose(everyone[:-1].sum(axis=0), everyone[-1], rtol=1e-9)
    moves = [chad.indicators(scenario=variant, area=a)["net_migration"] for a in chad.areas[:-1]]
    assert_allclose(sum(moves).loc[2010:], 0, atol=1e-6)


def test_coherent_scenarios_add_up_and_leave_the_nation_alone(alone, chad):
    for scenario in ("coherent", "coherent-repaired"):
        assert_allclose(alone.by_area(scenario=scenario).sum(axis=1), chad.population(), rtol=1e-9)


def test_the_regions_start_from_their_printed_totals(chad):
    assert_allclose(chad.by_area().loc[2009], printed("04").loc[2009, chad.areas[:-1]], atol=10)


@pytest.mark.parametrize(("number", "ages"), [("08", "6-11"), ("09", "12-18"), ("10", "18+")])
def test_the_inferred_bases_give_back_their_target_groups(alone, number, ages):
    known = printed(number).loc[2009].drop(["total", CAPITAL])
    assert_allclose(alone.by_area(ages=ages).loc[2009, known.index], known, rtol=0.002)


def test_the_inferred_inputs_are_what_their_script_makes():
    script = runpy.run_path(str(Path(__file__).parents[2] / "scripts/chad/infer.py"))
    for name, table in script["inferred_tables"]().items():
        kept = pd.read_csv(DATA / name, dtype={"age": str})
        pd.testing.assert_frame_equal(table, kept, check_dtype=False, check_exact=False, atol=2)
    fitted = script["migrants"]()
    for study, key in (("chad", "internal_migration"), ("chad-regions", "migration")):
        stated = getattr(dg.load_study(study).settings.areas.own[CAPITAL], key).net
        assert stated.male == stated.female == pytest.approx(fitted, abs=100)


def test_both_studies_state_the_same_assumptions(chad, alone):
    for variant in VARIANTS:
        one, other = (result.study.scenarios[variant] for result in (chad, alone))
        assert (one.fertility, one.mortality) == (other.fertility, other.mortality)


def test_the_repair_keeps_gueras_size_and_touches_no_other_region(alone):
    before, after = (alone.by_area(scenario=name) for name in ("medium", "repaired"))
    assert_allclose(before.drop(columns="Guéra"), after.drop(columns="Guéra"))
    assert before["Guéra"][2009] == after["Guéra"][2009] == 539_929
    young = [alone.by_area(ages="0-4", scenario=s)["Guéra"][2009] for s in ("medium", "repaired")]
    assert (np.array(young) / 539_929).round(2).tolist() == [0.57, 0.21]


def test_north_is_the_family_nearest_to_the_printed_survival():
    women = cells("06").query("area == 'Logone Occidental' and sex == 'female' and age.notna()")
    start, end = (women.query("year == @year")["printed"].to_numpy() for year in (2010, 2015))

    def miss(family):
        result = rerun("chad", mortality={"model": family}, areas=None)
        ours = result.by_age(2015).female.to_numpy()[1:-1] / result.by_age(2010).female.iloc[:-2]
        return (ours / (end[1:-1] / start[:-2]) - 1).abs().mean()

    assert min(["north", "south", "east", "west"], key=miss) == "north"


def test_erratum_gueras_adults_are_borkous_multiplied():
    adults = cells("06").query("year == 2010 and sex.notna()")
    adults = adults[adults["age"].isin([f"{age}-{age + 4}" for age in range(20, 70, 5)])]
    table = adults.pivot(index="age", columns=["area", "sex"], values="printed")
    ratios = (table["Guéra"] / table["Borkou"])[["male", "female"]]
    assert_allclose(ratios, [[2.574, 2.908]] * 10, atol=0.004)


def test_erratum_the_capitals_high_sexes_are_a_projection_without_migrants():
    closed = rerun("chad-regions", "high", areas={"own": None})
    for sex, row in cells("11").query("scenario == 'high'").groupby("sex"):
        ours = closed.population(area=CAPITAL, sex=sex)[row["year"]]
        assert_allclose(ours, row["printed"], rtol=0.013)


def test_erratum_mandoul_and_tibesti_follow_faster_contraception():
    low, medium, high = (printed(number).loc[2050].drop("total") for number in VARIANTS.values())
    way = (medium - low) / (high - low)
    assert way[["Mandoul", "Tibesti"]].round(2).tolist() == [0.26, 0.26]
    assert way.drop(["Mandoul", "Tibesti"]).between(0.55, 0.57).all()
    prevalence = {2009: 0.048, 2015: 0.066, 2020: 0.116, 2050: 0.591}
    faster = rerun("chad-regions", fertility={"determinants": {"prevalence": prevalence}})
    assert faster.population(area="Mandoul")[2050] == pytest.approx(medium["Mandoul"], rel=0.02)


def test_erratum_the_capital_is_a_steady_share_of_the_towns():
    totals = printed("04")
    urban = np.interp(totals.index, [2009, 2010, 2015, 2020, 2050], [21.9, 23, 23.5, 24.8, 39])
    assert (totals[CAPITAL] / totals["total"] / urban * 100).between(0.38, 0.40).all()


def test_the_hiv_model_is_of_the_size_of_the_gap_between_tables_1_10_and_1_11(chad):
    free = {
        "male": {2010: 52.1, 2045: 66.1, 2050: 67.6},
        "female": {2010: 53.9, 2045: 67.9, 2050: 69.4},
    }
    mortality = {"e0": free, "hiv": {"prevalence": {2009: 0.034, 2050: 0.01}}}
    modelled = rerun("chad", mortality=mortality).indicators()
    where = [2015, 2020, 2050], ["e0_male", "e0_female"]
    assert_allclose(modelled.loc[where], chad.indicators().loc[where], atol=1)


def test_every_error_that_the_audit_proves_is_a_declared_erratum(ledgers):
    for ledger in ledgers:
        assert (ledger.query("status == 'erratum'")["cause"] != "").all()


def test_no_assumption_differs_from_the_print_without_an_erratum(ledgers):
    assumed = ledgers[0].query("table in ['table-1-08', 'table-1-09', 'table-1-10', 'table-1-11']")
    # The census's urban share is not quite that of the corrected base, from which we start.
    census = (assumed["row"] == "Taux d'urbanisation") & (assumed["year"] == 2009)
    assert assumed["status"][census].tolist() == ["open"] * 3
    assert len(assumed) == 340 and set(assumed["status"][~census]) == {"erratum", "input"}


def test_the_only_open_totals_are_the_capitals(ledgers):
    left = pd.concat(ledgers).query("status == 'open' and quantity == 'population' and age.isna()")
    assert set(left["area"]) == {CAPITAL}


def test_a_cell_in_both_ledgers_has_one_status(ledgers):
    both = ledgers[0].merge(ledgers[1], on=["table", "row", "column"])
    assert len(both) == 82 and (both["status_x"] == both["status_y"]).all()
    assert "erratum" not in set(both["status_x"])


@pytest.mark.parametrize(
    ("row", "column", "status", "blame"),
    [
        ("(66,9% pour les 12ans et plus)", "text", "open", ""),
        ("plus en 2009 est de 66,5%", "text", "open", ""),
        ("pour être à 4,8% en 2010", "text", "input", ""),
        ("TBN (‰)", "RGPH (1993)", "open", ""),
        ("Taux Brut de Natalité (‰)", "1993, Ensemble", "input", ""),
        ("respectivement de 1,3% point", "text", "erratum", "report"),
        ("était de 16,4 mois à l'EDST2 de 2004", "text", "erratum", "report"),
        ("15-59 ans", "RGPH (1993)", "erratum", "copy"),
        ("Ensemble", "RGPH (1993)", "input", ""),
        ("Taux d'urbanisation", "RGPH2 (2009)", "open", ""),
    ],
)
def test_the_verdict_on_a_disputed_figure(ledgers, row, column, status, blame):
    found = ledgers[0].query("row == @row and column == @column")
    assert found[["status", "blame"]].to_numpy().tolist() == [[status, blame]]


def standing(folder):
    return {one.title: one for one in charges(read_report(folder), [])}


def test_every_erratum_is_verified_and_only_conflicts_mark_no_cell():
    found = standing(DATA / "chad") | standing(DATA / "chad-regions")
    assert all(one.blame for one in found.values())
    assert {title for title, one in found.items() if not one.notes} == {
        "The birth rate of 1993 has two values",
        "Chad's regions add up to more than the nation",
    }


def test_the_gravest_errata_lapse_when_their_cells_are_corrected(tmp_path, alone):
    shutil.copytree(DATA / "chad-regions/printed", tmp_path / "printed")
    before, report = standing(tmp_path), read_report(tmp_path)
    grave = {title for title, one in before.items() if one.harm == "high" or "far short" in title}
    for number in ("02", "06", "07", "11"):
        name = f"table-2-{number}"
        table = pd.read_csv(tmp_path / f"printed/{name}.csv", dtype=str)
        table = table.set_index(["row", "column"])
        for cell in (report.cells[at] for title in grave for at in before[title].notes):
            if cell.table == name:
                key = cell.key._replace(scenario="repaired") if "Guéra" in cell.key else cell.key
                right = alone.value(**key._asdict())
                if number == "11":  # each sex keeps our share of the printed total
                    whole = alone.value(**key._replace(sex=None)._asdict())
                    right *= printed("03").loc[key.year, key.area] / whole
                if number == "02":
                    right = printed("04").loc[key.year, key.area]
                table.loc[(cell.row, cell.column), "printed"] = f"{right:.0f}"
        table.to_csv(tmp_path / f"printed/{name}.csv")
    assert len(grave) == 3 and standing(tmp_path).keys() == before.keys() - grave


def test_the_aids_rerun_helps_with_the_family_chosen_from_the_print_but_not_with_west(ledgers):
    aids = read_report(DATA / "chad-regions").declared.explanations[-1]
    ages = cells("06").query("area == 'Logone Occidental' and year > 2010").dropna()

    def agreeing(family, **mortality):
        result = rerun("chad-regions", mortality=mortality | {"model": family})
        ours = [
            result.value("population", area=one.area, year=one.year, sex=one.sex, age=one.age)
            for one in ages.itertuples()
        ]
        return ((ours / ages["printed"] - 1).abs() <= 0.025).mean()

    assert agreeing("north", **aids.rerun["mortality"]) > agreeing("north")
    assert agreeing("west", **aids.rerun["mortality"]) <= agreeing("west")
    laid = ledgers[1].query("cause == @aids.title")
    assert set(laid["evidence"]) == {"fitted"} and 0 < laid["spoils"].iloc[0] < len(laid)
