"""The river model in the API. Listing and deleting studies, and reading their runs, are under studies/."""

from typing import Annotated

from django.http import Http404, HttpResponse
from pydantic import Field
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, query_of, raw_body, reply
from core.api.errors import FindingOut, findings_out
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text
from core.tables.writer import XLSX_TYPE
from core.web.language import language
from watershed.river.calc.added import RiverAddedLoads, RiverDelivery, RiverEffect, RiverRoom, rooms, with_loads
from watershed.river.calc.calibration import RiverCalibration
from watershed.river.calc.examples import EXAMPLES, example
from watershed.river.calc.fit import RiverFit, fits, observations_in
from watershed.river.calc.model import KINETICS, Kinetics, RiverModel
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import Solution, solve
from watershed.river.calc.uncertainty import RiverUncertainty
from watershed.river.services import files, rivers, runs
from watershed.studies.api import ModelOut, RunRow, StudyVersion, model_out, run_row, table_endpoints
from watershed.studies.models import Study


class RiverKinetics(Schema):
    kinetics: Annotated[Kinetics | None, Ask(Text("In place of the model's own", "반응식"), choices=KINETICS)] = None


class RiverFitQuery(RiverKinetics):
    data_set: Annotated[Line | None, Ask(Text("By default the first data set", "자료 묶음"))] = None


class RiverResult(Out):
    branches: dict[str, dict[str, list[float]]] = Field(description="By branch and column: one value an element")
    findings: list[FindingOut]


class RiverFitOut(Out):
    data_set: str
    fits: list[RiverFit]


class RiverLoadsOut(Out):
    deliveries: list[RiverDelivery]
    effects: list[RiverEffect]
    rooms: list[RiverRoom] = Field(description="On top of the loads given")
    findings: list[FindingOut]


def _study(study: Study, status: int = 200) -> Response:
    return reply(model_out(study, rivers.attempt(rivers.model_of(study))[1]), status)


def _solved(request: ApiRequest, study_id: int, query: type[RiverKinetics] = RiverKinetics) -> Solution:
    model = rivers.model_of(rivers.river_for(request.user, study_id))
    return solve(model.model_copy(update={"kinetics": query_of(request, query).kinetics or model.kinetics}))


class RiverSolutions(Endpoint):
    @operation("Solve a river model; nothing is stored", takes=RiverModel, gives=RiverResult)
    def post(self, request: ApiRequest) -> Response:
        return Response(solve(read_draft(raw_body(request))).as_json(language()))


class RiverExample(Endpoint):
    @operation("A shipped model: lower_nakdong or lower_nakdong_planning", gives=RiverModel)
    def get(self, request: ApiRequest, name: str) -> Response:
        if name not in EXAMPLES:
            raise Http404
        return Response(example(name).as_json())


class Rivers(Endpoint):
    @operation("Store a river model as a study. It may be unfinished", takes=RiverModel, gives=ModelOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        return _study(rivers.create_river(user=request.user, raw=raw_body(request)), 201)


class RiverDetail(Endpoint):
    @operation("A river model, with its findings", gives=ModelOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return _study(rivers.river_for(request.user, study_id))

    @operation("Replace a river model", takes=RiverModel, query=StudyVersion, gives=ModelOut)
    def put(self, request: ApiRequest, study_id: int) -> Response:
        version = query_of(request, StudyVersion).version
        return _study(rivers.save_river(user=request.user, study_id=study_id, raw=raw_body(request), version=version))


class RiverStudyResult(Endpoint):
    @operation("A stored model's result", query=RiverKinetics, gives=RiverResult)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return Response(_solved(request, study_id).as_json(language()))


class RiverResultFile(Endpoint):
    @operation("A stored model's result, as a workbook", query=RiverKinetics, file=XLSX_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return files.result_file(_solved(request, study_id))


class RiverFits(Endpoint):
    @operation("How a model fits its observations", query=RiverFitQuery, gives=RiverFitOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        solution = _solved(request, study_id, RiverFitQuery)
        seen = observations_in(solution.model, query_of(request, RiverFitQuery).data_set)
        return reply(RiverFitOut(data_set=seen[0].data_set, fits=fits(solution, seen)))


class RiverLoads(Endpoint):
    @operation("What added loads do, and the room left; nothing is stored", takes=RiverAddedLoads, gives=RiverLoadsOut)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        solution = _solved(request, study_id)
        discharged = body(request, RiverAddedLoads).by_basin(solution.model.targets)
        loaded, left = with_loads(solution, discharged), rooms(solution.network, discharged)
        return reply(RiverLoadsOut.of(loaded, rooms=left, findings=findings_out(loaded.findings)))


RiverTableFile, RiverTemplate, RiverSheetPreview, RiverSheetImport = table_endpoints("River", files.RiverTable)


class RiverCalibrations(Endpoint):
    @operation("Start a calibration", takes=RiverCalibration, gives=RunRow, status=202)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        rivers.river_for(request.user, study_id)
        run = runs.start_calibration(user=request.user, study_id=study_id, asked=body(request, RiverCalibration))
        return reply(run_row(run), 202)


class RiverUncertainties(Endpoint):
    @operation("Start a Monte Carlo run", takes=RiverUncertainty, gives=RunRow, status=202)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        rivers.river_for(request.user, study_id)
        run = runs.start_uncertainty(user=request.user, study_id=study_id, asked=body(request, RiverUncertainty))
        return reply(run_row(run), 202)


class RiverApply(Endpoint):
    @operation("Put a calibration's rates into the model", gives=ModelOut)
    def post(self, request: ApiRequest, study_id: int, run_id: int) -> Response:
        return _study(runs.apply_calibration(user=request.user, study_id=study_id, run_id=run_id))
