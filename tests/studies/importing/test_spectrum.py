import csv
import io
import random
import re
import tomllib
import zipfile

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import demography as dg
from demography.cli import app
from demography.reading import spectrum
from demography.studies.importing.spectrum import death_rates

YEARS = 4


def new(folder, source, *options):
    arguments = ["new", str(folder), "--from", str(source), *options]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).output


def blocks(version="6.13", aids=0.0, migrants=0):
    """A small projection, worked out by the plainest rules. Migrants move at the year's end."""
    lived = [
        dg.model_life_table("north", sex=s, e0=60).single_years().Lx for s in ("male", "female")
    ]
    survival = np.array(
        [
            [L[0], *(L.to_numpy()[1:81] / L.to_numpy()[:80]), L[81:].sum() / L[80:].sum()]
            for L in lived
        ]
    )
    people = [np.array([1e4 * L[:81] * 0.975 ** np.arange(81) for L in lived])]
    percent, tfr = np.array([10, 24, 24, 19, 13, 7, 3]), np.array([5, 4.8, 4.6, 4.6])
    births, deaths = [1e4], [np.zeros((2, 81))]
    for level in tfr[1:]:
        before, after, dying = people[-1], np.zeros((2, 81)), np.zeros((2, 81))
        after[:, 1:] = before[:, :-1] * survival[:, 1:-1]
        after[:, -1] += before[:, -1] * survival[:, -1]
        dying[:, 25:45] = aids * before[:, 24:44]
        after -= dying
        births.append((before + after)[1, 15:50] / 2 @ np.repeat(level * percent / 500, 5))
        after[:, 0] = births[-1] * np.array([103, 100]) / 203 * survival[:, 0]
        after[:, :80] += migrants / 80
        people.append(after)
        deaths.append(dying)

    def flat(values):
        return [[], *([value] * YEARS for value in np.ravel(values))]

    return {
        "<FirstYear MV2>": [[2020]],
        "<FinalYear MV2>": [[2020 + YEARS - 1]],
        "<ValidVers MV>": [[version]],
        "<ProjectionValid MV2>": [[1]],
        "<BigPop MV3>": [[], *np.reshape(people, (YEARS, -1)).T.tolist()],
        "<TFRRegion MV>": [[9] * YEARS],
        "<TFR MV>": [tfr.tolist()],
        "<ASFR MV>": flat(percent),
        "<SexBirthRatio MV>": [[103] * YEARS],
        "<LE MV2>": flat([60, 60]),
        "<SurvRate MV2>": flat(survival),
        "<MigrRate MV2>": [[], [], [migrants] * YEARS, [], [migrants] * YEARS],
        "<MigrAgeDist MV2>": flat([[6.25 * bool(migrants)] * 16 + [0]] * 2),
        "<Births MV>": [births],
        "<AidsDeathsByAge MV2>": [[], *np.reshape(deaths, (YEARS, -1)).T.tolist()],
    }


def written(parts, delimiter=","):
    rows = [["Tag", "Description", "Notes", "Data"]]
    for tag, data in parts.items():
        rows += [[tag], [], *(["", "", "", *row, ""] for row in data), ["<End>"]]
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def pjnz(folder, data, name="Land", modules=(1, 4), method=zipfile.ZIP_DEFLATED):
    about = {"<Projection Name>": [[name]], "<Projection Modules>": [[each] for each in modules]}
    with zipfile.ZipFile(path := folder / "land.pjnz", "w", method) as archive:
        archive.writestr("land.PJN", written(about))
        archive.writestr("land.dp", data if isinstance(data, bytes) else written(data))
    return path


@pytest.fixture(scope="module")
def plain():
    return blocks()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "aids", "last", "total"),
    [
        ("bwa_demproj-only", False, 2030, 3_102_333),
        ("france_default", True, 2032, None),
        ("Maputo2018", True, 2021, None),
        ("Netherlands2017", True, 2021, None),
    ],
)
def test_spectrums_own_files_are_reproduced(oracles, tmp_path, name, aids, last, total):
    path = oracles / "spectrum" / f"{name}.PJNZ"
    new(tmp_path, path)
    result, saved = dg.run_study(tmp_path), spectrum.read_spectrum(path).population
    assert result.years == list(range(1970, last + 1))
    assert result.population().to_numpy() == pytest.approx(saved.sum(axis=(1, 2)), rel=0.002)
    assert total is None or saved[-1].sum() == pytest.approx(total, abs=1)
    gaps = result.tables()["comparison"]["gap"]
    assert len(gaps) == len(saved)
    assert gaps.abs().max() < 0.002
    ours = result.tables()["population"]["population"].to_numpy().reshape(saved.shape)
    ours, saved = (np.add.reduceat(each, range(0, 81, 5), axis=-1) for each in (ours, saved))
    assert ours == pytest.approx(saved, rel=0.025)
    assert ("AIDS deaths replayed" in result.study.title) == aids
    found = dg.audit(result)
    assert "migrants_ages" not in {*found["check"]}
    strays = found[found["check"].isin(["mortality_dip", "mortality_peak"])]
    assert not (strays["value"] / strays["expected"]).between(0.7, 1.4).any()


def test_a_file_with_aids_and_migrants_gives_a_study_that_says_so(tmp_path):
    data = blocks("6.2 Beta 3", aids=0.02, migrants=800)
    said = new(study := tmp_path / "study", pjnz(tmp_path, data, modules=(1, 4, 7)))
    result = dg.run_study(study)
    saved = np.array(data["<BigPop MV3>"][1:])
    ours = result.tables()["population"].query("year == 2023")["population"].to_numpy()
    assert ours == pytest.approx(saved[:, -1], rel=0.011)  # half the step in AIDS at 25 and 45
    assert ours.sum() == pytest.approx(saved[:, -1].sum(), rel=1e-4)
    assert "AIDS deaths replayed, populations at 31 December" in result.study.title
    assert result.study.settings.migration.timing == "end"
    assert result.study.settings.fertility.tfr == {2020: 5, 2022: 4.6, 2023: 4.6}
    assert all(words in said for words in ("replayed", "modules numbered 7", "is within 0.0"))
    assert CliRunner().invoke(app, ["check", str(study)]).exit_code == 0

    text = (study / "study.toml").read_text("utf-8")
    assert "AIDS deaths replayed" in next(iter(result.study.settings.compare))
    for words in ("counted twice", "out of the title", "change age_pattern", 'model = "north"'):
        assert words in text.replace("\n## ", " ")
    for wanted in ("rates", "model|e0"):  # each choice that the comments offer
        edited = re.sub(f"(?m)^# (?={wanted})", "", re.sub("(?m)^rates.*", "", text))
        (study / "study.toml").write_text(edited, "utf-8")
        assert dg.run_study(study).indicators()["e0"].iloc[-1] == pytest.approx(60, abs=0.05)


def test_aids_deaths_left_in_a_file_without_aim_are_not_used(tmp_path, plain):
    data = plain | {"<AidsDeathsByAge MV2>": blocks(aids=0.02)["<AidsDeathsByAge MV2>"]}
    said = new(tmp_path / "study", pjnz(tmp_path, data, modules=[1]))
    assert "is within 0.0" in said
    assert "AIDS" not in said


def test_results_that_are_not_reproduced_are_declared(tmp_path, plain):
    data = plain | {"<TFR MV>": [[3] * YEARS], "<ProjectionValid MV2>": [[0]]}
    data |= {"<RegionalAdjustPopCBState MV>": [[1]], "<EnterCOVID19Deaths_MV>": [[], [1]]}
    said = new(tmp_path / "study", pjnz(tmp_path, data))
    comments = (tmp_path / "study" / "study.toml").read_text("utf-8").replace("\n## ", " ")
    for words in ("NOT reproduce", "in 2023", "COVID-19", "given population", "up to date"):
        assert words in said
        assert words in comments


def test_a_file_never_projected_has_no_comparison(tmp_path, plain):
    base = [row and [row[0], 0, 0, 0] for row in plain["<BigPop MV3>"]]
    said = new(tmp_path / "study", pjnz(tmp_path, plain | {"<BigPop MV3>": base}))
    assert "no saved results" in said
    assert not dg.load_study(tmp_path / "study").settings.compare


def test_a_name_stays_text_in_french_too(tmp_path, plain):
    name = 'Côte "A" \\ {x}\n[urban]\nshare = 1 \x1b[2J\x7f'
    said = new(tmp_path / "study", pjnz(tmp_path, plain, name), "--language", "fr")
    text = (tmp_path / "study" / "study.toml").read_text("utf-8")
    study, kept = tomllib.loads(text), 'Côte "A" \\ {x} [urban] share = 1 [2J'
    assert study["title"] == f"{kept} (d’après Spectrum)"
    assert study["report"]["en"][study["title"]] == f"{kept} (from Spectrum)"
    assert "urban" not in study
    assert "Ne sont pas repris" in said
    assert "Edit the study" not in said
    assert not re.search(r"(?m)^##.*\b(the|and|of|per)\b", text)


@pytest.mark.parametrize(
    ("old", "instead", "words"),
    [
        (b"<BigPop MV3>", b"<BigPop MV4>", "<BigPop MV4>: This layout is not known"),
        (b"<TFR MV>", b"<Other MV>", "<TFR MV>: This block is missing"),
        (b"<TFRRegion MV>", b"<TFR MV>", "there twice"),
        (b"5.0,4.8", b'5.0,"4,8"', "<TFR MV>, row 2 below, column 5: '4,8' is not a number"),
        (b"5.0,4.8", b'5.0,"4,8"', "decimal separator is '.'"),
        (b"5.0,4.8", b"5.0,nan", "'nan' is not a number from 0 to 12"),
        (b",2023,", b",2024,", "A number is missing"),
        (b",2023,", b",99999999,", "<FinalYear MV2>"),
        (b",24,24,24,24,", b",24,4,24,24,", "percentages of 2021 add up to 60"),
        (b",6.13,", b",new,", "version of Spectrum"),
    ],
)
def test_a_faulty_block_is_refused_by_name(tmp_path, plain, old, instead, words):
    path = pjnz(tmp_path, written(plain).replace(old, instead))
    with pytest.raises(dg.InputError, match=f"land.pjnz.*{re.escape(words)}"):
        new(tmp_path / "study", path)
    assert not (tmp_path / "study").exists()


@pytest.mark.parametrize("delimiter", ",;")
def test_decimal_commas_are_read_unless_they_are_ambiguous(tmp_path, plain, delimiter):
    usual = spectrum.read_spectrum(pjnz(tmp_path, plain))
    commas = {
        tag: [[str(cell).replace(".", ",") for cell in row] for row in rows]
        for tag, rows in plain.items()
    }
    read = spectrum.read_spectrum(pjnz(tmp_path, written(commas, delimiter)))
    for name, value in vars(usual).items():
        assert np.array_equal(getattr(read, name), value), name
    thousands = commas | {"<Births MV>": [["10.000"] * YEARS]}
    with pytest.raises(dg.InputError, match="decimal separator is ','"):
        spectrum.read_spectrum(pjnz(tmp_path, written(thousands, delimiter)))
    with pytest.raises(dg.InputError, match="both the decimals and the columns"):
        spectrum.read_spectrum(pjnz(tmp_path, written(commas).replace(b'"', b"")))


def test_a_file_from_windows_zipped_again_on_a_mac_is_read(tmp_path, plain):
    about = written({"<Projection Name>": [["Côte d’Or"]], "<Projection Modules>": [[1]]})
    with zipfile.ZipFile(path := tmp_path / "land.pjnz", "w") as archive:
        archive.writestr("land.PJN", about.decode("utf-8-sig").encode("cp1252"))
        archive.writestr("land.DP", written(plain))
        for name in ("__MACOSX/._land.PJN", "__MACOSX/._land.DP"):
            archive.writestr(name, b"\0\5")
    assert spectrum.read_spectrum(path).name == "Côte d’Or"


def test_the_base_year_can_be_moved_as_the_manual_says(tmp_path):
    new(study := tmp_path / "study", pjnz(tmp_path, blocks(migrants=800)))
    before, path = dg.run_study(study), study / "study.toml"
    today = before.tables()["population"].query("year == 2022")
    today[["sex", "age", "population"]].to_csv(study / "population.csv", index=False)
    path.write_text(
        path.read_text("utf-8").replace("base_year = 2020", "base_year = 2022"), "utf-8"
    )
    assert dg.run_study(study).population()[2023] == pytest.approx(
        before.population()[2023], rel=1e-4
    )


def test_a_file_whose_study_would_not_run_is_refused(tmp_path, plain):
    path = pjnz(tmp_path, plain | {"<SurvRate MV2>": [[], *[[0.7] * YEARS] * 164]})
    with pytest.raises(dg.InputError, match=r"land.pjnz: .*would not run \(death_rates.csv"):
        new(tmp_path / "study", path)
    assert not (tmp_path / "study").exists()


def test_other_and_oversized_files_are_refused(tmp_path, plain, monkeypatch):
    def refused(path, words):
        with pytest.raises(dg.InputError, match=words):
            new(tmp_path / "study", path)
        assert not (tmp_path / "study").exists()

    refused(tmp_path / "absent.PJNZ", "no such file")
    (table := tmp_path / "table.csv").write_text("age,population")
    refused(table, "not a Spectrum file")
    zipfile.ZipFile(empty := tmp_path / "book.xlsx", "w").close()
    refused(empty, "holds one .PJN file, and this has 0")
    refused(pjnz(tmp_path, plain, method=zipfile.ZIP_BZIP2), "not zipped as")
    monkeypatch.setattr(spectrum, "MAX_BYTES", 100_000)
    refused(pjnz(tmp_path, b"," * 200_000), "unzipped, is over the limit")
    refused(pjnz(tmp_path, b"," * 200_000, method=zipfile.ZIP_STORED), "The file is over the limit")


def test_a_damaged_zip_is_refused_or_read_unchanged(tmp_path, plain):
    path, chance, refusals = pjnz(tmp_path, plain), random.Random(0), 0
    whole, people = path.read_bytes(), spectrum.read_spectrum(path).population
    for at in [*range(-150, 60), *chance.sample(range(len(whole)), 20)]:
        damaged = bytearray(whole)
        damaged[at] ^= chance.randrange(1, 256)
        path.write_bytes(damaged if at % 10 else whole[:at])
        try:
            assert (spectrum.read_spectrum(path).population == people).all()
        except dg.InputError:
            refusals += 1
    assert refusals > 50


@pytest.mark.parametrize(("family", "e0"), [("south", 35), ("north", 55), ("west", 80)])
def test_death_rates_give_back_the_life_table_of_the_survival_ratios(family, e0):
    model = dg.model_life_table(family, sex="female", e0=e0).single_years()
    lived = model.Lx.to_numpy()
    survival = np.array([lived[0], *lived[1:81] / lived[:80], lived[81:].sum() / lived[80:].sum()])
    table = dg.life_table(mx=pd.Series(death_rates(np.array([survival] * 2))[1]), sex="female")
    assert table.e0 == pytest.approx(e0, abs=0.02)
    # A table of single ages spreads deaths evenly over ages 1 and 2, which high mortality strains.
    assert table.Lx.loc[:4].sum() == pytest.approx(lived[:5].sum(), rel=0.006 if e0 < 40 else 0.002)
    assert table.Lx.loc[5:69].to_numpy() == pytest.approx(lived[5:70], rel=0.002)
    assert table.qx[0] == pytest.approx(model.qx[0], rel=0.01)
