"""Who sees which project. Whoever may not see one gets 404, so that its existence stays unknown too."""

from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from consultation.projects.models import Event, Project, Revision, Status
from core.models import Role, User


def visible_projects(user: User) -> QuerySet[Project]:
    scopes: dict[str, Q] = {
        Role.CONSULTANT: Q(firm=user.organisation_id),
        Role.REVIEWER: Q(municipality__office=user.organisation_id, revision__isnull=False),
        Role.AGENCY: Q(municipality__agency=user.organisation_id, allocated_revision__isnull=False),
    }
    return Project.objects.filter(scopes[user.role]) if user.role in scopes else Project.objects.none()


def project_for(user: User, project_id: int, *, lock: bool = False) -> Project:
    """Return a project that the user may see. To change it, pass `lock` inside a transaction."""
    if not visible_projects(user).filter(pk=project_id).exists():
        raise Http404
    # The lock is taken without joins: after waiting for it, PostgreSQL would pair the new row with the old ones.
    rows = (
        Project.objects.select_for_update() if lock else Project.objects.select_related("municipality", "firm", "basin")
    )
    return get_object_or_404(rows, pk=project_id)


def own_project(user: User, project_id: int, *, lock: bool = False) -> Project:
    """Return a project of the user's own firm. Only the firm sees the draft."""
    if user.role != Role.CONSULTANT:
        raise Http404
    return project_for(user, project_id, lock=lock)


def name_for(user: User, project: Project) -> str:
    return project.name if user.role == Role.CONSULTANT or project.revision is None else project.revision.name


def family_of(user: User, project: Project) -> QuerySet[Project]:
    """The project with its alternatives, the original first."""
    first = project.original_id or project.pk
    return visible_projects(user).filter(Q(pk=first) | Q(original=first)).order_by("pk")


def revision_of(project: Project, number: int | None) -> Revision:
    """Return the revision of this number, or the current one."""
    revision = project.revision if number is None else project.revisions.filter(number=number).first()
    if revision is None:
        raise Http404
    return revision


def given_up(project: Project) -> list[int]:
    """Return the numbers of the revisions whose amendment was withdrawn or rejected."""
    ends = project.events.filter(data__has_key="amendment_ended").values_list("revision__number", "data")
    return [number for agreed, data in ends for number in range(agreed + 1, data["amendment_ended"] + 1)]


def number_before(project: Project, number: int) -> int:
    """Return the number of the revision that this one replaced."""
    passed_over = given_up(project)
    return next((n for n in range(number - 1, 0, -1) if n not in passed_over or number in passed_over), 0)


def last_words(project: Project) -> list[Event]:
    """Return the latest messages: why the case was sent back or ended, and the answer to that."""
    kinds, events = Event.Kind, project.events.exclude(text="")
    asked = events.filter(kind__in=(kinds.REQUEST_CHANGES, kinds.OBJECT, kinds.AMEND))
    if project.status in (Status.SUBMITTED, Status.ALLOCATED):
        before = project.events.filter(kind=kinds.SUBMIT, revision=project.revision_id).latest("pk").pk
        found = [asked.filter(pk__lt=before).last(), events.filter(pk=before).first()]
    elif project.status == Status.CHANGES_REQUESTED:
        found = [asked.last()]
    else:
        ends = (kinds.REJECT, kinds.WITHDRAW, kinds.CANCEL)
        last = project.events.filter(kind__in=(*ends, kinds.AMEND, kinds.START, kinds.COMPLETE)).last()
        found = [last] if last and last.kind in ends else []
    return [event for event in found if event]


def sees_event(user: User, event_id: int) -> bool:
    return visible_projects(user).filter(events=event_id).exists()
