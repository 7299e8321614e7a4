"""The consultant's projects, and the pages of a draft that are not its parts."""

import json
from typing import Any
from urllib.parse import quote

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.calc.amounts import stated_allocation
from consultation.calc.paths import place_of
from consultation.projects.layout import results, workings
from consultation.projects.layout.comparison import comparison_table
from consultation.projects.models import Project, Status
from consultation.projects.services import alternatives, draft, editing, listing
from consultation.projects.services.access import family_of, name_for, own_project
from consultation.projects.services.editing import CopyName, Particulars
from consultation.projects.views import choices, overview_form
from consultation.projects.views.editor import Editor
from core.calc.findings import BadInput
from core.calc.jsonfile import parse_json
from core.calc.reading import read_or_refuse
from core.calc.schema import Schema
from core.calc.text import Text
from core.layout.blocks import Block, Heading
from core.layout.working import references_table
from core.models import Role
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, done, download, page_of, page_with_form, uploaded
from core.web.typed import typed_number
from loads.calc.basins import MunicipalityName
from loads.calc.pollutants import ALLOCATED
from loads.lookups import name_options
from loads.models import Municipality, UnitBasin
from loads.rulebook_store import rulebook_options


@require_safe
def project_list(request: Request) -> HttpResponse:
    own = request.user.role == Role.CONSULTANT
    statuses = [(value, str(label)) for value, label in Status.choices if own or value != Status.DRAFT]
    options = {"status": statuses, "municipality": name_options(Municipality), "basin": name_options(UnitBasin)}
    filters = Form(listing.ProjectFilter, options=options)
    page = page_of(request, listing.projects_for(request.user, filters.query(request)))
    amounts, today = listing.submitted_amounts(page), timezone.localdate()
    rows = [
        {
            "project": project,
            "name": name_for(request.user, project),
            "basin": project.basin.name if own else project.revision.basin,
            "amounts": [
                (sum(mg for key, mg in amounts[project.revision_id].items() if key.pollutant == p), p)
                for p in ALLOCATED
            ],
            "days_left": (project.due_on - today).days if project.due_on else None,
            "dormant": listing.is_dormant(project),
        }
        for project in page
    ]
    return render(request, "projects/list.html", {"own": own, "filters": filters, "page": page, "rows": rows})


@page_with_form
def new_project(request: Request) -> HttpResponse:
    request.user.require(Role.CONSULTANT)
    form = Form(Particulars, options=choices.particulars_options(), leave_out=overview_form.LATER)
    if project := form.submit(request, lambda typed: editing.create_project(user=request.user, particulars=typed)):
        return redirect("edit-land", project.pk)
    return form.page(
        request, "projects/new.html", title=_("New project"), button=_("Create"), cancel=reverse("projects")
    )


class _Destination(Schema):
    municipality: MunicipalityName


@page_with_form
def import_plan(request: Request) -> HttpResponse:
    request.user.require(Role.CONSULTANT)

    def create(to: _Destination) -> Project:
        plan = parse_json(uploaded(request).read())
        return editing.create_from_plan(user=request.user, municipality=to.municipality, plan=plan, allow_errors=True)

    form = Form(_Destination, options={"municipality": name_options(Municipality)})
    if project := form.submit(request, create):
        return redirect("edit-results", project.pk)
    return form.page(
        request,
        title=_("Import a plan"),
        intro=_("A plan file, as this product exports it, becomes a new draft."),
        upload=_("Plan file (JSON)"),
        button=_("Import"),
        cancel=reverse("projects"),
    )


@require_safe
def export_plan(request: Request, project_id: int) -> HttpResponse:
    project = own_project(request.user, project_id)
    content = json.dumps(draft.plan_file(project), ensure_ascii=False, indent=2)
    return download(content.encode(), f"{project.name}.json", "application/json")


@page_with_form
def overview(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "overview")
    stored = editing.particulars_of(editor.project)
    form = overview_form.form_of(stored)

    def save(typed: overview_form.Typed) -> Project:
        particulars, version = typed.particulars(), request.POST.get("version")
        return editing.save_particulars(
            user=request.user, project_id=project_id, particulars=particulars, version=version
        )

    if form.submit(request, save):
        return editor.saved(editor.url("land" if "then" in request.POST else "overview"))
    return editor.page("projects/overview.html", form.status, form=form, version=version_of(stored))


@require_POST
def delete_project(request: Request, project_id: int) -> HttpResponse:
    editing.delete_project(user=request.user, project_id=project_id)
    return done(request, _("The draft was deleted."), "projects")


@require_safe
def go_to_field(request: Request, project_id: int) -> HttpResponse:
    """Where a finding's path leads."""
    editor, path = Editor(request, project_id, ""), request.GET.get("path", "")
    stage, part, position, rest = place_of(path)
    if path.startswith("sediment"):
        url, field = editor.url("sediment"), path.partition(".")[2]
    elif part in ("treatments", "sources", "facilities"):
        url, field = editor.url("facilities" if part == "facilities" else "sewage"), ""
        rows = draft.PARTS[part].objects.filter(project=editor.project, stage=stage)
        if position is not None and (row := rows[position : position + 1].first()):
            url, field = editor.url(f"{part}-item", row.pk), rest
    else:
        url, field = editor.url("land" if stage or path.startswith("parcels") else "overview"), path
    return redirect(f"{url}#{quote(field)}")


@require_safe
def draft_results(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "results")
    blocks: list[Block] = []
    if (assessment := editor.review.assessment) and (plan := editor.review.plan):
        earlier = stated_allocation(plan.earlier) if plan.earlier else None
        blocks = [results.method_facts(assessment), *results.summary(assessment, earlier)]
        blocks += workings.grouped_working(assessment, plan)
        blocks += [Heading(Text("Sources", "출처"), 1, "sources"), references_table(assessment.references)]
    return editor.page("projects/results.html", content=blocks, errors=editor.placed(editor.errors))


@page_with_form
def compare(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "compare")
    form = Form(CopyName, {"name": _("%(name)s, alternative") % {"name": editor.project.name[:450]}})
    if copy := form.submit(
        request, lambda typed: editing.copy_project(user=request.user, project_id=project_id, name=typed.name)
    ):
        messages.success(request, _("This is the copy. Change it, then compare under Alternatives."))
        return redirect("edit-facilities", copy.pk)
    family = list(family_of(request.user, editor.project))
    chosen = [typed_number(number) for number in request.GET.getlist("project")]
    wanted = {
        "projects": chosen or [project.pk for project in family[: alternatives.MOST_COMPARED]],
        "rulebooks": request.GET.getlist("rulebook"),
    }
    context: dict[str, Any] = {"form": form, "family": family, "rulebooks": rulebook_options(), "wanted": wanted}
    try:
        comparison = read_or_refuse(alternatives.Comparison, wanted)
        context["table"] = comparison_table(alternatives.compare(user=request.user, comparison=comparison))
    except BadInput as refusal:
        context["findings"] = refusal.findings
    return editor.page("projects/compare.html", form.status, **context)


@require_POST
def adopt(request: Request, project_id: int, source_id: int) -> HttpResponse:
    editing.adopt_plan(user=request.user, project_id=project_id, source_id=source_id)
    messages.success(request, _("The plan was taken over. The one that it replaced is kept as an alternative."))
    return redirect("edit-results", project_id)
