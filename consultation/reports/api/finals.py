"""The API of final reports, and of what shapes a report: its options, its maps, and the firm's templates."""

from datetime import datetime
from typing import Any

from django.http import HttpResponse
from pydantic import Field
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from consultation.calc.result import Assessment
from consultation.projects.models import Project
from consultation.projects.services import draft
from consultation.projects.services.access import own_project
from consultation.reports.api.documents import ReportPictureOut
from consultation.reports.calc.inserts import MapPlace
from consultation.reports.layout import marks
from consultation.reports.layout.files import REPORT_FORMATS
from consultation.reports.models import FinalReport
from consultation.reports.services import finals, issuing, options, templates
from consultation.reports.services.confirming import SecondHand
from consultation.reports.services.picture_store import send_stored
from core.api.endpoint import FILE_UPLOAD, ApiRequest, Endpoint, Out, body, operation, paged, reply
from core.api.errors import FindingOut, findings_out
from core.calc.text import Text, join
from core.layout.formats import FORMATS
from core.versions import version_of
from core.web.requests import uploaded


class FinalRow(Out):
    number: int
    name: str
    signature: str
    finalised_at: datetime
    digest: str = Field(description="Empty until it is calculated")
    formats: list[str] = Field(description="Those that are written")


class FinalOut(FinalRow):
    plan: dict[str, Any]
    overview: dict[str, Any]
    reasons: dict[str, str]
    result: Assessment | None


class Finalised(Out):
    number: int
    job: int


def _formats(final: FinalReport) -> list[str]:
    return [document.format for document in final.documents.all()]


class Finals(Endpoint):
    @operation("A project's final reports. Only its firm sees them", lists=FinalRow)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        listed = finals.finals_of(own_project(request.user, project_id))
        return paged(request, listed, lambda final: FinalRow.of(final, formats=_formats(final)))

    @operation(
        "Freeze the draft as a final report, with no office", takes=finals.Finalisation, gives=Finalised, status=202
    )
    def post(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        final, job = finals.finalise(
            user=request.user, project_id=project_id, finalisation=body(request, finals.Finalisation)
        )
        return reply(Finalised(number=final.number, job=job.pk), 202)


class FinalDetail(Endpoint):
    @operation("A final report, with its result", gives=FinalOut)
    def get(self, request: ApiRequest, project_id: int, number: int) -> Response:
        final = finals.final_of(own_project(request.user, project_id), number)
        stated = {name: final.stated[name] for name in ("overview", "reasons")}
        result = final.assessment if final.calculated else None
        return reply(FinalOut.of(final, formats=_formats(final), plan=final.raw_plan, result=result, **stated))


def final_endpoint(file_format: str) -> type[Endpoint]:
    def get(self: Endpoint, request: ApiRequest, project_id: int, number: int) -> HttpResponse:
        return issuing.send(finals.final_document(own_project(request.user, project_id), number, file_format))

    get.__qualname__ = f"FinalReport{file_format.title()}.get"
    return type(
        "Final", (Endpoint,), {"get": operation("A final report, as issued", file=REPORT_FORMATS[file_format])(get)}
    )


class SecondHandOut(Out):
    subject: Text
    label: Text
    read_in: Text
    confirmed: bool


class SecondHandFigures(Endpoint):
    @operation("The draft's second-hand figures, which its author confirms before a final report", lists=SecondHandOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        project = own_project(request.user, project_id)
        known = SecondHand(project, draft.review_of(project).passed()[2])
        waiting = known.unconfirmed
        return paged(
            request,
            known.figures,
            lambda f: SecondHandOut.of(f, read_in=f.source.title, confirmed=f.key not in waiting),
        )


class ReportOptionsOut(Out):
    with_tn: bool
    empty_frames: bool
    template: int | None
    maps: dict[MapPlace, ReportPictureOut | None]
    version: str


def _options(project: Project) -> Response:
    stored = options.options_of(project)
    maps = {
        place: ReportPictureOut.of(picture) if picture else None for place, picture in options.maps_of(project).items()
    }
    return reply(ReportOptionsOut(**stored, maps=maps, version=version_of(stored)))


class ReportSettings(Endpoint):
    @operation("How the next report is made, and its maps", gives=ReportOptionsOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return _options(own_project(request.user, project_id))

    @operation("Choose T-N, empty frames and the template", takes=options.ReportOptions, gives=ReportOptionsOut)
    def put(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        return _options(
            options.save_options(user=request.user, project_id=project_id, options=body(request, options.ReportOptions))
        )


class ReportMap(Endpoint):
    parser_classes = (MultiPartParser,)

    @operation("The picture in a map's place", file="image/*")
    def get(self, request: ApiRequest, project_id: int, place: str) -> HttpResponse:
        pictures = {
            str(key): picture for key, picture in options.maps_of(own_project(request.user, project_id)).items()
        }
        return send_stored(project_id, picture.sha256 if (picture := pictures.get(place)) else None, place)

    @operation(
        "Put a picture in the place: location, satellite, streams, basin or drainage",
        takes=FILE_UPLOAD,
        gives=ReportOptionsOut,
    )
    def post(self, request: ApiRequest, project_id: int, place: str) -> Response:
        own_project(request.user, project_id)
        return _options(options.set_map(user=request.user, project_id=project_id, place=place, file=uploaded(request)))

    @operation("Empty a map's place", status=204)
    def delete(self, request: ApiRequest, project_id: int, place: str) -> Response:
        options.set_map(user=request.user, project_id=project_id, place=place, file=None)
        return Response(status=204)


class TemplateRow(Out):
    id: int
    name: str
    size_bytes: int
    sha256: str
    at: datetime


class TemplateOut(TemplateRow):
    findings: list[FindingOut] = Field(description="Its unknown marks")


class ReportTemplates(Endpoint):
    parser_classes = (MultiPartParser,)

    @operation("The firm's HWPX templates", lists=TemplateRow)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, templates.templates_of(request.user), TemplateRow.of)

    @operation("Store a template", takes=FILE_UPLOAD, gives=TemplateOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        templates.templates_of(request.user)
        template, findings = templates.add_template(user=request.user, file=uploaded(request))
        return reply(TemplateOut.of(template, findings=findings_out(findings)), 201)


class ReportTemplateDetail(Endpoint):
    @operation("A template's file", file=FORMATS["hwpx"])
    def get(self, request: ApiRequest, template_id: int) -> HttpResponse:
        return templates.send_template(templates.template_of(request.user, template_id))

    @operation("Remove a template", status=204)
    def delete(self, request: ApiRequest, template_id: int) -> Response:
        templates.remove_template(user=request.user, template_id=template_id)
        return Response(status=204)


class MarkOut(Out):
    mark: str
    about: Text


class TemplateMarks(Endpoint):
    @operation("The marks that a template may hold", lists=MarkOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(
            request, marks.marks_table().rows, lambda row: MarkOut(mark=row.texts[0], about=join("", row.texts[1:]))
        )
