"""A project's place in its budgets, before and after a step."""

from collections.abc import Sequence
from dataclasses import dataclass

from consultation.calc.amounts import Key
from consultation.projects.layout.figures import amount
from core.calc.text import Text, join
from core.layout.blocks import Column, Row, Table
from core.layout.words import KG_DAY
from loads.calc.pollutants import Origin, Pollutant

NEXT_STAGE = Text(" (next-stage limit)", "(다음 단계 한도)")
_BEFORE, _AFTER = Text("Before", "할당 전"), Text("After", "할당 후")
_NO_OTHER = Text("The project takes nothing from any other budget.", "표에 없는 항목의 할당량은 0입니다.")
_MADE_UP = Text("* This budget is made up, for the demo.", "* 시연을 위해 지어낸 가상의 개발부하량입니다.")


@dataclass(frozen=True)
class Booked:
    """A project in one budget, in mg/day."""

    basin: str
    pollutant: Pollutant
    source: Origin
    next_stage: bool
    total: int
    before: int
    held: int
    wanted: int
    after: int
    made_up: bool


def balances_table(balances: Sequence[Booked]) -> Table:
    figures = {
        "total": Column(Text("Whole", "총량"), True, share=1),
        "held": Column(_BEFORE, True, Text("This project", "이 사업 할당량"), 1),
        "wanted": Column(_AFTER, True, Text("This project", "이 사업 할당량"), 1),
        "before": Column(_BEFORE, True, Text("Remaining", "잔여량"), 1),
        "after": Column(_AFTER, True, Text("Remaining", "잔여량"), 1),
    }
    rows = [
        Row(
            [
                join(
                    "",
                    [Key(b.basin, b.pollutant, b.source).label, NEXT_STAGE if b.next_stage else "", " *" * b.made_up],
                ),
                *(amount(getattr(b, name), b.pollutant) for name in figures),
            ],
            "bad" if b.after < 0 else "",
        )
        for b in balances
    ]
    return Table(
        Text("The budget before and after ({unit})", "할당 전후 개발부하량({unit})").format(unit=KG_DAY),
        [Column(Text("Budget", "구분"), share=2.4), *figures.values()],
        rows,
        join(" ", [_NO_OTHER, _MADE_UP if any(b.made_up for b in balances) else ""]),
        anchor="budget",
    )


NO_CONFORMITY = Text(
    "This is not an official form. The legal ledger is kept in NIER's national system.",
    "이 문서는 법정 서식이 아닙니다. 법정 누적관리대장은 국립환경과학원의 전산시스템에서 관리합니다.",
)
