"""The yearly evaluation (이행평가), for its page and its document."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from consultation.ledger.layout.booked import NO_CONFORMITY
from consultation.maintenance.calc import EvaluatedLoad, ProjectEvaluation
from consultation.projects.layout.figures import TOTAL, amount
from core.calc.numbers import fixed
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Document, Facts, Heading, Paragraph, Row, Table, Tone
from core.layout.words import named, with_unit
from loads.calc.pollutants import ALLOCATED, POLLUTANTS, Load, total

_PLACES = {"bod": 4, "tp": 5}
_PROJECT, _BUDGET = Text("Project", "사업명"), Text("Budget", "구분")
_NEEDED, _HELD, _EXCESS = Text("Needed", "소요량"), Text("Held", "할당량"), Text("Over by", "초과량")
_AGREED, _EVALUATED = Text("As agreed", "협의"), Text("Evaluated", "평가")
_OVER = Text("Over their allocation", "할당량 초과 사업")
_METHOD = Text(
    "A facility's credit stands only while its maintenance record is filed (directive, art. 30 ②). Each project that "
    "was completed by the end of the year is worked out again from its agreed revision and that revision's rulebook, "
    "without the facilities that have no record dated in the year. No revision and no ledger entry is changed.",
    "저감시설의 삭감량은 유지관리실적대장을 제출한 경우에만 인정합니다(기본방침 제30조 제2항). 평가연도 말까지 준공한 "
    "사업마다 협의를 마친 제출본과 당시의 산정기준으로, 그해 유지관리 실적이 없는 시설을 빼고 부하량을 다시 "
    "산정했습니다. 제출본과 누적관리대장은 바뀌지 않습니다.",
)
_OWN_RULES = Text(
    "These rules are this product's own. One record in the year keeps a credit, in the year of completion too. Water "
    "passes a facility without a record untreated, and the next facility treats it. An eco area needs a record like "
    "any facility; without one it loses its own credit, and the others stay as agreed.",
    "다음은 본 프로그램의 자체 기준입니다. 준공한 해를 포함해 그해 실적이 한 건이라도 있으면 삭감량을 인정합니다. "
    "실적이 없는 시설은 물이 처리되지 않고 지나가 하류 시설에서 처리되는 것으로 봅니다. 생태면적도 실적이 필요하며, "
    "없으면 그 삭감량만 빼고 다른 시설의 삭감량은 그대로 둡니다.",
)
_WORKING = Text(
    "Needed = evaluated discharge − discharge before the project, rounded as an allocation is.",
    "소요량 = 평가 배출부하량 − 사업 전 배출부하량이며, 할당량과 같은 방법으로 반올림합니다.",
)
_TOLERATED = Text(
    "With every facility the plan already needs more than it holds, as after an amendment that went without more "
    "allocation (directive, art. 29 ⑤): {parts} kg/day of the excess is not due to maintenance.",
    "추가 할당 없이 처리한 재협의(기본방침 제29조 제5항) 등으로, 모든 시설을 인정해도 소요량이 할당량보다 많습니다. "
    "초과량 중 {parts} kg/일은 유지관리와 무관합니다.",
)
_CORRECTED = Text(
    "Its facilities are credited by the method in use when it was allocated. Today's method gives another allocation.",
    "저감시설 삭감량은 할당 당시의 산정방법으로 평가했습니다. 현재의 산정방법으로는 할당부하량이 달라집니다.",
)
_OTHER_ENGINE = Text(
    "The revision was calculated by version {then}, and this evaluation by {now}.",
    "제출본은 {then} 버전으로, 이 평가는 {now} 버전으로 산정했습니다.",
)
PROVISIONAL = Text(
    "Provisional: the year had not ended, so records could still follow.",
    "평가연도가 끝나기 전에 한 잠정 평가로, 실적이 더 제출될 수 있습니다.",
)


@dataclass(frozen=True, kw_only=True)
class YearlyEvaluation:
    number: int
    municipality: str
    year: int
    day: date
    signature: str
    projects: Sequence[ProjectEvaluation]

    @property
    def title(self) -> Text:
        return Text(f"Yearly evaluation, {self.year}", f"{self.year}년도 이행평가")


def verdict(project: ProjectEvaluation) -> tuple[Text, Tone]:
    if project.failure:
        return Text("Not evaluated", "평가 불가"), "bad"
    return (Text("Over its allocation", "할당량 초과"), "bad") if project.over else (Text("Within", "할당량 이내"), "")


def _ledger_cells(load: EvaluatedLoad) -> list[Words]:
    return [amount(mg, load.pollutant) for mg in (load.needed_mg_day, load.held_mg_day, load.excess_mg_day)]


def _credits_table(project: ProjectEvaluation) -> Table:
    def cells(*loads: Load) -> list[Words]:
        return [fixed(load[p], _PLACES[p]) for p in ALLOCATED for load in loads]

    columns = [
        Column(Text("Facility", "저감시설"), share=1),
        Column(Text("Type", "종류"), share=1),
        Column(Text("Records", "실적(건)"), True),
        *(
            Column(state, True, with_unit(Text(f"{POLLUTANTS[p]} credit", f"{POLLUTANTS[p]} 삭감량")))
            for p in ALLOCATED
            for state in (_AGREED, _EVALUATED)
        ),
    ]
    rows = [
        Row(
            [named(f.id, f.name), f.type_name, str(len(f.records)), *cells(f.agreed, f.evaluated)],
            "" if f.records else "bad",
        )
        for f in project.facilities
    ]
    sums = cells(total(f.agreed for f in project.facilities), total(f.evaluated for f in project.facilities))
    return Table("", columns, [*rows, Row([TOTAL, "", "", *sums], "total")])


def _loads_table(project: ProjectEvaluation) -> Table:
    discharge, allocation = with_unit(Text("Discharge", "배출부하량")), with_unit(Text("Allocation", "할당"))
    columns = [
        Column(_BUDGET, share=1),
        *(Column(title, True, discharge) for title in (Text("Before", "사업 전"), _AGREED, _EVALUATED)),
        *(Column(title, True, allocation) for title in (_NEEDED, _HELD, _EXCESS)),
    ]
    rows = [
        Row(
            [load.key.label]
            + [fixed(value, _PLACES[load.pollutant]) for value in (load.before, load.after_agreed, load.after)]
            + _ledger_cells(load),
            "bad" if load.excess_mg_day else "",
        )
        for load in project.loads
    ]
    return Table("", columns, rows, _WORKING)


def project_blocks(project: ProjectEvaluation) -> list[Block]:
    source = Text(
        "Revision {number}, rulebook {rulebook}. SHA-256 {digest}",
        "{number}차 제출본, 산정기준 {rulebook}. SHA-256 {digest}",
    ).format(number=project.revision, rulebook=project.rulebook, digest=project.digest)
    notes: list[Words] = [source]
    if project.corrected:
        notes.append(_CORRECTED)
    if project.engine != project.revision_engine:
        notes.append(_OTHER_ENGINE.format(then=project.revision_engine, now=project.engine))
    blocks: list[Block] = [Paragraph(join(" ", notes), small=True)]
    blocks += [Paragraph(project.failure)] if project.failure else []
    blocks += [_credits_table(project)] if project.facilities else []
    blocks += [_loads_table(project)] if project.loads else []
    if short := [load for load in project.loads if load.agreed_mg_day > load.held_mg_day]:
        parts = [join(" ", [s.key.label, amount(s.agreed_mg_day - s.held_mg_day, s.pollutant)]) for s in short]
        blocks.append(Paragraph(_TOLERATED.format(parts=join(", ", parts))))
    return blocks


def _over_table(projects: Sequence[ProjectEvaluation]) -> Table:
    columns = [
        Column(Text("No.", "번호"), True),
        Column(_PROJECT, share=1),
        Column(_BUDGET),
        *(Column(with_unit(title), True) for title in (_NEEDED, _HELD, _EXCESS)),
    ]
    rows = [
        Row([str(project.project), project.name, load.key.label, *_ledger_cells(load)])
        for project in projects
        for load in project.loads
        if load.excess_mg_day
    ]
    return Table("", columns, rows, anchor="over")


def _projects_table(projects: Sequence[ProjectEvaluation]) -> Table:
    facilities = Text("Facilities", "저감시설(개소)")
    columns = [
        Column(Text("No.", "번호"), True),
        Column(_PROJECT, share=2),
        Column(Text("Firm", "작성 업체"), share=1),
        Column(Text("Completed", "준공일")),
        Column(Text("All", "전체"), True, facilities),
        Column(Text("No record", "실적 없음"), True, facilities),
        Column(Text("Outcome", "평가 결과")),
    ]
    rows = [
        Row([str(p.project), p.name, p.firm, str(p.completed_on), *counts, verdict(p)[0]], verdict(p)[1])
        for p in projects
        for counts in [["–", "–"] if p.failure else [str(len(p.facilities)), str(len(p.dropped))]]
    ]
    return Table("", columns, rows, anchor="evaluated")


def summary_blocks(evaluation: YearlyEvaluation) -> list[Block]:
    projects = evaluation.projects
    over, failed = [p for p in projects if p.over], sum(bool(p.failure) for p in projects)
    facts: list[tuple[Words, Words]] = [
        (Text("Evaluated on", "평가일"), str(evaluation.day)),
        (Text("Asked for by", "평가 담당"), evaluation.signature),
        (Text("Completed projects", "준공 사업"), str(len(projects))),
        (_OVER, str(len(over))),
    ]
    if failed:
        facts.append((Text("Not evaluated", "평가 불가"), str(failed)))
    blocks: list[Block] = [Facts(facts)]
    if evaluation.day.year <= evaluation.year:
        blocks.append(Paragraph(PROVISIONAL))
    if not projects:
        return [*blocks, Paragraph(Text("No project was completed by then.", "그해 말까지 준공한 사업이 없습니다."))]
    return [
        *blocks,
        Heading(_OVER),
        _over_table(over) if over else Paragraph(Text("None.", "해당 사업이 없습니다.")),
        Heading(Text("All completed projects", "평가 대상 사업")),
        _projects_table(projects),
    ]


def method_blocks() -> list[Block]:
    return [Heading(Text("Method", "평가 방법")), Paragraph(_METHOD), Paragraph(_OWN_RULES)]


def evaluation_document(evaluation: YearlyEvaluation) -> Document:
    blocks = [*summary_blocks(evaluation), *method_blocks()]
    if evaluation.projects:
        blocks.append(Heading(Text("Working", "사업별 산정 내역")))
    for project in evaluation.projects:
        heading = Text("No. {number} {name}: {outcome}", "{number}번 {name}: {outcome}")
        blocks.append(
            Heading(heading.format(number=project.project, name=project.name, outcome=verdict(project)[0]), 2)
        )
        blocks += project_blocks(project)
    number = Text(f"No. {evaluation.number}", f"제{evaluation.number}호")
    footer = join(" · ", [evaluation.municipality, evaluation.title, number])
    return Document(evaluation.title, evaluation.municipality, [*blocks, Paragraph(NO_CONFORMITY, True)], footer=footer)
