"""A project, and the rows of its draft."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Organisation
from loads.models import Municipality, UnitBasin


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
