"""The other tables that a study names."""

from datetime import date
from math import inf

import pandas as pd
import pytest

from demography import InputError
from demography.reading.source import TableSource
from demography.reading.table import read_table
from demography.resources import DATA

AGES = [f"{a}-{a + 4}" for a in range(15, 50, 5)]
EARLY, LATE = [12.5, 24.125, 23.0, 18.375, 13.0, 7.0, 2.0], [8, 22, 27, 21, 14, 6, 2]
RATES = {"0": (0.11, 0.09), "1-4": (0.012, 0.011), "5-9": (0.003, 0.002), "10+": (0.02, 0.018)}


def pattern(path, **options):
    source = TableSource(file=str(path), **options)
    return read_table(source, columns=("age", "percent"), optional=("year",), age_end=True)


def rates(path, **options):
    source = TableSource(file=str(path), **options)
    return read_table(source, columns=("sex", "age", "mx"), optional=("year",))


def french(rows):
    return [[str(x).replace(".", ",") if isinstance(x, float) else x for x in r] for r in rows]


BY_YEAR = list(zip(AGES, EARLY, LATE, strict=True))
PATTERNS = {
    "long": [["year", "age", "percent"]]
    + [[year, row[0], row[k]] for k, year in ((1, 2020), (2, 2050)) for row in BY_YEAR],
    "a column a year": [["Structure de la fécondité"], ["Groupe d'âges", 2020, 2050], *BY_YEAR]
    + [["Total", 100, 100], ["ISF", 5.2, 3.1], ["Âge moyen", 28.1, 29.0]],
    "years under a heading": [["Âge", "Pourcentage"], ["", 2020, 2050], *BY_YEAR],
    "a row a year": [["Année", *AGES, "Total"], [2020, *EARLY, 100], [2050, *LATE, 100]],
    "no corner": [["", *AGES], [2020, *EARLY], [2050, *LATE]],
    "signs": [["Age", "% 2020", "% 2050"], *([a, f"{x}%", f"{y} %"] for a, x, y in BY_YEAR)],
    "sections": [["Age", "%"], [2020], *(r[:2] for r in BY_YEAR), [2050]]
    + [r[::2] for r in BY_YEAR],
}


@pytest.mark.parametrize("kind", ["csv", "french", "xlsx", "xls", "ods"])
@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_by_year(name, kind, save):
    rows = PATTERNS[name]
    path = save(french(rows), delimiter=";") if kind == "french" else save(rows, kind)
    assert pattern(path).frame.to_dict("list") == {
        "age": [*range(15, 50, 5)] * 2,
        "age_end": [*range(19, 50, 5)] * 2,
        "percent": EARLY + LATE,
        "year": [2020] * 7 + [2050] * 7,
    }
    assert pattern(path, year=2050).frame["percent"].tolist() == LATE


@pytest.mark.parametrize(
    "rows",
    [
        [["Âge", "Hommes", "Femmes", "Ensemble"], *([a, m, f, m] for a, (m, f) in RATES.items())],
        [["x", "Males", "", "Females"], ["", "m(x,n)", "q(x,n)", "m(x,n)", "q(x,n)"]]
        + [[a, m, 0.5, f, 0.5] for a, (m, f) in RATES.items()],
        [["Sexe", "Age", "Décès", "Population", "Taux de mortalité"]]
        + [[s, a, 5, 900, mx[i]] for i, s in enumerate("HF") for a, mx in RATES.items()],
        [["Age", "mx_male", "mx_female"]]
        + [[date(2020, 9, 5) if a == "5-9" else a, *mx] for a, mx in reversed(RATES.items())],
    ],
)
def test_death_rates(rows, save):
    assert rates(save(rows, "xlsx")).frame.to_dict("list") == {
        "sex": ["male"] * 4 + ["female"] * 4,
        "age": [0, 1, 5, 10] * 2,
        "mx": [mx[i] for i in (0, 1) for mx in RATES.values()],
    }


def test_errors_name_the_real_cell(save):
    table = pattern(save(PATTERNS["a column a year"], "xlsx"))
    places = [table.place(8, column) for column in ("percent", "age", "year")]
    assert [place.split()[-1] for place in places] == ["C4", "A4", "C2"]
    assert 'table.xlsx, sheet "Feuil1", cell C4: No.' in str(table.error(8, "percent", "No."))


@pytest.mark.parametrize(
    "read, text, phrase",
    [
        (rates, "sex,age,qx\nmale,0,0.1\nfemale,0,0.1", "gives the mx"),
        (rates, "age,mx\n0,0.1\n1+,0.1", "gives the sex"),
        (rates, "age,m,f\n0,0.1,0.1\n1-4,0.1,0.1\n10+,0.1,0.1", "A4.*gap"),
        (rates, "age,m,f\n0,0.1,0.1\n1+,-0.1,0.1", "B3.*negative"),
        (rates, "sex,age,mx\nmale,0,0.1\n,1+,0.1\nfemale,0,0.1\nfemale,1+,0.1", "A3.*sex"),
        (pattern, "age,percent\n15,30\n20,30\n30,20\n35,10\n40,10", "A4.*gap"),
        (pattern, "age,percent\n15-19,30\n15-19,70", "B3.*duplicate"),
        (pattern, "age,2020,2030\n15-19,30,\n20-24,70,100", "C2.*empty"),
        (pattern, "age,percent\n15-19,30\n20-24,60\nTotal,100", "B4.*add up to 90"),
        (pattern, "year,age,percent\n2020-2025,15-19,30\n2020-2025,20-24,70", "A2.*one year"),
        (pattern, "age,2020-2025,2025-2030\n15-19,30,30\n20-24,70,70", "could each"),
        (pattern, "age,percent\nND,3\nTotal,3", "only totals"),
        (rates, "age,m,f\n0,0.1,0.1\n5-9,0.1,0.1\n10+,0.1,0.1", "A3.*without 1-4"),
        (pattern, "area,age,percent\nA,15-19,100\nB,15-19,100", "duplicate"),
    ],
)
def test_refusals(read, text, phrase, save):
    with pytest.raises(InputError, match=phrase):
        read(save(text))


def test_rates_per_thousand_beside_counts_of_women(save):
    path = save("Âge;Femmes;Naissances;Taux (‰)\n15-19;900;90;100\n20-24;800;200;250\n15-24;;;170")
    source = TableSource(file=str(path), scale=0.001)
    table = read_table(source, columns=("age", "rate"), optional=("area", "sex"))
    assert table.frame.to_dict("list") == {"age": [15, 20], "rate": [0.1, 0.25]}


def test_signed_and_open(save):
    path = save("Age;H;F\n0-14;−10,5;20\n15 et plus;110,5;80")
    table = read_table(path, columns=("sex", "age", "percent"), signed=["percent"], age_end=True)
    assert table.frame["percent"].tolist() == [-10.5, 110.5, 20, 80]
    assert table.frame["age_end"].tolist() == [14, inf] * 2


def test_a_column_a_survey(save):
    path = save("Age,Nord,Sud,Ensemble\n15-19,0.1,0.2,0.15\n20-24,0.3,0.4,0.35")
    frame = read_table(path, columns=("age", "rate"), optional=("area",)).frame
    assert frame["area"].tolist() == ["Nord", "Nord", "Sud", "Sud", "total", "total"]
    assert frame["rate"].tolist() == [0.1, 0.3, 0.2, 0.4, 0.15, 0.35]


def test_text_and_several_quantities():
    path = DATA / "cameroon" / "corrections.csv"
    plain = pd.read_csv(path).drop(columns="age")
    text = ("file", "area", "sex", "proof")
    table = read_table(path, columns=list(plain), text=text, optional=("age",))
    pd.testing.assert_frame_equal(table.frame[list(plain)], plain, check_dtype=False)
    assert table.place(1, "corrected").startswith("cell F3")
