"""The ledger by project, its import and export, and its reconciliation."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from consultation.ledger.calc.sheet import COLUMNS, LedgerSheetOptions
from consultation.ledger.layout.book import amount_cells, budgets_table, import_preview
from consultation.ledger.models import PlanningStage
from consultation.ledger.services.balances import current_stage, ledger_municipalities
from consultation.ledger.services.reconciling import SUBJECTS, reconcile_for
from consultation.ledger.sheets import importing
from consultation.ledger.sheets.downloads import LEDGER_FORMATS, send_ledger
from consultation.ledger.sheets.lines import CaseFilter, Ledger, WhichLedger, imported_line, ledger_book, ledger_for
from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from core.layout.blocks import Facts
from core.models import Role, User
from core.web.forms import Form
from core.web.importing import Preview, Upload, import_page, setting, table_preview
from core.web.requests import Request, page_of, page_with_form
from core.web.typed import typed_values


def _choice(request: Request, model: type[WhichLedger]) -> Form[WhichLedger]:
    """As the link names it; else the first municipality and the present stage."""
    user: User = request.user
    user.require(Role.REVIEWER, Role.AGENCY)
    own = [(kept.name, kept.name) for kept in ledger_municipalities(user)]
    stage = current_stage() or PlanningStage.objects.last()
    usual = {"municipality": own[0][0] if own else None, "stage": stage.number if stage else None}
    stages = [(str(stage.number), str(stage)) for stage in PlanningStage.objects.all()]
    return Form(model, {**usual, **typed_values(model, request.GET)}, options={"municipality": own, "stage": stages})


def _query(ledger: Ledger) -> str:
    return urlencode({"municipality": ledger.municipality.name, "stage": ledger.stage.number})


@require_safe
def cases(request: Request) -> HttpResponse:
    filters = _choice(request, CaseFilter)
    try:
        wanted = read_or_refuse(CaseFilter, filters.values)
        ledger = ledger_for(request.user, wanted)
    except BadInput as refusal:
        filters.refuse(refusal)
        return render(request, "ledger/sheets/cases.html", {"filters": filters}, status=filters.status)
    book = ledger_book(ledger)
    lines = wanted.among(book.lines)
    page = page_of(request, lines, 100)
    context = {
        "filters": filters,
        "book": book,
        "query": _query(ledger),
        "formats": LEDGER_FORMATS,
        "budgets": budgets_table(book.budgets),
        "page": page,
        "rows": [(line, amount_cells(line)) for line in page],
        "total": amount_cells(*lines),
    }
    return render(request, "ledger/sheets/cases.html", context)


@require_safe
def export(request: Request, file_format: str) -> HttpResponse:
    which = read_or_refuse(WhichLedger, _choice(request, WhichLedger).values)
    return send_ledger(ledger_for(request.user, which), file_format)


@page_with_form
def import_sheet(request: Request) -> HttpResponse:
    request.user.require(Role.REVIEWER)

    def appraise(upload: Upload, *, book: bool) -> importing.Appraisal:
        which = read_or_refuse(WhichLedger, typed_values(WhichLedger, request.POST))
        return importing.import_ledger(user=request.user, which=which, upload=upload, book=book)

    def preview(upload: Upload) -> Preview:
        found = appraise(upload, book=False)
        blocks = import_preview(found.verdicts, len(found.other_rows), found.needed, found.remaining)
        shown = table_preview(found.table, COLUMNS, upload, blocks if found.table.rows else ())
        if (answer := upload.answers.get("released_rows")) or any(v.fate == "released" for v in found.verdicts):
            shown.settings = [*shown.settings, setting(LedgerSheetOptions, "released_rows", answer)]
        return shown

    def commit(upload: Upload) -> str:
        done = appraise(upload, book=True)
        counts = {"new": len(done.new), "rest": len(done.table.rows) - len(done.new)}
        messages.success(request, _("Rows booked: %(new)s. In the ledger already, or left out: %(rest)s.") % counts)
        return f"{reverse('ledger-cases')}?{_query(done.ledger)}"

    intro = _(
        "One row for each project and unit basin, with what it holds now, in kg/day. Set the budgets first. "
        "If one row is wrong, nothing is booked; a row that is in the ledger already is not booked again."
    )
    return import_page(
        request,
        preview,
        commit,
        title=_("Import a ledger"),
        intro=intro,
        form=_choice(request, WhichLedger),
        downloads=[(_("The present ledger, as a pattern (XLSX)"), reverse("ledger-export", args=["xlsx"]))],
        cancel=reverse("ledger-cases"),
    )


@page_with_form
def release(request: Request, imported_id: int) -> HttpResponse:
    case = importing.imported_case_for(request.user, imported_id)
    request.user.require(Role.REVIEWER)
    ledger = Ledger(case.municipality, PlanningStage.objects.get(pk=case.columns["stage"]))
    form, listing = Form(importing.CaseRelease), f"{reverse('ledger-cases')}?{_query(ledger)}"
    if form.submit(
        request, lambda typed: importing.release_case(user=request.user, case_id=imported_id, release=typed)
    ):
        messages.success(request, _("Released: %(name)s.") % {"name": case.name})
        return redirect(listing)
    line = imported_line(case)
    held = sorted(line.amounts.items(), key=lambda amount: amount[0].order)
    return form.page(request, "ledger/sheets/release.html", line=line, held=held, cancel=listing)


@require_safe
def reconciliation(request: Request) -> HttpResponse:
    findings, checked = reconcile_for(request.user)
    extent = Facts([(SUBJECTS[name], f"{count:,}") for name, count in checked.items()])
    return render(request, "ledger/sheets/reconciliation.html", {"page": page_of(request, findings), "extent": extent})
