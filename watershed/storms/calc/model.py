"""A watershed as a file or a form gives it. Every table is flat, so that it can be pasted from a sheet."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from core.calc.schema import Amount, Ask, Name, Prose, Schema
from core.calc.text import Text
from loads.calc.rulebook import Rules

Key = Annotated[Name, Field(max_length=60)]
Size = Annotated[float, Field(ge=1e-3, le=1e9)]
Rate = Annotated[float, Field(ge=0, le=1e6)]
TargetPct = Annotated[float, Field(gt=0, le=100)]
_ID = Ask(Text("ID", "번호"))
_COST = Ask(Text("Cost", "비용"), help=Text("Any one currency.", "통화 단위는 하나로 통일합니다."))
_SLOPE = Ask(Text("Slope", "경사"), "%")

DEVICES = {
    "none": Text("None", "없음"),
    "pond": Text("Pond", "저류지"),
    "swale": Text("Swale", "식생수로"),
    "both": Text("Pond and swale", "저류지와 식생수로"),
}
OUTLETS = {
    "pipe": Text("Pipe: C Y H^x", "관: C Y H^x"),
    "weir": Text("Weir: C Y H^x", "위어: C Y H^x"),
    "power": Text("By volume: A V^B", "저류량식: A V^B"),
    "table": Text("Volume-flow table", "저류량-유량 표"),
}
KINDS = {
    "suspended": Text("Suspended solids", "부유물질"),
    "settleable": Text("Settleable solids", "침강성 고형물"),
    "other": Text("Other", "기타"),
}


@cache
def coefficients() -> Rules:
    return Rules.model_validate(tomllib.loads(Path(__file__).with_name("coefficients.toml").read_text("utf-8")))


class StormSubBasin(Schema):
    id: Annotated[Key, _ID]
    drains_to: Annotated[
        Key | None, Ask(Text("Drains to", "하류 소유역"), help=Text("Empty at the outlet.", "유역 출구는 비웁니다."))
    ] = None
    area_km2: Annotated[float, Field(ge=1e-6, le=1e5), Ask(Text("Area", "면적"), "km²")]
    stream_length_m: Annotated[Size, Ask(Text("Stream length", "유로연장"), "m")]
    slope_pct: Annotated[float, Field(ge=1e-3, le=200), _SLOPE]
    curve_number: Annotated[float, Field(ge=1, le=100), Ask(Text("Curve number", "유출곡선지수"))]
    pond: Annotated[
        Key | None,
        Ask(Text("Pond design", "저류지 형식"), help=Text("Empty: no room for one.", "비우면 설치할 수 없습니다.")),
    ] = None
    swale: Annotated[
        Key | None,
        Ask(Text("Swale design", "식생수로 형식"), help=Text("Empty: no room for one.", "비우면 설치할 수 없습니다.")),
    ] = None
    built: Annotated[
        Literal["none", "pond", "swale", "both"],
        Ask(
            Text("Built already", "기존 시설"),
            help=Text("A search keeps it, at no cost.", "탐색에서 비용 없이 그대로 둡니다."),
            choices=DEVICES,
        ),
    ] = "none"
    concentration_min: Annotated[
        Size | None,
        Ask(
            Text("Time of concentration", "도달시간"),
            "min",
            Text("Empty: by NRCS's lag.", "비우면 NRCS 공식을 씁니다."),
        ),
    ] = None
    muskingum_k_min: Annotated[
        Rate | None,
        Ask(
            Text("Muskingum K", "Muskingum K"),
            "min",
            Text("Empty: stream length over wave speed.", "비우면 유로연장을 홍수파 속도로 나눕니다."),
        ),
    ] = None
    muskingum_x: Annotated[
        Annotated[float, Field(ge=0, le=0.45)] | None, Ask(Text("Muskingum X", "Muskingum X"), default="muskingum_x")
    ] = None
    buildup_factor: Annotated[Rate, Ask(Text("Factor on build-up", "축적률 배수"))] = 1


class StormBlock(Schema):
    storm: Annotated[Key, Ask(Text("Storm", "호우"))]
    minutes: Annotated[Size, Ask(Text("Length", "지속시간"), "min")]
    rain_mm: Annotated[float, Field(ge=0, le=5000), Ask(Text("Rain", "강우량"), "mm")]


class StormRain(Schema):
    pattern: Annotated[Key, Ask(Text("Pattern", "강우 분포"))]
    sub_basin: Annotated[
        Key | None, Ask(Text("Sub-basin", "소유역"), help=Text("Empty: all the others.", "비우면 나머지 모든 소유역."))
    ] = None
    storm: Annotated[Key, Ask(Text("Storm", "호우"))]
    factor: Annotated[float, Field(ge=0, le=100), Ask(Text("Factor on its rain", "강우량 배수"))] = 1
    delay_min: Annotated[Rate, Ask(Text("Delay", "시작 지연"), "min")] = 0


class StormPollutant(Schema):
    id: Annotated[Key, Ask(Text("Name", "명칭"))]
    kind: Annotated[Literal["suspended", "settleable", "other"], Ask(Text("Kind", "구분"), choices=KINDS)] = "other"
    unit: Annotated[
        Literal["kg", "count"],
        Ask(Text("Unit", "단위"), choices={"kg": Text("kg", "kg"), "count": Text("Count", "개체수")}),
    ] = "kg"
    buildup_per_ha_day: Annotated[Amount, Ask(Text("Build-up per ha and day", "축적률(ha·일당)"))]
    left_per_ha: Annotated[Amount, Ask(Text("Left by the last storm, per ha", "이전 잔류량(ha당)"))] = 0
    settling_m_h: Annotated[Rate, Ask(Text("Settling velocity", "침강속도"), "m/h")] = 0
    per_kg_suspended: Annotated[Amount, Ask(Text("On a kg of suspended solids", "부유물질 1 kg당 부착량"))] = 0
    per_kg_settleable: Annotated[Amount, Ask(Text("On a kg of settleable solids", "침강성 고형물 1 kg당 부착량"))] = 0
    washoff_per_inch: Annotated[
        Rate | None, Ask(Text("Wash-off coefficient", "세척계수"), "1/in", default="washoff_per_inch")
    ] = None


class StormPond(Schema):
    """Its walls are upright. Head and volume count from the outlet, below which a permanent pool may lie."""

    id: Annotated[Key, _ID]
    cost: Annotated[Amount, _COST]
    area_m2: Annotated[Size, Ask(Text("Surface", "수면적"), "m²")]
    pool_depth_m: Annotated[Rate, Ask(Text("Permanent pool", "상시 수심"), "m")] = 0
    outlet: Annotated[Literal["pipe", "weir", "power", "table"], Ask(Text("Outlet", "유출구"), choices=OUTLETS)]
    coefficient: Annotated[
        Annotated[float, Field(gt=0, le=1e6)] | None,
        Ask(
            Text("C or A", "C 또는 A"),
            help=Text(
                "For m³/s. Empty: 0.6 √(2g) for a pipe, 1.7 for a weir.", "m³/s 기준. 비우면 관 0.6 √(2g), 위어 1.7."
            ),
        ),
    ] = None
    size: Annotated[
        Size | None,
        Ask(Text("Y", "Y"), help=Text("A pipe's m², or a weir's length in m.", "관 단면적(m²), 위어 길이(m).")),
    ] = None
    exponent: Annotated[
        Annotated[float, Field(ge=0.1, le=5)] | None,
        Ask(
            Text("x or B", "x 또는 B"), help=Text("Empty: 0.5 for a pipe, 1.5 for a weir.", "비우면 관 0.5, 위어 1.5.")
        ),
    ] = None
    full_depth_m: Annotated[
        Size | None,
        Ask(
            Text("Head when full", "만수 수두"),
            "m",
            Text("Above it, all that comes in spills.", "이 수두를 넘는 유입량은 모두 월류합니다."),
        ),
    ] = None


class StormRating(Schema):
    pond: Annotated[Key, Ask(Text("Pond design", "저류지 형식"))]
    volume_m3: Annotated[Amount, Ask(Text("Volume above the outlet", "유출구 위 저류량"), "m³")]
    flow_m3s: Annotated[Rate, Ask(Text("Outflow", "유출량"), "m³/s")]


class StormSwale(Schema):
    id: Annotated[Key, _ID]
    cost: Annotated[Amount, _COST]
    length_m: Annotated[Size, Ask(Text("Length", "길이"), "m")]
    width_m: Annotated[Size, Ask(Text("Bed width", "바닥폭"), "m")]
    side_slope: Annotated[float, Field(ge=0, le=100), Ask(Text("Side slope, across per 1 up", "측면 경사(수평:1)"))]
    slope_pct: Annotated[float, Field(ge=1e-3, le=100), _SLOPE]
    roughness: Annotated[float, Field(ge=1e-3, le=2), Ask(Text("Manning's n", "조도계수"))]
    infiltration_mm_h: Annotated[Rate, Ask(Text("Infiltration", "침투율"), "mm/h")] = 0


class StormModel(Schema):
    name: Annotated[Name, Ask(Text("Name", "명칭"))]
    step_min: Annotated[float, Field(ge=0.1, le=1440), Ask(Text("Time step", "계산 간격"), "min")] = 10
    duration_h: Annotated[float, Field(gt=0, le=10_000), Ask(Text("Time simulated", "모의 기간"), "h")] = 24
    dry_days: Annotated[float, Field(ge=0, le=10_000), Ask(Text("Dry days before", "선행 무강우 일수"))]
    wave_speed_m_s: Annotated[
        Size | None,
        Ask(
            Text("Speed of the flood wave", "홍수파 속도"),
            "m/s",
            Text("For reaches with no K of their own.", "K를 입력하지 않은 하도에 씁니다."),
        ),
    ] = None
    assumptions: Annotated[
        Prose | None,
        Ask(
            Text("What is assumed", "가정한 사항"),
            help=Text("Shown with every result.", "모든 결과에 함께 표시됩니다."),
            widget="prose",
        ),
    ] = None
    sub_basins: Annotated[list[StormSubBasin], Ask(Text("Sub-basins", "소유역"))]
    storms: Annotated[
        list[StormBlock],
        Ask(
            Text("Storms", "호우"),
            help=Text("A storm's rows follow one another in time.", "한 호우의 행은 시간 순서로 이어집니다."),
        ),
    ]
    rain: Annotated[
        list[StormRain],
        Ask(
            Text("Rain patterns", "강우 분포"),
            help=Text("Which storm falls on each sub-basin.", "소유역마다 어느 호우가 내리는지 정합니다."),
        ),
    ]
    pollutants: Annotated[list[StormPollutant], Ask(Text("Pollutants", "오염물질"))]
    ponds: Annotated[list[StormPond], Ask(Text("Pond designs", "저류지 형식"))] = []
    ratings: Annotated[
        list[StormRating],
        Ask(
            Text("Volume-flow tables", "저류량-유량 표"),
            help=Text("Beyond the last row, all that comes in spills.", "마지막 행을 넘는 유입량은 모두 월류합니다."),
        ),
    ] = []
    swales: Annotated[list[StormSwale], Ask(Text("Swale designs", "식생수로 형식"))] = []

    @property
    def patterns(self) -> list[str]:
        return list(dict.fromkeys(row.pattern for row in self.rain))

    @property
    def steps(self) -> int:
        return max(round(self.duration_h * 60 / self.step_min), 1)


class StormLayout(Schema):
    """The sub-basins that get a new device."""

    ponds: Annotated[list[Key], Ask(Text("Ponds", "저류지"))] = []
    swales: Annotated[list[Key], Ask(Text("Swales", "식생수로"))] = []


class StormCase(StormLayout):
    pattern: Annotated[Key | None, Ask(Text("Rain pattern", "강우 분포"))] = None
    at: Annotated[Key | None, Ask(Text("At the outlet of", "지점(소유역 출구)"))] = None


METHODS = {"scatter": Text("Scatter search", "산포탐색"), "exact": Text("Every layout", "전수 조사")}


class PlacementBrief(Schema):
    pollutant: Annotated[Key | None, Ask(Text("Pollutant", "대상 오염물질"))] = None
    """None: the first."""
    pattern: Annotated[
        Key | None,
        Ask(
            Text("Rain pattern", "강우 분포"),
            help=Text(
                "Empty: each, and then all at once.", "비우면 분포별로, 그리고 모든 분포를 함께 만족하도록 찾습니다."
            ),
        ),
    ] = None
    method: Annotated[Literal["scatter", "exact"], Ask(Text("Method", "방법"), choices=METHODS)] = "scatter"
    seed: Annotated[int, Field(ge=0, le=10**9), Ask(Text("Seed", "난수 시드"))] = 1
    time_limit_s: Annotated[float, Field(gt=0, le=900), Ask(Text("Time limit", "제한 시간"), "s")] = 300
    targets_pct: Annotated[list[TargetPct], Ask(Text("Removal targets", "목표 제거율"), "%")] = [50, 60, 70, 80, 90]


class PlacementProblem(PlacementBrief):
    watershed: Annotated[StormModel, Ask(Text("Watershed", "유역"))]
