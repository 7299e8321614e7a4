"""What pages and API share: sheets that come in, and workbooks that go out."""

from typing import Any

from django.http import HttpResponse

from core.calc.reading import read_or_refuse
from core.layout.figures import as_workbook
from core.tables import TableOptions
from core.tables.writer import XLSX_TYPE
from core.versions import version_of
from core.web.importing import Upload
from core.web.language import language
from core.web.requests import download
from core.web.typed import typed_values
from loads.calc.categories import CATEGORIES
from loads.models import Municipality, UnitBasin
from loads.rulebook_store import rulebook_named
from watershed.inventory.calc.model import Part
from watershed.inventory.layout import loads
from watershed.inventory.services import inventories, sheets
from watershed.inventory.services.inventories import StoredInventory
from watershed.studies import shell
from watershed.studies.sheets import ImportedRows, Rows

_LISTED = {"sewer": "plant", "hauled_to": "plant", "sends_to": "plant"}
"""Fields that take their names from another field's list."""


def names_offered(stored: StoredInventory) -> dict[str, list[str]]:
    """By field."""
    sections = rulebook_named(stored.rulebook).sections
    names = {
        "sub_basin": [str(row.get("name", "")) for row in stored.rows("sub_basins")],
        "plant": [str(row.get("name", "")) for row in stored.rows("plants")],
        "basin": list(UnitBasin.objects.values_list("name", flat=True)),
        "municipality": list(Municipality.objects.values_list("name", flat=True)),
        "category": list(CATEGORIES),
        "use": list(sections["districts"].tables["strength"].rows),
        "industry": list(sections["industry"].tables["strength"].rows),
    }
    return {**names, **{field: names[other] for field, other in _LISTED.items()}}


def read_upload(request: Any, stored: StoredInventory, part: Part, upload: Upload) -> tuple[ImportedRows, bool]:
    """The sheet, and whether its rows are to be added to those that the table has."""
    how = read_or_refuse(sheets.InventoryImport, typed_values(sheets.InventoryImport, request.POST))
    return sheets.read_rows(stored, part, upload.source, upload.options(TableOptions), how), how.mode == "append"


def import_upload(request: Any, stored: StoredInventory, part: Part, upload: Upload) -> ImportedRows:
    sheet, append = read_upload(request, stored, part, upload)
    sheet.table.passed()
    stored.study = inventories.change_rows(
        user=request.user,
        study_id=stored.study.pk,
        table=part.name,
        change=lambda rows: [*rows, *sheet.rows] if append else sheet.rows,
        version=request.POST.get("version") or None,
    )
    return sheet


class InventoryTable:
    def __init__(self, request: Any, study_id: int, table: str) -> None:
        self.request, self.stored = request, inventories.inventory_for(request.user, study_id)
        self.part = inventories.part_named(table)
        self.sheet = sheets.sheet_of(self.part)

    def rows(self) -> Rows:
        return self.stored.rows(self.part.name)

    def version(self) -> str:
        return version_of(self.rows())

    def names(self) -> dict[str, list[str]]:
        return names_offered(self.stored)

    def read(self, upload: Upload) -> tuple[ImportedRows, int]:
        found, append = read_upload(self.request, self.stored, self.part, upload)
        return found, 0 if append else len(self.rows())

    def store(self, upload: Upload) -> ImportedRows:
        return import_upload(self.request, self.stored, self.part, upload)


def table_file(request: Any, study_id: int, table: str, *, blank: bool = False) -> HttpResponse:
    return shell.sheet_file(InventoryTable(request, study_id, table), blank=blank)


def result_file(request: Any, study_id: int) -> HttpResponse:
    result = inventories.inventory_for(request.user, study_id).result()
    content = as_workbook(result.name, loads.whole_result(result), result.findings, language())
    return download(content, f"{result.name}.xlsx", XLSX_TYPE)
