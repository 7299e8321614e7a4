"""The allocation notice (할당 통보서) and the agency's opinion, as official letters (공문)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from consultation.calc.amounts import Key, amounts_of
from consultation.ledger.layout.booked import Booked, balances_table
from consultation.projects.layout.figures import amount
from consultation.projects.layout.loads.names import treated
from consultation.projects.layout.loads.rooms import SEWAGE_FLOW
from consultation.projects.layout.loads.style import Style
from consultation.reports.calc.dossier import Dossier
from consultation.reports.layout.chapters import measures, site, summary
from consultation.reports.layout.report import footer
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Document, Paragraph, Row, Table
from core.layout.words import with_unit


@dataclass(frozen=True, kw_only=True)
class Ruling:
    number: int
    day: date
    signature: str
    text: str
    balances: Sequence[Booked]
    without_more_allocation: bool
    organisation: str = ""
    official: str = ""
    document_number: str = ""
    contact: str = ""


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


def head_of(organisation: str) -> Text:
    """Return the title in which an office signs: 가상군수, 가상시장, 가상구청장, 원주지방환경청장."""
    ending = {"군": "수", "구": "청장", "도": "지사"}.get(organisation[-1:], "장")
    return Text(f"Head of {organisation}", organisation + ending)


def _line(name: Words, value: Words, item: int = 2) -> Paragraph:
    return Paragraph(join(": ", [name, value]), item=item)


def _project_items(dossier: Dossier) -> Iterator[Paragraph]:
    overview = dossier.overview
    facts: dict[Text, Words | None] = {
        summary.NAME: dossier.plan.name,
        summary.LOCATION: overview.location,
        Text("Area", "사업면적"): site.square_metres(dossier.assessment.after.area_m2),
        Text("Period", "사업기간"): site.period(dossier),
        summary.DEVELOPER: overview.developer,
    }
    return (_line(name, value) for name, value in facts.items() if value)


def _amounts(dossier: Dossier, ruling: Ruling) -> list[Block]:
    blocks: list[Block] = [Paragraph(Text("Allocation", "할당부하량"), item=2)]
    if not ruling.without_more_allocation:
        blocks.append(summary.allocation_form(dossier))
    blocks += booking_tables(dossier, ruling.balances, without_more_allocation=ruling.without_more_allocation)
    if not ruling.balances and not amounts_of(dossier.assessment.allocation):
        nothing = Text(
            "The project adds no load that must be allocated. Only its calculation is agreed (directive, art. 27).",
            "할당할 부하량이 없는 사업으로, 산정 결과만 협의합니다(기본방침 제27조).",
        )
        blocks.append(Paragraph(nothing, small=True))
    return blocks


def _conditions(dossier: Dossier) -> list[Block]:
    """Return the effluent and the facilities that the figures rest on."""
    style, blocks = Style(dossier.assessment.method), list[Block]()
    for title, flow_title, sewage in (
        (measures.SEWAGE_PLAN, SEWAGE_FLOW, True),
        (measures.WASTEWATER_PLAN, measures.WASTEWATER_FLOW, False),
    ):
        if groups := treated(dossier.plan.after, dossier.assessment.after, sewage=sewage):
            table = measures.treatment_table(title, flow_title, groups, style)
            blocks += [Paragraph(title, item=2), replace(table, title="")]
    if dossier.assessment.after.credits:
        kept = Text(
            "A facility's credit stands only while its maintenance record is filed (directive, art. 30 ②).",
            "저감시설의 삭감량은 유지관리실적대장을 제출하는 동안에만 인정됩니다(기본방침 제30조 제2항).",
        )
        table = replace(measures.facilities_table(dossier, style), title="")
        blocks += [Paragraph(measures.NONPOINT_PLAN, item=2), table, Paragraph(kept, item=2)]
    rests = Text(
        "The allocation rests on this plan in the report.", "위 할당부하량은 검토서에 제시된 다음 계획을 전제로 합니다."
    )
    return [Paragraph(rests, item=1), *blocks] if blocks else []


def _closing(dossier: Dossier, ruling: Ruling, sender: str) -> list[Block]:
    attached = Text(
        "Enclosed separately: the review report, revision {n}, one copy.  End.",
        "붙임  수질오염총량검토서({n}차) 1부(따로 붙임).  끝.",
    )
    day = f"{ruling.day.year}. {ruling.day.month}. {ruling.day.day}."
    names = (Text("Number", "시행"), Text("Date", "시행일"), Text("Official", "담당"), Text("Contact", "연락처"))
    values = (ruling.document_number, day, ruling.official or ruling.signature, ruling.contact)
    cells = [cell for name, value in zip(names, values, strict=True) for cell in (Cell(name, head=True), Cell(value))]
    return [
        Paragraph(attached.format(n=dossier.revision)),
        Paragraph(join("   ", [head_of(sender), Text("(seal)", "(직인)")]), signed=True),
        Table("", [Column("", share=share) for share in (1, 3, 1, 3)], [Row(cells[:4]), Row(cells[4:])], form=True),
    ]


def _letter(
    title: Text, subject: Text, verdict: Text, dossier: Dossier, ruling: Ruling, *, sender: str, to: Words
) -> Document:
    related = Text(
        "This concerns the review report on this project, revision {n}, of {day} (TMDL directive, art. 27).",
        "관련: 「오염총량관리 기본방침」 제27조, {day} 제출된 수질오염총량검토서({n}차)",
    ).format(n=dossier.revision, day=f"{dossier.day.year}. {dossier.day.month}. {dossier.day.day}.")
    heading = Text("To  {to}\nSubject  {subject} ({name})", "수신  {to}\n제목  {subject}({name})")
    remarks = [Paragraph(Text("Remarks", "검토 의견"), item=1), Paragraph(ruling.text.strip(), item=2)]
    blocks: list[Block] = [
        Paragraph(heading.format(to=to, subject=subject, name=dossier.plan.name)),
        Paragraph(related, item=1),
        Paragraph(verdict, item=1),
        *_project_items(dossier),
        *_amounts(dossier, ruling),
        *_conditions(dossier),
        *(remarks if ruling.text else []),
        *_closing(dossier, ruling, sender),
    ]
    return Document(title, dossier.plan.name, blocks, footer=footer(dossier), letterhead=sender)


def allocation_notice(dossier: Dossier, ruling: Ruling) -> Document:
    return _letter(
        Text("Allocation notice", "할당 통보서"),
        Text("Notice of the development load allocated", "지역개발부하량 할당 통보"),
        Text(
            "The development load is allocated to this project as follows.",
            "위 사업의 지역개발부하량을 아래와 같이 할당하였음을 알립니다.",
        ),
        dossier,
        ruling,
        sender=dossier.municipality,
        to=Text("{name}", "{name} 귀하").format(name=dossier.overview.developer or dossier.firm),
    )


def agency_opinion(dossier: Dossier, ruling: Ruling, *, agreed: bool) -> Document:
    verdict = (
        Text("The agency agrees to the allocation below.", "위 사업에 대한 아래의 할당에 동의합니다.")
        if agreed
        else Text(
            "The agency objects to the allocation below, and asks for changes.",
            "위 사업에 대한 아래의 할당에 동의하지 않으며, 의견에 따라 보완할 것을 요청합니다.",
        )
    )
    return _letter(
        Text("Agency's opinion", "협의 의견서"),
        Text("Opinion on the development load allocated", "지역개발부하량 할당 협의 의견 회신"),
        verdict,
        dossier,
        ruling,
        sender=ruling.organisation or "환경청",
        to=head_of(dossier.municipality),
    )
