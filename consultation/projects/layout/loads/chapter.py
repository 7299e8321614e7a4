"""Chapter 2, the loads: sewage, other sources, land, and their sum. The results page shows the same blocks."""

from consultation.calc.plan import Plan, StageName
from consultation.calc.result import Assessment
from consultation.projects.layout.loads import discharge, operations, rooms, totals
from consultation.projects.layout.loads.land import land_blocks
from consultation.projects.layout.loads.names import treated
from consultation.projects.layout.loads.style import PHASES, Style
from core.calc.text import Text
from core.layout.blocks import Block, Heading, Paragraph
from loads.calc.sources import SEWAGE_KINDS

SEWAGE, LAND = Text("Sewage", "생활계"), Text("Land", "토지계")
_CLOSING = Text("{name}: generated and discharged", "{name} 발생 및 배출부하량 총괄")
# A plan that lists no source does not show that there is none.
_NOT_COUNTED = Text("{phase}, no load of this kind is counted.", "{phase} 부하량 산정에 반영한 {name} 오염원은 없다.")


def _sewage_blocks(plan: Plan, assessment: Assessment, style: Style, notice_number: str | None) -> list[Block]:
    blocks: list[Block] = []
    kinds_explained, ways_explained = set[str](), set[str]()
    for name, result in assessment.stages.items():
        phase, groups = PHASES[name], treated(plan.stages[name], result, sewage=True)
        blocks.append(Heading(phase, 3))
        if not groups:
            blocks.append(Paragraph(_NOT_COUNTED.format(phase=phase, name=SEWAGE)))
            continue
        rows = rooms.rooms_of([source for source in result.sources if source.kind in SEWAGE_KINDS])
        kinds, ways = {row.source.kind for row in rows}, set(discharge.ways_of(groups))
        blocks += [
            Heading(Text("Sewage flow", "오수발생량 산정"), 4),
            *rooms.flow_blocks(name, rows, style, notice_number, explained=kinds <= kinds_explained),
            Heading(Text("Generated load", "발생부하량 산정"), 4),
            *rooms.generated_blocks(name, rows, style, notice_number, explained=kinds <= kinds_explained),
            Heading(Text("Discharged load", "배출부하량 산정"), 4),
            *discharge.discharge_blocks(name, groups, style, explained=ways <= ways_explained),
        ]
        kinds_explained, ways_explained = kinds, ways
    return blocks


def _operation_blocks(plan: Plan, assessment: Assessment, name: StageName, sector: Text, style: Style) -> list[Block]:
    stage, result, phase = plan.stages[name], assessment.stages[name], PHASES[name]
    if not (groups := treated(stage, result, sewage=False)):
        return [Heading(phase, 3), Paragraph(_NOT_COUNTED.format(phase=phase, name=sector))]
    names = operations.operation_names(result.sources)
    return [Heading(phase, 3), *operations.operation_blocks(phase, stage, groups, names, style)]


def loads_blocks(plan: Plan, assessment: Assessment, style: Style, notice_number: str | None = None) -> list[Block]:
    def section(sector: totals.Sector, anchor: str, body: list[Block]) -> list[Block]:
        closing = [Heading(_CLOSING.format(name=sector.name), 3), *totals.closing_blocks(sector, style)]
        return [Heading(sector.name, 2, anchor), *body, *closing]

    sewage, land = totals.source_sector(SEWAGE, assessment, sewage=True), totals.land_sector(LAND, assessment)
    name = operations.sectors_name([source for stage in assessment.stages.values() for source in stage.sources])
    others = totals.source_sector(name, assessment, sewage=False)
    blocks: list[Block] = [
        Heading(SEWAGE, 2, "sewage"),
        Paragraph(_NOT_COUNTED.format(phase=Text("Before and after the project", "사업시행 전후"), name=SEWAGE)),
    ]
    if sewage.origins:
        blocks = section(sewage, "sewage", _sewage_blocks(plan, assessment, style, notice_number))
    if others.origins:
        body = [block for stage in plan.stages for block in _operation_blocks(plan, assessment, stage, name, style)]
        blocks += section(others, "operations", body)
    sectors = [sector for sector in (sewage, others, land) if sector.origins]
    return [
        Paragraph(style.rounding_sentence),
        *blocks,
        *section(land, "land", land_blocks(assessment, style)),
        Heading(Text("All discharge", "배출부하량 총괄"), 2, "totals"),
        *totals.grand_total_blocks(assessment, sectors, style),
    ]
