"""Build the options of a surface: every type that suits it, on parts of it, over a range of design rains."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import exp, floor, log
from typing import Any

from consultation.least_cost.calc.brief import SiteBrief, SiteSurface
from consultation.least_cost.calc.chooser import Candidate
from consultation.least_cost.calc.costs import GREEN_ROOF, UnitCostTable, item_name
from consultation.least_cost.calc.outcome import TypeLeftOut
from consultation.least_cost.calc.sizes import size_of
from core.calc.numbers import figure
from core.calc.reading import read
from core.calc.text import Text, join
from core.calc.worksheet import Step
from facilities.calc.advice import Advice, Site, advise, soil_rate_mm_h
from facilities.calc.credit import FacilityResult, credit_facilities
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import RAIN_FIELDS
from facilities.calc.registry import facility_type
from loads.calc.rulebook import Rulebook

_PARTS = (0.1, 0.25, 0.5, 0.75, 1.0)
_RAIN_STEPS = 6
_NO_COST = Text("It has no unit cost.", "단가가 없습니다.")
_NO_SOIL = Text("It infiltrates, and the soil is not given.", "침투시설인데 토성이나 침투율이 입력되지 않았습니다.")
_NO_ROOM = Text(
    "It needs {needed} m², and {free} m² is free.", "{needed} m²가 필요하지만 설치 가능 면적은 {free} m²입니다."
)
_NO_CREDIT = Text("It earns no credit on this land.", "이 토지에서는 삭감량이 없습니다.")


class _Unfit(Exception):
    def __init__(self, why: Text) -> None:
        self.why = why


@dataclass(frozen=True, slots=True)
class Offer:
    candidate: Candidate
    surface: SiteSurface
    item: str
    raw: dict[str, Any]
    """The facility, as a plan gives it."""
    size: float
    cost: Step
    buried: bool
    """Its sizing tells no footprint, so it is taken to need none."""


def site_of(surface: SiteSurface, brief: SiteBrief) -> Site:
    soil = surface if surface.soil_texture or surface.infiltration_mm_h else brief
    depth_m = brief.groundwater_depth_m if surface.groundwater_depth_m is None else surface.groundwater_depth_m
    return Site(
        surface=surface.surface,
        soil_texture=soil.soil_texture,
        infiltration_mm_h=soil.infiltration_mm_h,
        groundwater_depth_m=depth_m,
    )


def design_rains_mm(brief: SiteBrief) -> list[float]:
    """Evenly spaced in their logarithms, as the credit is, and in whole mm between the ends."""
    low, high = brief.least_rain_mm, brief.most_rain_mm
    between = (round(low * (high / low) ** (step / _RAIN_STEPS)) for step in range(1, _RAIN_STEPS))
    return sorted({low, high, *(rain for rain in between if low < rain < high)})


def _same_share_intensity_mm_h(rain_mm: float, rulebook: Rulebook) -> float:
    """The intensity that treats as much of a year's rain as this depth does."""
    by_depth, by_rate = (rulebook.sections["credit"].tables[f"rain_share_by_{b}"].rows["curve"] for b in RAIN_FIELDS)
    share = by_depth["slope"] * log(rain_mm) + by_depth["intercept"]
    return round(exp((share - by_rate["intercept"]) / by_rate["slope"]), 1)


@dataclass
class OptionBuilder:
    brief: SiteBrief
    costs: UnitCostTable
    basin: str
    rulebook: Rulebook
    offers: list[Offer] = field(default_factory=list)
    left_out: list[TypeLeftOut] = field(default_factory=list)

    def add(self, surface: SiteSurface, facility_id: str) -> None:
        site = site_of(surface, self.brief)
        for advice in advise(site, self.rulebook):
            item = GREEN_ROOF if advice.type == "eco_area" and surface.surface == "roof" else advice.type
            why = self._ruled_out(advice, item, site)
            count = len(self.offers)
            for raw in () if why else self._trials(advice, surface, facility_id):
                try:
                    self.offers.append(self._offer(raw, item, surface))
                except _Unfit as unfit:
                    why = why or unfit.why
            if why and len(self.offers) == count:
                self.left_out.append(TypeLeftOut(surface.name, item_name(item, self.rulebook), why))

    def _ruled_out(self, advice: Advice, item: str, site: Site) -> Text | None:
        if advice.ruled_out:
            return advice.ruled_out[0].message
        if soil_rate_mm_h(site, self.rulebook) is None and any(r.code == "soil_rate" for r in advice.not_checked):
            return _NO_SOIL  # its design would carry a made-up rate, which would then show as a passed check
        return None if item in self.costs.by_item() else _NO_COST

    def _trials(self, advice: Advice, surface: SiteSurface, facility_id: str) -> Iterator[dict[str, Any]]:
        kind, design = facility_type(advice.type), advice.design
        if advice.type == "rainwater_harvesting" and self.brief.rainwater_use_ratio is not None:
            design = {**design, "use_ratio": self.brief.rainwater_use_ratio}
        rains = design_rains_mm(self.brief)
        if kind.bases and kind.bases[0] == "intensity":
            rains = sorted({_same_share_intensity_mm_h(rain_mm, self.rulebook) for rain_mm in rains})
        areas_m2 = dict.fromkeys(floor(surface.area_m2 * part) if part < 1 else surface.area_m2 for part in _PARTS)
        for area_m2 in filter(None, areas_m2):
            raw: dict[str, Any] = {"id": facility_id, "name": surface.name, "type": advice.type, "design": design}
            raw["catchment"] = [surface.land(area_m2).model_dump(exclude_defaults=True)]
            runoff = {"impervious_pct": surface.impervious_pct} if kind.uses_runoff_coefficient else {}
            for rain in [{RAIN_FIELDS[kind.bases[0]]: rain} for rain in rains] if kind.bases else [{}]:
                yield {**raw, **runoff, **rain}

    def _credited(self, raw: dict[str, Any]) -> tuple[Facility, FacilityResult]:
        """A warning is a failed limit or the like, which the consultant would have to excuse."""
        reading = read(Facility, raw)
        if reading.findings:
            raise _Unfit(reading.findings[0].message)
        results, found = credit_facilities([reading.value], stage="after", basin=self.basin, rulebook=self.rulebook)
        if faults := [finding for finding in found if finding.severity != "note"]:
            raise _Unfit(faults[0].message)
        return reading.value, results[0]

    def _offer(self, trial: dict[str, Any], item: str, surface: SiteSurface) -> Offer:
        required = self._credited(trial)[1]
        if not required.reduced.bod and not required.reduced.tn and not required.reduced.tp:
            raise _Unfit(_NO_CREDIT)
        design, size = size_of(item).build(trial["design"], required.sizing)
        raw = {**trial, "design": design}
        facility, result = self._credited(raw)
        footprint_m2 = facility_type(facility.type).footprint_m2(result.sizing)
        if footprint_m2 and size_of(item).unit == "m²":
            footprint_m2 += max(size - result.sizing.get("required_area_m2", footprint_m2), 0.0)  # it is built larger
        for free_m2 in (surface.free_area_m2, self.brief.free_area_m2):
            if footprint_m2 and free_m2 is not None and footprint_m2 > free_m2:
                raise _Unfit(_NO_ROOM.format(needed=figure(footprint_m2, 3), free=figure(free_m2)))
        label = join(" ", [facility.id, item_name(item, self.rulebook)])
        cost = self.costs.cost(self.costs.by_item()[item], size, label)
        candidate = Candidate(facility.id, cost.value, footprint_m2 or 0.0, facility, replace(result, steps=[]))
        return Offer(candidate, surface, item, raw, size, cost, buried=footprint_m2 is None)
