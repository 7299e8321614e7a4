from typing import Any

from consultation.ledger.services.balances import BOOKING_STEPS
from consultation.projects.hooks import OPEN_COMMENTS, PROJECT_FIELDS
from consultation.projects.models import Project
from consultation.review.decisions import dates_of
from consultation.review.jobs import jobs_of
from consultation.review.models import Comment
from consultation.review.steps import ACTIONS, open_steps
from core.jobs.api import job_out
from core.models import User
from core.versions import version_of


def _case_fields(user: User, project: Project) -> dict[str, Any]:
    jobs = [job_out(job) for job in jobs_of(project)]
    return {"dates_version": version_of(dates_of(project)), "steps": open_steps(user, project), "jobs": jobs}


PROJECT_FIELDS.append(_case_fields)
OPEN_COMMENTS.append(lambda project: list(Comment.objects.filter(revision__project=project, resolved_by=None)))
BOOKING_STEPS.update({name: step.books for name, step in ACTIONS.items() if step.books})
