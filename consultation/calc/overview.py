"""What the review report says of a project besides its figures."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from core.calc.schema import Amount, Ask, Line, Name, Percent, Prose, Schema, Year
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


class HistoryLine(Schema):
    date: Annotated[
        Name,
        Ask(
            Text("Date", "일자"),
            help=Text("As it is to be printed: 2026. 05.", "인쇄할 그대로 적습니다. 예: 2026. 05."),
        ),
    ]
    event: Annotated[Name, Ask(Text("What was done, or is planned", "추진 내용"))]


class BuildingRow(Schema):
    building: Annotated[Name, Ask(Text("Building", "동"))]
    floor: Annotated[Line | None, Ask(Text("Floor", "층"))] = None
    use: Annotated[Line | None, Ask(Text("Use in the building permit", "건축물 용도"))] = None
    floor_area_m2: Annotated[Amount, Ask(Text("Floor area", "연면적"), "m²")]
    remark: Annotated[Line | None, Ask(Text("Remark", "비고"))] = None


class Overview(Schema):
    """A zone counts as stated, either way, only where its key was given: see `zone_stated`."""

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
    waterside_zone: Annotated[bool, Ask(Text("Waterside zone", "수변구역"), widget="yes_no")] = False
    water_source_protection_zone: Annotated[
        bool, Ask(Text("Water-source protection zone", "상수원보호구역"), widget="yes_no")
    ] = False
    special_measures_area: Annotated[bool, Ask(Text("Special-measures area", "특별대책지역"), widget="yes_no")] = False
    purpose: Annotated[Prose | None, Ask(Text("Purpose", "사업 목적"), widget="prose")] = None
    author_phone: Annotated[Line | None, Ask(Text("The author's telephone", "작성자 연락처"))] = None
    project_kind: Annotated[
        Line | None,
        Ask(
            Text("Kind of project", "사업의 종류"),
            help=Text(
                "As the summary form asks it: 소규모 환경영향평가.", "총괄표에 적을 내용입니다. 예: 소규모 환경영향평가"
            ),
        ),
    ] = None
    legal_clause: Annotated[
        Line | None,
        Ask(
            Text("Clause that requires the assessment", "평가·인허가 실시근거"),
            help=Text("The act and its article.", "법령과 조항을 적습니다."),
        ),
    ] = None
    subject: Annotated[
        Line | None,
        Ask(
            Text("Class of project under that clause", "대상사업"),
            help=Text("In the clause's words.", "그 조항이 정한 대상사업을 적습니다."),
        ),
    ] = None
    permitting_authority: Annotated[Line | None, Ask(Text("Permitting authority", "허가권자"))] = None
    cost_million_krw: Annotated[Amount | None, Ask(Text("Project cost (million won)", "사업비(백만 원)"))] = None
    history: Annotated[list[HistoryLine], Ask(Text("Course of the project", "추진경위"))] = []
    plot_area_m2: Annotated[Amount | None, Ask(Text("Building plot", "대지면적"), "m²")] = None
    footprint_m2: Annotated[Amount | None, Ask(Text("Building footprint", "건축면적"), "m²")] = None
    coverage_pct: Annotated[Percent | None, Ask(Text("Building coverage", "건폐율"), "%")] = None
    legal_coverage_pct: Annotated[Percent | None, Ask(Text("Legal limit of the coverage", "법정 건폐율"), "%")] = None
    floor_ratio_pct: Annotated[Amount | None, Ask(Text("Floor area ratio", "용적률"), "%")] = None
    legal_floor_ratio_pct: Annotated[Amount | None, Ask(Text("Legal limit of that ratio", "법정 용적률"), "%")] = None
    buildings: Annotated[
        list[BuildingRow],
        Ask(
            Text("Buildings", "건축계획"),
            help=Text(
                "Empty: the report takes them from the rooms that give sewage.",
                "비우면 생활계 오염원의 동·층·면적으로 작성합니다.",
            ),
        ),
    ] = []
    road_length_m: Annotated[Amount | None, Ask(Text("Length of road", "도로 노선길이"), "m")] = None
    road_width_m: Annotated[Amount | None, Ask(Text("Width of road", "도로 폭"), "m")] = None
    eco_area_ratio_pct: Annotated[
        Percent | None,
        Ask(
            Text("Eco-area ratio of the whole site", "생태면적률"),
            "%",
            Text(
                "As the environmental assessment states it. It earns no credit.",
                "환경영향평가서의 값이며 삭감량 산정에는 쓰지 않습니다.",
            ),
        ),
    ] = None
    sewage_notice: Annotated[
        Line | None,
        Ask(
            Text("Number of the notice on sewage by building use", "오수발생량 산정 고시 번호"),
            help=Text(
                "The report cites it after the title: 환경부고시 제0000-00호.",
                "고시 제목 뒤에 인용합니다. 예: 환경부고시 제0000-00호",
            ),
        ),
    ] = None

    def zone_stated(self, zone: str) -> bool | None:
        """None where the author has not said: a report must not tick ‘does not apply’ for them."""
        return bool(getattr(self, zone)) if zone in self.model_fields_set else None

    def as_stored(self) -> dict[str, Any]:
        zones = {zone: stated for zone in PROTECTED_AREAS if (stated := self.zone_stated(zone)) is not None}
        return self.model_dump(exclude_defaults=True) | zones


def discharge_year(overview: Mapping[str, Any]) -> int | None:
    """Return the year of completion or, if none is given, the earliest year that it can be."""
    return overview.get("completion_year") or overview.get("start_year")
