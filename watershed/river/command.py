"""`tmdl river`."""

import argparse
from pathlib import Path

from core.calc.jsonfile import parse_json
from core.calc.text import Language
from core.command import Output, read_file
from core.layout.blocks import Block, Heading
from core.layout.working import findings_table
from watershed.river.calc.fit import fits, observations_in
from watershed.river.calc.model import ASSUMPTIONS, KINETICS
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import solve
from watershed.river.layout import profiles, results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", type=Path, help="a river model in JSON")
    parser.add_argument("--kinetics", choices=list(KINETICS), help="in place of the model's own")
    parser.add_argument("--data-set", metavar="NAME", help="the observations to compare with (default: the first)")
    parser.add_argument("--working", action="store_true", help="print the rates, constants and split boundaries too")


def run(arguments: argparse.Namespace, language: Language) -> Output:
    model = read_draft(parse_json(read_file(arguments.model)))
    solution = solve(model.model_copy(update={"kinetics": arguments.kinetics or model.kinetics}))
    seen = observations_in(model, arguments.data_set) if model.observations or arguments.data_set else []
    if arguments.json:
        return Output(solution.as_json(language), [])
    blocks: list[Block] = [Heading(model.name), results.model_facts(solution), *results.targets_table({"": solution})]
    blocks += [results.elements_table(solution, one.name, range(1, one.elements + 1)) for one in model.branches]
    if seen:
        blocks.append(profiles.fit_summary(seen[0].data_set, {"": fits(solution, seen)}))
    if arguments.working:
        blocks += results.working(solution.network)
    if model.assumptions:
        blocks += [Heading(ASSUMPTIONS, 2), *results.assumptions(model)]
    return Output(None, [*blocks, *([findings_table(solution.findings)] if solution.findings else [])])
