"""Maps: reading GeoJSON, matching names, classes, the drawing, and a study's own maps."""

import json
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.patches import Circle, PathPatch
from typer.testing import CliRunner

import demography as dg
from demography import publish as pub
from demography import resources
from demography.cli import app
from demography.messages import localise
from demography.publish.exhibits import narrow
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.exhibits.maps import showing
from demography.publish.exhibits.maps.classes import classes
from demography.publish.report import open_study
from demography.publish.report.copies import copied
from demography.publish.report.maps import Maps, mapped_areas
from demography.reading.gazetteer import Sought, match
from demography.reading.shapes import read_shapes, surface
from demography.studies.projection.boundaries import map_notes, mapped_level
from demography.studies.starting import example, write_study


def square(x, y=0, side=1):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(*rings, **properties):
    geometry = {"type": "Polygon", "coordinates": rings}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def save(path, features, encoding="utf-8", **members):
    document = {"type": "FeatureCollection", "features": features, **members}
    path.write_text(json.dumps(document, ensure_ascii=False), encoding)
    return path


def in_a_row(path, rows):
    return save(path, [feature(square(x), **row) for x, row in enumerate(rows)])


@pytest.fixture
def file(tmp_path):
    return tmp_path / "shapes.geojson"


@pytest.fixture
def draw(monkeypatch):
    def drawn(values, boundaries, **options):
        seen = {}
        monkeypatch.setattr(showing, "figure", lambda c, *_, **words: seen.update(words, chart=c))
        pub.area_map(pd.Series(values), boundaries, "map", "A map", label="People", **options)
        return seen

    return drawn


def patches(chart, kind=PathPatch):
    return [each for each in chart.axes[0].patches if type(each) is kind]


def matched(path, *areas, **within):
    sought = {area: Sought([area]) for area in areas}
    sought |= {area: Sought([name], [region]) for area, (name, region) in within.items()}
    return match(path, read_shapes(path), sought)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_it_reads_every_kind_of_polygon_however_it_is_saved(file, encoding):
    high = [[*point, 300] for point in square(0, side=4)]
    islands = {"type": "MultiPolygon", "coordinates": [[square(5)], [square(7)[::-1]]]}
    point = {"type": "Point", "coordinates": [0, 0]}
    mixed = {"type": "GeometryCollection", "geometries": [point, islands]}
    others = [{"properties": None, "geometry": each} for each in (islands, None, point, mixed)]
    layer = read_shapes(save(file, [feature(high, square(1, 1), nom="Guéra"), *others], encoding))
    assert [sum(map(surface, shape.rings)) for shape in layer.shapes] == [15, 2, 2]
    assert layer.shapes[0].properties == {"nom": "Guéra"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\0\0\x27\x0a\0\0", "a shapefile.*export the layer as GeoJSON"),
        (b"PK\3\4", "zip archive.*export"),
        (b'{"type": "Topology", "arcs": []}', "TopoJSON.*export"),
        (b'{"geometryType": "esriGeometryPolygon"}', "Esri JSON"),
        (b'{"features": [\n{"type"', "line 2, column 8.*cut short"),
        (b"", "not GeoJSON"),
        (b"[1]", "another kind of JSON"),
        (b'{"features": []}', "no feature with a polygon"),
        ([feature(square(0)), feature([[0, 0], [1, None], [1, 1]])], "feature 2"),
        ([feature(square(0)), feature([0, 1, 2])], "feature 2"),
        ([feature(square(0)), feature(square(5e5, 9e5), name="Lac")], "Lac.*one system"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_with_a_mend(file, content, words):
    file.write_bytes(content) if isinstance(content, bytes) else save(file, content)
    with pytest.raises(dg.InputError, match=f"shapes.geojson.*{words}"):
        read_shapes(file)


def test_names_match_whatever_their_spelling_but_near_ones_are_only_suggested(file):
    names = ["NDJAMENA", "mayo-kebbi  est", "Ouaddai", "Barh El Gazel", "Ward 11"]
    in_a_row(file, [{"NAME_0": "Chad", "NAME_1": name, "VARNAME_1": "NA"} for name in names])
    found = matched(file, "N’Djaména", "Mayo Kebbi Est", "Ouaddaï", "Barh El Gazal", "Ward 1-1")
    assert found.found == {"N’Djaména": [0], "Mayo Kebbi Est": [1], "Ouaddaï": [2]}
    assert re.search("Barh El Gazal.*Is it 'Barh El Gazel'", found.notes()[0])
    assert "'NAME_1'" in found.notes()[-1]


def test_names_that_differ_by_an_accent_alone_keep_their_own_shapes(file):
    in_a_row(file, [{"name": name} for name in ("Bame", "Bamé", "Bamè")])
    assert matched(file, "Bamé", "Bame").found == {"Bamé": [1], "Bame": [0]}


def test_codes_are_not_matched_to_row_numbers_nor_to_one_of_two_rivals(file):
    in_a_row(file, [{"OBJECTID": 1, "code": "02"}, {"OBJECTID": 2, "code": "01"}])
    assert matched(file, "1", "2").found == {"1": [1], "2": [0]}
    in_a_row(file, [{"old": 1, "code": "02"}, {"old": 2, "code": "01"}])
    with pytest.raises(dg.InputError, match="'old' and 'code'"):
        matched(file, "1", "2")


def test_a_region_is_not_drawn_as_the_district_that_has_its_name(file):
    regions = {"Kano": "Kano", "Sokoto": "Sokoto", "Katsina": "Katsena"}
    rows = [{"NAME_1": r, "NAME_2": d} for name, r in regions.items() for d in (name, *"ABC")]
    assert matched(in_a_row(file, rows), *regions).found == {
        "Kano": [0, 1, 2, 3],
        "Sokoto": [4, 5, 6, 7],
    }


def test_namesakes_get_their_own_shapes_or_none(file):
    pairs = [("Centre", "South"), ("Centre", "North"), ("Port", "North"), ("Hill", "South")]
    within = {f"{name} ({region})": (name, region) for name, region in pairs[::-1]}
    in_a_row(file, [{"ADM2": name, "ADM1": region} for name, region in pairs])
    found = matched(file, **within).found
    assert (found["Centre (South)"], found["Centre (North)"]) == ([0], [1])
    del within["Centre (South)"]
    assert matched(file, **within).found["Centre (North)"] == [1]

    in_a_row(file, [{"ADM2": name, "ADM1": region} for name, region in pairs[:1] + pairs[2:]])
    assert "Centre (North)" not in matched(file, **within).found
    in_a_row(file, [{"shapeName": name, "shapeID": f"B{n}"} for n, (name, _) in enumerate(pairs)])
    assert "2 shapes are drawn as Centre" in matched(file, **within).notes()[0]
    found = matched(file, **within, other=("Centre", "South"))
    assert {*found.found} == {"Port (North)", "Hill (South)"} and "namesake" in found.notes()[0]


@pytest.mark.parametrize("seed", range(4))
def test_every_value_lies_in_one_class_as_a_table_prints_it(seed):
    from matplotlib.colors import to_rgb

    random = np.random.default_rng(seed)
    for _ in range(60):
        size, digits = random.integers(1, 40), int(random.integers(0, 3))
        values = random.lognormal(0, random.uniform(0, 2), size) - random.choice([0, 1, 50])
        values = np.round(values * 10.0 ** random.integers(-1, 5), digits + 1).tolist()
        found = classes(values, digits)
        assert len(found) <= 5 and all(each.members for each in found)
        assert sorted(at for each in found for at in each.members) == list(range(size))
        for each in found:
            texts = [localise(values[at], f",.{digits}f") for at in each.members]
            low, *printed, high = (
                float(text.replace(",", "").replace("−", "-"))
                for text in (each.label.split()[0], *texts, each.label.split()[-1])
            )
            assert low <= min(printed) <= max(printed) <= high
            assert bool(each.hatch) == (low < 0) == (high < 0)
        greys = [np.dot(to_rgb(c.colour), (0.3, 0.59, 0.11)) for c in found if not c.hatch]
        assert (np.diff(greys) < -0.08).all()


def test_classes_are_even_where_they_can_be_and_single_values_where_they_are_few():
    assert [each.label for each in classes([3.001, 2.999, 3], 2)] == ["3.00"]
    assert [each.label for each in classes([5, -0.004, -2], 2)] == ["−2.00", "0.00", "5.00"]
    labels = [each.label for each in classes(range(12, 48, 3), 0)]
    assert labels == ["12 to 19", "20 to 29", "30 to 39", "40 to 45"]
    assert classes([*range(300, 330, 2), 474], 0)[-1].members == [15]


@pytest.mark.parametrize(
    ("rings", "shape"),
    [
        ([square(10, 59.5), square(11, 59.5)], 1),  # a degree of longitude is half as long there
        ([square(179, -0.5), square(-180, -0.5)], 2),
        ([square(178.5, -0.5), [[179.5, 0], [-179.5, 0], [-179.5, 0.5], [179.5, 0.5]]], 2),
        ([square(5e5, 66e5, 1e4), square(51e4, 66e5, 1e4)], 2),
    ],
)
def test_proportions_are_true_and_east_is_right(file, draw, rings, shape):
    save(file, [feature(ring, name=name) for ring, name in zip(rings, "WE", strict=True)])
    chart = draw({"W": 1, "E": 2}, file)["chart"]
    points = np.vstack([each.get_path().vertices for each in patches(chart)])
    width, height = np.ptp(chart.axes[0].transData.transform(points), axis=0)
    assert width / height == pytest.approx(shape, rel=0.02)
    places = {text.get_text(): text.get_position()[0] for text in chart.axes[0].texts}
    assert places["W"] < places["E"]


def test_each_shape_has_its_values_colour_and_the_rest_have_no_data(file, draw):
    rows = [{"name": name} for name in ("High", "High", "Low", "Other", "Empty")]
    seen = draw(
        {"Low": 1, "Lost": 5, "Empty": np.nan, "High": 9, "total": 15}, in_a_row(file, rows)
    )
    shapes = sorted(patches(seen["chart"]), key=lambda each: each.get_path().vertices[:, 0].min())
    assert [bool(each.get_hatch()) for each in shapes] == [False, False, True, True]
    assert sum(shapes[0].get_facecolor()) < sum(shapes[1].get_facecolor())
    assert (shapes[0].get_path().codes == 1).sum() == 1  # no border between the halves of High
    assert "No data" in [text.get_text() for text in seen["chart"].axes[0].texts]
    assert "want of a shape: Lost." in seen["note"] and "9: High. 1: Low." in seen["alt"]
    with pytest.raises(dg.InputError, match="No map is drawn.*Is it 'Low'"):
        draw({"Lowe": 1, "Lost": 2}, file)


def test_a_detailed_file_makes_a_small_figure(file, monkeypatch):
    turn = np.linspace(0, 2 * np.pi, 30_000)
    coast = np.exp(1j * turn) * (1 + 0.1 * np.sin(40 * turn) + 0.001 * np.sin(3000 * turn))
    rings = [np.c_[coast.real + x, coast.imag].round(5).tolist() for x in (0, 3)]
    save(file, [feature(ring, name=name) for ring, name in zip(rings, "AB", strict=True)])
    shown = []
    monkeypatch.setattr(Exhibit, "show", lambda self: shown.append(self))
    pub.area_map(pd.Series({"A": 1, "B": -1}), file, "map", "A map", label="People")
    assert file.stat().st_size > 1e6 and len(shown[0].file) < 50_000


def test_every_region_is_named_without_overlap_on_paper_and_on_a_phone(draw):
    path = resources.DATA / "chad" / "boundaries.geojson"
    names = [shape.properties["area"] for shape in read_shapes(path).shapes]
    seen = draw(dict(zip(names, range(22), strict=True)), path)
    assert "not official" in seen["note"] and seen["note"].endswith("Made with Natural Earth.")
    phone = narrow.narrowed(seen["chart"])
    assert min(text.get_fontsize() for text in phone.axes[0].texts) >= 8
    for chart in (seen["chart"], phone):
        texts = chart.axes[0].texts
        assert {*names} <= {text.get_text().replace("\n", " ") for text in texts}
        boxes = [text.get_window_extent().padded(-0.5) for text in texts]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        assert all(chart.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert len(patches(chart, Circle)) == 1  # the capital


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    files = example("office", "en")
    text = files["study.toml"].decode().replace("# boundaries", "boundaries")
    text += '[report.fr]\nAbela = "Abéla-Ville"\n'
    write_study(folder := tmp_path_factory.mktemp("office"), files | {"study.toml": text.encode()})
    return open_study(folder)


def test_a_study_may_give_the_shapes_of_either_level(office):
    path, parents = office.study.folder / "districts.geojson", office.result.parents
    rows = [{"NAME_1": r, "NAME_2": a.replace("Abela", "ABELA VILLE")} for a, r in parents.items()]
    in_a_row(path, rows)
    assert mapped_areas(office.result) == [*parents] and map_notes(office.study) == []
    in_a_row(path, [{"name": region} for region in office.regions])
    assert {*mapped_areas(office.result)} == {*office.regions}
    assert "of the 3 regions live in 1 region" in Maps(office).finding("size")


def test_the_reports_maps_show_the_results(office, monkeypatch):
    in_a_row(office.study.folder / "districts.geojson", [{"name": a} for a in office.areas])
    shown, maps = {}, Maps(office)
    monkeypatch.setattr(
        "demography.publish.report.maps.area_map", lambda v, _, n, *a, **k: shown.update({n: v})
    )
    for key in ("size", "growth", "fertility", "children"):
        maps.show(key)
    for area in office.areas:
        where = {"area": area, "scenario": "medium"}
        before, after = (office.result.by_age(y, **where).sum(axis=1) for y in (2025, 2050))
        tfr = office.result.indicators(**where).loc[2050, "tfr"]
        growth = 100 * np.log(after.sum() / before.sum()) / 25
        expected = [after.sum(), growth, tfr, 100 * after.loc[:10].sum() / after.sum()]
        assert [each[area] for each in shown.values()] == pytest.approx(expected)
    assert "fertility" not in Maps(open_study("comoros")) and len(Maps(open_study("comoros"))) == 3


@pytest.mark.parametrize("name", ["chad", "chad-regions", "comoros", "south-sudan"])
def test_a_copy_has_every_shape_and_is_not_edited_for_lacking_them(name, tmp_path):
    write_study(tmp_path, copied(name, "en"))
    assert map_notes(dg.load_study(tmp_path)) == [] and not pub.edited(tmp_path)
    path = tmp_path / "study.toml"
    text, count = re.subn(r"(?m)^boundaries = .*\n", "", path.read_text("utf-8"))
    path.write_text(text, "utf-8")
    (tmp_path / "boundaries.geojson").unlink()
    assert count == 1 and not pub.edited(tmp_path)
    assert mapped_level(dg.load_study(tmp_path), ["Lac"], {}) is None


def test_check_names_an_unmatched_area_and_refuses_a_bad_file(tmp_path):
    write_study(tmp_path, copied("comoros", "en"))
    path = tmp_path / "boundaries.geojson"
    in_a_row(path, [{"name": name} for name in ("Mwali", "Ngazidja", "Nzwani")])
    done = CliRunner().invoke(app, ["check", str(tmp_path)])
    assert done.exit_code == 0 and re.search("named Ndzuwani.*Is it 'Nzwani'", done.output)
    in_a_row(path, [{"name": name} for name in ("Mwali", "East", "West")])
    assert mapped_areas(dg.run_study(tmp_path)) == []
    assert "No map is drawn" in map_notes(dg.load_study(tmp_path))[0]
    path.write_text('{"type": "Topology"}')
    done = CliRunner().invoke(app, ["check", str(tmp_path)])
    assert done.exit_code == 1 and "TopoJSON" in done.output
    with pytest.raises(dg.InputError, match="TopoJSON"):
        pub.build_report(tmp_path, tmp_path / "out")


@pytest.mark.parametrize("name", ["../chad/boundaries.geojson", "", "file://shapes.geojson"])
def test_a_file_outside_the_studys_folder_is_refused(name):
    study = dg.load_study("comoros", overrides={"areas": {"boundaries": name}})
    with pytest.raises(dg.InputError, match="areas.boundaries.*not a file in the study's folder"):
        map_notes(study)
