"""Vegetated filter strips (식생여과대): an even grassed slope that runoff crosses as a sheet."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from core.calc.findings import error, errors_in
from core.calc.references import GUIDELINE_2010
from core.calc.schema import Amount, Ask, Positive
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import M2_PER_HA, FacilityType, Inflow, Setting
from facilities.calc.drawing import INK, LEFT, RIGHT, TOP, Drawing
from facilities.calc.hydrology.manning import Bed
from facilities.calc.section import named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _grassed as grassed

_CLAUSE = GUIDELINE_2010.at("§3.4.마")
_BERM_NEEDS_VOLUME = Text(
    "A berm is sized for a volume. Give a design rain in mm, or clear the berm.",
    "소단은 용량으로 설계합니다. 설계강우량(mm)을 입력하거나 소단 높이를 지우세요.",
)


class FilterStripDesign(grassed.GrassedDesign):
    berm_height_m: Annotated[
        Positive | None, Ask(Text("Berm height", "소단 높이"), "m", Text("Empty: no berm.", "소단이 없으면 비웁니다."))
    ] = None
    impervious_approach_m: Annotated[
        Amount | None, Ask(Text("Flow path over impervious ground above it", "집수구역 흐름길이(불투수면)"), "m")
    ] = None
    pervious_approach_m: Annotated[
        Amount | None, Ask(Text("Flow path over pervious ground above it", "집수구역 흐름길이(투수면)"), "m")
    ] = None
    width_m: Annotated[
        Positive | None,
        Ask(
            Text("Built width, across the flow", "설치 폭(흐름 직각 방향)"),
            "m",
            Text("Empty: the least width is assumed.", "비우면 최소 바닥폭으로 설치하는 것으로 봅니다."),
        ),
    ] = None
    length_m: Annotated[Amount | None, Ask(Text("Built length, along the flow", "설치 길이(흐름 방향)"), "m")] = None


def _behind_berm(height_m: float, width_m: float, built_m: float | None, inflow: Inflow, sheet: Sheet) -> float | None:
    """The length that the berm needs, and what the built length holds."""
    sheet.does_not_apply("stay")
    sheet.check("berm_height", height_m, "berm_height_m")
    if inflow.basis == "intensity":
        sheet.findings.append(error("wrong_basis", "design.berm_height_m", _BERM_NEEDS_VOLUME))
        return None
    length_m = 0.0
    if width_m:
        label, length_m = (
            Text("Length behind the berm", "소단 저류에 필요한 길이"),
            2 * inflow.demand / (width_m * height_m),
        )
        sheet.add(
            worked(label, "Lc = 2 × WQv / (W × h)", length_m, "m", _CLAUSE, WQv=inflow.demand, W=width_m, h=height_m),
            "berm_length_m",
        )
    grassed.required_length(length_m, sheet)
    if built_m is None:
        return None
    label, held_m3 = Text("Capacity as built", "설치 처리용량"), built_m * width_m * height_m / 2
    return sheet.add(
        worked(label, "V = Lb × W × h / 2", held_m3, "m³", _CLAUSE, Lb=built_m, W=width_m, h=height_m), "capacity_m3"
    )


class FilterStrip(FacilityType[FilterStripDesign]):
    design = FilterStripDesign
    built_size = "width_m"
    bases = ("depth", "intensity")
    purpose = Text(
        "An even slope of dense grass beside a road or car park, which filters runoff that crosses it as a thin sheet. "
        "It needs a spreader along its top. A permeable berm at its foot holds the water longer.",
        "도로나 주차장 옆의 고른 잔디 비탈로, 빗물이 얇게 퍼져 흐르는 동안 걸러집니다. "
        "위쪽에 유량분배장치가 있어야 하며, 아래쪽에 투수성 소단을 두면 물이 더 오래 머뭅니다.",
    )
    upkeep = grassed.UPKEEP
    sample: ClassVar[dict[str, Any]] = {
        "analysis": {"method": "rational", "concentration_min": 10},
        "roughness": 0.2,
        "slope": 0.03,
        "impervious_approach_m": 20,
        "pervious_approach_m": 0,
        "width_m": 6,
        "length_m": 45,
    }

    def size(self, design: FilterStripDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        bed, flow_m3s = Bed(design.roughness, design.slope, _CLAUSE), grassed.design_flow(design, inflow, sheet)
        if errors_in(sheet.findings):
            return None
        allowed_m = sheet.add(sheet.rules.constants["sheet_depth_m"].step("y"))
        least_m = grassed.least_width(bed, flow_m3s, allowed_m, sheet)
        width_m = design.width_m or least_m
        depth_m, velocity_m_s = grassed.flow_over(bed, flow_m3s, width_m, sheet)

        sheet.check("catchment_area", inflow.area_m2 / M2_PER_HA)
        sheet.check("slope", 100 * design.slope, "slope")
        sheet.check("flow_depth", 1000 * depth_m, "width_m")
        sheet.check("velocity", velocity_m_s, "slope")
        sheet.check_entered(
            design,
            length="length_m",
            impervious_approach="impervious_approach_m",
            pervious_approach="pervious_approach_m",
        )
        # Behind a berm the length is the built size and the width a part. With no berm it is the other way round.
        stay_m, deepest_m = (None, allowed_m) if design.berm_height_m else (design.length_m, None)
        built = design.width_m is not None
        grassed.add_flow_parts(
            bed, width_m, width_built=built, stay_m=stay_m, deepest_m=deepest_m, inflow=inflow, sheet=sheet
        )
        if design.berm_height_m:
            return _behind_berm(design.berm_height_m, width_m, design.length_m, inflow, sheet)
        sheet.does_not_apply("berm_height")
        grassed.required_length(grassed.length_for_stay(velocity_m_s, design.length_m, sheet, _CLAUSE), sheet)
        if design.length_m is None:
            grassed.length_for_credit(inflow, sheet)
        return grassed.capacity_of_width(design.width_m, inflow, sheet, _CLAUSE)

    def stores(self, design: FilterStripDesign | None) -> bool:
        return bool(design and design.berm_height_m)

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return {**super().first_design(setting), "analysis": dict(self.sample["analysis"])}

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return grassed.bed_area_m2(sizing)

    def section(self, design: FilterStripDesign, sizing: Mapping[str, float]) -> Text:
        width = named(Text("Width across the flow", "폭(흐름 직각 방향)"), design.width_m or sizing.get("min_width_m"))
        drawing = Drawing(
            Text("Filter strip, along the flow", "식생여과대 종단면"), [width, *grassed.flow_notes(design, sizing)]
        )
        head, foot, top = LEFT - 6, RIGHT - 50, TOP + 34
        low = top + min(30 + 900 * design.slope, 90)
        drawing.polygon(
            [(12, top), (head, top), (foot, low), (RIGHT, low), (RIGHT, low + 36), (12, low + 36)], "ground"
        )
        drawing.box(12, top, head - 22, top + 10, "paving")
        drawing.box(head - 22, top, head, top + 24, "gravel", outlined=True)
        drawing.polygon([(head, top - 6), (foot, low - 6), (foot, low), (head, top)], "pool")
        if design.berm_height_m:
            crest = low - 24
            meets = foot - (foot - head) * 24 / (low - top)
            drawing.polygon([(meets, crest), (foot + 16, crest), (foot, low)], "water")
            drawing.water_level(meets, foot + 16, crest)
            drawing.polygon(
                [(foot, low), (foot + 16, crest), (foot + 28, crest), (foot + 44, low)], "gravel", outlined=True
            )
            drawing.callout(foot + 24, low - 10, named(Text("Permeable berm", "투수성 소단"), design.berm_height_m))
        drawing.plants((head, top), (foot, low), 13)
        drawing.line((head, top), (foot, low), (RIGHT, low))
        drawing.arrow((20, top - 10), (head - 14, top - 10))
        depth_m = sizing.get("flow_depth_m")
        sheet_flow = Text("Sheet flow", "표면박류")
        drawing.callout(
            head + 0.1 * (foot - head),
            top + 0.1 * (low - top) - 4,
            named(sheet_flow, None if depth_m is None else 1000 * depth_m, "mm") or sheet_flow,
        )
        length_m = sizing.get("required_length_m") if design.length_m is None else design.length_m
        drawing.span(head, foot, named(Text("Length", "길이"), length_m))
        drawing.line((head - 11, top + 6), (head - 11, top - 26), colour=INK, width=0.6)
        drawing.callout(head - 11, top - 26, Text("Flow spreader", "유량분배장치"))
        return drawing.render()


TYPE = FilterStrip()
