"""Starting a calibration or a Monte Carlo run, and what it found."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from core.calc.reading import read_or_refuse
from core.models import Job
from core.web.forms import Form, Preset
from core.web.requests import Request, done, page_of, page_with_form
from watershed.river.calc.calibration import RATE_LABELS, RiverCalibration
from watershed.river.calc.coefficients import usual_range
from watershed.river.calc.rules import read_draft
from watershed.river.calc.uncertainty import RiverUncertainty
from watershed.river.kind import RIVER
from watershed.river.layout import profiles
from watershed.river.layout import runs as layout
from watershed.river.services import runs
from watershed.river.views.frame import River
from watershed.studies import services as studies
from watershed.studies.jobs import STUDY_RUN
from watershed.studies.models import Run


def _start_page(river: River, task: str, form: Form[Any], start: Callable[..., Run]) -> HttpResponse:
    """The form holds what was last asked for."""
    request, earlier = river.request, river.study.runs.filter(task=task)
    form.values = earlier.values_list("inputs__asked", flat=True).first() or form.values
    if run := form.submit(request, lambda asked: start(user=request.user, study_id=river.study.pk, asked=asked)):
        return redirect(river.url("river-run", run.pk))
    page = page_of(request, earlier.defer("inputs", "result").select_related("started_by"), 20)
    jobs = {job.subject_id: job for job in Job.objects.filter(kind=STUDY_RUN.name, subject_id__in=[r.pk for r in page])}
    return river.page("start", form.status, form=form, task=task, page=page, rows=[(run, jobs[run.pk]) for run in page])


@page_with_form
def calibration(request: Request, study_id: int) -> HttpResponse:
    river = River(request, study_id)
    others = studies.studies_for(request.user, RIVER.name).exclude(pk=study_id).values_list("pk", "name")
    bounds = {name: {"lower": str(s[0]), "upper": str(s[1])} for name in RATE_LABELS if (s := usual_range(name))}
    sets = river.model.data_sets
    form = Form(
        RiverCalibration,
        {"data_set": next(iter(sets), None), "rates": [{"rate": "cbod_decay", **bounds["cbod_decay"]}]},
        options={"data_set": [(s, s) for s in sets], "check_study": [("", "–"), *((str(pk), n) for pk, n in others)]},
        suggestions={"check_data_set": "data-sets", "branch": "branches"},
        presets={"rates[].rate": [Preset(name, values) for name, values in bounds.items()]},
    )
    return _start_page(river, "calibration", form, runs.start_calibration)


@page_with_form
def uncertainty(request: Request, study_id: int) -> HttpResponse:
    rows = [{"input": name} for name in ("headwater_cbod", "cbod_decay")]
    return _start_page(
        River(request, study_id), "uncertainty", Form(RiverUncertainty, {"inputs": rows}), runs.start_uncertainty
    )


@require_safe
def run_page(request: Request, study_id: int, run_id: int) -> HttpResponse:
    river = River(request, study_id)
    run, job = studies.run_and_job(request.user, river.study, run_id)
    river.here = river.url(f"river-{run.task}")
    context: dict[str, Any] = {"run": run, "job": job, "stale": run.inputs["model"] != river.study.content}
    if (found := runs.result_of(run)) is None:
        return river.page("run", **context)
    if run.task == "calibration":
        asked = read_or_refuse(RiverCalibration, run.inputs["asked"])
        context["tables"] = layout.calibration_tables(asked, found, runs.checked_model(run))
        context["sections"] = [
            (one.data_set, profiles.fit_by_station(layout.sides(one)), profiles.one_to_one(layout.sides(one)))
            for one in (found.fitted, found.checked)
            if one
        ]
    else:
        model = read_draft(run.inputs["model"])
        branch = river.branch_of(model)
        context["tables"] = layout.bands_tables(read_or_refuse(RiverUncertainty, run.inputs["asked"]), found)
        context["plots"] = layout.band_plots(model, found, branch)
        context |= {"model": model, "branch": branch, "branches": model.branches}
    return river.page("run", findings=found.findings, **context)


@require_POST
def apply(request: Request, study_id: int, run_id: int) -> HttpResponse:
    runs.apply_calibration(user=request.user, study_id=study_id, run_id=run_id)
    return done(request, _("The fitted rates are now in the model."), "river", study_id)
