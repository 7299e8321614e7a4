"""Freeze a draft as the next revision, and calculate it."""

from typing import Annotated

from django.db import transaction
from django.db.models import Max

from consultation.calc.overview import discharge_year
from consultation.projects.models import Event, Revision, Status
from consultation.projects.services.access import project_for
from consultation.reports.services.signing import CONFIRM_SECOND_HAND, Signing, freeze_draft
from consultation.review.services import clock
from consultation.review.services.notifications import record
from consultation.review.steps import require_step
from core.calc.schema import Ask, Prose
from core.calc.text import Text
from core.jobs.kinds import KINDS
from core.jobs.services import enqueue
from core.models import Job, User


class Submission(Signing):
    text: Annotated[Prose | None, Ask(Text("Note to the reviewer", "검토자에게 전할 말"), widget="prose")] = None
    # Programs written for release 0.1.0 leave it out, and are not asked.
    confirm_second_hand: Annotated[bool | None, CONFIRM_SECOND_HAND] = None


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
