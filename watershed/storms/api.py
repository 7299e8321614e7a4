from pydantic import Field
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, query_of, raw_body, reply
from core.api.errors import FindingOut, findings_out
from core.jobs.api import job_out
from watershed.storms import services
from watershed.storms.calc.model import PlacementBrief, StormCase, StormModel
from watershed.storms.calc.outcome import PlacementOutcome
from watershed.storms.calc.results import StormResult
from watershed.storms.calc.rules import judge
from watershed.studies import services as studies
from watershed.studies.api import ModelOut, RunRow, StudyVersion, model_out, run_row
from watershed.studies.models import Study


class StormSimulationOut(Out):
    result: StormResult


class PlacementOut(RunRow):
    result: PlacementOutcome | None = Field(description="Once the job is done")
    findings: list[FindingOut] = Field(description="Whether the model has changed since")


def _storm_out(study: Study) -> ModelOut:
    return model_out(study, judge(study.content)[1])


class StormExample(Endpoint):
    @operation("The example of ten sub-basins", gives=StormModel)
    def get(self, request: ApiRequest) -> Response:
        return Response(services.example()["watershed"])


class Storms(Endpoint):
    @operation("Make a storm study from a model", takes=StormModel, gives=ModelOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(*studies.MEMBERS)
        return reply(_storm_out(services.create_storm(user=request.user, raw=raw_body(request))), 201)


class StormDetail(Endpoint):
    @operation("A storm model, with its findings", gives=ModelOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return reply(_storm_out(services.storm_for(request.user, study_id)))

    @operation("Replace a storm model", takes=StormModel, query=StudyVersion, gives=ModelOut)
    def put(self, request: ApiRequest, study_id: int) -> Response:
        services.storm_for(request.user, study_id)
        version, content = query_of(request, StudyVersion).version, raw_body(request)
        return reply(
            _storm_out(services.save_storm(user=request.user, study_id=study_id, content=content, version=version))
        )


class StormSimulation(Endpoint):
    @operation("Simulate one rain pattern on one layout. Nothing is stored", takes=StormCase, gives=StormSimulationOut)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        model = services.model_of(services.storm_for(request.user, study_id))
        return reply(StormSimulationOut.model_construct(result=services.simulate(model, body(request, StormCase))))


class Placements(Endpoint):
    @operation("Search for the cheapest layouts", takes=PlacementBrief, gives=RunRow, status=202)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        services.storm_for(request.user, study_id)
        run = services.start_placement(user=request.user, study_id=study_id, brief=body(request, PlacementBrief))
        return reply(run_row(run), 202)


class PlacementDetail(Endpoint):
    @operation("A placement search, with its layouts and cost curves", gives=PlacementOut)
    def get(self, request: ApiRequest, study_id: int, run_id: int) -> Response:
        study = services.storm_for(request.user, study_id)
        run, job, outcome = services.placement_of(request.user, study, run_id)
        findings = findings_out(services.changes_since(run, study))
        return reply(PlacementOut.of(run, job=job_out(job), result=outcome, findings=findings))
