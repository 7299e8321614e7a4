"""Who may take which step, and when."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from consultation.models import Project
from consultation.models import Status as S
from consultation.projects.models import EDITABLE, SETTLED
from core.calc.findings import error
from core.calc.schema import Ask, IsoDate, Line, Prose, Schema
from core.calc.text import Text
from core.models import Role, User
from core.refusals import Conflict, Forbidden
from core.web.language import in_both_languages

CONSULTANT, REVIEWER, AGENCY = Role.CONSULTANT, Role.REVIEWER, Role.AGENCY


class Decision(Schema):
    revision: Annotated[
        Annotated[int, Field(ge=1)] | None, Ask(Text("The revision decided on", "대상 차수"), widget="hidden")
    ] = None
    text: Annotated[Prose | None, Ask(Text("Reason or remarks", "사유·의견"), widget="prose")] = None


class LetterDecision(Decision):
    """A step that is made known by an official letter."""

    document_number: Annotated[
        Line | None,
        Ask(
            Text("The letter's number", "시행 문서번호"),
            help=Text("Empty: the letter keeps a blank for it.", "비우면 공문에 빈칸으로 남깁니다. 예: 환경과-1234"),
        ),
    ] = None
    contact: Annotated[Line | None, Ask(Text("Contact on the letter", "공문에 적을 연락처"))] = None


class AllocationDecision(LetterDecision):
    without_more_allocation: Annotated[
        bool,
        Ask(
            Text(
                "The area grows by under 10%: keep what was agreed, and allocate nothing more (art. 29 ⑤)",
                "면적 증가가 10% 미만이므로 추가 할당 없이 당초 할당량 유지(제29조 제5항)",
            )
        ),
    ] = False


class Milestone(Decision):
    on: Annotated[
        IsoDate | None, Ask(Text("Date", "일자"), help=Text("Empty: today.", "비우면 오늘."), widget="date")
    ] = None


class Dates(Decision):
    """All three as they should stand. One that is left out is cleared."""

    version: Annotated[
        Line | None, Ask(Text("The project's `dates_version`, as last read", "읽은 시점의 버전"), widget="hidden")
    ] = None
    permitted_on: Annotated[IsoDate | None, Ask(Text("Permit", "인허가일"), widget="date")] = None
    started_on: Annotated[IsoDate | None, Ask(Text("Start", "착공일"), widget="date")] = None
    completed_on: Annotated[
        IsoDate | None,
        Ask(
            Text("Completion", "준공일"),
            help=Text("Clear a date that has not come yet.", "아직 오지 않은 날짜는 비우세요."),
            widget="date",
        ),
    ] = None


MILESTONES = ("permitted_on", "started_on", "completed_on")


def dates_of(project: Project) -> dict[str, str]:
    return {field: day.isoformat() for field in MILESTONES if (day := getattr(project, field))}


@dataclass(frozen=True)
class Action:
    label: Text
    allowed: Mapping[Role, tuple[S, ...]]
    takes: type[Decision] = Decision
    needs_text: bool = False
    ends: bool = False


_UNDER_WAY = (S.SUBMITTED, S.CHANGES_REQUESTED, S.ALLOCATED, S.AMENDING)
_WITH_OFFICIAL = {REVIEWER: (S.SUBMITTED,), AGENCY: (S.ALLOCATED,)}

ACTIONS = {
    "submit": Action(Text("Submit", "제출"), {CONSULTANT: EDITABLE}),
    "allocate": Action(Text("Allocate", "할당"), {REVIEWER: (S.SUBMITTED,)}, AllocationDecision),
    "agree": Action(Text("Agree", "동의"), {AGENCY: (S.ALLOCATED,)}, LetterDecision),
    "request-changes": Action(
        Text("Ask for changes", "보완 요청"),
        {REVIEWER: (S.SUBMITTED, S.ALLOCATED), AGENCY: (S.ALLOCATED,)},
        needs_text=True,
    ),
    "object": Action(Text("Object", "부동의"), {AGENCY: (S.ALLOCATED,)}, LetterDecision, needs_text=True),
    "pause": Action(Text("Begin technical review", "기술검토 의뢰"), _WITH_OFFICIAL, needs_text=True),
    "resume": Action(Text("End technical review", "기술검토 종료"), _WITH_OFFICIAL),
    "permit": Action(
        Text("Record the permit", "인허가일 기록"), dict.fromkeys((CONSULTANT, REVIEWER), SETTLED), Milestone
    ),
    "start": Action(
        Text("Record the start", "착공 기록"), dict.fromkeys((CONSULTANT, REVIEWER), (S.AGREED,)), Milestone
    ),
    "complete": Action(
        Text("Record completion", "준공 기록"),
        dict.fromkeys((CONSULTANT, REVIEWER), (S.UNDER_CONSTRUCTION,)),
        Milestone,
    ),
    "correct-dates": Action(Text("Correct the dates", "일자 정정"), {REVIEWER: SETTLED}, Dates, needs_text=True),
    "amend": Action(Text("Begin an amendment", "재협의 시작"), {CONSULTANT: SETTLED}, needs_text=True),
    "drop-amendment": Action(
        Text("Give up the amendment", "재협의 철회"), {CONSULTANT: _UNDER_WAY}, needs_text=True, ends=True
    ),
    "reject": Action(
        Text("Reject", "반려"), {REVIEWER: (S.SUBMITTED, S.CHANGES_REQUESTED)}, needs_text=True, ends=True
    ),
    "withdraw": Action(
        Text("Withdraw the project", "사업 취하"), {CONSULTANT: (*_UNDER_WAY, S.AGREED)}, needs_text=True, ends=True
    ),
    "cancel": Action(
        Text("Cancel the allocation", "할당 취소"),
        {REVIEWER: (*_UNDER_WAY, S.AGREED, S.UNDER_CONSTRUCTION)},
        needs_text=True,
        ends=True,
    ),
}
DECISIONS = {name: action for name, action in ACTIONS.items() if name != "submit"}


def _possible(name: str, user: User, project: Project) -> bool:
    if project.status not in ACTIONS[name].allowed.get(Role(user.role), ()):
        return False
    if name in ("pause", "resume"):
        return project.in_technical_review == (name == "resume")
    if name == "drop-amendment":
        return project.agreed_revision_id is not None
    if name == "withdraw":
        return project.started_on is None
    if name == "correct-dates":
        return bool(dates_of(project))
    if name == "permit":  # it can be corrected until the works begin
        return project.permitted_on is None or project.started_on is None
    return name != "cancel" or (project.allocated_revision_id is not None and project.completed_on is None)


def open_steps(user: User, project: Project) -> list[str]:
    return [name for name in ACTIONS if _possible(name, user, project)]


def require_step(name: str, user: User, project: Project) -> None:
    if user.role not in ACTIONS[name].allowed:
        raise Forbidden
    if not _possible(name, user, project):
        message = Text(
            "‘{step}’ is not possible now: the project is ‘{status}’.",
            "현재 상태(‘{status}’)에서는 ‘{step}’ 처리를 할 수 없습니다.",
        )
        status = in_both_languages(project.get_status_display)
        raise Conflict(error("wrong_status", "", message, step=ACTIONS[name].label, status=status))
