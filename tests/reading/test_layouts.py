"""However a census is laid out, it gives what the clean file gives."""

import pytest

NATIONS, AREAS = {}, {}
ROUNDS = 12
MFT = ["Masculin", "Féminin", "Total"]


def nation(make):
    NATIONS[make.__name__] = make


def areas(make):
    AREAS[make.__name__] = make


@nation
def column_a_sex(c):
    return c.simple()


@nation
def females_first_and_oldest_first(c):
    return [["AGE GROUP", "F", "M"], *([a, f, m] for a, m, f, _ in c.rows()[::-1])]


@nation
def pyramid(c):
    return [["H", "Âge", "F"], *([m, a, f] for a, m, f, _ in c.rows())]


@nation
def titles_notes_and_extra_columns(c):
    return [
        ["RÉPUBLIQUE"],
        ["Tableau 2.1 : Population résidente par groupe d'âges et sexe, 2009"],
        [],
        ["", "N°", "Groupe d'âges", "Hommes", "Femmes", "Ensemble", "% Femmes", "Rapport de masc."],
        *(["", i + 1, *r, 50.2, 99.1] for i, r in enumerate(c.rows())),
        [],
        ["", "", "Total", *c.three(), 50.3, 98.0],
        ["", "", "Âge moyen", 21.2, 22.3, 21.7],
        ["Source : RGPH", 2009],
        ["(1) Y compris les nomades, estimés à 3 %"],
    ]


@nation
def title_split_by_commas(c):
    return [["Population by age", " sex", " and year"], *c.simple(), ["Census office", "March"]]


@nation
def title_with_key_and_value(c):
    return [["Country", "Somewhere"], ["Year", 2009], ["Coverage", 98.5], [], *c.simple()]


@nation
def no_heading_over_the_ages(c):
    return [["", "Males", "Females", "Both sexes"], ["All ages", *c.three()], *c.rows()]


@nation
def sexes_under_a_spanning_heading(c):
    return [["Âge", "Sexe", "", "Total"], ["", "Masculin", "Féminin"], [1, 2, 3, 4], *c.rows()]


@nation
def counts_and_shares_under_each_sex(c):
    head = [["Age", "Hommes", "", "Femmes", "", "Ensemble"], ["", *["Effectif", "%"] * 3]]
    return head + [[a, m, 1.5, f, 1.5, t, 3.0] for a, m, f, t in c.rows()]


@nation
def sexes_under_shares_and_counts(c):
    head = [["", "Percent", "", "", "Number"], ["Age", *["Male", "Female", "Total"] * 2]]
    return head + [[a, 1.5, 1.5, 3.0, *counts] for a, *counts in c.rows()]


@nation
def units_under_the_header(c):
    return [c.simple()[0], ["(years)", "(persons)", "(persons)"], *c.simple()[1:]]


@nation
def urban_rural_and_total(c):
    head = [["Groupe d'âge", "Urbain", "", "", "Rural", "", "", "Ensemble"], ["", *MFT * 3]]
    parts = zip(c.rows([0]), c.rows([1, 2, 3]), c.rows(), strict=True)
    return head + [[*u, *r[1:], *t[1:]] for u, r, t in parts]


@nation
def urban_and_rural_centred_without_total(c):
    head = [["", "", "Urban", "", "", "Rural"], ["Age", *MFT * 2]]
    return head + [[*u, *r[1:]] for u, r in zip(c.rows([0]), c.rows([1, 2, 3]), strict=True)]


@nation
def residence_as_a_column(c):
    parts = {"Urbain": [0], "Rural": [1, 2], "Nomade": [3], "Total": range(4)}
    return [["Milieu", "Sexe", "Age", "Effectif"], *c.long(parts)[1:]]


@nation
def residence_in_sections(c):
    rows = [["Age", *MFT], ["Ensemble"], *c.rows(), ["Milieu urbain"], *c.rows([0])]
    return [*rows, ["Milieu rural"], *c.rows([1, 2, 3])]


@nation
def sexes_in_sections(c):
    rows = [["Sex and age", "Population"]]
    for label, s in (("Both sexes", 2), ("Males", 0), ("Females", 1)):
        rows += [[label, c.three()[s]], *([row[0], row[1 + s]] for row in c.rows())]
    return rows


@nation
def sexes_in_stacked_tables(c):
    def table(s):
        return [["Age", "Effectif"], *([r[0], r[1 + s]] for r in c.rows()), ["Total", c.three()[s]]]

    return [["Hommes"], *table(0), [], ["Femmes"], *table(1)]


@nation
def ages_across(c):
    columns = list(zip(*c.rows(), ["Total", *c.three()], strict=True))
    return [[label, *row] for label, row in zip(["Sexe", *MFT], columns, strict=True)]


@nation
def lower_bounds_across(c):
    columns = list(zip(*c.rows(labels=c.starts), strict=True))
    return [[label, *row] for label, row in zip(["", *MFT], columns, strict=True)]


@nation
def age_written_once_for_three_sexes(c):
    rows = [["Age", "Sex", "Value"]]
    for age, m, f, t in c.rows():
        rows += [[age, "T", t], ["", "M", m], ["", "F", f]]
    return rows


@nation
def two_panels(c):
    rows = c.rows()
    pairs = zip(rows[:9], [*rows[9:], []], strict=True)
    return [["Age", *MFT, "", "Age", *MFT], *([*a, "", *b] for a, b in pairs)]


@nation
def panel_a_sex(c):
    head = [["Males", "", "Females"], ["Age", "Number", "Age", "Number"]]
    return head + [[a, m, a, f] for a, m, f, _ in c.rows()]


@nation
def header_repeated_on_a_new_page(c):
    rows = c.simple()
    return [*rows[:9], ["Page 1"], ["Table 4 (continued)"], rows[0], *rows[9:]]


@nation
def broad_groups_among_the_rows(c):
    rows = c.rows()
    young, old = c.three(ages=slice(3)), c.three(ages=slice(13, None))
    return [["Age", *MFT], *rows[:3], ["Total 0-14", *young], *rows[3:], ["65 ans et +", *old]]


@nation
def broad_groups_under_their_own_label(c):
    broad = [["0-14", *c.three(ages=slice(3))], ["15+", *c.three(ages=slice(3, None))]]
    return [["Age", *MFT], *c.rows(), ["Grands groupes d'âges"], *broad]


@nation
def unnamed_subtotals(c):
    rows, young, rest = c.rows(), c.three(ages=slice(3)), c.three(ages=slice(3, None))
    body = [*rows[:3], ["Sous-total", *young], *rows[3:], ["Sous-total", *rest], ["", *c.three()]]
    return [["Age", *MFT], *body]


@nation
def code_beside_each_age(c):
    return [["Age code", "Age group", *MFT], *([i + 1, *r] for i, r in enumerate(c.rows()))]


@nation
def another_table_below(c):
    return [
        *c.simple(),
        [],
        ["Region", "Households", "Year"],
        ["North", 5, 2009],
        ["East", 7, 2009],
    ]


@nation
def long_without_a_header(c):
    return [row[1:] for row in c.long({"": range(4)})[1:]]


@areas
def database_export(c):
    rows = [["Country or Area", "Year", "Area", "Sex", "Age", "Population group", "Value", "Notes"]]
    for area, sex, age, count in c.long()[1:]:
        for place, part in (("Total", count), ("Urban", 10), ("Rural", count - 10)):
            rows.append([area, 2009, place, sex, age, f"{sex}_{age}", part, ""])
    return [*rows, [], ["footnoteSeqID", "Footnote"], [1, "De jure, at mid-year"]]


@areas
def long(c):
    return c.long()


@areas
def long_by_age_with_other_columns(c):
    rows = sorted(c.long()[1:], key=lambda row: c.ages.index(row[2]))
    head = ["id", "Année", "Région", "Sexe", "Tranche d'âge", "Effectif", "Ménages", "Notes"]
    return [head, *([i, 2009, *row, 7, "rév." * (i == 3)] for i, row in enumerate(rows))]


@areas
def long_with_an_unknown_heading(c):
    return [["Chefferie", *c.long()[0][1:]], *c.long()[1:]]


@areas
def long_with_a_total(c):
    return c.long() + c.long({"ENSEMBLE DU PAYS": range(4)})[1:]


@areas
def long_with_the_country_by_name(c):
    return c.long({"Tchad": range(4)}) + c.long()[1:]


@areas
def long_with_unmarked_regions_and_nation(c):
    a, b, d, e = c.areas
    return c.long({"Utopia": range(4), "West": [0, 1], a: 0, b: 1, "East": [2, 3], d: 2, e: 3})


@areas
def long_with_a_region_of_one_district(c):
    a, b, d, e = c.areas
    return c.long({"West": [0, 1, 2], a: 0, b: 1, d: 2, "East": 3, e: 3})


@areas
def pivot_table(c):
    rows = [["Region", "Age", *MFT]]
    for a, name in enumerate(c.areas):
        rows += [[name * (i == 0), *row] for i, row in enumerate(c.rows(a))]
        rows.append([f"{name} Total", "", *c.three(a)])
    return [*rows, ["Grand Total", "", *c.three()]]


@areas
def area_and_sex_written_once(c):
    rows = c.long()
    return [rows[0]] + [
        [area * (i % 34 == 0), sex * (i % 17 == 0), age, count]
        for i, (area, sex, age, count) in enumerate(rows[1:])
    ]


@areas
def areas_in_sections(c):
    rows = [["Population by county"], ["Age", *MFT]]
    for a, name in enumerate(c.areas):
        rows += [[name], *c.rows(a), ["Total", *c.three(a)], []]
    return [*rows, ["Total général", *c.three()], ["Source: census"]]


@areas
def sections_headed_by_their_totals(c):
    rows = [["Area and age", *MFT], ["UTOPIA", *c.three()], *c.rows()]
    for a, name in enumerate(c.areas):
        rows += [[name, *c.three(a)], *c.rows(a)]
    return rows


@areas
def sections_of_areas_and_sexes(c):
    rows = [["Age", "Population"]]
    for a, name in enumerate(c.areas):
        rows += [[name], ["Male"], *(r[:2] for r in c.rows(a))]
        rows += [["Female"], *(r[:3:2] for r in c.rows(a))]
    return rows


@areas
def a_table_an_area(c):
    rows = []
    for a, name in enumerate(c.areas):
        rows += [[f"Région : {name}"], ["Âge", "Sexe", "", "Total"], ["", "H", "F"], *c.rows(a), []]
    return rows


@areas
def areas_across(c):
    head = [["Age", *(x for name in [*c.areas, "Total"] for x in (name, "", ""))], ["", *MFT * 5]]
    parts = [c.rows(a) for a in (0, 1, 2, 3, range(4))]
    return head + [[age, *(x for p in parts for x in p[i][1:])] for i, age in enumerate(c.ages)]


@areas
def areas_under_each_sex(c):
    head = [["Age", "Males", "", "", "", "Females"], ["", *c.areas * 2]]
    return head + [[age, *c.counts[:, :, i].T.ravel().tolist()] for i, age in enumerate(c.ages)]


@areas
def a_column_an_area(c):
    return [["Sex", "Age", *c.areas, "Total"]] + [
        [sex, age, *c.counts[:, s, i].tolist(), c.three(ages=i)[s]]
        for s, sex in enumerate("MF")
        for i, age in enumerate(c.ages)
    ]


def _wide(c, areas):
    return [c.three(areas, i)[s] for s in (1, 0, 2) for i in (slice(None), *range(17))]


_CODES = ["TL", *(f"{a:02}_{a + 4:02}" for a in range(0, 80, 5)), "80Plus"]
_COD = [f"{sex}_{code}" for sex in "FMT" for code in _CODES]


@areas
def humanitarian_with_overlapping_groups(c):
    head = ["year", "ISO3", "ADM0_FR", "ADM0_PCODE", "ADM1_FR", "ADM1_EN", "ADM1_PCODE", *_COD]
    return [[*head, "F_15_49", "F_06_11", "M_06_11", "Area_sqkm"]] + [
        [2024, "UTO", "Utopie", "UT", name, f"Other {a}", f"UT0{a}", *_wide(c, a)]
        + [c.three(a, slice(3, 10))[1], 500, 500, 12.5]
        for a, name in enumerate(c.areas)
    ]


@areas
def humanitarian_with_tags(c):
    tags = [
        f"#population{sex}" + (f"+age{code.lower()}" if code != "TL" else "")
        for sex in ("+f", "+m", "")
        for code in _CODES
    ]
    head = [["Nom", "Ref", *(f"V{i}" for i in range(54))], ["#adm1+name", "#adm1+code", *tags]]
    return head + [[name, f"UT0{a}", *_wide(c, a)] for a, name in enumerate(c.areas)]


@areas
def dashes_under_the_header_and_total_under_the_year(c):
    rows = [[2024, name, *_wide(c, a)] for a, name in enumerate(c.areas)]
    return [["year", "ADM1_EN", *_COD], ["-"] * 56, *rows, ["Total", "", *_wide(c, range(4))]]


@areas
def districts_with_subtotals(c):
    a, b, d, e = c.areas
    rows = [("West", a, 0), ("", b, 1), ("", "Total", [0, 1]), ("East", d, 2), ("", e, 3)]
    rows += [("", "Total", [2, 3]), ("Total", "", range(4))]
    return [["Région", "Département", *_COD], *([r, d, *_wide(c, k)] for r, d, k in rows)]


@areas
def regions_above_their_districts(c):
    a, b, d, e = c.areas
    rows = [("West", "", [0, 1]), ("West", a, 0), ("West", b, 1)]
    rows += [("East", "", [2, 3]), ("East", d, 2), ("East", e, 3), ("", "", range(4))]
    return [["admin1Name", "admin2Name", *_COD], *([r, d, *_wide(c, k)] for r, d, k in rows)]


@areas
def subtotals_in_the_column_of_names(c):
    a, b, d, e = c.areas
    rows = [(a, 0), (b, 1), ("Sous-total", [0, 1]), (d, 2), (e, 3), ("Sous-total", [2, 3])]
    return [
        ["", *_COD],
        *([name, *_wide(c, k)] for name, k in rows),
        ["Total", *_wide(c, range(4))],
    ]


@areas
def sexes_under_each_age(c):
    head = [["District", *(x for age in c.ages for x in (age, ""))], ["", *["M", "F"] * 17]]
    return head + [[name, *c.counts[a].T.ravel().tolist()] for a, name in enumerate(c.areas)]


@areas
def ages_under_each_sex(c):
    head = [["Province", "Hommes", *[""] * 17, "Femmes"], ["", *[*c.ages, "Total"] * 2]]
    return head + [
        [name, *(x for s in (0, 1) for x in (*c.counts[a, s].tolist(), c.three(a)[s]))]
        for a, name in enumerate(c.areas)
    ]


@areas
def sexes_under_each_name(c):
    rows = [["Region / Age", *c.ages]]
    for a, name in enumerate(c.areas):
        _, males, females, both = zip(*c.rows(a), strict=True)
        rows += [[name, *both], ["Male", *males], ["Female", *females]]
    return rows


@areas
def urban_and_rural_under_each_name(c):
    rows = [["Région", *_COD]]
    for a, name in enumerate(c.areas):
        whole = _wide(c, a)
        town = [170, *[10] * 17] * 2 + [340, *[20] * 17]
        rows += [[name, *whole], ["Urbain", *town]]
        rows.append(["Rural", *(x - y for x, y in zip(whole, town, strict=True))])
    return rows


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("name", NATIONS)
def test_one_area(name, kind, census, save, reads):
    reads(save(NATIONS[name](census), kind), census.nation())


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("name", AREAS)
def test_several_areas(name, kind, census, save, reads):
    reads(save(AREAS[name](census), kind), census.frame())


@pytest.mark.parametrize("name", [*NATIONS, *AREAS])
def test_damage_to_a_row_or_cell_is_refused_or_harmless(name, census, save):
    """No lost row, doubled row or spoilt cell may change the counts, unless a whole area goes."""
    from random import Random

    from demography import InputError, tidy

    rows = (NATIONS | AREAS)[name](census)
    clean = tidy(save(rows))
    random = Random(name)
    for _ in range(ROUNDS):
        damaged = [list(row) for row in rows]
        r = random.choice([r for r, row in enumerate(rows) if row])
        c = random.randrange(len(rows[r]))
        harm = random.choice(["drop", "double", "", "n/a", "12x", -7])
        if harm == "drop":
            del damaged[r]
        elif harm == "double":
            damaged.insert(r, rows[r])
        else:
            damaged[r][c] = harm
        try:
            frame = tidy(save(damaged))
        except InputError:
            continue
        same = frame["population"].tolist() == clean["population"].tolist()
        row_is_area = harm == "drop" and len(rows[r]) > 30
        renamed = str(harm) in set(frame["area"])
        assert same or renamed or row_is_area, (harm, r, c, rows[r])
