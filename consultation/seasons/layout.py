"""Seasonal loads as tables and a chart."""

from collections.abc import Iterator, Mapping

from consultation.seasons.calc import BasinSeasons, DeliveredLoad, PeriodLoad, SeasonalLoads
from core.calc.references import cite
from core.calc.text import Text, Words, join
from core.layout.blocks import Figure, Heading, Paragraph
from core.layout.figures import MADE_UP, MONTH, MONTHS, Cell, Figures, Head, Part, monthly_bars
from core.layout.words import titled, with_unit
from core.layout.working import ITEM, source_note, steps_table
from loads.calc.pollutants import ALLOCATED, POLLUTANTS, Load, Pollutant
from watershed.rainfall.calc.discharge import RATIO
from watershed.rainfall.calc.published import FLOW_NAMES

TITLE = Text("Load by month, at design flows and as delivered", "월별·기준유량별 배출부하량과 유달부하량")
_STAGES = {"before": Text("Before", "사업 전"), "after": Text("After", "사업 후"), "change": Text("Change", "증감")}
_PLACES: dict[Pollutant, int] = {"bod": 3, "tn": 3, "tp": 4}
_YEARLY = Text("Yearly mean", "연평균")
_ONLY_INFORMS = Text(
    "For information: the allocation is always that of the yearly mean. The point load (Lp) holds all year, and the "
    "nonpoint load (Ln), with sewer overflow, is multiplied by the ratio.",
    "참고용이며 할당부하량은 항상 연평균으로 정합니다. 점 부하량(Lp)은 연중 일정하고, 관거 월류를 포함한 비점 "
    "부하량(Ln)에는 강우배출비를 곱합니다.",
)


def _loads_table(
    title: Words, first: Words, periods: Mapping[Words, PeriodLoad], yearly: PeriodLoad, note: Words, anchor: str
) -> Figures:
    def cells(name: Words, period: PeriodLoad) -> list[Cell]:
        return [name, period.ratio, *(getattr(period, stage)[p] for stage in _STAGES for p in POLLUTANTS)]

    heads = [Head(name, _PLACES[p], with_unit(stage)) for stage in _STAGES.values() for p, name in POLLUTANTS.items()]
    rows = [cells(name, period) for name, period in periods.items()]
    return Figures(title, [Head(first), Head(RATIO, 3), *heads], rows, cells(_YEARLY, yearly), note, anchor)


def _monthly_figures(basin: BasinSeasons) -> Iterator[Figure]:
    """None where the load is all point, and so the same in every month."""
    title = Text("{basin}: {name} discharged after, by month (kg/day)", "{basin} 사업 후 월별 {name} 배출부하량(kg/일)")
    for pollutant in ALLOCATED:
        if len(set(loads := [month.after[pollutant] for month in basin.months])) > 1:
            named = title.format(basin=basin.basin, name=POLLUTANTS[pollutant])
            yield Figure(named, monthly_bars(named, loads, _PLACES[pollutant]))


def _delivered_table(basin: BasinSeasons, delivered: DeliveredLoad, anchor: str) -> Figures:
    def stages(loads: PeriodLoad | DeliveredLoad, pollutant: Pollutant) -> list[float]:
        by_stage: list[Load] = [getattr(loads, stage) for stage in _STAGES]
        return [load[pollutant] for load in by_stage]

    groups = (with_unit(Text("Discharged", "배출부하량")), with_unit(Text("Delivered", "유달부하량")))
    heads = [Head(stage, 4, group) for group in groups for stage in _STAGES.values()]
    rows: list[list[Cell]] = [
        [name, delivered.ratio[p], *stages(basin.yearly, p), *stages(delivered, p)] for p, name in POLLUTANTS.items()
    ]
    source = Text("The ratios are those that you entered.", "입력한 유달계수를 적용했습니다.")
    if delivered.source:
        dated = Text(
            "The ratios are the whole basin's, at the time of that study.", "연구 당시 단위유역 전체의 유달계수입니다."
        )
        source = join(". ", [source_note(cite(delivered.source)), dated])
    title = titled(basin.basin, Text("delivered load, yearly mean", "연평균 유달부하량"))
    return Figures(
        title, [Head(ITEM), Head(Text("Delivery ratio", "유달계수"), 3), *heads], rows, note=source, anchor=anchor
    )


def _basin(result: SeasonalLoads, basin: BasinSeasons, number: int) -> list[Part]:
    parts: list[Part] = [Heading(basin.basin, 2)] if len(result.basins) > 1 else []
    if monthly := result.monthly:
        months: dict[Words, PeriodLoad] = dict(zip(MONTHS, basin.months, strict=True))
        note = join(". ", [join(": ", [RATIO, monthly.name]), source_note(cite(monthly.source))])
        title = titled(basin.basin, Text("by month", "월별 배출부하량"))
        parts += _monthly_figures(basin)
        parts.append(_loads_table(title, MONTH, months, basin.yearly, note, f"by-month-{number}"))
    flows: dict[Words, PeriodLoad] = {FLOW_NAMES[flow]: load for flow, load in basin.design_flows.items()}
    note = join(". ", [join(": ", [RATIO, result.coefficients.name]), source_note(cite(result.coefficients.source))])
    title, first = (
        titled(basin.basin, Text("at each design flow", "기준유량별 배출부하량")),
        Text("Design flow", "기준유량"),
    )
    parts.append(_loads_table(title, first, flows, basin.yearly, note, f"by-flow-{number}"))
    if basin.delivered:
        parts.append(_delivered_table(basin, basin.delivered, f"delivered-{number}"))
    return [*parts, steps_table(titled(basin.basin, Text("working", "산정 과정")), basin.steps)]


def seasonal_parts(result: SeasonalLoads) -> list[Part]:
    basins = [part for number, basin in enumerate(result.basins, 1) for part in _basin(result, basin, number)]
    return [Paragraph(_ONLY_INFORMS, small=True), *[MADE_UP] * result.made_up, *basins]
