from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from consultation.projects.access import own_project, project_for, visible_projects
from consultation.reports import issuing, keeping, sections, verifying
from consultation.reports.models import DraftSection
from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, page_with_form, uploaded


@require_safe
def document(request: Request, project_id: int, document_id: int) -> HttpResponse:
    return issuing.send(issuing.document_of(project_for(request.user, project_id), document_id))


@require_safe
def draft_report(request: Request, project_id: int, file_format: str) -> HttpResponse:
    return issuing.send_draft(own_project(request.user, project_id), file_format)


def _submit_tab(project_id: int) -> str:
    return reverse("edit-submit", args=[project_id]) + "#report-sections"


@page_with_form
def section(request: Request, project_id: int, section_id: int | None = None) -> HttpResponse:
    project = own_project(request.user, project_id)
    row = None if section_id is None else sections.section_of(project, section_id)
    version = {"version": version_of(keeping.values_of(row))} if row else {}
    form = Form(sections.ReportSectionEdit, keeping.values_of(row) | version if row else {"chapter": "project"})

    def save(edit: sections.ReportSectionEdit) -> DraftSection:
        file = uploaded(request) if "file" in request.FILES else None
        saved = sections.save_section(
            user=request.user, project_id=project_id, section_id=section_id, edit=edit, file=file
        )
        if file is None and "without_picture" in request.POST:
            sections.set_picture(user=request.user, project_id=project_id, section_id=saved.pk, file=None)
        return saved

    if form.submit(request, save):
        return redirect(_submit_tab(project_id))
    if any(finding.code == "edit_conflict" for finding in form.findings):
        form.values = {**form.values, **version}  # so that saving again overwrites, as the message says
    return form.page(request, "reports/section.html", project=project, row=row, cancel=_submit_tab(project_id))


@require_POST
def delete_section(request: Request, project_id: int, section_id: int) -> HttpResponse:
    sections.delete_section(user=request.user, project_id=project_id, section_id=section_id)
    return redirect(_submit_tab(project_id))


@require_safe
def section_picture(request: Request, project_id: int, section_id: int) -> HttpResponse:
    return sections.send_picture(sections.section_of(own_project(request.user, project_id), section_id))


@login_not_required
@page_with_form
def verify(request: Request) -> HttpResponse:
    typed = request.GET.get("digest", "")
    context: dict[str, Any] = {"typed": typed}
    try:
        if request.method == "POST":
            context["checked"] = checked = verifying.check_file(uploaded(request))
            if checked.frozen and request.user.is_authenticated and not checked.final:
                context["project"] = visible_projects(request.user).filter(pk=checked.frozen.project_id).first()
        elif "digest" in request.GET:
            context["known"] = verifying.is_known(read_or_refuse(verifying.DigestQuery, {"digest": typed}).digest)
    except BadInput as refusal:
        return render(request, "reports/verify.html", {**context, "findings": refusal.findings}, status=400)
    return render(request, "reports/verify.html", context)
