"""The pages on which schedules are imported into a draft, and an import is undone."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from consultation.calc.plan import STAGES
from consultation.imports.services import changes
from consultation.imports.services.blanks import blank_schedule
from consultation.imports.services.changes import Snapshot, Staged
from consultation.imports.services.schedules import BuildingImport, ScheduleImport, stage_buildings, stage_parcels
from consultation.imports.views import previews
from consultation.projects.services.access import own_project
from consultation.projects.views import choices
from consultation.projects.views.editor import Editor
from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from core.calc.schema import Schema
from core.calc.text import join
from core.errors import status_of
from core.web.forms import Form
from core.web.importing import Preview, Upload, import_page
from core.web.language import language
from core.web.requests import Request, done, page_with_form
from core.web.typed import typed_values

S = TypeVar("S", bound=Schema)
T = TypeVar("T", bound=Staged)


def asked_stage(request: Request, usual: str) -> dict[str, str]:
    return {"stage": asked if (asked := request.GET.get("stage", "")) in STAGES else usual}


def draft_import_page(
    editor: Editor,
    form: Form[S],
    stage: Callable[[Snapshot, Upload, S], T],
    preview: Callable[[T, Upload, S], Preview],
    then: str,
    **context: Any,
) -> HttpResponse:
    request = editor.request

    def staged_from(upload: Upload) -> tuple[T, Upload, S]:
        how = read_or_refuse(form.model, typed_values(form.model, request.POST))
        return stage(Snapshot(request.user, editor.project.pk), upload, how), upload, how

    def commit(upload: Upload) -> str:
        staged = staged_from(upload)[0]
        changes.carry_out(user=request.user, staged=staged, version=request.POST.get("version"))
        messages.success(request, staged.summary(language()))
        return then

    frame = {"editor": editor, "project": editor.project, "form": form, "cancel": then}
    return import_page(request, lambda up: preview(*staged_from(up)), commit, "imports/page.html", **frame, **context)


def _blank(editor: Editor, kind: str) -> list[tuple[str, str]]:
    return [(_("Download a blank template"), editor.url(f"{kind}-template"))]


@page_with_form
def import_parcels(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "land")
    return draft_import_page(
        editor,
        Form(ScheduleImport, asked_stage(request, "before")),
        stage_parcels,
        lambda staged, upload, how: previews.parcel_preview(staged, upload, how.stage),
        editor.url("land"),
        title=_("Import a parcel schedule"),
        intro=_(
            "XLSX, XLS or CSV, as it is: only a category and an area are needed. "
            "Owners' names and other columns that are not mapped are never stored."
        ),
        downloads=_blank(editor, "parcels"),
    )


@page_with_form
def import_buildings(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "sewage")
    presets = choices.effluent_presets(editor.project, "effluent_mg_l")
    plants = [
        (plant.name, join(" · ", [plant.name, plant.basin.name, _("Made-up figures") if plant.made_up else ""]))
        for plant in editor.project.municipality.plants.select_related("basin")
    ]
    shared = dict(option for stage in STAGES for option in choices.treatment_options(editor.plan, stage))
    form = Form(
        BuildingImport,
        asked_stage(request, "after"),
        options={"plant": plants, "treatment_id": list(shared.items())},
        leave_out=[] if shared else ["treatment_id"],
        presets={"effluent_mg_l": presets},
    )
    return draft_import_page(
        editor,
        form,
        stage_buildings,
        lambda staged, upload, _how: previews.building_preview(staged, upload),
        editor.url("sewage"),
        title=_("Import a building schedule"),
        intro=_(
            "Each row with a use and its area, dwellings or people becomes a source. "
            "What you choose here holds for all of them, and can be changed in each afterwards."
        ),
        downloads=_blank(editor, "buildings"),
    )


@require_safe
def blank(request: Request, project_id: int, kind: str) -> HttpResponse:
    return blank_schedule(own_project(request.user, project_id), kind)


@page_with_form
def undo(request: Request, project_id: int) -> HttpResponse:
    editor, refusal = Editor(request, project_id, ""), None
    undoing = changes.undoing_of(editor.project)
    back = editor.url("land")
    if undoing and (undoing.earlier.map is not None or "sources" in undoing.earlier.rows):
        back = editor.url("sewage" if undoing.earlier.map is None else "map")
    if request.method == "POST":
        try:
            changes.undo_import(user=request.user, project_id=project_id, version=request.POST.get("version"))
            return done(request, _("The import was undone."), back)
        except BadInput as fault:
            refusal = fault
    status, findings = (status_of(refusal), refusal.findings) if refusal else (200, [])
    return editor.page("imports/undo.html", status, undoing=undoing, findings=findings, back=back)
