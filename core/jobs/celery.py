"""The Celery application. It only carries job ids: a job's state is in the database."""

from typing import Any

from celery import Celery
from django.conf import settings

from core.jobs.kinds import QUEUES

app = Celery("tmdl")
app.config_from_object("django.conf:settings", namespace="CELERY")


def queue_name(queue: str) -> str:
    return f"{settings.QUEUE_PREFIX}.{queue}"


def _is_embedded() -> bool:
    return bool(app.conf.broker_url.startswith("sqla+"))


def poll_embedded_broker_often() -> None:
    """Shorten the embedded broker's polling interval. It ignores the transport option for this."""
    if _is_embedded():
        from kombu.transport.sqlalchemy import Transport  # slow to load

        Transport.polling_interval = 0.25


def prepare_embedded_broker() -> None:
    """Make its tables, which web and worker would race to do; and drop delivered messages, which it never does."""
    if not _is_embedded():
        return
    with app.connection_for_write() as connection:
        for queue in QUEUES:
            app.amqp.queues[queue_name(queue)].bind(connection).declare()
        channel: Any = connection.default_channel
        channel.session.query(channel.message_cls).filter_by(visible=False).delete()
        channel.session.commit()


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:  # noqa: BLE001 - each transport has its own errors
        return False
    return True
