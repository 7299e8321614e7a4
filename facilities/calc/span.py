"""A year's load laid along the span 0 to 1, so that a train's facilities each act on what is left in their band."""

from collections.abc import Iterator
from itertools import pairwise
from math import fsum


class Span:
    """A step function: the load per unit of span, kept as the jumps at its edges."""

    __slots__ = ("_jumps",)

    def __init__(self) -> None:
        self._jumps = {0.0: 0.0, 1.0: 0.0}

    def add(self, load_kg_day: float) -> None:
        """Spread evenly over the whole span."""
        self._jumps[0.0] += load_kg_day
        self._jumps[1.0] -= load_kg_day

    def join(self, other: "Span") -> None:
        for edge, jump in other._jumps.items():
            self._jumps[edge] = self._jumps.get(edge, 0.0) + jump

    def pieces(self, low: float, high: float) -> Iterator[tuple[float, float, float]]:
        """(from, to, load per unit of span) within a band."""
        density = 0.0
        for start, end in pairwise(sorted({*self._jumps, low, high})):
            density += self._jumps.get(start, 0.0)
            if low <= start and end <= high:
                yield start, end, max(density, 0.0)

    def remove(self, low: float, high: float, efficiency: float) -> float:
        """Take this share out of a band, and say how much that was."""
        pieces = list(self.pieces(low, high))
        for start, end, density in pieces:
            self._jumps[start] = self._jumps.get(start, 0.0) - density * efficiency
            self._jumps[end] = self._jumps.get(end, 0.0) + density * efficiency
        return efficiency * fsum((end - start) * density for start, end, density in pieces)
