"""The result of assessing a plan. Loads are kg/day.

Frozen revisions are read back into these classes, so a field that is added later needs a default.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from consultation.calc.plan import StageName
from core.calc.findings import Finding
from core.calc.references import Clause, Reference
from core.calc.text import Language, Text
from facilities.calc.credit import FacilityResult
from facilities.calc.sediment import SedimentResult
from loads.calc.doubts import Doubt
from loads.calc.land import LandLine
from loads.calc.pollutants import Load, Origin, Pollutant, total
from loads.calc.rounding import Rounding, Threshold
from loads.calc.routes import SourceResult, TreatmentResult, by_treatment

Allocation = dict[str, dict[Origin, dict[Pollutant, Decimal]]]
"""By basin, point or nonpoint, and pollutant."""


@dataclass(frozen=True, slots=True)
class Balance:
    generated: Load
    reduced: Load
    discharged: Load


@dataclass(frozen=True, slots=True)
class NonpointBalance(Balance):
    sewer_overflow: Load
    field_runoff: Load = field(default_factory=Load)
    """Of livestock manure. Like the overflow, it is generated as a point load and discharged as a nonpoint one."""


@dataclass(frozen=True, slots=True)
class Discharge:
    point: Load
    nonpoint: Load

    def __getitem__(self, origin: Origin) -> Load:
        return self.point if origin == "point" else self.nonpoint

    def __sub__(self, other: "Discharge") -> "Discharge":
        return Discharge(self.point - other.point, self.nonpoint - other.nonpoint)


@dataclass(frozen=True, slots=True)
class CreditLine:
    """A facility's credit in one basin, as it enters the sum."""

    facility: str
    basin: str
    reduced: Load


@dataclass(frozen=True, slots=True, kw_only=True)
class StageResult:
    point: Balance
    nonpoint: NonpointBalance
    area_m2: float
    eco_area_m2: float
    eco_area_ratio: float
    """The area claimed for credit, over the site's. It is not the site's 생태면적률."""
    land: list[LandLine]
    sources: list[SourceResult]
    credits: list[CreditLine]
    treatments: list[TreatmentResult] = field(default_factory=list)
    """The sources' loads as they enter the sums."""

    def __post_init__(self) -> None:
        if not self.treatments:  # a result of release 0.1.0 has none
            object.__setattr__(self, "treatments", by_treatment(self.sources))

    def credit_of(self, facility_id: str) -> Load:
        return total(credit.reduced for credit in self.credits if credit.facility == facility_id)


@dataclass(frozen=True, slots=True)
class BasinResult:
    before: Discharge
    after: Discharge
    change: Discharge


@dataclass(frozen=True, slots=True, kw_only=True)
class Method:
    """The rulebook's part in the figures, so that they can be laid out without it."""

    rulebook: str
    rulebook_title: Text
    rounding: Rounding
    land_source: Clause
    threshold: dict[Pollutant, Decimal]
    threshold_source: Clause
    row_places: dict[Pollutant, int]
    """To which stepwise rounding takes each row."""
    engine: str
    threshold_rule: Threshold = "after_rounding"
    credit_method: int = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment:
    name: str
    basin: str
    allocation: Allocation
    before: StageResult
    after: StageResult
    change: Discharge
    basins: dict[str, BasinResult]
    facilities: list[FacilityResult]
    findings: list[Finding]
    method: Method
    references: list[Reference]
    sediment: SedimentResult | None = None
    doubts: list[Doubt] = field(default_factory=list)
    """Values that are hard to believe and lower the allocation, the greatest stake first."""

    @property
    def stages(self) -> dict[StageName, StageResult]:
        return {"before": self.before, "after": self.after}

    def as_json(self, language: Language | None = None) -> dict[str, Any]:
        """With texts in one language, or in both for freezing."""
        dumped: dict[str, Any] = adapter().dump_python(self, mode="json", context={"language": language})
        return dumped


@cache
def adapter() -> TypeAdapter[Assessment]:
    return TypeAdapter(Assessment)
