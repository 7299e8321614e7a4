from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from consultation.calc.result import Assessment
from consultation.projects.views.editor import Editor
from consultation.review.views.case import Case
from consultation.seasons import services
from consultation.seasons.layout import TITLE, seasonal_parts
from consultation.seasons.services import SeasonChoice
from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from core.calc.text import Text, Words
from core.layout.figures import as_blocks
from core.web.forms import Form
from core.web.requests import Request
from core.web.typed import typed_values
from watershed.rainfall.kind import COEFFICIENT, RAIN
from watershed.rainfall.services.records import options_of

_PUBLISHED: tuple[str, Words] = ("", Text("(published values)", "(문헌값)"))


def _panel(request: Request, assessment: Assessment | None, workbook: str) -> dict[str, Any]:
    kinds = {"rain": RAIN, "coefficients": COEFFICIENT}
    options = {name: [_PUBLISHED, *options_of(request.user, kind.name)] for name, kind in kinds.items()}
    form = Form(SeasonChoice, options=options)
    choice, context = form.query(request), {"title": TITLE, "form": form, "assessed": assessment is not None}
    if assessment is None or form.findings:
        return context
    try:
        result = services.seasons_of(request.user, assessment, choice)
    except BadInput as refusal:
        form.refuse(refusal)
        return context
    shown = {"content": as_blocks(seasonal_parts(result)), "findings": result.findings}
    return {**context, **shown, "workbook": f"{workbook}?{request.GET.urlencode()}"}


@require_safe
def of_draft(request: Request, project_id: int) -> HttpResponse:
    """The results page loads this into itself."""
    editor = Editor(request, project_id, "results")
    panel = _panel(request, editor.review.assessment, reverse("draft-seasons-workbook", args=[project_id]))
    return render(request, "seasons/panel.html", panel) if request.htmx else editor.page("seasons/draft.html", **panel)


@require_safe
def of_case(request: Request, project_id: int) -> HttpResponse:
    case = Case(request, project_id, "case-seasons")
    workbook = reverse("case-seasons-workbook", args=[project_id, case.revision.number])
    panel = _panel(request, case.revision.assessment if case.revision.calculated else None, workbook)
    return case.page("seasons/case.html", **panel)


def _choice(request: Request) -> SeasonChoice:
    return read_or_refuse(SeasonChoice, typed_values(SeasonChoice, request.GET))


@require_safe
def draft_workbook(request: Request, project_id: int) -> HttpResponse:
    return services.workbook(request.user, services.draft_assessment(request.user, project_id), _choice(request))


@require_safe
def case_workbook(request: Request, project_id: int, number: int) -> HttpResponse:
    assessment = services.revision_assessment(request.user, project_id, number)
    return services.workbook(request.user, assessment, _choice(request))
