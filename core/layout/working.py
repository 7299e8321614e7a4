"""Steps, checks, findings and references as tables."""

from collections.abc import Callable, Iterable, Sequence

from core.calc.findings import SEVERITIES, Finding
from core.calc.numbers import figure
from core.calc.references import TRUST, Clause, Reference, cite
from core.calc.text import Text, Words, join, unit_text
from core.calc.worksheet import OUTCOMES, Check, DataTable, Outcome, Step, limit_text
from core.layout.blocks import Column, Row, Table, Tone

SOURCE = Text("Source", "근거")
UNIT = Text("Unit", "단위")
VALUE = Text("Value", "값")
ITEM = Text("Item", "항목")
_ENTERED = Text("Plan", "계획 입력값")
_TONES: dict[Outcome, Tone] = {"passed": "", "failed": "bad", "not_checked": "muted"}


def source_note(citation: Words) -> Text:
    return join(": ", [SOURCE, citation])


def steps_table(title: Words, steps: Iterable[Step]) -> Table:
    columns = [
        Column(ITEM, share=3),
        Column(Text("Formula and numbers", "산정식 및 대입"), share=6, formula=True),
        Column(VALUE, numeric=True),
        Column(UNIT),
        Column(SOURCE, share=3),
    ]
    rows = [
        Row(
            [
                step.label,
                f"{step.symbol} = {step.formula}\n= {step.substituted}" if step.formula else step.symbol,
                figure(step.value),
                unit_text(step.unit),
                cite(step.clause) if step.clause else _ENTERED,
            ]
        )
        for step in steps
    ]
    return Table(title, columns, rows)


def checks_table(
    title: Words,
    checks: Iterable[Check],
    cite: Callable[[Clause], Text] = cite,
    unit_text: Callable[[str], Text] = unit_text,
    note: Words = "",
) -> Table:
    columns = [
        Column(ITEM, share=4),
        Column(VALUE, numeric=True),
        Column(Text("Limit", "기준"), numeric=True),
        Column(UNIT),
        Column(Text("Result", "판정")),
        Column(SOURCE, share=3),
    ]
    rows = []
    for check in checks:
        departs = check.usual and check.status == "failed"
        cells: list[Words] = [
            join(" ", [check.label, Text("(usual)", "(표준)") if check.usual else ""]),
            "–" if check.value is None else figure(check.value, 4),
            limit_text(check.minimum, check.maximum),
            unit_text(check.unit),
            Text("Departs", "표준과 다름") if departs else OUTCOMES[check.status],
            cite(check.clause),
        ]
        rows.append(Row(cells, "" if departs else _TONES[check.status]))
    return Table(title, columns, rows, note)


def data_table(data: DataTable) -> Table:
    def cell(value: float | Words | None) -> Words:
        return "–" if value is None else figure(value, 5) if isinstance(value, int | float) else value

    columns = [
        Column(header, numeric=any(isinstance(row[index], int | float) for row in data.rows), share=1)
        for index, header in enumerate(data.headers)
    ]
    rows = [Row([cell(value) for value in row]) for row in data.rows]
    return Table(data.title, columns, rows, note=source_note(cite(data.clause)) if data.clause else "")


def findings_table(findings: Sequence[Finding]) -> Table:
    columns = [Column(Text("Kind", "구분")), Column(Text("Place", "위치")), Column(Text("Finding", "내용"), share=1)]
    rows = [Row([SEVERITIES[f.severity], f.path or "–", join(" ", [f.message, f"[{f.code}]"])]) for f in findings]
    return Table(Text("Findings", "검토 의견"), columns, rows)


def references_table(references: Iterable[Reference]) -> Table:
    columns = [
        Column(Text("Short name", "약칭"), share=2),
        Column(Text("Work", "자료"), share=7),
        Column(Text("Standing", "확인 수준")),
    ]
    return Table(
        Text("Sources of the coefficients and formulas", "계수와 산정식의 출처"),
        columns,
        [Row([reference.name, reference.title, TRUST[reference.trust]]) for reference in references],
        note=Text(
            "Second-hand figures were taken from works that quote them. The authority should check them against the "
            "original.",
            "재인용 값은 원문이 아닌 인용 자료에서 가져온 것이므로 협의 기관이 원문과 대조해야 합니다.",
        ),
    )
