"""How loads and amounts are printed, so that every page and document shows the same digits."""

from math import isnan

from consultation.calc.amounts import to_kg
from consultation.calc.result import Method
from core.calc.numbers import fixed
from core.calc.text import Text, Words
from core.layout.blocks import Column
from core.layout.words import KG_DAY, with_unit
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant

BASIN = Text("Unit basin", "단위유역")
TOTAL = Text("Total", "합계")


def load_places(method: Method, pollutant: Pollutant) -> int:
    """Return the decimals to print. Unrounded loads get one more than rounded rows."""
    return method.row_places[pollutant] + (method.rounding == "final")


def load_figure(value: float, pollutant: Pollutant, method: Method) -> str:
    return "–" if isnan(value) else fixed(value, load_places(method, pollutant))


def load_cells(load: Load, method: Method) -> list[Words]:
    return [load_figure(load[pollutant], pollutant, method) for pollutant in POLLUTANTS]


def load_columns(group: Words, unit: Words = KG_DAY) -> list[Column]:
    return [Column(name, numeric=True, group=with_unit(group, unit)) for name in POLLUTANTS.values()]


def amount(mg_day: int, pollutant: str) -> str:
    """Return a ledger amount as text, in kg/day."""
    return f"{to_kg(mg_day, pollutant):,f}"
