"""Size and credit one facility without a plan."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Annotated, Any

from core.calc.findings import Finding, by_severity, errors_in
from core.calc.reading import read
from core.calc.schema import Amount, Ask
from core.calc.text import Text
from facilities.calc import facility
from facilities.calc.credit import FacilityResult, credit_facilities
from facilities.calc.facility_rules import RAIN_FIELDS, facility_findings
from facilities.calc.registry import facility_type
from loads.calc.land import Category, LandRow
from loads.calc.rulebook import Rulebook

_BUILDING_SITE = "대"


class LoneFacility(facility.HasDesign):
    """A facility on one category of land."""

    type: facility.TypeKey
    catchment_m2: Annotated[Amount, Ask(Text("Catchment area", "집수면적"), "m²")]
    category: Annotated[Category, Ask(Text("Category", "지목"))] = _BUILDING_SITE
    impervious_pct: facility.Imperviousness = None
    runoff_coefficient: facility.RunoffCoefficient = None
    design_rain_mm: facility.DesignRain = None
    design_intensity_mm_h: facility.DesignIntensity = None
    design: facility.Dimensions = None


@dataclass(frozen=True, slots=True)
class Calculated:
    findings: list[Finding]
    """With paths into a LoneFacility."""
    result: FacilityResult | None = None
    """None where a finding is an error."""
    section: Text | None = None
    """The SVG, where there is a result and a design."""


def sample_input(key: str, rulebook: Rulebook) -> dict[str, Any]:
    """Return a LoneFacility as JSON, for the calculator to start from."""
    kind, usual = facility_type(key), rulebook.sections["advice"]
    raw = {"type": key, "catchment_m2": kind.sample_catchment_m2, "category": _BUILDING_SITE}
    if kind.uses_runoff_coefficient:
        raw["impervious_pct"] = usual["impervious_pct"]
    if kind.bases:
        field = RAIN_FIELDS[kind.bases[0]]
        raw[field] = usual[field]
    return {**raw, "design": deepcopy(kind.sample)}


def calculate(entered: LoneFacility | Mapping[str, Any], rulebook: Rulebook) -> Calculated:
    """Calculate one facility from its model or its JSON. Faults come back as findings, not exceptions."""
    if not isinstance(entered, LoneFacility):
        reading = read(LoneFacility, entered)
        if reading.findings:
            return Calculated(reading.findings)
        entered = reading.value
    shared = {name: value for name, value in entered if name in facility.Facility.model_fields}
    catchment = [LandRow(category=entered.category, area_m2=entered.catchment_m2)]
    whole = facility.Facility(id=entered.type, catchment=catchment, **shared)
    if faults := list(facility_findings(whole, rulebook)):
        return Calculated(faults)
    results, found = credit_facilities([whole], stage="after", basin="", rulebook=rulebook)
    findings = by_severity(replace(f, path=f.path.removeprefix("facilities[0]").removeprefix(".")) for f in found)
    if errors_in(findings):
        return Calculated(findings)
    section = facility_type(entered.type).section(entered.design, results[0].sizing) if entered.design else None
    return Calculated(findings, results[0], section)
