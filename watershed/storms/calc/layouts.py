"""Layouts as whole numbers, with a bit for each device that could be added."""

from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import NamedTuple

from watershed.storms.calc.model import StormLayout, StormModel
from watershed.storms.calc.rules import open_places


class Place(NamedTuple):
    device: str
    node: int
    cost: float


@dataclass(frozen=True)
class Places:
    model: StormModel

    @cached_property
    def all(self) -> list[Place]:
        """By bit."""
        costs = {"pond": {p.id: p.cost for p in self.model.ponds}, "swale": {s.id: s.cost for s in self.model.swales}}
        free = {device: set(open_places(self.model, device)) for device in costs}
        return [
            Place(device, node, costs[device][getattr(basin, device)])
            for node, basin in enumerate(self.model.sub_basins)
            for device in costs
            if basin.id in free[device]
        ]

    @cached_property
    def _bits(self) -> dict[tuple[str, int], int]:
        return {(place.device, place.node): 1 << bit for bit, place in enumerate(self.all)}

    @cached_property
    def _by_cost(self) -> dict[float, int]:
        masks: dict[float, int] = {}
        for bit, place in enumerate(self.all):
            masks[place.cost] = masks.get(place.cost, 0) | 1 << bit
        return masks

    def bit(self, device: str, node: int) -> int:
        """0 where none can be added."""
        return self._bits.get((device, node), 0)

    def is_built(self, device: str, node: int) -> bool:
        return self.model.sub_basins[node].built in (device, "both")

    def has(self, layout: int, device: str, node: int) -> bool:
        return self.is_built(device, node) or bool(layout & self.bit(device, node))

    def cost(self, layout: int) -> float:
        return fsum(cost * (layout & mask).bit_count() for cost, mask in self._by_cost.items())

    def named(self, layout: int) -> StormLayout:
        def ids(device: str) -> list[str]:
            return [basin.id for node, basin in enumerate(self.model.sub_basins) if layout & self.bit(device, node)]

        return StormLayout(ponds=ids("pond"), swales=ids("swale"))

    def numbered(self, layout: StormLayout) -> int:
        wanted = {"pond": layout.ponds, "swale": layout.swales}
        basins = self.model.sub_basins
        return sum(1 << bit for bit, place in enumerate(self.all) if basins[place.node].id in wanted[place.device])
