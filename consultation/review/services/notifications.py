"""Put an event on record, and tell the others on the case."""

from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import Q, QuerySet
from django.utils import translation

from consultation.projects.models import Event, Project, Revision
from consultation.projects.services.access import sees_event, visible_projects
from consultation.review.models import Notification
from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.jobs.kinds import JobKind, Progress, register
from core.jobs.services import enqueue
from core.models import User


def record(project: Project, user: User, kind: str, text: str = "", **data: Any) -> Event:
    """Store a step as an event and notify the parties. Call it in the step's transaction, after saving."""
    assert project.revision_id is not None
    event: Event = Event.objects.create(
        project=project,
        revision_id=project.revision_id,
        kind=kind,
        status=project.status,
        actor=user,
        signature=user.signature,
        text=text,
        data=data,
    )
    parties = Q(organisation__in=[project.firm_id, project.municipality.office_id])
    if project.allocated_revision_id:
        parties |= Q(organisation=project.municipality.agency_id)
    others = list(User.objects.filter(parties, is_active=True).exclude(pk=user.pk))
    Notification.objects.bulk_create(Notification(user=other, event=event) for other in others)
    if settings.EMAIL_HOST and any(other.email for other in others):
        enqueue(MAIL, event.pk)
    return event


def notifications_for(user: User) -> QuerySet[Notification]:
    """Of the cases that the user may still see."""
    own = Notification.objects.filter(user=user, event__project__in=visible_projects(user))
    return own.select_related("event__revision").defer(*(f"event__revision__{name}" for name in Revision.BULK))


def mark_read(*, user: User, project: Project | None = None) -> None:
    unread = Notification.objects.filter(user=user, read=False)
    unread = unread.filter(event__project=project) if project else unread
    if unread.exists():
        unread.update(read=True)


def _mail(event_id: int, progress: Progress) -> None:
    """Says only that something happened: the case itself stays behind the sign-in."""
    event = Event.objects.select_related("revision", "project").get(pk=event_id)
    with translation.override("ko"):
        subject = " ".join(f"[TMDL Consult] {event.title}: {event.revision.name}".split())[:200]
    with translation.override("en"):
        link = settings.SITE_URL + event.project.get_absolute_url()
        text = f"{subject}\n{event.title} · {event.signature}\n\n{link}\n"
    for notification in event.notifications.filter(mailed=False).exclude(user__email="").select_related("user"):
        try:
            send_mail(subject, text, None, [notification.user.email])
        except OSError as fault:
            message = Text(
                "The mail server did not take the message: {cause}", "메일 서버가 메일을 받지 않았습니다: {cause}"
            )
            raise BadInput(error("mail_failed", "", message, cause=type(fault).__name__)) from fault
        Notification.objects.filter(pk=notification.pk).update(mailed=True)


MAIL = register(JobKind("mail", Text("Mail", "메일 발송"), _mail, sees_event))
