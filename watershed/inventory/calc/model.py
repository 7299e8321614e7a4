"""A basin inventory as its user gives it: flat tables, which name sub-basins and plants."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from core.calc.schema import LARGEST, Amount, Ask, Line, Name, Prose, Ratio, Schema, Year, fields_of
from core.calc.text import Text
from loads.calc.basins import BasinName
from loads.calc.land import Category
from loads.calc.sources import REMOVAL, Herd, Ponds, Tip, Works
from loads.calc.treatments import EXCEEDANCE, OWN_EFFLUENT, Removal, SewerLoss, Strength

Group = Literal["domestic", "livestock", "industry", "aquaculture", "landfill", "land"]
GROUPS: dict[Group, Text] = {
    "domestic": Text("Domestic", "생활계"),
    "livestock": Text("Livestock", "축산계"),
    "industry": Text("Industry", "산업계"),
    "aquaculture": Text("Fish farms", "양식계"),
    "landfill": Text("Landfills", "매립계"),
    "land": Text("Land", "토지계"),
}
Material = Literal["night_soil", "sludge", "manure", "leachate"]
MATERIALS: dict[Material, Text] = {
    "night_soil": Text("Night soil", "수거분뇨"),
    "sludge": Text("Tank sludge", "정화조슬러지"),
    "manure": Text("Manure", "축산분뇨"),
    "leachate": Text("Leachate", "침출수"),
}
DISPOSALS = {
    "combined_sewer": Text("Combined sewer", "합류식"),
    "separate_sewer": Text("Separate sewer", "분류식"),
    "onsite_plant": Text("On-site plant", "오수처리"),
    "septic_tank": Text("Septic tank", "단독정화"),
    "vault": Text("Vault toilet", "수거식"),
}
SUB_BASIN, BASIN = Text("Sub-basin", "소유역"), Text("Unit basin", "단위유역")
MUNICIPALITY, MONTH, PLANT = Text("Municipality", "시·군"), Text("Month", "월"), Text("Plant", "처리시설")
DELIVERY_RATIO = Text("Delivery ratio", "유달계수")
_NAME = Ask(Text("Name", "명칭"))
_OWN_MUNICIPALITY = Ask(MUNICIPALITY, help=Text("Empty: the sub-basin's.", "비우면 소유역의 시·군."))

Month = Annotated[int, Field(ge=1, le=12)]
Measurable = Annotated[float, Field(ge=1e-6, le=LARGEST)]  # their quotient must have a logarithm


class SubBasinRow(Schema):
    name: Annotated[Name, Ask(SUB_BASIN)]
    basin: Annotated[BasinName, Ask(BASIN)]
    municipality: Annotated[
        Name, Ask(MUNICIPALITY, help=Text("A source may name another.", "오염원마다 달리 적을 수 있습니다."))
    ]
    area_km2: Annotated[Measurable | None, Ask(Text("Area", "면적"), "km²")] = None
    design_flow_m3s: Annotated[Measurable | None, Ask(Text("Design flow", "기준유량"), "m³/s")] = None
    delivery: Annotated[Removal | None, Ask(Text("Stated delivery ratio", "지정 유달계수"))] = None


class PlantRow(Schema):
    name: Annotated[Name, Ask(PLANT)]
    sub_basin: Annotated[Name, Ask(SUB_BASIN, help=Text("Of its outfall.", "방류구가 있는 소유역."))]
    municipality: Annotated[Line | None, _OWN_MUNICIPALITY] = None
    sends_to: Annotated[
        Line | None,
        Ask(
            Text("Sends on to", "연계처리"), help=Text("The plant that takes its effluent.", "방류수를 받는 처리시설.")
        ),
    ] = None
    effluent_m3d: Annotated[
        Amount | None,
        Ask(
            Text("Measured outflow", "실측 방류량"),
            "m³/day",
            Text("Empty: what reaches it.", "비우면 유입량과 같다고 봅니다."),
        ),
    ] = None
    infiltration_ratio: Annotated[Amount | None, Ask(Text("Infiltration ratio", "불명수침투비"))] = None
    inflow_coefficient: Annotated[
        Ratio | None,
        Ask(
            Text("Inflow coefficient", "유입계수"),
            "0~1",
            Text("The share of counted rain that enters its sewers.", "유효강우 중 관거로 들어오는 비율."),
        ),
    ] = None
    storm_inflow_m3d: Annotated[
        Amount | None,
        Ask(
            Text("Storm inflow", "우수 유입량"),
            "m³/day",
            Text("A measured yearly mean, in place of the coefficient.", "유입계수 대신 쓰는 연평균 실측값."),
        ),
    ] = None
    effluent_mg_l: Annotated[Strength | None, Ask(Text("Effluent", "방류수질"))] = None
    leak: Annotated[SewerLoss | None, Ask(Text("Leak ratio", "누수비"))] = None
    overflow: Annotated[SewerLoss | None, Ask(Text("Overflow ratio", "월류·배제비"))] = None
    runoff_mg_l: Annotated[Strength | None, Ask(Text("Runoff strength", "강우유출수 농도"))] = None


class HaulingRow(Schema):
    plant: Annotated[Name, Ask(PLANT)]
    material: Annotated[Material, Ask(Text("Material", "이송물"), choices=dict(MATERIALS.items()))]
    flow_m3d: Annotated[Amount, Ask(Text("Received", "반입량"), "m³/day")]
    strength_mg_l: Annotated[Strength | None, Ask(Text("Strength", "반입 농도"))] = None


class SourceRow(Schema):
    name: Annotated[Line | None, _NAME] = None
    sub_basin: Annotated[Name, Ask(SUB_BASIN)]
    municipality: Annotated[Line | None, _OWN_MUNICIPALITY] = None


_SEWER = Ask(
    Text("Sewer to", "관거 연결 시설"), help=Text("The plant that its sewer leads to.", "관거가 이어진 처리시설.")
)


class Connected(Schema):
    sewer: Annotated[Line | None, _SEWER] = None
    hauled_to: Annotated[
        Line | None,
        Ask(
            Text("Hauled to", "직접이송 시설"),
            help=Text("The plant that serves its district.", "해당 처리구역의 처리시설."),
        ),
    ] = None
    exceedance: Annotated[Amount | None, EXCEEDANCE] = None
    effluent_mg_l: Annotated[Strength | None, OWN_EFFLUENT] = None


class Operated(Connected):
    hauled_share: Annotated[
        Ratio | None,
        Ask(
            Text("Share hauled", "직접이송비"),
            "0~1",
            Text("Empty: by what the plant receives, or else all.", "비우면 반입 실적으로 구하고, 실적이 없으면 전량."),
        ),
    ] = None


class Disposed(Schema):
    disposal: Annotated[
        Literal["combined_sewer", "separate_sewer", "onsite_plant", "septic_tank", "vault"],
        Ask(Text("Disposal", "처리 유형"), choices=DISPOSALS),
    ]
    protected_area: Annotated[bool, Ask(Text("Water-source area", "상수원관리지역"))] = False


class _Residents(Schema):
    people: Annotated[Amount, Ask(Text("People", "인구"))]
    settlement: Annotated[
        Literal["urban", "rural"],
        Ask(
            Text("Settlement", "시가 구분"), choices={"urban": Text("Urban", "시가"), "rural": Text("Rural", "비시가")}
        ),
    ]
    water_use_l_person_day: Annotated[Amount, Ask(Text("Water use", "1인당 물사용량"), "L/person/day")]


class _Premises(Schema):
    use: Annotated[
        Name | None,
        Ask(
            Text("Building use", "건축물 용도"),
            help=Text("Its name or number; may be empty.", "용도명이나 번호. 모르면 비웁니다."),
        ),
    ] = None
    flow_m3d: Annotated[Amount, Ask(Text("Sewage flow", "오수발생량"), "m³/day")]
    strength_mg_l: Annotated[Strength | None, Ask(Text("Raw strength", "원수 농도"))] = None


# pydantic lists the fields of the last base first.
class HouseholdRow(Connected, Disposed, _Residents, SourceRow):
    pass


class BusinessRow(Connected, Disposed, _Premises, SourceRow):
    pass


class LivestockRow(Operated, Herd, SourceRow):
    pass


class IndustryRow(Operated, Works, SourceRow):
    pass


class _Seasonal(Schema):
    month: Annotated[Month | None, Ask(MONTH, help=Text("Empty: every month.", "비우면 열두 달 모두."))] = None


class AquacultureRow(Operated, Ponds, _Seasonal, SourceRow):
    pass


class LandfillRow(Operated, Tip, SourceRow):
    pass


class LandUseRow(SourceRow):
    category: Annotated[Category, Ask(Text("Category", "지목"))]
    area_m2: Annotated[Amount, Ask(Text("Area", "면적"), "m²")]
    golf_or_ski: Annotated[bool, Ask(Text("Golf or ski", "골프장·스키장"))] = False
    sewer: Annotated[Line | None, _SEWER] = None
    removal: Annotated[Removal | None, REMOVAL] = None


class InstreamRow(Schema):
    name: Annotated[Line | None, _NAME] = None
    sub_basin: Annotated[Name, Ask(SUB_BASIN)]
    treats: Annotated[
        Group | None,
        Ask(
            Text("Group treated", "대상 오염원"), help=Text("Empty: all.", "비우면 전체."), choices=dict(GROUPS.items())
        ),
    ] = None
    inflow_m3d: Annotated[Amount, Ask(Text("Flow in", "유입량"), "m³/day")]
    outflow_m3d: Annotated[
        Amount | None,
        Ask(Text("Flow out", "방류량"), "m³/day", Text("Empty: the flow in.", "비우면 유입량과 같습니다.")),
    ] = None
    inflow_mg_l: Annotated[Strength, Ask(Text("Influent", "유입수질"))]
    outflow_mg_l: Annotated[Strength, Ask(Text("Effluent", "방류수질"))]


class RainMonthRow(Schema):
    month: Annotated[Month, Ask(MONTH)]
    counted_mm: Annotated[Amount, Ask(Text("Counted rain", "유효강우량"), "mm")]


class MeasurementRow(Schema):
    sub_basin: Annotated[Name, Ask(SUB_BASIN)]
    month: Annotated[Month, Ask(MONTH)]
    flow_m3s: Annotated[Measurable, Ask(Text("Flow", "유량"), "m³/s")]
    bod_mg_l: Annotated[Amount | None, Ask(Text("BOD", "BOD"), "mg/L")] = None
    tn_mg_l: Annotated[Amount | None, Ask(Text("T-N", "T-N"), "mg/L")] = None
    tp_mg_l: Annotated[Amount | None, Ask(Text("T-P", "T-P"), "mg/L")] = None


class InventorySettings(Schema):
    name: Annotated[Name, Ask(Text("Name", "분석명"))]
    year: Annotated[Year, Ask(Text("Year", "기준연도"))]
    rulebook: Annotated[
        Name,
        Ask(
            Text("Rulebook", "산정기준"),
            help=Text("2010 has the study's land table.", "2010의 토지계 원단위가 낙동강 연구의 값과 같습니다."),
        ),
    ] = "2010"
    made_up: Annotated[bool, Ask(Text("Its figures are made up", "가상의 자료"))] = False
    remarks: Annotated[Prose | None, Ask(Text("Where the data come from", "자료 출처"), widget="prose")] = None


def _table(en: str, ko: str, about_en: str, about_ko: str) -> Ask:
    return Ask(Text(en, ko), help=Text(about_en, about_ko))


class BasinInventory(InventorySettings):
    sub_basins: Annotated[
        list[SubBasinRow],
        _table(
            "Sub-basins",
            "소유역",
            "Enter these first: the other tables name them.",
            "다른 표에서 쓰므로 먼저 입력합니다.",
        ),
    ] = []
    plants: Annotated[
        list[PlantRow],
        _table(
            "Public plants",
            "환경기초시설",
            "With their sewers. Yearly means.",
            "관거를 포함하며 연평균 값을 입력합니다.",
        ),
    ] = []
    households: Annotated[
        list[HouseholdRow],
        _table(
            "Households",
            "가정인구",
            "A row for each place and way of disposal.",
            "지역과 처리 유형마다 한 행씩 입력합니다.",
        ),
    ] = []
    businesses: Annotated[
        list[BusinessRow],
        _table(
            "Businesses",
            "영업인구",
            "A measured strength comes before the use's.",
            "실측 농도가 용도별 표준농도에 우선합니다.",
        ),
    ] = []
    livestock: Annotated[
        list[LivestockRow],
        _table("Livestock", "축산계", "A row for each farm and species.", "농가와 축종마다 한 행씩 입력합니다."),
    ] = []
    industry: Annotated[
        list[IndustryRow],
        _table(
            "Industry",
            "산업계",
            "A measured strength comes before the industry's.",
            "실측 농도가 업종별 표준농도에 우선합니다.",
        ),
    ] = []
    aquaculture: Annotated[
        list[AquacultureRow],
        _table(
            "Fish farms",
            "양식계",
            "Where the feed varies, a row for each month.",
            "사료량이 달마다 다르면 월별로 입력합니다.",
        ),
    ] = []
    landfills: Annotated[
        list[LandfillRow], _table("Landfills", "매립계", "A row for each landfill.", "매립시설마다 한 행씩 입력합니다.")
    ] = []
    land: Annotated[
        list[LandUseRow],
        _table(
            "Land",
            "토지계",
            "Name a sewer only where rain enters it.",
            "우수가 관거로 들어가는 차집구역에만 시설을 적습니다.",
        ),
    ] = []
    hauling: Annotated[
        list[HaulingRow],
        _table(
            "Hauling",
            "직접이송 실적",
            "What each plant receives by lorry. Yearly means.",
            "시설별 연평균 반입량을 입력합니다.",
        ),
    ] = []
    instream: Annotated[
        list[InstreamRow],
        _table(
            "In-stream treatment",
            "직접정화",
            "Wetlands, gravel beds and the like.",
            "인공습지, 자갈접촉산화 등의 시설입니다.",
        ),
    ] = []
    rain: Annotated[
        list[RainMonthRow],
        _table(
            "Rain",
            "유효강우",
            "Each month's rain on days with 10 mm or more.",
            "일 10 mm 이상인 날의 강우량 월합계입니다.",
        ),
    ] = []
    measurements: Annotated[
        list[MeasurementRow],
        _table(
            "Measurements",
            "유량·수질 실측",
            "At the outlet of a sub-basin into which no other drains.",
            "다른 소유역의 물이 들어오지 않는 소유역의 말단에서 측정한 값입니다.",
        ),
    ] = []


@dataclass(frozen=True)
class Part:
    """One of an inventory's tables."""

    name: str
    label: Text
    about: Text
    row: type[Schema]


PARTS = {
    name: Part(name, spec.ask.label, spec.ask.help, spec.models[0])
    for name, spec in fields_of(BasinInventory).items()
    if spec.kind == "rows" and spec.ask.help
}
SOURCE_TABLES: dict[str, Group] = {
    "households": "domestic",
    "businesses": "domestic",
    "livestock": "livestock",
    "industry": "industry",
    "aquaculture": "aquaculture",
    "landfills": "landfill",
    "land": "land",
}
