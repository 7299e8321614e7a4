import re
from typing import Annotated, Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from pydantic import BeforeValidator

from core.calc.findings import BadInput
from core.calc.numbers import figure
from core.calc.reading import read_or_refuse
from core.calc.schema import Ask, Name, Schema
from core.calc.text import Text, Words
from core.errors import status_of
from core.versions import version_of
from core.web.forms import Form
from core.web.requests import Request, page_of, page_with_form
from core.web.typed import typed_number
from watershed.storms import services
from watershed.storms.calc.model import METHODS, PlacementBrief, StormCase, StormModel, TargetPct, coefficients
from watershed.storms.calc.outcome import PlacementAnswer
from watershed.storms.calc.rules import judge, open_places
from watershed.storms.layout import results
from watershed.studies import services as studies
from watershed.studies import shell


class StormName(Schema):
    name: Annotated[Name, Ask(Text("Name", "명칭"))]


class TypedBrief(PlacementBrief):
    targets_pct: Annotated[
        list[TargetPct],
        BeforeValidator(lambda typed: [typed_number(part) for part in re.findall(r"[^\s,;%]+", str(typed))]),
        Ask(Text("Removal targets", "목표 제거율"), "%", Text("Such as 50, 70, 90.", "예: 50, 70, 90")),
    ]


class _Storm(shell.StudyPage):
    folder = "storms"

    def tab_urls(self) -> list[tuple[Words, str]]:
        names = {
            "storm": _("Storm runoff"),
            "storm-placement": _("Placing devices"),
            "storm-edit": _("Watershed model"),
        }
        return [(name, self.url(route)) for route, name in names.items()]


@page_with_form
def new(request: Request) -> HttpResponse:
    request.user.require(*studies.MEMBERS)
    form, start = Form(StormName), request.POST.get("start")
    if start == "example":
        return redirect(services.create_storm(user=request.user, raw=services.example()))
    if start == "file":
        return shell.from_file(request, services.create_storm, form, "storms/new.html")
    study = form.submit(request, lambda typed: services.create_empty(user=request.user, name=typed.name))
    return redirect("storm-edit", study.pk) if study else form.page(request, "storms/new.html")


@page_with_form
def edit(request: Request, study_id: int) -> HttpResponse:
    study = services.storm_for(request.user, study_id)
    form = Form(StormModel, study.content, judge(study.content)[1], constants=coefficients().constants)

    def save(values: dict[str, Any], version: str | None) -> None:
        services.save_storm(user=request.user, study_id=study_id, content=values, version=version, allow_errors=True)

    return _Storm(request, study).edit("edit", form, save, version_of(study.content))


@require_safe
def model_file(request: Request, study_id: int) -> HttpResponse:
    """As `tmdl optimize` takes it."""
    study = services.storm_for(request.user, study_id)
    return shell.json_file(study, {"watershed": study.content})


@require_safe
def storm(request: Request, study_id: int) -> HttpResponse:
    study, query = services.storm_for(request.user, study_id), request.GET
    if (model := judge(study.content)[0]) is None:
        return _Storm(request, study).page("storm")
    pollutant = next((one for one in model.pollutants if one.id == query.get("pollutant")), model.pollutants[0])
    asked = {name: query.getlist(name) for name in ("ponds", "swales")}
    devices = [("ponds", _("Ponds"), open_places(model, "pond")), ("swales", _("Swales"), open_places(model, "swale"))]
    context: dict[str, Any] = {
        "model": model,
        "pollutant": pollutant,
        "devices": [(*one, asked[one[0]]) for one in devices],
    }
    try:
        case = read_or_refuse(StormCase, {**asked, **{name: query.get(name) or None for name in ("pattern", "at")}})
        result = services.simulate(model, case)
    except BadInput as refusal:
        return _Storm(request, study).page("storm", status_of(refusal), **context, findings=refusal.findings)
    return _Storm(request, study).page(
        "storm",
        **context,
        result=result,
        findings=result.findings,
        network=results.layout_figure(model, case, result.cost),
        plots=results.storm_plots(result, pollutant),
        tables=[results.balance_table(result), results.sub_basin_table(result)],
        working=results.storm_working(result),
    )


@page_with_form
def placement(request: Request, study_id: int) -> HttpResponse:
    study = services.storm_for(request.user, study_id)
    model, page = judge(study.content)[0], page_of(request, study.runs.defer("result"), 10)
    last = {**PlacementBrief().model_dump(), **(page[0].inputs if page else {})}
    form = Form(TypedBrief, {**last, "targets_pct": ", ".join(map(figure, last["targets_pct"]))})
    if model:
        form.options = {
            "pollutant": [(p.id, p.id) for p in model.pollutants],
            "pattern": [(p, p) for p in model.patterns],
        }
        if form.values["pollutant"] is None:
            form.values = {**form.values, "pollutant": model.pollutants[0].id}
    if run := form.submit(
        request, lambda brief: services.start_placement(user=request.user, study_id=study_id, brief=brief)
    ):
        return redirect("storm-run", study_id, run.pk)
    rows = [(run, METHODS[run.inputs["method"]], studies.job_of(run)) for run in page]
    return _Storm(request, study, "storm-placement").page(
        "placement", form.status, model=model, form=form, page=page, rows=rows
    )


@require_safe
def placement_run(request: Request, study_id: int, run_id: int) -> HttpResponse:
    study = services.storm_for(request.user, study_id)
    run, job, outcome = services.placement_of(request.user, study, run_id)
    if outcome is None:
        return _Storm(request, study, "storm-placement").page("run", run=run, job=job)
    model, changed = StormModel.model_validate(run.inputs["watershed"]), services.changes_since(run, study)

    def link(answer: PlacementAnswer, pattern: str | None) -> str:
        worst = min(answer.removal_pct_by_pattern, key=answer.removal_pct_by_pattern.__getitem__)
        shown = {"pattern": pattern or worst, "pollutant": outcome.pollutant}
        query = urlencode({**shown, "ponds": answer.layout.ponds, "swales": answer.layout.swales}, doseq=True)
        return "" if changed else f"{reverse('storm', args=[study_id])}?{query}"

    return _Storm(request, study, "storm-placement").page(
        "run",
        run=run,
        job=job,
        model=model,
        findings=[*changed, *outcome.findings],
        summary=[*results.placement_summary(outcome), results.cost_curve(outcome)],
        cases=[
            (
                results.case_name(case),
                results.case_table(case),
                [(results.answer_figure(model, answer), link(answer, case.pattern)) for answer in case.answers],
            )
            for case in sorted(outcome.cases, key=lambda case: case.pattern is not None)
        ],
    )
