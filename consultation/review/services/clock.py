"""The municipality's and the agency's review periods."""

from django.utils import timezone

from consultation.projects.calc import procedure
from consultation.projects.models import Project, Status


def stop_clock(project: Project) -> None:
    """Before the status changes: charges the days run to whoever had the case."""
    if project.clock_since is not None:
        working = project.municipality.counts_working_days
        days = procedure.days_between(project.clock_since, timezone.localdate(), working=working)
        if project.status == Status.SUBMITTED:
            project.office_days_used += days
        else:
            project.agency_days_used += days
    project.clock_since = project.due_on = None


def start_clock(project: Project) -> None:
    """After the status has changed: runs on with the days that are left, if an official now has the case."""
    left: dict[str, int] = {
        Status.SUBMITTED: procedure.OFFICE_DAYS - project.office_days_used,
        Status.ALLOCATED: procedure.AGENCY_DAYS - project.agency_days_used,
    }
    if project.status in left and not project.in_technical_review:
        project.clock_since = today = timezone.localdate()
        project.due_on = procedure.due_date(
            today, left[project.status], working=project.municipality.counts_working_days
        )
