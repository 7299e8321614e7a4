"""Ask for a yearly evaluation, work it out, and read it. It changes no revision and no ledger entry."""

from collections import defaultdict
from dataclasses import replace
from typing import Annotated

from django.db import transaction
from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from consultation.calc.amounts import amounts_of
from consultation.calc.assess import assess
from consultation.ledger.services.balances import granted_to, ledger_municipalities
from consultation.ledger.sheets.downloads import send_document
from consultation.ledger.sheets.lines import own_municipality
from consultation.maintenance.calc import ProjectEvaluation, evaluate, evaluation_adapter
from consultation.maintenance.layout import YearlyEvaluation, evaluation_document, verdict
from consultation.maintenance.models import Evaluation, EvaluationOutcome
from consultation.maintenance.services.records import standing_records
from consultation.projects.models import Event, Project, Revision
from consultation.projects.services.revisions import frozen_plan, frozen_rulebook
from consultation.review.services.notifications import record
from core import __version__
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Schema, Year
from core.calc.text import Text, join
from core.errors import Conflict
from core.jobs.kinds import KINDS, Progress
from core.jobs.services import enqueue
from core.models import Job, Role, User
from loads.calc.basins import AnyMunicipality
from loads.models import Municipality
from loads.rulebook_store import thaw

JOB = "evaluation"
_NOT_WORKED = Text("The frozen plan can no longer be worked out:", "보관된 계획을 다시 산정할 수 없습니다:")
_OUTCOME = Text("Yearly evaluation, {year}: {outcome}", "{year}년도 이행평가: {outcome}")
_PROVISIONAL_OUTCOME = Text("Provisional evaluation, {year}: {outcome}", "{year}년도 잠정 이행평가: {outcome}")
_NOT_REPEATED = Text(
    "With every facility, this version does not arrive at the revision's frozen allocation. That allocation stands, "
    "and the project must be evaluated from its review report.",
    "이 버전으로는 모든 시설을 인정해도 제출본의 할당량이 그대로 산정되지 않습니다. 할당량은 바뀌지 않으며, "
    "이 사업은 검토서를 보고 따로 평가해야 합니다.",
)


class EvaluationRequest(Schema):
    municipality: AnyMunicipality = None
    year: Annotated[Year, Ask(Text("Year to evaluate", "평가연도"))]


def _superseded(evaluation: str = "") -> Exists:
    """`evaluation` is the path to it, from the rows that are asked about."""
    same = {field: OuterRef(evaluation + field) for field in ("municipality", "year")}
    return Exists(Evaluation.objects.filter(**same, pk__gt=OuterRef(evaluation + "pk"), finished_at__isnull=False))


def evaluations_for(user: User) -> QuerySet[Evaluation]:
    """Each with its `job`, how many `projects` it has and how many are `over`, and whether it is `superseded`."""
    own = Evaluation.objects.filter(municipality__in=ledger_municipalities(user)).select_related("municipality")
    return own.annotate(
        job=Subquery(Job.objects.filter(kind=JOB, subject_id=OuterRef("pk")).values("pk")),
        projects=Count("outcomes"),
        over=Count("outcomes", filter=Q(outcomes__over=True)),
        superseded=_superseded(),
    ).order_by("-year", "-pk")


def evaluation_for(user: User, evaluation_id: int) -> Evaluation:
    return get_object_or_404(evaluations_for(user), pk=evaluation_id)


@transaction.atomic
def request_evaluation(*, user: User, request: EvaluationRequest) -> Evaluation:
    """While one is under way for that year, this gives that one."""
    user.require(Role.REVIEWER)
    municipality = own_municipality(user, request.municipality)
    if request.year > timezone.localdate().year:
        raise BadInput(error("bad_year", "year", Text("That year has not begun.", "아직 시작되지 않은 연도입니다.")))
    list(Municipality.objects.select_for_update(no_key=True).filter(pk=municipality.pk))
    which = {"municipality": municipality, "year": request.year}
    open_jobs = Job.objects.filter(kind=JOB, state__in=[Job.State.QUEUED, Job.State.RUNNING]).values("subject_id")
    evaluation = Evaluation.objects.filter(**which, finished_at=None, pk__in=open_jobs).first()
    if evaluation is None:
        evaluation = Evaluation.objects.create(**which, requested_by=user, signature=user.signature)
        enqueue(KINDS[JOB], evaluation.pk)
    return evaluation_for(user, evaluation.pk)


def _revision_in(project: Project, year: int) -> Revision:
    """The last agreed by the end of the year; but never one older than that with which the project was completed."""
    completion = project.events.filter(kind=Event.Kind.COMPLETE).latest("pk")
    agreements = project.events.filter(Q(at__year__lte=year) | Q(pk__lt=completion.pk), kind=Event.Kind.AGREE)
    return agreements.latest("pk").revision


def _evaluated(project: Project, year: int) -> ProjectEvaluation:
    assert project.completed_on is not None
    revision = _revision_in(project, year)
    # What this revision was allocated, so that an amendment under way cannot shift the comparison.
    held = granted_to(project, revision.pk)
    rulebook = frozen_rulebook(revision)
    found = ProjectEvaluation(
        project=project.pk,
        name=revision.name,
        firm=project.firm.name,
        completed_on=project.completed_on,
        revision=revision.number,
        digest=revision.digest,
        rulebook=rulebook.name,
        engine=__version__,
        revision_engine=revision.engine,
    )
    filed: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    of_year = standing_records(project).filter(done_on__year=year)
    for record_id, facility, facility_type in of_year.values_list("pk", "facility", "facility_type"):
        filed[facility, facility_type].append(record_id)
    try:
        plan = frozen_plan(revision)
        # Else what a later release changed would be laid to the firm's maintenance.
        if amounts_of(assess(plan, rulebook).allocation) != amounts_of(revision.assessment.allocation):
            return replace(found, failure=_NOT_REPEATED)
        today = assess(plan, thaw(revision.rulebook_id)) if rulebook.credit_method == 1 else revision.assessment
        corrected = amounts_of(today.allocation) != amounts_of(revision.assessment.allocation)
        facilities, loads = evaluate(plan, rulebook, {f.id: filed[f.id, f.type] for f in plan.after.facilities}, held)
    except BadInput as refusal:  # one old plan must not hold up the rest
        return replace(found, failure=join(" ", [_NOT_WORKED, refusal.findings[0].message]))
    return replace(found, facilities=facilities, loads=loads, corrected=corrected)


def _tell(evaluation: Evaluation, outcomes: list[EvaluationOutcome]) -> None:
    """Each case hears of its own outcome only, in the name of the reviewer who asked."""
    year, found = evaluation.year, {outcome.project_id: outcome.found for outcome in outcomes}
    said = _PROVISIONAL_OUTCOME if evaluation.provisional else _OUTCOME
    for project in Project.objects.select_for_update().filter(pk__in=found).order_by("pk"):
        text = said.format(year=str(year), outcome=verdict(found[project.pk])[0])
        record(
            project, evaluation.requested_by, Event.Kind.EVALUATE, f"{text.ko} / {text.en}", evaluation=evaluation.pk
        )


def work_out(evaluation_id: int, progress: Progress) -> None:
    unfinished = Evaluation.objects.filter(pk=evaluation_id, finished_at=None)
    if (evaluation := unfinished.first()) is None:
        return
    completed = Project.objects.filter(municipality=evaluation.municipality_id, completed_on__year__lte=evaluation.year)
    projects, outcomes = list(completed.select_related("firm").order_by("pk")), []
    for done, project in enumerate(projects):
        progress(100 * done // len(projects))
        found = _evaluated(project, evaluation.year)
        result = evaluation_adapter().dump_json(found).decode()
        outcomes.append(EvaluationOutcome(evaluation=evaluation, project=project, over=found.over, result=result))
    with transaction.atomic():
        evaluation.finished_at = timezone.now()
        if unfinished.update(finished_at=evaluation.finished_at):
            EvaluationOutcome.objects.bulk_create(outcomes, batch_size=200)
            _tell(evaluation, outcomes)


def outcomes_of(project: Project) -> list[EvaluationOutcome]:
    """For each year, from the evaluation that stands; the latest year first."""
    own = EvaluationOutcome.objects.filter(~_superseded("evaluation__"), project=project)
    return list(own.select_related("evaluation").order_by("-evaluation__year"))


def as_evaluated(evaluation: Evaluation) -> YearlyEvaluation:
    if evaluation.finished_at is None:
        message = Text(
            "The evaluation is not finished. Wait for its job, or retry it.",
            "아직 평가가 끝나지 않았습니다. 작업이 끝나기를 기다리거나 다시 시도하세요.",
        )
        raise Conflict(error("not_calculated", "", message))
    return YearlyEvaluation(
        number=evaluation.pk,
        municipality=evaluation.municipality.name,
        year=evaluation.year,
        day=timezone.localdate(evaluation.finished_at),
        signature=evaluation.signature,
        projects=[outcome.found for outcome in evaluation.outcomes.all()],
    )


def send_evaluation(evaluation: Evaluation, file_format: str) -> HttpResponse:
    found = as_evaluated(evaluation)
    return send_document(evaluation_document(found), f"{found.title.ko} {found.municipality}", file_format)
