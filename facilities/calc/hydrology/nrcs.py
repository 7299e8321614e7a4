"""The NRCS method: runoff by curve number, and its peak by the unit hydrograph under an alternating-block storm.

The figures in the two runoff formulas define the curve number (Ia = 0.2 S, S in mm), so no rulebook may change them.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from core.calc.references import OWN_METHOD, Clause
from core.calc.text import Text, Words, join
from core.calc.worksheet import Step, given, worked
from facilities.calc.hydrology.steps import SECONDS_PER_MINUTE
from loads.calc.rulebook import Rules

if TYPE_CHECKING:
    from numpy import ndarray


@dataclass(frozen=True, slots=True)
class Storm:
    """The heaviest spell of length t holds `rain_mm` × (t / `duration_h`)^`exponent`."""

    rain_mm: float
    duration_h: float
    exponent: float


@dataclass(frozen=True, slots=True)
class Catchment:
    area_m2: float
    retention_mm: float
    concentration_min: float


def fitted_curve_number(rain_mm: float, runoff_mm: float, clause: Clause) -> Step:
    """The curve number at which this rain gives this runoff."""
    root = math.sqrt(runoff_mm**2 + 1.25 * runoff_mm * rain_mm)
    return worked(
        Text("Curve number that gives this runoff", "유출고로 역산한 유출곡선지수"),
        "CN = 25400 / (254 + 5 × P + 10 × Q − 10 × √(Q^2 + 1.25 × Q × P))",
        25400 / (254 + 5 * rain_mm + 10 * runoff_mm - 10 * root),
        "",
        clause,
        P=rain_mm,
        Q=runoff_mm,
    )


def retention(curve_number: float, clause: Clause, of: Words = "") -> Step:
    label = join(": ", [of, Text("Potential retention", "최대 잠재보유수량")])
    return worked(label, "Sr = 25400 / CN − 254", max(25400 / curve_number - 254, 0.0), "mm", clause, CN=curve_number)


def runoff_mm(rain_mm: float, retention_mm: float) -> float:
    excess_mm = rain_mm - 0.2 * retention_mm
    return excess_mm**2 / (excess_mm + retention_mm) if excess_mm > 0 else 0.0


def runoff_depth(rain_mm: float, retention_mm: float, clause: Clause, of: Words = "") -> Step:
    label, depth_mm = join(": ", [of, Text("Runoff depth", "유출고")]), runoff_mm(rain_mm, retention_mm)
    if not depth_mm:
        return given(label, "Q", 0.0, "mm", clause)
    return worked(label, "Q = (P − 0.2 × Sr)^2 / (P + 0.8 × Sr)", depth_mm, "mm", clause, P=rain_mm, Sr=retention_mm)


def alternating_blocks(storm: Storm, count: int) -> "ndarray":
    """Each block's rain in mm: the heaviest in the middle, the next after it, the third before it, and so on."""
    import numpy as np

    shares = (np.arange(count + 1) / count) ** storm.exponent
    falling = storm.rain_mm * (shares[1:] - shares[:-1])
    return np.concatenate((falling[0::2][::-1], falling[1::2]))


def hydrograph(storm: Storm, catchment: Catchment, rules: Rules) -> tuple[float, "ndarray"]:
    """The time step in minutes, and the flow in m³/s at the end of each step."""
    import numpy as np  # here, so that plans without a hydrograph start quickly

    duration_min = storm.duration_h * 60
    count = math.ceil(duration_min / (rules["block_ratio"] * catchment.concentration_min))
    step_min = duration_min / count
    peak_min = step_min / 2 + rules["lag_ratio"] * catchment.concentration_min
    points = sorted([(row["time"], row["flow"]) for row in rules.tables["unit_hydrograph"].rows.values()])
    times, flows = zip(*points, strict=True)
    ends = np.arange(1, math.ceil(times[-1] * peak_min / step_min) + 1) * step_min
    shape = np.interp(ends / peak_min, times, flows)
    # Scaled to hold exactly 1 mm, which the usual peak factor of 0.208 does only to three figures.
    unit = shape / shape.sum() * 1e-3 * catchment.area_m2 / (step_min * SECONDS_PER_MINUTE)
    over_mm = np.maximum(alternating_blocks(storm, count).cumsum() - 0.2 * catchment.retention_mm, 0.0)
    so_far_mm = over_mm**2 / np.maximum(over_mm + catchment.retention_mm, 1e-300)  # runoff_mm
    excess_mm = np.concatenate((so_far_mm[:1], so_far_mm[1:] - so_far_mm[:-1]))
    return step_min, np.convolve(excess_mm, unit)


def peak_flow(storm: Storm, catchment: Catchment, rules: Rules, symbol: str, of: Words = "") -> Step:
    """The peak is a sum of many terms, so the label, not a formula, says what went in."""
    step_min, flows = hydrograph(storm, catchment, rules)
    label = Text(
        "Peak flow, by the NRCS unit hydrograph ({rain:g} mm in {hours:g} h, in alternating blocks of {step:.3g} min; "
        "time of concentration {tc:g} min)",
        "첨두유량(NRCS 단위도, {hours:g}시간 강우 {rain:g} mm를 {step:.3g}분 간격 교호블록으로 분포, "
        "도달시간 {tc:g}분)",
    ).format(rain=storm.rain_mm, hours=storm.duration_h, step=step_min, tc=catchment.concentration_min)
    return given(join(": ", [of, label]), symbol, float(flows.max()), "m³/s", OWN_METHOD.at())
