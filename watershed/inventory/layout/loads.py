"""An inventory's result as tables and plots, for pages and for the workbook."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from typing import Any

from core.calc.numbers import figure, fixed
from core.calc.references import cite
from core.calc.text import Text, Words, join, unit_text
from core.layout.blocks import Facts, Figure, Paragraph
from core.layout.charts import BLUE, ORANGE, Bar, Panel, bar_chart
from core.layout.figures import MONTHS, Cell, Figures, Head, Part
from core.layout.plots import COLOURS, Axis, Series, plot
from core.layout.words import titled, with_unit
from core.layout.working import references_table, source_note
from loads.calc.passage import DISCHARGE
from loads.calc.pollutants import ORIGINS, POLLUTANTS, Pollutant
from watershed.inventory.calc.delivery import LEAST_RATIO, METHOD, fitted
from watershed.inventory.calc.model import DELIVERY_RATIO, GROUPS, MATERIALS, MONTH, PLANT, SUB_BASIN
from watershed.inventory.calc.result import BASES, LEVELS, TERMS, AreaLoads, Budget, InventoryResult, Level, Term

GROUP, TOTAL = Text("Source group", "오염원"), Text("Total", "합계")
_YEAR_MEAN, _POLLUTANT = Text("Yearly mean", "연평균"), Text("Pollutant", "항목")
_FLOW, _M3D = Text("Flow", "유량"), unit_text("m³/day")
_SPECIFIC_FLOW = with_unit(Text("Flow per area", "비유량"), "m³/s/km²")
_MAIN: tuple[Term, ...] = ("generated", "discharged", "delivered")
_PLACES = {"bod": 2, "tn": 2, "tp": 3}
_NO_RATIO = Text("–: some of the discharge has no delivery ratio.", "–: 유달계수가 없는 배출부하량이 있습니다.")
_MADE_UP = Text(
    "This inventory is made up, as an example. Its places, counts and measurements describe no real basin.",
    "예시로 지어낸 자료입니다. 지명, 오염원 수, 실측값 모두 실제 유역의 것이 아닙니다.",
)
_BALANCE = Text(
    "Discharged = own discharge + sewer leak and overflow + plants' effluent − removed in the stream. A plant's "
    "effluent and removal count where its outfall is.",
    "배출부하량 = 개별배출량 + 관거 누수·월류량 + 방류량 − 직접정화량. "
    "환경기초시설의 방류량과 삭감량은 방류구가 있는 지역에 넣습니다.",
)


def _heads(terms: Iterable[Term]) -> list[Head]:
    return [Head(name, _PLACES[p], with_unit(TERMS[term])) for term in terms for p, name in POLLUTANTS.items()]


def _cells(budget: Budget, terms: Iterable[Term]) -> list[Cell]:
    return [budget[term][p] for term in terms for p in POLLUTANTS]


def _loads(
    title: Text, first: Words, rows: Iterable[tuple[Words, Budget]], total: tuple[Words, Budget], anchor: str
) -> Figures:
    return Figures(
        title,
        [Head(first), *_heads(_MAIN)],
        [[name, *_cells(budget, _MAIN)] for name, budget in rows],
        [total[0], *_cells(total[1], _MAIN)],
        _NO_RATIO if None in total[1]["delivered"].values() else "",
        anchor,
    )


def area_name(area: AreaLoads) -> Text:
    return join(" ", [LEVELS[area.level], area.name])


def heading(result: InventoryResult) -> list[Part]:
    items: list[tuple[Words, Words]] = [
        (Text("Year", "기준연도"), str(result.year)),
        (Text("Rulebook", "산정기준"), result.rulebook),
        (Text("Sources", "오염원 수"), f"{result.sources:,}"),
    ]
    return [*([Paragraph(_MADE_UP)] if result.made_up else []), Facts(items)]


def _origin_chart(title: Text, budgets: Iterable[tuple[Words, Budget]], p: Pollutant) -> Figure:
    bars = [
        Bar(
            name,
            [(budget["point"][p] or 0, BLUE), (budget["nonpoint"][p] or 0, ORANGE)],
            fixed(budget["discharged"][p] or 0, _PLACES[p] - 1),
        )
        for name, budget in budgets
    ]
    legend = [(ORIGINS["point"], BLUE), (ORIGINS["nonpoint"], ORANGE)]
    return Figure(title, bar_chart(title, [Panel(with_unit(POLLUTANTS[p]), bars)], legend))


def _routes(area: AreaLoads, p: Pollutant) -> Figures:
    return Figures(
        with_unit(titled(POLLUTANTS[p], Text("from generated to delivered", "발생부터 유달까지"))),
        [Head(Text("Step", "단계")), *(Head(name, _PLACES[p]) for name in (*GROUPS.values(), TOTAL))],
        [
            [name, *(budget[term][p] for budget in (*area.by_group.values(), area.total))]
            for term, name in TERMS.items()
        ],
        note=join(" ", [_BALANCE, source_note(cite(DISCHARGE))]),
        anchor="routes",
    )


def _by_level(result: InventoryResult, level: Level) -> Figures:
    title = Text("Loads by {level}", "{level}별 부하량").format(level=Text(LEVELS[level].en.lower(), LEVELS[level].ko))
    rows = [(area.name, area.total) for area in result.areas if area.level == level]
    return _loads(title, LEVELS[level], rows, (TOTAL, result.areas[0].total), f"by-{level}")


def _levels(result: InventoryResult) -> list[Part]:
    return [_by_level(result, level) for level in LEVELS if level != "whole"]


def _by_group(area: AreaLoads) -> Figures:
    rows = [(GROUPS[group], budget) for group, budget in area.by_group.items()]
    return _loads(Text("Loads by source group", "오염원별 부하량"), GROUP, rows, (TOTAL, area.total), "by-group")


def _by_month(area: AreaLoads) -> Figures:
    rows = zip(MONTHS, area.by_month, strict=True)
    return _loads(Text("Loads by month", "월별 부하량"), MONTH, rows, (_YEAR_MEAN, area.total), "by-month")


def area_parts(result: InventoryResult, area: AreaLoads, p: Pollutant) -> list[Part]:
    groups = [(GROUPS[group], budget) for group, budget in area.by_group.items()]
    return [
        _by_group(area),
        _origin_chart(Text("Discharge by source group", "오염원별 배출부하량"), groups, p),
        _routes(area, p),
        _origin_chart(Text("Discharge by month", "월별 배출부하량"), zip(MONTHS, area.by_month, strict=True), p),
        _by_month(area),
        *(_levels(result) if area.level == "whole" else ()),
    ]


def _fit_plot(result: InventoryResult) -> list[Part]:
    series = []
    for (p, name), colour in zip(POLLUTANTS.items(), COLOURS, strict=False):
        points = [(m.specific_flow_m3s_km2, m.ratio) for m in result.delivery.measured if m.pollutant == p]
        if drawn := [(x, y) for x, y in points if x and y > LEAST_RATIO]:
            series.append(Series(name, [x for x, _ in drawn], [y for _, y in drawn], "points", colour=colour))
        for fit in (fit for fit in result.delivery.fits if fit.pollutant == p):
            ends = [fit.least_m3s_km2, fit.most_m3s_km2]
            law = f"{figure(fit.alpha, 3)} q^{figure(fit.beta, 3)}"
            series.append(Series(law, ends, [fitted(fit, end) for end in ends], colour=colour))
    title = Text("Measured delivery ratios, and their fit", "실측 유달계수와 회귀식")
    axes = Axis(_SPECIFIC_FLOW, log=True), Axis(DELIVERY_RATIO, log=True)
    return [Figure(title, plot(title, *axes, series))] if series else []


def _basis(basis: Sequence[Any]) -> Text:
    """Such as `measured 1~3, 5; fitted 4, 6~12`."""
    runs: dict[Any, list[list[int]]] = {}
    for month, one in enumerate(basis, 1):
        spans = runs.setdefault(one, [])
        if spans and spans[-1][-1] == month - 1:
            spans[-1][1:] = [month]
        else:
            spans.append([month])
    if len(runs) == 1:
        return BASES[basis[0]]
    return join(
        "; ",
        [join(" ", [BASES[one], ", ".join("~".join(map(str, span)) for span in spans)]) for one, spans in runs.items()],
    )


def delivery_parts(result: InventoryResult) -> list[Part]:
    delivery, cited = result.delivery, source_note(cite(METHOD))
    fits = Figures(
        Text("Fit for ungauged sub-basins", "미계측 소유역의 유달 회귀식"),
        [
            Head(_POLLUTANT),
            *(Head(name, 4) for name in ("α", "β", "R²")),
            Head(Text("Points", "자료 수"), 0),
            *(Head(name, 5, _SPECIFIC_FLOW) for name in (Text("Least", "최소"), Text("Most", "최대"))),
        ],
        [
            [POLLUTANTS[f.pollutant], f.alpha, f.beta, f.r_squared, f.points, f.least_m3s_km2, f.most_m3s_km2]
            for f in delivery.fits
        ],
        note=join(
            " ",
            [
                Text(
                    "Ratio = α × (flow / area)^β, by least squares on the logarithms.",
                    "유달계수 = α × (유량 / 면적)^β. 로그값의 최소제곱 회귀입니다.",
                ),
                cited,
            ],
        ),
        anchor="fits",
    )
    used = Figures(
        Text("Delivery ratios used", "적용한 유달계수"),
        [
            Head(SUB_BASIN),
            Head(_POLLUTANT),
            *(Head(month, 3) for month in MONTHS),
            Head(Text("At design flow", "기준유량 시"), 3),
            Head(Text("Basis, by month", "근거(월)")),
        ],
        [
            [r.sub_basin, POLLUTANTS[r.pollutant], *r.by_month, r.at_design_flow, _basis(r.basis)]
            for r in delivery.ratios
        ],
        note=Text(
            "The first that there is: stated, measured, fitted, or the Nakdong study's for the unit basin (2005).",
            "지정값, 실측, 회귀식, 낙동강 연구(2005)의 단위유역 값 순으로 먼저 있는 것을 적용합니다.",
        ),
        anchor="ratios",
    )
    measured = Figures(
        Text("Measured ratios", "실측 유달계수"),
        [
            Head(SUB_BASIN),
            Head(_POLLUTANT),
            Head(MONTH, 0),
            Head(Text("Samples", "측정 횟수"), 0),
            Head(with_unit(_FLOW, "m³/s"), 3),
            Head(_SPECIFIC_FLOW, 5),
            Head(with_unit(Text("Measured", "실측부하량")), 3),
            Head(with_unit(TERMS["discharged"]), 3),
            Head(DELIVERY_RATIO, 4),
        ],
        [[m.sub_basin, POLLUTANTS[m.pollutant], m.month, *astuple(m)[3:]] for m in delivery.measured],
        note=join(
            " ",
            [
                Text(
                    "Ratio = flow × concentration × 86.4 / the month's discharged load.",
                    "유달계수 = 유량 × 농도 × 86.4 / 그달의 배출부하량.",
                ),
                cited,
            ],
        ),
        anchor="measured",
    )
    return [*_fit_plot(result), *(table for table in (fits, used, measured) if table.rows)]


def method_parts(result: InventoryResult) -> list[Part]:
    """The ratios that sources share."""
    names: list[Words] = list(POLLUTANTS.values())
    shared: list[Words] = [_FLOW, *names]
    rain = Figures(
        Text("Discharge ratio", "강우배출비"),
        [Head(month, 4) for month in MONTHS],
        [result.discharge_ratio] if result.discharge_ratio else [],
        note=Text(
            "A month's nonpoint load is the yearly mean times its ratio, which follows from the counted rain.",
            "월별 비점 부하량은 연평균값에 유효강우량으로 구한 강우배출비를 곱한 값입니다.",
        ),
        anchor="rain",
    )
    eligible, share = Text("Generated in the district", "직접이송대상량"), Text("Share hauled", "직접이송비")
    hauling = Figures(
        Text("Hauling", "직접이송"),
        [
            Head(PLANT),
            Head(Text("Material", "이송물")),
            Head(with_unit(Text("Received", "반입량"), _M3D), 2),
            Head(with_unit(_FLOW, _M3D), 2, eligible),
            *(Head(with_unit(name), 2, eligible) for name in names),
            *(Head(name, 4, share) for name in shared),
        ],
        [
            [
                h.plant,
                MATERIALS[h.material],
                h.received_m3d,
                h.eligible_m3d,
                *astuple(h.eligible),
                h.share.flow,
                *astuple(h.share.load),
            ]
            for h in result.hauling
        ],
        note=Text(
            "Share = received / generated in the district. Where nothing was entered as received, it is a default.",
            "직접이송비 = 반입량 / 직접이송대상량. 반입량이 없는 행은 기본값입니다.",
        ),
        anchor="hauling",
    )
    plants = Figures(
        Text("Public plants", "환경기초시설"),
        [
            Head(PLANT),
            Head(with_unit(Text("Arriving", "유입량"), _M3D), 1),
            Head(with_unit(Text("Outflow", "방류량"), _M3D), 1),
            *(Head(name, 3, with_unit(Text("Effluent", "방류부하량"))) for name in names),
            *(Head(name, 4, Text("Share of its land's load in the sewer", "토지계 관거유입부하비")) for name in names),
        ],
        [
            [p.name, p.arriving_m3d, p.effluent_m3d, *astuple(p.effluent), *astuple(p.storm.share)]
            for p in result.plants
        ],
        note=Text(
            "What a plant sends on is counted at the plant that discharges it.",
            "연계처리하는 양은 최종 방류 시설에 넣었습니다.",
        ),
        anchor="plants",
    )
    return [*(table for table in (rain, hauling, plants) if table.rows), references_table(result.references)]


def whole_result(result: InventoryResult) -> list[Part]:
    """With every term for every area, in two long tables that suit a pivot."""
    keys = [Head(Text("Level", "구분")), Head(Text("Area", "지역"))]
    groups = [
        [LEVELS[area.level], area.name, GROUPS[group], *_cells(budget, TERMS)]
        for area in result.areas
        for group, budget in area.by_group.items()
    ]
    months = [
        [LEVELS[area.level], area.name, month, *_cells(budget, TERMS)]
        for area in result.areas
        for month, budget in enumerate(area.by_month, 1)
    ]
    return [
        *heading(result),
        _by_group(result.areas[0]),
        _by_month(result.areas[0]),
        *_levels(result),
        Figures(
            Text("Areas by source group", "지역별 오염원별 상세"),
            [*keys, Head(GROUP), *_heads(TERMS)],
            groups,
            note=_BALANCE,
        ),
        Figures(Text("Areas by month", "지역별 월별 상세"), [*keys, Head(MONTH, 0), *_heads(TERMS)], months),
        *delivery_parts(result),
        *method_parts(result),
    ]
