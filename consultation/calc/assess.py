"""The one calculation, which pages, API, worker and command all call."""

from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field, replace
from typing import Any

from consultation.calc import plan_rules
from consultation.calc.doubts import doubt_findings, doubts_on
from consultation.calc.limits import limit_findings
from consultation.calc.plan import STAGES, Plan, Stage, StageName
from consultation.calc.result import Assessment, Method
from consultation.calc.totals import Worked, tally
from core import __version__
from core.calc.findings import BadInput, Finding, by_severity, error, errors_in
from core.calc.reading import read, unknown_value
from core.calc.references import Clause, reference
from core.calc.text import Text, join
from facilities.calc import coverage
from facilities.calc.credit import FacilityResult, credit_facilities
from facilities.calc.facility_rules import facility_findings, train_findings
from facilities.calc.sediment import SedimentResult, assess_sediment
from loads.calc.land import areas_by_cover
from loads.calc.pollutants import ALLOCATED, POLLUTANTS
from loads.calc.rounding import Rounding
from loads.calc.routes import SourceResult
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import DEFAULT_RULEBOOK, Shelf, shipped_rulebook
from loads.calc.source_loads import source_load
from loads.calc.source_rules import capacity_findings, source_findings, treatment_findings

# Where a field could not be read, these would only repeat that.
_ECHOES = {"missing", "no_land", "no_inflow", "too_small"}


@dataclass(frozen=True, slots=True)
class Review:
    """All findings on a plan; and, unless one is an error, the plan with its figures."""

    findings: list[Finding]
    plan: Plan | None = None
    rulebook: Rulebook | None = None
    assessment: Assessment | None = None
    worked: Mapping[StageName, Worked] = field(default_factory=dict)
    """The sound parts, also of a plan with errors: the editor shows each one's working beside its form."""
    sediment: SedimentResult | None = None

    def passed(self) -> tuple[Plan, Rulebook, Assessment]:
        if self.plan is None or self.rulebook is None or self.assessment is None:
            raise BadInput(*self.findings)
        return self.plan, self.rulebook, self.assessment


def assess(plan: Plan, rulebook: Rulebook) -> Assessment:
    """Return the plan's assessment. Raise BadInput, with all findings, if the plan has an error."""
    return _review(plan, rulebook, [], frozenset()).passed()[2]


def review(raw: Any, shelf: Shelf | None = None) -> Review:
    """Read a plan as JSON or a form gives it. What is sound is checked further even where other parts are not."""
    if over := limit_findings(raw):
        return Review(over)
    reading = read(Plan, raw)
    if not isinstance(raw, dict):
        return Review(reading.findings)
    shelf = shelf or Shelf()
    rulebook = shelf.get(reading.value.rulebook)
    if rulebook is None:
        message = join(": ", [Text("Rulebook", "산정기준"), unknown_value(reading.value.rulebook, shelf.names())])
        reading.findings.append(error("unknown_rulebook", "rulebook", message))
    return _review(reading.value, rulebook or shipped_rulebook(DEFAULT_RULEBOOK), reading.findings, reading.damaged)


class _StageReview:
    """One stage's parts and findings. Paths are relative to the stage."""

    def __init__(
        self, stage: Stage, name: StageName, basin: str, rulebook: Rulebook, damaged: AbstractSet[str]
    ) -> None:
        self.stage, self.name, self.basin, self.rulebook, self.damaged = stage, name, basin, rulebook, damaged
        self.findings: list[Finding] = []
        self.report(plan_rules.stage_findings(stage))
        self.report(train_findings(stage.facilities))
        self.land = areas_by_cover(stage.land, basin, rulebook.land)
        self.worked = Worked(self.land, self.sources(), self.facilities())
        if not errors_in(self.findings) and "land" not in damaged:
            self.report(plan_rules.excess_credit(self.worked))

    def report(self, findings: Iterable[Finding], path: str = "") -> bool:
        """Whether the part at `path` is fit to calculate."""
        found = [finding.under(path) for finding in findings]
        self.findings += [f for f in found if f.code not in _ECHOES or f.path not in self.damaged]
        return not errors_in(found) and path not in self.damaged

    def sources(self) -> list[SourceResult]:
        stage, shared, results = self.stage, self.stage.shared, list[SourceResult]()
        faulty = {
            treatment.id
            for position, treatment in enumerate(stage.treatments)
            if not self.report(treatment_findings(treatment), f"treatments[{position}]")
        }
        for position, source in enumerate(stage.sources):
            path, named = f"sources[{position}]", source.treatment if isinstance(source.treatment, str) else None
            if (
                source.kind
                and self.report(source_findings(source, self.rulebook, shared), path)
                and named not in faulty
            ):
                results.append(result := source_load(source, self.basin, self.rulebook, shared))
                if result.treatment and not isinstance(source.treatment, str | None):
                    self.report(plan_rules.excess_discharge(result), path)
                    self.report(capacity_findings(source.treatment, result.flow_m3d), f"{path}.treatment")
        self.report(plan_rules.shared_findings(stage, results))
        return results

    def facilities(self) -> list[FacilityResult]:
        facilities, rulebook = self.stage.facilities, self.rulebook
        faulty = [
            position
            for position, facility in enumerate(facilities)
            if not self.report(facility_findings(facility, rulebook), f"facilities[{position}]")
        ]
        results, findings = credit_facilities(
            facilities, stage=self.name, basin=self.basin, rulebook=rulebook, faulty=faulty
        )
        self.report(findings)
        drained, greened = coverage.claims(facilities, self.basin, rulebook)
        for claimed in (drained, greened):
            if "land" in self.damaged or not self.stage.land:
                # The unread rows may be just the land that is claimed.
                claimed = {cover: parts for cover, parts in claimed.items() if self.land.get(cover)}
            for finding in coverage.excess_findings(self.land, claimed, facilities, rulebook):
                caveat = plan_rules.UNREAD_ROWS if "land" in self.damaged else ""
                self.findings.append(replace(finding, message=join(" ", [finding.message, caveat])))
        self.report(coverage.overlap_findings(self.land, drained, greened, results, rulebook))
        return list(results.values())


def _review(plan: Plan, rulebook: Rulebook, faults: list[Finding], damaged: AbstractSet[str]) -> Review:
    findings, worked = list(faults), {}
    unread = [
        name
        for name, stage in plan.stages.items()
        if f"{name}.land" in damaged
        and any(not row.area_m2 and f"{name}.land[{at}]" in damaged for at, row in enumerate(stage.land))
    ]
    findings += plan_rules.area_findings(plan, unread)
    findings += (finding for finding in plan_rules.parcel_findings(plan) if finding.path not in damaged)
    for name, stage in plan.stages.items():
        inside = {path.removeprefix(f"{name}.") for path in damaged if path.startswith(f"{name}.")}
        if name in damaged and not inside:  # the stage is missing, or no object
            continue
        checked = _StageReview(stage, name, plan.basin, rulebook, inside)
        findings += (finding.under(name) for finding in checked.findings)
        worked[name] = checked.worked
    sediment = None
    if plan.sediment is not None and "sediment" not in damaged:
        sediment, found = assess_sediment(plan.sediment, rulebook)
        findings += (finding.under("sediment") for finding in found)
    if errors_in(findings):
        return Review(by_severity(findings), worked=worked, sediment=sediment)
    assessment = _assessment(plan, rulebook, worked, sediment, findings)
    if beyond := plan_rules.beyond_any_ledger(assessment.allocation):
        return Review([*beyond, *assessment.findings], worked=worked, sediment=sediment)
    return Review(assessment.findings, plan, rulebook, assessment, worked, sediment)


def _clauses(worked: Iterable[Worked], sediment: SedimentResult | None) -> Iterator[Clause | None]:
    sheets: list[FacilityResult | SedimentResult] = [sediment] if sediment else []
    for stage in worked:
        yield from (step.clause for source in stage.sources for step in source.steps)
        sheets += stage.facilities
    for sheet in sheets:
        yield from (part.clause for parts in (sheet.steps, sheet.checks, sheet.tables) for part in parts)


def _assessment(
    plan: Plan,
    rulebook: Rulebook,
    worked: Mapping[StageName, Worked],
    sediment: SedimentResult | None,
    found: list[Finding],
) -> Assessment:
    roundings: tuple[Rounding, ...] = ("final", "stepwise")
    basins = plan_rules.basins_named(plan)
    tallies = {rounding: tally(worked, basins, plan.rounder(rulebook, rounding)) for rounding in roundings}
    chosen, rounder = tallies[plan.rounding], plan.rounder(rulebook)
    method = Method(
        rulebook=rulebook.name,
        rulebook_title=rulebook.title,
        rounding=plan.rounding,
        land_source=rulebook.land.source,
        threshold={pollutant: rounder.threshold(pollutant) for pollutant in ALLOCATED},
        threshold_source=rulebook.sections["allocation"].tables["threshold"].source,
        row_places={pollutant: rounder.places("stepwise", pollutant) for pollutant in POLLUTANTS},
        engine=__version__,
        threshold_rule=plan.threshold,
        credit_method=rulebook.credit_method,
    )
    cited = (method.land_source, *_clauses(worked.values(), sediment), method.threshold_source)
    rounding_notes = plan_rules.rounding_findings({rounding: t.allocation for rounding, t in tallies.items()})
    doubts = doubts_on(plan, worked, rulebook) if rulebook.credit_method > 1 else []
    found = [*found, *doubt_findings(doubts, found)]
    return Assessment(
        name=plan.name,
        basin=plan.basin,
        allocation=chosen.allocation,
        before=chosen.stages["before"],
        after=chosen.stages["after"],
        change=chosen.change,
        basins=chosen.basins,
        facilities=[facility for name in STAGES for facility in worked[name].facilities],
        findings=by_severity([*found, *rounding_notes, *plan_rules.basin_findings(plan, chosen.allocation)]),
        method=method,
        references=[reference(key) for key in dict.fromkeys(clause.reference for clause in cited if clause)],
        sediment=sediment,
        doubts=doubts,
    )
