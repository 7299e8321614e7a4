"""Put a layer's features on the site's plane as valid polygons, and keep them as plain lists."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from core.calc.findings import error, warning
from core.calc.numbers import fixed, round_half_up
from core.calc.text import Text
from loads.calc.maps.files import Feature, Layer
from loads.calc.maps.outcome import LayerOptions, Outcome
from loads.calc.maps.projections import is_linked, place_in_korea, plane_for, system, system_question, transformer
from loads.calc.maps.stored import Shape, Site

_GRID_M = 1e-4
_MARGIN_M = 50
_LARGEST_COORDINATE_M = 1e7
_NO_SYSTEM = Text(
    "The layer does not say which coordinate system it is in. Which is it?",
    "레이어에 좌표계 정보가 없습니다. 어느 좌표계입니까?",
)
_UNKNOWN_SYSTEM = Text(
    "The layer's coordinate system or its datum is not known. Which is it?",
    "레이어의 좌표계나 측지 기준계를 알 수 없습니다. 어느 좌표계입니까?",
)
_ABROAD = Text(
    "Read as {system}, the layer lies outside Korea. If x and y are swapped, export it again. Which system is it in?",
    "{system} 좌표계로 읽으면 레이어가 국내를 벗어납니다. X와 Y가 바뀌었다면 다시 내보내세요. 어느 좌표계입니까?",
)
_OVERRIDDEN = Text(
    "The layer says {stated}, but was read as {chosen}, as chosen.",
    "레이어에 적힌 좌표계({stated}) 대신 지정한 좌표계({chosen})로 읽었습니다.",
)
_BROKEN = Text("its coordinates do not make a shape.", "좌표가 올바른 도형을 이루지 않습니다.")
_NO_AREA = Text("it is not a polygon or a closed line, and was left out.", "면이나 닫힌 선이 아니어서 제외했습니다.")
_MENDED = Text(
    "its outline crosses or touches itself, or its rings are misplaced, near {where}. It was mended, to {area} m².",
    "{where} 부근에서 경계선이 꼬였거나 고리의 배치가 잘못되었습니다. 보정한 면적은 {area} m²입니다.",
)
_NO_POLYGONS = Text(
    "The layer has no polygon or closed line. Close the outline, or export polygons.",
    "레이어에 면이나 닫힌 선이 없습니다. 경계선을 닫거나 면(폴리곤)으로 내보내세요.",
)


def layer_system(layer: Layer, options: LayerOptions, outcome: Outcome[Any], site: Site | None = None) -> CRS | None:
    """None where the user has to be asked."""
    own = system(layer.stated_system) if layer.stated_system else None
    crs = own if options.epsg is None else system(options.epsg)
    if crs is None or not is_linked(crs, site.epsg if site else plane_for(crs, layer.box)):
        silent = options.epsg is None and not layer.stated_system
        code, text = ("no_projection", _NO_SYSTEM) if silent else ("unknown_projection", _UNKNOWN_SYSTEM)
        outcome.ask(system_question(code, text, layer.box))
        return None
    outcome.system, outcome.epsg = crs.name, crs.to_epsg()
    if not place_in_korea(crs, layer.box):
        outcome.ask(system_question("outside_korea", _ABROAD.format(system=crs.name), layer.box))
        return None
    if own and own != crs:
        outcome.findings.append(warning("projection_overridden", "", _OVERRIDDEN, stated=own.name, chosen=crs.name))
    return crs


def parts_of(area: BaseGeometry) -> list[shapely.Polygon]:
    return [area] if isinstance(area, shapely.Polygon) else list(shapely.get_parts(area))


def polygons_in(geometry: BaseGeometry) -> shapely.Polygon | shapely.MultiPolygon:
    """Without the lines and points that clipping leaves where shapes only touch."""
    if isinstance(geometry, shapely.Polygon) and geometry.area:  # nearly every parcel
        return geometry
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if isinstance(part, shapely.Polygon) and part.area])


def where(x: float, y: float) -> str:
    return f"E {fixed(x, 1)}, N {fixed(y, 1)}"


def _as_area(number: int, geometry: BaseGeometry, outcome: Outcome[Any]) -> BaseGeometry:
    if shapely.get_dimensions(geometry) == 1:  # as CAD exports its closed polylines
        return shapely.build_area(shapely.node(geometry))
    if geometry.is_valid:
        return geometry
    mended = polygons_in(shapely.make_valid(geometry, method="structure"))
    at = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(geometry) or "")
    place = where(*(map(float, at.groups()) if at else geometry.bounds[:2]))
    outcome.report("warning", "mended_geometry", number, _MENDED, where=place, area=fixed(mended.area, 2))
    return mended


def on_plane(features: Iterable[Feature], crs: CRS, epsg: int, outcome: Outcome[Any]) -> list[Feature]:
    """Every feature that comes back has an area."""
    moving, kept = transformer(crs, epsg), []
    for feature in features:
        geometry = feature.geometry
        if geometry is not None:
            try:
                geometry = shapely.transform(geometry, lambda xy: np.column_stack(moving.transform(*xy.T)))
            except shapely.errors.ShapelyError:
                geometry = None
        if geometry is None or not (abs(shapely.get_coordinates(geometry)) < _LARGEST_COORDINATE_M).all():
            outcome.report("error", "bad_geometry", feature.number, _BROKEN)
        elif (area := polygons_in(_as_area(feature.number, geometry, outcome))).is_empty:
            outcome.report("warning", "not_a_polygon", feature.number, _NO_AREA)
        else:
            kept.append(replace(feature, geometry=area if area.is_valid else shapely.union_all(parts_of(area))))
    return kept


def no_polygons(outcome: Outcome[Any]) -> None:
    outcome.findings.append(error("no_polygons", "", _NO_POLYGONS))


def features_around(site: Site, layer: Layer, crs: CRS) -> list[Feature]:
    box = from_stored(site.boundary).buffer(_MARGIN_M).bounds
    return layer.features(transformer(site.epsg, crs).transform_bounds(*box))


def area_m2(geometry: BaseGeometry) -> float:
    return float(round_half_up(geometry.area, 2))


def to_stored(geometry: BaseGeometry) -> Shape | None:
    """None for a sliver, which has no area to 0.01 m²."""
    if not (area := area_m2(geometry)):
        return None
    snapped = shapely.orient_polygons(polygons_in(shapely.set_precision(polygons_in(geometry), _GRID_M)))
    if snapped.is_empty:
        return None
    polygons = [
        [shapely.get_coordinates(ring).round(4).tolist() for ring in (part.exterior, *part.interiors)]
        for part in parts_of(snapped)
    ]
    inside = max(parts_of(snapped), key=lambda part: part.area).representative_point()
    return Shape(polygons=polygons, area_m2=area, inside=[round(inside.x, 2), round(inside.y, 2)])


def from_stored(shape: Shape) -> BaseGeometry:
    return shapely.MultiPolygon([shapely.Polygon(outer, holes) for outer, *holes in shape.polygons])
