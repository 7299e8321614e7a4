"""The page on which the author writes a section: texts, tables and pictures, in any order."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from consultation.projects.services.access import own_project
from consultation.reports.services import sections, snapshots, tables
from consultation.reports.services.picture_store import send_stored
from consultation.reports.services.pictures import Prepared, prepare_pages
from core.calc.findings import BadInput, findings_under, is_within
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.reading import read_or_refuse
from core.calc.schema import storable
from core.calc.text import join
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, page_with_form, uploaded
from core.web.typed import typed_values

Part = dict[str, Any]
"""A block as the page holds it. A table's rows are `cells`, as Excel copies them."""


def _report_tab(project_id: int) -> str:
    return reverse("edit-report", args=[project_id]) + "#report-sections"


def _as_part(block: dict[str, Any]) -> Part:
    if block["kind"] != "table":
        return block
    csv.writer(cells := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(block["rows"])
    return {"kind": "table", "caption": block["caption"], "cells": cells.getvalue()}


def _typed_parts(request: Request) -> list[Part]:
    """Return the parts in the page's order, then a new text and a new table, if any was typed."""
    typed = {name: storable(str(value)) for name, value in request.POST.items()}
    parts: list[Part] = []
    while (start := f"blocks[{len(parts)}].") + "kind" in typed:
        parts.append(
            {
                name: typed[start + name]
                for name in ("kind", "text", "caption", "cells", "sha256")
                if start + name in typed
            }
        )
    if typed.get("text", "").strip():
        parts.append({"kind": "text", "text": typed["text"]})
    if typed.get("cells", "").strip():
        parts.append({"kind": "table", "cells": typed["cells"], "caption": typed.get("table_caption", "")})
    return parts


def _rearranged(parts: list[Part], request: Request) -> list[Part]:
    """A text that was emptied is removed too."""
    parts = list(parts)
    for at in range(1, len(parts)):
        if request.POST.get("up") == str(at):
            parts[at - 1], parts[at] = parts[at], parts[at - 1]
    kept = [part for at, part in enumerate(parts) if request.POST.get("remove") != str(at)]
    return [part for part in kept if part["kind"] != "text" or part.get("text", "").strip()]


def _as_blocks(parts: list[Part]) -> Iterator[dict[str, Any]]:
    for at, part in enumerate(parts):
        with findings_under(f"blocks[{at}]"):
            rows = {"rows": tables.pasted_rows(part["cells"])} if "cells" in part else {}
        yield {name: value for name, value in part.items() if name != "cells"} | rows


def _uploads(request: Request) -> tuple[list[dict[str, Any]], list[Prepared]]:
    blocks: list[dict[str, Any]] = []
    pictures: list[Prepared] = []
    if "sheet" in request.FILES:
        rows = tables.sheet_rows(uploaded(request, "sheet").read())
        blocks.append({"kind": "table", "caption": request.POST.get("table_caption", ""), "rows": rows})
    for file in request.FILES.getlist("file"):
        try:
            if (file.size or 0) > MAX_UPLOAD_BYTES:
                raise BadInput(TOO_LARGE.under("file"))
            pictures += prepare_pages(file)
        except BadInput as refusal:
            named = (replace(f, message=join(": ", [storable(file.name or ""), f.message])) for f in refusal.findings)
            raise BadInput(*named) from None
    caption = request.POST.get("caption", "")
    return blocks + [
        {"kind": "picture", "sha256": picture.sha256, "caption": caption} for picture in pictures
    ], pictures


@page_with_form
def section(request: Request, project_id: int, section_id: int | None = None) -> HttpResponse:
    project = own_project(request.user, project_id)
    row = None if section_id is None else sections.section_of(project, section_id)
    version = {"version": version_of(snapshots.stated_section(row))} if row else {}
    values = {"title": row.title, "chapter": row.chapter, "order": row.order} if row else {"chapter": "project"}
    form = Form(sections.SectionHeading, values | version)
    parts = [_as_part(block) for block in sections.content_of(row)] if row else []
    if request.method == "POST":
        form.values, parts = typed_values(form.model, request.POST), _rearranged(_typed_parts(request), request)
        try:
            uploads, pictures = _uploads(request)
            edit = read_or_refuse(sections.ReportSectionEdit, {**form.values, "blocks": [*_as_blocks(parts), *uploads]})
            saved = sections.save_content(
                user=request.user, project_id=project_id, section_id=section_id, edit=edit, new=pictures
            )
        except BadInput as refusal:
            form.refuse(refusal)
            if any(finding.code == "edit_conflict" for finding in form.findings):
                form.values = {**form.values, **version}  # so that saving again overwrites, as the message says
        else:
            stays = any(button in request.POST for button in ("stay", "up", "remove"))
            return redirect(
                reverse("report-section", args=[project_id, saved.pk]) if stays else _report_tab(project_id)
            )
    shown = [
        {**part, "findings": [f for f in form.findings if is_within(f.path, f"blocks[{at}]")]}
        for at, part in enumerate(parts)
    ]
    form.findings = [f for f in form.findings if not any(f in part["findings"] for part in shown)]
    return form.page(request, "reports/section.html", project=project, parts=shown, cancel=_report_tab(project_id))


@require_POST
def delete_section(request: Request, project_id: int, section_id: int) -> HttpResponse:
    sections.delete_section(user=request.user, project_id=project_id, section_id=section_id)
    return redirect(_report_tab(project_id))


@require_safe
def section_picture(request: Request, project_id: int, section_id: int) -> HttpResponse:
    return sections.send_picture(sections.section_of(own_project(request.user, project_id), section_id))


@require_safe
def picture(request: Request, project_id: int, sha256: str) -> HttpResponse:
    return send_stored(own_project(request.user, project_id).pk, sha256)
