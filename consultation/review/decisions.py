"""What a user gives with a step of a case."""

from typing import Annotated

from pydantic import Field

from consultation.projects.models import Project
from core.calc.schema import Ask, IsoDate, Line, Prose, Schema
from core.calc.text import Text


class Decision(Schema):
    revision: Annotated[
        Annotated[int, Field(ge=1)] | None, Ask(Text("The revision decided on", "대상 차수"), widget="hidden")
    ] = None
    text: Annotated[Prose | None, Ask(Text("Reason or remarks", "사유·의견"), widget="prose")] = None


class LetterDecision(Decision):
    """A step that is made known by an official letter."""

    document_number: Annotated[
        Line | None,
        Ask(
            Text("The letter's number", "시행 문서번호"),
            help=Text("Empty: the letter keeps a blank for it.", "비우면 공문에 빈칸으로 남깁니다. 예: 환경과-1234"),
        ),
    ] = None
    contact: Annotated[Line | None, Ask(Text("Contact on the letter", "공문에 적을 연락처"))] = None


class AllocationDecision(LetterDecision):
    without_more_allocation: Annotated[
        bool,
        Ask(
            Text(
                "The area grows by under 10%: keep what was agreed, and allocate nothing more (art. 29 ⑤)",
                "면적 증가가 10% 미만이므로 추가 할당 없이 당초 할당량 유지(제29조 제5항)",
            )
        ),
    ] = False


class Milestone(Decision):
    on: Annotated[
        IsoDate | None, Ask(Text("Date", "일자"), help=Text("Empty: today.", "비우면 오늘."), widget="date")
    ] = None


class Dates(Decision):
    """All three as they should stand. One that is left out is cleared."""

    version: Annotated[
        Line | None, Ask(Text("The project's `dates_version`, as last read", "읽은 시점의 버전"), widget="hidden")
    ] = None
    permitted_on: Annotated[IsoDate | None, Ask(Text("Permit", "인허가일"), widget="date")] = None
    started_on: Annotated[IsoDate | None, Ask(Text("Start", "착공일"), widget="date")] = None
    completed_on: Annotated[
        IsoDate | None,
        Ask(
            Text("Completion", "준공일"),
            help=Text("Clear a date that has not come yet.", "아직 오지 않은 날짜는 비우세요."),
            widget="date",
        ),
    ] = None


MILESTONES = ("permitted_on", "started_on", "completed_on")


def dates_of(project: Project) -> dict[str, str]:
    return {field: day.isoformat() for field in MILESTONES if (day := getattr(project, field))}
