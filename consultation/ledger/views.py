"""The basin dashboard, the ledger and conversions."""

from itertools import groupby
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.ledger.layout.use import use_blocks
from consultation.ledger.models import LedgerEntry, PlanningStage
from consultation.ledger.services import budgets, listing
from consultation.ledger.services.balances import ledger_municipalities, use_by_year, visible_budgets
from core.models import Role, User
from core.web.forms import Form
from core.web.requests import Request, done, page_of, page_with_form
from core.web.typed import typed_values
from loads.lookups import name_options
from loads.models import UnitBasin


def _options(user: User) -> dict[str, Any]:
    def present(field: str) -> list[tuple[str, str]]:
        return [(name, name) for name in visible_budgets(user).order_by(field).values_list(field, flat=True).distinct()]

    return {
        "municipality": present("municipality__name"),
        "basin": present("basin__name"),
        "stage": [(str(stage.number), str(stage)) for stage in PlanningStage.objects.all()],
        "kind": [(value, str(label)) for value, label in LedgerEntry.Kind.choices],
    }


@require_safe
def dashboard(request: Request) -> HttpResponse:
    filters = Form(listing.BudgetFilter, options=_options(request.user))
    standings = listing.standings(request.user, filters.query(request))
    official = request.user.role in (Role.REVIEWER, Role.AGENCY)

    def place(standing: listing.Standing) -> tuple[Any, ...]:
        budget = standing.balance.budget
        return budget.municipality, budget.basin, budget.stage

    page = page_of(request, [(where, list(group)) for where, group in groupby(standings, place)], 6)
    use = use_by_year(standing.balance for _where, group in page for standing in group) if official else {}
    basins = [
        {
            "municipality": municipality,
            "basin": basin,
            "stage": stage,
            "standings": group,
            "made_up": any(standing.balance.budget.made_up for standing in group),
            "in_use": any(standing.balance.allocated for standing in group),
            "use": [use_blocks(s.balance.budget.key, use[s.balance.budget.pk]) for s in group if official],
        }
        for (municipality, basin, stage), group in page
    ]
    context = {"filters": filters, "basins": basins, "page": page, "official": official}
    return render(request, "ledger/dashboard.html", context)


def _budget_form(request: Request, model: type[budgets.BudgetName]) -> Form[Any]:
    """The link that leads here may name the budget."""
    request.user.require(Role.REVIEWER)
    own = [(kept.name, kept.name) for kept in ledger_municipalities(request.user)]
    options = {**_options(request.user), "municipality": own, "basin": name_options(UnitBasin)}
    only = {"municipality": own[0][0]} if len(own) == 1 else {}
    return Form(model, {**only, **typed_values(model, request.GET)}, options=options)


@page_with_form
def set_budget(request: Request) -> HttpResponse:
    form = _budget_form(request, budgets.BudgetTotal)
    if form.submit(request, lambda change: budgets.set_total(user=request.user, change=change)):
        return done(request, _("Saved."), "budgets")
    intro = _("Enter the whole budget, not the change. The ledger books an opening balance, or the difference.")
    return form.page(request, title=_("Set a budget"), intro=intro, button=_("Save"), cancel=reverse("budgets"))


@require_safe
def ledger(request: Request) -> HttpResponse:
    filters = Form(listing.EntryFilter, options=_options(request.user))
    found = listing.entries_for(request.user, filters.query(request))
    page = page_of(request, found, among=listing.entries_for(request.user, listing.EntryFilter()))
    return render(request, "ledger/ledger.html", {"filters": filters, "page": page})


def _conversions_page(request: Request, status: int = 200, **context: Any) -> HttpResponse:
    page = page_of(request, listing.conversions_for(request.user))
    return render(request, "ledger/conversions.html", {"page": page, **context}, status=status)


@require_safe
def conversions(request: Request) -> HttpResponse:
    return _conversions_page(request)


@page_with_form
def request_conversion(request: Request) -> HttpResponse:
    form = _budget_form(request, budgets.ConversionRequest)
    if form.submit(request, lambda typed: budgets.request_conversion(user=request.user, request=typed)):
        return redirect("conversions")
    return form.page(
        request,
        title=_("Ask for a conversion"),
        intro=_("Name the budget to take from. Nothing is booked until the agency approves (directive, art. 30 ⑤)."),
        button=_("Send to the agency"),
        cancel=reverse("conversions"),
    )


@require_POST
def decide_conversion(request: Request, conversion_id: int, approve: bool) -> HttpResponse:
    budgets.conversion_for(request.user, conversion_id)
    form = Form(budgets.ConversionAnswer)

    def decide(answer: budgets.ConversionAnswer) -> object:
        return budgets.decide_conversion(user=request.user, conversion_id=conversion_id, approve=approve, answer=answer)

    if form.submit(request, decide):
        return redirect("conversions")
    return _conversions_page(request, form.status, answer=form, answered=conversion_id)
