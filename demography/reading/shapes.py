"""Read the polygons of a GeoJSON file, with the texts that may name them."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from demography.errors import InputError
from demography.messages import msg
from demography.reading.files import file_contents
from demography.reading.limits import SMALLER
from demography.reading.text import decoded

Ring = NDArray[np.complex128]  # x + iy, not closed: anticlockwise, or clockwise round a hole
_EXPORT = msg("Open it in QGIS or mapshaper, export the layer as GeoJSON, and name that file.")
_FAULTS = AttributeError, LookupError, OverflowError, RecursionError, TypeError, ValueError
_READ = object()
_OTHERS = {
    b"\0\0\x27\x0a": msg("a shapefile"),
    b"PK\3\4": msg("a zip archive"),
    b"SQLite": msg("a GeoPackage"),
    b"<": msg("KML or another kind of XML"),
}


class Shape(NamedTuple):
    """One feature: its properties as text, and the outlines of its polygons and their holes."""

    properties: dict[str, str]
    rings: list[Ring]


class Layer(NamedTuple):
    """A file's shapes, its member ``attribution``, and whether its coordinates are degrees."""

    shapes: list[Shape]
    credit: str
    degrees: bool


def surface(ring: Ring) -> float:
    """What a ring encloses; negative if it runs clockwise."""
    local = ring - ring[0]
    return float((local.conj() * np.roll(local, -1)).imag.sum() / 2)


def _rings(geometry: Any) -> Iterator[Ring]:
    kind = geometry["type"] if geometry else None
    if kind is _READ:
        yield from geometry["rings"]
    elif kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _rings(part)
    elif kind in ("Polygon", "MultiPolygon"):
        given = geometry["coordinates"] or []
        for polygon in [given] if kind == "Polygon" else given:
            for place, points in enumerate(filter(None, polygon)):
                x, y = np.array([point[:2] for point in points], float).T
                if not (abs(x) + abs(y) < 1e12).all():
                    raise ValueError
                if 180 < abs(np.diff(x)).max(initial=0) <= 360 and abs(y).max() <= 90:
                    x = np.unwrap(x, period=360)  # it steps over the antimeridian
                ring = x + 1j * y
                ring = ring[ring != np.roll(ring, -1)]
                if len(ring) > 2:
                    yield ring if (surface(ring) < 0) == bool(place) else ring[::-1]


def _compact(member: dict[str, Any]) -> dict[str, Any]:
    """Polygons become arrays as they are parsed: as lists they take many times the file's size."""
    if "coordinates" in member and member.get("type") in ("Polygon", "MultiPolygon"):
        with suppress(*_FAULTS):  # which are met again, when the feature's number is known
            return {"type": _READ, "rings": list(_rings(member))}
    return member


def _texts(feature: dict[str, Any]) -> dict[str, str]:
    given = {"id": feature.get("id"), **(feature.get("properties") or {})}
    whole = {key: int(v) for key, v in given.items() if type(v) is float and v.is_integer()}
    return {key: str(v).strip() for key, v in (given | whole).items() if type(v) in (str, int)}


def _document(data: bytes, path: Path) -> Any:
    kind = next((name for mark, name in _OTHERS.items() if data.startswith(mark)), "")
    if not kind and path.suffix.lower() in (".dbf", ".shx", ".prj"):
        kind = msg("a part of a shapefile")
    if not kind:
        try:
            text = decoded(data, path, None)[0].lstrip("\ufeff")
            document = json.loads(text, strict=False, object_hook=_compact)
        except InputError as error:
            error.mend = msg("Save it as UTF-8.")
            raise
        except (ValueError, RecursionError) as error:
            at = [getattr(error, name, 1) for name in ("lineno", "colno")]
            raise InputError(
                msg("This is not GeoJSON, or it is damaged or cut short."),
                msg("Correct it at this place, or export it again as GeoJSON."),
                file=path,
                place=msg("line {line}, column {column}", *at),
            ) from None
        if not isinstance(document, dict):
            kind = msg("another kind of JSON")
        elif document.get("type") == "Topology":
            kind = msg("TopoJSON")
        elif "spatialReference" in document or "geometryType" in document:
            kind = msg("Esri JSON")
        else:
            return document
    raise InputError(msg("This is {kind}, and not GeoJSON.", kind), _EXPORT, file=path)


def read_shapes(path: Path) -> Layer:
    """The features of a GeoJSON file that have a surface."""
    if os.path.isdir(path):  # noqa: PTH112 (it raises nothing, whatever the name)
        raise InputError(msg("This is a folder."), msg("Name the GeoJSON file."), file=path)
    try:
        return _layer(file_contents(path), path)
    except InputError as error:
        if error.mend == SMALLER:
            error.mend = msg("Simplify it in QGIS or mapshaper, or take a simplified edition.")
        raise


@lru_cache(maxsize=1)
def _layer(data: bytes, path: Path) -> Layer:
    document, shapes = _document(data, path), []
    features = document.get("features", [document])
    for number, feature in enumerate(features if isinstance(features, list) else [], 1):
        try:
            if rings := list(_rings(feature.get("geometry"))):
                shapes.append(Shape(_texts(feature), rings))
        except _FAULTS:
            raise InputError(
                msg("This is not a feature with polygons whose points are pairs of numbers."),
                msg("Remove it, or export the file again as GeoJSON."),
                file=path,
                place=msg("feature {number}", number),
            ) from None
    if not shapes:
        mend = msg("Export the layer that has the areas as polygons, not as points or lines.")
        raise InputError(msg("The file has no feature with a polygon."), mend, file=path)
    inside = [
        all(abs(ring.real).max() <= 540 and abs(ring.imag).max() <= 90.01 for ring in shape.rings)
        for shape in shapes
    ]
    if len(inside) / 2 <= sum(inside) < len(inside):
        raise InputError(
            msg("Some shapes are in degrees of longitude and latitude, and this one is not."),
            msg("Export the whole layer in one system, such as WGS 84, with longitude first."),
            file=path,
            place=", ".join([*shapes[inside.index(False)].properties.values()][:3]),
        )
    credit = document.get("attribution")
    return Layer(shapes, " ".join(credit.split()) if isinstance(credit, str) else "", all(inside))
