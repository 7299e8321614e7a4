"""The working behind an assessment: land, each source and each facility."""

from dataclasses import replace

from consultation.calc.plan import SEDIMENT, STAGES, Plan, StageName
from consultation.calc.result import Assessment, Method, StageResult
from consultation.projects.layout.figures import BASIN, TOTAL, load_cells, load_columns
from consultation.projects.layout.loads import land
from consultation.projects.layout.loads.chapter import loads_blocks
from consultation.projects.layout.loads.style import Style
from consultation.projects.layout.results import DISCHARGED, GENERATED
from core.calc.numbers import figure
from core.calc.text import Text, join
from core.layout.blocks import Block, Column, Heading, Paragraph, Row, Table
from core.layout.words import named, titled, with_unit
from core.layout.working import steps_table
from facilities.calc.credit import FacilityResult
from facilities.layout import facility_blocks, sheet_blocks
from loads.calc.pollutants import POLLUTANTS, total
from loads.calc.routes import ROUTES, SourceResult
from loads.calc.sources import SEWAGE_KINDS, SOURCE_KINDS
from loads.calc.treatments import TREATMENTS

LAND, SEWAGE, FACILITIES = Text("Land", "토지계"), Text("Sewage", "생활계"), Text("Facilities", "저감시설")
CATEGORY = Text("Category", "지목")
AREA = with_unit(Text("Area", "면적"), "m²")
_WITH_NONPOINT = Text(
    "The discharge includes the routes that count as nonpoint, so it exceeds the point discharge in the totals.",
    "배출에는 비점으로 집계하는 경로가 들어 있어 총괄의 점 배출부하량보다 큽니다.",
)


def _only_sewage(*stages: StageResult) -> bool:
    return all(source.kind in SEWAGE_KINDS for stage in stages for source in stage.sources)


def sources_heading(assessment: Assessment) -> Text:
    return SEWAGE if _only_sewage(*assessment.stages.values()) else Text("Sewage and other sources", "생활계 등 오염원")


def land_table(assessment: Assessment, name: StageName) -> Table:
    return land.stage_table(assessment, name, Style(assessment.method, with_tn=True))


def sources_table(assessment: Assessment, name: StageName) -> Table:
    sources, method = assessment.stages[name].sources, assessment.method
    only_sewage = _only_sewage(assessment.stages[name])
    rows = [
        Row(
            [
                named(source.id, source.name),
                join(" · ", ["" if only_sewage else SOURCE_KINDS[source.kind], TREATMENTS.get(source.treatment, "")]),
                figure(source.flow_m3d, 5),
                *load_cells(source.generated, method),
                *load_cells(source.discharged, method),
            ]
        )
        for source in sources
    ]
    sums = [
        *load_cells(total(source.generated for source in sources), method),
        *load_cells(total(source.discharged for source in sources), method),
    ]
    rows.append(Row([TOTAL, "", figure(sum(source.flow_m3d for source in sources), 5), *sums], "total"))
    columns = [
        Column(Text("Source", "오염원"), share=1),
        Column(Text("Treatment", "처리 방법"), share=1),
        Column(with_unit(Text("Flow", "유량"), Text("m³/day", "m³/일")), numeric=True),
        *load_columns(GENERATED),
        *load_columns(DISCHARGED),
    ]
    subject = Text("sewage loads", "생활계 부하량") if only_sewage else Text("loads by source", "오염원별 부하량")
    nonpoint = assessment.stages[name].nonpoint
    note = _WITH_NONPOINT if any((nonpoint.sewer_overflow + nonpoint.field_runoff)[p] for p in POLLUTANTS) else ""
    return Table(titled(STAGES[name], subject), columns, rows, note, anchor=f"{name}-sources")


def source_blocks(source: SourceResult, method: Method) -> list[Block]:
    subject = named(source.id, source.name)
    routes = Table(
        titled(subject, Text("where it is discharged", "배출 경로")),
        [Column(Text("Route", "경로"), share=2), Column(BASIN, share=1), *load_columns(DISCHARGED)],
        [Row([ROUTES[route.kind], route.basin, *load_cells(route.load, method)]) for route in source.routes],
        join(" · ", [SOURCE_KINDS[source.kind], TREATMENTS.get(source.treatment, ""), source.plant]),
    )
    return [steps_table(titled(subject, Text("working", "산정 과정")), source.steps), routes]


def sewage_blocks(assessment: Assessment, level: int) -> list[Block]:
    blocks: list[Block] = []
    for name, stage in assessment.stages.items():
        if stage.sources:
            blocks.append(sources_table(assessment, name))
        for source in stage.sources:
            blocks.append(Heading(join(" · ", [STAGES[name], named(source.id, source.name)]), level))
            blocks += source_blocks(source, assessment.method)
    return blocks or [
        Paragraph(Text("There is no sewage, before or after.", "사업 전후 모두 생활계 오염원이 없습니다."))
    ]


def facility_sheets(assessment: Assessment, plan: Plan) -> list[tuple[FacilityResult, list[Block]]]:
    designs = {(name, item.id): item.design for name, stage in plan.stages.items() for item in stage.facilities}
    return [(f, facility_blocks(f, designs[f.stage, f.id])) for f in assessment.facilities]  # type: ignore[index]


def facility_heading(facility: FacilityResult, level: int) -> Heading:
    stage = STAGES["before"] if facility.stage == "before" else ""
    return Heading(join(" · ", [stage, named(facility.id, facility.name), facility.type_name]), level)


def _worksheets(assessment: Assessment, plan: Plan) -> list[Block]:
    blocks: list[Block] = [Heading(FACILITIES, 1, "facilities")] if assessment.facilities else []
    for facility, sheet in facility_sheets(assessment, plan):
        blocks += [facility_heading(facility, 2), *sheet]
    if assessment.sediment:
        blocks += [Heading(SEDIMENT, 1, "sediment"), *sheet_blocks(SEDIMENT, assessment.sediment)]
    return blocks


def working(assessment: Assessment, plan: Plan) -> list[Block]:
    """Return every step of every source, as `tmdl calc --working` prints them."""
    blocks: list[Block] = [Heading(LAND, 1, "land"), *(land_table(assessment, name) for name in STAGES)]
    blocks += [Heading(sources_heading(assessment), 1, "sewage"), *sewage_blocks(assessment, 2)]
    return blocks + _worksheets(assessment, plan)


def grouped_working(assessment: Assessment, plan: Plan) -> list[Block]:
    """Return the working for a page: the report's tables, then the worksheets that are not sewage."""
    chapter = loads_blocks(plan, assessment, Style(assessment.method))
    blocks = [replace(block, level=block.level - 1) if isinstance(block, Heading) else block for block in chapter]
    others = [s for stage in assessment.stages.values() for s in stage.sources if s.kind not in SEWAGE_KINDS]
    if others:
        blocks.append(Heading(Text("The other sources' worksheets", "오염원별 산정 과정"), 1, "worksheets"))
    blocks += (block for source in others for block in source_blocks(source, assessment.method))
    return blocks + _worksheets(assessment, plan)
