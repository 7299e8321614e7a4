"""Lock, check, write: the only way in which a project's holding changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from consultation.calc.amounts import Amounts, Key, amounts_of, to_kg
from consultation.calc.overview import discharge_year
from consultation.calc.result import Allocation
from consultation.ledger.layout.booked import NEXT_STAGE, Booked
from consultation.ledger.models import Budget, LedgerEntry
from consultation.ledger.services.balances import (
    BOOKING_STEPS,
    Balance,
    balances,
    draws_on_next_stage,
    holdings,
    stage_for,
)
from consultation.projects.models import Event, Project
from core.calc.findings import Finding, error
from core.calc.text import Text
from core.errors import Conflict
from loads.models import Municipality

_NO_BUDGET = Text(
    "{municipality} has no budget for {key}, where the plan adds {needed} kg/day. If that basin belongs to another "
    "municipality, the load must be agreed with it.",
    "{municipality}에는 {key} 개발부하량이 없는데 계획은 {needed} kg/일을 필요로 합니다. 다른 시·군의 유역이라면 "
    "그 시·군과 협의해야 합니다.",
)
_NO_STAGE = error(
    "unknown_stage",
    "",
    Text(
        "No planning stage covers this year. An administrator can add one; then set its budgets.",
        "올해가 속한 계획 단계가 없습니다. 관리자가 계획 단계를 추가한 뒤 개발부하량을 입력하세요.",
    ),
)
_EXCEEDED = Text(
    "{municipality} {key}{pool}: {needed} kg/day is needed, but {remaining} remains.",
    "{municipality} {key}{pool}: {needed} kg/일이 필요하나 잔여량은 {remaining} kg/일입니다.",
)


@dataclass(frozen=True)
class Position:
    """A project in one budget, in mg/day."""

    key: Key
    next_stage: bool
    balance: Balance | None
    held: int
    wanted: int

    @property
    def change(self) -> int:
        return self.wanted - self.held

    @property
    def total(self) -> int:
        return 0 if self.balance is None else self.balance.next_stage_limit if self.next_stage else self.balance.total

    @property
    def before(self) -> int:
        if self.balance is None:
            return 0
        return self.balance.next_stage_remaining if self.next_stage else self.balance.remaining

    @property
    def after(self) -> int:
        return self.before - self.change

    @property
    def fits(self) -> bool:
        return self.change <= 0 or self.after >= 0

    @property
    def booked(self) -> Booked:
        figures = {name: getattr(self, name) for name in ("next_stage", "total", "before", "held", "wanted", "after")}
        return Booked(*self.key, **figures, made_up=self.balance is not None and self.balance.budget.made_up)

    def refusal(self, municipality: Municipality) -> Finding:
        return error(
            "no_budget" if self.balance is None else "budget_exceeded",
            f"allocation.{self.key.basin}.{self.key.source}.{self.key.pollutant}",
            _NO_BUDGET if self.balance is None else _EXCEEDED,
            municipality=municipality,
            key=self.key.label,
            pool=NEXT_STAGE if self.next_stage else "",
            needed=to_kg(self.change, self.key.pollutant),
            remaining=to_kg(self.before, self.key.pollutant),
        )


def lock_budgets(municipality_id: int) -> None:
    """All of a municipality's, in one order, so that two bookings cannot deadlock."""
    assert transaction.get_connection().in_atomic_block
    list(Budget.objects.select_for_update().filter(municipality=municipality_id).order_by("pk").values_list("pk"))


def positions(project: Project, wanted: Amounts, *, next_stage: bool, basins: Iterable[str] = ()) -> list[Position]:
    """Where the project would stand. The budgets of `basins` are listed even where it wants nothing of them."""
    budgets = Budget.objects.filter(municipality=project.municipality_id, stage=stage_for(project))
    standing, held, shown = {b.budget.key: b for b in balances(budgets)}, holdings(project), set(basins)
    targets = {(key, next_stage): 0 for key in standing if key.basin in shown}
    targets |= {(key, next_stage): mg_day for key, mg_day in wanted.items()}
    return [
        Position(key, later, standing.get(key), held.get((key, later), 0), targets.get((key, later), 0))
        for key, later in sorted(held.keys() | targets.keys(), key=lambda pair: (pair[0].order, pair[1]))
    ]


def reserve(project: Project, wanted: Amounts, *, next_stage: bool) -> list[Position]:
    """Lock the budgets for the rest of the transaction, and refuse unless all of it fits."""
    if wanted and stage_for(project) is None:
        raise Conflict(_NO_STAGE)
    lock_budgets(project.municipality_id)
    found = positions(project, wanted, next_stage=next_stage)
    if refusals := [position.refusal(project.municipality) for position in found if not position.fits]:
        raise Conflict(*refusals)
    return found


def book(event: Event, reserved: Iterable[Position]) -> None:
    kind = LedgerEntry.Kind.AMENDMENT
    if BOOKING_STEPS.get(event.kind) == "allocation":
        kind = kind if event.project.entries.exists() else LedgerEntry.Kind.ALLOCATION
    elif not event.amendment_ended:
        kind = LedgerEntry.Kind.RELEASE
    LedgerEntry.objects.bulk_create(
        LedgerEntry(
            budget=position.balance.budget,
            kind=kind,
            mg_day=position.change,
            next_stage=position.next_stage,
            actor=event.actor,
            project=event.project,
            event=event,
        )
        for position in reserved
        if position.change and position.balance
    )


def positions_for(project: Project, allocation: Allocation, overview: Mapping[str, Any]) -> list[Position]:
    """Return each budget as it stands now and as this allocation would leave it."""
    later = draws_on_next_stage(stage_for(project), discharge_year(overview))
    return positions(project, amounts_of(allocation), next_stage=later, basins=allocation)
