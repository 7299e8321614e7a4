"""Reading and analysing hourly rain, in the weather service's layout of 17 columns. The rain is made up."""

import io
import sys
import zipfile
from collections.abc import Iterator

import numpy as np

from benchmarks._measuring import Measure, median_s
from core.calc.findings import BadInput
from core.tables.writer import Sheet, SheetColumn, write_workbook
from loads.calc.shipped import DEFAULT_RULEBOOK, shipped_rulebook
from watershed.rainfall.calc.rain import summarise_rain
from watershed.rainfall.calc.reading import RecordFile, read_record
from watershed.rainfall.calc.tank import HarvestingTank, balance_tank

_WIDE = (
    "지점,지점명,일시,기온(°C),강수량(mm),풍속(m/s),풍향(16방위),습도(%),증기압(hPa),이슬점온도(°C),현지기압(hPa),"
    "일조(hr),일사(MJ/m2),적설(cm),전운량(10분위),운형(운형약어),지면온도(°C)\r\n",
    "999,가상,{},-8.5,{},3.4,270,57,1.8,-15.5,1010.2,,,,6,Sc,-3.4\r\n",
)
_QUOTED = ('"지점","일시","강수량(mm)"\r\n', '"999","{}","{}"\r\n')
_NARROW = ("지점,일시,강수량(mm)\r\n", "999,{},{}\r\n")


def _year(year: int, line: str) -> bytes:
    start, end = (np.datetime64(f"{y}-01-01T01:00") for y in (year, year + 1))
    times, random = np.arange(start, end, np.timedelta64(1, "h")), np.random.default_rng(year)
    rain_mm = (random.exponential(2, len(times)) * (random.random(len(times)) < 0.07)).round(1).tolist()
    rows = zip(np.datetime_as_string(times).tolist(), rain_mm, strict=True)
    return "".join(line.format(time.replace("T", " "), mm or "") for time, mm in rows).encode("cp949")


def _files(years: int, layout: tuple[str, str], *, joined: bool) -> list[RecordFile]:
    header, bodies = layout[0].encode("cp949"), {year: _year(year, layout[1]) for year in range(2025 - years, 2025)}
    if joined:
        return [RecordFile("all.csv", header + b"".join(bodies.values()))]
    return [RecordFile(f"{year}.csv", header + body) for year, body in bodies.items()]


def _workbook(years: int) -> list[RecordFile]:
    """The narrow layout, with dates as Excel keeps them. Its XML is written here, since a library takes a minute."""
    row = '<row r="{0}"><c r="A{0}"><v>999</v></c><c r="B{0}"><v>{1:.10f}</v></c><c r="C{0}"><v>0</v></c></row>'
    header = [SheetColumn(name) for name in _NARROW[0].strip().split(",")]
    rows = "".join(row.format(hour + 2, 8767 + hour / 24) for hour in range(round(years * 365.25 * 24)))
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(write_workbook([Sheet("자료", header)]))) as blank,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as filled,
    ):
        for name in blank.namelist():
            filled.writestr(name, blank.read(name).replace(b"</sheetData>", f"{rows}</sheetData>".encode()))
    return [RecordFile("all.xlsx", file.getvalue())]


def _analyse(files: list[RecordFile], years: int) -> None:
    record = read_record(files, "rain").passed()
    summary = summarise_rain(record, shipped_rulebook(DEFAULT_RULEBOOK).sections["credit"])
    assert sum(year.complete for year in summary.years) == years and summary.capture


def _refuse(files: list[RecordFile]) -> None:
    try:
        read_record(files, "rain")
    except BadInput as refusal:
        assert "100 years" in refusal.findings[0].message.en
    else:
        raise AssertionError("101 years were taken")


def _peak(name: str, most_mb: float) -> Iterator[Measure]:
    """Of the whole process so far, the made-up files included."""
    if sys.platform != "win32":
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        yield Measure(name, peak / (2**20 if sys.platform == "darwin" else 2**10), "MB", most_mb)


def measure() -> Iterator[Measure]:
    files = _files(30, _WIDE, joined=False)
    yield Measure(
        "Rain: read and analyse 30 hourly years, a file a year", median_s(lambda: _analyse(files, 30), 3), "s", 2
    )
    record, tank = read_record(files, "rain").passed(), HarvestingTank(area_m2=1000, volume_m3=50, demand_m3d=3)
    yield Measure(
        "Rain: balance a tank, in 9 sizes, over 30 years", median_s(lambda: balance_tank(record, tank), 3), "s"
    )
    files = _files(30, _WIDE, joined=True)
    yield Measure("Rain: read and analyse 30 hourly years, one file", median_s(lambda: _analyse(files, 30), 3), "s", 2)
    yield from _peak("Rain: peak memory for 30 hourly years", 500)
    files = _files(101, _WIDE, joined=False)
    yield Measure("Rain: refuse 101 hourly years, a file a year", median_s(lambda: _refuse(files), 3), "s", 2)
    files = _files(101, _NARROW, joined=True)
    yield Measure("Rain: refuse 101 hourly years, one file", median_s(lambda: _refuse(files), 3), "s", 2)
    files = _files(101, _QUOTED, joined=True)
    yield Measure("Rain: refuse 101 hourly years, quoted cells", median_s(lambda: _refuse(files), 3), "s", 2)
    files = _workbook(101)
    yield Measure("Rain: refuse 101 hourly years, one workbook", median_s(lambda: _refuse(files), 3), "s", 2)
    yield from _peak("Rain: peak memory in refusing them", 1000)
