"""The removal of many layouts at once. What leaves a sub-tree depends only on its own devices, so it is reused."""

from collections.abc import Callable, Sequence

import numpy as np

from core.calc.findings import BadInput, error
from core.calc.text import Text
from watershed.storms.calc.land import Series
from watershed.storms.calc.layouts import Places
from watershed.storms.calc.model import StormModel, StormPollutant
from watershed.storms.calc.network import Network, carriers

_BATCH_CELLS = 200_000
_KEPT_CELLS = 8_000_000
_NOTHING_WASHED = Text(
    "Under the pattern {pattern} no {name} is washed off, so there is none to remove. Check rain and build-up.",
    "강우 분포 {pattern}에서는 {name} 유출이 없어 제거율을 구할 수 없습니다. 강우량과 축적률을 확인하세요.",
)


class Evaluator:
    """Removal is what settles or soaks away, as a share of all that is washed off. What is still afloat is not."""

    def __init__(
        self, model: StormModel, pattern: str, pollutant: StormPollutant, tick: Callable[[], None] = lambda: None
    ) -> None:
        """`tick` is called before each batch, and may raise."""
        parts, shares = zip(*carriers(model, pollutant), strict=True)
        self.network, self.places, self.tick = Network(model, pattern, parts), Places(model), tick
        self.weights = np.array([0.0, *shares])
        self.washed = float(self.network.shed @ self.weights)
        if self.washed <= 0:
            raise BadInput(error("no_runoff", "pollutant", _NOTHING_WASHED, pattern=pattern, name=pollutant.id))
        self.cells = len(self.weights) * model.steps
        self.masks = [0] * len(model.sub_basins)
        for node in self.network.order:
            above = sum(self.masks[at] for at in self.network.upstream[node])
            self.masks[node] = above | self.places.bit("pond", node) | self.places.bit("swale", node)
        self.known: list[dict[int, tuple[Series, float]]] = [{} for _ in self.masks]
        """By node and its sub-tree's devices: the flows at the far end of the next reach, and the mass removed."""

    def removals(self, layouts: Sequence[int]) -> Series:
        size, outlet = max(_BATCH_CELLS // self.cells, 16), self.network.order[-1]
        removed = [np.zeros(0)]
        for start in range(0, len(layouts), size):
            self.tick()
            while self.cells * sum(map(len, self.known)) > _KEPT_CELLS:
                max(self.known, key=len).clear()
            removed.append(self._leaving(outlet, layouts[start : start + size])[1])
        return np.concatenate(removed) / self.washed

    def _leaving(self, node: int, layouts: Sequence[int]) -> tuple[Series, Series]:
        network = self.network
        flows, removed = np.repeat(network.runoff[node].outflow[None], len(layouts), axis=0), np.zeros(len(layouts))
        if len(swaled := self._with(layouts, "swale", node)):
            flows[swaled] = network.swaled[node].outflow
            removed[swaled] = network.swaled[node].removed @ self.weights
        for above in network.upstream[node]:
            arriving, removed_above = self._arriving(above, node, layouts)
            flows += arriving
            removed += removed_above
        if len(ponded := self._with(layouts, "pond", node)):
            treated = network.ponds[node].treat(flows[ponded], network.settling_m_h)
            flows[ponded] = treated.outflow
            removed[ponded] += treated.removed @ self.weights
        return flows, removed

    def _with(self, layouts: Sequence[int], device: str, node: int) -> np.ndarray:
        built, bit = self.places.is_built(device, node), self.places.bit(device, node)
        return np.flatnonzero([built or bool(layout & bit) for layout in layouts])

    def _arriving(self, above: int, node: int, layouts: Sequence[int]) -> tuple[Series, Series]:
        """Routing is linear, so each branch passes the reach on its own."""
        known, mask = self.known[above], self.masks[above]
        keys = [layout & mask for layout in layouts]
        distinct = {key: position for position, key in enumerate(dict.fromkeys(keys))}
        if new := [key for key in distinct if key not in known]:
            flows, removed = self._leaving(above, new)
            known.update(zip(new, zip(self.network.reaches[node].route(flows), removed, strict=True), strict=True))
        picked = [distinct[key] for key in keys]
        return np.array([known[key][0] for key in distinct])[picked], np.array([known[key][1] for key in distinct])[
            picked
        ]
