from collections.abc import Sequence
from typing import Annotated, Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from core.calc.findings import BadInput, Finding
from core.calc.schema import Ask, Schema, Year
from core.calc.text import Text, Words
from core.layout.figures import Part, as_blocks
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, page_with_form
from watershed.rainfall.calc.design_rain import DesignDepth
from watershed.rainfall.calc.tank import HarvestingTank, balance_tank
from watershed.rainfall.kind import COEFFICIENT, FLOW, RAIN
from watershed.rainfall.layout import design, records, tank
from watershed.rainfall.layout.coefficients import coefficient_parts, published_table
from watershed.rainfall.services import coefficients
from watershed.rainfall.services.records import StoredRecord, national_curves, options_of, record_for
from watershed.studies import services, shell


class _Plotted(Schema):
    year: Annotated[Year | None, Ask(Text("Year of the plotted curve", "곡선을 그릴 연도"))] = None


class _Record(shell.StudyPage):
    folder = "rainfall"

    def tab_urls(self) -> list[tuple[Words, str]]:
        names = {
            "rain": _("Years and discharge ratio"),
            "rain-design": _("Design rain from the record"),
            "rain-tank": _("Harvesting tank"),
        }
        return [(name, self.url(route)) for route, name in names.items() if self.study.kind == RAIN.name]


def _record_page(
    request: Request, stored: StoredRecord, parts: Sequence[Part], findings: Sequence[Finding], **context: Any
) -> HttpResponse:
    study, kind = stored.study, RAIN if stored.study.kind == RAIN.name else FLOW
    page = {
        "kind": kind,
        "origin": as_blocks(stored.origin()),
        "content": as_blocks(parts),
        "findings": stored.findings(findings),
        "workbook": reverse(f"{kind.name}-workbook", args=[study.pk]),
        "series": reverse(f"{kind.name}-series", args=[study.pk]),
    }
    return _Record(request, study).page("record", 200, **page | context)


@require_safe
def rain(request: Request, study_id: int) -> HttpResponse:
    stored = record_for(request.user, study_id, "rain")
    summary = stored.rain()
    return _record_page(request, stored, records.rain_parts(summary), summary.findings)


@require_safe
def design_rain(request: Request, study_id: int) -> HttpResponse:
    stored, form = record_for(request.user, study_id, "rain"), Form(DesignDepth)
    asked = form.query(request)
    try:
        found = stored.design()
    except BadInput as refusal:
        return _record_page(request, stored, [], [], empty=refusal.findings[0].message)
    parts = [] if form.findings else design.design_parts(found, asked.depth_mm, national_curves())
    workbook = f"{reverse('rain-workbook', args=[study_id])}?depth_mm={asked.depth_mm}"
    return _record_page(request, stored, parts, found.findings, form=form, workbook=workbook)


@require_safe
def tank_balance(request: Request, study_id: int) -> HttpResponse:
    stored, form = record_for(request.user, study_id, "rain"), Form(HarvestingTank)
    if request.GET:
        asked = form.query(request)
        try:
            if not form.findings:
                balance = balance_tank(stored.record, asked)
                workbook = f"{reverse('rain-tank-workbook', args=[study_id])}?{request.GET.urlencode()}"
                parts = tank.tank_parts(balance)
                return _record_page(request, stored, parts, balance.findings, form=form, workbook=workbook)
        except BadInput as refusal:
            form.refuse(refusal)
    empty = _("Enter the roof, the tank and the demand to see how much of this record's rain would be used.")
    return _record_page(request, stored, [], [], form=form, empty=empty, workbook="")


@require_safe
def flow(request: Request, study_id: int) -> HttpResponse:
    stored = record_for(request.user, study_id, "flow")
    summary = stored.flow()
    return _record_page(request, stored, records.flow_parts(stored.record, summary), summary.findings)


def _pairs_form(request: Request, values: Any) -> Form[coefficients.CoefficientStudy]:
    options = {kind.name: options_of(request.user, kind.name) for kind in (RAIN, FLOW)}
    return Form(coefficients.CoefficientStudy, values, options=options)


@page_with_form
def new_coefficient(request: Request) -> HttpResponse:
    request.user.require(*services.MEMBERS)
    form = _pairs_form(request, {})
    if run := form.submit(request, lambda typed: coefficients.save_and_run(user=request.user, typed=typed)):
        return redirect(run.study)
    return form.page(request, "rainfall/coefficient.html", kind=COEFFICIENT, content=as_blocks([published_table()]))


@page_with_form
def coefficient(request: Request, study_id: int) -> HttpResponse:
    study = services.study_for(request.user, study_id, COEFFICIENT.name)
    form, version = _pairs_form(request, study.content), request.POST.get("version")
    if form.submit(
        request,
        lambda typed: coefficients.save_and_run(user=request.user, typed=typed, study_id=study_id, version=version),
    ):
        return redirect(study)
    run, result = study.runs.defer("result").first(), coefficients.latest_result(study)
    years = sorted({year.year for station in result.stations for year in station.years}) if result else []
    plotted = Form(_Plotted, options={"year": [(str(year), str(year)) for year in years]})
    asked_year = plotted.query(request).year
    plotted.values = {"year": max(years, default=None), **plotted.values}
    return form.page(
        request,
        "rainfall/coefficient.html",
        kind=COEFFICIENT,
        study=study,
        version=version_of(study.content),
        job=run and services.job_of(run),
        plotted=result and plotted,
        findings=coefficients.findings_of(result) if result else [],
        content=as_blocks(coefficient_parts(result, asked_year) if result else [published_table()]),
    )
