from django.db import models

from core.append_only import AppendOnly
from core.models import Organisation


class UnitBasin(models.Model):
    """The figures are dated reference data. A basin's capacity is not a development budget."""

    name = models.CharField(max_length=500, unique=True)
    design_flow_m3s = models.FloatField(null=True, blank=True)
    target_bod_mg_l = models.FloatField(null=True, blank=True)
    capacity_bod_kg_day = models.FloatField(null=True, blank=True)
    source = models.CharField(max_length=500, blank=True, help_text="Of the figures: a reference's key, or a title.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Municipality(models.Model):
    name = models.CharField(max_length=500, unique=True)
    office = models.ForeignKey(Organisation, models.PROTECT, related_name="municipalities")
    agency = models.ForeignKey(Organisation, models.PROTECT, related_name="overseen_municipalities")
    counts_working_days = models.BooleanField(default=False, help_text="For review periods; else calendar days.")
    rounding = models.CharField(max_length=10, default="final", help_text="With which a new plan starts.")
    threshold = models.CharField(max_length=20, default="after_rounding", help_text="With which a new plan starts.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class TreatmentPlant(models.Model):
    """An entry in an office's register. Plans copy its figures, so a change here alters no plan."""

    municipality = models.ForeignKey(Municipality, models.PROTECT, related_name="plants")
    name = models.CharField(max_length=500)
    basin = models.ForeignKey(UnitBasin, models.PROTECT, help_text="Of its outfall.")
    figures = models.JSONField(help_text="effluent_mg_l, leak and overflow, as loads.calc.sources.Plant has them.")
    made_up = models.BooleanField(default=False)

    class Meta:
        ordering = ["municipality__name", "name"]
        constraints = [models.UniqueConstraint(name="one_plant_of_a_name", fields=["municipality", "name"])]

    def __str__(self) -> str:
        return self.name

    def as_plan(self) -> dict[str, object]:
        return {"name": self.name, "basin": self.basin.name, **self.figures}


class FrozenRulebook(AppendOnly):
    """A rulebook as revisions were calculated with it, stored once for all of them."""

    digest = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=500)
    content = models.TextField(help_text="JSON, kept as text so that its digest holds on every database.")

    def __str__(self) -> str:
        return f"{self.name} ({self.digest[:8]})"


class AuthorityRulebook(models.Model):
    """An authority's own rulebook, stored whole, so that no change to a shipped file can alter one of its figures."""

    name = models.CharField(max_length=40, unique=True)
    title = models.CharField(max_length=500)
    title_en = models.CharField(max_length=500, blank=True)
    shipped = models.CharField(max_length=40, help_text="That it descends from, and takes later additions from.")
    base = models.ForeignKey(
        FrozenRulebook, models.PROTECT, related_name="+", to_field="digest", help_text="As it was when copied."
    )
    draft = models.TextField(blank=True, help_text="JSON, until it is published.")
    published = models.ForeignKey(FrozenRulebook, models.PROTECT, related_name="+", null=True, to_field="digest")
    published_at = models.DateTimeField(null=True)
    retired = models.BooleanField(default=False, help_text="From new plans. Those that name it keep it.")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="a_rulebook_is_draft_or_published",
                condition=(models.Q(published=None, published_at=None, retired=False) & ~models.Q(draft=""))
                | models.Q(published__isnull=False, published_at__isnull=False, draft=""),
            )
        ]

    def __str__(self) -> str:
        return self.name
