"""Freeze a draft as the next revision, and calculate it."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from django.db import transaction
from django.db.models import Max

from consultation.calc.amounts import amounts_of, dump_amounts
from consultation.calc.assess import assess
from consultation.calc.lots import lots_of
from consultation.calc.overview import discharge_year
from consultation.calc.plan import Plan
from consultation.calc.reasons import lasting_key, match_reasons, reason_key, warnings_in
from consultation.imports.maps import freeze_map
from consultation.ledger.balances import held_earlier
from consultation.models import Event, Project, Revision, RevisionAmount, RevisionLot, Status
from consultation.projects import draft
from consultation.projects.access import project_for
from consultation.projects.editing import open_draft
from consultation.reports.confirming import UNCONFIRMED, SecondHand
from consultation.reports.keeping import freeze_sections
from consultation.review import clock
from consultation.review.models import FrozenDraft
from consultation.review.notifying import record
from consultation.review.steps import require_step
from core.calc.findings import BadInput, error
from core.calc.jsonfile import as_stored, compact_json
from core.calc.reading import read_or_refuse
from core.calc.schema import Ask, Line, Prose, Schema
from core.calc.text import Text
from core.jobs.kinds import KINDS
from core.jobs.services import enqueue
from core.models import Job, User
from core.refusals import Conflict
from core.versions import expect_version
from loads.shelf import freeze, thaw

Frozen = TypeVar("Frozen", bound=FrozenDraft)
CONFIRM_SECOND_HAND = Ask(
    Text("The author knows which figures are second-hand", "재인용 수치 확인"),
    help=Text("It is needed once, and again if their list grows.", "한 번 확인하며, 목록이 늘어나면 다시 확인합니다."),
)


class Signing(Schema):
    """What the author gives with a draft that is to be frozen."""

    reasons: Annotated[
        dict[str, Prose],
        Ask(
            Text("Reasons", "사유"),
            help=Text(
                "For each warning, under its code, or under code@path for one place alone.",
                "경고마다 코드별로, 또는 위치별(code@path)로 적습니다.",
            ),
        ),
    ] = {}
    version: Annotated[Line | None, Ask(Text("The draft's version, as last read", "마지막으로 읽은 초안 버전"))] = None


class Submission(Signing):
    text: Annotated[Prose | None, Ask(Text("Note to the reviewer", "검토자에게 전할 말"), widget="prose")] = None
    # Programs written for release 0.1.0 leave it out, and are not asked.
    confirm_second_hand: Annotated[bool | None, CONFIRM_SECOND_HAND] = None


@transaction.atomic
def save_reasons(*, user: User, project_id: int, reasons: Mapping[str, str]) -> None:
    """So that they outlast a refused submission, or a visit to the editor."""
    project = open_draft(user, project_id)
    project.reasons = as_stored(dict(reasons))
    project.save(update_fields=["reasons"])


def freeze_draft(
    user: User, project: Project, signing: Signing, confirmed: bool | None, **more: object
) -> tuple[Plan, dict[str, Any]]:
    """Check a locked project's draft, and return its plan and the fields of a FrozenDraft.

    `more` goes into the particulars. The caller saves the project, whose reasons are now the ones that were used.
    """
    expect_version(signing.version, draft.plan_of(project))
    plan, rulebook, assessment = draft.review_of(project).passed()
    matched, missing = match_reasons(assessment.findings, {**project.reasons, **signing.reasons}, plan)
    second_hand = SecondHand(project, assessment)
    if confirmed is False and second_hand.unconfirmed:
        missing.append(UNCONFIRMED)
    if missing:
        raise BadInput(*missing)
    if confirmed:
        second_hand.confirm(user)
    particulars = {
        "municipality": project.municipality.name,
        "firm": project.firm.name,
        "overview": project.overview,
        "reasons": matched,
        "earlier": None if (earlier := held_earlier(project)) is None else dump_amounts(earlier),
        **freeze_map(project),
        **freeze_sections(project),
        **second_hand.stated(),
        **more,
    }
    project.reasons = {lasting_key(f, plan): matched[reason_key(f)] for f in warnings_in(assessment.findings)}
    return plan, {
        "name": plan.name,
        "plan": plan.model_dump_json(exclude_unset=True, exclude_none=True),
        "particulars": compact_json(particulars),
        "rulebook": freeze(rulebook),
    }


@transaction.atomic
def submit(*, user: User, project_id: int, submission: Submission) -> Job:
    project = project_for(user, project_id, lock=True)
    require_step("submit", user, project)
    plan, frozen = freeze_draft(user, project, submission, submission.confirm_second_hand)
    revision = Revision.objects.create(
        project=project,
        number=(project.revisions.aggregate(last=Max("number"))["last"] or 0) + 1,
        submitted_by=user,
        basin=plan.basin,
        location=project.overview.get("location", ""),
        discharge_year=discharge_year(project.overview),
        **frozen,
    )
    project.attachments.filter(revision=None).update(revision=revision)
    project.revision, project.status = revision, Status.SUBMITTED
    clock.start_clock(project)
    project.save()
    record(project, user, Event.Kind.SUBMIT, submission.text or "")
    return enqueue(KINDS["submission"], revision.pk)


def frozen_plan(revision: FrozenDraft) -> Plan:
    return read_or_refuse(Plan, revision.raw_plan)


def calculate(revision: FrozenDraft) -> None:
    """From the frozen plan and rulebook, once. Nothing works these figures out again."""
    if revision.calculated:
        return
    plan = frozen_plan(revision)
    assessment = assess(plan, thaw(revision.rulebook_id))
    result, engine = compact_json(assessment.as_json()), assessment.method.engine
    with transaction.atomic():
        digest = revision.digest_with(result=result, engine=engine)
        row = type(revision).objects.filter(pk=revision.pk)
        # Only a submission is listed for the ledger and for officials.
        if row.record_result(result=result, engine=engine, digest=digest) and isinstance(revision, Revision):
            lots = lots_of(plan, revision.stated["municipality"], revision.location)
            RevisionAmount.objects.bulk_create(
                RevisionAmount(revision=revision, **key._asdict(), mg_day=mg_day)
                for key, mg_day in amounts_of(assessment.allocation).items()
            )
            RevisionLot.objects.bulk_create(
                (RevisionLot(revision=revision, key=key, label=label) for key, label in lots.items()), batch_size=2000
            )
    revision.refresh_from_db()


def require_calculated(revision: Frozen) -> Frozen:
    if not revision.calculated:
        message = Text(
            "The revision is not calculated yet. Wait for its job, or retry it.",
            "아직 산정이 끝나지 않았습니다. 작업이 끝나기를 기다리거나 다시 시도하세요.",
        )
        raise Conflict(error("not_calculated", "", message))
    return revision
