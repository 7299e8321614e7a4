from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from consultation.projects.services.access import own_project, project_for, visible_projects
from consultation.reports.layout.marks import marks_table
from consultation.reports.services import issuing, templates, verifying
from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from core.web.requests import Request, page_with_form, uploaded


@require_safe
def document(request: Request, project_id: int, document_id: int) -> HttpResponse:
    return issuing.send(issuing.document_of(project_for(request.user, project_id), document_id))


@require_safe
def draft_report(request: Request, project_id: int, file_format: str) -> HttpResponse:
    return issuing.send_draft(own_project(request.user, project_id), file_format)


@page_with_form
def template_list(request: Request) -> HttpResponse:
    context: dict[str, Any] = {"templates": templates.templates_of(request.user), "marks": [marks_table()]}
    try:
        if request.method == "POST":
            context["added"], context["findings"] = templates.add_template(user=request.user, file=uploaded(request))
    except BadInput as refusal:
        return render(request, "reports/templates.html", {**context, "findings": refusal.findings}, status=400)
    return render(request, "reports/templates.html", context)


@require_safe
def template_file(request: Request, template_id: int) -> HttpResponse:
    return templates.send_template(templates.template_of(request.user, template_id))


@require_safe
def example_template(request: Request) -> HttpResponse:
    return templates.send_example()


@require_POST
def delete_template(request: Request, template_id: int) -> HttpResponse:
    templates.remove_template(user=request.user, template_id=template_id)
    return redirect("report-templates")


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
            digest = read_or_refuse(verifying.DigestQuery, {"digest": typed}).digest
            context |= {"known": verifying.is_known(digest), "final": verifying.is_final(digest)}
    except BadInput as refusal:
        return render(request, "reports/verify.html", {**context, "findings": refusal.findings}, status=400)
    return render(request, "reports/verify.html", context)
