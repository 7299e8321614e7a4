from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.least_cost import layout
from consultation.least_cost.calc.brief import AIMS, SiteBrief, assumed_surfaces, starting_plan
from consultation.least_cost.calc.costs import ITEMS, UnitCostTable, item_name
from consultation.least_cost.calc.sizes import size_of
from consultation.least_cost.services import searches, unit_costs
from consultation.projects.views.editor import Editor
from core.calc.findings import BadInput
from core.calc.reading import read
from core.calc.text import Text, join
from core.layout.words import with_unit
from core.versions import version_of
from core.web.forms import Form
from core.web.language import language
from core.web.requests import Request, done, page_of, page_with_form
from core.web.typed import typed_values
from loads.calc.categories import CATEGORIES
from loads.calc.shipped import DEFAULT_RULEBOOK, shipped_rulebook


def _fill_in_surfaces(editor: Editor, form: Form[SiteBrief]) -> None:
    """What else was typed stays."""
    form.values = typed_values(SiteBrief, editor.request.POST)
    if editor.review.plan and editor.review.rulebook:
        start = starting_plan(editor.review.plan, read(SiteBrief, form.values).value)
        assumed = [one.model_dump(exclude_defaults=True) for one in assumed_surfaces(start, editor.review.rulebook)]
        form.values = {**form.values, "surfaces": form.values.get("surfaces") or assumed}


@page_with_form
def brief(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "facilities")
    earlier = (
        searches.searches_for(request.user, project_id).defer("plan", "costs", "result").select_related("started_by")
    )
    last = earlier.first()
    form = Form(SiteBrief, last.brief if last else {}, suggestions={"category": "categories"})
    if "assume" in request.POST:
        _fill_in_surfaces(editor, form)
    elif search := form.submit(
        request, lambda brief: searches.start_search(user=request.user, project_id=project_id, brief=brief)
    ):
        return redirect(search)
    page = page_of(request, earlier, 10)
    jobs = searches.jobs_of(list(page))
    return editor.page(
        "least_cost/brief.html",
        form.status,
        form=form,
        categories=CATEGORIES,
        page=page,
        rows=[(one, AIMS[one.brief["aim"]], jobs[one.pk]) for one in page],
        made_up=any(row.made_up for row in unit_costs.costs_for(request.user).rows),
    )


@require_POST
def search_at_once(request: Request, project_id: int) -> HttpResponse:
    """For the budget, with what was last said of the site."""
    last = searches.searches_for(request.user, project_id).only("brief").first()
    brief = SiteBrief.model_validate({**(last.brief if last else {}), "aim": "budget", "target": None})
    try:
        return redirect(searches.start_search(user=request.user, project_id=project_id, brief=brief))
    except BadInput as refusal:
        for finding in refusal.findings:
            messages.error(request, finding.message(language()))
        return redirect("edit-least-cost", project_id)


@require_safe
def search(request: Request, project_id: int, search_id: int, number: int | None = None) -> HttpResponse:
    editor, found = Editor(request, project_id, "facilities"), searches.search_for(request.user, project_id, search_id)
    job, outcome = searches.with_job(request.user, found)
    context: dict[str, Any] = {"search": found, "job": job, "aim": AIMS[found.brief["aim"]]}
    if outcome is None:
        return editor.page("least_cost/search.html", **context)
    shown = outcome.answer if number is None else searches.proposal_of(outcome, number)
    return editor.page(
        "least_cost/search.html",
        **context,
        outcome=outcome,
        verdict=layout.verdict(outcome),
        findings=[*searches.standing_findings(request.user, found), *outcome.findings],
        made_up=layout.MADE_UP if any(map(layout.is_made_up, outcome.proposals)) else None,
        targets=layout.targets_table(outcome, found.brief["aim"]),
        shown=shown,
        facilities=layout.proposal_blocks(shown) if shown else [],
        rows=layout.proposal_rows(outcome),
        curves=layout.cost_curves(outcome),
        working=layout.working(outcome, shown),
    )


@require_POST
def make_alternative(request: Request, project_id: int, search_id: int, number: int) -> HttpResponse:
    made = searches.make_alternative(user=request.user, project_id=project_id, search_id=search_id, number=number)
    messages.success(request, _("The proposal is now an alternative. To use it, take over its plan below."))
    return redirect(f"{reverse('edit-compare', args=[project_id])}?project={project_id}&project={made.pk}")


@require_POST
def delete_search(request: Request, project_id: int, search_id: int) -> HttpResponse:
    searches.delete_search(user=request.user, project_id=project_id, search_id=search_id)
    return redirect("edit-least-cost", project_id)


@page_with_form
def costs(request: Request) -> HttpResponse:
    table, rulebook = unit_costs.costs_for(request.user), shipped_rulebook(DEFAULT_RULEBOOK)
    names: dict[str, Text] = {item: item_name(item, rulebook) for item in ITEMS}
    items = [(item, with_unit(name, size_of(item).unit)) for item, name in names.items()]
    form = Form(UnitCostTable, stored := unit_costs.as_json(table), options={"item": items})

    def save(typed: UnitCostTable) -> bool:
        unit_costs.save_costs(user=request.user, table=typed, version=request.POST.get("version"))
        return True

    if form.submit(request, save):
        return done(request, _("Saved."), "unit-costs")
    made_up = join(", ", [names[row.item] for row in table.rows if row.made_up])
    # A refusal for another reason must not hide a colleague's change.
    version = request.POST.get("version", "") if form.status == 400 else version_of(stored)
    return form.page(request, "least_cost/costs.html", version=version, made_up=made_up.en and made_up)


@require_POST
def reset_costs(request: Request) -> HttpResponse:
    unit_costs.reset_costs(user=request.user)
    return redirect("unit-costs")
