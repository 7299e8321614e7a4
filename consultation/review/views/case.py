"""The frame of a case's pages: its state, its tabs, and the steps that are open to the user."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from consultation.calc.amounts import Key
from consultation.ledger.services.balances import draws_on_next_stage, holdings
from consultation.ledger.services.booking import Position, positions_for
from consultation.projects.models import ENDED, SETTLED, Event, Project, Revision, Status
from consultation.projects.services.access import last_words, project_for, revision_of
from consultation.projects.services.listing import is_dormant
from consultation.reports.calc.dossier import Dossier
from consultation.reports.models import IssuedDocument
from consultation.reports.services.issuing import documents_of, dossier_of
from consultation.review.decisions import dates_of
from consultation.review.effects import may_go_without_more
from consultation.review.jobs import jobs_of
from consultation.review.models import Comment
from consultation.review.steps import DECISIONS, Action, open_steps
from core.models import Job, Role
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, Tab

_FIRST_CHOICES = ("allocate", "agree")


class Case:
    def __init__(self, request: Request, project_id: int, section: str) -> None:
        self.request, self.section = request, section
        self.project: Project = project_for(request.user, project_id)
        asked = request.GET.get("revision", "")
        self.revision: Revision = revision_of(
            self.project, int(asked) if asked.isdecimal() and len(asked) < 9 else None
        )
        self.refused: dict[str, Form[Any]] = {}
        """A step's form that was sent and refused, to be shown again as it was typed."""

    @cached_property
    def dossier(self) -> Dossier:
        return dossier_of(self.revision)

    @property
    def is_latest(self) -> bool:
        return self.revision.pk == self.project.revision_id

    @property
    def is_own(self) -> bool:
        return self.request.user.role == Role.CONSULTANT

    @cached_property
    def numbers(self) -> list[int]:
        return list(self.project.revisions.values_list("number", flat=True))

    @property
    def days_left(self) -> int | None:
        return (self.project.due_on - timezone.localdate()).days if self.project.due_on else None

    @property
    def dormant(self) -> bool:
        return is_dormant(self.project)

    @cached_property
    def open_comments(self) -> int:
        return Comment.objects.filter(revision__project=self.project, resolved_by=None).count()

    @property
    def words(self) -> list[Event]:
        """What was said with the steps that led here."""
        return last_words(self.project) if self.is_latest else []

    @cached_property
    def allocation(self) -> Event | None:
        return self.project.events.filter(kind=Event.Kind.ALLOCATE, revision=self.revision).last()

    @property
    def is_amendment(self) -> bool:
        return self.project.agreed_revision_id is not None and self.project.status not in (*SETTLED, *ENDED)

    def url(self, route: str) -> str:
        return reverse(route, args=[self.project.pk]) + ("" if self.is_latest else f"?revision={self.revision.number}")

    @property
    def tabs(self) -> list[Tab]:
        names = {"case": _("Review"), "case-working": _("Working"), "case-inputs": _("Inputs")}
        if "map" in self.revision.stated:
            names["case-map"] = _("Map and layers")
        if self.revision.number > 1:
            names["case-changes"] = _("What changed")
        names |= {"case-comments": _("Comments and files"), "case-timeline": _("Timeline")}
        if self.project.agreed_revision_id:
            names["maintenance"] = _("Maintenance")
        names["case-seasons"] = _("Seasonal and delivered load")
        counts = {"case-comments": self.open_comments}
        return [
            Tab(name, self.url(route), route == self.section, counts.get(route, 0)) for route, name in names.items()
        ]

    @property
    def jobs(self) -> Sequence[Job]:
        return list(jobs_of(self.project).exclude(state=Job.State.DONE))

    @property
    def documents(self) -> Sequence[IssuedDocument]:
        return list(documents_of(self.project).order_by("-event", "pk"))

    @cached_property
    def positions(self) -> list[Position]:
        """While it waits for its allocation."""
        if self.project.status != Status.SUBMITTED or not self.is_latest or not self.revision.calculated:
            return []
        return positions_for(self.project, self.revision.assessment.allocation, self.revision.stated["overview"])

    @cached_property
    def held(self) -> list[tuple[Key, bool, int]]:
        return sorted(((*where, mg) for where, mg in holdings(self.project).items()), key=lambda row: row[0].order)

    @property
    def completed_early(self) -> bool:
        """It discharges within the stage, although it was booked for after it."""
        day, stage = self.project.completed_on, self.project.stage
        return bool(day and not draws_on_next_stage(stage, day.year) and any(later for _, later, _mg in self.held))

    def step_form(self, name: str) -> Form[Any]:
        offered = name == "allocate" and may_go_without_more(self.project)
        hidden = [] if offered else ["without_more_allocation"]
        dates = dates_of(self.project) if name == "correct-dates" else {}
        return Form(DECISIONS[name].takes, {**dates, **self.as_seen(name)}, fixed=hidden)

    def as_seen(self, step: str) -> dict[str, Any]:
        """A step's hidden fields, by which it is refused if the case has moved on."""
        version = {"version": version_of(dates_of(self.project))} if step == "correct-dates" else {}
        return {"revision": self.revision.number, **version}

    @cached_property
    def steps(self) -> list[tuple[str, Action, Form[Any], bool]]:
        """Each with whether its form is unfolded. None is offered on an earlier revision's page."""
        names = [n for n in open_steps(self.request.user, self.project) if n in DECISIONS] if self.is_latest else []
        unfolded = self.refused or _FIRST_CHOICES
        return [
            (name, DECISIONS[name], self.refused.get(name) or self.step_form(name), name in unfolded)
            for name in dict.fromkeys([*names, *self.refused])
        ]

    def page(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        return render(self.request, template, {"case": self, "project": self.project, **context}, status=status)
