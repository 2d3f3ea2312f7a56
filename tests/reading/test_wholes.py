"""No one is counted twice in silence where a whole stands among areas."""

import pytest

from demography import tidy

PARTS = {"Bénoué": 0, "Ouaddaï": 1, "Lac": 3}
EVERYONE = range(4)


@pytest.mark.parametrize(
    "name, title, first",
    [
        ("Tchad", "", True),
        ("República de Chad", "", True),
        ("Utopia", "Population of Utopia", True),
        ("UTOPIA", "", True),
        ("Arcadia", "", False),
    ],
)
def test_a_whole_beside_some_of_its_parts(name, title, first, census, save, reads):
    whole = {name: EVERYONE}
    path = save([[title], *census.long(whole | PARTS if first else PARTS | whole)])
    assert 'where.A = "' + name in " ".join(tidy(path).attrs["notices"])
    reads(path, census.frame(whole), where={"A": name})
    assert not tidy(path, total_area="none").attrs["notices"]


def test_a_country_beside_its_capital_across_the_top(census, save, reads):
    rows = [a[:3] + b[1:3] for a, b in zip(census.rows(), census.rows(2), strict=True)]
    path = save([["Âge", "Sénégal", "", "Dakar"], ["", *"HFHF"], *rows])
    assert 'columns.population = "Sénégal"' in tidy(path).attrs["notices"][-1]
    reads(path, census.frame({"Sénégal": EVERYONE}), columns={"population": "Sénégal"})


@pytest.mark.parametrize(
    "areas",
    [
        {"Capitale": [0, 0, 0, 2]} | PARTS,
        PARTS | {"Autres régions": [0, 0, 0, 2]},
        {"Mainland Tanzania": 0, "Zanzibar": 3},
        {"Belgium": 0, "Luxembourg": 3},
        {"Guatemala": 2} | PARTS,
    ],
)
def test_a_large_area_is_left_in_peace(areas, census, save, reads):
    assert not reads(save(census.long(areas)), census.frame(areas))


def test_a_total_clears_a_capital_with_its_countrys_name(census, save, reads):
    areas = {"Djibouti": [0, 2], "Obock": 1, "Arta": 3}
    assert "may" not in reads(save(census.long(areas | {"Total": EVERYONE})), census.frame(areas))


@pytest.mark.parametrize("name", ["Cameroun", "Ensemble du pays", "Total"])
def test_a_town_beside_its_region(name, census, save, reads, refuses):
    regions = {"Nord": [0, 3], "Sud": 1, "Est": 2}
    path = save(census.long({name: EVERYONE} | regions | {"Garoua": 3}))
    refuses(path, f'add up to "{name}" without "Garoua"', f'["{name}", "Garoua"], totals')
    reads(path, census.frame(regions), total_area=[name, "Garoua"], totals="ignore")
    assert "Garoua" in reads(path, census.frame(regions | {"Garoua": 3}), totals="ignore")


def test_a_town_in_the_midst_of_the_regions(census, save, refuses):
    areas = {"Cameroun": EVERYONE, "Nord": [0, 3], "Garoua": 3, "Sud": 1, "Est": 2}
    refuses(save(census.long(areas)), 'without "Garoua"')


def test_an_area_outside_a_subtotal_is_kept_and_named(census, save, reads):
    areas = {"A": 0, "B": 1, "C": 2, "France métropolitaine": [0, 1, 2], "Outre-mer": 3}
    kept = {name: part for name, part in areas.items() if isinstance(part, int)}
    assert 'within others: "Outre-mer"' in reads(save(census.long(areas)), census.frame(kept))


def test_a_whole_beside_its_towns(census, save, reads, refuses):
    rows = [a[:3] + b[1:3] for a, b in zip(census.rows(), census.rows(2), strict=True)]
    head = [["Âge", "Niger", "", "Urbain"], ["", *"HFHF"]]
    refuses(save(head + rows), "If it includes the others, rename it Total", "population=Niger")
    reads(save(head + rows), census.frame({"Niger": EVERYONE}), columns={"population": "Niger"})
    head[0][1] = "Total"
    reads(save(head + rows), census.nation())
