"""The steps of a case: who may take each and when, what it changes, what it books, and its letter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from consultation.ledger.services.balances import Books
from consultation.projects.models import EDITABLE, SETTLED, Project
from consultation.projects.models import Status as S
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout import letters
from consultation.reports.models import IssuedDocument
from consultation.review import effects
from consultation.review.decisions import AllocationDecision, Dates, Decision, LetterDecision, Milestone, dates_of
from core.calc.findings import error
from core.calc.text import Text
from core.errors import Conflict, Forbidden
from core.layout.blocks import Document
from core.models import Role, User
from core.web.language import in_both_languages

CONSULTANT, REVIEWER, AGENCY = Role.CONSULTANT, Role.REVIEWER, Role.AGENCY


class Letter(NamedTuple):
    kind: IssuedDocument.Kind
    write: Callable[[Dossier, letters.Ruling], Document]


@dataclass(frozen=True)
class Action:
    """All that there is to a step. Its routes, its form, its booking and its reconciling follow from this."""

    label: Text
    allowed: Mapping[Role, tuple[S, ...]]
    """The statuses in which each role may take it."""
    takes: type[Decision] = Decision
    needs_text: bool = False
    ends: bool = False
    """The page asks before such a step, which cannot be undone."""
    effect: Callable[[Project, Decision], effects.Outcome] = lambda _project, _decision: {}
    only_if: Callable[[Project], bool] = lambda _project: True
    books: Books | None = None
    letter: Letter | None = None


_UNDER_WAY = (S.SUBMITTED, S.CHANGES_REQUESTED, S.ALLOCATED, S.AMENDING)
_WITH_OFFICIAL = {REVIEWER: (S.SUBMITTED,), AGENCY: (S.ALLOCATED,)}
_EITHER = (CONSULTANT, REVIEWER)
ACTIONS = {
    "submit": Action(Text("Submit", "제출"), {CONSULTANT: EDITABLE}),  # it freezes the draft: see `submitting`
    "allocate": Action(
        Text("Allocate", "할당"),
        {REVIEWER: (S.SUBMITTED,)},
        AllocationDecision,
        effect=effects.allocate,
        books="allocation",
        letter=Letter(IssuedDocument.Kind.NOTICE, letters.allocation_notice),
    ),
    "agree": Action(
        Text("Agree", "동의"),
        {AGENCY: (S.ALLOCATED,)},
        LetterDecision,
        effect=effects.agree,
        letter=Letter(IssuedDocument.Kind.OPINION, partial(letters.agency_opinion, agreed=True)),
    ),
    "request-changes": Action(
        Text("Ask for changes", "보완 요청"),
        {REVIEWER: (S.SUBMITTED, S.ALLOCATED), AGENCY: (S.ALLOCATED,)},
        needs_text=True,
        effect=effects.moving_to(S.CHANGES_REQUESTED),
    ),
    "object": Action(
        Text("Object", "부동의"),
        {AGENCY: (S.ALLOCATED,)},
        LetterDecision,
        needs_text=True,
        effect=effects.moving_to(S.CHANGES_REQUESTED),
        letter=Letter(IssuedDocument.Kind.OPINION, partial(letters.agency_opinion, agreed=False)),
    ),
    "pause": Action(
        Text("Begin technical review", "기술검토 의뢰"),
        _WITH_OFFICIAL,
        needs_text=True,
        effect=effects.begin_technical_review,
        only_if=lambda project: not project.in_technical_review,
    ),
    "resume": Action(
        Text("End technical review", "기술검토 종료"),
        _WITH_OFFICIAL,
        only_if=lambda project: project.in_technical_review,
    ),
    "permit": Action(
        Text("Record the permit", "인허가일 기록"),
        dict.fromkeys(_EITHER, SETTLED),
        Milestone,
        effect=effects.milestone("permitted_on"),
        only_if=lambda project: not (project.permitted_on and project.started_on),  # it can be corrected until then
    ),
    "start": Action(
        Text("Record the start", "착공 기록"),
        dict.fromkeys(_EITHER, (S.AGREED,)),
        Milestone,
        effect=effects.milestone("started_on"),
    ),
    "complete": Action(
        Text("Record completion", "준공 기록"),
        dict.fromkeys(_EITHER, (S.UNDER_CONSTRUCTION,)),
        Milestone,
        effect=effects.milestone("completed_on"),
    ),
    "correct-dates": Action(
        Text("Correct the dates", "일자 정정"),
        {REVIEWER: SETTLED},
        Dates,
        needs_text=True,
        effect=effects.correct_dates,
        only_if=lambda project: bool(dates_of(project)),
    ),
    "amend": Action(
        Text("Begin an amendment", "재협의 시작"),
        {CONSULTANT: SETTLED},
        needs_text=True,
        effect=effects.moving_to(S.AMENDING),
    ),
    "drop-amendment": Action(
        Text("Give up the amendment", "재협의 철회"),
        {CONSULTANT: _UNDER_WAY},
        needs_text=True,
        ends=True,
        effect=effects.drop_amendment,
        only_if=lambda project: project.agreed_revision_id is not None,
        books="release",
    ),
    "reject": Action(
        Text("Reject", "반려"),
        {REVIEWER: (S.SUBMITTED, S.CHANGES_REQUESTED)},
        needs_text=True,
        ends=True,
        effect=effects.reject,
        books="release",
    ),
    "withdraw": Action(
        Text("Withdraw the project", "사업 취하"),
        {CONSULTANT: (*_UNDER_WAY, S.AGREED)},
        needs_text=True,
        ends=True,
        effect=effects.moving_to(S.WITHDRAWN),
        only_if=lambda project: project.started_on is None,
        books="release",
    ),
    "cancel": Action(
        Text("Cancel the allocation", "할당 취소"),
        {REVIEWER: (*_UNDER_WAY, S.AGREED, S.UNDER_CONSTRUCTION)},
        needs_text=True,
        ends=True,
        effect=effects.moving_to(S.CANCELLED),
        only_if=lambda project: project.allocated_revision_id is not None and project.completed_on is None,
        books="release",
    ),
}
DECISIONS = {name: action for name, action in ACTIONS.items() if name != "submit"}


def _possible(name: str, user: User, project: Project) -> bool:
    step = ACTIONS[name]
    return project.status in step.allowed.get(Role(user.role), ()) and step.only_if(project)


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
