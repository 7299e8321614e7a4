"""A site problem as a file gives it: a plan, a target, and priced options."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from consultation.calc.plan import Plan
from core.calc.findings import Finding, error
from core.calc.schema import LARGEST, Amount, Ask, Name, Schema
from core.calc.text import Text
from facilities.calc.facility import Facility
from loads.calc.pollutants import POLLUTANTS, Pollutant

MAX_OPTIONS = 20_000
_MOST_PROVED = 1000
_LARGE_GAP_PCT = 0.05

Change = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
TimeLimit = Annotated[float, Field(gt=0, le=600), Ask(Text("Time limit", "제한 시간"), "s")]
FreeArea = Annotated[
    Amount | None, Ask(Text("Free area", "설치 가능 면적"), "m²", Text("Empty: no limit.", "비우면 제한하지 않습니다."))
]


@dataclass(frozen=True, slots=True)
class Cap:
    """The most that the nonpoint load may change by."""

    basin: str | None
    """None: all basins together."""
    pollutant: Pollutant
    most_kg_day: float


class ChangeTarget(Schema):
    bod: Annotated[Change | None, Ask(Text("BOD", "BOD"), "kg/day")] = None
    tn: Annotated[Change | None, Ask(Text("T-N", "T-N"), "kg/day")] = None
    tp: Annotated[Change | None, Ask(Text("T-P", "T-P"), "kg/day")] = None

    def caps(self) -> list[Cap]:
        return [Cap(None, p, getattr(self, p)) for p in POLLUTANTS if getattr(self, p) is not None]


def no_target(path: str) -> Finding:
    message = Text(
        "Give the greatest nonpoint change for at least one of BOD, T-N and T-P.",
        "BOD, T-N, T-P 중 하나 이상에 비점 증가량의 상한을 입력하세요.",
    )
    return error("missing", path, message)


class PricedOption(Schema):
    site: Annotated[Name, Ask(Text("Site", "설치 지점"))]
    cost_krw: Annotated[float, Field(ge=0, le=1e15), Ask(Text("Cost", "비용"), "KRW")]
    footprint_m2: Annotated[Amount | None, Ask(Text("Footprint", "소요 부지"), "m²")] = None
    facility: Annotated[Facility, Ask(Text("Facility", "저감시설"))]


class SiteProblem(Schema):
    plan: Annotated[Plan, Ask(Text("Plan", "계획"))]
    target: Annotated[ChangeTarget, Ask(Text("Target", "목표"))]
    options: Annotated[list[PricedOption], Ask(Text("Options", "후보 시설"))]
    free_area_m2: FreeArea = None
    time_limit_s: TimeLimit = 60
    gap_pct: Annotated[
        Annotated[float, Field(ge=0, le=10)] | None,
        Ask(Text("Allowed gap to the least cost", "최소 비용과의 허용 차이"), "%"),
    ] = None

    @property
    def gap(self) -> float:
        """Proving the last hundredth of a per cent on thousands of options can take minutes."""
        usual_pct = 0.0 if len(self.options) <= _MOST_PROVED else _LARGE_GAP_PCT
        return (usual_pct if self.gap_pct is None else self.gap_pct) / 100
