"""A workbook far over a table's limit is refused unread, and one that only looks so is read."""

import pytest

from core.calc.findings import BadInput
from core.calc.text import Text
from core.tables import Column, TableOptions, files, read_table, reader
from core.tables.grid import Broken
from tests.core.tables.sheets import as_xlsx, rewritten

COLUMNS = [
    Column("name", Text("Name", "사업명"), required=True),
    Column("area", Text("Area", "면적"), kind="area", required=True),
]
SHORT = [["사업명", "면적"], ["가", 1], ["나", 2]]
LONG = [["사업명", "면적"], *[["가", 1]] * 400]
COVER, CODES = [["토지조서"], ["2026. 12."]], [["코드"], *[[7]] * 400]


@pytest.fixture(autouse=True)
def _any_length_is_long(monkeypatch):
    monkeypatch.setattr(files, "_QUICKLY_READ_ROWS", 0)


def only_formulas(book, sheet):
    for number in range(1, 401):
        sheet.write_formula(number, 0, "=Z1", value="가")
        sheet.write_formula(number, 1, "=1/2", value=0.5)


OVER = {
    "alone": lambda: as_xlsx(LONG),
    "behind a cover": lambda: as_xlsx({"표지": COVER, "조서": LONG}),
    "before a cover": lambda: as_xlsx({"조서": LONG, "표지": COVER}),
    "formulas": lambda: as_xlsx(LONG[:1], change=only_formulas),
    "no stated size": lambda: rewritten(as_xlsx(LONG), b'<dimension ref="A1:B401"/>', b""),
    "no header": lambda: as_xlsx(CODES),
}


@pytest.mark.parametrize("name", OVER)
def test_it_is_refused_before_it_is_unpacked(name, monkeypatch):
    monkeypatch.delattr(reader, "open_sheets")
    with pytest.raises(BadInput, match="over the limit of 3 rows"):
        read_table(OVER[name](), COLUMNS, max_rows=3)


def test_a_size_that_is_understated_only_delays_the_refusal():
    with pytest.raises(BadInput, match="over the limit of 3 rows"):
        read_table(rewritten(as_xlsx(LONG), b"A1:B401", b"A1:B2"), COLUMNS, max_rows=3)


@pytest.mark.parametrize(
    ("sheets", "options"),
    [
        ({"코드": CODES, "조서": SHORT}, {}),
        ({"전체": LONG, "조서": SHORT}, {"sheet": "조서"}),
        ({"조서": [*SHORT, *LONG[1:]]}, {"last_row": 3}),
    ],
)
def test_rows_that_are_not_the_tables_do_not_count(sheets, options):
    table = read_table(as_xlsx(sheets), COLUMNS, TableOptions(**options), max_rows=3)
    assert (table.sheet, [row.number for row in table.rows]) == ("조서", [2, 3])


def test_units_and_broken_formulas_are_marked_among_formulas_that_have_values():
    def add(book, sheet):
        sheet.write_formula("B2", "=1+1", book.add_format({"num_format": '0"ha"'}), 2)
        sheet.write_formula("B3", "=1+2", book.add_format({"bold": True}), 3)

    book = as_xlsx(SHORT, change=add)
    changes = {b"<v>3</v>": {}, b"<v></v>": {(2, 1): Broken()}, b"": {(2, 1): Broken()}}
    for value, broken in changes.items():
        (grid,) = files.open_sheets(rewritten(book, b"<v>3</v>", value))
        assert (grid.marks.units, grid.marks.broken) == ({(1, 1): "ha"}, broken)
