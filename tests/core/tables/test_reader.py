from datetime import date, datetime
from decimal import Decimal

import pytest
import xlwt

from core.calc.findings import BadInput
from core.calc.reading import read_or_refuse
from core.calc.text import Text
from core.tables import Column, TableOptions, files, read_table
from core.tables.writer import Sheet, SheetColumn, write_workbook
from tests.core.tables.sheets import as_csv, as_xls, as_xlsx, found, rewritten

NAME = Column("name", Text("Name", "사업명"), required=True)
AREA = Column("area", Text("Area", "면적"), kind="area", required=True, summed=True)
PLACE = Column("place", Text("Place", "위치"))
SIMPLE = [NAME, AREA, PLACE]
HEADER = ["사업명", "면적"]


def load(key, header):
    return Column(key, Text(key, key), (header,), "number", unit="kg/day", other_units={"g/day": 0.001}, summed=True)


LEDGER = [
    NAME,
    Column("on", Text("Allocated on", "할당일자"), kind="date"),
    Column("start", Text("Start", "착공연도"), kind="year"),
    load("bod_point", "BOD > 점"),
    load("bod_nonpoint", "BOD > 비점"),
    load("tp_point", "T-P > 점"),
]
LEDGER_ROWS = [
    ["누적관리대장"],
    ["사업명", "할당일자", "착공", "할당부하량(kg/일)", "", "", "", ""],
    ["", "", "연도", "BOD", "", "", "T-P", ""],
    ["", "", "", "삭감량", "점", "비점", "점", "비점"],
    ["합 계", "", "", 9, 1.35, 0.5, 0.012, ""],
    ["가 단지", "2021. 3. 4.", "2022년", 9, 1.25, "-", 0.012, ""],
    ["나 도로 설계", date(2023, 1, 31), 2024, "", 0.1, 0.5, "", ""],
]


def read(source, columns=SIMPLE, **options):
    return read_table(source, columns, TableOptions(**options))


def areas(table):
    return [row.get("area") for row in table.rows]


@pytest.mark.parametrize(
    "source",
    [
        as_csv(LEDGER_ROWS, "cp949"),
        as_xls(LEDGER_ROWS),
        as_xlsx(LEDGER_ROWS, ["A1:H1", "A2:A4", "B2:B4", "D2:H2", "D3:F3", "G3:H3"]),
    ],
    ids=["csv", "xls", "xlsx"],
)
def test_three_header_rows(source):
    table = read(source, LEDGER)
    assert table.findings == []
    assert (table.header_row, table.header_rows) == (2, 3)
    assert [row.values for row in table.rows] == [
        {"name": "가 단지", "on": date(2021, 3, 4), "start": 2022, "bod_point": 1.25, "tp_point": 0.012},
        {"name": "나 도로 설계", "on": date(2023, 1, 31), "start": 2024, "bod_point": 0.1, "bod_nonpoint": 0.5},
    ]
    assert [row.number for row in table.rows] == [6, 7]
    assert table.rows[1].decimal("bod_point") == Decimal("0.1")
    assert table.totals[0].row.get("bod_point") == 1.35
    assert table.address(6, "tp_point").endswith("G6")


def test_a_path_may_stand_in_one_cell():
    table = read("사업명\tBOD(비점)\tBOD 점 (g/일)\n가\t2\t500", LEDGER)
    assert table.rows[0].values == {"name": "가", "bod_point": 0.5, "bod_nonpoint": 2}


@pytest.mark.parametrize(
    ("cell", "area_m2"),
    [("1,234.5", 1234.5), ("1 234", 1234), ("１２０㎡", 120), (".4", 0.4), ("121평", 400), ("0.07 ha", 700), ("'5", 5)],
)
def test_figures(cell, area_m2):
    assert areas(read(f"사업명\t면적\n가\t{cell}")) == [area_m2]


@pytest.mark.parametrize("cell", ["1.2.3", "10²", "12 34", "약 300", "5kg", "nan", "inf", "TRUE", "(300)", "3-4"])
def test_what_is_no_figure_is_named_with_its_place(cell):
    table = read(f"사업명\t면적\n가\t1\n나\t{cell}")
    assert found(table) == [("not_a_number", "B3")]
    assert table.findings[0].message.en.startswith(f"Row 3, column B (Area): ‘{cell}’")
    with pytest.raises(BadInput):
        table.passed()


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2018.1.1", date(2018, 1, 1)),
        ("20180102", date(2018, 1, 2)),
        ("2018년 1월 3일", date(2018, 1, 3)),
        ("'18.1.4", date(2018, 1, 4)),
        ("2018123124", datetime(2019, 1, 1)),
        ("2018-01-01 00:00", datetime(2018, 1, 1)),
        ("2018-01-01 오후 1:00", datetime(2018, 1, 1, 13)),
        ("01/02/2024", None),
        ("21.03.04", None),
        ("2023-02-29", None),
        ("2018010125", None),
        ("45000", None),
    ],
)
def test_moments(cell, moment):
    table = read(f"사업명,일시\n가,{cell}", [NAME, Column("at", Text("Time", "일시"), kind="moment")])
    assert table.rows[0].get("at") == moment
    assert found(table) == ([] if moment else [("bad_date", "B2")])


def test_a_row_may_leave_a_required_column_empty_where_the_caller_allows():
    columns = [
        Column("at", Text("Date", "날짜"), kind="moment", required=True),
        Column("rain", Text("Rain", "강수량"), kind="number", unit="mm", required=True, may_be_empty=True),
    ]
    table = read('강수분석,\n자료구분 : 일,\n,\n"\t날짜",강수량(mm)\n2018.1.1,\n2018.1.2,.9\n', columns)
    assert [row.get("rain") for row in table.passed()] == [None, 0.9]


@pytest.mark.parametrize(
    "rows",
    [
        [["사업명", "면적(평)"], ["가", 121]],
        [["", "(단위 : 평)"], HEADER, ["가", 121]],
        [["토지 조서(평)"], HEADER, ["가", 121]],
        [HEADER, ["", "(평)"], ["가", 121]],
        [["(단위: ㎡)"], ["사업명", "면적(ha)"], ["가", 0.04]],
        [["사업명", "면적(평)", "면적(㎡)"], ["가", 1, 400]],
        [["사업명", "면적", ""], ["", "평", "㎡"], ["가", 1, 400]],
    ],
)
def test_units_outside_the_cell(rows):
    table = read(as_csv(rows))
    assert (areas(table), table.findings) == ([400], [])


def test_a_unit_that_only_the_number_format_shows():
    pyeong = '#,##0"평"'
    xlsx = as_xlsx([HEADER, ["가"]], change=lambda b, s: s.write(1, 1, 121, b.add_format({"num_format": pyeong})))
    xls = as_xls([HEADER, ["가"]], lambda s: s.write(1, 1, 121, xlwt.easyxf(num_format_str=pyeong)))
    assert areas(read(xlsx)) == areas(read(xls)) == [400]


@pytest.mark.parametrize(
    ("source", "option", "answer", "expected"),
    [
        ("사업명,면적(acre)\n가,2", "units.area", "ha", [20_000]),
        ("사업명,면적\n가,121평\n나,242", "units.area", "평", [400, 800]),
        ("사업명,면적,단위\n가,121,평", "units.area", "평", [400]),
        ("사업명,면적\n가,121\n※ 면적 단위: 평", "units.area", "평", [400]),
        ("사업명;면적\n가;1.234", "decimal", "comma", [1234]),
        ("사업명\t면적\n가\t12,5", "decimal", "comma", [12.5]),
        ("사업명,면적(당초),면적(변경)\n가,1,2", "columns.area", "C", [2]),
        ("사업명,면적,\n,부지,도로\n가,1,2\n나,-,4", "columns.area", "B+C", [3, 4]),
        ("사업명,넓이\n가,7", "columns.area", "B", [7]),
        ("사업명,면적\n가,1\n\n면적,위치,사업명\n2,물금,나", "header_row", 4, [2]),
        ("사업명,면적\n가,1\n사업명,면적(평)\n나,121", "header_row", 3, [400]),
        (as_xlsx({"당초": [HEADER, ["가", 1]], "변경": [HEADER, ["가", 2]]}), "sheet", "변경", [2]),
    ],
    ids=range(12),
)
def test_an_ambiguous_file_gets_a_question_that_an_option_answers(source, option, answer, expected):
    table = read(source)
    (question,) = table.questions
    assert (question.option, answer in question.choices) == (option, True)
    assert question.finding() in table.findings
    answered = read_table(source, SIMPLE, read_or_refuse(TableOptions, question.answered({}, answer)))
    assert (areas(answered), answered.findings) == (expected, [])


def test_cells_without_a_header_are_mapped_by_letter():
    assert found(read("가\t1\n나\t2"))[0] == ("no_header", "")
    options = TableOptions(columns={"name": "A", "area": "B"})
    assert areas(read_table("가\t1\n나\t2", SIMPLE, options)) == [1, 2]


def test_a_column_may_be_named_by_its_header():
    table = read_table("제목\n명칭,넓이(ha)\n가,1", SIMPLE, TableOptions(columns={"name": "명칭", "area": "넓이"}))
    assert [row.values for row in table.passed()] == [{"name": "가", "area": 10_000}]


def test_options_that_miss_are_named():
    options = TableOptions(sheet="없음", columns={"are": "A", "place": "Z"}, units={"area": "acre"})
    table = read_table(as_xlsx([HEADER, ["가", 1]]), SIMPLE, options)
    assert {code for code, _ in found(table)} == {"no_such_sheet", "unknown_key", "missing_column", "ambiguous_unit"}


def test_a_merged_figure_never_counts_twice():
    rows = [[*HEADER, "위치", "소유자"], ["가", 10, "물금", "갑"], ["", "", "", "을"], ["나", 5], ["다"]]
    table = read(as_xlsx(rows, ["A2:A3", "B2:B3", "C2:C5", "B4:B5"]))
    assert [(row.get("name"), row.get("area"), row.get("place")) for row in table.rows] == [
        ("가", 10, "물금"),
        ("나", 5, "물금"),
        ("다", None, "물금"),
    ]
    assert found(table) == [("merged_figure", "조서!B5")]


@pytest.mark.parametrize("mark", ["〃", '"', "상동"])
def test_ditto_marks_reach_past_a_subtotal(mark):
    table = read(f"위치\t사업명\t면적\n물금\t가\t1\n소계\t\t1\n{mark}\t나\t2\n{mark}\t다\t3\n")
    assert [row.get("place") for row in table.passed()] == ["물금"] * 3


def test_a_ditto_mark_with_nothing_above():
    assert found(read("사업명,면적\n〃,1")) == [("bad_ditto", "A2")]


def test_formula_errors_are_not_taken_for_empty_cells():
    rows = [["사업명", "BOD 점"], ["가"]]
    xlsx = as_xlsx(rows, change=lambda _, sheet: sheet.write_formula(1, 1, "=X1", None, "#REF!"))
    xls = as_xls(rows, lambda sheet: sheet.row(1).set_cell_error(1, "#REF!"))
    for source in (xlsx, xls, "사업명,BOD 점\n가,#REF!"):
        (finding,) = read(source, LEDGER).findings
        assert (finding.code, "#REF!" in finding.message.ko) == ("formula_error", True)


def test_a_formula_gives_its_saved_result_or_an_error():
    saved = as_xlsx([HEADER, ["가"]], change=lambda _, sheet: sheet.write_formula(1, 1, "=3+4", None, 7))
    assert areas(read(saved)) == [7]
    assert found(read(rewritten(saved, b"<v>7</v>", b"<v></v>"))) == [("formula_error", "조서!B2")]


def test_hidden_rows_are_named_and_can_be_left_out():
    rows = [HEADER, ["가", 1], ["나", 2]]
    xlsx = as_xlsx(rows, change=lambda _, sheet: sheet.set_row(2, options={"hidden": True}))
    xls = as_xls(rows, lambda sheet: setattr(sheet.row(2), "hidden", True))
    for source in (xlsx, xls):
        assert (areas(table := read(source)), found(table)) == ([1, 2], [("hidden_rows", "조서!3:3")])
        assert (areas(table := read(source, hidden_rows="skip")), found(table)) == ([1], [])


def test_hidden_columns_and_sheets():
    column = as_xlsx([HEADER, ["가", 1]], change=lambda _, s: s.set_column(1, 1, options={"hidden": True}))
    assert found(read(column)) == [("hidden_column", "조서!B1")]
    old_copy = as_xlsx({"조서": [HEADER, ["가", 1]], "구": [HEADER, ["가", 2]]}, change=lambda _, s: s.hide())
    assert areas(read(old_copy)) == [1]
    only = as_xlsx({"표지": [["제목"]], "구": [HEADER, ["가", 2]]}, change=lambda _, s: s.hide())
    assert found(read(only)) == [("hidden_sheet", "")]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("가,1\n나,2\n소계,3\n다,4\n소 계,4\n총 계,7", []),
        ("합계(3건),7\n소계,3\n가,1\n나,2\n소계,4\n다,4", []),
        ("가,1\n나,2\n가,4\n가 소계,5\n나 소계,2", []),
        ("가,1.2\n나,2.2\n계,3", []),
        ("가,1.2\n나,2.2\n계,3.3", ["B4"]),
        ("가,1\n나,2\n소계,4\n다,4\n합계,7", ["B4"]),
        ("가,1\n나,2\n합계,3\n다,4", ["B4"]),
        ("가,1\n합계,1\n사업명,면적\n가,2\n합계,2", ["B3"]),
    ],
)
def test_totals_are_checked(body, expected):
    assert found(read(f"사업명,면적\n{body}")) == [("total_mismatch", path) for path in expected]


def test_rows_above_the_header_do_not_vanish():
    assert found(read("가,1\n사업명,면적\n나,2")) == [("rows_above_header", "1:1")]


def test_remarks_between_rows():
    table = read("사업명,면적\n가,1\n- 1 -,\n둘째 구역,\n나,2\n※ 면적은 추정치,\n이하여백,")
    assert (areas(table), found(table)) == ([1, 2], [("row_left_out", "4:4")])


@pytest.mark.parametrize("text", ["사업명,면적\n가,1,319", "사업명,면적,위치\n가,1,319,"])
def test_a_figure_split_at_its_comma(text):
    assert found(read(text)) == [("split_row", "2:2")]


def test_findings_are_capped_and_the_errors_still_block():
    table = read("사업명,면적\n" + "가,1x\n" * 1200)
    assert (len(table.findings), table.findings[-1].code, table.findings[-1].severity) == (
        1001,
        "more_findings",
        "error",
    )


def test_what_the_writer_writes_is_read_back_and_text_stays_text():
    columns = [
        SheetColumn("사업명"),
        SheetColumn("할당일자", number_format="yyyy-mm-dd"),
        *(SheetColumn(f"할당부하량 > {h}", number_format="0.00") for h in ("BOD > 점", "BOD > 비점", "T-P > 점")),
    ]
    rows = [["=1+1", date(2024, 5, 6), Decimal("0.15"), None, 2], ["<r>가</r>", None, 1, 1, None]]
    file = write_workbook([Sheet("대장", columns, rows, ["누적관리대장"], ["합계", None, 1.15, 1, 2])])
    table = read(file, LEDGER)
    assert table.findings == []
    assert [row.values for row in table.rows] == [
        {"name": "=1+1", "on": date(2024, 5, 6), "bod_point": 0.15, "tp_point": 2},
        {"name": "<r>가</r>", "bod_point": 1, "bod_nonpoint": 1},
    ]
    assert table.layout_json("ko")["headers"]["D"] == "할당부하량 > BOD > 비점"


@pytest.mark.parametrize("saved", [as_csv, as_xlsx])
def test_the_row_limit_counts_neither_totals_nor_headers_nor_a_second_table(saved):
    page = [HEADER, ["계곡 단지", 1], ["나", 2], ["소 계", 3]]
    other = [["사업명", "위치", "면적(ha)"], *[["다", "산", 1]] * 5]
    assert len(read_table(saved([*page, *page, *other]), SIMPLE, TableOptions(header_row=1), max_rows=4).rows) == 4
    for rows in ([*page, *page], [HEADER, *[["가", 1]] * 200]):
        with pytest.raises(BadInput) as refused:
            read_table(saved(rows), SIMPLE, max_rows=3)
        assert refused.value.findings[0].message.en == "The table is over the limit of 3 rows."


def test_formulas_filled_far_down_that_show_nothing_are_no_rows(monkeypatch):
    monkeypatch.setattr(files, "_QUICKLY_READ_ROWS", 0)

    def fill_down(book, sheet):
        for number in range(1, 300):
            sheet.write_formula(number, 2, f'=IF(A{number + 1}="","","")', value="X")

    filled = rewritten(as_xlsx([HEADER, ["가", 1]], change=fill_down), b"<v>X</v>", b"<v></v>")
    assert len(read_table(filled, SIMPLE, max_rows=3).rows) == 1
