from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Annotated, Any

from pydantic import Field
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, operation, paged, query_of, reply
from core.api.uploads import ImportEndpoint, SheetLayout, import_body, sheet_layout
from core.calc.findings import Finding
from core.calc.schema import Ask, Line, Schema, Version
from core.calc.text import Text
from core.jobs.api import JobOut, job_out
from core.tables.writer import XLSX_TYPE
from core.versions import version_of
from core.web.importing import upload_of
from watershed.studies import services, shell
from watershed.studies.models import Run, Study
from watershed.studies.sheets import ImportedRows, Rows

TABLE_VERSION = {"type": "string", "description": "From the preview. If the table has changed since: 409"}


class StudyFilter(Schema):
    kind: Annotated[Line | None, Ask(Text("Kind", "종류"))] = None


class StudyVersion(Schema):
    version: Version = None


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


def table_endpoints(
    name: str, table_of: Callable[[Any, int, str], shell.StudyTable], **fields: Any
) -> list[type[Endpoint]]:
    """Return the four endpoints of a kind of study's tables: its rows, a blank sheet, a preview and an import."""

    def endpoint(base: type[Endpoint], title: str, verb: str, answer: Callable[[Any, Any], Any], described: Any) -> Any:
        def method(self: Endpoint, request: ApiRequest, study_id: int, table: str) -> Any:
            return answer(table_of(request, study_id, table), request)

        method.__qualname__ = f"{name}{title}.{verb}"
        return type(name + title, (base,), {verb: described(method)})

    def preview(table: shell.StudyTable, request: ApiRequest) -> Response:
        return reply(sheet_out(table.read(upload_of(request))[0], table.version()))

    def store(table: shell.StudyTable, request: ApiRequest) -> Response:
        return reply(sheet_out(table.store(upload_of(request)), table.version()))

    file = partial(operation, file=XLSX_TYPE)
    sheet = partial(operation, takes=import_body(**fields, version=TABLE_VERSION), gives=StudySheetOut)
    return [
        endpoint(
            Endpoint, "TableFile", "get", lambda own, _: shell.sheet_file(own, blank=False), file("A table as a sheet")
        ),
        endpoint(
            Endpoint, "Template", "get", lambda own, _: shell.sheet_file(own, blank=True), file("A table's blank sheet")
        ),
        endpoint(ImportEndpoint, "SheetPreview", "post", preview, sheet("Read a sheet for a table, and store nothing")),
        endpoint(ImportEndpoint, "SheetImport", "post", store, sheet("Import a sheet into a table")),
    ]
