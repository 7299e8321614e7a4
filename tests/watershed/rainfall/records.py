"""Small made-up files in the layouts that users download."""

from datetime import date, datetime, timedelta

from watershed.rainfall.calc.columns import RecordOptions
from watershed.rainfall.calc.reading import RecordFile, read_record

# 100 mm count: 10 in January and 90 in July. March's 9.9 do not.
RAIN = {(1, 10): "10", (3, 1): "9.9", (7, 1): "60", (7, 2): "30", (12, 31): ".4"}
TOTAL_MM = 110.3
# 0.1 + 0.9 × 365 / 31 × 0.1, and × 0.9
RATIOS = [1.159677, *[0.1] * 5, 9.637097, *[0.1] * 5]


def days_of(year):
    return [day for n in range(366) if (day := date(year, 1, 1) + timedelta(n)).year == year]


def daily(year=2021, rain=RAIN, header="지점,지점명,일시,일강수량(mm)", row="999,가상,{day},{value}"):
    rows = [row.format(day=day, value=rain.get((day.month, day.day), "")) for day in days_of(year)]
    return "\n".join([header, *rows]) + "\n"


def hourly(rain, year=2021):
    """From 01:00 on New Year's Day to the midnight that ends the year. `rain` is by `MM-DD HH`."""
    times = [datetime(year, 1, 1) + timedelta(hours=n + 1) for n in range(24 * len(days_of(year)))]
    rows = [f"999,가상,{time:%Y-%m-%d %H:%M},3.5,{rain.get(f'{time:%m-%d %H}', '')}" for time in times]
    return "\n".join(["지점,지점명,일시,기온(°C),강수량(mm)", *rows]) + "\n"


def flows(by_day, year=2021):
    return "일자,유량(㎥/s)\n" + "".join(f"{day:%Y%m%d},{by_day(day)}\n" for day in days_of(year))


def reading(*sources, quantity="rain", **options):
    files = [RecordFile(f"{n}.csv", s.encode() if isinstance(s, str) else s) for n, s in enumerate(sources, 1)]
    return read_record(files, quantity, RecordOptions(**options))


def record(*sources, **options):
    return reading(*sources, **options).passed()


def said(result):
    return {finding.code: finding.message.en for finding in result.findings}
