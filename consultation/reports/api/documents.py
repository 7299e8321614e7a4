from datetime import datetime
from typing import Any

from django.http import HttpResponse
from pydantic import Field
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.response import Response

from consultation.projects.services.access import own_project, project_for
from consultation.reports.calc.inserts import Chapter
from consultation.reports.layout.files import REPORT_FORMATS
from consultation.reports.models import DraftSection, IssuedDocument
from consultation.reports.services import issuing, sections, snapshots, verifying
from core.api.endpoint import FILE_UPLOAD, ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.versions import version_of
from core.web.requests import uploaded


class DocumentOut(Out):
    id: int
    kind: IssuedDocument.Kind
    format: str
    revision: int
    name: str
    sha256: str
    issued_at: datetime


class Documents(Endpoint):
    @operation("The documents issued for a project", lists=DocumentOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        documents = issuing.documents_of(project_for(request.user, project_id))
        return paged(request, documents, lambda issued: DocumentOut.of(issued, revision=issued.event.revision.number))


class DocumentDetail(Endpoint):
    @operation("An issued document, in its own format", file=REPORT_FORMATS.values())
    def get(self, request: ApiRequest, project_id: int, document_id: int) -> HttpResponse:
        return issuing.send(issuing.document_of(project_for(request.user, project_id), document_id))


def standing_endpoint(kind: str, file_format: str) -> type[Endpoint]:
    def get(self: Endpoint, request: ApiRequest, project_id: int) -> HttpResponse:
        return issuing.send(issuing.standing_document(project_for(request.user, project_id), kind, file_format))

    get.__qualname__ = f"{kind.title()}{file_format.title()}.get"
    described = operation(f"The newest {kind}, as issued", file=REPORT_FORMATS[file_format])
    return type("Standing", (Endpoint,), {"get": described(get)})


def draft_endpoint(file_format: str) -> type[Endpoint]:
    def get(self: Endpoint, request: ApiRequest, project_id: int) -> HttpResponse:
        return issuing.send_draft(own_project(request.user, project_id), file_format)

    get.__qualname__ = f"DraftReport{file_format.title()}.get"
    described = operation("The review report of the draft, marked as a draft", file=REPORT_FORMATS[file_format])
    return type("Draft", (Endpoint,), {"get": described(get)})


class ReportPictureOut(Out):
    format: str
    width_px: int
    height_px: int
    sha256: str


class ReportSectionOut(Out):
    id: int
    title: str
    chapter: Chapter
    order: int
    text: str
    caption: str
    picture: ReportPictureOut | None
    blocks: list[dict[str, Any]] = Field(description="The texts, tables and pictures that follow")
    version: str


def _section(row: DraftSection) -> ReportSectionOut:
    picture = ReportPictureOut.of(row.picture) if row.picture else None
    return ReportSectionOut.of(row, picture=picture, version=version_of(snapshots.values_of(row)))


def _saved(request: ApiRequest, project_id: int, section_id: int | None) -> ReportSectionOut:
    own_project(request.user, project_id)
    edit = body(request, sections.ReportSectionEdit)
    return _section(sections.save_section(user=request.user, project_id=project_id, section_id=section_id, edit=edit))


class ReportSections(Endpoint):
    @operation("The consultant's own sections of the review report, in its order", lists=ReportSectionOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        return paged(request, snapshots.sections_of(own_project(request.user, project_id)), _section)

    @operation("Add a section", takes=sections.ReportSectionEdit, gives=ReportSectionOut, status=201)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        return reply(_saved(request, project_id, None), 201)


class ReportSectionDetail(Endpoint):
    @operation("A section of the consultant's own", gives=ReportSectionOut)
    def get(self, request: ApiRequest, project_id: int, section_id: int) -> Response:
        return reply(_section(sections.section_of(own_project(request.user, project_id), section_id)))

    @operation("Change a section. It keeps its picture", takes=sections.ReportSectionEdit, gives=ReportSectionOut)
    def put(self, request: ApiRequest, project_id: int, section_id: int) -> Response:
        return reply(_saved(request, project_id, section_id))

    @operation("Remove a section from the draft", status=204)
    def delete(self, request: ApiRequest, project_id: int, section_id: int) -> Response:
        sections.delete_section(user=request.user, project_id=project_id, section_id=section_id)
        return Response(status=204)


class ReportSectionPicture(Endpoint):
    parser_classes = (MultiPartParser,)

    @operation("A section's picture, as PNG or JPEG", file="image/*")
    def get(self, request: ApiRequest, project_id: int, section_id: int) -> HttpResponse:
        return sections.send_picture(sections.section_of(own_project(request.user, project_id), section_id))

    @operation("Give a section its picture, in place of any other", takes=FILE_UPLOAD, gives=ReportSectionOut)
    def post(self, request: ApiRequest, project_id: int, section_id: int) -> Response:
        own_project(request.user, project_id)
        file = uploaded(request)
        return reply(
            _section(sections.set_picture(user=request.user, project_id=project_id, section_id=section_id, file=file))
        )

    @operation("Remove a section's picture", status=204)
    def delete(self, request: ApiRequest, project_id: int, section_id: int) -> Response:
        sections.set_picture(user=request.user, project_id=project_id, section_id=section_id, file=None)
        return Response(status=204)


class ReportSectionPictures(Endpoint):
    parser_classes = (MultiPartParser,)

    @operation("Add a picture, or each page of a scan, at the section's end", takes=FILE_UPLOAD, gives=ReportSectionOut)
    def post(self, request: ApiRequest, project_id: int, section_id: int) -> Response:
        own_project(request.user, project_id)
        row = sections.add_pictures(
            user=request.user, project_id=project_id, section_id=section_id, file=uploaded(request)
        )
        return reply(_section(row))


class DigestVerdict(Out):
    digest: str
    known: bool = Field(description="Whether a revision with this digest was submitted or finalised here")
    final: bool = Field(False, description="Its author finalised it, and no office reviewed it here")


class FileVerdict(Out):
    sha256: str = Field(description="Of the file that was sent")
    issued: bool
    kind: IssuedDocument.Kind | None = None
    issued_at: datetime | None = None
    digest: str | None = Field(None, description="Of the revision that the document is about")
    final: bool = Field(False, description="Its author finalised it, and no office reviewed it here")


class Verification(Endpoint):
    authentication_classes = ()
    permission_classes = (AllowAny,)
    parser_classes = (MultiPartParser,)

    @operation("Whether a digest is known. Needs no sign-in", query=verifying.DigestQuery, gives=DigestVerdict)
    def get(self, request: ApiRequest) -> Response:
        digest = query_of(request, verifying.DigestQuery).digest
        return reply(DigestVerdict(digest=digest, known=verifying.is_known(digest), final=verifying.is_final(digest)))

    @operation("Whether a file is one that was issued. Needs no sign-in", takes=FILE_UPLOAD, gives=FileVerdict)
    def post(self, request: ApiRequest) -> Response:
        checked = verifying.check_file(uploaded(request))
        if (document := checked.document) is None:
            return reply(FileVerdict(sha256=checked.sha256, issued=False))
        return reply(
            FileVerdict.of(document, issued=True, digest=checked.frozen and checked.frozen.digest, final=checked.final)
        )
