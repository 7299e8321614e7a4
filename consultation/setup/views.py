"""The administrator's first page, and a municipality's own settings."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from consultation.setup.services import periods, practice
from consultation.setup.services.checklist import set_up_steps
from core.accounts.register_routes import saved
from core.web.forms import Form
from core.web.requests import Request, page_with_form


@require_safe
def administration(request: Request) -> HttpResponse:
    steps = set_up_steps(request.user)
    following = next((step for step in steps if step.needed and not step.done), None)
    return render(request, "setup/set_up.html", {"steps": steps, "following": following})


@page_with_form
def review_periods(request: Request, municipality_id: int) -> HttpResponse:
    municipality = periods.own_municipality(request.user, municipality_id)
    form = Form(periods.ReviewPeriods, {"counts_working_days": municipality.counts_working_days})
    if form.submit(
        request, lambda p: periods.set_periods(user=request.user, municipality_id=municipality_id, periods=p)
    ):
        return saved(request, "plant-list")
    return form.page(
        request,
        title=_("Review periods of %(name)s") % {"name": municipality.name},
        intro=_(
            "The directive gives the municipality 10 days and the agency 15, without saying which kind. "
            "A change also moves the due dates of the cases under review."
        ),
        button=_("Save"),
        cancel=reverse("plant-list"),
    )


@page_with_form
def office_practice(request: Request, municipality_id: int) -> HttpResponse:
    municipality = periods.own_municipality(request.user, municipality_id)
    form = Form(practice.Practice, practice.practice_of(municipality))
    if form.submit(
        request, lambda p: practice.set_practice(user=request.user, municipality_id=municipality_id, practice=p)
    ):
        return saved(request, "plant-list")
    return form.page(
        request,
        title=_("Rounding and threshold of %(name)s") % {"name": municipality.name},
        intro=_("A new plan for this municipality starts with these. Plans that exist keep their own."),
        button=_("Save"),
        cancel=reverse("plant-list"),
    )
