from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from consultation.projects.models import Event, FrozenDraft, Project, stored_name
from consultation.reports.calc.inserts import CHAPTERS
from core.append_only import AppendOnly
from core.calc.text import Text
from core.models import Organisation, User


class StoredDocument(AppendOnly):
    """Stored as issued, and never made again."""

    class Kind(models.TextChoices):
        REPORT = "report", _("Review report")
        NOTICE = "notice", _("Allocation notice")
        OPINION = "opinion", _("Agency's opinion")

    kind = models.CharField(max_length=12, choices=Kind)
    format = models.CharField(max_length=5)
    name = models.CharField(max_length=600)
    file = models.FileField(upload_to=stored_name)
    sha256 = models.CharField(max_length=64, db_index=True)
    issued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class IssuedDocument(StoredDocument):
    """A document of a case, which every party to the case may have."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="documents", help_text="The step that it records.")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="a_document_is_issued_once", fields=["event", "format"])]


class FinalReport(FrozenDraft):
    """A draft that its author finalised with no office.

    It is no Revision, so that nothing which officials read, and nothing which books, can reach it.
    """

    project = models.ForeignKey(Project, models.PROTECT, related_name="finals")
    finalised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=1010, help_text="The author, as named at the time.")
    finalised_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(name="one_final_report_of_a_number", fields=["project", "number"])]

    def __str__(self) -> str:
        return f"Final report {self.number} of project {self.project_id}"


class FinalDocument(StoredDocument):
    """A file of a final report, which only its firm may have."""

    final = models.ForeignKey(FinalReport, models.PROTECT, related_name="documents")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="a_final_document_is_issued_once", fields=["final", "format"])]


class SecondHandConfirmation(models.Model):
    """An author's word that they know which of a project's figures are second-hand."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="second_hand_confirmations")
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=1010, help_text="The author, as named at the time.")
    at = models.DateTimeField(default=timezone.now)
    keys = models.JSONField(help_text="Of the figures that were listed.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Confirmation {self.pk} for project {self.project_id}"


class ReportTemplate(models.Model):
    """A firm's own HWPX file, with marks to be filled."""

    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="report_templates")
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=stored_name)
    size_bytes = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    on_record = models.BooleanField(default=False, help_text="A frozen report names it, so it is kept for good.")
    removed = models.BooleanField(default=False, help_text="It is on record, but no longer listed.")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name


class ReportSettings(models.Model):
    """How a project's next report is made. A project without a row has the defaults."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="+")
    with_tn = models.BooleanField(default=False)
    empty_frames = models.BooleanField(default=True)
    template = models.ForeignKey(ReportTemplate, models.SET_NULL, null=True, related_name="+")
    maps = models.JSONField(default=dict, help_text="The SHA-256 of a picture of the project, by the map's place.")

    def __str__(self) -> str:
        return f"Report settings of project {self.project_id}"


class ReportPicture(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    file = models.FileField(upload_to=stored_name)
    sha256 = models.CharField(max_length=64)
    format = models.CharField(max_length=4)
    width_px = models.PositiveIntegerField()
    height_px = models.PositiveIntegerField()
    on_record = models.BooleanField(default=False, help_text="A revision names it, so it is kept for good.")

    def __str__(self) -> str:
        return self.sha256


class DraftSection(models.Model):
    """A section of the consultant's own, for the next review report."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="report_sections")
    chapter = models.CharField(max_length=12)
    order = models.PositiveIntegerField()
    title = models.CharField(max_length=500)
    text = models.TextField(blank=True)
    caption = models.CharField(max_length=500, blank=True)
    picture = models.ForeignKey(ReportPicture, models.SET_NULL, null=True, related_name="+")
    blocks = models.JSONField(default=list, help_text="What follows the text and the picture, as SectionBlocks.")

    class Meta:
        ordering = ["order", "pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def chapter_name(self) -> Text:
        return CHAPTERS[self.chapter]


@receiver(post_delete, sender=ReportPicture)
def _delete_file(instance: ReportPicture, **details: object) -> None:
    """Copies of a project share a picture's file. It goes with the last of them."""

    def delete_if_unused() -> None:
        if not ReportPicture.objects.filter(file=instance.file.name).exists():
            instance.file.delete(save=False)

    transaction.on_commit(delete_if_unused)
