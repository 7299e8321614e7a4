from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from core.web.menu import MenuItem
from watershed.inventory import api as routes
from watershed.inventory.services import files
from watershed.inventory.views import basins, editing, results
from watershed.studies.services import MEMBERS

_PAGE, _API = "studies/inventories/<int:study_id>/", "inventories/<int:study_id>/"
_TABLE = "tables/<slug:table>/"

menu = [MenuItem(_("Basin data"), "basin-facts", MEMBERS, reference=True)]
pages = [
    path("studies/inventories/new/", editing.new, name="inventory-new"),
    path(_PAGE, results.loads, name="inventory"),
    path(f"{_PAGE}delivery/", results.delivery, name="inventory-delivery"),
    path(f"{_PAGE}working/", results.working, name="inventory-working"),
    path(f"{_PAGE}calculate/", results.calculate, name="inventory-calculate"),
    path(f"{_PAGE}result.xlsx", require_safe(files.result_file), name="inventory-result-file"),
    path(f"{_PAGE}settings/", editing.settings, name="inventory-settings"),
    path(f"{_PAGE}rain/", editing.rain, name="inventory-rain"),
    path(f"{_PAGE}{_TABLE}", editing.table, name="inventory-table"),
    path(f"{_PAGE}{_TABLE}import/", editing.import_sheet, name="inventory-import"),
    path(f"{_PAGE}{_TABLE}rows.xlsx", require_safe(files.table_file), name="inventory-table-file"),
    path(f"{_PAGE}{_TABLE}template.xlsx", require_safe(files.table_file), {"blank": True}, name="inventory-template"),
    path("basin-facts/", basins.basin_list, name="basin-facts"),
    path("basin-facts/<str:basin>/", basins.basin_page, name="basin-fact"),
    path("basin-facts/<str:basin>/figures.xlsx", require_safe(basins.basin_file), name="basin-fact-file"),
    path("basin-suggestion/", basins.suggestion, name="basin-suggestion"),
]
api = [
    path("inventories/", routes.Inventories.as_view(), name="inventories"),
    path("inventory-example/", routes.InventoryExample.as_view(), name="inventory-example"),
    path(_API, routes.InventoryDetail.as_view(), name="inventory"),
    path(f"{_API}result/", routes.InventoryLoads.as_view(), name="inventory-result"),
    path(f"{_API}result.xlsx", routes.InventoryLoadsFile.as_view(), name="inventory-result-file"),
    path(f"{_API}calculate/", routes.InventoryCalculation.as_view(), name="inventory-calculate"),
    path(f"{_API}working/", routes.InventorySourceWorking.as_view(), name="inventory-working"),
    path(f"{_API}rain/", routes.InventoryRain.as_view(), name="inventory-rain"),
    path(f"{_API}{_TABLE}preview/", routes.InventorySheetPreview.as_view(), name="inventory-preview"),
    path(f"{_API}{_TABLE}import/", routes.InventorySheetImport.as_view(), name="inventory-import"),
    path(f"{_API}{_TABLE}rows.xlsx", routes.InventoryTableFile.as_view(), name="inventory-table-file"),
    path(f"{_API}{_TABLE}template.xlsx", routes.InventoryTemplate.as_view(), name="inventory-template"),
    path("basin-facts/", routes.BasinFactsList.as_view(), name="basin-facts"),
    path("basin-facts/<str:basin>/", routes.BasinFactsDetail.as_view(), name="basin-fact"),
    path("basin-facts/<str:basin>/figures.xlsx", routes.BasinFactsFile.as_view(), name="basin-fact-file"),
    path("basin-suggestion/", routes.BasinSuggestions.as_view(), name="basin-suggestion"),
]
