"""How an inventory's tables are written in its users' sheets."""

from dataclasses import replace
from functools import cache
from typing import Annotated, Literal

from core.calc.schema import Ask, Schema
from core.calc.text import Text
from core.tables import TableOptions
from core.web.columns import leaves_of
from watershed.inventory.calc.model import Part
from watershed.inventory.calc.rules import MAX_ROWS
from watershed.inventory.services.inventories import StoredInventory
from watershed.studies.sheets import ImportedRows, TableSheet, nested

_HEADERS = {
    "sub_basin": ("소유역명", "소유역코드"),
    "name": ("이름", "업소명", "업체명", "농가명", "시설명"),
    "municipality": ("시군구", "시군명"),
    "people": ("인구수", "가정인구"),
    "heads": ("두수", "마리수"),
    "wastewater_m3d": ("폐수량",),
    "leachate_m3d": ("침출수량",),
    "zone": ("지역구분",),
    "feed_kg_month": ("사료투여량", "사료량"),
}
_CHOICES = {
    "zone": {"청정": "clean", "가": "ga", "나": "na", "특례": "special", "미적용": "none"},
    "species": {"양": "sheep_deer", "사슴": "sheep_deer", "닭": "poultry", "오리": "poultry"},
}
_SUMMED = ("people", "heads", "area_m2", "area_km2", "wastewater_m3d", "leachate_m3d", "counted_mm")
_ELSEWHERE = ("unknown_sub_basin", "unknown_plant", "no_rain", "missing_months")
"""These can be mended after the import."""


class InventoryImport(Schema):
    mode: Annotated[
        Literal["replace", "append"],
        Ask(
            Text("Rows that the table has now", "이미 입력된 행"),
            choices={
                "replace": Text("Replace them", "바꾸기"),
                "append": Text("Keep them, and add", "그대로 두고 추가"),
            },
        ),
    ] = "replace"


@cache
def sheet_of(part: Part) -> TableSheet:
    return TableSheet(
        label=part.label,
        about=part.about,
        models=(part.row,),
        max_rows=MAX_ROWS,
        groups={path: leaf.group for path, leaf in leaves_of((part.row,)).items()},
        headers={**_HEADERS, "name": _HEADERS["sub_basin"]} if part.name == "sub_basins" else _HEADERS,
        choices=_CHOICES,
        fill_down=("sub_basin",),
        summed=_SUMMED,
    )


def read_rows(
    stored: StoredInventory, part: Part, source: bytes | str, options: TableOptions, how: InventoryImport
) -> ImportedRows:
    sheet = sheet_of(part)
    table = sheet.read(source, options)
    rows = [nested(sheet.values(row)) for row in table.rows]
    # Only in the short tables can a new row clash with one that is kept.
    kept = stored.rows(part.name) if how.mode == "append" and part.name in stored.without_sources() else []
    for finding in stored.findings_on(part.name, [*kept, *rows]) if rows else ():
        sheet.place(table, replace(finding, severity="warning") if finding.code in _ELSEWHERE else finding, len(kept))
    table.sort_findings()
    return ImportedRows(table, rows)
