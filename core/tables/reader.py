"""From a file to a Table: choose the sheet, find the header, map the columns, read the rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from core.calc.findings import error, errors_in, warning
from core.calc.reading import shown
from core.calc.text import Text
from core.tables.body import Body
from core.tables.columns import Column
from core.tables.files import open_ends, open_sheets
from core.tables.grid import MAX_ROWS, Grid, hopeless_rows, too_many_rows
from core.tables.headers import Header, HeaderBlock, block_from, find_header, header_block, is_complete, units_above
from core.tables.mapping import choose_columns
from core.tables.options import Question, TableOptions
from core.tables.surroundings import check_surroundings
from core.tables.table import Table
from core.tables.totals import check_totals

PREVIEW_ROWS = 30
_SEVERAL_SHEETS = Text(
    "Several sheets hold such a table. Which is to be read?", "표가 있는 시트가 여럿입니다. 어느 시트를 읽을까요?"
)
_NO_SUCH_SHEET = Text(
    "The file has no sheet {name}. Which is to be read?", "파일에 {name} 시트가 없습니다. 어느 시트를 읽을까요?"
)
_NO_HEADER = Text(
    "No header was found. Add a row that names the columns ({names}), or say which column is which. "
    "If the text looks garbled, choose another encoding.",
    "머리글을 찾지 못했습니다. 열 이름({names})을 적은 행을 넣거나 열을 직접 지정하세요. "
    "글자가 깨져 보이면 문자 인코딩을 바꾸세요.",
)
_NO_ROWS = Text("The table has no rows.", "표에 자료 행이 없습니다.")
_HIDDEN_SHEET = Text("The table was read from the hidden sheet {name}.", "숨긴 시트 {name}에서 표를 읽었습니다.")


def _header(grid: Grid, columns: Sequence[Column], options: TableOptions) -> HeaderBlock | None:
    if options.header_rows == 0:
        return HeaderBlock(min((options.header_row or 1) - 1, len(grid.rows)), 0, [], frozenset())
    if options.header_row:
        block = block_from(grid, options.header_row - 1, columns) if options.header_row <= len(grid.rows) else None
    else:
        # A column that the user named by its header helps to find that header.
        named = [replace(c, headers=(*c.headers, options.columns.get(c.key) or c.key)) for c in columns]
        block = find_header(grid, named)
    if block and options.header_rows:
        return header_block(grid, block.first, min(options.header_rows, len(grid.rows) - block.first), columns)
    return block


def _choose_sheet(
    grids: list[Grid], columns: Sequence[Column], options: TableOptions, table: Table
) -> tuple[Grid, HeaderBlock | None]:
    if options.sheet and (named := [grid for grid in grids if grid.name == options.sheet]):
        grids = named[:1]
    elif options.sheet and grids[0].name:
        text = _NO_SUCH_SHEET.format(name=shown(options.sheet))
        table.ask(Question("no_such_sheet", "sheet", text, {name: name for name in table.sheets}))
    found = [(grid, _header(grid, columns, options)) for grid in grids]

    def rank(sheet: tuple[Grid, HeaderBlock | None]) -> tuple[bool, ...]:
        grid, block = sheet
        filled = any(any(row) for row in grid.rows[block.end if block else 0 :])
        complete = bool(block and (is_complete(block, columns) or not block.depth))
        return filled and complete, filled and bool(block and len(block.keys) > 1), complete, filled, not grid.hidden

    top = max(map(rank, found))
    best = sorted((s for s in found if rank(s) == top), key=lambda sheet: -len(sheet[1].keys) if sheet[1] else 0)
    rivals = [grid.name for grid, block in found if block and rank((grid, block)) == top]
    if len(rivals) > 1 and top[3]:
        table.ask(Question("ambiguous_sheet", "sheet", _SEVERAL_SHEETS, {name: name for name in rivals}))
    if best[0][0].hidden and not options.sheet:
        table.findings.append(warning("hidden_sheet", "", _HIDDEN_SHEET, name=shown(best[0][0].name)))
    return best[0]


def _headless(grid: Grid, first: int) -> list[Header]:
    width = max(map(len, grid.rows[first : first + PREVIEW_ROWS]), default=0)
    return [Header(index, ()) for index in range(width)]


def lay_out(
    grids: list[Grid],
    columns: Sequence[Column],
    options: TableOptions,
    reword: Callable[[Question, Sequence[Header]], Question] = lambda question, headers: question,
) -> tuple[Table, Grid, HeaderBlock]:
    """A table with its sheet, header and mapping, but no rows yet. `reword` may put a question on a column better."""
    table = Table(sheets=[grid.name for grid in grids if grid.name])
    grid, found = _choose_sheet(grids, columns, options, table)
    block = found or HeaderBlock(0, 0, [], frozenset())
    table.sheet, table.encoding = grid.name, grid.encoding
    shown_rows = min(PREVIEW_ROWS + min(block.end, 100), len(grid.rows))
    table.preview = [[text[:100] for text in grid.texts(row)] for row in range(shown_rows)]
    if not any(any(row) for row in grid.rows):
        table.findings.append(error("no_rows", "", _NO_ROWS))
        return table, grid, block
    if found is None and not options.columns:
        names = ", ".join(column.label.ko for column in columns if column.required)
        table.findings.append(error("no_header", "", _NO_HEADER, names=names))
    if not block.depth:
        block = replace(block, headers=_headless(grid, block.first))
    table.header_row, table.header_rows, table.headers = block.first + 1, block.depth, block.headers

    choice = choose_columns(columns, block.headers, options.columns, options.units, units_above(grid, block))
    table.mapping = choice.mapping
    table.findings += choice.findings
    for question in choice.questions:
        table.ask(reword(question, block.headers))
    return table, grid, block


def read_table(
    source: bytes | str, columns: Sequence[Column], options: TableOptions | None = None, *, max_rows: int = MAX_ROWS
) -> Table:
    """`source` is a file's content, or pasted cells.

    Raises BadInput only for a file that cannot be opened or is over a limit. All else is in the table's findings.
    """
    options = options or TableOptions()
    if ends := open_ends(source, options, hopeless_rows(max_rows)):
        table, grid, _ = lay_out(ends, columns, options)
        if grid.cut and (table.mapping or all(sheet.cut for sheet in ends)):
            raise too_many_rows(max_rows)
    table, grid, block = lay_out(open_sheets(source, options.encoding), columns, options)
    open_keys = {question.option.removeprefix("columns.") for question in table.questions}
    if not table.mapping or any(column.required and column.key in open_keys for column in columns):
        return table
    Body(grid, block, columns, table, options).read(max_rows)
    check_surroundings(grid, block, table, options)
    if not table.rows and not errors_in(table.findings):
        table.findings.append(error("no_rows", "", _NO_ROWS))
    elif not table.questions:
        check_totals(table)
    return table
