"""Book an office's earlier ledger, all of it or nothing; and release a case that came in that way."""

from collections import Counter
from dataclasses import dataclass
from typing import Annotated, Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from consultation.calc.amounts import Key, dump_amounts
from consultation.ledger.calc.matching import Pool, Verdict, check_room, match_lines
from consultation.ledger.calc.sheet import COLUMNS, MAX_LEDGER_ROWS, Destination, LedgerSheetOptions, read_lines
from consultation.ledger.models import Budget, ImportedCase, LedgerEntry
from consultation.ledger.services.balances import balances, ledger_municipalities
from consultation.ledger.services.booking import lock_budgets
from consultation.ledger.sheets.lines import Ledger, WhichLedger, all_lines, imported_cases, ledger_for
from core.calc.findings import BadInput, error, errors_in
from core.calc.jsonfile import digest
from core.calc.schema import Ask, Prose, Schema
from core.calc.text import Text
from core.errors import Conflict
from core.models import Role, User
from core.tables import Table, read_table
from core.web.importing import Upload
from loads.models import UnitBasin

_OF_THE_LEDGER = {"no_budget", "budget_exceeded", "changed_row"}
"""Errors that lie in the ledger's state and not in the sheet."""
_NO_BUDGETS = Text(
    "{municipality} has no budget in this planning stage. Set its budgets first.",
    "이 계획 단계에는 {municipality}의 개발부하량이 없습니다. 먼저 개발부하량을 설정하세요.",
)


class CaseRelease(Schema):
    reason: Annotated[Prose, Ask(Text("Reason", "사유"), widget="prose")]


@dataclass(frozen=True)
class Appraisal:
    """What a sheet would do, or has done, to the ledger. The findings are the table's."""

    ledger: Ledger
    table: Table
    verdicts: list[Verdict]
    other_rows: list[int]
    needed: Counter[Pool]
    remaining: dict[Pool, int]
    """Before the import."""

    @property
    def new(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.fate == "new"]


def _store(user: User, appraisal: Appraisal, budgets: dict[Key, Budget], file_name: str) -> None:
    ledger, new = appraisal.ledger, appraisal.new
    cases = ImportedCase.objects.bulk_create(
        ImportedCase(
            municipality=ledger.municipality,
            fingerprint=digest(str(ledger.stage.pk), *verdict.line.identity, str(verdict.earlier)),
            name=verdict.line.name,
            columns={
                **verdict.line.details,
                "stage": ledger.stage.pk,
                "basin": verdict.line.basin,
                "allocated_on": str(verdict.line.allocated_on),
                "held": dump_amounts(verdict.line.amounts),
                "next_stage": verdict.line.next_stage,
            },
        )
        for verdict in new
    )
    LedgerEntry.objects.bulk_create(
        LedgerEntry(
            budget=budgets[key],
            kind=LedgerEntry.Kind.ALLOCATION,
            mg_day=mg_day,
            next_stage=verdict.line.next_stage,
            booked_on=case.columns["allocated_on"],
            actor=user,
            note=f"{file_name} {appraisal.table.address(verdict.line.row)}".strip(),
            imported=case,
        )
        for case, verdict in zip(cases, new, strict=True)
        for key, mg_day in verdict.line.amounts.items()
    )


def import_ledger(*, user: User, which: WhichLedger, upload: Upload, book: bool) -> Appraisal:
    """Without `book` it is a preview, which stores nothing and raises only where the file cannot be read at all."""
    user.require(Role.REVIEWER)
    ledger, options = ledger_for(user, which), upload.options(LedgerSheetOptions)
    name = ledger.municipality.name
    if not ledger.budgets.exists():  # so there is always a row to lock
        raise Conflict(error("no_budget", "municipality", _NO_BUDGETS, municipality=name))
    table = read_table(upload.source, COLUMNS, options, max_rows=MAX_LEDGER_ROWS)
    basins = set(UnitBasin.objects.values_list("name", flat=True))
    lines, others = read_lines(table, Destination(name, basins, ledger.stage.last_year, timezone.localdate()), options)
    with transaction.atomic():
        lock_budgets(ledger.municipality.pk)
        verdicts = match_lines(table, lines, all_lines(ledger), options)
        standing = balances(ledger.budgets)
        remaining = {(b.budget.key, False): b.remaining for b in standing}
        remaining |= {(b.budget.key, True): b.next_stage_remaining for b in standing}
        needed = check_room(table, [verdict.line for verdict in verdicts if verdict.fate == "new"], remaining, name)
        table.sort_findings()
        appraisal = Appraisal(ledger, table, verdicts, others, needed, remaining)
        if book:
            if codes := {finding.code for finding in errors_in(table.findings)}:
                raise (Conflict if codes <= _OF_THE_LEDGER else BadInput)(*table.findings)
            _store(user, appraisal, {b.budget.key: b.budget for b in standing}, upload.name)
    return appraisal


def imported_case_for(user: User, case_id: int) -> Any:
    """A row of `imported_cases`."""
    return get_object_or_404(imported_cases(), pk=case_id, municipality__in=ledger_municipalities(user))


@transaction.atomic
def release_case(*, user: User, case_id: int, release: CaseRelease) -> Any:
    case = imported_case_for(user, case_id)
    user.require(Role.REVIEWER)
    if not release.reason:
        raise BadInput(error("missing", "reason", Text("Give the reason.", "사유를 입력하세요.")))
    lock_budgets(case.municipality_id)
    entries = list(case.entries.all())
    if not entries or any(entry.kind == LedgerEntry.Kind.RELEASE for entry in entries):
        raise Conflict(error("nothing_held", "", Text("It holds nothing.", "회수할 보유량이 없습니다.")))
    LedgerEntry.objects.bulk_create(
        LedgerEntry(
            budget_id=entry.budget_id,
            kind=LedgerEntry.Kind.RELEASE,
            mg_day=-entry.mg_day,
            next_stage=entry.next_stage,
            actor=user,
            note=release.reason,
            imported_id=case_id,
        )
        for entry in entries
    )
    return imported_case_for(user, case_id)
