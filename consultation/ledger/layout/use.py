"""A budget's use by year, as a chart and a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from consultation.calc.amounts import Key
from consultation.projects.layout.figures import amount
from core.calc.text import Text, join
from core.layout.blocks import Block, Column, Figure, Row, Table
from core.layout.charts import BLUE, GREY, Bar, Panel, bar_chart
from core.layout.words import with_unit

_USED, _REMAINING = Text("Used", "사용량"), Text("Remaining", "잔여량")


@dataclass(frozen=True)
class YearOfUse:
    """In mg/day."""

    year: int
    available: int
    """The budget, less what earlier years used."""
    used: int

    @property
    def remaining(self) -> int:
        return self.available - self.used


def use_blocks(key: Key, years: Sequence[YearOfUse]) -> list[Block]:
    title = with_unit(join(" ", [key.label, Text("by year", "연도별 사용 현황")]))
    bars = [Bar(str(y.year), [(y.used, BLUE), (y.remaining, GREY)], amount(y.used, key.pollutant)) for y in years]
    caption = Text("Each bar is what was available; its figure is the use.", "막대는 가용량, 숫자는 사용량입니다.")
    chart = bar_chart(title, [Panel(title, bars)], [(_USED, BLUE), (_REMAINING, GREY)])
    lines = {"available": Text("Available", "가용량"), "used": _USED, "remaining": _REMAINING}
    rows = [Row([label, *(amount(getattr(y, name), key.pollutant) for y in years)]) for name, label in lines.items()]
    columns = [Column(with_unit(Text("Year", "연도")), share=1), *(Column(str(y.year), numeric=True) for y in years)]
    return [Figure(caption, chart), Table("", columns, rows)]
