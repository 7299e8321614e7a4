"""What the types with a bed of planting soil share."""

from typing import Annotated

from core.calc.references import GUIDELINE_2010
from core.calc.schema import Amount, Ask, Percent, Positive, Ratio
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import Design, Inflow
from facilities.calc.section import Layer
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.upkeep import task

Width = Annotated[Positive | None, Ask(Text("Width", "폭"), "m")]
DrainageGravel = Annotated[Amount | None, Ask(Text("Gravel depth", "자갈층 두께"), "m")]
FloorSlope = Annotated[Percent | None, Ask(Text("Floor slope", "바닥 경사"), "%")]

SOIL = Text("Planting soil", "식재토양층")
PONDING = Text("Ponding", "담수부")
WALLS_AND_PIPES = task(
    "walls_and_pipes",
    "Look for cracks in the walls, and clear the downspouts, kerb cuts and pipes.",
    "벽체에 균열이 없는지 살피고 홈통, 연석 개구부, 배관을 청소합니다.",
)

FILTER_CLAUSE = GUIDELINE_2010.at("§3.4.나")


class PlantedDesign(Design):
    ponding_depth_m: Annotated[
        Amount,
        Ask(
            Text("Ponding depth", "최대 담수심"),
            "m",
            Text("From the soil to the overflow.", "식재토양 상단에서 월류구까지의 높이."),
        ),
    ]
    soil_depth_m: Annotated[Positive, Ask(Text("Planting soil depth", "식재토양층 두께"), "m")]
    soil_porosity: Annotated[Ratio, Ask(Text("Planting soil porosity", "식재토양층 공극률"), "0~1")]


class FilterBedDesign(PlantedDesign):
    soil_permeability_m_day: Annotated[
        Positive, Ask(Text("Planting soil permeability", "식재토양층 투수계수"), "m/day")
    ]


def layers(design: PlantedDesign) -> list[Layer]:
    return [Layer(PONDING, design.ponding_depth_m, "water"), Layer(SOIL, design.soil_depth_m, "soil")]


def check_planter(design: PlantedDesign, sheet: Sheet) -> None:
    sheet.check_entered(
        design,
        ponding_depth="ponding_depth_m",
        soil_depth="soil_depth_m",
        gravel_depth="gravel_depth_m",
        width="width_m",
        floor_slope="floor_slope_pct",
    )


def size_filter_bed(design: FilterBedDesign, built_m2: float | None, inflow: Inflow, sheet: Sheet) -> float | None:
    """The bed must both pass the volume in the filtering time and hold it, so the lesser of the two depths rules."""
    soil_m, ponding_m, rate_m_day = design.soil_depth_m, design.ponding_depth_m, design.soil_permeability_m_day
    days = sheet.add(sheet.rules.constants["filter_time_days"].step("t"))
    bed = {"ds": soil_m, "hmax": ponding_m}
    passed_m = sheet.add(
        worked(
            Text("Water filtered per unit of area (Darcy)", "단위면적당 여과량(Darcy)"),
            "Df = k × (ds + hmax / 2) × t / ds",
            rate_m_day * (soil_m + ponding_m / 2) * days / soil_m,
            "m",
            FILTER_CLAUSE,
            k=rate_m_day,
            t=days,
            **bed,
        )
    )
    stored_m = sheet.add(
        worked(
            Text("Water stored per unit of area", "단위면적당 저류량"),
            "Ds = ns × ds + hmax",
            design.soil_porosity * soil_m + ponding_m,
            "m",
            FILTER_CLAUSE,
            ns=design.soil_porosity,
            **bed,
        )
    )
    held_m = sheet.add(
        worked(
            infiltration.HELD_DEPTH,
            "D = min(Df, Ds)",
            min(passed_m, stored_m),
            "m",
            FILTER_CLAUSE,
            Df=passed_m,
            Ds=stored_m,
        )
    )
    capacity_m3 = infiltration.size_by_area(held_m, built_m2, inflow, sheet, FILTER_CLAUSE)
    if area_m2 := infiltration.area_in_use(built_m2, sheet.sizing):
        drain_h = sheet.add(
            worked(
                infiltration.DRAIN_TIME,
                "T = 24 × t × WQv / (Df × Ab)",
                24 * days * inflow.demand / (passed_m * area_m2),
                "h",
                FILTER_CLAUSE,
                t=days,
                WQv=inflow.demand,
                Df=passed_m,
                Ab=area_m2,
            ),
            "drain_time_h",
        )
        sheet.check("drain_time", drain_h, "soil_permeability_m_day")
    return capacity_m3
