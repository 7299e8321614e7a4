"""The ledger (누적관리대장) as a document, as a sheet, and as an import would change it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from consultation.calc.amounts import Key, to_kg
from consultation.ledger.calc.matching import FATES, Pool, Verdict, pool_label
from consultation.ledger.calc.sheet import AMOUNT_KEYS, COLUMNS, LABELS, LedgerLine
from consultation.ledger.layout.booked import NO_CONFORMITY
from consultation.projects.layout.figures import TOTAL, amount
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Column, Document, Facts, Heading, Paragraph, Row, Table, Tone
from core.layout.words import KG_DAY, with_unit
from core.tables.writer import Sheet, SheetColumn, Value
from loads.calc.pollutants import ORIGINS, POLLUTANTS

TITLE = Text("Ledger of allocations", "누적관리대장")
_BUDGET = Text("Budget", "개발부하량")
_PREVIEWED_ROWS = 200
_MADE_UP = Text("Its budgets are made up, for the demo.", "개발부하량은 시연을 위해 지어낸 가상의 값입니다.")
_POOLS = {False: Text("This stage", "현 단계"), True: Text("Next-stage limit", "다음 단계 한도")}


@dataclass(frozen=True)
class BudgetStanding:
    """In mg/day."""

    key: Key
    total: int
    held: int
    next_stage_limit: int
    next_stage_held: int


@dataclass(frozen=True)
class BudgetEntry:
    """An opening balance, a change or one side of a conversion."""

    day: date
    key: Key
    kind: Text
    mg_day: int
    note: str


@dataclass(frozen=True, kw_only=True)
class LedgerBook:
    municipality: str
    stage: str
    day: date
    made_up: bool
    budgets: Sequence[BudgetStanding]
    entries: Sequence[BudgetEntry]
    lines: Sequence[LedgerLine]
    """The live ones, by basin and date."""

    @property
    def subject(self) -> Text:
        return Text("{name}, planning stage {stage}", "{name} 계획 단계 {stage}").format(
            name=self.municipality, stage=self.stage
        )


def _amount_columns() -> list[Column]:
    return [Column(ORIGINS[origin], True, with_unit(POLLUTANTS[p])) for p, origin in AMOUNT_KEYS.values()]


def amount_cells(*lines: LedgerLine) -> list[Words]:
    return [amount(sum(line.mg_day(p, origin) for line in lines), p) for p, origin in AMOUNT_KEYS.values()]


def budgets_table(budgets: Sequence[BudgetStanding]) -> Table:
    names = (Text("Whole", "총량"), Text("Held", "할당량"), Text("Remaining", "잔여량"))
    columns = [Column(name, True, with_unit(pool), 1) for pool in _POOLS.values() for name in names]
    rows = []
    for b in budgets:
        pools = ((b.total, b.held), (b.next_stage_limit, b.next_stage_held))
        figures = [mg_day for whole, held in pools for mg_day in (whole, held, whole - held)]
        rows.append(Row([b.key.label, *(amount(mg_day, b.key.pollutant) for mg_day in figures)]))
    return Table("", [Column(_BUDGET), *columns], rows, anchor="budgets")


def _cases_table(basin: str, next_stage: bool, lines: Sequence[LedgerLine]) -> Table:
    columns = [
        Column(Text("No.", "연번"), True),
        Column(Text("Project and site", "사업명·위치"), share=3),
        Column(LABELS["allocated_on"]),
        Column(LABELS["completion_year"], True),
        Column(LABELS["status"], share=1),
        *_amount_columns(),
    ]
    rows = [
        Row(
            [
                str(number),
                join("\n", [line.name, line.details.get("location", "")]),
                str(line.allocated_on),
                str(line.details.get("completion_year", "")),
                join(" ", [line.status, Text("(imported)", "(가져옴)") if line.imported else ""]),
                *amount_cells(line),
            ]
        )
        for number, line in enumerate(lines, 1)
    ]
    rows.append(Row(["", TOTAL, "", "", "", *amount_cells(*lines)], "total"))
    return Table(join(" · ", [basin, _POOLS[next_stage]]), columns, rows)


def _entries_table(entries: Sequence[BudgetEntry]) -> Table:
    columns = [
        Column(Text("Date", "일자")),
        Column(_BUDGET),
        Column(Text("Entry", "구분")),
        Column(with_unit(Text("Change", "증감")), True),
        Column(Text("Reason", "사유"), share=1),
    ]
    rows = [Row([str(e.day), e.key.label, e.kind, amount(e.mg_day, e.key.pollutant), e.note]) for e in entries]
    return Table("", columns, rows)


def ledger_document(book: LedgerBook) -> Document:
    lines = sorted(book.lines, key=lambda line: (line.basin, line.next_stage))
    cases: list[Block] = [
        _cases_table(*where, list(group)) for where, group in groupby(lines, lambda line: (line.basin, line.next_stage))
    ]
    blocks: list[Block] = [
        Facts([(Text("As of", "기준일"), str(book.day)), (Text("Lines", "기재 건수"), f"{len(lines):,}")]),
        Heading(Text("Budgets", "개발부하량 현황")),
        budgets_table(book.budgets),
        Heading(Text("Allocations that stand", "사업별 할당 내역")),
        *(cases or [Paragraph(Text("Nothing is allocated.", "할당한 사업이 없습니다."))]),
        Heading(Text("Opening balances, changes and conversions", "기초 잔액·변경·전환 내역")),
        _entries_table(book.entries),
        Paragraph(join(" ", [NO_CONFORMITY, _MADE_UP if book.made_up else ""]), small=True),
    ]
    return Document(TITLE, book.subject, blocks, footer=join(" · ", [TITLE, book.subject, str(book.day)]))


def _sheet_column(key: str, kind: str) -> SheetColumn:
    if kind == "number":
        pollutant, _, part = LABELS[key].ko.partition(" ")
        places = "0.00####" if key.startswith("bod") else "0.000###"
        return SheetColumn(f"부하량({KG_DAY.ko}) > {pollutant} > {part}", 10, places)
    widths = {"name": 36, "location": 32, "category": 24, "reference": 20}
    return SheetColumn(LABELS[key].ko, widths.get(key, 13), {"date": "yyyy-mm-dd", "year": "0"}.get(kind, "@"))


def _sheet_row(municipality: str, line: LedgerLine) -> list[Value]:
    values: dict[str, Any] = {
        **line.details,
        **{key: to_kg(line.mg_day(p, origin), p) for key, (p, origin) in AMOUNT_KEYS.items()},
        **{key: getattr(line, key) for key in ("name", "basin", "allocated_on", "reference")},
        "municipality": municipality,
    }
    if "agreed_on" in values:
        values["agreed_on"] = date.fromisoformat(values["agreed_on"])
    return [*(values.get(column.key) for column in COLUMNS), _POOLS[line.next_stage].ko]


def ledger_sheet(book: LedgerBook) -> Sheet:
    """In the columns that an import reads, and in Korean, as offices keep it."""
    columns = [*(_sheet_column(column.key, column.kind) for column in COLUMNS), SheetColumn("적용 한도")]
    sums: dict[str, Value] = {
        key: to_kg(sum(line.mg_day(p, origin) for line in book.lines), p) for key, (p, origin) in AMOUNT_KEYS.items()
    }
    total = [TOTAL.ko, *(sums.get(column.key) for column in COLUMNS[1:]), None]
    about = f"기준일: {book.day}. {NO_CONFORMITY.ko} {_MADE_UP.ko * book.made_up}".strip()
    rows = [_sheet_row(book.municipality, line) for line in book.lines]
    return Sheet(TITLE.ko, columns, rows, [f"{TITLE.ko} ({book.subject.ko})", about], total if rows else ())


def import_preview(
    verdicts: Sequence[Verdict], other_rows: int, needed: Mapping[Pool, int], remaining: Mapping[Pool, int]
) -> list[Block]:
    counts = Counter(verdict.fate for verdict in verdicts)
    facts: list[tuple[Words, Words]] = [
        (label, f"{counts[fate]:,}") for fate, label in FATES.items() if counts[fate] or fate == "new"
    ]
    if other_rows:
        facts.append((Text("Of other municipalities: left out", "다른 시·군: 제외"), f"{other_rows:,}"))
    titles = (Text("Remaining now", "현재 잔여량"), FATES["new"], Text("Remaining then", "기재 후 잔여량"))
    budgets = []
    for pool in sorted(needed, key=lambda pool: (pool[0].order, pool[1])):
        figures = (left := remaining.get(pool, 0), needed[pool], left - needed[pool])
        cells = [amount(mg_day, pool[0].pollutant) for mg_day in figures]
        budgets.append(Row([pool_label(*pool), *cells], "bad" if figures[2] < 0 else ""))

    def booking(line: LedgerLine) -> list[Words]:
        return ["–"] * (len(AMOUNT_KEYS) + 1) if line.ended else [*amount_cells(line), _POOLS[line.next_stage]]

    tones: dict[str, Tone] = {"new": "", "refused": "bad"}
    rows = [
        Row(
            [str(line.row), FATES[v.fate], line.name, line.basin, str(line.allocated_on or ""), *booking(line)],
            tones.get(v.fate, "muted"),
        )
        for v in verdicts[:_PREVIEWED_ROWS]
        for line in [v.line]
    ]
    columns = [
        Column(Text("Row", "행"), True),
        Column(Text("Outcome", "처리")),
        Column(LABELS["name"], share=1),
        Column(LABELS["basin"]),
        Column(LABELS["allocated_on"]),
        *_amount_columns(),
        Column(Text("Drawn on", "적용 한도")),
    ]
    cut = Text("The first {shown} of {count:,} rows.", "전체 {count:,}행 중 처음 {shown}행입니다.")
    note = cut.format(shown=len(rows), count=len(verdicts)) if len(rows) < len(verdicts) else ""
    tables = [
        Table("", [Column(_BUDGET, share=1), *(Column(with_unit(t), True) for t in titles)], budgets, anchor="room"),
        Table("", columns, rows, note, "rows"),
    ]
    return [Facts(facts), *(table for table in tables if table.rows)]
