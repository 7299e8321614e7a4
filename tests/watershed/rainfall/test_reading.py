import io
import zipfile
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.calc.findings import BadInput, errors_in
from core.layout.figures import as_blocks
from core.tables import files
from core.tables.cells import BadCell, read_moment
from core.tables.writer import Sheet, SheetColumn, write_workbook
from loads.calc.shipped import shipped_rulebook
from tests.core.tables.sheets import as_xlsx, rewritten
from tests.watershed.rainfall.records import RAIN, RATIOS, TOTAL_MM, daily, days_of, hourly, reading, record, said
from watershed.rainfall.calc import limits, sheets
from watershed.rainfall.calc.flows import summarise_flow
from watershed.rainfall.calc.rain import summarise_rain
from watershed.rainfall.calc.times import UNREAD, read_times
from watershed.rainfall.layout.records import flow_parts, rain_parts

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=250)


def summary(*sources, **options):
    return summarise_rain(record(*sources, **options), shipped_rulebook("2022").sections["credit"])


def zipped(**files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.csv", text)
    return file.getvalue()


def workbook():
    rows = [[day, float(RAIN[key]) if (key := (day.month, day.day)) in RAIN else None] for day in days_of(2021)]
    columns = [SheetColumn("날짜", number_format="yyyy-mm-dd"), SheetColumn("강수량(mm)", number_format="0.0")]
    return write_workbook([Sheet("자료", columns, rows, ["일별 강수량", "지점 : 가상"])])


TITLES = "강수분석,,\n[검색조건],,\n지역/지점 : 가상,,\n기간 : 20210101~20211231,,\n,,\n날짜,지점,강수량(mm)"
HEADER, *ROWS = daily().splitlines()
LAYOUTS = {
    "cp949": lambda: daily().encode("cp949"),
    "utf-16 and tabs": lambda: daily().replace(",", "\t").encode("utf-16"),
    "title rows": lambda: daily(header=TITLES, row="{day.year}.{day.month}.{day.day},999,{value}"),
    "a tab in the first cell": lambda: (
        daily(header='"\t지점번호",지점명,일시,강수량(mm),1시간최다강수량(mm)', row='"\t999",가상,{day},{value},7')
        + '"\t",,,,\n'
    ),
    "the open API": lambda: daily(header="stnId,stnNm,tm,hr1MaxRn,sumRnDur,sumRn", row="999,가상,{day},7,8,{value}"),
    "a flag beside": lambda: daily(header="지점명,일시,강수량(mm),강수량 QC플래그", row="가상,{day:%Y%m%d},{value},9"),
    "days that end at 24": lambda: daily(row="999,가상,{day:%Y%m%d}24,{value}"),
    "Korean dates": lambda: daily(row="999,가상,{day.year}년 {day.month}월 {day.day}일,{value}"),
    "newest first": lambda: "\n".join([HEADER, *reversed(ROWS)]),
    "header repeated, and a total": lambda: "\n".join([HEADER, *ROWS[:99], HEADER, *ROWS[99:], ",,합계,110.3"]),
    "a row of units": lambda: "\n".join([HEADER, "-,-,,mm", *ROWS]),
    "zip": lambda: zipped(a="\n".join([HEADER, *ROWS[:99]]), b="\n".join([HEADER, *ROWS[99:]])),
    "xlsx": workbook,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_year(layout):
    found = summary(LAYOUTS[layout]())
    (year,) = found.years
    assert (found.station, found.step, year.year, year.complete, year.total_mm) == ("가상", "day", 2021, True, TOTAL_MM)
    assert year.discharge_ratio == pytest.approx(RATIOS)


@pytest.mark.parametrize(
    "text",
    [
        "일시,강수량\n2020-12-31 23:00,1\n2021-01-01 00:00,2\n2021-01-01 01:00,4",
        "ymdh,rf\n2020123123,1\n2020123124,2\n2021010101,4",
        "날짜,시간,강우량\n2020-12-31,23시,1\n2020-12-31,24시,2\n2021-01-01,1시,4",
    ],
)
def test_an_hour_belongs_to_the_day_in_which_it_ends(text):
    found = summary(text)
    assert (found.step, [(y.year, y.total_mm, y.recorded) for y in found.years]) == (
        "hour",
        [(2020, 3, 2), (2021, 4, 1)],
    )


def test_several_stations_are_listed_and_chosen_by_name_or_number():
    text = daily() + daily(rain={(5, 5): "?"}, header="", row="998,다른곳,{day},{value}")
    assert "가상 (999), 다른곳 (998)" in said(reading(text))["several_stations"]
    assert "no_such_station" in said(reading(text, station="없음"))
    assert [summary(text, station=name).years[0].total_mm for name in ("가상", "999")] == [TOTAL_MM, TOTAL_MM]
    assert "not_a_number" in said(reading(text, station="다른곳"))


def test_files_of_different_stations_are_never_joined_unasked():
    assert "several_stations" in said(reading(daily(), daily(2022, row="998,다른곳,{day},{value}")))
    assert len(summary(daily(), daily(2022, header="지점,일시,강수량", row="999,{day},{value}")).years) == 2
    assert "station_assumed" in said(reading(daily(), daily(2022, header="일시,강수량", row="{day},{value}")))


def test_a_dams_file_asks_which_column_is_the_rain():
    text = daily(header="시간,저수위,강우량전일,금년누계강우량,강우량금일", row="{day},150,{value},5,1")
    (question,) = reading(text).questions
    assert (question.option, list(question.choices)) == ("columns.rain", ["C", "D", "E"])
    assert "day_before" in said(reading(text, columns={"rain": "강우량전일"}))
    assert summary(text, columns={"rain": "C"}, dated="day_before").last == "2021-12-30"


def test_an_absent_row_is_missing_and_never_dry_unless_asked():
    text = daily().replace("999,가상,2021-02-03,\n999,가상,2021-02-04,\n", "")
    found = summary(text)
    assert (found.years[0].complete, found.years[0].discharge_ratio, found.mean_total_mm) == (False, None, None)
    assert "2021-02-03 ~ 2021-02-04" in said(found)["gaps"] and "363/365" in said(found)["incomplete_year"]
    assert not summary(text, dry_gaps=1).years[0].complete
    assert summary(text, dry_gaps=2).years[0].discharge_ratio == pytest.approx(RATIOS)
    assert "2021 (2)" in said(reading(text, dry_gaps=2))["gaps_taken_as_dry"]


def test_a_download_that_stops_at_23_is_told_what_it_lacks():
    assert "2022-01-01 00:00" in said(summary(hourly({}).rsplit("\n", 2)[0]))["last_hour_missing"]


@pytest.mark.parametrize(
    ("value", "code"),
    [("-9", "negative_value"), ("9999", "implausible_value"), ("-", "marked_missing"), ("결측", "marked_missing")],
)
def test_an_unusable_value_is_named_and_missing(value, code):
    text = daily(rain={**RAIN, (1, 2): value})
    (finding,) = reading(text).findings
    assert (finding.code, finding.severity, finding.path) == (code, "warning", "1.csv:D3")
    (year,) = summary(text).years
    assert (year.recorded, year.total_mm) == (364, TOTAL_MM)


def test_an_empty_flow_is_missing():
    assert np.isnan(record("일자,유량\n2021-01-01,3\n2021-01-02,\n", quantity="flow").values[:2]).tolist() == [
        False,
        True,
    ]


def test_repeats_and_overlaps_count_once():
    again = f"{HEADER}\n999,가상,2021-07-01,60\n"
    for sources, code in (((daily() + again,), "repeated_time"), ((daily(), again), "overlapping_files")):
        assert "2021-07-01" in said(reading(*sources))[code]
        assert summary(*sources).years[0].total_mm == TOTAL_MM


def test_different_values_for_one_day_are_a_question():
    sources = daily(), f"{HEADER}\n999,가상,2021-07-01,50\n"
    assert "1.csv row 183: 60; 2.csv row 2: 50" in said(reading(*sources))["conflicting_values"]
    assert reading(*sources).record is None
    years = [summary(*sources, conflicts=answer).years[0] for answer in ("first", "last", "missing")]
    assert [(year.total_mm, year.complete) for year in years] == [(110.3, True), (100.3, True), (50.3, False)]


@pytest.mark.parametrize(
    ("row", "code", "path"),
    [
        ("999,가상,2021-02-29,1", "bad_date", "1.csv:C367"),
        ("999,가상,01/02/2021,1", "bad_date", "1.csv:C367"),
        ("999,가상,,1", "missing", "1.csv:C367"),
        ("999,가상,2022-01-01,많음", "not_a_number", "1.csv:D367"),
        ("999,가상,2022-01-01,1,5", "split_row", "1.csv:367:367"),
        ('999,가상,2022-01-01,"1,5"', "ambiguous_decimal", "options.decimal"),
        ("지점,지점명,일시,기온", "second_table", "1.csv:367:367"),
        ("999,가상,2022-01-01 00:10,1", "not_hourly", "1.csv:C367"),
    ],
)
def test_a_fault_names_its_place(row, code, path):
    assert [(f.code, f.path) for f in errors_in(reading(daily() + row).findings)] == [(code, path)]


def test_units_and_decimal_commas():
    assert record("일시,강수량(0.1mm)\n20210101,125").values[0] == 12.5
    assert record("일시;강수량\n20210101;12,5", decimal="comma").values[0] == 12.5
    assert record("일시,유량(㎥/일)\n20210101,43200", quantity="flow").values[0] == 0.5
    assert "ambiguous_unit" in said(reading("일시,강수량(inch)\n20210101,1"))


def test_daily_and_hourly_files_do_not_mix():
    assert "mixed_steps" in said(reading(daily(), f"{HEADER}\n999,가상,2022010101,1\n999,가상,2022010102,1"))


def test_more_than_100_hourly_years_are_refused_before_the_other_files_are_opened():
    def hours(day):
        return f"일시,강수량\n{day} 01:00,1\n{day} 02:00,1\n"

    assert len(summary(hours("1925-01-01"), hours("2024-12-31")).years) == 100
    with pytest.raises(BadInput, match="limit of 100 years"):
        reading(hours("1924-01-01"), b"%PDF, which would be refused for itself", hours("2024-12-31"))
    with pytest.raises(BadInput, match="limit of 100 years"):
        reading(hours("1924-01-01") + hours("2024-12-31"))
    with pytest.raises(BadInput, match="limit of 100 years"):
        reading(hourly({}) + "999,가상,2122-01-01 01:00,3,\n")


@pytest.mark.parametrize("layout", ["cp949", "utf-16 and tabs", "a tab in the first cell", "title rows", "zip", "xlsx"])
def test_a_file_with_too_many_rows_is_refused_before_its_cells_are_parsed(layout, monkeypatch):
    source = LAYOUTS[layout]()
    monkeypatch.setattr(limits, "MOST_ROWS", 375)  # a year of days, and its titles
    assert summary(source).years[0].total_mm == TOTAL_MM
    monkeypatch.setattr(limits, "MOST_ROWS", 90)
    monkeypatch.delattr(sheets, "open_long")
    with pytest.raises(BadInput, match="more than 90 rows, over the limit of 100 years"):
        reading(source)


def test_a_long_workbook_over_100_years_is_refused_by_its_ends(monkeypatch):
    def sparse(last_year):
        hours = [datetime(year, 6, day, day) for year in range(1925, last_year + 1) for day in range(1, 9)]
        book = as_xlsx([["일시", "강수량(mm)"], *([f"{hour:%Y-%m-%d %H:%M}", 1] for hour in hours)])
        empty = "".join(f'<row r="{row}"><c r="A{row}" s="0"/></row>' for row in range(900, 1500))
        return rewritten(book, b"</sheetData>", f"{empty}</sheetData>".encode())

    monkeypatch.setattr(files, "_QUICKLY_READ_ROWS", 300)
    assert np.nansum(record(sparse(2024)).values) == 800
    monkeypatch.delattr(sheets, "open_long")
    with pytest.raises(BadInput, match="from 1925-06-01 to 2026-06-08, over the limit of 100 years"):
        reading(sparse(2026))


def test_the_most_rows_take_100_hourly_years_and_not_101():
    assert 100 * 366 * 24 < limits.MOST_ROWS < 101 * 365 * 24


def test_formatted_rows_below_a_table_do_not_count(monkeypatch):
    empty = "".join(f'<row r="{row}"><c r="A{row}" s="0"/></row>' for row in range(400, 900))
    monkeypatch.setattr(limits, "MOST_ROWS", 375)
    source = rewritten(workbook(), b"</sheetData>", f"{empty}</sheetData>".encode())
    assert summary(source).years[0].total_mm == TOTAL_MM


_FORMS = [
    "{}-{:02}-{:02}",
    "{}.{}.{}",
    "{}{:02}{:02}",
    "{}{:02}{:02}{:02}",
    "{}-{:02}-{:02} {:02}:{:02}",
    "{}/{}/{} {}",
]
_PARTS = st.tuples(*(st.integers(*span) for span in ((1899, 2201), (0, 13), (0, 32), (0, 25), (0, 60))))
DATES = st.builds(lambda form, parts: form.format(*parts), st.sampled_from(_FORMS), _PARTS)


@SEEDED
@given(st.lists(DATES, max_size=8))
def test_the_fast_dates_are_those_of_the_table_reader(cells):
    for cell, day, second in zip(cells, *(part.tolist() for part in read_times(cells)), strict=True):
        try:
            expected = read_moment(cell)
        except BadCell:
            assert second == UNREAD
        else:
            moment = datetime(1970, 1, 1) + timedelta(day, second)
            assert moment == (expected if type(expected) is not date else datetime(*expected.timetuple()[:3]))


def survives(source, quantity, **options):
    """Gives findings, or a record that can be laid out."""
    try:
        result = reading(source, quantity=quantity, **options)
    except BadInput as refusal:
        return bool(errors_in(refusal.findings))
    if (found := result.record) is None:
        return bool(errors_in(result.findings))
    assert np.nanmin(found.values) >= 0 and np.isfinite(np.nanmax(found.values))
    if quantity == "flow":
        return bool(as_blocks(flow_parts(found, summarise_flow(found))))
    return bool(as_blocks(rain_parts(summarise_rain(found, shipped_rulebook("2022").sections["credit"]))))


_ODD = ["", "0", "3.5", "-1", "1e9", "1e999", "nan", "inf", '"', "-", "1,5", "합계", "일시", "２", "٣", "{x}", "\0"]
_CELLS = st.one_of(st.sampled_from(_ODD), DATES, st.text(max_size=4))
_NEAR = st.sampled_from(["2021-01-01", "2021-01-02", "2021010124", "2021-01-02 01:00", "1900010100", "2200123124"])
_ROWS = st.one_of(
    st.tuples(_NEAR, st.sampled_from(_ODD[:5])), st.tuples(_NEAR, _CELLS, _CELLS), st.lists(_CELLS, max_size=5)
)
_HEADERS = st.sampled_from(["일시,{}", "일시,{},지점", "날짜,{},시간", "일시,{0},{0}", "", "지점 : ,\n일시,{}"])
_OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "conflicts": st.sampled_from(["missing", "first", "last"]),
        "header_row": st.integers(1, 9),
        "header_rows": st.integers(0, 3),
        "last_row": st.integers(1, 9),
        "dated": st.just("day_before"),
        "dry_gaps": st.just(240),
        "station": st.sampled_from(["0", "("]),
        "columns": st.dictionaries(st.sampled_from(["date", "rain", "hour"]), st.sampled_from(["A", "B", "B+C", ""])),
    },
)


@settings(SEEDED, max_examples=400)
@given(_HEADERS, st.lists(_ROWS, max_size=6), st.sampled_from(["rain", "flow"]), st.one_of(st.just({}), _OPTIONS))
def test_no_table_crashes_the_reader(header, rows, quantity, options):
    text = "\n".join([header.format(quantity), *map(",".join, rows)])
    assert survives(text.encode(errors="replace"), quantity, **options)


_SAMPLES = [daily().encode()[:400], hourly({"01-01 02": "1"}).encode("cp949")[:400], zipped(a=daily()[:99])]


@SEEDED
@given(st.sampled_from(_SAMPLES), st.lists(st.tuples(st.integers(0, 400), st.binary(max_size=3)), max_size=4))
def test_no_damage_crashes_the_reader(data, damage):
    for at, other in damage:
        data = data[:at] + other + data[at + 1 :]
    assert survives(data, "rain")


@settings(SEEDED, max_examples=120)
@given(
    st.lists(st.tuples(st.integers(70, 119), st.integers(0, 3), _CELLS), max_size=3), st.sampled_from(["\n", "\r\n"])
)
def test_the_fast_way_through_long_text_changes_nothing(changes, ending):
    rows = [line.split(",") for line in [HEADER, *ROWS[:119]]]
    for row, column, cell in changes:
        rows[row][column] = cell

    def outcome(**options):
        try:
            result = reading(ending.join(map(",".join, rows)).encode("cp949", "replace"), **options)
        except BadInput as refusal:
            return refusal.findings
        return result.findings, result.record and result.record.values.tobytes()

    assert outcome() == outcome(last_row=999)  # which sends it through the table reader whole
