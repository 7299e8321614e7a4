"""The annexes: worksheets and checks, the author's reasons, and the sources."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import fsum

from consultation.calc.paths import place_of
from consultation.calc.plan import SEDIMENT, Plan
from consultation.calc.reasons import reason_key, warnings_in
from consultation.calc.result import Assessment
from consultation.projects.layout.loads import citing
from consultation.projects.layout.loads.cells import NONE, note
from consultation.projects.layout.loads.names import facility_names, told_apart, treatment_names, with_type
from consultation.projects.layout.loads.operations import operation_names
from consultation.projects.layout.loads.style import KIND, PHASES, Style
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout.chapters import symbols
from consultation.reports.layout.chapters.site import square_metres
from core.calc.numbers import figure
from core.calc.references import KEI_2015, cite
from core.calc.text import Text, Words, join, unit_text
from core.calc.worksheet import Check, DataTable, Step
from core.layout.blocks import Block, Column, Heading, Paragraph, Row, Table
from core.layout.words import titled
from core.layout.working import ITEM, SOURCE, UNIT, VALUE, checks_table, data_table
from core.layout.written_style import without_advice, written
from facilities.calc.credit import FacilityResult
from facilities.calc.sediment import SedimentResult
from loads.calc.land import LandRow
from loads.calc.pollutants import POLLUTANTS

_SIGNS = {"km²": "㎢", "m²": "㎡", "m³": "㎥", "mg": "㎎", "kg": "㎏", "mm": "㎜"}
_WORKING = Text("working", "산정 내역")


def _unit(unit: str) -> Text:
    korean = unit_text(unit).ko
    for plain, sign in _SIGNS.items():
        korean = korean.replace(plain, sign)
    return Text(unit, korean)


def _printed(steps: Sequence[Step], style: Style) -> list[Step]:
    return [step for step in steps if style.with_tn or "T-N" not in step.label.en]


def _value(step: Step, style: Style) -> str:
    """A load has the places that it has in the chapters."""
    pollutant = next((p for p, name in POLLUTANTS.items() if name in step.label.en), None)
    return style.load(step.value, pollutant) if pollutant and step.unit == "kg/day" else figure(step.value)


def _formula(step: Step, definitions: Text) -> Words:
    if not step.formula:
        return step.symbol
    defined = join(" ", ["※", definitions]) if definitions.ko else ""
    put_in = f"= {step.substituted}" if step.substituted != step.formula else ""
    return join("\n", [f"{step.symbol} = {step.formula}", put_in, defined])


def _steps_table(subject: Words, steps: Sequence[Step], style: Style) -> Table:
    shown = _printed(steps, style)
    rows = [
        Row(
            [
                step.label,
                _formula(step, defined),
                _value(step, style),
                _unit(step.unit) if step.unit else NONE,
                citing.cited(step.clause, step.symbol) if step.clause else Text("Plan", "사업계획"),
            ]
        )
        for step, defined in zip(shown, symbols.definitions(shown), strict=True)
    ]
    columns = [
        Column(ITEM, share=2),
        Column(Text("Formula and numbers", "산정식 및 대입"), share=6, formula=True),
        Column(VALUE, numeric=True),
        Column(UNIT),
        Column(SOURCE, share=2),
    ]
    return Table(titled(subject, _WORKING), columns, rows)


def _data_table(subject: Words, data: DataTable) -> Table:
    source = citing.source_line(citing.cited(data.clause)) if data.clause else ""
    return replace(data_table(data), title=titled(subject, data.title), note=source)


def _checks(subject: Words, checks: Sequence[Check]) -> list[Block]:
    made = [check for check in checks if check.status != "not_checked"]
    left_out = Text(
        "{n} limits were not checked, since the plan does not give their dimensions.",
        "계획에 제원이 제시되지 않은 설치 기준 {n}개 항목은 검토에서 제외하였다.",
    ).format(n=len(checks) - len(made))
    if not made:
        return [Paragraph(note(left_out), small=True)] if checks else []
    title = titled(subject, Text("installation limits", "설치 기준 검토"))
    return [checks_table(title, made, citing.cited, _unit, note(left_out) if len(made) < len(checks) else "")]


def _sheet(subject: Words, result: FacilityResult | SedimentResult, style: Style) -> list[Block]:
    tables = [_data_table(subject, data) for data in result.tables]
    return [_steps_table(subject, result.steps, style), *tables, *_checks(subject, result.checks)]


def _catchment(rows: Sequence[LandRow]) -> Text:
    areas: defaultdict[str, list[float]] = defaultdict(list)
    for row in rows:
        areas[row.assessed_as or row.category].append(row.area_m2)
    listed = join(", ", [join("\u00a0", [category, square_metres(fsum(own))]) for category, own in areas.items()])
    if not rows:
        return Text("It takes only what the facilities above it pass on.", "상류 시설의 유출수만 처리한다.")
    return Text("Its land is {listed}.", "대상 토지는 {listed}이다.").format(listed=listed)


def worksheet_blocks(plan: Plan, assessment: Assessment, style: Style) -> Iterator[Block]:
    if assessment.facilities:
        yield Heading(Text("The facilities' worksheets", "저감시설 삭감량 산정 내역"), 2, "facilities")
    for name in assessment.stages:
        names = facility_names(assessment, name)
        entered = {facility.id: facility for facility in plan.stages[name].facilities}
        for facility in (facility for facility in assessment.facilities if facility.stage == name):
            subject = join(" ", [PHASES[name] if name == "before" else "", with_type(names[facility.id], facility)])
            yield from (Heading(subject, 3), Paragraph(_catchment(entered[facility.id].catchment)))
            if basis := getattr(entered[facility.id].design, "use_basis", None):
                yield Paragraph(
                    Text("The share used rests on: {basis}", "빗물이용률 산정 근거: {basis}").format(basis=basis)
                )
            yield from _sheet(subject, facility, style)
    sheets = [
        _steps_table(join(" ", [PHASES[name], names[source.id]]), source.steps, style)
        for name, stage in assessment.stages.items()
        for names in [operation_names(stage.sources)]
        for source in stage.sources
        if source.id in names
    ]
    if sheets:
        yield Heading(Text("The sources' worksheets", "오염원별 부하량 산정 내역"), 2)
        yield from sheets
    if assessment.sediment:
        yield Heading(titled(SEDIMENT, _WORKING), 2, "sediment")
        yield from _sheet(SEDIMENT, assessment.sediment, style)


def _place(dossier: Dossier, path: str) -> Text:
    key, part, position, _ = place_of(path)
    if position is None or part == "land":
        return dossier.place(path)
    name = next(name for name in dossier.plan.stages if name == key)
    stage = dossier.plan.stages[name]
    if part == "facilities":
        item = facility_names(dossier.assessment, name)[stage.facilities[position].id]
    elif part == "treatments":
        item = treatment_names(stage).get(stage.treatments[position].id, Text("Treatment", "처리시설"))
    else:
        labels = [
            join(" ", [s.building or "", s.name or getattr(s, "use", None) or Text("Source", "오염원")])
            for s in stage.sources
        ]
        item = told_apart(labels)[position]
    return join(" ", [PHASES[name], item])


def reasons_table(dossier: Dossier) -> Table:
    """Each warning as a fact, without its advice."""
    ours, theirs = cite(KEI_2015.at()), citing.cited(KEI_2015.at())
    rows = []
    for finding in warnings_in(dossier.assessment.findings):
        fact = written(without_advice(finding.message))
        fact = Text(fact.en.replace(ours.en, theirs.en), fact.ko.replace(ours.ko, theirs.ko))
        rows.append(Row([_place(dossier, finding.path), fact, dossier.reasons.get(reason_key(finding), NONE)]))
    columns = [
        Column(KIND, share=2),
        Column(Text("Matter", "검토 사항"), share=5),
        Column(Text("Reason", "사유"), share=4),
    ]
    return Table(Text("Matters of note, and the reasons", "검토 사항 및 사유"), columns, rows, anchor="reasons")


def works_cited(assessment: Assessment, style: Style) -> list[Text]:
    sheets: list[FacilityResult | SedimentResult] = [*assessment.facilities, *filter(None, [assessment.sediment])]
    sources = [source for stage in assessment.stages.values() for source in stage.sources]
    steps = [step for steps in [part.steps for part in sheets] + [s.steps for s in sources] for step in steps]
    works = [citing.work_of(assessment.method.land_source)]
    works += [citing.work_of(step.clause, step.symbol) for step in _printed(steps, style) if step.clause]
    works += [citing.work_of(c.clause) for sheet in sheets for c in sheet.checks if c.status != "not_checked"]
    return works + [citing.work_of(table.clause) for sheet in sheets for table in sheet.tables if table.clause]


def annex_blocks(dossier: Dossier, style: Style) -> list[Block]:
    assessment = dossier.assessment
    blocks = list(worksheet_blocks(dossier.plan, assessment, style))
    if warnings_in(assessment.findings):
        table = reasons_table(dossier)
        blocks += [Heading(table.title, 2), table]
    titles = citing.titles(works_cited(assessment, style), dossier.overview.sewage_notice)
    listed = join("\n", [join(" ", ["○", title]) for title in titles])
    return [*blocks, Heading(Text("Sources", "적용 기준 및 참고문헌"), 2), Paragraph(listed)]
