"""Manufactured filters (제조 여과시스템): a settling chamber, then a maker's cartridges."""

from collections.abc import Mapping
from typing import Annotated

from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.schema import Amount, Ask
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.base import FacilityType, Inflow
from facilities.calc.section import Layer, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _rated as rated
from facilities.calc.types import _settling as settling
from facilities.calc.types._fields import note_unused
from facilities.calc.upkeep import task

_CLAUSE = GUIDELINE_2010.at("§3.4.사")
_STORAGE = Text("Storage in the filter", "여과조 저류용량")


class ManufacturedFilterDesign(rated.RatedDesign):
    filter_time_days: settling.FilterTime = None
    filter_storage_m3: Annotated[
        Amount | None,
        Ask(
            _STORAGE,
            "m³",
            Text("The maker's figure. Empty: none is counted.", "제조사가 제시한 값입니다. 비우면 0으로 봅니다."),
        ),
    ] = None
    settling_area_m2: settling.SettlingArea = None
    settling_volume_m3: settling.SettlingVolume = None


def _rated_for_volume(design: ManufacturedFilterDesign, inflow: Inflow, sheet: Sheet) -> float | None:
    days, clause = sheet.entered_or_default(design, "filter_time_days", "tf"), OWN_METHOD.at()
    sheet.check("filter_time", days, "filter_time_days")
    least_m3h = inflow.demand / (24 * days)
    sheet.add(
        worked(rated.REQUIRED_FLOW, "Qmin = WQv / (24 × tf)", least_m3h, "m³/h", clause, WQv=inflow.demand, tf=days),
        "required_flow_m3h",
    )
    sheet.check("rated_flow", flow_m3h := design.rated_flow_m3h, "rated_flow_m3h", minimum=least_m3h)
    if flow_m3h is None:
        return None
    label = Text("Capacity as built", "설치 처리용량")
    step = worked(label, "V = Q × 24 × tf", flow_m3h * 24 * days, "m³", clause, Q=flow_m3h, tf=days)
    return sheet.add(step, "capacity_m3")


class ManufacturedFilter(FacilityType[ManufacturedFilterDesign]):
    design = ManufacturedFilterDesign
    built_size = "rated_flow_m3h"
    bases = ("depth", "intensity")
    purpose = Text(
        "A maker's filter of cartridges or special media, for sites with no room or with particular pollutants. "
        "The guideline sees it as a supplement to other measures. Left uncleaned, it becomes a source itself.",
        "카트리지나 특수 여재를 쓰는 기성 여과장치로, 부지가 없거나 특정 오염물질을 잡아야 할 때 씁니다. "
        "지침은 보조 대책으로 보며, 청소하지 않으면 시설이 오히려 오염원이 됩니다.",
    )
    upkeep = (
        *settling.UPKEEP,
        rated.MAKERS_MANUAL,
        task(
            "cartridges",
            "Clear oil, grease and floating matter from the filter, and change spent cartridges.",
            "여과조의 기름과 부유물을 걷어 내고 수명이 다한 카트리지를 바꿉니다.",
        ),
    )
    sample = {"rated_flow_m3h": 2.5, "filter_storage_m3": 2, "settling_area_m2": 25, "settling_volume_m3": 60}

    def size(self, design: ManufacturedFilterDesign, inflow: Inflow, sheet: Sheet) -> float | None:
        if inflow.basis == "intensity":
            # The chamber's rules are shares of a water quality volume, and an intensity gives none.
            sheet.does_not_apply(*settling.LIMITS)
            note_unused(
                design, sheet, "filter_time_days", "filter_storage_m3", "settling_area_m2", "settling_volume_m3"
            )
            return rated.rated_for_intensity(design, inflow, sheet)
        sheet.does_not_apply("usual_intensity")
        capacity_m3 = _rated_for_volume(design, inflow, sheet)
        settling.size_chamber(design, design.filter_storage_m3 or 0.0, capacity_m3, inflow, sheet, _CLAUSE)
        return capacity_m3

    def stores(self, design: ManufacturedFilterDesign | None) -> bool:
        return False

    def section(self, design: ManufacturedFilterDesign, sizing: Mapping[str, float]) -> Text:
        layers = [Layer("", None, "water"), Layer(Text("Cartridges or media", "카트리지·여재"), None, "media")]
        details = [*rated.flow_details(design, sizing), named(_STORAGE, design.filter_storage_m3, "m³")]
        title = Text("Manufactured filter", "제조 여과시스템")
        return settling.draw_filter(title, design, layers, details, sizing, buried=True)


TYPE = ManufacturedFilter()
