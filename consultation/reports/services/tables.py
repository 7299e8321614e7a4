"""A table of the author's own: read from a sheet or from pasted cells, and set as a table of the report."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from consultation.reports.calc.inserts import MOST_TABLE_COLUMNS, MOST_TABLE_ROWS
from core.calc.findings import BadInput, error
from core.calc.reading import unknown_value
from core.calc.text import Text
from core.layout.blocks import Column, Row, Table
from core.tables.cells import NOTHING
from core.tables.files import open_sheets
from core.tables.grid import Broken, Grid, cell_text, letters
from core.tables.words import tidy, total_level

_FIGURE = re.compile(r"[-+−△(]?\d[\d,]*(\.\d+)?\)? ?%?")
_TOO_LARGE = Text(
    "A table takes up to {rows:,} rows and {columns} columns. Keep only the table, or divide it.",
    "표는 {rows:,}행, {columns}열까지 넣을 수 있습니다. 필요한 표만 남기거나 나누어 넣으세요.",
).format(rows=MOST_TABLE_ROWS, columns=MOST_TABLE_COLUMNS)
_NO_VALUE = Text(
    "The formula in cell {cell} has no value. Mend it, and save the file again in Excel.",
    "{cell} 셀의 수식에 값이 없습니다. 수식을 고치고 엑셀에서 다시 저장하세요.",
)


def trimmed(rows: Iterable[Sequence[str]]) -> list[list[str]]:
    """Leave out the rows and columns that are empty, and make all rows equally long."""
    filled = [cells for cells in ([tidy(cell) for cell in row] for row in rows) if any(cells)]
    used = sorted({at for cells in filled for at, cell in enumerate(cells) if cell})
    return [[cells[at] if at < len(cells) else "" for at in used] for cells in filled]


def _within_limits(rows: list[list[str]], path: str) -> list[list[str]]:
    if len(rows) > MOST_TABLE_ROWS or (rows and len(rows[0]) > MOST_TABLE_COLUMNS):
        raise BadInput(error("limit_exceeded", path, _TOO_LARGE))
    return rows


def pasted_rows(cells: str) -> list[list[str]]:
    """Only a tab parts cells, so that `1,200` stays one figure. Excel quotes a cell that holds a line break."""
    try:
        rows = list(csv.reader(io.StringIO(cells, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # then its quotation marks are the author's own
        rows = [line.split("\t") for line in cells.splitlines()]
    return _within_limits(trimmed(rows), "cells")


def _visible_rows(grid: Grid) -> Iterable[list[str]]:
    for index, row in enumerate(grid.rows):
        if index in grid.marks.hidden_rows:
            continue
        cells = {at: cell for at, cell in enumerate(row) if at not in grid.marks.hidden_columns}
        for at, cell in cells.items():
            if isinstance(cell, Broken):
                raise BadInput(error("formula_error", "file", _NO_VALUE, cell=f"{letters(at)}{index + 1}"))
        yield [cell_text(cell) for cell in cells.values()]


def sheet_rows(content: bytes, sheet: str | None = None) -> list[list[str]]:
    """Read the named sheet, or else the first one that is shown and holds anything."""
    grids = open_sheets(content)
    if sheet and sheet not in (names := [grid.name for grid in grids]):
        raise BadInput(error("unknown_value", "sheet", unknown_value(sheet, names)))
    for grid in grids:
        wanted = grid.name == sheet if sheet else not grid.hidden
        if wanted and (rows := trimmed(_visible_rows(grid))):
            return _within_limits(rows, "file")
    raise BadInput(error("empty_file", "file", Text("The sheet is empty.", "시트가 비어 있습니다.")))


def _column(title: str, cells: Iterable[str]) -> Column:
    values = [cell for cell in cells if cell not in NOTHING]
    numeric = bool(values) and all(_FIGURE.fullmatch(cell) for cell in values)
    return Column(title, numeric=numeric, share=0 if numeric else 1)


def as_table(title: str, rows: Sequence[Sequence[str]]) -> Table:
    """The first row is the header. Figures stand at the right, as they were typed, and totals stand out."""
    header, *body = rows
    columns = [_column(name, (row[at] for row in body)) for at, name in enumerate(header)]
    return Table(title, columns, [Row(row, "total" if total_level(row[0]) else "") for row in body])
