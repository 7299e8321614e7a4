"""Lists of projects: the consultant's own, and the officials' queue."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Annotated, Literal

from django.db.models import F, Q, QuerySet
from django.db.models.fields.json import KT
from django.utils import timezone

from consultation.calc.amounts import Amounts, Key
from consultation.projects.calc.procedure import last_permit_day_overdue
from consultation.projects.models import EDITABLE, ENDED, Project, Revision, RevisionAmount, Status
from consultation.projects.services.access import visible_projects
from core.calc.reading import one_of
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text
from core.lists import containing
from core.models import Organisation, Role, User
from loads.calc.basins import AnyMunicipality, BasinName

_ATTENTION = {
    "mine": Text("My turn", "내가 처리할 사업"),
    "overdue": Text("Past its due date", "처리 기한 경과"),
    "dormant": Text("Not begun 5 years after the permit", "인허가 후 5년간 미착공"),
}
_TURN = {Role.CONSULTANT: EDITABLE, Role.REVIEWER: (Status.SUBMITTED,), Role.AGENCY: (Status.ALLOCATED,)}


class ProjectFilter(Schema):
    q: Annotated[Line | None, Ask(Text("Name, place, firm or number", "사업명·위치·대행 기관·번호"))] = None
    status: Annotated[Annotated[Line, one_of(Status.values)] | None, Ask(Text("Status", "상태"))] = None
    municipality: AnyMunicipality = None
    basin: Annotated[BasinName | None, Ask(Text("Unit basin", "단위유역"))] = None
    attention: Annotated[
        Literal["mine", "overdue", "dormant"] | None, Ask(Text("Only", "골라 보기"), choices=_ATTENTION)
    ] = None


def _dormant() -> Q:
    permitted = Q(permitted_on__lt=last_permit_day_overdue(timezone.localdate()), started_on=None)
    return permitted & ~Q(status__in=ENDED)


def is_dormant(project: Project) -> bool:
    if project.permitted_on is None or project.started_on or project.status in ENDED:
        return False
    return project.permitted_on < last_permit_day_overdue(timezone.localdate())


def projects_for(user: User, wanted: ProjectFilter) -> QuerySet[Project]:
    """Officials search what was submitted, never the draft; and get what is due soonest first."""
    own = user.role == Role.CONSULTANT
    name, basin = ("name", "basin__name") if own else ("revision__name", "revision__basin")
    # As text: on a JSON key, `contains` would mean something else.
    projects = visible_projects(user).alias(place=KT("overview__location") if own else F("revision__location"))
    for word in (wanted.q or "").split()[:10]:
        number = Q(pk=int(word)) if word.isascii() and word.isdecimal() and len(word) < 10 else Q()
        firms = Organisation.objects.filter(containing(word, "name"))
        projects = projects.filter(number | containing(word, name, "place") | Q(firm__in=firms))
    exact = {"status": wanted.status, "municipality__name": wanted.municipality, basin: wanted.basin}
    projects = projects.filter(**{field: value for field, value in exact.items() if value})
    if wanted.attention:
        turn = Q(status__in=_TURN.get(Role(user.role), ()))
        conditions = {"mine": turn, "overdue": Q(due_on__lt=timezone.localdate()), "dormant": _dormant()}
        projects = projects.filter(conditions[wanted.attention])
    if not own:
        projects = projects.order_by(F("due_on").asc(nulls_last=True), "-revision_id")
    unread = ("sediment", *(f"revision__{field}" for field in (*Revision.BULK, "particulars")))
    return projects.select_related("municipality", "firm", "basin", "revision").defer(*unread)


def submitted_amounts(projects: Iterable[Project]) -> defaultdict[int | None, Amounts]:
    """By the id of each project's latest revision."""
    amounts: defaultdict[int | None, Amounts] = defaultdict(dict)
    rows = RevisionAmount.objects.filter(revision__in=[project.revision_id for project in projects])
    for revision_id, *key, mg_day in rows.values_list("revision", "basin", "pollutant", "source", "mg_day"):
        amounts[revision_id][Key._make(key)] = mg_day
    return amounts
