"""Maintenance records (유지관리실적대장) and yearly evaluations (이행평가). What is filed or found stays as it is."""

from functools import cached_property

from django.db import models
from django.utils import timezone

from consultation.maintenance.calc import ProjectEvaluation, evaluation_adapter
from consultation.projects.models import Project, Revision, stored_name
from core.append_only import AppendOnly
from core.models import User
from facilities.calc.base import Task
from facilities.calc.registry import facility_type
from loads.models import Municipality


class MaintenanceRecord(AppendOnly):
    project = models.ForeignKey(Project, models.PROTECT, related_name="maintenance_records")
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+", help_text="Agreed when it was filed.")
    facility = models.CharField(max_length=500, help_text="Its id in the plan.")
    facility_type = models.CharField(max_length=40)
    kind = models.CharField(max_length=12)
    done_on = models.DateField()
    tasks = models.JSONField(help_text="Ids from the type's checklist.")
    done_by = models.CharField(max_length=500, blank=True)
    note = models.TextField(blank=True)
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=1010)
    filed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-done_on", "-pk"]
        indexes = [models.Index(fields=["project", "done_on"])]

    def __str__(self) -> str:
        return f"Maintenance record {self.pk}"

    @property
    def tasks_done(self) -> list[Task]:
        return [task for task in facility_type(self.facility_type).upkeep if task.id in self.tasks]


class StrikeOut(AppendOnly):
    """Its record stays, but counts no more."""

    record = models.OneToOneField(MaintenanceRecord, models.PROTECT, related_name="struck")
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=1010)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Record {self.record_id} struck out"


class MaintenancePhoto(AppendOnly):
    record = models.ForeignKey(MaintenanceRecord, models.PROTECT, related_name="photos")
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=stored_name)
    thumbnail = models.FileField(upload_to=stored_name)
    media_type = models.CharField(max_length=20)
    size_bytes = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Evaluation(models.Model):
    """A year may be evaluated again. The later one then stands, and the earlier stays on record."""

    municipality = models.ForeignKey(Municipality, models.PROTECT, related_name="evaluations")
    year = models.PositiveSmallIntegerField()
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.CharField(max_length=1010)
    finished_at = models.DateTimeField(null=True, help_text="Set once, together with its outcomes.")

    class Meta:
        ordering = ["-year", "-pk"]

    def __str__(self) -> str:
        return f"Evaluation {self.pk} of {self.year}"

    @property
    def provisional(self) -> bool:
        return self.finished_at is not None and timezone.localdate(self.finished_at).year <= self.year


class EvaluationOutcome(AppendOnly):
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="outcomes")
    project = models.ForeignKey(Project, models.PROTECT, related_name="evaluation_outcomes")
    over = models.BooleanField()
    result = models.TextField(help_text="JSON, in both languages.")

    class Meta:
        ordering = ["project_id"]
        constraints = [models.UniqueConstraint(name="one_outcome_of_a_project", fields=["evaluation", "project"])]

    def __str__(self) -> str:
        return f"Project {self.project_id} in evaluation {self.evaluation_id}"

    @cached_property
    def found(self) -> ProjectEvaluation:
        return evaluation_adapter().validate_json(self.result)
