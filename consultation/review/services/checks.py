"""The checking that the review page does for the official."""

from dataclasses import dataclass

from django.db.models import F, Q

from consultation.projects.models import ENDED, Project, Revision, RevisionLot
from consultation.projects.services.access import visible_projects
from consultation.reports.calc.dossier import Dossier
from consultation.review.calc.departures import Departure, departures
from core.models import Role, User
from loads.calc.treatments import Plant
from loads.rulebook_store import thaw


@dataclass(frozen=True)
class SharedLots:
    """Lots that another live project names too (art. 28 ①)."""

    project: int | None
    """None, as is the name, where that case is another office's."""
    name: str | None
    municipality: str
    lots: list[str]


def shared_lots(user: User, revision: Revision) -> list[SharedLots]:
    """Told to officials only: a consultant may not learn of other firms' projects."""
    if user.role not in (Role.REVIEWER, Role.AGENCY):
        return []
    standing = Q(revision__project__revision=F("revision")) | Q(revision__project__allocated_revision=F("revision"))
    others = RevisionLot.objects.filter(standing, key__in=revision.lots.values("key"))
    others = others.exclude(revision__project=revision.project_id).exclude(revision__project__status__in=ENDED)
    found: dict[int, tuple[str, str, dict[str, None]]] = {}
    for project_id, name, municipality, label in others.order_by("pk").values_list(
        "revision__project", "revision__name", "revision__project__municipality__name", "label"
    ):
        found.setdefault(project_id, (name, municipality, {}))[2][label] = None
    visible = set(visible_projects(user).filter(pk__in=found).values_list("pk", flat=True))
    return [
        SharedLots(pk if pk in visible else None, name if pk in visible else None, municipality, list(lots))
        for pk, (name, municipality, lots) in found.items()
    ]


def departures_of(project: Project, revision: Revision, dossier: Dossier) -> list[Departure]:
    plants = project.municipality.plants.select_related("basin")
    register = {plant.name: Plant.model_validate(plant.as_plan()) for plant in plants}
    return departures(dossier, thaw(revision.rulebook_id), register)
