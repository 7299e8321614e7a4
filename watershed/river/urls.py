from django.urls import path
from django.views.decorators.http import require_safe

from watershed.river import api as routes
from watershed.river.services import files
from watershed.river.views import editing, results, runs

_PAGE, _API = "studies/rivers/<int:study_id>/", "rivers/<int:study_id>/"
_TABLE = "tables/<slug:table>/"

pages = [
    path("studies/rivers/new/", editing.new, name="river-new"),
    path(_PAGE, results.overview, name="river"),
    path(f"{_PAGE}compare/", results.compare, name="river-compare"),
    path(f"{_PAGE}loads/", results.added_loads, name="river-loads"),
    path(f"{_PAGE}working/", results.working, name="river-working"),
    path(f"{_PAGE}model.json", results.model_file, name="river-model-file"),
    path(f"{_PAGE}result.xlsx", results.result_file, name="river-result-file"),
    path(f"{_PAGE}edit/<slug:name>/", editing.edit, name="river-edit"),
    path(f"{_PAGE}{_TABLE}import/", editing.import_sheet, name="river-import"),
    path(f"{_PAGE}{_TABLE}rows.xlsx", require_safe(files.table_file), name="river-table-file"),
    path(f"{_PAGE}{_TABLE}template.xlsx", require_safe(files.table_file), {"blank": True}, name="river-template"),
    path(f"{_PAGE}calibration/", runs.calibration, name="river-calibration"),
    path(f"{_PAGE}uncertainty/", runs.uncertainty, name="river-uncertainty"),
    path(f"{_PAGE}runs/<int:run_id>/", runs.run_page, name="river-run"),
    path(f"{_PAGE}runs/<int:run_id>/apply/", runs.apply, name="river-apply"),
]
api = [
    path("river-solutions/", routes.RiverSolutions.as_view(), name="river-solutions"),
    path("river-examples/<slug:name>/", routes.RiverExample.as_view(), name="river-example"),
    path("rivers/", routes.Rivers.as_view(), name="rivers"),
    path(_API, routes.RiverDetail.as_view(), name="river"),
    path(f"{_API}result/", routes.RiverStudyResult.as_view(), name="river-result"),
    path(f"{_API}result.xlsx", routes.RiverResultFile.as_view(), name="river-result-file"),
    path(f"{_API}fit/", routes.RiverFits.as_view(), name="river-fit"),
    path(f"{_API}loads/", routes.RiverLoads.as_view(), name="river-loads"),
    path(f"{_API}{_TABLE}preview/", routes.RiverSheetPreview.as_view(), name="river-preview"),
    path(f"{_API}{_TABLE}import/", routes.RiverSheetImport.as_view(), name="river-import"),
    path(f"{_API}{_TABLE}rows.xlsx", routes.RiverTableFile.as_view(), name="river-table-file"),
    path(f"{_API}{_TABLE}template.xlsx", routes.RiverTemplate.as_view(), name="river-template"),
    path(f"{_API}calibration/", routes.RiverCalibrations.as_view(), name="river-calibration"),
    path(f"{_API}uncertainty/", routes.RiverUncertainties.as_view(), name="river-uncertainty"),
    path(f"{_API}runs/<int:run_id>/apply/", routes.RiverApply.as_view(), name="river-apply"),
]
