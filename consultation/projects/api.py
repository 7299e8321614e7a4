from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from django.http import HttpResponse
from pydantic import Field, RootModel, SkipValidation
from rest_framework.response import Response

from consultation.calc.amounts import Amounts, allocation_of, to_kg
from consultation.calc.assess import Review, review
from consultation.calc.overview import Overview
from consultation.calc.plan import Plan
from consultation.calc.result import Allocation, Assessment
from consultation.projects import hooks
from consultation.projects.models import Project, Status
from consultation.projects.services import alternatives, draft, editing, listing
from consultation.projects.services.access import name_for, own_project, project_for
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, page_from, query_of, reply
from core.api.errors import FindingOut, findings_out
from core.calc.schema import Ask, Count, Schema, Version
from core.calc.text import Text
from core.jobs.api import JobOut
from core.models import Role, User
from core.versions import version_of
from loads.calc.basins import MunicipalityName
from loads.rulebook_store import shelf

_PLAN = Ask(Text("Plan", "계획"))
_ALLOW_ERRORS = Ask(Text("Store a plan that still has errors, as a form would", "오류가 있는 계획도 저장"))
RawPlan = Annotated[Plan, SkipValidation, _PLAN]
"""Left to `review`, so that its findings and their paths are those of the command."""


class Result(RootModel[Assessment]):
    pass


class NewProject(Schema):
    municipality: MunicipalityName
    plan: RawPlan
    overview: Annotated[Overview | None, Ask(Text("For the report", "검토서 기재 사항"))] = None
    allow_errors: Annotated[bool, _ALLOW_ERRORS] = False


class PlanChange(Schema):
    plan: RawPlan
    version: Version = None
    allow_errors: Annotated[bool, _ALLOW_ERRORS] = False


class ParticularsChange(editing.Particulars):
    version: Version = None


class Adoption(Schema):
    source: Annotated[Count, Ask(Text("The project whose plan is taken over", "계획을 가져올 사업"))]


class ProjectRow(Out):
    id: int
    name: str
    status: Status
    municipality: str
    firm: str
    basin: str
    revision: int | None = Field(description="The number of the one that stands")
    allocation: Allocation = Field(description="What that revision needs, once it is calculated")
    due_on: date | None
    dormant: bool = Field(description="Not begun 5 years after its permit")


class ProjectOut(ProjectRow):
    held: Allocation = Field(description="What the ledger holds for it")
    steps: list[str] = Field(description="Those that are open to the caller")
    in_technical_review: bool
    permitted_on: date | None
    started_on: date | None
    completed_on: date | None
    dates_version: str = Field(description="For `correct-dates`, which then gives 409 if they have changed")
    jobs: list[JobOut]


class BudgetKeyOut(Out):
    basin: str
    pollutant: Literal["bod", "tp"]
    source: Literal["point", "nonpoint"]


class PositionOut(BudgetKeyOut):
    next_stage: bool = Field(description="Whether this is the next-stage limit")
    total: Decimal
    held: Decimal
    wanted: Decimal
    before: Decimal = Field(description="What remains now")
    after: Decimal
    fits: bool


def in_kg(source: object, pollutant: str, *names: str) -> dict[str, Decimal]:
    return {name: to_kg(getattr(source, name), pollutant) for name in names}


def position_out(position: Any) -> PositionOut:
    """Return one of the ledger's budget positions as the API shows it."""
    figures = in_kg(position, position.key.pollutant, "total", "held", "wanted", "before", "after")
    return PositionOut.of(position, **position.key._asdict(), **figures)


class DraftOut(Out):
    plan: dict[str, Any] = Field(description="Format 1, as typed")
    version: str
    particulars: dict[str, Any]
    particulars_version: str
    original: int | None = Field(description="The project of which it is an alternative")
    updated_at: datetime
    findings: list[FindingOut]
    result: Assessment | None = Field(description="Null while the plan has errors")
    budgets: list[PositionOut]


class AlternativeOut(Out):
    project: int
    name: str
    rulebook: str
    findings: list[FindingOut]
    result: Assessment | None


class ComparisonOut(Out):
    alternatives: list[AlternativeOut]


def _row(user: User, project: Project, allocation: Allocation) -> dict[str, Any]:
    own = user.role == Role.CONSULTANT
    return {
        "name": name_for(user, project),
        "municipality": project.municipality.name,
        "firm": project.firm.name,
        "basin": project.basin.name if own or project.revision is None else project.revision.basin,
        "revision": project.revision and project.revision.number,
        "allocation": allocation,
        "dormant": listing.is_dormant(project),
    }


def _allocation(project: Project, amounts: Mapping[int | None, Amounts]) -> Allocation:
    revision = project.revision
    return allocation_of(amounts[revision.pk], [revision.basin]) if revision and revision.calculated else {}


def project_out(user: User, project_id: int) -> ProjectOut:
    project = project_for(user, project_id)
    added = {name: value for fields in hooks.PROJECT_FIELDS for name, value in fields(user, project).items()}
    return ProjectOut.of(
        project, **_row(user, project, _allocation(project, listing.submitted_amounts([project]))), **added
    )


def _judged(reviewed: Review) -> dict[str, Any]:
    return {"findings": findings_out(reviewed.findings), "result": reviewed.assessment}


def _draft_out(user: User, project_id: int) -> DraftOut:
    project = own_project(user, project_id)
    plan, particulars = draft.plan_of(project), editing.particulars_of(project)
    reviewed = review(plan, shelf())
    standing = hooks.budget_positions(project, reviewed.assessment.allocation) if reviewed.assessment else []
    return DraftOut.of(
        project,
        plan=plan,
        version=version_of(plan),
        particulars=particulars,
        particulars_version=version_of(particulars),
        original=project.original_id,
        budgets=[position_out(position) for position in standing],
        **_judged(reviewed),
    )


class Assessments(Endpoint):
    @operation("Assess a plan. Nothing is stored", takes=Plan, gives=Result)
    def post(self, request: ApiRequest) -> Response:
        return reply(Result.model_construct(review(request.data if request.stream else None, shelf()).passed()[2]))


class Projects(Endpoint):
    @operation("The caller's projects, or an official's queue", query=listing.ProjectFilter, lists=ProjectRow)
    def get(self, request: ApiRequest) -> Response:
        def rows(page: list[Project]) -> list[ProjectRow]:
            amounts = listing.submitted_amounts(page)
            return [ProjectRow.of(p, **_row(request.user, p, _allocation(p, amounts))) for p in page]

        return page_from(request, listing.projects_for(request.user, query_of(request, listing.ProjectFilter)), rows)

    @operation("Make a draft from a plan", takes=NewProject, gives=ProjectOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(Role.CONSULTANT)
        project = editing.create_from_plan(user=request.user, **dict(body(request, NewProject)))
        return reply(project_out(request.user, project.pk), 201)


class ProjectDetail(Endpoint):
    @operation("A project's state", gives=ProjectOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return reply(project_out(request.user, project_id))

    @operation("Delete a draft that was never submitted", status=204)
    def delete(self, request: ApiRequest, project_id: int) -> HttpResponse:
        editing.delete_project(user=request.user, project_id=project_id)
        return Response(status=204)


class Draft(Endpoint):
    @operation("The draft, with its findings, result and the room in the budget", gives=DraftOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return reply(_draft_out(request.user, project_id))

    @operation("Replace the draft's plan", takes=PlanChange, gives=DraftOut)
    def put(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        editing.save_plan(user=request.user, project_id=project_id, **dict(body(request, PlanChange)))
        return reply(_draft_out(request.user, project_id))


class Particulars(Endpoint):
    @operation("Replace the draft's name, basin, rulebook and overview", takes=ParticularsChange, gives=DraftOut)
    def put(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        change = body(request, ParticularsChange)
        editing.save_particulars(user=request.user, project_id=project_id, particulars=change, version=change.version)
        return reply(_draft_out(request.user, project_id))


class Copy(Endpoint):
    @operation("Copy the draft as an alternative", takes=editing.CopyName, gives=ProjectOut, status=201)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        copy = editing.copy_project(user=request.user, project_id=project_id, name=body(request, editing.CopyName).name)
        return reply(project_out(request.user, copy.pk), 201)


class Adopt(Endpoint):
    @operation("Take over an alternative's plan", takes=Adoption, gives=DraftOut)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        editing.adopt_plan(user=request.user, project_id=project_id, source_id=body(request, Adoption).source)
        return reply(_draft_out(request.user, project_id))


class Comparisons(Endpoint):
    @operation("Assess drafts side by side", takes=alternatives.Comparison, gives=ComparisonOut)
    def post(self, request: ApiRequest) -> Response:
        request.user.require(Role.CONSULTANT)
        compared = alternatives.compare(user=request.user, comparison=body(request, alternatives.Comparison))
        return reply(ComparisonOut(alternatives=[AlternativeOut.of(one, **_judged(one.review)) for one in compared]))
