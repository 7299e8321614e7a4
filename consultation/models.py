"""Django finds an app's models here. The features import them from one another, never from this module."""

from consultation.imports import models as _imports  # noqa: F401
from consultation.least_cost import models as _least_cost  # noqa: F401
from consultation.ledger.models import Budget, Conversion, ImportedCase, LedgerEntry, PlanningStage
from consultation.maintenance import models as _maintenance  # noqa: F401
from consultation.projects.models import (
    Event,
    Facility,
    ListedParcel,
    Parcel,
    Project,
    Revision,
    RevisionAmount,
    RevisionLot,
    SharedTreatment,
    Source,
    Status,
)
from consultation.reports.models import IssuedDocument
from consultation.review.models import Attachment, Comment, Notification

__all__ = [
    "Attachment",
    "Budget",
    "Comment",
    "Conversion",
    "Event",
    "Facility",
    "ImportedCase",
    "IssuedDocument",
    "LedgerEntry",
    "ListedParcel",
    "Notification",
    "Parcel",
    "PlanningStage",
    "Project",
    "Revision",
    "RevisionAmount",
    "RevisionLot",
    "SharedTreatment",
    "Source",
    "Status",
]
