"""Amounts are decimal strings, in kg/day."""

from datetime import date, datetime
from decimal import Decimal

from django.http import Http404
from pydantic import Field
from rest_framework.response import Response

from consultation.calc.amounts import to_kg
from consultation.ledger.models import Budget, Conversion, LedgerEntry
from consultation.ledger.services import budgets, listing
from consultation.ledger.services.balances import balances, ledger_municipalities, use_by_year
from consultation.projects.api import BudgetKeyOut, in_kg
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.models import Role


class _InBudget(BudgetKeyOut):
    municipality: str
    stage: int


class BudgetOut(_InBudget):
    id: int
    total: Decimal
    allocated: Decimal
    remaining: Decimal
    pending: Decimal | None = Field(description="What submitted revisions would add; for officials only")
    next_stage_limit: Decimal
    next_stage_allocated: Decimal
    next_stage_remaining: Decimal
    next_stage_pending: Decimal | None
    made_up: bool


class YearOut(Out):
    year: int
    available: Decimal
    used: Decimal
    remaining: Decimal


class EntryOut(_InBudget):
    id: int
    kind: LedgerEntry.Kind
    amount: Decimal
    next_stage: bool
    booked_on: date
    project: int | None
    name: str = Field(description="Of the project, or of the imported case")
    by: str
    note: str


class ConversionOut(_InBudget):
    id: int
    state: Conversion.State
    amount: Decimal
    factor: str
    gives: Decimal
    reason: str
    answer: str
    requested_at: datetime
    decided_at: datetime | None


def _named(budget: Budget) -> dict[str, object]:
    return {**budget.key._asdict(), "municipality": budget.municipality.name, "stage": budget.stage.number}


def _budget(standing: listing.Standing) -> BudgetOut:
    balance, budget = standing.balance, standing.balance.budget
    names = ("total", "allocated", "remaining", "next_stage_limit", "next_stage_allocated", "next_stage_remaining")
    waiting = {"pending": standing.pending_mg_day, "next_stage_pending": standing.next_stage_pending_mg_day}
    pending = {name: None if mg is None else to_kg(mg, budget.pollutant) for name, mg in waiting.items()}
    return BudgetOut.of(budget, **_named(budget), **in_kg(balance, budget.pollutant, *names), **pending)


def _entry(entry: LedgerEntry) -> EntryOut:
    amount = to_kg(entry.mg_day, entry.budget.pollutant)
    return EntryOut.of(entry, **_named(entry.budget), amount=amount, project=entry.project_id, by=entry.actor.signature)


def _conversion(conversion: Conversion) -> ConversionOut:
    amount, gives = (
        to_kg(mg, conversion.origin.pollutant) for mg in (conversion.taken_mg_day, conversion.given_mg_day)
    )
    return ConversionOut.of(conversion, **_named(conversion.origin), amount=amount, gives=gives)


class Budgets(Endpoint):
    @operation("Budgets, of the present stage unless another is named", query=listing.BudgetFilter, lists=BudgetOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, listing.standings(request.user, query_of(request, listing.BudgetFilter)), _budget)

    @operation("Open a budget, or change its total (reviewer)", takes=budgets.BudgetTotal, gives=BudgetOut)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(Role.REVIEWER)
        budget = budgets.set_total(user=request.user, change=body(request, budgets.BudgetTotal))
        wanted = listing.BudgetFilter(municipality=budget.municipality.name, stage=budget.stage.number)
        return reply(next(_budget(s) for s in listing.standings(request.user, wanted) if s.balance.budget == budget))


class BudgetUse(Endpoint):
    @operation("A budget's use by year", lists=YearOut)
    def get(self, request: ApiRequest, budget_id: int) -> Response:
        standing = balances(Budget.objects.filter(pk=budget_id, municipality__in=ledger_municipalities(request.user)))
        if not standing:
            raise Http404
        pollutant, years = standing[0].budget.pollutant, use_by_year(standing)[budget_id]
        return paged(request, years, lambda y: YearOut.of(y, **in_kg(y, pollutant, "available", "used", "remaining")))


class Ledger(Endpoint):
    @operation("Ledger entries, newest first", query=listing.EntryFilter, lists=EntryOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, listing.entries_for(request.user, query_of(request, listing.EntryFilter)), _entry)


class Conversions(Endpoint):
    @operation("Conversions between point and nonpoint", lists=ConversionOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, listing.conversions_for(request.user), _conversion)

    @operation("Ask for a conversion (reviewer)", takes=budgets.ConversionRequest, gives=ConversionOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(Role.REVIEWER)
        asked = budgets.request_conversion(user=request.user, request=body(request, budgets.ConversionRequest))
        return reply(_conversion(asked), 201)


def _decide(request: ApiRequest, conversion_id: int, *, approve: bool) -> Response:
    budgets.conversion_for(request.user, conversion_id)
    answer = body(request, budgets.ConversionAnswer)
    decided = budgets.decide_conversion(user=request.user, conversion_id=conversion_id, approve=approve, answer=answer)
    return reply(_conversion(decided))


class ApproveConversion(Endpoint):
    @operation("Approve and book a conversion (agency)", takes=budgets.ConversionAnswer, gives=ConversionOut)
    def post(self, request: ApiRequest, conversion_id: int) -> Response:
        return _decide(request, conversion_id, approve=True)


class DeclineConversion(Endpoint):
    @operation("Decline a conversion (agency; needs `text`)", takes=budgets.ConversionAnswer, gives=ConversionOut)
    def post(self, request: ApiRequest, conversion_id: int) -> Response:
        return _decide(request, conversion_id, approve=False)
