"""One cell's text as a number or a date."""

import re
import unicodedata
from datetime import date, datetime, timedelta

from core.calc.numbers import plain_number
from core.calc.reading import shown
from core.calc.schema import LARGEST
from core.calc.text import Text
from core.tables.columns import ANY_AREA, Column

NOTHING = frozenset(["", "-", "--", "–", "—", "―", "−", "－", "ㅡ", "─", "‐"])
DITTO = frozenset(["〃", '"', "″", "”", "“", "＂", "''", "상동", "상 동", "同上", "위와 같음", "위와같음"])
FORMULA_ERROR = re.compile(r"#(?:REF!|DIV/0!|VALUE!|NAME\?|N/A|NUM!|NULL!|SPILL!|CALC!|#{2,})")
COMMA_DECIMAL = re.compile(r"[+-]?(?:\d+|\d{1,3}(?:[. ]\d{3})+),(?:\d{1,2}|\d{4,})|0,\d+|\d{4,},\d+|[\d.]+\.\d{3},\d+")
EITHER_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
POINT_DECIMAL = re.compile(r"[+-]?[\d,]*\.(?:\d{1,2}|\d{4,})|0?\.\d+|[\d,]{4,}\.\d+")

_PLAIN = re.compile(r"-?(?:[0-9]{1,11}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3})(?:\.[0-9]+)?")
_FIGURE = re.compile(r"([-+−]?[\d.,' ]*\d\.?(?:[eE][+-]?\d{1,3})?) ?(.*)")
_SPACED = re.compile(r"[-+−]?\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?")
_DATE = re.compile(
    r"(\d{4}|['’‘]\d\d) ?[-./년] ?(\d\d?) ?[-./월] ?(\d\d?) ?[.일]?(?: ?\([월화수목금토일]\))?"
    r"(?:[ T]+(오전|오후)? ?(\d\d?)(?:시|:(\d\d)(?::(\d\d)(?:\.0+)?)?)? ?(AM|PM)?)?"
)
_PACKED_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)()(?: ?(\d\d):?(\d\d)?(\d\d)?)?()")
_YEAR = re.compile(r"(\d{4}|['’‘]\d\d)(?: ?년도?|\.)?(?:(?:(?<!\d) ?|[-/])(?:0?[1-9]|1[0-2])[.월]?)?")
_FIRST_YEAR, _LAST_YEAR = 1900, 2200

_NOT_A_NUMBER = Text("{value} is not a number.", "숫자가 아닙니다({value}).")
_OTHER_UNIT = Text("{value} is not a number in {units}.", "{units} 단위의 숫자가 아닙니다({value}).")
_TOO_LARGE = Text("{value} is too large.", "값({value})이 너무 큽니다.")
_NOT_A_DATE = Text(
    "{value} is not a date with the year first. Write it as 2026-03-31.",
    "연·월·일 순서의 날짜가 아닙니다({value}). 2026-03-31 형식으로 입력하세요.",
)
_NOT_A_YEAR = Text("{value} is not a year. Write it as 2026.", "연도가 아닙니다({value}). 2026 형식으로 입력하세요.")


class BadCell(Exception):
    def __init__(self, code: str, message: Text, text: str, **values: object) -> None:
        super().__init__(code)
        self.code, self.message = code, message.format(value=shown(text), **values)


def unwrapped(text: str) -> str:
    """Without the `="…"` or the apostrophe that keeps Excel from changing a code."""
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return text[1:] if re.fullmatch(r"'\d[\d,.-]*", text) else text


def figure_of(text: str) -> str:
    """Return the characters of a cell's number, without its unit."""
    return found[1] if (found := _FIGURE.fullmatch(text[:100])) else ""


def read_number(text: str, column: Column, *, comma: bool = False) -> tuple[float, str]:
    """Return a cell's number as written, and the unit that the cell names."""
    if not comma and _PLAIN.fullmatch(text):
        return float(text.replace(",", "")), ""
    # Only the wide forms are narrowed here: NFKC would make 102 of 10².
    narrow = re.sub("[\uff01-\uff5e]", lambda wide: unicodedata.normalize("NFKC", wide[0]), unwrapped(text))
    found = _FIGURE.fullmatch(narrow) if len(narrow) < 100 else None
    digits, suffix = found.groups() if found else ("", "")
    if _SPACED.fullmatch(digits):
        digits = re.sub("[ ']", "", digits)
    plain = plain_number(digits.translate(str.maketrans(".,", ",.")) if comma else digits)
    unit = column.unit_named(suffix.strip("()")) if suffix else ""
    if plain is not None and unit is None and column.units:
        raise BadCell("not_a_number", _OTHER_UNIT, text, units=", ".join(column.units))
    if plain is None or unit is None:
        raise BadCell("not_a_number", _NOT_A_NUMBER, text)
    if abs(float(plain)) > LARGEST:
        raise BadCell("too_large", _TOO_LARGE, text)
    return float(plain), unit


def _year(written: str) -> int:
    return int(written) if len(written) == 4 else 2000 + int(written[1:])


def read_moment(text: str) -> date:
    """Return a date, or a datetime if the cell has an hour. Hour 24 is the midnight that ends the day."""
    narrow = unicodedata.normalize("NFKC", text)
    if found := _DATE.fullmatch(narrow) or _PACKED_DATE.fullmatch(narrow):
        year, month, day, half_ko, hour, minute, second, half_en = found.groups()
        try:
            start = datetime(_year(year), int(month), int(day), 0, int(minute or 0), int(second or 0))
        except ValueError:
            raise BadCell("bad_date", _NOT_A_DATE, text) from None
        hours = int(hour or 0)
        if half := half_ko or half_en:
            hours = hours % 12 + (12 if half in ("오후", "PM") else 0)
        if _FIRST_YEAR <= start.year <= _LAST_YEAR and (hours, start.minute) <= (24, 0):
            return start + timedelta(hours=hours) if hour else start.date()
    raise BadCell("bad_date", _NOT_A_DATE, text)


def read_date(text: str) -> date:
    moment = read_moment(text)
    return moment.date() if isinstance(moment, datetime) else moment


def read_year(text: str) -> int:
    found = _YEAR.fullmatch(unicodedata.normalize("NFKC", text))
    if found and _FIRST_YEAR <= _year(found[1]) <= _LAST_YEAR:
        return _year(found[1])
    try:
        return read_moment(text).year
    except BadCell:
        raise BadCell("bad_year", _NOT_A_YEAR, text) from None


def unit_in_format(number_format: str) -> str | None:
    """A format such as `#,##0"평"` shows a unit that the stored number lacks."""
    literal = re.sub(r'\[[^\]]*\]|[_*].|General|G/표준|[\\" ()]', "", number_format[:200].partition(";")[0])
    return ANY_AREA.unit_named(literal.lstrip("#0?,.")) if literal else None
