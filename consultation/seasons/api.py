from django.http import HttpResponse
from rest_framework.response import Response

from consultation.calc.result import Assessment
from consultation.seasons import services
from consultation.seasons.calc import SeasonalLoads
from consultation.seasons.services import SeasonChoice
from core.api.endpoint import ApiRequest, Endpoint, Out, operation, query_of, reply
from core.tables.writer import XLSX_TYPE


class SeasonsOut(Out):
    name: str
    seasons: SeasonalLoads


def _reply(request: ApiRequest, assessment: Assessment) -> Response:
    seasons = services.seasons_of(request.user, assessment, query_of(request, SeasonChoice))
    return reply(SeasonsOut(name=assessment.name, seasons=seasons))


class DraftSeasons(Endpoint):
    @operation("The draft's load by month, at design flows and as delivered", query=SeasonChoice, gives=SeasonsOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return _reply(request, services.draft_assessment(request.user, project_id))


class DraftSeasonsWorkbook(Endpoint):
    @operation("The draft's seasonal and delivered loads as tables", query=SeasonChoice, file=XLSX_TYPE)
    def get(self, request: ApiRequest, project_id: int) -> HttpResponse:
        assessment = services.draft_assessment(request.user, project_id)
        return services.workbook(request.user, assessment, query_of(request, SeasonChoice))


class RevisionSeasons(Endpoint):
    @operation("A revision's load by month, at design flows and as delivered", query=SeasonChoice, gives=SeasonsOut)
    def get(self, request: ApiRequest, project_id: int, number: int) -> Response:
        return _reply(request, services.revision_assessment(request.user, project_id, number))


class RevisionSeasonsWorkbook(Endpoint):
    @operation("A revision's seasonal and delivered loads as tables", query=SeasonChoice, file=XLSX_TYPE)
    def get(self, request: ApiRequest, project_id: int, number: int) -> HttpResponse:
        assessment = services.revision_assessment(request.user, project_id, number)
        return services.workbook(request.user, assessment, query_of(request, SeasonChoice))
