"""Infiltration planters (침투화분): planting soil over gravel, open to the ground."""

from collections.abc import Mapping
from typing import Annotated, Any

from core.calc.references import GUIDELINE_2010
from core.calc.schema import Amount, Ask
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import FacilityType, Inflow, Setting
from facilities.calc.section import Layer, bed, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.types import _planted as planted
from facilities.calc.upkeep import DENSE_PLANTS, INFILTRATION, RENEW_MEDIA

_CLAUSE = GUIDELINE_2010.at("§3.3.마")


class InfiltrationPlanterDesign(planted.PlantedDesign):
    gravel_depth_m: infiltration.GravelDepth
    gravel_porosity: infiltration.GravelPorosity = None
    infiltration_mm_h: infiltration.SoilRate
    fill_time_h: infiltration.FillTime = None
    groundwater_clearance_m: infiltration.Clearance = None
    width_m: planted.Width = None
    wall_height_m: Annotated[Amount | None, Ask(Text("Wall above the soil", "식재토양 위 화분 높이"), "m")] = None
    floor_slope_pct: planted.FloorSlope = None
    area_m2: infiltration.BuiltArea = None


class InfiltrationPlanter(FacilityType[InfiltrationPlanterDesign]):
    design = InfiltrationPlanterDesign
    purpose = Text(
        "A planted bed with an open floor. Runoff from a roof or paving is filtered by its soil "
        "and soaks into the ground through the gravel below.",
        "바닥이 트인 화단입니다. 지붕이나 포장면의 빗물을 식재토양으로 거른 뒤 자갈층을 거쳐 땅속으로 보냅니다.",
    )
    upkeep = (*INFILTRATION, planted.WALLS_AND_PIPES, DENSE_PLANTS, RENEW_MEDIA)
    sample = {
        "ponding_depth_m": 0.15,
        "soil_depth_m": 0.5,
        "soil_porosity": 0.25,
        "gravel_depth_m": 0.3,
        "infiltration_mm_h": 25,
        "groundwater_clearance_m": 2,
        "width_m": 1.5,
        "wall_height_m": 0.3,
        "floor_slope_pct": 0,
    }

    def size(self, design: InfiltrationPlanterDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        layers = {
            "s": (design.soil_porosity, design.soil_depth_m),
            "g": infiltration.gravel(design, design.gravel_depth_m, sheet),
        }
        held_m = infiltration.held_depth(layers, design.infiltration_mm_h, design, sheet, _CLAUSE)
        soil_m, gravel_m, ponding_m = design.soil_depth_m, design.gravel_depth_m, design.ponding_depth_m
        drain_h = sheet.add(
            worked(
                infiltration.DRAIN_TIME,
                "T = (ds + dg + hmax / 2) / (10^-3 × K)",
                (soil_m + gravel_m + ponding_m / 2) / (1e-3 * design.infiltration_mm_h),
                "h",
                _CLAUSE,
                ds=soil_m,
                dg=gravel_m,
                hmax=ponding_m,
                K=design.infiltration_mm_h,
            ),
            "drain_time_h",
        )
        infiltration.check_ground(design, drain_h, "gravel_depth_m", sheet)
        planted.check_planter(design, sheet)
        sheet.check_entered(design, wall_height="wall_height_m")
        capacity_m3 = infiltration.size_by_area(held_m, design.area_m2, inflow, sheet, _CLAUSE)
        infiltration.add_length(design.width_m, sheet, _CLAUSE)
        return capacity_m3

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return infiltration.on_site(
            super().first_design(setting), setting, "ponding_depth_m", "soil_depth_m", "gravel_depth_m"
        )

    def section(self, design: InfiltrationPlanterDesign, sizing: Mapping[str, float]) -> Text:
        wall_m, ponding_m = design.wall_height_m, design.ponding_depth_m
        freeboard = (
            [Layer(Text("Freeboard", "여유고"), wall_m - ponding_m, "air")] if wall_m and wall_m > ponding_m else []
        )
        return bed(
            Text("Infiltration planter", "침투화분"),
            [*freeboard, *planted.layers(design), Layer(infiltration.GRAVEL, design.gravel_depth_m, "gravel")],
            width=named(infiltration.WIDTH, design.width_m),
            ground=infiltration.ground(design),
            walls=True,
            cover="plants",
            notes=[infiltration.size_note(design.area_m2, sizing)],
        )


TYPE = InfiltrationPlanter()
