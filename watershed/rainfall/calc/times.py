"""A column of dates, read all at once. Whatever is not plain goes to the table reader's own `read_moment`."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import TypeVar

import numpy as np

from core.tables.cells import BadCell, read_moment
from core.tables.words import tidy
from watershed.rainfall.calc.series import Interval, Whole, day_number

H = TypeVar("H", bound=Hashable)

UNREAD = -1

_TO_SHAPE = bytes.maketrans(b"123456789", b"000000000")
_SHAPES = (
    re.compile(rb"\s*(0000)[-./] ?(00?)[-./] ?(00?)\.?(?:[ T](00?)(?::(00)(?::(00))?)?)?\s*"),
    re.compile(rb"\s*(0000)(00)(00)(?:(00)(00)?(00)?)?\s*"),
    re.compile(rb"\s*(0000)(00)(00) (00?)(?::(00)(?::(00))?)?\s*"),
)
_MOST_SHAPES = 64


def coded(cells: Sequence[H]) -> tuple[list[H], Whole]:
    """The distinct cells in their order, and each cell's place among them."""
    places = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))


def _of_one_shape(characters: Whole, shape: re.Match[bytes]) -> tuple[Whole, Whole]:
    def field(group: int) -> Whole:
        number = np.zeros(len(characters), np.int64)
        for at in range(*shape.span(group)):
            number = number * 10 + characters[:, at] - ord("0")
        return number

    year, month, day, hour, minute, second = map(field, range(1, 7))
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, following = (start.astype("datetime64[D]").astype(np.int64) for start in (months, months + 1))
    seconds = hour * 3600 + minute * 60 + second
    real = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    real &= (minute < 60) & (second < 60) & (seconds <= 86_400)
    return first + day - 1, np.where(real, seconds, UNREAD)


def _one(text: str) -> tuple[int, int]:
    moment = read_moment(text)
    if not isinstance(moment, datetime):
        return day_number(moment), 0
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second
    ends_day = not seconds and re.search(r"(?:[ T]|^\d{8})24(?:시|[:0]*)$", text)
    return (day_number(moment) - 1, 86_400) if ends_day else (day_number(moment), seconds)


def read_times(cells: Sequence[str]) -> tuple[Whole, Whole]:
    """Days since 1970, and seconds into the day up to 24:00. The seconds are UNREAD where a cell is no date."""
    days, seconds = np.zeros(len(cells), np.int64), np.full(len(cells), UNREAD)
    joined = "\0".join(cells).encode("ascii", "replace")
    shapes, codes = coded(joined.translate(_TO_SHAPE).split(b"\0"))
    if len(codes) == len(cells):
        characters = np.frombuffer(joined, np.uint8)
        starts = np.concatenate([[0], np.flatnonzero(characters == 0) + 1])
        for code, shape in enumerate(shapes[:_MOST_SHAPES]):
            if len(shape) < 32 and (found := next(filter(None, (p.fullmatch(shape) for p in _SHAPES)), None)):
                rows = np.flatnonzero(codes == code)
                windows = np.lib.stride_tricks.sliding_window_view(characters, len(shape))
                days[rows], seconds[rows] = _of_one_shape(windows[starts[rows]], found)
    for row in np.flatnonzero(seconds == UNREAD).tolist():
        if 0 < len(cells[row]) < 100:
            with suppress(BadCell):
                days[row], seconds[row] = _one(tidy(cells[row]))
    return days, seconds


def step_of(seconds: Whole) -> Interval:
    """A daily record may carry one time of day on every row, such as 00:00 or 09:00."""
    return "hour" if np.ptp(seconds) or (len(seconds) == 1 and seconds[0]) else "day"
