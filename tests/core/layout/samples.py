"""A made-up report that uses every kind of block."""

from core.calc.text import Text
from core.layout.blocks import Cell, Column, Document, Facts, Formula, Frame, Heading, Paragraph, Picture, Row, Table
from tests.documents import picture

FORM = Table(
    "",
    [Column("", share=share) for share in (1, 1.5, 2, 2)],
    [
        Row([Cell("사업명", across=2, head=True), Cell("가온리 근린생활시설 부지조성사업", across=2)]),
        Row([Cell("환경\n현황", down=2, head=True), Cell("수변구역", head=True), "□ 해당", "■ 해당 없음"]),
        Row([Cell("특별대책지역", head=True), "■ 해당", Cell("18,247.0㎡", align="right")]),
    ],
    form=True,
)
CLOSING = Table(
    "최종 배출부하량",
    [
        *[Column("", group="구분")] * 2,
        *(
            Column(what, True, stage, over="오염부하량")
            for stage in ("시행 전", "시행 후")
            for what in ("발생", "배출")
        ),
        Column("최종", True, over="오염부하량"),
        Column("비고"),
    ],
    [
        Row([Cell("생활계", down=2), "BOD", "0.000", "0.000", "0.729", "0.145", "0.145", Cell("개별처리", down=2)]),
        Row(["T-P", "0.0000", "0.0000", "0.0220", "0.0290", "0.0290"]),
        Row([Cell("합계", across=2), "1,234.567", "2", "3", "4", "5"], "total"),
    ],
    note="주) 0.145 ≒ 0.15이다.",
    unit="㎏/일",
)
BOX = Formula(["발생부하량(㎏/일) = 오수량(㎥/일) × 농도(㎎/L) × 10^-3", "Q_1 = A × q"], ["A: 연면적(㎡), q: 원단위"])
PROSE = (
    "사업시행으로 발생하는 오수는 개인하수처리시설에서 처리하여 방류수수질기준보다 낮은 농도로 방류할 계획이다. " * 4
)


def rooms(title, count=65):
    columns = [Column("동"), Column("용도", share=1), *(Column(f"값{n}", True, "발생유량(㎥/일)") for n in range(6))]
    rows = [Row([f"{n}실", "휴게음식점", *["12,345.678"] * 6]) for n in range(count)]
    rows[0] = Row([Cell("클럽하우스", down=count), *rows[0].cells[1:]])
    rows[1:] = [Row([f"객실 {n}", *row.cells[2:]]) for n, row in enumerate(rows[1:], 1)]
    return Table(
        title, columns, [*rows, Row([Cell("총계", across=2), *["802,469.070"] * 6], "total")], "주) 끝 줄이다."
    )


BLOCKS = [
    Heading("총괄", number=""),
    Heading("사업의 개요", 2, number="1."),
    FORM,
    Heading(Text("The project", "사업의 개요")),
    Heading("목적", 2),
    Paragraph(PROSE),
    Facts([("사업기간", "2026~2028년"), ("목적", PROSE)]),
    Heading("도면", 2),
    Frame("위치도"),
    Picture("위성사진", picture(size=(400, 150)), "png", 400, 150),
    Frame("수계도"),
    Heading("부하량 산정결과"),
    Heading("생활계", 2),
    Heading("사업시행 후", 3),
    Heading("오수발생량", 4),
    Paragraph("오수발생량은 7.29㎥/일로 산정되었다."),
    BOX,
    rooms("오수발생량"),
    Heading("발생부하량", 4),
    rooms("발생부하량"),
    Heading("토지계", 2),
    CLOSING,
    Heading("산정 근거", number="[별첨]"),
    Heading("출처", 2),
    Paragraph("첫째 조건 " + PROSE, item=1),
    Paragraph("딸린 조건", item=2),
    Paragraph("둘째 조건", item=1),
    Paragraph("작은 글씨", small=True),
]
REPORT = Document(
    "수질오염총량검토서",
    "가상군 가상면 가온리 산72-3번지 일원 제2종근린생활시설(사무소) 부지조성사업",
    BLOCKS,
    ["2026. 05.", "㈜가상산업개발"],
)
