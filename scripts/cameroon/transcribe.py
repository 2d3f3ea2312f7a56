"""Transcribe the Cameroon report of 1979: ``python -m scripts.cameroon.transcribe REPORT.txt``.

Writes the surveys' tables to ``data/cameroon`` and every printed figure to its ``printed`` folder,
all as printed: damaged inputs are mended by ``corrections.csv`` when the study runs. Tables are
found by line number in the machine-read text, and a row of unexpected length stops the script.
"""

import csv
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "data" / "cameroon"
NB, SB, CE, WEST, BAM, ENV = REGIONS = (
    "Nord-Bénoué", "Sud-Bénoué", "Centre-Sud et Est",
    "Cameroun Occidental", "Pays Bamiléké", "Environnement Bamiléké",
)  # fmt: skip
SIX, THREE = "Six regions", "Three towns"
NINE = (*REGIONS, "Ebolowa", "Douala", "Yaoundé")
SEXES, SCENARIOS = ("male", "female", ""), ("observed", "adjusted")
FIVE = ["0", "1-4", *(f"{a}-{a + 4}" for a in range(5, 70, 5)), "70+"]
TEN = ["0", "1-4", *(f"{a}-{a + 9}" for a in range(5, 65, 10)), "65+"]
SIXTY = ["0-4", *FIVE[2:13], "60+"]
HENRY = [*FIVE[:14], "65+"]
MOTHERS = FIVE[4:11]
KEYS = ["row", "column", "printed", "quantity", "scenario", "area", "sex", "age", "scale"]
Cell = dict[str, str]

LINES: list[str] = []
TABLES: dict[str, list[Cell]] = defaultdict(list)


def numbers(line: int, count: int | None = None) -> list[str]:
    """The last `count` figures of a line, without braces, footnote marks or spaces."""
    found = []
    for text in LINES[line - 1].split("\t"):
        text = re.sub(r"</?u>|\(\d\)|⁽.⁾|[}{%]|^60 ?(et)? ?\+(?= ?\d)", "", text)
        if re.fullmatch(r"[+-]?\d+([,.]\d+)?|-", text := text.replace(" ", "")):
            found.append("0" if text == "-" else text.replace(",", ".").lstrip("+"))
    if count is not None and len(found) < count:
        raise ValueError(f"Line {line} has {len(found)} figures, not {count}.")
    return found[-count:] if count else found


def put(table: str, printed: str, quantity: str, scale: float = 1, **keys: str) -> None:
    """Record a cell. Unless given, its row and column labels are made from its keys."""
    row = " ".join(filter(None, (keys.get("sex"), keys.get("age")))) or "all"
    column = ", ".join(filter(None, (keys.get("area"), keys.get("scenario"), quantity)))
    cell = {"row": row, "column": column, "printed": printed, "quantity": quantity}
    TABLES[table].append(cell | {"scale": f"{scale:g}"} | keys)


def across(table: str, line: int, quantity: str, scale: float = 1, **keys: str) -> None:
    """A line with one figure for each of the six regions."""
    for area, printed in zip(REGIONS, numbers(line, 6), strict=True):
        put(table, printed, quantity, scale, area=area, **keys)


def mixed(start: int, ages: Sequence[str] = FIVE) -> Iterator[tuple[str, str, str]]:
    """Area, age and figure of a block whose first three regions have ten-year groups."""
    ten = {label.split("-")[0].rstrip("+"): label for label in TEN}
    for line, age in enumerate(ages, start):
        wide = ten.get(age.split("-")[0])
        areas = REGIONS if wide else REGIONS[3:]
        for area, printed in zip(areas, numbers(line, len(areas)), strict=True):
            yield area, wide if wide and area in REGIONS[:3] else age, printed


def first(age: str) -> str:
    return age.split("-")[0].rstrip("+")


def census(start: int, areas: Sequence[str], no_infants: Sequence[str], sixty: str = "",
           ) -> Iterator[tuple[str, str, str]]:  # fmt: skip
    """Area, age and figure of a block of counts in which some columns merge the end groups."""
    for line, age in enumerate([*FIVE, ""], start):
        present = [area for area in areas if not (age == "1-4" and area in no_infants)]
        if age in FIVE[13:] and sixty and "60" not in LINES[line - 1].split("\t")[-1][:2]:
            present.remove(sixty)
        for area, printed in zip(present, numbers(line, len(present)), strict=True):
            merged = "0-4" if age == "0" and area in no_infants else age
            yield area, "60+" if area == sixty and age in FIVE[13:] else merged, printed


def surveys() -> None:
    """Tables 2 to 9 and annexes 9, 17 and 20: what the nine surveys published."""
    kinds = ["present_residents", "absent_residents", "population", "visitors", "present"]
    for line, kind in enumerate(kinds, 263):
        for area, printed in zip(NINE, numbers(line, 9), strict=True):
            put("table-2", printed, kind, 0.001, area=area, scenario="enumerated")
    across("table-3", 297, "cbr", 1000, scenario="observed")
    for line, age in enumerate(MOTHERS):
        for table, start, quantity, scale in (("table-4", 307, "reported_asfr", 1000),
                                              ("table-5", 330, "reported_parity", 1)):  # fmt: skip
            for area, printed in zip(REGIONS, numbers(start + line, 6), strict=True):
                label = "14-19" if age == "15-19" and area in REGIONS[:3] else age
                put(table, printed, quantity, scale, area=area, age=label)
    across("table-4", 314, "gfr", 1000, scenario="observed")
    older = [["50-54"] * 3 + ["50-59", "50+", "50+"], ["55-64"] * 3 + ["60-69"], ["65+"] * 3]
    older[2].append("70+")
    for line, ages in enumerate(older, 337):
        for area, age, printed in zip(REGIONS, ages, numbers(line, len(ages)), strict=False):
            put("table-5", printed, "reported_parity", area=area, age=age)
    for n, sex in enumerate(SEXES):
        across("table-6", 356 + n, "cdr", 1000, scenario="observed", sex=sex)
        for line, age in enumerate(FIVE, 392 + 16 * n):
            wide = next((label for label in TEN if first(label) == first(age)), None)
            figures = numbers(line, 8 if wide else 2)
            for k, area in enumerate(REGIONS[:4] if wide else [WEST]):
                label = age if area == WEST else str(wide)
                keys = {"area": area, "sex": sex}
                put("table-7", figures[2 * k], "supplied_qx", 1000, age=label, **keys)
                put("table-7", figures[2 * k + 1], "supplied_lx", 1000, age=first(age), **keys)
        for line, x in enumerate([0, 1, 2, 3, *range(5, 75, 5)], 446 + 18 * n):
            areas = REGIONS if x < 2 or x % 10 == 5 else REGIONS[:3] if x < 5 else REGIONS[3:]
            areas = REGIONS[2:] if x == 10 else areas
            for area, printed in zip(areas, numbers(line, len(areas)), strict=True):
                scenario = "observed" if area in (BAM, ENV) else "adjusted"
                put("table-8", printed, "ex", scenario=scenario, area=area, sex=sex, age=str(x))
        for area, age, printed in census((2435, 2452, 2470)[n], NINE, (NB, SB, "Douala"), NINE[-1]):
            keys = {"area": area, "sex": sex, "age": age}
            put("annex-9", printed, "population", 0.001, scenario="enumerated", **keys)
        for area, age, printed in mixed(2703 + 17 * n):
            put("annex-17", printed, "mx", 1000, scenario="observed", area=area, sex=sex, age=age)
        across("annex-17", 2719 + 17 * n, "cdr", 1000, scenario="observed", sex=sex)
    across("table-9", 511, "growth_rate", 100, scenario="observed")
    child_survival()


def child_survival() -> None:
    """Annex 20, whose braces have pushed figures on to the wrong lines. Lines count from each sex.

    The men's rows are placed so that each figure for both sexes lies between those of the sexes.
    """
    ages = [*MOTHERS, "50-59", "60+"]
    usual = dict(zip([0, 1, 2, 3, 5, 6, 8, 9, 10], ages, strict=True))
    south = {0: "15-19", 1: "20-24", 2: "25-29", 4: "30-39", 7: "40-49", 9: "50-59", 10: "60+"}
    men = dict(zip([0, 1, 2, 3, 5, 6, 7, 8, 9], ages, strict=True))
    places = {sex: {NB: usual, SB: south, CE: usual, WEST: usual} for sex in SEXES}
    places["male"] = {
        NB: dict(zip([0, 1, 2, 3, 4, 5, 7, 8, 9], ages, strict=True)),
        SB: {0: "15-19", 2: "25-29", 4: "30-39", 6: "40-49", 8: "50-59", 9: "60+"},
        CE: men,
        WEST: men,
    }
    for n, sex in enumerate(SEXES):
        for offset in range(11):
            line = 2868 + 11 * n + offset
            ages_here = {a: at[offset] for a, at in places[sex].items() if offset in at}
            ages_here = {a: age for a, age in ages_here.items() if (a, age) != (WEST, "60+")}
            figures = [figure for figure in numbers(line) if len(figure) == 3]
            for (area, age), printed in zip(ages_here.items(), figures, strict=True):
                put("annex-20", printed, "surviving", 1000, area=area, sex=sex, age=age)


def structure() -> None:
    """Tables 11 to 16, and the annexes of population at the reference date."""
    for table, start, scenario, area in (
        ("table-11", 667, "observed", "total"),
        ("table-13", 716, "adjusted", "total"),
        ("annex-12b", 2668, "adjusted", SIX),
    ):
        for line, age in enumerate([*SIXTY, ""], start):
            for k, printed in enumerate(numbers(line, 6)):
                kind = ("population", 0.001) if k < 3 else ("share", 1000)
                put(table, printed, *kind, scenario=scenario, area=area, sex=SEXES[k % 3], age=age)
    areas = (NB, SB, CE, BAM, ENV, WEST, "Ebolowa", "Yaoundé", "Douala", "total")
    for line, age in enumerate([*FIVE, ""], 690):
        for area, text in zip(areas, LINES[line - 1].split("\t")[1:], strict=True):
            if printed := re.sub(r"\D", "", text):
                label = age if "}" not in text else "0-4" if age == "0" else "60+"
                put("table-12", printed, "sex_ratio", scenario="observed", area=area, age=label)
    for table, start, scenario in (("table-14", 766, "observed"), ("table-15", 789, "adjusted")):
        for line, age in enumerate(["0-14", "15-59", "60+", ""], start):
            for k, printed in enumerate(numbers(line, 6)):
                kind = ("share_of_sex", 100) if k % 2 else ("population", 0.001)
                keys = {"scenario": scenario, "area": "total", "sex": SEXES[k // 2], "age": age}
                put(table, printed, *kind, **keys)
    for line, age in enumerate([*SIXTY, ""], 1031):
        for k, printed in enumerate(numbers(line, 6)):
            quantity, scenario = (
                ("share", SCENARIOS[k % 3]) if k % 3 < 2 else ("excess_share", "observed")
            )
            keys = {"scenario": scenario, "area": "total", "sex": SEXES[k // 3], "age": age}
            put("table-16", printed, quantity, 1000, **keys)
    for n, sex in enumerate(SEXES):
        for table, start, scenario in (("annex-10", 2489, "observed"),
                                       ("annex-11", 2607, "adjusted")):  # fmt: skip
            block = census(start + 17 * n, (NB, SB, CE, BAM, ENV, WEST, SIX), (NB, SB, SIX))
            for area, age, printed in block:
                keys = {"scenario": scenario, "area": area, "sex": sex, "age": age}
                put(table, printed, "population", 0.001, **keys)
        for line, age in enumerate([*TEN, ""], 2218 + 10 * n):
            for k, printed in enumerate(numbers(line, 6)):
                keys = {"scenario": SCENARIOS[k // 3], "area": REGIONS[k % 3], "sex": sex}
                put("annex-2", printed, "exposure", 0.001, age=age, **keys)
        for line, age in enumerate([*FIVE, ""], 2550 + 17 * n):  # two columns are mostly lost
            ebolowa, yaounde, douala = (("Ebolowa", age), ("Yaoundé", age), ("Douala", age))
            places = {
                "0": [ebolowa, yaounde, ("Douala", "0-4"), (THREE, "0-4")][: 4 if sex else 3],
                "60-64": [ebolowa],
                "65-69": [ebolowa, ("Yaoundé", "60+"), douala],
                "70+": [ebolowa, douala, (THREE, "60+")][: 3 if sex else 2],
                "": [ebolowa, yaounde, douala, (THREE, "")],
            }.get(age, [ebolowa, yaounde])
            for (area, label), printed in zip(places, numbers(line), strict=True):
                keys = {"scenario": "observed", "area": area, "sex": sex, "age": label}
                put("annex-12a", printed, "share", 1000, **keys)


def fertility() -> None:
    """Tables 17 to 34 and 45 to 48, and annex 16."""
    past = [f"{kind}_{span}" for kind in ("cbr", "tfr") for span in ("0_4", "5_9", "0_9")]
    net = ["nrr_approximate", "nrr_rele", "nrr_thomson"]
    for table, start, scenario, quantities in (
        (17, 1101, 0, ["standardised_cbr"]), (18, 1110, 0, ["gfr"]),
        (21, 1240, 0, ["grr", "grr_rele"]), (22, 1280, 0, past[:3]), (23, 1297, 0, past[3:]),
        (26, 1412, 1, ["cbr"]), (27, 1425, 1, ["standardised_cbr"]), (28, 1434, 1, ["gfr"]),
        (29, 1449, 1, ["grr", "grr_rele"]), (30, 1465, 1, past),
        (45, 2028, 1, ["natural_increase"]), (46, 2074, 0, net), (47, 2089, 1, net),
    ):  # fmt: skip
        for line, quantity in enumerate(quantities, start):
            scale = 1000 if re.search("cbr|gfr", quantity) else 100 if table == 45 else 1
            across(f"table-{table}", line, quantity, scale, scenario=SCENARIOS[scenario])
    observed, adjusted = ({"scenario": scenario, "area": SIX} for scenario in SCENARIOS)
    brass = ["parity_equivalent", "parity", "pf_ratio"]
    for n, age in enumerate(MOTHERS):
        across("table-19", 1143 + n, "cumulated_fertility", scenario="observed", age=age)
        across("table-20", 1193 + n, "asfr", scenario="adjusted", age=age)
        for table, start, keys, quantities in (
            ("table-25", 1354, observed, ["asfr", "cumulated_fertility", "parity"]),
            ("table-32", 1505, adjusted, ["asfr", "cumulated_fertility"]),
            ("table-33", 1526, adjusted, brass),
        ):
            figures = numbers(start + n, len(quantities))
            for quantity, printed in zip(quantities, figures, strict=True):
                put(table, printed, quantity, age=age, **keys)
        for k, printed in enumerate(numbers(2690 + n, 18)):
            put(
                "annex-16",
                printed,
                brass[k % 3],
                scenario="observed",
                area=REGIONS[k // 3],
                age=age,
            )
    for n, age in enumerate([*MOTHERS, ""]):
        put("table-24", numbers(1324 + n, 1)[0], "births", age=age, **observed)
        put("table-31", numbers(1483 + n, 1)[0].replace(".", ""), "births", age=age, **adjusted)
    for table, start, quantities in (
        ("table-34", 1569, ["cbr", "gfr", "tfr", "grr", "cbr_0_9", "tfr_0_9"]),
        ("table-48", 2102, net),
    ):
        for line, quantity in enumerate(quantities, start):
            for keys, printed in zip((observed, adjusted), numbers(line, 2), strict=True):
                put(table, printed, quantity, 1000 if re.search("cbr|gfr", quantity) else 1, **keys)


def mortality() -> None:
    """Tables 35 to 44, and annexes 1, 3, 4, 6, 7, 18 and 19."""
    for n, sex in enumerate(SEXES):
        for table, start, scenario, quantity, ages in (
            ("table-35", 1663 + 17 * n, "adjusted", "mx", FIVE),
            ("table-36", 1740 + 10 * n, "adjusted", "qx", FIVE[:10] if sex else FIVE),
            ("table-37", 1783 + 16 * n, "adjusted", "lx", FIVE),
            ("annex-18", 2760 + 16 * n, "observed", "qx", FIVE),
            ("annex-19", 2814 + 16 * n, "observed", "lx", FIVE),
        ):
            for area, age, printed in mixed(start, ages):
                age = first(age) if quantity == "lx" else age
                put(table, printed, quantity, 1000, scenario=scenario, area=area, sex=sex, age=age)
        across("table-35", 1679 + 17 * n, "cdr", 1000, scenario="adjusted", sex=sex)
        for k, start in enumerate((1838, 1848, 1858, 1868)):
            quantity = "e0" if k < 2 else "median_age_at_death"
            across(f"table-{38 + k}", start + n, quantity, scenario=SCENARIOS[k % 2], sex=sex)
        for k, printed in enumerate(numbers(1975 + n, 4)):
            quantity = "e0" if k < 2 else "median_age_at_death"
            put("table-44", printed, quantity, scenario=SCENARIOS[k % 2], area=SIX, sex=sex)
        for k, scenario in enumerate(SCENARIOS):
            keys = {"scenario": scenario, "area": SIX, "sex": sex}
            for line, age in enumerate(TEN, 1891 + 9 * n):
                rate, *crude = LINES[line - 1].split("\t")[k - 2].split()
                put("table-42", rate, "mx", 1000, age=age, **keys)
            put("table-42", crude[0], "cdr", 1000, **keys)
            for table, start, ages, prefix in (
                ("table-43", 1931 + 14 * n, TEN, ""),
                ("annex-7", (2337, 2357, 2378)[n], HENRY, "five_year_"),
            ):
                for line, age in enumerate(ages, start):
                    lx, dx, qx = numbers(line, 6)[3 * k : 3 * k + 3]
                    put(table, lx, f"{prefix}lx", 1000, age=first(age), **keys)
                    put(table, dx, f"{prefix}dx", 1000, age=age, **keys)
                    put(table, qx, f"{prefix}qx", 1000, age=age, **keys)
            for m, age in enumerate([*TEN, ""]):
                line = (2256, 2297)[k] + 10 * n + m
                across(f"annex-{3 + k}", line, "deaths", scenario=scenario, sex=sex, age=age)
                figures = numbers(2401 + 10 * n + m, 4)
                put("annex-6", figures[k], "deaths", age=age, **keys)
                put("annex-6", figures[2 + k], "exposure", 0.001, age=age, **keys)
            for line, age in enumerate([*FIVE, ""] if sex else [], (2167, 2191)[k]):
                for area, printed in zip(REGIONS[3:], numbers(line, 6)[3 * n :], strict=False):
                    put("annex-1", printed, "deaths", **(keys | {"area": area, "age": age}))


def prose() -> None:
    """Results quoted in the text. Each is checked against the line on which it stands."""
    quoted = [
        (513, "2", "growth_rate", 100, 0, SIX), (1134, "186", "corrected_first_rate", 1000, 0, NB),
        (1134, "221", "corrected_first_rate", 1000, 0, SB),
        (1134, "156", "corrected_first_rate", 1000, 0, CE),
        (1203, "0,89", "pf_factor", 1, 0, SB), (1203, "0,99", "pf_factor", 1, 0, ENV),
        (1205, "1,06", "pf_factor", 1, 0, WEST), (1335, "42,9", "cbr", 1000, 0, SIX),
        (1341, "161", "gfr", 1000, 0, SIX), (1374, "2,46", "grr", 1, 0, SIX),
        (1375, "2,57", "grr_rele", 1, 0, SIX), (1387, "40,2", "cbr_0_4", 1000, 0, SIX),
        (1389, "45,8", "cbr_5_9", 1000, 0, SIX), (1391, "42,9", "cbr_0_9", 1000, 0, SIX),
        (1395, "1,7", "tfr_0_4", 1, 0, SIX), (1397, "5,4", "tfr_5_9", 1, 0, SIX),
        (1399, "5,0", "tfr_0_9", 1, 0, SIX), (1494, "40,1", "cbr", 1000, 1, SIX),
        (1513, "4,92", "tfr", 1, 1, SIX), (1538, "2,40", "grr", 1, 1, SIX),
        (1540, "2,64", "grr_rele", 1, 1, SIX), (1548, "1,5", "natural_increase", 100, 1, SIX),
        (1550, "40,0", "cbr_0_4", 1000, 1, SIX), (1550, "44,5", "cbr_5_9", 1000, 1, SIX),
        (1550, "42,2", "cbr_0_9", 1000, 1, SIX), (1552, "4,9", "tfr_0_4", 1, 1, SIX),
        (1552, "5,5", "tfr_5_9", 1, 1, SIX), (1552, "5,2", "tfr_0_9", 1, 1, SIX),
        (1983, "8,7", "model_level", 1, 1, SIX, "male"),
        (1983, "8,6", "model_level", 1, 1, SIX, "female"), (1999, "25", "cdr", 1000, 1, SIX),
        (2000, "172", "infant_mortality", 1000, 1, SIX), (2001, "37,5", "e0", 1, 1, SIX),
        (2118, "26,7", "mean_age_at_childbearing", 1, 0, SIX),
        (2120, "1,8", "lotka_r_approximate", 100, 0, SIX),
        (916, "107", "sex_ratio", 1, 0, THREE), (845, "93,87", "area_share", 100, 0, SIX),
        (1733, "7,7", "relative_excess_e0", 100, 1, SIX),
        (2032, "53", "relative_excess_growth_rate", 100, 0, NB),
        (2134, "6 625", "extrapolated_population", 0.001, 0, "total"),
    ]  # fmt: skip
    for line, text, quantity, scale, scenario, area, *sex in quoted:
        if text not in LINES[line - 1]:
            raise ValueError(f"Line {line} does not hold {text}.")
        keys = {"scenario": SCENARIOS[scenario], "area": area, "sex": "".join(sex)}
        keys |= {"year": "1976"} if quantity.startswith("extrapolated") else {}
        put("prose", text.replace(",", ".").replace(" ", ""), quantity, scale, **keys)


def write(path: Path, columns: Sequence[str], rows: Sequence[Cell]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def unscaled(table: str, column: str, quantity: str = "", sexed: bool = True) -> list[Cell]:
    """The cells of a table that have an age (and a sex), in persons or per person."""
    rows = [
        cell | {column: f"{(Decimal(cell['printed']) / Decimal(cell['scale'])).normalize():f}"}
        for cell in TABLES[table]
        if cell.get("age") and (cell.get("sex") or not sexed) and quantity in cell["quantity"]
    ]
    return sorted(rows, key=lambda cell: NINE.index(cell["area"]))


def inputs() -> None:
    """The tables from which the study runs."""
    by_sex = ["area", "sex", "age"]
    smoothed = [
        c for c in unscaled("table-35", "mx") if c["area"] in REGIONS[3:] or "+" in c["age"]
    ]
    for name, columns, rows in (
        ("population", [*by_sex, "population"], unscaled("annex-9", "population")),
        ("fertility", ["area", "age", "rate"], unscaled("table-4", "rate", sexed=False)),
        ("parities", ["area", "age", "parity"], unscaled("table-5", "parity", sexed=False)),
        ("death_rates", [*by_sex, "mx"], unscaled("annex-17", "mx")),
        ("smoothed_death_rates", [*by_sex, "mx"], smoothed),
        ("rectified_probabilities", [*by_sex, "qx"], unscaled("table-7", "qx", "qx")),
        ("child_survival", [*by_sex, "surviving"], unscaled("annex-20", "surviving")),
    ):
        write(FOLDER / f"{name}.csv", columns, rows)
    residence: dict[str, Cell] = {area: {"area": area} for area in NINE}
    for cell in TABLES["table-2"]:
        if cell["quantity"] != "population":
            residence[cell["area"]][cell["quantity"]] = f"{Decimal(cell['printed']) * 1000:.0f}"
    write(FOLDER / "presence.csv", list(residence[NB]), list(residence.values()))


def main(report: Path) -> None:
    LINES.extend(report.read_text(encoding="utf-8").split("\n"))
    for part in (surveys, structure, fertility, mortality, prose):
        part()
    for name, cells in TABLES.items():
        write(
            FOLDER / "printed" / f"{name}.csv", [*KEYS, "year"] if name == "prose" else KEYS, cells
        )
    inputs()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
