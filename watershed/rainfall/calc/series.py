"""A record: one value for each day or hour, in one array."""

import calendar
import io
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.calc.text import Text

Floats = NDArray[np.float64]
Whole = NDArray[np.int64]
Quantity = Literal["rain", "flow"]
Interval = Literal["day", "hour"]

PER_DAY: dict[Interval, int] = {"day": 1, "hour": 24}
STEPS: dict[Interval, Text] = {"day": Text("days", "일"), "hour": Text("hours", "시간")}
_EPOCH = date(1970, 1, 1)


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH.toordinal()


def day_of(number: int) -> date:
    return _EPOCH + timedelta(days=int(number))


def time_text(index: int, step: Interval) -> str:
    """Of the day or hour with this number since 1970. An hour is named by its end, from 01:00 to 24:00."""
    day, hour = divmod(int(index), PER_DAY[step])
    return f"{day_of(day)} {hour + 1:02}:00" if step == "hour" else str(day_of(day))


def days_in_months(year: int) -> list[int]:
    return [calendar.monthrange(year, month)[1] for month in range(1, 13)]


def month_starts(year: int) -> Whole:
    return np.cumsum([0, *days_in_months(year)[:-1]])


def year_start(year: int, step: Interval) -> int:
    return day_number(date(year, 1, 1)) * PER_DAY[step]


@dataclass(frozen=True, eq=False)
class Record:
    """Covers whole calendar years. Rain is in mm, flow in m³/s, and what is missing is NaN."""

    quantity: Quantity
    station: str
    step: Interval
    first_year: int
    values: Floats

    @property
    def start(self) -> int:
        return year_start(self.first_year, self.step)

    @property
    def period(self) -> tuple[str, str]:
        """The first and the last time with a value."""
        present = np.flatnonzero(~np.isnan(self.values))
        return time_text(self.start + present[0], self.step), time_text(self.start + present[-1], self.step)

    def years(self) -> Iterator[tuple[int, Floats]]:
        year = self.first_year
        while (first := year_start(year, self.step) - self.start) < len(self.values):
            yield year, self.values[first : year_start(year + 1, self.step) - self.start]
            year += 1

    @cached_property
    def complete_years(self) -> dict[int, Floats]:
        """The daily values of each year that lacks nothing."""
        whole = {year: values for year, values in self.years() if not np.isnan(values).any()}
        hours = PER_DAY[self.step] if self.quantity == "flow" else 1
        # Rounded, or a hundred times 0.1 mm would fall just short of the 10 mm that count.
        return {
            year: (values.reshape(-1, PER_DAY[self.step]).sum(axis=1) / hours).round(9)
            for year, values in whole.items()
        }

    def months(self, positions: Whole) -> Whole:
        """From 1 to 12."""
        days = ((self.start + positions) // PER_DAY[self.step]).astype("datetime64[D]")
        return days.astype("datetime64[M]").astype(np.int64) % 12 + 1


def packed(values: Floats) -> bytes:
    file = io.BytesIO()
    np.savez_compressed(file, values=values)
    return file.getvalue()


def unpacked(data: bytes) -> Floats:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        values: Floats = arrays["values"]
    return values
