from django.urls import include, path

from consultation.imports import api as routes
from consultation.imports.views import maps, schedules

_KINDS = ("parcels", "buildings")
_editor = [
    path("land/import/", schedules.import_parcels, name="edit-import-parcels"),
    path("sewage/import/", schedules.import_buildings, name="edit-import-buildings"),
    *(path(f"imports/{kind}.xlsx", schedules.blank, {"kind": kind}, name=f"edit-{kind}-template") for kind in _KINDS),
    path("imports/undo/", schedules.undo, name="edit-import-undo"),
    path("map/", maps.draft_map, name="edit-map"),
    path("map/boundary/", maps.import_boundary, name="edit-import-boundary"),
    path("map/land/", maps.import_land, name="edit-import-land-layer"),
    path("map/catchments/", maps.import_catchments, name="edit-import-catchments"),
    path("map/take/", maps.take, name="edit-map-take"),
    path("map/remove/", maps.remove, name="edit-map-remove"),
]
pages = [path("projects/<int:project_id>/draft/", include(_editor))]

_draft = [
    *(path(f"imports/{kind}/", store, name=f"import-{kind}") for kind, (_, store) in routes.IMPORTS.items()),
    *(path(f"imports/{kind}/preview/", view, name=f"preview-{kind}") for kind, (view, _) in routes.IMPORTS.items()),
    path("imports/parcels.xlsx", routes.ParcelTemplate.as_view(), name="parcels-template"),
    path("imports/buildings.xlsx", routes.BuildingTemplate.as_view(), name="buildings-template"),
    path("imports/undo/", routes.UndoImport.as_view(), name="import-undo"),
    path("map/", routes.DraftMapDetail.as_view(), name="draft-map"),
    path("map/take/", routes.TakeFromMap.as_view(), name="map-take"),
]
api = [
    path("projects/<int:project_id>/draft/", include(_draft)),
    path(
        "projects/<int:project_id>/revisions/<int:number>/map/", routes.RevisionMapDetail.as_view(), name="revision-map"
    ),
]
