"""What a plan says about its earthworks."""

from typing import Annotated, Any, Literal

from pydantic import Field

from core.calc.schema import Amount, Ask, Line, Percent, Positive, Ratio, Schema
from core.calc.text import Text

COVERS = {
    "bare": Text("Bare ground", "나지·황폐지"),
    "bare_with_grass": Text("Bare ground with grass", "초지가 있는 나지"),
    "thin_forest": Text("Thin forest", "성긴 산림"),
    "forest": Text("Forest", "보통 산림"),
}
_METHODS = {"unit_rate": Text("Unit rate", "원단위법"), "rusle": Text("RUSLE", "RUSLE")}
_PERIODS = {"year": Text("A year", "연간"), "storm": Text("One storm", "단일 호우")}
_FOR_RUSLE = Text("For RUSLE.", "RUSLE에 사용합니다.")


class Plot(Schema):
    """A part of the catchment of the works with one cover and one slope."""

    name: Annotated[Line | None, Ask(Text("Name", "구역명"))] = None
    area_m2: Annotated[Amount, Ask(Text("Area", "면적"), "m²")]
    cover: Annotated[
        Literal["bare", "bare_with_grass", "thin_forest", "forest"] | None,
        Ask(Text("Cover", "지표 상태"), help=Text("For the unit rate.", "원단위법에 사용합니다."), choices=COVERS),
    ] = None
    rate_m3_ha_year: Annotated[
        Amount | None,
        Ask(
            Text("Unit rate", "토사유출 원단위"),
            "m³/ha/year",
            Text("Empty: the cover's rate in the rulebook.", "비우면 지표 상태별 기준값을 적용합니다."),
        ),
    ] = None
    erodibility: Annotated[Amount | None, Ask(Text("Erodibility K", "토양침식인자 K"), "t/ha/R", _FOR_RUSLE)] = None
    slope_factor: Annotated[Amount | None, Ask(Text("Slope factor LS", "지형인자 LS"), help=_FOR_RUSLE)] = None
    cover_factor: Annotated[Amount | None, Ask(Text("Cover factor C", "식생피복인자 C"), help=_FOR_RUSLE)] = None
    practice_factor: Annotated[Amount | None, Ask(Text("Practice factor P", "보전관리인자 P"), help=_FOR_RUSLE)] = None


class SedimentBasin(Schema):
    removal_pct: Annotated[Percent, Ask(Text("SS removal", "SS 제거효율"), "%")]
    in_series: Annotated[
        Annotated[int, Field(ge=1, le=10)] | None,
        Ask(
            Text("Basins in series", "직렬 설치 수"),
            help=Text(
                "Each has this size and removal. Empty: one.", "각각 같은 규모와 제거효율로 봅니다. 비우면 1개소입니다."
            ),
        ),
    ] = None
    surface_loading_m3_m2_day: Annotated[
        Positive | None,
        Ask(
            Text("Surface loading", "표면부하율"),
            "m³/m²/day",
            Text("Empty: the settling velocity of the grain below.", "비우면 아래 입경의 침강속도로 산정합니다."),
        ),
    ] = None
    margin_pct: Annotated[Amount | None, Ask(Text("Margin on the surface", "수면적 여유율"), "%")] = None
    settling_depth_m: Annotated[
        Positive,
        Ask(Text("Settling depth", "유효수심"), "m", Text("The water above the sediment.", "퇴사부 위의 수심입니다.")),
    ]
    grain_mm: Annotated[Positive | None, Ask(Text("Grain to settle", "침전 대상 입경"), "mm", default="grain_mm")] = (
        None
    )
    grain_specific_gravity: Annotated[
        Annotated[float, Field(gt=1, le=25)] | None,
        Ask(Text("Specific gravity of the grains", "토립자 비중"), default="grain_specific_gravity"),
    ] = None
    viscosity_mm2_s: Annotated[
        Positive | None, Ask(Text("Kinematic viscosity", "물의 동점성계수"), "mm²/s", default="viscosity_mm2_s")
    ] = None
    periods_stored: Annotated[
        Positive | None,
        Ask(
            Text("Time between clean-outs", "준설 주기"),
            help=Text(
                "In years for a year's loss (0.25 is every quarter), in storms for one storm's.",
                "연간 산정이면 연수(분기마다 준설하면 0.25), 단일 호우 산정이면 호우 횟수입니다.",
            ),
            default="periods_stored",
        ),
    ] = None
    area_m2: Annotated[Amount | None, Ask(Text("Built surface", "설치 수면적"), "m²")] = None
    volume_m3: Annotated[Amount | None, Ask(Text("Built volume", "설치 용량"), "m³")] = None


class Stream(Schema):
    flow_m3s: Annotated[Amount, Ask(Text("Flow", "하천 유량"), "m³/s")]
    ss_mg_l: Annotated[Amount, Ask(Text("SS upstream", "현황 SS"), "mg/L")]
    target_ss_mg_l: Annotated[Amount | None, Ask(Text("Target SS", "목표 SS"), "mg/L")] = None


class Sediment(Schema):
    method: Annotated[Literal["unit_rate", "rusle"], Ask(Text("Method", "산정 방법"), choices=_METHODS)]
    period: Annotated[
        Literal["year", "storm"],
        Ask(
            Text("Soil loss of", "산정 기간"),
            help=Text(
                "One storm gives the truer SS. It needs RUSLE with that storm's R.",
                "단일 호우로 산정해야 SS가 실제에 가깝습니다. RUSLE에 그 호우의 R을 입력합니다.",
            ),
            choices=_PERIODS,
        ),
    ] = "year"
    plots: Annotated[list[Plot], Field(max_length=200), Ask(Text("Catchment of the works", "공사 구역 유역"))] = []
    erosivity: Annotated[
        Amount | None,
        Ask(
            Text("Erosivity R", "강우침식인자 R"),
            help=Text(
                "For RUSLE: the year's or the storm's, in units that make R × K tonnes a hectare.",
                "RUSLE에 사용합니다. 연간 또는 단일 호우의 값을 R × K가 t/ha가 되는 단위로 입력합니다.",
            ),
        ),
    ] = None
    delivery_ratio: Annotated[Ratio | None, Ask(Text("Delivery ratio", "유사전달률"), "0~1", _FOR_RUSLE)] = None
    unit_weight_t_m3: Annotated[Positive, Ask(Text("Unit weight of the sediment", "토사 단위중량"), "t/m³")]
    runoff_coefficient: Annotated[Ratio | None, Ask(Text("Runoff coefficient C", "유출계수 C"), "0~1")] = None
    intensity_mm_h: Annotated[Amount | None, Ask(Text("Rain intensity", "강우강도"), "mm/h")] = None
    flow_m3s: Annotated[
        Amount | None,
        Ask(
            Text("Storm flow", "우수유출량"),
            "m³/s",
            Text("If worked out elsewhere, in place of the intensity.", "따로 산정했으면 강우강도 대신 입력합니다."),
        ),
    ] = None
    storm_rain_mm: Annotated[
        Amount | None,
        Ask(Text("Rain of the storm", "호우 총강우량"), "mm", Text("For one storm.", "단일 호우 산정에 사용합니다.")),
    ] = None
    days_per_year: Annotated[
        Annotated[float, Field(ge=1, le=366)] | None,
        Ask(Text("Days that a year's loss is spread over", "연간 토사유출 일수"), "days", default="days_per_year"),
    ] = None
    basin: Annotated[SedimentBasin | None, Ask(Text("Sediment basin", "침사지"))] = None
    stream: Annotated[Stream | None, Ask(Text("Receiving stream", "방류 하천"))] = None


SAMPLE: dict[str, Any] = {
    "method": "rusle",
    "period": "storm",
    "plots": [
        {
            "name": "절·성토 구역",
            "area_m2": 20_000,
            "erodibility": 0.03,
            "slope_factor": 1.5,
            "cover_factor": 0.8,
            "practice_factor": 0.5,
        }
    ],
    "erosivity": 600,
    "delivery_ratio": 0.4,
    "unit_weight_t_m3": 1.43,
    "runoff_coefficient": 0.6,
    "intensity_mm_h": 60,
    "storm_rain_mm": 150,
    "basin": {"removal_pct": 80, "settling_depth_m": 1.0, "area_m2": 60, "volume_m3": 90},
    "stream": {"flow_m3s": 8, "ss_mg_l": 12},
}
"""Made-up figures that show the form filled in. None is a default."""
