import argparse

from django.apps import apps

from config.commands.startup import add_demo_switch, existing_data_dir, start_django, using_database
from core.calc.schema import storable
from core.calc.text import Language, Text
from core.command import Output
from core.layout.blocks import Block, Facts, Paragraph
from core.layout.working import findings_table

_AGREE = Text("Ledger, decisions and frozen revisions agree.", "대장, 처리 기록, 제출본이 모두 일치합니다.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--municipality", metavar="NAME", help="check only this one, and no files")
    add_demo_switch(parser)


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> Output:
    start_django(existing_data_dir(demo=arguments.demo), migrate=True)
    from config.stored_files import check_files, named_files
    from consultation.ledger.services.reconciling import SUBJECTS, extent, reconcile
    from loads.lookups import municipality_named
    from loads.models import Municipality

    named = arguments.municipality
    municipalities = [municipality_named(storable(named))] if named else list(Municipality.objects.all())
    findings, checked = reconcile(municipalities), extent(municipalities)
    if not named:
        files = list(named_files(apps.get_models()))
        findings, checked["files"] = [*findings, *check_files(files)], len(files)
    subjects = {**SUBJECTS, "files": Text("Stored files", "저장된 파일")}
    blocks: list[Block] = [Facts([(subjects[name], f"{count:,}") for name, count in checked.items()])]
    blocks.append(findings_table(findings) if findings else Paragraph(_AGREE))
    return Output({"checked": checked, "findings": [f.as_json(language) for f in findings]}, blocks, findings)
