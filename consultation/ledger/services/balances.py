"""Reading the ledger."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum
from django.utils import timezone

from consultation.calc.amounts import Amounts, Key, load_amounts
from consultation.ledger.layout.use import YearOfUse
from consultation.ledger.models import Budget, LedgerEntry, PlanningStage
from consultation.projects.models import Event, Project, RevisionAmount, Status
from core.models import Role, User
from loads.models import Municipality

Books = Literal["allocation", "release"]
"""What a step leaves held: its revision's allocation; or nothing, unless an agreed revision stands again."""
BOOKING_STEPS: dict[str, Books] = {}
"""The kinds of event that book. The review fills it in from its definitions of the steps."""
_TO_TOTAL = Q(kind__in=LedgerEntry.TO_TOTAL)
_KEY = ("budget__basin__name", "budget__pollutant", "budget__source")


@dataclass(frozen=True)
class Balance:
    """In mg/day."""

    budget: Budget
    total: int = 0
    allocated: int = 0
    next_stage_allocated: int = 0

    @property
    def remaining(self) -> int:
        return self.total - self.allocated

    @property
    def next_stage_limit(self) -> int:
        return self.total * self.budget.stage.next_stage_limit_pct // 100

    @property
    def next_stage_remaining(self) -> int:
        return self.next_stage_limit - self.next_stage_allocated


def current_stage() -> PlanningStage | None:
    year = timezone.localdate().year
    return PlanningStage.objects.filter(first_year__lte=year, last_year__gte=year).first()


def stage_for(project: Project) -> PlanningStage | None:
    return project.stage or current_stage()


def ledger_municipalities(user: User) -> QuerySet[Municipality]:
    """Return the municipalities whose ledger entries the user may read."""
    if user.role == Role.REVIEWER:
        return Municipality.objects.filter(office=user.organisation_id)
    if user.role == Role.AGENCY:
        return Municipality.objects.filter(agency=user.organisation_id)
    return Municipality.objects.none()


def visible_budgets(user: User) -> QuerySet[Budget]:
    """Without those that only a request for a conversion has named."""
    opened = Budget.objects.filter(Exists(LedgerEntry.objects.filter(budget=OuterRef("pk"))))
    official = user.role in (Role.REVIEWER, Role.AGENCY)
    return opened.filter(municipality__in=ledger_municipalities(user)) if official else opened


def balances(budgets: QuerySet[Budget]) -> list[Balance]:
    rows = list(budgets.select_related("stage", "municipality", "basin"))
    entries = LedgerEntry.objects.filter(budget__in=rows).values_list("budget", "kind", "next_stage").order_by()
    sums: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for budget_id, kind, next_stage, mg_day in entries.annotate(mg=Sum("mg_day")):
        held = "next_stage_allocated" if next_stage else "allocated"
        sums[budget_id]["total" if kind in LedgerEntry.TO_TOTAL else held] += mg_day
    return [Balance(budget, **sums[budget.pk]) for budget in rows]


def holdings(project: Project) -> dict[tuple[Key, bool], int]:
    """Return what the project holds, by budget and by whether it counts against the next-stage limit."""
    sums = project.entries.values_list(*_KEY, "next_stage").order_by().annotate(mg=Sum("mg_day"))
    return {(Key(*key), next_stage): mg_day for *key, next_stage, mg_day in sums if mg_day}


def held_by(project: Project) -> Amounts:
    return {key: mg_day for (key, _), mg_day in holdings(project).items()}


def allocations_of(project: Project) -> QuerySet[Event]:
    return project.events.filter(kind__in=[kind for kind, books in BOOKING_STEPS.items() if books == "allocation"])


def allocation_event(project: Project, revision_id: int | None) -> Event:
    return allocations_of(project).filter(revision=revision_id).latest("pk")


def granted_to(project: Project, revision_id: int | None) -> Amounts:
    """Return what the project held after this revision was allocated."""
    return load_amounts(allocation_event(project, revision_id).data["held"])


def held_earlier(project: Project) -> Amounts | None:
    """Return the earlier allocation (당초): the agreed one, else the allocated one, else None."""
    if project.agreed_revision_id:
        return granted_to(project, project.agreed_revision_id)
    return held_by(project) if project.allocated_revision_id else None


def draws_on_next_stage(stage: PlanningStage | None, year: int | None) -> bool:
    """Return whether a discharge that starts in this year counts against the next-stage limit (art. 28 ②)."""
    return stage is not None and year is not None and year > stage.last_year


def pending(municipalities: Iterable[Municipality]) -> Counter[tuple[int, int | None, Key, bool]]:
    """What submitted revisions would add: by the ids of municipality and stage, the key, and if to the next stage."""
    waiting = Project.objects.filter(municipality__in=list(municipalities), status=Status.SUBMITTED)
    sums = LedgerEntry.objects.filter(project__in=waiting).values_list("project", "next_stage", *_KEY).order_by()
    held = {(pk, Key(*key), later): mg for pk, later, *key, mg in sums.annotate(mg=Sum("mg_day"))}
    amounts = RevisionAmount.objects.filter(revision__project__in=waiting, revision__project__revision=F("revision"))
    stages = {None: current_stage(), **PlanningStage.objects.in_bulk()}
    about = ("project", "project__municipality", "project__stage", "discharge_year")
    rows = amounts.values_list(*(f"revision__{name}" for name in about), *Key._fields, "mg_day")
    result = Counter[tuple[int, int | None, Key, bool]]()
    for pk, municipality_id, stage_id, year, *key, mg_day in rows:
        later = draws_on_next_stage(stage := stages[stage_id], year)
        more = max(mg_day - held.get((pk, Key(*key), later), 0), 0)
        result[municipality_id, stage.pk if stage else None, Key(*key), later] += more
    return result


def use_by_year(standing: Iterable[Balance]) -> dict[int, list[YearOfUse]]:
    """By the budget's id, from the stage's first year to this one. Earlier bookings count in the first year."""
    standing = list(standing)
    held = LedgerEntry.objects.filter(~_TO_TOTAL, next_stage=False, budget__in=[b.budget for b in standing])
    booked: defaultdict[int, Counter[int]] = defaultdict(Counter)
    # By day: taking the year of every entry would cost PostgreSQL more than the sums.
    for budget_id, day, mg in held.values_list("budget", "booked_on").order_by().annotate(mg=Sum("mg_day")):
        booked[budget_id][day.year] += mg
    result = {}
    for balance in standing:
        stage, by_year = balance.budget.stage, booked[balance.budget.pk]
        last = max([min(timezone.localdate().year, stage.last_year), stage.first_year, *by_year])
        years, available = [], balance.total
        for year in range(stage.first_year, last + 1):
            used = sum(mg for booked_in, mg in by_year.items() if max(booked_in, stage.first_year) == year)
            years.append(YearOfUse(year, available, used))
            available -= used
        result[balance.budget.pk] = years
    return result
