"""Livestock, industry, fish farms and landfills. Their formulas differ, so each one's worksheet is an annex."""

from collections.abc import Sequence

from consultation.calc.plan import Stage
from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.loads.cells import flow, merged_down, note, number_column
from consultation.projects.layout.loads.discharge import ROUTE, TREATMENT, route_rows
from consultation.projects.layout.loads.names import Treated, told_apart
from consultation.projects.layout.loads.style import ADJUSTED, DISCHARGED, GENERATED, M3_DAY, Style
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Formula, Paragraph, Row, Table
from core.layout.words import titled
from loads.calc.pollutants import Load, total
from loads.calc.routes import SourceResult
from loads.calc.source_choices import source_choices
from loads.calc.source_loads import operation_size
from loads.calc.sources import Operation

SECTORS = {
    "livestock": Text("Livestock", "축산계"),
    "industry": Text("Industry", "산업계"),
    "aquaculture": Text("Fish farms", "양식계"),
    "landfill": Text("Landfills", "매립계"),
}
_GENERATION = {
    "livestock": Text("Livestock: load = heads × load per head", "축산계 발생부하량 = 사육두수 × 발생부하원단위"),
    "industry": Text(
        "Industry: load = wastewater × raw strength ÷ 1,000", "산업계 발생부하량 = 폐수발생량 × 원수농도 ÷ 1,000"
    ),
    "aquaculture": Text(
        "Fish farms: load = feed (or pond area) × its unit load",
        "양식계 발생부하량 = 사료투여량(또는 시설면적) × 발생부하원단위",
    ),
    "landfill": Text(
        "Landfills: load = leachate × raw strength ÷ 1,000", "매립계 발생부하량 = 침출수발생량 × 원수농도 ÷ 1,000"
    ),
}
_DISCHARGE = Text(
    "Discharge = what leaves the site + the sewer's losses + the public plant's effluent",
    "배출부하량 = 개별배출량 + 관거배출량 + 공공처리시설 방류량",
)
_SEE_ANNEX = Text(
    "Each source's coefficients and working stand in the annex.", "오염원별 계수와 산정 내역은 별첨에 제시하였다."
)


def sectors_name(sources: Sequence[SourceResult]) -> Text:
    kinds = {source.kind for source in sources}
    return join("·", [name for kind, name in SECTORS.items() if kind in kinds])


def operation_names(sources: Sequence[SourceResult]) -> dict[str, Text]:
    own = [source for source in sources if source.kind in SECTORS]
    names = told_apart([join(" ", [source.building, source.name or SECTORS[source.kind]]) for source in own])
    return {source.id: name for source, name in zip(own, names, strict=True)}


def operation_blocks(
    phase: Text, stage: Stage, groups: Sequence[Treated], names: dict[str, Text], style: Style
) -> list[Block]:
    given = {source.id: source for source in stage.sources if isinstance(source, Operation)}
    results = {source.id: source for group in groups for source in group.sources}
    generated: dict[str, Load] = {}
    for part in (part for group in groups for part in group.results):
        generated |= zip(
            part.sources, style.carried_loads([results[key].generated for key in part.sources]), strict=True
        )
    flows = style.carried([results[key].flow_m3d for key in given])
    rows = [
        Row(
            [
                names[key],
                operation_size(source),
                join("\n", source_choices(source, stage.shared)),
                flow(flow_m3d),
                *style.loads(generated[key]),
            ]
        )
        for (key, source), flow_m3d in zip(given.items(), flows, strict=True)
    ]
    whole, sector = total(generated.values()), sectors_name(list(results.values()))
    rows.append(Row([Cell(TOTAL, 3), flow(sum(flows)), *style.loads(whole)], "total"))
    columns = [
        Column(Text("Source", "오염원"), share=2),
        Column(Text("Size", "규모"), share=2),
        Column(Text("Conditions", "적용 조건"), share=4),
        number_column(Text("Flow", "발생유량"), M3_DAY),
        *style.columns(GENERATED),
    ]
    adjusted = any(style.loads(load) != style.loads(results[key].generated) for key, load in generated.items())
    routes: list[tuple[Words, Words, Load]] = [(g.name, *route) for g in groups for route in route_rows(g)]
    discharged = total(load for _, _, load in routes)
    route_lines = [
        Row([*name, route, *style.loads(load)])
        for name, (_, route, load) in zip(merged_down([name for name, _, _ in routes]), routes, strict=True)
    ]
    sentence = Text(
        "{phase}, these sources generate {generated}, and discharge {discharged}.",
        "{phase} {sector} 발생부하량은 {generated}이며, 배출부하량은 {discharged}이다.",
    ).format(phase=phase, sector=sector, generated=style.said(whole), discharged=style.said(discharged))
    kinds = {source.kind for source in given.values()}
    return [
        Paragraph(sentence),
        Formula([*(line for kind, line in _GENERATION.items() if kind in kinds), _DISCHARGE], [_SEE_ANNEX]),
        Table(
            titled(phase, join(" ", [sector, Text("generated", "발생부하량")])),
            columns,
            rows,
            note(ADJUSTED if adjusted else ""),
        ),
        Table(
            titled(phase, join(" ", [sector, Text("discharged", "배출부하량")])),
            [Column(TREATMENT, share=2), Column(ROUTE, share=3), *style.columns(DISCHARGED)],
            [*route_lines, Row([Cell(TOTAL, 2), *style.loads(discharged)], "total")],
        ),
    ]
