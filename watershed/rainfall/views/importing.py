"""The page that imports a rain or a flow record."""

from dataclasses import replace

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from core.calc.findings import Finding
from core.calc.reading import read_or_refuse
from core.calc.text import Text
from core.layout.figures import Part, as_blocks
from core.web.forms import Form
from core.web.importing import Preview, Upload, import_page, setting, table_preview
from core.web.requests import Request, page_with_form
from core.web.typed import typed_values
from watershed.rainfall.calc.columns import DATED, RecordOptions, columns_for
from watershed.rainfall.calc.flows import summarise_flow
from watershed.rainfall.calc.rain import summarise_rain
from watershed.rainfall.calc.reading import RecordReading
from watershed.rainfall.calc.series import Quantity, Record
from watershed.rainfall.layout.records import flow_years_table, rain_years_table, record_facts
from watershed.rainfall.services import records
from watershed.studies.services import MEMBERS


def _outlook(record: Record | None) -> tuple[list[Part], list[Finding]]:
    if record is None:
        return [], []
    if record.quantity == "flow":
        flow = summarise_flow(record)
        return [record_facts(flow), flow_years_table(flow)], flow.findings
    rain = summarise_rain(record, records.national_curves())
    return [record_facts(rain), rain_years_table(rain)], rain.findings


def _preview(reading: RecordReading, upload: Upload, quantity: Quantity) -> Preview:
    parts, findings = _outlook(reading.record)
    shown = table_preview(reading.layout.table, columns_for(quantity), upload, as_blocks(parts))
    dated: dict[str | None, Text] = {None: Text("(not stated)", "(지정 안 함)")} | DATED
    settings = [*shown.settings, setting(RecordOptions, "dated", upload.answers.get("dated"), dated)]
    if quantity == "rain":
        settings.append(setting(RecordOptions, "dry_gaps", upload.answers.get("dry_gaps")))
    if len(reading.stations) > 1 and reading.station:
        settings.insert(0, setting(RecordOptions, "station", reading.station, reading.stations))
    count = len(reading.sheets)
    button = Text("Import {count} files", "파일 {count}개 가져오기").format(count=count) if count > 1 else ""
    findings = [*reading.findings, *findings]
    return replace(shown, findings=findings, questions=reading.questions, settings=settings, button=button)


@page_with_form
def import_record(request: Request, quantity: Quantity) -> HttpResponse:
    request.user.require(*MEMBERS)

    def commit(upload: Upload) -> str:
        name = read_or_refuse(records.RecordName, typed_values(records.RecordName, request.POST)).name
        reading = records.read_upload(request, upload, quantity)
        stored = records.store_record(user=request.user, record=reading.passed(), name=name, reading=reading)
        return stored.study.get_absolute_url()

    return import_page(
        request,
        lambda upload: _preview(records.read_upload(request, upload, quantity), upload, quantity),
        commit,
        "rainfall/import.html",
        title=_("Import a rain record") if quantity == "rain" else _("Import a flow record"),
        intro=_(
            "Daily or hourly values, as downloaded from the weather service (KMA) or the water portal (WAMIS). "
            "Choose all of a station's files at once, or a ZIP of them."
        ),
        form=Form(records.RecordName),
        cancel=reverse("studies"),
    )
