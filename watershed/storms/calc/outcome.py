"""What a placement search gives. Stored runs are read back into these, so a new field needs a default."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from pydantic import TypeAdapter

from core.calc.findings import Finding

PlacementStatus = Literal["optimal", "best_found", "unreached", "time_limit"]


@dataclass(frozen=True, slots=True, kw_only=True)
class PlacedLayout:
    cost: float
    removal_pct: float
    """Under its case's pattern, or the least under any."""
    ponds: list[str]
    swales: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class PlacementAnswer:
    target_pct: float
    status: PlacementStatus
    """`optimal` only where every layout was tried."""
    meets_target: bool
    layout: PlacedLayout
    """Where none meets the target, the one that removes most."""
    removal_pct_by_pattern: dict[str, float]
    evaluated: int
    """The layouts that this target's own search looked at."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PlacementCase:
    pattern: str | None
    """None: under every pattern at once."""
    answers: list[PlacementAnswer]
    curve: list[PlacedLayout]
    """By rising cost: each removes more than any cheaper one that was seen."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PlacementOutcome:
    pollutant: str
    method: Literal["scatter", "exact"]
    seed: int
    device_count: int
    """There are 2 to this power of layouts."""
    assumptions: str | None
    cases: list[PlacementCase]
    findings: list[Finding]


@cache
def placement_adapter() -> TypeAdapter[PlacementOutcome]:
    return TypeAdapter(PlacementOutcome)
