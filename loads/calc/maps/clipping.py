"""From layers to a site, its land rows and its catchments.

Each function raises BadInput only for a file that cannot be opened or is over a limit.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import fsum
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from core.calc.findings import error, note, warning
from core.calc.numbers import fixed, round_half_up
from core.calc.text import Text
from loads.calc.categories import ORDER
from loads.calc.land import LandRow
from loads.calc.maps.attributes import NAME, land_of, mapped_values
from loads.calc.maps.files import Feature, open_layer
from loads.calc.maps.flaws import SLIVER_M2, find_gaps, find_overlaps
from loads.calc.maps.geometry import (
    features_around,
    from_stored,
    layer_system,
    no_polygons,
    on_plane,
    polygons_in,
    to_stored,
)
from loads.calc.maps.outcome import LayerOptions, Outcome
from loads.calc.maps.projections import BELTS, plane_for, system_question
from loads.calc.maps.stored import Catchment, LandMap, Patch, Site

_LARGEST_SITE_M = 200_000
_JOINED = Text(
    "The boundary is the layer's {count:,} features together, {area} m².",
    "레이어의 도형 {count:,}개를 합친 {area} m²를 사업지 경계로 보았습니다.",
)
_MOVED = Text(
    "{system} is not a plane of the cadastre, so areas are measured on EPSG:{epsg} ({name}).",
    "{system} 좌표계는 지적 평면좌표계가 아니어서 면적은 EPSG:{epsg} {name}에서 계산합니다.",
)
_TOO_WIDE = Text(
    "The boundary reaches over more than 200 km. Look for a stray feature, or check the coordinate system.",
    "경계가 200 km 넘게 걸쳐 있습니다. 동떨어진 도형이 있는지, 좌표계가 맞는지 확인하세요.",
)
_ELSEWHERE = Text(
    "Read as {system}, no polygon of the layer reaches into the site. "
    "It covers another place, or it or the boundary is in another system. Which is this layer's?",
    "{system} 좌표계로 읽으면 사업지에 걸치는 면이 없습니다. "
    "다른 지역의 레이어이거나, 이 레이어 또는 경계의 좌표계가 다릅니다. 이 레이어는 어느 좌표계입니까?",
)
_OUTSIDE = Text(
    "Of the catchment ‘{name}’, {area} m² lies outside the site's land, and is in none of its rows.",
    "집수구역 ‘{name}’ 중 {area} m²는 사업지 토지 밖에 있어 집수구역 행에서 제외했습니다.",
)
_FAR_OUTSIDE = Text(
    "Features that lie wholly outside the site were left out: {count:,}.",
    "사업지를 완전히 벗어난 도형 {count:,}개는 제외했습니다.",
)


def _shapes(features: Sequence[Feature]) -> list[BaseGeometry]:
    return [feature.geometry for feature in features if feature.geometry is not None]


def read_site(data: bytes, options: LayerOptions | None = None) -> Outcome[Site]:
    """Read the site's boundary. It fixes the map projection, so that all layers are measured alike."""
    options, outcome = options or LayerOptions(), Outcome[Site]()
    if not (layer := open_layer(data, options, outcome)) or not (crs := layer_system(layer, options, outcome)):
        return outcome
    epsg = plane_for(crs, layer.box)
    if epsg != crs.to_epsg():
        outcome.findings.append(note("measured_on", "", _MOVED, system=crs.name, epsg=epsg, name=BELTS[epsg]))
    shapes = _shapes(on_plane(layer.features(None), crs, epsg, outcome))
    whole = shapely.union_all(shapes)
    west, south, east, north = whole.bounds
    if max(east - west, north - south) > _LARGEST_SITE_M:
        outcome.findings.append(error("too_large", "", _TOO_WIDE))
    elif not (boundary := to_stored(whole)):
        no_polygons(outcome)
    elif not outcome.failed:
        if len(shapes) > 1:
            outcome.findings.append(warning("joined", "", _JOINED, count=len(shapes), area=fixed(boundary.area_m2, 2)))
        outcome.value = Site(epsg=epsg, boundary=boundary)
    return outcome


def _features(
    site: Site, data: bytes, options: LayerOptions, outcome: Outcome[Any], *, whole_layer: bool = False
) -> tuple[list[Feature], list[Feature]]:
    """On the site's plane: those that reach into the site, and the others that were read."""
    if not (layer := open_layer(data, options, outcome)) or not (crs := layer_system(layer, options, outcome, site)):
        return [], []
    boundary = from_stored(site.boundary)
    shapely.prepare(boundary)
    features = layer.features(None) if whole_layer else features_around(site, layer, crs)
    inside: list[Feature] = []
    outside: list[Feature] = []
    for feature in on_plane(features, crs, site.epsg, outcome):
        (inside if boundary.intersects(feature.geometry) else outside).append(feature)
    if not any(boundary.intersection(shape).area > SLIVER_M2 for shape in _shapes(inside)):
        outcome.ask(system_question("misses_site", _ELSEWHERE.format(system=crs.name), layer.box))
        return [], []
    return inside, outside


def clip_land(site: Site, data: bytes, options: LayerOptions | None = None) -> Outcome[LandMap]:
    """Cut cadastral parcels or a land-use plan to the boundary. Each feature becomes one land row."""
    options, outcome = options or LayerOptions(), Outcome[LandMap]()
    boundary = from_stored(site.boundary)
    shapely.prepare(boundary)
    features, stored = [], []
    for feature in _features(site, data, options, outcome)[0]:
        (whole,) = _shapes([feature])
        piece = whole if boundary.contains(whole) else polygons_in(whole.intersection(boundary))
        if shape := to_stored(piece):
            features.append(replace(feature, geometry=piece))
            stored.append(shape)
    rows = land_of(features, options, outcome) if features else []
    if outcome.failed:
        return outcome
    patches = [
        Patch(land=LandRow.model_validate({**row, "area_m2": shape.area_m2}), shape=shape)
        for row, shape in zip(rows, stored, strict=True)
    ]
    names = [
        Text(f"Feature {f.number} ({about})", f"{f.number}번째 도형({about})")
        for f, about in zip(features, (p.land.lot or p.land.category for p in patches), strict=True)
    ]
    covered = shapely.union_all(_shapes(features))
    overlaps = find_overlaps(_shapes(features), covered, names, outcome)
    outcome.value = LandMap(site=site, patches=patches, overlaps=overlaps, gaps=find_gaps(boundary, covered, outcome))
    return outcome


def _land_under(outline: BaseGeometry, patches: Sequence[Patch], tree: shapely.STRtree) -> list[LandRow]:
    areas: defaultdict[tuple[str, str | None, bool, str | None], list[float]] = defaultdict(list)
    for index in sorted(tree.query(outline), key=lambda index: (ORDER[patches[index].land.category], index)):
        land = patches[index].land
        kind = land.category, land.assessed_as, land.golf_or_ski, land.basin
        areas[kind].append(outline.intersection(tree.geometries[index]).area)
    return [
        LandRow(category=category, assessed_as=assessed_as, golf_or_ski=golf_or_ski, basin=basin, area_m2=area_m2)
        for (category, assessed_as, golf_or_ski, basin), parts in areas.items()
        if (area_m2 := float(round_half_up(fsum(parts), 2)))
    ]


def clip_catchments(land_map: LandMap, data: bytes, options: LayerOptions | None = None) -> Outcome[LandMap]:
    """Return the map with these catchments instead of its own. Polygons of one name form one catchment."""
    options, outcome = options or LayerOptions(), Outcome[LandMap]()
    features, outside = _features(land_map.site, data, options, outcome, whole_layer=True)
    rows = mapped_values(features, [NAME], options, outcome) if features else []
    if outcome.failed:
        return outcome
    if outside:
        outcome.findings.append(warning("outside_site", "", _FAR_OUTSIDE, count=len(outside)))
    named: defaultdict[str, list[Feature]] = defaultdict(list)
    for feature, row in zip(features, rows, strict=True):
        named[row.get(NAME.key, f"#{feature.number}")].append(feature)
    outcome.value = _with_catchments(land_map, {name: _shapes(parts) for name, parts in named.items()}, outcome)
    return outcome


def carry_catchments(earlier: LandMap, land_map: LandMap) -> Outcome[LandMap]:
    """Return the new land map with the earlier map's catchments laid over it."""
    outcome = Outcome[LandMap]()
    drawn = {catchment.name: [from_stored(catchment.shape)] for catchment in earlier.catchments}
    links = {catchment.name: catchment.facility for catchment in earlier.catchments}
    outcome.value = _with_catchments(land_map, drawn, outcome).linked(links) if drawn else land_map
    return outcome


def _with_catchments(land_map: LandMap, named: Mapping[str, list[BaseGeometry]], outcome: Outcome[Any]) -> LandMap:
    tree = shapely.STRtree([from_stored(patch.shape) for patch in land_map.patches])
    land = shapely.union_all(tree.geometries)
    catchments, outlines = [], []
    for name, parts in named.items():
        drawn = shapely.union_all(parts)
        outline = polygons_in(drawn.intersection(land))
        if (lost_m2 := drawn.area - outline.area) > SLIVER_M2:
            outcome.findings.append(warning("outside_site", "", _OUTSIDE, name=name, area=fixed(lost_m2, 2)))
        if shape := to_stored(outline):
            catchments.append(Catchment(name=name, land=_land_under(outline, land_map.patches, tree), shape=shape))
            outlines.append(outline)
    names = [Text(f"‘{catchment.name}’", f"‘{catchment.name}’") for catchment in catchments]
    overlaps = find_overlaps(outlines, shapely.union_all(outlines), names, outcome)
    return land_map.model_copy(update={"catchments": catchments, "catchment_overlaps": overlaps})
