"""Flow-through planters (통로화분): planting soil over gravel in a sealed box, with an underdrain."""

from collections.abc import Mapping

from core.calc.text import Text
from facilities.calc.base import FacilityType, Inflow
from facilities.calc.section import Layer, bed, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.types import _planted as planted
from facilities.calc.upkeep import DENSE_PLANTS, PLANTED, RENEW_MEDIA


class FlowThroughPlanterDesign(planted.FilterBedDesign):
    gravel_depth_m: planted.DrainageGravel = None
    width_m: planted.Width = None
    floor_slope_pct: planted.FloorSlope = None
    area_m2: infiltration.BuiltArea = None


class FlowThroughPlanter(FacilityType[FlowThroughPlanterDesign]):
    design = FlowThroughPlanterDesign
    purpose = Text(
        "A planted box with a sealed floor, which filters runoff and passes it on to the drain. "
        "It serves where water must not soak away: on tight soil, on a slope or against a building.",
        "바닥을 막은 화단으로, 빗물을 걸러 우수관으로 내보냅니다. "
        "물 빠짐이 나쁜 땅, 비탈, 건물 바로 옆처럼 침투시키기 어려운 곳에 씁니다.",
    )
    upkeep = (*PLANTED, planted.WALLS_AND_PIPES, DENSE_PLANTS, RENEW_MEDIA)
    sample = {
        "ponding_depth_m": 0.15,
        "soil_depth_m": 0.5,
        "soil_porosity": 0.25,
        "soil_permeability_m_day": 0.6,
        "gravel_depth_m": 0.3,
        "width_m": 1.5,
        "floor_slope_pct": 0,
    }

    def size(self, design: FlowThroughPlanterDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        planted.check_planter(design, sheet)
        capacity_m3 = planted.size_filter_bed(design, design.area_m2, inflow, sheet)
        infiltration.add_length(design.width_m, sheet, planted.FILTER_CLAUSE)
        return capacity_m3

    def section(self, design: FlowThroughPlanterDesign, sizing: Mapping[str, float]) -> Text:
        return bed(
            Text("Flow-through planter", "통로화분"),
            [*planted.layers(design), Layer(infiltration.GRAVEL, design.gravel_depth_m, "gravel")],
            width=named(infiltration.WIDTH, design.width_m),
            walls=True,
            cover="plants",
            underdrain=design.gravel_depth_m != 0,
            notes=[infiltration.size_note(design.area_m2, sizing)],
        )


TYPE = FlowThroughPlanter()
