"""What leaves a sub-basin's land: runoff, and the pollutants that it washes off.

Every series holds what passes in each time step (m³, or mass), not a rate, so that balances are plain sums.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from core.calc.references import STORM_PRACTICE
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from loads.calc.rulebook import Rules
from loads.calc.shipped import DEFAULT_RULEBOOK, shipped_rulebook
from watershed.storms.calc.model import StormBlock, StormPollutant, StormRain, StormSubBasin, coefficients

Series = NDArray[np.float64]

MM_PER_INCH = 25.4
HA_PER_KM2 = 100
_LONGEST_UNIT_HYDROGRAPH = 100_000


def hydrology() -> Rules:
    return shipped_rulebook(DEFAULT_RULEBOOK).sections["hydrology"]


def rain_mm(blocks: Sequence[StormBlock], row: StormRain, step_min: float, steps: int) -> Series:
    """Rain is even within a block, whose ends need not fall on steps."""
    ends_min = row.delay_min + np.cumsum([0.0, *(block.minutes for block in blocks)])
    fallen = row.factor * np.cumsum([0.0, *(block.rain_mm for block in blocks)])
    return np.diff(np.interp(np.arange(steps + 1) * step_min, ends_min, fallen))


def excess_mm(rain: Series, retention_mm: float) -> Series:
    over = np.maximum(np.cumsum(rain) - 0.2 * retention_mm, 0.0)
    return np.maximum(np.diff(over**2 / np.maximum(over + retention_mm, 1e-300), prepend=0.0), 0.0)


def lag(basin: StormSubBasin) -> Step:
    if basin.concentration_min is not None:
        inputs = {"r": hydrology()["lag_ratio"], "Tc": basin.concentration_min}
        formula, lag_min = "r × Tc", inputs["r"] * inputs["Tc"]
    else:
        length_m, number, slope, divisor = (
            basin.stream_length_m,
            basin.curve_number,
            basin.slope_pct,
            coefficients()["lag_divisor"],
        )
        inputs = {"L": length_m, "CN": number, "Y": slope, "c": divisor}
        formula = "60 × L^0.8 × (1000 / CN − 9)^0.7 / (c × √(Y))"
        lag_min = 60 * length_m**0.8 * (1000 / number - 9) ** 0.7 / (divisor * slope**0.5)
    return worked(Text("Lag", "지체시간"), f"Tl = {formula}", lag_min, "min", STORM_PRACTICE.at(), **inputs)


def unit_hydrograph(lag_min: float, step_min: float) -> Series:
    """The share of one step's excess that leaves in that step and in each later one. They add up to exactly 1."""
    rows = sorted((row["time"], row["flow"]) for row in hydrology().tables["unit_hydrograph"].rows.values())
    times, flows = np.array(rows).T
    fine = np.linspace(0, times[-1], 1001)
    shape = np.interp(fine, times, flows)
    passed = np.concatenate([[0.0], np.cumsum(shape[1:] + shape[:-1])])
    peak_steps = 0.5 + lag_min / step_min
    ends = np.arange(min(np.ceil(times[-1] * peak_steps), _LONGEST_UNIT_HYDROGRAPH)) / peak_steps
    return np.diff(np.interp(ends, fine, passed / passed[-1]), append=1.0)


def spread(series: Series, shares: Series) -> tuple[Series, float]:
    """What leaves in each step, and what is still on its way at the end."""
    steps = len(series)
    return np.convolve(series, shares[:steps])[:steps], float(series @ still_to_come(shares, steps))


def still_to_come(shares: Series, steps: int) -> Series:
    """For what enters in each step, the share that has not left by the end of the last."""
    later = np.append(np.cumsum(shares[::-1])[::-1], np.zeros(steps))
    return later[1 : steps + 1][::-1]


def built_up(pollutant: StormPollutant, basin: StormSubBasin, dry_days: float) -> float:
    per_ha = basin.buildup_factor * pollutant.buildup_per_ha_day * dry_days + pollutant.left_per_ha
    return basin.area_km2 * HA_PER_KM2 * per_ha


def washed_off(pollutant: StormPollutant, on_land: float, excess: Series, step_min: float) -> tuple[Series, float]:
    """What each step washes off, and what is left on the land."""
    rules, inches = coefficients(), excess / MM_PER_INCH
    available: Series | float = 1.0
    if pollutant.kind != "other":
        base, factor, power = (rules[f"{pollutant.kind}_{name}"] for name in ("base", "factor", "power"))
        available = np.minimum(base + factor * (inches * 60 / step_min) ** power, 1.0)
    k = rules["washoff_per_inch"] if pollutant.washoff_per_inch is None else pollutant.washoff_per_inch
    share = available * -np.expm1(-k * inches)
    left = on_land * np.cumprod(np.append(1.0, 1 - share))
    return left[:-1] * share, float(left[-1])
