"""Overlaps and gaps: land that would count twice, or not at all."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from core.calc.findings import warning
from core.calc.numbers import fixed
from core.calc.text import Text
from loads.calc.maps.geometry import parts_of, polygons_in, to_stored, where
from loads.calc.maps.outcome import Outcome
from loads.calc.maps.stored import Shape

SLIVER_M2 = 0.1
"""Below the finest area that a register gives."""
_MOST_NAMED = 50
_OVERLAP = Text(
    "{one} and {other} overlap by {area} m² near {where}.", "{one}, {other}: {where} 부근에서 {area} m²가 겹칩니다."
)
_OVERLAPS = Text("In all, {area} m² is counted more than once.", "모두 {area} m²가 중복으로 계산됩니다.")
_GAPS = Text(
    "{area} m² of the site is covered by no feature, and is in no land row. The largest gap is near {where}.",
    "사업지 중 {area} m²에는 도형이 없어 토지 행에서 빠집니다. 가장 큰 빈틈은 {where} 부근입니다.",
)


def _pairs(shapes: Sequence[BaseGeometry]) -> Iterator[tuple[int, int, Shape]]:
    tree = shapely.STRtree(shapes)
    for one, shape in enumerate(shapes):
        for other in sorted(index for index in tree.query(shape) if index > one):
            shared = shape.intersection(shapes[other])
            if shared.area > SLIVER_M2 and (stored := to_stored(shared)):
                yield one, other, stored


def find_overlaps(
    shapes: Sequence[BaseGeometry], covered: BaseGeometry, names: Sequence[Text], outcome: Outcome[Any]
) -> list[Shape]:
    """`covered` is the union of the shapes."""
    twice_m2 = sum(shape.area for shape in shapes) - covered.area
    if twice_m2 <= SLIVER_M2:
        return []
    found = list(islice(_pairs(shapes), _MOST_NAMED))
    for one, other, shared in found:
        about = {"one": names[one], "other": names[other], "where": where(*shared.inside)}
        outcome.findings.append(warning("overlap", "", _OVERLAP, area=fixed(shared.area_m2, 2), **about))
    if len(found) != 1:
        outcome.findings.append(warning("overlap", "", _OVERLAPS, area=fixed(twice_m2, 2)))
    return [shared for _, _, shared in found]


def find_gaps(boundary: BaseGeometry, covered: BaseGeometry, outcome: Outcome[Any]) -> list[Shape]:
    bare = polygons_in(boundary.difference(covered))
    if bare.area <= SLIVER_M2:
        return []
    parts = sorted(parts_of(bare), key=lambda part: -part.area)
    place = where(*parts[0].representative_point().coords[0])
    outcome.findings.append(warning("gap", "", _GAPS, area=fixed(bare.area, 2), where=place))
    return [gap for part in parts[:_MOST_NAMED] if part.area > SLIVER_M2 and (gap := to_stored(part))]
