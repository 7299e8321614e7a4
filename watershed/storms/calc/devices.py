"""Ponds and swales. Each takes flows as [..., part, step]: part 0 is the water, and the others are pollutants."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from watershed.storms.calc.land import Series, hydrology
from watershed.storms.calc.model import StormPond, StormRating, StormSwale

_RATING_POINTS = 600
_TINY = 1e-30


class Treated(NamedTuple):
    outflow: Series
    removed: Series
    """By part: water that soaked away, and mass that settled or went with it."""
    held: Series
    """By part: what the device holds at the end, more than at the start."""
    peak: Series
    """A pond's greatest volume above its outlet in m³, or a swale's greatest depth in m."""


def outlet_law(pond: StormPond) -> tuple[float, float]:
    """a and b of Q = a V^b."""
    if pond.outlet == "power":
        return pond.coefficient or 0.0, pond.exponent or 1.0
    rules = hydrology()
    usual = (rules["weir_coefficient"], 1.5)
    if pond.outlet == "pipe":
        usual = (rules["orifice_coefficient"] * (2 * rules["gravity_m_s2"]) ** 0.5, 0.5)
    exponent = pond.exponent or usual[1]
    return (pond.coefficient or usual[0]) * (pond.size or 0.0) / pond.area_m2**exponent, exponent


def full_m3(pond: StormPond, ratings: Sequence[StormRating]) -> float:
    tops = [max(row.volume_m3 for row in ratings)] if ratings else []
    return min([*tops, np.inf if pond.full_depth_m is None else pond.full_depth_m * pond.area_m2])


class Pond:
    """A level pool by storage indication, and wholly mixed."""

    def __init__(self, pond: StormPond, ratings: Sequence[StormRating], step_s: float, most_m3: float) -> None:
        """`most_m3` is all the water that could reach it."""
        self.pool_m3, self.swept_m3 = pond.area_m2 * pond.pool_depth_m, pond.area_m2 * step_s / 3600
        self.full_m3 = full_m3(pond, ratings)
        top_m3 = min(self.full_m3, max(most_m3, 1.0))
        corners = [row.volume_m3 for row in ratings if row.volume_m3 < top_m3]
        self.stored_m3 = np.unique([0.0, *np.geomspace(1e-6 * top_m3, top_m3, _RATING_POINTS), *corners])
        if ratings:
            volumes, flows = [0.0, *(row.volume_m3 for row in ratings)], [0.0, *(row.flow_m3s for row in ratings)]
            flow_m3s = np.interp(self.stored_m3, volumes, flows)
        else:
            factor, exponent = outlet_law(pond)
            flow_m3s = factor * self.stored_m3**exponent
        # Half a step's outflow cannot be more than is stored, as an orifice's formula has it near empty.
        half_m3 = np.minimum(flow_m3s * step_s / 2, self.stored_m3)
        self.indicated_m3, self.carried_m3 = self.stored_m3 + half_m3, self.stored_m3 - half_m3

    def _storage(self, inflow_m3: Series) -> Series:
        """[step, layout], at each step's end. Past the table's end np.interp holds still: the rest spills."""
        indicated, carried = np.empty_like(inflow_m3), np.zeros(inflow_m3.shape[1])
        kept = np.empty_like(inflow_m3)
        for step, entering in enumerate(inflow_m3):
            kept[step] = carried = np.interp(
                np.add(carried, entering, out=indicated[step]), self.indicated_m3, self.carried_m3
            )
        return (np.minimum(indicated, self.indicated_m3[-1]) + kept) / 2

    def treat(self, inflow: Series, settling_m_h: Series) -> Treated:
        """`inflow` is [layout, part, step]."""
        by_step = np.ascontiguousarray(inflow.transpose(2, 1, 0))
        water, mass = by_step[:, 0], by_step[:, 1:]
        after = self._storage(water)
        before = np.concatenate([np.zeros_like(after[:1]), after[:-1]])
        out_m3 = np.maximum(water + before - after, 0.0)
        # Over a step, mass leaves with the water and settles at steady rates, so its course is an exponential.
        cleared_m3 = out_m3[:, None] + (settling_m_h * self.swept_m3)[:, None]
        # A pond that ends the step dry keeps nothing afloat.
        mixed_m3 = np.where(self.pool_m3 + after > 0, self.pool_m3 + (before + after) / 2, 0.0)
        rate = np.where(cleared_m3 > _TINY, cleared_m3 / (mixed_m3[:, None] + _TINY), _TINY)
        gone = -np.expm1(-rate)
        stays, suspended = 1 - gone, mass * gone / rate
        for step in range(1, len(mass)):
            suspended[step] += suspended[step - 1] * stays[step]
        lost = mass - suspended
        lost[1:] += suspended[:-1]
        per_m3 = np.divide(np.maximum(lost, 0.0), cleared_m3, out=np.zeros_like(lost), where=cleared_m3 > _TINY)
        passed = per_m3 * out_m3[:, None]
        settled = per_m3.sum(axis=0) * (settling_m_h * self.swept_m3)[:, None]
        return Treated(
            np.concatenate([out_m3[:, None], passed], axis=1).transpose(2, 1, 0),
            np.concatenate([np.zeros_like(after[:1]), settled]).T,
            np.concatenate([after[-1:], suspended[-1]]).T,
            after.max(axis=0),
        )


def swale_depth_m(swale: StormSwale, flow_m3s: Series) -> Series:
    """Manning's normal depth in the trapezoid. The iteration contracts for every shape."""
    width, side = swale.width_m, swale.side_slope
    conveyance = (flow_m3s * swale.roughness / (swale.slope_pct / 100) ** 0.5) ** 0.6
    depth = conveyance / width**0.6
    for _ in range(200):
        area = conveyance * (width + 2 * depth * np.hypot(1, side)) ** 0.4
        depth, last = 2 * area / (width + np.sqrt(width**2 + 4 * side * area)), depth
        if np.allclose(depth, last, rtol=1e-12, atol=0):
            break
    return depth


def through_swale(swale: StormSwale, inflow: Series, settling_m_h: Series, step_s: float) -> Treated:
    """`inflow` is [part, step]. Each step is steady flow, and the swale stores nothing."""
    water = inflow[0]
    depth_m = swale_depth_m(swale, water / step_s)
    wetted_m2 = swale.length_m * (swale.width_m + 2 * depth_m * np.hypot(1, swale.side_slope))
    soaked = np.minimum(swale.infiltration_mm_h / 1000 * wetted_m2 * step_s / 3600 / (water + _TINY), 1.0)
    # Settling velocity × stay / mean depth, which is settling velocity × surface / flow.
    surface_m2 = swale.length_m * (swale.width_m + 2 * swale.side_slope * depth_m)
    fallen = np.append(0.0, settling_m_h)[:, None] * surface_m2 * step_s / 3600 / (water + _TINY)
    removed = inflow * (soaked + (1 - soaked) * -np.expm1(-fallen))
    return Treated(np.maximum(inflow - removed, 0.0), removed.sum(axis=1), np.zeros(len(inflow)), depth_m.max())
