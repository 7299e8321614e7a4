"""Services that change budgets themselves."""

from dataclasses import replace
from decimal import ROUND_DOWN, Decimal
from typing import Annotated, Literal

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from consultation.calc.amounts import to_kg, to_mg
from consultation.calc.decimals import MOST_KG_DAY, ExactDecimal
from consultation.ledger.models import Budget, Conversion, LedgerEntry, PlanningStage
from consultation.ledger.services.balances import Balance, balances, current_stage, ledger_municipalities
from consultation.ledger.services.booking import lock_budgets
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Count, Prose, Schema
from core.calc.text import Text
from core.errors import Conflict, Forbidden
from core.models import Role, User
from loads.calc.basins import MunicipalityName, UnitBasin
from loads.calc.pollutants import ORIGINS
from loads.lookups import basin_named, municipality_named
from loads.models import Municipality

POLLUTANT = Ask(Text("Pollutant", "대상물질"), choices={"bod": Text("BOD", "BOD"), "tp": Text("T-P", "T-P")})
SOURCE = Ask(Text("Point or nonpoint", "점·비점"), choices=dict(ORIGINS.items()))
_REASON = Ask(Text("Reason", "사유"), widget="prose")
_NO_REASON = Text("Give the reason.", "사유를 입력하세요.")


class BudgetName(Schema):
    municipality: MunicipalityName
    stage: Annotated[
        Count | None,
        Ask(Text("Planning stage", "계획 단계"), help=Text("Empty: the present one.", "비우면 현재 단계.")),
    ] = None
    basin: UnitBasin
    pollutant: Annotated[Literal["bod", "tp"], POLLUTANT]
    source: Annotated[Literal["point", "nonpoint"], SOURCE]


class BudgetTotal(BudgetName):
    """Names the new total, not a change, so that sending it twice books once."""

    total: Annotated[ExactDecimal, Ask(Text("Total budget", "개발부하량 총량"), "kg/day")]
    note: Annotated[Prose | None, _REASON] = None


class ConversionRequest(BudgetName):
    """`source` is the budget to take from."""

    amount: Annotated[ExactDecimal, Ask(Text("Amount to take from it", "전환할 부하량"), "kg/day")]
    factor: Annotated[
        ExactDecimal,
        Ask(
            Text("Factor", "전환계수"),
            help=Text(
                "The other budget gains amount × factor. Take it from annex 6 of the directive, not seen by us.",
                "전환할 부하량 × 전환계수만큼 상대 부하량이 늘어납니다. 기본방침 별표 6을 직접 확인해 입력하세요.",
            ),
        ),
    ]
    reason: Annotated[Prose, _REASON]


class ConversionAnswer(Schema):
    text: Annotated[Prose | None, _REASON] = None


def kept_municipality(user: User, name: str) -> Municipality:
    """Return the municipality of this name, if the user keeps its budgets."""
    user.require(Role.REVIEWER)
    municipality = municipality_named(name)
    if municipality.office_id != user.organisation_id:
        raise Forbidden(Text("That is another office's municipality.", "다른 기관이 담당하는 시·군입니다."))
    return municipality


def stage_numbered(number: int | None) -> PlanningStage:
    stage = current_stage() if number is None else PlanningStage.objects.filter(number=number).first()
    if stage is None:
        message = Text(
            "There is no such planning stage. An administrator can add it.",
            "계획 단계가 없습니다. 관리자가 추가할 수 있습니다.",
        )
        raise BadInput(error("unknown_stage", "stage", message))
    return stage


def _locked_budget(user: User, name: BudgetName, source: str) -> Budget:
    """Made where it is new."""
    municipality = kept_municipality(user, name.municipality)
    stage, basin = stage_numbered(name.stage), basin_named(name.basin)
    lock_budgets(municipality.pk)
    budget, _ = Budget.objects.get_or_create(
        stage=stage, municipality=municipality, basin=basin, pollutant=name.pollutant, source=source
    )
    lock_budgets(municipality.pk)  # again, for a row that another request made meanwhile
    return budget


def _balance(budget: Budget) -> Balance:
    return balances(Budget.objects.filter(pk=budget.pk))[0]


def _require_room(balance: Balance, total_mg_day: int, path: str) -> None:
    after = replace(balance, total=total_mg_day)
    if after.remaining < 0 or after.next_stage_remaining < 0:
        message = Text(
            "{key} would come to {total} kg/day, too little for what is held: {held} in this stage, and {later} "
            "against the next-stage limit.",
            "{key} 총량이 {total} kg/일이 되어 이미 할당한 양(현 단계 {held}, 다음 단계 한도 {later})을 "
            "감당할 수 없습니다.",
        )
        key = balance.budget.key
        figures = {"total": total_mg_day, "held": balance.allocated, "later": balance.next_stage_allocated}
        shown = {name: to_kg(mg_day, key.pollutant) for name, mg_day in figures.items()}
        raise Conflict(error("budget_exceeded", path, message, key=key.label, **shown))


@transaction.atomic
def set_total(*, user: User, change: BudgetTotal) -> Budget:
    budget = _locked_budget(user, change, change.source)
    balance, total, opened = _balance(budget), to_mg(change.total), budget.entries.exists()
    _require_room(balance, total, "total")
    if opened and total == balance.total:
        return budget
    if opened and not change.note:
        raise BadInput(error("missing", "note", _NO_REASON))
    kind = LedgerEntry.Kind.CHANGE if opened else LedgerEntry.Kind.OPENING
    LedgerEntry.objects.create(
        budget=budget, kind=kind, mg_day=total - balance.total, actor=user, note=change.note or ""
    )
    return budget


@transaction.atomic
def request_conversion(*, user: User, request: ConversionRequest) -> Conversion:
    origin = _locked_budget(user, request, request.source)
    target = _locked_budget(user, request, "point" if request.source == "nonpoint" else "nonpoint")
    taken = to_mg(request.amount)
    given = int((taken * Decimal(request.factor)).to_integral_value(ROUND_DOWN))
    if not 0 < given <= to_mg(str(MOST_KG_DAY)):
        message = Text(
            "Amount × factor must be above 0 and at most 1,000,000,000.",
            "부하량 × 전환계수는 0보다 크고 10억 이하여야 합니다.",
        )
        raise BadInput(error("out_of_range", "factor" if taken else "amount", message))
    if not request.reason:
        raise BadInput(error("missing", "reason", _NO_REASON))
    balance = _balance(origin)
    _require_room(balance, balance.total - taken, "amount")
    conversion, _ = Conversion.objects.get_or_create(
        origin=origin,
        target=target,
        taken_mg_day=taken,
        factor=request.factor,
        state=Conversion.State.REQUESTED,
        defaults={"given_mg_day": given, "reason": request.reason, "requested_by": user},
    )
    return conversion


def conversion_for(user: User, conversion_id: int) -> Conversion:
    return get_object_or_404(Conversion, pk=conversion_id, origin__municipality__in=ledger_municipalities(user))


@transaction.atomic
def decide_conversion(*, user: User, conversion_id: int, approve: bool, answer: ConversionAnswer) -> Conversion:
    conversion = conversion_for(user, conversion_id)
    user.require(Role.AGENCY)
    lock_budgets(conversion.origin.municipality_id)
    conversion.refresh_from_db()
    if conversion.state != Conversion.State.REQUESTED:
        raise Conflict(error("wrong_status", "", Text("It is decided already.", "이미 처리한 요청입니다.")))
    if not approve and not answer.text:
        raise BadInput(error("missing", "text", _NO_REASON))
    if approve:
        balance = _balance(conversion.origin)
        _require_room(balance, balance.total - conversion.taken_mg_day, "")
        for budget, mg_day in (
            (conversion.origin, -conversion.taken_mg_day),
            (conversion.target, conversion.given_mg_day),
        ):
            LedgerEntry.objects.create(
                budget=budget,
                kind=LedgerEntry.Kind.CONVERSION,
                mg_day=mg_day,
                actor=user,
                note=conversion.reason,
                conversion=conversion,
            )
    conversion.state = Conversion.State.APPROVED if approve else Conversion.State.DECLINED
    conversion.decided_by, conversion.decided_at, conversion.answer = user, timezone.now(), answer.text or ""
    conversion.save()
    return conversion
