import argparse
from pathlib import Path

from consultation.calc.amounts import stated_allocation
from consultation.calc.assess import review
from consultation.projects.layout import results, workings
from core.calc.jsonfile import parse_json
from core.calc.text import Language
from core.command import Output, read_file
from core.layout.blocks import Block, Heading
from core.layout.working import findings_table, references_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a plan in JSON")
    parser.add_argument("--working", action="store_true", help="print every step and check too")


def run(arguments: argparse.Namespace, language: Language) -> Output:
    plan, _, assessment = review(parse_json(read_file(arguments.plan))).passed()
    if arguments.json:
        return Output(assessment.as_json(language), [])
    blocks: list[Block] = [Heading(assessment.name), results.method_facts(assessment)]
    blocks += results.summary(assessment, stated_allocation(plan.earlier) if plan.earlier else None)
    blocks += results.reduction_plan(assessment)
    if arguments.working:
        blocks += workings.working(assessment, plan)
    if assessment.findings:
        blocks.append(findings_table(assessment.findings))
    return Output(None, [*blocks, references_table(assessment.references)])
