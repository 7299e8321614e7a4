"""Start a search on a draft, say whether its result still holds, and turn a proposal into an alternative."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from consultation.calc.amounts import MG_PER_KG, to_kg
from consultation.calc.assess import assess, review
from consultation.calc.plan import Plan
from consultation.least_cost.calc.brief import SiteBrief, brief_findings, budget_cap, starting_plan
from consultation.least_cost.calc.costs import UnitCostTable
from consultation.least_cost.calc.outcome import Proposal, SiteOutcome, outcome_adapter
from consultation.least_cost.calc.problem import Cap
from consultation.least_cost.jobs import SITE_SEARCH
from consultation.least_cost.models import SiteSearch
from consultation.least_cost.services.unit_costs import as_json, costs_for
from consultation.ledger.services.booking import Position, positions_for
from consultation.projects.models import Project
from consultation.projects.services import draft, editing
from consultation.projects.services.access import own_project
from core.calc.findings import Finding, error, note, refuse_any, warning
from core.calc.text import Text
from core.errors import Conflict
from core.jobs.services import enqueue, job_for
from core.models import Job, User
from loads.calc.pollutants import ALLOCATED
from loads.calc.rounding import Rounder
from loads.calc.rulebook import Rulebook
from loads.rulebook_store import shelf

_HAS_ERRORS = Text("The draft has errors. Mend them, then search.", "계획에 오류가 있습니다. 고친 뒤에 탐색하세요.")
_DRAFT_CHANGED = Text(
    "The draft has changed since this search. Its proposals, and any alternative made from one, rest on the draft as "
    "it was then. Search again.",
    "탐색한 뒤 계획이 바뀌었습니다. 제안과 그 대안은 탐색 당시의 계획을 바탕으로 합니다. 다시 탐색하세요.",
)
_BUDGET_CHANGED = Text(
    "The remaining budget has changed since this search. Search again.",
    "탐색한 뒤 잔여 개발부하량이 바뀌었습니다. 다시 탐색하세요.",
)
_COSTS_CHANGED = Text(
    "The unit costs have changed since this search, which shows the earlier ones.",
    "탐색한 뒤 단가가 바뀌었습니다. 이 결과는 이전 단가로 산정한 것입니다.",
)
_POINT_OVER = Text(
    "{key}: the plan is {amount} kg/day over the budget. Facilities lower only the nonpoint load, so no proposal "
    "mends this.",
    "{key}: 개발부하량을 {amount} kg/일 초과합니다. 저감시설은 비점부하만 줄이므로 어느 제안으로도 해결되지 않습니다.",
)
_NO_BUDGET = Text(
    "{key}: the municipality has entered no budget, so the target is an allocation of nothing more.",
    "{key}: 시·군이 입력한 개발부하량이 없어 추가 할당이 없는 것을 목표로 했습니다.",
)


def _wanted(project: Project, start: Plan, rulebook: Rulebook) -> list[Position]:
    """The budgets that the plan draws on. Facilities only lower a load, so no other can come into play."""
    standing = positions_for(project, assess(start, rulebook).allocation, project.overview)
    return [position for position in standing if position.wanted]


def _budget_caps(wanted: list[Position], rounder: Rounder) -> list[Cap]:
    # What the project holds already is its own to keep, even in a budget that is overdrawn.
    return [
        budget_cap(p.key.basin, p.key.pollutant, (p.held + max(p.before, 0)) / MG_PER_KG, rounder)
        for p in wanted
        if p.key.source == "nonpoint"
    ]


def _caps(project: Project, brief: SiteBrief, start: Plan, rulebook: Rulebook) -> list[Cap]:
    if brief.aim == "typed" and brief.target:
        return brief.target.caps()
    if brief.aim == "no_increase":
        return [Cap(basin, pollutant, 0.0) for basin in assess(start, rulebook).basins for pollutant in ALLOCATED]
    return _budget_caps(_wanted(project, start, rulebook), start.rounder(rulebook))


@transaction.atomic
def start_search(*, user: User, project_id: int, brief: SiteBrief) -> SiteSearch:
    project = own_project(user, project_id, lock=True)
    raw = draft.plan_of(project)
    reviewed = review(raw, shelf())
    if reviewed.assessment is None:
        raise Conflict(error("draft_has_errors", "", _HAS_ERRORS))
    plan, rulebook, _ = reviewed.passed()
    start = starting_plan(plan, brief)
    refuse_any(brief_findings(brief, start, rulebook))
    search = SiteSearch.objects.create(
        project=project,
        started_by=user,
        brief=brief.model_dump(exclude_none=True),
        plan=raw,
        caps=[astuple(cap) for cap in _caps(project, brief, start, rulebook)],
        costs=as_json(costs_for(user)),
    )
    enqueue(SITE_SEARCH, search.pk)
    return search


def searches_for(user: User, project_id: int) -> QuerySet[SiteSearch]:
    return SiteSearch.objects.filter(project=own_project(user, project_id))


def search_for(user: User, project_id: int, search_id: int) -> SiteSearch:
    return get_object_or_404(searches_for(user, project_id), pk=search_id)


def jobs_of(searches: list[SiteSearch]) -> dict[int, Job]:
    jobs = Job.objects.filter(kind=SITE_SEARCH.name, subject_id__in=[search.pk for search in searches])
    return {job.subject_id: job for job in jobs}


def with_job(user: User, search: SiteSearch) -> tuple[Job, SiteOutcome | None]:
    """The job is read first, so that one which is done always comes with its result."""
    job = job_for(user, jobs_of([search])[search.pk].pk)
    if search.result is None:
        search.refresh_from_db(fields=["result"])
    return job, _outcome(search)


def _outcome(search: SiteSearch) -> SiteOutcome | None:
    return None if search.result is None else outcome_adapter().validate_python(search.result)


def standing_findings(user: User, search: SiteSearch) -> Iterator[Finding]:
    """What has changed since the search, and what no facility can mend."""
    project, brief = search.project, SiteBrief.model_validate(search.brief)
    if {**draft.plan_of(project), "name": ""} != {**search.plan, "name": ""}:
        yield warning("draft_changed", "", _DRAFT_CHANGED)
    if costs_for(user) != UnitCostTable.model_validate(search.costs):
        yield note("costs_changed", "", _COSTS_CHANGED)
    reviewed = review(search.plan, shelf())
    if brief.aim != "budget" or reviewed.plan is None or reviewed.rulebook is None:
        return
    wanted = _wanted(project, starting_plan(reviewed.plan, brief), reviewed.rulebook)
    if _budget_caps(wanted, reviewed.plan.rounder(reviewed.rulebook)) != [Cap(*cap) for cap in search.caps]:
        yield warning("budget_changed", "", _BUDGET_CHANGED)
    for position in wanted:
        key = position.key
        if key.source == "point" and not position.fits:
            amount = to_kg(position.change - max(position.before, 0), key.pollutant)
            yield warning("point_over_budget", "", _POINT_OVER, key=key.label, amount=amount)
        elif key.source == "nonpoint" and position.balance is None:
            yield note("no_budget", "", _NO_BUDGET, key=key.label)


def proposal_of(outcome: SiteOutcome | None, number: int) -> Proposal:
    if outcome is None or not 1 <= number <= len(outcome.proposals):
        raise Http404
    return outcome.proposals[number - 1]


def plan_with(search: SiteSearch, proposal: Proposal) -> dict[str, Any]:
    after = search.plan["after"]
    kept = after.get("facilities", []) if SiteBrief.model_validate(search.brief).keep_existing else []
    by_id = {raw["id"]: raw for raw in (*kept, *(one.facility for one in proposal.facilities))}
    return {**search.plan, "after": {**after, "facilities": list(by_id.values())}}


@transaction.atomic
def make_alternative(*, user: User, project_id: int, search_id: int, number: int) -> Project:
    search = search_for(user, project_id, search_id)
    proposal = proposal_of(_outcome(search), number)
    name = f"{search.project.name[:400]} ({proposal.label.ko[:60]}, #{search.pk})"  # documents are Korean
    copy = editing.copy_project(user=user, project_id=project_id, name=name)
    return editing.save_plan(user=user, project_id=copy.pk, plan={**plan_with(search, proposal), "name": name})


@transaction.atomic
def delete_search(*, user: User, project_id: int, search_id: int) -> None:
    search = search_for(user, project_id, search_id)
    Job.objects.filter(kind=SITE_SEARCH.name, subject_id=search.pk).delete()
    search.delete()
