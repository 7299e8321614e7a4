"""Facilities as blocks: a worksheet, a catalogue entry, advice."""

from collections.abc import Sequence

from core.calc.numbers import as_entered, figure
from core.calc.text import Text, Words, unit_text
from core.layout.blocks import Block, Column, Facts, Figure, Row, Table
from core.layout.words import named, titled, with_unit
from core.layout.working import ITEM, SOURCE, UNIT, VALUE, checks_table, data_table, steps_table
from facilities.calc.base import Design
from facilities.calc.catalogue import Efficiency, Entry
from facilities.calc.credit import FacilityResult
from facilities.calc.registry import facility_type
from facilities.calc.sediment import SedimentResult
from loads.calc.pollutants import POLLUTANTS

CREDIT = Text("Credit", "삭감부하량")
TYPE = Text("Type", "시설 종류")
_EFFICIENCY = Text("Efficiency, BOD / T-N / T-P (%)", "저감효율 BOD / T-N / T-P(%)")


def sheet_blocks(subject: Words, result: FacilityResult | SedimentResult) -> list[Block]:
    blocks: list[Block] = [steps_table(titled(subject, Text("working", "산정 과정")), result.steps)]
    blocks += map(data_table, result.tables)
    if result.checks:
        blocks.append(checks_table(titled(subject, Text("installation limits", "설치 기준 검토")), result.checks))
    return blocks


def facility_blocks(facility: FacilityResult, design: Design | None, subject: Words = "") -> list[Block]:
    subject = subject or named(facility.id, facility.name)
    credit = ", ".join(f"{name} {figure(facility.reduced[p], 4)}" for p, name in POLLUTANTS.items())
    facts: list[tuple[Words, Words]] = [
        (TYPE, facility.type_name),
        (Text("Catchment", "집수면적"), f"{as_entered(facility.catchment_m2)} m²"),
        (with_unit(CREDIT), credit),
    ]
    if facility.drains_to:
        facts.append((Text("Drains to", "하류 연계 시설"), facility.drains_to))
    blocks: list[Block] = [Facts(facts)]
    if design is not None:
        drawing = facility_type(facility.type).section(design, facility.sizing)
        blocks.append(Figure(titled(subject, Text("section", "단면도")), drawing))
    return [*blocks, *sheet_blocks(subject, facility)]


def upkeep_table(subject: Words, type_key: str) -> Table:
    return Table(
        titled(subject, Text("upkeep", "유지관리 항목")),
        [Column(Text("No.", "연번"), numeric=True), Column(Text("Task", "점검·관리 내용"), share=1)],
        [Row([str(at), task.text]) for at, task in enumerate(facility_type(type_key).upkeep, 1)],
    )


def efficiency_text(efficiency: Efficiency) -> Words:
    if efficiency.percent is None:
        return Text("by weight", "가중치 적용") if efficiency.listed else Text("not listed", "미등재")
    return " / ".join(figure(efficiency.percent[pollutant]) for pollutant in POLLUTANTS)


def catalogue_table(entries: Sequence[Entry]) -> Table:
    columns = [Column(Text("Key", "키")), Column(TYPE, share=1)]
    columns += [Column(efficiency.rulebook, True, _EFFICIENCY) for efficiency in entries[0].efficiency]
    rows = [Row([entry.type, entry.name, *map(efficiency_text, entry.efficiency)]) for entry in entries]
    return Table(Text("Facility types", "저감시설 종류"), columns, rows)


def entry_blocks(entry: Entry) -> list[Block]:
    efficiency = Table(
        _EFFICIENCY,
        [Column(Text("Rulebook", "산정기준")), Column(VALUE, numeric=True), Column(SOURCE, share=1)],
        [Row([row.rulebook, efficiency_text(row), row.source or "–"]) for row in entry.efficiency],
    )
    weights = {"warning": Text("Limit", "기준"), "note": Text("Usual", "표준")}
    limits = Table(
        Text("Installation limits", "설치 기준"),
        [
            Column(ITEM, share=3),
            Column(VALUE, True),
            Column(UNIT),
            Column(Text("Kind", "구분")),
            Column(SOURCE, share=2),
        ],
        [Row([row.label, row.bound, unit_text(row.unit), weights[row.severity], row.source]) for row in entry.limits],
    )
    defaults = Table(
        Text("What an empty field stands for", "비워 두면 적용되는 값"),
        [Column(ITEM, share=3), Column(VALUE, numeric=True), Column(UNIT), Column(SOURCE, share=2)],
        [Row([row.label, figure(row.value), unit_text(row.unit), row.source]) for row in entry.defaults],
    )
    return [table for table in (efficiency, limits, defaults, upkeep_table(entry.name, entry.type)) if table.rows]
