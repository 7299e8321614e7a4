"""Fill documents from frozen revisions, store them, and hand them out."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from consultation.calc.amounts import allocation_of, load_amounts
from consultation.calc.overview import Overview
from consultation.calc.reasons import match_reasons
from consultation.imports.services.maps import draft_maps, revision_maps
from consultation.ledger.services.balances import held_earlier
from consultation.projects.models import Event, Project, Revision
from consultation.projects.services.access import given_up
from consultation.projects.services.draft import review_of
from consultation.projects.services.revisions import frozen_plan
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.inserts import StatedReport, StatedSection
from consultation.reports.layout.files import REPORT_FORMATS, ReportFiles, report_title
from consultation.reports.models import FinalDocument, FinalReport, IssuedDocument, StoredDocument
from consultation.reports.services.options import placed_maps
from consultation.reports.services.sections import inserts_of
from consultation.reports.services.snapshots import settings_in, stated_report
from consultation.reports.services.templates import template_content
from consultation.reports.services.verifying import verification_url
from core.calc.findings import error
from core.calc.text import Text
from core.errors import Conflict
from core.files import read_stored
from core.layout.formats import FORMATS
from core.web.requests import download

FORMATS_OF = {"report": REPORT_FORMATS, "notice": FORMATS, "opinion": FORMATS}
_EVENTS = {
    "report": [Event.Kind.SUBMIT],
    "notice": [Event.Kind.ALLOCATE],
    "opinion": [Event.Kind.AGREE, Event.Kind.OBJECT],
}
NOT_READY = error(
    "not_ready",
    "",
    Text("The document is not written yet. See its job.", "문서가 아직 작성되지 않았습니다. 작업 상태를 확인하세요."),
)


def dossier_of(revision: Revision | FinalReport) -> Dossier:
    stated, settings = revision.stated, settings_in(revision.stated)
    return Dossier(
        plan=frozen_plan(revision),
        assessment=revision.assessment,
        day=timezone.localdate(revision.submitted_at if isinstance(revision, Revision) else revision.finalised_at),
        overview=Overview.model_validate(stated["overview"]),
        reasons=stated["reasons"],
        municipality=stated["municipality"],
        firm=stated["firm"],
        project_number=revision.project_id,
        revision=revision.number,
        final=isinstance(revision, FinalReport),
        digest=revision.digest,
        earlier=None if stated["earlier"] is None else allocation_of(load_amounts(stated["earlier"])),
        stated_sections=[StatedSection.of(values) for values in stated.get("sections", [])],
        stated_report=StatedReport.model_validate({name: settings[name] for name in StatedReport.model_fields}),
        verification_url=verification_url(),
    )


def _with_own_parts(dossier: Dossier, project_id: int, stated: Mapping[str, Any]) -> Dossier:
    settings = settings_in(stated)
    return replace(
        dossier,
        inserts=inserts_of(project_id, stated.get("sections", [])),
        placed_maps=placed_maps(project_id, settings["maps"]),
        with_tn=settings["with_tn"],
        empty_frames=settings["empty_frames"],
    )


def report_dossier(revision: Revision | FinalReport) -> Dossier:
    """With the maps, pictures and options, which pages and letters do without."""
    dossier = replace(dossier_of(revision), maps=revision_maps(revision))
    return _with_own_parts(dossier, revision.project_id, revision.stated)


def _store(document: StoredDocument, content: bytes) -> None:
    document.sha256 = hashlib.sha256(content).hexdigest()
    document.file.save(document.name, ContentFile(content), save=False)
    try:
        with transaction.atomic():
            document.save()
    except IntegrityError:
        document.file.delete(save=False)


def issue(event: Event, kind: str, title: str, file_format: str, write: Callable[[str], bytes]) -> None:
    """Write and store a document, unless it is already issued. Two workers at once issue it only once."""
    if not event.documents.filter(format=file_format).exists():
        name = f"{event.revision.name[:40]}_{title}_{event.revision.number}차.{file_format}"
        _store(IssuedDocument(event=event, kind=kind, format=file_format, name=name), write(file_format))


def issue_final(final: FinalReport, file_format: str, write: Callable[[str], bytes]) -> None:
    """Like `issue`, it does nothing where the document was issued already."""
    if not final.documents.filter(format=file_format).exists():
        name = f"{final.name[:40]}_{report_title(file_format)}_최종본{final.number}.{file_format}"
        _store(FinalDocument(final=final, kind="report", format=file_format, name=name), write(file_format))


def documents_of(project: Project) -> QuerySet[IssuedDocument]:
    documents: QuerySet[IssuedDocument] = IssuedDocument.objects.filter(event__project=project)
    return documents.select_related("event__revision").defer(*(f"event__revision__{name}" for name in Revision.BULK))


def document_of(project: Project, document_id: int) -> IssuedDocument:
    return get_object_or_404(documents_of(project), pk=document_id)


def standing_document(project: Project, kind: str, file_format: str) -> IssuedDocument:
    """The newest of its kind, of the revision that stands or an earlier one."""
    if project.revision is None or file_format not in FORMATS_OF.get(kind, ()):
        raise Http404
    event = project.events.filter(kind__in=_EVENTS[kind]).exclude(revision__number__in=given_up(project)).last()
    if event is None:
        raise Http404
    document: IssuedDocument | None = event.documents.filter(format=file_format).first()
    if document is None:
        raise Conflict(NOT_READY)
    return document


def send(document: StoredDocument) -> HttpResponse:
    content = read_stored(document.file, document.sha256)
    return download(content, document.name, REPORT_FORMATS[document.format], inline=document.format == "pdf")


def send_draft(project: Project, file_format: str) -> HttpResponse:
    plan, rulebook, assessment = review_of(project).passed()
    dossier = Dossier(
        plan=plan,
        assessment=assessment,
        day=timezone.localdate(),
        overview=Overview.model_validate(project.overview),
        reasons=match_reasons(assessment.findings, project.reasons, plan)[0],
        municipality=project.municipality.name,
        firm=project.firm.name,
        earlier=None if (earlier := held_earlier(project)) is None else allocation_of(earlier),
        maps=draft_maps(project),
    )
    stated = stated_report(project)
    dossier = _with_own_parts(dossier, project.pk, stated)
    name = f"{plan.name[:40]}_{report_title(file_format)}_초안.{file_format}"
    content = ReportFiles(dossier, rulebook, template_content(project.firm_id, stated)).write(file_format)
    return download(content, name, REPORT_FORMATS[file_format], inline=file_format == "pdf")
