"""A watershed under one rain pattern, made ready for any layout.

A sub-basin's own runoff passes its swale. It then joins what its reach brings from upstream, and both pass its pond.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.calc.references import STORM_PRACTICE
from facilities.calc.facility_rules import upstream_first
from facilities.calc.hydrology.nrcs import retention
from watershed.storms.calc import land
from watershed.storms.calc.devices import Pond, Treated, through_swale
from watershed.storms.calc.land import Series
from watershed.storms.calc.model import StormModel, StormPollutant, coefficients
from watershed.storms.calc.routing import Reach
from watershed.storms.calc.rules import downstream_of, reach_k_min

M3_PER_MM_KM2 = 1000


def carriers(model: StormModel, pollutant: StormPollutant) -> list[tuple[StormPollutant, float]]:
    """A pollutant is its own part and shares of the solids, which travel and settle as those solids do."""
    shares = {"suspended": pollutant.per_kg_suspended, "settleable": pollutant.per_kg_settleable}
    return [(pollutant, 1.0), *((solid, shares[solid.kind]) for solid in model.pollutants if shares.get(solid.kind))]


@dataclass(frozen=True)
class Runoff:
    """Of one sub-basin's land. Figures are by part: the water, then each pollutant's own."""

    rain_mm: Series
    supplied: Series
    """The rain, and the build-up."""
    stayed: Series
    """The losses, and what was not washed off."""
    shed: Series
    on_its_way: Series
    outflow: Series
    """[part, step]."""


class Network:
    def __init__(self, model: StormModel, pattern: str, parts: Sequence[StormPollutant]) -> None:
        self.model, self.parts, self.basins, self.step_s = model, parts, model.sub_basins, model.step_min * 60
        self.settling_m_h = np.array([part.settling_m_h for part in parts], dtype=float)
        self.downstream = downstream_of(self.basins)
        self.order = upstream_first(self.downstream)
        self.upstream = [[at for at in self.order if self.downstream[at] == node] for node in range(len(self.basins))]
        blocks = defaultdict(list)
        for block in model.storms:
            blocks[block.storm].append(block)
        rows = {row.sub_basin: row for row in model.rain if row.pattern == pattern}
        falling = [rows.get(basin.id) or rows[None] for basin in self.basins]
        rains = {row: land.rain_mm(blocks[row.storm], row, model.step_min, model.steps) for row in set(falling)}
        self.runoff = [self._runoff(node, rains[row]) for node, row in enumerate(falling)]
        self.shed: Series = np.sum([runoff.shed for runoff in self.runoff], axis=0)

    def _runoff(self, node: int, rain_mm: Series) -> Runoff:
        basin, model = self.basins[node], self.model
        excess_mm = land.excess_mm(rain_mm, retention(basin.curve_number, STORM_PRACTICE.at()).value)
        m3_per_mm = basin.area_km2 * M3_PER_MM_KM2
        supplied, stayed = [rain_mm.sum() * m3_per_mm], [(rain_mm - excess_mm).sum() * m3_per_mm]
        shed = [excess_mm * m3_per_mm]
        for part in self.parts:
            supplied.append(land.built_up(part, basin, model.dry_days))
            washed, left = land.washed_off(part, supplied[-1], excess_mm, model.step_min)
            shed.append(washed)
            stayed.append(left)
        shares = land.unit_hydrograph(land.lag(basin).value, model.step_min)
        outflow, on_its_way = zip(*(land.spread(series, shares) for series in shed), strict=True)
        sums = (supplied, stayed, np.sum(shed, axis=1), on_its_way, outflow)
        return Runoff(rain_mm, *map(np.array, sums))

    @cached_property
    def reaches(self) -> list[Reach]:
        usual_x = coefficients()["muskingum_x"]
        return [
            Reach(
                (reach_k_min(basin, self.model) or 0.0) / self.model.step_min,
                usual_x if basin.muskingum_x is None else basin.muskingum_x,
            )
            for basin in self.basins
        ]

    @cached_property
    def swaled(self) -> dict[int, Treated]:
        """Each sub-basin's runoff after the swale that it could have."""
        designs = {swale.id: swale for swale in self.model.swales}
        return {
            node: through_swale(designs[basin.swale], self.runoff[node].outflow, self.settling_m_h, self.step_s)
            for node, basin in enumerate(self.basins)
            if basin.swale
        }

    @cached_property
    def ponds(self) -> dict[int, Pond]:
        designs = {
            pond.id: Pond(pond, [row for row in self.model.ratings if row.pond == pond.id], self.step_s, self.shed[0])
            for pond in self.model.ponds
        }
        return {node: designs[basin.pond] for node, basin in enumerate(self.basins) if basin.pond}
