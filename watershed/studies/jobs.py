from django.utils.module_loading import import_string

from core.calc.text import Text
from core.jobs.kinds import JobKind, Progress, register
from core.models import User
from watershed.studies.kinds import KINDS
from watershed.studies.models import Run


def _run(run_id: int, progress: Progress) -> None:
    if run := Run.objects.filter(pk=run_id, result__isnull=True).select_related("study").first():
        task = KINDS[run.study.kind].tasks[run.task]
        result = (import_string(task) if isinstance(task, str) else task)(run, progress)
        progress(100)  # raises where it was cancelled meanwhile
        Run.objects.filter(pk=run_id).update(result=result)


def _visible(user: User, run_id: int) -> bool:
    return Run.objects.filter(pk=run_id, study__organisation=user.organisation_id).exists()


STUDY_RUN = register(JobKind("study", Text("Calculation", "분석"), _run, _visible, queue="searches"))
