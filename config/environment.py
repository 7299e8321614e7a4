"""The environment variables, checked. An empty one counts as not set."""

import os
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlsplit

import dj_database_url
from kombu.transport import TRANSPORT_ALIASES

from core.calc.findings import BadInput, error
from core.calc.text import Text

T = TypeVar("T")

_FLAGS = {**dict.fromkeys(("1", "true", "yes", "on"), True), **dict.fromkeys(("0", "false", "no", "off"), False)}
_LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def _read(name: str, default: T, parse: Callable[[str], T], wanted: Text) -> T:
    if not (written := text(name).strip()):
        return default
    try:
        return parse(written)
    except (KeyError, ValueError):
        # Not quoted, since it may hold a password.
        message = Text("The setting {name} must be {wanted}.", "설정 {name}에는 다음을 입력해야 합니다: {wanted}.")
        raise BadInput(error("bad_setting", name, message, name=name, wanted=wanted)) from None


def flag(name: str, *, default: bool = False) -> bool:
    return _read(name, default, lambda written: _FLAGS[written.lower()], Text("1 or 0", "1 또는 0"))


def _within(number: float, most: float) -> None:
    if not 0 < number <= most:
        raise ValueError


def count(name: str, default: int, most: int = 10**9) -> int:
    def parse(written: str) -> int:
        _within(number := int(written), most)
        return number

    wanted = Text(f"a whole number from 1 to {most}, in digits only", f"1부터 {most}까지의 정수(숫자만)")
    return _read(name, default, parse, wanted)


def seconds(name: str, default: float) -> float:
    def parse(written: str) -> float:
        _within(number := float(written), 24 * 3600)
        return number

    return _read(name, default, parse, Text("seconds, up to a day, without a unit", "하루 이하의 초(단위 없이)"))


def log_level(name: str, default: str) -> str:
    levels = ", ".join(_LOG_LEVELS)
    wanted = Text(f"one of {levels}", f"{levels} 중 하나")
    return _read(name, default, lambda written: _LOG_LEVELS[_LOG_LEVELS.index(written.upper())], wanted)


def site(name: str, default: str) -> str:
    def parse(written: str) -> str:
        parts = urlsplit(written.rstrip("/"))
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.path or parts.port == 0:
            raise ValueError
        return f"{parts.scheme}://{parts.netloc}"

    wanted = Text(
        "an address with no path, such as https://tmdl.example.org", "https://tmdl.example.org처럼 경로 없는 주소"
    )
    return _read(name, default, parse, wanted)


def broker(name: str, default: str) -> str:
    def parse(written: str) -> str:
        parts = urlsplit(written)
        if parts.scheme.partition("+")[0] not in TRANSPORT_ALIASES or "://" not in written or parts.port == 0:
            raise ValueError
        return written

    return _read(
        name, default, parse, Text("an address such as redis://host:6379/0", "redis://host:6379/0 형식의 주소")
    )


def database(name: str, default: dict[str, Any]) -> dict[str, Any]:
    def parse(written: str) -> dict[str, Any]:
        found = dict(dj_database_url.parse(written, conn_max_age=60, conn_health_checks=True))
        if not str(found["ENGINE"]).endswith(("postgresql", "sqlite3")):
            raise ValueError
        return found

    wanted = Text(
        "an address such as postgres://user:password@host/name, with signs in the password percent-encoded",
        "postgres://user:password@host/name 형식의 주소(비밀번호의 특수문자는 퍼센트 인코딩)",
    )
    return _read(name, default, parse, wanted)
