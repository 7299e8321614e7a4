"""Rain gardens (빗물정원): planted hollows, sized as flow-through planters are."""

from collections.abc import Mapping
from typing import Annotated

from core.calc.schema import Amount, Ask, Positive
from core.calc.text import Text
from facilities.calc.base import FacilityType, Inflow
from facilities.calc.section import Ground, bed
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.types import _planted as planted
from facilities.calc.upkeep import PLANTED, task


class RainGardenDesign(planted.FilterBedDesign):
    basement_distance_m: Annotated[
        Amount | None, Ask(Text("Nearest building with a basement", "지하층이 있는 건축물과의 거리"), "m")
    ] = None
    building_distance_m: Annotated[
        Amount | None, Ask(Text("Nearest building without a basement", "지하층이 없는 건축물과의 거리"), "m")
    ] = None
    length_to_width: Annotated[Positive | None, Ask(Text("Long side to short side", "장변과 단변의 비"))] = None
    at_house: Annotated[bool, Ask(Text("It is a house's garden", "주택에 설치하는 빗물정원"))] = False
    area_m2: infiltration.BuiltArea = None


class RainGarden(FacilityType[RainGardenDesign]):
    design = RainGardenDesign
    purpose = Text(
        "A shallow planted hollow close to where the runoff arises. Water stands in it for a while, "
        "and the soil and roots clean it as it sinks.",
        "빗물이 생기는 곳 가까이에 얕게 파고 식물을 심은 정원입니다. "
        "물이 잠시 고였다가 스며드는 동안 흙과 뿌리가 오염물질을 걸러 냅니다.",
    )
    upkeep = (
        *PLANTED,
        task(
            "establish",
            "Lead runoff past the garden until new plants have taken root.",
            "새로 심은 식물이 뿌리내릴 때까지는 빗물을 돌려 보냅니다.",
        ),
    )
    sample = {
        "ponding_depth_m": 0.15,
        "soil_depth_m": 0.5,
        "soil_porosity": 0.25,
        "soil_permeability_m_day": 0.6,
        "basement_distance_m": 10,
        "building_distance_m": 5,
        "length_to_width": 2,
    }

    def size(self, design: RainGardenDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        capacity_m3 = planted.size_filter_bed(design, design.area_m2, inflow, sheet)
        area_m2 = infiltration.area_in_use(design.area_m2, sheet.sizing)
        sheet.check_entered(
            design,
            basement_distance="basement_distance_m",
            building_distance="building_distance_m",
            ponding_depth="ponding_depth_m",
            length_to_width="length_to_width",
        )
        if inflow.area_m2:
            sheet.check("area_share", 100 * area_m2 / inflow.area_m2, "area_m2")
        if design.at_house:
            sheet.check("house_garden_area", area_m2, "area_m2")
        else:
            sheet.does_not_apply("house_garden_area")
        return capacity_m3

    def section(self, design: RainGardenDesign, sizing: Mapping[str, float]) -> Text:
        return bed(
            Text("Rain garden", "빗물정원"),
            planted.layers(design),
            ground=Ground(Text("Native soil", "원지반")),
            cover="plants",
            notes=[infiltration.size_note(design.area_m2, sizing)],
        )


TYPE = RainGarden()
