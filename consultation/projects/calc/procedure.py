"""The periods and shares that the directive (오염총량관리 기본방침, 환경부훈령 1631) sets, and how days are counted."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import count, islice, takewhile

OFFICE_DAYS = 10  # art. 28 ①
AGENCY_DAYS = 15  # art. 29 ③
SMALL_GROWTH = 0.10  # art. 29 ⑤
YEARS_TO_BEGIN = 5  # art. 29 ⑦


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.country_holidays("KR", years=year))


def _days_from(start: date, step: int, *, working: bool) -> Iterator[date]:
    days = (start + timedelta(days=number) for number in count(step, step))
    return (day for day in days if not working or (day.weekday() < 5 and day not in _holidays(day.year)))


def days_between(start: date, end: date, *, working: bool) -> int:
    """The first day does not count."""
    return sum(1 for _ in takewhile(lambda day: day <= end, _days_from(start, 1, working=working)))


def due_date(start: date, days: int, *, working: bool) -> date:
    """With fewer than no days left it lies in the past, so that a case which was late stays late."""
    counted = _days_from(start, 1 if days > 0 else -1, working=working)
    return next(islice(counted, abs(days) - 1, None)) if days else start


def last_permit_day_overdue(today: date) -> date:
    """A project permitted before this day, and not begun, may be cancelled."""
    day = 28 if (today.month, today.day) == (2, 29) else today.day
    return date(today.year - YEARS_TO_BEGIN, today.month, day)


def is_small_growth(earlier_m2: float, now_m2: float) -> bool:
    return earlier_m2 > 0 and 0 < round(now_m2 / earlier_m2 - 1, 12) < SMALL_GROWTH
