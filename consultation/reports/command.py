import argparse
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from consultation.calc.assess import Review, review
from consultation.calc.overview import Overview
from consultation.calc.reasons import match_reasons, warnings_in
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.second_hand import second_hand_figures
from consultation.reports.layout.files import REPORT_FORMATS, ReportFiles
from consultation.reports.layout.marks import template_findings
from consultation.reports.layout.second_hand import second_hand_table
from core.calc.findings import BadInput, error
from core.calc.jsonfile import compact_json, digest, parse_json
from core.calc.reading import read_or_refuse, unknown_value
from core.calc.schema import Ask, Prose, Schema, storable
from core.calc.text import Language, Text
from core.command import Output, file_refusal, read_file
from core.layout.blocks import Block, Paragraph
from core.layout.working import findings_table

_ENDINGS = ", ".join(f".{ending}" for ending in REPORT_FORMATS)
_HWPX_ONLY = Text(
    "A template makes an HWPX file. End the name in .hwpx.", "서식은 HWPX로만 채웁니다. 파일 이름을 .hwpx로 끝내세요."
)
_DRAFT = Text("Wrote {name}, marked as a draft.", "초안으로 표시해 저장했습니다: {name}")
_FINAL = Text("Wrote the final report {name}.", "최종본을 저장했습니다: {name}")
_NO_REASON = Text(
    "Warnings with no reason: {n}. The annex lists each with a dash. Give the reasons with --reasons.",
    "사유가 없는 경고 {n}건은 별첨에 사유 없이 실었습니다. --reasons로 사유를 넣을 수 있습니다.",
)


class _Reasons(Schema):
    reasons: Annotated[dict[str, Prose], Ask(Text("Reasons for the warnings", "경고 사유"))]


def _output(name: str) -> Path:
    if Path(name).suffix[1:].lower() not in REPORT_FORMATS:
        raise argparse.ArgumentTypeError(f"the name must end in one of {_ENDINGS}")
    return Path(name)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a plan in JSON")
    parser.add_argument("-o", "--output", metavar="FILE", type=_output, required=True, help=f"one of {_ENDINGS}")
    parser.add_argument("--final", action="store_true", help="write it to be handed in, with no draft mark")
    parser.add_argument("--template", metavar="HWPX", type=Path, help="fill the marks of your own Hangul file")
    parser.add_argument("--reasons", metavar="JSON", type=Path, help='reasons for warnings, as {"code": "reason"}')
    parser.add_argument("--with-tn", action="store_true", help="print T-N beside BOD and T-P")
    parser.add_argument("--no-frames", action="store_true", help="keep no empty frames for the maps")


def plan_report(
    reviewed: Review, file_format: str, template: bytes | None, given_reasons: object, *, final: bool, **choices: Any
) -> tuple[bytes, int]:
    """Return the report of a plan file, and the number of its warnings that have no reason."""
    plan, rulebook, assessment = reviewed.passed()
    if file_format not in REPORT_FORMATS:
        raise BadInput(error("unknown_value", "file_format", unknown_value(file_format, list(REPORT_FORMATS))))
    if template is not None and file_format != "hwpx":
        raise BadInput(error("conflicting_fields", "template", _HWPX_ONLY))
    given = read_or_refuse(_Reasons, {"reasons": given_reasons}).reasons
    reasons, missing = match_reasons(assessment.findings, given, plan)
    stated = [plan.model_dump_json(exclude_unset=True), compact_json(reasons), compact_json(assessment.as_json())]
    choices |= {"overview": plan.overview or Overview(), "reasons": reasons, "digest": digest(*stated) if final else ""}
    dossier = Dossier(plan=plan, assessment=assessment, day=date.today(), final=final, **choices)
    return ReportFiles(dossier, rulebook, template).write(file_format), len(warnings_in(missing))


def run(arguments: argparse.Namespace, language: Language) -> Output:
    reviewed = review(parse_json(read_file(arguments.plan)))
    path, file_format, assessment = arguments.output, arguments.output.suffix[1:].lower(), reviewed.passed()[2]
    template = read_file(arguments.template) if arguments.template else None
    findings = [*assessment.findings, *(template_findings(template) if template is not None else ())]
    given = parse_json(read_file(arguments.reasons)) if arguments.reasons else {}
    choices = {"final": arguments.final, "with_tn": arguments.with_tn, "empty_frames": not arguments.no_frames}
    content, unexplained = plan_report(reviewed, file_format, template, given, **choices)
    try:
        path.write_bytes(content)
    except OSError as fault:
        raise file_refusal(path, fault) from None
    name = storable(str(path))
    blocks: list[Block] = [findings_table(findings)] if findings else []
    if arguments.final:
        blocks.append(second_hand_table(second_hand_figures(assessment)))
        if unexplained:
            blocks.append(Paragraph(_NO_REASON.format(n=unexplained)))
    blocks.append(Paragraph((_FINAL if arguments.final else _DRAFT).format(name=name)))
    data = {"file": name, "format": file_format, "bytes": len(content), "final": arguments.final}
    return Output({**data, "findings": [finding.as_json(language) for finding in findings]}, blocks)
