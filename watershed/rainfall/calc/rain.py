"""All that a rain record gives by itself."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np

from core.calc.findings import Finding, warning
from core.calc.numbers import fixed
from core.calc.text import Text
from loads.calc.rulebook import Rules
from watershed.rainfall.calc.design_rain import CaptureAtDepth, design_rain
from watershed.rainfall.calc.discharge import RainYear, rain_years
from watershed.rainfall.calc.published import METHOD
from watershed.rainfall.calc.series import Interval, Record
from watershed.rainfall.calc.years import coverage_findings

_NO_COUNTED = Text(
    "No day has {least:g} mm or more, so there is no discharge ratio, in: {years}.",
    "일 {least:g} mm 이상의 유효강우가 없어 강우배출비를 구할 수 없는 연도: {years}.",
)
_DOUBTFUL = Text(
    "These yearly totals are unlike Korea's rain. Check the column and its unit: {years}.",
    "연 강수량이 국내 관측값으로 보기 어렵습니다. 열과 단위를 확인하세요: {years}.",
)


@dataclass(frozen=True, kw_only=True)
class RainSummary:
    """The means are over complete years. What follows `wet_hours` needs an hourly record."""

    station: str
    step: Interval
    first: str
    last: str
    years: list[RainYear]
    mean_total_mm: float | None
    mean_discharge_ratio: list[float] | None
    findings: list[Finding]
    wet_hours: int | None = None
    intensity_p80_mm_h: float | None = None
    storms: int | None = None
    depth_p80_mm: float | None = None
    depth_p90_mm: float | None = None
    capture: dict[str, float] | None = None
    """By depth in mm."""
    capture_table: list[CaptureAtDepth] | None = None


def mean_ratios(years: list[RainYear]) -> list[float] | None:
    ratios = [year.discharge_ratio for year in years if year.discharge_ratio]
    return np.mean(ratios, axis=0).tolist() if ratios else None


def _year_findings(complete: list[RainYear]) -> list[Finding]:
    findings = []
    if dry := [str(year.year) for year in complete if year.discharge_ratio is None]:
        findings.append(warning("no_counted_rain", "", _NO_COUNTED, least=METHOD["counted_mm"], years=", ".join(dry)))
    if odd := [year for year in complete if not METHOD["least_mm_year"] <= year.total_mm <= METHOD["most_mm_year"]]:
        totals = ", ".join(f"{year.year} ({fixed(year.total_mm, 1)} mm)" for year in odd[:10])
        findings.append(warning("doubtful_total", "", _DOUBTFUL, years=totals + ", …" * (len(odd) > 10)))
    return findings


def summarise_rain(record: Record, credit: Rules, also_mm: float | None = None) -> RainSummary:
    """`credit` holds the national curves. `also_mm` is one more depth to give the capture of."""
    years = rain_years(record)
    complete = [year for year in years if year.complete]
    design = design_rain(record) if record.step == "hour" else None
    storms, hours = (design.storms_mm, design.hours_mm_h) if design else (None, None)
    table = design.captures(credit, also_mm) if design and storms else None
    first, last = record.period
    return RainSummary(
        station=record.station,
        step=record.step,
        first=first,
        last=last,
        years=years,
        mean_total_mm=fmean(year.total_mm for year in complete) if complete else None,
        mean_discharge_ratio=mean_ratios(years),
        findings=[*coverage_findings(record), *_year_findings(complete), *(design.findings if design else [])],
        wet_hours=len(hours.values) if hours else None,
        intensity_p80_mm_h=hours.percentile(80) if hours else None,
        storms=len(storms.values) if storms else None,
        depth_p80_mm=storms.percentile(80) if storms else None,
        depth_p90_mm=storms.percentile(90) if storms else None,
        capture={f"{row.depth_mm:g}": row.local for row in table} if table else None,
        capture_table=table,
    )
