"""How the report prints figures: its units, its decimal places, and columns that add up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import floor, fsum, isnan

from consultation.calc.result import Method
from core.calc.numbers import as_entered, fixed, round_half_up
from core.calc.text import Text, Words, join
from core.layout.blocks import Cell, Column
from core.layout.words import with_unit
from loads.calc.pollutants import ALLOCATED, POLLUTANTS, Load, Pollutant

NONE = "-"
M2, MG_L = Text("m²", "㎡"), Text("mg/L", "㎎/L")
M3_DAY, KG_DAY = Text("m³/day", "㎥/일"), Text("kg/day", "㎏/일")
FLOW_PLACES = 3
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


def apportioned(values: Sequence[float], places: int) -> list[float]:
    """Round the values so that they add up to their rounded sum. The largest remainders go up."""
    if any(map(isnan, values)):
        return list(values)
    scaled = [round(value * 10**places, 6) for value in values]
    units = [floor(value) for value in scaled]
    missing = int(round_half_up(fsum(values), places).scaleb(places)) - sum(units)
    for at in sorted(range(len(values)), key=lambda at: units[at] - scaled[at])[:missing]:
        units[at] += 1
    return [unit / 10**places for unit in units]


def percentages(parts: Sequence[float]) -> list[str]:
    whole = fsum(parts)
    return [fixed(share, 2) for share in apportioned([100 * part / whole if whole else 0 for part in parts], 2)]


def entered(value: float | None) -> str:
    return NONE if value is None or isnan(value) else as_entered(value)


def areas_alike(values: Iterable[float | None]) -> int:
    """Return the decimal places that show each of these areas as it was entered, up to 4."""
    return max((len(as_entered(round(value, 4)).partition(".")[2]) for value in values if value), default=0)


def area(value: float | None, places: int) -> str:
    return fixed(value, places) if value is not None else NONE


def flow(value_m3d: float) -> str:
    return fixed(value_m3d, FLOW_PLACES)


def head(text: Words, across: int = 1, down: int = 1) -> Cell:
    return Cell(text, across, down, head=True)


def number_column(title: Words, unit: Words = "", group: Words = "") -> Column:
    return Column(join("\n", [title, join("", ["(", unit, ")"])]) if unit else title, True, group, share=1)


def note(*sentences: Words) -> Words:
    text = join(" ", sentences)
    return Text("Note: {text}", "주) {text}").format(text=text) if text.ko else ""


def merged_down(texts: Sequence[Words], most: int = 20) -> list[list[Cell]]:
    """Return each row's cell, or none where the same text above covers it. Long runs are cut, to fit on a page."""
    cells: list[list[Cell]] = []
    start = 0
    for at, text in enumerate(texts):
        if at and text == texts[start] and at - start < most:
            cells[start] = [Cell(text, down=at - start + 1)]
            cells.append([])
        else:
            start = at
            cells.append([Cell(text)])
    return cells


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
