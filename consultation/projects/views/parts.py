"""The pages on which a plan's land, sewage, facilities and sediment are typed."""

from collections.abc import Callable, Sequence
from math import fsum
from typing import Annotated, Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.calc.paths import item_name, place_of
from consultation.calc.plan import SEDIMENT, STAGES, Plan, StageName
from consultation.projects.layout import workings
from consultation.projects.services import draft, editing
from consultation.projects.views import choices
from consultation.projects.views.editor import Editor, PartForm
from core.calc.findings import is_within
from core.calc.reading import read
from core.calc.schema import Ask, Schema, fields_of, kinds_of, storable
from core.calc.text import Text, join
from core.layout.blocks import Block
from core.layout.words import named, titled
from core.layout.working import steps_table
from core.web.columns import leaves_of
from core.web.forms import Form
from core.web.requests import Request, page_with_form
from core.web.typed import only_defaults
from facilities.calc.facility import Facility
from facilities.calc.registry import TYPE_KEYS, facility_type
from facilities.calc.sediment import Sediment
from facilities.forms import facility_form, starting_values
from facilities.layout import facility_blocks, sheet_blocks
from loads.calc.land import LandRow
from loads.calc.passage import source_constants
from loads.calc.sources import SEWAGE_KINDS, SOURCE_KINDS, SOURCE_MODELS, SPECIES, Source
from loads.calc.treatments import Installation, SharedTreatment


class _Land(Schema):
    land: Annotated[list[LandRow], Ask(Text("Land", "토지"))]


class _Sources(Schema):
    sources: Annotated[list[Source], Ask(Text("Sewage", "생활계"))]


class _BothLands(Schema):
    before: Annotated[_Land, Ask(Text("Before: the parcel schedule", "사업 전: 편입토지조서"))]
    after: Annotated[_Land, Ask(Text("After: the land-use plan", "사업 후: 토지이용계획"))]
    parcels: Annotated[list[LandRow], fields_of(Plan)["parcels"].ask] = []


class _BothSources(Schema):
    before: Annotated[_Sources, Ask(STAGES["before"])]
    after: Annotated[_Sources, Ask(STAGES["after"])]


_SOURCE_MODELS = kinds_of(SOURCE_MODELS)
_CADASTRAL = ("location", "lot", "registered_area_m2", "pnu")
_OWN_SCHEDULE = Text("A parcel schedule that covers only part of the site", "일부 필지만 싣는 편입토지조서(증설 등)")
_TREATMENT = Text("Treatment", "처리시설")
_SELDOM = Text("Own rate, toilets, common area, other basin", "별도 원단위, 변기 수, 공용면적, 다른 단위유역")
_FOR_THE_REPORT = Text(
    "For the report: process, capacity, legal standard", "검토서 기재 사항: 처리공법, 시설용량, 법정 방류기준"
)
_SEWER_LOSSES = Text("Losses of the sewer", "관거 누수·월류·배제")
_RARE = ("toilets", "people_per_toilet", "floor_common_area_m2", "floor_exclusive_area_m2", "rate_l_day", "rate_source")
_LOSSES = ("leak", "overflow", "bypass")


def _grids(editor: Editor, part: str, form: Form[Any], **more: Any) -> PartForm:
    """One for each stage."""
    project = editor.project

    def stored() -> dict[str, Any]:
        return {stage: editor.plan[stage].get(part, []) for stage in STAGES}

    if editor.request.method != "POST":
        form.values = {stage: {part: rows} for stage, rows in stored().items()}

    def save(values: dict[str, Any], version: str | None) -> None:
        rows: dict[str, Any] = {stage: values[stage][part] for stage in STAGES}
        editing.save_rows(user=editor.request.user, project_id=project.pk, part=part, rows=rows, version=version)

    return PartForm(
        editor=editor,
        form=form,
        stored=stored,
        save=save,
        path_in_form=lambda path: path if place_of(path).part == part else None,
        **more,
    )


@page_with_form
def land(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "land")
    left_out = [*(f"after.land[].{name}" for name in (*_CADASTRAL, "split_m2")), "before.land[].use", "parcels[].use"]
    parts = [storable(name).strip()[:50] for name in request.GET.getlist("part")]
    form = Form(
        _BothLands,
        {**{stage: {"land": editor.plan[stage]["land"]} for stage in STAGES}, "parcels": editor.plan.get("parcels")},
        suggestions=choices.SUGGESTIONS,
        leave_out=left_out,
        folds={_OWN_SCHEDULE: ["parcels"]},
        names={"split_m2": list(filter(None, parts))[:8]},
    )

    def stored() -> dict[str, Any]:
        parcels = {"parcels": editor.plan["parcels"]} if "parcels" in editor.plan else {}
        return {stage: editor.plan[stage]["land"] for stage in STAGES} | parcels

    def save(values: dict[str, Any], version: str | None) -> None:
        rows = {"parcels": values.get("parcels", [])} | {str(stage): values[stage]["land"] for stage in STAGES}
        editing.save_land(user=request.user, project_id=project_id, rows=rows, version=version)

    return PartForm(
        editor=editor,
        form=form,
        stored=stored,
        save=save,
        path_in_form=lambda path: path if place_of(path).part == "land" or is_within(path, "parcels") else None,
        lists=choices.land_lists(),
        then=editor.url("sewage"),
    ).respond("projects/land.html", parts=parts)


@page_with_form
def sewage(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "sewage")
    plants = choices.plant_presets(editor.project)
    presets = {f"{stage}.sources[].treatment.plant.name": plants for stage in STAGES}
    constants = source_constants(choices.rulebook_of(editor.project))
    form = Form(_BothSources, suggestions=choices.SUGGESTIONS, presets=presets, constants=constants)
    part = _grids(editor, "sources", form, lists=choices.sewage_lists(editor.project), then=editor.url("sewage"))
    # The columns of all six kinds would be too many, so a further kind's come once it is used or asked for.
    kinds = [*SEWAGE_KINDS, *request.GET.getlist("kind")]
    kinds += [row.get("kind") for stage in form.values.values() for row in stage["sources"]]
    idle = [
        key for key, leaf in leaves_of(SOURCE_MODELS).items() if leaf.only and not any(k in kinds for k in leaf.only)
    ]
    own = [key for key in leaves_of(SOURCE_MODELS) if key.startswith("treatment.")]
    seldom = [f"treatment.{name}" for name in (*fields_of(Installation), "plant.capacity_m3d", "plant.bypass")]
    shared = {stage: choices.treatment_options(editor.plan, stage) for stage in STAGES}
    form.options = {f"{stage}.sources[].treatment": options for stage, options in shared.items()}
    # A stage that has shared treatments picks from them, in one column.
    form.leave_out = [
        f"{stage}.sources[].{key}" for stage in STAGES for key in (*idle, *(own if shared[stage] else seldom))
    ]
    more = {kind: name for kind, name in SOURCE_KINDS.items() if kind not in kinds}
    return part.respond("projects/sewage_grid.html", heading=workings.SEWAGE, back=editor.url("sewage"), more=more)


def _listed(editor: Editor, part: str) -> list[dict[str, Any]]:
    """By stage, the later first: each row with its name, its result and its findings."""
    stages = []
    for stage in reversed(STAGES):
        worked = editor.review.worked.get(stage)
        results = {result.id: result for result in getattr(worked, part, ())}
        severities: dict[int | None, list[str]] = {}
        for finding in editor.review.findings:
            if (place := place_of(finding.path))[:2] == (stage, part):
                severities.setdefault(place.position, []).append(finding.severity)
        rows = [
            {
                "pk": row.pk,
                "name": item_name(part, position, row.values),
                "fields": row.values,
                "result": results.get(row.values.get("id")),
                "errors": severities.get(position, []).count("error"),
                "warnings": severities.get(position, []).count("warning"),
            }
            for position, row in enumerate(draft.PARTS[part].objects.filter(project=editor.project, stage=stage))
        ]
        stages.append({"key": stage, "name": STAGES[stage], "rows": rows})
    return stages


@require_safe
def sources(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "sewage")
    stages = _listed(editor, "sources")
    for stage, shared in zip(stages, _listed(editor, "treatments"), strict=True):
        names = dict(choices.treatment_options(editor.plan, stage["key"]))
        for row in stage["rows"]:
            row["treatment"] = choices.treatment_name(row["fields"].get("treatment"), names)
        for row in shared["rows"]:
            served = [
                source for source in stage["rows"] if source["fields"].get("treatment") == row["fields"].get("id")
            ]
            flow_m3d = fsum(source["result"].flow_m3d for source in served if source["result"])
            row |= {
                "name": names.get(str(row["fields"].get("id")), row["name"]),
                "served": len(served),
                "flow_m3d": flow_m3d,
            }
        stage["treatments"] = shared["rows"]
    return editor.page("projects/sewage.html", stages=stages, kinds=SOURCE_KINDS, species=SPECIES)


@require_safe
def facilities(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "facilities")
    names = {key: rules.label for key, rules in choices.rulebook_of(editor.project).facilities.items()}
    return editor.page("projects/facilities.html", stages=_listed(editor, "facilities"), types=names)


class _Item:
    """A treatment, a source or a facility: a stored row, or one that its first save will make."""

    def __init__(self, editor: Editor, part: str, row_id: int | None) -> None:
        request = editor.request
        self.editor, self.part, self.row_id = editor, part, row_id
        self.rows = draft.PARTS[part].objects.filter(project=editor.project)
        self.row = self.rows.filter(pk=row_id).first() if row_id else None
        if row_id and self.row is None and request.method != "POST":
            raise Http404
        self.asked = request.POST if request.method == "POST" else request.GET
        stage = self.row.stage if self.row else self.asked.get("stage", "after")
        if stage not in STAGES:
            raise Http404
        self.stage: StageName = stage

    def chosen(self, field: str, known: Sequence[str]) -> str | None:
        """Its kind or type, on which the form depends."""
        value = self.asked.get(field) or (self.row and self.row.values.get(field))
        return next((name for name in known if name == value), None)

    def new_id(self, prefix: str) -> str:
        taken = {row.values.get("id") for row in self.rows}
        return next(name for number in range(1, len(taken) + 2) if (name := f"{prefix}{number}") not in taken)

    def result(self) -> Any:
        results = getattr(self.editor.review.worked.get(self.stage), self.part, ())
        return next((result for result in results if self.row and result.id == self.row.values.get("id")), None)

    def save(self, values: dict[str, Any], version: str | None) -> str:
        self.row_id = editing.save_row(
            user=self.editor.request.user,
            project_id=self.editor.project.pk,
            part=self.part,
            stage=self.stage,
            row_id=self.row_id,
            values=values,
            version=version,
        )
        self.row = self.rows.get(pk=self.row_id)
        return self.editor.url(self.part + "-item", self.row_id)

    def respond(self, form: Form[Any], heading: Text, working: Callable[[Any], Sequence[Block]], **more: Any) -> Any:
        own_path: list[str] = []

        def path_in_form(path: str) -> str | None:
            if not own_path and self.row:
                position = self.rows.filter(stage=self.stage, position__lt=self.row.position).count()
                own_path.append(f"{self.stage}.{self.part}[{position}]")
            return place_of(path).rest if own_path and is_within(path, own_path[0]) else None

        back = self.editor.url(self.editor.section)
        part = PartForm(
            editor=self.editor,
            form=form,
            stored=lambda: self.row and self.row.values,
            save=self.save,
            path_in_form=path_in_form,
            working=lambda: working(result) if (result := self.result()) else (),
            then=back,
            **more,
        )
        return part.respond(heading=join(" · ", [STAGES[self.stage], heading]), stage=self.stage, back=back)


@page_with_form
def source(request: Request, project_id: int, row_id: int | None = None) -> HttpResponse:
    editor = Editor(request, project_id, "sewage")
    item, project = _Item(editor, "sources", row_id), editor.project
    if (kind := item.chosen("kind", list(_SOURCE_MODELS))) is None:  # only the grid can mend that
        return redirect(editor.url("sewage-grid"))
    shared = choices.treatment_options(editor.plan, item.stage, sewage=kind in SEWAGE_KINDS)
    new = {"id": item.new_id("S"), "kind": kind, **({"treatment": shared[0][0]} if shared else {})}
    form = Form(
        _SOURCE_MODELS[kind],
        values=item.row.values if item.row else new,
        fixed=["kind"],
        options={"treatment": shared},
        folds={
            _SELDOM: [*_RARE, "basin"] if kind == "business" else [],
            _FOR_THE_REPORT: [f"treatment.{name}" for name in fields_of(Installation)],
            _SEWER_LOSSES: [f"treatment.plant.{name}" for name in _LOSSES],
        },
        suggestions=choices.SUGGESTIONS,
        presets={
            "treatment.plant": choices.plant_presets(project),
            "treatment.effluent_mg_l": choices.effluent_presets(project) if kind in SEWAGE_KINDS else (),
        },
        constants=source_constants(choices.rulebook_of(project)),
    )

    def working(result: Any) -> list[Block]:
        return [steps_table(titled(named(result.id, result.name), Text("working", "산정 과정")), result.steps)]

    response: HttpResponse = item.respond(form, SOURCE_KINDS[kind], working, lists=choices.sewage_lists(project))
    return response


@page_with_form
def treatment(request: Request, project_id: int, row_id: int | None = None) -> HttpResponse:
    editor = Editor(request, project_id, "sewage")
    item, project = _Item(editor, "treatments", row_id), editor.project
    values = item.row.values if item.row else {"id": item.new_id("T")}
    form = Form(
        SharedTreatment,
        values=values,
        fixed=["id"] if values.get("id") else [],
        suggestions=choices.SUGGESTIONS,
        presets={
            "plant": choices.plant_presets(project, "plant"),
            "effluent_mg_l": choices.effluent_presets(project, "effluent_mg_l"),
            "standard_mg_l": choices.effluent_presets(project, "standard_mg_l"),
        },
        folds={_SEWER_LOSSES: [f"plant.{name}" for name in _LOSSES]},
        constants=source_constants(choices.rulebook_of(project)),
    )
    about = Text("Enter it once. Each room or building then picks it.", "한 번만 입력하면 각 실·건물에서 골라 씁니다.")
    response: HttpResponse = item.respond(form, _TREATMENT, tuple, lists=choices.sewage_lists(project), about=about)
    return response


@page_with_form
def facility(request: Request, project_id: int, row_id: int | None = None) -> HttpResponse:
    editor = Editor(request, project_id, "facilities")
    item, rulebook = _Item(editor, "facilities", row_id), choices.rulebook_of(editor.project)
    key = item.chosen("type", TYPE_KEYS)
    if key is None and item.row is None:
        return redirect(editor.url("facilities"))
    values = item.row.values if item.row else {"id": item.new_id("F"), "type": key}
    if key and not item.row and "sample" in request.GET:
        values = {**values, **starting_values(key, rulebook)}
    form = facility_form(Facility, key, rulebook, values)
    form.leave_out = [*form.leave_out, *(f"catchment[].{name}" for name in (*_CADASTRAL, "use"))]
    form.suggestions = choices.SUGGESTIONS
    others = item.rows.filter(stage=item.stage).exclude(pk=row_id or 0)
    lists = {**choices.land_lists(), "list-facilities": [(str(row.values.get("id", "")), "") for row in others]}

    def working(result: Any) -> list[Block]:
        return facility_blocks(result, read(Facility, item.row and item.row.values).value.design)

    rules = rulebook.facilities.get(key or "")
    heading = rules.label if rules else fields_of(Facility)["type"].ask.label
    about, tool = key and facility_type(key).purpose, None
    if key == "rainwater_harvesting" and row_id:
        tool = (_("Work out the share used from a rain record"), editor.url("tank-use", row_id))
    response: HttpResponse = item.respond(form, heading, working, lists=lists, about=about, tool=tool)
    return response


@require_POST
def delete_item(request: Request, project_id: int, part: str, row_id: int) -> HttpResponse:
    editing.delete_row(user=request.user, project_id=project_id, part=part, row_id=row_id)
    return redirect("edit-facilities" if part == "facilities" else "edit-sewage", project_id)


@page_with_form
def sediment(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "sediment")
    project = editor.project

    def save(values: dict[str, Any], version: str | None) -> None:
        kept = None if only_defaults(Sediment, values) or "remove" in request.POST else values
        editing.save_sediment(user=request.user, project_id=project_id, values=kept, version=version)

    constants = choices.rulebook_of(project).sections["sediment"].constants
    return PartForm(
        editor=editor,
        form=Form(Sediment, project.sediment or {}, constants=constants),
        stored=lambda: project.sediment,
        save=save,
        path_in_form=lambda path: path.removeprefix("sediment").lstrip(".") if is_within(path, "sediment") else None,
        working=lambda: sheet_blocks(SEDIMENT, result) if (result := editor.review.sediment) else (),
        then=editor.url("results"),
    ).respond("projects/sediment.html")
