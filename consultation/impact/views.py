"""The review page's panel on the river. It is fetched after the page, which so stays quick."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from consultation.impact.services import CaseName, Impact, ImpactQuery, impact_of, models_for
from consultation.projects.services.access import project_for, revision_of
from core.calc.findings import BadInput, errors_in
from core.calc.text import Text, Words
from core.web.forms import Form
from core.web.requests import Request
from watershed.river.calc.added import Loaded
from watershed.river.layout import loads

_CASES: dict[CaseName, Text] = {
    "project": Text("This project", "이 사업"),
    "allocated": Text("All allocated", "할당된 전체 사업"),
    "together": Text("All allocated, with this revision", "할당된 전체 사업(이 차수 반영)"),
}
_ROOM = Text("The most that could be added on top of: {case}", "{case}에 더 추가할 수 있는 최대 부하")


def _laid_out(impact: Impact) -> dict[str, Any]:
    cases: dict[Words, Loaded] = {}
    for name, loaded in impact.cases.items():
        # Once this revision is allocated, the last two are the same.
        if name != "together" or loaded.effects != impact.cases["allocated"].effects:
            cases[_CASES[name]] = loaded
    room = loads.rooms_table(_ROOM.format(case=list(cases)[-1]), impact.rooms)
    return {
        "chosen": impact.study_id,
        "model": impact.model,
        "findings": impact.findings,
        "tables": [loads.effects_table(cases), *room],
        "working": loads.deliveries_table(cases),
    }


@require_safe
@vary_on_headers("HX-Request")
def panel(request: Request, project_id: int) -> HttpResponse:
    project, asked = project_for(request.user, project_id), Form(ImpactQuery).query(request)
    revision = revision_of(project, asked.revision)
    choices = models_for(request.user, revision) if revision.calculated else []
    study_id = asked.study or (choices[0][0] if choices else None)
    context = {"project": project, "revision": revision, "choices": choices, "chosen": study_id}
    try:
        context |= _laid_out(impact_of(user=request.user, project=project, revision=revision, study_id=study_id))
    except BadInput as refusal:
        # Having no model is no fault of the case.
        findings = errors_in(refusal.findings)[:10]
        context["findings"] = findings if choices else [replace(finding, severity="note") for finding in findings]
    return render(request, "impact/panel.html" if request.htmx else "impact/page.html", context)
