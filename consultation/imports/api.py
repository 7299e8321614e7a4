"""The API twins of the import pages. Each import has a preview, which stores nothing."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from pydantic import Field
from rest_framework.response import Response

from consultation.imports.layout import SiteMap, figures_of, mismatches
from consultation.imports.services import changes, layers
from consultation.imports.services.blanks import blank_schedule
from consultation.imports.services.changes import Snapshot, Staged
from consultation.imports.services.layers import BoundaryImport, LayerImport, MapTaking, StagedMap
from consultation.imports.services.maps import map_text, read_map, revision_map
from consultation.imports.services.schedules import (
    BuildingImport,
    ScheduleImport,
    StagedSheet,
    stage_buildings,
    stage_parcels,
)
from consultation.projects.services import draft
from consultation.projects.services.access import own_project, project_for, revision_of
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, query_of, reply
from core.api.errors import FindingOut, findings_out
from core.api.uploads import ImportEndpoint, ImportQuestion, SheetLayout, import_body, sheet_layout
from core.calc.findings import BadInput, by_severity, error, errors_in
from core.calc.reading import read_or_refuse, unknown_value
from core.calc.schema import Schema, Version
from core.calc.text import Text
from core.errors import Conflict
from core.tables.writer import XLSX_TYPE
from core.web.columns import leaves_of
from core.web.importing import Upload, upload_of
from core.web.language import language
from core.web.typed import typed_values
from loads.calc.maps.stored import LandMap, Site


class ImportVersion(Schema):
    version: Version = None


class ImportPreview(Out):
    ready: bool = Field(description="No error, and no open question")
    version: str = Field(description="Send it with the import, which is refused if the draft has changed since")
    added: int = Field(description="Rows that would go into the plan")
    replaced: int = Field(description="Rows that they would replace")
    findings: list[FindingOut]


class SheetTotalOut(Out):
    key: str
    sum_of_rows: float
    stated: float | None = Field(description="The sheet's own total")


class SchedulePreview(ImportPreview):
    layout: SheetLayout
    totals: list[SheetTotalOut]
    rows: list[dict[str, Any]] = Field(description="As a plan holds them")
    row_numbers: list[int] = Field(description="Of those rows in the sheet")


class LayerLayout(Out):
    layers: list[str]
    layer: str
    system: str
    epsg: int | None
    attributes: dict[str, str] = Field(description="Each with a sample of its values")
    columns: dict[str, str] = Field(description="The attribute that is read, by key")
    questions: list[ImportQuestion]


class LayerPreview(ImportPreview):
    layout: LayerLayout
    map: LandMap | None


class DraftImported(Out):
    summary: Text
    added: int
    replaced: int
    version: str
    findings: list[FindingOut]


class MapDrawing(Out):
    title: Text
    svg: Text


class SiteMapOut(Out):
    site: Site | None = None
    before: LandMap | None = None
    after: LandMap | None = None
    findings: list[FindingOut] = Field([], description="Overlaps, gaps, and rows that differ from the map")
    drawings: list[MapDrawing] = []


class DraftMapOut(SiteMapOut):
    version: str = Field(description="Of the plan and its map together")


class LastImportOut(Out):
    summary: Text
    edited_since: bool
    version: str = Field(description="Needed to undo an import that was edited since")


def _counted(staged: Staged) -> dict[str, Any]:
    return {"added": staged.added, "replaced": staged.replaced, "findings": findings_out(by_severity(staged.findings))}


def _preview_out(staged: Any) -> ImportPreview:
    shared = {"ready": not errors_in(staged.findings), "version": staged.version, **_counted(staged)}
    if isinstance(staged, StagedMap):
        layout = LayerLayout.model_validate(staged.outcome.layout_json(language()))
        return LayerPreview(layout=layout, map=staged.land_map, **shared)
    sheet: StagedSheet = staged
    totals = [SheetTotalOut.of(total, key=total.column.key) for total in sheet.totals]
    return SchedulePreview.of(sheet, layout=sheet_layout(sheet.table), totals=totals, **shared)


def _carried_out(request: ApiRequest, staged: Staged, version: str | None) -> Response:
    new_version = changes.carry_out(user=request.user, staged=staged, version=version)
    return reply(DraftImported(summary=staged.summary, version=new_version, **_counted(staged)))


def _form_fields(model: type[Schema]) -> dict[str, Any]:
    return {
        path: {
            "type": "number" if leaf.spec.kind == "number" else "string",
            "description": leaf.spec.ask.label.en,
            **({"enum": list(leaf.spec.values)} if leaf.spec.values else {}),
        }
        for path, leaf in leaves_of((model,)).items()
    }


def _twins(
    name: str, what: str, model: type[Schema], stage: Callable[[Snapshot, Upload, Any], Staged], *, sheet: bool
) -> tuple[Any, Any]:
    """The views of a preview and of its import."""
    fields = _form_fields(model)
    shape: dict[str, Any] = {"cells": sheet, "required": ("stage",) if "stage" in fields else ()}

    def staged_from(request: ApiRequest, project_id: int) -> Staged:
        snapshot, upload = Snapshot(request.user, project_id), upload_of(request)
        how = read_or_refuse(model, typed_values(model, request.POST))
        # A misspelt `mode` must not turn an append into a replacement.
        known = [*fields, "file", "cells", "options", "version"]
        if unknown := [key for key in request.POST if key not in known]:
            raise BadInput(*(error("unknown_key", "", unknown_value(key, known)) for key in unknown[:10]))
        return stage(snapshot, upload, how)

    def preview(self: Endpoint, request: ApiRequest, project_id: int) -> Response:
        return reply(_preview_out(staged_from(request, project_id)))

    def store(self: Endpoint, request: ApiRequest, project_id: int) -> Response:
        return _carried_out(request, staged_from(request, project_id), request.POST.get("version"))

    def view(title: str, method: Callable[..., Response], summary: str, gives: Any, **more: Any) -> Any:
        method.__qualname__ = f"{title}.post"
        described = operation(summary, takes=import_body(**shape, **fields, **more), gives=gives)
        endpoint: Any = type(title, (ImportEndpoint,), {"post": described(method)})
        return endpoint.as_view()

    shown = SchedulePreview if sheet else LayerPreview
    return (
        view(f"Preview{name}", preview, f"Preview {what}. Nothing is stored", shown),
        view(f"Import{name}", store, f"Import {what}", DraftImported, **_form_fields(ImportVersion)),
    )


IMPORTS = {
    "parcels": _twins("Parcels", "a parcel schedule", ScheduleImport, stage_parcels, sheet=True),
    "buildings": _twins("Buildings", "a building schedule", BuildingImport, stage_buildings, sheet=True),
    "boundary": _twins("Boundary", "the site boundary", BoundaryImport, layers.stage_boundary, sheet=False),
    "land-layer": _twins("LandLayer", "a cadastral or land-use layer", LayerImport, layers.stage_land, sheet=False),
    "catchments": _twins("Catchments", "catchment polygons", LayerImport, layers.stage_catchments, sheet=False),
}


class ParcelTemplate(Endpoint):
    @operation("A blank parcel schedule", file=XLSX_TYPE)
    def get(self, request: ApiRequest, project_id: int) -> HttpResponse:
        return blank_schedule(own_project(request.user, project_id), "parcels")


class BuildingTemplate(Endpoint):
    @operation("A blank building schedule, with the uses of the draft's rulebook", file=XLSX_TYPE)
    def get(self, request: ApiRequest, project_id: int) -> HttpResponse:
        return blank_schedule(own_project(request.user, project_id), "buildings")


class UndoImport(Endpoint):
    @operation("The import that can be undone", gives=LastImportOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        if (undoing := changes.undoing_of(own_project(request.user, project_id))) is None:
            raise Conflict(changes.NOTHING_TO_UNDO)
        return reply(LastImportOut.of(undoing, summary=undoing.last.said))

    @operation("Undo the draft's last import, once", takes=ImportVersion, status=204)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        own_project(request.user, project_id)
        changes.undo_import(user=request.user, project_id=project_id, version=body(request, ImportVersion).version)
        return Response(status=204)


def _map_out(site_map: SiteMap | None, plan: dict[str, Any]) -> dict[str, Any]:
    if site_map is None:
        return {}
    findings = site_map.warnings(None)
    for stage, land_map in site_map.stages.items():
        findings += [*site_map.warnings(stage), *mismatches(land_map, stage, plan)]
    drawings = [MapDrawing.of(drawing) for drawing in figures_of(site_map, plan)]
    stages = {str(stage): land_map for stage, land_map in site_map.stages.items()}
    return {"site": site_map.site, **stages, "findings": findings_out(findings), "drawings": drawings}


class DraftMapDetail(Endpoint):
    @operation("The draft's map: its geometry, findings and drawings", gives=DraftMapOut)
    def get(self, request: ApiRequest, project_id: int) -> Response:
        project = own_project(request.user, project_id)
        plan, content = draft.plan_of(project), map_text(project)
        return reply(DraftMapOut(version=changes.map_version(plan, content), **_map_out(read_map(content), plan)))

    @operation("Remove the draft's map. Its rows stay", query=ImportVersion, gives=DraftImported)
    def delete(self, request: ApiRequest, project_id: int) -> Response:
        staged = layers.stage_removal(Snapshot(request.user, project_id))
        return _carried_out(request, staged, query_of(request, ImportVersion).version)


class TakeFromMap(Endpoint):
    @operation(
        "Take the map's areas into the land, or into facilities' catchments", takes=MapTaking, gives=DraftImported
    )
    def post(self, request: ApiRequest, project_id: int) -> Response:
        snapshot, taking = Snapshot(request.user, project_id), body(request, MapTaking)
        return _carried_out(request, layers.stage_taking(snapshot, taking), taking.version)


class RevisionMapDetail(Endpoint):
    @operation("The map that a revision was submitted with", gives=SiteMapOut)
    def get(self, request: ApiRequest, project_id: int, number: int) -> Response:
        revision = revision_of(project_for(request.user, project_id), number)
        return reply(SiteMapOut(**_map_out(revision_map(revision), revision.raw_plan)))
