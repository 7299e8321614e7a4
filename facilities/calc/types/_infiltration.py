"""What the types that let water into the ground share."""

from collections.abc import Mapping
from typing import Annotated, Any, Protocol

from core.calc.references import Clause
from core.calc.schema import Amount, Ask, Positive, Ratio
from core.calc.text import Text, Words, join
from core.calc.worksheet import Step, worked
from facilities.calc.base import M2_PER_HA, Design, Inflow, Setting
from facilities.calc.section import Ground, named
from facilities.calc.sheet import Sheet
from facilities.calc.types._bays import size_bay

SoilRate = Annotated[Positive, Ask(Text("Soil infiltration rate", "하부 토양 침투율"), "mm/h")]
Clearance = Annotated[Amount | None, Ask(Text("Height above groundwater or rock", "지하수위·기반암 이격거리"), "m")]
GravelDepth = Annotated[Amount, Ask(Text("Gravel depth", "자갈층 두께"), "m")]
GravelPorosity = Annotated[
    Ratio | None, Ask(Text("Gravel porosity", "자갈층 공극률"), "0~1", default="gravel_porosity")
]
FillTime = Annotated[Amount | None, Ask(Text("Filling time", "충진시간"), "h", default="fill_time_h")]
BuiltArea = Annotated[
    Amount | None,
    Ask(
        Text("Built area", "설치 면적"),
        "m²",
        Text("Empty: the required area is assumed.", "비우면 소요 면적만큼 설치하는 것으로 봅니다."),
    ),
]
Forebay = Annotated[Amount | None, Ask(Text("Forebay volume", "침강지 용량"), "m³")]
StoneSize = Annotated[Positive | None, Ask(Text("Stone size", "쇄석 입경"), "mm")]
SandDepth = Annotated[Amount | None, Ask(Text("Sand layer", "모래층 두께"), "m")]

HELD_DEPTH = Text("Water held per unit of area", "단위면적당 처리깊이")
DRAIN_TIME = Text("Drain time", "배수시간")
GRAVEL = Text("Gravel", "자갈층")
WIDTH = Text("Width", "폭")
_LENGTH = Text("Required length", "소요 길이")


class OnSoil(Protocol):
    @property
    def infiltration_mm_h(self) -> float: ...

    @property
    def groundwater_clearance_m(self) -> float | None: ...


def gravel(design: Design, depth_m: float, sheet: Sheet) -> tuple[float, float]:
    return sheet.entered_or_default(design, "gravel_porosity", "ng"), depth_m


def held_depth(
    layers: Mapping[str, tuple[float, float]], rate_mm_h: float, design: Design, sheet: Sheet, clause: Clause
) -> float:
    """What the pores hold, and what soaks away while they fill. `layers` are (porosity, depth) by subscript."""
    fill_h = sheet.entered_or_default(design, "fill_time_h", "t")
    inputs = {name + mark: value for mark, layer in layers.items() for name, value in zip("nd", layer, strict=True)}
    return sheet.add(
        Step(
            label=HELD_DEPTH,
            symbol="D",
            formula=" + ".join([*(f"n{mark} × d{mark}" for mark in layers), "10^-3 × K × t"]),
            inputs={**inputs, "K": rate_mm_h, "t": fill_h},
            value=sum(porosity * depth_m for porosity, depth_m in layers.values()) + 1e-3 * rate_mm_h * fill_h,
            unit="m",
            clause=clause,
        )
    )


def check_ground(design: OnSoil, drain_h: float, drain_field: str, sheet: Sheet) -> None:
    sheet.check("soil_rate", design.infiltration_mm_h, "infiltration_mm_h")
    sheet.check("groundwater_clearance", design.groundwater_clearance_m, "groundwater_clearance_m")
    sheet.check("drain_time", drain_h, drain_field)


def check_pretreated(forebay_m3: float | None, drain_h: float, drain_field: str, inflow: Inflow, sheet: Sheet) -> None:
    """What trenches and basins share: a forebay, a greatest catchment and a longest drain time."""
    size_bay("forebay", Text("Required forebay", "소요 침강지 용량"), forebay_m3, inflow, sheet, "Vf")
    sheet.check("longest_drain_time", drain_h, drain_field)
    for name in ("catchment_area", "best_catchment_area"):
        sheet.check(name, inflow.area_m2 / M2_PER_HA)


def area_in_use(built_m2: float | None, sizing: Mapping[str, float]) -> float:
    """The built area, or else the required one."""
    return sizing.get("required_area_m2", 0.0) if built_m2 is None else built_m2


def size_by_area(held_m: float, built_m2: float | None, inflow: Inflow, sheet: Sheet, clause: Clause) -> float | None:
    """For a facility that treats `held_m` of water on each m²: the area needed, and what the built area holds."""
    sheet.add(
        worked(
            Text("Required area", "소요 면적"),
            "Af = WQv / D",
            inflow.demand / held_m,
            "m²",
            clause,
            WQv=inflow.demand,
            D=held_m,
        ),
        "required_area_m2",
    )
    if built_m2 is None:
        return None
    return sheet.add(
        worked(
            Text("Capacity as built", "설치 처리용량"),
            "V = Ab × D",
            built_m2 * held_m,
            "m³",
            clause,
            Ab=built_m2,
            D=held_m,
        ),
        "capacity_m3",
    )


def add_length(width_m: float | None, sheet: Sheet, clause: Clause) -> None:
    """The required area as a length, where the width is given."""
    if width_m:
        required_m2 = sheet.sizing["required_area_m2"]
        step = worked(_LENGTH, "Lf = Af / W", required_m2 / width_m, "m", clause, Af=required_m2, W=width_m)
        sheet.add(step, "required_length_m")


def on_site(design: dict[str, Any], setting: Setting, *depths: str) -> dict[str, Any]:
    """With the site's soil, and its groundwater counted from a floor that lies as deep as these fields together."""
    known = {} if setting.soil_mm_h is None else {"infiltration_mm_h": setting.soil_mm_h}
    return design | known | clearance(setting, sum(design[field] for field in depths))


def clearance(setting: Setting, floor_m: float) -> dict[str, float]:
    depth_m = setting.groundwater_depth_m
    return {} if depth_m is None else {"groundwater_clearance_m": round(max(depth_m - floor_m, 0.0), 6)}


def ground(design: OnSoil) -> Ground:
    return Ground(
        named(Text("Native soil", "원지반"), design.infiltration_mm_h, "mm/h"), design.groundwater_clearance_m
    )


def size_note(built_m2: float | None, sizing: Mapping[str, float], *more: Words) -> Text:
    """The line under a section."""
    return join(
        " · ",
        [
            named(Text("Required area", "소요 면적"), sizing.get("required_area_m2"), "m²"),
            named(_LENGTH, sizing.get("required_length_m")),
            named(Text("Built area", "설치 면적"), built_m2, "m²"),
            named(DRAIN_TIME, sizing.get("drain_time_h"), "h"),
            *more,
        ],
    )


def forebay_note(forebay_m3: float | None, sizing: Mapping[str, float]) -> Text:
    required = named(Text("Required forebay", "소요 침강지 용량"), sizing.get("required_forebay_m3"), "m³")
    return join(" · ", [required, named(Text("Built forebay", "설치 침강지 용량"), forebay_m3, "m³")])
