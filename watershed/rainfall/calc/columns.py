"""The columns of a rain or flow file, and what a user can settle about one."""

from typing import Annotated, Literal

from pydantic import Field

from core.calc.schema import Ask, Line
from core.calc.text import Text
from core.tables import Column, TableOptions
from watershed.rainfall.calc.series import Quantity

_FLAGS = ("QC", "플래그", "flag")
_VAGUE_TIME = ("시간", "시각", "time")

TIME = Column(
    "date",
    Text("Date and time", "일시"),
    (
        *("날짜", "일자", "년월일", "연월일", "년월일시", "연월일시", "관측일", "관측일자", "관측일시", "측정일"),
        *("측정일시", "tm", "ymd", "ymdh", "ymdhm", "datetime", "timestamp"),
    ),
    "moment",
    required=True,
    fallbacks=(*_VAGUE_TIME, "관측시간", "관측시각", "day"),
)
HOUR = Column("hour", Text("Hour, where it stands apart", "시(별도 열인 경우)"), ("시",), fallbacks=_VAGUE_TIME)
STATION = Column(
    "station", Text("Station", "지점명"), ("관측소명", "관측소", "관측지점", "stnNm", "obsnm", "댐명", "station name")
)
NUMBER = Column(
    "station_number",
    Text("Station number", "지점번호"),
    ("지점", "지점코드", "관측소코드", "stnId", "stn", "obscd", "station id"),
)
VALUES: dict[Quantity, Column] = {
    "rain": Column(
        "rain",
        Text("Rain", "강수량"),
        (
            *("일강수량", "강우량", "일강우량", "시강수량", "시간강수량", "시강우량", "시간강우량", "우량", "일우량"),
            *("시우량", "sumRn", "rn", "rn_day", "rf", "rainfall", "precipitation", "prcp", "rain_mm"),
        ),
        "number",
        required=True,
        unit="mm",
        other_units={"0.1mm": 0.1, "cm": 10},
        unless=(*_FLAGS, "최다", "최대", "누계", "누적", "누가", "계속", "max"),
    ),
    "flow": Column(
        "flow",
        Text("Flow", "유량"),
        ("일유량", "평균유량", "일평균유량", "유입량", "discharge", "inflow", "fw", "flow_m3s"),
        "number",
        required=True,
        unit="m³/s",
        other_units={"cms": 1, "m³/sec": 1, "m³/초": 1, "m³/day": 1 / 86_400, "L/s": 1e-3},
        unless=(*_FLAGS, "최대", "최소", "max", "min"),
    ),
}
HINTS: dict[Quantity, tuple[str, ...]] = {
    "rain": ("강우", "강수", "우량", "rain", "precip"),
    "flow": ("유량", "유입", "방류", "flow"),
}
"""A header with one of these may be the column, but is never taken without asking."""

CONFLICTS = {
    "missing": Text("Treat them as missing", "결측으로 처리"),
    "first": Text("Take the first value", "앞의 값 사용"),
    "last": Text("Take the last value", "뒤의 값 사용"),
}
DATED = {"same_day": Text("The row's own day", "행에 적힌 날짜"), "day_before": Text("The day before", "그 전날")}


class RecordOptions(TableOptions):
    """They hold for every file of a record."""

    station: Annotated[Line | None, Ask(Text("Station, by name or number", "지점(이름 또는 번호)"))] = None
    conflicts: Annotated[
        Literal["missing", "first", "last"] | None,
        Ask(Text("One time with different values", "같은 일시의 서로 다른 값"), choices=CONFLICTS),
    ] = None
    dated: Annotated[
        Literal["same_day", "day_before"] | None, Ask(Text("A value belongs to", "값이 속하는 날"), choices=DATED)
    ] = None
    dry_gaps: Annotated[
        Annotated[int, Field(ge=0, le=240)] | None,
        Ask(Text("Take as dry up to this many missing values a year", "무강우로 볼 연간 결측 수의 상한")),
    ] = None


def columns_for(quantity: Quantity) -> list[Column]:
    return [TIME, VALUES[quantity], HOUR, STATION, NUMBER]
