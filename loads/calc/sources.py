"""Sources other than land, as a plan gives them. The basin inventory shares their quantities."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from core.calc.schema import Amount, Ask, Line, Name, Positive, Ratio, Schema
from core.calc.text import Text
from loads.calc.basins import OtherBasin
from loads.calc.treatments import Outlet, Plant, Removal, SharedTreatment, Strength, Treatment, plant_used

SOURCE_KINDS = {
    "household": Text("Households", "가정인구"),
    "business": Text("Business", "영업인구"),
    "livestock": Text("Livestock", "축산계"),
    "industry": Text("Industry", "산업계"),
    "aquaculture": Text("Fish farm", "양식계"),
    "landfill": Text("Landfill", "매립계"),
}
SEWAGE_KINDS = ("household", "business")
OPERATION_KINDS = ("livestock", "industry", "aquaculture", "landfill")
SPECIES = {
    "dairy_cattle": Text("Dairy cattle", "젖소"),
    "beef_cattle": Text("Beef cattle", "한우"),
    "horse": Text("Horses", "말"),
    "pig": Text("Pigs", "돼지"),
    "sheep_deer": Text("Sheep or deer", "양·사슴"),
    "dog": Text("Dogs", "개"),
    "poultry": Text("Poultry", "가금"),
}
REGULATIONS = {
    "permitted": Text("Permitted", "허가"),
    "reported": Text("Reported", "신고"),
    "simple": Text("Simple", "간이"),
    "unregulated": Text("Unregulated", "미규제"),
}
MANURE = {
    "treated": Text("Wastewater treated", "폐수처리"),
    "fertiliser": Text("All to fertiliser", "자원화"),
    "untreated": Text("Untreated", "무처리"),
}
ZONES = {
    "clean": Text("Clean zone", "청정지역"),
    "ga": Text("Zone 가", "가 지역"),
    "na": Text("Zone 나", "나 지역"),
    "special": Text("Special zone", "특례지역"),
    "none": Text("None: to a joint plant", "미적용(폐수종말·공동방지시설 유입)"),
}
FARMING = {
    "cage_carp": Text("Carp in cages", "가두리(이스라엘잉어)"),
    "paddy_loach": Text("Loach in paddies", "도전양식(미꾸라지)"),
    "raceway_trout": Text("Trout in raceways", "유수식(송어)"),
    "raceway_shrimp": Text("Shrimp in raceways", "유수식(대하)"),
}
_KIND = Ask(Text("Kind", "종류"), choices=SOURCE_KINDS)


class BaseSource(Schema):
    id: Annotated[Name, Ask(Text("ID", "관리번호"))]
    building: Annotated[Line | None, Ask(Text("Building", "동"))] = None
    floor: Annotated[Line | None, Ask(Text("Floor", "층"))] = None
    name: Annotated[Line | None, Ask(Text("Name", "명칭"))] = None
    basin: OtherBasin = None


_PEOPLE = Text("People", "인원")
_TREATMENT = Ask(Text("Treatment", "오수 처리"))


class Household(BaseSource):
    kind: Annotated[Literal["household"], _KIND]
    people: Annotated[
        Amount | None,
        Ask(
            _PEOPLE, "people", Text("Or give the dwellings and their size.", "또는 세대수와 세대당 인구를 입력합니다.")
        ),
    ] = None
    dwellings: Annotated[Amount | None, Ask(Text("Dwellings", "세대수"))] = None
    people_per_dwelling: Annotated[Amount | None, Ask(Text("People per dwelling", "세대당 인구"), "people")] = None
    water_use_l_person_day: Annotated[Amount, Ask(Text("Water use", "1인당 물사용량"), "L/person/day")]
    urban: Annotated[bool, Ask(Text("Urban area", "시가 지역"))]
    treatment: Annotated[Treatment | Name, _TREATMENT]


class Business(BaseSource):
    kind: Annotated[Literal["business"], _KIND]
    use: Annotated[
        Name | None,
        Ask(
            Text("Building use", "건축물 용도"),
            help=Text("Or give the flow and its strength.", "또는 오수발생량과 농도를 직접 입력합니다."),
        ),
    ] = None
    floor_area_m2: Annotated[Amount | None, Ask(Text("Floor area of this use", "용도별 바닥면적"), "m²")] = None
    people: Annotated[
        Amount | None,
        Ask(
            _PEOPLE,
            "people",
            Text("Staff or users, where rated by head.", "인원으로 산정할 때 근무·이용 인원을 입력합니다."),
        ),
    ] = None
    toilets: Annotated[Amount | None, Ask(Text("Toilets", "변기 수"))] = None
    people_per_toilet: Annotated[Amount | None, Ask(Text("Users of each toilet", "변기당 사용 인원"), "people")] = None
    floor_common_area_m2: Annotated[
        Amount | None,
        Ask(
            Text("The floor's common area", "해당 층 공용면적"),
            "m²",
            Text("Shared among the floor's uses by their areas.", "그 층의 용도별 면적 비율로 나누어 더합니다."),
        ),
    ] = None
    floor_exclusive_area_m2: Annotated[
        Positive | None, Ask(Text("All uses on the floor together", "해당 층 전용면적 합계"), "m²")
    ] = None
    flow_m3d: Annotated[Amount | None, Ask(Text("Sewage flow", "오수발생량"), "m³/day")] = None
    strength_mg_l: Annotated[Strength | None, Ask(Text("Sewage strength", "오수 농도"))] = None
    rate_l_day: Annotated[
        Amount | None,
        Ask(
            Text("Own unit rate", "별도 오수발생 원단위"),
            "L/day",
            Text(
                "In place of the use's: for each person or toilet where you give those, and else for each m².",
                "용도별 원단위 대신 적용합니다. 인원이나 변기 수를 입력하면 그 단위당, 아니면 1 m²당 값입니다.",
            ),
        ),
    ] = None
    rate_source: Annotated[
        Line | None,
        Ask(
            Text("Source of the rate or flow", "원단위·오수량의 근거"),
            help=Text("Such as an older notice, by its number.", "예: 종전 고시의 번호"),
        ),
    ] = None
    no_sewage: Annotated[bool, Ask(Text("Gives no sewage", "비오수시설"))] = False
    treatment: Annotated[Treatment | Name | None, _TREATMENT] = None


REMOVAL = Ask(Text("Removed on site", "개별삭감비"))


class Herd(Schema):
    species: Annotated[
        Literal["dairy_cattle", "beef_cattle", "horse", "pig", "sheep_deer", "dog", "poultry"],
        Ask(Text("Species", "축종"), choices=SPECIES),
    ]
    heads: Annotated[Amount, Ask(Text("Heads", "사육두수"))]
    regulation: Annotated[
        Literal["permitted", "reported", "simple", "unregulated"],
        Ask(Text("Regulated as", "규제 구분"), choices=REGULATIONS),
    ]
    manure: Annotated[Literal["treated", "fertiliser", "untreated"], Ask(Text("Manure", "분뇨 처리"), choices=MANURE)]
    special_area: Annotated[bool, Ask(Text("Specified area", "특정지역"))] = False
    field_share: Annotated[
        Ratio | None, Ask(Text("Share spread on fields", "농지전환비"), "0~1", default="field_share")
    ] = None


_DISCHARGED = Ask(
    Text("Flow discharged", "방류량"),
    "m³/day",
    Text("Empty: all that is not hauled. Less where water is reused.", "비우면 직접이송분을 뺀 전량입니다."),
)


class Works(Schema):
    industry: Annotated[
        Name | None,
        Ask(
            Text("Type of industry", "업종"),
            help=Text(
                "Its name or number. Or give the measured strength.", "업종명이나 번호, 또는 실측 농도를 입력합니다."
            ),
        ),
    ] = None
    wastewater_m3d: Annotated[Amount, Ask(Text("Wastewater generated", "폐수발생량"), "m³/day")]
    discharged_m3d: Annotated[Amount | None, _DISCHARGED] = None
    zone: Annotated[
        Literal["clean", "ga", "na", "special", "none"] | None,
        Ask(
            Text("Zone of the standard", "배출허용기준 지역"),
            help=Text("Into a public sewer, 나 applies.", "공공하수도에 연결하면 ‘나’ 지역 기준을 적용합니다."),
            choices=ZONES,
        ),
    ] = None
    strength_mg_l: Annotated[Strength | None, Ask(Text("Raw strength", "원수 농도"))] = None


class Ponds(Schema):
    feed_kg_month: Annotated[
        Amount | None,
        Ask(
            Text("Feed", "월 사료투여량"),
            "kg",
            Text("In a month. Without it, give the farming and its area.", "모르면 양식 방법과 시설면적을 입력합니다."),
        ),
    ] = None
    farming: Annotated[
        Literal["cage_carp", "paddy_loach", "raceway_trout", "raceway_shrimp"] | None,
        Ask(Text("Farming", "양식 방법"), choices=FARMING),
    ] = None
    pond_area_m2: Annotated[Amount | None, Ask(Text("Pond area", "시설면적"), "m²")] = None
    drainage_m3d: Annotated[
        Amount | None,
        Ask(
            Text("Drainage", "배수량"),
            "m³/day",
            Text("Needed with an effluent or a public plant.", "방류수질이나 공공처리시설을 입력할 때 필요합니다."),
        ),
    ] = None
    removal: Annotated[Removal | None, REMOVAL] = None


class Tip(Schema):
    leachate_m3d: Annotated[Amount, Ask(Text("Leachate generated", "침출수발생량"), "m³/day")]
    discharged_m3d: Annotated[Amount | None, _DISCHARGED] = None
    strength_mg_l: Annotated[Strength, Ask(Text("Raw strength", "원수 농도"))]
    limit_mg_l: Annotated[
        Strength | None,
        Ask(
            Text("Leachate standard", "침출수 배출허용기준"),
            help=Text("From the landfill's permit.", "매립시설의 허가 내용에 따라 입력합니다."),
        ),
    ] = None


_OUTLET = Ask(Text("Treatment", "처리 방법"))


class Livestock(Herd, BaseSource):
    kind: Annotated[Literal["livestock"], _KIND]
    treatment: Annotated[Outlet | Name, _OUTLET]


class Industry(Works, BaseSource):
    kind: Annotated[Literal["industry"], _KIND]
    treatment: Annotated[Outlet | Name, _OUTLET]


class Aquaculture(Ponds, BaseSource):
    kind: Annotated[Literal["aquaculture"], _KIND]
    treatment: Annotated[Outlet | Name, _OUTLET]


class Landfill(Tip, BaseSource):
    kind: Annotated[Literal["landfill"], _KIND]
    treatment: Annotated[Outlet | Name, _OUTLET]


Sewage = Household | Business
Operation = Livestock | Industry | Aquaculture | Landfill
Source = Annotated[Sewage | Operation, Field(discriminator="kind")]
SOURCE_MODELS = (Household, Business, Livestock, Industry, Aquaculture, Landfill)


Shared = Mapping[str, SharedTreatment]
"""A stage's treatments, by id."""


def treatment_of(source: Source, shared: Shared | None = None) -> Treatment | Outlet | None:
    """Return the source's own or shared treatment. Return None if it has none or names an unknown one."""
    if isinstance(source, Business) and source.no_sewage:
        return None
    if not isinstance(source.treatment, str):
        return source.treatment
    if (named := (shared or {}).get(source.treatment)) is None:
        return None
    return named.for_sewage() if isinstance(source, Sewage) else named.for_operation()


def outlet_of(source: Operation, shared: Shared | None = None) -> Outlet:
    """For a source that `source_findings` has passed."""
    outlet = treatment_of(source, shared)
    assert isinstance(outlet, Outlet)
    return outlet


def plant_of(source: Source, shared: Shared | None = None) -> Plant | None:
    """Return the public plant that the source uses, if any."""
    treatment = treatment_of(source, shared)
    return plant_used(treatment) if treatment else None
