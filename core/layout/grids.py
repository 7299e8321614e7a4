"""A table measured for paper: the size of its type, its columns' widths and its rows' heights."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from core.calc.text import Words
from core.layout import widths
from core.layout.blocks import Align, Cell, Column, Facts, Row, Table, Tone

_FIGURE = re.compile(r"[-−+]?\d[\d,.]*%?")
_FORM_SIZE_PT = 8.5
_LONGEST_CENTRED_EM = 16
_TALL_PT = 200
_SHORT_PT, _SHORT_FORM_PT = 210, 420
_ROWS_TOGETHER = 3


class GridCell(NamedTuple):
    text: str
    column: int
    across: int
    down: int
    align: Align
    head: bool
    bold: bool
    tone: Tone
    formula: bool


@dataclass(frozen=True, kw_only=True)
class Grid:
    size_pt: float
    widths_pt: list[float]
    aligns: list[Align]
    """How each column sets the cells that do not say otherwise."""
    rows: list[list[GridCell]]
    header_rows: int
    """How many of the rows are the header, which is repeated on each page. A form has none."""

    @property
    def padding_pt(self) -> float:
        """The space above and below a cell's text."""
        return 2.5 if self.header_rows else 3.1

    def width_pt(self, cell: GridCell) -> float:
        return sum(self.widths_pt[cell.column : cell.column + cell.across])

    def room_em(self, cell: GridCell) -> float:
        return max((self.width_pt(cell) - 2 * widths.PADDING_PT) / self.size_pt, 1)

    @cached_property
    def heights_pt(self) -> list[float]:
        """An estimate for each row. A merged cell that needs more room adds it to its last row."""
        heights = [self.size_pt + 2 * self.padding_pt] * len(self.rows)
        cells = [(number, cell) for number, row in enumerate(self.rows) for cell in row]
        for number, cell in sorted(cells, key=lambda pair: pair[1].down):
            if more_lines := widths.line_count(cell.text, self.room_em(cell)) - 1:
                needed = (1 + more_lines * widths.LINE_EM) * self.size_pt + 2 * self.padding_pt
                heights[number + cell.down - 1] += max(needed - sum(heights[number : number + cell.down]), 0)
        return heights

    def tall(self, first: int, count: int = 1) -> bool:
        """Say whether these rows may break across pages. Others move to the next page whole."""
        return sum(self.heights_pt[first : first + count]) > _TALL_PT

    @cached_property
    def short(self) -> bool:
        """Such a table stays on one page."""
        return sum(self.heights_pt) < (_SHORT_PT if self.header_rows else _SHORT_FORM_PT)

    @cached_property
    def together(self) -> list[tuple[int, int]]:
        """The runs of body rows that no page break may part, as (first, count): a long table's start and its end."""
        count = len(self.rows) - self.header_rows
        if self.short:
            return [(0, count)]
        ends = (0, count - _ROWS_TOGETHER) if count >= 2 * _ROWS_TOGETHER else ()
        return [(at, _ROWS_TOGETHER) for at in ends if not self.tall(self.header_rows + at, _ROWS_TOGETHER)]


def facts_as_form(facts: Facts) -> Table:
    rows = [Row([Cell(name, head=True), Cell(value, align="left")]) for name, value in facts.items]
    return Table("", [Column("", share=2), Column("", share=7)], rows, form=True)


def form_shares(table: Table) -> list[float]:
    """Return each column's part of a form's width. A column without a share counts as 1."""
    shares = [column.share or 1 for column in table.columns]
    return [share / sum(shares) for share in shares]


def _fit_form(table: Table, cells: list[GridCell], room_pt: float) -> tuple[float, list[float]]:
    """The widths are given, so only smaller type can keep a figure on one line."""
    widths_pt = [share * room_pt for share in form_shares(table)]
    largest_pt = [
        (sum(widths_pt[cell.column : cell.column + cell.across]) - 2 * widths.PADDING_PT) / widths.width_em(word)
        for cell in cells
        for word in cell.text.split()
        if _FIGURE.fullmatch(word) and len(word) < 20
    ]
    sizes = (size for size in (_FORM_SIZE_PT, *widths.SIZES_PT) if size <= min(largest_pt, default=size))
    return next(sizes, widths.SIZES_PT[-1]), widths_pt


def _fit(table: Table, head: list[GridCell], body: list[GridCell], room_pt: float) -> tuple[float, list[float]]:
    texts: list[list[str]] = [[] for _ in table.columns]
    for cell in body:
        if cell.across == 1:
            texts[cell.column].append(cell.text)
    needs = [widths.needs_em(own, column.numeric) for own, column in zip(texts, table.columns, strict=True)]
    for cell in sorted([*head, *(cell for cell in body if cell.across > 1)], key=lambda cell: cell.across):
        least, wanted = widths.needs_em([cell.text.replace("(", " (")], False)
        span = slice(cell.column, cell.column + cell.across)
        more_least = max(least - sum(low for low, _ in needs[span]), 0) / cell.across
        more_wanted = max(min(wanted, 10 * cell.across) - sum(high for _, high in needs[span]), 0) / cell.across
        needs[span] = [(low + more_least, high + more_wanted) for low, high in needs[span]]
    return widths.fit(needs, [column.share for column in table.columns], room_pt)


def measured(table: Table, words: Callable[[Words], str], room_pt: float) -> Grid:
    """Figures stand at the right, a column of short words is centred, and one of longer text starts at the left."""
    lines = [[(place, words(place.text)) for place in line] for line in table.body_places()]
    long = {
        place.column
        for line in lines
        for place, text in line
        if place.across == 1 and max(map(widths.width_em, text.split("\n"))) > _LONGEST_CENTRED_EM
    }
    aligns: list[Align] = [
        "center" if table.form else "right" if column.numeric else "left" if at in long or column.formula else "center"
        for at, column in enumerate(table.columns)
    ]
    head = [
        [GridCell(words(p.text), p.column, p.across, p.down, "center", True, True, "", False) for p in line]
        for line in table.head_places()
    ]
    body = [
        [
            GridCell(
                text=text,
                column=place.column,
                across=place.across,
                down=place.down,
                align=place.align or ("center" if place.head or place.across > 1 else aligns[place.column]),
                head=place.head,
                bold=row.tone == "total",
                tone=row.tone,
                formula=table.columns[place.column].formula,
            )
            for place, text in line
        ]
        for row, line in zip(table.rows, lines, strict=True)
    ]
    titles, cells = ([cell for row in rows for cell in row] for rows in (head, body))
    size_pt, widths_pt = _fit_form(table, cells, room_pt) if table.form else _fit(table, titles, cells, room_pt)
    return Grid(size_pt=size_pt, widths_pt=widths_pt, aligns=aligns, rows=[*head, *body], header_rows=len(head))
