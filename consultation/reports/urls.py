from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from consultation.reports.api import documents as routes
from consultation.reports.api import finals
from consultation.reports.layout.files import REPORT_FORMATS
from consultation.reports.services.issuing import FORMATS_OF
from consultation.reports.views import pages as views
from consultation.reports.views import sections, signing
from core.models import Role
from core.web.menu import MenuItem

_DRAFTS = {ending: "draft-report" if ending == "pdf" else f"draft-report-{ending}" for ending in REPORT_FORMATS}
_SECTION = "draft/sections/<int:section_id>/"

_pages = [
    path("documents/<int:document_id>/", views.document, name="document"),
    *(path(f"draft/report.{e}", views.draft_report, {"file_format": e}, name=name) for e, name in _DRAFTS.items()),
    path("draft/sections/new/", sections.section, name="new-report-section"),
    path(_SECTION, sections.section, name="report-section"),
    path(f"{_SECTION}delete/", sections.delete_section, name="delete-report-section"),
    path(f"{_SECTION}picture/", sections.section_picture, name="report-picture"),
    path("draft/pictures/<slug:sha256>/", sections.picture, name="project-picture"),
    path("draft/report/", signing.report, name="edit-report"),
    path("draft/report/options/", signing.save_options, name="report-options"),
    path("draft/report/maps/<slug:place>/", signing.set_map, name="report-map"),
    path("finals/<int:number>/report.<slug:file_format>", signing.final_document, name="final-report"),
]
pages = [
    path("projects/<int:project_id>/", include(_pages)),
    path("report-templates/", views.template_list, name="report-templates"),
    path("report-templates/example.hwpx", views.example_template, name="example-template"),
    path("report-templates/<int:template_id>/", views.template_file, name="report-template"),
    path("report-templates/<int:template_id>/delete/", views.delete_template, name="delete-report-template"),
    path("verify/", views.verify, name="verify"),
]
menu = [MenuItem(_("Templates"), "report-templates", (Role.CONSULTANT,))]

_project = [
    path("documents/", routes.Documents.as_view(), name="documents"),
    path("documents/<int:document_id>/", routes.DocumentDetail.as_view(), name="document"),
    *(path(f"draft/report.{e}", routes.draft_endpoint(e).as_view(), name=name) for e, name in _DRAFTS.items()),
    path("draft/sections/", routes.ReportSections.as_view(), name="report-sections"),
    path(_SECTION, routes.ReportSectionDetail.as_view(), name="report-section"),
    path(f"{_SECTION}picture/", routes.ReportSectionPicture.as_view(), name="report-picture"),
    path(f"{_SECTION}pictures/", routes.ReportSectionPictures.as_view(), name="report-pictures"),
    path("draft/report/", finals.ReportSettings.as_view(), name="report-options"),
    path("draft/report/maps/<slug:place>/", finals.ReportMap.as_view(), name="report-map"),
    path("draft/second-hand/", finals.SecondHandFigures.as_view(), name="second-hand"),
    path("finals/", finals.Finals.as_view(), name="finals"),
    path("finals/<int:number>/", finals.FinalDetail.as_view(), name="final"),
    *(
        path(f"finals/<int:number>/report.{e}", finals.final_endpoint(e).as_view(), name=f"final-{e}")
        for e in REPORT_FORMATS
    ),
    *(
        path(f"{kind}.{ending}", routes.standing_endpoint(kind, ending).as_view(), name=f"{kind}-{ending}")
        for kind, endings in FORMATS_OF.items()
        for ending in endings
    ),
]
api = [
    path("projects/<int:project_id>/", include(_project)),
    path("report-templates/", finals.ReportTemplates.as_view(), name="report-templates"),
    path("report-templates/marks/", finals.TemplateMarks.as_view(), name="template-marks"),
    path("report-templates/<int:template_id>/", finals.ReportTemplateDetail.as_view(), name="report-template"),
    path("verify/", routes.Verification.as_view(), name="verify"),
]
