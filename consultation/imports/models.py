"""What imports leave with a project. No upload is among it."""

from django.db import models
from django.utils import timezone

from consultation.projects.models import Project
from core.append_only import AppendOnly
from core.calc.text import Text


class DraftMap(models.Model):
    project = models.OneToOneField(Project, models.CASCADE, related_name="+")
    content = models.TextField(help_text="A SiteMap: clipped geometry and mapped attributes.")

    def __str__(self) -> str:
        return f"Map of project {self.project_id}"


class FrozenMap(AppendOnly):
    """A map as revisions were submitted with it. Their particulars name its digest, so their own digests cover it."""

    digest = models.CharField(max_length=64, unique=True)
    content = models.TextField(help_text="JSON, kept as text so that its digest holds on every database.")

    def __str__(self) -> str:
        return f"Map {self.digest[:8]}"


class LastImport(models.Model):
    """What a draft's latest import replaced, until it is undone or another follows."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="last_import")
    made_at = models.DateTimeField(default=timezone.now)
    summary = models.JSONField(help_text="In both languages.")
    earlier = models.TextField(help_text="The Change that puts it back.")
    left = models.CharField(max_length=16, help_text="The version of what it left, to tell later edits by.")

    def __str__(self) -> str:
        return f"Last import into project {self.project_id}"

    @property
    def said(self) -> Text:
        return Text(**self.summary)
