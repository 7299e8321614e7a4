"""JSON as users save it, read within limits; and JSON as we store it."""

import codecs
import hashlib
import json
import math
import re
from typing import Any

from core.calc.findings import BadInput, error
from core.calc.reading import shown
from core.calc.schema import storable
from core.calc.text import Text

MAX_UPLOAD_BYTES = 50 * 1024 * 1024
MAX_DEPTH = 32
MAX_VALUES = 1_500_000  # above the largest plan. 50 MB of tiny values would take a gigabyte to read

TOO_LARGE = error(
    "limit_exceeded", "", Text("The input is over the limit of 50 MB.", "입력이 한도인 50 MB를 넘습니다.")
)
_TOO_DEEP = error(
    "limit_exceeded",
    "",
    Text("The JSON is nested deeper than the limit of {limit}.", "JSON 중첩이 한도인 {limit}단계를 넘습니다."),
    limit=MAX_DEPTH,
)
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> str:
    """By its byte-order mark; else UTF-8, then cp949, in which Korean Windows saves."""
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    for encoding in marked[:1] or ("utf-8-sig", "cp949"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    message = Text(
        "The file is not text in UTF-8, UTF-16 or cp949. Save it again as UTF-8.",
        "UTF-8, UTF-16, cp949 텍스트 파일이 아닙니다. UTF-8로 다시 저장하세요.",
    )
    raise BadInput(error("bad_encoding", "", message))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                message = Text(
                    "The key {key} stands twice in one object. Keep one.",
                    "한 객체에 같은 항목({key})이 두 번 있습니다. 하나만 남기세요.",
                )
                raise BadInput(error("repeated_key", "", message, key=shown(key)))
            seen.add(key)
    return result


def _whole_number(digits: str) -> int | float:
    # Python refuses very long integers; as floats they get an ordinary finding at their field.
    return int(digits) if len(digits) < 19 else float(digits)


def _check_depth(value: Any) -> None:
    holders, kinds = [[value]], {dict, list}
    for _ in range(MAX_DEPTH + 1):
        holders = [
            item
            for holder in holders
            for item in (holder.values() if isinstance(holder, dict) else holder)
            if type(item) in kinds
        ]
        if not holders:
            return
    raise BadInput(_TOO_DEEP)


def parse_json(data: bytes, most_values: int = MAX_VALUES) -> Any:
    """Parse a user's JSON. NaN and Infinity are accepted here, so that a later finding can name the field."""
    if len(data) > MAX_UPLOAD_BYTES:
        raise BadInput(TOO_LARGE)
    if data.count(b",") + data.count(b"[") > most_values:
        message = Text(
            "The JSON holds more than the limit of {limit:,} values.", "JSON의 값이 한도인 {limit:,}개를 넘습니다."
        )
        raise BadInput(error("limit_exceeded", "", message, limit=most_values))
    text = decode(data)
    # A call for each number is slow, and so is a regular expression. UTF-16 has zero bytes between its digits.
    whole_number = _whole_number if b"0" * 19 in data.translate(_DIGITS_TO_ZERO, b"\0") else None
    try:
        value = json.loads(text, object_pairs_hook=_without_repeats, parse_int=whole_number)
    except RecursionError:
        raise BadInput(_TOO_DEEP) from None
    except json.JSONDecodeError as fault:
        message = Text(
            "This is not valid JSON: line {line}, column {column}, at {near} ({cause}).",
            "올바른 JSON이 아닙니다: {line}행 {column}열, {near} 부근({cause}).",
        )
        near = shown(re.sub(r"\s+", " ", text[max(fault.pos - 15, 0) : fault.pos + 15]))
        raise BadInput(
            error("bad_json", "", message, line=fault.lineno, column=fault.colno, near=near, cause=fault.msg)
        ) from None
    _check_depth(value)
    return value


def compact_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def digest(*texts: str) -> str:
    """Return the SHA-256 of the texts, joined by line feeds and encoded as UTF-8."""
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()


def as_stored(value: Any) -> Any:
    """Make a value fit a JSON column: NaN becomes text, and control characters are replaced."""
    if isinstance(value, dict):
        return {storable(key): as_stored(inner) for key, inner in value.items() if inner is not None}
    if isinstance(value, list):
        return [as_stored(inner) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return storable(value) if isinstance(value, str) else value
