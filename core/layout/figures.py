"""A table that keeps its numbers, so that a page and a workbook show the same ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.calc.findings import Finding
from core.calc.numbers import fixed
from core.calc.text import Language, Text, Words, say
from core.layout.blocks import Block, Column, Facts, Paragraph, Row, Table
from core.layout.charts import BLUE, Bar, Panel, bar_chart
from core.layout.working import ITEM, VALUE, findings_table
from core.tables.writer import Sheet, SheetColumn, write_workbook

Cell = float | Words | None

YEAR, MONTH, MEAN = Text("Year", "연도"), Text("Month", "월"), Text("Mean", "평균")
_ENGLISH_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MONTHS = [Text(name, f"{number}월") for number, name in enumerate(_ENGLISH_MONTHS, 1)]
MADE_UP = Paragraph(
    Text(
        "These figures rest on a record that was made up for the demo. Nothing in it was measured.",
        "시연용으로 지어낸 자료에 따른 값입니다. 실제 관측값이 아닙니다.",
    )
)
_NOT_IN_SHEET_NAMES = str.maketrans(dict.fromkeys("[]:*?/\\'", " "))


@dataclass(frozen=True)
class Head:
    title: Words
    places: int | None = None
    """None for a column of words."""
    group: Words = ""


@dataclass(frozen=True)
class Figures:
    title: Words
    heads: Sequence[Head]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] = ()
    note: Words = ""
    anchor: str = ""

    def table(self) -> Table:
        def texts(cells: Sequence[Cell]) -> list[Words]:
            return [
                "–" if cell is None else cell if isinstance(cell, Text | str) else fixed(cell, head.places or 0)
                for cell, head in zip(cells, self.heads, strict=True)
            ]

        columns = [Column(head.title, head.places is not None, head.group, head.places is None) for head in self.heads]
        rows = [*(Row(texts(cells)) for cells in self.rows), *([Row(texts(self.total), "total")] if self.total else [])]
        return Table(self.title, columns, rows, self.note, self.anchor)


Part = Block | Figures


def monthly_bars(title: Text, values: Sequence[float], places: int) -> Text:
    bars = [Bar(month, [(value, BLUE)], fixed(value, places)) for month, value in zip(MONTHS, values, strict=True)]
    return bar_chart(title, [Panel("", bars)], [])


def as_blocks(parts: Iterable[Part]) -> list[Block]:
    return [part.table() if isinstance(part, Figures) else part for part in parts]


def _sheet(number: int, table: Figures, language: Language) -> Sheet:
    def values(cells: Sequence[Cell]) -> list[float | str | None]:
        return [cell(language) if isinstance(cell, Text) else cell for cell in cells]

    columns = []
    for at, head in enumerate(table.heads):
        header = " > ".join(filter(None, (say(head.group, language), say(head.title, language))))
        if head.places is None:
            longest = max((len(str(values(row)[at])) for row in table.rows), default=0)
            columns.append(SheetColumn(header, min(max(14, 1.5 * longest), 90)))
        else:
            columns.append(SheetColumn(header, number_format=f"#,##0.{'0' * head.places}".rstrip(".")))
    title = say(table.title, language)
    short = "".join(c for c in title.translate(_NOT_IN_SHEET_NAMES) if c.isprintable() and c <= "\uffff")
    titles = list(filter(None, (title, say(table.note, language))))
    return Sheet(f"{number} {short}"[:31].strip(), columns, map(values, table.rows), titles, values(table.total))


def as_workbook(title: Words, parts: Iterable[Part], findings: Sequence[Finding], language: Language) -> bytes:
    """Return a workbook with one sheet for the facts and findings, and one for each table."""
    about: list[Sequence[Cell]] = []
    tables = []
    for part in [*parts, *([findings_table(findings)] if findings else [])]:
        match part:
            case Facts():
                about += part.items
            case Paragraph():
                about.append((Text("Remark", "비고"), part.text))
            case Figures():
                tables.append(part)
            case Table():
                heads = [Head(column.title, group=column.group) for column in part.columns]
                tables.append(Figures(part.title, heads, [row.texts for row in part.rows], note=part.note))
    tables.insert(0, Figures(title, [Head(ITEM), Head(VALUE)], about))
    return write_workbook(_sheet(number, table, language) for number, table in enumerate(tables, 1))
