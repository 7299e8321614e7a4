"""The steps after submission. Each checks the role, changes the state, books and logs in one transaction."""

from dataclasses import asdict, dataclass

from django.db import transaction

from consultation.calc.amounts import Amounts, amounts_of, dump_amounts, load_amounts
from consultation.ledger.services import booking
from consultation.ledger.services.balances import Books, allocation_event, draws_on_next_stage, granted_to
from consultation.projects.models import Event, Project
from consultation.projects.services.access import project_for
from consultation.review.decisions import Decision
from consultation.review.effects import Outcome, latest
from consultation.review.jobs import LETTER
from consultation.review.services import clock
from consultation.review.services.notifications import record
from consultation.review.steps import ACTIONS, require_step
from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.errors import Conflict
from core.jobs.services import enqueue
from core.models import User

WITH_LETTER = tuple(name for name, step in ACTIONS.items() if step.letter)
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


def _holding(books: Books, project: Project, data: Outcome) -> Holding:
    """Return what a step leaves held, once its effect has changed the project."""
    if books == "allocation":
        revision = latest(project)
        amounts = amounts_of(revision.assessment.allocation)
        if data.get("without_more_allocation"):
            # Nothing is given back either: load that only moved to another budget would vanish from the ledger.
            amounts = granted_to(project, project.agreed_revision_id)
        return Holding(amounts, draws_on_next_stage(project.stage, revision.discharge_year))
    if "amendment_ended" in data:
        agreed = allocation_event(project, project.agreed_revision_id).data
        return Holding(load_amounts(agreed["held"]), agreed["next_stage"])
    return Holding({})


@transaction.atomic
def decide(*, user: User, project_id: int, action: str, decision: Decision) -> Event:
    project, step = project_for(user, project_id, lock=True), ACTIONS[action]
    require_step(action, user, project)
    if decision.revision not in (None, latest(project).number):
        message = Text(
            "Revision {named} is not the latest. Read revision {latest} before you decide.",
            "{named}차 제출본은 최신본이 아닙니다. {latest}차 제출본을 확인한 뒤 처리하세요.",
        )
        raise Conflict(
            error("stale_revision", "revision", message, named=decision.revision, latest=latest(project).number)
        )
    if step.needs_text and not decision.text:
        raise BadInput(error("missing", "text", Text("Give the reason.", "사유를 입력하세요.")))
    clock.stop_clock(project)
    project.in_technical_review = False
    data = step.effect(project, decision)
    clock.start_clock(project)
    project.save()
    positions = []
    if step.books:
        holding = _holding(step.books, project, data)
        try:
            positions = booking.reserve(project, holding.amounts, next_stage=holding.next_stage)
        except Conflict as refusal:
            if "amendment_ended" in data:
                raise Conflict(*refusal.findings, _NO_WAY_BACK) from None
            raise
        data |= {
            "held": dump_amounts(holding.amounts),
            "next_stage": holding.next_stage,
            "balances": [asdict(position.booked) for position in positions],
        }
    if step.letter:
        given = {name: getattr(decision, name, None) or "" for name in ("document_number", "contact")}
        data["letter"] = {**given, "organisation": str(user.organisation), "official": user.get_full_name()}
    event = record(project, user, action, decision.text or "", **data)
    booking.book(event, positions)
    if step.letter:
        enqueue(LETTER, event.pk)
    return event
