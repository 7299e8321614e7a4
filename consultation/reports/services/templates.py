"""A firm's own HWPX templates. Only its members see them."""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from consultation.reports.layout.marks import template_findings
from consultation.reports.models import ReportSettings, ReportTemplate
from consultation.reports.services.snapshots import settings_in
from core.calc.findings import BadInput, Finding, error, findings_under
from core.calc.schema import storable
from core.calc.text import Text
from core.files import delete_with_file, read_stored
from core.layout.formats import FORMATS
from core.models import Role, User
from core.resources import ROOT
from core.web.requests import download

MOST_TEMPLATES = 50
EXAMPLE = ROOT / "examples" / "report_template.hwpx"


def templates_of(user: User) -> QuerySet[ReportTemplate]:
    user.require(Role.CONSULTANT)
    return ReportTemplate.objects.filter(firm=user.organisation_id, removed=False)


def template_of(user: User, template_id: int) -> ReportTemplate:
    return get_object_or_404(templates_of(user), pk=template_id)


def add_template(*, user: User, file: UploadedFile) -> tuple[ReportTemplate, list[Finding]]:
    """Return it with its unknown marks. A file that the firm already has is not stored again."""
    listed, content = templates_of(user), file.read()
    with findings_under("file"):
        findings = template_findings(content)
    sha256 = hashlib.sha256(content).hexdigest()
    if known := listed.filter(sha256=sha256).first():
        return known, findings
    if listed.count() >= MOST_TEMPLATES:
        message = Text(
            "A firm keeps up to {n} templates. Remove one first.",
            "서식은 {n}개까지 보관합니다. 먼저 하나를 삭제하세요.",
        )
        raise BadInput(error("limit_exceeded", "file", message, n=MOST_TEMPLATES))
    template = ReportTemplate.objects.create(
        firm_id=user.organisation_id or 0,
        name=storable(file.name or "template.hwpx")[-255:],
        file=ContentFile(content, "template"),
        size_bytes=len(content),
        sha256=sha256,
        uploaded_by=user,
    )
    return template, findings


@transaction.atomic
def remove_template(*, user: User, template_id: int) -> None:
    """Drafts that used it go back to the standard layout. Its file stays while a frozen report names it."""
    template = ReportTemplate.objects.select_for_update().get(pk=template_of(user, template_id).pk)
    ReportSettings.objects.filter(template=template).update(template=None)
    if template.on_record:
        template.removed = True
        template.save(update_fields=["removed"])
    else:
        delete_with_file(template, template.file)


def content_of(template: ReportTemplate) -> bytes:
    return read_stored(template.file, template.sha256, "template_changed")


def template_content(firm_id: int, stated: Mapping[str, Any]) -> bytes | None:
    """Return the template that a draft's or a frozen report's particulars name, if any."""
    sha256 = settings_in(stated)["template"]
    return content_of(ReportTemplate.objects.filter(firm=firm_id, sha256=sha256).earliest("pk")) if sha256 else None


def send_template(template: ReportTemplate) -> HttpResponse:
    return download(content_of(template), template.name, FORMATS["hwpx"])


def send_example() -> HttpResponse:
    return download(EXAMPLE.read_bytes(), "검토서_서식_예시.hwpx", FORMATS["hwpx"])
