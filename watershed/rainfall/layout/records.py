"""A rain record's years and discharge ratios; a flow record's design flows and duration curve."""

from collections.abc import Sequence
from statistics import fmean

from core.calc.numbers import fixed
from core.calc.references import PARK_2008, cite
from core.calc.text import Text, Words, join
from core.layout.blocks import Facts, Figure
from core.layout.figures import MEAN, MONTHS, YEAR, Cell, Figures, Head, Part, monthly_bars
from core.layout.plots import COLOURS, Axis, Series, plot
from core.layout.words import with_unit
from core.layout.working import source_note, steps_table
from watershed.rainfall.calc.discharge import DRY, RATIO, RATIO_SOURCE, RainYear, ratio_step
from watershed.rainfall.calc.flows import FlowSummary, duration_curve
from watershed.rainfall.calc.published import DAYS_REACHED, FLOW_NAMES, METHOD, ByFlow
from watershed.rainfall.calc.rain import RainSummary
from watershed.rainfall.calc.series import STEPS, Record, days_in_months
from watershed.rainfall.calc.years import Coverage

FLOW = with_unit(Text("Flow", "유량"), "m³/s")
_STEP_NAMES = {"day": Text("Daily", "일 자료"), "hour": Text("Hourly", "시간 자료")}
_OF_COMPLETE = Text("The mean is of the complete years.", "평균은 완전한 연도만으로 구했습니다.")
_DURATION = Text("Flow-duration curve", "유황곡선")
_DAYS_REACHED = Text("Days of a year on which it is reached", "연중 초과일수(일)")


def record_facts(summary: RainSummary | FlowSummary) -> Facts:
    items: list[tuple[Words, Words]] = [
        (Text("Station", "지점"), summary.station or "–"),
        (Text("Step", "자료 간격"), _STEP_NAMES[summary.step]),
        (Text("Period", "기간"), f"{summary.first} ~ {summary.last}"),
        (Text("Complete years", "완전한 연도"), f"{sum(y.complete for y in summary.years)} / {len(summary.years)}"),
    ]
    return Facts(items)


def _coverage_heads(summary: RainSummary | FlowSummary) -> list[Head]:
    recorded = with_unit(Text("Recorded", "관측"), STEPS[summary.step])
    missing = with_unit(Text("Missing", "결측"), STEPS[summary.step])
    return [Head(YEAR), Head(recorded, 0), Head(missing, 0), Head(Text("State", "상태"))]


def _coverage_cells(year: Coverage) -> list[Cell]:
    # Rounded down, so that a year with a gap never reads 100%.
    partly = Text("Incomplete, {share:.1f}%", "불완전, {share:.1f}%").format(
        share=1000 * year.recorded // year.expected / 10
    )
    state = Text("Complete", "완전") if year.complete else partly
    return [str(year.year), year.recorded, year.expected - year.recorded, state]


def rain_years_table(summary: RainSummary) -> Figures:
    counted = Text("Counted rain (mm)", "유효강우량(mm)")
    sums = {year.year: sum(year.counted_mm) for year in summary.years if year.counted_mm}
    return Figures(
        Text("Rain by year", "연도별 강수량"),
        [*_coverage_heads(summary), Head(Text("Rain (mm)", "강수량(mm)"), 1), Head(counted, 1)],
        [[*_coverage_cells(year), year.total_mm, sums.get(year.year)] for year in summary.years],
        [MEAN, "", "", "", summary.mean_total_mm, fmean(sums.values())] if sums else [],
        join(
            " ",
            [
                _OF_COMPLETE,
                Text(
                    "An empty cell is no rain, and an absent row is missing. Days of {least:g} mm or more count.",
                    "빈 셀은 무강우, 없는 행은 결측입니다. 유효강우는 일 {least:g} mm 이상의 강우입니다.",
                ).format(least=METHOD["counted_mm"]),
            ],
        ),
        "years",
    )


def _by_month(title: Text, rows: dict[int, list[float]], places: int, note: Words = "", anchor: str = "") -> Figures:
    heads = [Head(YEAR), *(Head(month, places) for month in MONTHS)]
    means = [fmean(column) for column in zip(*rows.values(), strict=True)]
    return Figures(title, heads, [[str(year), *row] for year, row in rows.items()], [MEAN, *means], note, anchor)


def ratio_table(years: Sequence[RainYear]) -> Figures:
    formula = Text(
        "{dry:g} + {wet:g} × (days in the year / days in the month) × (the month's counted rain / the year's).",
        "{dry:g} + {wet:g} × (연간 일수 / 월간 일수) × (월 유효강우량 / 연 유효강우량).",
    ).format(dry=DRY, wet=1 - DRY)
    ratios = {year.year: year.discharge_ratio for year in years if year.discharge_ratio}
    title = Text("Discharge ratio by month", "월별 강우배출비")
    return _by_month(title, ratios, 4, join(" ", [formula, source_note(cite(RATIO_SOURCE))]), "ratios")


def _working(year: RainYear) -> Part:
    days, counted_mm = days_in_months(year.year), year.counted_mm or []
    steps = [
        ratio_step(join(", ", [RATIO, month]), mm, sum(counted_mm), length, sum(days))
        for month, mm, length in zip(MONTHS, counted_mm, days, strict=True)
    ]
    return steps_table(Text("Working for {year}", "{year}년 산정 과정").format(year=year.year), steps)


def rain_parts(summary: RainSummary, *, brief: bool = False) -> list[Part]:
    parts: list[Part] = [record_facts(summary), rain_years_table(summary)]
    if summary.mean_discharge_ratio:
        title = Text("Mean discharge ratio by month", "월평균 강우배출비")
        parts += [Figure(title, monthly_bars(title, summary.mean_discharge_ratio, 2)), ratio_table(summary.years)]
    if brief:
        return parts
    if monthly := {year.year: year.monthly_mm for year in summary.years if year.monthly_mm}:
        counted = {year.year: year.counted_mm for year in summary.years if year.counted_mm}
        parts.append(_by_month(Text("Rain by month (mm)", "월별 강수량(mm)"), monthly, 1))
        parts.append(_by_month(Text("Counted rain by month (mm)", "월별 유효강우량(mm)"), counted, 1))
    return [*parts, *map(_working, [year for year in summary.years if year.discharge_ratio][-1:])]


def flow_heads(places: int, group: Words = "") -> list[Head]:
    return [Head(name, places, group) for name in FLOW_NAMES.values()]


def flow_cells(by_flow: ByFlow | None) -> list[Cell]:
    return [(by_flow or {}).get(name) for name in FLOW_NAMES]


def flow_years_table(summary: FlowSummary) -> Figures:
    rows = [[*_coverage_cells(year), year.mean_m3s, *flow_cells(year.design_m3s)] for year in summary.years]
    means = [year.mean_m3s for year in summary.years if year.mean_m3s is not None]
    if summary.last_ten_years_m3s:
        recent = Text("Last ten complete years", "최근 10개년 평균")
        rows.append([recent, "", "", "", fmean(means[-10:]), *flow_cells(summary.last_ten_years_m3s)])
    meaning = Text(
        "Q275 is the daily flow that is reached on 275 days of a year. An empty cell is missing, not zero.",
        "Q275는 연중 275일은 이보다 내려가지 않는 일 유량입니다. 빈 셀은 0이 아닌 결측입니다.",
    )
    return Figures(
        Text("Design flows by year", "연도별 기준유량"),
        [*_coverage_heads(summary), Head(Text("Mean", "평균"), 3, FLOW), *flow_heads(3, FLOW)],
        rows,
        [MEAN, "", "", "", fmean(means), *flow_cells(summary.design_m3s)] if means else [],
        join(" ", [meaning, _OF_COMPLETE, source_note(cite(PARK_2008.at("§2.3")))]),
        "flows",
    )


def _duration_figure(record: Record, mean_m3s: list[float], design: ByFlow) -> Figure:
    curves = [duration_curve(daily)[:365].tolist() for daily in record.complete_years.values()]
    days, by_day = list(range(1, 366)), list(zip(*curves, strict=True))
    series = [Series(MEAN, days, mean_m3s, colour=COLOURS[0])]
    if len(curves) > 1:
        spread = Text("Lowest to highest year", "연도별 최소~최대")
        floor = min((flow for curve in curves for flow in curve if flow > 0), default=0)  # a log axis has no zero
        lowest, highest = ([max(pick(flows), floor) for flows in by_day] for pick in (min, max))
        series.insert(0, Series(spread, days, lowest, "band", highest, COLOURS[0]))
    for colour, (name, flow) in zip(COLOURS[1:], design.items(), strict=False):
        label = join(" = ", [FLOW_NAMES[name], fixed(flow, 2)])
        series.append(Series(label, [DAYS_REACHED[name]], [flow], "points", colour=colour))
    return Figure(_DURATION, plot(_DURATION, Axis(_DAYS_REACHED, from_zero=True), Axis(FLOW, log=True), series))


def flow_parts(record: Record, summary: FlowSummary) -> list[Part]:
    parts: list[Part] = [record_facts(summary), flow_years_table(summary)]
    if summary.duration_m3s and summary.design_m3s:
        parts.insert(1, _duration_figure(record, summary.duration_m3s, summary.design_m3s))
    return parts


def duration_table(record: Record) -> Figures:
    """Too long for a page; it goes into the workbook."""
    curves = {year: duration_curve(daily)[:365].tolist() for year, daily in record.complete_years.items()}
    heads = [Head(_DAYS_REACHED, 0), Head(MEAN, 3, FLOW), *(Head(str(year), 3, FLOW) for year in curves)]
    rows = [[day, fmean(flows), *flows] for day, flows in enumerate(zip(*curves.values(), strict=True), 1)]
    return Figures(_DURATION, heads, rows)
