"""What a consultation leaves on record."""

import json
import uuid
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from consultation.calc.result import Assessment, adapter
from consultation.projects.models import Project, Status
from core.calc.jsonfile import digest
from core.calc.text import Text
from core.models import User
from core.records import AppendOnly, AppendOnlyQuerySet
from loads.models import FrozenRulebook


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


class Comment(models.Model):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="comments")
    path = models.CharField(max_length=60, blank=True, help_text="The item in that revision; empty for the plan.")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    subject = models.JSONField(help_text="The item's name, in both languages.")
    text = models.TextField()
    resolved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment {self.pk}"

    @property
    def about(self) -> Text:
        return Text(**self.subject)


def stored_name(instance: models.Model, name: str) -> str:
    """Users' file names stay in the database and never reach the file system."""
    return f"{instance._meta.model_name}/{uuid.uuid4().hex}"


class Attachment(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="attachments")
    revision = models.ForeignKey(
        Revision, models.PROTECT, null=True, related_name="+", help_text="Empty while it belongs to the draft."
    )
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=stored_name)
    size_bytes = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Notification(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="notifications")
    event = models.ForeignKey(Event, models.PROTECT, related_name="notifications")
    read = models.BooleanField(default=False)
    mailed = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["user", "read"])]

    def __str__(self) -> str:
        return f"Event {self.event_id} for user {self.user_id}"
