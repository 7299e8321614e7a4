"""A facility as a plan gives it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, SerializeAsAny, ValidationInfo, WithJsonSchema, field_validator

from core.calc.reading import one_of
from core.calc.schema import Amount, Ask, Line, Name, Percent, Schema
from core.calc.text import Text
from facilities.calc.base import Design
from facilities.calc.registry import TYPE_KEYS, facility_type
from loads.calc.basins import OtherBasin
from loads.calc.land import LandRow

TypeKey = Annotated[str, one_of(TYPE_KEYS, "unknown_type"), Ask(Text("Type", "시설 종류"))]
DesignRain = Annotated[Amount | None, Ask(Text("Design rain", "설계강우량"), "mm")]
DesignIntensity = Annotated[Amount | None, Ask(Text("Design intensity", "설계강우강도"), "mm/h")]
Imperviousness = Annotated[
    Percent | None,
    Ask(
        Text("Imperviousness", "불투수율"),
        "%",
        Text("Or give Rv. With neither, Rv is 1.", "또는 Rv를 입력합니다. 둘 다 비우면 Rv는 1입니다."),
    ),
]
# Not 0: a facility that nothing runs off to would hold any rain, and earn its full credit at any size.
RunoffCoefficient = Annotated[
    Annotated[float, Field(gt=0, le=1)] | None, Ask(Text("Runoff coefficient Rv", "체적유출계수 Rv"), "0~1")
]
_BY_TYPE = {"type": ["object", "null"], "title": "As `design_schema` of the type's entry in the catalogue has it"}
Dimensions = Annotated[SerializeAsAny[Design] | None, WithJsonSchema(_BY_TYPE), Ask(Text("Dimensions", "시설 제원"))]


class HasDesign(Schema):
    """For a model with a `type` and, after it, a `design`, which is read as that type's."""

    @classmethod
    def part_model(cls, name: str, raw: Mapping[str, Any]) -> Any:
        return facility_type(raw["type"]).design if name == "design" and raw.get("type") in TYPE_KEYS else None

    @field_validator("design", mode="before", check_fields=False)
    @classmethod
    def _read_as_its_type(cls, raw: Any, info: ValidationInfo) -> Any:
        model = cls.part_model("design", info.data)
        return model.model_validate(raw) if model and raw is not None else raw


class Facility(HasDesign):
    id: Annotated[Name, Ask(Text("ID", "관리번호"))]
    name: Annotated[Line | None, Ask(Text("Name", "명칭"))] = None
    type: TypeKey
    design_rain_mm: DesignRain = None
    design_intensity_mm_h: DesignIntensity = None
    impervious_pct: Imperviousness = None
    runoff_coefficient: RunoffCoefficient = None
    drains_to: Annotated[
        Name | None,
        Ask(Text("Drains to", "하류 연계 시설"), help=Text("Another facility's ID.", "다른 시설의 관리번호.")),
    ] = None
    basin: OtherBasin = None
    catchment: Annotated[list[LandRow], Ask(Text("Catchment", "집수구역"))] = []
    design: Dimensions = None
