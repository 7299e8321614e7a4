"""Turn a trial facility into one that can be built: every part sized, every limit checked, and priced."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from consultation.least_cost.calc.costs import UnitCostTable, item_name, placeholders
from consultation.least_cost.calc.sizes import Raw, Sizing, round_up, size_of
from core.calc.findings import is_within
from core.calc.reading import read
from core.calc.text import Text, join
from core.calc.worksheet import Step
from facilities.calc.credit import FacilityResult, credit_facilities
from facilities.calc.facility import Facility
from facilities.calc.registry import facility_type
from facilities.calc.suspects import suspects_of
from loads.calc.rulebook import Rulebook

PARTS = ("forebay_m3", "outlet_pool_m3", "settling_area_m2", "settling_volume_m3", "surface_m2")
"""The fields that follow from the size. Each is `required_<field>` in a sizing."""
_BEDS = ("vegetated_swale", "filter_strip")
_NO_CREDIT = Text("It earns no credit on this land.", "이 토지에서는 삭감량이 없습니다.")


class Unfit(Exception):
    def __init__(self, why: Text) -> None:
        self.why = why


@dataclass(frozen=True, slots=True, kw_only=True)
class Built:
    raw: Raw
    """The facility, as a plan gives it."""
    facility: Facility
    result: FacilityResult
    item: str
    size: float
    pretreatment: tuple[str, float] | None
    """The item and the m³ of a forebay or chamber that is built beside it."""
    footprint_m2: float | None
    """None if its sizing tells none. It is then taken to be buried."""
    new_share: float = 1.0
    """How much of it is new. An enlarged facility is priced, and needs room, only for that."""

    def cost(self, costs: UnitCostTable, rulebook: Rulebook) -> Step:
        label = join(" ", [self.facility.id, item_name(self.item, rulebook)])
        part = self.pretreatment and (costs.row_for(self.pretreatment[0]), self.pretreatment[1] * self.new_share)
        return costs.cost(costs.row_for(self.item), self.size * self.new_share, label, part)


@dataclass(frozen=True)
class Builder:
    basin: str
    rulebook: Rulebook
    site_m2: float
    train: Sequence[Facility] = ()
    """The draft's facilities that the trial is part of. It takes the place of the one with its id."""

    def results(self, raw: Raw, *, strict: bool = True) -> tuple[Facility, dict[str, FacilityResult]]:
        """Credit it in its train. If `strict`, raise Unfit for a warning or a failed check, even of a usual value."""
        reading = read(Facility, raw)
        if reading.findings:
            raise Unfit(reading.findings[0].message)
        facility = reading.value
        members = [facility if one.id == facility.id else one for one in self.train or [facility]]
        results, found = credit_facilities(members, stage="after", basin=self.basin, rulebook=self.rulebook)
        own = f"facilities[{members.index(facility)}]"
        for finding in (finding for finding in found if is_within(finding.path, own)):
            failed = finding.severity == "warning" or finding.code.startswith("limit_")
            if finding.severity == "error" or (strict and failed):
                raise Unfit(finding.message)
        return facility, {result.id: result for result in results.values()}

    def _sizing(self, trial: Raw, design: Raw) -> Sizing:
        return self.results({**trial, "design": design}, strict=False)[1][trial["id"]].sizing

    def _bed(self, trial: Raw, sizing: Sizing) -> tuple[Raw, float]:
        """A strip is made so wide that the land above it, spread along it, stays within the longest approach."""
        limits, design, width_m = self.rulebook.facilities[trial["type"]].limits, trial["design"], sizing["min_width_m"]
        area_m2 = sum(row["area_m2"] for row in trial.get("catchment", ()))
        sealed = 1.0 if "runoff_coefficient" in trial else trial.get("impervious_pct", 0) / 100
        approaches = {"impervious_approach": area_m2 * sealed, "pervious_approach": area_m2 * (1 - sealed)}
        approaches = {name: m2 for name, m2 in approaches.items() if name in limits}
        width_m = round_up(max([width_m, *(m2 / (limits[name].max or m2 or 1) for name, m2 in approaches.items())]))
        design = {**design, "width_m": width_m, **{f"{n}_m": round(m2 / width_m, 2) for n, m2 in approaches.items()}}
        sizing = self._sizing(trial, design)
        length_m = round_up(max(sizing.get("berm_length_m") or sizing["stay_length_m"], limits["length"].min or 0.0))
        return {**design, "length_m": length_m}, round(width_m * length_m, 2)

    def _sized(self, trial: Raw, item: str) -> tuple[Raw, float]:
        kind, required = facility_type(trial["type"]), self.results(trial, strict=False)[1][trial["id"]]
        if not (required.reduced.bod or required.reduced.tn or required.reduced.tp):
            raise Unfit(_NO_CREDIT)
        if item in _BEDS:
            return self._bed(trial, required.sizing)
        design, size = size_of(item).build(trial["design"], required.sizing)
        if item == "porous_pavement":
            size = max(size, round_up(required.catchment_m2 / placeholders()["paving_multiple"]))
            design = {**design, "area_m2": size}
        if any(f"required_{field}" in required.sizing for field in PARTS):
            sizing = self._sizing(trial, design)
            design |= {field: round_up(sizing[key]) for field in PARTS if (key := f"required_{field}") in sizing}
            depths = (name for name in ("forebay_depth_m", "outlet_pool_depth_m") if name in kind.sample)
            design = {name: kind.sample[name] for name in depths} | design
        return design, size

    def _footprint_m2(self, key: str, design: Raw, size: float, sizing: Sizing) -> float | None:
        if key in _BEDS:
            return size
        footprint_m2 = facility_type(key).footprint_m2(sizing)
        if footprint_m2 and "area_m2" in design:
            footprint_m2 = size
        if "pool_m3" not in sizing:  # a pond's forebay lies within its pool
            beside_m2 = design.get("forebay_m3", 0.0) / placeholders()["forebay_depth_m"] + design.get(
                "settling_area_m2", 0.0
            )
            return (footprint_m2 or 0.0) + beside_m2 if beside_m2 else footprint_m2
        return footprint_m2

    def _built(self, raw: Raw, item: str, size: float, facility: Facility, result: FacilityResult) -> Built:
        design: dict[str, Any] = raw.get("design") or {}
        beside = {"forebay": "pool_m3" not in result.sizing and design.get("forebay_m3")}
        beside["settling_chamber"] = design.get("settling_volume_m3")
        return Built(
            raw=raw,
            facility=facility,
            result=replace(result, steps=[], tables=[]),
            item=item,
            size=size,
            pretreatment=next(((name, m3) for name, m3 in beside.items() if m3), None),
            footprint_m2=self._footprint_m2(facility.type, design, size, result.sizing) if design else None,
        )

    def build(self, trial: Raw, item: str) -> Built:
        """Raise Unfit if it would need an excuse: a failed check, or a size that is hard to believe."""
        design, size = self._sized(trial, item)
        raw = {**trial, "design": design}
        facility, results = self.results(raw)
        for suspect in suspects_of(facility, results[facility.id], self.site_m2, self.rulebook):
            if suspect.rule in ("size", "footprint"):
                raise Unfit(suspect.why)
        return self._built(raw, item, size, facility, results[facility.id])

    def as_entered(self, raw: Raw, item: str) -> Built:
        """Return a facility of the draft unchanged, with the size that its credit needs."""
        facility, results = self.results(raw, strict=False)
        result = results[facility.id]
        try:
            size = size_of(item).build(raw.get("design") or {}, result.sizing)[1]
        except LookupError:  # it has no dimensions, so its water stands for its size
            size = result.sizing.get("wqv_m3", result.sizing.get("wqf_m3h", 0.0))
        built = (raw.get("design") or {}).get(facility_type(facility.type).built_size)
        return self._built(
            raw, item, built if isinstance(built, int | float) and item not in _BEDS else size, facility, result
        )
