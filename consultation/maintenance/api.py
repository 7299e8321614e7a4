"""Loads are kg/day; ledger amounts are decimal strings."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from django.http import HttpResponse
from pydantic import Field
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from consultation.calc.amounts import to_kg
from consultation.maintenance.calc import EvaluatedLoad, FacilityCredit
from consultation.maintenance.models import Evaluation, EvaluationOutcome, MaintenanceRecord
from consultation.maintenance.services import evaluating, records
from consultation.projects.services.access import project_for
from core.api.endpoint import FILE_UPLOAD, ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.calc.text import Text
from core.layout.formats import FORMATS
from core.models import Role


class ChecklistLineOut(Out):
    id: str
    text: Text


class KeptFacilityOut(Out):
    id: str
    name: str
    type: str
    type_name: Text
    checklist: list[ChecklistLineOut]
    last_done_on: date | None
    records_this_year: int
    records_last_year: int


class MaintenancePhotoOut(Out):
    id: int
    name: str
    media_type: str
    size_bytes: int
    sha256: str
    added_at: datetime


class StrikeOutOut(Out):
    reason: str
    signature: str
    at: datetime


class MaintenanceRecordOut(Out):
    id: int
    facility: str
    facility_type: str
    kind: str
    done_on: date
    tasks: list[str]
    done_by: str
    note: str
    signature: str = Field(description="Who filed it")
    filed_at: datetime
    photos: list[MaintenancePhotoOut]
    struck: StrikeOutOut | None


class EvaluationOut(Out):
    id: int
    municipality: str
    year: int
    job: int
    signature: str = Field(description="Who asked for it")
    finished_at: datetime | None
    provisional: bool = Field(description="Whether it was made before the year had ended")
    superseded: bool = Field(description="Whether that year was evaluated again")
    projects: int
    over: int = Field(description="How many of them are over their allocation")


class EvaluatedLoadOut(Out):
    basin: str
    pollutant: Literal["bod", "tp"]
    source: Literal["point", "nonpoint"]
    before: float
    after_agreed: float
    after: float
    needed: Decimal
    held: Decimal
    excess: Decimal


class EvaluationOutcomeOut(Out):
    evaluation: int
    year: int
    provisional: bool
    project: int
    name: str
    completed_on: date
    revision: int
    digest: str
    over: bool
    facilities: list[FacilityCredit]
    loads: list[EvaluatedLoadOut]
    failure: Text | None = Field(description="Why it could not be evaluated")


def _facility(facility: records.KeptFacility) -> KeptFacilityOut:
    return KeptFacilityOut.of(facility, checklist=[ChecklistLineOut.of(task) for task in facility.checklist])


def _record(record: MaintenanceRecord) -> MaintenanceRecordOut:
    struck = StrikeOutOut.of(record.struck) if hasattr(record, "struck") else None
    return MaintenanceRecordOut.of(record, photos=list(map(MaintenancePhotoOut.of, record.photos.all())), struck=struck)


def _evaluation(evaluation: Evaluation) -> EvaluationOut:
    return EvaluationOut.of(evaluation, municipality=evaluation.municipality.name)


def _load(load: EvaluatedLoad) -> EvaluatedLoadOut:
    amounts = {name: to_kg(getattr(load, f"{name}_mg_day"), load.pollutant) for name in ("needed", "held", "excess")}
    return EvaluatedLoadOut.of(load, **amounts)


def _outcome(outcome: EvaluationOutcome) -> EvaluationOutcomeOut:
    evaluation, loads = outcome.evaluation, [_load(load) for load in outcome.found.loads]
    return EvaluationOutcomeOut.of(
        outcome.found, evaluation=evaluation.pk, year=evaluation.year, provisional=evaluation.provisional, loads=loads
    )


class KeptFacilities(Endpoint):
    @operation("The agreed revision's facilities, each with its checklist", lists=KeptFacilityOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return paged(request, records.facilities_of(project_for(request.user, project_id)), _facility)


class MaintenanceRecords(Endpoint):
    @operation("Maintenance records, latest first", query=records.RecordFilter, lists=MaintenanceRecordOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        project = project_for(request.user, project_id)
        return paged(request, records.records_of(project, query_of(request, records.RecordFilter)), _record)

    @operation("File a record (firm)", takes=records.NewMaintenanceRecord, gives=MaintenanceRecordOut, status=201)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        project_for(request.user, project_id)
        request.user.require(Role.CONSULTANT)
        new = body(request, records.NewMaintenanceRecord)
        return reply(_record(records.file_record(user=request.user, project_id=project_id, new=new)), 201)


class MaintenanceRecordDetail(Endpoint):
    @operation("A maintenance record", gives=MaintenanceRecordOut)
    def get(self, request: ApiRequest, project_id: int, record_id: int) -> Response:
        return reply(_record(records.record_of(project_for(request.user, project_id), record_id)))


class MaintenancePhotos(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("Add photographs to a record (firm)", takes=FILE_UPLOAD, gives=MaintenanceRecordOut, status=201)
    def post(self, request: ApiRequest, project_id: int, record_id: int) -> Response:
        project_for(request.user, project_id)
        request.user.require(Role.CONSULTANT)
        files = request.FILES.getlist("file")
        record = records.add_photos(user=request.user, project_id=project_id, record_id=record_id, files=files)
        return reply(_record(record), 201)


class StrikeRecord(Endpoint):
    @operation("Strike a record out (firm or reviewer)", takes=records.RecordStrike, gives=MaintenanceRecordOut)
    def post(self, request: ApiRequest, project_id: int, record_id: int) -> Response:
        project_for(request.user, project_id)
        request.user.require(Role.CONSULTANT, Role.REVIEWER)
        strike = body(request, records.RecordStrike)
        record = records.strike_out(user=request.user, project_id=project_id, record_id=record_id, strike=strike)
        return reply(_record(record))


class MaintenancePhotoFile(Endpoint):
    @operation("A photograph, as it was sent", file="image/*")
    def get(self, request: ApiRequest, project_id: int, photo_id: int) -> HttpResponse:
        return records.send_photo(request.user, project_id, photo_id, thumbnail=False)


class ProjectOutcomes(Endpoint):
    @operation("A project's outcome in each year's latest evaluation", lists=EvaluationOutcomeOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return paged(request, evaluating.outcomes_of(project_for(request.user, project_id)), _outcome)


class Evaluations(Endpoint):
    @operation("Yearly evaluations", lists=EvaluationOut)
    def get(self, request: ApiRequest) -> Response:
        request.user.require(Role.REVIEWER, Role.AGENCY)
        return paged(request, evaluating.evaluations_for(request.user), _evaluation)

    @operation("Evaluate a year (reviewer)", takes=evaluating.EvaluationRequest, gives=EvaluationOut, status=202)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(Role.REVIEWER)
        wanted = body(request, evaluating.EvaluationRequest)
        return reply(_evaluation(evaluating.request_evaluation(user=request.user, request=wanted)), 202)


class EvaluationDetail(Endpoint):
    @operation("A yearly evaluation", gives=EvaluationOut)
    def get(self, request: ApiRequest, evaluation_id: int) -> Response:
        return reply(_evaluation(evaluating.evaluation_for(request.user, evaluation_id)))


class EvaluationOutcomes(Endpoint):
    @operation("Each project's outcome, those over their allocation first", lists=EvaluationOutcomeOut)
    def get(self, request: ApiRequest, evaluation_id: int) -> Response:
        outcomes = evaluating.evaluation_for(request.user, evaluation_id).outcomes.order_by("-over", "project_id")
        return paged(request, outcomes, _outcome)


class EvaluationDocument(Endpoint):
    @operation("The evaluation as a document", file=FORMATS.values())
    def get(self, request: ApiRequest, evaluation_id: int, file_format: str) -> HttpResponse:
        return evaluating.send_evaluation(evaluating.evaluation_for(request.user, evaluation_id), file_format)
