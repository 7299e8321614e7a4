"""An assessment in brief: allocation, loads, chart and reduction plan."""

from dataclasses import replace
from math import fsum, isnan

from consultation.calc.amounts import allocation_of
from consultation.calc.plan import STAGES
from consultation.calc.result import Allocation, Assessment
from consultation.projects.layout.figures import BASIN, load_cells, load_columns, load_figure
from consultation.projects.layout.loads.land import CREDITED_ECO_AREA, credit_table, credited_rain, is_eco_area
from consultation.projects.layout.loads.style import Style
from core.calc.numbers import as_entered
from core.calc.references import cite
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Facts, Figure, Row, Table
from core.layout.charts import BLUE, GREEN, ORANGE, Bar, Panel, bar_chart
from core.layout.words import with_unit
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS
from loads.calc.rounding import ROUNDINGS, THRESHOLDS

STAGE = Text("Stage", "구분")
CHANGE = Text("Change", "증감")
EARLIER, NOW = Text("Earlier", "당초"), Text("Now", "금회")
GENERATED, REDUCED = Text("Generated", "발생"), Text("Reduced", "삭감")
DISCHARGED = Text("Discharged", "배출")
# Not 삭감 alone, which in the table beside the chart also covers what sewage treatment removes.
_BY_FACILITIES = Text("Credit of\nfacilities", "저감시설\n삭감")


def method_facts(assessment: Assessment) -> Facts:
    method, after = assessment.method, assessment.after
    items: list[tuple[Words, Words]] = [
        (BASIN, assessment.basin),
        (Text("Site area", "사업 면적"), f"{as_entered(after.area_m2)} m²"),
        (Text("Rulebook", "산정기준"), method.rulebook_title),
        (Text("Rounding", "반올림 방식"), ROUNDINGS[method.rounding]),
        (Text("Threshold", "최소 할당 기준"), THRESHOLDS[method.threshold_rule]),
    ]
    if after.eco_area_m2:
        claimed_m2 = fsum(f.catchment_m2 for f in assessment.facilities if f.stage == "after" and is_eco_area(f))
        items.append((CREDITED_ECO_AREA, f"{as_entered(claimed_m2)} m²"))
    return Facts(items)


def allocation_table(
    assessment: Assessment, earlier: Allocation | None = None, names: tuple[Text, Text] = (EARLIER, NOW)
) -> Table:
    method, rows = assessment.method, []
    basins = sorted({*assessment.allocation, *(earlier or ())})
    nothing = allocation_of({}, basins)
    for basin in basins:
        now, then = (
            [(of.get(basin) or nothing[basin])[origin][p] for p in ALLOCATED for origin in ORIGINS]
            for of in (assessment.allocation, earlier or {})
        )
        if earlier is None:
            rows.append(Row([basin, *(f"{value:,f}" for value in now)], "total"))
            continue
        change = [new - old for new, old in zip(now, then, strict=True)]
        rows += [
            Row([basin, names[0], *(f"{value:,f}" for value in then)]),
            Row([basin, names[1], *(f"{value:,f}" for value in now)], "total"),
            Row([basin, CHANGE, *(f"{value:+,f}" if value else f"{abs(value):f}" for value in change)]),
        ]
    columns = [Column(BASIN, share=1), *([] if earlier is None else [Column(STAGE, share=1)])]
    columns += [
        Column(name, numeric=True, group=with_unit(POLLUTANTS[p]), share=1)
        for p in ALLOCATED
        for name in ORIGINS.values()
    ]
    note = Text(
        "The increase in discharge, rounded half up. Under {bod} kg BOD/day or {tp} kg T-P/day it is 0: {source}.",
        "배출부하량 증가분을 반올림한 값입니다. BOD {bod} kg/일, T-P {tp} kg/일 미만은 0으로 봅니다: {source}.",
    ).format(**method.threshold, source=cite(method.threshold_source))
    if method.threshold_rule == "none":
        note = Text("The increase in discharge, rounded half up.", "배출부하량 증가분을 반올림한 값입니다.")
    return Table(Text("Allocation", "할당부하량"), columns, rows, note, anchor="allocation")


def loads_table(assessment: Assessment) -> Table:
    method, rows, added = assessment.method, [], []
    for name, stage in assessment.stages.items():
        lines = [
            (GENERATED, stage.point.generated, stage.nonpoint.generated),
            (REDUCED, stage.point.reduced, stage.nonpoint.reduced),
        ]
        rows += [
            Row([STAGES[name], what, *load_cells(point, method), *load_cells(nonpoint, method)])
            for what, point, nonpoint in lines
        ]
        moved = {
            Text("Sewer overflow", "관거 월류"): stage.nonpoint.sewer_overflow,
            Text("Runoff of manure", "축산계 비점 유출"): stage.nonpoint.field_runoff,
        }
        for what, load in moved.items():
            if any(load[p] for p in POLLUTANTS):
                added.append(what)
                rows.append(Row([STAGES[name], what, *load_cells(load * -1, method), *load_cells(load, method)]))
        discharged = [*load_cells(stage.point.discharged, method), *load_cells(stage.nonpoint.discharged, method)]
        rows.append(Row([STAGES[name], DISCHARGED, *discharged], "total"))
    change = [*load_cells(assessment.change.point, method), *load_cells(assessment.change.nonpoint, method)]
    rows.append(Row([CHANGE, DISCHARGED, *change], "total"))
    columns = [Column(STAGE, share=1), Column(Text("Load", "부하량"), share=1)]
    columns += [column for name in ORIGINS.values() for column in load_columns(name)]
    note = join(" + ", [Text("Discharged = Generated − Reduced", "배출 = 발생 − 삭감"), *dict.fromkeys(added)])
    return Table(Text("Loads before and after", "사업 전후 부하량"), columns, rows, note, anchor="loads")


def basins_table(assessment: Assessment) -> Table:
    rows = [
        Row(
            [basin, name, *(cell for origin in ORIGINS for cell in load_cells(part[origin], assessment.method))],
            "total" if name == CHANGE else "",
        )
        for basin, result in assessment.basins.items()
        for name, part in zip((*STAGES.values(), CHANGE), (result.before, result.after, result.change), strict=True)
    ]
    columns = [Column(BASIN, share=1), Column(STAGE, share=1)]
    columns += [column for name in ORIGINS.values() for column in load_columns(name)]
    return Table(Text("Discharge by unit basin", "단위유역별 배출부하량"), columns, rows, anchor="basins")


def loads_chart(assessment: Assessment) -> Figure:
    before, after, panels = assessment.before, assessment.after, []
    for p, name in POLLUTANTS.items():
        if isnan(assessment.change.point[p] + assessment.change.nonpoint[p]):
            continue
        credit = after.nonpoint.reduced[p]
        stacks = {
            Text("Before", "사업 전"): [(before.point.discharged[p], BLUE), (before.nonpoint.discharged[p], ORANGE)],
            Text("After, no\nfacilities", "사업 후\n(저감 전)"): [
                (after.point.discharged[p], BLUE),
                (after.nonpoint.discharged[p] + credit, ORANGE),
            ],
            _BY_FACILITIES: [(credit, GREEN)],
            Text("After", "사업 후\n(저감 후)"): [
                (after.point.discharged[p], BLUE),
                (after.nonpoint.discharged[p], ORANGE),
            ],
        }
        bars = [
            Bar(label, parts, load_figure(sum(size for size, _ in parts), p, assessment.method))
            for label, parts in stacks.items()
        ]
        panels.append(Panel(with_unit(name), bars))
    title = Text("Discharge before and after, and what the facilities reduce", "사업 전후 배출부하량과 삭감부하량")
    legend = [
        (ORIGINS["point"], BLUE),
        (ORIGINS["nonpoint"], ORANGE),
        (Text("Credit of the facilities", "저감시설 삭감"), GREEN),
    ]
    return Figure(title, bar_chart(title, panels, legend))


def summary(assessment: Assessment, earlier: Allocation | None = None) -> list[Block]:
    by_basin = [basins_table(assessment)] if len(assessment.basins) > 1 else []
    return [allocation_table(assessment, earlier), loads_table(assessment), *by_basin, loads_chart(assessment)]


credited_for = credited_rain


def reduction_plan(assessment: Assessment) -> list[Block]:
    style, names = (
        Style(assessment.method, with_tn=True),
        [name for name, stage in assessment.stages.items() if stage.credits],
    )
    return [replace(credit_table(assessment, name, style), anchor=f"{name}-reduction") for name in names]
