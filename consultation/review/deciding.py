"""The steps after submission. Each checks the role, changes the state, books and logs in one transaction."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from consultation.calc.amounts import Amounts, amounts_of, dump_amounts, load_amounts
from consultation.calc.procedure import is_small_growth
from consultation.ledger import booking
from consultation.ledger.balances import allocation_event, draws_on_next_stage, granted_to, stage_for
from consultation.models import Event, Project, Revision, Status
from consultation.projects.access import project_for
from consultation.projects.editing import return_draft_to
from consultation.projects.models import ENDED
from consultation.review import clock
from consultation.review.notifying import record
from consultation.review.steps import (
    ACTIONS,
    MILESTONES,
    AllocationDecision,
    Dates,
    Decision,
    Milestone,
    dates_of,
    require_step,
)
from consultation.review.submitting import require_calculated
from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.jobs.kinds import KINDS
from core.jobs.services import enqueue
from core.models import User
from core.refusals import Conflict
from core.versions import expect_version

WITH_LETTER = (Event.Kind.ALLOCATE, Event.Kind.AGREE, Event.Kind.OBJECT)
_NO_WAY_BACK = error(
    "no_room_to_go_back",
    "",
    Text(
        "The amendment gave load back, which has since been used. What was agreed can stand again only once the budget "
        "has that room. Until then, the amendment can still be carried through.",
        "재협의로 반납한 부하량을 이미 다른 곳에 사용했습니다. 잔여량이 확보되어야 당초 협의 내용으로 되돌릴 수 "
        "있으며, 그 전에도 재협의는 계속 진행할 수 있습니다.",
    ),
)


@dataclass(frozen=True)
class Holding:
    """What a step leaves the project holding."""

    amounts: Amounts
    next_stage: bool = False


Outcome = tuple[Holding | None, dict[str, Any]]
"""What is to be booked, and what else the event records."""


def latest(project: Project) -> Revision:
    assert project.revision is not None
    return project.revision


def may_go_without_more(project: Project) -> bool:
    """Measured from the last revision allocated in full, so that small steps cannot add up to a large one."""
    if project.agreed_revision_id is None or not latest(project).calculated:
        return False
    agreed = project.events.filter(kind=Event.Kind.AGREE).values("revision")
    allocations = project.events.filter(kind=Event.Kind.ALLOCATE, revision__in=agreed).order_by("-pk")
    base = next(event.revision for event in allocations if not event.data["without_more_allocation"])
    then, now = base.assessment, latest(project).assessment
    loaded = {base.basin, *(key.basin for key in amounts_of(then.allocation))}
    same_basins = {key.basin for key in amounts_of(now.allocation)} <= loaded
    return same_basins and is_small_growth(then.after.area_m2, now.after.area_m2)


def _allocate(project: Project, decision: Decision) -> Outcome:
    revision = require_calculated(latest(project))
    wanted = amounts_of(revision.assessment.allocation)
    without_more = isinstance(decision, AllocationDecision) and decision.without_more_allocation
    if without_more:
        if not may_go_without_more(project):
            message = Text(
                "This is only for an amendment whose area grows, by under 10%, and whose load reaches no new basin.",
                "면적이 10% 미만으로 늘어나고, 새로운 단위유역에 부하량을 더하지 않는 재협의에만 적용할 수 있습니다.",
            )
            raise Conflict(error("growth_not_small", "without_more_allocation", message))
        # Nothing is given back either: load that only moved to another budget would vanish from the ledger.
        wanted = granted_to(project, project.agreed_revision_id)
    project.status, project.allocated_revision, project.office_days_used = Status.ALLOCATED, revision, 0
    project.stage = stage_for(project)
    next_stage = draws_on_next_stage(project.stage, revision.discharge_year)
    return Holding(wanted, next_stage), {"without_more_allocation": without_more}


def _settle(project: Project) -> None:
    built = Status.COMPLETED if project.completed_on else Status.UNDER_CONSTRUCTION
    project.status = built if project.started_on else Status.AGREED
    project.office_days_used = project.agency_days_used = 0


def _agree(project: Project, decision: Decision) -> Outcome:
    project.agreed_revision = latest(project)
    _settle(project)
    return None, {}


def _moving_to(status: Status) -> Callable[[Project, Decision], Outcome]:
    def move(project: Project, decision: Decision) -> Outcome:
        project.status = status
        return (Holding({}) if status in ENDED else None), {}

    return move


def _drop_amendment(project: Project, decision: Decision) -> Outcome:
    """What was agreed before it stands again, in the ledger and as the draft."""
    assert project.agreed_revision is not None
    agreed = allocation_event(project, project.agreed_revision_id)
    given_up = latest(project).number
    project.revision = project.allocated_revision = project.agreed_revision
    return_draft_to(project, project.agreed_revision)
    _settle(project)
    return Holding(load_amounts(agreed.data["held"]), agreed.data["next_stage"]), {"amendment_ended": given_up}


def _reject(project: Project, decision: Decision) -> Outcome:
    return (_drop_amendment if project.agreed_revision_id else _moving_to(Status.REJECTED))(project, decision)


def _technical_review(begun: bool) -> Callable[[Project, Decision], Outcome]:
    def switch(project: Project, decision: Decision) -> Outcome:
        project.in_technical_review = begun
        return None, {}

    return switch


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


def _milestone(field: str) -> Callable[[Project, Decision], Outcome]:
    def reach(project: Project, decision: Decision) -> Outcome:
        assert isinstance(decision, Milestone)
        day = date.fromisoformat(decision.on) if decision.on else timezone.localdate()
        setattr(project, field, day)
        _check_dates(project, "on")
        _settle(project)
        return None, {"on": day.isoformat()}

    return reach


def _correct_dates(project: Project, decision: Decision) -> Outcome:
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
    return None, {"dates": dates}


_EFFECTS: dict[str, Callable[[Project, Decision], Outcome]] = {
    "allocate": _allocate,
    "agree": _agree,
    "request-changes": _moving_to(Status.CHANGES_REQUESTED),
    "object": _moving_to(Status.CHANGES_REQUESTED),
    "amend": _moving_to(Status.AMENDING),
    "cancel": _moving_to(Status.CANCELLED),
    "reject": _reject,
    "withdraw": _moving_to(Status.WITHDRAWN),
    "drop-amendment": _drop_amendment,
    "pause": _technical_review(begun=True),
    "resume": _technical_review(begun=False),
    "permit": _milestone("permitted_on"),
    "start": _milestone("started_on"),
    "complete": _milestone("completed_on"),
    "correct-dates": _correct_dates,
}


@transaction.atomic
def decide(*, user: User, project_id: int, action: str, decision: Decision) -> Event:
    project = project_for(user, project_id, lock=True)
    require_step(action, user, project)
    if decision.revision not in (None, latest(project).number):
        message = Text(
            "Revision {named} is not the latest. Read revision {latest} before you decide.",
            "{named}차 제출본은 최신본이 아닙니다. {latest}차 제출본을 확인한 뒤 처리하세요.",
        )
        raise Conflict(
            error("stale_revision", "revision", message, named=decision.revision, latest=latest(project).number)
        )
    if ACTIONS[action].needs_text and not decision.text:
        raise BadInput(error("missing", "text", Text("Give the reason.", "사유를 입력하세요.")))
    clock.stop_clock(project)
    project.in_technical_review = False
    holding, data = _EFFECTS[action](project, decision)
    clock.start_clock(project)
    project.save()
    positions = []
    if holding is not None:
        try:
            positions = booking.reserve(project, holding.amounts, next_stage=holding.next_stage)
        except Conflict as refusal:
            raise Conflict(*refusal.findings, *[_NO_WAY_BACK] * ("amendment_ended" in data)) from None
        data |= {
            "held": dump_amounts(holding.amounts),
            "next_stage": holding.next_stage,
            "balances": [asdict(position.booked) for position in positions],
        }
    if action in WITH_LETTER:
        given = {name: getattr(decision, name, None) or "" for name in ("document_number", "contact")}
        data["letter"] = {**given, "organisation": str(user.organisation), "official": user.get_full_name()}
    event = record(project, user, action, decision.text or "", **data)
    booking.book(event, positions)
    if action in WITH_LETTER:
        enqueue(KINDS["letter"], event.pk)
    return event
