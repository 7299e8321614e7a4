"""A site's map as SVG that needs nothing else: no tiles, scripts or style sheet."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import floor, fsum, log10

from core.calc.numbers import figure, fixed
from core.calc.text import Language, Text
from core.layout.svg import element, label, picture
from loads.calc.categories import CATEGORIES, ORDER
from loads.calc.maps.stored import LandMap, Shape

_MAP_WIDTH, _LEGEND_WIDTH, _MARGIN, _FOOT, _LINE = 520, 250, 28, 44, 19
_INK, _MUTED, _WATER, _FAULT = "#1f2933", "#52606d", "#0b4fc4", "#d0021b"
# In the order of the categories' codes: greens for farm and forest, blues for water, warm colours for built land.
_FILLS = (
    *("#f1e3a4", "#d5eaa8", "#f3cf8e", "#c3d69b", "#8fc08a", "#bfe3e0", "#e3edf2", "#f6b8a2", "#c7b3dd", "#a9c4ec"),
    *("#b9bec6", "#e79ab5", "#d3bfa8", "#dcdee2", "#9aa3ad", "#cbc39a", "#8ec9ee", "#c2e3f7", "#7fb4d9", "#9adbd8"),
    *("#b4c9d6", "#a9e2a0", "#7fd1ae", "#f5c2e0", "#e0c9ee", "#cfa98c", "#b3b88f", "#ece4d8"),
)
_BOUNDARY = {"fill": "none", "stroke": _INK, "stroke_width": "2"}
_CATCHMENT = {"fill": "none", "stroke": _WATER, "stroke_width": "2", "stroke_dasharray": "7 3"}
_OVERLAP = {"fill": _FAULT, "fill_opacity": "0.6", "stroke": _FAULT, "stroke_width": "1.5"}
_GAP = {"fill": "#ffffff", "stroke": _FAULT, "stroke_width": "1.5", "stroke_dasharray": "3 2"}
BEFORE, AFTER = Text("Land before the project", "사업 전 토지 현황"), Text("Land after the project", "사업 후 토지이용")


@dataclass(frozen=True)
class _View:
    west: float
    north: float
    px_per_m: float
    left: float
    height: float

    def at(self, point: list[float]) -> tuple[float, float]:
        x, y = (point[0] - self.west) * self.px_per_m, (self.north - point[1]) * self.px_per_m
        return round(self.left + x, 1), round(_MARGIN + y, 1)

    def path(self, shapes: Iterable[Shape], style: dict[str, str]) -> str:
        rings = []
        for ring in (ring for shape in shapes for polygon in shape.polygons for ring in polygon):
            points = [self.at(point) for point in ring]
            distinct = [point for point, following in pairwise(points) if point != following]
            if distinct:
                rings.append("M" + " ".join(f"{x:g},{y:g}" for x, y in distinct) + "Z")
        return element("path", d="".join(rings), stroke_linejoin="round", **style) if rings else ""


def _extent(shape: Shape) -> tuple[float, float, float, float]:
    xs, ys = zip(*(point for polygon in shape.polygons for point in polygon[0]), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _view(boundary: Shape) -> _View:
    west, south, east, north = _extent(boundary)
    room = _MAP_WIDTH - 3 * _MARGIN  # one margin more for the north arrow
    px_per_m = room / max(east - west, north - south, 0.01)
    left = _MARGIN + (room - (east - west) * px_per_m) / 2
    return _View(west, north, px_per_m, left, max((north - south) * px_per_m, 40) + 2 * _MARGIN)


def _fill(category: str) -> dict[str, str]:
    return {"fill": _FILLS[ORDER[category] - 1], "stroke": "#7b8794", "stroke_width": "0.5"}


def _width_px(text: str, size: float) -> float:
    return sum(size * (0.6 if character.isascii() else 1) for character in text)


def _labels(land_map: LandMap, view: _View) -> list[str]:
    """Catchments first, then the largest lots; one that does not fit, or would cover another, is left off."""
    placed: list[tuple[float, float, float]] = []
    parts = []
    patches = sorted(land_map.patches, key=lambda patch: -patch.shape.area_m2)[:300]
    wanted = [
        *((catchment.name[:20], catchment.shape, 12, _WATER) for catchment in land_map.catchments[:100]),
        *((f"{(p.land.lot or '')[:12]} {p.land.category}".strip(), p.shape, 10, _INK) for p in patches),
    ]
    for text, shape, size, colour in wanted:
        (x, y), width = view.at(shape.inside), _width_px(text, size)
        west, south, east, north = _extent(shape)
        across, up = (east - west) * view.px_per_m, (north - south) * view.px_per_m
        fits = across > width and up > size and shape.area_m2 * view.px_per_m**2 > 2 * width * size
        for shift in (0, 15) if up > 5 * size else (0,):
            free = all(abs(x - x2) > (width + width2) / 2 or abs(y + shift - y2) > 13 for x2, y2, width2 in placed)
            if free and (fits or colour == _WATER):
                placed.append((x, y + shift, width))
                parts.append(label(x, y + shift + size / 3, text, size=size, anchor="middle", fill=colour))
                break
    return parts


def _scale_bar(view: _View, y: float) -> list[str]:
    longest_m = 150 / view.px_per_m
    power = 10 ** floor(log10(longest_m))
    length_m = max(step * power for step in (1, 2, 5) if step * power <= longest_m)
    half = length_m * view.px_per_m / 2
    end = f"{figure(length_m / 1000)} km" if length_m >= 1000 else f"{figure(length_m)} m"
    return [
        element("rect", x=_MARGIN, y=y, width=2 * half, height=5, fill="#ffffff", stroke=_INK, stroke_width=0.8),
        element("rect", x=_MARGIN, y=y, width=half, height=5, fill=_INK),
        label(_MARGIN, y + 19, "0", size=11, anchor="middle"),
        label(_MARGIN + 2 * half, y + 19, end, size=11, anchor="middle"),
    ]


def _north_arrow() -> list[str]:
    x = _MAP_WIDTH - _MARGIN
    arrow = element("path", d=f"M{x},{_MARGIN + 14}l8,26 -8,-7 -8,7Z", fill=_INK)
    return [label(x, _MARGIN + 9, "N", size=13, anchor="middle"), arrow]


def _legend(land_map: LandMap, language: Language) -> list[tuple[dict[str, str], str, float]]:
    areas: defaultdict[str, list[float]] = defaultdict(list)
    for row in sorted(land_map.land, key=lambda row: ORDER[row.category]):
        areas[row.category].append(row.area_m2)
    entries = [
        (_fill(category), category if language == "ko" else f"{category} {CATEGORIES[category]}", fsum(parts))
        for category, parts in areas.items()
    ]
    for style, name, shapes in (
        (_BOUNDARY, Text("Site boundary", "사업지 경계"), [land_map.site.boundary]),
        (_CATCHMENT, Text("Catchments", "집수구역"), [catchment.shape for catchment in land_map.catchments]),
        (_OVERLAP, Text("Overlaps shown", "표시한 겹침"), [*land_map.overlaps, *land_map.catchment_overlaps]),
        (_GAP, Text("Gaps shown", "표시한 빈틈"), land_map.gaps),
    ):
        if shapes:
            entries.append((style, name(language), fsum(shape.area_m2 for shape in shapes)))
    return entries


def draw_map(land_map: LandMap, title: Text) -> Text:
    """Draw the map as SVG. The boundary alone sets the view, so before and after have the same scale."""
    view = _view(land_map.site.boundary)
    by_category: defaultdict[str, list[Shape]] = defaultdict(list)
    for patch in land_map.patches:
        by_category[patch.land.category].append(patch.shape)
    ground = [
        *(view.path(shapes, _fill(category)) for category, shapes in by_category.items()),
        view.path([land_map.site.boundary], _BOUNDARY),
        view.path(land_map.gaps, _GAP),
        view.path([*land_map.overlaps, *land_map.catchment_overlaps], _OVERLAP),
        view.path((catchment.shape for catchment in land_map.catchments), _CATCHMENT),
        *_labels(land_map, view),
        *_north_arrow(),
        *_scale_bar(view, view.height),
        label(_MAP_WIDTH - 18, view.height + 19, f"EPSG:{land_map.site.epsg}", size=10, anchor="end", fill=_MUTED),
    ]

    def drawn(language: Language) -> str:
        entries = _legend(land_map, language)
        width = _MAP_WIDTH + _LEGEND_WIDTH
        height = round(max(view.height + _FOOT, 2 * _MARGIN + (len(entries) + 1) * _LINE))
        parts = [
            element("rect", width=width, height=height, fill="#ffffff"),
            *ground,
            label(_MAP_WIDTH, _MARGIN + 9, Text("Legend", "범례")(language), fill=_MUTED),
            label(width - 12, _MARGIN + 9, Text("Area (m²)", "면적(m²)")(language), anchor="end", fill=_MUTED),
        ]
        for line, (style, name, area_m2) in enumerate(entries, start=1):
            y = _MARGIN + 11 + line * _LINE
            parts.append(element("rect", x=_MAP_WIDTH, y=y - 10, width=16, height=11, **style))
            parts.append(label(_MAP_WIDTH + 22, y, name, size=11))
            parts.append(label(width - 12, y, fixed(area_m2, 2), size=11, anchor="end"))
        return picture(width, height, title(language), parts)

    return Text(drawn("en"), drawn("ko"))
