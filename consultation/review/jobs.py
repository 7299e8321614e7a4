"""What the worker does for a case: its letters and its mail."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from consultation.ledger.layout.booked import Booked
from consultation.ledger.services.balances import allocations_of
from consultation.projects.models import Event, Project
from consultation.projects.services.access import sees_event
from consultation.reports.jobs import SUBMISSION
from consultation.reports.layout import letters
from consultation.reports.services.issuing import dossier_of, issue
from consultation.review.services.notifications import MAIL
from consultation.review.steps import ACTIONS
from core.calc.text import Text, say
from core.jobs.kinds import JobKind, Progress, register
from core.layout.formats import FORMATS, Printer
from core.models import Job


def _letter(event_id: int, progress: Progress) -> None:
    event = Event.objects.get(pk=event_id)
    progress(20)
    allocation = allocations_of(event.project).filter(pk__lte=event.pk).latest("pk")
    ruling = letters.Ruling(
        number=event.pk,
        day=timezone.localdate(event.at),
        signature=event.signature,
        text=event.text,
        balances=[Booked(**row) for row in allocation.data["balances"]],
        without_more_allocation=allocation.data.get("without_more_allocation", False),
        **event.data.get("letter", {}),
    )
    letter = ACTIONS[event.kind].letter
    assert letter is not None
    document = letter.write(dossier_of(event.revision), ruling)
    printer = Printer(document)
    for done, file_format in enumerate(FORMATS):
        progress(40 + 20 * done)
        issue(event, letter.kind, say(document.title, "ko"), file_format, printer.write)


LETTER = register(JobKind("letter", Text("Notice or opinion", "통보서·의견서 작성"), _letter, sees_event))


def jobs_of(project: Project) -> QuerySet[Job]:
    """Return the jobs that every party to the case sees, which a final report's is not."""
    return Job.objects.filter(
        Q(kind=SUBMISSION.name, subject_id__in=project.revisions.values("pk"))
        | Q(kind__in=[LETTER.name, MAIL.name], subject_id__in=project.events.values("pk"))
    )
