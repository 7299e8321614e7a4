"""What the review report says of a project besides its figures."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from core.calc.schema import Ask, Line, Prose, Schema, Year
from core.calc.text import Text

LEGAL_BASES = {
    "environmental_assessment": Text("Needs an environmental assessment", "환경영향평가 등의 대상 사업"),
    "planning_consultation": Text(
        "Planning consultation under 국토계획법 art. 30", "국토계획법 제30조에 따른 협의 사업"
    ),
    "rural_settlement": Text("Rural settlement scheme", "농어촌 생활환경정비사업"),
    "housing": Text("Housing of 30 dwellings or more", "30세대 이상 공동주택"),
    "capital_region_building": Text(
        "Large offices or shops in the capital region", "수도권의 대규모 업무·판매용 건축물"
    ),
    "special_measures_basin": Text(
        "Discharges sewage in a special-measures basin", "특대유역에서 오수를 배출하는 건축물"
    ),
}
PROTECTED_AREAS = ("waterside_zone", "water_source_protection_zone", "special_measures_area")


class Overview(Schema):
    location: Annotated[Line | None, Ask(Text("Site address", "사업 위치"))] = None
    legal_basis: Annotated[
        Literal[
            "environmental_assessment",
            "planning_consultation",
            "rural_settlement",
            "housing",
            "capital_region_building",
            "special_measures_basin",
        ]
        | None,
        Ask(Text("Basis (directive, art. 27)", "협의 대상 근거(기본방침 제27조)"), choices=LEGAL_BASES),
    ] = None
    developer: Annotated[Line | None, Ask(Text("Developer", "사업 시행자"))] = None
    zoning: Annotated[Line | None, Ask(Text("Zoning", "용도지역"))] = None
    start_year: Annotated[Year | None, Ask(Text("Year of start", "착공연도"))] = None
    completion_year: Annotated[
        Year | None,
        Ask(
            Text("Year of completion", "준공예정연도"),
            help=Text(
                "A project finished after the planning stage draws on the next-stage limit.",
                "계획 단계가 끝난 뒤 준공하는 사업은 다음 단계 한도에서 할당합니다.",
            ),
        ),
    ] = None
    author: Annotated[Line | None, Ask(Text("Author of the report", "검토서 작성자"))] = None
    waterside_zone: Annotated[bool, Ask(Text("Waterside zone", "수변구역"))] = False
    water_source_protection_zone: Annotated[bool, Ask(Text("Water-source protection zone", "상수원보호구역"))] = False
    special_measures_area: Annotated[bool, Ask(Text("Special-measures area", "특별대책지역"))] = False
    purpose: Annotated[Prose | None, Ask(Text("Purpose", "사업 목적"), widget="prose")] = None


def discharge_year(overview: Mapping[str, Any]) -> int | None:
    """The year of completion; failing that, the earliest that it can be."""
    return overview.get("completion_year") or overview.get("start_year")
