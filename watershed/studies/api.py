from datetime import datetime
from typing import Annotated, Any

from pydantic import Field
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, operation, paged, query_of, reply
from core.api.uploads import SheetLayout, sheet_layout
from core.calc.findings import Finding
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text
from core.jobs.api import JobOut, job_out
from core.versions import version_of
from watershed.models import Run, Study
from watershed.studies import services
from watershed.studies.sheets import ImportedRows, Rows

TABLE_VERSION = {"type": "string", "description": "From the preview. If the table has changed since: 409"}


class StudyFilter(Schema):
    kind: Annotated[Line | None, Ask(Text("Kind", "종류"))] = None


class StudyVersion(Schema):
    version: Annotated[Line | None, Ask(Text("Its version, as last read", "마지막으로 읽은 버전"))] = None


class StudyRow(Out):
    id: int
    kind: str
    name: str
    updated_at: datetime


class StudyOut(StudyRow):
    content: Any
    version: str


class ModelOut(StudyOut):
    findings: list[Finding] = Field(description="With an error among them, the model has no result yet")


class StudySheetOut(Out):
    layout: SheetLayout
    count: int
    rows: Rows = Field(description="The first 100")
    findings: list[Finding]
    version: str = Field(description="Of the table")


class RunRow(Out):
    id: int
    task: str
    started_at: datetime
    job: JobOut


class RunOut(RunRow):
    inputs: Any
    result: Any


def study_out(study: Study) -> StudyOut:
    return StudyOut.of(study, version=version_of(study.content))


def model_out(study: Study, findings: list[Finding]) -> ModelOut:
    return ModelOut.of(study, version=version_of(study.content), findings=findings)


def sheet_out(found: ImportedRows, version: str) -> StudySheetOut:
    table, rows = found.table, found.rows
    return StudySheetOut(
        layout=sheet_layout(table), count=len(rows), rows=rows[:100], findings=table.findings, version=version
    )


def run_row(run: Run) -> RunRow:
    return RunRow.of(run, job=job_out(services.job_of(run)))


class Studies(Endpoint):
    @operation("The organisation's studies", query=StudyFilter, lists=StudyRow)
    def get(self, request: ApiRequest) -> Response:
        request.user.require(*services.MEMBERS)
        return paged(
            request,
            services.studies_for(request.user, query_of(request, StudyFilter).kind).defer("content"),
            StudyRow.of,
        )


class StudyDetail(Endpoint):
    @operation("A study, as stored", gives=StudyOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return reply(study_out(services.study_for(request.user, study_id)))

    @operation("Delete a study with its runs", status=204)
    def delete(self, request: ApiRequest, study_id: int) -> Response:
        services.delete_study(user=request.user, study_id=study_id)
        return Response(status=204)


class Runs(Endpoint):
    @operation("A study's runs, newest first", lists=RunRow)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return paged(request, services.study_for(request.user, study_id).runs.defer("inputs", "result"), run_row)


class RunDetail(Endpoint):
    @operation("A run, with its result once its job is done", gives=RunOut)
    def get(self, request: ApiRequest, study_id: int, run_id: int) -> Response:
        run = services.run_of(services.study_for(request.user, study_id), run_id)
        return reply(RunOut.of(run, job=job_out(services.job_of(run))))
