"""Final reports: drafts that their author freezes and signs with no office. Only the firm sees them."""

from typing import Annotated

from django.db import transaction
from django.db.models import Max, QuerySet
from django.shortcuts import get_object_or_404

from consultation.projects.models import Project
from consultation.projects.services.editing import open_draft
from consultation.reports.jobs import FINAL
from consultation.reports.models import FinalDocument, FinalReport
from consultation.reports.services.issuing import NOT_READY
from consultation.reports.services.signing import CONFIRM_SECOND_HAND, Signing, freeze_draft
from core.errors import Conflict
from core.jobs.services import enqueue
from core.models import Job, User


class Finalisation(Signing):
    confirm_second_hand: Annotated[bool, CONFIRM_SECOND_HAND] = False


@transaction.atomic
def finalise(*, user: User, project_id: int, finalisation: Finalisation) -> tuple[FinalReport, Job]:
    """Freeze the draft as the next final report. The project keeps its status, and the draft stays open."""
    project = open_draft(user, project_id)
    number = (project.finals.aggregate(last=Max("number"))["last"] or 0) + 1
    # With its number, its digest is never that of a submission of the same draft.
    _, frozen = freeze_draft(user, project, finalisation, finalisation.confirm_second_hand, final=number)
    final = FinalReport.objects.create(
        project=project, number=number, finalised_by=user, signature=user.signature, **frozen
    )
    project.save(update_fields=["reasons", "updated_at"])
    return final, enqueue(FINAL, final.pk)


def finals_of(project: Project) -> QuerySet[FinalReport]:
    finals: QuerySet[FinalReport] = project.finals.defer(*FinalReport.BULK).prefetch_related("documents")
    return finals


def final_of(project: Project, number: int) -> FinalReport:
    return get_object_or_404(project.finals, number=number)


def final_document(project: Project, number: int, file_format: str) -> FinalDocument:
    document: FinalDocument | None = final_of(project, number).documents.filter(format=file_format).first()
    if document is None:
        raise Conflict(NOT_READY)
    return document


def jobs_by_final(project: Project) -> dict[int, Job]:
    jobs = Job.objects.filter(kind=FINAL.name, subject_id__in=project.finals.values("pk"))
    return {job.subject_id: job for job in jobs}
