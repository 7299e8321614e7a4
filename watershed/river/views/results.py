"""What a model gives: profiles, the two kinetics, fit, and added loads."""

from dataclasses import replace

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from core.calc.findings import Finding
from core.calc.text import Text, Words
from core.layout.blocks import Block
from core.layout.words import titled
from core.web.forms import Form
from core.web.requests import Request, page_of, page_with_form
from watershed.river.calc.added import Loaded, RiverAddedLoads, rooms, with_loads
from watershed.river.calc.fit import fits
from watershed.river.calc.model import KINETICS, MEASURED
from watershed.river.calc.solve import Solution, solve
from watershed.river.layout import diagram, loads, profiles, results
from watershed.river.services import files, rivers
from watershed.river.views.frame import River
from watershed.studies import shell

_ROOM = Text("The most load that still meets the targets", "목표수질을 지키는 최대 추가 부하")
_ROOM_LEFT = Text("The most that could be added on top", "여기에 더 추가할 수 있는 최대 부하")


@require_safe
def overview(request: Request, study_id: int) -> HttpResponse:
    river = River(request, study_id)
    if (solution := river.solution) is None:
        return river.page("base")
    branch = river.branch_of(river.model)
    names = [*profiles.MAIN, "flow_m3s", *(MEASURED if request.GET.get("all") else ())]
    plotted = results.present(solution, dict.fromkeys(names))
    page = page_of(request, range(1, len(solution.along(branch, "do")) + 1), 100)
    return river.page(
        "overview",
        branch=branch,
        summary=[results.model_facts(solution), *results.targets_table({"": solution})],
        diagram=diagram.network_diagram(river.model, list(solution.network.spans)),
        plots=profiles.profiles({profiles.SIMULATED: solution}, branch, plotted, river.observations),
        elements=results.elements_table(solution, branch, page),
        page=page,
    )


@require_safe
def working(request: Request, study_id: int) -> HttpResponse:
    river = River(request, study_id)
    return river.page("working", working=results.working(river.solution.network) if river.solution else [])


@require_safe
def compare(request: Request, study_id: int) -> HttpResponse:
    river = River(request, study_id)
    if river.solution is None:
        return river.page("base")
    solutions: dict[Words, Solution] = {}
    others: list[Finding] = []
    for name, label in KINETICS.items():
        own = name == river.model.kinetics
        solution, found = (
            (river.solution, []) if own else rivers.attempt(river.model.model_copy(update={"kinetics": name}))
        )
        others += [replace(f, message=titled(label, f.message)) for f in found if f.severity != "note"][:10]
        if solution:
            solutions[label] = solution
    branch, seen = river.branch_of(river.model), river.observations
    sides = {label: fits(solution, seen) for label, solution in solutions.items()}
    return river.page(
        "compare",
        branch=branch,
        others=others,
        targets=results.targets_table(solutions),
        plots=profiles.profiles(solutions, branch, results.present(river.solution, profiles.MAIN), seen),
        summary=profiles.fit_summary(seen[0].data_set, sides) if seen else None,
        stations=profiles.fit_by_station(sides),
        scatter=profiles.one_to_one(sides),
    )


@page_with_form
def added_loads(request: Request, study_id: int) -> HttpResponse:
    river = River(request, study_id)
    targets, solution = river.model.targets, river.solution
    form = Form(RiverAddedLoads, {"loads": [{"basin": target.basin} for target in targets]})
    if solution is None or not targets:
        return river.page("loads")
    findings: list[Finding] = []

    def tried(asked: RiverAddedLoads) -> list[Block]:
        discharged = asked.by_basin(targets)
        loaded = with_loads(solution, discharged)
        findings.extend(finding for finding in loaded.findings if finding not in solution.findings)
        cases: dict[Words, Loaded] = {Text("As entered", "입력한 부하"): loaded}
        left = loads.rooms_table(_ROOM_LEFT, rooms(solution.network, discharged))
        return [loads.effects_table(cases), *loads.deliveries_table(cases), *left]

    effect = form.submit(request, tried)
    room = loads.rooms_table(_ROOM, rooms(solution.network, {}))
    return river.page("loads", form.status, form=form, effect=effect, findings=findings, room=room)


@require_safe
def model_file(request: Request, study_id: int) -> HttpResponse:
    study = rivers.river_for(request.user, study_id)
    return shell.json_file(study, rivers.model_of(study).as_json())


@require_safe
def result_file(request: Request, study_id: int) -> HttpResponse:
    return files.result_file(solve(rivers.model_of(rivers.river_for(request.user, study_id))))
