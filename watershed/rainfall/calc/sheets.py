"""One file of a record. The table reader opens it and maps its columns; the rows are then read by the column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from core.calc.findings import error, errors_in
from core.calc.reading import shown
from core.calc.text import Text
from core.tables import Question, Row, Table, lay_out
from core.tables.cells import COMMA_DECIMAL, NOTHING, BadCell, figure_of, read_moment, read_number
from core.tables.files import open_ends
from core.tables.grid import Grid, cell_text
from core.tables.headers import Header, HeaderBlock, is_value
from core.tables.mapping import Mapped, offer
from core.tables.options import DECIMAL_MARKS
from core.tables.reader import PREVIEW_ROWS
from core.tables.table import MAX_FINDINGS
from core.tables.words import bare, total_level
from watershed.rainfall.calc.columns import HINTS, HOUR, NUMBER, STATION, TIME, VALUES, RecordOptions, columns_for
from watershed.rainfall.calc.limits import check_rows, check_span
from watershed.rainfall.calc.long_text import PlainLines, open_long
from watershed.rainfall.calc.series import Floats, Quantity, Whole
from watershed.rainfall.calc.times import UNREAD, coded, read_times

_SAYS_MISSING = frozenset(["결측", "미측정", "미관측", "자료없음", "na", "nan", "null", "none", "missing"])
_STATION_IN_TITLE = re.compile(r"(?:지점명?|관측소명?|station) ?[:：] ?([^,/]{1,60})", re.IGNORECASE)
_NO_ROWS = Text("The table has no rows with a date.", "표에 날짜가 있는 행이 없습니다.")
_MAY_BE = Text(
    "No header plainly names ‘{label}’, but these columns could be it. Which is it?",
    "‘{label}’임이 분명한 머리글은 없으나 해당할 수 있는 열이 있습니다. 어느 열입니까?",
)
_OTHER_HEADER = Text(
    "a header with other columns starts here. Give each table as a file of its own.",
    "열 구성이 다른 머리글이 다시 나옵니다. 표마다 파일을 나누어 올리세요.",
)
_LEFT_OUT = Text("the row has no date and no figure, and was left out.", "날짜와 값이 없는 행이어서 제외했습니다.")
_NO_DATE = Text("the row has a figure but no date.", "값은 있으나 날짜가 없습니다.")
_SPLIT = Text(
    "the row has more cells than the header. A comma in a figure or a text may have split it: put it in quotes.",
    "머리글보다 셀이 많습니다. 숫자나 글 속의 쉼표 때문에 나뉘었다면 그 값을 큰따옴표로 감싸세요.",
)
_DECIMAL = Text(
    "The column has {value}. Which is this file's decimal mark?", "{value} 값이 있습니다. 소수점 기호는 무엇입니까?"
)


@dataclass(frozen=True)
class Station:
    name: str = ""
    number: str = ""

    @property
    def label(self) -> str:
        return self.name or self.number


@dataclass
class SeriesSheet:
    """The arrays have an entry for each dated row. A value that is unreadable, or marked as missing, is NaN."""

    name: str
    table: Table
    rows: Whole = field(default_factory=lambda: np.zeros(0, np.int64))
    days: Whole = field(default_factory=lambda: np.zeros(0, np.int64))
    seconds: Whole = field(default_factory=lambda: np.zeros(0, np.int64))
    values: Floats = field(default_factory=lambda: np.zeros(0))
    stations: list[Station] = field(default_factory=list)
    station_codes: Whole = field(default_factory=lambda: np.zeros(0, np.int64))
    faults: dict[int, BadCell] = field(default_factory=dict)
    """By the code of a value's text. They matter only in the rows of the station that is chosen."""
    value_codes: Whole = field(default_factory=lambda: np.zeros(0, np.int64))


def _narrow_question(
    quantity: Quantity, options: RecordOptions, question: Question, headers: Sequence[Header]
) -> Question:
    likely = [header for header in headers if any(hint in bare(header.title) for hint in HINTS[quantity])]
    missing = (question.code, question.option) == ("missing_column", f"columns.{quantity}")
    if quantity in options.columns or not (missing and likely):
        return question
    return Question("ambiguous_column", question.option, _MAY_BE.format(label=VALUES[quantity].label), offer(likely))


def _text(cell: Any) -> str:
    if isinstance(cell, datetime):  # Excel keeps a time as a fraction, so a filled-down 01:00 can be 00:59:59.99
        cell = (cell + timedelta(seconds=30 * (cell.year < 9999))).replace(second=0, microsecond=0)
    if isinstance(cell, timedelta):
        return f"{round(cell.total_seconds() / 60) // 60}:{round(cell.total_seconds() / 60) % 60:02}"
    return cell_text(cell)


def _coded_together(columns: Sequence[list[str]]) -> tuple[list[tuple[str, ...]], Whole]:
    """The distinct rows of these columns, and each row's place among them."""
    varying = [cells for cells in columns if cells.count(cells[0]) < len(cells)]
    rows: Sequence[Any] = varying[0] if len(varying) == 1 else list(zip(*varying, strict=True))
    codes = coded(rows)[1] if varying else np.zeros(len(columns[0]), np.int64)
    # Codes rise in the order of first appearance.
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    return [tuple(cells[at] for cells in columns) for at in firsts.tolist()], codes


class _Body:
    def __init__(
        self,
        table: Table,
        grid: Grid,
        rest: PlainLines | None,
        block: HeaderBlock,
        quantity: Quantity,
        options: RecordOptions,
    ) -> None:
        self.table, self.grid, self.block, self.quantity, self.options = table, grid, block, quantity, options
        self.rows, self.rest = grid.rows[block.end : options.last_row], rest
        if options.hidden_rows == "skip":
            self.rows = [() if at in grid.marks.hidden_rows else row for at, row in enumerate(self.rows, block.end)]
        self.above = [grid.texts(row) for row in range(max(block.first - 20, 0), block.end)]

    def cells(self, index: int) -> list[str]:
        try:
            cells = list(map(itemgetter(index), self.rows))
        except IndexError:
            cells = [row[index] if index < len(row) else "" for row in self.rows]
        if self.rest:
            cells += self.rest.column(index)
        return cells if self.grid.delimiter else list(map(_text, cells))

    def row(self, at: int) -> Sequence[Any]:
        return self.rest.row(at - len(self.rows)) if self.rest and at >= len(self.rows) else self.rows[at]

    def column(self, key: str) -> list[str]:
        mapped = self.table.mapping.get(key)
        return self.cells(mapped.headers[0].index) if mapped else []

    def time_cells(self) -> list[str]:
        cells = self.column(TIME.key)
        if hours := self.column(HOUR.key):
            plain = {hour: cell_text(hour).removesuffix("시").strip() for hour in set(hours)}
            cells = [f"{day} {plain[hour]}".strip() for day, hour in zip(cells, hours, strict=True)]
        return cells

    def times(self) -> tuple[Whole, Whole]:
        days, seconds = read_times(cells := self.time_cells())
        for at in np.flatnonzero(seconds == UNREAD).tolist():
            if len(self.table.findings) > MAX_FINDINGS and self.table.findings[-1].severity == "error":
                break
            if any(row := self.row(at)):
                self._undated(self.block.end + at, list(map(cell_text, row)), cell_text(cells[at]))
        return days, seconds

    def _undated(self, row: int, texts: list[str], written: str) -> None:
        """Titles, headers and totals may stand between the rows. Anything with a figure is a fault."""
        if not any(texts) or texts in self.above or any(map(total_level, texts[:4])):
            return
        if any(bare(text) in TIME.spellings for text in texts):
            self.table.report("error", "second_table", row + 1, "", _OTHER_HEADER)
            return
        mapped = self.table.mapping[self.quantity]
        value = "".join(texts[mapped.headers[0].index :][:1])
        is_remark = sum(map(bool, texts)) == 1 and not is_value(written) and not is_value(value)
        says_no_more = value in NOTHING or mapped.column.unit_named(value.strip("()[]")) == (
            mapped.unit or mapped.column.unit
        )
        if is_remark or (written in NOTHING and says_no_more):
            self.table.report("warning", "row_left_out", row + 1, "", _LEFT_OUT)
            return
        try:
            read_moment(written[:100])
        except BadCell as fault:
            code, message = (fault.code, fault.message) if written else ("missing", _NO_DATE)
            self.table.report("error", code, row + 1, TIME.key, message)

    def check_widths(self, dated: Whole) -> None:
        if self.grid.delimiter == "," and self.block.depth:
            width = len(self.block.headers)
            widths = np.fromiter(map(len, self.rows), np.int64, len(self.rows))
            widths = np.append(widths, np.full(len(self.rest), self.rest.ends.shape[1])) if self.rest else widths
            for at in dated[widths[dated] > width].tolist():
                if any(cell.strip() for cell in self.row(at)[width:]):
                    self.table.report("error", "split_row", self.block.end + at + 1, "", _SPLIT)

    def _number(self, text: str, mapped: Mapped) -> float:
        if not text and self.quantity == "rain":
            return 0.0
        if text in NOTHING or bare(text) in _SAYS_MISSING:
            return np.nan
        mark = self.options.decimal if self.grid.delimiter else "point"
        figure = figure_of(text) if "," in text else ""
        # No gauge gives a thousand millimetres, so there 1,250 is no proof of a thousands separator.
        unclear = self.grid.delimiter == ";" or self.quantity == "rain"
        if not mark and (COMMA_DECIMAL.fullmatch(figure) or (unclear and "," in figure and "." not in figure)):
            self.table.ask(Question("ambiguous_decimal", "decimal", _DECIMAL.format(value=shown(text)), DECIMAL_MARKS))
            return np.nan
        value, unit = read_number(text, mapped.column, comma=mark == "comma")
        return round(value * mapped.column.units.get(unit or mapped.unit, 1), 9) + 0.0

    def read_values(self, sheet: SeriesSheet, dated: Whole) -> None:
        """A record has few distinct figures, so each is read once."""
        mapped = self.table.mapping[self.quantity]
        distinct, codes = _coded_together([self.cells(header.index) for header in mapped.headers])
        sheet.value_codes, numbers = codes[dated], np.full(len(distinct), np.nan)
        for code in np.flatnonzero(np.bincount(sheet.value_codes)).tolist():
            try:
                numbers[code] = sum(self._number(cell_text(cell), mapped) for cell in distinct[code])
            except BadCell as fault:
                sheet.faults[code] = fault.with_traceback(None)
        sheet.values = numbers[sheet.value_codes]

    def read_stations(self, sheet: SeriesSheet, dated: Whole) -> None:
        empty = [""] * (len(self.rows) + len(self.rest or ()))
        distinct, codes = _coded_together([self.column(column.key) or empty for column in (STATION, NUMBER)])
        stations = [_station(cell_text(name), cell_text(number)) for name, number in distinct]
        codes = codes[dated]
        # An empty cell repeats the one above, as merged cells do.
        named = np.array([bool(station.label) for station in stations])[codes]
        codes = codes[np.maximum.accumulate(np.where(named, np.arange(len(codes)), 0))]
        used, sheet.station_codes = np.unique(codes, return_inverse=True)
        sheet.stations = [stations[code] for code in used]
        titles = self.above[: len(self.above) - self.block.depth]
        titled = [found[1].strip() for row in titles if (found := _STATION_IN_TITLE.search(" ".join(row)))]
        if titled and len(sheet.stations) == 1 and not sheet.stations[0].name:
            sheet.stations = [_station(titled[-1], sheet.stations[0].number)]


def _station(name: str, number: str) -> Station:
    """Either column may hold a name, a number, or both, as in 서울(108)."""
    words, digits = [], []
    for cell in (name[:100], number[:100]):
        both = re.fullmatch(r"()([0-9]+)(?:\.0+)?", cell) or re.fullmatch(r"(\D*?) ?\(([0-9]+)\)", cell)
        words.append(both[1] if both else cell)
        digits += [str(int(both[2]))] if both else []
    name = next(filter(None, words), "")
    return Station(name, digits[-1] if digits else words[1] if words[1] != name else "")


def read_sheet(name: str, source: bytes | str, quantity: Quantity, options: RecordOptions) -> SeriesSheet:
    """Raises BadInput only for a file that cannot be opened or is over a limit."""
    check_rows(source)
    if grids := open_ends(source, options, with_last=True):
        ends = _read(name, grids, None, quantity, options)
        check_span([(ends.days, ends.seconds)])
    return _read(name, *open_long(source, options), quantity, options)


def _read(
    name: str, grids: list[Grid], rest: PlainLines | None, quantity: Quantity, options: RecordOptions
) -> SeriesSheet:
    table, grid, block = lay_out(grids, columns_for(quantity), options, partial(_narrow_question, quantity, options))
    sheet = SeriesSheet(name, table)
    if TIME.key not in table.mapping or quantity not in table.mapping:
        return sheet
    body = _Body(table, grid, rest, block, quantity, options)
    days, seconds = body.times()
    dated = np.flatnonzero(seconds != UNREAD)
    if not len(dated):
        table.findings += [] if errors_in(table.findings) else [error("no_rows", "", _NO_ROWS)]
        return sheet
    sheet.rows, sheet.days, sheet.seconds = dated + block.end + 1, days[dated], seconds[dated]
    table.rows = [Row(row, {}) for row in sheet.rows[:PREVIEW_ROWS].tolist()]  # for the preview to mark as read
    body.check_widths(dated)
    body.read_values(sheet, dated)
    body.read_stations(sheet, dated)
    return sheet
