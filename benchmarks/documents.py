"""The review report, from reading a plan to its file, in a warm process."""

import json
from collections.abc import Iterator
from datetime import date
from itertools import count
from typing import Any

from benchmarks._measuring import Measure, median_s
from benchmarks._plans import plan_of
from consultation.calc.assess import review
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout.files import REPORT_FORMATS, ReportFiles
from core.resources import ROOT

_runs = count(1)


def _seconds(raw: dict[str, Any], file_format: str, runs: int) -> float:
    def write() -> None:
        # typst remembers what it has laid out, so each run has other areas.
        factor, changed = 1 + next(_runs) / 1000, json.loads(json.dumps(raw))
        for stage in (changed["before"], changed["after"]):
            for row in [*stage["land"], *(row for one in stage.get("facilities", []) for row in one["catchment"])]:
                row["area_m2"] *= factor
        plan, rulebook, assessment = review(changed).passed()
        ReportFiles(Dossier(plan=plan, assessment=assessment, day=date.today()), rulebook).write(file_format)

    return median_s(write, runs)


def measure() -> Iterator[Measure]:
    factory = json.loads((ROOT / "examples/factory.json").read_text(encoding="utf-8"))
    for name, raw, runs, most_s in (
        ("the factory", factory, 7, 1),
        ("10,000 parcels and 20 facilities", plan_of(10_000, 20), 1, 20),
    ):
        for file_format in REPORT_FORMATS:
            yield Measure(
                f"report of {name}, {file_format.upper()}",
                _seconds(raw, file_format, runs),
                "s",
                most_s if file_format == "pdf" or most_s > 1 else None,
            )
