"""Queue, run, recover and retry jobs. Each change of state is a conditional UPDATE, so two workers cannot both win."""

import logging
import time
import uuid
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.http import Http404
from django.utils import timezone

from core.accounts.models import User
from core.calc.findings import BadInput, Finding, error
from core.calc.text import Text
from core.errors import Conflict
from core.jobs.celery import app, queue_name
from core.jobs.kinds import KINDS, QUEUES, JobKind
from core.jobs.models import Job, Worker
from core.jobs.repeating import repeating
from core.web.logs import CONTEXT

logger = logging.getLogger("tmdl.jobs")
State = Job.State

MAX_ATTEMPTS = 3
HEARTBEAT_S = settings.JOB_SILENCE_S / 9
SILENCE = timedelta(seconds=settings.JOB_SILENCE_S)
"""After this long unheard, a worker or a running job counts as lost, and a waiting job is sent again."""
LONGEST_WAIT_WITHOUT_WORKER = timedelta(minutes=2)
LONGEST_WAIT = timedelta(hours=1)

_CRASHED = Text(
    "The job met an unexpected fault. Retry; if it fails again, give the administrator its number, {id}.",
    "작업 중 예기치 않은 오류가 났습니다. 다시 시도하고, 또 실패하면 관리자에게 작업 번호({id})를 알려 주세요.",
)
_WORKER_LOST = Text("The worker stopped during every attempt.", "시도할 때마다 작업 처리기가 중단되었습니다.")
_NOT_TAKEN = Text(
    "No worker took the job. Ask the administrator to check worker and broker, then retry.",
    "작업을 처리할 처리기가 없습니다. 관리자에게 처리기와 브로커 확인을 요청한 뒤 다시 시도하세요.",
)
_CANCELLED = Text("It was cancelled.", "취소했습니다.")
_QUIET_S = 0.5


class _NoLongerMine(Exception):
    """The job was cancelled, deleted, or given to another worker."""


def enqueue(kind: JobKind, subject_id: int) -> Job:
    """Store a job, and send it when the transaction commits. Call it in the transaction that makes its subject."""
    job = Job.objects.create(kind=kind.name, subject_id=subject_id)
    transaction.on_commit(lambda: _send(job.pk, job.kind))
    return job


def _send(job_id: int, kind: str) -> None:
    logger.info("Job %s (%s) is queued", job_id, kind)
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            _task.apply_async((job_id,), queue=queue_name(KINDS[kind].queue), producer=app.amqp.Producer(broker))
    except Exception as fault:  # noqa: BLE001 - each transport has its own errors, and none may lose the request
        logger.warning("Job %s could not be sent, and waits for the sweep: %s", job_id, fault)


@app.task(name="tmdl.run_job")
def _task(job_id: int) -> None:
    CONTEXT.set(f"job {job_id}")
    try:
        run(job_id)
    finally:
        connection.close()


def _failed(finding: Finding) -> dict[str, Any]:
    failure = {"code": finding.code, "path": finding.path, "en": finding.message.en, "ko": finding.message.ko}
    return {"state": State.FAILED, "failure": failure, "claim": None}


def failure_of(job: Job) -> Finding | None:
    if not job.failure:
        return None
    return error(job.failure["code"], job.failure["path"], Text(job.failure["en"], job.failure["ko"]))


def run(job_id: int) -> None:
    claim = uuid.uuid4()
    waiting = Job.objects.filter(pk=job_id, state=State.QUEUED)
    if not waiting.update(state=State.RUNNING, claim=claim, attempts=F("attempts") + 1, touched_at=timezone.now()):
        return
    job, mine = Job.objects.get(pk=job_id), Job.objects.filter(pk=job_id, claim=claim)
    told = (0, time.monotonic())

    def progress(per_cent: int) -> None:
        nonlocal told
        if per_cent != told[0] or time.monotonic() - told[1] > _QUIET_S:
            told = per_cent, time.monotonic()
            if not mine.update(progress=min(max(per_cent, 0), 100), touched_at=timezone.now()):
                raise _NoLongerMine

    try:
        with repeating(lambda: mine.update(touched_at=timezone.now()), HEARTBEAT_S):
            KINDS[job.kind].run(job.subject_id, progress)
    except _NoLongerMine:
        return
    except BadInput as refusal:
        mine.update(**_failed(refusal.findings[0]))
    except Exception:
        logger.exception("Job %s failed", job_id)
        mine.update(**_failed(error("job_crashed", "", _CRASHED, id=job_id)))
    else:
        mine.update(state=State.DONE, progress=100, claim=None)
        logger.info("Job %s (%s) is done", job_id, job.kind)


def served_queues() -> dict[str, bool]:
    """Whether each has a living worker."""
    alive = set(Worker.objects.filter(seen_at__gte=timezone.now() - SILENCE).values_list("queue", flat=True))
    return {queue: queue in alive for queue in QUEUES}


def _send_again(jobs: QuerySet[Job]) -> None:
    for job_id, kind in list(jobs.values_list("pk", "kind")):
        if jobs.filter(pk=job_id).update(state=State.QUEUED, claim=None, touched_at=timezone.now()):
            _send(job_id, kind)


def sweep(jobs: QuerySet[Job]) -> None:
    """Take up the jobs whose worker or message was lost, or fail them where a user will see it."""
    now = timezone.now()
    silent = jobs.filter(state__in=[State.QUEUED, State.RUNNING], touched_at__lt=now - SILENCE)
    if not silent.exists():
        return
    spent = silent.filter(state=State.RUNNING, attempts__gte=MAX_ATTEMPTS)
    spent.update(**_failed(error("worker_lost", "", _WORKER_LOST)))
    for queue, served in served_queues().items():
        kinds = [name for name, kind in KINDS.items() if kind.queue == queue]
        since = now - (LONGEST_WAIT if served else LONGEST_WAIT_WITHOUT_WORKER)
        waiting = silent.filter(state=State.QUEUED, kind__in=kinds, queued_at__lt=since)
        waiting.update(**_failed(error("no_worker", "", _NOT_TAKEN)))
    _send_again(silent)


def resend_waiting() -> None:
    _send_again(Job.objects.filter(state=State.QUEUED))


def job_for(user: User, job_id: int) -> Job:
    """Return a job that the user may see. A job whose worker has died is recovered or failed here."""
    job = Job.objects.filter(pk=job_id).first()
    if job is None or not KINDS[job.kind].visible(user, job.subject_id):
        raise Http404
    if job.is_open:
        sweep(Job.objects.filter(pk=job_id))
        job.refresh_from_db()
    return job


def retry(*, user: User, job_id: int) -> Job:
    job, now = job_for(user, job_id), timezone.now()
    failed = Job.objects.filter(pk=job.pk, state=State.FAILED)
    if not failed.update(state=State.QUEUED, progress=0, attempts=0, failure=None, queued_at=now, touched_at=now):
        message = Text("Only a failed job can be retried.", "실패한 작업만 다시 시도할 수 있습니다.")
        raise Conflict(error("job_not_failed", "", message))
    transaction.on_commit(lambda: _send(job.pk, job.kind))
    job.refresh_from_db()
    return job


def cancel(*, user: User, job_id: int) -> Job:
    """It then counts as failed, with the code `cancelled`. Its worker stops when it next reports progress."""
    job = job_for(user, job_id)
    unfinished = Job.objects.filter(pk=job.pk, state__in=[State.QUEUED, State.RUNNING])
    if not job.can_be_cancelled or not unfinished.update(**_failed(error("cancelled", "", _CANCELLED))):
        message = Text("Only a search that is under way can be cancelled.", "진행 중인 탐색 작업만 취소할 수 있습니다.")
        raise Conflict(error("job_not_cancellable", "", message))
    job.refresh_from_db()
    return job
