"""A building schedule as sewage sources."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import count
from math import fsum
from typing import Annotated, Any

from core.calc.findings import Finding, note
from core.calc.numbers import as_entered
from core.calc.reading import shown
from core.calc.schema import Amount, Ask, Line, fields_of
from core.calc.text import Language, Text, Words, join
from core.tables import Question, Row, Table, TableOptions, read_table
from core.tables.words import bare
from loads.calc.rulebook import Rulebook
from loads.calc.schedules.building_columns import BUILDING_COLUMNS, COMMON_AREA, FLOOR_AREA, STRENGTHS
from loads.calc.schedules.parcels import NEGATIVE
from loads.calc.schedules.uses import COMMON, HOUSEHOLD, NO_SEWAGE, OTHER_USES, Uses
from loads.calc.sources import Household
from loads.calc.treatments import Treatment

MAX_BUILDING_ROWS = 5_000
_MAX_USE_QUESTIONS = 100
_ASKS = {name: spec.ask for name, spec in fields_of(Household).items()}
_LABELS = {column.key: column.label for column in BUILDING_COLUMNS}
_WHICH_USE = Text(
    "{place}: {value} is not exactly one of the rulebook's uses. Which is it?",
    "{place}: 용도({value})를 산정기준의 용도 하나로 정할 수 없습니다. 어느 용도입니까?",
)
_READ_AS = Text("{value} was read as ‘{use}’.", "용도({value})를 ‘{use}’ 항목으로 읽었습니다.")
_NEEDED = Text("‘{label}’ is needed for this use.", "이 용도에는 ‘{label}’ 값이 필요합니다.")
_NO_USE = Text(
    "give a use, or a sewage flow with its strength.", "용도를 입력하거나 오수발생량과 농도를 직접 입력하세요."
)
_FLOW_NOT_USED = Text(
    "rows with a use take their sewage from the rulebook, not from this column.",
    "용도가 있는 행의 오수발생량은 이 열의 값이 아니라 산정기준으로 계산합니다.",
)
_REPEATED_ID = Text("the ID {value} is already in use.", "이미 쓰인 관리번호입니다({value}).")
_ADD_COMMON = Text(
    "Is the common area to be added to the floor area, or is it part of it already?",
    "공용면적을 바닥면적에 더할까요, 아니면 이미 포함되어 있습니까?",
)
_WHOSE_COMMON = Text(
    "other uses of this floor have a common area and this one has none. Enter its share or 0, "
    "or give the floor's common area a row of its own with the use 공용.",
    "같은 층의 다른 용도에만 공용면적이 있습니다. 이 용도의 몫이나 0을 입력하거나, "
    "층 공용면적을 용도가 ‘공용’인 별도 행으로 적으세요.",
)
_COMMON_ALONE = Text(
    "this floor has no use rated by area that could share the common area.",
    "이 층에는 공용면적을 나누어 받을, 면적으로 산정하는 용도가 없습니다.",
)
_TO_COMPLETE = Text(
    "The sheet does not say, and the sources still need: {fields}.", "시트에 없어 따로 입력해야 하는 항목: {fields}."
)


class BuildingOptions(TableOptions):
    """With what holds for all of a schedule's sources, which schedules do not state."""

    uses: Annotated[dict[Line, Line], Ask(Text("Uses, by how the sheet writes them", "시트 표기별 용도"))] = {}
    people_per_dwelling: Annotated[Amount | None, _ASKS["people_per_dwelling"]] = None
    water_use_l_person_day: Annotated[Amount | None, _ASKS["water_use_l_person_day"]] = None
    urban: Annotated[bool | None, _ASKS["urban"]] = None
    treatment: Annotated[Treatment | None, _ASKS["treatment"]] = None


@dataclass
class BuildingSchedule:
    table: Table
    sources: list[dict[str, Any]] = field(default_factory=list)
    """As a plan holds them, less what neither the sheet nor the options gave."""
    row_numbers: list[int] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        return self.table.findings

    def passed(self) -> list[dict[str, Any]]:
        self.table.passed()
        return self.sources

    def as_json(self, language: Language) -> dict[str, Any]:
        return {"sources": self.sources, "findings": [finding.as_json(language) for finding in self.findings]}


def _match_uses(table: Table, uses: Uses, answers: dict[str, str]) -> dict[str, str]:
    matched = {}
    first_rows = {row.get("use"): row.number for row in reversed(table.rows) if row.get("use")}
    for written, number in sorted(first_rows.items(), key=lambda item: item[1]):
        found = uses.matches(answers.get(written, written))
        if len(found) == 1:
            matched[written] = found[0]
            if written not in answers and not uses.exact(written) and found[0] not in OTHER_USES:
                table.report("note", "use_matched", number, "use", _READ_AS, value=shown(written), use=found[0])
        elif len(table.questions) < _MAX_USE_QUESTIONS:
            text = _WHICH_USE.format(place=table.place(number, "use"), value=shown(written))
            choices: dict[str, Words] = {**{name: name for name in found or uses.nearest(written)}, **OTHER_USES}
            table.ask(Question("unknown_use", f"uses.{written}", text, choices))
    return matched


def _ask_about_common_area(table: Table, options: BuildingOptions) -> None:
    area, common = table.mapping.get(FLOOR_AREA.key), table.mapping.get(COMMON_AREA.key)
    if not area or not common or COMMON_AREA.key in options.columns:
        return
    if not any(word in bare(area.title) for word in ("전용", "exclusive")):
        choices = {common.letters: Text("Add it", "더함"), "": Text("It is part of it", "이미 포함됨")}
        table.ask(Question("ambiguous_column", f"columns.{COMMON_AREA.key}", _ADD_COMMON, choices))


def _quantities(table: Table, row: Row, *keys: str) -> dict[str, Any] | None:
    for key in (key for key in keys if key not in row.values):
        table.report("error", "missing", row.number, key, _NEEDED, label=_LABELS[key])
    return {key: row.values[key] for key in keys} if all(key in row.values for key in keys) else None


def _household(table: Table, row: Row, options: BuildingOptions) -> dict[str, Any] | None:
    if (size := _quantities(table, row, "people" if "people" in row.values else "dwellings")) is None:
        return None
    shared = {"water_use_l_person_day": options.water_use_l_person_day, "urban": options.urban}
    if "dwellings" in size:
        shared["people_per_dwelling"] = row.values.get("people_per_dwelling", options.people_per_dwelling)
    return {"kind": "household", **size, **shared}


def _business(table: Table, row: Row, use: str | None, by_person: Collection[str]) -> dict[str, Any] | None:
    if use:
        size = _quantities(table, row, "people" if use in by_person else FLOOR_AREA.key)
        return size and {"kind": "business", "use": use, **size}
    if "flow_m3d" not in row.values:
        table.report("error", "missing", row.number, "use", _NO_USE)
        return None
    strength = _quantities(table, row, *(column.key for column in STRENGTHS))
    return strength and {"kind": "business", "flow_m3d": row.get("flow_m3d"), "strength_mg_l": strength}


def _share_common_area(table: Table, floor: list[tuple[Row, dict[str, Any]]], common_rows: list[Row]) -> None:
    """A common area beside a use is that use's own; one in a row of its own is shared by the floor's uses."""
    rated = [(row, source) for row, source in floor if source.get(FLOOR_AREA.key)]
    exclusive_m2 = fsum(source[FLOOR_AREA.key] for _, source in rated)
    shared_m2 = fsum(row.get(FLOOR_AREA.key) or row.get(COMMON_AREA.key) or 0 for row in common_rows)
    if shared_m2 and not rated:
        table.report("warning", "common_area_unused", common_rows[0].number, "", _COMMON_ALONE)
    any_own = any(row.get(COMMON_AREA.key) for row, _ in floor)
    for row, source in rated:
        area_m2, own_m2 = source[FLOOR_AREA.key], row.get(COMMON_AREA.key)
        if any_own and own_m2 is None and COMMON_AREA.key not in row.dashes:
            table.report("error", "missing", row.number, COMMON_AREA.key, _WHOSE_COMMON)
        elif own_m2:
            common_m2 = own_m2 + shared_m2 * area_m2 / exclusive_m2
            source.update(floor_common_area_m2=common_m2, floor_exclusive_area_m2=area_m2)
        elif shared_m2:
            source.update(floor_common_area_m2=shared_m2, floor_exclusive_area_m2=exclusive_m2)


def _is_sound(table: Table, row: Row) -> bool:
    negative = [key for key, value in row.values.items() if isinstance(value, float) and value < 0]
    for key in negative:
        table.report("error", "negative", row.number, key, NEGATIVE, value=as_entered(row.values[key]))
    return not negative and not row.faulty


def _finish(
    schedule: BuildingSchedule, made: list[tuple[Row, dict[str, Any]]], options: BuildingOptions, taken: set[str]
) -> None:
    table = schedule.table
    stated = {row.get("id") for row, _ in made}
    free_ids = (name for number in count(1) if (name := f"B{number}") not in taken and name not in stated)
    lacking: dict[str, Text] = {}
    for row, source in made:
        if (source_id := row.get("id") or next(free_ids)) in taken:
            table.report("error", "repeated_id", row.number, "id", _REPEATED_ID, value=shown(source_id))
        taken.add(source_id)
        name = " ".join(filter(None, (row.get("name"), row.get("floor"))))[:500]
        source["treatment"] = options.treatment and options.treatment.model_dump(exclude_none=True)
        lacking |= {key: _ASKS[key].label for key, value in source.items() if value is None}
        whole = {"id": source_id, "name": name or None, **source}
        schedule.sources.append({key: value for key, value in whole.items() if value is not None})
        schedule.row_numbers.append(row.number)
    if with_flow := [row for row, source in made if "flow_m3d" in row.values and "flow_m3d" not in source]:
        table.report("note", "not_used", with_flow[0].number, "flow_m3d", _FLOW_NOT_USED)
    if lacking:
        table.findings.append(note("to_complete", "", _TO_COMPLETE, fields=join(", ", lacking.values())))


def read_buildings(
    source: bytes | str, rulebook: Rulebook, options: BuildingOptions | None = None, taken_ids: Collection[str] = ()
) -> BuildingSchedule:
    """Read a building schedule. New ids avoid `taken_ids`. Raise BadInput only if the file cannot be opened."""
    options = options or BuildingOptions()
    tables = rulebook.sections["sewage"].tables
    by_person = tables["use_by_person"].rows
    table = read_table(source, BUILDING_COLUMNS, options, max_rows=MAX_BUILDING_ROWS)
    schedule = BuildingSchedule(table)
    _ask_about_common_area(table, options)
    layout_is_open = bool(table.questions)
    matched = _match_uses(table, Uses([*tables["use_by_area"].rows, *by_person]), options.uses)
    if layout_is_open:
        return schedule
    made = []
    floors: defaultdict[tuple[str, str], tuple[list[Any], list[Row]]] = defaultdict(lambda: ([], []))
    for row in table.rows:
        use = matched.get(row.get("use"))
        if not _is_sound(table, row) or use == NO_SEWAGE or (row.get("use") and not use):
            continue
        floor, common_rows = floors[row.get("name"), row.get("floor")]
        if use == COMMON:
            common_rows.append(row)
        elif one := _household(table, row, options) if use == HOUSEHOLD else _business(table, row, use, by_person):
            floor.append((row, one))
            made.append((row, one))
    for floor, common_rows in floors.values():
        _share_common_area(table, floor, common_rows)
    _finish(schedule, made, options, set(taken_ids))
    table.sort_findings()
    return schedule
