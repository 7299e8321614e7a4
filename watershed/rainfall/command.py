"""`tmdl rain`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from core.calc.findings import BadInput, Finding, findings_under
from core.calc.reading import read_or_refuse
from core.calc.schema import storable
from core.calc.text import Language, Text, join
from core.command import Output, file_refusal, read_file
from core.layout.figures import Part, as_blocks, as_workbook
from core.layout.working import findings_table
from core.tables.arguments import add_table_arguments, table_options
from loads.calc.shipped import DEFAULT_RULEBOOK, shipped_rulebook
from watershed.rainfall.calc.coefficient import combined, station_coefficients
from watershed.rainfall.calc.columns import CONFLICTS, DATED, VALUES, RecordOptions, columns_for
from watershed.rainfall.calc.design_rain import DesignDepth, design_rain
from watershed.rainfall.calc.flows import summarise_flow
from watershed.rainfall.calc.rain import RainSummary, summarise_rain
from watershed.rainfall.calc.reading import RecordFile, read_record
from watershed.rainfall.calc.series import Quantity, Record
from watershed.rainfall.calc.tank import HarvestingTank, balance_tank
from watershed.rainfall.layout import coefficients, design, records, tank

_ANSWERS = ("station", "conflicts", "dated", "dry_gaps")


def _tank_value(written: str) -> tuple[str, int | float]:
    key, _, value = written.partition("=")
    try:
        return key, int(value) if value.isdecimal() else float(value)
    except ValueError:
        raise argparse.ArgumentTypeError("write it as KEY=NUMBER") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", type=Path, nargs="+", help="daily or hourly rain: CSV, XLSX, XLS or ZIP"
    )
    parser.add_argument("--station", metavar="NAME", help="by name or number, where the files hold several")
    parser.add_argument("--column", metavar="NAME", help="the rain's header or letter, where that is not plain")
    parser.add_argument("--conflicts", choices=list(CONFLICTS), help="for one time with different values")
    parser.add_argument("--dated", choices=list(DATED), help="the day that a row's value belongs to")
    parser.add_argument("--dry-gaps", type=int, metavar="N", help="take up to N missing values a year as dry")
    parser.add_argument("--depth", type=float, default=30, metavar="MM", help="a design depth to give the capture of")
    keys = ", ".join(HarvestingTank.model_fields)
    parser.add_argument(
        "--tank", type=_tank_value, action="append", metavar="KEY=NUMBER", help=f"balance a tank: {keys}"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="XLSX", help="also write the tables to this workbook")
    flow = parser.add_argument_group("flow", "With a flow record: design flows and the discharge coefficient.")
    flow.add_argument("--flow", type=Path, action="append", metavar="FILE", help="default: the rain's files")
    flow.add_argument("--flow-column", metavar="NAME")
    flow.add_argument("--flow-station", metavar="NAME")
    flow.add_argument("--flow-dated", choices=list(DATED))
    add_table_arguments(parser, columns_for("rain"))


def _read(paths: Sequence[Path], quantity: Quantity, answers: dict[str, Any]) -> tuple[Record, list[Finding]]:
    with findings_under("options"):
        options = read_or_refuse(RecordOptions, answers)
    reading = read_record([RecordFile(storable(path.name), read_file(path)) for path in paths], quantity, options)
    return reading.passed(), reading.findings


def rain_summary(
    paths: Sequence[Path], answers: dict[str, Any], depth_mm: float
) -> tuple[Record, RainSummary, list[Finding]]:
    """Return the record, its summary, and what was found in reading it."""
    depth_mm = read_or_refuse(DesignDepth, {"depth_mm": depth_mm}).depth_mm
    rain, findings = _read(paths, "rain", answers)
    return rain, summarise_rain(rain, shipped_rulebook(DEFAULT_RULEBOOK).sections["credit"], depth_mm), findings


def _of_flow(findings: Sequence[Finding]) -> list[Finding]:
    return [replace(f.under("flow"), message=join(": ", [VALUES["flow"].label, f.message])) for f in findings]


def _read_flow(arguments: argparse.Namespace, rain_answers: dict[str, Any]) -> tuple[Record, list[Finding]]:
    answers: dict[str, Any] = {"conflicts": arguments.conflicts} if arguments.flow else {**rain_answers, "dated": None}
    for name in ("columns", "units"):
        answers[name] = {key: value for key, value in answers.get(name, {}).items() if key != "rain"}
    answers["columns"] |= {"flow": arguments.flow_column} if arguments.flow_column else {}
    answers |= {name: value for name in ("station", "dated") if (value := getattr(arguments, f"flow_{name}"))}
    try:
        return _read(arguments.flow or arguments.files, "flow", answers)
    except BadInput as refusal:
        raise BadInput(*_of_flow(refusal.findings)) from None


def run(arguments: argparse.Namespace, language: Language) -> Output:
    def as_json(result: Any) -> dict[str, Any]:
        adapter = TypeAdapter(type(result))
        dumped: dict[str, Any] = adapter.dump_python(
            result, mode="json", context={"language": language}, exclude_none=True
        )
        return dumped

    answers = {**dict(table_options(arguments)), **{name: getattr(arguments, name) for name in _ANSWERS}}
    answers["columns"] = answers["columns"] | ({"rain": arguments.column} if arguments.column else {})
    rain, summary, findings = rain_summary(arguments.files, answers, arguments.depth)
    depth_mm, credit = arguments.depth, shipped_rulebook(DEFAULT_RULEBOOK).sections["credit"]
    data, findings = as_json(summary), [*findings, *summary.findings]
    parts: list[Part] = records.rain_parts(summary, brief=not arguments.output)
    if rain.step == "hour":
        parts += design.design_parts(design_rain(rain), depth_mm, credit)
    if arguments.tank:
        asked = read_or_refuse(HarvestingTank, dict(arguments.tank))
        balance = balance_tank(rain, asked)
        data["tank"], parts = as_json(balance), [*parts, tank.tank_facts(asked), *tank.tank_parts(balance)]
    if arguments.flow or arguments.flow_column:
        flow, said = _read_flow(arguments, answers)
        flows = summarise_flow(flow)
        station = station_coefficients(rain.station or arguments.files[0].name, "", rain, flow)
        data |= {"flow": as_json(flows), "coefficient": as_json(station)}
        findings += [*_of_flow([*said, *flows.findings]), *station.findings]
        parts += [*records.flow_parts(flow, flows), *coefficients.coefficient_parts(combined([station]))]
    if arguments.output:
        try:
            arguments.output.write_bytes(as_workbook(Text("Rain", "강우 분석"), parts, findings, language))
        except OSError as fault:
            raise file_refusal(arguments.output, fault) from None
    data["findings"] = [finding.as_json(language) for finding in findings]
    return Output(data, [*as_blocks(parts), *([findings_table(findings)] if findings else [])], findings)
