"""The administrator's register of planning stages."""

from typing import Annotated, Any

from pydantic import Field

from consultation.ledger.models import PlanningStage
from core.accounts.fields import Version
from core.accounts.register import Register, refuse_taken
from core.accounts.register_routes import RegisterRow
from core.calc.findings import BadInput, error
from core.calc.schema import Ask, Schema, Year
from core.calc.text import Text, Words
from core.errors import Conflict
from core.layout.blocks import Column
from core.models import User

_NUMBER, _FIRST, _LAST = Text("Number", "단계"), Text("First year", "시작 연도"), Text("Last year", "종료 연도")
_FIELDS = ("number", "first_year", "last_year", "next_stage_limit_pct")


class PlanningStageEntry(Schema):
    number: Annotated[int, Field(ge=1, le=99), Ask(_NUMBER)]
    first_year: Annotated[Year, Ask(_FIRST)]
    last_year: Annotated[Year, Ask(_LAST)]
    next_stage_limit_pct: Annotated[
        int,
        Field(ge=0, le=100),
        Ask(
            Text("Next-stage limit", "다음 단계 한도"),
            "%",
            Text(
                "Of each budget. Art. 28 ② of the 2024 directive says 60.",
                "개발부하량 대비 비율입니다. 2024년 기본방침 제28조 제2항은 60%입니다.",
            ),
        ),
    ]
    version: Version = None


class PlanningStageOut(RegisterRow):
    number: int
    first_year: int
    last_year: int
    next_stage_limit_pct: int


class Stages(Register[PlanningStage, PlanningStageEntry]):
    key, model, takes = "stage", PlanningStage, PlanningStageEntry
    noun, title = Text("Planning stage", "계획 단계"), Text("Planning stages", "계획 단계")
    about = Text(
        "Budgets belong to a stage. A project is booked in the stage of the year of its first allocation.",
        "개발부하량은 단계별로 관리합니다. 사업은 처음 할당받은 해가 속한 단계에 기록됩니다.",
    )
    when_empty = Text("None yet. Add the stage of this year.", "아직 없습니다. 올해가 속한 단계를 추가하세요.")
    columns = [
        Column(title, numeric=True)
        for title in (_NUMBER, _FIRST, _LAST, Text("Next-stage limit (%)", "다음 단계 한도(%)"))
    ]
    fixed_in_use = _FIELDS
    why_fixed = Text(
        "The ledger has budgets in this stage, so it cannot change.",
        "대장에 이 단계의 개발부하량이 있어 바꿀 수 없습니다.",
    )

    def values(self, row: PlanningStage) -> dict[str, Any]:
        return {name: getattr(row, name) for name in _FIELDS}

    def cells(self, row: PlanningStage) -> list[Words]:
        return [str(value) for value in self.values(row).values()]

    def fill(self, row: PlanningStage, entry: PlanningStageEntry, user: User) -> None:
        if entry.last_year < entry.first_year:
            message = Text("The last year cannot come before the first.", "종료 연도는 시작 연도보다 빠를 수 없습니다.")
            raise BadInput(error("too_small", "last_year", message))
        refuse_taken(self.others(row), "number", entry.number)
        for other in self.others(row):
            if other.first_year <= entry.last_year and entry.first_year <= other.last_year:
                message = Text("These years overlap stage {other}.", "다른 단계와 기간이 겹칩니다: {other}.")
                path = "first_year" if other.first_year <= entry.first_year else "last_year"
                raise Conflict(error("stages_overlap", path, message, other=other))
            if (other.number < entry.number) != (other.first_year < entry.first_year):
                message = Text(
                    "A later stage needs a higher number; compare stage {other}.",
                    "나중 단계일수록 번호가 커야 합니다. 비교할 단계: {other}.",
                )
                raise Conflict(error("stages_out_of_order", "number", message, other=other))
        for name in _FIELDS:
            setattr(row, name, getattr(entry, name))
