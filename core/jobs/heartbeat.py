"""A worker's or scheduler's sign of life. Each beat also sweeps up lost jobs."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from django.utils import timezone

from core.jobs.models import Job, Worker
from core.jobs.repeating import repeating
from core.jobs.services import HEARTBEAT_S, SILENCE, sweep


def process_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def alive_on_this_host() -> list[str]:
    """Return the queues that have a living worker on this host."""
    here = Worker.objects.filter(name__startswith=f"{socket.gethostname()}:", seen_at__gte=timezone.now() - SILENCE)
    return sorted(set(here.values_list("queue", flat=True)))


@contextmanager
def beating(queue: str) -> Iterator[None]:
    name = process_name()

    def beat() -> None:
        Worker.objects.update_or_create(name=name, defaults={"queue": queue, "seen_at": timezone.now()})
        sweep(Job.objects.all())

    beat()
    try:
        with repeating(beat, HEARTBEAT_S):
            yield
    finally:
        Worker.objects.filter(name=name).delete()
