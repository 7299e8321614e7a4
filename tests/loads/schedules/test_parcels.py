import argparse
import unicodedata
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.calc.findings import BadInput, errors_in
from core.layout.terminal import as_text
from core.tables import TableOptions
from loads import command
from loads.calc.schedules.lots import category_of
from loads.calc.schedules.parcel_columns import PARCEL_COLUMNS
from loads.calc.schedules.parcels import read_parcels
from loads.calc.schedules.templates import parcel_template
from tests.core.tables.sheets import as_csv, as_xls, as_xlsx, filled_in, found

VILLAGE = "가나면 다라리"
HEADER = ["번호", "소재지", "지번", "지목", "공부면적(㎡)", "편입면적(㎡)", "소유자"]
ROWS = [
    [1, VILLAGE, "산7-1", "임야", 24200, 12000, "홍길동"],
    [2, VILLAGE, "15", "공장용지", 1600, 1600, "김철수"],
    [3, VILLAGE, "16-2", "하천", 800, 400, "국"],
]
PLAIN = [HEADER, *ROWS]
PARCELS = [
    {"location": VILLAGE, "lot": "산7-1", "category": "임야", "registered_area_m2": 24200, "area_m2": 12000},
    {"location": VILLAGE, "lot": "15", "category": "공장용지", "registered_area_m2": 1600, "area_m2": 1600},
    {"location": VILLAGE, "lot": "16-2", "category": "하천", "registered_area_m2": 800, "area_m2": 400},
]
TOTAL = ["합  계", "", "", "", 26600, 14000, ""]
TITLE = ["편 입 토 지 조 서"]


def with_column(index, *cells, header=None):
    cells = (header or HEADER[index], *cells)
    return [[*row[:index], cell, *row[index + 1 :]] for row, cell in zip(PLAIN, cells, strict=True)]


def each_cell(change):
    return [[change(str(cell)) for cell in row] for row in PLAIN]


TWO_ROWS = [
    ["번호", "소재지", "지번", "지목", "면 적(㎡)", "", "소유자", ""],
    ["", "", "", "", "공부", "편입", "소재지", "성명"],
    *([*row[:6], "서울 어딘가", row[6]] for row in ROWS),
]
LAYOUTS = {
    "plain": PLAIN,
    "titles": [TITLE, ["사업명: 시험", "", "", "", "", "(단위: ㎡)"], [], *PLAIN, [], ["※ 면적은 구적 면적임"]],
    "title touching the header": [TITLE, *TWO_ROWS],
    "offset": [[], [], *(["", *row] for row in PLAIN)],
    "two header rows": TWO_ROWS,
    "split header words": [["", "소재지", "지번", "지목", "공부", "편입"], ["", "", "", "", "면적", "면적", ""], *ROWS],
    "total on top": [HEADER, TOTAL, *ROWS],
    "subtotals": [*PLAIN[:3], ["", "소계", "", "", 25800, 13600], ROWS[2], ["", "소계", "", "", 800, 400], TOTAL],
    "pages": [TITLE, *PLAIN[:2], ["- 1 -"], TITLE, HEADER, *ROWS[1:], TOTAL, ["", "이하 여백"]],
    "pages of two header rows": [*TWO_ROWS[:3], *TWO_ROWS[:2], *TWO_ROWS[3:]],
    "centred title on the first page": [["", "", *TITLE], *PLAIN[:2], HEADER, *ROWS[1:]],
    "whole or part": with_column(0, "일부", "전체", "일부", header="편입구분"),
    "ditto": with_column(1, VILLAGE, "〃", '"'),
    "location once": with_column(1, VILLAGE, "", ""),
    "village as a heading": [HEADER, ["", VILLAGE], *with_column(1, "", "", "")[1:]],
    "location in parts": [["읍면", "리", *HEADER[2:]], *(["가나면", "다라리", *row[2:]] for row in ROWS)],
    "lot in parts": [
        [*row[:2], *lot, *row[3:]]
        for row, lot in zip(PLAIN, [["산", "본번", "부번"], ["산", 7, 1], ["", 15, 0], ["", "0016", 2]], strict=True)
    ],
    "short categories": with_column(3, "임", "장", "천"),
    "coded categories": with_column(3, "05", 9, "17"),
    "fused": [row[:3] + row[4:] for row in with_column(2, "산 7-1임", "15 장", "16-2(천)")],
    "separators": with_column(5, "12,000.0", " 1,600 ", "400㎡"),
    "pyeong": with_column(5, 3630, 484, 121, header="편입면적(평)"),
    "hectares": with_column(5, "1.2ha", "0.16 ha", "0.04㏊"),
    "plain 면적 beside 편입면적": with_column(4, 24200, 1600, 800, header="면적"),
    "plain 면적 beside 공부면적": with_column(5, 12000, 1600, 400, header="면적"),
    "reversed": [row[::-1] for row in PLAIN],
    "spaced header": [[" ".join(cell) for cell in HEADER], *ROWS],
    "line breaks": [[cell.replace("면적", "\n면적\n") for cell in HEADER], *ROWS],
    "decomposed": each_cell(lambda cell: unicodedata.normalize("NFD", cell)),
    "invisible": each_cell(lambda cell: f"\u00a0{cell}\u200b "),
}
FORMATS = {
    "csv": as_csv,
    "utf-16 tsv": lambda rows: as_csv(rows, "utf-16", "\t"),
    "pasted": lambda rows: as_csv(rows, delimiter="\t").decode(),
    "xlsx": lambda rows: as_xlsx({"표지": [[], ["", "시험 사업"], ["위치", VILLAGE], ["면적", 14000]], "조서": rows}),
    "xls": as_xls,
}


def parcels_of(source, **options):
    return read_parcels(source, TableOptions(**options)).as_json("en")["parcels"]


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_schedule_in_every_layout_and_format(layout, save):
    assert read_parcels(FORMATS[save](LAYOUTS[layout])).as_json("en") == {"parcels": PARCELS, "findings": []}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp949", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(("delimiter", "newline"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_encodings_delimiters_and_line_ends(encoding, delimiter, newline):
    assert parcels_of(as_csv(PLAIN, encoding, delimiter, newline)) == PARCELS


def test_included_area_in_parts_with_merged_cells():
    rows = [
        TITLE,
        ["", "", "", "", "", "", "", "(단위 : ㎡)"],
        ["구분", "지번", "지목", "지적면적", "편입면적", "", "", "비고"],
        ["", "", "", "", "사업부지", "도로개설", "소계", ""],
        ["가군 나면 다리", "산3", "임", 9000, 8000, "-", 8000, "산지전용"],
        ["", 41, "도", "1,500", "-", 30, 30, "-"],
        ["합   계", "", "", 10500, 8000, 30, 8030, ""],
    ]
    merges = ["A1:H1", "A3:A4", "B3:B4", "C3:C4", "D3:D4", "E3:G3", "H3:H4", "A5:A6", "A7:C7"]
    for source in (as_xlsx(rows, merges), as_csv(rows, "cp949")):
        schedule = read_parcels(source)
        assert schedule.findings == []
        assert [(p.location, p.lot, p.category, p.area_m2, p.label) for p in schedule.parcels] == [
            ("가군 나면 다리", "산3", "임야", 8000, "산지전용"),
            ("가군 나면 다리", "41", "도로", 30, None),
        ]


def test_fused_lots_keep_their_pnu_and_a_stale_total_is_named():
    text = 'PNU,JIBUN,면적\n4833025321100880000,88대,"500"\n4833025321200090002,산9-2 임,"2,000㎡"\n계,,"3,100"\n'
    schedule = read_parcels(text.encode("utf-8-sig"))
    assert schedule.as_json("en")["parcels"] == [
        {"lot": "88", "category": "대", "area_m2": 500, "pnu": "4833025321100880000"},
        {"lot": "산9-2", "category": "임야", "area_m2": 2000, "pnu": "4833025321200090002"},
    ]
    (finding,) = schedule.findings
    assert finding.severity == "warning"
    assert "total says 3,100, but its rows add to 2,500" in finding.message.en


def test_every_bad_row_is_named_at_once():
    rows = [
        "1,답,500,29.28.2",
        "2,밭,300,300",
        "3,전,40,400",
        "4,논두렁,9,9",
        "5,,9,9",
        "6,답,9,",
        "7,답,9,-1",
        "8,답,9,-",
    ]
    schedule = read_parcels("\n".join(["지번,지목,지적면적,편입면적", *rows]))
    assert found(schedule) == [
        ("not_a_number", "D2"),
        ("exceeds_registered", "D4"),
        ("unknown_category", "B5"),
        ("missing", "B6"),
        ("missing", "D7"),
        ("negative", "D8"),
        ("nothing_included", "9:9"),
    ]
    assert [(p.lot, p.category) for p in schedule.parcels] == [("2", "전")]
    with pytest.raises(BadInput):
        schedule.passed()


@pytest.mark.parametrize(
    ("written", "category"),
    [
        *zip("장차천원공주유", ["공장용지", "주차장", "하천", "유원지", "공원", "주유소용지", "유지"], strict=True),
        *[
            ("임 야", "임야"),
            ("임(임야)", "임야"),
            ("08-대", "대"),
            ("畓", "답"),
            ("학교", "학교용지"),
            ("Road", "도로"),
        ],
        *[("전(대)", None), ("전, 답", None), ("05 대", None), ("1-1", None), ("29", None), ("녹지", None)],
    ],
)
def test_spellings_of_categories(written, category):
    assert category_of(written) == category


@pytest.mark.parametrize("lot", [date(2026, 3, 4), "03월 04일", "Mar-04", "4-Mar", "Jan-52", "2026-03-04", 46085])
def test_a_lot_that_excel_made_a_date(lot):
    schedule = read_parcels(as_xlsx([["지번", "지목", "면적"], [lot, "전", 10]]))
    assert found(schedule) == [("lot_is_date", "조서!A2")]
    assert [(p.lot, p.area_m2) for p in schedule.parcels] == [(None, 10)]


@pytest.mark.parametrize(
    ("pnu", "code"),
    [(4833025321100880002, "bad_pnu"), ("4.83303E+18", "bad_pnu"), ("4833025321100880000", "pnu_mismatch")],
)
def test_a_pnu_that_lost_digits(pnu, code):
    assert found(read_parcels(as_xlsx([["PNU", "지번", "면적"], [pnu, "88-2대", 10]]))) == [(code, "조서!A2")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("지목,공부면적\n전,10", ("whole_lots", "")),
        ("지목,공부면적,점용면적\n전,10,4", ("ambiguous_column", "options.columns.area_m2")),
        ("지목,면적,전용면적\n전,10,4", ("ambiguous_column", "options.columns.area_m2")),
        ("지목,면적,편입면적,\n,,당초,변경\n전,10,4,5", ("ambiguous_column", "options.columns.area_m2")),
        ("지번,지목,,면적\n,공부,현황,\n1전,전,대,4", ("ambiguous_column", "options.columns.category")),
        ("지목,공부면적,지적면적\n전,10,10", ("ambiguous_column", "options.columns.registered_area_m2")),
        ("지목,미편입면적\n전,10", ("missing_column", "options.columns.area_m2")),
        ("지번,종류,면적\n1,전,10", ("missing_column", "options.columns.category")),
        ("구분,지목,면적\n사업 전,전,10\n사업 후,대,10", ("two_stages", "A3")),
        ("지번,지목,면적\n1,전,10\n1,전,10", ("repeated_lot", "A3")),
        ("지번,지목,면적\n1답,전,10", ("category_conflict", "B2")),
        ("지번,지목,면적\n1,전,10\n2,,", ("missing", "B3")),
        ("지목,면적,골프장·스키장\n체,10,글쎄", ("unknown_value", "C2")),
    ],
)
def test_what_could_be_misread_is_named(text, expected):
    assert found(read_parcels(text))[0] == expected


def test_owners_never_reach_the_result():
    rows = [*TWO_ROWS, [4, VILLAGE, "17", "없음", 1, 1, "서울 어딘가", "홍길동"], ["홍길동"]]
    result = str(read_parcels(as_csv(rows)).as_json("ko"))
    assert "없음" in result
    assert not any(word in result for word in ("홍길동", "김철수", "서울"))


def test_the_limit_on_rows():
    with pytest.raises(BadInput, match="50,000 rows"):
        read_parcels("지목,면적\n" + "전,1\n" * 200_000)


@pytest.mark.parametrize("language", ["ko", "en"])
def test_the_template_is_read_back(language):
    assert found(read_parcels(parcel_template(language))) == [("no_rows", "")]
    row = [VILLAGE, "3-4", "체육용지", 90, 80, "잡", "예", "낙본 k", "4833025321100030004", "=사면"]
    assert read_parcels(filled_in(parcel_template(language), [row])).as_json("en") == {
        "parcels": [
            {
                **{"location": VILLAGE, "lot": "3-4", "category": "체육용지", "registered_area_m2": 90, "area_m2": 80},
                **{"assessed_as": "잡종지", "golf_or_ski": True, "basin": "낙본K", "pnu": row[8], "label": "=사면"},
            }
        ],
        "findings": [],
    }


def run(*words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true")
    return command.run(parser.parse_args(map(str, words)), "en")


def test_the_command_takes_answers(tmp_path):
    file = tmp_path / "조서.csv"
    file.write_bytes(as_csv(with_column(5, 3630, 484, 121, header="쓰는 면적")))
    assert errors_in(run(file).findings)
    answers = ("--columns", "area_m2=F", "--units", "area_m2=평")
    assert run(file, *answers, "--json").data == {"parcels": PARCELS, "findings": []}
    assert as_text(run(file, *answers).blocks, "en").splitlines()[-1].split() == ["Total", "3", "14,000.0"]
    with pytest.raises(BadInput, match=r"options\.header_row"):
        run(file, "--header-row", 0)


WORDS = [word for column in PARCEL_COLUMNS for word in (column.label.ko, *column.fallbacks[:1])]
CELLS = st.one_of(
    st.sampled_from([*WORDS, "", "", "합계", "소계", "〃", "-", "전", "252대", "1,5", "1e12ha", "#REF!", "(평)", '"']),
    st.text(max_size=6),
    st.integers(-5, 500),
    st.floats(),
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.booleans(), st.lists(st.lists(CELLS, max_size=7), max_size=8), st.sampled_from(",\t;"))
def test_any_cells_give_parcels_or_an_error(headed, rows, delimiter):
    text = "\n".join(delimiter.join(map(str, row)) for row in ([HEADER] if headed else []) + rows)
    try:
        schedule = read_parcels(text)
    except BadInput as refusal:
        assert errors_in(refusal.findings)
    else:
        assert schedule.parcels or errors_in(schedule.findings)
        assert all(parcel.area_m2 > 0 for parcel in schedule.parcels)


@pytest.mark.parametrize(
    ("written", "offered"),
    [
        ("임아", "임야"),
        ("공쟝용지", "공장용지"),
        ("주차쟝", "주차장"),
        ("녹지", ""),
        ("상업용지", ""),
        ("주택용지", ""),
    ],
)
def test_a_shared_ending_does_not_make_a_category_the_nearest(written, offered):
    (finding,) = read_parcels(f"지목,면적\n{written},100").findings
    assert finding.message.en.partition("The nearest is")[2].strip(" ‘’.") == offered
