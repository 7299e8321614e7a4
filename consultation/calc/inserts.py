"""The consultant's own text and pictures, as sections of the review report."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from core.calc.schema import Ask, Count, Line, Name, Prose, Schema
from core.calc.text import Text
from core.layout.blocks import Block, Picture

Chapter = Literal["summary", "project", "loads", "reduction", "annexes"]
CHAPTERS: dict[str, Text] = {
    "summary": Text("Summary", "총괄"),
    "project": Text("The project", "사업의 개요"),
    "loads": Text("Loads", "부하량 산정결과"),
    "reduction": Text("Reduction", "저감방안"),
    "annexes": Text("Annexes", "별첨"),
}
MapPlace = Literal["location", "satellite", "streams", "basin", "drainage"]
MAP_PLACES: dict[MapPlace, Text] = {
    "location": Text("Location map", "위치도"),
    "satellite": Text("Satellite photograph", "위성사진"),
    "streams": Text("Stream map", "수계도"),
    "basin": Text("Unit basin map", "단위유역도"),
    "drainage": Text("Sewage and stormwater plan", "오·우수계획도"),
}


class ReportSection(Schema):
    title: Annotated[Name, Ask(Text("Heading", "제목"))]
    chapter: Annotated[Chapter, Ask(Text("Chapter", "넣을 장"), choices=CHAPTERS)] = "project"
    order: Annotated[
        Count | None,
        Ask(
            Text("Order", "순서"),
            help=Text(
                "Among your sections of that chapter. Empty: last.", "같은 장에 넣은 절 사이의 순서. 비우면 맨 뒤."
            ),
        ),
    ] = None
    text: Annotated[
        Prose | None,
        Ask(
            Text("Text", "본문"),
            help=Text("An empty line starts a paragraph.", "빈 줄로 문단을 나눕니다."),
            widget="prose",
        ),
    ] = None
    caption: Annotated[
        Line | None,
        Ask(Text("The picture's caption", "그림 제목"), help=Text("Empty: the heading.", "비우면 절의 제목.")),
    ] = None


class StatedSection(ReportSection):
    """As a revision holds it."""

    picture: Annotated[Line | None, Ask(Text("The picture's SHA-256", "그림의 SHA-256"))] = None


@dataclass(frozen=True)
class Insert:
    section: ReportSection
    picture: Picture | None = None
    blocks: list[Block] = field(default_factory=list)
    """Its tables and further pictures, in the author's order."""
