"""What the consultant adds to the review report: sections of text, tables and pictures, maps, and choices."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, create_model

from core.calc.schema import Ask, Count, Line, Name, Prose, Schema, refuse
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
MOST_BLOCKS = 100
MOST_TABLE_ROWS = 1000
MOST_TABLE_COLUMNS = 20
_WITH_TN = Ask(Text("Print T-N too", "T-N도 함께 표기"))
_EMPTY_FRAMES = Ask(Text("Keep an empty frame for a missing map", "없는 도면은 빈 틀로 자리 남김"))


class ReportChoices(Schema):
    with_tn: Annotated[bool, _WITH_TN] = False
    empty_frames: Annotated[bool, _EMPTY_FRAMES] = True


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


def _paragraphs(text: str) -> str:
    if not text:
        raise refuse("missing", Text("a value is needed.", "값을 입력하세요."))
    return text.replace("\r\n", "\n")


def _rectangle(rows: list[list[str]]) -> list[list[str]]:
    if len(rows) < 2 or not any(rows[0]):
        message = Text(
            "a header row and at least one row below it are needed.", "머리글 행과 그 아래 한 행 이상이 필요합니다."
        )
        raise refuse("missing", message)
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]


_KIND = Ask(
    Text("Kind", "종류"),
    choices={"text": Text("Text", "글"), "table": Text("Table", "표"), "picture": Text("Picture", "그림")},
)
_CAPTION = Ask(Text("Caption", "제목"), help=Text("Empty: the section's heading.", "비우면 절의 제목."))
_SHA256 = Ask(Text("The picture's SHA-256", "그림의 SHA-256"))


class SectionText(Schema):
    kind: Annotated[Literal["text"], _KIND]
    text: Annotated[Prose, AfterValidator(_paragraphs), Ask(Text("Text", "본문"), widget="prose")]


class SectionTable(Schema):
    kind: Annotated[Literal["table"], _KIND]
    caption: Annotated[Line | None, _CAPTION] = None
    rows: Annotated[
        list[Annotated[list[Line], Field(max_length=MOST_TABLE_COLUMNS)]],
        Field(max_length=MOST_TABLE_ROWS),
        AfterValidator(_rectangle),
        Ask(Text("Table", "표"), help=Text("The first row is the header.", "첫 행이 머리글이 됩니다.")),
    ]


class SectionPicture(Schema):
    kind: Annotated[Literal["picture"], _KIND]
    caption: Annotated[Line | None, _CAPTION] = None
    sha256: Annotated[Name, _SHA256]


SectionBlock = SectionText | SectionTable | SectionPicture


class _StatedRow(Schema):
    cells: Annotated[str, Ask(Text("Cells", "내용"))]


class _StatedBlock(Schema):
    kind: Annotated[str, _KIND]
    text: Annotated[str | None, Ask(Text("Text", "본문"))] = None
    caption: Annotated[str | None, _CAPTION] = None
    sha256: Annotated[str | None, _SHA256] = None
    rows: Annotated[list[_StatedRow], Ask(Text("Row", "행"))] = []


class StatedSection(ReportSection):
    """As a revision holds it, in a form that can be compared field by field."""

    picture: Annotated[Line | None, _SHA256] = None
    blocks: Annotated[list[_StatedBlock], Ask(Text("Further part", "이어지는 내용"))] = []

    @classmethod
    def of(cls, stated: Mapping[str, Any]) -> "StatedSection":
        blocks = [
            _StatedBlock(**{**block, "rows": [_StatedRow(cells=" | ".join(row)) for row in block.get("rows", ())]})
            for block in stated.get("blocks", ())
        ]
        return cls.model_construct(**{**stated, "blocks": blocks})


_StatedMaps: Any = create_model(
    "_StatedMaps",
    __base__=Schema,
    **{place: (Annotated[str | None, Ask(name)], None) for place, name in MAP_PLACES.items()},  # type: ignore[call-overload]
)


class StatedReport(Schema):
    """A revision's choices and maps, to compare. Which template its firm used is the firm's own affair."""

    with_tn: Annotated[bool, _WITH_TN]
    empty_frames: Annotated[bool, _EMPTY_FRAMES]
    maps: Annotated[_StatedMaps | None, _SHA256] = None


@dataclass(frozen=True)
class Insert:
    section: ReportSection
    picture: Picture | None = None
    blocks: list[Block] = field(default_factory=list)
    """What follows its text and its picture: paragraphs, tables and pictures, in the author's order."""
