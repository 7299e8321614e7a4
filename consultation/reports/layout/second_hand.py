"""The figures that the author must know to be second-hand."""

from collections.abc import Sequence
from itertools import groupby

from consultation.reports.calc.second_hand import SecondHandFigure
from core.calc.text import Text, join
from core.layout.blocks import Column, Row, Table
from core.layout.working import ITEM


def second_hand_table(figures: Sequence[SecondHandFigure]) -> Table:
    """For the author alone: the report cites these figures by the work that they come from."""
    rows = []
    for source, own in groupby(figures, lambda figure: figure.source):
        subjects = groupby(own, lambda figure: figure.subject)
        lines = [join(": ", [subject, join(", ", [figure.label for figure in alike])]) for subject, alike in subjects]
        rows.append(Row([join("\n", lines), source.title]))
    columns = [Column(ITEM, share=1), Column(Text("Where we read it", "확인한 자료"), share=1)]
    note = Text(
        "We have not seen the original of these. The report cites the original, so check them against your copy.",
        "원문을 직접 확인하지 못한 수치입니다. 검토서에는 원문의 제목으로 인용되므로 보유한 원문과 대조하세요.",
    )
    return Table(Text("Second-hand figures", "재인용한 수치"), columns, rows, note, anchor="second-hand")
