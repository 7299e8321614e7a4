"""TMDL Consult from Python: what the file commands do, with no Django or database. docs/python.md has examples.

A function raises BadInput, with all its findings, where the input has an error. The solvers are imported when they are
first used, because numpy and scipy take long to load.
"""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from consultation.calc.assess import review
from consultation.calc.plan import Plan
from consultation.calc.result import Assessment
from core import __version__
from core.calc.findings import BadInput, Finding
from core.calc.jsonfile import parse_json
from core.calc.reading import read_or_refuse
from core.calc.schema import Schema
from core.command import read_file

if TYPE_CHECKING:
    from consultation.least_cost.calc.answer import SiteAnswer
    from loads.calc.schedules.parcels import ParcelSchedule
    from watershed.rainfall.calc.rain import RainSummary
    from watershed.river.calc.solve import Solution
    from watershed.storms.calc.outcome import PlacementOutcome

__all__ = ["Assessment", "BadInput", "Finding", "Plan", "__version__", "assess", "findings"]
__all__ += ["optimize", "read_parcels", "read_rain", "report", "solve_river"]

File = str | PathLike[str] | bytes
"""A path, or a file's content."""
Input = File | Mapping[str, Any] | Schema
"""A JSON file, what `json.load` makes of it, or its model."""


def _content(file: File) -> bytes:
    return file if isinstance(file, bytes) else read_file(Path(file))


def _raw(given: Input) -> Any:
    if isinstance(given, Schema):
        return given.model_dump(exclude_unset=True, exclude_none=True)
    return dict(given) if isinstance(given, Mapping) else parse_json(_content(given))


def assess(plan: Input) -> Assessment:
    """Return a plan's loads, its allocation and the working behind them."""
    return review(_raw(plan)).passed()[2]


def findings(plan: Input) -> list[Finding]:
    """Return a plan's errors, warnings and notes. It raises only for a file that is no JSON."""
    return review(_raw(plan)).findings


def report(
    plan: Input,
    file_format: str = "pdf",
    *,
    final: bool = False,
    template: File | None = None,
    reasons: Mapping[str, str] | None = None,
    with_tn: bool = False,
    empty_frames: bool = True,
) -> bytes:
    """Return the review report as pdf, hwpx or docx, or its workbook as xlsx. `reasons` go by a warning's code."""
    from consultation.reports.command import plan_report

    own = None if template is None else _content(template)
    return plan_report(
        review(_raw(plan)),
        file_format,
        own,
        dict(reasons or {}),
        final=final,
        with_tn=with_tn,
        empty_frames=empty_frames,
    )[0]


def read_parcels(file: File, **options: Any) -> "ParcelSchedule":
    """Return the land rows of a parcel schedule as `parcels`. The options are the flags of `tmdl parcels`."""
    from core.tables import TableOptions
    from loads.calc.schedules import parcels

    schedule = parcels.read_parcels(_content(file), read_or_refuse(TableOptions, options))
    schedule.table.passed()
    return schedule


def read_rain(*files: str | PathLike[str], depth_mm: float = 30, **options: Any) -> "RainSummary":
    """Return a rain record's totals and discharge ratios by year. The options are the flags of `tmdl rain`."""
    from watershed.rainfall.command import rain_summary

    _, summary, said = rain_summary([Path(file) for file in files], options, depth_mm)
    return replace(summary, findings=[*said, *summary.findings])


def solve_river(model: Input) -> "Solution":
    """Return the steady state of a river model."""
    from watershed.river.calc.rules import read_draft
    from watershed.river.calc.solve import solve

    return solve(read_draft(_raw(model)))


def optimize(problem: Input) -> "SiteAnswer | PlacementOutcome":
    """Return the cheapest facilities for a site, or the cheapest layouts for a problem that has a `watershed`."""
    from consultation.least_cost.command import solved

    answer: SiteAnswer | PlacementOutcome = solved(_raw(problem))[0]
    return answer
