from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from consultation.projects import api as routes
from consultation.projects.views import pages as views
from consultation.projects.views import parts
from core.models import Role
from core.web.menu import MenuItem

menu = [
    MenuItem(_("Projects"), "projects", (Role.CONSULTANT,)),
    MenuItem(_("Queue"), "projects", (Role.REVIEWER, Role.AGENCY)),
]

_editor = [
    path("", views.overview, name="edit-overview"),
    path("land/", parts.land, name="edit-land"),
    path("sewage/", parts.sources, name="edit-sewage"),
    path("sewage/grid/", parts.sewage, name="edit-sewage-grid"),
    path("sewage/new/", parts.source, name="edit-sources-new"),
    path("sewage/<int:row_id>/", parts.source, name="edit-sources-item"),
    path("sewage/<int:row_id>/delete/", parts.delete_item, {"part": "sources"}, name="edit-sources-delete"),
    path("treatments/new/", parts.treatment, name="edit-treatments-new"),
    path("treatments/<int:row_id>/", parts.treatment, name="edit-treatments-item"),
    path("treatments/<int:row_id>/delete/", parts.delete_item, {"part": "treatments"}, name="edit-treatments-delete"),
    path("facilities/", parts.facilities, name="edit-facilities"),
    path("facilities/new/", parts.facility, name="edit-facilities-new"),
    path("facilities/<int:row_id>/", parts.facility, name="edit-facilities-item"),
    path("facilities/<int:row_id>/delete/", parts.delete_item, {"part": "facilities"}, name="edit-facilities-delete"),
    path("sediment/", parts.sediment, name="edit-sediment"),
    path("results/", views.draft_results, name="edit-results"),
    path("alternatives/", views.compare, name="edit-compare"),
    path("alternatives/<int:source_id>/adopt/", views.adopt, name="edit-adopt"),
    path("field/", views.go_to_field, name="edit-field"),
    path("plan.json", views.export_plan, name="edit-export"),
    path("delete/", views.delete_project, name="edit-delete"),
]
pages = [
    path("projects/", views.project_list, name="projects"),
    path("projects/new/", views.new_project, name="project-new"),
    path("projects/import/", views.import_plan, name="project-import"),
    path("projects/<int:project_id>/draft/", include(_editor)),
]

api = [
    path("assessments/", routes.Assessments.as_view(), name="assessments"),
    path("comparisons/", routes.Comparisons.as_view(), name="comparisons"),
    path("projects/", routes.Projects.as_view(), name="projects"),
    path("projects/<int:project_id>/", routes.ProjectDetail.as_view(), name="project"),
    path("projects/<int:project_id>/draft/", routes.Draft.as_view(), name="draft"),
    path("projects/<int:project_id>/draft/particulars/", routes.Particulars.as_view(), name="particulars"),
    path("projects/<int:project_id>/copy/", routes.Copy.as_view(), name="copy"),
    path("projects/<int:project_id>/adopt/", routes.Adopt.as_view(), name="adopt"),
]
