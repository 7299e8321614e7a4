"""The allocation notice (할당 통보서) and the agency's opinion."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from consultation.calc.amounts import Key, amounts_of
from consultation.calc.dossier import Dossier
from consultation.layout import results
from consultation.layout.figures import amount
from consultation.layout.report import NO_CONFORMITY, footer, project_facts, revision_name
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Document, Facts, Heading, Paragraph, Row, Table
from core.layout.words import KG_DAY, with_unit
from loads.calc.pollutants import Origin, Pollutant

NEXT_STAGE = Text(" (next-stage limit)", "(다음 단계 한도)")
_BEFORE, _AFTER = Text("Before", "할당 전"), Text("After", "할당 후")
_NO_OTHER = Text("The project takes nothing from any other budget.", "표에 없는 항목의 할당량은 0입니다.")
_MADE_UP = Text("* This budget is made up, for the demo.", "* 시연을 위해 지어낸 가상의 개발부하량입니다.")


@dataclass(frozen=True)
class Booked:
    """A project in one budget, in mg/day."""

    basin: str
    pollutant: Pollutant
    source: Origin
    next_stage: bool
    total: int
    before: int
    held: int
    wanted: int
    after: int
    made_up: bool


@dataclass(frozen=True, kw_only=True)
class Ruling:
    number: int
    day: date
    signature: str
    text: str
    balances: Sequence[Booked]
    without_more_allocation: bool


def balances_table(balances: Sequence[Booked]) -> Table:
    figures = {
        "total": Column(Text("Whole", "총량"), True, share=1),
        "held": Column(_BEFORE, True, Text("This project", "이 사업 할당량"), 1),
        "wanted": Column(_AFTER, True, Text("This project", "이 사업 할당량"), 1),
        "before": Column(_BEFORE, True, Text("Remaining", "잔여량"), 1),
        "after": Column(_AFTER, True, Text("Remaining", "잔여량"), 1),
    }
    rows = [
        Row(
            [
                join(
                    "",
                    [Key(b.basin, b.pollutant, b.source).label, NEXT_STAGE if b.next_stage else "", " *" * b.made_up],
                ),
                *(amount(getattr(b, name), b.pollutant) for name in figures),
            ],
            "bad" if b.after < 0 else "",
        )
        for b in balances
    ]
    return Table(
        Text("The budget before and after ({unit})", "할당 전후 개발부하량({unit})").format(unit=KG_DAY),
        [Column(Text("Budget", "구분"), share=2.4), *figures.values()],
        rows,
        join(" ", [_NO_OTHER, _MADE_UP if any(b.made_up for b in balances) else ""]),
        anchor="budget",
    )


def waiver_table(dossier: Dossier, balances: Sequence[Booked]) -> Table:
    """For an amendment that went without more allocation: how far the ledger now is from the calculation."""
    calculated = amounts_of(dossier.assessment.allocation)
    held = {Key(b.basin, b.pollutant, b.source): b.wanted for b in balances if b.wanted}
    rows = []
    for key in sorted(calculated.keys() | held.keys(), key=lambda key: key.order):
        needed, kept = calculated.get(key, 0), held.get(key, 0)
        rows.append(Row([key.label, *(amount(mg, key.pollutant) for mg in (needed, kept, max(needed - kept, 0)))]))
    heads = (Text("Calculated", "산정량"), Text("Held", "할당량"), Text("Not allocated", "미할당량"))
    note = Text(
        "The area grows by under 10%. What was agreed is kept, and nothing more is allocated (directive, art. 29 ⑤).",
        "면적 증가가 10% 미만이므로 당초 할당량을 유지하고 추가 할당 없이 처리합니다(기본방침 제29조 제5항).",
    )
    return Table(
        with_unit(Text("Without more allocation", "추가 할당 없는 재협의")),
        [Column(Text("Budget", "구분"), share=2), *(Column(head, numeric=True, share=1) for head in heads)],
        rows,
        note,
        anchor="waiver",
    )


def booking_tables(dossier: Dossier, balances: Sequence[Booked], *, without_more_allocation: bool) -> list[Block]:
    tables: list[Block] = [waiver_table(dossier, balances)] if without_more_allocation else []
    return [*tables, balances_table(balances)] if balances else tables


def _letter(title: Text, verdict: Text, dossier: Dossier, ruling: Ruling) -> Document:
    head: list[tuple[Words, Words]] = [
        (Text("Number", "처리 번호"), f"{dossier.project_number}-{ruling.number}"),
        (Text("Date", "처리일"), ruling.day.isoformat()),
        (Text("Decided on", "대상"), revision_name(dossier)),
    ]
    blocks: list[Block] = [
        Paragraph(verdict),
        Facts([*head, *project_facts(dossier).items[:5], (Text("Consultant", "작성 업체"), dossier.firm)]),
    ]
    if dossier.earlier is not None and not ruling.without_more_allocation:
        blocks.append(results.allocation_table(dossier.assessment, dossier.earlier))
    blocks += booking_tables(dossier, ruling.balances, without_more_allocation=ruling.without_more_allocation)
    if not ruling.balances and not amounts_of(dossier.assessment.allocation):
        nothing = Text(
            "The project adds no load that must be allocated. Only its calculation is agreed (directive, art. 27).",
            "할당할 부하량이 없는 사업으로, 산정 결과만 협의합니다(기본방침 제27조).",
        )
        blocks.append(Paragraph(nothing))
    if plan := results.reduction_plan(dossier.assessment):
        kept = Text(
            "A facility's credit stands only while its maintenance record is filed (directive, art. 30 ②).",
            "저감시설의 삭감량은 유지관리실적대장을 제출하는 동안에만 인정됩니다(기본방침 제30조 제2항).",
        )
        blocks += [*plan, Paragraph(kept, small=True)]
    if ruling.text:
        blocks += [Heading(Text("Remarks", "의견")), Paragraph(ruling.text)]
    blocks += [Facts([(Text("Decided by", "처리자"), ruling.signature)]), Paragraph(NO_CONFORMITY, small=True)]
    return Document(title, dossier.plan.name, blocks, footer=footer(dossier))


def allocation_notice(dossier: Dossier, ruling: Ruling) -> Document:
    verdict = Text(
        "The development load is allocated to this project as follows.",
        "위 사업의 지역개발부하량을 아래와 같이 할당하였음을 알립니다.",
    )
    return _letter(Text("Allocation notice", "할당 통보서"), verdict, dossier, ruling)


def agency_opinion(dossier: Dossier, ruling: Ruling, *, agreed: bool) -> Document:
    verdict = (
        Text("The agency agrees to the allocation below.", "위 사업에 대한 아래의 할당에 동의합니다.")
        if agreed
        else Text(
            "The agency objects to the allocation below, and asks for changes.",
            "위 사업에 대한 아래의 할당에 동의하지 않으며, 의견에 따라 보완할 것을 요청합니다.",
        )
    )
    return _letter(Text("Agency's opinion", "협의 의견서"), verdict, dossier, ruling)
