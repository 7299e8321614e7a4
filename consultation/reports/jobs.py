"""What the worker does for a consultation."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from consultation.layout import letters
from consultation.layout.files import REPORT_FORMATS, ReportFiles, report_title
from consultation.models import Event, Project, Revision
from consultation.projects.access import visible_projects
from consultation.reports.issuing import dossier_of, issue, issue_final, report_dossier
from consultation.reports.models import FinalReport
from consultation.reports.templates import template_content
from consultation.review.notifying import MAIL, sees_event
from consultation.review.submitting import calculate
from core.calc.text import Text, say
from core.jobs.kinds import JobKind, Progress, register
from core.layout.formats import FORMATS, Printer
from core.models import Job, Role, User
from loads.shelf import thaw


def _report_files(revision: Revision | FinalReport, progress: Progress) -> ReportFiles:
    progress(10)
    calculate(revision)
    template = template_content(revision.project.firm_id, revision.stated)
    return ReportFiles(report_dossier(revision), thaw(revision.rulebook_id), template)


def _final(final_id: int, progress: Progress) -> None:
    final = FinalReport.objects.get(pk=final_id)
    files = _report_files(final, progress)
    for done, file_format in enumerate(REPORT_FORMATS):
        progress(20 + 20 * done)
        issue_final(final, file_format, files.write)


def _submission(revision_id: int, progress: Progress) -> None:
    revision = Revision.objects.get(pk=revision_id)
    files = _report_files(revision, progress)
    event = Event.objects.get(revision=revision, kind=Event.Kind.SUBMIT)
    for done, file_format in enumerate(REPORT_FORMATS):
        progress(20 + 20 * done)
        issue(event, "report", report_title(file_format), file_format, files.write)


def _letter(event_id: int, progress: Progress) -> None:
    event = Event.objects.get(pk=event_id)
    progress(20)
    allocation = event.project.events.filter(kind=Event.Kind.ALLOCATE, pk__lte=event.pk).latest("pk")
    ruling = letters.Ruling(
        number=event.pk,
        day=timezone.localdate(event.at),
        signature=event.signature,
        text=event.text,
        balances=[letters.Booked(**row) for row in allocation.data["balances"]],
        without_more_allocation=allocation.data["without_more_allocation"],
        **event.data.get("letter", {}),
    )
    if event.kind == Event.Kind.ALLOCATE:
        kind, document = "notice", letters.allocation_notice(dossier_of(event.revision), ruling)
    else:
        agreed = event.kind == Event.Kind.AGREE
        kind, document = "opinion", letters.agency_opinion(dossier_of(event.revision), ruling, agreed=agreed)
    printer = Printer(document)
    for done, file_format in enumerate(FORMATS):
        progress(40 + 20 * done)
        issue(event, kind, say(document.title, "ko"), file_format, printer.write)


def _sees_revision(user: User, revision_id: int) -> bool:
    return visible_projects(user).filter(revisions=revision_id).exists()


def _sees_final(user: User, final_id: int) -> bool:
    return user.role == Role.CONSULTANT and visible_projects(user).filter(finals=final_id).exists()


FINAL = register(JobKind("final", Text("Final report", "검토서 최종본 작성"), _final, _sees_final))
SUBMISSION = register(
    JobKind(
        "submission", Text("Calculation and review report", "부하량 산정 및 검토서 작성"), _submission, _sees_revision
    )
)
LETTER = register(JobKind("letter", Text("Notice or opinion", "통보서·의견서 작성"), _letter, sees_event))


def jobs_of(project: Project) -> QuerySet[Job]:
    """Return the jobs that every party to the case sees, which a final report's is not."""
    return Job.objects.filter(
        Q(kind=SUBMISSION.name, subject_id__in=project.revisions.values("pk"))
        | Q(kind__in=[LETTER.name, MAIL.name], subject_id__in=project.events.values("pk"))
    )
