"""A sheet's cells, whatever file they came from. Rows and columns count from 0 here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any, NamedTuple

from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.tables.words import tidy

MAX_CELLS = 6_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000

Place = tuple[int, int]


class Broken(NamedTuple):
    """A formula that gave an error; or, with no `shown`, one whose result was not saved."""

    shown: str = ""


@dataclass
class Marks:
    """What a workbook says of a sheet beside its values."""

    broken: dict[Place, Broken] = field(default_factory=dict)
    units: dict[Place, str] = field(default_factory=dict)
    """Those that a number format shows after the figure."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    height: int = 0
    width: int = 0


@dataclass
class Grid:
    rows: Sequence[Sequence[Any]]
    name: str = ""
    merges: Sequence[tuple[Place, Place]] = ()
    marks: Marks = field(default_factory=Marks)
    hidden: bool = False
    delimiter: str = ""
    encoding: str = ""
    cut: bool = False
    """Whether it is only the ends of a long sheet."""

    def texts(self, row: int) -> list[str]:
        return [cell_text(cell) for cell in self.rows[row]] if row < len(self.rows) else []


def cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"  # all that Excel keeps; a longer code shows its loss as an exponent
    if isinstance(cell, Broken):
        return cell.shown or "="
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return "" if cell is None else str(cell)


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(name: str) -> int:
    index = 0
    for letter in name.upper():
        index = index * 26 + ord(letter) - 64
    return index - 1


def too_many_cells() -> BadInput:
    message = Text(
        "The file is over the limit of {cells:,} cells, {rows:,} rows or {columns:,} columns. Keep only the table.",
        "파일이 한도(셀 {cells:,}개, {rows:,}행, {columns:,}열)를 넘습니다. 필요한 표만 남기세요.",
    )
    return BadInput(error("limit_exceeded", "", message, cells=MAX_CELLS, rows=MAX_ROWS, columns=MAX_COLUMNS))


def hopeless_rows(max_rows: int) -> int:
    """A table's limit, and room for totals and headers. A longer sheet is not read to its end."""
    return max_rows + min(max_rows, 15_000) + 100


def too_many_rows(max_rows: int) -> BadInput:
    message = Text("The table is over the limit of {most:,} rows.", "표가 한도인 {most:,}행을 넘습니다.")
    return BadInput(error("limit_exceeded", "", message, most=max_rows))
