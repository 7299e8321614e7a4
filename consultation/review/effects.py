"""What each step changes in a project. The project is locked, and the caller saves it."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.utils import timezone

from consultation.calc.amounts import amounts_of
from consultation.ledger.services.balances import allocations_of, stage_for
from consultation.projects.calc.procedure import is_small_growth
from consultation.projects.models import Event, Project, Revision, Status
from consultation.projects.services.editing import return_draft_to
from consultation.projects.services.revisions import require_calculated
from consultation.review.decisions import MILESTONES, AllocationDecision, Dates, Decision, Milestone, dates_of
from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.errors import Conflict
from core.versions import expect_version

Outcome = dict[str, Any]
"""What the step's event records besides its booking."""


def latest(project: Project) -> Revision:
    assert project.revision is not None
    return project.revision


def may_go_without_more(project: Project) -> bool:
    """Measured from the last revision allocated in full, so that small steps cannot add up to a large one."""
    if project.agreed_revision_id is None or not latest(project).calculated:
        return False
    agreed = project.events.filter(kind=Event.Kind.AGREE).values("revision")
    allocations = allocations_of(project).filter(revision__in=agreed).order_by("-pk")
    base = next(event.revision for event in allocations if not event.data.get("without_more_allocation"))
    then, now = base.assessment, latest(project).assessment
    loaded = {base.basin, *(key.basin for key in amounts_of(then.allocation))}
    same_basins = {key.basin for key in amounts_of(now.allocation)} <= loaded
    return same_basins and is_small_growth(then.after.area_m2, now.after.area_m2)


def allocate(project: Project, decision: Decision) -> Outcome:
    revision = require_calculated(latest(project))
    without_more = isinstance(decision, AllocationDecision) and decision.without_more_allocation
    if without_more and not may_go_without_more(project):
        message = Text(
            "This is only for an amendment whose area grows, by under 10%, and whose load reaches no new basin.",
            "면적이 10% 미만으로 늘어나고, 새로운 단위유역에 부하량을 더하지 않는 재협의에만 적용할 수 있습니다.",
        )
        raise Conflict(error("growth_not_small", "without_more_allocation", message))
    project.status, project.allocated_revision, project.office_days_used = Status.ALLOCATED, revision, 0
    project.stage = stage_for(project)
    return {"without_more_allocation": without_more}


def _settle(project: Project) -> None:
    built = Status.COMPLETED if project.completed_on else Status.UNDER_CONSTRUCTION
    project.status = built if project.started_on else Status.AGREED
    project.office_days_used = project.agency_days_used = 0


def agree(project: Project, decision: Decision) -> Outcome:
    project.agreed_revision = latest(project)
    _settle(project)
    return {}


def moving_to(status: Status) -> Callable[[Project, Decision], Outcome]:
    def move(project: Project, decision: Decision) -> Outcome:
        project.status = status
        return {}

    return move


def drop_amendment(project: Project, decision: Decision) -> Outcome:
    """What was agreed before it stands again, in the ledger and as the draft."""
    assert project.agreed_revision is not None
    given_up = latest(project).number
    project.revision = project.allocated_revision = project.agreed_revision
    return_draft_to(project, project.agreed_revision)
    _settle(project)
    return {"amendment_ended": given_up}


def reject(project: Project, decision: Decision) -> Outcome:
    return (drop_amendment if project.agreed_revision_id else moving_to(Status.REJECTED))(project, decision)


def begin_technical_review(project: Project, decision: Decision) -> Outcome:
    """Every other step ends it."""
    project.in_technical_review = True
    return {}


def _check_dates(project: Project, path: str) -> None:
    days = [day for day in (project.permitted_on, project.started_on, project.completed_on) if day]
    if days != sorted(days) or any(day > timezone.localdate() for day in days):
        message = Text(
            "Permit, start and completion must follow in that order, and none may lie in the future.",
            "인허가일, 착공일, 준공일은 이 순서여야 하며 미래 날짜일 수 없습니다.",
        )
        raise BadInput(error("bad_date", path, message))
    if project.completed_on and not project.started_on:
        message = Text("A completed project needs its start.", "준공한 사업에는 착공일이 있어야 합니다.")
        raise BadInput(error("missing", "started_on", message))


def milestone(field: str) -> Callable[[Project, Decision], Outcome]:
    def reach(project: Project, decision: Decision) -> Outcome:
        assert isinstance(decision, Milestone)
        day = date.fromisoformat(decision.on) if decision.on else timezone.localdate()
        setattr(project, field, day)
        _check_dates(project, "on")
        _settle(project)
        return {"on": day.isoformat()}

    return reach


def correct_dates(project: Project, decision: Decision) -> Outcome:
    assert isinstance(decision, Dates)
    expect_version(decision.version, dates_of(project))
    dates = {field: getattr(decision, field) for field in MILESTONES}
    # The evaluation takes from those steps' events which revision was built.
    if new := [field for field in ("started_on", "completed_on") if dates[field] and not getattr(project, field)]:
        message = Text(
            "This was never recorded, so there is nothing to correct. Record it with its own step.",
            "기록한 적이 없는 일자는 정정할 수 없습니다. 착공 기록 또는 준공 기록으로 입력하세요.",
        )
        raise BadInput(*(error("not_recorded", field, message) for field in new))
    for field, day in dates.items():
        setattr(project, field, day and date.fromisoformat(day))
    _check_dates(project, "")
    _settle(project)
    return {"dates": dates}
