"""Flow-duration curves (유황곡선) and the design flows on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from core.calc.findings import Finding
from watershed.rainfall.calc.published import DAYS_REACHED, ByFlow
from watershed.rainfall.calc.series import Floats, Interval, Record
from watershed.rainfall.calc.years import Coverage, coverage, coverage_findings

_RECENT_YEARS = 10


@dataclass(frozen=True, kw_only=True)
class FlowYear(Coverage):
    mean_m3s: float | None = None
    design_m3s: ByFlow | None = None


@dataclass(frozen=True, kw_only=True)
class FlowSummary:
    """The means are over complete years."""

    station: str
    step: Interval
    first: str
    last: str
    years: list[FlowYear]
    design_m3s: ByFlow | None
    last_ten_years_m3s: ByFlow | None
    """Of the last ten complete years, where there are more: a plan's design flow is a ten-year mean."""
    duration_m3s: list[float] | None
    """The mean flow that is reached on 1, 2, … 365 days of a year."""
    findings: list[Finding]


def duration_curve(daily_m3s: Floats) -> Floats:
    return np.sort(daily_m3s)[::-1]


def design_flows(daily_m3s: Floats) -> ByFlow:
    """Q275 is the 275th largest daily flow of the year, in a leap year too."""
    curve = duration_curve(daily_m3s)
    return {name: float(curve[days - 1]) for name, days in DAYS_REACHED.items()}


def mean_by_flow(rows: Sequence[ByFlow]) -> ByFlow:
    return {name: fmean(row[name] for row in rows) for name in DAYS_REACHED}


def summarise_flow(record: Record) -> FlowSummary:
    whole = record.complete_years
    designs = {year: design_flows(daily) for year, daily in whole.items()}
    means = {year: float(daily.mean()) for year, daily in whole.items()}
    rows, curves = list(designs.values()), [duration_curve(daily)[:365] for daily in whole.values()]
    first, last = record.period
    return FlowSummary(
        station=record.station,
        step=record.step,
        first=first,
        last=last,
        years=[
            FlowYear(**vars(coverage(year, values)), mean_m3s=means.get(year), design_m3s=designs.get(year))
            for year, values in record.years()
        ],
        design_m3s=mean_by_flow(rows) if rows else None,
        last_ten_years_m3s=mean_by_flow(rows[-_RECENT_YEARS:]) if len(rows) > _RECENT_YEARS else None,
        duration_m3s=np.mean(curves, axis=0).tolist() if curves else None,
        findings=coverage_findings(record),
    )
