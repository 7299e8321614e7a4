"""Land (토지계): rows as a plan gives them, and the load that they generate."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import fsum
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from core.calc.reading import shown
from core.calc.schema import Amount, Ask, Line, Name, Schema, refuse
from core.calc.text import Text
from loads.calc.basins import OtherBasin
from loads.calc.categories import ORDER, legal_category, nearest_category
from loads.calc.pollutants import Load, total
from loads.calc.rounding import Rounder
from loads.calc.rulebook import LandTable

KM2_PER_M2 = 1e-6


def _category(written: str) -> str:
    if category := legal_category(written):
        return category
    message = Text(
        "{value} is not one of the 28 legal categories. {hint}", "28개 법정 지목에 없는 값입니다({value}). {hint}"
    )
    hint = Text("Write one such as 대, 임야 or 도로.", "대, 임야, 도로와 같이 입력하세요.")
    if near := nearest_category(written):
        hint = Text("The nearest is ‘{near}’.", "가장 가까운 지목: ‘{near}’.").format(near=near)
    raise refuse("unknown_category", message, value=shown(written), hint=hint)


def _pnu(written: str) -> str:
    if not re.fullmatch("[0-9]{19}", written):
        message = Text("{value} is not 19 digits.", "19자리 숫자가 아닙니다({value}).")
        raise refuse("bad_pnu", message, value=shown(written))
    return written


Category = Annotated[str, AfterValidator(_category)]


class LandRow(Schema):
    location: Annotated[Line | None, Ask(Text("Location", "소재지"))] = None
    lot: Annotated[Line | None, Ask(Text("Lot", "지번"))] = None
    category: Annotated[Category, Ask(Text("Category", "지목"))]
    registered_area_m2: Annotated[Amount | None, Ask(Text("Registered area", "공부면적"), "m²")] = None
    area_m2: Annotated[Amount, Ask(Text("Area", "편입면적"), "m²")]
    assessed_as: Annotated[
        Category | None,
        Ask(
            Text("Assessed as", "적용 지목"),
            help=Text(
                "The category whose unit load applies, if another: a road slope as 잡종지, a livestock shed as 대.",
                "원단위를 다른 지목으로 적용할 때 입력합니다. 예: 도로 사면은 잡종지, 축사는 대.",
            ),
        ),
    ] = None
    use: Annotated[
        Line | None,
        Ask(
            Text("Use", "용도"),
            help=Text("Its use in the land-use plan, such as 건축부지.", "토지이용계획상의 용도입니다. 예: 건축부지"),
        ),
    ] = None
    golf_or_ski: Annotated[bool, Ask(Text("Golf or ski", "골프장·스키장"))] = False
    basin: OtherBasin = None
    pnu: Annotated[Annotated[Line, AfterValidator(_pnu)] | None, Ask(Text("PNU", "PNU"))] = None
    label: Annotated[Line | None, Ask(Text("Remark", "비고"))] = None
    split_m2: Annotated[
        Annotated[dict[Name, Amount], Field(max_length=8)] | None,
        Ask(
            Text("Parts of the included area", "편입면적 구분"),
            "m²",
            Text(
                "By the schedule's columns, such as 사업부지 and 도로부지.",
                "조서의 열별 면적입니다. 예: 사업부지, 도로부지",
            ),
        ),
    ] = None


class Cover(NamedTuple):
    """Land that is alike for the calculation."""

    basin: str
    category: str
    """As assessed."""
    land_class: str
    unit_load_kg_km2_day: Load

    def load(self, area_m2: float) -> Load:
        return self.unit_load_kg_km2_day * (area_m2 * KM2_PER_M2)


def areas_by_cover(rows: Iterable[LandRow], basin: str, table: LandTable) -> dict[Cover, float]:
    """Return the areas in m², by basin and category. Rows with no category are skipped."""
    written: defaultdict[tuple[str, str, bool], list[float]] = defaultdict(list)
    for row in rows:
        written[row.basin or basin, row.assessed_as or row.category, row.golf_or_ski].append(row.area_m2)
    areas: defaultdict[Cover, list[float]] = defaultdict(list)
    for key in sorted((key for key in written if key[1]), key=lambda key: (key[0], ORDER[key[1]], key[2])):
        land_class = table.class_of(key[1], key[2])
        areas[Cover(key[0], key[1], land_class.name, land_class.unit_load_kg_km2_day)] += written[key]
    return {cover: fsum(parts) for cover, parts in areas.items()}


@dataclass(frozen=True, slots=True)
class LandPart:
    land_class: str
    area_m2: float
    unit_load_kg_km2_day: Load


@dataclass(frozen=True, slots=True)
class LandLine:
    """One assessed category in one basin. Only 체육용지 can have two parts: golf or ski, and other."""

    basin: str
    category: str
    area_m2: float
    parts: list[LandPart]
    generated: Load

    def rounded(self, rounder: Rounder) -> "LandLine":
        generated = rounder.row(self.generated)
        if generated is self.generated:
            return self
        return LandLine(self.basin, self.category, self.area_m2, self.parts, generated)


def land_lines(areas: Mapping[Cover, float]) -> list[LandLine]:
    """Return the generated load of each area, unrounded."""
    grouped: defaultdict[tuple[str, str], list[tuple[Cover, float]]] = defaultdict(list)
    for cover, area_m2 in areas.items():
        grouped[cover.basin, cover.category].append((cover, area_m2))
    return [
        LandLine(
            basin=basin,
            category=category,
            area_m2=fsum([area_m2 for _, area_m2 in covers]),
            parts=[LandPart(cover.land_class, area_m2, cover.unit_load_kg_km2_day) for cover, area_m2 in covers],
            generated=total([cover.load(area_m2) for cover, area_m2 in covers]),
        )
        for (basin, category), covers in grouped.items()
    ]
