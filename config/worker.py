"""Run a Celery worker, with the pulse that shows it alive and sweeps up lost jobs."""

import os
import signal
import sys
import threading
import warnings

from celery.exceptions import SecurityWarning

from core.jobs import heartbeat
from core.jobs.celery import app, poll_embedded_broker_often, queue_name


def _stop_when_the_parent_is_gone() -> None:
    # On Windows, loading scipy waits behind a read on standard input (numpy issue 24290). So the pipe moves away.
    pipe = os.dup(sys.stdin.fileno())
    with open(os.devnull) as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), sys.stdin.fileno())

    def wait() -> None:
        os.read(pipe, 1)
        signal.raise_signal(signal.SIGTERM)

    threading.Thread(target=wait, daemon=True).start()


def run_worker(*, queue: str, concurrency: int, supervised: bool) -> None:
    if supervised:
        _stop_when_the_parent_is_gone()
    warnings.filterwarnings("ignore", category=SecurityWarning)  # about pickle under root; we accept only JSON
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # Django's checks would load every page's code
    poll_embedded_broker_often()
    name = heartbeat.process_name()
    options = ["--pool=threads", f"--concurrency={concurrency}", f"--hostname=tmdl@{name}", "--loglevel=WARNING"]
    options.append(f"--queues={queue_name(queue)}")
    with heartbeat.beating(queue):
        app.worker_main(["--quiet", "worker", *options, "--without-gossip", "--without-mingle", "--without-heartbeat"])
