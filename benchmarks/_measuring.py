import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    name: str
    value: float
    unit: str
    most: float | None = None
    """The target."""

    @property
    def met(self) -> bool:
        return self.most is None or self.value <= self.most

    @property
    def line(self) -> str:
        target = "" if self.most is None else f"target {self.most:g}: {'met' if self.met else 'MISSED'}"
        return f"{self.name:<72}{self.value:>10.3g} {self.unit:<6}{target}"


def median_s(work: Callable[[], object], runs: int = 5) -> float:
    """After one run to warm up."""
    work()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def median_ratio(work: Callable[[], object], other: Callable[[], object], runs: int) -> float:
    """Timed in turns, since a shared machine's speed drifts from one second to the next."""
    return statistics.median(median_s(work, 1) / median_s(other, 1) for _ in range(runs))
