"""Underground tanks (지하저류조)."""

from collections.abc import Mapping
from typing import Annotated

from core.calc.references import KEI_2015, OWN_METHOD
from core.calc.schema import Amount, Ask, Positive
from core.calc.text import Text
from core.calc.worksheet import given, worked
from facilities.calc.base import Design, FacilityType, Inflow
from facilities.calc.section import Layer, bed, named
from facilities.calc.sheet import Sheet
from facilities.calc.upkeep import COMMON, task

_BUILT = Text("Built volume", "설치 용량")
_REQUIRED = Text("Required volume", "소요 용량")
_DEPTH = Text("Water depth", "유효수심")
_FLOOR = Text("Floor area", "바닥 면적")


class UndergroundTankDesign(Design):
    depth_m: Annotated[Positive | None, Ask(_DEPTH, "m")] = None
    volume_m3: Annotated[
        Amount | None,
        Ask(
            _BUILT, "m³", Text("Empty: the required volume is assumed.", "비우면 소요 용량만큼 설치하는 것으로 봅니다.")
        ),
    ] = None


class UndergroundTank(FacilityType[UndergroundTankDesign]):
    design = UndergroundTankDesign
    built_size = "volume_m3"
    purpose = Text(
        "A buried tank that holds the first runoff while its solids settle. The ground above stays in use.",
        "초기 빗물을 가두어 고형물을 가라앉히는 지하 수조입니다. 윗면은 다른 용도로 쓸 수 있습니다.",
    )
    upkeep = (
        *COMMON,
        task(
            "empty_tank",
            "Empty it after rain, so that the next storm finds room.",
            "다음 비를 받을 수 있도록 비 온 뒤에는 물을 비웁니다.",
        ),
        task("pumps", "Test the pumps, valves and vents.", "펌프, 밸브, 환기 설비를 시험합니다."),
    )
    sample = {"depth_m": 2, "volume_m3": 30}

    def size(self, design: UndergroundTankDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        step = worked(_REQUIRED, "Vmin = WQv", inflow.demand, "m³", KEI_2015.at(), WQv=inflow.demand)
        volume_m3 = sheet.add(step, "required_volume_m3")
        sheet.check("volume", design.volume_m3, "volume_m3", minimum=volume_m3)
        if design.volume_m3 is not None:
            volume_m3 = sheet.add(given(_BUILT, "V", design.volume_m3, "m³"), "capacity_m3")
        if depth_m := design.depth_m:
            step = worked(_FLOOR, "At = V / d", volume_m3 / depth_m, "m²", OWN_METHOD.at(), V=volume_m3, d=depth_m)
            sheet.add(step, "floor_m2")
        return design.volume_m3

    def section(self, design: UndergroundTankDesign, sizing: Mapping[str, float]) -> Text:
        details = [
            named(_BUILT, design.volume_m3, "m³"),
            named(_REQUIRED, sizing.get("required_volume_m3"), "m³"),
            named(_FLOOR, sizing.get("floor_m2"), "m²"),
        ]
        layers = [
            Layer(Text("Cover slab", "상부 슬래브"), None, "concrete"),
            Layer("", None, "air"),
            Layer(_DEPTH, design.depth_m, "water"),
        ]
        return bed(Text("Underground tank", "지하저류조"), layers, walls=True, notes=details)


TYPE = UndergroundTank()
