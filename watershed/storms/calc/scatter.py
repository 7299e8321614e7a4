"""Scatter search for the cheapest layout that reaches a removal. It knows only bits, costs and removals.

The cheapest such layout so far sets a budget. All others are kept under it and ranked by removal, so that whichever
reaches the target is a new best, and lowers the budget.
"""

import random
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import combinations
from math import inf

Removals = Callable[[Sequence[int]], Iterable[float]]
Climb = Generator[list[int], None, int]
"""Yields the layouts whose removals it needs next, and returns where it ends."""

_POPULATION = 12
_BEST, _DIFFERENT = 3, 3
_IDLE_REFILLS = 3
_MOST_EXCHANGES = 200
_NOISE = 1e-12


def reaches(removal: float, target: float) -> bool:
    return removal >= target - _NOISE


class ScatterSearch:
    def __init__(self, count: int, cost: Callable[[int], float], removals: Removals, target: float, seed: int) -> None:
        self.bits, self.cost, self.removals, self.target = [1 << bit for bit in range(count)], cost, removals, target
        self.price = {bit: cost(bit) for bit in self.bits}
        self.chance = random.Random(seed)
        self.removal: dict[int, float] = {}
        """Of every layout that was evaluated."""
        self.budget, self.most_removal = inf, 0.0

    def run(self) -> None:
        """The answer is among `removal`, also where `removals` ends the search by raising."""
        self._evaluate([0, sum(self.bits)])
        reference, idle = list[int](), 0
        while idle < _IDLE_REFILLS and self.budget > 0:
            standing = self._standing()
            reference = self._select([*reference[:_BEST], *self._improve(self._diverse())])
            fresh = set(reference)
            while fresh:
                pairs = [pair for pair in combinations(reference, 2) if fresh & set(pair)]
                children = self._improve([self._combine(*pair) for pair in pairs])
                earlier, reference = reference, self._select([*reference, *children])
                fresh = set(reference[:_BEST]) - set(earlier)
            idle = idle + 1 if self._standing() == standing else 0

    def _standing(self) -> tuple[float, float]:
        return self.budget, self.most_removal if self.budget == inf else 0.0

    def _evaluate(self, layouts: Iterable[int]) -> None:
        new = [layout for layout in dict.fromkeys(layouts) if layout not in self.removal]
        for layout, removal in zip(new, self.removals(new), strict=True):
            self.removal[layout], self.most_removal = removal, max(removal, self.most_removal)
            if reaches(removal, self.target):
                self.budget = min(self.budget, self.cost(layout) * (1 - _NOISE))

    def _diverse(self) -> list[int]:
        """From nearly empty to nearly full."""
        shares = [(index + 0.5) / _POPULATION for index in range(_POPULATION)]
        return [sum(bit for bit in self.bits if self.chance.random() < share) for share in shares]

    def _combine(self, first: int, second: int) -> int:
        """What both have, and by chance what only one has."""
        return first & second | (first ^ second) & self.chance.getrandbits(len(self.bits))

    def _select(self, layouts: list[int]) -> list[int]:
        """The reference set: the best, then those farthest from all that are in it."""
        if any(self.cost(layout) >= self.budget for layout in layouts):
            layouts = self._improve(layouts)
        ranked = sorted(
            set(layouts), key=lambda layout: (self.cost(layout) >= self.budget, -self.removal[layout], layout)
        )
        chosen, rest = ranked[:_BEST], ranked[_BEST:]
        for _ in range(min(_DIFFERENT, len(rest))):
            chosen.append(max(rest, key=lambda layout: min((layout ^ other).bit_count() for other in chosen)))
            rest.remove(chosen[-1])
        return chosen

    def _improve(self, layouts: Iterable[int]) -> list[int]:
        """All climb in step, so that the model gets their neighbours as one batch."""
        climbs, ends = [self._climb(layout) for layout in dict.fromkeys(layouts)], []
        while climbs:
            wanted, going = [], []
            for climb in climbs:
                try:
                    wanted += next(climb)
                    going.append(climb)
                except StopIteration as stop:
                    ends.append(stop.value)
            self._evaluate(wanted)
            climbs = going
        return ends

    def _exchanges(self, layout: int, room: float) -> Iterator[int]:
        """A device moved elsewhere, or swapped for one of the other kind."""
        for out in self.bits:
            if layout & out:
                spare = room + self.price[out]
                yield from (layout ^ out | bit for bit in self.bits if not layout & bit and self.price[bit] < spare)

    def _climb(self, layout: int) -> Climb:
        # Weighing a change by its cost favours many cheap devices, and not doing so a few dear ones. Either can win.
        by_cost = self.chance.random() < 0.5

        def worth(other: int) -> float:
            gain = self.removal[other] - self.removal[layout]
            return gain / max(self.price[other ^ layout], _NOISE) if by_cost else gain

        yield [layout]
        while True:
            if (room := self.budget - self.cost(layout)) <= 0:
                if not (drops := [layout ^ bit for bit in self.bits if layout & bit and self.price[bit]]):
                    return layout
                yield drops
                layout = max(drops, key=worth)
                continue
            yield (adds := [layout | bit for bit in self.bits if not layout & bit and self.price[bit] < room])
            if better := [other for other in adds if self.removal[other] > self.removal[layout] + _NOISE]:
                layout = max(better, key=worth)
                continue
            exchanges = list(self._exchanges(layout, room))
            yield (tried := self.chance.sample(exchanges, min(len(exchanges), _MOST_EXCHANGES)))
            best = max(tried, key=self.removal.__getitem__, default=layout)
            if self.removal[best] > self.removal[layout] + _NOISE:
                layout = best
            elif self.cost(layout) < self.budget:
                return layout
