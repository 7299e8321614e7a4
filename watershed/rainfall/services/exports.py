"""The files that pages and API both give. Each function is a page's view, and its endpoint calls it."""

from typing import Any

from django.http import HttpResponse

from core.calc.findings import Finding
from core.calc.reading import read_or_refuse
from core.layout.figures import Part
from core.tables.writer import XLSX_TYPE
from core.web.language import language
from core.web.requests import download
from core.web.typed import typed_values
from watershed.rainfall.calc.design_rain import DesignDepth
from watershed.rainfall.calc.series import Quantity
from watershed.rainfall.calc.tank import HarvestingTank, balance_tank
from watershed.rainfall.kind import COEFFICIENT
from watershed.rainfall.layout import design, records, tank
from watershed.rainfall.services import coefficients
from watershed.rainfall.services.records import StoredRecord, national_curves, record_for
from watershed.studies.services import study_for

CSV_TYPE = "text/csv"


def _workbook(stored: StoredRecord, parts: list[Part], findings: list[Finding]) -> HttpResponse:
    return download(stored.workbook(parts, findings, language()), f"{stored.study.name}.xlsx", XLSX_TYPE)


def rain_workbook(request: Any, study_id: int) -> HttpResponse:
    stored = record_for(request.user, study_id, "rain")
    asked = read_or_refuse(DesignDepth, typed_values(DesignDepth, request.GET))
    summary = stored.rain()
    parts = records.rain_parts(summary)
    if summary.step == "hour":
        parts += design.design_parts(stored.design(), asked.depth_mm, national_curves())
    return _workbook(stored, parts, summary.findings)


def tank_workbook(request: Any, study_id: int) -> HttpResponse:
    stored = record_for(request.user, study_id, "rain")
    asked = read_or_refuse(HarvestingTank, typed_values(HarvestingTank, request.GET))
    balance = balance_tank(stored.record, asked)
    return _workbook(stored, [tank.tank_facts(asked), *tank.tank_parts(balance)], balance.findings)


def flow_workbook(request: Any, study_id: int) -> HttpResponse:
    stored = record_for(request.user, study_id, "flow")
    summary = stored.flow()
    parts = [*records.flow_parts(stored.record, summary), records.duration_table(stored.record)]
    return _workbook(stored, parts, summary.findings)


def series_file(request: Any, study_id: int, quantity: Quantity) -> HttpResponse:
    stored = record_for(request.user, study_id, quantity)
    return download(stored.as_csv(), f"{stored.study.name}.csv", CSV_TYPE)


def coefficient_workbook(request: Any, study_id: int) -> HttpResponse:
    study = study_for(request.user, study_id, COEFFICIENT.name)
    return download(coefficients.workbook(study, language()), f"{study.name}.xlsx", XLSX_TYPE)
