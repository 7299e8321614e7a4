"""The Nakdong study's figures for a unit basin, as tables and plots."""

from dataclasses import astuple

from core.calc.numbers import figure, fixed
from core.calc.references import NAKDONG_2005, cite
from core.calc.text import Text, Words, join
from core.calc.worksheet import worked
from core.layout.blocks import Facts, Figure, Heading, Paragraph
from core.layout.charts import BLUE, Bar, Panel, bar_chart
from core.layout.figures import MONTHS, Cell, Figures, Head, Part
from core.layout.plots import Axis, Series, plot
from core.layout.words import titled, with_unit
from core.layout.working import references_table, source_note, steps_table
from loads.calc.pollutants import POLLUTANTS
from watershed.inventory.calc import basin_facts as study
from watershed.inventory.calc.basin_facts import BasinFacts, DeliveryRatio
from watershed.inventory.calc.delivery import KG_DAY_PER_G_S
from watershed.inventory.calc.model import DELIVERY_RATIO, GROUPS, MONTH, MUNICIPALITY
from watershed.inventory.calc.result import TERMS
from watershed.inventory.layout.loads import GROUP, TOTAL

DATED = Text(
    "Reference figures from a study of 2005; today's plan may differ. A basin's capacity is not a development budget: "
    "each authority enters that from its own plan.",
    "2005년 연구에 실린 참고 자료이며 현행 계획과 다를 수 있습니다. 유역의 할당부하량은 지역개발부하량이 아닙니다. "
    "지역개발부하량은 각 기관이 자체 계획에 따라 입력합니다.",
)
_CAPACITY = Text("Capacity for BOD", "BOD 할당부하량(유역 전체)")
_MEASURES = {"bod": "BOD (mg/L)", "tp": "T-P (mg/L)", "tn": "T-N (mg/L)", "do": "DO (mg/L)", "chl_a": "Chl-a (µg/L)"}
_TARGET = Text("Target for BOD", "BOD 목표수질")


def _target(facts: BasinFacts) -> list[Part]:
    items: list[tuple[Words, Words]] = [
        (with_unit(Text("Design flow", "기준유량"), "m³/s"), fixed(facts.design_flow_m3s, 3)),
        (with_unit(_TARGET, "mg/L"), fixed(facts.target_bod_mg_l, 1)),
        (with_unit(join(", ", [_CAPACITY, Text("as printed", "원문 값")])), figure(facts.capacity_bod_kg_day)),
    ]
    if facts.area_km2:
        items += [(with_unit(Text("Area", "면적"), "km²"), figure(facts.area_km2))]
        items += [(Text("Sub-basins", "소유역 수"), str(facts.sub_basins))]
    step = worked(
        join(", ", [_CAPACITY, Text("worked out again", "다시 계산한 값")]),
        f"L = Q × C × {KG_DAY_PER_G_S}",
        facts.design_flow_m3s * facts.target_bod_mg_l * KG_DAY_PER_G_S,
        "kg/day",
        study.TARGET_SOURCE,
        Q=facts.design_flow_m3s,
        C=facts.target_bod_mg_l,
    )
    return [
        Facts(items),
        steps_table(Text("Capacity from design flow and target", "기준유량과 목표수질에 따른 부하량"), [step]),
    ]


def _loads(facts: BasinFacts, delivery: DeliveryRatio) -> list[Part]:
    generated, discharged = facts.loads["generated"], facts.loads["discharged"]
    cited = join(", ", [*map(cite, study.LOAD_SOURCES.values()), cite(delivery.source)])
    names = (TERMS["generated"], TERMS["discharged"], TERMS["delivered"])
    table = Figures(
        Text("Loads by source group", "오염원별 부하량"),
        [Head(GROUP), *(Head(name, 2, with_unit(step)) for step in names for name in POLLUTANTS.values())],
        [
            [
                name,
                *astuple(generated.by_group[group]),
                *astuple(load := discharged.by_group[group]),
                *astuple(delivery.deliver(load)),
            ]
            for group, name in GROUPS.items()
        ],
        [TOTAL, *astuple(generated.total), *astuple(discharged.total), *astuple(delivery.deliver(discharged.total))],
        join(
            " ",
            [
                Text(
                    "Generated and discharged are as printed; the counts behind them are not. "
                    "Delivered = discharged × ratio.",
                    "발생·배출부하량은 원문 값이며 그 기초 자료는 실려 있지 않습니다. "
                    "유달부하량 = 배출부하량 × 유달계수.",
                ),
                source_note(cited),
            ],
        ),
        "loads",
    )
    ratios = Facts([(titled(name, DELIVERY_RATIO), fixed(delivery.ratio[p], 3)) for p, name in POLLUTANTS.items()])
    charts = []
    used = {group: name for group, name in GROUPS.items() if any(astuple(generated.by_group[group]))}
    for p, label in POLLUTANTS.items():
        panels = []
        for step, printed in facts.loads.items():
            loads = {name: printed.by_group[group][p] for group, name in used.items()}
            panels.append(Panel(TERMS[step], [Bar(name, [(kg, BLUE)], figure(kg, 3)) for name, kg in loads.items()]))
        charts.append(Figure(with_unit(label), bar_chart(with_unit(label), panels, [])))
    return [Heading(Text("Loads", "오염부하량")), ratios, table, *charts]


def _quality(facts: BasinFacts) -> list[Part]:
    rows, (first, last) = study.monthly_quality(), study.sampled_years()
    title = Text("Monthly water quality, {a} to {b}", "월별 평균 수질({a}~{b}년)").format(a=first, b=last)
    parts: list[Part] = [Heading(Text("Water quality", "수질"))]
    for measure in ("bod", "tp"):
        series = [
            Series(row.station, range(1, 13), [value or 0 for value in row.months])
            for row in rows
            if row.measure == measure
        ]
        if measure == "bod":
            series.append(Series(join(" ", [facts.name, _TARGET]), [1, 12], [facts.target_bod_mg_l] * 2, "dashed"))
        name = join("", [_MEASURES[measure]])
        parts.append(Figure(name, plot(name, Axis(MONTH), Axis(name, from_zero=True), series)))
    ordered = [row for measure in _MEASURES for row in rows if row.measure == measure]
    heads = [Head(row.station, 3 if row.measure in ("tn", "tp") else 2, _MEASURES[row.measure]) for row in ordered]
    body = [[month, *(row.months[at] for row in ordered)] for at, month in enumerate(MONTHS)]
    note = Text(
        "The three stations on the main stream through 낙본K and 낙본L, from upstream down.",
        "낙본K·낙본L 구간 본류의 세 측정소이며 상류부터 적었습니다.",
    )
    return [
        *parts,
        Figures(
            title,
            [Head(MONTH), *heads],
            body,
            (),
            join(" ", [note, source_note(cite(study.QUALITY_SOURCE))]),
            "quality",
        ),
    ]


def _villages(facts: BasinFacts) -> list[Part]:
    whole, title = sum(village.area_km2 for village in facts.villages), Text("Area by village", "동리별 면적")
    others = {(v.municipality, v.town, v.village): v.basin for v in study.villages() if v.basin != facts.name}
    heads = [Head(MUNICIPALITY), Head(Text("Town", "읍·면·동")), Head(Text("Village", "동·리"))]
    heads += [Head(with_unit(Text("Area", "면적"), "km²"), 4), Head(Text("Share (%)", "점유율(%)"), 2)]
    rows: list[list[Cell]] = [
        [*(place := (v.municipality, v.town, v.village)), v.area_km2, 100 * v.area_km2 / whole, others.get(place, "")]
        for v in facts.villages
    ]
    also = Head(Text("Also listed in", "함께 걸친 단위유역"))
    total: list[Cell] = [TOTAL, "", "", whole, 100, ""]
    return [
        Heading(Text("Extent", "유역 범위")),
        Figures(title, [*heads, also], rows, total, source_note(cite(study.AREA_SOURCE)), "villages"),
    ]


def basin_parts(facts: BasinFacts) -> list[Part]:
    parts = [Paragraph(DATED), *_target(facts)]
    if facts.delivery:
        parts += [*_loads(facts, facts.delivery), *_quality(facts), *_villages(facts)]
    else:
        parts.append(
            Paragraph(
                Text("The study gives no more for this basin.", "이 유역에 대해 연구에 실린 자료는 이것뿐입니다.")
            )
        )
    return [*parts, references_table([NAKDONG_2005])]
