"""Amounts are decimal strings, in kg/day."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from pydantic import Field
from rest_framework.response import Response

from consultation.calc.amounts import to_kg
from consultation.ledger.calc.matching import FATES, Fate
from consultation.ledger.calc.sheet import AMOUNT_KEYS, LedgerLine
from consultation.ledger.services.reconciling import reconcile_for
from consultation.ledger.sheets import importing
from consultation.ledger.sheets.downloads import send_ledger
from consultation.ledger.sheets.lines import CaseFilter, WhichLedger, imported_line, ledger_book, ledger_for
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.api.errors import FindingOut, findings_out
from core.api.uploads import ImportEndpoint, SheetLayout, import_body, sheet_layout
from core.calc.findings import errors_in
from core.calc.reading import read_or_refuse
from core.layout.formats import FORMATS
from core.models import Role
from core.tables.writer import XLSX_TYPE
from core.web.importing import upload_of
from core.web.typed import typed_values

_SHEET = import_body(
    municipality={"type": "string", "description": "Needed where the office has several"},
    stage={"type": "integer", "description": "The planning stage; by default the present one"},
)


class LedgerLineOut(Out):
    name: str
    basin: str
    allocated_on: date | None
    bod_point: Decimal
    bod_nonpoint: Decimal
    tp_point: Decimal
    tp_nonpoint: Decimal
    next_stage: bool = Field(description="Whether it draws on the next-stage limit")
    ended: bool = Field(description="If so, it holds none of these amounts")
    details: dict[str, Any] = Field(description="The ledger's other columns")


class LedgerCaseOut(LedgerLineOut):
    project: int | None
    imported: int | None = Field(description="The id of an imported case")


class LedgerRowOut(LedgerLineOut):
    row: int
    fate: Fate = Field(description="Only `new` rows are booked")


class LedgerImportOut(Out):
    ready: bool = Field(description="Whether it has no error and no open question")
    counts: dict[str, int] = Field(description="Of rows, by fate; and `other_municipality`")
    rows: list[LedgerRowOut]
    layout: SheetLayout
    findings: list[FindingOut]


class ReconciliationOut(Out):
    agrees: bool
    checked: dict[str, int]
    findings: list[FindingOut]


def _amounts(line: LedgerLine) -> dict[str, Decimal]:
    return {key: to_kg(line.mg_day(p, origin), p) for key, (p, origin) in AMOUNT_KEYS.items()}


def _case(line: LedgerLine) -> LedgerCaseOut:
    return LedgerCaseOut.of(line, **_amounts(line))


def _import(request: ApiRequest, *, book: bool) -> Response:
    request.user.require(Role.REVIEWER)
    which = read_or_refuse(WhichLedger, typed_values(WhichLedger, request.POST))
    found = importing.import_ledger(user=request.user, which=which, upload=upload_of(request), book=book)
    counts = Counter(verdict.fate for verdict in found.verdicts)
    out = LedgerImportOut(
        ready=not errors_in(found.table.findings),
        counts={**{str(fate): counts[fate] for fate in FATES}, "other_municipality": len(found.other_rows)},
        rows=[LedgerRowOut.of(v.line, **_amounts(v.line), fate=v.fate) for v in found.verdicts],
        layout=sheet_layout(found.table),
        findings=findings_out(found.table.findings),
    )
    return reply(out)


class LedgerCases(Endpoint):
    @operation("What each live project and imported case holds, by basin", query=CaseFilter, lists=LedgerCaseOut)
    def get(self, request: ApiRequest) -> Response:
        wanted = query_of(request, CaseFilter)
        return paged(request, wanted.among(ledger_book(ledger_for(request.user, wanted)).lines), _case)


class LedgerExport(Endpoint):
    @operation("The ledger as a sheet (xlsx) or a document", query=WhichLedger, file=[XLSX_TYPE, *FORMATS.values()])
    def get(self, request: ApiRequest, file_format: str) -> HttpResponse:
        return send_ledger(ledger_for(request.user, query_of(request, WhichLedger)), file_format)


class LedgerImportPreview(ImportEndpoint):
    @operation("What a ledger sheet would book; nothing is stored (reviewer)", takes=_SHEET, gives=LedgerImportOut)
    def post(self, request: ApiRequest) -> Response:
        return _import(request, book=False)


class LedgerImport(ImportEndpoint):
    @operation("Book a ledger sheet's new rows, all or none (reviewer)", takes=_SHEET, gives=LedgerImportOut)
    def post(self, request: ApiRequest) -> Response:
        return _import(request, book=True)


class ReleaseImportedCase(Endpoint):
    @operation("Release what an imported case holds (reviewer)", takes=importing.CaseRelease, gives=LedgerCaseOut)
    def post(self, request: ApiRequest, imported_id: int) -> Response:
        importing.imported_case_for(request.user, imported_id)
        request.user.require(Role.REVIEWER)
        release = body(request, importing.CaseRelease)
        return reply(
            _case(imported_line(importing.release_case(user=request.user, case_id=imported_id, release=release)))
        )


class Reconciliation(Endpoint):
    @operation("Check that ledger, decisions and frozen revisions agree", gives=ReconciliationOut)
    def get(self, request: ApiRequest) -> Response:
        findings, checked = reconcile_for(request.user)
        return reply(ReconciliationOut(agrees=not findings, checked=checked, findings=findings_out(findings)))
