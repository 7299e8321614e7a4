from typing import Any

from django.http import HttpResponse
from pydantic import Field
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, query_of, reply
from core.api.uploads import ImportEndpoint, ImportQuestion, SheetLayout, import_body, sheet_layout
from core.calc.findings import Finding
from core.calc.reading import read_or_refuse
from core.calc.references import Clause
from core.calc.text import Text
from core.tables.writer import XLSX_TYPE
from core.versions import version_of
from core.web.importing import upload_of
from core.web.language import language
from core.web.typed import typed_values
from watershed.rainfall.calc.coefficient import DischargeCoefficients
from watershed.rainfall.calc.design_rain import DesignDepth
from watershed.rainfall.calc.flows import FlowSummary, summarise_flow
from watershed.rainfall.calc.published import RIVERS, ByFlow
from watershed.rainfall.calc.rain import RainSummary, summarise_rain
from watershed.rainfall.calc.series import Quantity
from watershed.rainfall.calc.tank import HarvestingTank, TankBalance, balance_tank
from watershed.rainfall.kind import COEFFICIENT
from watershed.rainfall.services import coefficients, exports, records
from watershed.studies import services
from watershed.studies.api import RunRow, StudyVersion, run_row
from watershed.studies.models import Study

_MORE = {"type": "array", "items": {"type": "string", "format": "binary"}, "description": "Further files of the record"}
_PREVIEW, _IMPORT = import_body(more=_MORE), import_body(more=_MORE, name={"type": "string"})


class RecordOut(Out):
    id: int
    name: str
    made_up: bool
    files: list[str]
    import_findings: list[Finding]


class RainRecordOut(RecordOut):
    rain: RainSummary


class FlowRecordOut(RecordOut):
    flow: FlowSummary


class RecordPreview(Out):
    layout: SheetLayout = Field(description="Of the first file, or the first that has a question")
    questions: list[ImportQuestion]
    findings: list[Finding]
    rain: RainSummary | None
    flow: FlowSummary | None


class TankOut(Out):
    made_up: bool
    balance: TankBalance


class CoefficientOut(Out):
    id: int
    name: str
    pairs: list[coefficients.RecordPair]
    version: str
    run: RunRow | None
    result: DischargeCoefficients | None = Field(description="Once the run's job is done")


class PublishedCoefficient(Out):
    river: str
    name: Text
    ratios: ByFlow
    source: Clause


class PublishedCoefficients(Out):
    rivers: list[PublishedCoefficient]


def _about(stored: records.StoredRecord) -> dict[str, Any]:
    study, content = stored.study, stored.content
    named = {"id": study.pk, "name": study.name, "made_up": content.made_up}
    return {**named, "files": content.files, "import_findings": content.findings}


def _previewed(request: ApiRequest, quantity: Quantity) -> Response:
    request.user.require(*services.MEMBERS)
    reading = records.read_upload(request, upload_of(request), quantity)
    record = reading.record
    return reply(
        RecordPreview(
            layout=sheet_layout(reading.layout.table),
            questions=[ImportQuestion(**question.as_json(language())) for question in reading.questions],
            findings=reading.findings,
            rain=summarise_rain(record, records.national_curves()) if record and quantity == "rain" else None,
            flow=summarise_flow(record) if record and quantity == "flow" else None,
        )
    )


def _imported(request: ApiRequest, quantity: Quantity) -> records.StoredRecord:
    request.user.require(*services.MEMBERS)
    reading = records.read_upload(request, upload_of(request), quantity)
    name = read_or_refuse(records.RecordName, typed_values(records.RecordName, request.POST)).name
    return records.store_record(user=request.user, record=reading.passed(), name=name, reading=reading)


class RainPreview(ImportEndpoint):
    @operation("Read rain files, and store nothing", takes=_PREVIEW, gives=RecordPreview)
    def post(self, request: ApiRequest) -> Response:
        return _previewed(request, "rain")


class RainRecords(ImportEndpoint):
    @operation("Import a rain record", takes=_IMPORT, gives=RainRecordOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        stored = _imported(request, "rain")
        return reply(RainRecordOut(**_about(stored), rain=stored.rain()), 201)


class RainRecord(Endpoint):
    @operation("A rain record's years, discharge ratios and design rain", query=DesignDepth, gives=RainRecordOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        stored = records.record_for(request.user, study_id, "rain")
        return reply(RainRecordOut(**_about(stored), rain=stored.rain(query_of(request, DesignDepth).depth_mm)))


class RainWorkbook(Endpoint):
    @operation("A rain record's tables", query=DesignDepth, file=XLSX_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return exports.rain_workbook(request, study_id)


class RainSeries(Endpoint):
    @operation("A rain record's values", file=exports.CSV_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return exports.series_file(request, study_id, "rain")


class RainTank(Endpoint):
    @operation("A harvesting tank's daily water balance", query=HarvestingTank, gives=TankOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        stored = records.record_for(request.user, study_id, "rain")
        balance = balance_tank(stored.record, query_of(request, HarvestingTank))
        return reply(TankOut(made_up=stored.content.made_up, balance=balance))


class RainTankWorkbook(Endpoint):
    @operation("A harvesting tank's balance as tables", query=HarvestingTank, file=XLSX_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return exports.tank_workbook(request, study_id)


class FlowPreview(ImportEndpoint):
    @operation("Read flow files, and store nothing", takes=_PREVIEW, gives=RecordPreview)
    def post(self, request: ApiRequest) -> Response:
        return _previewed(request, "flow")


class FlowRecords(ImportEndpoint):
    @operation("Import a flow record", takes=_IMPORT, gives=FlowRecordOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        stored = _imported(request, "flow")
        return reply(FlowRecordOut(**_about(stored), flow=stored.flow()), 201)


class FlowRecord(Endpoint):
    @operation("A flow record's design flows and duration curve", gives=FlowRecordOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        stored = records.record_for(request.user, study_id, "flow")
        return reply(FlowRecordOut(**_about(stored), flow=stored.flow()))


class FlowWorkbook(Endpoint):
    @operation("A flow record's tables", file=XLSX_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return exports.flow_workbook(request, study_id)


class FlowSeries(Endpoint):
    @operation("A flow record's values", file=exports.CSV_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return exports.series_file(request, study_id, "flow")


def _coefficient_out(study: Study) -> CoefficientOut:
    run = study.runs.defer("result").first()
    return CoefficientOut.of(
        study,
        pairs=study.content["pairs"],
        version=version_of(study.content),
        run=run_row(run) if run else None,
        result=coefficients.latest_result(study),
    )


class CoefficientStudies(Endpoint):
    @operation(
        "Work out discharge coefficients, as a job",
        takes=coefficients.CoefficientStudy,
        gives=CoefficientOut,
        status=202,
    )
    def post(self, request: ApiRequest) -> Response:
        request.user.require(*services.MEMBERS)
        run = coefficients.save_and_run(user=request.user, typed=body(request, coefficients.CoefficientStudy))
        return reply(_coefficient_out(run.study), 202)


class CoefficientDetail(Endpoint):
    @operation("A coefficient study, with its last result", gives=CoefficientOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return reply(_coefficient_out(services.study_for(request.user, study_id, COEFFICIENT.name)))

    @operation(
        "Change its records, and work it out again",
        takes=coefficients.CoefficientStudy,
        query=StudyVersion,
        gives=CoefficientOut,
        status=202,
    )
    def put(self, request: ApiRequest, study_id: int) -> Response:
        services.study_for(request.user, study_id, COEFFICIENT.name)
        typed, version = body(request, coefficients.CoefficientStudy), query_of(request, StudyVersion).version
        run = coefficients.save_and_run(user=request.user, typed=typed, study_id=study_id, version=version)
        return reply(_coefficient_out(run.study), 202)


class CoefficientWorkbook(Endpoint):
    @operation("A coefficient study's tables", file=XLSX_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return exports.coefficient_workbook(request, study_id)


class CoefficientDefaults(Endpoint):
    @operation("The published discharge coefficients", gives=PublishedCoefficients)
    def get(self, request: ApiRequest) -> Response:
        return reply(PublishedCoefficients(rivers=[PublishedCoefficient.of(r, river=key) for key, r in RIVERS.items()]))
