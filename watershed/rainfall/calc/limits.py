"""The limit on a record's length, told as early as it can be."""

from collections.abc import Iterable

from core.calc.findings import BadInput, error
from core.calc.text import Text
from core.tables.archive import SafeZip, is_zip
from core.tables.xlsx_ends import LEAST_ROW_BYTES
from watershed.rainfall.calc.series import Whole, day_of
from watershed.rainfall.calc.times import UNREAD, step_of

MOST_HOURLY_YEARS = 100
MOST_ROWS = 880_000
"""Of one file: the 876,600 hours of 100 years, and room for titles and repeated headers."""

_TOO_LONG = Text(
    "The hourly record reaches from {first} to {last}, over the limit of {most} years. Read a part of it, "
    "or mend the date that is out of line.",
    "시간 자료의 기간({first} ~ {last})이 한도인 {most}년을 넘습니다. 기간을 줄이거나 잘못된 날짜를 고치세요.",
)
_TOO_MANY_ROWS = Text(
    "The file has more than {rows:,} rows, over the limit of {most} years of hourly values. Keep fewer years or "
    "stations in it.",
    "파일이 {rows:,}행을 넘어 한도(시간 자료 {most}년 분량)를 초과합니다. 기간이나 지점 수를 줄이세요.",
)


def _workbook_rows(archive: SafeZip) -> int:
    """Of its longest sheet, if that could be too long. Empty rows below a table may be formatted, and do not count."""
    sheets = [
        name for name, size in archive.sizes.items() if "worksheets/" in name and size > MOST_ROWS * LEAST_ROW_BYTES
    ]
    counts = (
        sum(chunk.count(b"</row>", 0, chunk.rfind(b"</c>") + 1) for chunk in archive.chunks(name)) for name in sheets
    )
    return max(counts, default=0)


def check_rows(source: bytes | str) -> None:
    """Counting the rows takes a fraction of the time that parsing their cells does."""
    if isinstance(source, str):
        rows = source.count("\n")
    elif is_zip(source):
        rows = _workbook_rows(SafeZip(source))
    else:
        rows = source.count(b"\n\0" if b"\0" in source[:4000] else b"\n")  # in UTF-16 a letter can hold that byte
    if rows > MOST_ROWS:
        raise BadInput(error("limit_exceeded", "", _TOO_MANY_ROWS, rows=MOST_ROWS, most=MOST_HOURLY_YEARS))


def check_span(files: Iterable[tuple[Whole, Whole]]) -> None:
    """Takes each file's days and seconds, and refuses an hourly record that is over the limit."""
    dated = [(days[seconds != UNREAD], seconds[seconds != UNREAD]) for days, seconds in files]
    if hourly := [days for days, seconds in dated if len(days) and step_of(seconds) == "hour"]:
        first, last = min(days.min() for days in hourly), max(days.max() for days in hourly)
        if last - first > MOST_HOURLY_YEARS * 365.25:
            span = {"first": day_of(first), "last": day_of(last)}
            raise BadInput(error("limit_exceeded", "", _TOO_LONG, most=MOST_HOURLY_YEARS, **span))
