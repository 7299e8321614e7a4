"""What is hard to believe about one facility. Paths are relative to the facility."""

from collections.abc import Iterator
from math import fsum
from typing import Any

from core.calc.numbers import as_entered, figure
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, Words
from facilities.calc.credit import FacilityResult
from facilities.calc.credit_steps import runoff_coefficient
from facilities.calc.facility import Facility
from facilities.calc.registry import facility_type
from loads.calc.doubts import Suspect, out_of_range
from loads.calc.rulebook import Rulebook, Rules

_DESIGN_RAIN = Text("the design rain", "설계강우")
_FLOW_LOW = Text(
    "The design flow of {flow} m³/s is far below the {usual} m³/s that this catchment usually gives.",
    "수질처리유량 {flow} m³/s는 이 집수구역의 통상 유량 {usual} m³/s보다 훨씬 작습니다.",
)
_BEYOND_SITE = Text(
    "It takes {area} m², but the whole site has {site} m².", "시설 면적이 {area} m²로 사업부지 {site} m²보다 넓습니다."
)
_TOO_DEEP = Text(
    "{volume} m³ on {surface} m² is {depth} m deep on average, and this type holds at most {most} m.",
    "수면적 {surface} m²에 {volume} m³를 담으면 평균 수심이 {depth} m로, 이 시설의 최대 수심 {most} m를 넘습니다.",
)
_NO_ROOFS = Text(
    "{names} has no roofs, but {area} m² of it is claimed.",
    "지붕이 없는 지목({names}) {area} m²를 지붕으로 보았습니다.",
)
_OVER_DEMAND = Text(
    "A demand of {demand} m³/day uses at most {most} of the water that {rain} mm a year brings.",
    "용수 수요 {demand} m³/일로는 연 강수량 {rain} mm의 {most}까지만 이용할 수 있습니다.",
)


def entered(facility: Facility, field: str) -> Any:
    """Return a field of its design, or None if it has no such field. pydantic is slow to miss an attribute."""
    return vars(facility.design).get(field) if facility.design else None


def _ranges(part: Schema, path: str, facility: Facility, rulebook: Rulebook) -> Iterator[Suspect]:
    """A field has the limit that bears its name, or its type's and its name."""
    rules, defaults = rulebook.sections["plausibility"], rulebook.facilities[facility.type].constants
    for name, spec in fields_of(type(part)).items():
        if (value := getattr(part, name)) is None or name == "use_ratio":
            continue
        if spec.kind == "group":
            yield from _ranges(value, f"{path}.{name}", facility, rulebook)
        elif rule := next((key for key in (f"{facility.type}_{name}", name) if key in rules.limits), None):
            default = defaults.get(spec.ask.default)
            yield from out_of_range(rules, rule, value, f"{path}.{name}", default=default.value if default else None)


def _imperviousness(facility: Facility, rulebook: Rulebook) -> Iterator[Suspect]:
    rules, credit = rulebook.sections["plausibility"], rulebook.sections["credit"]
    built_up, area_m2 = rules.tables["land"].rows["built_up"], fsum(row.area_m2 for row in facility.catchment)
    if not area_m2 or (facility.impervious_pct, facility.runoff_coefficient) == (None, None):
        return
    share = fsum(row.area_m2 for row in facility.catchment if built_up.get(row.assessed_as or row.category)) / area_m2
    curve, coefficient = credit.tables["runoff_coefficient"].rows["curve"], runoff_coefficient(facility, credit).value
    pct = (coefficient - curve["intercept"]) / curve["slope"]
    # Even land with nothing sealed has the curve's intercept, so a lower Rv is doubted on any land.
    share = max(share, 1e-9) if pct < -1e-9 else share
    field = "impervious_pct" if facility.runoff_coefficient is None else "runoff_coefficient"
    for suspect in out_of_range(rules, "built_impervious_pct", max(pct, 0.0), field, per=share):
        yield suspect._replace(changes={"impervious_pct": suspect.changes[field], "runoff_coefficient": None})


def _design_flow(facility: Facility, result: FacilityResult, rulebook: Rulebook) -> Iterator[Suspect]:
    """A typed flow or peak intensity is held against the rational method at the longest believable time."""
    rules, own = rulebook.sections["plausibility"], rulebook.facilities[facility.type]
    analysis = entered(facility, "analysis")
    field = "analysis.peak_intensity_mm_h" if analysis and analysis.peak_intensity_mm_h else "flow_m3s"
    if "wqv_m3" not in result.sizing or (field == "flow_m3s" and entered(facility, "flow_m3s") is None):
        return

    def peak_m3s(minutes: float) -> float:
        share = min(minutes / (60 * own["storm_duration_h"]), 1.0) ** own["storm_exponent"]
        return float(result.sizing["wqv_m3"] * share / (60 * minutes))

    flow_m3s, usual_m3s = result.sizing["flow_m3s"], peak_m3s(rules["usual_concentration_min"])
    if flow_m3s < peak_m3s(rules.limits["concentration_min"].max or 1.0):
        flow, usual = figure(flow_m3s, 3), figure(usual_m3s, 3)
        label, why = Text("Design flow", "수질처리유량"), _FLOW_LOW.format(flow=flow, usual=usual)
        changes = {"design.flow_m3s": usual_m3s, "design.analysis": None}
        yield Suspect("flow", f"design.{field}", label, f"{flow} m³/s", f"{usual} m³/s", why, changes)


def _derived(facility: Facility, result: FacilityResult, rulebook: Rulebook) -> Iterator[Suspect]:
    """Yield what shows only in a figure that was worked out from the entries."""
    rules, sizing = rulebook.sections["plausibility"], result.sizing
    if entered(facility, "field_test"):
        path = "design.field_test.final_flow_m3h"
        for suspect in out_of_range(rules, "permeability_m_h", sizing.get("permeability_m_h"), path):
            changes = {"design.field_test": None, "design.permeability_m_h": suspect.changes[path]}
            yield suspect._replace(changes=changes)
    if f"{facility.type}_depth_m" in rules.limits and entered(facility, "depth_m") is None:
        yield from out_of_range(rules, f"{facility.type}_depth_m", sizing.get("max_depth_m"), "design.depth_m")
    surface_m2, volume_m3 = entered(facility, "surface_m2"), sizing.get("capacity_m3", sizing.get("wqv_m3"))
    if surface_m2 and volume_m3:
        most_m = rulebook.facilities[facility.type].limits["pool_depth"].max or 0.0
        if (depth_m := volume_m3 / surface_m2) > most_m:
            figures = {"volume": figure(volume_m3, 4), "surface": as_entered(surface_m2), "depth": figure(depth_m, 3)}
            why, held_m3 = _TOO_DEEP.format(most=figure(most_m), **figures), surface_m2 * most_m
            label, held = Text("Volume", "용량"), f"{figure(held_m3, 4)} m³"
            path = "design.volume_m3" if "capacity_m3" in sizing else "design.surface_m2"
            yield Suspect("volume", path, label, f"{figures['volume']} m³", held, why, {"design.volume_m3": held_m3})


def _harvest(facility: Facility, result: FacilityResult, rules: Rules) -> Iterator[Suspect]:
    used, demand_m3d, rain_mm = (entered(facility, n) for n in ("use_ratio", "demand_m3d", "annual_rain_mm"))
    if demand_m3d is None or rain_mm is None:
        yield from out_of_range(rules, "use_ratio", used, "design.use_ratio")
        return
    inflow_m3 = 1e-3 * rain_mm * result.sizing.get("collecting_area_m2", result.sizing["inflow_area_m2"])
    if used and inflow_m3 and used > (most := 366 * demand_m3d / inflow_m3) + 0.005:
        why = _OVER_DEMAND.format(demand=as_entered(demand_m3d), most=figure(most, 2), rain=as_entered(rain_mm))
        label, path = Text("Share of the water used", "빗물이용률"), "design.use_ratio"
        yield Suspect("use_ratio", path, label, figure(used), figure(most, 2), why, {path: most})


def takes_roofs(facility: Facility) -> bool:
    surface = entered(facility, "surface") or ""
    return facility.type == "rainwater_harvesting" or surface.startswith("green_roof")


def _roofs(facility: Facility, rules: Rules) -> Iterator[Suspect]:
    no_roofs = rules.tables["land"].rows["no_roofs"]
    bare = [row for row in facility.catchment if row.area_m2 and no_roofs.get(row.assessed_as or row.category)]
    if bare and takes_roofs(facility):
        names, area = ", ".join({row.category: 0 for row in bare}), as_entered(fsum(row.area_m2 for row in bare))
        label, usual = Text("Catchment", "집수구역"), Text("leaving that land out", "해당 토지 제외")
        changes = {"catchment": [row for row in facility.catchment if row not in bare]}
        why = _NO_ROOFS.format(names=names, area=area)
        yield Suspect("roofs", "catchment", label, f"{names} {area} m²", usual, why, changes)


def _size(
    facility: Facility, result: FacilityResult, site_m2: float, rules: Rules, explained: bool
) -> Iterator[Suspect]:
    kind, sizing = facility_type(facility.type), result.sizing
    field = "length_m" if entered(facility, "berm_height_m") else kind.built_size
    built = entered(facility, field)
    unbuilt: dict[str, object] = {f"design.{field}": [] if isinstance(built, list) else None} if built else {}
    areas = {name: entered(facility, name) or 0.0 for name in ("area_m2", "surface_m2")}
    sides = {name: entered(facility, name) or 0.0 for name in ("width_m", "length_m")}
    areas[max(sides, key=sides.__getitem__)] = sides["width_m"] * sides["length_m"]
    if not built and field == "area_m2":
        areas[field] = sizing.get("required_area_m2", 0.0)
    if (area_m2 := areas[widest := max(areas, key=areas.__getitem__)]) > site_m2:
        why = _BEYOND_SITE.format(area=figure(area_m2, 4), site=as_entered(site_m2))
        label, taken = Text("Area", "면적"), f"{figure(area_m2, 4)} m²"
        usual: Words = _DESIGN_RAIN
        if not built and field == "area_m2":
            usual, unbuilt = f"{as_entered(site_m2)} m²", {"design.area_m2": site_m2}
        yield Suspect("footprint", f"design.{widest}", label, taken, usual, why, unbuilt, always=True)
        return
    for rain, credited in (
        ("design_rain_mm", "credited_rain_mm"),
        ("design_intensity_mm_h", "credited_intensity_mm_h"),
    ):
        if asked := list(out_of_range(rules, rain, getattr(facility, rain), rain)):
            yield asked[0]._replace(changes=asked[0].changes | unbuilt)
        # Paving that takes only the rain on itself holds far more than any design rain.
        elif built and not explained and not (kind.footprint_m2(sizing) == 0 and built <= result.catchment_m2):
            for suspect in out_of_range(rules, rain, sizing.get(credited), f"design.{field}"):
                yield suspect._replace(rule="size", usual=_DESIGN_RAIN, changes=unbuilt)


def suspects_of(facility: Facility, result: FacilityResult, site_m2: float, rulebook: Rulebook) -> list[Suspect]:
    rules, found = rulebook.sections["plausibility"], list(_imperviousness(facility, rulebook))
    if facility.design:
        found += _ranges(facility.design, "design", facility, rulebook)
        found += (*_design_flow(facility, result, rulebook), *_derived(facility, result, rulebook))
        found += _harvest(facility, result, rules)
    return [*found, *_size(facility, result, site_m2, rules, bool(found)), *_roofs(facility, rules)]
