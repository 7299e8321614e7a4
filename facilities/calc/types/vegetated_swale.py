"""Vegetated swales (식생수로): grassed channels in which runoff flows shallow and slow."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from core.calc.findings import error, errors_in
from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask, Positive
from core.calc.text import Text, join
from core.calc.worksheet import given, worked
from facilities.calc.base import FacilityType, Inflow, Setting
from facilities.calc.hydrology.manning import Bed
from facilities.calc.hydrology.rational import rational_flow
from facilities.calc.section import Layer, channel, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _grassed as grassed
from facilities.calc.types._fields import note_unused, require
from facilities.calc.upkeep import task

_CLAUSE = GUIDELINE_2010.at("§3.4.라")
_KINDS = {
    "grass": Text("Grass swale", "초지수로"),
    "dry": Text("Dry swale", "건식 식생수로"),
    "wet": Text("Wet swale", "습식 식생수로"),
}
_FLOOD = Text("Flow of a large storm", "대규모 강우 유량")
_FREEBOARD = Text("Freeboard", "여유고")


class VegetatedSwaleDesign(grassed.GrassedDesign):
    kind: Annotated[Literal["grass", "dry", "wet"], Ask(Text("Kind", "수로 종류"), choices=_KINDS)] = "grass"
    check_dams: Annotated[bool, Ask(Text("With check dams", "체크댐 설치"))] = False
    flow_depth_m: Annotated[
        Positive | None, Ask(Text("Allowed depth of the design flow", "허용수심"), "m", default="flow_depth_m")
    ] = None
    side_slope: Annotated[
        Amount | None,
        Ask(Text("Side slope", "측면경사"), help=Text("Horizontal to 1 vertical.", "수직 1에 대한 수평 거리.")),
    ] = None
    flood_flow_m3s: Annotated[Amount | None, Ask(_FLOOD, "m³/s")] = None
    flood_intensity_mm_h: Annotated[
        Amount | None,
        Ask(
            Text("Intensity of a large storm", "대규모 강우의 강우강도"),
            "mm/h",
            Text(
                "In place of its flow, which the rational method then gives.",
                "유량 대신 입력하면 합리식으로 산정합니다.",
            ),
        ),
    ] = None
    drain_time_h: Annotated[
        Amount | None, Ask(Text("Drain time", "배수시간"), "h", Text("For a dry swale.", "건식 식생수로에 입력합니다."))
    ] = None
    width_m: Annotated[
        Positive | None,
        Ask(
            Text("Built bottom width", "설치 바닥폭"),
            "m",
            Text("Empty: the least width is assumed.", "비우면 최소 바닥폭으로 설치하는 것으로 봅니다."),
        ),
    ] = None
    length_m: Annotated[Amount | None, Ask(Text("Built length", "설치 길이"), "m")] = None
    depth_m: Annotated[Positive | None, Ask(Text("Built channel depth", "설치 수로 깊이"), "m")] = None


def _flood_flow(design: VegetatedSwaleDesign, inflow: Inflow, sheet: Sheet) -> float | None:
    if design.flood_intensity_mm_h is None:
        return None if design.flood_flow_m3s is None else sheet.add(given(_FLOOD, "Qf", design.flood_flow_m3s, "m³/s"))
    if design.flood_flow_m3s is not None:
        message = Text(
            "Give the large storm's flow or its intensity, not both.",
            "대규모 강우의 유량과 강우강도 중 하나만 입력하세요.",
        )
        sheet.findings.append(error("conflicting_fields", "design.flood_intensity_mm_h", message))
    coefficient = grassed.mean_runoff_coefficient(inflow)
    return sheet.add(rational_flow(coefficient, design.flood_intensity_mm_h, inflow.area_m2, OWN_METHOD.at(), "Qf"))


def _size_for_flood(design: VegetatedSwaleDesign, bed: Bed, width_m: float, inflow: Inflow, sheet: Sheet) -> None:
    flood_m3s = _flood_flow(design, inflow, sheet)
    if flood_m3s is None:
        return
    side_slope = require(design, "side_slope", sheet)
    if not width_m or errors_in(sheet.findings):
        return
    label = Text("Depth in the large storm, found by trial", "대규모 강우 시 수심(시산)")
    flood_m = sheet.add(
        given(label, "yf", bed.trapezoid_depth_m(flood_m3s, width_m, side_slope), "m", _CLAUSE), "flood_depth_m"
    )
    sheet.add(bed.trapezoid_flow(flood_m, width_m, side_slope))
    label, least_m = Text("Required channel depth", "소요 수로 깊이"), sheet.rules.limits["freeboard"].min or 0.0
    sheet.add(worked(label, "H = yf + f", flood_m + least_m, "m", _CLAUSE, yf=flood_m, f=least_m), "required_depth_m")
    if design.depth_m is not None:
        for limit in ("freeboard", "usual_freeboard"):
            sheet.check(limit, design.depth_m - flood_m, "depth_m")


def _check_footprint(design: VegetatedSwaleDesign, width_m: float, inflow: Inflow, sheet: Sheet) -> None:
    limit, other = ("grass_area_share", "area_share") if design.kind == "grass" else ("area_share", "grass_area_share")
    sheet.does_not_apply(other)
    if design.length_m is None or design.depth_m is None or design.side_slope is None:
        return
    footprint_m2 = sheet.add(
        worked(
            Text("Area between the banks", "수로 점유 면적"),
            "As = (W + 2 × z × Hb) × Lb",
            (width_m + 2 * design.side_slope * design.depth_m) * design.length_m,
            "m²",
            OWN_METHOD.at(),
            W=width_m,
            z=design.side_slope,
            Hb=design.depth_m,
            Lb=design.length_m,
        ),
        "footprint_m2",
    )
    if impervious_m2 := inflow.area_m2 * (inflow.impervious_pct or 0.0) / 100:
        sheet.check(limit, 100 * footprint_m2 / impervious_m2, "length_m")


class VegetatedSwale(FacilityType[VegetatedSwaleDesign]):
    design = VegetatedSwaleDesign
    built_size = "width_m"
    bases = ("depth", "intensity")
    purpose = Text(
        "A grassed channel that filters runoff while it carries it, often ahead of another facility. "
        "Feed it at its head, not from the side, and line it where the runoff is heavily polluted.",
        "빗물을 흘려보내면서 식생으로 거르는 수로로, 다른 시설의 전처리로도 많이 씁니다. "
        "물은 옆이 아닌 수로 머리로 받고, 오염이 심한 유출수를 받을 때에는 차수막을 깝니다.",
    )
    upkeep = (
        *grassed.UPKEEP,
        task(
            "drains",
            "After rain, see that a dry swale empties in about a day, and in two at most.",
            "건식 수로는 비가 그친 뒤 하루쯤, 늦어도 이틀 안에 물이 빠지는지 봅니다.",
        ),
    )
    sample: ClassVar[dict[str, Any]] = {
        "analysis": {"method": "nrcs", "concentration_min": 10},
        "roughness": 0.2,
        "slope": 0.01,
        "side_slope": 3,
        "flood_intensity_mm_h": 100,
        "width_m": 1.2,
        "length_m": 60,
        "depth_m": 0.35,
    }

    def size(self, design: VegetatedSwaleDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        bed, flow_m3s = Bed(design.roughness, design.slope, _CLAUSE), grassed.design_flow(design, inflow, sheet)
        if errors_in(sheet.findings):
            return None
        allowed_m = sheet.entered_or_default(design, "flow_depth_m", "y")
        least_m = grassed.least_width(bed, flow_m3s, allowed_m, sheet)
        width_m = design.width_m or least_m
        depth_m, velocity_m_s = grassed.flow_over(bed, flow_m3s, width_m, sheet)
        grassed.required_length(grassed.length_for_stay(velocity_m_s, design.length_m, sheet, _CLAUSE), sheet)
        _size_for_flood(design, bed, width_m, inflow, sheet)
        _check_footprint(design, width_m, inflow, sheet)

        sheet.check("allowed_depth", allowed_m, "flow_depth_m")
        sheet.check("flow_depth", depth_m, "width_m")
        sheet.check("width", width_m, "width_m")
        sheet.check("velocity", velocity_m_s, "slope")
        sheet.does_not_apply("slope", "slope_with_check_dams")
        sheet.check("slope_with_check_dams" if design.check_dams else "slope", 100 * design.slope, "slope")
        sheet.check_entered(design, length="length_m", side_slope="side_slope")
        if design.kind == "dry":
            sheet.check_entered(design, drain_time="drain_time_h", usual_drain_time="drain_time_h")
        else:
            sheet.does_not_apply("drain_time", "usual_drain_time")
            note_unused(design, sheet, "drain_time_h")
        most_m = sheet.rules.limits["flow_depth"].max or allowed_m
        deepest_m, built = most_m if allowed_m > most_m else None, design.width_m is not None
        grassed.add_flow_parts(
            bed, width_m, width_built=built, stay_m=design.length_m, deepest_m=deepest_m, inflow=inflow, sheet=sheet
        )
        if design.length_m is None:
            grassed.length_for_credit(inflow, sheet)
        return grassed.capacity_of_width(design.width_m, inflow, sheet, _CLAUSE)

    def stores(self, design: VegetatedSwaleDesign | None) -> bool:
        return False

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return {**super().first_design(setting), "analysis": dict(self.sample["analysis"])}

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return grassed.bed_area_m2(sizing)

    def section(self, design: VegetatedSwaleDesign, sizing: Mapping[str, float]) -> Text:
        flow_m, flood_m = sizing.get("flow_depth_m"), sizing.get("flood_depth_m")
        water_m, depth_m = max(flow_m or 0.0, flood_m or 0.0), design.depth_m or sizing.get("required_depth_m")
        layers = [Layer(_FREEBOARD, None if depth_m is None else max(depth_m - water_m, 0.0), "air")]
        if flood_m is not None and flood_m > (flow_m or 0.0):
            layers.append(
                Layer(Text("Rise in a large storm", "대규모 강우 시 상승분"), flood_m - (flow_m or 0.0), "water")
            )
        layers.append(Layer(Text("Design flow", "수질처리유량 수심"), flow_m, "pool"))
        beds = {
            "grass": [],
            "dry": [Layer(Text("Draining soil bed", "배수 토양층"), None, "media")],
            "wet": [Layer(Text("Wet soil", "습윤 토양"), None, "soil")],
        }
        length_m = sizing.get("required_length_m") if design.length_m is None else design.length_m
        return channel(
            join(" ", [_KINDS[design.kind], Text("with check dams", "(체크댐 설치)") if design.check_dams else ""]),
            layers,
            bottom=named(Text("Bottom width", "바닥폭"), design.width_m or sizing.get("min_width_m")),
            side_slope=design.side_slope,
            lining=beds[design.kind],
            planted=True,
            notes=[named(Text("Length", "길이"), length_m), *grassed.flow_notes(design, sizing)],
        )


TYPE = VegetatedSwale()
