"""The ledger as offices keep it: one line for each project and unit basin."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP
from typing import Annotated, Any, Literal

from consultation.calc.amounts import MG_PER_KG, Amounts, Key, to_kg
from consultation.calc.decimals import MOST_KG_DAY
from consultation.calc.overview import discharge_year
from core.calc.findings import error, warning
from core.calc.reading import shown, unknown_value
from core.calc.schema import Ask
from core.calc.text import Text, Words, join
from core.tables import Column, Question, Row, Table, TableOptions
from core.tables.cells import BadCell, read_date
from core.tables.table import listed
from core.tables.words import BRACKETS, bare
from loads.calc.basins import basin_name
from loads.calc.pollutants import ALLOCATED, ORIGINS, POLLUTANTS, Origin, Pollutant

MAX_LEDGER_ROWS = 10_000
AMOUNT_KEYS: dict[str, tuple[Pollutant, Origin]] = {f"{p}_{o}": (p, o) for p in ALLOCATED for o in ORIGINS}
DETAILS = (
    *("category", "location", "start_year", "completion_year", "completed", "agreed_on", "status"),
    *(f"{pollutant}_reduced" for pollutant in ALLOCATED),
)
"""Kept for the export. Of these, only the years bear on what is booked."""

_SKIP_OR_BOOK = {"skip": Text("Leave them out", "제외"), "book": Text("Book them as new", "새 할당으로 기재")}
_SKIP_OR_REFUSE = {"skip": _SKIP_OR_BOOK["skip"]}


class LedgerSheetOptions(TableOptions):
    other_municipalities: Annotated[
        Literal["skip"] | None, Ask(Text("Rows of other municipalities", "다른 시·군의 행"), choices=_SKIP_OR_REFUSE)
    ] = None
    similar_rows: Annotated[
        Literal["skip", "book"] | None,
        Ask(Text("Rows like a case in the ledger", "대장의 사업과 비슷한 행"), choices=_SKIP_OR_BOOK),
    ] = None
    released_rows: Annotated[
        Literal["skip", "book"] | None, Ask(Text("Rows that were released", "이미 회수한 행"), choices=_SKIP_OR_BOOK)
    ] = None


def _load_column(pollutant: Pollutant, part: str, label: Text, words: tuple[str, ...]) -> Column:
    names = (POLLUTANTS[pollutant], *(("총인",) if pollutant == "tp" else ("BOD5",)))
    spellings = [form for name in names for word in words for form in (f"{name} > {word}", f"{word} > {name}")]
    return Column(
        f"{pollutant}_{part}",
        join(" ", [POLLUTANTS[pollutant], label]),
        tuple(spellings),
        "number",
        unit="kg/d",
        other_units={"g/d": 1e-3},
        unless=("잔여", "잔량") + (() if part == "reduced" else ("삭감",)),
        summed=part != "reduced",
    )


_PARTS = (
    ("reduced", Text("Reduction", "삭감량"), ("삭감량", "삭감부하량", "삭감")),
    ("point", ORIGINS["point"], ("점", "점오염원", "점오염", "점배출", "점배출부하량")),
    ("nonpoint", ORIGINS["nonpoint"], ("비점", "비점오염원", "비점오염", "비점배출", "비점배출부하량")),
)
COLUMNS = [
    Column("category", Text("Kind of project", "사업구분"), ("사업유형", "사업종류"), fallbacks=("구분",)),
    Column("municipality", Text("Municipality", "시군"), ("시군구", "시군명", "지자체"), fill_down=True),
    Column("basin", Text("Unit basin", "단위유역"), ("단위유역명",), required=True, fallbacks=("유역",)),
    Column("allocated_on", Text("Allocated on", "할당일자"), ("할당일",), "date", required=True, may_be_empty=True),
    Column("name", Text("Project name", "사업명"), ("개발사업명", "사업명칭"), required=True),
    Column("location", Text("Site", "사업위치"), ("소재지",), fallbacks=("위치", "주소")),
    Column("start_year", Text("Year of start", "착공연도"), ("착공년도", "착공예정연도"), "year"),
    Column(
        "completion_year", Text("Year of completion", "준공예정연도"), ("준공예정년도", "준공연도", "준공년도"), "year"
    ),
    Column("completed", Text("Completed", "준공여부")),
    Column("agreed_on", Text("Agreed on", "협의일자"), ("협의일",), "date"),
    Column("status", Text("Status", "협의상태"), ("진행상태", "협의현황"), fallbacks=("상태",)),
    *(_load_column(pollutant, *part) for pollutant in ALLOCATED for part in _PARTS),
    Column("reference", Text("TMDL Consult number", "TMDL Consult 번호")),
]
LABELS = {column.key: column.label for column in COLUMNS}

_END_WORD = "취소|취하|반려|철회|폐지|실효|회수|cancell?ed|withdrawn|rejected"
_ENDED = re.compile(f"(?:할당|협의|사업|승인|허가|자진)?(?:{_END_WORD})(?:됨|완료|처리|사업)?")
_UNCLEAR = Text(
    "{value} leaves open whether the allocation still stands. Write 취소 if it has ended, or else 협의완료.",
    "할당이 유효한지 알 수 없습니다({value}). 종료되었으면 ‘취소’, 아니면 ‘협의완료’로 적으세요.",
)
_NO_DATE = Text("the date of the allocation is needed.", "할당일자를 입력하세요.")
_LATE = Text(
    "{day} lies in the future, or after the planning stage.", "미래이거나 계획 단계가 끝난 뒤의 날짜입니다({day})."
)
_RANGE = Text(
    "{value} must be from 0 to 1,000,000,000. Give what the project holds now, not a change.",
    "0 이상 1,000,000,000 이하여야 합니다({value}). 증감량이 아닌 현재 할당량을 적으세요.",
)
_ROUNDED = Text("{value} is booked as {booked} kg/day.", "{value} 값은 {booked} kg/일로 반올림해 기재합니다.")
_ALL_EMPTY = Text(
    "it gives no amount, so it is listed as holding nothing.", "할당량이 비어 있어 보유량이 없는 사업으로 가져옵니다."
)
_NO_AMOUNTS = Text(
    "No column of amounts was found. Say which columns hold BOD and T-P, point and nonpoint.",
    "할당량 열을 찾지 못했습니다. BOD·T-P의 점·비점 열을 지정하세요.",
)
_NOT_READ = Text("No column is read for {names}: none of that is booked.", "{names} 열이 없어 기재하지 않습니다.")
_NO_STATUS = Text(
    "No column is read for the status, so a cancelled or withdrawn project would be booked too.",
    "협의상태 열이 없어 취소·취하한 사업도 할당으로 기재됩니다.",
)
_OTHERS = Text(
    "Rows {rows} name another municipality ({names}) than {own}. Correct them, or leave them out.",
    "{own} 대장인데 {rows}행은 다른 시·군({names})의 행입니다. 고치거나 제외하세요.",
)
_DATED_TOTAL = Text(
    "it reads as a total, yet has a date. If it is a project, reword the cell that says ‘계’; else clear the date.",
    "합계 행으로 보이는데 날짜가 있습니다. 사업이면 ‘계’로 읽히는 셀을 고치고, 합계이면 날짜를 지우세요.",
)


def _comparable(text: str) -> str:
    """Without spaces and punctuation, except between digits: lot 1-23 is not lot 12-3."""
    return "-".join(map(bare, re.split(r"(?<=\d)\W+(?=\d)", text))) or text


@dataclass(frozen=True, kw_only=True)
class LedgerLine:
    name: str
    basin: str
    allocated_on: date | None
    amounts: Amounts
    next_stage: bool = False
    details: Mapping[str, Any] = field(default_factory=dict)
    """By the keys of DETAILS, as JSON."""
    status: Words = ""
    """As pages and documents show it."""
    ended: bool = False
    """Cancelled, withdrawn, rejected or released. `amounts` is then not held."""
    reference: str = ""
    row: int = 0
    """In the sheet that it is read from."""
    project: int | None = None
    imported: int | None = None

    @property
    def identity(self) -> tuple[str, ...]:
        return _comparable(self.name), self.basin, str(self.allocated_on), _comparable(self.details.get("location", ""))

    @property
    def holds(self) -> bool:
        return bool(self.amounts) and not self.ended

    def mg_day(self, pollutant: Pollutant, origin: Origin) -> int:
        return self.amounts.get(Key(self.basin, pollutant, origin), 0)


@dataclass(frozen=True)
class Destination:
    """The ledger that a sheet is read for."""

    municipality: str
    basins: Collection[str]
    last_year: int
    """Of the planning stage."""
    today: date


def names_municipality(written: str, name: str) -> bool:
    """양산시, 양산 and 경상남도 양산시 are one."""
    own = {bare(name), re.sub("[시군]$", "", bare(name))}
    return bare(written) in own or bare(written.split()[-1]) in own


def _has_ended(table: Table, row: Row) -> bool:
    ended = False
    for key in ("status", "completed", "category"):
        said = row.get(key) or ""
        if any(_ENDED.fullmatch(word) for word in (bare(said), bare(BRACKETS.sub("", said)))):
            ended = True
        elif re.search(_END_WORD, bare(said)):
            table.report("error", "unclear_status", row.number, key, _UNCLEAR, value=shown(said))
    return ended


def _amounts(table: Table, row: Row, basin: str) -> Amounts:
    amounts = {}
    for key, (pollutant, origin) in AMOUNT_KEYS.items():
        if not (kg_day := row.decimal(key)):
            continue
        if not 0 < kg_day <= MOST_KG_DAY:
            table.report("error", "out_of_range", row.number, key, _RANGE, value=f"{kg_day:f}")
            continue
        mg_day = int((kg_day * MG_PER_KG).to_integral_value(ROUND_HALF_UP))
        if mg_day != kg_day * MG_PER_KG:
            booked = to_kg(mg_day, pollutant)
            table.report("note", "rounded", row.number, key, _ROUNDED, value=f"{kg_day:f}", booked=booked)
        if mg_day:
            amounts[Key(basin, pollutant, origin)] = mg_day
    if not AMOUNT_KEYS.keys() & {*row.values, *row.dashes, *row.unread}:
        table.report("warning", "no_amount", row.number, "", _ALL_EMPTY)
    return amounts


def _line(table: Table, row: Row, into: Destination) -> LedgerLine | None:
    """None for a row that cannot be placed; its errors are in the table."""
    basin, day, ended = basin_name(row.get("basin") or ""), row.get("allocated_on"), _has_ended(table, row)
    amounts = {} if ended else _amounts(table, row, basin)
    known = basin in into.basins
    if not ended:
        if basin and not known:
            table.report("error", "unknown_basin", row.number, "basin", unknown_value(basin, into.basins))
        if day is None and "allocated_on" not in row.unread:
            table.report("error", "missing", row.number, "allocated_on", _NO_DATE)
        elif day and (day > into.today or day.year > into.last_year):
            table.report("error", "bad_date", row.number, "allocated_on", _LATE, day=day)
    if row.faulty or not (ended or (known and day)):
        return None
    details = {key: row.values[key] for key in DETAILS if key in row.values}
    return LedgerLine(
        name=row.values["name"],
        basin=basin,
        allocated_on=day,
        amounts=amounts,
        next_stage=(discharge_year(details) or 0) > into.last_year,
        details={key: value.isoformat() if isinstance(value, date) else value for key, value in details.items()},
        ended=ended,
        reference=row.get("reference") or "",
        row=row.number,
    )


def _is_date(text: str) -> bool:
    try:
        return bool(read_date(text))
    except BadCell:
        return False


def read_lines(table: Table, into: Destination, options: LedgerSheetOptions) -> tuple[list[LedgerLine], list[int]]:
    """The municipality's own lines, and the numbers of other municipalities' rows. Findings go to the table."""
    absent = [LABELS[key] for key in AMOUNT_KEYS if key not in table.mapping]
    if table.rows and len(absent) == len(AMOUNT_KEYS):
        table.findings.append(error("missing_column", "options.columns", _NO_AMOUNTS))
        return [], []
    if table.rows and absent:
        table.findings.append(warning("column_not_read", "options.columns", _NOT_READ, names=join(", ", absent)))
    if table.rows and "status" not in table.mapping:
        table.findings.append(warning("column_not_read", "options.columns.status", _NO_STATUS))
    for total in table.totals:
        if any(map(_is_date, total.words)):
            table.report("error", "dated_total", total.row.number, "", _DATED_TOTAL)
    others = {
        row.number: named
        for row in table.rows
        if (named := row.get("municipality")) and not names_municipality(named, into.municipality)
    }
    if others and not options.other_municipalities:
        names = ", ".join(map(shown, list(dict.fromkeys(others.values()))[:5]))
        text = _OTHERS.format(rows=listed(others), names=names, own=into.municipality)
        table.ask(Question("other_municipality", "other_municipalities", text, _SKIP_OR_REFUSE))
    lines = (_line(table, row, into) for row in table.rows if row.number not in others)
    return [line for line in lines if line], list(others)
