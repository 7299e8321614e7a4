"""Studies belong to an organisation. Anyone else gets 404."""

from typing import Any

from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from core.calc.jsonfile import as_stored
from core.files import delete_with_file
from core.jobs.services import enqueue, job_for
from core.models import Job, Role, User
from core.versions import expect_version
from watershed.studies.jobs import STUDY_RUN
from watershed.studies.models import Run, Study

MEMBERS = (Role.CONSULTANT, Role.REVIEWER, Role.AGENCY)


def studies_for(user: User, kind: str | None = None) -> QuerySet[Study]:
    return Study.objects.filter(organisation=user.organisation_id or 0, **({"kind": kind} if kind else {}))


def study_for(user: User, study_id: int, kind: str | None = None, *, lock: bool = False) -> Study:
    studies = studies_for(user, kind)
    return get_object_or_404(studies.select_for_update() if lock else studies, pk=study_id)


@transaction.atomic
def create_study(*, user: User, kind: str, name: str, content: Any, data: bytes | None = None) -> Study:
    user.require(*MEMBERS)
    study = Study(organisation_id=user.organisation_id or 0, kind=kind, name=name, content=as_stored(content))
    if data is not None:
        study.data.save("data", ContentFile(data), save=False)
    study.save()
    return study


@transaction.atomic
def save_study(*, user: User, study_id: int, content: Any, version: str | None, name: str | None = None) -> Study:
    study = study_for(user, study_id, lock=True)
    expect_version(version, study.content)
    study.name, study.content = name or study.name, as_stored(content)
    study.save()
    return study


@transaction.atomic
def delete_study(*, user: User, study_id: int) -> None:
    study = study_for(user, study_id, lock=True)
    Job.objects.filter(kind=STUDY_RUN.name, subject_id__in=study.runs.values("pk")).delete()
    delete_with_file(study, study.data)


@transaction.atomic
def start_run(*, user: User, study_id: int, task: str, inputs: Any) -> Run:
    """`inputs` holds all that the task needs of `content`, which may change while it runs."""
    run = Run.objects.create(study=study_for(user, study_id, lock=True), task=task, inputs=inputs, started_by=user)
    enqueue(STUDY_RUN, run.pk)
    return run


def run_of(study: Study, run_id: int) -> Run:
    return get_object_or_404(study.runs, pk=run_id)


def job_of(run: Run) -> Job:
    return Job.objects.get(kind=STUDY_RUN.name, subject_id=run.pk)


def run_and_job(user: User, study: Study, run_id: int) -> tuple[Run, Job]:
    """Read the result after the job, so that a job that is done always comes with its result."""
    run = run_of(study, run_id)
    job = job_for(user, job_of(run).pk)
    if run.result is None:
        run.refresh_from_db(fields=["result"])
    return run, job
