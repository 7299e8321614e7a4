"""Infiltration basins (침투저류지): shallow open storage that empties through its floor."""

from collections.abc import Mapping
from typing import Annotated, Any

from core.calc.findings import note
from core.calc.numbers import figure
from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Ask, Positive
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from facilities.calc.base import Design, FacilityType, Inflow, Setting
from facilities.calc.section import Layer, channel
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.upkeep import CUT_BACK, EXTRA_INSPECTION, INFILTRATION, task

_CLAUSE = GUIDELINE_2010.at("§3.3.사")
_WATER_DEPTH = Text("Greatest water depth", "최대 저류수심")


class InfiltrationBasinDesign(Design):
    infiltration_mm_h: infiltration.SoilRate
    drain_time_h: Annotated[Positive | None, Ask(infiltration.DRAIN_TIME, "h", default="drain_time_h")] = None
    depth_m: Annotated[
        Positive | None,
        Ask(
            Text("Depth to the overflow", "월류부까지의 깊이"),
            "m",
            Text(
                "Empty: it is taken to be as deep as the water that soaks away in the drain time.",
                "비우면 배수시간 동안 침투되는 수심만큼 깊은 것으로 봅니다.",
            ),
        ),
    ] = None
    groundwater_clearance_m: infiltration.Clearance = None
    forebay_m3: infiltration.Forebay = None
    area_m2: infiltration.BuiltArea = None


class InfiltrationBasin(FacilityType[InfiltrationBasinDesign]):
    design = InfiltrationBasinDesign
    purpose = Text(
        "A shallow grassed basin that fills in a storm and empties through its floor. "
        "It serves a larger catchment than the other infiltration types, and needs open land and a forebay.",
        "비가 오면 물을 가두었다가 바닥으로 스며들게 하는 얕은 저류지입니다. "
        "다른 침투시설보다 넓은 집수구역을 맡을 수 있으며, 빈 땅과 침강지가 필요합니다.",
    )
    upkeep = (
        *INFILTRATION,
        EXTRA_INSPECTION,
        task(
            "rake_floor",
            "Rake a sealed floor, or dig it out and renew the soil.",
            "바닥이 막히면 긁어 주거나 흙을 파내고 새로 채웁니다.",
        ),
        task(
            "banks",
            "Mend the banks at once, and cover bare slopes.",
            "둑이 상하면 바로 고치고, 흙이 드러난 비탈은 덮어 보호합니다.",
        ),
        CUT_BACK,
        task("access", "Keep the way in clear, and fill its ruts.", "진입로의 장애물을 치우고 팬 곳을 메웁니다."),
    )
    sample = {"infiltration_mm_h": 25, "depth_m": 0.6, "groundwater_clearance_m": 2, "forebay_m3": 8}

    def size(self, design: InfiltrationBasinDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        drain_h = sheet.sizing["drain_time_h"] = sheet.entered_or_default(design, "drain_time_h", "T")
        depth_m = sheet.add(
            Step(
                label=_WATER_DEPTH,
                symbol="dmax" if design.depth_m else "D",
                formula="10^-3 × K × T",
                inputs={"K": design.infiltration_mm_h, "T": drain_h},
                value=1e-3 * design.infiltration_mm_h * drain_h,
                unit="m",
                clause=_CLAUSE,
            ),
            "max_depth_m",
        )
        if design.depth_m:
            depth_m, drain_h = _as_dug(design.depth_m, depth_m, design.infiltration_mm_h, sheet)
        elif design.area_m2:
            message = Text(
                "The credit takes the basin to be {depth} m deep. Enter its depth to confirm that.",
                "저류 깊이를 {depth} m로 보고 삭감량을 산정했습니다. 실제 깊이를 입력해 확인하세요.",
            )
            sheet.findings.append(note("depth_assumed", "design.depth_m", message, depth=figure(depth_m, 4)))
        capacity_m3 = infiltration.size_by_area(depth_m, design.area_m2, inflow, sheet, _CLAUSE)
        drain_field = "depth_m" if design.depth_m else "drain_time_h"
        infiltration.check_ground(design, drain_h, drain_field, sheet)
        infiltration.check_pretreated(design.forebay_m3, drain_h, drain_field, inflow, sheet)
        return capacity_m3

    def first_design(self, setting: Setting) -> dict[str, Any]:
        design = {**super().first_design(setting), "depth_m": self.sample["depth_m"]}
        return infiltration.on_site(design, setting, "depth_m")

    def section(self, design: InfiltrationBasinDesign, sizing: Mapping[str, float]) -> Text:
        return channel(
            Text("Infiltration basin", "침투저류지"),
            [Layer(_WATER_DEPTH, design.depth_m or sizing.get("max_depth_m"), "water")],
            ground=infiltration.ground(design),
            planted=True,
            notes=[
                infiltration.size_note(design.area_m2, sizing),
                infiltration.forebay_note(design.forebay_m3, sizing),
            ],
        )


def _as_dug(dug_m: float, soaks_m: float, rate_mm_h: float, sheet: Sheet) -> tuple[float, float]:
    """The depth credited and its drain time. On sand the guideline's formula alone would credit metres of water."""
    held = worked(
        infiltration.HELD_DEPTH, "D = min(d, dmax)", min(dug_m, soaks_m), "m", OWN_METHOD.at(), d=dug_m, dmax=soaks_m
    )
    drain = worked(
        Text("Drain time when full", "만수 시 배수시간"),
        "Td = d / (10^-3 × K)",
        dug_m / (1e-3 * rate_mm_h),
        "h",
        _CLAUSE,
        d=dug_m,
        K=rate_mm_h,
    )
    return sheet.add(held), sheet.add(drain, "drain_time_h")


TYPE = InfiltrationBasin()
