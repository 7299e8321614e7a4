"""A case's maintenance records, and the yearly evaluations."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.ledger.services.balances import ledger_municipalities
from consultation.maintenance.layout import PROVISIONAL, method_blocks, project_blocks, summary_blocks, verdict
from consultation.maintenance.models import MaintenanceRecord
from consultation.maintenance.services import evaluating, records
from consultation.maintenance.services.photos import MAX_PHOTO_MB, MAX_PHOTOS
from consultation.projects.services.access import project_for
from consultation.review.views.case import Case
from core.calc.findings import BadInput
from core.calc.schema import storable
from core.errors import status_of
from core.jobs.services import job_for
from core.layout.formats import FORMATS
from core.layout.words import named
from core.models import Job, Role
from core.web.forms import Form
from core.web.requests import Request, done, page_of, page_with_form

_LIMITS = {"most_photos": MAX_PHOTOS, "most_mb": MAX_PHOTO_MB}


@require_safe
def maintenance(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "maintenance")
    facilities = records.facilities_of(case.project)
    filters = Form(records.RecordFilter, options={"facility": [(f.id, named(f.id, f.name)) for f in facilities]})
    outcomes = [
        {"evaluation": o.evaluation, "verdict": verdict(o.found), "blocks": project_blocks(o.found)}
        for o in evaluating.outcomes_of(case.project)
    ]
    year = timezone.localdate().year
    return case.page(
        "maintenance/records.html",
        facilities=facilities,
        may_file=case.is_own and records.takes_records(case.project),
        years=(year - 1, year),
        filters=filters,
        page=page_of(request, records.records_of(case.project, filters.query(request)), 30),
        kinds=records.KINDS,
        outcomes=outcomes,
        provisional=PROVISIONAL,
        method=method_blocks()[1:],
    )


@page_with_form
def new_record(request: Request, project_id: int) -> HttpResponse:
    project = project_for(request.user, project_id)
    request.user.require(Role.CONSULTANT)
    facility = records.facility_to_keep(project, storable(request.GET.get("facility", "")))
    usual = {"facility": facility.id, "done_on": timezone.localdate().isoformat(), "kind": "inspection"}
    form, ticked = Form(records.NewMaintenanceRecord, usual, fixed=["tasks"]), request.POST.getlist("task")

    def file(typed: records.NewMaintenanceRecord) -> MaintenanceRecord:
        new = typed.model_copy(update={"tasks": [storable(task) for task in ticked[:100]]})
        files = request.FILES.getlist("photos")
        return records.file_record(user=request.user, project_id=project_id, new=new, files=files)

    if form.submit(request, file):
        return done(request, _("The record is filed."), "maintenance", project_id)
    context = {"project": project, "facility": facility, "ticked": ticked, "photos_lost": bool(request.FILES)}
    return form.page(request, "maintenance/new.html", **context, **_LIMITS)


def _record_page(request: Request, project_id: int, record_id: int, status: int = 200, **context: Any) -> HttpResponse:
    case = Case(request, project_id, "maintenance")
    context = {"strike": Form(records.RecordStrike), "kinds": records.KINDS, **_LIMITS, **context}
    return case.page("maintenance/record.html", status, record=records.record_of(case.project, record_id), **context)


@require_safe
def record(request: Request, project_id: int, record_id: int) -> HttpResponse:
    return _record_page(request, project_id, record_id)


@require_POST
def add_photos(request: Request, project_id: int, record_id: int) -> HttpResponse:
    files = request.FILES.getlist("photos")
    try:
        records.add_photos(user=request.user, project_id=project_id, record_id=record_id, files=files)
    except BadInput as refusal:
        return _record_page(request, project_id, record_id, status_of(refusal), findings=refusal.findings)
    return redirect("maintenance-record", project_id, record_id)


@require_POST
def strike(request: Request, project_id: int, record_id: int) -> HttpResponse:
    records.record_of(project_for(request.user, project_id), record_id)
    request.user.require(Role.CONSULTANT, Role.REVIEWER)
    form = Form(records.RecordStrike)

    def act(typed: records.RecordStrike) -> MaintenanceRecord:
        return records.strike_out(user=request.user, project_id=project_id, record_id=record_id, strike=typed)

    if form.submit(request, act):
        return done(request, _("The record is struck out."), "maintenance", project_id)
    return _record_page(request, project_id, record_id, form.status, strike=form)


@require_safe
def photo(request: Request, project_id: int, photo_id: int, thumbnail: bool = False) -> HttpResponse:
    return records.send_photo(request.user, project_id, photo_id, thumbnail=thumbnail)


@page_with_form
def evaluations(request: Request) -> HttpResponse:
    request.user.require(Role.REVIEWER, *([] if request.method == "POST" else [Role.AGENCY]))
    own = [(kept.name, kept.name) for kept in ledger_municipalities(request.user)]
    usual = {"municipality": own[0][0] if own else None, "year": timezone.localdate().year - 1}
    form = Form(evaluating.EvaluationRequest, usual, options={"municipality": own})
    if begun := form.submit(request, lambda typed: evaluating.request_evaluation(user=request.user, request=typed)):
        return redirect("evaluation", begun.pk)
    page = page_of(request, evaluating.evaluations_for(request.user))
    return form.page(request, "maintenance/evaluations.html", page=page)


@require_safe
def evaluation(request: Request, evaluation_id: int) -> HttpResponse:
    found = evaluating.evaluation_for(request.user, evaluation_id)
    context: dict[str, Any] = {"evaluation": found}
    if found.finished_at is None:
        job = job_for(request.user, Job.objects.get(kind=evaluating.JOB, subject_id=found.pk).pk)
        if job.state == Job.State.DONE:  # since the evaluation was read
            return redirect("evaluation", found.pk)
        return render(request, "maintenance/evaluation.html", {**context, "job": job})
    whole = evaluating.as_evaluated(found)
    page = page_of(request, sorted(whole.projects, key=lambda project: not (project.over or project.failure)), 20)
    context |= {
        "formats": [(name, reverse("evaluation-document", args=[found.pk, name])) for name in FORMATS],
        "summary": summary_blocks(whole),
        "method": method_blocks(),
        "page": page,
        "workings": [(project, verdict(project), project_blocks(project)) for project in page],
    }
    return render(request, "maintenance/evaluation.html", context)


@require_safe
def evaluation_document(request: Request, evaluation_id: int, file_format: str) -> HttpResponse:
    return evaluating.send_evaluation(evaluating.evaluation_for(request.user, evaluation_id), file_format)
