"""How the report prints figures: its units, its decimal places, and columns that add up."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan

from consultation.calc.result import Method
from consultation.projects.layout.loads.cells import FLOW_PLACES, NONE, apportioned, entered
from core.calc.numbers import fixed
from core.calc.text import Text, Words, join
from core.layout.blocks import Column
from core.layout.words import with_unit
from loads.calc.pollutants import ALLOCATED, POLLUTANTS, Load, Pollutant

M2, MG_L = Text("m²", "㎡"), Text("mg/L", "㎎/L")
M3_DAY, KG_DAY = Text("m³/day", "㎥/일"), Text("kg/day", "㎏/일")
PHASES = {"before": Text("Before the project", "사업시행 전"), "after": Text("After the project", "사업시행 후")}
KIND, REMARK, AREA = Text("Item", "구분"), Text("Remark", "비고"), Text("Area", "면적")
SUBTOTAL = Text("Subtotal", "소계")
GENERATED, DISCHARGED = Text("Generated", "발생부하량"), Text("Discharged", "배출부하량")
REDUCED = Text("Reduced", "삭감량")

_ROUNDED_APART = Text(
    "Loads are calculated unrounded, so a sum may differ from its rows in the last digit.",
    "부하량은 반올림하지 않은 값으로 계산하였으므로, 표의 합계는 각 행의 합과 끝자리가 다를 수 있다.",
)
_ROW_BY_ROW = Text(
    "The load of each treatment, land category and facility is rounded, and then added up.",
    "부하량은 처리시설, 지목 및 저감시설별로 반올림한 뒤 합산하였다.",
)
ADJUSTED = Text(
    "The last digit of some rows is adjusted, so that they add up to the rounded sum.",
    "반올림한 합계와 맞도록 일부 행의 끝자리를 조정하였다.",
)


@dataclass(frozen=True)
class Style:
    method: Method
    with_tn: bool = False

    @property
    def pollutants(self) -> tuple[Pollutant, ...]:
        return tuple(POLLUTANTS) if self.with_tn else ALLOCATED

    @property
    def stepwise(self) -> bool:
        return self.method.rounding == "stepwise"

    def load(self, value: float, pollutant: Pollutant) -> str:
        return NONE if isnan(value) else fixed(value, self.method.row_places[pollutant])

    def loads(self, load: Load | None) -> list[Words]:
        return [NONE if load is None else self.load(load[p], p) for p in self.pollutants]

    def inputs(self, load: Load | None) -> list[Words]:
        """Return a strength, a ratio or a unit load as it was entered."""
        return [NONE if load is None else entered(load[p]) for p in self.pollutants]

    def columns(self, group: Words, unit: Words = KG_DAY) -> list[Column]:
        title = with_unit(group, unit) if unit else group
        return [Column(POLLUTANTS[p], numeric=True, group=title, share=1) for p in self.pollutants]

    def said(self, load: Load) -> Text:
        """Return the load as a sentence has it: BOD 0.729㎏/일, T-P 0.0219㎏/일."""
        one = Text("{name} {value} kg/day", "{name}\u00a0{value}㎏/일")
        known = [p for p in self.pollutants if not isnan(load[p])]
        return join(", ", [one.format(name=POLLUTANTS[p], value=self.load(load[p], p)) for p in known])

    def listed(self, load: Load) -> str:
        return ", ".join(f"{POLLUTANTS[p]} {entered(load[p])}" for p in self.pollutants)

    def carried(self, values: Sequence[float], places: int = FLOW_PLACES) -> list[float]:
        """Return the rows of a sum. Stepwise rounding promises that the printed rows add up."""
        return apportioned(values, places) if self.stepwise else list(values)

    def carried_loads(self, loads: Sequence[Load]) -> list[Load]:
        columns = [self.carried([load[p] for load in loads], self.method.row_places[p]) for p in POLLUTANTS]
        return [Load(*figures) for figures in zip(*columns, strict=True)]

    @property
    def rounding_sentence(self) -> Text:
        return _ROW_BY_ROW if self.stepwise else _ROUNDED_APART
