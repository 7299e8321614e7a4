"""Budgets, entries and conversions as lists."""

from dataclasses import dataclass
from typing import Annotated, Literal

from django.db.models import Prefetch, Q, QuerySet

from consultation.ledger.models import Budget, Conversion, ImportedCase, LedgerEntry
from consultation.ledger.services.balances import (
    Balance,
    balances,
    current_stage,
    ledger_municipalities,
    pending,
    visible_budgets,
)
from consultation.ledger.services.budgets import POLLUTANT, SOURCE
from consultation.projects.models import Revision
from core.calc.reading import one_of
from core.calc.schema import Ask, Count, Line, Schema, Year
from core.calc.text import Text
from core.lists import containing
from core.models import Role, User
from loads.calc.basins import AnyMunicipality, BasinName


class BudgetFilter(Schema):
    municipality: AnyMunicipality = None
    basin: Annotated[BasinName | None, Ask(Text("Unit basin", "단위유역"))] = None
    stage: Annotated[Count | None, Ask(Text("Planning stage", "계획 단계"))] = None


class EntryFilter(BudgetFilter):
    pollutant: Annotated[Literal["bod", "tp"] | None, POLLUTANT] = None
    source: Annotated[Literal["point", "nonpoint"] | None, SOURCE] = None
    kind: Annotated[Annotated[Line, one_of(LedgerEntry.Kind.values)] | None, Ask(Text("Kind of entry", "구분"))] = None
    year: Annotated[Year | None, Ask(Text("Year", "연도"))] = None
    q: Annotated[Line | None, Ask(Text("Project name", "사업명"))] = None


@dataclass(frozen=True)
class Standing:
    balance: Balance
    pending_mg_day: int | None = None
    """None, as is the next, for those who may not read the ledger."""
    next_stage_pending_mg_day: int | None = None


def _given(**conditions: object) -> Q:
    return Q(**{field: value for field, value in conditions.items() if value is not None})


def standings(user: User, wanted: BudgetFilter) -> list[Standing]:
    """Of the present stage, unless another is asked for."""
    present = current_stage()
    stage = present.number if wanted.stage is None and present else wanted.stage
    budgets = visible_budgets(user).filter(
        _given(municipality__name=wanted.municipality, basin__name=wanted.basin, stage__number=stage)
    )
    if user.role not in (Role.REVIEWER, Role.AGENCY):
        return [Standing(balance) for balance in balances(budgets)]
    waiting = pending(ledger_municipalities(user))
    return [
        Standing(balance, *(waiting[b.municipality_id, b.stage_id, b.key, later] for later in (False, True)))
        for balance in balances(budgets)
        for b in [balance.budget]
    ]


def _named(words: str) -> Q:
    """A project is found by any name that it was submitted under."""
    name = containing(words, "name")
    projects = Revision.objects.filter(name).values("project")
    return Q(project__in=projects) | Q(imported__in=ImportedCase.objects.filter(name))


def entries_for(user: User, wanted: EntryFilter) -> QuerySet[LedgerEntry]:
    user.require(Role.REVIEWER, Role.AGENCY)
    entries: QuerySet[LedgerEntry] = LedgerEntry.objects.filter(
        _given(
            budget__municipality__name=wanted.municipality,
            budget__basin__name=wanted.basin,
            budget__stage__number=wanted.stage,
            budget__pollutant=wanted.pollutant,
            budget__source=wanted.source,
            kind=wanted.kind,
            booked_on__year=wanted.year,
        ),
        _named(wanted.q) if wanted.q else Q(),
        budget__municipality__in=ledger_municipalities(user),
    )
    # Many entries share few budgets and people, which are therefore read once and not with every row.
    shared = (
        Prefetch("budget", Budget.objects.select_related("municipality", "basin", "stage")),
        Prefetch("actor", User.objects.select_related("organisation")),
    )
    unread = (f"event__revision__{name}" for name in (*Revision.BULK, "particulars"))
    return (
        entries.select_related("event__revision", "imported").prefetch_related(*shared).defer(*unread).order_by("-pk")
    )


def conversions_for(user: User) -> QuerySet[Conversion]:
    user.require(Role.REVIEWER, Role.AGENCY)
    conversions = Conversion.objects.filter(origin__municipality__in=ledger_municipalities(user))
    return conversions.select_related(
        "origin__municipality", "origin__basin", "requested_by__organisation", "decided_by__organisation"
    )


def conversions_to_decide(user: User) -> int:
    return conversions_for(user).filter(state=Conversion.State.REQUESTED).count() if user.role == Role.AGENCY else 0
