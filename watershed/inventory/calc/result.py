"""The result of an inventory. Loads are kg/day. Runs keep it, so a field that is added later needs a default."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from pydantic import TypeAdapter

from core.calc.findings import Finding
from core.calc.references import Reference
from core.calc.text import Text
from loads.calc.passage import Share
from loads.calc.pollutants import Load, Pollutant
from watershed.inventory.calc.land import StormInflow
from watershed.inventory.calc.model import BASIN, MUNICIPALITY, SUB_BASIN, Group, Material

Term = Literal[
    "generated",
    "reduced",
    "hauled",
    "into_sewer",
    "own_point",
    "own_nonpoint",
    "leak",
    "overflow",
    "plant_removed",
    "effluent",
    "instream",
    "point",
    "nonpoint",
    "discharged",
    "delivered",
]
TERMS: dict[Term, Text] = {
    "generated": Text("Generated", "발생부하량"),
    "reduced": Text("Reduced on site and in fields", "개별·농지삭감량"),
    "hauled": Text("Hauled", "직접이송량"),
    "into_sewer": Text("Into sewers", "관거유입량"),
    "own_point": Text("Own discharge, point", "개별배출량(점)"),
    "own_nonpoint": Text("Own discharge, nonpoint", "개별배출량(비점)"),
    "leak": Text("Sewer leak", "관거 누수량"),
    "overflow": Text("Sewer overflow", "관거 월류·배제량"),
    "plant_removed": Text("Removed by public plants", "환경기초시설 삭감량"),
    "effluent": Text("Plants' effluent", "방류량"),
    "instream": Text("Removed in the stream", "직접정화량"),
    "point": Text("Discharged, point", "배출부하량(점)"),
    "nonpoint": Text("Discharged, nonpoint", "배출부하량(비점)"),
    "discharged": Text("Discharged", "배출부하량"),
    "delivered": Text("Delivered", "유달부하량"),
}
Level = Literal["whole", "basin", "municipality", "sub_basin"]
LEVELS: dict[Level, Text] = {
    "whole": Text("All", "전체"),
    "basin": BASIN,
    "municipality": MUNICIPALITY,
    "sub_basin": SUB_BASIN,
}
Basis = Literal["stated", "measured", "fitted", "published", "none"]
BASES: dict[Basis, Text] = {
    "stated": Text("stated", "지정값"),
    "measured": Text("measured", "실측"),
    "fitted": Text("fitted", "회귀식"),
    "published": Text("Nakdong study", "낙동강 연구"),
    "none": Text("none", "없음"),
}

ByPollutant = dict[Pollutant, float | None]
Budget = dict[Term, ByPollutant]
"""Only a delivered load can be None: where some of the discharge has no delivery ratio."""


@dataclass(frozen=True, slots=True, kw_only=True)
class AreaLoads:
    level: Level
    name: str
    total: Budget
    """The yearly mean, with the months weighted by their days."""
    by_group: dict[Group, Budget]
    by_month: list[Budget]


@dataclass(frozen=True, slots=True, kw_only=True)
class HaulingRatio:
    plant: str
    material: Material
    eligible_m3d: float
    eligible: Load
    received_m3d: float | None
    """None where the plant has no record, and the share is a default."""
    share: Share


@dataclass(frozen=True, slots=True, kw_only=True)
class PlantUse:
    name: str
    arriving_m3d: float
    effluent_m3d: float
    effluent: Load
    storm: StormInflow
    """Over the year."""


@dataclass(frozen=True, slots=True, kw_only=True)
class MeasuredRatio:
    sub_basin: str
    month: int
    pollutant: Pollutant
    samples: int
    flow_m3s: float
    specific_flow_m3s_km2: float | None
    measured_kg_day: float
    discharged_kg_day: float
    ratio: float


@dataclass(frozen=True, slots=True, kw_only=True)
class DeliveryFit:
    """ratio = α × (flow / area)^β, with the flow in m³/s and the area in km²."""

    pollutant: Pollutant
    alpha: float
    beta: float
    r_squared: float
    """Of the logarithms."""
    points: int
    least_m3s_km2: float
    most_m3s_km2: float
    most_ratio: float
    """No fitted ratio is taken above this: 1, or the largest that was measured."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SubBasinRatios:
    sub_basin: str
    pollutant: Pollutant
    by_month: list[float | None]
    basis: list[Basis]
    at_design_flow: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    measured: list[MeasuredRatio]
    fits: list[DeliveryFit]
    ratios: list[SubBasinRatios]


@dataclass(frozen=True, slots=True, kw_only=True)
class InventoryResult:
    name: str
    year: int
    rulebook: str
    made_up: bool
    sources: int
    discharge_ratio: list[float] | None
    areas: list[AreaLoads]
    """The whole first."""
    hauling: list[HaulingRatio]
    plants: list[PlantUse]
    delivery: Delivery
    findings: list[Finding]
    references: list[Reference]

    def area(self, level: str, name: str) -> AreaLoads | None:
        return next((area for area in self.areas if (area.level, area.name) == (level, name)), None)


@cache
def adapter() -> TypeAdapter[InventoryResult]:
    return TypeAdapter(InventoryResult)
