"""The method's constants and the published coefficients, from rainfall.toml."""

import tomllib
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from core.calc.references import Clause
from core.calc.text import Text
from loads.calc.rulebook import Rules

DesignFlow = Literal["q355", "q275", "q185", "q95"]
DAYS_REACHED: dict[DesignFlow, int] = {"q355": 355, "q275": 275, "q185": 185, "q95": 95}
FLOW_NAMES: dict[DesignFlow, Text] = {
    "q355": Text("Q355", "갈수량 Q355"),
    "q275": Text("Q275", "저수량 Q275"),
    "q185": Text("Q185", "평수량 Q185"),
    "q95": Text("Q95", "풍수량 Q95"),
}
ByFlow = dict[DesignFlow, float]


class MonthlyRain(BaseModel):
    name: Text
    totals_mm: list[float]
    source: Clause


class PublishedRiver(BaseModel):
    name: Text
    basins: tuple[str, ...] = ()
    ratios: ByFlow
    source: Clause
    monthly_rain: MonthlyRain | None = None


_FILE = tomllib.loads(Path(__file__).with_name("rainfall.toml").read_text(encoding="utf-8"))
METHOD = Rules.model_validate(_FILE["method"])
RIVERS = {key: PublishedRiver.model_validate(river) for key, river in _FILE["rivers"].items()}


def river_of(basin: str) -> str:
    """Return the river of a main-stem basin. Any other basin uses the mean of the three rivers."""
    return next((key for key, river in RIVERS.items() if basin.startswith(river.basins)), "three_rivers")
