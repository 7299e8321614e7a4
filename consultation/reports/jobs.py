"""What the worker does for a consultation."""

from consultation.projects.models import Event, Revision
from consultation.projects.services.access import visible_projects
from consultation.projects.services.revisions import calculate, frozen_rulebook
from consultation.reports.layout.files import REPORT_FORMATS, ReportFiles, report_title
from consultation.reports.models import FinalReport
from consultation.reports.services.issuing import issue, issue_final, report_dossier
from consultation.reports.services.templates import template_content
from core.calc.text import Text
from core.jobs.kinds import JobKind, Progress, register
from core.models import Role, User


def _report_files(revision: Revision | FinalReport, progress: Progress) -> ReportFiles:
    progress(10)
    calculate(revision)
    template = template_content(revision.project.firm_id, revision.stated)
    return ReportFiles(report_dossier(revision), frozen_rulebook(revision), template)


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
