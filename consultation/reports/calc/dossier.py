"""Everything that a document says about one revision, or one draft."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from consultation.calc.amounts import stated_allocation
from consultation.calc.overview import Overview
from consultation.calc.paths import place_name
from consultation.calc.plan import Plan
from consultation.calc.result import Allocation, Assessment
from consultation.reports.calc.inserts import Insert, MapPlace, StatedReport, StatedSection
from core.calc.text import Text
from core.layout.blocks import Figure, Picture


@dataclass(frozen=True, kw_only=True)
class Dossier:
    plan: Plan
    assessment: Assessment
    day: date
    overview: Overview = field(default_factory=Overview)
    reasons: dict[str, str] = field(default_factory=dict)
    municipality: str = ""
    firm: str = ""
    project_number: int | None = None
    revision: int | None = None
    """None for a draft."""
    digest: str = ""
    earlier: Allocation | None = None
    """What was held before this revision (당초)."""
    maps: list[Figure] = field(default_factory=list)
    inserts: list[Insert] = field(default_factory=list)
    stated_sections: list[StatedSection] = field(default_factory=list)
    """A revision's inserts without the pictures' files, to compare."""
    stated_report: StatedReport | None = None
    verification_url: str = ""
    final: bool = False
    """The author has finalised it, with no office. Like a submitted revision, it bears no draft mark."""
    placed_maps: dict[MapPlace, list[Picture]] = field(default_factory=dict)
    empty_frames: bool = True
    """Whether a map that was not supplied keeps its place, as an empty frame."""
    with_tn: bool = False

    @property
    def is_draft(self) -> bool:
        return self.revision is None and not self.final

    @property
    def held_before(self) -> Allocation:
        """The 당초 of the report: what the ledger held, or else what the plan states."""
        return self.earlier or stated_allocation(self.plan.earlier or {})

    @cached_property
    def raw_plan(self) -> dict[str, Any]:
        return self.plan.model_dump(exclude_unset=True, exclude_none=True)

    @cached_property
    def type_names(self) -> dict[str, Text]:
        return {facility.type: facility.type_name for facility in self.assessment.facilities}

    def place(self, path: str) -> Text:
        return place_name(self.raw_plan, path)
