"""How complete each year of a record is."""

import calendar
from dataclasses import dataclass

import numpy as np

from core.calc.findings import Finding, note, warning
from core.calc.text import Text
from watershed.rainfall.calc.series import STEPS, Floats, Record, time_text

_LISTED_GAPS = 8
_GAPS = Text(
    "Gaps within the record: {count:,}; missing {steps}: {missing:,}. They are not taken as zero. {listed}",
    "자료 중간에 결측 구간이 {count:,}곳({missing:,}{steps}) 있으며 0으로 보지 않았습니다. {listed}",
)
_INCOMPLETE = Text(
    "Incomplete years are left out of the yearly statistics: {years}.",
    "불완전한 연도는 연 통계에서 제외했습니다: {years}.",
)
_NONE_COMPLETE = Text(
    "No year is complete, so there are no yearly statistics.", "완전한 연도가 없어 연 통계가 없습니다."
)
_LAST_HOUR = Text(
    "{year} lacks only its last hour, which is the row of {following}-01-01 00:00. Add that row, or let one missing "
    "value a year be taken as dry (dry_gaps).",
    "{year}년은 마지막 한 시간({following}-01-01 00:00 행)만 없습니다. 그 행을 추가하거나 ‘무강우로 볼 연간 결측 수의 "
    "상한’(dry_gaps)을 1로 지정하세요.",
)
_LEAP = Text("Leap years are reckoned with 366 days: {years}.", "윤년은 366일로 계산했습니다: {years}.")


@dataclass(frozen=True, kw_only=True)
class Coverage:
    year: int
    complete: bool
    recorded: int
    """Days or hours, by the record's step."""
    expected: int


def coverage(year: int, values: Floats) -> Coverage:
    recorded = int((~np.isnan(values)).sum())
    return Coverage(year=year, complete=recorded == len(values), recorded=recorded, expected=len(values))


def _gaps(record: Record) -> list[Finding]:
    present = np.flatnonzero(~np.isnan(record.values)) + record.start
    before = np.flatnonzero(np.diff(present) > 1)
    if not len(before):
        return []
    spans = [
        " ~ ".join(dict.fromkeys(time_text(time, record.step) for time in (present[at] + 1, present[at + 1] - 1)))
        for at in before[:_LISTED_GAPS]
    ]
    listed = ", ".join(spans) + (", …" if len(before) > _LISTED_GAPS else ".")
    missing = present[-1] - present[0] + 1 - len(present)
    return [warning("gaps", "", _GAPS, count=len(before), missing=missing, steps=STEPS[record.step], listed=listed)]


def coverage_findings(record: Record) -> list[Finding]:
    findings, partial = _gaps(record), []
    for year, values in record.years():
        if not (found := coverage(year, values)).complete:
            partial.append(f"{year} ({found.recorded:,}/{found.expected:,})")
        if record.step == "hour" and found.recorded == found.expected - 1 and np.isnan(values[-1]):
            findings.append(note("last_hour_missing", "", _LAST_HOUR, year=year, following=year + 1))
    if partial:
        findings.append(note("incomplete_year", "", _INCOMPLETE, years=", ".join(partial)))
    if not record.complete_years:
        findings.append(warning("no_complete_year", "", _NONE_COMPLETE))
    if leap := [str(year) for year in record.complete_years if calendar.isleap(year)]:
        findings.append(note("leap_year", "", _LEAP, years=", ".join(leap)))
    return findings
