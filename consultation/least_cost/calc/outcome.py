"""What a search on a draft gives. Stored searches are read back into these, so a new field needs a default."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from core.calc.findings import Finding
from core.calc.text import Text
from core.calc.worksheet import Step
from loads.calc.pollutants import Load, Pollutant

SearchStatus = Literal["optimal", "infeasible", "time_limit"]
ProposalRole = Literal["cheapest", "closest", "other_types", "curve"]


@dataclass(frozen=True, slots=True, kw_only=True)
class ProposedFacility:
    facility: dict[str, Any]
    """As a plan gives it."""
    type_name: Text
    catchment_m2: float
    size: float
    size_unit: Text
    footprint_m2: float
    reduced: Load
    build_krw: float
    upkeep_krw_year: float
    cost: Step
    cost_made_up: bool
    not_checked: list[Text]
    enlarges: bool = False
    """It takes the place of the draft's facility with its id. Its footprint, credit and cost are then what it adds."""
    pretreatment_m3: float | None = None
    """Of a forebay or settling chamber beside it, which its footprint and cost include."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Proposal:
    number: int
    role: ProposalRole
    label: Text
    meets_target: bool
    cost_krw: float
    """Building, and the present value of upkeep."""
    footprint_m2: float
    reduced: Load
    change: Load
    """The plan's nonpoint change with it, in kg/day."""
    cost_krw_per_kg: dict[Pollutant, float | None]
    """The whole cost over what is removed in the years of upkeep."""
    facilities: list[ProposedFacility]
    assumptions: list[Text]


@dataclass(frozen=True, slots=True, kw_only=True)
class TargetLine:
    basin: str | None
    pollutant: Pollutant
    most_kg_day: float
    start_kg_day: float
    proposed_kg_day: float | None
    least_kg_day: float | None
    """Where no set is enough: the lowest that this change can go on its own."""


@dataclass(frozen=True, slots=True)
class LookedAt:
    surface: str
    """Or the name of the facility that is enlarged."""
    type_name: Text
    options: int
    enlarges: bool


@dataclass(frozen=True, slots=True)
class TypeLeftOut:
    surface: str
    type_name: Text
    why: Text


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteOutcome:
    status: SearchStatus
    targets: list[TargetLine]
    proposals: list[Proposal]
    """The answer comes first, where there is one."""
    surfaces: list[dict[str, Any]]
    surfaces_assumed: bool
    option_count: int
    left_out: list[TypeLeftOut]
    upkeep_factor: Step
    findings: list[Finding]
    looked_at: list[LookedAt] = field(default_factory=list)

    @property
    def answer(self) -> Proposal | None:
        return next((proposal for proposal in self.proposals if proposal.role in ("cheapest", "closest")), None)


@cache
def outcome_adapter() -> TypeAdapter[SiteOutcome]:
    return TypeAdapter(SiteOutcome)
