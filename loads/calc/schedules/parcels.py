"""A parcel schedule (편입토지조서) as land rows."""

from dataclasses import dataclass, field
from typing import Any

from core.calc.findings import Finding, Severity, warning
from core.calc.numbers import as_entered
from core.calc.text import Language, Text
from core.tables import Question, Row, Table, TableOptions, read_table
from core.tables.mapping import column_question, offer
from core.tables.table import listed
from core.tables.words import bare
from loads.calc.land import LandRow
from loads.calc.schedules.land_fields import land_fields
from loads.calc.schedules.lots import read_lot
from loads.calc.schedules.parcel_columns import CATEGORY, INCLUDED, NOT_INCLUDED, PARCEL_COLUMNS, REGISTERED

MAX_PARCELS = 50_000
_ROUNDING_M2 = 1  # registers give most areas in whole m²
_STAGES = (("사업전", "사업후"), ("개발전", "개발후"), ("시행전", "시행후"), ("변경전", "변경후"), ("당초", "변경"))
_NO_AREA = Text(
    "the area is empty. Enter it, or - where none of the lot is included.",
    "면적이 비어 있습니다. 면적을 입력하거나, 편입되지 않는 필지이면 -를 입력하세요.",
)
NEGATIVE = Text("{value} is negative. Enter 0 or more.", "음수({value})는 쓸 수 없습니다. 0 이상을 입력하세요.")
_TOO_LARGE = Text("{value} m² is too large.", "면적({value} m²)이 너무 큽니다.")
_OVER_REGISTERED = Text(
    "the included area, {included} m², exceeds the registered area, {registered} m².",
    "편입면적({included} m²)이 공부면적({registered} m²)보다 큽니다.",
)
_NOTHING_INCLUDED = Text(
    "rows with no included area were left out: {rows}.", "편입면적이 없는 행({rows})은 제외했습니다."
)
_REPEATED = Text(
    "the same lot and category stand in row {first} too. Both were counted.",
    "같은 지번과 지목이 {first}행에도 있습니다. 둘 다 계산에 넣었습니다.",
)
_WHOLE_LOTS = Text(
    "The sheet gives only registered areas, so each lot was taken whole.",
    "편입면적 열이 없어 각 필지의 공부면적 전체를 편입면적으로 보았습니다.",
)
_WHICH_AREA = Text(
    "No header names the included area, and several give areas. Which is it?",
    "‘편입면적’ 머리글은 없고 면적 열은 여럿입니다. 어느 열이 편입면적입니까?",
)
_TWO_STAGES = Text(
    "the sheet lists both ‘{earlier}’ and ‘{later}’, which would count the land twice. Import one at a time.",
    "‘{earlier}’ 행과 ‘{later}’ 행이 함께 있어 같은 토지가 두 번 계산됩니다. 한 가지씩 가져오세요.",
)


def land_json(row: LandRow) -> dict[str, Any]:
    """Return a land row as a plan's JSON holds it."""
    return row.model_dump(exclude_defaults=True)


@dataclass
class ParcelSchedule:
    table: Table
    """For the preview and its questions. Only `parcels` is fit to be stored."""
    parcels: list[LandRow] = field(default_factory=list)
    """Where there are errors, only the sound rows."""
    row_numbers: list[int] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        return self.table.findings

    def passed(self) -> list[LandRow]:
        self.table.passed()
        return self.parcels

    def as_json(self, language: Language) -> dict[str, Any]:
        return {
            "parcels": [land_json(row) for row in self.parcels],
            "findings": [finding.as_json(language) for finding in self.findings],
        }


def _check_columns(table: Table, options: TableOptions) -> None:
    if table.questions or not table.rows:
        return
    if CATEGORY.key not in table.mapping and not any(read_lot(row.get("lot") or "").category for row in table.rows):
        table.ask(column_question(CATEGORY, table.unmapped()))
    area = table.mapping.get(INCLUDED.key)
    if INCLUDED.key not in options.columns and not (area and (area.headers[0].fit(INCLUDED) or (0,))[0]):
        others = [
            header
            for header in table.unmapped()
            if any(word in bare(header.title) for word in ("면적", "편입", "area"))
            and not any(word in bare(header.title) for word in (*NOT_INCLUDED, "구분", "여부"))
            and not (area and header.words(INCLUDED) == area.headers[0].words(INCLUDED))
        ]
        if others:
            choices = offer([*(area or table.mapping[REGISTERED.key]).headers, *others])
            table.ask(Question("ambiguous_column", f"columns.{INCLUDED.key}", _WHICH_AREA, choices))
        elif not area:
            table.findings.append(warning("whole_lots", "", _WHOLE_LOTS))
    first_rows = {bare(row.get("section") or ""): row.number for row in reversed(table.rows)}
    for earlier, later in _STAGES:
        if earlier in first_rows and later in first_rows:
            table.report("error", "two_stages", first_rows[later], "section", _TWO_STAGES, earlier=earlier, later=later)


def _areas(table: Table, row: Row) -> dict[str, float] | None:
    key = INCLUDED.key if INCLUDED.key in table.mapping else REGISTERED.key
    included_m2, registered_m2 = row.get(key), row.get(REGISTERED.key)
    if included_m2 is None and key not in row.dashes:
        if key not in row.unread:
            table.report("error", "missing", row.number, key, _NO_AREA)
        return None
    for at in (INCLUDED.key, REGISTERED.key):
        if not 0 <= (area_m2 := row.get(at) or 0) <= 1e12:
            code, message = ("negative", NEGATIVE) if area_m2 < 0 else ("too_large", _TOO_LARGE)
            table.report("error", code, row.number, at, message, value=as_entered(area_m2))
            return None
    if registered_m2 is None:
        return {INCLUDED.key: included_m2 or 0.0}
    if (included_m2 or 0) > registered_m2 + _ROUNDING_M2:
        figures = {"included": as_entered(included_m2), "registered": as_entered(registered_m2)}
        table.report("error", "exceeds_registered", row.number, key, _OVER_REGISTERED, **figures)
        return None
    return {INCLUDED.key: included_m2 or 0.0, REGISTERED.key: registered_m2}


def _parcel(table: Table, row: Row) -> LandRow | None:
    def report(severity: Severity, code: str, key: str, message: Text, /, **values: object) -> None:
        if key not in row.unread:
            table.report(severity, code, row.number, key, message, **values)

    fields, areas = land_fields(row.values, report), _areas(table, row)
    return LandRow.model_validate(fields | areas) if fields and areas and not row.faulty else None


def read_parcels(source: bytes | str, options: TableOptions | None = None) -> ParcelSchedule:
    """Read a parcel schedule from a file or pasted cells. Raise BadInput only if it cannot be opened."""
    options = options or TableOptions()
    table = read_table(source, PARCEL_COLUMNS, options, max_rows=MAX_PARCELS)
    schedule = ParcelSchedule(table)
    _check_columns(table, options)
    if table.questions:  # rows read on a guess must not be taken for an answer
        return schedule
    left_out = []
    first_rows: dict[tuple[str | None, ...], int] = {}
    for row in table.rows:
        if not (parcel := _parcel(table, row)):
            continue
        if not parcel.area_m2:
            left_out.append(row.number)
            continue
        schedule.parcels.append(parcel)
        schedule.row_numbers.append(row.number)
        same = (parcel.location, parcel.lot, parcel.pnu, parcel.category, parcel.assessed_as, parcel.basin)
        if (parcel.lot or parcel.pnu) and (first := first_rows.setdefault(same, row.number)) != row.number:
            table.report("warning", "repeated_lot", row.number, "lot", _REPEATED, first=first)
    if left_out:
        severity: Severity = "note" if schedule.parcels else "error"
        table.report(severity, "nothing_included", left_out[0], "", _NOTHING_INCLUDED, rows=listed(left_out))
    table.sort_findings()
    return schedule
