"""What a consultation leaves on record."""

from django.db import models
from django.utils import timezone

from consultation.projects.models import Event, Project, Revision, stored_name
from core.calc.text import Text
from core.models import User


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
