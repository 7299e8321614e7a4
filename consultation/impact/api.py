from pydantic import Field
from rest_framework.response import Response

from consultation.impact.services import CaseName, ImpactQuery, impact_of
from consultation.projects.services.access import project_for, revision_of
from core.api.endpoint import ApiRequest, Endpoint, Out, operation, query_of, reply
from core.api.errors import FindingOut, findings_out
from core.web.language import language
from watershed.river.calc.added import RiverDelivery, RiverEffect, RiverRoom


class RiverImpactCase(Out):
    deliveries: list[RiverDelivery]
    effects: list[RiverEffect]


class RiverImpactOut(Out):
    study: int | None = Field(description="null for the shipped model of the lower Nakdong")
    model: str
    assumptions: list[str]
    cases: dict[CaseName, RiverImpactCase] = Field(
        description="This revision alone; for officials also what their ledgers hold, and that with this revision"
    )
    rooms: list[RiverRoom] = Field(description="On top of the last case")
    findings: list[FindingOut]


class ProjectImpact(Endpoint):
    @operation("What a project's allocation does to the river. Advice only", query=ImpactQuery, gives=RiverImpactOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        project, asked = project_for(request.user, project_id), query_of(request, ImpactQuery)
        revision = revision_of(project, asked.revision)
        impact = impact_of(user=request.user, project=project, revision=revision, study_id=asked.study)
        out = RiverImpactOut.of(
            impact,
            study=impact.study_id,
            model=impact.model.name,
            assumptions=[one.text(language()) for one in impact.model.assumptions],
            cases={name: RiverImpactCase.of(loaded) for name, loaded in impact.cases.items()},
            findings=findings_out(impact.findings),
        )
        return reply(out)
