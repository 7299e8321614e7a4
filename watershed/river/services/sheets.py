"""How a model's tables are written in its users' sheets."""

from functools import cache
from typing import Any

from core.calc.schema import fields_of, kinds_of
from core.calc.text import Text
from core.tables import Row, Table, TableOptions
from core.web.columns import leaves_of
from watershed.river.calc.rows import Part, ReachRow
from watershed.river.calc.rules import MAX_ELEMENTS
from watershed.studies.sheets import ImportedRows, TableSheet, key_of, nested

_SPELLINGS = {
    "branch": ("하천명", "river"),
    "name": ("명칭", "경계조건"),
    "element": ("요소 번호",),
    "station": ("지점", "측정소", "측정소명"),
    "data_set": ("조사 시기", "자료"),
    "manning_n": ("n",),
    "temperature_c": ("수온", "water temperature"),
    "bod5": ("BOD",),
    "chla": ("클로로필 a", "chlorophyll a"),
    "ammonia": ("NH3-N",),
    "nitrite": ("NO2-N",),
    "nitrate": ("NO3-N",),
    "dissolved_p": ("PO4-P",),
}
_NOT_FOR_KIND = Text(
    "this kind of boundary has no such value, so it is not read.", "이 구분에는 없는 항목이므로 읽지 않습니다."
)


@cache
def sheet_of(part: Part) -> TableSheet:
    rows, headers, groups = fields_of(part.form)["rows"], {}, {}
    for path, leaf in leaves_of(rows.models).items():
        if path.startswith("incremental_inflow"):  # a reach's bare flow or BOD is the river's, not what is added to it
            groups[path] = fields_of(ReachRow)["incremental_inflow"].ask.label
        else:
            short = (leaf.spec.name,) if path.startswith(("velocity", "depth", "quality")) else ()
            headers[path] = (*short, *_SPELLINGS.get(leaf.spec.name, ()))
    return TableSheet(
        label=part.label,
        about=rows.ask.help or "",
        models=rows.models,
        max_rows=MAX_ELEMENTS,
        groups=groups,
        headers=headers,
        fill_down=("branch", "data_set"),
    )


def _of_its_kind(sheet: TableSheet, table: Table, row: Row) -> dict[str, Any]:
    """Boundaries of every kind share one table, so a row may have cells that its own kind has no use for."""
    values = sheet.values(row)
    if (kind := values.get("kind")) is None or kind not in kinds_of(sheet.models):
        return values
    if kind == "withdrawal" and "flow_m3s" in values:
        values["flow_m3s"] = abs(values["flow_m3s"])  # QUAL2E's tables write it negative
    for path in [path for path in values if kind not in (sheet.leaves[path].only or (kind,))]:
        if (value := values.pop(path)) and (kind, path, value) != ("headwater", "element", 1):
            table.report("warning", "not_read", row.number, key_of(path), _NOT_FOR_KIND)
    return values


def read_rows(part: Part, source: bytes | str, options: TableOptions) -> ImportedRows:
    sheet = sheet_of(part)
    table = sheet.read(source, options)
    return ImportedRows(table, [nested(_of_its_kind(sheet, table, row)) for row in table.rows])
