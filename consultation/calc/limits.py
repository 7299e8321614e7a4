"""How large a plan may be. Checked before anything else is read."""

from typing import Any

from consultation.calc.plan import STAGES
from core.calc.findings import Finding, error
from core.calc.text import Text

MAX_LAND_ROWS = 50_000
MAX_FACILITIES = 2_000
MAX_SOURCES = 5_000


def rows_in(holder: Any, key: str) -> list[Any]:
    rows = holder.get(key) if isinstance(holder, dict) else None
    return rows if isinstance(rows, list) else []


def limit_findings(raw: Any) -> list[Finding]:
    stages = [raw.get(stage) for stage in STAGES] if isinstance(raw, dict) else []

    def count(key: str) -> int:
        return sum(len(rows_in(stage, key)) for stage in stages)

    catchment_rows = sum(len(rows_in(item, "catchment")) for stage in stages for item in rows_in(stage, "facilities"))
    land = count("land") + len(rows_in(raw, "parcels"))
    return over_limits(land, count("sources"), count("facilities"), catchment_rows, count("treatments"))


def over_limits(land: int, sources: int, facilities: int, catchment_rows: int, treatments: int = 0) -> list[Finding]:
    counts = (
        (Text("land rows", "토지 행"), land, MAX_LAND_ROWS),
        (Text("catchment rows", "집수구역 행"), catchment_rows, MAX_LAND_ROWS),
        (Text("facilities", "저감시설"), facilities, MAX_FACILITIES),
        (Text("sources", "오염원"), sources, MAX_SOURCES),
        (Text("treatments", "처리시설"), treatments, MAX_SOURCES),
    )
    message = Text(
        "The plan has {count:,} {what}; the limit is {limit:,}.",
        "계획의 {what} 수가 {count:,}개로 한도 {limit:,}개를 넘습니다.",
    )
    return [
        error("limit_exceeded", "", message, what=what, count=n, limit=most) for what, n, most in counts if n > most
    ]
