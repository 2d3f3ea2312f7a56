"""Large studies go in pieces; what must be refused is refused before the work."""

import copy
import io
import os
import shutil
import tempfile
import tracemalloc
import weakref
import zipfile
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import demography as dg
from demography import workload
from demography.cli import app
from demography.commands.writing import as_csv
from demography.output import replacing
from demography.projection import intervals
from demography.publish import build_report
from demography.publish.formats import long_workbook
from demography.publish.report import building, preflight
from demography.publish.report.opening import open_study
from demography.reading.population import read_population
from demography.studies.projection import export, uncertain
from demography.studies.projection.result import outcomes_of, table_pieces
from demography.studies.projection.shelf import Shelf
from demography.studies.projection.size import Size

NAMES = ["=1+1", "Île, l'est", "007", "<r>&</r>", "Nord"]
TWO = "scenarios.a = {}\nscenarios.b = { fertility.tfr = 3, urban.share = 0.3 }\n"


@pytest.fixture
def make(tmp_path):
    def make(more="", areas=NAMES, end=2023, population="census.csv"):
        (folder := tmp_path / "study").mkdir(exist_ok=True)
        rows = [
            (area, sex, age, round((900 + 7 * k) * np.exp(-0.03 * age)))
            for k, area in enumerate(areas)
            for sex in ("male", "female")
            for age in range(81)
        ]
        table = pd.DataFrame(rows, columns=["area", "sex", "age", "population"])
        table.to_csv(folder / "census.csv", index=False)
        (folder / "study.toml").write_text(
            f'format = 1\nkind = "projection"\ntitle = "T"\nbase_year = 2020\nend_year = {end}\n'
            f'population = "{population}"\nfertility.tfr = 4\nmortality.model = "north"\n'
            f"mortality.e0 = {{ male = 60, female = 63 }}\ntarget_groups.'Écoles' = '6-11'\n{more}",
            encoding="utf-8",
        )
        return folder

    return make


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def run(study, out, *more):
    arguments = ["run", study, "--out", out, *more]
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def held(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def no_work(monkeypatch):
    """From the call on, running a study fails the test."""

    def forbid():
        for module in ("demography.studies", "demography.publish.report.building"):
            monkeypatch.setattr(f"{module}.run_study", lambda *_, **__: pytest.fail("It was run."))

    return forbid


OTHER_AREAS = ("areas.coherent = false\n", 'areas.method = "ratio"\n')


@pytest.mark.parametrize(
    "more", ["", *(pytest.param(m, marks=pytest.mark.slow) for m in OTHER_AREAS)]
)
def test_pieces_and_the_disk_change_no_byte(make, out, monkeypatch, more):
    study = make(more + TWO, NAMES[:3], end=2021)
    monkeypatch.setattr(intervals, "BATCH", 4)
    monkeypatch.setattr(intervals, "_block", lambda _: 3)
    whole = dg.run_study(study, draws=8).tables()
    monkeypatch.setattr(export, "PIECE_ROWS", 200)
    monkeypatch.setattr(intervals, "PIECE_AREAS", 2)
    monkeypatch.setattr(uncertain, "MEMORY", 0)
    monkeypatch.setattr(uncertain, "KEPT", 0)
    opened, files = tempfile.TemporaryFile, []
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **k: files.append(k) or opened(**k))
    run(study, out, "--draws", 8)
    assert len(files) > 2  # the batches', and that of the results
    assert {path.stem for path in out.glob("*.csv")} == whole.keys()
    for name, table in whole.items():
        wanted = table.to_csv(index=False, lineterminator="\n").encode()
        assert (out / f"{name}.csv").read_bytes() == wanted


def test_the_quick_rows_are_those_of_pandas():
    numbers = np.random.default_rng(0).integers(0, 2**62, 500).view(float)
    numbers[:7] = 0.0, -0.0, 1e16, 1e15, 1e-5, 0.0001, np.inf
    for labels in (["a", " é "], ["a,b", "c"], ['"', "\n"], ["", "a"], [None, "a"], [1, -2]):
        table = pd.DataFrame({"label": labels * 250, "value": numbers})
        for piece in (table, table[:0], table.assign(value=np.nan)):
            assert as_csv(piece, False) == piece.to_csv(
                index=False, header=False, lineterminator="\n"
            )


def peak(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_tables_take_the_memory_of_a_piece(make, monkeypatch):
    result = dg.run_study(make(areas=[f"A{k}" for k in range(40)], end=2040))
    monkeypatch.setattr(export, "PIECE_ROWS", 4000)
    in_turn = peak(lambda: [len(p) for pieces in table_pieces(result).values() for p in pieces])
    assert in_turn < peak(result.tables) / 10


def test_a_shelf_keeps_values_and_layout_and_uses_its_file_again():
    shelf, values = Shelf(room=200), np.arange(24.0).reshape(2, 3, 4).transpose(1, 2, 0)
    for turn in range(3):
        for key in range(3):
            shelf[key] = values + key + turn
        assert shelf.held == values.nbytes
        for key in range(3):
            assert (found := shelf.pop(key)).strides == values.strides
            assert (found == values + key + turn).all()
    assert shelf._end == 2 * values.nbytes


def test_a_shelf_with_no_disk_says_where(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(dg.InputError, match="gone.*TMPDIR"):
        Shelf(room=0)["a"] = np.ones(2)


def test_a_result_can_be_copied_and_is_freed_at_once(make):
    result = dg.run_study(make(), draws=5)
    tables = result.tables()
    assert copy.deepcopy(result).tables()["intervals"].equals(tables["intervals"])
    outcome = weakref.ref(outcomes_of(result)["base"])
    del result
    assert outcome() is None


def test_chapters_with_and_without_draws_share_the_results(make):
    study = make()
    plain, drawn = open_study(study).result, open_study(study, "en", 5, 2).result
    assert outcomes_of(plain)["base"] is outcomes_of(drawn)["base"]
    alone = dg.run_study(study, draws=5, seed=2)
    assert drawn.notes == alone.notes and drawn.intervals().equals(alone.intervals())


def test_draws_count_in_the_limit_only_where_the_areas_are_drawn(make, out, monkeypatch, no_work):
    monkeypatch.setattr(uncertain, "MOST_WORK", 5 * 3 * 2 * 10)
    result = dg.run_study(study := make(TWO), draws=21)
    assert result.intervals().notna().all(axis=None)
    assert "intervals.csv" in run(study, out, "--draws", 10).stdout
    no_work()
    for work in (result.tables, lambda: run(study, out, "--draws", 11)):
        with pytest.raises(dg.InputError, match="5 × 3 × 2 × .*Keep to 10;"):
            work()
    with pytest.raises(dg.InputError, match="Keep to 20;"):
        result.intervals(area="Nord")
    for more in ("", "areas.coherent = false"):  # a report draws every area, for its workbook
        with pytest.raises(dg.InputError, match="study.toml: .*Keep to 10;"):
            build_report(make(TWO + more), out, draws=11)


def test_the_estimates_follow_what_is_written(make, out):
    size = Size.of(dg.load_study(study := make(TWO, end=2030)), 5)
    assert "may take" not in run(study, out, "--draws", 5).stderr
    for name, rows in size.rows().items():
        assert rows == pytest.approx(len(pd.read_csv(out / f"{name}.csv")), rel=0.3)
    written = sum((out / f"{name}.csv").stat().st_size for name in size.rows())
    assert size.disk() == pytest.approx(written, rel=0.3)


def test_long_work_is_announced_first_and_a_full_disk_refused(make, out, monkeypatch, capsys):
    workload.announce(out, 3 * 3600)
    assert "about 3 hours" in capsys.readouterr().err
    monkeypatch.setattr(workload, "LONG_SECONDS", 0)
    monkeypatch.setattr(workload, "LARGE_BYTES", 0)
    said = run(make(), out).stderr
    assert said.index("GB of disk") < said.index("may take") < said.index("formula")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(dg.InputError, match="GB free"):
        run(make(), out / "more")


def test_the_workbook_holds_the_csv_files_as_text_and_numbers(make, out, monkeypatch):
    monkeypatch.setattr(long_workbook, "MOST_ROWS", 972)  # a quarter of the population's
    monkeypatch.setattr(export, "PIECE_ROWS", 700)
    run(study := make(), out)
    before = {path: text for path, text in held(out).items() if path.suffix == ".csv"}
    run(study, out, "--excel")
    assert before.items() <= held(out).items()
    book = CalamineWorkbook.from_filelike(io.BytesIO((out / "tables.xlsx").read_bytes()))
    assert book.sheet_names[1:6] == [
        "population",
        *(f"population ({k})" for k in (2, 3, 4)),
        "indicators",
    ]
    for path in before:
        table = pd.read_csv(path, dtype={"area": str})
        names = [name for name in book.sheet_names if name.startswith(path.stem)]
        sheets = [book.get_sheet_by_name(name).to_python() for name in names]
        assert all(rows[0] == list(table) and len(rows) <= 973 for rows in sheets)
        found = pd.DataFrame([row for rows in sheets for row in rows[1:]], columns=table.columns)
        pd.testing.assert_frame_equal(found, table, check_dtype=False, rtol=1e-15, atol=0)
    with zipfile.ZipFile(out / "tables.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    run(study, out)
    assert not (out / "tables.xlsx").exists()


def test_a_table_too_long_for_excel_is_left_out_with_a_note(make, out, monkeypatch):
    monkeypatch.setattr("demography.commands.run.MOST_EXCEL_ROWS", 2000)
    assert run(make(), out, "--excel").stderr.count("population.csv is too long") == 1
    book = CalamineWorkbook.from_path(out / "tables.xlsx")
    assert book.sheet_names == ["Contents", "indicators", "target_groups"]
    assert "too long" in str(book.get_sheet_by_name("Contents").to_python())


@pytest.mark.parametrize("way", ["plain", "relative", "link", "folder link", "hard", "scenario"])
def test_run_never_replaces_an_input(make, monkeypatch, no_work, way):
    run(study := make(), results := study / "results")
    name, more = "results/population.csv", ""
    try:
        if way == "relative":
            monkeypatch.chdir(results)
            name, results = f"../study/results/../{name}", "."
        elif way == "folder link":
            (results := study / "other").symlink_to(study / "results", target_is_directory=True)
        elif way == "scenario":
            name, more = "census.csv", f'scenarios.a.urban.population = "{name}"'
        elif way != "plain":
            (os.symlink if way == "link" else os.link)(study / name, study / (name := "link.csv"))
    except OSError:
        pytest.skip("Links need a privilege here.")
    make(more, population=name)
    # The table is taken for the census, whichever of its years and scenarios a reader would want.
    census = read_population(study / "census.csv")
    monkeypatch.setattr("demography.studies.projection.inputs.read_population", lambda *_: census)
    before = held(study)
    no_work()
    with pytest.raises(dg.InputError, match="population.csv: The study reads this file"):
        run(study, results)
    assert held(study) == before


@pytest.mark.parametrize("command, name", [("run", "old.csv"), ("report", "html/table.csv")])
def test_an_input_is_not_removed_as_old_output(make, no_work, command, name):
    study = make(population=f"out/{name}")
    with replacing(out := study / "out", command) as folder:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(study / "census.csv", folder / name)
    if command == "report":
        run(study, out)  # which leaves another command's files alone
    no_work()
    with pytest.raises(dg.InputError, match="The study reads this file"):
        (run if command == "run" else build_report)(study, out)
    assert (out / name).exists()


@pytest.mark.parametrize(
    "more, mine, phrase",
    [
        (TWO + 'report.scenario = "c"', "", "no scenario 'c'"),
        ('report.en.Nord = "007"', "", "the same name"),
        ("", "study/chapters/index.md", "kept for the report's first page"),
        ("", "out/report.pdf", "not made by"),
        ("", "out/results.xlsx", "not made by"),
        ("", "out/html", "for a folder"),
    ],
)
def test_a_report_is_refused_before_its_study_runs(make, out, no_work, more, mine, phrase):
    study = make(more)
    if mine:
        (out.parent / mine).parent.mkdir(exist_ok=True)
        (out.parent / mine).write_text("# Mine\n\n{eval}`1`")
    no_work()
    with pytest.raises(dg.InputError, match=phrase):
        build_report(study, out, trust_chapters=True)


@pytest.mark.parametrize("mine", ["notebooks/2-data.ipynb", "html/4-results.html"])
def test_a_file_with_a_chapters_name_is_found_before_the_workbook(make, out, monkeypatch, mine):
    (out / mine).parent.mkdir(parents=True)
    (out / mine).write_text("mine")
    monkeypatch.setattr(building, "write_results", lambda *_: pytest.fail("It was written."))
    with pytest.raises(dg.InputError, match="not made by"):
        build_report(make(), out)


def test_a_reports_time_counts_the_draws_of_every_area(make):
    size = replace(Size.of(dg.load_study(make(TWO)), 100_000), names=["A"] * 500)
    assert size.report_seconds(100) == pytest.approx(size.run_seconds(), rel=0.1)


def test_too_many_profiles_are_refused(make, out, monkeypatch, no_work):
    monkeypatch.setattr(preflight, "MOST_PROFILES", 5)
    preflight.preflight(dg.load_study(study := make("report.profiles = true")), {}, out, 0, 0)
    monkeypatch.setattr(preflight, "MOST_PROFILES", 4)
    no_work()
    with pytest.raises(dg.InputError, match="study.toml.*report.profiles.*5 profiles.*4 is the"):
        build_report(study, out)


def test_a_large_study_gets_fewer_kernels(make, out, monkeypatch):
    study = dg.load_study(make())
    assert preflight.preflight(study, {}, out, 0, 0)["kernels"] == 6
    many = replace(Size.of(study, 2500), names=[*NAMES, *map(str, range(495))])
    with monkeypatch.context() as patch:  # the workbook's draws leave room for three kernels
        patch.setattr(Size, "of", lambda *_: many)
        assert preflight.preflight(study, {}, out, 2500, 0)["kernels"] == 4
    monkeypatch.setattr(Size, "memory", lambda _: 3e9)
    assert preflight.preflight(study, {}, out, 0, 0)["kernels"] == 1
