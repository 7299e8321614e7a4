"""Read a site problem and solve it."""

import time
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import fsum
from typing import Any

from consultation.calc.assess import review
from consultation.calc.limits import limit_findings
from consultation.least_cost.calc.chooser import Candidate, Chooser, unrounded
from consultation.least_cost.calc.outcome import SearchStatus
from consultation.least_cost.calc.problem import MAX_OPTIONS, SiteProblem, no_target
from core.calc.findings import BadInput, Finding, error, errors_in, is_within, note, refuse_any, warning
from core.calc.numbers import as_entered
from core.calc.reading import read, shown
from core.calc.text import Text
from facilities.calc.credit import credit_facilities
from facilities.calc.facility_rules import facility_findings
from loads.calc.pollutants import Load, Pollutant
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import Shelf

ROUGH_GAP = 1e-3
"""For sets that only show what else is possible."""
_TIMED_OUT = Text(
    "The time limit of {seconds:g} s ended the search. What is shown is the best found, and is not proved the best.",
    "제한 시간 {seconds:g}초가 지나 탐색을 끝냈습니다. 그때까지 찾은 가장 좋은 결과이며 최적임은 확인되지 않았습니다.",
)
_WITHIN_GAP = Text(
    "No set is more than {pct:.2g}% cheaper. To prove the very least, set ‘gap_pct’ to 0.",
    "이보다 {pct:.2g}% 넘게 싼 조합은 없습니다. 정확한 최솟값을 확인하려면 ‘gap_pct’를 0으로 하세요.",
)
_NO_TRAINS = Text(
    "Options form no trains. Clear ‘drains_to’.", "후보 시설은 서로 연계할 수 없습니다. ‘drains_to’를 지우세요."
)
_REPEATED = Text(
    "The ID {id} is also that of another option or of a facility in the plan. Give each its own.",
    "관리번호({id})가 다른 후보나 계획의 시설과 겹칩니다. 서로 다르게 입력하세요.",
)
_ALIKE = Text(
    "{a} and {b} are taken as two sites. If they are one, spell them alike.",
    "{a}, {b} 지점을 서로 다른 곳으로 보았습니다. 같은 지점이면 표기를 통일하세요.",
)
_NEVER_FITS = Text(
    "{id} can never be chosen: its catchment has {claimed} m² of {category} ({basin}, class {land_class}), but the "
    "plan has {left} m² of it that its own facilities leave free. Check the category, the basin and the area.",
    "후보({id})는 선정될 수 없습니다. 집수구역의 {category}({basin}, 원단위 구분 {land_class}) {claimed} m²가 "
    "계획에서 기존 시설이 쓰지 않는 면적 {left} m²를 넘습니다. 지목, 단위유역, 면적을 확인하세요.",
)
_NO_FOOTPRINT = Text(
    "{count} options give no ‘footprint_m2’, and are taken to need none of the free area.",
    "후보 {count}개에 ‘footprint_m2’가 없어 설치 가능 면적을 쓰지 않는 것으로 보았습니다.",
)


def timed_out(seconds: float) -> Finding:
    return warning("time_limit", "time_limit_s", _TIMED_OUT, seconds=seconds)


@dataclass(frozen=True, slots=True, kw_only=True)
class ChosenSet:
    cost_krw: float
    chosen: list[str]
    footprint_m2: float
    change: Load
    """The plan's unrounded nonpoint change with them, in kg/day."""
    plan: dict[str, Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteAnswer:
    status: SearchStatus
    cost_krw: float | None = None
    chosen: list[str] = field(default_factory=list)
    footprint_m2: float | None = None
    change: Load | None = None
    plan: dict[str, Any] | None = None
    gap_pct: float | None = None
    """By how much, at most, a cheaper set could undercut it."""
    least_change: dict[Pollutant, float] | None = None
    """Where no set is enough: the lowest that each pollutant's change can go on its own."""
    closest: ChosenSet | None = None
    """Where no set is enough: the one that gives the greatest share of every credit needed."""
    findings: list[Finding] = field(default_factory=list)


def _option_findings(problem: SiteProblem, rulebook: Rulebook, damaged: set[str]) -> Iterator[Finding]:
    ids = {facility.id for facility in problem.plan.after.facilities}
    for position, option in enumerate(problem.options):
        path, facility = f"options[{position}].facility", option.facility
        if path in damaged or not facility.type:
            continue
        yield from (finding.under(path) for finding in facility_findings(facility, rulebook))
        if facility.drains_to:
            yield error("option_in_train", f"{path}.drains_to", _NO_TRAINS)
        if facility.id in ids:
            yield error("repeated_id", f"{path}.id", _REPEATED, id=shown(facility.id))
        ids.add(facility.id)


def _alike_sites(problem: SiteProblem) -> Iterator[Finding]:
    """A slip in a site's name would let two of its options be chosen."""
    first: dict[str, str] = {}
    for site, position in {option.site: at for at, option in enumerate(problem.options)}.items():
        key = "".join(unicodedata.normalize("NFKC", site).casefold().split()).rstrip(".")
        if (other := first.setdefault(key, site)) != site:
            yield warning("alike_sites", f"options[{position}].site", _ALIKE, a=shown(other), b=shown(site))


def _never_chosen(chooser: Chooser) -> Iterator[Finding]:
    for misfit in sorted(chooser.misfits, key=lambda misfit: misfit.position):
        yield warning(
            "option_exceeds_land",
            f"options[{misfit.position}].facility.catchment",
            _NEVER_FITS,
            id=shown(chooser.candidates[misfit.position].facility.id),
            claimed=as_entered(round(misfit.claimed_m2, 6)),
            left=as_entered(round(misfit.left_m2, 6)),
            category=misfit.cover.category,
            basin=misfit.cover.basin,
            land_class=misfit.cover.land_class,
        )


def _candidates(problem: SiteProblem, rulebook: Rulebook) -> list[Candidate]:
    candidates, faults = [], []
    for position, option in enumerate(problem.options):
        results, found = credit_facilities(
            [option.facility], stage="after", basin=problem.plan.basin, rulebook=rulebook
        )
        path = f"options[{position}].facility"
        faults += [replace(f, path=f.path.replace("facilities[0]", path, 1)) for f in errors_in(found)]
        # Its working is dropped: thousands of sheets would only keep the garbage collector busy.
        result = replace(results[0], steps=[], checks=[], tables=[])
        candidates.append(Candidate(option.site, option.cost_krw, option.footprint_m2 or 0.0, option.facility, result))
    refuse_any(faults)
    return candidates


def read_problem(raw: Any, shelf: Shelf | None = None) -> tuple[SiteProblem, Chooser]:
    """Raises BadInput with all that is wrong."""
    given = raw if isinstance(raw, dict) else {}
    over = [finding.under("plan") for finding in limit_findings(given.get("plan"))]
    if isinstance(options := given.get("options"), list) and len(options) > MAX_OPTIONS:
        message = Text(
            "There are {n:,} options; the limit is {most:,}.", "후보가 {n:,}개로 한도 {most:,}개를 넘습니다."
        )
        over.append(error("limit_exceeded", "options", message, n=len(options), most=MAX_OPTIONS))
    refuse_any(over)
    reading = read(SiteProblem, raw)
    problem, faults = reading.value, reading.findings
    if isinstance(given.get("plan"), dict):
        faults = [finding for finding in faults if not is_within(finding.path, "plan")]
        faults += [finding.under("plan") for finding in errors_in(review(given["plan"], shelf).findings)]
    if given and "target" not in reading.damaged and not problem.target.caps():
        faults.append(no_target("target"))
    if rulebook := (shelf or Shelf()).get(problem.plan.rulebook):
        faults += _option_findings(problem, rulebook, reading.damaged)
    if faults or rulebook is None:
        raise BadInput(*faults)
    return problem, Chooser(unrounded(problem.plan), rulebook, _candidates(problem, rulebook), problem.free_area_m2)


def solve(raw: Any, problem: SiteProblem, chooser: Chooser) -> SiteAnswer:
    """`raw` is the problem as it was written, so that the new plan keeps its author's spelling."""
    caps, deadline, gap = problem.target.caps(), time.monotonic() + problem.time_limit_s, problem.gap
    findings = [*_alike_sites(problem), *_never_chosen(chooser)]
    if problem.free_area_m2 is not None and (count := sum(o.footprint_m2 is None for o in problem.options)):
        findings.append(note("footprint_assumed", "options", _NO_FOOTPRINT, count=count))

    def confirmed(chosen: list[int], *, on_target: bool) -> ChosenSet:
        assessment = chooser.confirm(chosen, caps if on_target else ())
        findings.extend(finding.under("plan") for finding in assessment.findings if on_target)
        after = raw["plan"]["after"]
        facilities = [*after.get("facilities", []), *(raw["options"][position]["facility"] for position in chosen)]
        taken = [chooser.candidates[position] for position in chosen]
        return ChosenSet(
            cost_krw=fsum(candidate.cost_krw for candidate in taken),
            chosen=[candidate.facility.id for candidate in taken],
            footprint_m2=fsum(candidate.footprint_m2 for candidate in taken),
            change=assessment.change.nonpoint,
            plan={**raw["plan"], "after": {**after, "facilities": facilities}},
        )

    solved = chooser.cheapest(caps, deadline=deadline, gap=gap)
    if solved.timed_out:
        findings.append(timed_out(problem.time_limit_s))
    if solved.chosen is not None:
        best = confirmed(solved.chosen, on_target=True)
        gap_pct = round(100 * (1 - max(solved.bound, 0.0) / best.cost_krw), 6) + 0.0 if best.cost_krw else 0.0
        if gap and gap_pct and not solved.timed_out:
            findings.append(note("within_gap", "gap_pct", _WITHIN_GAP, pct=gap_pct))
        return SiteAnswer(
            status="time_limit" if solved.timed_out else "optimal",
            cost_krw=best.cost_krw,
            chosen=best.chosen,
            footprint_m2=best.footprint_m2,
            change=best.change,
            plan=best.plan,
            gap_pct=gap_pct,
            findings=findings,
        )
    if solved.timed_out:
        return SiteAnswer(status="time_limit", findings=findings)
    least = {cap.pollutant: chooser.least_change(cap, deadline=deadline, gap=gap) for cap in caps}
    far = chooser.furthest(caps, deadline=deadline, gap=max(gap, ROUGH_GAP))[1]
    if far.timed_out or any(late for _, late in least.values()):
        findings.append(timed_out(problem.time_limit_s))
    return SiteAnswer(
        status="infeasible",
        least_change={pollutant: change for pollutant, (change, _) in least.items()},
        closest=confirmed(far.chosen or [], on_target=False),
        findings=findings,
    )
