"""Infiltration trenches (침투도랑): a long pit filled with stone."""

from collections.abc import Mapping
from typing import Annotated, Any

from core.calc.references import GUIDELINE_2010
from core.calc.schema import Ask, Positive
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import Design, FacilityType, Inflow, Setting
from facilities.calc.section import Layer, bed, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _infiltration as infiltration
from facilities.calc.upkeep import CUT_BACK, EXTRA_INSPECTION, INFILTRATION, task

_CLAUSE = GUIDELINE_2010.at("§3.3.바")


class InfiltrationTrenchDesign(Design):
    depth_m: Annotated[Positive, Ask(Text("Depth", "도랑 깊이"), "m")]
    width_m: Annotated[Positive | None, Ask(Text("Width", "도랑 폭"), "m")] = None
    gravel_porosity: infiltration.GravelPorosity = None
    sand_depth_m: infiltration.SandDepth = None
    infiltration_mm_h: infiltration.SoilRate
    fill_time_h: infiltration.FillTime = None
    groundwater_clearance_m: infiltration.Clearance = None
    forebay_m3: infiltration.Forebay = None
    area_m2: infiltration.BuiltArea = None


class InfiltrationTrench(FacilityType[InfiltrationTrenchDesign]):
    design = InfiltrationTrenchDesign
    purpose = Text(
        "A long pit of stone that stores runoff until it soaks away. It fits along the edge of a site, "
        "and needs a forebay to keep silt out.",
        "길게 판 도랑에 자갈을 채워 빗물을 담아 두었다가 땅속으로 스며들게 합니다. "
        "부지 가장자리의 좁은 땅에 알맞으며, 토사를 막을 침강지가 필요합니다.",
    )
    upkeep = (
        *INFILTRATION,
        EXTRA_INSPECTION,
        task(
            "renew_top_layer",
            "When they clog, renew the top gravel and the filter fabric, and send the old to landfill.",
            "윗부분의 잔자갈과 필터섬유가 막히면 새로 깔고, 걷어 낸 것은 매립합니다.",
        ),
        CUT_BACK,
    )
    sample = {
        "depth_m": 1.5,
        "width_m": 1.5,
        "sand_depth_m": 0.15,
        "infiltration_mm_h": 25,
        "groundwater_clearance_m": 2,
        "forebay_m3": 8,
    }

    def size(self, design: InfiltrationTrenchDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        porosity, depth_m = infiltration.gravel(design, design.depth_m, sheet)
        rate_mm_h, allowed_h = design.infiltration_mm_h, sheet.rules.limits["drain_time"].max
        if porosity and allowed_h:
            sheet.add(
                worked(
                    Text("Greatest depth that drains in time", "최대 도랑 깊이"),
                    "dmax = 10^-3 × K × Tmax / ng",
                    1e-3 * rate_mm_h * allowed_h / porosity,
                    "m",
                    _CLAUSE,
                    K=rate_mm_h,
                    Tmax=allowed_h,
                    ng=porosity,
                ),
                "max_depth_m",
            )
        drain_h = sheet.add(
            worked(
                infiltration.DRAIN_TIME,
                "T = ng × dg / (10^-3 × K)",
                porosity * depth_m / (1e-3 * rate_mm_h),
                "h",
                _CLAUSE,
                ng=porosity,
                dg=depth_m,
                K=rate_mm_h,
            ),
            "drain_time_h",
        )
        held_m = infiltration.held_depth({"g": (porosity, depth_m)}, rate_mm_h, design, sheet, _CLAUSE)
        capacity_m3 = infiltration.size_by_area(held_m, design.area_m2, inflow, sheet, _CLAUSE)
        infiltration.add_length(design.width_m, sheet, _CLAUSE)
        infiltration.check_ground(design, drain_h, "depth_m", sheet)
        infiltration.check_pretreated(design.forebay_m3, drain_h, "depth_m", inflow, sheet)
        sheet.check_entered(
            design, depth="depth_m", depth_on_difficult_site="depth_m", width="width_m", sand_depth="sand_depth_m"
        )
        return capacity_m3

    def first_design(self, setting: Setting) -> dict[str, Any]:
        return infiltration.on_site(super().first_design(setting), setting, "depth_m")

    def section(self, design: InfiltrationTrenchDesign, sizing: Mapping[str, float]) -> Text:
        sand = [Layer(Text("Sand", "모래층"), design.sand_depth_m, "sand")] if design.sand_depth_m else []
        return bed(
            Text("Infiltration trench", "침투도랑"),
            [Layer(infiltration.GRAVEL, design.depth_m, "gravel"), *sand],
            width=named(infiltration.WIDTH, design.width_m),
            ground=infiltration.ground(design),
            notes=[
                infiltration.size_note(design.area_m2, sizing),
                infiltration.forebay_note(design.forebay_m3, sizing),
            ],
        )


TYPE = InfiltrationTrench()
