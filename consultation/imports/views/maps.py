"""A draft's map, the pages on which its layers are imported, and a revision's map."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from consultation.calc.plan import STAGES
from consultation.imports.layout import SiteMap, boundary_figure, mismatches, stage_figure
from consultation.imports.services import layers
from consultation.imports.services.changes import Snapshot, Staged, carry_out, map_version
from consultation.imports.services.layers import BoundaryImport, LayerImport, MapTaking
from consultation.imports.services.maps import map_text, read_map
from consultation.imports.views import previews
from consultation.imports.views.schedules import asked_stage, draft_import_page
from consultation.projects.views.editor import Editor
from core.calc.reading import read_or_refuse
from core.web.forms import Form
from core.web.language import language
from core.web.requests import Request, done, page_with_form


def map_context(site_map: SiteMap | None, plan: Mapping[str, Any]) -> dict[str, Any]:
    """Return the template context that the draft's map page and the case's map page share."""
    if site_map is None:
        return {}
    stages = []
    for key, name in STAGES.items():
        stage: dict[str, Any] = {"key": key, "name": name}
        if land_map := site_map.stages.get(key):
            differing = list(mismatches(land_map, key, plan))
            table = previews.catchments_table(land_map)
            stage |= {
                "figure": stage_figure(land_map, key),
                "mismatches": differing,
                "land_differs": any(finding.code == "land_differs" for finding in differing),
                "land_rows": f"{len(plan[key]['land']):,}",
                "warnings": site_map.warnings(key),
                "catchments": list(zip(land_map.catchments, table.rows, strict=True)),
                "catchments_table": table,
            }
        stages.append(stage)
    site = [previews.site_facts(site_map.site), *([] if site_map.stages else [boundary_figure(site_map.site)])]
    return {"site": site, "site_warnings": site_map.warnings(None), "stages": stages}


@require_safe
def draft_map(request: Request, project_id: int) -> HttpResponse:
    editor = Editor(request, project_id, "map")
    content = map_text(editor.project)
    shown = map_context(read_map(content), editor.plan)
    for stage in shown.get("stages", ()):
        stage["facilities"] = [("", previews.NO_FACILITY), *layers.facility_names(editor.project, stage["key"]).items()]
    return editor.page("imports/map.html", version=map_version(editor.plan, content), **shown)


def _done(request: Request, staged: Staged, version: str | None) -> HttpResponse:
    carry_out(user=request.user, staged=staged, version=version)
    return done(request, staged.summary(language()), "edit-map", staged.snapshot.project.pk)


@require_POST
def take(request: Request, project_id: int) -> HttpResponse:
    snapshot, sent = Snapshot(request.user, project_id), request.POST
    links = dict(zip(sent.getlist("catchment"), sent.getlist("facility"), strict=False))
    asked = {name: sent[name] for name in ("stage", "take", "version") if name in sent}
    taking = read_or_refuse(MapTaking, {**asked, "facilities": links})
    return _done(request, layers.stage_taking(snapshot, taking), taking.version)


@require_POST
def remove(request: Request, project_id: int) -> HttpResponse:
    return _done(request, layers.stage_removal(Snapshot(request.user, project_id)), request.POST.get("version"))


def _layer_page(editor: Editor, form: Form[Any], stage: Any, preview: Any, **context: Any) -> HttpResponse:
    busy = _("Reading and clipping the layer. Tens of thousands of parcels can take a minute or more.")
    return draft_import_page(editor, form, stage, preview, editor.url("map"), files_only=True, busy=busy, **context)


@page_with_form
def import_boundary(request: Request, project_id: int) -> HttpResponse:
    return _layer_page(
        Editor(request, project_id, "map"),
        Form(BoundaryImport),
        layers.stage_boundary,
        lambda staged, upload, _how: previews.boundary_preview(staged, upload),
        title=_("Import the site boundary"),
        intro=_(
            "A zip with .shp and .prj, or GeoJSON. "
            "Give it in the cadastre's coordinate system, since all areas are measured on the boundary's plane."
        ),
    )


@page_with_form
def import_land(request: Request, project_id: int) -> HttpResponse:
    return _layer_page(
        Editor(request, project_id, "map"),
        Form(LayerImport, asked_stage(request, "before")),
        layers.stage_land,
        lambda staged, upload, how: previews.land_preview(staged, upload, how.stage),
        title=_("Import a cadastral or land-use layer"),
        intro=_(
            "A zip with .shp, .dbf and .prj, or GeoJSON. It may reach far beyond the site: "
            "only what lies inside the boundary, and only the mapped attributes, are kept."
        ),
    )


@page_with_form
def import_catchments(request: Request, project_id: int) -> HttpResponse:
    return _layer_page(
        Editor(request, project_id, "map"),
        Form(LayerImport, asked_stage(request, "after")),
        layers.stage_catchments,
        lambda staged, upload, how: previews.catchment_preview(staged, upload, how.stage),
        title=_("Import catchments"),
        intro=_(
            "A zip with .shp, .dbf and .prj, or GeoJSON. A polygon that bears a facility's ID or name goes to that "
            "facility, whose catchment rows become the land under it."
        ),
    )
