"""What added loads do at the target points, and the most that a target leaves room for."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated

import numpy as np
from pydantic import Field

from core.calc.findings import BadInput, Finding, error
from core.calc.reading import unknown_value
from core.calc.references import RIVER_ASSUMPTION, Clause
from core.calc.schema import Ask, Schema
from core.calc.text import Text
from loads.calc.basins import UnitBasin
from loads.calc.pollutants import ALLOCATED, Pollutant
from watershed.inventory.calc.basin_facts import delivery_ratio
from watershed.river.calc.model import RiverTarget
from watershed.river.calc.network import DAY_S, Array, Network
from watershed.river.calc.solve import Solution, solve_network

Loads = Mapping[tuple[str, Pollutant], float]
"""In kg/day, by unit basin and pollutant."""
COLUMN: dict[Pollutant, str] = {"bod": "bod5", "tp": "tp"}
_G_S_PER_KG_DAY = 1000 / DAY_S
_DOUBLINGS = 16
_Load = Annotated[float, Field(ge=0, le=1e9)]

_NO_TARGETS = Text(
    "The model has no target point. Enter one first.", "목표 지점이 없습니다. 먼저 목표 지점을 입력하세요."
)


class RiverBasinLoad(Schema):
    basin: UnitBasin
    bod_kg_day: Annotated[_Load, Ask(Text("BOD", "BOD"), "kg/day")] = 0
    tp_kg_day: Annotated[_Load, Ask(Text("T-P", "T-P"), "kg/day")] = 0


class RiverAddedLoads(Schema):
    loads: Annotated[list[RiverBasinLoad], Ask(Text("Added discharge loads", "추가 배출부하량"))] = []

    def by_basin(self, targets: list[RiverTarget]) -> Loads:
        if not (basins := [target.basin for target in targets]):
            raise BadInput(error("no_targets", "", _NO_TARGETS))
        if unknown := [(at, row.basin) for at, row in enumerate(self.loads) if row.basin not in basins]:
            raise BadInput(
                *(error("unknown_value", f"loads[{at}].basin", unknown_value(b, basins)) for at, b in unknown)
            )
        summed: dict[tuple[str, Pollutant], float] = {}
        for row in self.loads:
            for pollutant in ALLOCATED:
                summed[row.basin, pollutant] = summed.get((row.basin, pollutant), 0) + getattr(
                    row, f"{pollutant}_kg_day"
                )
        return summed


@dataclass(frozen=True)
class RiverDelivery:
    basin: str
    pollutant: Pollutant
    discharged_kg_day: float
    ratio: float
    source: Clause | None
    """None where the model gives the ratio."""
    delivered_kg_day: float


@dataclass(frozen=True)
class RiverEffect:
    basin: str
    pollutant: Pollutant
    flow_m3s: float
    target_mg_l: float | None
    before_mg_l: float
    after_mg_l: float


@dataclass(frozen=True)
class RiverRoom:
    """What may still be added where the basin's loads enter. Each pollutant is held against its own targets only."""

    basin: str
    pollutant: Pollutant
    delivered_kg_day: float | None
    """0 where there is no room; None where the model gave no answer."""
    ratio: float
    source: Clause | None
    discharged_kg_day: float | None
    limited_by: str
    """The basin whose target is met first: this one, or one downstream."""


@dataclass(frozen=True)
class Loaded:
    deliveries: list[RiverDelivery]
    effects: list[RiverEffect]
    findings: list[Finding]


def ratio_for(target: RiverTarget, pollutant: Pollutant) -> tuple[float, Clause | None]:
    if (given := getattr(target, f"{pollutant}_delivery")) is not None:
        return given, None
    published = delivery_ratio(target.basin)
    return (published.ratio[pollutant], published.source) if published else (1.0, RIVER_ASSUMPTION.at())


def deliveries(network: Network, discharged: Loads) -> list[RiverDelivery]:
    found = []
    for target in network.model.targets:
        for pollutant in ALLOCATED:
            if kg_day := discharged.get((target.basin, pollutant)):
                ratio, source = ratio_for(target, pollutant)
                found.append(RiverDelivery(target.basin, pollutant, kg_day, ratio, source, kg_day * ratio))
    return found


def _delivered(network: Network, discharged: Loads) -> dict[tuple[str, Pollutant], float]:
    return {(one.basin, one.pollutant): one.delivered_kg_day for one in deliveries(network, discharged)}


def _solve_with(network: Network, delivered: Loads) -> Solution:
    """The loads come without water. BOD enters as CBOD, and T-P is split as a measured total is."""
    added: dict[str, Array] = {}
    targets, laboratory = {target.basin: target for target in network.model.targets}, network.laboratory
    for (basin, pollutant), kg_day in delivered.items():
        at, total = network.index(targets[basin].branch, targets[basin].entry), COLUMN[pollutant]
        for part, share in laboratory.shares[total].items():
            g_s = kg_day * _G_S_PER_KG_DAY * share / laboratory.weights[total][part]
            added.setdefault(part, np.zeros(network.size))[at] += g_s
    return solve_network(network, added)


def _at(solution: Solution, target: RiverTarget, column: str) -> float:
    return solution.at(target.branch, target.element, column)


def with_loads(before: Solution, discharged: Loads) -> Loaded:
    """Solve the river with added loads. Basins that have no target point in the model are left out."""
    network = before.network
    after = _solve_with(network, _delivered(network, discharged))
    effects = [
        RiverEffect(
            basin=target.basin,
            pollutant=pollutant,
            flow_m3s=_at(before, target, "flow_m3s"),
            target_mg_l=target.limits.get(column),
            before_mg_l=_at(before, target, column),
            after_mg_l=_at(after, target, column),
        )
        for target in network.model.targets
        for pollutant, column in COLUMN.items()
    ]
    return Loaded(deliveries(network, discharged), effects, [f for f in after.findings if f.severity != "note"])


def _room(base: Solution, delivered: Loads, target: RiverTarget, pollutant: Pollutant) -> tuple[float | None, str]:
    from scipy.optimize import brentq

    network, column, key = base.network, COLUMN[pollutant], (target.basin, pollutant)
    below = network.downstream_of(target.branch, target.entry)
    held = [t for t in network.model.targets if column in t.limits and t.element >= below.get(t.branch, np.inf)]

    @cache
    def excess(kg_day: float) -> tuple[float, str]:
        solution = _solve_with(network, {**delivered, key: delivered.get(key, 0) + kg_day}) if kg_day else base
        return max((_at(solution, one, column) - one.limits[column], one.basin) for one in held)

    if (spare := target.limits[column] - _at(base, target, column)) <= 0:
        return 0.0, target.basin
    if excess(0.0)[0] >= 0:
        return 0.0, excess(0.0)[1]
    diluted_kg_day = spare * _at(base, target, "flow_m3s") / _G_S_PER_KG_DAY
    try:
        for doubling in range(1, _DOUBLINGS):
            if excess(enough := diluted_kg_day * 2**doubling)[0] > 0:
                most = float(brentq(lambda kg_day: excess(kg_day)[0], 0, enough, rtol=1e-6))
                return most, excess(most)[1]
    except BadInput:
        pass  # with so much load the model no longer converges
    return None, target.basin


def rooms(network: Network, discharged: Loads, basins: Container[str] | None = None) -> list[RiverRoom]:
    """Return how much more load the named basins, or all, can take on top of these loads."""
    delivered = _delivered(network, discharged)
    base, found = _solve_with(network, delivered), []
    for target in (one for one in network.model.targets if basins is None or one.basin in basins):
        for pollutant in (p for p in ALLOCATED if COLUMN[p] in target.limits):
            most, limited_by = _room(base, delivered, target, pollutant)
            ratio, source = ratio_for(target, pollutant)
            at_source = most if not most else most / ratio if ratio else None
            found.append(RiverRoom(target.basin, pollutant, most, ratio, source, at_source, limited_by))
    return found
