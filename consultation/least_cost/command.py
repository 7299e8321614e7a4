import argparse
import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from core.calc.jsonfile import parse_json
from core.calc.text import Language
from core.command import Output, read_file
from core.layout.blocks import Block


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", type=Path, help="a site or watershed problem in JSON")


@contextmanager
def _solver_silenced() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, which would spoil the JSON."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        # Into a pipe, C keeps the line in a buffer, and would write it after ours.
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)


def _site(raw: Any) -> tuple[Any, list[Block]]:
    from consultation.least_cost.calc.answer import read_problem, solve
    from consultation.least_cost.layout import answer_blocks

    problem, chooser = read_problem(raw)
    with _solver_silenced():
        answer = solve(raw, problem, chooser)
    return answer, answer_blocks(answer, problem, chooser)


def _watershed(raw: dict[str, Any]) -> tuple[Any, list[Block]]:
    from watershed.storms.calc.placing import place
    from watershed.storms.calc.rules import problem_or_refuse
    from watershed.storms.layout.results import placement_blocks

    problem = problem_or_refuse(raw)
    outcome = place(problem.watershed, problem)
    return outcome, placement_blocks(problem.watershed, outcome)


def solved(raw: Any) -> tuple[Any, list[Block]]:
    """Return the answer to a site's or a watershed's problem, and its tables."""
    return _watershed(raw) if isinstance(raw, dict) and "watershed" in raw else _site(raw)


def run(arguments: argparse.Namespace, language: Language) -> Output:
    answer, blocks = solved(parse_json(read_file(arguments.problem)))
    return Output(TypeAdapter(type(answer)).dump_python(answer, mode="json", context={"language": language}), blocks)
