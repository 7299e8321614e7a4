"""A project, and the rows of its draft."""

import json
import uuid
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from consultation.calc.result import Assessment, adapter
from core.append_only import AppendOnly, AppendOnlyQuerySet
from core.calc.jsonfile import digest
from core.models import Organisation, User
from loads.models import FrozenRulebook, Municipality, UnitBasin


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Submitted")
    CHANGES_REQUESTED = "changes_requested", _("Changes requested")
    ALLOCATED = "allocated", _("Allocated")
    AGREED = "agreed", _("Agreed")
    UNDER_CONSTRUCTION = "under_construction", _("Under construction")
    COMPLETED = "completed", _("Completed")
    AMENDING = "amending", _("Amendment in draft")
    REJECTED = "rejected", _("Rejected")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    CANCELLED = "cancelled", _("Cancelled")


EDITABLE = (Status.DRAFT, Status.CHANGES_REQUESTED, Status.AMENDING)
SETTLED = (Status.AGREED, Status.UNDER_CONSTRUCTION, Status.COMPLETED)
ENDED = (Status.REJECTED, Status.WITHDRAWN, Status.CANCELLED)


class Project(models.Model):
    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    municipality = models.ForeignKey(Municipality, models.PROTECT, related_name="projects")
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    updated_at = models.DateTimeField(auto_now=True)

    # The draft, with its rows below. Only the firm sees it: officials read revisions.
    name = models.CharField(max_length=500)
    basin = models.ForeignKey(UnitBasin, models.PROTECT)
    rulebook = models.CharField(max_length=500)
    rounding = models.CharField(max_length=10)
    threshold = models.CharField(max_length=20, default="after_rounding")
    earlier = models.JSONField(null=True, help_text="The allocation that the author says was granted before.")
    overview = models.JSONField(default=dict)
    sediment = models.JSONField(null=True)
    reasons = models.JSONField(default=dict, help_text="For warnings, as last typed.")
    original = models.ForeignKey(
        "self", models.SET_NULL, null=True, related_name="alternatives", help_text="Of which this is an alternative."
    )

    revision = models.ForeignKey(
        "Revision", models.PROTECT, null=True, related_name="+", help_text="The latest, unless that was given up."
    )
    allocated_revision = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")
    agreed_revision = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")
    stage = models.ForeignKey("PlanningStage", models.PROTECT, null=True, help_text="Of its first allocation.")

    office_days_used = models.PositiveIntegerField(default=0)
    agency_days_used = models.PositiveIntegerField(default=0)
    clock_since = models.DateField(null=True, help_text="Empty while no clock runs.")
    due_on = models.DateField(null=True)
    in_technical_review = models.BooleanField(default=False)

    permitted_on = models.DateField(null=True)
    started_on = models.DateField(null=True)
    completed_on = models.DateField(null=True)

    class Meta:
        ordering = ["-updated_at", "-pk"]
        indexes = [models.Index(fields=["municipality", "status"]), models.Index(fields=["firm", "-updated_at"])]

    def __str__(self) -> str:
        return f"Project {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])

    @property
    def editable(self) -> bool:
        return self.status in EDITABLE


class DraftRow(models.Model):
    """Holds what was typed, faults included, so that no work is lost. The plan's schema judges it when it is read."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    stage = models.CharField(max_length=6, choices=[("before", _("Before")), ("after", _("After"))])
    position = models.PositiveIntegerField()
    values = models.JSONField()

    class Meta:
        abstract = True
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return f"{self.stage} {self.position}"


class Parcel(DraftRow):
    pass


class ListedParcel(DraftRow):
    """A row of a parcel schedule that is not the land before. Its stage is always `before`."""


class SharedTreatment(DraftRow):
    pass


class Source(DraftRow):
    pass


class Facility(DraftRow):
    pass


class RevisionQuerySet(AppendOnlyQuerySet[Any]):
    def record_result(self, *, result: str, engine: str, digest: str) -> bool:
        """The one change that a revision ever takes, and only once."""
        return bool(models.QuerySet.update(self.filter(digest=""), result=result, engine=engine, digest=digest))


class FrozenDraft(AppendOnly):
    """A draft as it was submitted or finalised. Its JSON is kept as text, so that the digest holds on any database."""

    BULK = ("plan", "result")

    project_id: int
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=500)
    plan = models.TextField()
    particulars = models.TextField(help_text="Municipality, firm, overview, reasons, and what was held before.")
    rulebook = models.ForeignKey(FrozenRulebook, models.PROTECT, to_field="digest", related_name="+")
    result = models.TextField(blank=True)
    engine = models.CharField(max_length=20, blank=True)
    digest = models.CharField(max_length=64, blank=True, db_index=True)

    objects = RevisionQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        abstract = True

    def digest_with(self, *, result: str, engine: str) -> str:
        return digest(self.plan, self.particulars, self.rulebook_id, result, engine)

    @property
    def calculated(self) -> bool:
        return bool(self.digest)

    @cached_property
    def assessment(self) -> Assessment:
        return adapter().validate_json(self.result)

    @cached_property
    def raw_plan(self) -> dict[str, Any]:
        plan: dict[str, Any] = json.loads(self.plan)
        return plan

    @cached_property
    def stated(self) -> dict[str, Any]:
        stated: dict[str, Any] = json.loads(self.particulars)
        return stated


class Revision(FrozenDraft):
    """A submission, frozen."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="revisions")
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(default=timezone.now)
    basin = models.CharField(max_length=500)
    location = models.CharField(max_length=500, blank=True)
    discharge_year = models.PositiveIntegerField(null=True, help_text="As its overview gives it.")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(name="one_revision_of_a_number", fields=["project", "number"])]

    def __str__(self) -> str:
        return f"Revision {self.number} of project {self.project_id}"


class RevisionAmount(AppendOnly):
    """A revision's allocation again, for lists and sums. Zeros are left out."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="amounts")
    basin = models.CharField(max_length=500)
    pollutant = models.CharField(max_length=3)
    source = models.CharField(max_length=8)
    mg_day = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.basin} {self.pollutant} {self.source}"


class RevisionLot(AppendOnly):
    """A lot that a revision names, by PNU or by address, to find it in other projects."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="lots")
    key = models.CharField(max_length=32, db_index=True)
    label = models.CharField(max_length=1010)

    def __str__(self) -> str:
        return self.label


class Event(AppendOnly):
    """Who did what, when and why."""

    class Kind(models.TextChoices):
        SUBMIT = "submit", _("Submitted")
        REQUEST_CHANGES = "request-changes", _("Changes requested")
        ALLOCATE = "allocate", _("Allocated")
        REJECT = "reject", _("Rejected")
        AGREE = "agree", _("Agreed")
        OBJECT = "object", _("Objected")
        WITHDRAW = "withdraw", _("Withdrawn")
        CANCEL = "cancel", _("Cancelled")
        AMEND = "amend", _("Amendment begun")
        DROP_AMENDMENT = "drop-amendment", _("Amendment given up")
        PAUSE = "pause", _("Technical review begun")
        RESUME = "resume", _("Technical review ended")
        PERMIT = "permit", _("Permit recorded")
        START = "start", _("Construction begun")
        COMPLETE = "complete", _("Completed")
        CORRECT_DATES = "correct-dates", _("Dates corrected")
        COMMENT = "comment", _("Comment")
        RESOLVE = "resolve", _("Comment resolved")
        REOPEN = "reopen", _("Comment reopened")
        ATTACH = "attach", _("File attached")
        EVALUATE = "evaluate", _("Yearly evaluation")

    project = models.ForeignKey(Project, models.PROTECT, related_name="events")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    status = models.CharField(max_length=20, choices=Status, help_text="The project's, afterwards.")
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=1010, help_text="The actor, as named at the time.")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField(blank=True)
    data = models.JSONField(default=dict, help_text="A step that books has `held`: what the project holds afterwards.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} on project {self.project_id}"

    @property
    def amendment_ended(self) -> int | None:
        """The amendment's last revision. The event's own is the agreed one, which stands again."""
        return self.data.get("amendment_ended")

    @property
    def title(self) -> str:
        rejected = self.kind == self.Kind.REJECT and self.amendment_ended
        return gettext("Amendment rejected") if rejected else self.get_kind_display()


def stored_name(instance: models.Model, name: str) -> str:
    """Return a random storage name. Users' file names stay in the database."""
    return f"{instance._meta.model_name}/{uuid.uuid4().hex}"
