"""What the Nakdong study (2005) gives for a unit basin. These are dated reference figures, and never a budget."""

import csv
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from core.calc.references import NAKDONG_2005, Clause
from loads.calc.basins import basin_name
from loads.calc.pollutants import Load

_FOLDER = Path(__file__).resolve().parent / "basin_data"
_GROUPS = ("domestic", "livestock", "industry", "aquaculture", "landfill", "land")

LoadStep = Literal["generated", "discharged"]

TARGET_SOURCE = NAKDONG_2005.at("Table 5")
AREA_SOURCE = NAKDONG_2005.at("Table 3, 4")
QUALITY_SOURCE = NAKDONG_2005.at("Table 22~26")
LOAD_SOURCES: dict[LoadStep, Clause] = {
    "generated": NAKDONG_2005.at("Table 27~29"),
    "discharged": NAKDONG_2005.at("Table 30~32"),
}


@dataclass(frozen=True, slots=True)
class DeliveryRatio:
    ratio: Load
    """Delivered over discharged, for each pollutant."""
    source: Clause

    def deliver(self, discharged: Load) -> Load:
        return Load.of(lambda p: discharged[p] * self.ratio[p])


@dataclass(frozen=True, slots=True)
class Village:
    """The part of a village (리, 동) that lies in one basin."""

    basin: str
    municipality: str
    town: str
    village: str
    area_km2: float


@dataclass(frozen=True, slots=True)
class PrintedLoads:
    by_group: dict[str, Load]
    total: Load
    """As printed, which can be 0.01 from the sum of the groups."""


@dataclass(frozen=True, slots=True, kw_only=True)
class BasinFacts:
    """Beyond flow, target and capacity, the study has figures only for 낙본K and 낙본L."""

    name: str
    design_flow_m3s: float
    target_bod_mg_l: float
    capacity_bod_kg_day: float
    """As printed."""
    area_km2: float | None
    sub_basins: int | None
    villages: list[Village]
    loads: dict[LoadStep, PrintedLoads]
    delivery: DeliveryRatio | None


@dataclass(frozen=True, slots=True)
class MonthlyQuality:
    """Monthly means at a station on the main stream: mg/L, and µg/L of chlorophyll-a. None where it was not sampled."""

    measure: str
    station: str
    months: list[float | None]


@cache
def _rows(name: str) -> list[dict[str, str]]:
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


@cache
def _studied() -> dict[str, Any]:
    return tomllib.loads((_FOLDER / "studied.toml").read_text(encoding="utf-8"))


def villages() -> list[Village]:
    return [
        Village(row["basin"], row["municipality"], row["town"], row["village"], float(row["area_km2"]))
        for row in _rows("villages")
    ]


def _printed(basin: str, step: LoadStep) -> PrintedLoads:
    rows = {row["pollutant"]: row for row in _rows("loads") if (row["basin"], row["step"]) == (basin, step)}

    def column(name: str) -> Load:
        return Load.of(lambda p: float(rows[p][name]))

    return PrintedLoads({group: column(group) for group in _GROUPS}, column("total"))


@cache
def all_basin_facts() -> dict[str, BasinFacts]:
    facts = {}
    for row in _rows("basins"):
        name = row["basin"]
        studied = _studied().get(name, {})
        facts[name] = BasinFacts(
            name=name,
            design_flow_m3s=float(row["design_flow_m3s"]),
            target_bod_mg_l=float(row["target_bod_mg_l"]),
            capacity_bod_kg_day=float(row["capacity_bod_kg_day"]),
            area_km2=studied.get("area_km2"),
            sub_basins=studied.get("sub_basins"),
            villages=[village for village in villages() if village.basin == name],
            loads={step: _printed(name, step) for step in LOAD_SOURCES if studied},
            delivery=DeliveryRatio(Load(**studied["delivery_ratio"]), NAKDONG_2005.at("Table 33")) if studied else None,
        )
    return facts


def basin_facts(basin: str) -> BasinFacts | None:
    return all_basin_facts().get(basin_name(basin))


def delivery_ratio(basin: str) -> DeliveryRatio | None:
    facts = basin_facts(basin)
    return facts.delivery if facts else None


def sampled_years() -> tuple[int, int]:
    first, last = _studied()["sampled"]
    return first, last


def monthly_quality() -> list[MonthlyQuality]:
    """The three stations lie on the reach that both basins drain to, from upstream down."""
    return [
        MonthlyQuality(
            row["measure"], row["station"], [float(row[str(m)]) if row[str(m)] else None for m in range(1, 13)]
        )
        for row in _rows("water_quality")
    ]
