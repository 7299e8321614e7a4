"""The ledger (누적관리대장). Entries are only ever added, and balances are their sums."""

from typing import cast

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from consultation.calc.amounts import Key
from consultation.projects.models import Event, Project
from core.append_only import AppendOnly
from core.models import User
from loads.calc.pollutants import Origin, Pollutant
from loads.models import Municipality, UnitBasin


class PlanningStage(models.Model):
    number = models.PositiveSmallIntegerField(unique=True)
    first_year = models.PositiveSmallIntegerField()
    last_year = models.PositiveSmallIntegerField()
    next_stage_limit_pct = models.PositiveSmallIntegerField(help_text="Of each budget; art. 28 ② of the directive.")

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number} ({self.first_year}–{self.last_year})"


class Budget(models.Model):
    """Holds no amount itself. Whoever writes an entry locks this row first."""

    stage = models.ForeignKey(PlanningStage, models.PROTECT)
    municipality = models.ForeignKey(Municipality, models.PROTECT, related_name="budgets")
    basin = models.ForeignKey(UnitBasin, models.PROTECT)
    pollutant = models.CharField(max_length=3, choices=[("bod", "BOD"), ("tp", "T-P")])
    source = models.CharField(max_length=8, choices=[("point", _("Point")), ("nonpoint", _("Nonpoint"))])
    made_up = models.BooleanField(default=False)

    class Meta:
        ordering = ["-stage__number", "municipality__name", "basin__name", "pollutant", "-source"]
        constraints = [
            models.UniqueConstraint(name="one_budget", fields=["stage", "municipality", "basin", "pollutant", "source"])
        ]

    def __str__(self) -> str:
        return f"{self.municipality} {self.key.label.en}"

    @property
    def key(self) -> Key:
        return Key(self.basin.name, cast(Pollutant, self.pollutant), cast(Origin, self.source))


class Conversion(models.Model):
    """A request to turn point budget into nonpoint, or back, which the agency decides (art. 30 ⑤)."""

    class State(models.TextChoices):
        REQUESTED = "requested", _("Awaiting the agency")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")

    origin = models.ForeignKey(Budget, models.PROTECT, related_name="+")
    target = models.ForeignKey(Budget, models.PROTECT, related_name="+")
    taken_mg_day = models.BigIntegerField()
    factor = models.CharField(max_length=20, help_text="A decimal, as the reviewer entered it.")
    given_mg_day = models.BigIntegerField()
    reason = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.REQUESTED)
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Conversion {self.pk}"


class ImportedCase(AppendOnly):
    """A row of the ledger that an office kept before it came here."""

    municipality = models.ForeignKey(Municipality, models.PROTECT, related_name="imported_cases")
    fingerprint = models.CharField(max_length=64, help_text="Of what identifies the row, so that it is booked once.")
    name = models.CharField(max_length=500)
    columns = models.JSONField(help_text="The row's other mapped columns, for the export.")

    class Meta:
        constraints = [models.UniqueConstraint(name="one_imported_case", fields=["municipality", "fingerprint"])]

    def __str__(self) -> str:
        return self.name


class LedgerEntry(AppendOnly):
    class Kind(models.TextChoices):
        OPENING = "opening", _("Opening balance")
        CHANGE = "change", _("Budget change")
        CONVERSION = "conversion", _("Conversion")
        ALLOCATION = "allocation", _("Allocation")
        AMENDMENT = "amendment", _("Amendment")
        RELEASE = "release", _("Release")

    TO_TOTAL = (Kind.OPENING, Kind.CHANGE, Kind.CONVERSION)
    """These add to the budget; the others add to what is held of it."""

    budget = models.ForeignKey(Budget, models.PROTECT, related_name="entries")
    kind = models.CharField(max_length=12, choices=Kind)
    mg_day = models.BigIntegerField()
    next_stage = models.BooleanField(default=False, help_text="Held against the next-stage limit.")
    booked_on = models.DateField(default=timezone.localdate)
    created_at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    project = models.ForeignKey(Project, models.PROTECT, null=True, related_name="entries")
    event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="entries")
    conversion = models.ForeignKey(Conversion, models.PROTECT, null=True, related_name="entries")
    imported = models.ForeignKey(ImportedCase, models.PROTECT, null=True, related_name="entries")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="a_step_books_once", fields=["event", "budget", "next_stage"]),
            models.UniqueConstraint(name="a_conversion_books_once", fields=["conversion", "budget"]),
            models.CheckConstraint(
                name="what_is_held_has_a_holder",
                condition=models.Q(kind__in=["opening", "change", "conversion"], project=None, imported=None)
                | models.Q(project__isnull=False, event__isnull=False)
                | models.Q(imported__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.mg_day} mg/day"

    @property
    def name(self) -> str:
        """Of whoever holds it."""
        return self.event.revision.name if self.event else self.imported.name if self.imported else ""
