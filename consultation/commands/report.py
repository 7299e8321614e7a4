import argparse
from datetime import date
from pathlib import Path

from consultation.calc.assess import review
from consultation.calc.dossier import Dossier
from consultation.layout.files import REPORT_FORMATS, ReportFiles
from core.calc.jsonfile import parse_json
from core.calc.schema import storable
from core.calc.text import Language, Text
from core.command import Output, file_refusal, read_file
from core.layout.blocks import Block, Paragraph
from core.layout.working import findings_table

_ENDINGS = ", ".join(f".{ending}" for ending in REPORT_FORMATS)


def _output(name: str) -> Path:
    if Path(name).suffix[1:].lower() not in REPORT_FORMATS:
        raise argparse.ArgumentTypeError(f"the name must end in one of {_ENDINGS}")
    return Path(name)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a plan in JSON")
    parser.add_argument("-o", "--output", metavar="FILE", type=_output, required=True, help=f"one of {_ENDINGS}")


def run(arguments: argparse.Namespace, language: Language) -> Output:
    plan, rulebook, assessment = review(parse_json(read_file(arguments.plan))).passed()
    path, file_format = arguments.output, arguments.output.suffix[1:].lower()
    content = ReportFiles(Dossier(plan=plan, assessment=assessment, day=date.today()), rulebook).write(file_format)
    try:
        path.write_bytes(content)
    except OSError as fault:
        raise file_refusal(path, fault) from None
    name, findings = storable(str(path)), assessment.findings
    written = Text("Wrote {name}, marked as a draft.", "초안으로 표시해 저장했습니다: {name}").format(name=name)
    blocks: list[Block] = [*([findings_table(findings)] if findings else []), Paragraph(written)]
    data = {"file": name, "format": file_format, "bytes": len(content)}
    return Output({**data, "findings": [finding.as_json(language) for finding in findings]}, blocks)
