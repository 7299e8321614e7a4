"""What the devices that are bought by rated flow share."""

from collections.abc import Mapping
from typing import Annotated

from core.calc.references import KEI_2015
from core.calc.schema import Amount, Ask
from core.calc.text import Text, Words
from core.calc.worksheet import given, worked
from facilities.calc.base import Design, FacilityType, Inflow
from facilities.calc.section import named
from facilities.calc.sheet import Sheet
from facilities.calc.upkeep import task

RATED_FLOW = Text("Rated flow", "정격 처리유량")
REQUIRED_FLOW = Text("Required rated flow", "소요 정격 처리유량")

MAKERS_MANUAL = task(
    "makers_manual",
    "Service it as the maker's manual says, and send it no more than its rated flow.",
    "제조사 지침대로 정비하고, 정격 처리유량을 넘겨 운전하지 않습니다.",
)


class RatedDesign(Design):
    rated_flow_m3h: Annotated[
        Amount | None,
        Ask(
            RATED_FLOW,
            "m³/h",
            Text("The maker's rating, of all units together.", "제조사가 제시한 값으로, 여러 대이면 합계입니다."),
        ),
    ] = None


def rated_for_intensity(design: RatedDesign, inflow: Inflow, sheet: Sheet) -> float | None:
    step = worked(REQUIRED_FLOW, "Qmin = WQf", inflow.demand, "m³/h", KEI_2015.at(), WQf=inflow.demand)
    sheet.check("rated_flow", design.rated_flow_m3h, "rated_flow_m3h", minimum=sheet.add(step, "required_flow_m3h"))
    sheet.check("usual_intensity", inflow.rain)
    if design.rated_flow_m3h is None:
        return None
    return sheet.add(given(RATED_FLOW, "Q", design.rated_flow_m3h, "m³/h"), "capacity_m3h")


def flow_details(design: RatedDesign, sizing: Mapping[str, float]) -> list[Words]:
    return [
        named(RATED_FLOW, design.rated_flow_m3h, "m³/h"),
        named(REQUIRED_FLOW, sizing.get("required_flow_m3h"), "m³/h"),
    ]


class FlowDevice(FacilityType[RatedDesign]):
    design = RatedDesign
    built_size = "rated_flow_m3h"
    bases = ("intensity",)
    sample = {"rated_flow_m3h": 3}

    def size(self, design: RatedDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        return rated_for_intensity(design, inflow, sheet)
