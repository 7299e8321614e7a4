"""Storm and placement results as blocks, for the pages and the command."""

from collections.abc import Sequence

from core.calc.numbers import as_entered, figure, fixed
from core.calc.references import PLACEMENT_PAPER, STORM_PRACTICE, cite
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Facts, Figure, Heading, Paragraph, Row, Table
from core.layout.plots import COLOURS, Axis, Series, plot
from core.layout.words import with_unit
from core.layout.working import SOURCE, findings_table, references_table, steps_table
from watershed.storms.calc.model import METHODS, StormLayout, StormModel, StormPollutant, coefficients
from watershed.storms.calc.outcome import PlacementAnswer, PlacementCase, PlacementOutcome
from watershed.storms.calc.results import StormResult
from watershed.storms.layout.drawing import network_drawing

_COST, _REMOVAL = Text("Cost", "비용"), with_unit(Text("Removal", "제거율"), "%")
_SUB_BASIN, _TIME = Text("Sub-basin", "소유역"), Axis(with_unit(Text("Time", "시간"), "h"))
_WITH, _WITHOUT = Text("With the new devices", "새 시설 설치 후"), Text("Without them", "설치 전")
_COUNT = Text("count", "개")
_EVERY_PATTERN = Text("Every pattern at once", "모든 강우 분포 동시 만족")
_STATUSES = {
    "optimal": Text("Proved cheapest", "최적 확인"),
    "best_found": Text("Cheapest found", "탐색한 최소 비용"),
    "unreached": Text("Not reached", "목표 미달"),
    "time_limit": Text("Time ran out", "시간 초과"),
}


def _amount(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:.4g}" if abs(value) >= 1e10 else figure(value if abs(value) > 1e-7 else 0.0, 4)


def _series_plot(
    title: Text, axis: Text, result: StormResult, values: Sequence[float], without: Sequence[float]
) -> Figure:
    hours = [(step + 0.5) * result.step_min / 60 for step in range(len(values))]
    peak = max(*values, *without)
    if peak >= 1e6:  # counts of bacteria would not fit beside the axis
        power = len(str(int(peak))) - 1
        values, without = ([value / 10**power for value in series] for series in (values, without))
        axis = join(" ", [axis, f"× 10^{power}"])
    series = [Series("", hours, values)]
    if values != without:
        series = [Series(_WITH, hours, values), Series(_WITHOUT, hours, without, "dashed")]
    return Figure(title, plot(title, _TIME, Axis(axis, from_zero=True), series))


def storm_plots(result: StormResult, pollutant: StormPollutant) -> list[Block]:
    def titled(name: Words) -> Text:
        return Text("{name}, sub-basin {at}", "소유역 {at} {name}").format(name=name, at=result.at)

    step_h, last = result.step_min / 60, max((at for at, mm in enumerate(result.rain_mm) if mm), default=0)
    wet = list(enumerate(result.rain_mm[: last + 2]))
    hours, rates = (
        [(at + end) * step_h for at, _ in wet for end in (0, 1)],
        [mm / step_h for _, mm in wet for _ in "ab"],
    )
    rain = [Series("", hours, [0.0] * len(hours), "band", rates), Series("", hours, rates, colour=COLOURS[0])]
    hyetograph, intensity = titled(Text("Rain", "우량주상도")), with_unit(Text("Intensity", "강우강도"), "mm/h")
    ways, name = (result.series, result.series_without), pollutant.id
    loads = [way.load_per_s[name] for way in ways]
    # kg/m³ is 1,000 mg/L, and a count per m³ is 1/10,000 of that per 100 mL.
    factor, strength, rate = (1e3, "mg/L", "kg/s") if pollutant.unit == "kg" else (1e-4, "/100 mL", "/s")
    trickles = [1e-3 * max(way.flow_m3s) for way in ways]
    concentrations = [
        [factor * load / flow if flow > least else float("nan") for load, flow in zip(one, way.flow_m3s, strict=True)]
        for one, way, least in zip(loads, ways, trickles, strict=True)
    ]
    flow, load, concentration = Text("Flow", "유량"), Text("Load", "부하량"), Text("Concentration", "농도")
    return [
        _series_plot(
            titled(Text("Hydrograph", "수문곡선")), with_unit(flow, "m³/s"), result, *(w.flow_m3s for w in ways)
        ),
        _series_plot(
            titled(join(" ", [name, Text("pollutograph", "부하곡선")])), with_unit(load, rate), result, *loads
        ),
        Figure(hyetograph, plot(hyetograph, _TIME, Axis(intensity, from_zero=True), rain)),
        _series_plot(
            titled(join(" ", [name, Text("concentration", "농도곡선")])),
            with_unit(concentration, strength),
            result,
            *(concentrations if loads[0] != loads[1] else concentrations[:1] * 2),
        ),
    ]


def balance_table(result: StormResult) -> Table:
    titles = {
        "supplied": Text("Rain or build-up", "강우·축적량"),
        "on_land": Text("Lost or left on the land", "손실·지표 잔류"),
        "in_swales": Text("Removed in swales", "식생수로 제거"),
        "in_ponds": Text("Settled in ponds", "저류지 침전"),
        "held": Text("Still under way", "유역 내 잔존"),
        "discharged": Text("Left the outlet", "출구 유출"),
    }
    columns = [Column(Text("Item", "항목")), *(Column(title, True) for title in titles.values())]
    columns += [Column(_REMOVAL, True), Column(Text("Relative error", "상대 오차"), True)]
    rows = []
    for one in result.balances:
        name = with_unit(one.name or Text("Water", "물"), _COUNT if one.unit == "count" else one.unit)
        removal = "–" if one.removal_pct is None else fixed(one.removal_pct, 1)
        rows.append(Row([name, *(_amount(getattr(one, key)) for key in titles), removal, f"{one.error:.1g}"]))
    note = Text(
        "Removal is what swales and ponds take out, as a share of what runs or washes off. What is still in a reach or "
        "a pond's water at the end is not counted as removed.",
        "제거율은 유출·세척된 양 가운데 식생수로와 저류지에서 제거된 비율입니다. 모의가 끝날 때 하도나 저류지 물속에 "
        "남은 양은 제거량에 넣지 않습니다.",
    )
    return Table(
        Text("Balance of the whole watershed", "유역 전체의 물수지와 물질수지"), columns, rows, note, "balance"
    )


def sub_basin_table(result: StormResult) -> Table:
    peak = with_unit(Text("Peak flow", "첨두유량"), "m³/s")
    columns = {
        "rain_mm": Column(with_unit(Text("Rain", "강우량"), "mm"), True),
        "runoff_mm": Column(with_unit(Text("Runoff", "유출고"), "mm"), True),
        "peak_without_m3s": Column(_WITHOUT, True, peak),
        "peak_m3s": Column(_WITH, True, peak),
        "pond_head_m": Column(with_unit(Text("Pond's greatest head", "저류지 최고 수두"), "m"), True),
        "swale_depth_m": Column(with_unit(Text("Swale's greatest depth", "식생수로 최대 수심"), "m"), True),
    }
    rows = [
        Row([one.id, *("–" if (value := getattr(one, key)) is None else fixed(value, 2) for key in columns)])
        for one in result.sub_basins
    ]
    return Table(
        Text("By sub-basin", "소유역별 결과"), [Column(_SUB_BASIN), *columns.values()], rows, anchor="sub-basins"
    )


def storm_working(result: StormResult) -> list[Block]:
    steps = next(one.steps for one in result.sub_basins if one.id == result.at)
    columns = [Column(Text("Coefficient", "계수"), share=1), Column(Text("Value", "값"), True), Column(SOURCE, share=1)]
    rows = [Row([one.label, figure(one.value), cite(one.source)]) for one in coefficients().constants.values()]
    note = Text(
        "A step washes off Av × P × (1 − exp(−k R Δt)), with Av = base + factor × R^power, at most 1, and the runoff R "
        "in inches an hour.",
        "단계별 세척량은 Av × P × (1 − exp(−k R Δt))입니다. Av = 상수항 + 계수 × R^지수(최대 1)이며 "
        "R은 유출률(in/h)입니다.",
    )
    return [
        steps_table(join(" ", [_SUB_BASIN, result.at]), steps),
        Table(Text("Coefficients", "계수"), columns, rows, note),
        references_table([PLACEMENT_PAPER, STORM_PRACTICE]),
    ]


def layout_figure(model: StormModel, layout: StormLayout, cost: float) -> Figure:
    title = Text("The layout; new devices cost {cost}", "시설 배치(새 시설 비용 {cost})").format(cost=as_entered(cost))
    return Figure(title, network_drawing(title, model, layout.ponds, layout.swales))


def case_name(case: PlacementCase) -> Words:
    return _EVERY_PATTERN if case.pattern is None else case.pattern


def answer_figure(model: StormModel, answer: PlacementAnswer) -> Figure:
    title = Text("Target {pct}%: cost {cost}", "목표 {pct}%: 비용 {cost}")
    title = title.format(pct=figure(answer.target_pct), cost=as_entered(answer.layout.cost))
    title = title if answer.meets_target else with_unit(title, _STATUSES["unreached"])
    return Figure(title, network_drawing(title, model, answer.layout.ponds, answer.layout.swales))


def case_table(case: PlacementCase) -> Table:
    patterns = list(case.answers[0].removal_pct_by_pattern)
    columns = [Column(with_unit(Text("Target", "목표"), "%"), True), Column(_COST, True)]
    columns += [Column(Text("Ponds at", "저류지 위치"), share=1), Column(Text("Swales at", "식생수로 위치"), share=1)]
    columns += [Column(pattern, True, _REMOVAL) for pattern in patterns]
    columns += [Column(Text("Result", "결과")), Column(Text("Layouts tried", "평가한 배치 수"), True)]
    rows = []
    for one in case.answers:
        cells: list[Words] = [figure(one.target_pct), as_entered(one.layout.cost)]
        cells += [", ".join(places) or "–" for places in (one.layout.ponds, one.layout.swales)]
        for pct in one.removal_pct_by_pattern.values():
            cells.append(("▽ " if pct < one.target_pct - 1e-9 else "") + fixed(pct, 2))
        rows.append(Row([*cells, _STATUSES[one.status], f"{one.evaluated:,}"], "" if one.meets_target else "bad"))
    return Table("", columns, rows)


def placement_summary(outcome: PlacementOutcome) -> list[Block]:
    count = f"{2**outcome.device_count:,}" if outcome.device_count <= 40 else f"2^{outcome.device_count}"
    facts: list[tuple[Words, Words]] = [(Text("Pollutant", "대상 오염물질"), outcome.pollutant)]
    facts += [(Text("Method", "방법"), METHODS[outcome.method]), (Text("Possible layouts", "가능한 배치 수"), count)]
    legend = Text(
        "▽ marks a removal under the target. Where no layout reaches a target, the one that removes most is shown.",
        "▽는 목표에 못 미치는 제거율입니다. 목표에 이르는 배치가 없으면 제거율이 가장 높은 배치를 보여 줍니다.",
    )
    if outcome.method == "scatter":
        facts.append((Text("Seed", "난수 시드"), str(outcome.seed)))
        unproved = Text("Scatter search does not prove its best.", "산포탐색은 최적임을 증명하지는 않습니다.")
        legend = join(" ", [legend, unproved])
    return [Facts(facts), Paragraph(legend, small=True)]


def cost_curve(outcome: PlacementOutcome) -> Figure:
    series, in_millions = [], max(case.curve[-1].cost for case in outcome.cases) >= 1e6
    for case in outcome.cases:
        # A staircase: between two layouts, more money buys nothing.
        costs = [one.cost / (1e6 if in_millions else 1) for one in case.curve for _ in "ab"][1:]
        removals = [one.removal_pct for one in case.curve for _ in "ab"][:-1]
        series.append(Series(case_name(case), costs, removals, "dashed" if case.pattern is None else "line"))
    title = Text("The most removal found for each cost", "비용별 최대 제거율")
    across = Axis(with_unit(_COST, Text("millions", "백만")) if in_millions else _COST)
    return Figure(title, plot(title, across, Axis(_REMOVAL, from_zero=True), series))


def placement_blocks(model: StormModel, outcome: PlacementOutcome) -> list[Block]:
    """Return the outcome as blocks for the terminal."""
    blocks: list[Block] = [Heading(model.name), *placement_summary(outcome)]
    for case in outcome.cases:
        blocks += [Heading(case_name(case), 2), case_table(case)]
    if outcome.assumptions:
        blocks += [Heading(Text("What is assumed", "가정한 사항"), 2), Paragraph(outcome.assumptions)]
    return [*blocks, findings_table(outcome.findings)] if outcome.findings else blocks
