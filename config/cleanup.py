"""What is cleared away now and then. Lost jobs are swept far more often, by core.jobs.pulse."""

from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from core.jobs.celery import prepare_embedded_broker
from core.models import Worker

EVERY_S = 3600


def do_chores() -> None:
    call_command("clearsessions")
    Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()
    prepare_embedded_broker()
