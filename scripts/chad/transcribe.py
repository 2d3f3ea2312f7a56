"""Transcribe Chad's regional projections of 2009-2050 into data/chad and data/chad-regions.

Usage: python -m scripts.chad.transcribe REPORT.txt

No value is mended. The first chapter's tables, and the national rows of the second's, go to
``chad``; the second chapter's tables go whole to ``chad-regions``.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

DATA = Path(__file__).resolve().parents[2] / "data"
KEYS = ["quantity", "scenario", "area", "residence", "year", "sex", "age", "scale"]
SEXES = {"Masculin": "male", "Féminin": "female", "Hommes": "male", "Femmes": "female"}
RESIDENCES = {"Urbain": "urban", "Rural": "rural", "Ensemble": ""}
VARIANTS = {"Haute": "high", "Moyenne": "medium", "Basse": "low"}
AREAS = {
    "Tchad": "",
    "Total": "",
    "Chari-Baguirmi": "Chari Baguirmi",
    "Logone Occidentale": "Logone Occidental",
    "Logone Orientale": "Logone Oriental",
}
# The start of a row's label: its quantity and scale.
QUANTITIES = {
    "TBN": ("cbr", 1000),
    "TGF": ("gfr", 1000),
    "ISF": ("tfr", 1),
    "AMP": ("mean_age_childbearing", 1),
    "Taux Brut de Natalité": ("cbr", 1000),
    "Taux Brut de Mortalité": ("cdr", 1000),
    "Taux d'accroissement naturel": ("natural_increase", 100),
    "Taux d'accroissement intercensitaire": ("intercensal_growth", 100),
    "Espérance": ("e0", 1),
    "Mortalité infantile": ("q1", 1000),
    "Mortalité juvénile": ("q1_4", 1000),
    "Mortalité infanto": ("q5", 1000),
    "Taux d'urbanisation": ("share", 100),
    "Prévalence contraceptive (": ("prevalence", 100),
    "Stérilisation féminine": ("mix_female_sterilisation", 100),
    "Stérilisation masculine": ("mix_male_sterilisation", 100),
    "Pilule": ("mix_pill", 100),
    "Injectable": ("mix_injectable", 100),
    "DIU": ("mix_iud", 100),
    "Condom": ("mix_condom", 100),
    "Méthodes vaginales": ("mix_vaginal", 100),
    "Méthodes traditionnelles": ("mix_traditional", 100),
    "Total": ("mix_total", 100),
    "Pourcentage de femmes en union": ("union", 100),
    "Insusceptibilité": ("insusceptibility", 1),
    "Indice synthétique d'avortement": ("abortion", 1),
    "Stérilité": ("sterility", 100),
    "Prévalence du VIH": ("hiv_prevalence", 100),
    "Taux de migration": ("net_migration", 1),
}
# Figures of the prose: the words around each (the figure is in braces), and what it measures.
PROSE: list[tuple[str, str, dict[str, Any]]] = [
    ("passe de {16,4} mois en 1996", "insusceptibility", {"year": 1996}),
    ("à {15,5} mois en 2004", "insusceptibility", {"year": 2004}),
    ("était de {16,4} mois à l'EDST2 de 2004", "insusceptibility", {"year": 2004}),
    ("passe de {78,2}% en 1996", "union", {"year": 1996, "scale": 100}),
    ("à {76,6}% en 2004", "union", {"year": 2004, "scale": 100}),
    ("2004 et {77,2}%", "union", {"year": 2009, "scale": 100}),
    ("passant de {4,1}% à 2,8%", "prevalence", {"year": 1996, "scale": 100}),
    ("4,1% à {2,8}%, et une hausse", "prevalence", {"year": 2004, "scale": 100}),
    ("respectivement de {1,3}% point", "prevalence_change", {"year": 2004, "scale": 100}),
    ("pour être à {4,8}% en 2010", "prevalence", {"year": 2010, "scale": 100}),
    ("augmentation annuelle de {4,4}%", "tfr_growth", {"year": 2009, "scale": 100}),
    ("({66,9}% pour les 12ans et plus)", "union", {"year": 2009, "age": "12+", "scale": 100}),
    ("plus en 2009 est de {66,5}%", "married", {"year": 2009, "age": "12+", "scale": 100}),
    ("1964 à {48,3}% en 1993", "share", {"year": 1993, "age": "0-14", "scale": 100}),
    ("1964 à {5,4}% en 1993", "share", {"year": 1993, "age": "60+", "scale": 100}),
    ("à {27,5}% en 2030", "share", {"year": 2030, "residence": "urban", "scale": 100}),
]
OTHER_CBR = "cbr_from_profile"
Rows = list[list[str]]
Cells = Iterator[dict[str, Any]]


def tables(text: str) -> dict[str, Rows]:
    """The tab-separated lines under each table's heading, continuations included."""
    found: dict[str, Rows] = {}
    rows: Rows = []
    for line in text.splitlines():
        if heading := re.match(r"\*\*TABL?EAU (\d)\.(\d\d)", line):
            rows = found.setdefault(f"{heading[1]}-{heading[2]}", [])
        elif "\t" in line:
            line = re.sub(r"<sup>.*?</sup>|</?b>|\( \$.*?\$ \)", "", line)
            rows.append([" ".join(part.split()) for part in line.split("\t")])
    return found


def cell(row: str, column: str, text: str, quantity: str, **keys: Any) -> dict[str, Any]:
    printed = text.replace(" ", "").replace(",", ".").removesuffix("%")
    assert re.fullmatch(r"-?\d+(\.\d+)?", printed), (row, column, text)
    return {"row": row, "column": column, "printed": printed, "quantity": quantity, **keys}


def age_of(label: str) -> str:
    return "" if label in ("Total", "Ensemble") else re.sub(r" |ans?|et", "", label)


def indicators(rows: Rows, columns: dict[str, dict[str, Any]]) -> Cells:
    """A table with an indicator in each row, or in a heading above rows for the sexes."""
    heading = ""
    for label, *values in rows:
        if not any(values):
            heading = label
            continue
        by_sex = label in (*SEXES, "Ensemble")
        name = heading if by_sex else label
        keys: dict[str, Any] = {"sex": SEXES.get(label, "")}
        if name[0].isdigit():
            quantity, scale, keys["age"] = "asfr", 1000, label
        else:
            quantity, scale = next(v for k, v in QUANTITIES.items() if name.startswith(k))
        if quantity == "share":
            keys["residence"] = "urban"
        for (column, place), text in zip(columns.items(), values, strict=True):
            if text:
                of = quantity + ("" if "year" in place else "_yearly_change")
                row = f"{name}, {label}" if by_sex else label
                yield cell(row, column, text, of, scale=scale, **keys | place)


def dated(labels: list[str]) -> dict[str, dict[str, Any]]:
    return {label: {"year": re.findall(r"\d{4}", label)[0]} for label in labels}


def first_chapter(number: str, rows: Rows) -> Cells:
    if number == "1-01":
        for label, *values in rows[1:]:
            for (column, year), text in zip(dated(rows[0][1:]).items(), values, strict=True):
                yield cell(label, column, text, "share", age=age_of(label), scale=100, **year)
    elif number == "1-02":
        yield from indicators(rows[1:], dated(rows[0][1:]))
    elif number == "1-05":
        # The share of 2009 is the census's, and table 1.07 is corrected and moved to 1 July.
        *earlier, last = indicators(rows[1:], dated(rows[0][1:]))
        yield from [*earlier, last | {"quantity": "census_share"}]
    elif number in ("1-03", "1-04"):
        yield from indicators(rows[2:], dated(rows[1][1:]))
    elif number == "1-06":
        places = {
            f"{year}, {label}": {"year": year, "residence": residence}
            for year in (2009, 1993)
            for label, residence in RESIDENCES.items()
        }
        yield from indicators(rows[2:], places | {"Variation annuelle": {}})
    elif number == "1-07":
        columns = [(r, s) for r in RESIDENCES for s in ("Masculin", "Féminin", "Ensemble")]
        for label, *values in rows[2:]:
            for (r, s), text in zip(columns, values, strict=True):
                keys = {"residence": RESIDENCES[r], "sex": SEXES.get(s, ""), "age": age_of(label)}
                yield cell(label, f"{r}, {s}", text, "population", year=2009, **keys)
    elif number in ("1-08", "1-09"):
        quantity = "prevalence" if number == "1-08" else "union"
        for label, *values in rows[2:]:
            for year, text in zip(rows[1][1:], values, strict=True):
                keys = {"scenario": VARIANTS[label], "year": year, "scale": 100}
                yield cell(label, year, text, quantity, **keys)
    elif number == "1-10":
        for label, *values in rows[2:]:
            for year, text in zip(rows[1][1:], values, strict=True):
                yield cell(label, year, text, "e0_without_aids", year=year, sex=SEXES[label])
    else:
        places = {
            f"{label}, {year}": {"scenario": scenario, "year": year}
            for label, scenario in VARIANTS.items()
            for year in rows[1][1:6]
        }
        yield from indicators(rows[2:], places)


def by_region(rows: Rows, scenario: str, age: str = "") -> Cells:
    """Tables 2.01 to 2.05 and 2.07 to 2.10: a region in each row, a year in each column."""
    years: list[str] = []
    for label, *values in rows:
        if label in ("Région", ""):
            years = values
            continue
        for year, text in zip(years, values, strict=True):
            keys = {"scenario": scenario, "area": AREAS.get(label, label), "year": year, "age": age}
            yield cell(label, year, text, "population", **keys)


def by_age(rows: Rows) -> Cells:
    """Table 2.06: three regions across, and a block of ages for each year."""
    regions: list[str] = []
    year = ""
    for label, *values in rows:
        if label.startswith("Groupe"):
            regions = values[::3]
        elif label.isdigit():
            year = label
        elif label:
            columns = [(r, s) for r in regions for s in ("Total", "Hommes", "Femmes")]
            for (r, s), text in zip(columns, values, strict=True):
                keys = {"area": AREAS.get(r, r), "sex": SEXES.get(s, ""), "age": age_of(label)}
                keys |= {"scenario": "medium", "year": year}
                yield cell(f"{year}, {label}", f"{r}, {s}", text, "population", **keys)


def capital(rows: Rows) -> Cells:
    """Table 2.11."""
    group = ""
    for label, variant, *values in rows[2:]:
        group = label or group
        keys = {
            "scenario": VARIANTS[variant],
            "area": "N'Djaména",
            "sex": SEXES.get(group[:-1], ""),
        }
        for year, text in zip(rows[1][2:], values, strict=True):
            yield cell(f"{group}, {variant}", year, text, "population", year=year, **keys)


def second_chapter(number: str, rows: Rows) -> Cells:
    if number in ("2-06", "2-11"):
        return by_age(rows) if number == "2-06" else capital(rows)
    scenario = {"2-01": "low", "2-03": "high", "2-05": "high"}.get(number, "medium")
    age = {"2-07": "0-4", "2-08": "6-11", "2-09": "12-18", "2-10": "18+"}.get(number, "")
    return by_region(rows, scenario, age)


def prose(text: str) -> Cells:
    for words, quantity, keys in PROSE:
        plain = re.sub("[{}]", "", words)
        assert plain in text, words
        yield cell(plain, "text", re.findall(r"\{(.*)\}", words)[0], quantity, **keys)


def frame(cells: Cells) -> pd.DataFrame:
    table = pd.DataFrame(cells, columns=["row", "column", "printed", *KEYS], dtype=object).fillna(
        ""
    )
    assert not table.duplicated(["row", "column"]).any()
    return table.astype(str)


def write(table: pd.DataFrame, path: str) -> None:
    (DATA / path).parent.mkdir(parents=True, exist_ok=True)
    used = table.loc[:, (table != "").any()]
    used.to_csv(DATA / path, index=False, encoding="utf-8", lineterminator="\n")


def main(report: Path) -> None:
    text = report.read_text(encoding="utf-8")
    printed = {}
    for number, rows in tables(text).items():
        chapter = first_chapter if number < "2" else second_chapter
        printed[number] = table = frame(chapter(number, rows))
        if number == "1-02":
            # It credits this rate to another publication. Under one name, the audit would let
            # table 1.06 outvote it, though nothing shows which is right.
            table.loc[(table.quantity == "cbr") & (table.year == "1993"), "quantity"] = OTHER_CBR
        if number > "2":
            write(table, f"chad-regions/printed/table-{number}.csv")
            table = table[table.area == ""]
        if len(table):
            write(table, f"chad/printed/table-{number}.csv")
    quoted = frame(prose(text))
    write(quoted, "chad/printed/prose.csv")

    base = printed["1-07"].query("sex != '' and age not in ['', '0', '1-4']")
    base = base.assign(population=base.printed)
    for study in ("chad", "chad-regions"):
        write(base[base.residence == ""][["sex", "age", "population"]], f"{study}/nation.csv")
    write(base[base.residence == "urban"][["sex", "age", "population"]], "chad/urban.csv")
    past = pd.concat(printed[f"1-0{n}"].assign(table=f"1.0{n}") for n in range(1, 7))
    past = past[past.quantity != OTHER_CBR]
    surveys = quoted.query("quantity in ['insusceptibility', 'union', 'prevalence'] and age == ''")
    # Of a figure printed twice: the later table's, and the text's first.
    past = pd.concat([past[past.year != ""], surveys[::-1].assign(table="text")])
    keys = ["quantity", "year", "residence", "sex", "age"]
    past = past.replace({"quantity": {"census_share": "share"}})
    past = past.drop_duplicates(keys, keep="last").rename(columns={"printed": "value"})
    write(
        past.assign(scale=past.scale.replace("", "1"))[["table", *keys, "value", "scale"]],
        "chad/history.csv",
    )
    aids = pd.concat(
        [printed["1-10"], printed["1-11"].query("quantity in ['e0', 'hiv_prevalence']")]
    )
    aids = aids.rename(columns={"printed": "value"})
    write(aids[["quantity", "scenario", "year", "sex", "value"]], "chad/aids.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
