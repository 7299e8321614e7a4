from typing import Self, TypeVar

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.append_only import AppendOnly
from core.calc.text import Text
from core.errors import Forbidden

L = TypeVar("L", bound="Link")


class Role(models.TextChoices):
    CONSULTANT = "consultant", _("Consultant")
    REVIEWER = "reviewer", _("Municipal reviewer")
    AGENCY = "agency", _("Agency reviewer")
    ADMIN = "admin", _("Administrator")


class Organisation(models.Model):
    class Kind(models.TextChoices):
        FIRM = "firm", _("Consulting firm")
        OFFICE = "office", _("Municipal office")
        AGENCY = "agency", _("Environment agency")

    name = models.CharField(max_length=500, unique=True)
    kind = models.CharField(max_length=10, choices=Kind)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def role(self) -> Role:
        """That of its members."""
        return {"firm": Role.CONSULTANT, "office": Role.REVIEWER, "agency": Role.AGENCY}[self.kind]


class User(AbstractUser):
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    name = models.CharField(max_length=500, blank=True)
    role = models.CharField(max_length=12, choices=Role)
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="members")
    session_epoch = models.PositiveIntegerField(default=0, help_text="Raised to end every sign-in for good.")

    class Meta:
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                name="only_administrators_have_no_organisation",
                condition=models.Q(role="admin", organisation=None)
                | (~models.Q(role="admin") & models.Q(organisation__isnull=False)),
            )
        ]

    def get_full_name(self) -> str:
        return self.name or self.username

    get_short_name = get_full_name

    def get_session_auth_hash(self) -> str:
        """Django only ignores an inactive account's sessions: without the epoch, reactivating would revive them."""
        return super().get_session_auth_hash() + (f":{self.session_epoch}" if self.session_epoch else "")

    @property
    def signature(self) -> str:
        """How events and documents name the user."""
        return f"{self.get_full_name()} ({self.organisation})" if self.organisation else self.get_full_name()

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            raise Forbidden


class ApiToken(models.Model):
    """Only a digest is kept, so that a copy of the database signs nobody in."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=500)
    prefix = models.CharField(max_length=8)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_on = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.prefix}…"


class OpenLinks(models.QuerySet[L]):
    def open(self) -> Self:
        return self.filter(used_at=None, revoked_at=None, expires_at__gt=timezone.now())

    def revoke(self) -> int:
        return self.open().update(revoked_at=timezone.now())


class Link(models.Model):
    """A secret address that works once. As with tokens, only its digest is kept."""

    class State(models.TextChoices):
        OPEN = "open", _("Not used yet")
        USED = "used", _("Link used")
        REVOKED = "revoked", _("Revoked")
        EXPIRED = "expired", _("Expired")

    digest = models.CharField(max_length=64, unique=True)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    objects = OpenLinks.as_manager()

    class Meta:
        abstract = True
        ordering = ["-pk"]

    @property
    def state(self) -> "Link.State":
        if self.used_at or self.revoked_at:
            return self.State.USED if self.used_at else self.State.REVOKED
        return self.State.OPEN if self.expires_at > timezone.now() else self.State.EXPIRED


class Invitation(Link):
    name = models.CharField(max_length=500)
    email = models.EmailField(blank=True)
    organisation = models.ForeignKey(
        Organisation, models.CASCADE, null=True, related_name="+", help_text="Empty for an administrator."
    )

    def __str__(self) -> str:
        return self.name

    @property
    def role(self) -> Role:
        return self.organisation.role if self.organisation else Role.ADMIN


class PasswordReset(Link):
    """With no issuer, it was asked for by mail."""

    user = models.ForeignKey(User, models.CASCADE, related_name="resets")

    def __str__(self) -> str:
        return f"Reset {self.pk}"


class AdministrativeAct(AppendOnly):
    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    signature = models.TextField(help_text="The actor's name and organisation at that time.")
    code = models.CharField(max_length=40, help_text="Such as `basin.changed`.")
    text_en = models.TextField()
    text_ko = models.TextField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text_en

    @property
    def text(self) -> Text:
        return Text(self.text_en, self.text_ko)
