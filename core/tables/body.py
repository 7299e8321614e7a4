"""Walk the rows under a header, and tell the table's own from totals, repeated headers and remarks."""

import re
from collections.abc import Sequence
from dataclasses import replace

from core.calc.text import Text
from core.tables.cells import NOTHING
from core.tables.columns import Column
from core.tables.grid import Grid, cell_text, hopeless_rows, too_many_rows
from core.tables.headers import HeaderBlock, block_from, is_value, units_above
from core.tables.options import Question, TableOptions
from core.tables.table import Table, Total
from core.tables.values import RowReader
from core.tables.words import bare, may_be_total, total_level

_REMARK = re.compile(
    r"[※*].*|# .*|주 ?\d?[):].*|\W*이 ?하 ?(?:여 ?백|빈 ?칸)\W*|\W*끝\W*|\W*단 ?위 ?[:：].*|\W*계 ?속\W*"
    r"|- ?\d+ ?-|\d+ ?(?:쪽|페이지)|page \d+.*",
    re.IGNORECASE,
)
_SPLIT_FIGURE = re.compile(r"\d{1,3}\n\d{3}(?:\.\d+)?")
_LONE_CELL = Text(
    "the row holds a single cell of text, and was left out.", "글자가 든 셀 하나만 있는 행이어서 제외했습니다."
)
_TOO_MANY_CELLS = Text(
    "the row has more cells than the header. A comma in a figure or a text may have split it: put it in quotes.",
    "머리글보다 셀이 많습니다. 숫자나 글 속의 쉼표 때문에 나뉘었다면 그 값을 큰따옴표로 감싸세요.",
)
_SECOND_TABLE = Text(
    "Another table starts in row {row}. Which is to be read?", "{row}행에서 다른 표가 시작됩니다. 어느 표를 읽을까요?"
)
_ENDS_HERE = Text("another table starts here, and was not read.", "여기부터는 다른 표이므로 읽지 않았습니다.")


def _signature(texts: Sequence[str]) -> tuple[tuple[int, str], ...]:
    return tuple((index, bare(text)) for index, text in enumerate(texts) if text)


class Body:
    def __init__(
        self, grid: Grid, block: HeaderBlock, columns: Sequence[Column], table: Table, options: TableOptions
    ) -> None:
        self.grid, self.block, self.columns, self.table, self.options = grid, block, columns, table, options
        self.reader = RowReader(grid, table, options)
        self.by_index = {h.index: mapped.column for mapped in table.mapping.values() for h in mapped.headers}
        self.figures = [index for index, column in self.by_index.items() if column.numeric]
        self.typed = [index for index, column in self.by_index.items() if column.kind != "text"]
        self.titles = {_signature(grid.texts(row)) for row in range(max(block.first - 10, 0), block.first)}
        self.units = units_above(grid, block)
        self.width = max((len(grid.rows[row]) for row in range(block.first, block.end)), default=0)

    def read(self, max_rows: int) -> None:
        grid, table = self.grid, self.table
        end = min(self.options.last_row or len(grid.rows), len(grid.rows))
        filled = sum(1 for row in grid.rows[self.block.end : end] if any(row))
        if filled > hopeless_rows(max_rows) or (filled > max_rows and self._is_surely_over(end, max_rows)):
            raise too_many_rows(max_rows)
        resume = self.block.end
        for row in range(resume, end):
            if row < resume or (self.options.hidden_rows == "skip" and row in grid.marks.hidden_rows):
                continue
            own = self._own(row)
            if not any(is_value(own[index]) for index in self.typed) and any(grid.rows[row]):
                if self._is_page_header(row):
                    resume = row + self.block.depth
                    continue
                if other := self._header_at(row):
                    if not self._repeats(other):
                        self._second_table(other)
                        break
                    resume = other.end
                    continue
                if self._is_aside(row, own):
                    continue
            if any(text not in NOTHING for text in own.values()):
                self._take(row, own)
            if len(table.rows) > max_rows:
                raise too_many_rows(max_rows)
        self.reader.finish()

    def _is_surely_over(self, end: int, max_rows: int) -> bool:
        """By counting the rows that have a figure and are no total, which is far quicker than reading them."""
        count, skipped = 0, self.grid.marks.hidden_rows if self.options.hidden_rows == "skip" else set()
        for row in (row for row in range(self.block.end, end) if row not in skipped):
            cells = (self.reader.cell(row, index) for index in self.figures)
            if any(isinstance(cell, float) or is_value(cell_text(cell)) for cell in cells):
                words = " ".join([cell for cell in self.grid.rows[row] if isinstance(cell, str)])
                count += not (may_be_total(words) and self._total_level(row, self._own(row)))
                if count > max_rows:
                    return True
            elif (other := self._header_at(row)) and not self._repeats(other):
                break
        return False

    def _own(self, row: int) -> dict[int, str]:
        return {index: cell_text(self.reader.cell(row, index)) for index in self.by_index}

    def _is_page_header(self, row: int) -> bool:
        """The header again, cell for cell, under no new unit."""
        first, depth, rows = self.block.first, self.block.depth, self.grid.rows
        if not depth or rows[row : row + depth] != rows[first : first + depth]:
            return False
        return units_above(self.grid, replace(self.block, first=row)) in ([], self.units)

    def _header_at(self, row: int) -> HeaderBlock | None:
        texts = self.grid.texts(row)
        if not self.block.depth or not any(texts):
            return None
        if _signature(texts) != _signature(self.grid.texts(self.block.first)):
            starts = {bare(re.split(r"[(\[]", text)[0]) for text in texts}
            named = sum(bool(starts & (column.spellings | column.vague_spellings)) for column in self.columns)
            if named < 2 or any(map(is_value, texts)):
                return None
        return block_from(self.grid, row, self.columns)

    def _repeats(self, other: HeaderBlock) -> bool:
        """The same words above every mapped column, and no other unit announced."""
        paths = {header.index: [*map(bare, header.path)] for header in other.headers if header.path}
        same_units = units_above(self.grid, other) in ([], self.units)
        return same_units and all(
            at in paths and paths[at] == [*map(bare, self.block.headers[at].path)][-len(paths[at]) :]
            for at in self.by_index
        )

    def _second_table(self, other: HeaderBlock) -> None:
        if self.options.header_row:
            self.table.report("note", "second_table", other.first + 1, "", _ENDS_HERE)
            return
        name = Text("{row}: the table from row {row}", "{row}행부터 시작하는 표")
        choices = {block.first + 1: name.format(row=block.first + 1) for block in (self.block, other)}
        self.table.ask(Question("second_table", "header_row", _SECOND_TABLE.format(row=other.first + 1), choices))

    def _is_aside(self, row: int, own: dict[int, str]) -> bool:
        texts = self.grid.texts(row)
        filled = [text for text in texts if text]
        if _signature(texts) in self.titles or (len(filled) == 1 and _REMARK.fullmatch(filled[0])):
            return True
        if len(filled) > 1 or len(self.by_index) < 2 or not any(own.values()) or filled[0] in NOTHING:
            return False
        if any(self.reader.origins.get((row, index), (row,))[0] < row for index in self.figures):
            return False  # it shares a figure with the row above
        index = texts.index(filled[0])
        if self.by_index[index].fill_down and not total_level(filled[0]):
            self.reader.above[index] = filled[0]  # a heading, such as the village of the lots below
        elif (is_value(filled[0]) and index not in self.typed) or (index in self.figures and index > 0):
            return False
        else:
            self.table.report("warning", "row_left_out", row + 1, "", _LONE_CELL)
        return True

    def _take(self, row: int, own: dict[int, str]) -> None:
        if self._is_split(row):
            self.table.report("error", "split_row", row + 1, "", _TOO_MANY_CELLS)
        elif level := self._total_level(row, own):
            words = tuple(text for index, text in own.items() if text and index not in self.figures)
            self.table.totals.append(Total(self.reader.read(row, total=True), level == 2, len(self.table.rows), words))
        else:
            self.table.rows.append(self.reader.read(row))

    def _is_split(self, row: int) -> bool:
        cells = self.grid.rows[row]
        if self.grid.delimiter != "," or not self.block.depth or len(cells) <= self.width:
            return False
        pairs = ("\n".join(cells[index : index + 2]).strip() for index in self.figures)
        return any(map(cell_text, cells[self.width :])) or any(map(_SPLIT_FIGURE.fullmatch, pairs))

    def _total_level(self, row: int, own: dict[int, str]) -> int:
        """The label stands left of the figures; to their right it counts only in a row with no other words."""
        cells = self.grid.rows[row]
        first_figure = min(self.figures, default=len(cells))
        worded = any(text for index, text in own.items() if index < first_figure)
        labels = [cell_text(cell) for cell in (cells[:first_figure] if worded else cells) if isinstance(cell, str)]
        words = sum(bool(text) for index, text in own.items() if index not in self.figures)
        # Beside a lot, 전체 says that all of the lot is included.
        return max((total_level(label) for label in labels if words < 2 or bare(label) != "전체"), default=0)
