"""A model laid out as arrays with one value for each element."""

from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from core.calc.findings import BadInput, Finding, by_severity, errors_in, warning
from core.calc.numbers import figure
from core.calc.text import Text
from watershed.river.calc.coefficients import coefficients
from watershed.river.calc.laboratory import CARRIED, Laboratory
from watershed.river.calc.model import MEASURED, RiverBranch, RiverModel, RiverReach
from watershed.river.calc.parameters import QUALKO_RATES, RATES
from watershed.river.calc.rules import check, reaeration_of, waters

Array = NDArray[np.float64]
KELVIN = 273.15
DAY_S = 86_400

_CLAMPED = Text(
    "{place}: {total} is {measured}, but the algae and the other parts already make {known}. The rest is taken as 0, "
    "so the model starts above the measurement. Check Chl-a and the constants.",
    "{place}: {total} 입력값은 {measured}인데 조류와 다른 구성 항목만으로 {known}입니다. 나머지를 0으로 두었으므로 "
    "모델 값이 실측값보다 큽니다. Chl-a와 상수를 확인하세요.",
)


def do_saturation(temperature_c: Array | float) -> Array:
    return np.exp(np.polyval(coefficients()["oxygen"]["saturation"][::-1], 1 / (temperature_c + KELVIN)))


@dataclass(frozen=True)
class Supply:
    """What enters each element from outside."""

    flow_m3s: Array
    loads: dict[str, Array]
    """Concentration times m³/s, of all that is carried and of `temperature_c`."""


@dataclass(frozen=True)
class Network:
    """Tributaries come before what they join. Branches of one `level` do not touch, so they are solved together."""

    model: RiverModel
    laboratory: Laboratory
    spans: dict[str, slice]
    levels: list[slice]
    mouths: dict[int, int]
    """From a tributary's last element to the one that it flows into."""
    reaches: list[RiverReach]
    rates: dict[str, Array]
    """At 20 °C. Reaeration is NaN where a formula gives it."""
    headwater: Supply
    inflow: Supply
    withdrawn_m3s: Array
    findings: list[Finding]

    @property
    def size(self) -> int:
        return self.levels[-1].stop

    def index(self, branch: str, element: int) -> int:
        return self.spans[branch].start + element - 1

    def place(self, index: int) -> tuple[str, int]:
        return next((name, index - s.start + 1) for name, s in self.spans.items() if s.start <= index < s.stop)

    def downstream_of(self, branch: str, element: int) -> dict[str, int]:
        """For each branch that this element's water passes, the first element that it reaches."""
        joins = self.mouths.get(self.spans[branch].stop - 1)
        reached = {branch: element}
        while joins is not None:
            name, reached[name] = self.place(joins)
            joins = self.mouths.get(self.spans[name].stop - 1)
        return reached

    def of_reaches(self, values: list[float | None] | list[float]) -> Array:
        return _spread(self.reaches, values)


def _spread(reaches: list[RiverReach], values: list[float | None] | list[float]) -> Array:
    """None becomes NaN."""
    return np.repeat(np.array(values, dtype=float), [reach.elements for reach in reaches])


def _by_level(model: RiverModel) -> list[list[RiverBranch]]:
    feeders = {branch.name: [junction.branch for junction in branch.junctions] for branch in model.branches}
    level: dict[str, int] = {}
    for name in TopologicalSorter(feeders).static_order():
        level[name] = 1 + max((level[feeder] for feeder in feeders[name]), default=0)
    ordered = sorted(model.branches, key=lambda branch: level[branch.name])
    return [list(group) for _, group in groupby(ordered, key=lambda branch: level[branch.name])]


def _rate(model: RiverModel, reach: RiverReach, name: str) -> float | None:
    if name == "reaeration" and reaeration_of(model, reach) != "given":
        return None
    if name in QUALKO_RATES and model.kinetics == "qual2e":
        return 0.0
    own: float | None = getattr(reach.rates, name)
    return (getattr(model.rates, name) or 0.0) if own is None else own


def build(model: RiverModel) -> Network:
    """Raises BadInput with all findings where one is an error."""
    findings = check(model)
    if errors_in(findings):
        raise BadInput(*by_severity(findings))
    spans, levels, reaches, size = {}, [], [], 0
    for level in _by_level(model):
        first = size
        for branch in level:
            spans[branch.name] = slice(size, size := size + branch.elements)
            reaches += branch.reaches
        levels.append(slice(first, size))

    laboratory, names = Laboratory.of(model), (*CARRIED, "temperature_c")
    given_c = _spread(reaches, [model.temperature_c if r.temperature_c is None else r.temperature_c for r in reaches])
    # Row 0 is the flow.
    from_head, from_side = np.zeros((2, len(names) + 1, size))
    withdrawn, mouths = np.zeros(size), dict[int, int]()
    for at, branch in enumerate(model.branches):
        start = spans[branch.name].start
        for path, place, water, elements in waters(branch):
            quality = water.quality
            carried, exceeded = laboratory.split(quality)
            for total, known in exceeded.items():
                figures = {"measured": figure(getattr(quality, total)), "known": figure(known, 4)}
                message = _CLAMPED.format(place=place, total=MEASURED[total].label, **figures)
                findings.append(warning("total_too_small", f"branches[{at}].{path}.quality.{total}", message))
            warmth = given_c[start + elements.start] if quality.temperature_c is None else quality.temperature_c
            carried["temperature_c"] = warmth
            if quality.do_saturated:
                carried["do"] = float(do_saturation(warmth))
            each = water.flow_m3s / len(elements) * np.array([1, *(carried[name] for name in names)])
            supply = from_head if path == "headwater" else from_side
            supply[:, start + elements.start : start + elements.stop] += each[:, None]
        for withdrawal in branch.withdrawals:
            withdrawn[start + withdrawal.element - 1] += withdrawal.flow_m3s
        mouths |= {spans[junction.branch].stop - 1: start + junction.element - 1 for junction in branch.junctions}
    return Network(
        model=model,
        laboratory=laboratory,
        spans=spans,
        levels=levels,
        mouths=mouths,
        reaches=reaches,
        rates={name: _spread(reaches, [_rate(model, reach, name) for reach in reaches]) for name in RATES},
        headwater=Supply(from_head[0], dict(zip(names, from_head[1:], strict=True))),
        inflow=Supply(from_side[0], dict(zip(names, from_side[1:], strict=True))),
        withdrawn_m3s=withdrawn,
        findings=findings,
    )
