"""A completed project in the yearly evaluation (이행평가): its load without the facilities that have no record.

Outcomes are stored and read back into these classes, so a field that is added later needs a default.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from math import fsum

from pydantic import TypeAdapter

from consultation.calc.amounts import Amounts, Key, amounts_of
from consultation.calc.plan import Plan, Stage, StageName
from consultation.calc.plan_rules import basins_named
from consultation.calc.totals import Tally, Worked, tally
from core.calc.findings import errors_in, refuse_any
from core.calc.text import Text
from facilities.calc.credit import credit_facilities
from facilities.calc.credit_steps import runoff_coefficient
from facilities.calc.facility import Facility
from facilities.calc.facility_rules import downstream_indexes, upstream_first
from facilities.calc.registry import facility_type
from loads.calc.land import areas_by_cover
from loads.calc.pollutants import ALLOCATED, ORIGINS, Load, Origin, Pollutant
from loads.calc.rulebook import Rulebook
from loads.calc.source_loads import source_load


@dataclass(frozen=True, kw_only=True)
class FacilityCredit:
    id: str
    name: str
    type_name: Text
    records: list[int]
    """The ids of the year's records. With none it earns nothing."""
    agreed: Load
    evaluated: Load


@dataclass(frozen=True, kw_only=True)
class EvaluatedLoad:
    """One budget's share, in kg/day unless the name says otherwise."""

    basin: str
    pollutant: Pollutant
    source: Origin
    before: float
    after_agreed: float
    after: float
    agreed_mg_day: int
    """What the plan needs with every facility."""
    needed_mg_day: int
    held_mg_day: int

    @property
    def key(self) -> Key:
        return Key(self.basin, self.pollutant, self.source)

    @property
    def excess_mg_day(self) -> int:
        return max(self.needed_mg_day - self.held_mg_day, 0)


@dataclass(frozen=True, kw_only=True)
class ProjectEvaluation:
    project: int
    name: str
    firm: str
    completed_on: date
    revision: int
    digest: str
    rulebook: str
    engine: str
    revision_engine: str
    facilities: list[FacilityCredit] = field(default_factory=list)
    loads: list[EvaluatedLoad] = field(default_factory=list)
    failure: Text | None = None
    """Why the frozen plan could not be worked out again."""
    corrected: bool = False
    """Today's method would give the agreed plan another allocation. It is evaluated as it was agreed."""

    @property
    def over(self) -> bool:
        return any(load.excess_mg_day for load in self.loads)

    @property
    def dropped(self) -> list[FacilityCredit]:
        return [facility for facility in self.facilities if not facility.records]


@cache
def evaluation_adapter() -> TypeAdapter[ProjectEvaluation]:
    return TypeAdapter(ProjectEvaluation)


def _taking_over(facility: Facility, dropped: Sequence[Facility], basin: str, rulebook: Rulebook) -> Facility:
    """With their catchments as its own. It was sized for their runoff already, so Σ(Rv × A) stays the same."""
    parts = [(part, fsum(row.area_m2 for row in part.catchment)) for part in (facility, *dropped)]
    rows = [
        row.model_copy(update={"basin": row.basin or part.basin or basin})
        for part, _ in parts
        for row in part.catchment
    ]
    mean = None
    if any(m2 and (part.impervious_pct, part.runoff_coefficient) != (None, None) for part, m2 in parts):
        runoff_m2 = fsum(runoff_coefficient(part, rulebook.sections["credit"]).value * m2 for part, m2 in parts)
        mean = runoff_m2 / fsum(m2 for _, m2 in parts)
    return facility.model_copy(update={"catchment": rows, "impervious_pct": None, "runoff_coefficient": mean})


def without(facilities: Sequence[Facility], dropped: Collection[str], basin: str, rulebook: Rulebook) -> list[Facility]:
    """Water still runs through a dropped facility, untreated, to the next one that works.

    Eco areas all stay: they are land, not a stage of treatment, and what lies below them is credited as agreed.
    """
    downstream = downstream_indexes(facilities)
    stays = [f.id not in dropped or facility_type(f.type).is_cover for f in facilities]
    treats = [kept and not facility_type(f.type).is_cover for f, kept in zip(facilities, stays, strict=True)]
    next_staying: dict[int, int | None] = {}
    next_treating: dict[int, int | None] = {}
    taken_over: defaultdict[int | None, list[Facility]] = defaultdict(list)
    for at in reversed(upstream_first(downstream)):
        below = downstream[at]
        next_staying[at] = below if below is None or stays[below] else next_staying[below]
        next_treating[at] = below if below is None or treats[below] else next_treating[below]
        if not stays[at]:
            taken_over[next_treating[at]].append(facilities[at])
    remaining = []
    for at, facility in enumerate(facilities):
        if stays[at]:
            below = next_staying[at]
            whole = _taking_over(facility, taken_over[at], basin, rulebook) if at in taken_over else facility
            remaining.append(whole.model_copy(update={"drains_to": None if below is None else facilities[below].id}))
    return remaining


def _credited(worked: Worked, facilities: Sequence[Facility], name: str, basin: str, rulebook: Rulebook) -> Worked:
    results, findings = credit_facilities(facilities, stage=name, basin=basin, rulebook=rulebook)
    refuse_any(errors_in(findings))
    return replace(worked, facilities=list(results.values()))


def _worked(stage: Stage, name: StageName, basin: str, rulebook: Rulebook) -> Worked:
    shared = stage.shared
    sources = [source_load(source, basin, rulebook, shared) for source in stage.sources]
    bare = Worked(areas_by_cover(stage.land, basin, rulebook.land), sources, [])
    return _credited(bare, stage.facilities, name, basin, rulebook)


def _loads(agreed: Tally, now: Tally, held: Amounts) -> list[EvaluatedLoad]:
    in_full, needed = amounts_of(agreed.allocation), amounts_of(now.allocation)
    loads = [
        EvaluatedLoad(
            **key._asdict(),
            before=basin.before[origin][p],
            after_agreed=agreed.basins[name].after[origin][p],
            after=basin.after[origin][p],
            agreed_mg_day=in_full.get(key, 0),
            needed_mg_day=needed.get(key, 0),
            held_mg_day=held.get(key, 0),
        )
        for name, basin in now.basins.items()
        for p in ALLOCATED
        for origin in ORIGINS
        for key in [Key(name, p, origin)]
    ]
    return [load for load in loads if load.before or load.after or load.held_mg_day]


def evaluate(
    plan: Plan, rulebook: Rulebook, records: Mapping[str, Sequence[int]], held: Amounts
) -> tuple[list[FacilityCredit], list[EvaluatedLoad]]:
    """For a plan that has passed `assess`. `records` has the year's records by facility id."""
    as_agreed = {name: _worked(stage, name, plan.basin, rulebook) for name, stage in plan.stages.items()}
    dropped = {facility.id for facility in plan.after.facilities if not records.get(facility.id)}
    remaining = without(plan.after.facilities, dropped, plan.basin, rulebook)
    after = _credited(as_agreed["after"], remaining, "after", plan.basin, rulebook)
    after = replace(after, facilities=[result for result in after.facilities if result.id not in dropped])
    basins, rounder = basins_named(plan), plan.rounder(rulebook)
    agreed, now = tally(as_agreed, basins, rounder), tally({**as_agreed, "after": after}, basins, rounder)
    credits = [
        FacilityCredit(
            id=result.id,
            name=result.name,
            type_name=result.type_name,
            records=list(records.get(result.id, ())),
            agreed=agreed.stages["after"].credit_of(result.id),
            evaluated=now.stages["after"].credit_of(result.id),
        )
        for result in as_agreed["after"].facilities
    ]
    return credits, _loads(agreed, now, held)
