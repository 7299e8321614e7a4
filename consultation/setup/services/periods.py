"""Whether a municipality counts its review periods in calendar days or in working days."""

from typing import Annotated

from django.db import transaction
from django.shortcuts import get_object_or_404

from consultation.ledger.services.budgets import kept_municipality
from consultation.projects.calc import procedure
from consultation.projects.models import Project, Status
from core.accounts.audit import changes, log, take_turn
from core.calc.schema import Ask, Schema
from core.calc.text import Text
from core.models import User
from loads.models import Municipality


class ReviewPeriods(Schema):
    counts_working_days: Annotated[
        bool, Ask(Text("Leave out weekends and public holidays", "주말과 공휴일을 빼고 근무일로 계산"))
    ]


def own_municipality(user: User, municipality_id: int) -> Municipality:
    return kept_municipality(user, get_object_or_404(Municipality, pk=municipality_id).name)


@transaction.atomic
def set_periods(*, user: User, municipality_id: int, periods: ReviewPeriods) -> Municipality:
    """A clock is charged by the setting of the day that it stops, so the running ones get their due dates anew."""
    take_turn()
    municipality, working = own_municipality(user, municipality_id), periods.counts_working_days
    if municipality.counts_working_days == working:
        return municipality
    municipality.counts_working_days = working
    municipality.save(update_fields=["counts_working_days"])
    running = Project.objects.select_for_update().filter(municipality=municipality, clock_since__isnull=False)
    for project in running.order_by("pk"):
        assert project.clock_since is not None
        left = procedure.AGENCY_DAYS - project.agency_days_used
        if project.status == Status.SUBMITTED:
            left = procedure.OFFICE_DAYS - project.office_days_used
        project.due_on = procedure.due_date(project.clock_since, left, working=working)
        project.save(update_fields=["due_on"])
    detail = changes(ReviewPeriods, {"counts_working_days": not working}, periods.model_dump())
    log(user, "municipality.periods", Text("Review periods changed", "검토 기간 계산 변경"), municipality.name, detail)
    return municipality
