"""Open a file by what it holds, whatever its name, and within the limits."""

import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.calc.findings import BadInput, error
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.text import Text
from core.tables.archive import DAMAGED, LOCKED, SafeZip, is_zip
from core.tables.delimited import read_delimited
from core.tables.grid import MAX_CELLS, MAX_COLUMNS, Grid, Marks, letters, too_many_cells
from core.tables.options import TableOptions
from core.tables.words import tidy
from core.tables.xls_marks import SIGNATURE, xls_marks
from core.tables.xlsx_ends import abridged
from core.tables.xlsx_marks import xlsx_marks

_UNPACK_SECONDS = 60
_QUICKLY_READ_ROWS = 65_000
_OTHER_KIND = error(
    "bad_file",
    "",
    Text(
        "The file is not XLSX, XLS or CSV. Save the table as XLSX, or copy its cells and paste them.",
        "XLSX, XLS, CSV 파일이 아닙니다. 표를 XLSX로 저장하거나 셀을 복사해 붙여 넣으세요.",
    ),
)
_TOO_WIDE = Text(
    "The sheet ‘{sheet}’ reaches to row {row:,} and column {column}, over the limit of {cells:,} cells or "
    "{columns:,} columns. Delete the stray cells outside the table.",
    "‘{sheet}’ 시트의 사용 범위가 {row:,}행, {column}열까지여서 한도(셀 {cells:,}개, {columns:,}열)를 넘습니다. "
    "표 밖에 남은 셀을 지우세요.",
)


def _check_reach(marks: dict[str, Marks]) -> None:
    """calamine lays out the whole rectangle, so one stray cell far away would fill the memory."""
    for name, sheet in marks.items():
        if sheet.height * sheet.width > MAX_CELLS or sheet.width > MAX_COLUMNS:
            reach = {"sheet": tidy(name), "row": sheet.height, "column": letters(sheet.width - 1)}
            raise BadInput(error("limit_exceeded", "", _TOO_WIDE, cells=MAX_CELLS, columns=MAX_COLUMNS, **reach))
    if sum(sheet.height * sheet.width for sheet in marks.values()) > MAX_CELLS:
        raise too_many_cells()


def _unpack(data: bytes) -> Any:
    command = [sys.executable, "-P", str(Path(__file__).with_name("_unpack.py"))]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_UNPACK_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise BadInput(DAMAGED) from None
    return pickle.loads(done.stdout)  # written by our own process, from plain values


def _marked(rows: list[list[Any]], marks: Marks) -> list[list[Any]]:
    for (row, column), broken in marks.broken.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        if row >= 0:
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = broken
    return rows


def open_sheets(source: bytes | str, encoding: str | None = None) -> list[Grid]:
    """Return the sheets of a file's content, or of pasted cells."""
    if len(source) > MAX_UPLOAD_BYTES:
        raise BadInput(TOO_LARGE)
    if isinstance(source, str):
        return [read_delimited(source, None)]
    marks: dict[str, Marks] | None = None
    if is_zip(source):
        archive = SafeZip(source)
        marks = xlsx_marks(archive) if "xl/workbook.xml" in archive.sizes else None
    elif source.startswith(SIGNATURE):
        marks = xls_marks(source)
    elif b"DRM" in source[:32] and b"\0" in source[:4000]:
        raise BadInput(LOCKED)
    elif not source.startswith(b"%PDF"):
        return [read_delimited(source, encoding)]
    if marks is None:
        raise BadInput(_OTHER_KIND)
    _check_reach(marks)
    grids = []
    for name, hidden, rows, merges in _unpack(source):
        sheet = marks.get(name, Marks())
        grids.append(Grid(_marked(rows, sheet), tidy(name), merges, sheet, hidden))
    return grids or [Grid([])]


def open_ends(source: bytes | str, options: TableOptions, most_rows: int = 0, *, with_last: bool = False) -> list[Grid]:
    """A first look at a workbook that would take long to read: its sheets, with only the first rows, and maybe the
    last, of those longer than `most_rows`. Nothing for any other file, or where the user chose the rows.
    """
    if options.header_row or options.last_row or isinstance(source, str) or not is_zip(source):
        return []
    if not (short := abridged(SafeZip(source), max(most_rows, _QUICKLY_READ_ROWS), with_last=with_last)):
        return []
    try:
        grids = open_sheets(short[0])
    except BadInput:  # reading the whole file will say why
        return []
    return [replace(grid, cut=grid.name in map(tidy, short[1])) for grid in grids]
