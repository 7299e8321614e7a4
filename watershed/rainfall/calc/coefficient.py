"""The nonpoint discharge coefficient (비점배출계수) of Park 2008: the discharge ratio at each design flow."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from core.calc.findings import BadInput, Finding, error, note, warning
from core.calc.text import Text, join
from watershed.rainfall.calc.discharge import DRY, counted, discharge_ratios
from watershed.rainfall.calc.flows import design_flows, mean_by_flow
from watershed.rainfall.calc.published import ByFlow
from watershed.rainfall.calc.series import Floats, Record, Whole, month_starts

PERIODS = {
    "1": Text("1 day", "1일"),
    "3": Text("3 days", "3일"),
    "5": Text("5 days", "5일"),
    "7": Text("7 days", "7일"),
    "10": Text("10 days", "10일"),
    "month": Text("Month", "1개월"),
}
_LEFT_OUT = {
    "year_not_shared": Text(
        "Left out, since rain or flow is incomplete: {years}.", "강수량 또는 유량이 불완전하여 제외한 연도: {years}."
    ),
    "no_counted_rain": Text("Left out, having no counted rain: {years}.", "유효강우가 없어 제외한 연도: {years}."),
    "no_variation": Text(
        "Left out, since rain or flow never varies: {years}.", "강수량 또는 유량에 변화가 없어 제외한 연도: {years}."
    ),
}
_NO_YEAR = Text(
    "No year has complete rain and flow, with counted rain and a flow that varies.",
    "강수량과 유량이 모두 완전하고 유효강우와 유량 변화가 있는 연도가 없습니다.",
)
_UNRELATED = Text(
    "Flow does not rise with rain over any period in: {years}. Check that the two records belong together.",
    "어느 평균화기간에서도 유량이 강우와 양의 상관을 보이지 않는 연도: {years}. "
    "두 자료가 같은 유역의 것인지 확인하세요.",
)


@dataclass(frozen=True, kw_only=True)
class CoefficientYear:
    year: int
    correlations: dict[str, float | None]
    """By averaging period. None where rain or flow does not vary."""
    period: str
    flows_m3s: list[float]
    """The periods' mean flows, rising."""
    ratios: list[float]
    """Their discharge ratios."""
    design_m3s: ByFlow
    coefficients: ByFlow


@dataclass(frozen=True, kw_only=True)
class StationCoefficients:
    name: str
    river: str
    years: list[CoefficientYear]
    coefficients: ByFlow
    findings: list[Finding]


@dataclass(frozen=True, kw_only=True)
class DischargeCoefficients:
    stations: list[StationCoefficients]
    rivers: dict[str, ByFlow]
    coefficients: ByFlow
    made_up: bool = False


def _periods(year: int, days: int, period: str) -> tuple[Whole, Whole]:
    """Their first days and lengths. They run from 1 January, so the last may be shorter."""
    starts = month_starts(year) if period == "month" else np.arange(0, days, int(period))
    return starts, np.diff(starts, append=days)


def _means(daily: Floats, starts: Whole, lengths: Whole) -> Floats:
    return (np.add.reduceat(daily, starts) / lengths).round(9)


def ratio_at(flow_m3s: float, flows_m3s: Floats, ratios: Floats) -> float:
    """Park's equations (2) and (3). Periods of equal flow have no order, so they share their mean ratio."""
    distinct, groups = np.unique(flows_m3s, return_inverse=True)
    return float(np.interp(flow_m3s, distinct, np.bincount(groups, ratios) / np.bincount(groups)))


def coefficient_year(year: int, daily_mm: Floats, daily_m3s: Floats) -> CoefficientYear | None:
    """None where no period gives a correlation."""
    counted_mm = counted(daily_mm)
    correlations: dict[str, float | None] = {}
    for period in PERIODS:
        rain, flow = (_means(daily, *_periods(year, len(daily), period)) for daily in (counted_mm, daily_m3s))
        correlations[period] = float(np.corrcoef(rain, flow)[0, 1]) if np.ptp(rain) and np.ptp(flow) else None
    known = {period: round(value, 12) for period, value in correlations.items() if value is not None}
    if not known:
        return None
    best = max(reversed(known), key=known.__getitem__)  # in a tie, the longer
    starts, lengths = _periods(year, len(daily_mm), best)
    flows, ratios = _means(daily_m3s, starts, lengths), discharge_ratios(np.add.reduceat(counted_mm, starts), lengths)
    order, design = np.argsort(flows, kind="stable"), design_flows(daily_m3s)
    return CoefficientYear(
        year=year,
        correlations=correlations,
        period=best,
        flows_m3s=flows[order].tolist(),
        ratios=ratios[order].tolist(),
        design_m3s=design,
        coefficients={name: DRY if name == "q355" else ratio_at(q, flows, ratios) for name, q in design.items()},
    )


def station_coefficients(name: str, river: str, rain: Record, flow: Record) -> StationCoefficients:
    """Raises BadInput where no year can be used."""
    years, left_out = [], defaultdict(list)
    for year in sorted({year for year, _ in rain.years()} & {year for year, _ in flow.years()}):
        daily_mm, daily_m3s = rain.complete_years.get(year), flow.complete_years.get(year)
        if daily_mm is None or daily_m3s is None:
            left_out["year_not_shared"].append(str(year))
        elif result := coefficient_year(year, daily_mm, daily_m3s):
            years.append(result)
        else:
            left_out["no_variation" if counted(daily_mm).any() else "no_counted_rain"].append(str(year))
    findings = [note(code, "", _LEFT_OUT[code], years=", ".join(listed)) for code, listed in left_out.items()]
    if not years:
        reasons = join(" ", [_NO_YEAR, *(finding.message for finding in findings)])
        raise BadInput(error("no_usable_year", "", join(": ", [name, reasons])))
    if unrelated := [str(year.year) for year in years if (year.correlations[year.period] or 0) <= 0]:
        findings.append(warning("flow_unrelated", "", _UNRELATED, years=", ".join(unrelated)))
    mean = mean_by_flow([year.coefficients for year in years])
    return StationCoefficients(name=name, river=river, years=years, coefficients=mean, findings=findings)


def river_means(stations: Iterable[tuple[str, ByFlow]]) -> tuple[Mapping[str, ByFlow], ByFlow]:
    """Of each river's stations, and then of the rivers, so that a river with many stations weighs no more."""
    by_river = defaultdict(list)
    for river, coefficients in stations:
        by_river[river].append(coefficients)
    rivers = {river: mean_by_flow(rows) for river, rows in by_river.items()}
    return rivers, mean_by_flow(list(rivers.values()))


def combined(stations: list[StationCoefficients], *, made_up: bool = False) -> DischargeCoefficients:
    rivers, mean = river_means((station.river, station.coefficients) for station in stations)
    return DischargeCoefficients(stations=stations, rivers=dict(rivers), coefficients=mean, made_up=made_up)
