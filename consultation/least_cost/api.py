from datetime import datetime
from typing import Any

from pydantic import Field
from rest_framework.response import Response

from consultation.least_cost.calc.brief import SiteBrief
from consultation.least_cost.calc.costs import UnitCostTable
from consultation.least_cost.calc.outcome import SiteOutcome
from consultation.least_cost.models import SiteSearch
from consultation.least_cost.services import searches, unit_costs
from consultation.projects.api import ProjectOut, project_out
from consultation.projects.services.access import own_project
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, page_from, reply
from core.api.errors import FindingOut, findings_out
from core.calc.schema import Version
from core.jobs.api import JobOut, job_out
from core.models import Role, User
from core.versions import version_of


class UnitCostChange(UnitCostTable):
    version: Version = None


class UnitCostsOut(Out):
    table: dict[str, Any] = Field(description="As PUT takes it")
    version: str
    made_up: list[str] = Field(description="The items that still have their made-up placeholder")


class SiteSearchRow(Out):
    id: int
    started_at: datetime
    brief: dict[str, Any]
    job: JobOut


class SiteSearchOut(SiteSearchRow):
    result: SiteOutcome | None = Field(description="Once the job is done")
    findings: list[FindingOut] = Field(description="What has changed since, and what no facility can mend")


def _costs_out(user: User) -> UnitCostsOut:
    table = unit_costs.costs_for(user)
    stored = unit_costs.as_json(table)
    return UnitCostsOut(table=stored, version=version_of(stored), made_up=[r.item for r in table.rows if r.made_up])


def _search_out(user: User, search: SiteSearch) -> SiteSearchOut:
    job, outcome = searches.with_job(user, search)
    findings = findings_out(list(searches.standing_findings(user, search)) if outcome else [])
    return SiteSearchOut.of(search, job=job_out(job), result=outcome, findings=findings)


class UnitCosts(Endpoint):
    @operation("The firm's unit costs", gives=UnitCostsOut)
    def get(self, request: ApiRequest) -> Response:
        return reply(_costs_out(request.user))

    @operation("Replace the firm's unit costs", takes=UnitCostChange, gives=UnitCostsOut)
    def put(self, request: ApiRequest) -> Response:
        request.user.require(Role.CONSULTANT)
        change = body(request, UnitCostChange)
        unit_costs.save_costs(user=request.user, table=change, version=change.version)
        return reply(_costs_out(request.user))

    @operation("Go back to the made-up placeholders", status=204)
    def delete(self, request: ApiRequest) -> Response:
        unit_costs.reset_costs(user=request.user)
        return Response(status=204)


class SiteSearches(Endpoint):
    @operation("A draft's least-cost searches, newest first", lists=SiteSearchRow)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        def rows(page: list[SiteSearch]) -> list[SiteSearchRow]:
            jobs = searches.jobs_of(page)
            return [SiteSearchRow.of(search, job=job_out(jobs[search.pk])) for search in page]

        return page_from(request, searches.searches_for(request.user, project_id).defer("plan", "result"), rows)

    @operation("Search for the cheapest facilities", takes=SiteBrief, gives=SiteSearchOut, status=202)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        search = searches.start_search(user=request.user, project_id=project_id, brief=body(request, SiteBrief))
        return reply(_search_out(request.user, search), 202)


class SiteSearchDetail(Endpoint):
    @operation("A search, with its proposals once its job is done", gives=SiteSearchOut)
    def get(self, request: ApiRequest, project_id: int, search_id: int) -> Response:
        return reply(_search_out(request.user, searches.search_for(request.user, project_id, search_id)))

    @operation("Delete a search", status=204)
    def delete(self, request: ApiRequest, project_id: int, search_id: int) -> Response:
        searches.delete_search(user=request.user, project_id=project_id, search_id=search_id)
        return Response(status=204)


class ProposalAlternative(Endpoint):
    @operation("Make a proposal into an alternative of the draft", gives=ProjectOut, status=201)
    def post(self, request: ApiRequest, project_id: int, search_id: int, number: int) -> Response:
        made = searches.make_alternative(user=request.user, project_id=project_id, search_id=search_id, number=number)
        return reply(project_out(request.user, made.pk), 201)
