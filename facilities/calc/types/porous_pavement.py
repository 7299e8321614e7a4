"""Porous pavement (투수성 포장) over a gravel bed."""

from collections.abc import Mapping
from typing import Annotated, Any

from core.calc.references import GUIDELINE_2010
from core.calc.schema import Amount, Ask, Ratio
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import Design, FacilityType, Inflow, Setting
from facilities.calc.section import Layer, bed
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.upkeep import INFILTRATION, task

_CLAUSE = GUIDELINE_2010.at("§3.3.라")


class PorousPavementDesign(Design):
    pavement_depth_m: Annotated[Amount, Ask(Text("Pavement depth", "포장층 두께"), "m")]
    pavement_porosity: Annotated[
        Ratio | None, Ask(Text("Pavement porosity", "포장층 공극률"), "0~1", default="pavement_porosity")
    ] = None
    gravel_depth_m: infiltration.GravelDepth
    gravel_porosity: infiltration.GravelPorosity = None
    stone_size_mm: infiltration.StoneSize = None
    infiltration_mm_h: infiltration.SoilRate
    fill_time_h: infiltration.FillTime = None
    groundwater_clearance_m: infiltration.Clearance = None
    area_m2: infiltration.BuiltArea = None


class PorousPavement(FacilityType[PorousPavementDesign]):
    design = PorousPavementDesign
    purpose = Text(
        "Paving that lets rain through to a gravel bed, from which it soaks into the ground. "
        "The surface stays in use as a car park, footpath or road.",
        "빗물이 포장을 통과해 자갈층에 머물다가 땅속으로 스며들게 합니다. "
        "표면은 주차장, 보도, 도로로 그대로 쓸 수 있습니다.",
    )
    upkeep = (
        *INFILTRATION,
        task(
            "surface",
            "Look for sunken, clogged or silted patches.",
            "꺼지거나 막히거나 흙이 쌓인 곳이 있는지 살핍니다.",
        ),
        task("sweep", "Sweep off whatever could seal the surface.", "표면을 덮어 물길을 막는 것들을 쓸어 냅니다."),
        task(
            "wash_pores",
            "Open clogged pores with a pressure washer or compressed air.",
            "막힌 공극은 고압 세척이나 압축공기로 뚫습니다.",
        ),
        task(
            "tend_grass",
            "Water and mow grassed paving, with few chemicals.",
            "잔디 포장은 물을 주고 깎되 비료와 농약은 아껴 씁니다.",
        ),
    )
    sample = {
        "pavement_depth_m": 0.1,
        "gravel_depth_m": 0.8,
        "stone_size_mm": 40,
        "infiltration_mm_h": 25,
        "groundwater_clearance_m": 2,
    }

    def size(self, design: PorousPavementDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        pavement_m, gravel_m, rate_mm_h = design.pavement_depth_m, design.gravel_depth_m, design.infiltration_mm_h
        layers = {
            "p": (sheet.entered_or_default(design, "pavement_porosity", "np"), pavement_m),
            "g": infiltration.gravel(design, gravel_m, sheet),
        }
        held_m = infiltration.held_depth(layers, rate_mm_h, design, sheet, _CLAUSE)
        drain_h = sheet.add(
            worked(
                infiltration.DRAIN_TIME,
                "T = (dp + dg) / (10^-3 × K)",
                (pavement_m + gravel_m) / (1e-3 * rate_mm_h),
                "h",
                _CLAUSE,
                dp=pavement_m,
                dg=gravel_m,
                K=rate_mm_h,
            ),
            "drain_time_h",
        )
        capacity_m3 = infiltration.size_by_area(held_m, design.area_m2, inflow, sheet, _CLAUSE)
        infiltration.check_ground(design, drain_h, "gravel_depth_m", sheet)
        sheet.check_entered(
            design, pavement_depth="pavement_depth_m", gravel_depth="gravel_depth_m", stone_size="stone_size_mm"
        )
        if inflow.area_m2 > infiltration.area_in_use(design.area_m2, sheet.sizing):
            sheet.check_entered(design, run_on_gravel_depth="gravel_depth_m")
        sheet.does_not_apply("run_on_gravel_depth")
        return capacity_m3

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return infiltration.on_site(super().first_design(setting), setting, "pavement_depth_m", "gravel_depth_m")

    def footprint_m2(self, sizing: Mapping[str, float]) -> float | None:
        return 0.0  # it is the paving

    def section(self, design: PorousPavementDesign, sizing: Mapping[str, float]) -> Text:
        return bed(
            Text("Porous pavement", "투수성 포장"),
            [
                Layer(Text("Porous paving", "투수성 포장층"), design.pavement_depth_m, "paving"),
                Layer(infiltration.GRAVEL, design.gravel_depth_m, "gravel"),
            ],
            ground=infiltration.ground(design),
            notes=[infiltration.size_note(design.area_m2, sizing)],
        )


TYPE = PorousPavement()
