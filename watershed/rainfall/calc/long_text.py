"""The fast way through a long text file: the table reader takes its top, and the rest is cut by the column.

It serves only where that rest is plain: no quotes, and as many cells in every line. Any other file goes through the
table reader whole, with the same result.
"""

import re
from dataclasses import dataclass

import numpy as np

from core.calc.findings import BadInput
from core.tables import TableOptions
from core.tables.files import open_sheets
from core.tables.grid import Grid
from watershed.rainfall.calc.series import Whole

_TOP_LINES = 80
_TOP = re.compile(rb"(?:[^\n\0]{0,5000}\n){%d}" % _TOP_LINES)
_MOST_CELLS = 16_000_000


@dataclass(frozen=True)
class PlainLines:
    """Neither UTF-8 nor cp949 has a separator's byte inside a character, so the bytes can be cut as they are."""

    data: bytes
    ends: Whole
    """Of each cell, by line and column."""
    encoding: str

    def __len__(self) -> int:
        return len(self.ends)

    def column(self, index: int) -> list[str]:
        if index >= self.ends.shape[1]:
            return [""] * len(self)
        starts = 1 + (self.ends[:, index - 1] if index else np.append(-1, self.ends[:-1, -1]))
        sizes = self.ends[:, index] + 1 - starts
        stops = np.cumsum(sizes)
        cells = np.frombuffer(self.data, np.uint8)[np.repeat(starts - stops + sizes, sizes) + np.arange(stops[-1])]
        cells[stops - 1] = ord("\n")
        return cells.tobytes().decode(self.encoding).split("\n")[:-1]

    def row(self, line: int) -> list[str]:
        ends = self.ends[line].tolist()
        before = [int(self.ends[line - 1, -1]) if line else -1, *ends[:-1]]
        return [self.data[start + 1 : end].decode(self.encoding) for start, end in zip(before, ends, strict=True)]


def _plain_lines(rest: bytes, top: Grid) -> PlainLines | None:
    data = rest.replace(b"\r\n", b"\n").rstrip(b"\n") + b"\n"
    lines, delimiter = data.count(b"\n"), top.delimiter.encode()
    if any(odd in data for odd in b'"\r\0') or lines + data.count(delimiter) > _MOST_CELLS:
        return None
    try:
        data.decode(top.encoding)
    except UnicodeDecodeError:
        return None
    characters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((characters == delimiter[0]) | (characters == ord("\n")))
    width = len(top.rows[-1])
    if len(ends) != lines * width or (characters[ends[width - 1 :: width]] != ord("\n")).any():
        return None
    return PlainLines(data, ends.reshape(lines, width), top.encoding)


def open_long(source: bytes | str, options: TableOptions) -> tuple[list[Grid], PlainLines | None]:
    """The sheets; or the top of a long text, and its other lines."""
    rows_chosen = options.last_row or (options.header_row or 0) > _TOP_LINES / 2
    if isinstance(source, bytes) and not rows_chosen and (cut := _TOP.match(source)):
        try:
            top = open_sheets(cut[0], options.encoding)
        except BadInput:
            top = []  # the cut may fall inside a quoted cell
        is_text = top and top[0].encoding in ("utf-8", "cp949") and len(top[0].rows) == _TOP_LINES
        if is_text and (rest := _plain_lines(source[cut.end() :], top[0])):
            return top, rest
    return open_sheets(source, options.encoding), None
