"""Discharge coefficients: a user's own, year by year, and the published ones."""

from core.calc.references import PARK_2008, cite
from core.calc.text import Text, join
from core.layout.blocks import Figure, Heading
from core.layout.figures import MADE_UP, MEAN, YEAR, Cell, Figures, Head, Part
from core.layout.plots import COLOURS, Axis, Series, plot
from core.layout.words import titled
from core.layout.working import SOURCE, source_note
from watershed.rainfall.calc.coefficient import PERIODS, CoefficientYear, DischargeCoefficients, StationCoefficients
from watershed.rainfall.calc.discharge import DRY, RATIO
from watershed.rainfall.calc.published import FLOW_NAMES, RIVERS
from watershed.rainfall.layout.records import FLOW, flow_cells, flow_heads

_RIVER = Text("River", "수계")
_COEFFICIENT = Text("Discharge coefficient", "비점배출계수")
_METHOD = Text(
    "Each year takes the period over which counted rain and flow correlate best. Its periods are ordered by flow, and "
    "the ratio is interpolated at each design flow; outside their range the end value holds. Q355's is {dry:g}.",
    "해마다 유효강우량과 유량의 상관계수가 가장 높은 평균화기간을 택하고, 유량 순으로 정렬한 강우배출비를 기준유량에서 "
    "보간합니다. 범위 밖에서는 끝값을 쓰며 갈수량의 값은 {dry:g}입니다.",
).format(dry=DRY)


def published_table() -> Figures:
    rows = [[river.name, *flow_cells(river.ratios), cite(river.source)] for river in RIVERS.values()]
    heads = [Head(_RIVER), *flow_heads(2, _COEFFICIENT), Head(SOURCE)]
    return Figures(Text("Published coefficients", "문헌의 비점배출계수"), heads, rows, anchor="published")


def _means(result: DischargeCoefficients) -> Figures:
    rows: list[list[Cell]] = []
    for river, mean in result.rivers.items():
        stations = [station for station in result.stations if station.river == river]
        rows += [[river or "–", one.name, len(one.years), *flow_cells(one.coefficients)] for one in stations]
        if len(stations) > 1 and len(result.rivers) > 1:
            rows.append([river or "–", MEAN, "", *flow_cells(mean)])
    heads = [Head(_RIVER), Head(Text("Rain / flow", "강수량 / 유량")), Head(Text("Years", "연수"), 0)]
    return Figures(
        Text("Coefficients from these records", "자료로 구한 비점배출계수"),
        [*heads, *flow_heads(2, _COEFFICIENT)],
        rows,
        [MEAN, "", "", *flow_cells(result.coefficients)],
        Text("Averaged over years, then stations, then rivers.", "연도, 지점, 수계 순으로 평균했습니다."),
        "coefficients",
    )


def _sequence(year: CoefficientYear) -> Figure:
    title = Text("Discharge ratio by flow, {year} ({period})", "순차유량-강우배출비, {year}년({period})")
    title = title.format(year=year.year, period=PERIODS[year.period])
    series = [Series(RATIO, year.flows_m3s, year.ratios)]
    for colour, (name, flow) in zip(COLOURS[1:], year.design_m3s.items(), strict=False):
        series.append(Series(FLOW_NAMES[name], [flow], [year.coefficients[name]], "points", colour=colour))
    return Figure(title, plot(title, Axis(FLOW, log=True), Axis(RATIO, from_zero=True), series))


def _station(station: StationCoefficients, plotted: int | None) -> list[Part]:
    period = Head(Text("Period", "평균화기간"))
    by_year = Figures(
        titled(station.name, Text("coefficients by year", "연도별 계수")),
        [Head(YEAR), period, *flow_heads(3, FLOW), *flow_heads(2, _COEFFICIENT)],
        [
            [str(year.year), PERIODS[year.period], *flow_cells(year.design_m3s), *flow_cells(year.coefficients)]
            for year in station.years
        ],
        [MEAN, *[""] * 5, *flow_cells(station.coefficients)],
        join(" ", [_METHOD, source_note(cite(PARK_2008.at("§2.3")))]),
    )
    correlations = Figures(
        titled(station.name, Text("correlation of counted rain and flow", "유효강우량과 유량의 상관계수")),
        [Head(YEAR), *(Head(name, 4) for name in PERIODS.values())],
        [[str(year.year), *map(year.correlations.get, PERIODS)] for year in station.years],
    )
    shown = next((year for year in station.years if year.year == plotted), station.years[-1])
    return [Heading(station.name), by_year, _sequence(shown), correlations]


def coefficient_parts(result: DischargeCoefficients, plotted: int | None = None) -> list[Part]:
    """Each station's curve is that of the year `plotted`, or else of its last."""
    stations = [part for station in result.stations for part in _station(station, plotted)]
    return [*[MADE_UP] * result.made_up, _means(result), published_table(), *stations]


def sequence_table(result: DischargeCoefficients) -> Figures:
    """Every point that was interpolated between. Too long for a page; it goes into the workbook."""
    rows: list[list[Cell]] = [
        [station.name, str(year.year), rank, flow, ratio]
        for station in result.stations
        for year in station.years
        for rank, (flow, ratio) in enumerate(zip(year.flows_m3s, year.ratios, strict=True), 1)
    ]
    heads = [Head(Text("Station", "지점")), Head(YEAR), Head(Text("Rank", "순차"), 0), Head(FLOW, 3), Head(RATIO, 4)]
    return Figures(Text("Discharge ratio by flow", "순차유량-강우배출비"), heads, rows)
