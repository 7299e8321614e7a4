import argparse
from collections import defaultdict
from math import fsum
from pathlib import Path

from core.calc.numbers import fixed
from core.calc.text import Language, Text
from core.command import Output, read_file
from core.layout.blocks import Block, Column, Facts, Row, Table
from core.layout.working import findings_table
from core.tables.arguments import add_table_arguments, table_options
from loads.calc.categories import ORDER
from loads.calc.schedules.parcel_columns import CATEGORY, INCLUDED, LOCATION, LOT, PARCEL_COLUMNS, REGISTERED
from loads.calc.schedules.parcels import ParcelSchedule, read_parcels


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("schedule", metavar="SHEET", type=Path, help="a parcel schedule: XLSX, XLS, CSV or TSV")
    add_table_arguments(parser, PARCEL_COLUMNS)


def _area_column(label: Text) -> Column:
    return Column(Text("{label} (m²)", "{label}(m²)").format(label=label), numeric=True)


def _lots(schedule: ParcelSchedule) -> Table:
    columns = [Column(Text("Row", "행"), numeric=True), *(Column(c.label) for c in (LOCATION, LOT, CATEGORY))]
    rows = []
    for number, lot in zip(schedule.row_numbers, schedule.parcels, strict=True):
        registered = "" if lot.registered_area_m2 is None else fixed(lot.registered_area_m2, 1)
        rows.append(
            Row([str(number), lot.location or "", lot.lot or "", lot.category, registered, fixed(lot.area_m2, 1)])
        )
    return Table(Text("Parcels", "편입토지"), [*columns, *map(_area_column, (REGISTERED.label, INCLUDED.label))], rows)


def _by_category(schedule: ParcelSchedule) -> Table:
    areas: defaultdict[str, list[float]] = defaultdict(list)
    for lot in sorted(schedule.parcels, key=lambda lot: ORDER[lot.category]):
        areas[lot.category].append(lot.area_m2)
    rows = [Row([category, f"{len(parts):,}", fixed(fsum(parts), 1)]) for category, parts in areas.items()]
    total_m2 = fsum(lot.area_m2 for lot in schedule.parcels)
    rows.append(Row([Text("Total", "합계"), f"{len(schedule.parcels):,}", fixed(total_m2, 1)], "total"))
    columns = [Column(CATEGORY.label), Column(Text("Lots", "필지 수"), numeric=True), _area_column(INCLUDED.label)]
    return Table(Text("By category", "지목별 집계"), columns, rows)


def run(arguments: argparse.Namespace, language: Language) -> Output:
    schedule = read_parcels(read_file(arguments.schedule), table_options(arguments))
    if arguments.json:
        return Output(schedule.as_json(language), [], schedule.findings)
    blocks: list[Block] = []
    if schedule.parcels:
        mapping = schedule.table.mapping.values()
        read_as = Facts([(mapped.column.label, f"{mapped.letters}: {mapped.title}") for mapped in mapping])
        blocks += [read_as, _lots(schedule), _by_category(schedule)]
    if schedule.findings:
        blocks.append(findings_table(schedule.findings))
    return Output(None, blocks, schedule.findings)
