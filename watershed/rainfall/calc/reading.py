"""From a user's files to one record, with all that was odd about them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.calc.findings import BadInput, Finding, error, errors_in, note, warning
from core.calc.jsonfile import MAX_UPLOAD_BYTES, TOO_LARGE
from core.calc.numbers import figure
from core.calc.text import Text, Words, join
from core.tables import Question
from core.tables.archive import SafeZip, is_zip
from core.tables.table import MAX_FINDINGS, add_capped, listed
from core.tables.words import bare
from watershed.rainfall.calc.columns import CONFLICTS, TIME, RecordOptions
from watershed.rainfall.calc.limits import check_span
from watershed.rainfall.calc.published import METHOD
from watershed.rainfall.calc.series import (
    PER_DAY,
    STEPS,
    Floats,
    Interval,
    Quantity,
    Record,
    Whole,
    day_of,
    time_text,
    year_start,
)
from watershed.rainfall.calc.sheets import SeriesSheet, read_sheet
from watershed.rainfall.calc.stations import choose_station
from watershed.rainfall.calc.times import step_of

MOST_FILES = 1_200

_TOO_MANY_FILES = Text("A record takes from 1 to {most:,} files.", "파일은 1개 이상 {most:,}개 이하여야 합니다.")
_MIXED = Text(
    "{hourly} is hourly and {daily} is daily. Read them as two records.",
    "시간 자료({hourly})와 일 자료({daily})가 섞여 있습니다. 따로 가져오세요.",
)
_OFF_THE_HOUR = Text(
    "the time is not a full hour. Only daily and hourly records are read: download the hourly one.",
    "정시가 아닙니다. 일 자료와 시간 자료만 읽으므로 시간 자료로 내려받으세요.",
)
_NO_VALUES = Text("The column has no usable value.", "열에 사용할 수 있는 값이 없습니다.")
_UNUSABLE = {
    "marked_missing": Text(
        "no value is given, so it is missing and not zero. Rows ({count:,}): {rows}.",
        "값이 없어 0이 아닌 결측으로 처리했습니다. 해당 행({count:,}개): {rows}.",
    ),
    "negative_value": Text(
        "a negative value, such as {value}, is taken as missing. Rows ({count:,}): {rows}.",
        "음수({value} 등)는 결측으로 처리했습니다. 해당 행({count:,}개): {rows}.",
    ),
    "implausible_value": Text(
        "{value} mm is more than a gauge gives, and is taken as missing. Rows ({count:,}): {rows}.",
        "관측될 수 없는 값({value} mm 등)은 결측으로 처리했습니다. 해당 행({count:,}개): {rows}.",
    ),
}
_DAY_BEFORE = Text(
    "The header ‘{title}’ speaks of the day before, but each value was taken for its row's own day. If it belongs "
    "to the day before, say so (dated: day_before).",
    "머리글(‘{title}’)은 전일 값을 뜻하지만 행에 적힌 날짜의 값으로 읽었습니다. 전날의 값이라면 ‘값이 속하는 날’"
    "(dated)을 전날(day_before)로 지정하세요.",
)
_REPEATED = Text(
    "Rows that repeat a time and its value were counted once: {count:,}, the first at {time} ({places}).",
    "일시와 값이 같은 행 {count:,}개는 한 번만 셌습니다. 첫 사례: {time}({places}).",
)
_CONFLICT = Text(
    "Times that stand more than once with different values: {count:,}, the first at {time} ({places}).",
    "같은 일시에 서로 다른 값이 있는 경우가 {count:,}건입니다. 첫 사례: {time}({places}).",
)
_FILLED = Text(
    "As you asked, missing {steps} were taken as dry: {years}.",
    "지정한 대로 결측을 무강우로 보았습니다({steps} 수): {years}.",
)


class RecordFile(NamedTuple):
    name: str
    source: bytes | str
    """Its content, or pasted cells."""


@dataclass
class RecordReading:
    """It has a record once no error and no question is left."""

    sheets: list[SeriesSheet] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    stations: dict[str, Words] = field(default_factory=dict)
    station: str = ""
    """The key in `stations` of the one that was read."""
    record: Record | None = None

    def ask(self, question: Question) -> None:
        if all(asked.option != question.option for asked in self.questions):
            self.questions.append(question)
            self.findings.append(question.finding())

    def passed(self) -> Record:
        if self.record is None:
            raise BadInput(*self.findings)
        return self.record

    @property
    def layout(self) -> SeriesSheet:
        """The file to show: the first that has a question, else the first."""
        return next((sheet for sheet in self.sheets if sheet.table.questions), self.sheets[0])


@dataclass
class _Part:
    """A file's rows of the chosen station."""

    sheet: SeriesSheet
    step: Interval
    rows: Whole
    times: Whole
    """Days or hours since 1970."""
    values: Floats


def _in_file(finding: Finding, name: str) -> Finding:
    if not name:
        return finding
    path = finding.path if finding.path.startswith("options") else ":".join(filter(None, [name, finding.path]))
    return replace(finding, path=path, message=join(": ", [name, finding.message]))


def _members(files: Sequence[RecordFile]) -> Iterator[tuple[str, Callable[[], bytes | str]]]:
    """A zip stands for the files in it, which are unpacked one at a time."""
    for name, source in files:
        if len(source) > MAX_UPLOAD_BYTES:
            raise BadInput(_in_file(TOO_LARGE, name))
        archive = SafeZip(source) if isinstance(source, bytes) and is_zip(source) else None
        if archive is None or {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(archive.sizes):
            yield name, partial(lambda content: content, source)
            continue
        for member, size in sorted(archive.sizes.items()):
            if size > MAX_UPLOAD_BYTES:
                raise BadInput(_in_file(TOO_LARGE, member))
            if not member.startswith("__MACOSX/") and not member.rpartition("/")[2].startswith("."):
                yield member[-200:], partial(archive.read, member)


def _read_sheets(files: Sequence[RecordFile], quantity: Quantity, options: RecordOptions) -> list[SeriesSheet]:
    members = list(_members(files))
    if not 0 < len(members) <= MOST_FILES:
        raise BadInput(error("limit_exceeded" if members else "no_rows", "", _TOO_MANY_FILES, most=MOST_FILES))
    by_name = sorted(range(len(members)), key=lambda at: members[at][0])
    sheets: dict[int, SeriesSheet] = {}
    # Names mostly run with the years, so the two ends show at once whether the record is too long.
    for at in [by_name[-1], *by_name[:-1]]:
        name, content = members[at]
        try:
            sheets[at] = read_sheet(name, content(), quantity, options)
        except BadInput as refusal:
            raise BadInput(*(_in_file(finding, name) for finding in refusal.findings)) from None
        check_span((sheets[one].days, sheets[one].seconds) for one in (by_name[-1], at))
    check_span((sheet.days, sheet.seconds) for sheet in sheets.values())
    return [sheets[at] for at in range(len(members))]


def _part(sheet: SeriesSheet, chosen: NDArray[np.bool_], quantity: Quantity, options: RecordOptions) -> _Part:
    table, rows, seconds, values = sheet.table, sheet.rows[chosen], sheet.seconds[chosen], sheet.values[chosen]
    step, codes = step_of(seconds), sheet.value_codes[chosen]
    faulty = np.isin(codes, list(sheet.faults))
    for at in np.flatnonzero(faulty)[: MAX_FINDINGS + 1]:
        fault = sheet.faults[codes[at]]
        table.report("error", fault.code, rows[at], quantity, fault.message)
    if step == "hour" and len(odd := rows[seconds % 3600 > 0]):
        table.report("error", "not_hourly", odd[0], TIME.key, _OFF_THE_HOUR)
    unusable = {
        "marked_missing": np.isnan(values) & ~faulty,
        "negative_value": values < 0,
        "implausible_value": values > (METHOD[f"most_mm_{step}"] if quantity == "rain" else np.inf),
    }
    for code, found in unusable.items():
        if found.any():
            said = {"count": found.sum(), "rows": listed(rows[found][:11]), "value": figure(values[found][0])}
            table.report("warning", code, rows[found][0], quantity, _UNUSABLE[code], **said)
            values[found] = np.nan
    days = sheet.days[chosen] - (options.dated == "day_before")
    return _Part(sheet, step, rows, days * 24 + seconds // 3600 - 1 if step == "hour" else days, values)


def _merged(parts: Sequence[_Part], options: RecordOptions, reading: RecordReading) -> tuple[Whole, Floats]:
    """Each time once, in order. A value outranks a row that says that there is none."""
    times, values = np.concatenate([p.times for p in parts]), np.concatenate([p.values for p in parts])
    rows = np.concatenate([part.rows for part in parts])
    files = np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts])
    order = np.flatnonzero(~np.isnan(values))
    order = order[np.argsort(times[order], kind="stable")]
    times, values = times[order], values[order]
    again = np.flatnonzero(np.diff(times) == 0)
    if not len(again):
        return times, values

    def described(message: Text, pairs: Whole, count: int) -> Text:
        first, place = pairs[0], Text("{file} row {row}: {value}", "{file} {row}행: {value}")
        places = [
            place.format(file=parts[files[order[at]]].sheet.name, row=rows[order[at]], value=figure(values[at]))
            for at in (first, first + 1)
        ]
        trimmed = [Text(one.en.strip(), one.ko.strip()) for one in places]
        return message.format(count=count, time=time_text(times[first], parts[0].step), places=join("; ", trimmed))

    differs = values[again] != values[again + 1]
    across = files[order[again]] != files[order[again + 1]]
    for code, same in (("repeated_time", again[~differs & ~across]), ("overlapping_files", again[~differs & across])):
        if len(same):
            reading.findings.append(note(code, "", described(_REPEATED, same, len(same))))
    kept = np.ones(len(times), bool)
    kept[again if options.conflicts == "last" else again + 1] = False
    if differs.any():
        disputed = np.unique(times[again[differs]])
        text = described(_CONFLICT, again[differs], len(disputed))
        if options.conflicts is None:
            text = join(" ", [text, Text("What is to be done?", "어떻게 처리할까요?")])
            reading.ask(Question("conflicting_values", "conflicts", text, CONFLICTS))
        else:
            reading.findings.append(
                warning("conflicting_values", "", join(" → ", [text, CONFLICTS[options.conflicts]]))
            )
        if options.conflicts == "missing":
            kept &= ~np.isin(times, disputed)
    return times[kept], values[kept]


def _record(quantity: Quantity, station: str, step: Interval, times: Whole, values: Floats) -> Record:
    first, last = (day_of(time // PER_DAY[step]).year for time in (times[0], times[-1]))
    start = year_start(first, step)
    spread = np.full(year_start(last + 1, step) - start, np.nan)
    spread[times - start] = values
    return Record(quantity, station, step, first, spread)


def _fill_dry(record: Record, most: int) -> list[Finding]:
    filled = []
    for year, values in record.years():
        if 0 < (missing := np.isnan(values)).sum() <= most:
            values[missing] = 0
            filled.append(f"{year} ({missing.sum()})")
    said = {"steps": STEPS[record.step], "years": ", ".join(filled)}
    return [warning("gaps_taken_as_dry", "options.dry_gaps", _FILLED, **said)] if filled else []


def _gather(reading: RecordReading) -> None:
    """Move the files' own findings and questions into the reading."""
    for sheet in reading.sheets:
        asked = [question.finding() for question in sheet.table.questions]
        for question in sheet.table.questions:
            reading.ask(replace(question, text=join(": ", [sheet.name * (len(reading.sheets) > 1), question.text])))
        for finding in sheet.table.findings:
            if finding not in asked:
                add_capped(reading.findings, _in_file(finding, sheet.name))


def read_record(files: Sequence[RecordFile], quantity: Quantity, options: RecordOptions | None = None) -> RecordReading:
    """Raises BadInput only for a file that cannot be opened, or over a limit. All else is among the findings."""
    options = options or RecordOptions()
    reading = RecordReading(_read_sheets(files, quantity, options))
    sheets = [sheet for sheet in reading.sheets if len(sheet.rows)]
    chosen = choose_station(sheets, options.station)
    reading.stations, reading.station = chosen.choices, chosen.answer
    pairs = zip(sheets, chosen.rows, strict=False)
    parts = [_part(sheet, rows, quantity, options) for sheet, rows in pairs if rows.any()]
    _gather(reading)
    reading.findings += chosen.findings
    if chosen.question:
        reading.ask(chosen.question)
    if len(names := {part.step: part.sheet.name for part in parts}) > 1:
        reading.findings.append(error("mixed_steps", "", _MIXED, hourly=names["hour"], daily=names["day"]))
    if errors_in(reading.findings):
        return reading
    title = parts[0].sheet.table.mapping[quantity].title
    if "전일" in bare(title) and not options.dated:
        reading.findings.append(warning("day_before", "options.dated", _DAY_BEFORE, title=title))
    times, values = _merged(parts, options, reading)
    if not len(times):
        reading.findings.append(error("no_rows", "", _NO_VALUES))
    if not errors_in(reading.findings):
        reading.record = _record(quantity, chosen.label, parts[0].step, times, values)
        if quantity == "rain":
            reading.findings += _fill_dry(reading.record, options.dry_gaps or 0)
    return reading
